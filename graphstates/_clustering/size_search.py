"""What the searches for small clusters share: one question, which may be asked either way round."""

import random
from abc import ABC, abstractmethod
from typing import TypeAlias

from graphstates._clustering.problem import ClusteringProblem, Solution
from graphstates._search.bounds import Bounds, Reason
from graphstates._search.clock import Clock
from graphstates._search.turns import Job, until_closed

#: A quick solution, a lower bound, and what proves that.
Start: TypeAlias = tuple[Solution, int, Reason]


class SizeSearch(ABC):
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
        first, lower, reason = (
            self._first_for_budget() if limit is None else self._first_for_limit(limit)
        )
        activity = f"largest cluster, k = {budget}" if limit is None else "ancillas"
        self.bounds = Bounds(self._value(first), first, lower, clock, activity, reason)

    @abstractmethod
    def _first_for_budget(self) -> Start:
        """A quick solution, and a lower bound on the largest cluster."""

    @abstractmethod
    def _first_for_limit(self, limit: int) -> Start:
        """A quick solution, and a lower bound on the ancillas."""

    @abstractmethod
    def _all_jobs(self) -> Job:
        """The work, which need not notice when the bounds meet."""

    def job(self) -> Job:
        """All the work; it ends when the bounds meet."""
        return until_closed(self.bounds, self._all_jobs())

    def offer(self, solution: Solution) -> bool:
        """Keep the solution if it is within the budget or the limit, and better."""
        value = self._value(solution)
        budget, limit = self._question(value)
        admissible = solution.ancillas <= budget and solution.largest <= limit
        return admissible and self.bounds.offer(value, solution)

    def _with_bound(self, first: Solution, least: int) -> Start:
        """The start for a budget: with plain sizes, the split tree settles one ancilla."""
        if self._budget == 1 and self._problem.sizes.is_plain:
            return first, first.largest, Reason.SPLITS
        return first, least if self._budget else first.largest, Reason.SIZES

    def _value(self, solution: Solution) -> int:
        return solution.largest if self._limit is None else solution.ancillas

    def _question(self, value: int) -> tuple[int, int]:
        """The budget and the limit that a solution of this value must keep."""
        budget = value if self._budget is None else self._budget
        return budget, value if self._limit is None else self._limit

    @property
    def _next_question(self) -> tuple[int, int]:
        return self._question(self.bounds.value - 1)
