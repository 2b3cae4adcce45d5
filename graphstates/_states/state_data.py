"""A stabilizer state as a graph on named qubits plus one Clifford a qubit, and its other forms."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, Self

import networkx as nx
import numpy as np
import stim
from numpy.typing import NDArray

from graphstates._cuts.cut_rank import cut_rank
from graphstates._graphs.adjacency import adjacency_of
from graphstates._graphs.numbered import neighbour_lists
from graphstates._states.engine import Engine
from graphstates._states.engine_protocol import engine_protocol, named_graph
from graphstates._states.paulis import as_z_operator
from simulate import Correction, InputError, Protocol
from simulate._support.arguments import seeded
from simulate._support.cliffords import IDENTITY, IMAGE, INVERSE, NAMES, THEN, X, Z, clifford_number
from simulate._support.graphs import (
    Graph,
    Vertex,
    check_known,
    positions,
)
from simulate._support.stabilizer_states import (
    Logical,
    Stabilizers,
    State,
    gates_of,
    graph_of,
    graph_of_stabilizers,
    with_gates,
)
from simulate._support.stim_text import cz_text, gates_text, instruction

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from qiskit import QuantumCircuit

# The vector of this many qubits takes 256 MB.
_MOST_VECTOR_QUBITS = 24


class StateData:
    """The part of `GraphState` that does not change it."""

    def __init__(
        self, graph: State, gates: Mapping[Vertex, str] | None = None, *, seed: int | None = None
    ) -> None:
        graph = graph_of(graph)
        self._engine = Engine(adjacency_of(neighbour_lists(graph)))
        self._names: list[Vertex] = list(graph)
        self._first_ancilla = len(graph)
        self._taken = set(graph)
        self._number = positions(graph)  # Only the qubits that are not measured yet.
        self._vertex_data = {v: dict(data) for v, data in graph.nodes(data=True) if data}
        self._random = seeded(seed)
        for qubit, gate in [*gates_of(graph).items(), *(gates or {}).items()]:
            self._engine.apply(self._index(qubit), clifford_number(gate))

    @classmethod
    def from_stabilizers(
        cls,
        stabilizers: Stabilizers,
        names: Iterable[Vertex] | None = None,
        *,
        logical: Logical | None = None,
    ) -> Self:
        """The state with these generators, or one logical state of the code that they generate.

        Args:
            stabilizers: Signed Pauli strings, as text or stim's with qubit 0 on the left, or as
                Qiskit's with qubit 0 on the right. Redundant ones are fine. A stim tableau and
                Qiskit's `Clifford` and `StabilizerState` are taken too.
            names: A distinct name for each qubit, in order. By default they are 0, 1, ….
            logical: For a code, one of 0, 1, +, -, r and l for each logical qubit; an `InputNote`
                names the operators that this is taken to mean. Or those operators themselves,
                such as ["-ZZZ"].

        Returns:
            The state, as a graph and its gates.

        Raises:
            InputError: If the generators anticommute or contradict each other, if they and
                `logical` fix no single state, or if the names do not fit them.

        Example:
            >>> import graphstates as gs
            >>> list(gs.GraphState.from_stabilizers(["-IXZ", "+IZX", "+ZXZ"]).graph.edges)
            [(1, 2)]
            >>> plus = gs.GraphState.from_stabilizers(["ZZI", "IZZ"], logical=["XXX"])
            >>> plus.gates
            {1: 'H', 2: 'H'}
        """
        return cls(graph_of_stabilizers(stabilizers, names, logical))

    @classmethod
    def _bare(cls, graph: Graph) -> Self:
        """The graph's own state, without gates that it may carry: where every protocol starts."""
        return cls(with_gates(graph, {}))

    @classmethod
    def from_stim(
        cls,
        source: stim.Circuit | stim.Tableau | stim.TableauSimulator,
        names: Iterable[Vertex] | None = None,
    ) -> Self:
        """The state that a stim object holds or makes.

        Args:
            source: A simulator, a tableau to apply to |0…0⟩, or a circuit to run once.
            names: A distinct name for each qubit, in order. By default they are 0, 1, ….

        Returns:
            The state, as a graph and its gates.

        Raises:
            InputError: If `source` is none of the three, or the names do not fit it.

        Example:
            >>> import graphstates as gs
            >>> list(gs.GraphState.from_stim(stim.Circuit("H 0\\nCX 0 1"), "ab").graph.edges)
            [('a', 'b')]
        """
        if isinstance(source, stim.Tableau):
            return cls.from_stabilizers(source.to_stabilizers(), names)
        if isinstance(source, stim.Circuit):
            circuit, source = source, stim.TableauSimulator()
            source.do(circuit)
        if not isinstance(source, stim.TableauSimulator):
            raise InputError("from_stim takes a stim Circuit, Tableau or TableauSimulator")
        return cls.from_stabilizers(source.canonical_stabilizers(), names)

    @property
    def qubits(self) -> tuple[Vertex, ...]:
        """The qubits that are not measured, in the order of stabilizers and circuits."""
        return tuple(self._number)

    @property
    def graph(self) -> Graph:
        """A copy of the current graph."""
        return named_graph(self._engine.graph, self._names, self._number.values())

    @property
    def gates(self) -> dict[Vertex, str]:
        """The gates that turn the graph state of `graph` into this state, identities left out."""
        return {qubit: NAMES[clifford] for qubit, clifford in self._cliffords()}

    @property
    def corrections(self) -> dict[Vertex, str]:
        """The gates that turn this state into the graph state of `graph`."""
        return {qubit: NAMES[INVERSE[clifford]] for qubit, clifford in self._cliffords()}

    def cut_rank(self, side: Iterable[Vertex]) -> int:
        """The entanglement between some qubits and the rest.

        Args:
            side: The qubits on one side of the cut.

        Returns:
            The number of Bell pairs that the state holds across it.

        Raises:
            InputError: If a qubit is unknown or was measured.

        Example:
            >>> import graphstates as gs
            >>> state = gs.GraphState(gs.graph_family("path:4"))
            >>> state.cut_rank([0, 1]), state.cut_rank([0, 2])
            (1, 2)
        """
        return cut_rank(self.graph, side)

    def stabilizers(self) -> list[stim.PauliString]:
        """Generators of the stabilizer group.

        Returns:
            One signed Pauli string a qubit, with the first of `qubits` on the left.

        Example:
            >>> import graphstates as gs
            >>> state = gs.GraphState(gs.graph_family("path:2"))
            >>> state.apply(0, "Z")
            >>> [str(generator) for generator in state.stabilizers()]
            ['-XZ', '+ZX']
        """
        column = positions(self._number.values())
        generators = []
        for index in self._number.values():
            generator = stim.PauliString(len(column))
            for qubit, pauli in self._generator(index):
                generator[column[qubit]], negative = IMAGE[self._engine.clifford(qubit)][pauli]
                generator.sign *= (-1) ** negative
            generators.append(generator)
        return generators

    def to_stim(self) -> stim.Circuit:
        """A circuit that prepares this state.

        Returns:
            The circuit, whose qubit `i` is `qubits[i]`.

        Example:
            >>> import graphstates as gs
            >>> state = gs.GraphState(gs.graph_family("path:3"))
            >>> print(state.to_stim())
            RX 0 1 2
            CZ 0 1 1 2
        """
        number = positions(self._number)
        gates = gates_text((number[qubit], gate) for qubit, gate in self.gates.items())
        prepare = instruction("RX", number.values()) + cz_text(self.graph.edges, number)
        return stim.Circuit(prepare + gates)

    def to_qiskit(self) -> QuantumCircuit:
        """A Qiskit circuit that prepares this state.

        Returns:
            The circuit, whose qubit `i` is `qubits[i]`.

        Raises:
            MissingExtraError: If Qiskit is not installed.

        Example:
            >>> import graphstates as gs
            >>> dict(gs.GraphState(gs.graph_family("path:3")).to_qiskit().count_ops())
            {'h': 3, 'cz': 2}
        """
        gates = {qubit: Correction(gate) for qubit, gate in self.gates.items()}
        circuit = Protocol(self.graph, {}, gates, self.graph).to_qiskit()
        circuit.data = [step for step in circuit.data if step.name != "barrier"]
        circuit.name = "state"
        return circuit

    def state_vector(
        self, *, endian: Literal["little", "big"] = "little"
    ) -> NDArray[np.complex128]:
        """The amplitudes, with the global phase that makes the first nonzero one positive.

        Args:
            endian: With "little", the first of `qubits` is the lowest bit of an index, as in stim
                and Qiskit. With "big" it is the highest, as kets are written in most books.

        Returns:
            An array of 2ⁿ complex numbers.

        Raises:
            InputError: If the state has more than 24 qubits, or `endian` is another word.

        Example:
            >>> import graphstates as gs
            >>> gs.GraphState(gs.graph_family("path:2")).state_vector().real.tolist()
            [0.5, 0.5, 0.5, -0.5]
        """
        if endian not in ("little", "big"):
            raise InputError(f"endian is {endian!r:.40}; give 'little' or 'big'")
        if len(self) > _MOST_VECTOR_QUBITS:
            raise InputError(
                f"the vector of {len(self):,} qubits is too long, as the limit is "
                f"{_MOST_VECTOR_QUBITS}; use stabilizers() instead"
            )
        simulator = stim.TableauSimulator()
        simulator.do(self.to_stim())
        rough: NDArray[np.complex64] = np.asarray(simulator.state_vector(endian=endian))
        # stim gives single precision, but the nonzero amplitudes differ only by powers of i.
        phases = np.round(rough / rough[np.argmax(np.abs(rough) > np.abs(rough).max() / 2)])
        vector: NDArray[np.complex128] = phases.astype(np.complex128)
        vector /= np.sqrt(np.count_nonzero(phases))
        return vector

    def draw(self, **options: Any) -> Figure:
        """Draw the graph, with each qubit's gate beside it.

        Args:
            **options: The keywords of `draw_graph`, such as `groups` and `title`.

        Returns:
            The matplotlib figure.

        Raises:
            InputError: If an option does not fit the qubits.
            MissingExtraError: If matplotlib is not installed.

        Example:
            >>> import graphstates as gs
            >>> figure = gs.GraphState(gs.graph_family("ghz:3")).draw(title="GHZ")
        """
        from graphstates._view.drawing import draw_graph

        return draw_graph(self, **options)

    def to_protocol(self) -> Protocol:
        """The steps so far, as a protocol that makes the state of `graph` on every outcome.

        Gates before a measurement become its basis, and all others fold into the corrections.
        Measure every ancilla first: `verify` rejects one that is left entangled with the parties.

        Returns:
            A protocol whose resource is the first graph plus all ancillas, wired as if they had
            been attached at the start.

        Example:
            >>> import graphstates as gs
            >>> state = gs.GraphState(gs.graph_family("path:3"))
            >>> state.flip([0, 2])
            >>> state.to_protocol().measurements
            {'flip0': 'Y'}
        """
        return engine_protocol(self._engine, self._names, self._names[self._first_ancilla :])

    def copy(self) -> Self:
        """An independent copy.

        Returns:
            An equal state, with the same history and random stream.

        Example:
            >>> import graphstates as gs
            >>> state = gs.GraphState(gs.graph_family("path:2"))
            >>> twin = state.copy()
            >>> twin.apply(0, "H")
            >>> twin == state
            False
        """
        twin = copy.copy(self)
        twin._engine, twin._random = self._engine.copy(), copy.copy(self._random)
        twin._names, twin._number = self._names.copy(), self._number.copy()
        twin._taken = self._taken.copy()
        return twin

    def __eq__(self, other: object) -> bool:
        """Equality as states, up to a global phase. Qubits are matched by name."""
        if not isinstance(other, StateData):
            return NotImplemented
        return self._number.keys() == other._number.keys() and all(
            self._has_generator_of(other, index) for index in other._number.values()
        )

    def __len__(self) -> int:
        return len(self._number)

    def __repr__(self) -> str:
        edges = sum(map(self._engine.graph.degree, self._number.values())) // 2
        return f"GraphState(qubits={len(self)}, edges={edges}, gates={len(self.gates)})"

    def _repr_svg_(self) -> str:
        from graphstates._view.scenes import state_picture
        from graphstates._view.svg import to_svg

        return to_svg(state_picture(self))

    def _first_graph(self) -> Graph:
        """The graph at the start, which fixes each qubit's place in pictures."""
        graph = named_graph(self._engine.resource, self._names, range(len(self._names)))
        graph.remove_nodes_from(self._names[self._first_ancilla :])
        nx.set_node_attributes(graph, self._vertex_data)
        return graph

    def _has_generator_of(self, other: StateData, index: int) -> bool:
        paulis, negative = {}, 0
        for theirs, pauli in other._generator(index):
            ours = self._number[other._names[theirs]]
            change = THEN[other._engine.clifford(theirs)][INVERSE[self._engine.clifford(ours)]]
            paulis[ours], sign = IMAGE[change][pauli]
            negative ^= sign
        return as_z_operator(self._engine.graph, paulis, negative) == (set(), 0)

    def _generator(self, index: int) -> list[tuple[int, int]]:
        return [(index, X), *((other, Z) for other in self._engine.graph.neighbours(index))]

    def _cliffords(self) -> Iterator[tuple[Vertex, int]]:
        pairs = ((qubit, self._engine.clifford(index)) for qubit, index in self._number.items())
        return (pair for pair in pairs if pair[1] != IDENTITY)

    def _index(self, qubit: Vertex) -> int:
        try:
            return self._number[qubit]
        except (KeyError, TypeError):
            check_known([qubit], self._names, "the state")
            raise InputError(f"{qubit!r} was measured and is gone; use another qubit") from None

    def _edge(self, u: Vertex, v: Vertex) -> tuple[int, int]:
        first, second = self._index(u), self._index(v)
        if second not in self._engine.graph.neighbours(first):
            raise InputError(f"{u!r} and {v!r} are not adjacent; a pivot needs an edge")
        return first, second
