"""Closing two bounds by taking turns between jobs, so that there is an answer at any time."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeAlias, TypeVar

from graphstates._search.bounds import Bounds
from graphstates._search.clock import STOPS, Clock

_W = TypeVar("_W")

# A search's first answers come within this many slices of each other.
_LEAST_STALL = 16

#: A job does a short, fixed amount of work between yields, and reports to its `Bounds`.
Job: TypeAlias = Iterator[None]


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


def closing_parts(parts: Sequence[tuple[Bounds[_W], Job]], add_up: Callable[[], object]) -> Job:
    """The parts take equal turns until each is closed, and are added up after every round."""
    jobs = [(until_closed(bounds, job), 1) for bounds, job in parts]
    for turn, _ in enumerate(taking_turns(jobs)):
        if turn % len(parts) == 0:  # Adding up takes a step for each part.
            add_up()
        yield
    add_up()
    yield


def stalls(bounds: Bounds[Any], job: Job) -> Iterator[bool]:
    """Run the job, and say after each slice whether the value has stood for half of all so far."""
    value, since = bounds.value, 0
    for turn, _ in enumerate(job):
        if bounds.value != value:
            value, since = bounds.value, turn
        yield turn - since >= max(since, _LEAST_STALL)


def run(job: Job, clock: Clock) -> None:
    """Work until the job ends, the time is up, or the user presses Ctrl-C."""
    with contextlib.suppress(*STOPS):
        clock.check()
        for _ in job:
            clock.check()
