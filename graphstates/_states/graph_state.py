"""A stabilizer state as a graph on named qubits plus one Clifford a qubit."""

import copy
from collections.abc import Iterable, Iterator, Mapping
from typing import Self

import networkx as nx
import stim

from graphstates._cuts.cut_rank import cut_rank
from graphstates._graphs.adjacency import Adjacency
from graphstates._graphs.numbered import neighbour_lists
from graphstates._search.seeds import seeded
from graphstates._states.engine import Engine
from graphstates._states.pauli_frame import Measured, PauliFrame
from graphstates._states.paulis import as_z_operator
from graphstates._view.scenes import state_picture
from graphstates._view.svg import to_svg
from simulate import InputError, Protocol
from simulate._support.cliffords import (
    IDENTITY,
    IMAGE,
    INVERSE,
    NAMES,
    PAULI_NAMES,
    THEN,
    X,
    Z,
    clifford_number,
    pauli_number,
)
from simulate._support.graph_form import graph_form
from simulate._support.graphs import (
    Graph,
    Vertex,
    check_known,
    check_simple,
    fresh_names,
    frozen_graph,
    positions,
)
from simulate._support.stim_text import cz_text, gates_text, instruction


class GraphState:
    """The graph state of `graph`, followed by the one-qubit `gates`; exact in signs.

    Methods change the object in place, and it remembers them for `to_protocol`. `seed` fixes the
    random outcomes. Gates have their stim names.

    >>> state = GraphState(nx.path_graph("abc"))
    >>> state.measure("b", "Y", outcome=0)
    0
    >>> list(state.graph.edges), state.corrections
    ([('a', 'c')], {'a': 'S_DAG', 'c': 'S_DAG'})
    >>> state.to_protocol().verify().ok
    True

    A step costs at most the product of two degrees. After Anders and Briegel, "Fast simulation of
    stabilizer circuits using a graph state representation" (2006).
    """

    def __init__(
        self, graph: Graph, gates: Mapping[Vertex, str] | None = None, *, seed: int | None = None
    ) -> None:
        check_simple(graph)
        self._engine = Engine(neighbour_lists(graph))
        self._names: list[Vertex] = list(graph)
        self._first_ancilla = len(graph)
        self._taken = set(graph)
        self._number = positions(graph)  # Only the qubits that are not measured yet.
        self._coordinates = nx.get_node_attributes(graph, "pos")
        self._random = seeded(seed)
        for qubit, gate in (gates or {}).items():
            self.apply(qubit, gate)

    @classmethod
    def from_stabilizers(
        cls, stabilizers: Iterable[stim.PauliString | str], names: Iterable[Vertex] | None = None
    ) -> Self:
        """The state with these generators. Qubit `i` is `names[i]`, or `i` without names.

        >>> list(GraphState.from_stabilizers(["-IXZ", "+IZX", "+ZXZ"]).graph.edges)
        [(1, 2)]
        """
        edges, cliffords = graph_form(stabilizers)
        qubits: list[Vertex] = list(range(len(cliffords)) if names is None else names)
        if not len(qubits) == len(set(qubits)) == len(cliffords):
            raise InputError(f"the state has {len(cliffords)} qubits; give as many distinct names")
        graph = frozen_graph(qubits, ((qubits[u], qubits[v]) for u, v in edges))
        return cls(graph, {qubit: NAMES[c] for qubit, c in zip(qubits, cliffords, strict=True)})

    @classmethod
    def from_stim(
        cls,
        source: stim.Circuit | stim.Tableau | stim.TableauSimulator,
        names: Iterable[Vertex] | None = None,
    ) -> Self:
        """A simulator's state, a tableau's image of |0…0⟩, or the end of one run of a circuit."""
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
        return self._named(self._engine.graph, self._number)

    @property
    def gates(self) -> dict[Vertex, str]:
        """The gates that turn the graph state of `graph` into this state, identities left out."""
        return {qubit: NAMES[clifford] for qubit, clifford in self._cliffords()}

    @property
    def corrections(self) -> dict[Vertex, str]:
        """The gates that turn this state into the graph state of `graph`."""
        return {qubit: NAMES[INVERSE[clifford]] for qubit, clifford in self._cliffords()}

    def apply(self, qubit: Vertex, gate: str) -> None:
        """Apply a one-qubit Clifford."""
        self._engine.apply(self._index(qubit), clifford_number(gate))

    def correct(self) -> None:
        """Apply the `corrections`, which leaves exactly the graph state of `graph`."""
        for qubit, gate in self.corrections.items():
            self.apply(qubit, gate)

    def local_complement(self, qubit: Vertex) -> None:
        """Complement the qubit's neighbourhood. The gates compensate: the state stays the same."""
        self._engine.local_complement(self._index(qubit))

    def pivot(self, u: Vertex, v: Vertex) -> None:
        """Locally complement at u, v and u, for an edge uv. The state stays the same."""
        self._engine.pivot(*self._edge(u, v))

    def flip(self, qubits: Iterable[Vertex]) -> None:
        """Toggle every edge among these qubits and keep the gates. A protocol pays one ancilla."""
        self._engine.flip({self._index(qubit) for qubit in qubits})
        self._add_name(self._fresh_name("flip"))

    def attach(self, neighbours: Iterable[Vertex], name: Vertex | None = None) -> Vertex:
        """Add an ancilla to the graph, joined to `neighbours`, and return its name."""
        joined = {self._index(qubit) for qubit in neighbours}
        name = self._fresh_name("ancilla") if name is None else name
        if name in self._taken:
            raise InputError(f"a qubit is or was named {name!r}; give the ancilla a new name")
        self._number[name] = self._engine.attach(joined)
        self._add_name(name)
        return name

    def measure(
        self,
        qubit: Vertex,
        basis: str,
        outcome: int | None = None,
        *,
        partner: Vertex | None = None,
    ) -> int:
        """Measure in "X", "Y" or "Z", remove the qubit, and return the outcome (0 is +1).

        The outcome is random unless given. An X measurement of the graph pivots on an edge to
        `partner`, by default a neighbour of least degree; that chooses the graph, not the state.
        """
        index, pauli = self._index(qubit), pauli_number(basis)
        pivot = None if partner is None else self._edge(qubit, partner)[1]
        fixed = self._engine.fixed_outcome(index, pauli)
        if outcome is None:
            outcome = self._random.getrandbits(1) if fixed is None else fixed
        elif outcome not in (0, 1):
            raise InputError(f"{outcome!r} is no outcome; use 0 for eigenvalue +1, and 1 for -1")
        elif fixed not in (None, outcome):
            raise InputError(f"{basis} on {qubit!r} always gives {fixed}; do not force {outcome}")
        self._engine.measure(index, pauli, int(outcome), pivot)
        del self._number[qubit]
        return int(outcome)

    def cut_rank(self, side: Iterable[Vertex]) -> int:
        """The number of Bell pairs that the state holds between `side` and the rest."""
        return cut_rank(self.graph, side)

    def stabilizers(self) -> list[stim.PauliString]:
        """One signed generator a qubit, with the first of `qubits` on the left."""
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
        """A circuit that prepares this state. Its qubit `i` is `qubits[i]`."""
        number = positions(self._number)
        gates = gates_text((number[qubit], gate) for qubit, gate in self.gates.items())
        prepare = instruction("RX", number.values()) + cz_text(self.graph.edges, number)
        return stim.Circuit(prepare + gates)

    def to_protocol(self) -> Protocol:
        """The steps so far, as a protocol that makes the graph state of `graph` on every outcome.

        Its resource is the first graph plus all ancillas, wired as if attached at the start.
        Gates before a measurement become its basis, and all others fold into the corrections.
        """
        engine, names = self._engine, self._names
        frame = PauliFrame(engine.events, names)
        measured = [event for event in engine.events if isinstance(event, Measured)]
        return Protocol(
            nx.freeze(self._named(engine.resource, positions(names))),
            {names[event.qubit]: PAULI_NAMES[event.basis] for event in measured},
            {
                qubit: frame.correction(index, INVERSE[engine.absorbed[index]])
                for qubit, index in self._number.items()
                if engine.absorbed[index] != IDENTITY or frame.touches(index)
            },
            nx.freeze(self.graph),
            ancillas=names[self._first_ancilla :],
        )

    def copy(self) -> Self:
        """An independent copy, with the same history and random stream."""
        twin = copy.copy(self)
        twin._engine, twin._random = self._engine.copy(), copy.copy(self._random)
        twin._names, twin._number = self._names.copy(), self._number.copy()
        twin._taken = self._taken.copy()
        return twin

    def __eq__(self, other: object) -> bool:
        """Equality as states, up to a global phase. Qubits are matched by name."""
        if not isinstance(other, GraphState):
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
        return to_svg(state_picture(self))

    def _first_graph(self) -> Graph:
        """The graph at the start, which fixes each qubit's place in pictures."""
        graph = self._named(self._engine.resource, positions(self._names))
        graph.remove_nodes_from(self._names[self._first_ancilla :])
        nx.set_node_attributes(graph, self._coordinates, "pos")
        return graph

    def _fresh_name(self, prefix: str) -> str:
        return next(fresh_names(prefix, self._taken, len(self._names) - self._first_ancilla))

    def _add_name(self, name: Vertex) -> None:
        self._names.append(name)
        self._taken.add(name)

    def _has_generator_of(self, other: "GraphState", index: int) -> bool:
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

    def _named(self, adjacency: Adjacency, number: dict[Vertex, int]) -> Graph:
        names = self._names
        graph: Graph = nx.Graph()
        graph.add_nodes_from(number)
        graph.add_edges_from(
            (name, names[v]) for name, u in number.items() for v in adjacency.neighbours(u) if v > u
        )
        return graph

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
