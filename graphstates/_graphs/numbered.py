"""Graphs with their vertices replaced by their positions in `list(graph)`."""

from collections.abc import Iterable, Sequence

import networkx as nx

from graphstates._graphs.garbage_collection import collector_paused
from graphstates._graphs.gf2 import bits_of, mask_of
from simulate._support.graphs import Graph, Vertex, positions


@collector_paused()
def neighbour_lists(graph: Graph, order: Iterable[Vertex] | None = None) -> list[list[int]]:
    """The neighbours of each vertex, by number."""
    number = positions(graph if order is None else order)
    rows = dict(graph.adjacency())
    return [list(map(number.__getitem__, rows[vertex])) for vertex in number]


def bit_rows(graph: Graph, order: Iterable[Vertex] | None = None) -> list[int]:
    """The rows of the adjacency matrix."""
    return [mask_of(neighbours) for neighbours in neighbour_lists(graph, order)]


def graph_of_rows(rows: Sequence[int], names: Sequence[Vertex]) -> Graph:
    """The graph of a symmetric matrix, whose diagonal is ignored."""
    graph: Graph = nx.Graph()
    graph.add_nodes_from(names)
    for u, row in enumerate(rows):
        graph.add_edges_from((names[u], names[u + 1 + gap]) for gap in bits_of(row >> u + 1))
    return graph


def component_masks(rows: Sequence[int], within: int | None = None) -> list[int]:
    """The components of the graph, or of the subgraph on `within`, by their first vertex."""
    left = (1 << len(rows)) - 1 if within is None else within
    components = []
    while left:
        before = left
        frontier = left & -left
        while frontier:
            left ^= frontier
            frontier = left and around(rows, frontier) & left
        components.append(before ^ left)
    return components


def induced_rows(rows: Sequence[int], vertices: Sequence[int]) -> list[int]:
    """The subgraph on these vertices, numbered in their order."""
    if list(vertices) == list(range(len(rows))):
        return list(rows)
    number = positions(vertices)
    within = mask_of(vertices)
    return [mask_of(number[other] for other in bits_of(rows[v] & within)) for v in vertices]


def complement_at(rows: list[int], vertex: int) -> None:
    """Locally complement, in place."""
    neighbours = rows[vertex]
    for neighbour in bits_of(neighbours):
        rows[neighbour] ^= neighbours ^ 1 << neighbour


def around(rows: Sequence[int], vertices: int) -> int:
    """Every vertex with a neighbour in the set."""
    reached = 0
    for vertex in bits_of(vertices):
        reached |= rows[vertex]
    return reached
