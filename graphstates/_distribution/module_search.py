"""The search for a placement: annealing proposes, and the search for pairs judges."""

import math
import random
from collections.abc import Callable, Sequence
from itertools import count, islice
from typing import TYPE_CHECKING

from graphstates._cuts.placement_search import Placed, PlacementSearch, greedy_placement
from graphstates._distribution.links import AllLinked
from graphstates._distribution.modules import Modules
from graphstates._distribution.pair_search import Form, PairSearch, quick_bound
from graphstates._distribution.placement_bounds import CutBound, all_placements, spreading_bound
from graphstates._distribution.scheduling import sharing
from graphstates._distribution.site_ranks import SiteRanks
from graphstates._search.clock import Clock
from graphstates._search.racing import Search, within

if TYPE_CHECKING:
    from graphstates._kernels.placement_annealing import Machine

_MOST_PLACEMENTS_LISTED, _MOST_FREE_QUBITS_LISTED = 7000, 16
#: The work on one placement before the next has its turn, in microseconds.
_WORK_PER_TURN = 10_000
# The shares of the work. Most of the gain lies in the placement.
_PLACING, _POLISHING, _PROVING = 1.0, 0.15, 0.1
#: A placement is judged if its sum of ranks is within this factor of the least so far.
_PROMISING = 1.05
# One cooling in so many goes to the cost that has done worse, unless it is worse by this factor.
_UNDERDOG_TURN, _HOPELESS = 5, 1.25


class ModuleSearch:
    """Closes the gap between the `best` placement's pairs and the `lower` bound on all."""

    def __init__(
        self,
        forms: Sequence[Form],
        modules: Modules,
        rng: random.Random,
        clock: Clock,
        report: Callable[[int, int], object],
    ) -> None:
        self._forms, self._modules, self._rng, self._clock = forms, modules, rng, clock
        self._neighbours, self._report = forms[0].neighbours, report
        self._order = modules.in_order() if self._neighbours else []
        self._pinned = {qubit: self._order.index(site) for qubit, site in modules.pinned.items()}
        capacities = [modules.capacities[site] for site in self._order]
        starts = (greedy_placement(f.neighbours, capacities, self._pinned, rng) for f in forms)
        self.lower = spreading_bound(self._neighbours, modules)
        self.best = min(map(self._on_modules, starts), key=lambda search: search.best.score)
        self._changed()

    @property
    def value(self) -> int:
        return self.best.best.done.cost

    @property
    def closed(self) -> bool:
        return self.lower >= self.value

    def search(self) -> Search[None]:
        size, modules = len(self._neighbours), self._modules
        if size - len(self._pinned) <= _MOST_FREE_QUBITS_LISTED:
            listed = all_placements(size, modules, alike=isinstance(modules.links, AllLinked))
            placements = list(islice(listed, _MOST_PLACEMENTS_LISTED + 1))
            if len(placements) <= _MOST_PLACEMENTS_LISTED:
                yield from self._try_all(placements)
                return
        machines = [m for m in modules.machines(self._order) if m.fits_in_memory(size)]
        bound = CutBound(self._neighbours, modules, self._clock).prove(self._raise_lower)
        jobs = [
            (self._polish(may_change=bool(machines)), _POLISHING),
            (self._delayed(bound), _PROVING),
        ]
        yield from sharing(*[(self._anneal(machines), _PLACING)] * bool(machines), *jobs)

    def _delayed(self, search: Search[None]) -> Search[None]:
        """A first answer from the annealing is worth more than a first bound from a solver."""
        yield 100 * len(self._neighbours)
        yield from search

    def _anneal(self, machines: "list[Machine]") -> Search[None]:
        searches = [
            PlacementSearch(self._neighbours, self._pinned, self._rng, self._clock)
            for _ in machines
        ]
        best = [Placed(math.inf, [])] * len(machines)
        for turn in count():
            ranking = sorted(range(len(machines)), key=lambda kind: best[kind].cost)
            is_close = best[ranking[-1]].cost <= _HOPELESS * best[ranking[0]].cost
            kind = ranking[-1 if turn == 1 or (turn % _UNDERDOG_TURN == 1 and is_close) else 0]
            found = yield from searches[kind].cool(machines[kind], best[kind].module_of or None)
            if found.cost <= _PROMISING * best[kind].cost and found != best[kind]:
                self._offer(search := self._on_modules(found.module_of))
                yield search.first_work
            best[kind] = min(found, best[kind], key=lambda placed: placed.cost)

    def _polish(self, *, may_change: bool) -> Search[None]:
        """Look for fewer pairs on whichever placement is the best."""
        leader, steps = self.best, self.best.improve()
        while may_change or not leader.closed:
            if leader is not self.best:
                leader, steps = self.best, self.best.improve()
            yield _WORK_PER_TURN if leader.closed else next(steps)
            self._changed()

    def _try_all(self, placements: list[list[int]]) -> Search[None]:
        """The least bound of any placement is a bound on all. Those below the value take turns."""
        links, rows = self._modules.links, self._forms[0].rows
        quick = []
        for placement in placements:
            quick.append((quick_bound(links, SiteRanks(rows, placement, links.size)), placement))
            yield 30 + 5 * len(rows)
        least, hopeful = self.value, []
        for bound, placement in sorted(quick):
            self._raise_lower(min(least, bound))
            if bound >= self.value:
                break
            self._offer(search := PairSearch(self._forms, placement, links, self._rng))
            yield search.first_work
            yield from self._while_hopeful(search, search.prove(self._clock))
            hopeful.append((search, search.improve()))
            least = min(least, search.lower)
        self._raise_lower(least)
        while hopeful := [entry for entry in hopeful if entry[0].lower < self.value]:
            for search, steps in hopeful:
                yield from self._while_hopeful(search, within(_WORK_PER_TURN, steps))

    def _while_hopeful(self, search: PairSearch, steps: Search[None]) -> Search[None]:
        while search.lower < self.value and (work := next(steps, None)) is not None:
            self._offer(search)
            yield work

    def _on_modules(self, module_of: Sequence[int]) -> PairSearch:
        site_of = [self._order[module] for module in module_of]
        return PairSearch(self._forms, site_of, self._modules.links, self._rng)

    def _offer(self, search: PairSearch) -> None:
        if search.best.score < self.best.best.score:
            self.best = search
        self._changed()

    def _raise_lower(self, bound: int) -> None:
        self.lower = max(self.lower, bound)
        self._changed()

    def _changed(self) -> None:
        self._report(self.value, self.lower)
