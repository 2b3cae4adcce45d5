"""The most balanced cut of rank at most k."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Collection, Generator
from itertools import count

from graphstates._cuts.most_balanced_split import Cut, checked_cut
from graphstates._cuts.placement_order import SearchOrder
from graphstates._cuts.placement_search import Placed, PlacementSearch
from graphstates._cuts.random_pivots import guess_share, guess_sides, nearest_in_size
from graphstates._cuts.vertex_separators import annealing
from graphstates._graphs.gf2 import bits_of, mask_of
from graphstates._graphs.numbered import neighbour_lists
from graphstates._graphs.traversal import Neighbours, components
from graphstates._kernels.slices import MAX_EXACT_VERTICES, exact_share
from graphstates._search.bounds import Bounds
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock, search_clock
from graphstates._search.racing import Search
from graphstates._search.turns import Job, run, taking_turns, until_closed
from graphstates._splits.best_splits import balanced_split_side
from graphstates._splits.subset_sum import largest_sum, subset_sums, subset_with_sum
from simulate._support.arguments import seeded, whole_number
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of

# The slices of the annealing on ranks in a turn, and about their microseconds.
_PLACING_SHARE, _WORK_PER_SLICE = 16, 5000


def most_balanced_cut(
    graph: State,
    k: int,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    progress: ProgressOption = None,
) -> Cut:
    """A cut of rank at most `k` whose larger side is as small as possible.

    The exact search visits about nᵏ/k! nodes. Beside it, the cut is annealed on its rank, which
    finds a good one in any locally equivalent form of the graph.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        k: The largest cut-rank allowed, at least 0.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, or on
            Ctrl-C, the result is the best cut so far, with a proven bound.
        seed: Fixes the random choices, so that a search that finishes repeats itself. None draws
            fresh ones.
        progress: True to print the bounds as they close, or a function that takes each `Progress`.

    Returns:
        A `Cut` whose `value` is the size of the larger side.

    Raises:
        InputError: If the graph is not simple, or `k` or an option is out of range.

    See Also:
        `most_balanced_split` is the case k = 1. `place_on_modules` fixes the sizes of the sides.

    Example:
        >>> import networkx as nx
        >>> cut = most_balanced_cut(nx.grid_2d_graph(4, 4), 3)
        >>> cut.width, cut.optimal
        (10, True)
    """
    clock = Clock(time_limit, progress)
    graph = graph_of(graph)
    k, rng = whole_number(k, "k"), seeded(seed)
    search = _CutSearch(neighbour_lists(graph), k, search_clock(graph, clock), rng)
    run(until_closed(search.bounds, search.job()), clock)
    return checked_cut(graph, search.bounds.witness, k, lower_bound=search.bounds.lower)


def _half_of_the_components(neighbours: Neighbours, deleted: Collection[int]) -> list[int]:
    """The smaller side of the most even division of the components that a deletion leaves."""
    parts = components(neighbours, deleted)
    sizes = [len(part) for part in parts]
    total = largest_sum(subset_sums(Counter(sizes)), sum(sizes) // 2)
    return [vertex for index in subset_with_sum(sizes, total) for vertex in parts[index]]


def _in_slices(cooling: Search[Placed]) -> Generator[None, None, Placed]:
    """The cooling as a job, which yields after equal amounts of work."""
    owed = 0
    while True:
        try:
            slices, owed = divmod(owed + next(cooling), _WORK_PER_SLICE)
        except StopIteration as ended:
            placed: Placed = ended.value
            return placed
        yield from [None] * slices


class _CutSearch:
    def __init__(self, neighbours: Neighbours, k: int, clock: Clock, rng: random.Random) -> None:
        self._neighbours, self._k, self._rng = neighbours, k, rng
        self._size = size = len(neighbours)
        self.bounds: Bounds[Collection[int]] = Bounds(size, (), -(-size // 2), clock, "widest side")
        self._offer(
            balanced_split_side(neighbours) if k else _half_of_the_components(neighbours, ()), k - 1
        )
        if k <= 1:
            self.bounds.raise_lower(self.bounds.value)

    def _offer(self, side: Collection[int], spare: int) -> bool:
        """Moving a vertex across raises the rank by at most 1, so spare rank evens the sides."""
        smaller, larger = sorted((set(side), set(range(self._size)) - set(side)), key=len)
        moved = min(max(spare, 0), (len(larger) - len(smaller)) // 2)
        return self.bounds.offer(len(larger) - moved, [*smaller, *sorted(larger)[:moved]])

    def job(self) -> Job:
        jobs = [(self._annealing(), 8)]
        if self._size <= MAX_EXACT_VERTICES:
            jobs = [
                (self._exact(), exact_share(self._size, self._k)),
                *jobs,
                (self._guessing(), guess_share(self._size)),
                (self._placing(), _PLACING_SHARE),
            ]
        else:
            self.bounds.clock.ensure_limit()
        yield from taking_turns(jobs)

    def _exact(self) -> Job:
        from graphstates._kernels.narrow_cuts import NarrowCuts

        order = SearchOrder(self._neighbours)
        cuts = NarrowCuts(order.rows, order.twinned, self._k, self.bounds.clock)
        while True:
            for side in cuts.advance(self.bounds.value - 1):
                self._offer(order.original(side), 0)
            if cuts.exhausted:
                self.bounds.raise_lower(self.bounds.value)
            yield

    def _annealing(self) -> Job:
        return annealing(self._neighbours, self.bounds, self._rng, self._offer_separator, bins=2)

    def _offer_separator(self, separator: list[int]) -> bool:
        """A separator's vertices may join either side, and each adds at most 1 to the rank."""
        if len(separator) > self._k:
            return False
        side = _half_of_the_components(self._neighbours, separator)
        wanted = max(0, self._size // 2 - len(side))
        return self._offer(side + separator[:wanted], self._k - len(separator))

    def _guessing(self) -> Job:
        rows = [mask_of(around) for around in self._neighbours]
        while True:
            rank = self._rng.randint(2, self._k)
            if sides := guess_sides(rows, rank, self._rng):
                self._offer(bits_of(nearest_in_size(sides, self._size / 2)), self._k - rank)
            yield

    def _placing(self) -> Job:
        """The two sides are modules, as wide as some value that would be an improvement."""
        from graphstates._kernels.placement_annealing import Block, Machine

        size, rng = self._size, self._rng
        search = PlacementSearch(self._neighbours, {}, rng, self.bounds.clock)
        for turn in count():
            least, most = self.bounds.lower, self.bounds.value - 1
            width = rng.choice((least, most, rng.randint(least, most))) if turn else least
            machine = Machine([width] * 2, [Block([0], [1], 1)], [[0, 1], [1, 0]])
            smaller = set(self.bounds.witness)  # The best cut so far, padded until it fits.
            smaller |= set(rng.sample(sorted({*range(size)} - smaller), most + 1 - width))
            cooling = search.cool(machine, [int(vertex in smaller) for vertex in range(size)])
            rank, side_of = yield from _in_slices(cooling)
            side = [vertex for vertex in range(size) if side_of[vertex]]
            if rank <= self._k:
                self._offer(side, self._k - round(rank))
            yield
