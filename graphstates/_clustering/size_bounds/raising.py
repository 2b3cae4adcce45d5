"""The bounds as jobs of any search whose steps ancillas can stand in for."""

from collections.abc import Callable, Iterator
from typing import Any

from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.size_bounds.crossings import Crossings
from graphstates._clustering.size_bounds.windows import Windows
from graphstates._cuts.placement_order import SearchOrder
from graphstates._search.bounds import Bounds, Reason
from graphstates._search.turns import Job

# Lattices have at most this mean degree. Windows say nothing there, and crossings nothing beyond.
_LATTICE_DEGREE = 8
# Finding crossings passes over the graph some hundred times.
_MOST_CROSSED_VERTICES = 50_000
# While the windows show no promise, they work in only one of this many slices.
_PROMISE = 8


class SizeBounds:
    """Raises `bounds`: on the largest cluster for a `budget`, or on the budget for a `limit`."""

    def __init__(
        self,
        problem: ClusteringProblem,
        bounds: Bounds[Any],
        *,
        budget: int | None = None,
        limit: int | None = None,
    ) -> None:
        self._problem, self._bounds, self._budget, self._limit = problem, bounds, budget, limit
        self.is_dense = sum(map(len, problem.neighbours)) > _LATTICE_DEGREE * problem.size

    def job(self, *, deleting: bool = False) -> Job:
        """Whichever suits the graph. With `deleting`, the budget counts deleted vertices."""
        problem, shares = self._problem, self._problem.sizes.shares
        if self.is_dense and problem.has_rows:
            windows = Windows(problem.rows, SearchOrder(problem.neighbours).vertices, shares)
            clock = self._bounds.clock
            for _ in self._raising(lambda k: windows.bounds(k, clock), Reason.WINDOWS):
                yield from [None] * (1 if windows.is_promising else _PROMISE)
        elif not self.is_dense and problem.size <= _MOST_CROSSED_VERTICES:
            crossings = Crossings(problem.neighbours, shares)
            yield from self._raising(
                lambda k: crossings.bounds(k, apart=not deleting), Reason.CROSSING
            )

    def _raising(self, size_bounds: Callable[[int], Iterator[int]], reason: Reason) -> Job:
        """A size that one party has by itself is no bound once qubits may be measured."""
        bounds, heaviest = self._bounds, self._problem.sizes.heaviest
        while True:
            k = bounds.lower if self._budget is None else self._budget
            for size in size_bounds(max(k, 1)):
                if size > heaviest and self._limit is None:
                    bounds.raise_lower(size, reason)
                elif self._limit is not None and size > max(heaviest, self._limit):
                    bounds.raise_lower(max(k, 1) + 1, reason)
                yield
                if self._limit is not None and bounds.lower > k:
                    break
            else:
                return
