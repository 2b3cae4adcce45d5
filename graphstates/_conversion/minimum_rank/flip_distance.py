"""The fewest flips between two graphs."""

from __future__ import annotations

from graphstates._conversion.minimum_rank.perturbation import (
    Perturbation,
    edge_difference,
    least_perturbation,
)
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of


def flip_distance(
    g: State,
    h: State,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    progress: ProgressOption = None,
) -> Perturbation:
    """The fewest flips that turn `g` into `h`: the rank distance, or one more.

    It costs at most one more rank search for each vertex.

    Args:
        g: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        h: Another on the same vertex names, in any order.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, or on
            Ctrl-C, the result is the best so far.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        The `flips` and their sum. `value` is their number.

    Raises:
        InputError: If the vertex names differ, or a graph is not simple or has over 30,000.

    See Also:
        `rank_distance` counts the rank, and `distance` counts ancillas.

    Example:
        >>> import networkx as nx
        >>> result = flip_distance(nx.empty_graph(6), nx.complete_multipartite_graph(2, 2, 2))
        >>> result.value, [len(flip) for flip in result.flips]
        (3, [4, 4, 4])
    """
    g = graph_of(g, "the first graph", form_matters=True)
    h = graph_of(h, "the second graph", form_matters=True)
    return least_perturbation(
        edge_difference(g, h), list(g), Clock(time_limit, progress), count_flips=True
    )
