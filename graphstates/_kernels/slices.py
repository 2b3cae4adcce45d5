"""Running kernels in short slices, on two cores.

A slice is a fixed amount of work, never of time, so the outcome is the same on every machine.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

from graphstates._kernels.state_arrays import SHARD, SHARDS, CutState, new_cut_state, word_count

#: Above this size a graph gets no bit rows, and so no exact search.
MAX_EXACT_VERTICES = 8192
_PROMISING_NODES = 2 * 10**9
_FIRST_SLICE = 20_000
_WORDS_PER_SLICE = 25_000_000
# A few milliseconds. Starting threads takes most of one, and a core idles meanwhile.
_WORDS_WORTH_A_THREAD = 5_000_000


def exact_share(vertices: int, k: int) -> int:
    """The exact search's slices in each turn: many if it may finish, else few."""
    return 16 if math.comb(vertices, min(k, vertices // 2)) < _PROMISING_NODES else 1


def _words_per_fuel(words: int) -> int:
    return words + 10


def slice_sizes(vertices: int) -> Iterator[int]:
    """Fuel for successive slices: little for easy cases, rising to some tens of milliseconds."""
    most = _WORDS_PER_SLICE // _words_per_fuel(word_count(vertices))
    fuel = _FIRST_SLICE
    while True:
        yield fuel
        fuel = min(2 * fuel, most)


def sharded_cut_states(vertices: int, max_rank: int, levels: int) -> list[CutState]:
    """Two states that divide the top-level cuts between them."""
    states = [new_cut_state(vertices, max_rank, levels) for _ in range(2)]
    for shard, state in enumerate(states):
        state.numbers[0, SHARD], state.numbers[0, SHARDS] = shard, len(states)
    return states


def run_shards(run: Callable[[int], int], states: Sequence[CutState], fuel: int) -> list[int]:
    """One slice of each shard, by its number."""
    for state in states:
        state.fuel[0] = fuel
    if fuel * _words_per_fuel(states[0].sets.shape[-1]) < _WORDS_WORTH_A_THREAD:
        return [run(shard) for shard in range(len(states))]
    with ThreadPoolExecutor(len(states)) as pool:
        return list(pool.map(run, range(len(states))))
