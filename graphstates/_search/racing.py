"""Searches as generators that yield the work they did, so that several can share one clock.

Work is an estimate in microseconds, never a reading of the clock: a seed fixes the answer.
"""

import heapq
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import TypeAlias, TypeVar

_T = TypeVar("_T")
Search: TypeAlias = Generator[int, None, _T]

_WORK_PER_REPORT = 200_000


def race(searches: Iterable[Search[_T]]) -> Search[_T]:
    """Advance whichever search has worked least, until one of them returns."""
    queue = [(0, index, search) for index, search in enumerate(searches)]
    while True:
        spent, index, search = queue[0]
        try:
            work = next(search)
        except StopIteration as finished:
            result: _T = finished.value
            return result
        heapq.heapreplace(queue, (spent + work, index, search))
        yield work


def within(budget: float, search: Search[_T]) -> Search[_T | None]:
    """The search's result, or None once it has used up the budget."""
    while budget > 0:
        try:
            work = next(search)
        except StopIteration as finished:
            result: _T = finished.value
            return result
        budget -= work
        yield work
    return None


def run_all(
    searches: Iterable[Search[_T]], check: Callable[[], None], report: Callable[[], None]
) -> list[_T]:
    """Share the time until every search has returned. `check` may raise to stop them."""
    queue = [(0, index, search) for index, search in enumerate(searches)]
    results: list[_T] = []
    unreported = _WORK_PER_REPORT
    while queue:
        if unreported >= _WORK_PER_REPORT:
            report()
            unreported = 0
        check()
        spent, index, search = heapq.heappop(queue)
        try:
            work = next(search)
        except StopIteration as finished:
            results.append(finished.value)
        else:
            heapq.heappush(queue, (spent + work, index, search))
            unreported += work
    return results


def restart_lengths() -> Iterator[int]:
    """Luby's sequence 1, 1, 2, 1, 1, 2, 4, …, which gives every length the same total."""
    run, length = 1, 1
    while True:
        yield length
        run, length = (run + 1, 1) if run & -run == length else (run, 2 * length)
