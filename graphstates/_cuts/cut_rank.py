"""The rank of a cut."""

from __future__ import annotations

from collections.abc import Iterable

from graphstates._graphs.gf2 import mask_of, rank
from simulate import InputError
from simulate._support.graphs import Vertex, check_known
from simulate._support.stabilizer_states import State, graph_of


def cut_rank(graph: State, side: Iterable[Vertex]) -> int:
    """The rank over GF(2) of the adjacency matrix between `side` and the other vertices.

    It is the number of Bell pairs that the graph state holds across the cut. The cost is one
    Gaussian elimination on the vertices that have an edge across.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        side: The vertices on one side of the cut.

    Returns:
        The rank, which is 0 exactly when no edge crosses the cut.

    Raises:
        InputError: If the graph is not simple, or `side` is not a collection of its vertices.

    See Also:
        `most_balanced_cut` finds an even cut of low rank.

    Example:
        >>> import networkx as nx
        >>> cut_rank(nx.cycle_graph(6), {0, 2, 4})
        2
    """
    graph = graph_of(graph)
    if not isinstance(side, Iterable):
        raise InputError(f"the side is {side!r}; give a set of vertices")
    members = list(side)
    check_known(members, graph, "the side")
    inside = dict.fromkeys(members)
    column: dict[Vertex, int] = {}
    return rank(
        mask_of(column.setdefault(v, len(column)) for v in graph[u] if v not in inside)
        for u in inside
    )
