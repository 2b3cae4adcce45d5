"""The minimum rank of a graph over GF(2)."""

from __future__ import annotations

from graphstates._conversion.graph_checks import check_graph
from graphstates._conversion.minimum_rank.perturbation import Perturbation, least_perturbation
from graphstates._graphs.numbered import bit_rows
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of


def minimum_rank(
    graph: State, *, time_limit: float | None = DEFAULT_TIME_LIMIT, progress: ProgressOption = None
) -> Perturbation:
    """The least rank over GF(2) of the adjacency matrix, when its diagonal may be chosen freely.

    Deciding rank k takes O(2^k) pivots.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, or on
            Ctrl-C, the result is the best so far.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        The matrix with its diagonal. `value` is its rank.

    Raises:
        InputError: If the graph is not simple, or has over 30,000 vertices.

    See Also:
        `rank_distance` applies this to the difference of two graphs.

    Example:
        >>> import networkx as nx
        >>> minimum_rank(nx.complete_graph(5)).value, minimum_rank(nx.path_graph(5)).value
        (1, 4)
    """
    graph = graph_of(graph, form_matters=True)
    check_graph(graph)
    return least_perturbation(
        bit_rows(graph), list(graph), Clock(time_limit, progress), count_flips=False
    )
