"""A stabilizer state on named qubits, and the forms in which users give a target."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self, TypeAlias

import stim

from simulate._model.protocol_data import ProtocolData
from simulate._support.cliffords import IDENTITY, IMAGE, INVERSE, NAMES, X, Z, clifford_number
from simulate._support.graphs import Graph, Vertex, frozen_graph, snapshot
from simulate._support.stabilizer_states import State, gates_of, graph_of
from simulate._support.stim_text import cz_text, gates_text, instruction

TargetLike: TypeAlias = "State | ProtocolData"


class GraphAndGates(NamedTuple):
    """The graph state of `graph`, followed by the one-qubit `gates`."""

    graph: Graph
    gates: Mapping[Vertex, str]

    @classmethod
    def from_generators(cls, generators: list[stim.PauliString], names: Sequence[Vertex]) -> Self:
        """The state with these stabilizers. A graph state keeps its graph."""
        from simulate._support.row_reduction import edges_and_cliffords

        edges, cliffords = edges_and_cliffords(generators)
        gates = {name: NAMES[c] for name, c in zip(names, cliffords, strict=True) if c != IDENTITY}
        return cls(frozen_graph(names, ((names[u], names[v]) for u, v in edges)), gates)

    def renamed(self, names: Sequence[Vertex]) -> "GraphAndGates":
        """The same state with these names for its qubits, in their order."""
        name = dict(zip(self.graph, names, strict=True))
        graph = frozen_graph(names, ((name[u], name[v]) for u, v in self.graph.edges))
        return GraphAndGates(graph, {name[qubit]: gate for qubit, gate in self.gates.items()})

    def clifford(self, qubit: Vertex) -> int:
        """The table index of a qubit's gate."""
        return clifford_number(self.gates.get(qubit, "I"))

    def generator(self, qubit: Vertex) -> tuple[dict[Vertex, int], int]:
        """The Paulis of a qubit's stabilizer, and 1 if its sign is minus."""
        paulis, sign = {}, 0
        for vertex, pauli in [(qubit, X), *((neighbour, Z) for neighbour in self.graph[qubit])]:
            paulis[vertex], negated = IMAGE[self.clifford(vertex)][pauli]
            sign ^= negated
        return paulis, sign

    def preparing_text(self, number: Mapping[Vertex, int]) -> str:
        """The stim gates that make the state."""
        gates = gates_text((number[qubit], gate) for qubit, gate in self.gates.items())
        return instruction("RX", number.values()) + cz_text(self.graph.edges, number) + gates

    def undoing_text(self, number: Mapping[Vertex, int]) -> str:
        """The stim gates that turn the state into |+…+⟩."""
        inverses = ((number[q], NAMES[INVERSE[self.clifford(q)]]) for q in self.gates)
        return gates_text(inverses) + cz_text(self.graph.edges, number)


def target_state(target: TargetLike) -> GraphAndGates:
    """Any target as a graph and gates. A tableau's qubits are numbered from 0."""
    if isinstance(target, ProtocolData):
        return GraphAndGates(target.target, {})
    graph = graph_of(target, "the target")
    return GraphAndGates(snapshot(graph, graph), gates_of(graph))
