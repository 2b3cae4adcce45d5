"""Keeping given groups in one piece: as far as the least cost allows, or whatever it costs."""

import random
from collections import Counter
from collections.abc import Sequence
from itertools import chain, islice

from graphstates._clustering.groups.cut_edges import Colouring, forced_joins, whole_parts
from graphstates._clustering.groups.partition_search import PartitionSearch
from graphstates._clustering.partition_cost import PartitionCost, part_masks
from graphstates._clustering.patterns import Pattern, ancilla_count
from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.transitions import ancillas_between, patterns_to, state_after
from graphstates._clustering.witnesses.joining import joined
from graphstates._clustering.witnesses.ranking import BestWitness
from graphstates._clustering.witnesses.regrouping import Regrouping
from graphstates._graphs.gf2 import lowest_bit
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._search.bounds import Bounds
from graphstates._search.clock import Clock
from graphstates._search.turns import Job, taking_turns, until_closed

# Slices times vertices: a slice of the local search passes over the graph a few times.
_WANDERING_WORK, _MOST_WANDERING = 20_000, 300
_FEW_VERTICES, _EXHAUSTIVE_SLICES = 16, 1000
_FIRST_MENDING, _REPAIR_STEPS = 16, 300


def _regrouping(
    problem: ClusteringProblem, colours: Colouring, patterns: Sequence[Pattern]
) -> Regrouping:
    def divide(clusters: list[int]) -> int | None:
        parts = [colours[lowest_bit(cluster)] for cluster in clusters]
        if len(set(parts)) != 2:
            return 0 if len(set(parts)) == 1 else None
        return sum(cluster for cluster, p in zip(clusters, parts, strict=True) if p == parts[0])

    return Regrouping(problem.rows, state_after(problem.rows, patterns), divide, None)


def _wandering(regrouping: Regrouping, rng: random.Random) -> Job:
    while True:
        yield from regrouping.merging()
        yield
        for _ in range(3):
            regrouping.wander(rng)
            yield


def tidying_groups(
    problem: ClusteringProblem, colours: Colouring, best: BestWitness, rng: random.Random
) -> Job:
    """Offer states that part the groups at the cost of `best`, and break fewer of them."""
    parts, budget = part_masks(colours), ancilla_count(best.patterns)
    sizes = [part.bit_count() for part in parts]
    ideal = (sizes.count(1), len(parts))
    if best.counts == ideal or not budget:
        return
    regrouping = _regrouping(problem, colours, best.patterns)
    merging = islice(regrouping.merging(), regrouping.most_slices)
    # Two groups are as whole as they can be once no move merges anything.
    steps = min(_MOST_WANDERING, _WANDERING_WORK // problem.size) * (len(parts) > 2)
    for _ in chain(merging, [None], islice(_wandering(regrouping, rng), steps)):
        best.offer(regrouping.state, regrouping.clusters)
        if best.counts == ideal:
            return
        yield
    if problem.size <= _FEW_VERTICES and len(parts) > 2:
        states = PartitionCost(parts).separations(Lagrangian(problem.rows), budget)
        for state in islice(states, _EXHAUSTIVE_SLICES):
            if state:
                best.offer(state)
            yield


class _WholeCost(PartitionCost):
    """Charges a state for the parts that will have to be joined."""

    def __init__(self, colours: Colouring) -> None:
        super().__init__(part_masks(colours))
        self._colours = colours

    def surcharge(self, state: Lagrangian) -> int:
        return forced_joins(state.neighbours(), self._colours)


class WholeSearch:
    """The fewest ancillas that leave each part as one cluster: part them, then join the broken."""

    def __init__(
        self, problem: ClusteringProblem, colours: Colouring, clock: Clock, rng: random.Random
    ) -> None:
        self._problem, self._colours, self._rng = problem, colours, rng
        self._parting = PartitionSearch(problem.neighbours, colours, clock.silent(), rng)
        self._forced = forced_joins(problem.neighbours, colours)
        first = whole_parts(problem.neighbours, colours, by_rank=False)
        lower = self._parting.bounds.lower + self._forced
        self.bounds = Bounds(ancilla_count(first), first, lower, clock, "ancillas")

    def job(self) -> Job:
        """All the work; it ends when the bounds meet, or nothing is left to try."""
        return until_closed(self.bounds, self._stages())

    def _stages(self) -> Job:
        parting, mended_at, next_turn = self._parting.bounds, None, _FIRST_MENDING
        for turn, _ in enumerate(chain(self._parting.job(), [None])):
            self.bounds.raise_lower(parting.lower + self._forced)
            yield
            if turn >= next_turn and parting.value != mended_at and self._problem.has_rows:
                mended_at, next_turn = parting.value, 2 * turn
                yield from islice(self._mending(), _MOST_WANDERING)
        if self._problem.has_rows:
            yield from taking_turns(
                [(self._mending(), 4), (self._sharing(), 4), (self._exact(), 4)]
            )

    def _mending(self) -> Job:
        regrouping = _regrouping(self._problem, self._colours, self._parting.bounds.witness)
        for _ in _wandering(regrouping, self._rng):
            pieces = Counter(self._colours[lowest_bit(cluster)] for cluster in regrouping.clusters)
            broken = sum(count > 1 for count in pieces.values())
            if regrouping.spent + broken < self.bounds.value:
                self._offer(regrouping.state)
            yield

    def _sharing(self) -> Job:
        """Take back a few ancillas that broke parts, and finish exactly: two may share a join."""
        cost, rng = _WholeCost(self._colours), self._rng
        regrouping = _regrouping(self._problem, self._colours, self._parting.bounds.witness)
        yield from regrouping.merging()
        rows, mains = self._problem.rows, dict[int, int]()
        for cluster in sorted(regrouping.clusters, key=int.bit_count):
            mains[self._colours[lowest_bit(cluster)]] = cluster
        whole = set(mains.values())
        breaking = [g for g in regrouping.lost() if not whole.issuperset(regrouping.disturbed(g))]
        while len(breaking) > 1:
            state = regrouping.state.copy()
            for generator in rng.sample(breaking, rng.randint(2, min(4, len(breaking)))):
                state.measure(generator, rows[lowest_bit(generator)])
            spent = ancillas_between(rows, state)
            if found := (
                yield from cost.within(state, self.bounds.value - 1 - spent, _REPAIR_STEPS)
            ):
                self._offer(found)
            yield

    def _exact(self) -> Job:
        cost, start = _WholeCost(self._colours), Lagrangian(self._problem.rows)
        while not (state := (yield from cost.within(start, self.bounds.lower))):
            self.bounds.raise_lower(self.bounds.lower + 1)
            yield
        self._offer(state)
        yield

    def _offer(self, state: Lagrangian) -> None:
        for part in part_masks(self._colours):
            state = joined(state, part, by_rank=False)
        patterns = patterns_to(self._problem.rows, state, by_rank=False)
        self.bounds.offer(ancilla_count(patterns), patterns)
