"""The first and the last step of the solvers that choose their own clusters."""

from graphstates._clustering.cluster_search import ClusterSearch
from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.result import Clustering, integrity_result
from graphstates._graphs.numbered import neighbour_lists
from graphstates._search.clock import Clock, search_clock
from simulate import VerificationError
from simulate._support.graphs import Graph, check_simple


def problem_of(graph: Graph, clock: Clock, *, by_rank: bool, results: int = 1) -> ClusteringProblem:
    """Check the graph, and set time aside to finish this many results."""
    check_simple(graph)
    search_clock(graph, clock, results)
    return ClusteringProblem(neighbour_lists(graph), by_rank=by_rank)


def budget_result(
    graph: Graph, problem: ClusteringProblem, search: ClusterSearch, k: int, verify: bool
) -> Clustering:
    """The result of a search for the integrity with `k` ancillas."""
    solution = problem.without_idle_ancillas(search.bounds.witness)
    if solution.ancillas > k:
        raise VerificationError(f"the protocol takes {solution.ancillas} ancillas, not {k}")
    return integrity_result(
        graph,
        solution.patterns,
        promised=solution.largest,
        lower_bound=search.bounds.lower,
        verify=verify,
        by_rank=problem.by_rank,
    )
