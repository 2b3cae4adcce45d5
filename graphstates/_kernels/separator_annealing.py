"""Annealing for few vertices whose deletion leaves small components.

Every vertex is in a bin of bounded size or in the separator, and no edge joins two bins. A move
puts a separator vertex into a bin and evicts its neighbours from other bins, so a separator slides
through the graph as a whole.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from graphstates._graphs.traversal import Neighbours
from graphstates._kernels.dialect import (
    EXHAUSTED,
    PAUSED,
    Record,
    Words,
    inlined,
    kernel,
    records,
    zeros,
)
from graphstates._kernels.loader import Kernel
from graphstates._kernels.random_draws import draw
from graphstates._search.clock import Clock

_NO_BIN = -1
# The odds of a dearer vertex would be too small for a float.
_MOST_COST = 64


class SeparatorAnnealing:
    """Coolings on one graph, one after the other. By default all weigh 1 and cost 1."""

    def __init__(
        self,
        neighbours: Neighbours,
        clock: Clock,
        weights: Sequence[int] = (),
        costs: Sequence[int] = (),
    ) -> None:
        self._clock, ones = clock, [1] * len(neighbours)
        self._weights = np.array(weights or ones, dtype=np.int64)
        self._costs = np.minimum(np.array(costs or ones, dtype=np.int64), _MOST_COST)
        self._starts = np.array([0, *accumulate(map(len, neighbours))], dtype=np.int64)
        self._neighbours = np.fromiter(chain.from_iterable(neighbours), dtype=np.int64)
        #: The fuel that it takes to look at every vertex and edge once.
        self.fuel_per_pass = len(neighbours) + len(self._neighbours)

    def restart(self, bins: int, limit: int, seed: int) -> None:
        """Begin with empty bins for a weight of `limit` each. The seed has up to 63 bits."""
        self._state = _new_state(
            self._starts, self._neighbours, self._weights, self._costs, bins, limit
        )
        self._state.walk[0].seed = seed | 1

    def move(self, temperature: float, fuel: int) -> None:
        """Move at one temperature until the fuel is spent."""
        self._state.walk[0].uphill = math.exp(-1 / temperature)
        _KERNEL.run(self._state, fuel, self._clock)

    def best(self) -> list[int]:
        """The cheapest separator since the restart."""
        vertices: list[int] = self._state.best[: self._state.walk[0].best_count].tolist()
        return vertices


class _Walk(Record):
    #: The sizes of `separator` and of `best`.
    count: int
    best_count: int
    #: What the two cost.
    cost: int
    best_cost: int
    seed: int
    #: The odds of accepting a separator that is larger by one.
    uphill: float


class _State(NamedTuple):
    #: Vertex v has the neighbours `neighbours[starts[v]:starts[v + 1]]`.
    starts: Words
    neighbours: Words
    weights: Words
    costs: Words
    bin_of: Words
    room: Words
    separator: Words
    best: Words
    walk: Sequence[_Walk]
    fuel: Words


def _new_state(
    starts: Words, neighbours: Words, weights: Words, costs: Words, bins: int, limit: int
) -> _State:
    size, walk = len(starts) - 1, records(_Walk, 1)
    walk[0].count = walk[0].best_count = size
    walk[0].cost = walk[0].best_cost = int(costs.sum())
    return _State(
        starts,
        neighbours,
        weights,
        costs,
        bin_of=np.full(size, _NO_BIN, dtype=np.int64),
        room=np.full(bins, limit, dtype=np.int64),
        separator=np.arange(size, dtype=np.int64),
        best=np.arange(size, dtype=np.int64),
        walk=walk,
        fuel=zeros(1),
    )


def _example() -> _State:
    return _new_state(zeros(2), zeros(0), zeros(1), zeros(1), 1, 1)


@inlined
def _odds(uphill: float, cost: int) -> float:
    return uphill if cost == 1 else uphill ** float(cost)


@kernel
def _anneal(state: _State) -> int:
    starts, neighbours, weights, costs, bin_of, room, separator, best, _, _ = state
    walk, fuel = state.walk[0], state.fuel[0]
    uphill = walk.uphill
    while fuel > 0 and walk.count > 0:
        slot = draw(walk, walk.count)
        vertex = separator[slot]
        around = neighbours[starts[vertex] : starts[vertex + 1]]
        fuel -= 4 + len(around)
        choice = draw(walk, len(around) + 1)
        target = bin_of[around[choice]] if choice < len(around) else draw(walk, len(room))
        if target == _NO_BIN:
            continue
        odds = 1 / _odds(uphill, costs[vertex])
        for other in around:
            if bin_of[other] != target and bin_of[other] != _NO_BIN:
                odds *= _odds(uphill, costs[other])
        full = room[target] < weights[vertex]
        if draw(walk, 1 << 30) >= (odds * uphill if full else odds) * (1 << 30):
            continue
        if full:  # Make room by evicting a member.
            member = draw(walk, len(bin_of))
            if bin_of[member] != target or room[target] + weights[member] < weights[vertex]:
                continue
            further = costs[member] - 1
            if further and draw(walk, 1 << 30) >= _odds(uphill, further) * (1 << 30):
                continue
            _evict(state, walk, member)
        walk.count -= 1
        walk.cost -= costs[vertex]
        separator[slot] = separator[walk.count]
        bin_of[vertex] = target
        room[target] -= weights[vertex]
        for other in around:
            if bin_of[other] != target and bin_of[other] != _NO_BIN:
                _evict(state, walk, other)
        if walk.cost < walk.best_cost:
            walk.best_count, walk.best_cost = walk.count, walk.cost
            fuel -= walk.count // 8
            for index in range(walk.count):
                best[index] = separator[index]
    state.fuel[0] = fuel
    return PAUSED if walk.count > 0 else EXHAUSTED


@inlined
def _evict(state: _State, walk: _Walk, vertex: int) -> None:
    state.room[state.bin_of[vertex]] += state.weights[vertex]
    walk.cost += state.costs[vertex]
    state.bin_of[vertex] = _NO_BIN
    state.separator[walk.count] = vertex
    walk.count += 1


_KERNEL = Kernel(_anneal, _example)
