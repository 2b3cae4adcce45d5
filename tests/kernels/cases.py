"""Running the kernels alone, with the vertices exactly where a test wants them."""

from graphstates._cuts.placement_order import SearchOrder
from graphstates._graphs.numbered import neighbour_lists
from graphstates._kernels.cluster_decision import ClusterDecision
from graphstates._kernels.narrow_cuts import NarrowCuts
from graphstates._search.clock import Clock
from tests.helpers import gf2_rank

#: The first vertices of the second and third word.
BORDERS = (64, 128)


def rows_and_twins(graph):
    order = SearchOrder(neighbour_lists(graph))
    return order.rows, order.twinned


def shifted(rows, twinned, places):
    """The same graph behind some isolated vertices."""
    return [0] * places + [row << places for row in rows], twinned << places


def with_twin(rows, vertex, adjacent=False):
    """The graph with a twin of the vertex put right after it."""
    old = [*range(vertex + 1), *range(vertex, len(rows))]
    result = [sum((rows[u] >> v & 1) << place for place, v in enumerate(old)) for u in old]
    result[vertex] |= adjacent << vertex + 1
    result[vertex + 1] |= adjacent << vertex
    return result


def rank_of(rows, side):
    return gf2_rank(row & ~side for vertex, row in enumerate(rows) if side >> vertex & 1)


def finished(decision):
    while not (decision.found or decision.refuted):
        decision.advance()
    return decision.found


def decided(rows, twinned, budget, limit, **options):
    return finished(ClusterDecision(rows, twinned, budget, limit, Clock(None), **options))


def all_cuts(rows, twinned, max_rank, width):
    cuts = NarrowCuts(rows, twinned, max_rank, Clock(None))
    slices = iter(lambda: None if cuts.exhausted else cuts.advance(width), None)
    return sorted(set().union(*slices))
