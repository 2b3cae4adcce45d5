"""The rewrite rules of graph states, on numbered qubits."""

import copy
from collections.abc import Collection, Iterable, Sequence
from typing import Self

from graphstates._graphs.adjacency import Adjacency
from graphstates._states.pauli_frame import Attached, Measured
from graphstates._states.paulis import Paulis, as_z_operator
from simulate._support.cliffords import IDENTITY, IMAGE, INVERSE, THEN, X, Y, Z, clifford_number

# What a qubit's Clifford becomes when the graph state under it gains the inverse of this gate.
_AFTER_S, _AFTER_X, _AFTER_Z, _AFTER_H, _AFTER_SQRT_X_DAG = (
    THEN[clifford_number(name)] for name in ("S", "X", "Z", "H", "SQRT_X_DAG")
)
_POWERS_OF_S = [clifford_number(name) for name in ("I", "S", "Z", "S_DAG")]
_QUARTER_TURN_BACK = {X: clifford_number("SQRT_X_DAG"), Z: clifford_number("S_DAG")}


class Engine:
    """The state is applied·absorbed·|graph⟩, with one Clifford of each kind a qubit.

    `applied` holds the gates that were physically applied, and `absorbed` those that rewriting
    the graph left behind. So absorbed·|graph⟩ is what `resource` becomes under the measurements
    in `events` alone, which is all that a protocol needs.
    """

    def __init__(self, graph: Adjacency) -> None:
        self.graph = graph
        self.resource = graph.copy()
        self.absorbed = [IDENTITY] * len(graph)
        self.applied = [IDENTITY] * len(graph)
        self.events: list[Measured | Attached] = []

    def copy(self) -> Self:
        """An independent copy."""
        twin = copy.copy(self)
        vars(twin).update({name: part.copy() for name, part in vars(self).items()})
        return twin

    def bases(self) -> dict[int, int]:
        """The measured qubits in order, each with the basis that it has on the resource."""
        return {event.qubit: event.basis for event in self.events if isinstance(event, Measured)}

    def remaining(self) -> list[int]:
        """The qubits that are not measured."""
        measured = self.bases()
        return [qubit for qubit in range(len(self.absorbed)) if qubit not in measured]

    def clifford(self, qubit: int) -> int:
        """The one gate between the graph state and the actual state."""
        return THEN[self.absorbed[qubit]][self.applied[qubit]]

    def apply(self, qubit: int, gate: int) -> None:
        """Apply a gate to the state."""
        self.applied[qubit] = THEN[self.applied[qubit]][gate]

    def correct(self, qubit: int) -> None:
        """Apply the gate that leaves this qubit as in the graph state."""
        self.applied[qubit] = INVERSE[self.absorbed[qubit]]

    def _absorb(self, qubits: Iterable[int], after: Sequence[int]) -> None:
        absorbed = self.absorbed
        for qubit in qubits:
            absorbed[qubit] = after[absorbed[qubit]]

    def local_complement(self, qubit: int) -> None:
        """|G∗v⟩ is √X on v and S† on its neighbours, applied to |G⟩."""
        self._absorb(self.graph.local_complement(qubit), _AFTER_S)
        self._absorb([qubit], _AFTER_SQRT_X_DAG)

    def pivot(self, u: int, v: int) -> None:
        """|G∧uv⟩ is H on u and v and Z on their common neighbours, applied to |G⟩."""
        self._absorb(self.graph.pivot(u, v), _AFTER_Z)
        self._absorb([u, v], _AFTER_H)

    def attach(self, neighbours: Collection[int]) -> int:
        """Join a new qubit to these in the graph, and to its equivalent set in the resource."""
        ancilla = self.graph.add_vertex()
        self.graph.toggle_between([ancilla], neighbours)
        images = {qubit: IMAGE[self.absorbed[qubit]][Z] for qubit in neighbours}
        paulis = {qubit: pauli for qubit, (pauli, _) in images.items()}
        negative = sum(sign for _, sign in images.values())
        joined, power = as_z_operator(self.resource, paulis, negative)
        self.resource.toggle_between([self.resource.add_vertex()], joined)
        self.applied.append(_POWERS_OF_S[power])
        self.absorbed.append(INVERSE[_POWERS_OF_S[power]])
        self.events.append(Attached(ancilla, paulis))
        return ancilla

    def flip(self, qubits: Collection[int]) -> None:
        """Toggle all pairs with one new ancilla, and leave every qubit's Clifford as it was."""
        cliffords = {qubit: self.clifford(qubit) for qubit in qubits}
        self.measure(self.attach(qubits), Y, 0, None)
        for qubit, clifford in cliffords.items():
            self.applied[qubit] = THEN[INVERSE[self.absorbed[qubit]]][clifford]

    def attach_controlling(self, paulis: Paulis) -> int:
        """A new qubit in |+⟩ that controls this operator on the actual state."""
        joined, power = self._as_z_operator(paulis)
        ancilla = self.attach(joined)
        self.apply(ancilla, _POWERS_OF_S[power])
        return ancilla

    def controlled(self, u: int, v: int, pauli: int) -> None:
        """Let u control P on v: a quarter turn about Z⊗P by one ancilla, and back about each."""
        paulis = {u: Z, v: pauli}
        hubs = {q: self.clifford(q) for q in paulis if self._on_graph(q, paulis[q])[0] == X}
        self.measure(self.attach_controlling(paulis), Y, 0, None)
        for qubit, axis in paulis.items():
            self.apply(qubit, _QUARTER_TURN_BACK[axis])
        for hub, before in hubs.items():  # Tidy the clique and the gates that this has left there.
            self.local_complement(hub)
            if self.clifford(hub) != before:
                self._absorb([hub], _AFTER_X)
                self._absorb(self.graph.neighbours(hub), _AFTER_Z)

    def fixed_parity(self, paulis: Paulis) -> int | None:
        """The outcome of measuring an operator on several qubits, if it is certain."""
        joined, power = self._as_z_operator(paulis)
        return None if joined else power // 2

    def _as_z_operator(self, paulis: Paulis) -> tuple[set[int], int]:
        images = {qubit: self._on_graph(qubit, pauli) for qubit, pauli in paulis.items()}
        on_graph = {qubit: pauli for qubit, (pauli, _) in images.items()}
        return as_z_operator(self.graph, on_graph, sum(sign for _, sign in images.values()))

    def _on_graph(self, qubit: int, basis: int) -> tuple[int, int]:
        return IMAGE[INVERSE[self.clifford(qubit)]][basis]

    def fixed_outcome(self, qubit: int, basis: int) -> int | None:
        """The outcome if it is certain: only X on an isolated vertex is."""
        pauli, negative = self._on_graph(qubit, basis)
        return negative if pauli == X and not self.graph.degree(qubit) else None

    def measure(self, qubit: int, basis: int, outcome: int, partner: int | None) -> None:
        """Rewrite the graph until the measurement reads Z there; then it deletes the vertex."""
        pauli, _ = self._on_graph(qubit, basis)
        if pauli == Y:
            self.local_complement(qubit)
        elif pauli == X and self.graph.degree(qubit):
            if partner is None:  # The pivot's new edges grow with the partner's degree.
                partner = min(self.graph.neighbours(qubit), key=self.graph.degree)
            self.pivot(qubit, partner)
        neighbours = self.graph.isolate(qubit)
        if outcome != self._on_graph(qubit, basis)[1]:
            self._absorb(neighbours, _AFTER_Z)
        resource_basis, negated = IMAGE[INVERSE[self.applied[qubit]]][basis]
        byproduct = {other: IMAGE[self.absorbed[other]][Z][0] for other in neighbours}
        self.events.append(Measured(qubit, resource_basis, outcome ^ negated, byproduct))

    def discard(self, qubit: int, basis: int) -> None:
        """Measure with any possible outcome, for a protocol: it covers the others too."""
        self.measure(qubit, basis, self.fixed_outcome(qubit, basis) or 0, None)
