"""The anytime search for a clustering: exact searches and heuristics, taking turns."""

from collections.abc import Generator
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

from graphstates._clustering.exact_decision import PackedState
from graphstates._clustering.groups.rank_bound import rising_bounds
from graphstates._clustering.partition_cost import PartitionCost, part_masks
from graphstates._clustering.problem import Solution
from graphstates._clustering.size_search import SizeSearch, Start
from graphstates._clustering.transitions import state_after
from graphstates._cuts.random_pivots import guess_share, guess_sides, nearest_in_size
from graphstates._cuts.vertex_separators import (
    annealing,
    greedy_separator,
    greedy_separators,
    plain_separators,
)
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._kernels.slices import exact_may_finish, fits_in_memory
from graphstates._search.bounds import Reason
from graphstates._search.turns import Job, taking_turns
from simulate import VerificationError

if TYPE_CHECKING:
    from graphstates._clustering.sweep.sweep_search import SweepSearch
    from graphstates._kernels.cluster_decision import ClusterDecision
    from graphstates._kernels.sweep.sweep import Candidate

# With more clusters than this, their unions may be too many for the balanced search alone.
_FEW_CLUSTERS = 4
# Most small graphs are settled by this many slices of the exact search, and most large ones get a
# good answer from this many of annealing. Finding crossing families takes about 150.
_OPENING_EXACT, _OPENING_ANNEALING, _OPENING_CROSSINGS = 7, 28, 200
# The slices after which a probe for a bound, or a repair of the best answer, is given up.
_PROBE_SLICES, _REPAIR_SLICES = 8, 7
# The states that may be tried in severing a guessed cut.
_GUESS_STEPS = 5000
# Slices times vertices: a slice of the search among deletions passes over the graph.
_DELETING_WORK = 200_000


class _Shares(NamedTuple):
    """The slices that each job gets in one turn. They were tuned on the benchmarks."""

    balanced_cuts: int
    single_clusters: int
    annealing: int
    size_bounds: int
    rank_bound: int = 16
    repairs: int = _REPAIR_SLICES
    probes: int = 2


#: By whether the graph is dense, and whether the exact search may finish. If it may, it gets most
#: of the time. If not, annealing does on a sparse graph, and the windows' bound on a dense one.
_SHARES = {
    (False, True): _Shares(balanced_cuts=16, single_clusters=8, annealing=7, size_bounds=32),
    (False, False): _Shares(balanced_cuts=1, single_clusters=1, annealing=64, size_bounds=32),
    (True, True): _Shares(balanced_cuts=80, single_clusters=8, annealing=4, size_bounds=12),
    (True, False): _Shares(balanced_cuts=1, single_clusters=1, annealing=4, size_bounds=80),
}
# So many more slices of a hopeful exact search may be quicker than loading the sweep.
_BEFORE_THE_SWEEP = 4


class ClusterSearch(SizeSearch):
    """The search in which a qubit may end up alone."""

    def _first_for_budget(self) -> Start:
        first = self._problem.one_ancilla if self._budget else self._problem.untouched
        return self._with_bound(first, self._problem.sizes.heaviest)

    def _first_for_limit(self, limit: int) -> Start:
        problem = self._problem
        first = problem.isolating(greedy_separator(problem.tied, limit))
        lower = problem.packing.count(limit, apart=True)
        if lower >= first.ancillas:
            return first, lower, Reason.PIECES
        single = problem.one_ancilla
        if single.largest <= limit and single.ancillas < first.ancillas:
            return single, lower, Reason.PIECES
        if lower < 2 and single.largest > limit and problem.sizes.is_plain:
            return first, 2, Reason.SPLITS
        return first, lower, Reason.PIECES

    def _all_jobs(self) -> Job:
        # One ancilla seldom gets here, so it need not load this.
        from graphstates._clustering.size_bounds.raising import SizeBounds

        problem = self._problem
        if problem.sizes.is_plain and problem.sweep_plan.is_forest:
            yield from self._sweep(ancillas=True).on_forest()
        yield from self._without_kernels()
        by_deletion = yield from self._is_deletion_enough()
        may_finish = exact_may_finish(problem.size, self._next_question[0])
        exact, cooling = self._descending(balanced=True), self._annealing()
        bounding = SizeBounds(problem, self.bounds, budget=self._budget, limit=self._limit)
        raising = bounding.job(deleting=by_deletion)
        shares = _SHARES[bounding.is_dense, may_finish]
        jobs = [(cooling, shares.annealing), (raising, shares.size_bounds)]
        if not (problem.has_rows and fits_in_memory(problem.size, self._next_question[0])):
            self._clock.ensure_limit()
        if problem.has_rows:
            yield from chain(islice(exact, _OPENING_EXACT), islice(cooling, _OPENING_ANNEALING))
            singletons = self._bounding_singletons()
            yield from islice(singletons, shares.rank_bound)
            if not (bounding.is_dense or may_finish):
                yield from islice(raising, _OPENING_CROSSINGS)
            jobs = [
                (exact, shares.balanced_cuts),
                (self._descending(balanced=False), shares.single_clusters),
                (singletons, shares.rank_bound),
                *jobs,
                (self._guessing(), guess_share(problem.size)),
                (self._repairing(), shares.repairs),
                (self._ascending(), shares.probes),
            ]
        if by_deletion:
            jobs.append((self._deleting(), 1 + _DELETING_WORK // problem.size))
        others = taking_turns(jobs)
        yield from islice(others, _BEFORE_THE_SWEEP if may_finish else 0)
        if problem.sizes.is_plain:
            sweep, turn = self._sweep(ancillas=not by_deletion), sum(slices for _, slices in jobs)
            yield from sweep.beside(others, turn, promising=may_finish)
        yield from others

    def _without_kernels(self) -> Job:
        """Plain Python, so that there is a fair answer even while the kernels compile."""
        problem, bounds = self._problem, self.bounds
        if self._budget is not None:
            for bound in problem.packing.size_bound(self._budget, bounds.value, apart=True):
                bounds.raise_lower(bound, Reason.PIECES)
                yield
            plain = plain_separators(problem.tied, self._budget)
            for separator in chain(plain, greedy_separators(problem.tied, bounds)):
                self._offer_separator(separator)
                yield
        if problem.has_rows and self._question(bounds.lower)[1] == 1:
            singletons = PartitionCost(part_masks(problem.sizes.party_of))
            self._singletons_cost(singletons.lower_bound(Lagrangian(problem.rows)))
            yield
        if problem.has_rows:
            yield from self._greedily_from(Lagrangian(problem.rows), 0)

    def _is_deletion_enough(self) -> Generator[None, None, bool]:
        """Whether no better answer can be had with ancillas than by deleting as many vertices."""
        from graphstates._clustering.size_bounds.girth import only_deletion_helps

        problem = self._problem
        return not problem.by_rank and (
            yield from only_deletion_helps(problem.neighbours, self._next_question[0])
        )

    def _deleting(self) -> Job:
        """The exact search among deletions, where that is enough."""
        from graphstates._clustering.deletion_search import better_deletion

        search = partial(better_deletion, self._problem, lambda: self._next_question)
        while (deleted := (yield from search())) is not None:
            self._offer_separator(deleted)
            yield
        self.bounds.raise_lower(self.bounds.value, Reason.GIRTH)
        yield

    def _greedily_from(self, state: Lagrangian, spent: int) -> Job:
        left = max(0, min(self._next_question[0] - spent, self._problem.size))
        for reached in islice(self._problem.greedy_steps(state), left):
            self._offer_state(reached)
            yield

    def _offer_state(self, state: Lagrangian) -> bool:
        fits = self._problem.sizes.largest_in(state.rows) <= self._next_question[1]
        return fits and self.offer(self._problem.reaching(state))

    def _decision(
        self, start: PackedState, budget: int, limit: int, balanced: bool
    ) -> "ClusterDecision":
        by_rank = self._problem.by_rank
        return start.decision(budget, limit, self._clock, by_rank=by_rank, balanced=balanced)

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

    def _trying(self, decision: "ClusterDecision", slices: int) -> Job:
        for _ in range(slices):
            decision.advance()
            if decision.found:
                self._offer_state(decision.found)
            if decision.found or decision.refuted:
                return
            yield

    def _bounding_singletons(self) -> Job:
        """Clusters of one party are a given partition, and so have its rank bound."""
        problem, bounds = self._problem, self.bounds
        if self._question(bounds.lower)[1] == 1:
            for cost in rising_bounds(problem.neighbours, [problem.sizes.party_of], self._rng):
                self._singletons_cost(cost)
                yield

    def _singletons_cost(self, cost: int) -> None:
        bound = cost if self._budget is None else 1 + (cost > self._budget)
        self.bounds.raise_lower(bound, Reason.RANKS)

    def _sweep(self, *, ancillas: bool) -> "SweepSearch":
        """Exact or nearly so on narrow graphs. Imported late, as one ancilla never needs it."""
        from graphstates._clustering.sweep.candidates import solution_of
        from graphstates._clustering.sweep.sweep_search import SweepSearch

        def offer(candidate: "Candidate") -> Job:
            self.offer((yield from solution_of(self._problem, candidate, self._rng)))

        plan = self._problem.sweep_plan
        return SweepSearch(plan, self.bounds, self._question, offer, ancillas=ancillas)

    def _annealing(self) -> Job:
        """Vertex deletion, which is hard to beat on sparse graphs."""
        tied, offer = self._problem.tied, self._offer_separator
        return annealing(tied, self.bounds, self._rng, offer, limit=self._limit)

    def _offer_separator(self, separator: list[int]) -> bool:
        affordable = len(separator) <= self._next_question[0]
        return affordable and self.offer(self._problem.isolating(separator))

    def _guessing(self) -> Job:
        """Random pivots with closure, then the fewest ancillas that sever the cuts found."""
        problem, rng = self._problem, self._rng
        while (budget := self._next_question[0]) >= 2 and not problem.sizes.has_ties:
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
            balanced = problem.sizes.largest_in(state.rows) <= _FEW_CLUSTERS * limit
            decision = self._decision(
                PackedState(state, problem.sizes), budget - spent, limit, balanced
            )
            yield from self._trying(decision, _REPAIR_SLICES)
            if decision.found and merging and self.bounds.witness is best:
                self.bounds.exchange(problem.reaching(decision.found))
