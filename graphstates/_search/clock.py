"""The time limit of one call."""

import copy
import math
from numbers import Real

from simulate import InputError
from simulate._support.graphs import Graph
from simulate._support.progress import ProgressOption, Reporter

DEFAULT_TIME_LIMIT = 60.0


class TimeLimitError(TimeoutError):
    """Time ran out before there was anything to return. It never means "no".

    Every search takes a `time_limit` in seconds. A search for a minimum does not raise this error:
    it returns its best answer so far, with a proven bound. Building and verifying that answer
    cannot be cut short, so a huge input may overrun a short limit.

    `time_limit=None`, like `math.inf`, searches until the answer is proven or you press Ctrl-C,
    however long that takes. The exception is an input too large for any exact method, where only
    heuristics are left and no proof could end them: those stop after 60 seconds.

    Example:
        >>> import graphstates as gs
        >>> try:
        ...     gs.extract_ghz(gs.graph_family("cycle:30"), [0, 9, 14, 22], time_limit=0)
        ... except gs.TimeLimitError as error:
        ...     print("raise the time limit" in str(error))
        True
    """


# A traceback names an error by its module, and users should catch it under its public name.
TimeLimitError.__module__ = "graphstates"

#: What ends a search early, with its best answer so far.
STOPS = (TimeLimitError, KeyboardInterrupt)


class Clock(Reporter):
    """One call's time limit, and its channel for progress."""

    def __init__(self, time_limit: float | None, progress: ProgressOption = None) -> None:
        if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
            raise InputError(f"the time limit is {time_limit!r}; give seconds, at least 0, or None")
        super().__init__(progress)
        self._limit = math.inf if time_limit is None else float(time_limit)
        self._reserved = 0.0
        self._last_report: tuple[str, int, int] | None = None

    def report_change(self, activity: str, value: int, lower: int) -> None:
        """Report bounds that are worked out again and again, unless they are the same as before."""
        if (activity, value, lower) != self._last_report:
            self._last_report = (activity, value, lower)
            self.report(activity, value, lower)

    def silent(self) -> "Clock":
        """The same deadline for a part of the work, whose own bounds would only confuse."""
        twin, callback = copy.copy(self), self._callback
        if callback:
            twin._callback = lambda progress: progress.value is None and callback(progress)
        return twin

    def ensure_limit(self) -> None:
        """For a search that has only heuristics left, and so would never end."""
        if self._limit == math.inf:
            self._limit = self.seconds + DEFAULT_TIME_LIMIT

    def reserve(self, seconds: float) -> None:
        """End the search early enough to finish its result, but by at most half the limit."""
        self._reserved = min(seconds, self._limit / 2)

    @property
    def seconds_left(self) -> float:
        """The time until `check` raises."""
        return max(0.0, self._limit - self._reserved - self.seconds)

    def check(self) -> None:
        """Raise `TimeLimitError` once the time is up."""
        if self.seconds >= self._limit - self._reserved:
            raise TimeLimitError(f"no answer within {self._limit:g} s; raise the time limit")


# What building and verifying a result costs, generously.
_SECONDS_PER_VERTEX, _SECONDS_PER_EDGE = 4e-5, 4e-6


def search_clock(graph: Graph, clock: Clock, results: int = 1) -> Clock:
    """The clock, with time set aside to finish the results on this graph."""
    seconds = len(graph) * _SECONDS_PER_VERTEX + graph.number_of_edges() * _SECONDS_PER_EDGE
    clock.reserve(results * seconds)
    return clock
