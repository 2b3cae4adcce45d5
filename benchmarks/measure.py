"""Timing, peak memory and tables for the benchmarks."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

_T = TypeVar("_T")


def timed(work: Callable[..., _T], *arguments: Any, **options: Any) -> tuple[_T, float]:
    """The result, and the seconds that it took on the wall clock."""
    start = time.perf_counter()
    result = work(*arguments, **options)
    return result, time.perf_counter() - start


def peak_megabytes(who: int = resource.RUSAGE_SELF) -> float:
    """The most memory that this process, or the largest of its children, has held."""
    peak = resource.getrusage(who).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def in_new_process(work: Callable[..., _T], *arguments: Any) -> _T:
    """Run where no earlier case has raised the peak memory or warmed a cache."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def print_table(header: list[str], rows: Iterable[Iterable[object]]) -> None:
    """A Markdown table, printed as its rows arrive."""
    print("\n| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
