"""Ancilla, rank and flip integrity: the smallest largest cluster for a budget."""

from graphstates._clustering.ancillas_for_size import ancillas_for_size as ancillas_for_size
from graphstates._clustering.cluster_search import ClusterSearch
from graphstates._clustering.integrity_curve import integrity_curve as integrity_curve
from graphstates._clustering.result import Clustering
from graphstates._clustering.solving import budget_result, problem_of
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates._search.seeds import seeded
from graphstates._search.turns import run
from simulate._support.arguments import whole_number
from simulate._support.graphs import Graph
from simulate._support.progress import ProgressOption


def ancilla_integrity(
    graph: Graph,
    k: int,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Clustering:
    """The smallest largest cluster that measuring at most `k` ancillas can leave.

    One ancilla takes near-linear time; a proof for more takes about nᵏ/k! steps.

    Args:
        graph: A simple undirected graph. It is not changed.
        k: The most ancillas to use, at least 0.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, or on
            Ctrl-C, the result is the best so far, with a proven `lower_bound`.
        seed: Fixes the random choices, so a search that finishes always gives the same result.
            None takes fresh ones.
        verify: Whether to prove the protocol in stim before it is returned.
        progress: True to print the bounds as they move, or a function that takes each `Progress`.

    Returns:
        A `Clustering` whose `value` is the size of the largest cluster.

    Raises:
        InputError: If `k` is no whole number or the graph is not simple.

    Example:
        >>> import networkx as nx
        >>> result = ancilla_integrity(nx.complete_multipartite_graph(2, 2, 2), 1)
        >>> result.value, result.optimal, result.verification.ok
        (2, True, True)
    """
    return _integrity(graph, k, Clock(time_limit, progress), seed, verify, by_rank=False)


def rank_integrity(
    graph: Graph,
    k: int,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Clustering:
    """The smallest largest component after adding a symmetric matrix of rank at most `k`.

    The cost is that of `ancilla_integrity`.

    Args:
        graph: A simple undirected graph. It is not changed.
        k: The largest rank over GF(2), at least 0.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, or on
            Ctrl-C, the result is the best so far, with a proven `lower_bound`.
        seed: Fixes the random choices, so a search that finishes always gives the same result.
            None takes fresh ones.
        verify: Whether to prove the protocol in stim before it is returned.
        progress: True to print the bounds as they move, or a function that takes each `Progress`.

    Returns:
        A `Clustering` whose `value` is the size of the largest component. It also holds the
        `perturbation` and the `flips` that make it.

    Raises:
        InputError: If `k` is no whole number, the graph is not simple, or the perturbation
            would make more edges than a graph may have.

    Example:
        >>> import networkx as nx
        >>> rank_integrity(nx.path_graph(9), 2).value
        3
    """
    return _integrity(graph, k, Clock(time_limit, progress), seed, verify, by_rank=True)


def flip_integrity(graph: Graph, *, verify: bool = True) -> Clustering:
    """The smallest largest component after one flip: rank integrity for k = 1.

    It is always optimal, and takes near-linear time on the split decomposition.

    Args:
        graph: A simple undirected graph. It is not changed.
        verify: Whether to prove the protocol in stim before it is returned.

    Returns:
        A `Clustering` whose `value` is the size of the largest component, with the set in `flips`.

    Raises:
        InputError: If the graph is not simple, or the flip would make more edges than a graph
            may have.

    Example:
        >>> import networkx as nx
        >>> sorted(flip_integrity(nx.path_graph("abcd")).flips[0])
        ['b', 'c']
    """
    return rank_integrity(graph, 1, verify=verify)


def _integrity(
    graph: Graph, k: int, clock: Clock, seed: int | None, verify: bool, *, by_rank: bool
) -> Clustering:
    k, problem = whole_number(k, "k"), problem_of(graph, clock, by_rank=by_rank)
    search = ClusterSearch(problem, clock, seeded(seed), budget=k)
    run(search.job(), clock)
    return budget_result(graph, problem, search, k, verify)
