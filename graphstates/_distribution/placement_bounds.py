"""Bounds that hold for every placement, and the list of all placements of a small state."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import accumulate, count

from graphstates._cuts.placement_order import SearchOrder
from graphstates._distribution.modules import Modules
from graphstates._distribution.pair_bounds import CutProgram, degree_bound
from graphstates._graphs.gf2 import bits_of
from graphstates._graphs.traversal import Neighbours, components
from graphstates._search.clock import Clock
from graphstates._search.racing import Search
from graphstates._splits.best_splits import balanced_split_side
from graphstates._splits.subset_sum import largest_sum, subset_sums

#: Beyond this size the exact search for cuts hardly passes rank 1.
_MOST_QUBITS_FOR_CUTS = 1000
# The microseconds that its slices take, which double from the first to the longest.
_FIRST_SLICE, _LONGEST_SLICE = 500, 40_000


def spreading_bound(neighbours: Neighbours, modules: Modules) -> int:
    """A component lies on at least as many modules as it takes to hold it, and pairs join them."""
    room = list(accumulate(sorted(modules.capacities, reverse=True)))
    spread = (
        max(
            sum(held < len(part) for held in room),
            len({*map(modules.pinned.get, part)} - {None}) - 1,
        )
        for part in components(neighbours)
    )
    return modules.links.cheapest * max(spread, default=0)


class CutBound:
    """The capacities force each cut of the modules to be balanced, and balanced cuts have rank."""

    def __init__(self, neighbours: Neighbours, modules: Modules, clock: Clock) -> None:
        self._neighbours, self._modules, self._clock = neighbours, modules, clock
        self._pins, self._room = Counter(modules.pinned.values()), sum(modules.capacities)
        #: For each rank so far, the larger side of the most balanced cut of at most that rank.
        self._narrowest: list[int] = []

    def prove(self, proven: Callable[[int], object]) -> Search[None]:
        """Find the most balanced cut of each rank in turn, and report the bound that follows."""
        size, links = len(self._neighbours), self._modules.links
        for rank in count():
            self._narrowest.append((yield from self._narrowest_cut(rank)))
            proven(degree_bound(links, self._demand, range(links.size)))
            if links.size > 2:
                yield from CutProgram(links, self._demand, self._clock).solve(proven, whole=False)
            if self._narrowest[-1] <= -(-size // 2) or (rank and size > _MOST_QUBITS_FOR_CUTS):
                return

    def _demand(self, sites: int) -> int:
        size, capacities, members = len(self._neighbours), self._modules.capacities, bits_of(sites)
        room = sum(capacities[site] for site in members)
        pins = sum(self._pins[site] for site in members)
        inside = min(room, size - (len(self._modules.pinned) - pins))
        outside = min(self._room - room, size - pins)
        return sum(width > max(inside, outside) for width in self._narrowest)

    def _narrowest_cut(self, rank: int) -> Search[int]:
        size = len(self._neighbours)
        if rank < 2:
            yield 20 * size
            if rank:
                return size - len(balanced_split_side(self._neighbours))
            sizes = Counter(map(len, components(self._neighbours)))
            return size - largest_sum(subset_sums(sizes), size // 2)
        from graphstates._kernels.narrow_cuts import NarrowCuts

        order, width, work = SearchOrder(self._neighbours), self._narrowest[-1], _FIRST_SLICE
        cuts = NarrowCuts(order.rows, order.twinned, rank, self._clock)
        while not cuts.exhausted and width > -(-size // 2):
            for side in map(int.bit_count, cuts.advance(width - 1)):
                width = min(width, max(side, size - side))
            yield (work := min(2 * work, _LONGEST_SLICE))
        return width


def all_placements(size: int, modules: Modules, *, alike: bool) -> Iterator[list[int]]:
    """The site of each qubit. If the modules are `alike` in their links, no two differ by a swap.

    Of the empty modules with one capacity, only the first is then tried.
    """
    capacities, room = modules.capacities, list(modules.capacities)
    site_of = [modules.pinned.get(qubit, -1) for qubit in range(size)]
    free = [qubit for qubit in range(size) if qubit not in modules.pinned]
    for site in modules.pinned.values():
        room[site] -= 1

    def extend(placed: int) -> Iterator[list[int]]:
        if placed == len(free):
            yield site_of.copy()
            return
        opened = set()
        for site, capacity in enumerate(capacities):
            if alike and room[site] == capacity:
                if capacity in opened:
                    continue
                opened.add(capacity)
            if room[site]:
                site_of[free[placed]], room[site] = site, room[site] - 1
                yield from extend(placed + 1)
                room[site] += 1

    return extend(0)
