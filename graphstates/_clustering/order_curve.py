"""The order integrity for every budget up to a given one."""

import random
from itertools import pairwise

from graphstates._clustering.order_integrity import OrderSearch
from graphstates._clustering.patterns import measure_own
from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.result import (
    Clustering,
    sized_result,
)
from graphstates._search.clock import Clock
from graphstates._search.question import Question
from graphstates._search.turns import run, taking_turns, until_closed
from simulate._support.graphs import Graph


def order_curve(
    graph: Graph,
    problem: ClusteringProblem,
    max_k: int,
    clock: Clock,
    rng: random.Random,
    verify: bool,
) -> list[Clustering]:
    """The searches take turns. In the end, solutions pass up the curve and bounds pass down."""
    searches = [OrderSearch(problem, k, clock, rng) for k in range(max_k + 1)]
    run(taking_turns((until_closed(s.bounds, s.job()), 1) for s in searches), clock)
    curve = [search.bounds for search in searches]
    for fewer, more in pairwise(curve):
        more.offer(fewer.value, fewer.witness)
    for more, fewer in pairwise(reversed(curve)):
        fewer.raise_lower(more.lower, more.reason)
    results = []
    for k, bounds in enumerate(curve):
        protocol = measure_own(graph, dict.fromkeys(sorted(bounds.witness), "Z"))
        result = sized_result(graph, protocol, problem.sizes, bounds.value, bounds, verify)
        results.append(result._answering(Question(spends="deletions", budget=k)))
    return results
