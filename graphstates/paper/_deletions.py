"""Rank integrity against order integrity: deletions become perturbations, and back."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations_with_replacement

from graphstates._clustering.patterns import Pair
from graphstates._clustering.result import Clustering, integrity_result
from graphstates.paper._looped_graphs import LoopedGraph
from simulate import InputError
from simulate._support.graphs import (
    Graph,
    Vertex,
    check_known,
    largest_component,
    positions,
)
from simulate._support.stabilizer_states import State, graph_of


def clustering_from_deletion(
    graph: State, deleted: Iterable[Vertex], *, verify: bool = True
) -> Clustering:
    """The perturbation that isolates k vertices. Its rank is at most 2k.

    It takes linear time before the simulation, and proves no lower bound above 1. See
    Lemma 3.5.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        deleted: The k vertices to isolate.
        verify: Whether to prove the protocol in stim.

    Returns:
        A `Clustering` whose `value` is the size of its largest cluster.

    Raises:
        InputError: If the graph is not simple, or lacks one of the vertices.

    Example:
        >>> import networkx as nx
        >>> result = clustering_from_deletion(nx.path_graph(7), [3])
        >>> result.value, len(result.protocol.ancillas)
        (3, 2)
    """
    graph = graph_of(graph, form_matters=True)
    if not isinstance(deleted, Iterable):
        raise InputError(f"the deleted vertices are {deleted!r}; give a collection of vertices")
    vertices = list(deleted)
    check_known(vertices, graph, "the deleted vertices")
    left, pairs = positions(graph), []
    for vertex in dict.fromkeys(vertices):
        number = left.pop(vertex)
        if around := [left[other] for other in graph[vertex] if other in left]:
            pairs.append(Pair([number], around))
    least = min(1, len(graph))
    promised = max(least, largest_component(graph.subgraph(left)))
    return integrity_result(
        graph, pairs, promised=promised, lower_bound=least, verify=verify, by_rank=True
    )


def deletion_from_perturbation(graph: State, perturbation: Graph) -> frozenset[Vertex]:
    """Vertices whose deletion separates all that a perturbation, a graph with loops, separates.

    For rank k and a graph without a K_{t,t} subgraph, there are at most 4^k · 3t of them.

    It takes O(n) time for each pair of types, after the components. See Lemma 3.6.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        perturbation: A graph with loops on vertices of `graph`, such as the `perturbation` of a
            rank result.

    Returns:
        The vertices to delete.

    Raises:
        InputError: If the graph is not simple, or lacks a vertex of the perturbation.

    Example:
        >>> import networkx as nx
        >>> star = nx.star_graph(5)
        >>> deletion_from_perturbation(star, star)
        frozenset({0})
    """
    graph = graph_of(graph, form_matters=True)
    added = LoopedGraph.from_networkx(graph, perturbation)
    components = [added.by_type(component) for component in added.components(graph)]
    deleted: set[Vertex] = set()
    for first, second in combinations_with_replacement(range(len(added.quotient)), 2):
        if second in added.quotient[first]:
            deleted.update(vertex_cover(components, first, second))
    return frozenset(deleted)


def vertex_cover(components: list[dict[int, list[Vertex]]], first: int, second: int) -> set[Vertex]:
    """A cover of the pairs of two joined types that lie in different components.

    Either type is one, and so is all of both outside one component. The proof of Claim 3.7
    shows that the smallest of these has at most 3t vertices.
    """
    one, other = ({v for part in components for v in part.get(j, ())} for j in (first, second))
    shares = ({*part.get(first, ()), *part.get(second, ())} for part in components)
    return min(one, other, (one | other) - max(shares, key=len), key=len)
