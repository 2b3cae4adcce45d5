"""The steps that the solvers share: set up the problem, search, tidy, and build the result."""

import random
from itertools import chain

from graphstates._clustering.cluster_search import ClusterSearch
from graphstates._clustering.patterns import protocol_of_patterns
from graphstates._clustering.problem import ClusteringProblem, Solution
from graphstates._clustering.result import Clustering, sized_result
from graphstates._clustering.size_search import SizeSearch
from graphstates._clustering.witness_effort import values_only
from graphstates._graphs.garbage_collection import collector_paused
from graphstates._graphs.numbered import neighbour_lists
from graphstates._graphs.sizes import Sizes
from graphstates._search.bounds import Bounds
from graphstates._search.clock import Clock, search_clock
from graphstates._search.question import Question
from graphstates._search.turns import run
from simulate import VerificationError
from simulate._support.graphs import Graph

# A search for a spare ancilla gets this share of the slices that the value took, past the first.
_FREE_SLICES, _SPARING_SHARE = 32, 4


def problem_of(
    graph: Graph,
    clock: Clock,
    *,
    by_rank: bool = False,
    keep_entangled: bool = False,
    results: int = 1,
    sizes: Sizes | None = None,
) -> ClusteringProblem:
    """Number the graph, and set time aside to finish this many results."""
    search_clock(graph, clock, results)
    return ClusteringProblem(
        neighbour_lists(graph), by_rank=by_rank, keep_entangled=keep_entangled, sizes=sizes
    )


def search_for(problem: ClusteringProblem) -> type[SizeSearch]:
    """The search that answers this problem."""
    if not problem.keep_entangled:
        return ClusterSearch
    from graphstates._clustering.entangled_search import EntangledSearch

    return EntangledSearch


def solved(
    problem: ClusteringProblem,
    clock: Clock,
    rng: random.Random,
    *,
    budget: int | None = None,
    limit: int | None = None,
) -> tuple[Solution, Bounds[Solution]]:
    """The best solution for a budget or for a limit, tidied, and the bounds on its value."""
    search = search_for(problem)(problem, clock, rng, budget=budget, limit=limit)
    slices: list[None] = []
    run(map(slices.append, search.job()), clock)
    bounds, first = search.bounds, problem.without_idle_ancillas(search.bounds.witness)
    if values_only() or budget == 0 or (budget == 1 and first.patterns and problem.sizes.is_plain):
        return first, bounds  # With one ancilla, the split tree has settled the ties.
    from graphstates._clustering.witnesses.ranking import run_tidying
    from graphstates._clustering.witnesses.tidying import Tidying

    allowed = first.ancillas if budget is None else budget
    tidying = Tidying(problem, first, allowed, limit or first.largest, clock, rng)
    job = tidying.job()
    if bounds.closed and budget and budget > 2:
        effort = max(0, len(slices) - _FREE_SLICES) // _SPARING_SHARE
        job = chain(job, tidying.sparing(effort))
    run_tidying(job, clock, finished=bounds.closed)
    return tidying.solution, bounds


@collector_paused()
def budget_result(
    graph: Graph,
    problem: ClusteringProblem,
    solution: Solution,
    bounds: Bounds[Solution],
    k: int,
    verify: bool,
) -> Clustering:
    """The result for the integrity with `k` ancillas."""
    if solution.ancillas > k:
        raise VerificationError(f"the protocol takes {solution.ancillas} ancillas, not {k}")
    protocol = protocol_of_patterns(graph, solution.patterns)
    flips = solution.patterns if problem.by_rank else None
    result = sized_result(graph, protocol, problem.sizes, solution.largest, bounds, verify, flips)
    question = Question(
        spends="rank" if problem.by_rank else "ancillas",
        budget=k,
        keep_entangled=problem.keep_entangled,
    )
    return checked_entangled(graph, problem, result._answering(question))


def checked_entangled(graph: Graph, problem: ClusteringProblem, result: Clustering) -> Clustering:
    """The result, which must keep the promise of `keep_entangled`."""
    if problem.keep_entangled and any(graph[qubit] for qubit in result.alone):
        raise VerificationError("the protocol leaves an entangled qubit alone")
    return result
