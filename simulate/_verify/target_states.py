"""A stabilizer state on named qubits, and the forms in which users give a target."""

import typing
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self, TypeAlias

import networkx as nx
import stim

from simulate._model.protocol_data import ProtocolData
from simulate._support.cliffords import IDENTITY, IMAGE, INVERSE, NAMES, X, Z, clifford_number
from simulate._support.errors import InputError
from simulate._support.graphs import Graph, Vertex, check_simple, frozen_graph, snapshot
from simulate._support.stim_text import cz_text, gates_text, instruction


class _HasGraphAndGates(typing.Protocol):
    """A `GraphState`, which this package may not import."""

    @property
    def graph(self) -> Graph: ...
    @property
    def gates(self) -> Mapping[Vertex, str]: ...


TargetLike: TypeAlias = "Graph | _HasGraphAndGates | stim.Tableau | ProtocolData"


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


def target_state(target: object) -> GraphAndGates:
    """Any target as a graph and gates. A tableau's qubits are numbered from 0."""
    if isinstance(target, stim.Tableau):
        return GraphAndGates.from_generators(target.to_stabilizers(), range(len(target)))
    if isinstance(target, ProtocolData):
        return GraphAndGates(target.target, {})
    graph, gates = (target, {}) if isinstance(target, nx.Graph) else _parts(target)
    check_simple(graph, "the target")
    return GraphAndGates(snapshot(graph, graph), dict(gates))


def _parts(target: typing.Any) -> tuple[Graph, Mapping[Vertex, str]]:
    if not isinstance(getattr(target, "gates", None), Mapping):
        raise InputError(
            f"the target is a {type(target).__name__}, not a networkx graph; give a graph, a "
            "GraphState, a stim.Tableau or a Protocol"
        )
    return target.graph, target.gates
