"""From an engine's numbered history to a protocol on named qubits, and the proof of one."""

from collections.abc import Iterable, Sequence

import networkx as nx

from graphstates._graphs.adjacency import Adjacency
from graphstates._states.engine import Engine
from graphstates._states.pauli_frame import PauliFrame
from simulate import Protocol, Verification, VerificationError
from simulate._support.cliffords import IDENTITY, INVERSE, PAULI_NAMES
from simulate._support.graphs import Graph, Vertex


def named_graph(adjacency: Adjacency, names: Sequence[Vertex], vertices: Iterable[int]) -> Graph:
    """The graph on these vertices, which have no other neighbours."""
    vertices = list(vertices)
    graph: Graph = nx.Graph()
    graph.add_nodes_from(names[u] for u in vertices)
    graph.add_edges_from(
        (names[u], names[v]) for u in vertices for v in adjacency.neighbours(u) if v > u
    )
    return graph


def engine_protocol(
    engine: Engine,
    names: Sequence[Vertex],
    ancillas: Iterable[Vertex] = (),
    resource: Graph | None = None,
) -> Protocol:
    """The protocol that makes the engine's graph. Several can share one named `resource`."""
    if resource is None:
        resource = nx.freeze(named_graph(engine.resource, names, range(len(names))))
    frame, remaining = PauliFrame(engine.events, names), engine.remaining()
    return Protocol(
        resource,
        {names[qubit]: PAULI_NAMES[basis] for qubit, basis in engine.bases().items()},
        {
            names[qubit]: frame.correction(qubit, INVERSE[engine.absorbed[qubit]])
            for qubit in remaining
            if engine.absorbed[qubit] != IDENTITY or frame.touches(qubit)
        },
        nx.freeze(named_graph(engine.graph, names, remaining)),
        ancillas=ancillas,
    )


def proven(protocol: Protocol) -> Verification:
    """Verify a solver's own protocol, and raise rather than return a wrong answer."""
    verification = protocol.verify()
    if not verification:
        raise VerificationError(f"the simulation contradicts the answer: {verification.failure}")
    return verification
