"""The anytime search for a clustering that leaves no entangled qubit alone.

The unconstrained search bounds it from below, and its answers are mended: a qubit left alone stays
in a neighbouring cluster, or a spare ancilla joins it to others. docs/proofs/groups.md has more.
"""

from collections.abc import Callable, Generator, Iterator
from functools import partial
from itertools import islice

from graphstates._clustering.cluster_search import ClusterSearch
from graphstates._clustering.problem import ClusteringProblem, Solution
from graphstates._clustering.size_search import SizeSearch, Start
from graphstates._clustering.transitions import state_after
from graphstates._clustering.witnesses.every_outcome import every_outcome, kernel_outcomes
from graphstates._clustering.witnesses.filling import filled, overfilled
from graphstates._clustering.witnesses.sparse_cuts import (
    entangled_cut,
    joined_separator,
    separator_of,
)
from graphstates._cuts.vertex_separators import annealing, greedy_separator
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import component_masks
from graphstates._graphs.traversal import largest_without
from graphstates._kernels.slices import exact_share, fits_in_memory
from graphstates._search.bounds import Reason
from graphstates._search.turns import Job, taking_turns
from simulate import InputError

# Up to this size, this many slices of the slow exact search come before anything else.
_TINY, _OPENING_SLICES = 12, 300
# Mending is dear, so it waits until an answer has stood for this many slices.
_LASTING_SLICES = 4
# The slices in one turn. The unconstrained searches give both bounds, so they get the most.
_UNCONSTRAINED_SHARE, _SPARING_SHARE, _ANNEALING_SHARE = 48, 8, 4
# The slow search has a chance to finish only on a few vertices. Beyond, it gets one slice.
_FEW_VERTICES, _SLOW_SHARE = 16, 32
# The kernel lists every answer and not just one, so it gets this multiple of its usual share.
_LISTING_FACTOR = 4


class EntangledSearch(SizeSearch):
    """Only solutions that leave no entangled qubit alone may be offered to it."""

    def _first_for_budget(self) -> Start:
        problem = self._problem
        first = problem.one_entangling_ancilla if self._budget else problem.untouched
        return self._with_bound(first, _smallest_limit(problem))

    def _first_for_limit(self, limit: int) -> Start:
        problem = self._problem
        if problem.untouched.largest <= limit:
            return problem.untouched, 0, Reason.SIZES
        if not problem.sizes.is_plain:
            raise InputError(
                "with parties or weights, qubits are kept entangled for a given number of ancillas "
                "only; try a few numbers"
            )
        first = entangled_cut(problem, greedy_separator(problem.tied, limit), limit)
        if first is None:
            why = "" if limit == 1 else f", as {problem.size:,} qubits cannot pair up"
            raise InputError(
                f"clusters of at most {limit} leave a qubit alone{why}; allow clusters of "
                f"{_smallest_limit(problem)}, or do not ask to keep every qubit entangled"
            )
        single = problem.one_entangling_ancilla
        return (single, 1, Reason.SIZES) if single.largest <= limit else (first, 2, Reason.SPLITS)

    def _unconstrained(self, budget: int | None, limit: int | None) -> ClusterSearch:
        clock = self._clock.silent()
        return ClusterSearch(self._problem, clock, self._rng, budget=budget, limit=limit)

    def _all_jobs(self) -> Job:
        problem = self._problem
        if problem.size <= _TINY:  # This needs no kernel, so a first run does not wait for one.
            yield from islice(self._slow_search(), _OPENING_SLICES)
        loose = self._unconstrained(self._budget, self._limit)
        jobs = [(self._bounding(loose), _UNCONSTRAINED_SHARE)]
        if not (problem.has_rows and fits_in_memory(problem.size, self._next_question[0])):
            self._clock.ensure_limit()
        fewer = None if self._budget is None else self._unconstrained(self._budget - 1, None)
        if fewer:
            jobs.insert(0, (self._following(fewer), _UNCONSTRAINED_SHARE))
        if fewer and problem.has_rows:
            jobs.append((self._sparing(fewer), _SPARING_SHARE))
            jobs += self._exact_jobs(loose, lambda: fewer.bounds.lower > self._next_question[1])
        elif problem.has_rows:
            jobs += self._exact_jobs(loose, lambda: loose.bounds.lower >= self._next_question[0])
        # Pieces below the limit have room for the separator's own vertices.
        sizes = [None] if self._limit is None else [self._limit, self._limit - 1]
        for size in sizes:
            cooling = annealing(
                problem.tied, self.bounds, self._rng, self._offer_separator, limit=size
            )
            jobs.append((cooling, _ANNEALING_SHARE // len(sizes)))
        yield from taking_turns(jobs)

    def _bounding(self, loose: ClusterSearch) -> Job:
        for _ in self._following(loose):
            self.bounds.raise_lower(loose.bounds.lower, loose.bounds.reason)
            yield

    def _following(self, search: ClusterSearch) -> Job:
        """Run an unconstrained search, and mend each answer that lasts for a few slices."""
        mended = seen = None
        for turn, _ in enumerate(search.job()):
            yield
            if turn % _LASTING_SLICES == 0:
                if search.bounds.witness is seen and seen is not mended:
                    mended = seen
                    yield from self._mending(search.bounds.witness)
                seen = search.bounds.witness
        if search.bounds.witness is not mended:
            yield from self._mending(search.bounds.witness)
        yield

    def _sparing(self, fewer: ClusterSearch) -> Job:
        """If one spare ancilla cannot join all who are alone, look for answers that spare more."""
        while fewer.bounds.lower <= (limit := self._next_question[1]):
            if fewer.bounds.value <= limit:
                for _ in self._following(self._unconstrained(None, limit)):
                    if limit != self._next_question[1]:
                        break
                    yield
            yield
            while limit == self._next_question[1] and fewer.bounds.value <= limit:
                yield

    def _offer_separator(self, separator: list[int]) -> bool:
        before = self.bounds.value
        if self._problem.has_rows and len(separator) <= self._next_question[0]:
            for _ in self._mending(self._problem.isolating(separator)):
                self._clock.check()
        elif not self._problem.has_rows:
            self._cut_at(separator)
        return self.bounds.value < before

    def _cut_at(self, separator: list[int]) -> None:
        """Mend a deletion without bit rows."""
        problem, (budget, limit) = self._problem, self._next_question
        if not problem.sizes.is_plain:
            return
        if 0 < len(separator) <= budget and largest_without(problem.neighbours, separator) <= limit:
            cuts = entangled_cut(problem, separator, limit), joined_separator(problem, separator)
            for cut in filter(None, cuts):
                self.offer(cut)

    def _mending(self, solution: Solution) -> Job:
        """Bisect for the least value that absorbing and joining reach, then press on from there."""
        problem, (budget, limit) = self._problem, self._next_question
        if solution.ancillas > budget or solution.largest > limit:
            return
        if not problem.has_rows:
            self._cut_at(separator_of(solution) or [])
            return
        state = state_after(problem.rows, solution.patterns)
        least = low = max(self.bounds.lower, self._value(solution))
        value = self.bounds.value - 1
        while low <= value < self.bounds.value:
            if not (yield from self._first_of(filled(problem, state, *self._question(value)))):
                low = value + 1
            value = (low + self.bounds.value - 1) // 2
        for slack in (1, 2):
            while least < self.bounds.value:
                budget, limit = self._next_question
                drained = overfilled(problem, state, budget, (limit, limit + slack), self._rng)
                if not (yield from self._first_of(drained)):
                    break

    def _first_of(self, states: Iterator[Lagrangian | None]) -> Generator[None, None, bool]:
        """Offer states until one is an improvement."""
        for state in states:
            if state and self._offer_state(state):
                return True
            yield
        return False

    def _offer_state(self, state: Lagrangian) -> bool:
        problem = self._problem
        return not problem.strands(component_masks(state.rows)) and self.offer(
            problem.reaching(state)
        )

    def _exact_jobs(
        self, loose: ClusterSearch, spends_all: Callable[[], bool]
    ) -> list[tuple[Job, int]]:
        """`spends_all` says whether it is proven that a better answer has no ancilla to spare."""

        def by_kernel() -> Job:
            # Listing every answer is harder than the plain proof, so that goes first.
            while not (loose.bounds.closed and spends_all()):
                yield
            while not fits_in_memory(problem.size, self._next_question[0]):
                yield
            yield from self._exact(partial(kernel_outcomes, problem, clock=self._clock))

        problem = self._problem
        slow = (self._slow_search(), _SLOW_SHARE if problem.size <= _FEW_VERTICES else 1)
        share = _LISTING_FACTOR * exact_share(problem.size, self._next_question[0])
        return [slow] if problem.by_rank else [slow, (by_kernel(), share)]

    def _slow_search(self) -> Job:
        return self._exact(partial(every_outcome, self._problem, wanted=lambda _: True))

    def _exact(self, outcomes: Callable[[int, int], Iterator[Lagrangian | None]]) -> Job:
        """Look for anything better than the best; if there is nothing, the best is optimal."""
        while True:
            value = self.bounds.value
            for state in outcomes(*self._next_question):
                if state:
                    self._offer_state(state)
                yield
                if self.bounds.value < value:
                    break
            else:
                self.bounds.raise_lower(value)
            yield


def _smallest_limit(problem: ClusteringProblem) -> int:
    """Entangled qubits need partners, and an odd number of them cannot pair up among themselves."""
    if not problem.sizes.is_plain:
        return problem.sizes.heaviest
    entangled = sum(map(bool, problem.neighbours))
    if not entangled:
        return min(1, problem.size)
    return 3 if entangled == problem.size and entangled % 2 else 2
