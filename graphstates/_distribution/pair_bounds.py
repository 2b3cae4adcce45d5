"""Lower bounds: the links across a cut of the sites carry at least its cut-rank."""

import heapq
import math
import random
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from graphstates._distribution.links import AllLinked, Links
from graphstates._graphs.gf2 import bits_of
from graphstates._search.clock import Clock
from graphstates._search.racing import Search

#: The pairs that must cross between a set of sites and the others.
Demand: TypeAlias = Callable[[int], int]

_MOST_SITES_ALL_CUTS = 13
_MOST_LINKS = 2000
_CUTS_PER_ROUND, _FIRST_REACH = 150, 16
_ROOTS_TRIED = 3
# HiGHS cannot be interrupted, so each call is kept short.
_MOST_NODES, _MOST_SECONDS = 300, 5.0
_TOLERANCE = 1e-6


def degree_bound(links: Links, demand: Demand, sites: Iterable[int]) -> int:
    """Each site's own demand leaves over its cheapest link, and a pair has two ends."""
    if isinstance(links, AllLinked):
        return -(-sum(demand(1 << site) for site in sites) // 2)
    costs = ((s, min((links.cost(s, o) for o in links.neighbours(s)), default=0)) for s in sites)
    return -(-sum(cost * demand(1 << site) for site, cost in costs) // 2)


def joining_bound(links: Links, groups: list[int]) -> int:
    """The links that carry pairs must join the sites of each group."""
    bound = links.cheapest * sum(group.bit_count() - 1 for group in groups)
    if isinstance(links, AllLinked) or not groups:
        return bound
    sites = bits_of(max(groups, key=int.bit_count))
    roots = sites[:: -(-len(sites) // _ROOTS_TRIED)]
    return max(bound, *(_dual_ascent(links, root, sites) for root in roots))


def _dual_ascent(links: Links, root: int, sites: list[int]) -> int:
    """Wong's bound on a Steiner tree: directed from the root, it enters each set that lacks it.

    Each such set is charged what the links into it have left, and small sets go first.
    """
    left = {s: {o: links.cost(s, o) for o in links.neighbours(s)} for s in links.reached(root)}
    queue = [(0, site) for site in sites if site != root]
    unjoined, bound = set(sites), 0
    while queue:
        site = heapq.heappop(queue)[1]
        inside, members = {site}, [site]
        for member in members:
            members += (free := [o for o, c in left[member].items() if not c and o not in inside])
            inside.update(free)
            if not unjoined.isdisjoint(free):  # Whatever joins that one will join this site too.
                unjoined.remove(site)
                break
        else:
            entries = [(m, other) for m in members for other in left[m] if other not in inside]
            bound += (charge := min(left[member][other] for member, other in entries))
            for member, other in entries:
                left[member][other] -= charge
            heapq.heappush(queue, (len(entries), site))
    return bound


class CutProgram:
    """The cheapest numbers of pairs on the links that meet the demands of a growing set of cuts."""

    def __init__(self, links: Links, demand: Demand, clock: Clock) -> None:
        self._links, self._demand, self._clock = links, demand, clock
        self._cuts: dict[int, int] = {}
        self._rng = random.Random(0)
        #: The most sites in a cut that is grown. Small cuts are found first, and hold most.
        self._reach = _FIRST_REACH

    def solve(self, proven: Callable[[int], object], *, whole: bool = True) -> Search[None]:
        """Add cuts until none is short of pairs: with fractions of pairs, and then `whole` ones."""
        links = self._links
        if isinstance(links, AllLinked) and math.comb(links.size, 2) > _MOST_LINKS:
            return
        if not 0 < len(links.costs) <= _MOST_LINKS:
            return
        pairs: list[float] | None = [0.0] * len(links.costs)
        is_whole = False
        while pairs is not None:
            if not (yield from self._add_short_cuts(pairs)):
                if is_whole or not whole or not self._cuts:
                    return
                is_whole = True
            bound, pairs, work = self._optimum(is_whole)
            proven(bound)
            yield work

    def _add_short_cuts(self, pairs: list[float]) -> Search[bool]:
        carried: list[dict[int, float]] = [{} for _ in range(self._links.size)]
        for (first, second), count in zip(self._links.costs, pairs, strict=True):
            carried[first][second] = carried[second][first] = count
        is_small = len(carried) <= _MOST_SITES_ALL_CUTS
        short: dict[int, float] = {}
        for index, (cut, crossing) in enumerate((_all_cuts if is_small else self._grown)(carried)):
            if (lack := self._demand(cut) - crossing) > 100 * _TOLERANCE and cut not in self._cuts:
                short[cut] = lack / (1 + crossing)
            if index % 32 == 0:
                yield 400
        for cut in heapq.nlargest(max(_CUTS_PER_ROUND, len(carried)), short, key=short.__getitem__):
            self._cuts[cut] = self._demand(cut)
        if not (short or is_small) and self._reach < len(carried):
            self._reach *= 4
            return (yield from self._add_short_cuts(pairs))
        return bool(short)

    def _grown(self, carried: list[dict[int, float]]) -> Iterator[tuple[int, float]]:
        """From each site a set grows along the links that carry most, which keeps its cut light."""
        for start in range(len(carried)):
            if not self._demand(1 << start):
                continue
            cut, crossing, pull = 0, 0.0, {start: 0.0}
            while pull and cut.bit_count() < self._reach:
                site = max(pull, key=pull.__getitem__)
                del pull[site]
                cut |= 1 << site
                for other, count in carried[site].items():
                    crossing += -count if cut >> other & 1 else count
                    if not cut >> other & 1:
                        pull[other] = (pull.get(other) or self._rng.random() / 100) + count
                yield cut, crossing

    def _optimum(self, is_whole: bool) -> tuple[int, list[float] | None, int]:
        """A proven bound, the pairs on each link if the program was solved, and the work."""
        import numpy as np
        from scipy.optimize import LinearConstraint, milp

        costs = self._links.costs
        inside = np.zeros((len(self._cuts), self._links.size), dtype=bool)
        for row, cut in zip(inside, self._cuts, strict=True):
            row[bits_of(cut)] = True
        first, second = np.array(list(costs)).T
        crossing = (inside[:, first] != inside[:, second]).astype(float)
        seconds = min(_MOST_SECONDS, self._clock.seconds_left)
        found = milp(
            list(costs.values()),
            constraints=LinearConstraint(crossing, lb=list(self._cuts.values())),
            integrality=int(is_whole),
            options={"node_limit": _MOST_NODES, "time_limit": seconds, "mip_rel_gap": 0},
        )
        bound = found.mip_dual_bound if is_whole else found.fun if found.success else None
        if bound is None or not math.isfinite(bound):
            return 0, None, 0
        rounds = 60 + 2 * (found.mip_node_count or 0) if is_whole else 1
        work = 2000 + rounds * int(crossing.sum())
        proven = math.ceil(bound - _TOLERANCE * (1 + bound / 1000))
        return proven, found.x.tolist() if found.success else None, work


def _all_cuts(carried: list[dict[int, float]]) -> Iterator[tuple[int, float]]:
    """Every set without the last site, in Gray's order, with the pairs that leave it."""
    cut, crossing = 0, 0.0
    for step in range(1, 1 << len(carried) - 1):
        site = (step & -step).bit_length() - 1
        cut ^= 1 << site
        for other, count in carried[site].items():
            crossing += count if (cut >> site ^ cut >> other) & 1 else -count
        yield cut, crossing
