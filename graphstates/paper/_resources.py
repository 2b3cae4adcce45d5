"""The paper's statements on vertex-minors and ancillas, as protocols."""

from __future__ import annotations

from collections.abc import Mapping

import networkx as nx

from graphstates._graphs.size_limits import check_graph_size
from graphstates._states.engine_protocol import proven
from graphstates._states.graph_state import GraphState
from simulate import Correction, InputError, Protocol
from simulate._support.arguments import whole_number
from simulate._support.cliffords import IMAGE, X, Z, clifford_number
from simulate._support.graphs import Graph, Vertex, check_known, fresh_names
from simulate._support.stabilizer_states import State, graph_of


def three_ways_to_remove(
    graph: State, vertex: Vertex, *, neighbour: Vertex | None = None
) -> dict[str, Protocol]:
    """The verified protocols that measure a vertex a in "Z", "Y" and "X".

    Their targets are G − a, G∗a − a and G∗u∗a∗u − a, where u is `neighbour`, by default one of
    least degree. Every vertex-minor without a is a vertex-minor of one of them. If a is isolated,
    all three are G − a.

    It costs three simulations. See Lemma 2.1.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        vertex: The vertex a to measure.
        neighbour: The neighbour u for the X measurement.

    Returns:
        The protocol for each of the three bases.

    Raises:
        InputError: If the graph is not simple, `vertex` is not in it, or `neighbour` is not
            adjacent to it.

    Example:
        >>> ways = three_ways_to_remove(nx.path_graph("abc"), "b")
        >>> {basis: list(protocol.target.edges) for basis, protocol in ways.items()}
        {'Z': [], 'Y': [('a', 'c')], 'X': [('a', 'c')]}
    """
    graph = graph_of(graph, form_matters=True)
    check_known([vertex], graph, "the graph")
    ways = {}
    for basis in "ZYX":
        state = GraphState._bare(graph)
        state.measure(vertex, basis, partner=neighbour if basis == "X" else None)
        ways[basis] = state.to_protocol()
        proven(ways[basis])
    return ways


def compose_resources(first: Protocol, second: Protocol) -> tuple[Protocol, Protocol]:
    """Two verified protocols for the same two targets that share one resource.

    Both inputs must measure exactly their ancillas, and have the same graph without them. The new
    resource has the ancillas of both, and each protocol measures the other's in Z. This is the
    triangle inequality: the targets are at most the sum of the ancilla counts apart.

    It costs four simulations. See Proposition 3.2.

    Args:
        first: A protocol that measures exactly its ancillas.
        second: Another, whose resource is the same graph once the ancillas are removed.

    Returns:
        The protocols for the first and the second target, on the joint resource.

    Raises:
        InputError: If a protocol fails its check or measures other qubits, or the graphs differ.

    Example:
        >>> from graphstates.paper import flip_integrity, one_ancilla_integrity
        >>> star = nx.star_graph(4)
        >>> one, other = flip_integrity(star).protocol, one_ancilla_integrity(star).protocol
        >>> [protocol.ancillas for protocol in compose_resources(one, other)]
        [('ancilla0', 'ancilla1'), ('ancilla0', 'ancilla1')]
    """
    if not nx.utils.graphs_equal(_network(first, "first"), _network(second, "second")):
        raise InputError(
            "the resources differ once their ancillas are removed; "
            "give two protocols that start from the same graph"
        )
    fresh = fresh_names("ancilla", {*first.qubits, *second.qubits})
    renamed = {a: next(fresh) if a in first.resource else a for a in second.ancillas}
    kept = {ancilla: ancilla for ancilla in first.ancillas}
    resource = nx.compose(first.resource, nx.relabel_nodes(second.resource, renamed))
    return _within(resource, first, kept), _within(resource, second, renamed)


def _network(protocol: Protocol, which: str) -> Graph:
    if not isinstance(protocol, Protocol):
        raise InputError(
            f"the {which} argument is a {type(protocol).__name__}; "
            "give a Protocol, such as a result's `protocol`"
        )
    if set(protocol.measurements) != set(protocol.ancillas):
        raise InputError(f"the {which} protocol must measure its ancillas and no other qubit")
    if not (verification := protocol.verify()):
        raise InputError(
            f"the {which} protocol fails its check, so mend it: {verification.failure}"
        )
    network: Graph = nx.empty_graph(protocol.target)
    network.add_edges_from(protocol.resource.subgraph(protocol.target).edges)
    return network


def _within(resource: Graph, protocol: Protocol, name: Mapping[Vertex, Vertex]) -> Protocol:
    """The protocol on a resource with spare ancillas, where its own go by `name`."""
    ancillas = [qubit for qubit in resource if qubit not in protocol.target]
    spare = set(ancillas) - set(name.values())
    corrections = {}
    for qubit in protocol.target:
        old = protocol.corrections.get(qubit, Correction())
        # Outcome 1 on a spare neighbour leaves a Z here, which the gate turns into `pauli`.
        pauli, _ = IMAGE[clifford_number(old.gate)][Z]
        sources = spare.intersection(resource[qubit])
        corrections[qubit] = Correction(
            old.gate,
            x_from=[*map(name.__getitem__, old.x_from), *(sources if pauli != Z else ())],
            z_from=[*map(name.__getitem__, old.z_from), *(sources if pauli != X else ())],
        )
    bases = {name[ancilla]: basis for ancilla, basis in protocol.measurements.items()}
    measurements = {ancilla: bases.get(ancilla, "Z") for ancilla in ancillas}
    composed = Protocol(resource, measurements, corrections, protocol.target, ancillas=ancillas)
    proven(composed)
    return composed


def pauli_separation_graph(k: int, t: int) -> Graph:
    """A graph where one ancilla leaves clusters of k + 1, but k measurements one of t or more.

    It is complete multipartite, with max(k + 2, t) parts of k + 1 vertices.

    It is dense. See Proposition 3.4.

    Args:
        k: The number of measurements that will not do, at least 0.
        t: The size of a cluster that survives them, at least 0.

    Returns:
        The graph, on the vertices 0, 1, 2, ….

    Raises:
        InputError: If a number is negative, or the graph would pass the size limits.

    Example:
        >>> len(pauli_separation_graph(1, 5))
        10
    """
    size = whole_number(k, "k") + 1
    parts = max(size + 1, whole_number(t, "t"))
    edges = size * size * parts * (parts - 1) // 2
    check_graph_size(f"the graph for k = {k}, t = {t}", vertices=size * parts, edges=edges)
    graph: Graph = nx.complete_multipartite_graph(*[size] * parts)
    return graph
