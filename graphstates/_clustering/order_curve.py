"""The order integrity for every budget up to a given one."""

import random
from itertools import pairwise

from graphstates._clustering.order_integrity import OrderSearch
from graphstates._clustering.patterns import measure_own
from graphstates._clustering.result import Clustering, check_largest_cluster, clustering_of
from graphstates._clustering.sweep.plan import SweepPlan
from graphstates._graphs.numbered import neighbour_lists
from graphstates._search.clock import Clock, search_clock
from graphstates._search.turns import run, taking_turns, until_closed
from simulate._support.graphs import Graph


def order_curve(
    graph: Graph, max_k: int, clock: Clock, rng: random.Random, verify: bool
) -> list[Clustering]:
    """The searches take turns. In the end, solutions pass up the curve and bounds pass down."""
    neighbours, clock = neighbour_lists(graph), search_clock(graph, clock, max_k + 1)
    plan = SweepPlan(neighbours)
    searches = [OrderSearch(plan, k, clock, rng) for k in range(max_k + 1)]
    run(taking_turns((until_closed(s.bounds, s.job()), 1) for s in searches), clock)
    curve = [search.bounds for search in searches]
    for fewer, more in pairwise(curve):
        more.offer(fewer.value, fewer.witness)
    for more, fewer in pairwise(reversed(curve)):
        fewer.raise_lower(more.lower)
    results = []
    for bounds in curve:
        protocol = measure_own(graph, dict.fromkeys(sorted(bounds.witness), "Z"))
        value = check_largest_cluster(protocol, bounds.value)
        results.append(
            clustering_of(graph, protocol, value=value, lower_bound=bounds.lower, verify=verify)
        )
    return results
