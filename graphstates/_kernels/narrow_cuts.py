"""The cut enumeration on its own, for the most balanced cut."""

from collections.abc import Sequence
from typing import NamedTuple

from graphstates._kernels import bitsets as w
from graphstates._kernels.cut_enumeration import (
    CutStacks,
    limit_cuts,
    new_cut_stacks,
    next_cut,
    start_cuts,
)
from graphstates._kernels.dialect import EXHAUSTED, FOUND, Words, kernel, zeros
from graphstates._kernels.loader import Kernel
from graphstates._kernels.slices import SHARDS, run_shards, slice_sizes
from graphstates._search.clock import Clock


class NarrowCuts:
    """The cuts of rank at most `max_rank`, up to exchanging the sides or twins.

    `twinned` holds the vertices that are twins of the one before. There is at least one vertex.
    A cut of rank below 2 comes once from each shard.
    """

    def __init__(self, rows: Sequence[int], twinned: int, max_rank: int, clock: Clock) -> None:
        self._size, self._clock = len(rows), clock
        self._shards = _new_shards(rows, twinned, max_rank)
        self._fuel = slice_sizes(self._size)
        #: Whether every cut within the last width has been given.
        self.exhausted = False

    def advance(self, width: int) -> list[int]:
        """The left sides that one slice finds. No side exceeds `width`, which must never rise."""
        shards, size = self._shards, self._size
        for shard in shards:
            limit_cuts(shard.cuts, 0, width, width, size)
        statuses = run_shards(_KERNEL, shards, size, next(self._fuel), self._clock)
        self.exhausted = set(statuses) == {EXHAUSTED}
        ends = zip(shards, statuses, strict=True)
        return [w.unpack(shard.left) for shard, status in ends if status == FOUND]


class _Shard(NamedTuple):
    cuts: CutStacks
    rows: Words
    twinned: Words
    left: Words
    fuel: Words


def _new_shards(rows: Sequence[int], twinned: int, max_rank: int) -> list[_Shard]:
    size = len(rows)
    matrix, (twins, everything) = w.pack(rows, size), w.pack([twinned, (1 << size) - 1], size)
    stacks = [new_cut_stacks(size, max_rank, 1, shard, SHARDS) for shard in range(SHARDS)]
    for cuts in stacks:
        start_cuts(cuts, 0, everything, max_rank)
    return [_Shard(cuts, matrix, twins, zeros(len(twins)), zeros(1)) for cuts in stacks]


def _example() -> _Shard:
    return _new_shards([0], 0, 0)[0]


@kernel
def _search(shard: _Shard) -> int:
    return next_cut(shard.cuts, 0, shard.rows, shard.twinned, shard.left, shard.fuel)


_KERNEL = Kernel(_search, _example)
