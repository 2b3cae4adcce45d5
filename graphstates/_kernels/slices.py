"""Running kernels in short slices, on two cores.

A slice is a fixed amount of work, never of time, so the outcome is the same on every machine.
A kernel's *fuel* is the work that it may still do in its slice, counted in operations on vertex
sets. A *shard* is the part of an exact search that one thread does.
"""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from graphstates._kernels.bitsets import word_count
from graphstates._search.clock import Clock

if TYPE_CHECKING:
    from graphstates._kernels.loader import Kernel, State

#: Above this size a graph gets no bit rows, and so no exact search.
MAX_EXACT_VERTICES = 8192
#: The parts into which an exact search divides its work, whatever the number of cores.
SHARDS = 2
_FEW_NODES, _PROMISING_NODES = 1024, 2 * 10**9
_FIRST_SLICE = 20_000
_WORDS_PER_SLICE = 25_000_000
# A few milliseconds. Starting threads takes most of one, and a core idles meanwhile.
_WORDS_WORTH_A_THREAD = 5_000_000
# A level of the cluster search holds a matrix, and up to eight searches or shards are open at once.
_MOST_MATRIX_BYTES = 50_000_000


def fits_in_memory(vertices: int, budget: int) -> bool:
    """Whether a cluster search of this depth may be started."""
    return (budget + 2) * vertices * word_count(vertices) * 8 <= _MOST_MATRIX_BYTES


def exact_may_finish(vertices: int, k: int) -> bool:
    """Whether the exact search's nᵏ/k! nodes can be visited within about a minute."""
    return math.comb(vertices, min(k, vertices // 2)) < _PROMISING_NODES


def exact_share(vertices: int, k: int) -> int:
    """The exact search's slices in each turn: many if it may finish, else few."""
    return 16 if exact_may_finish(vertices, k) else 1


def shard_count(vertices: int, k: int) -> int:
    """One for a search that is over before a second core could help: each costs setting up."""
    return 1 if k * math.log(max(2, vertices)) <= math.log(_FEW_NODES) else SHARDS


def _words_per_fuel(words: int) -> int:
    return words + 10


def slice_sizes(vertices: int) -> Iterator[int]:
    """Fuel for successive slices: little for easy cases, rising to some tens of milliseconds."""
    most = _WORDS_PER_SLICE // _words_per_fuel(word_count(vertices))
    fuel = _FIRST_SLICE
    while True:
        yield fuel
        fuel = min(2 * fuel, most)


def run_shards(
    kernel: "Kernel[State]", shards: Sequence["State"], vertices: int, fuel: int, clock: Clock
) -> list[int]:
    """One slice of each shard, and how it ended."""

    def run(shard: "State") -> int:
        return kernel.run(shard, fuel, clock)

    is_long = fuel * _words_per_fuel(word_count(vertices)) >= _WORDS_WORTH_A_THREAD
    if not (is_long and kernel.compiled(clock)):
        return list(map(run, shards))
    with ThreadPoolExecutor(len(shards)) as pool:
        return list(pool.map(run, shards))
