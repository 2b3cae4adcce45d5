"""Ancilla, rank and flip integrity, and the same questions asked the other way round."""

from itertools import pairwise
from typing import Literal

from graphstates._clustering.cluster_search import ClusterSearch
from graphstates._clustering.patterns import protocol_of_patterns
from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.result import (
    Clustering,
    check_largest_cluster,
    clustering_of,
    integrity_result,
)
from graphstates._graphs.numbered import neighbour_lists
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock, search_clock
from graphstates._search.seeds import seeded
from graphstates._search.turns import Job, run, taking_turns
from simulate import InputError, VerificationError
from simulate._support.arguments import whole_number
from simulate._support.graphs import Graph, check_simple
from simulate._support.progress import ProgressOption

_LONGEST_CURVE = 1000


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

    At the time limit or on Ctrl-C, the result is the best protocol so far, and is `optimal` only
    if the lower bound meets it. A search that finishes gives the same result for the same `seed`.
    `progress` is True, or a function that takes each `Progress`.

    >>> import networkx as nx
    >>> result = ancilla_integrity(nx.complete_multipartite_graph(2, 2, 2), 1)
    >>> result.value, result.optimal, result.verification.ok
    (2, True, True)

    One ancilla takes near-linear time; a proof for more takes about nᵏ/k! steps.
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

    The result also holds that `perturbation` and the `flips` that make it. Options and cost are
    those of `ancilla_integrity`.

    >>> import networkx as nx
    >>> rank_integrity(nx.path_graph(9), 2).value
    3
    """
    return _integrity(graph, k, Clock(time_limit, progress), seed, verify, by_rank=True)


def flip_integrity(graph: Graph, *, verify: bool = True) -> Clustering:
    """The smallest largest component after one flip: rank integrity for k = 1.

    >>> import networkx as nx
    >>> sorted(flip_integrity(nx.path_graph("abcd")).flips[0])
    ['b', 'c']

    It is always optimal, and takes near-linear time on the split decomposition.
    """
    return rank_integrity(graph, 1, verify=verify)


def ancillas_for_size(
    graph: Graph,
    t: int,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Clustering:
    """The fewest ancillas that leave clusters of at most `t` qubits.

    >>> import networkx as nx
    >>> ancillas_for_size(nx.path_graph(11), 3).value
    2

    Options and cost are those of `ancilla_integrity` at that many ancillas.
    """
    clock = Clock(time_limit, progress)
    network, t = _network(graph, clock, by_rank=False), whole_number(t, "the cluster size", 1)
    search = ClusterSearch(network, clock, seeded(seed), limit=t)
    run(search.job(), clock)
    protocol = protocol_of_patterns(graph, search.bounds.witness.patterns)
    check_largest_cluster(protocol, t)
    value, lower = len(protocol.ancillas), search.bounds.lower
    return clustering_of(graph, protocol, value=value, lower_bound=lower, verify=verify)


def integrity_curve(
    graph: Graph,
    max_k: int,
    *,
    by: Literal["ancilla", "rank"] = "ancilla",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> tuple[Clustering, ...]:
    """The integrity for each k from 0 to `max_k`. The values never rise.

    >>> import networkx as nx
    >>> [result.value for result in integrity_curve(nx.path_graph(11), 3)]
    [11, 5, 3, 2]

    The searches share one time limit, and pass their solutions and bounds to each other.
    """
    clock = Clock(time_limit, progress)
    if by not in ("ancilla", "rank"):
        raise InputError(f"by is {by!r}; give 'ancilla' or 'rank'")
    if whole_number(max_k, "the largest k") > _LONGEST_CURVE:
        raise InputError(f"the largest k is {max_k:,}; a curve goes to at most {_LONGEST_CURVE:,}")
    network, rng = _network(graph, clock, by_rank=by == "rank", results=max_k + 1), seeded(seed)
    searches = [ClusterSearch(network, clock, rng, budget=k) for k in range(max_k + 1)]
    run(_together(searches), clock)
    _share(searches)
    return tuple(_result(graph, network, search, k, verify) for k, search in enumerate(searches))


def _together(searches: list[ClusterSearch]) -> Job:
    for turn, _ in enumerate(taking_turns((search.job(), 1) for search in searches)):
        if turn % len(searches) == 0:
            _share(searches)
        yield


def _share(searches: list[ClusterSearch]) -> None:
    for fewer, more in pairwise(searches):
        more.offer(fewer.bounds.witness)
    for more, fewer in pairwise(reversed(searches)):
        fewer.bounds.raise_lower(more.bounds.lower)


def _network(graph: Graph, clock: Clock, *, by_rank: bool, results: int = 1) -> ClusteringProblem:
    check_simple(graph)
    search_clock(graph, clock, results)
    return ClusteringProblem(neighbour_lists(graph), by_rank=by_rank)


def _integrity(
    graph: Graph, k: int, clock: Clock, seed: int | None, verify: bool, *, by_rank: bool
) -> Clustering:
    k, network = whole_number(k, "k"), _network(graph, clock, by_rank=by_rank)
    search = ClusterSearch(network, clock, seeded(seed), budget=k)
    run(search.job(), clock)
    return _result(graph, network, search, k, verify)


def _result(
    graph: Graph, network: ClusteringProblem, search: ClusterSearch, k: int, verify: bool
) -> Clustering:
    solution = network.without_idle_ancillas(search.bounds.witness)
    if solution.ancillas > k:
        raise VerificationError(f"the protocol takes {solution.ancillas} ancillas, not {k}")
    return integrity_result(
        graph,
        solution.patterns,
        promised=solution.largest,
        lower_bound=search.bounds.lower,
        verify=verify,
        by_rank=network.by_rank,
    )
