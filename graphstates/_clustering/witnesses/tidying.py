"""*Tidying*: among protocols of one value, finding one that leaves fewer qubits alone."""

import math
import random
from collections.abc import Generator, Iterable
from itertools import islice

from graphstates._clustering.cluster_search import ClusterSearch
from graphstates._clustering.problem import ClusteringProblem, Solution
from graphstates._clustering.transitions import ancillas_between, state_after
from graphstates._clustering.witnesses.every_outcome import every_outcome, kernel_outcomes
from graphstates._clustering.witnesses.filling import evened, filled, overfilled
from graphstates._clustering.witnesses.ranking import BestWitness
from graphstates._clustering.witnesses.sparse_cuts import absorbing, joining_components
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._search.clock import Clock
from graphstates._search.turns import Job

# Ancillas times vertices: past this, working on bit rows would take seconds.
_MOST_WORK = 300_000
# Up to these sizes, listing the other optimal states takes a moment.
_TINY, _SLOW_SLICES = 9, 40
_SMALL, _FEW_CUTS, _KERNEL_SLICES = 20, 20_000, 150


class Tidying:
    """Looks for a `solution` that leaves fewer qubits alone, or fewer clusters, than the first."""

    def __init__(
        self,
        problem: ClusteringProblem,
        first: Solution,
        budget: int,
        limit: int,
        clock: Clock,
        rng: random.Random,
    ) -> None:
        self._clock, self._rng = clock.silent(), rng
        self._problem, self._first, self._budget, self._limit = problem, first, budget, limit
        self._best: BestWitness | None = None
        odd_one = problem.size % 2 if limit == 2 and problem.sizes.is_plain else 0
        self._ideal = (odd_one, -(-problem.sizes.total // max(1, limit)))

    @property
    def solution(self) -> Solution:
        """The best so far."""
        if self._best is None:
            return self._first
        return Solution(self._best.patterns, self._problem.sizes.largest_in(self._best.state.rows))

    def job(self, other_start: Solution | None = None) -> Job:
        """Work on the first solution, and on another of the same size, until nothing is to gain."""
        problem, first = self._problem, self._first
        if self._budget == 0 or min(self._limit, problem.size) <= 1:
            return
        is_plain = problem.sizes.is_plain
        if self._budget == 1 and is_plain:
            self._first = first = self._one_ancilla()
            if first.largest == self._limit:
                return
        if problem.has_rows and first.ancillas * problem.size <= _MOST_WORK:
            self._best = best = BestWitness(problem, first.patterns)
            yield from self._offering(best, self._improvements(best, other_start))
        elif is_plain and not problem.keep_entangled:
            self._first = absorbing(problem, first)

    def _one_ancilla(self) -> Solution:
        """The split tree has settled the ties for the least size that one ancilla reaches."""
        problem = self._problem
        best = problem.one_entangling_ancilla if problem.keep_entangled else problem.one_ancilla
        return best if best.patterns else joining_components(problem)

    def sparing(self, slices: int) -> Job:
        """Search for the same size with fewer ancillas: the spare ones join qubits left alone."""
        best = self._best
        if best is None or not slices or best.counts[0] <= self._ideal[0]:
            return
        search = ClusterSearch(self._problem, self._clock, self._rng, limit=self._limit)
        search.offer(self.solution)
        yield from islice(search.job(), slices)
        if search.bounds.value < self._budget:
            state = state_after(self._problem.rows, search.bounds.witness.patterns)
            yield from self._offering(best, self._filled(state))

    def _offering(self, best: BestWitness, states: Iterable[Lagrangian | None]) -> Job:
        if best.counts != self._ideal:
            for state in states:
                if state and self._fits(state):
                    best.offer(state)
                    if best.counts == self._ideal:
                        return
                yield

    def _fits(self, state: Lagrangian) -> bool:
        """The moves do not see that a party ties one cluster to another."""
        sizes = self._problem.sizes
        return sizes.is_plain or sizes.largest_in(state.rows) <= self._limit

    def _improvements(
        self, best: BestWitness, other_start: Solution | None
    ) -> Iterable[Lagrangian | None]:
        problem = self._problem
        is_tiny = problem.size <= _TINY and self._budget <= 2 and problem.sizes.is_plain
        if is_tiny and (yield from self._all_by_kernel(best)):
            return
        yield from self._filled(best.state)
        if other_start and other_start.largest <= self._limit:
            yield from self._filled(state_after(problem.rows, other_start.patterns))
        before = None
        while best.counts != before and self._may_make_room(best):
            before = best.counts
            yield from self._filled((yield from evened(problem, best.state, self._budget)))
        if self._may_make_room(best):
            limits = (self._limit, self._limit + 1)
            yield from overfilled(problem, best.state, self._budget, limits, self._rng)
        if is_tiny:
            outcomes = every_outcome(problem, self._budget, self._limit, lambda c: c < best.counts)
            yield from islice(outcomes, _SLOW_SLICES)
        elif self._is_worth_listing(best):
            for state in islice(self._kernel_outcomes(best), _KERNEL_SLICES):
                yield from self._filled(state) if state and self._has_spare(state) else [state]

    def _all_by_kernel(self, best: BestWitness) -> Generator[Lagrangian | None, None, bool]:
        """The better states for two ancillas. Returns whether those were all: the kernel misses
        some only if one ancilla is enough, and then it meets a state that has one to spare."""
        problem = self._problem
        may_spare = self._budget < 2 or problem.one_ancilla.largest <= self._limit
        if may_spare or not problem.has_met_kernel:
            return False
        for state in self._kernel_outcomes(best):
            if state and self._has_spare(state):
                return False
            yield state
        return True

    def _is_worth_listing(self, best: BestWitness) -> bool:
        """On a small graph. A plain answer with nobody alone is not worth loading a kernel for."""
        problem = self._problem
        is_small = problem.size <= _SMALL and 1 < self._budget <= math.log(_FEW_CUTS, problem.size)
        is_good_enough = not problem.keep_entangled and best.counts[0] <= self._ideal[0]
        return is_small and (problem.has_met_kernel or not is_good_enough)

    def _kernel_outcomes(self, best: BestWitness) -> Iterable[Lagrangian | None]:
        problem, clock = self._problem, self._clock
        return kernel_outcomes(problem, self._budget, self._limit, clock, lambda: best.counts)

    def _has_spare(self, state: Lagrangian) -> bool:
        return ancillas_between(self._problem.rows, state) < self._budget

    def _may_make_room(self, best: BestWitness) -> bool:
        """Sliding helps a qubit between two full clusters, if a third can take the overflow."""
        alone, clusters = best.counts
        full = sum(cluster.bit_count() == self._limit for cluster in best.clusters)
        return alone > 0 and 1 < full < clusters - alone

    def _filled(self, state: Lagrangian) -> Iterable[Lagrangian | None]:
        return filled(self._problem, state, self._budget, self._limit)
