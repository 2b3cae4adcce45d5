"""Finding few vertices whose deletion leaves small pieces, and bounding how few will do."""

import random
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any

import numpy as np

from graphstates._graphs.gf2 import lowest_bit
from graphstates._graphs.traversal import Neighbours, components
from graphstates._search.bounds import Bounds
from graphstates._search.clock import Clock
from graphstates._search.turns import Job

_HOT, _COLD = 0.8, 0.2
_SLICE = 2_000_000
_LEAST_STAGES = 8


def pieces(
    neighbours: Neighbours, gone: set[int], starts: Iterable[int], most: int
) -> Iterator[list[int]]:
    """Connected sets of at most `most` vertices. Each joins `gone`, which may grow meanwhile."""
    for start in starts:
        if start in gone:
            continue
        piece = [start]
        gone.add(start)
        for vertex in piece:
            for other in neighbours[vertex]:
                if other not in gone and len(piece) != most:
                    gone.add(other)
                    piece.append(other)
            if len(piece) == most:
                break
        yield piece


class Packing:
    """Greedy packings of connected sets with over `limit` vertices, from the periphery inwards."""

    def __init__(self, neighbours: Neighbours) -> None:
        self._neighbours = neighbours
        self._order = [v for part in components(neighbours) for v in reversed(part)]

    def sets(self, limit: int, *, apart: bool) -> Iterator[list[int]]:
        """Disjoint sets each cost a deletion. Those `apart` (no edge between) cost an ancilla."""
        gone: set[int] = set()
        for piece in pieces(self._neighbours, gone, self._order, limit + 1):
            if len(piece) > limit:
                yield piece
                if apart:
                    gone.update(*(self._neighbours[vertex] for vertex in piece))

    def count(self, limit: int, *, apart: bool) -> int:
        """A lower bound on the budget that leaves clusters of at most `limit`."""
        return sum(1 for _ in self.sets(limit, apart=apart))

    def size_bound(self, budget: int, reached: int, *, apart: bool) -> Iterator[int]:
        """Rising lower bounds on the largest cluster, by bisection below a size that is reached."""
        low, high = 0, reached
        while low < high:
            limit = (low + high) // 2
            if self.count(limit, apart=apart) > budget:
                low = limit + 1
            else:
                high = limit
            yield low


def greedy_separator(neighbours: Neighbours, limit: int) -> list[int]:
    """Add vertices by rising degree, leaving out those that would make a component too large."""
    leader: dict[int, int] = {}
    size: dict[int, int] = {}

    def find(vertex: int) -> int:
        while leader[vertex] != vertex:
            leader[vertex] = leader[leader[vertex]]
            vertex = leader[vertex]
        return vertex

    separator = []
    for vertex in sorted(range(len(neighbours)), key=lambda v: len(neighbours[v])):
        touched = {find(other) for other in neighbours[vertex] if other in leader}
        size[vertex] = 1 + sum(size[root] for root in touched)
        if size[vertex] > limit:
            separator.append(vertex)
        else:
            leader.update(dict.fromkeys([vertex, *touched], vertex))
    return separator


def greedy_separators(neighbours: Neighbours, bounds: Bounds[Any]) -> Iterator[list[int]]:
    """Bisect on the largest cluster. A step counts as a success if the caller then improved."""
    low = bounds.lower
    while low < bounds.value:
        limit, before = (low + bounds.value - 1) // 2, bounds.value
        yield greedy_separator(neighbours, limit)
        if bounds.value == before:
            low = limit + 1


class Annealer:
    """Runs the annealing kernel on one graph."""

    def __init__(self, neighbours: Neighbours, rng: random.Random, clock: Clock) -> None:
        from graphstates._kernels.separator_annealing import SeparatorAnnealing

        self._rng = rng
        self._walk = SeparatorAnnealing(neighbours, clock)
        self._size = len(neighbours)

    def separator(
        self, limit: int, effort: int, bins: int | None = None
    ) -> Generator[None, None, list[int]]:
        """One cooling, in slices. The rest of the graph fits in bins of `limit` vertices."""
        size = self._size
        if bins is None:
            fewest = -(-size // max(limit, 1))
            bins = self._rng.randint(max(2, fewest), fewest + fewest // 3 + 1)
        self._walk.restart(bins, limit, self._rng.getrandbits(63))
        fuel = effort * self._walk.fuel_per_pass
        stages = max(_LEAST_STAGES, fuel // _SLICE)
        for temperature in np.geomspace(_HOT, _COLD, stages):
            self._walk.move(float(temperature), fuel // stages)
            if fuel > _SLICE:
                yield
        yield
        return self._walk.best()


class _AnnealingSchedule:
    """Which value to anneal for next, and how hard: bold after success, patient after failure."""

    _FIRST_EFFORT, _USUAL_EFFORT = 200, 3000

    def __init__(self) -> None:
        self._share = 0.5
        self._failures = 0

    def aim(self, bounds: Bounds[Any]) -> int:
        return bounds.value - 1 - int(self._share * (bounds.value - 1 - bounds.lower))

    @property
    def effort(self) -> int:
        """Many short coolings find rare basins; every fourth is twice as long, and so on."""
        runs = 1 + self._failures
        return min(self._FIRST_EFFORT * runs, self._USUAL_EFFORT) << lowest_bit(runs) // 2

    def record(self, success: bool) -> None:
        self._share = min(0.5, 2 * self._share + 0.02) if success else self._share / 2
        self._failures += not success


def annealing(
    neighbours: Neighbours,
    bounds: Bounds[Any],
    rng: random.Random,
    offer: Callable[[list[int]], bool],
    *,
    limit: int | None = None,
    bins: int | None = None,
) -> Job:
    """Cool again and again, and `offer` each separator; it says whether that was an improvement.

    The pieces have at most `limit` vertices. Without one, their size is what `bounds` minimises.
    """
    annealer, schedule = Annealer(neighbours, rng, bounds.clock), _AnnealingSchedule()
    while True:
        size = schedule.aim(bounds) if limit is None else limit
        separator = yield from annealer.separator(size, schedule.effort, bins)
        schedule.record(offer(separator))
