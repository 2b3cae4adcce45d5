"""The search for the fewest pairs once every qubit has its site."""

import math
import random
from collections.abc import Callable, Sequence
from typing import NamedTuple

from graphstates._conversion.fewest_edges.edge_search import sparsest_form
from graphstates._distribution.dismantling import Dismantling, Plan, Turn
from graphstates._distribution.links import Links
from graphstates._distribution.pair_bounds import CutProgram, degree_bound, joining_bound
from graphstates._distribution.scheduling import sharing
from graphstates._distribution.site_ranks import SiteRanks
from graphstates._distribution.spanning_trees import SpanningTree, cheapest_paths, factory_site
from graphstates._graphs.gf2 import bits_of, mask_of
from graphstates._graphs.traversal import Neighbours
from graphstates._search.clock import Clock
from graphstates._search.racing import Search, restart_lengths
from simulate._support.cliffords import IDENTITY

# Temperatures, in units of a usual link's cost.
_TREE_HEAT, _PLAN_HEAT = 0.6, 0.35
_TREE_STEPS_PER_SITE, _PLAN_STEPS_PER_SITE = 60, 15
#: With more sites a step takes so long that coolings must not have more steps as well.
_MOST_SITES_COUNTED = 20
_FROM_TREES, _FROM_STARS = range(2)


class Form(NamedTuple):
    """The input's graph state is that of this graph, followed by the `cliffords`."""

    neighbours: Neighbours
    rows: list[int]
    cliffords: list[int]


def forms_of(neighbours: Neighbours, clock: Clock, rng: random.Random) -> list[Form]:
    """The sparsest form that is quickly found, and then the input if it is another."""
    sparse, cliffords, _ = sparsest_form(neighbours, clock.silent(), rng, brief=True)
    forms = [Form(sparse, [mask_of(around) for around in sparse], cliffords)]
    if (rows := [mask_of(around) for around in neighbours]) != forms[0].rows:
        forms.append(Form(neighbours, rows, [IDENTITY] * len(rows)))
    return forms


class Solution(NamedTuple):
    """A plan, and what it made of one form of the state."""

    form: int
    plan: Plan
    done: Dismantling

    @property
    def score(self) -> tuple[int, int]:
        """At equal pairs, fewer gates are better."""
        return self.done.cost, self.done.gates


class PairSearch:
    """It starts with an answer that is no worse than one pair an edge, or the best factory.

    `on_change` is called whenever `best` or `lower` improves.
    """

    def __init__(
        self,
        forms: Sequence[Form],
        site_of: Sequence[int],
        links: Links,
        rng: random.Random,
        on_change: Callable[["PairSearch"], object] = lambda _: None,
    ) -> None:
        self.site_of, self._links, self._rng, self._on_change = site_of, links, rng, on_change
        self.ranks = ranks = SiteRanks(forms[0].rows, site_of, links.size)
        self._busy = bits_of(ranks.busy)
        self._plan_steps = _PLAN_STEPS_PER_SITE * min(len(self._busy), _MOST_SITES_COUNTED)
        self._starts = [Dismantling(form.rows, site_of, links) for form in forms]
        self._tree = SpanningTree(cheapest_paths(links, factory_site(links, ranks)), links, ranks)
        widest_first = sorted(self._busy, key=lambda site: -ranks.rank(1 << site))
        plans = (self._tree.plan(), [Turn(site, site) for site in widest_first])
        #: The best plan that came from a tree, and the best that came from stars.
        self._leaders = [self._in_best_form(plan) for plan in plans]
        self.best = min(self._leaders, key=lambda solution: solution.score)
        self.lower = self._tree.cost if links.is_forest else quick_bound(links, ranks)
        #: About what all this took, in microseconds.
        self.first_work = ranks.work + len(forms) * (
            self._starts[0].work + sum(leader.done.work for leader in self._leaders)
        )
        on_change(self)

    @property
    def closed(self) -> bool:
        return self.lower >= self.best.done.cost

    def prove(self, clock: Clock) -> Search[None]:
        """Raise the bound as far as the cuts allow."""
        yield from CutProgram(self._links, self.ranks.rank, clock).solve(self._raise_lower)

    def improve(self) -> Search[None]:
        """Anneal trees, and plans that start from trees or from stars, for ever longer."""
        return sharing(
            (self._trees(), 1), (self._plans(_FROM_TREES), 1), (self._plans(_FROM_STARS), 1)
        )

    def shed_gates(self) -> Search[None]:
        """Walk among the plans that cost no more than the best."""
        if self._busy:
            self._offer(_FROM_TREES, self._in_best_form(self.best.plan))
            yield from self._anneal(_FROM_TREES, self.best, self._plan_steps, 0)

    def _trees(self) -> Search[None]:
        """Each tree gets a short search of its own, since the best tree need not mix best."""
        sites, usual = min(self._links.size, 10 * len(self._busy)), self._links.usual
        for length in restart_lengths():
            steps = length * _TREE_STEPS_PER_SITE * sites
            tree = yield from self._tree.anneal(steps, _TREE_HEAT * usual, self._rng)
            self._offer(_FROM_TREES, found := self._in_best_form(tree.plan()))
            yield found.done.work * len(self._starts)
            yield from self._anneal(_FROM_TREES, found, self._plan_steps, _PLAN_HEAT * usual)

    def _plans(self, kind: int) -> Search[None]:
        for length in restart_lengths():
            heat = _PLAN_HEAT * self._links.usual
            yield from self._anneal(kind, self._leaders[kind], length * self._plan_steps, heat)

    def _anneal(self, kind: int, now: Solution, steps: int, heat: float) -> Search[None]:
        for step in range(steps):
            tried = self._followed(now.form, self._changed(now.plan))
            self._offer(kind, tried)
            allowed = heat * (1 - step / steps) * self._rng.expovariate(1)
            if tried.done.cost - now.done.cost <= allowed if heat else tried.score <= now.score:
                now = tried
            yield tried.done.work

    def _changed(self, plan: Plan) -> Plan:
        """The plan with one step moved, replaced, added or dropped."""
        rng, steps = self._rng, list(plan)
        choice, place = rng.random(), rng.randrange(len(steps) or 1)
        if choice < 0.12 or not steps:
            heirs = [step.heir for step in steps if isinstance(step, Turn)]
            steps.insert(place, self._random_turn(rng.choice(self._busy + heirs), steps[place:]))
        elif choice < 0.2:
            steps.insert(place, rng.randrange(len(self.site_of)))
        elif choice < 0.35:
            del steps[place]
        else:
            step = steps.pop(place)
            if choice < 0.7:
                place = rng.randint(0, len(steps))
            if choice > 0.55 and isinstance(step, Turn):
                step = self._random_turn(step.site, steps[place:])
            steps.insert(place, step)
        return steps

    def _random_turn(self, site: int, later: Plan) -> Turn:
        rng, links, flips = self._rng, self._links, self._rng.random() < 0.3
        choice = rng.random()
        if choice < 0.25:
            return Turn(site, site, math.inf, flips)
        heir = rng.choice(links.neighbours(site))
        if choice < 0.7:  # Of a few sites whose turn is still to come, the nearest.
            reached = links.reached(site)
            waiting = [s.site for s in later if isinstance(s, Turn) and s.site in reached]
            if waiting := [other for other in waiting if other != site]:
                heir = min(rng.choices(waiting, k=3), key=lambda s: links.distance(site, s))
        limit = links.distance(site, heir) + rng.choice((-1, 0, 0, 0, 1, 2)) * links.usual
        return Turn(site, site if rng.random() < 0.2 else heir, limit, flips)

    def _followed(self, form: int, plan: Plan) -> Solution:
        return Solution(form, plan, self._starts[form].after(plan))

    def _in_best_form(self, plan: Plan) -> Solution:
        solutions = (self._followed(form, plan) for form in range(len(self._starts)))
        return min(solutions, key=lambda solution: solution.score)

    def _offer(self, kind: int, solution: Solution) -> None:
        if solution.score <= self._leaders[kind].score:
            self._leaders[kind] = solution
        if solution.score < self.best.score:
            self.best = solution
            self._on_change(self)

    def _raise_lower(self, bound: int) -> None:
        if bound > self.lower:
            self.lower = bound
            self._on_change(self)


def quick_bound(links: Links, ranks: SiteRanks) -> int:
    """What is known without a solver."""
    by_degrees = degree_bound(links, ranks.rank, bits_of(ranks.busy))
    return max(by_degrees, joining_bound(links, ranks.groups))
