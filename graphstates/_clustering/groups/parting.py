"""Parting given groups, and keeping them in one piece as far as the least cost allows."""

import random
from collections.abc import Sequence
from itertools import chain, islice

from graphstates._clustering.groups.cut_edges import Colouring
from graphstates._clustering.groups.partition_search import PartitionSearch
from graphstates._clustering.partition_cost import PartitionCost, part_masks
from graphstates._clustering.patterns import Pattern, ancilla_count
from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.transitions import state_after
from graphstates._clustering.witnesses.ranking import BestWitness
from graphstates._clustering.witnesses.regrouping import Regrouping
from graphstates._graphs.gf2 import lowest_bit
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._search.clock import Clock
from graphstates._search.turns import Job, stalls

# Slices times vertices: a slice of the local search passes over the graph a few times.
_WANDERING_WORK, MOST_WANDERING = 20_000, 300
_FEW_VERTICES, _EXHAUSTIVE_SLICES = 16, 1000


def regrouping_of(
    problem: ClusteringProblem, colours: Colouring, patterns: Sequence[Pattern]
) -> Regrouping:
    def divide(clusters: list[int]) -> int | None:
        parts = [colours[lowest_bit(cluster)] for cluster in clusters]
        if len(set(parts)) != 2:
            return 0 if len(set(parts)) == 1 else None
        return sum(cluster for cluster, p in zip(clusters, parts, strict=True) if p == parts[0])

    return Regrouping(problem.rows, state_after(problem.rows, patterns), divide, None)


def wandering(regrouping: Regrouping, rng: random.Random) -> Job:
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
    regrouping = regrouping_of(problem, colours, best.patterns)
    merging = islice(regrouping.merging(), regrouping.most_slices)
    # Two groups are as whole as they can be once no move merges anything.
    steps = min(MOST_WANDERING, _WANDERING_WORK // problem.size) * (len(parts) > 2)
    for _ in chain(merging, [None], islice(wandering(regrouping, rng), steps)):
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


class Parting:
    """A `PartitionSearch` whose answer is tidied whenever it is stuck. That may free ancillas."""

    def __init__(
        self, problem: ClusteringProblem, colours: Colouring, clock: Clock, rng: random.Random
    ) -> None:
        self._problem, self._colours, self._rng = problem, colours, rng
        self._search = PartitionSearch(problem.neighbours, colours, clock, rng)
        self.bounds = self._search.bounds
        self._best: BestWitness | None = None
        self._tidied: Sequence[Pattern] | None = None
        self._tidying: Job = iter(())

    @property
    def patterns(self) -> Sequence[Pattern]:
        """The best answer."""
        return self.bounds.witness

    def job(self) -> Job:
        """The search. When it ends or is cut short, run `tidying` and then `collect`."""
        for stuck in stalls(self.bounds, self._search.job()):
            yield
            if stuck:
                yield from self.tidying()

    def tidying(self) -> Job:
        """Tidy the present answer, or go on with that."""
        self._search.collect()
        if self._problem.has_rows and self.bounds.witness is not self._tidied:
            self._tidied = self.bounds.witness
            self._best = BestWitness(self._problem, self._tidied)
            self._tidying = tidying_groups(self._problem, self._colours, self._best, self._rng)
        while next(self._tidying, False) is None:
            yield
        self.collect()
        self._best = None

    def collect(self) -> None:
        """Bring the bounds up to date."""
        self._search.collect()
        if self._best and self.bounds.witness is self._tidied:
            self._tidied = patterns = self._best.patterns
            if not self.bounds.offer(ancilla_count(patterns), patterns):
                self.bounds.exchange(patterns)
