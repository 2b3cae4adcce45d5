"""Annealing for a placement of vertices on modules that makes a weighted sum of ranks small.

A move takes one vertex to another module, which may run over for a price. Ranks have wide
plateaus, so a small concave term leads across them: for each vertex and other module, the square
root of its neighbours there. Hubs count most in it, since a block's rank is at most the size of a
vertex cover, and covers consist of hubs.
"""

import math
from collections.abc import Collection, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphstates._graphs.gf2 import mask_of
from graphstates._graphs.traversal import Neighbours
from graphstates._kernels.bitsets import pack
from graphstates._kernels.block_ranks import (
    Blocks,
    bytes_of_blocks,
    join,
    leave,
    new_blocks,
    rank_change,
)
from graphstates._kernels.dialect import PAUSED, Record, Words, inlined, kernel, records, zeros
from graphstates._kernels.loader import Kernel
from graphstates._kernels.random_draws import draw
from graphstates._search.clock import Clock

_Floats = NDArray[np.float64]
_MOST_BYTES = 500_000_000
_UNIT = 1 << 30
# A lone hub must not outweigh the ranks.
_MOST_PULL = 2.0


class Block(NamedTuple):
    """Each unit of rank between two disjoint sets of modules costs `weight`."""

    first: Sequence[int]
    second: Sequence[int]
    weight: float


class Machine(NamedTuple):
    """The modules and the cost. `distances` weigh the concave term, and are about 1."""

    capacities: Sequence[int]
    blocks: Sequence[Block]
    distances: Sequence[Sequence[float]]

    @property
    def limits(self) -> list[int]:
        """What a module may hold while it runs over."""
        return [capacity + 2 + capacity // 2 for capacity in self.capacities]

    def most_rank(self, vertices: int) -> int:
        limit = self.limits.__getitem__
        ranks = (min(sum(map(limit, side)) for side in block[:2]) for block in self.blocks)
        return min(vertices // 2, max(ranks, default=0))

    def fits_in_memory(self, vertices: int) -> bool:
        blocks = bytes_of_blocks(vertices, len(self.blocks), self.most_rank(vertices))
        tables = len(self.capacities) * (len(self.blocks) + 8 * vertices)
        return vertices**2 // 8 + blocks + tables <= _MOST_BYTES


class PlacementAnnealing:
    """Coolings on one graph, one after the other. The `pinned` vertices stay where they start."""

    def __init__(self, neighbours: Neighbours, pinned: Collection[int], clock: Clock) -> None:
        self._clock, self._graph = clock, _new_graph(neighbours, pinned)
        self._rows = pack([mask_of(around) for around in neighbours], len(neighbours))

    def restart(self, machine: Machine, placement: Sequence[int], seed: int) -> None:
        """Begin at a placement within the capacities. The seed has up to 63 bits."""
        self._state = _new_state(self._graph, self._rows, machine, placement)
        self._state.walk[0].seed = seed | 1

    def move(self, temperature: float, slope: float, crowding: float, fuel: int) -> None:
        """Move until the fuel is spent, with these prices on the concave term and on excess."""
        walk = self._state.walk[0]
        walk.temperature, walk.slope, walk.crowding = temperature, slope, crowding
        _KERNEL.run(self._state, fuel, self._clock)

    def best(self) -> tuple[float, list[int]]:
        """The cheapest placement within the capacities since the restart, after its cost."""
        return float(self._state.walk[0].best_cost), self._state.best.tolist()


class _Graph(NamedTuple):
    #: Vertex v has the neighbours `neighbours[starts[v]:starts[v + 1]]`.
    starts: Words
    neighbours: Words
    movable: Words
    roots: _Floats
    #: Each vertex's factor in the concave term.
    pull: _Floats


class _Modules(NamedTuple):
    capacity: Words
    limit: Words
    distance: _Floats
    #: Module m is on a side of the blocks `touched[starts[m]:starts[m + 1]]`.
    starts: Words
    touched: Words
    #: For each module and block: 0, 1, or -1 for neither.
    side: NDArray[np.int8]
    weight: _Floats


class _Walk(Record):
    seed: int
    #: The vertices before this one have joined their blocks.
    loaded: int
    #: The vertices beyond the capacities.
    excess: int
    cost: float
    best_cost: float
    temperature: float
    slope: float
    crowding: float


class _State(NamedTuple):
    graph: _Graph
    modules: _Modules
    blocks: Blocks
    module_of: Words
    held: Words
    #: For each vertex and module, its neighbours there.
    near: Words
    best: Words
    walk: Sequence[_Walk]
    fuel: Words


def _words(numbers: object) -> Words:
    return np.array(numbers, dtype=np.int64)


def _new_graph(neighbours: Neighbours, pinned: Collection[int]) -> _Graph:
    degrees = np.array([*map(len, neighbours)], dtype=np.float64)
    usual = max(1.0, float((degrees**2).sum() / max(1, degrees.sum())))  # At the end of an edge.
    return _Graph(
        starts=_words([0, *accumulate(map(len, neighbours))]),
        neighbours=_words([*chain.from_iterable(neighbours)]),
        movable=_words([vertex for vertex in range(len(neighbours)) if vertex not in pinned]),
        roots=np.sqrt(np.arange(len(neighbours) + 1)),
        pull=np.minimum(degrees / usual, _MOST_PULL) ** 2,
    )


def _new_modules(machine: Machine) -> _Modules:
    side = np.full((len(machine.capacities), len(machine.blocks)), -1, dtype=np.int8)
    for index, block in enumerate(machine.blocks):
        side[list(block.first), index], side[list(block.second), index] = 0, 1
    return _Modules(
        capacity=_words(machine.capacities),
        limit=_words(machine.limits),
        distance=np.array(machine.distances, dtype=np.float64),
        starts=_words([0, *accumulate((side >= 0).sum(axis=1))]),
        touched=_words(np.nonzero(side >= 0)[1]),
        side=side,
        weight=np.array([block.weight for block in machine.blocks], dtype=np.float64),
    )


def _new_state(graph: _Graph, rows: Words, machine: Machine, placement: Sequence[int]) -> _State:
    size, count, walk = len(placement), len(machine.capacities), records(_Walk, 1)
    walk[0].best_cost = math.inf
    return _State(
        graph,
        _new_modules(machine),
        new_blocks(rows, len(machine.blocks), machine.most_rank(size)),
        module_of=_words(placement),
        held=zeros(count),
        near=zeros(size, count),
        best=_words(placement),
        walk=walk,
        fuel=zeros(1),
    )


def _example() -> _State:
    machine = Machine([1, 1], [Block([0], [1], 1)], [[0, 1], [1, 0]])
    return _new_state(_new_graph([[1], [0]], ()), zeros(2, 1), machine, [0, 1])


@kernel
def _anneal(state: _State) -> int:
    graph, modules, walk, fuel = state.graph, state.modules, state.walk[0], state.fuel[0]
    module_of, held = state.module_of, state.held
    size, words = len(module_of), len(state.blocks.scratch)
    while fuel > 0 and walk.loaded < size:
        fuel -= _enter(state, walk.loaded, module_of[walk.loaded]) * (4 + words)
        walk.loaded += 1
    while fuel > 0:
        if walk.excess == 0 and walk.cost < walk.best_cost - 1e-9:
            walk.best_cost = walk.cost
            fuel -= size // 4
            for vertex in range(size):
                state.best[vertex] = module_of[vertex]
        fuel -= 2
        vertex = graph.movable[draw(walk, len(graph.movable))]
        old, first = module_of[vertex], graph.starts[vertex]
        degree = graph.starts[vertex + 1] - first
        # Mostly a vertex follows a neighbour, so those deep inside a module cost little time.
        if degree > 0 and draw(walk, 16) > 0:
            new = module_of[graph.neighbours[first + draw(walk, degree)]]
        else:
            new = draw(walk, len(held))
        if new == old or held[new] == modules.limit[new]:
            continue
        blocks = modules.starts[old + 1] - modules.starts[old]
        fuel -= 18 + degree // 2 + words + 2 * blocks
        rise = _cost_change(state, vertex, old, new)
        rise += walk.slope * _slope_change(state, vertex, old, new)
        rise += walk.crowding * _crowding_change(state, old, new)
        if rise > 0 and draw(walk, _UNIT) >= math.exp(-rise / walk.temperature) * _UNIT:
            continue
        fuel -= 10 + words + 2 * (_exit(state, vertex, old) + _enter(state, vertex, new))
    state.fuel[0] = fuel
    return PAUSED


@inlined
def _cost_change(state: _State, vertex: int, old: int, new: int) -> float:
    modules, change = state.modules, 0.0
    for module in (old, new):
        for block in modules.touched[modules.starts[module] : modules.starts[module + 1]]:
            before, after = int(modules.side[old, block]), int(modules.side[new, block])
            if before != after and (module == old or before < 0):
                rise = rank_change(state.blocks, block, vertex, before, after)
                change += rise * modules.weight[block]
    return change


@inlined
def _slope_change(state: _State, vertex: int, old: int, new: int) -> float:
    graph, near, distance, change = state.graph, state.near, state.modules.distance, 0.0
    roots = graph.roots
    for module in range(len(distance)):
        change += roots[near[vertex, module]] * (distance[new, module] - distance[old, module])
    change *= graph.pull[vertex]
    for other in graph.neighbours[graph.starts[vertex] : graph.starts[vertex + 1]]:
        home, at_old, at_new = state.module_of[other], near[other, old], near[other, new]
        fall = distance[home, old] * (roots[at_old] - roots[at_old - 1])
        rise = distance[home, new] * (roots[at_new + 1] - roots[at_new])
        change += graph.pull[other] * (rise - fall)
    return float(change)


@inlined
def _crowding_change(state: _State, old: int, new: int) -> float:
    """A module's kth vertex too many costs √k, so a single one wanders freely to a free place."""
    capacity = state.modules.capacity
    relieved = max(0, state.held[old] - capacity[old])
    return math.sqrt(max(0, state.held[new] + 1 - capacity[new])) - math.sqrt(relieved)


@kernel
def _enter(state: _State, vertex: int, module: int) -> int:
    """Put in a vertex that is on no module, and return a measure of the work."""
    modules, blocks, walk = state.modules, state.blocks, state.walk[0]
    work = _count(state, vertex, module, 1)
    state.module_of[vertex] = module
    walk.excess += state.held[module] > modules.capacity[module]
    for block in modules.touched[modules.starts[module] : modules.starts[module + 1]]:
        before = blocks.rank[block]
        join(blocks, block, int(modules.side[module, block]), vertex)
        walk.cost += (blocks.rank[block] - before) * modules.weight[block]
        work += 1 + before // 8
    return work


@kernel
def _exit(state: _State, vertex: int, module: int) -> int:
    modules, blocks, walk = state.modules, state.blocks, state.walk[0]
    walk.excess -= state.held[module] > modules.capacity[module]
    work = _count(state, vertex, module, -1)
    for block in modules.touched[modules.starts[module] : modules.starts[module + 1]]:
        before = blocks.rank[block]
        leave(blocks, block, int(modules.side[module, block]), vertex)
        walk.cost += (blocks.rank[block] - before) * modules.weight[block]
        work += 1 + before // 8
    return work


@inlined
def _count(state: _State, vertex: int, module: int, change: int) -> int:
    graph = state.graph
    around = graph.neighbours[graph.starts[vertex] : graph.starts[vertex + 1]]
    state.held[module] += change
    for other in around:
        state.near[other, module] += change
    return len(around) // 16


_KERNEL = Kernel(_anneal, _example)
