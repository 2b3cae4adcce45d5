"""What every search shares: bounds, the time limit, progress, and checks of its arguments."""

import copy
import math
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import TypeAlias

from simulate import InputError, Protocol, Verification, VerificationError

DEFAULT_TIME_LIMIT = 60.0


class TimeLimitError(TimeoutError):
    """Time ran out before there was anything to return. It never means "no"."""


#: What ends a search early, with its best answer so far.
STOPS = (TimeLimitError, KeyboardInterrupt)


@dataclass(frozen=True, kw_only=True, eq=False)
class Bounded:
    """The best `value` found for something to minimise, and a proven `lower_bound` on it."""

    value: int
    lower_bound: int

    @property
    def optimal(self) -> bool:
        """Whether `value` is proven to be the minimum."""
        return self.value == self.lower_bound


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A running search: its bounds so far (None if it has none), and what it is doing."""

    value: int | None
    lower_bound: int | None
    seconds: float
    activity: str

    def __str__(self) -> str:
        if self.value is None:
            return self.activity
        return f"best {self.value}, lower bound {self.lower_bound}: {self.activity}"


#: A callback, or True to print to standard error.
ProgressOption: TypeAlias = Callable[[Progress], object] | bool | None


class Clock:
    """One call's time limit, and its channel for progress."""

    def __init__(self, time_limit: float | None, progress: ProgressOption = None) -> None:
        if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
            raise InputError(f"the time limit is {time_limit!r}; give seconds, at least 0, or None")
        self._start = time.monotonic()
        self._limit = math.inf if time_limit is None else float(time_limit)
        self._reserved = 0.0
        self._callback = _print_progress if progress is True else progress

    @property
    def remaining(self) -> float:
        """The seconds left: infinite without a limit, and never negative."""
        return max(0.0, self._limit - (time.monotonic() - self._start))

    def silent(self) -> "Clock":
        """The same deadline for a part of the work, whose own bounds would only confuse."""
        twin, callback = copy.copy(self), self._callback
        if callback:
            twin._callback = lambda progress: progress.value is None and callback(progress)
        return twin

    def ensure_limit(self) -> None:
        """For a search that has only heuristics left, and so would never end."""
        if self._limit == math.inf:
            self._limit = time.monotonic() - self._start + DEFAULT_TIME_LIMIT

    def reserve(self, seconds: float) -> None:
        """End the search early enough to finish its result, but by at most half the limit."""
        self._reserved = min(seconds, self._limit / 2)

    def check(self) -> None:
        """Raise `TimeLimitError` once the time is up."""
        if time.monotonic() - self._start >= self._limit - self._reserved:
            raise TimeLimitError(f"no answer within {self._limit:g} s; raise the time limit")

    def report(self, activity: str, value: int | None = None, bound: int | None = None) -> None:
        """Tell the caller's callback, if there is one."""
        if self._callback:
            seconds = time.monotonic() - self._start
            self._callback(
                Progress(value=value, lower_bound=bound, seconds=seconds, activity=activity)
            )


def _print_progress(progress: Progress) -> None:
    print(f"{progress.seconds:6.1f} s  {progress}", file=sys.stderr)


def proven(protocol: Protocol) -> Verification:
    """Verify a solver's own protocol, and raise rather than return a wrong answer."""
    verification = protocol.verify()
    if not verification:
        raise VerificationError(f"the simulation contradicts the answer: {verification.failure}")
    return verification
