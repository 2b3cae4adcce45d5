"""A best value and a proven bound: while a search runs, and in its result."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from graphstates._search.clock import Clock

_W = TypeVar("_W")


@dataclass(frozen=True, kw_only=True, eq=False)
class Bounded:
    """The best `value` found for something to minimise, and a proven `lower_bound` on it."""

    value: int
    lower_bound: int

    @property
    def optimal(self) -> bool:
        """Whether `value` is proven to be the minimum."""
        return self.value == self.lower_bound


class Bounds(Generic[_W]):
    """The best value so far with its witness, and a proven lower bound."""

    def __init__(self, value: int, witness: _W, lower: int, clock: Clock, activity: str) -> None:
        self._best = (value, witness)  # One field, so that Ctrl-C cannot come between the two.
        self.lower = lower
        self.clock = clock
        self._activity = activity

    @property
    def value(self) -> int:
        return self._best[0]

    @property
    def witness(self) -> _W:
        return self._best[1]

    @property
    def closed(self) -> bool:
        return self.lower >= self.value

    def offer(self, value: int, witness: _W) -> bool:
        """Keep the witness if it is better."""
        if value >= self.value:
            return False
        self._best = (value, witness)
        self.report()
        return True

    def exchange(self, witness: _W) -> None:
        """Move to another witness that is at least as good."""
        self._best = (self.value, witness)

    def raise_lower(self, bound: int) -> None:
        """Record a proven bound."""
        if bound > self.lower:
            self.lower = bound
            self.report()

    def report(self) -> None:
        self.clock.report(self._activity, self.value, self.lower)
