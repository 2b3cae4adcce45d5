"""What cuts and clusterings say about a distance.

An ancilla changes a cut-rank by at most one. And making a disconnected target is one way to
cluster the source, so it takes at least the ancillas that the clustering solvers prove.
"""

import random
from collections.abc import Callable
from contextlib import suppress
from itertools import chain

from graphstates._conversion.clifford_frames import (
    HADAMARD_CODE,
    IDENTITY_CODE,
    PHASE_CODE,
    CliffordFrame,
    Rows,
    composed,
)
from graphstates._conversion.equivalence.bouchet import equivalence_frame
from graphstates._conversion.fewest_edges.edge_annealing import sparser
from graphstates._graphs.gf2 import bits_of, mask_of, rank
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import component_masks, induced_rows
from graphstates._search.bounds import Bounds
from graphstates._search.clock import Clock, TimeLimitError
from graphstates._search.racing import Search

# The compiled searches take a moment to load, in which most distances are settled.
_WORK_BEFORE_CLUSTERING, _WORK_PER_SLICE = 100_000, 5000
_SHARE_FOR_PRODUCT_STATES = 10  # For those, clustering is the very same problem.
_STEPS_PER_QUBIT = 30


def widen_cut_gap(
    first: Rows, second: Rows, bounds: Bounds[CliffordFrame], rng: random.Random
) -> Search[None]:
    """Climb towards the cut whose ranks in the two graphs differ most. It never ends."""
    size = len(first)
    work = 8 * (4 + size + size * size // 60)  # Eight times its own: it seldom settles close pairs.
    while True:
        side, gap = rng.getrandbits(size), -size
        for _ in range(_STEPS_PER_QUBIT * size):
            yield work
            moved = side ^ 1 << rng.randrange(size)
            members = bits_of(moved)
            high, low = (rank(rows[v] & ~moved for v in members) for rows in (first, second))
            if high - low >= gap:
                side, gap = moved, high - low
                bounds.raise_lower(abs(gap))
        first, second = second, first


def through_clustering(
    source: Rows,
    target: Rows,
    bounds: Bounds[CliffordFrame],
    offer: Callable[[CliffordFrame], None],
    clock: Clock,
    rng: random.Random,
) -> Search[None]:
    """Cluster the source as finely as the target is. Frames on offer map target to source."""
    parts = component_masks(target)
    if len(parts) == 1:
        return
    yield 200 * len(source)
    from graphstates._clustering.cluster_search import ClusterSearch
    from graphstates._clustering.partition_cost import PartitionCost
    from graphstates._clustering.problem import ClusteringProblem
    from graphstates._clustering.transitions import state_after

    # The clustering solvers do best on sparse graphs, and the class is all that matters.
    sparse = list(source)
    for part in map(bits_of, component_masks(source)):
        for vertex, row in zip(part, (yield from sparser(induced_rows(source, part))), strict=True):
            sparse[vertex] = mask_of(part[other] for other in bits_of(row))
    bounds.raise_lower(PartitionCost(parts).lower_bound(Lagrangian(sparse)))
    yield 100 * len(source)
    back = equivalence_frame(sparse, source, clock.check)
    problem = ClusteringProblem([bits_of(row) for row in sparse], by_rank=False)
    search = ClusterSearch(problem, clock.silent(), rng, limit=max(map(int.bit_count, parts)))
    tried, share = None, 1 if any(target) else _SHARE_FOR_PRODUCT_STATES
    with suppress(TimeLimitError):  # The clustering may give itself a limit; ours is checked above.
        for step, _ in enumerate(chain([None], search.job(), [None])):
            bounds.raise_lower(search.bounds.lower)
            if search.bounds.witness is not tried and search.bounds.value < bounds.value:
                tried = search.bounds.witness
                frame = _frame_onto(target, state_after(sparse, tried.patterns), clock)
                if frame and back:
                    offer(composed(frame, back))
            yield (_WORK_PER_SLICE if step else _WORK_BEFORE_CLUSTERING) // share


def _frame_onto(target: Rows, state: Lagrangian, clock: Clock) -> CliffordFrame | None:
    """A frame that maps the target onto this state, if there is one."""
    graph = [row & ~(1 << v) for v, row in enumerate(state.rows)]
    if (frame := equivalence_frame(target, graph, clock.check)) is None:
        return None
    loops = [PHASE_CODE if row >> v & 1 else IDENTITY_CODE for v, row in enumerate(state.rows)]
    swaps = [HADAMARD_CODE if state.swapped >> v & 1 else IDENTITY_CODE for v in range(len(graph))]
    return composed(composed(frame, loops), swaps)
