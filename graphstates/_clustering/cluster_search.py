"""The anytime search for a clustering: exact searches and heuristics, taking turns."""

import random
from itertools import chain, islice

from graphstates._clustering.exact_decision import Decision, PackedState, fits_in_memory
from graphstates._clustering.groups.rank_bound import rising_bounds
from graphstates._clustering.partition_cost import PartitionCost
from graphstates._clustering.problem import ClusteringProblem, Solution
from graphstates._clustering.sweep.candidates import solution_of
from graphstates._clustering.sweep.sweep_search import SweepSearch
from graphstates._clustering.transitions import state_after
from graphstates._cuts.random_pivots import guess_share, guess_sides, nearest_in_size
from graphstates._cuts.vertex_separators import (
    annealing,
    greedy_separator,
    greedy_separators,
)
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._kernels.slices import exact_share
from graphstates._kernels.sweep.sweep import Candidate
from graphstates._search.bounds import Bounds
from graphstates._search.clock import Clock
from graphstates._search.turns import Job, taking_turns, until_closed
from simulate import VerificationError

# With more clusters than this, their unions may be too many for the balanced search alone.
_FEW_CLUSTERS = 4
_OPENING_SLICES, _PROBE_SLICES, _REPAIR_SLICES, _GUESS_STEPS = 7, 8, 7, 5000
_RANK_SLICES = 16


class ClusterSearch:
    """Minimises the largest cluster for a `budget`, or the ancillas for a cluster `limit`."""

    def __init__(
        self,
        problem: ClusteringProblem,
        clock: Clock,
        rng: random.Random,
        *,
        budget: int | None = None,
        limit: int | None = None,
    ) -> None:
        self._problem, self._clock, self._rng = problem, clock, rng
        self._budget, self._limit = budget, limit
        if limit is None:
            first = problem.one_ancilla if budget else problem.untouched
            lower = first.largest if budget in (0, 1) else min(1, problem.size)
            self.bounds = Bounds(
                first.largest, first, lower, clock, f"largest cluster, k = {budget}"
            )
        else:
            first = problem.isolating(greedy_separator(problem.neighbours, limit))
            lower = problem.packing.count(limit, apart=True)
            self.bounds = Bounds(first.ancillas, first, lower, clock, "ancillas")
            if not self.bounds.closed and not self.offer(problem.one_ancilla):
                self.bounds.raise_lower(1 + (problem.one_ancilla.largest > limit))

    def offer(self, solution: Solution) -> bool:
        """Keep the solution if it is admissible and better."""
        value = solution.largest if self._limit is None else solution.ancillas
        budget, limit = self._question(value)
        admissible = solution.ancillas <= budget and solution.largest <= limit
        return admissible and self.bounds.offer(value, solution)

    def _question(self, value: int) -> tuple[int, int]:
        """The budget and the limit that a solution of this value must keep."""
        budget = value if self._budget is None else self._budget
        return budget, value if self._limit is None else self._limit

    @property
    def _next_question(self) -> tuple[int, int]:
        return self._question(self.bounds.value - 1)

    def job(self) -> Job:
        """All the work; it ends when the bounds meet."""
        return until_closed(self.bounds, self._all_jobs())

    def _all_jobs(self) -> Job:
        problem = self._problem
        sweep = SweepSearch(
            problem.sweep_plan, self.bounds, self._question, self._offer_candidate, ancillas=True
        )
        if problem.sweep_plan.is_forest:
            yield from sweep.job()
        yield from self._without_kernels()
        share = exact_share(problem.size, self._next_question[0])
        exact, cooling = self._descending(balanced=True), self._annealing()
        jobs = [(cooling, 4 + 60 // share)]
        if not (problem.has_rows and fits_in_memory(problem.size, self._next_question[0])):
            self._clock.ensure_limit()
        if problem.has_rows:
            # Most graphs are settled by a moment of the one, or get a good answer from the other.
            yield from chain(islice(exact, _OPENING_SLICES), islice(cooling, 4 * _OPENING_SLICES))
            singletons = self._bounding_singletons()
            yield from islice(singletons, _RANK_SLICES)
            jobs = [
                (exact, share),
                (self._descending(balanced=False), max(1, share // 2)),
                (singletons, _RANK_SLICES),
                *jobs,
                (self._guessing(), guess_share(problem.size)),
                (self._repairing(), _REPAIR_SLICES),
                (self._ascending(), 2),
            ]
        others = taking_turns(jobs)
        yield from islice(others, share // 4)  # That may be quicker than loading the sweep.
        yield from sweep.beside(others, sum(slices for _, slices in jobs), promising=share > 1)

    def _without_kernels(self) -> Job:
        """Plain Python, so that there is a fair answer even while the kernels compile."""
        problem, bounds = self._problem, self.bounds
        if self._budget is not None:
            for bound in problem.packing.size_bound(self._budget, bounds.value, apart=True):
                bounds.raise_lower(bound)
                yield
            for separator in greedy_separators(problem.neighbours, bounds):
                if len(separator) <= self._budget:
                    self.offer(problem.isolating(separator))
                yield
        if problem.has_rows and self._question(bounds.lower)[1] == 1:
            singletons = PartitionCost(1 << vertex for vertex in range(problem.size))
            self._singletons_cost(singletons.lower_bound(Lagrangian(problem.rows)))
            yield
        if problem.has_rows:
            yield from self._greedily_from(Lagrangian(problem.rows), 0)

    def _greedily_from(self, state: Lagrangian, spent: int) -> Job:
        left = max(0, min(self._next_question[0] - spent, self._problem.size))
        for reached in islice(self._problem.greedy_steps(state), left):
            self._offer_state(reached)
            yield

    def _offer_state(self, state: Lagrangian) -> bool:
        return state.largest_factor() <= self._next_question[1] and self.offer(
            self._problem.reaching(state)
        )

    def _decision(self, start: PackedState, budget: int, limit: int, balanced: bool) -> Decision:
        by_rank = self._problem.by_rank
        return Decision(start, budget, limit, self._clock, by_rank=by_rank, balanced=balanced)

    def _few_clusters(self, limit: int) -> bool:
        return self._problem.untouched.largest <= _FEW_CLUSTERS * limit

    def _descending(self, *, balanced: bool) -> Job:
        """Look for anything better than the best; if there is nothing, the best is optimal."""
        while not fits_in_memory(self._problem.size, self._next_question[0]):
            yield
        while not balanced and self._few_clusters(self._next_question[1]):
            yield
        decision = self._decision(self._problem.packed, *self._next_question, balanced)
        while True:
            decision.tighten(*self._next_question)
            decision.advance()
            if decision.found and not self._offer_state(decision.found):
                raise VerificationError("the exact search found a state that breaks its bounds")
            if decision.refuted:
                self.bounds.raise_lower(self.bounds.value)
            yield

    def _ascending(self) -> Job:
        """Raise the lower bound by refuting low values: in strides, and with growing patience."""
        bounds, stride, patience = self.bounds, 1, _PROBE_SLICES
        while (value := min(bounds.lower + stride - 1, bounds.value - 2)) >= bounds.lower:
            budget, limit = self._question(value)
            if not fits_in_memory(self._problem.size, budget):
                return
            decision = self._decision(
                self._problem.packed, budget, limit, self._few_clusters(limit)
            )
            yield from self._trying(decision, patience)
            if decision.refuted:
                bounds.raise_lower(value + 1)
                stride *= 2
            elif stride > 1:
                stride //= 2
            else:
                patience *= 4
            yield

    def _trying(self, decision: Decision, slices: int) -> Job:
        for _ in range(slices):
            decision.advance()
            if decision.found:
                self._offer_state(decision.found)
            if decision.found or decision.refuted:
                return
            yield

    def _bounding_singletons(self) -> Job:
        """Clusters of one are a given partition, and so have its rank bound."""
        problem, bounds = self._problem, self.bounds
        if self._question(bounds.lower)[1] == 1:
            for cost in rising_bounds(problem.neighbours, [range(problem.size)], self._rng):
                self._singletons_cost(cost)
                yield

    def _singletons_cost(self, cost: int) -> None:
        self.bounds.raise_lower(cost if self._budget is None else 1 + (cost > self._budget))

    def _offer_candidate(self, candidate: Candidate) -> Job:
        self.offer((yield from solution_of(self._problem, candidate, self._rng)))

    def _annealing(self) -> Job:
        """Vertex deletion, which is hard to beat on sparse graphs."""
        neighbours, offer = self._problem.neighbours, self._offer_separator
        return annealing(neighbours, self.bounds, self._rng, offer, limit=self._limit)

    def _offer_separator(self, separator: list[int]) -> bool:
        affordable = len(separator) <= self._next_question[0]
        return affordable and self.offer(self._problem.isolating(separator))

    def _guessing(self) -> Job:
        """Random pivots with closure, then the fewest ancillas that sever the cuts found."""
        problem, rng = self._problem, self._rng
        while (budget := self._next_question[0]) >= 2:
            rank = rng.choice([budget, rng.randint(2, budget)])
            sides = guess_sides(problem.rows, rank, rng)
            yield
            if not sides or sides[-1].bit_count() < problem.size // 4:
                continue
            low, high = (
                nearest_in_size(sides, problem.size / 3),
                nearest_in_size(sides, 2 * problem.size / 3),
            )
            separation = PartitionCost([low, high ^ low, ((1 << problem.size) - 1) ^ high])
            state = yield from separation.within(Lagrangian(problem.rows), rank, _GUESS_STEPS)
            if state:
                self._offer_state(state)
                yield from self._greedily_from(state, rank)

    def _repairing(self) -> Job:
        """Take a few ancillas back and spend them anew, exactly; or do their job with one fewer."""
        problem, rng = self._problem, self._rng
        while True:
            best = self.bounds.witness
            kept = rng.sample(best.patterns, max(0, len(best.patterns) - rng.randint(1, 3)))
            state, spent = state_after(problem.rows, kept), Solution(kept, 0).ancillas
            budget, limit = self._next_question
            merging = self._limit is None and rng.random() < 0.5
            if merging:
                budget, limit = best.ancillas - 1, best.largest
            yield
            if not kept or budget <= spent or not fits_in_memory(problem.size, budget - spent):
                continue
            balanced = state.largest_factor() <= _FEW_CLUSTERS * limit
            decision = self._decision(PackedState(state), budget - spent, limit, balanced)
            yield from self._trying(decision, _REPAIR_SLICES)
            if decision.found and merging and self.bounds.witness is best:
                self.bounds.exchange(problem.reaching(decision.found))
