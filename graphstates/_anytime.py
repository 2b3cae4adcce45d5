"""Closing two bounds by taking turns between jobs, so that there is an answer at any time."""

import contextlib
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Generic, TypeAlias, TypeVar

from graphstates._search import STOPS, Clock
from simulate._graphs import Graph

_W = TypeVar("_W")

#: A job does a short, fixed amount of work between yields, and reports to its `Bounds`.
Job: TypeAlias = Iterator[None]

# What building and verifying a result costs, generously.
_SECONDS_PER_VERTEX, _SECONDS_PER_EDGE = 4e-5, 4e-6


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


def taking_turns(jobs: Iterable[tuple[Job, int]]) -> Job:
    """Each job runs its number of slices in turn, until all have ended."""
    running = list(jobs)
    while running:
        for entry in running.copy():
            job, share = entry
            slices = 0
            for _ in islice(job, share):
                slices += 1
                yield
            if slices < share:
                running.remove(entry)


def until_closed(bounds: Bounds[_W], job: Job) -> Job:
    """The job, for as long as the bounds differ."""
    bounds.report()
    while not bounds.closed and next(job, False) is None:
        yield


def run(job: Job, clock: Clock) -> None:
    """Work until the job ends, the time is up, or the user presses Ctrl-C."""
    with contextlib.suppress(*STOPS):
        clock.check()
        for _ in job:
            clock.check()


def search_clock(graph: Graph, clock: Clock, results: int = 1) -> Clock:
    """The clock, with time set aside to finish the results on this graph."""
    seconds = len(graph) * _SECONDS_PER_VERTEX + graph.number_of_edges() * _SECONDS_PER_EDGE
    clock.reserve(results * seconds)
    return clock
