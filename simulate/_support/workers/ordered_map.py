"""An ordered, lazy map over local processes or a Dask cluster."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import islice
from typing import TypeVar

from simulate._support.arguments import whole_number
from simulate._support.workers.dask_pool import DaskPool, check_address
from simulate._support.workers.pool import LostWorkError, Pool
from simulate._support.workers.process_pool import ProcessPool

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

MAX_WORKERS = 1024
_ITEMS_PER_WORKER = 4


def _cores() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def ordered_map(
    function: Callable[[_Item], _Result],
    items: Iterable[_Item],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    on_lost: Callable[[_Item], _Result] | None = None,
) -> Generator[_Result, None, None]:
    """`function(item)` for each item, in order, reading only a few items ahead for each worker.

    It runs on the Dask `scheduler` if one is given, else on `workers` local processes (None: one
    a core; 1: this process). The function, items and results must pickle. Work on a lost worker
    is done again; an item that keeps ending its worker gives `on_lost(item)`, or raises
    `LostWorkError`. Closing the generator, an error and Ctrl-C all stop the work at once.

    >>> list(ordered_map(abs, [-2, 1], workers=1))
    [2, 1]
    """
    size = _cores() if workers is None else whole_number(workers, "workers", 1, MAX_WORKERS)
    if scheduler is not None:
        check_address(scheduler)
        return _in_order(lambda: DaskPool(function, scheduler), iter(items), on_lost)
    if size == 1:
        return (function(item) for item in items)
    return _in_order(lambda: ProcessPool(function, size), iter(items), on_lost)


def _in_order(
    open_pool: Callable[[], Pool],
    items: Iterator[_Item],
    on_lost: Callable[[_Item], _Result] | None,
) -> Generator[_Result, None, None]:
    pool = open_pool()
    window: deque[tuple[_Item, object]] = deque()
    try:
        while True:
            room = max(0, _ITEMS_PER_WORKER * pool.size - len(window))
            window.extend((item, pool.submit(item)) for item in islice(items, room))
            if not window:
                return
            item, job = window.popleft()
            try:
                result = pool.result(job)
            except LostWorkError:
                if on_lost is None:
                    raise
                result = on_lost(item)
            yield result
    finally:
        pool.close()
