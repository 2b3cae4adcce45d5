"""A best value and a proven bound: while a search runs, and in its result."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Generic, TypeVar

from graphstates._search.clock import Clock
from simulate import VerificationError

_W = TypeVar("_W")


@dataclass(frozen=True, kw_only=True, eq=False)
class Bounded:
    """The base of every result that minimises something and proves a bound on it.

    Attributes:
        value: The best value found. Each result says what it counts.
        lower_bound: A proven bound: no answer has a smaller value.

    Example:
        >>> import graphstates as gs
        >>> result = gs.ancilla_integrity(gs.graph_family("path:5"), 1)
        >>> isinstance(result, gs.Bounded), result.value, result.lower_bound, result.optimal
        (True, 2, 2, True)
    """

    value: int
    lower_bound: int

    @property
    def optimal(self) -> bool:
        """Whether `value` is proven to be the minimum."""
        return self.value == self.lower_bound

    def _bounds_json(self) -> dict[str, Any]:
        return {"value": self.value, "lower_bound": self.lower_bound, "optimal": self.optimal}


class Reason(StrEnum):
    """What proved a bound, in the words of a summary."""

    SIZES = "the sizes alone"
    SEARCH = "exhaustive search"
    SPLITS = "the split decomposition"
    PIECES = "connected pieces that must each be broken"
    RANKS = "the ranks of the edges that must be cut"
    SWEEP = "a sweep over the graph"
    GIRTH = "deletion alone, as the graph has no short cycle"
    WINDOWS = "the balanced cuts of small subgraphs"
    CROSSING = "two families of connected sets that cross"


class Bounds(Generic[_W]):
    """The best value so far with its witness, and a proven lower bound.

    With an `activity`, each change is reported to the clock. The parts of a sum have none. A value
    below the bound can only come from a fault in a search, and so raises `VerificationError`.
    """

    def __init__(
        self,
        value: int,
        witness: _W,
        lower: int,
        clock: Clock | None = None,
        activity: str = "",
        reason: Reason = Reason.SIZES,
    ) -> None:
        self._best = (value, witness)  # One field, so that Ctrl-C cannot come between the two.
        self.lower, self.reason = lower, reason
        self.clock = clock or Clock(None)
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
        _check_order(value, self.lower)
        self._best = (value, witness)
        self.report()
        return True

    def exchange(self, witness: _W) -> None:
        """Move to another witness that is at least as good."""
        self._best = (self.value, witness)

    def raise_lower(self, bound: int, reason: Reason = Reason.SEARCH) -> None:
        """Record a proven bound, and what proved it."""
        if bound > self.lower:
            _check_order(self.value, bound)
            self.lower, self.reason = bound, reason
            self.report()

    def report(self) -> None:
        if self._activity:
            self.clock.report(self._activity, self.value, self.lower)


def _check_order(value: int, lower: int) -> None:
    if value < lower:
        raise VerificationError(f"a search reached {value}, below the proven bound {lower}")


class BoundsSum(Generic[_W]):
    """The bounds of a problem whose cost adds up over independent parts."""

    def __init__(self, parts: Iterable[Bounds[_W]]) -> None:
        self.parts = list(parts)

    @property
    def value(self) -> int:
        return sum(part.value for part in self.parts)

    @property
    def lower(self) -> int:
        return sum(part.lower for part in self.parts)

    @property
    def witnesses(self) -> list[_W]:
        return [part.witness for part in self.parts]
