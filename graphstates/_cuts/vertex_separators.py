"""Finding few vertices whose deletion leaves small pieces, and bounding how few will do."""

import random
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np

from graphstates._graphs.gf2 import lowest_bit
from graphstates._graphs.sizes import TiedGraph, untied_graph
from graphstates._graphs.traversal import Neighbours, components
from graphstates._search.bounds import Bounds
from graphstates._search.clock import Clock
from graphstates._search.turns import Job

_HOT, _COLD = 0.8, 0.2
_SLICE = 2_000_000
_LEAST_STAGES, _RETURNS = 8, 6


def large_pieces(
    graph: TiedGraph, gone: set[int], starts: Iterable[int], limit: int
) -> Iterator[list[int]]:
    """Connected sets that are just over the limit. All that is met joins `gone`, which may grow."""
    neighbours, weights = graph.neighbours, graph.weights
    for start in starts:
        if start in gone:
            continue
        piece, size = [start], weights[start]
        gone.add(start)
        for vertex in piece:
            for other in neighbours[vertex]:
                if other not in gone and size <= limit:
                    gone.add(other)
                    piece.append(other)
                    size += weights[other]
            if size > limit:
                yield piece
                break


class Packing:
    """Greedy packings of connected sets larger than `limit`, from the periphery inwards."""

    def __init__(self, graph: TiedGraph) -> None:
        self._graph, parts = graph, components(graph.neighbours)
        self._order = [v for part in parts for v in reversed(part) if v < graph.qubits]

    def sets(self, limit: int, *, apart: bool) -> Iterator[list[int]]:
        """Disjoint sets each cost a deletion. Those `apart` (no edge between) cost an ancilla."""
        gone: set[int] = set()
        neighbours, qubits = self._graph.neighbours, self._graph.qubits
        for piece in large_pieces(self._graph, gone, self._order, limit):
            members = [vertex for vertex in piece if vertex < qubits]
            yield members
            if apart:
                gone.update(*(neighbours[vertex] for vertex in members))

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


def plain_separators(graph: TiedGraph, count: int) -> Iterator[list[int]]:
    """The qubits of the highest degrees, and the heaviest if there are weights."""
    busiest = sorted(range(graph.qubits), key=lambda vertex: -len(graph.neighbours[vertex]))
    yield busiest[:count]
    if max(graph.weights, default=0) > 1:
        yield sorted(busiest, key=lambda vertex: -graph.weights[vertex])[:count]


def greedy_separator(graph: TiedGraph, limit: int, last: Sequence[int] = ()) -> list[int]:
    """Add vertices by rising degree, leaving out those that would make a component too large.

    Ties go first, and the qubits in `last` wait for all others.
    """
    neighbours, weights, qubits = graph
    leader: dict[int, int] = {}
    size: dict[int, int] = {}

    def find(vertex: int) -> int:
        while leader[vertex] != vertex:
            leader[vertex] = leader[leader[vertex]]
            vertex = leader[vertex]
        return vertex

    separator = []
    others = sorted(set(range(len(neighbours))).difference(last))
    for vertex in [*sorted(others, key=lambda v: len(neighbours[v]) * (v < qubits)), *last]:
        touched = {find(other) for other in neighbours[vertex] if other in leader}
        size[vertex] = weights[vertex] + sum(size[root] for root in touched)
        if size[vertex] > limit:
            separator.append(vertex)
        else:
            leader.update(dict.fromkeys([vertex, *touched], vertex))
    return graph.untied(separator)


def greedy_separators(graph: TiedGraph, bounds: Bounds[Any]) -> Iterator[list[int]]:
    """Bisect on the largest cluster. A step counts as a success if the caller then improved."""
    low = bounds.lower
    while low < bounds.value:
        limit, before = (low + bounds.value - 1) // 2, bounds.value
        yield greedy_separator(graph, limit)
        if bounds.value == before:
            low = limit + 1


class Annealer:
    """Runs the annealing kernel on one graph."""

    def __init__(self, graph: TiedGraph, rng: random.Random, clock: Clock) -> None:
        from graphstates._kernels.separator_annealing import SeparatorAnnealing

        self._rng = rng
        costs = [*[1] * graph.qubits, *map(len, graph.neighbours[graph.qubits :])]
        self._walk = SeparatorAnnealing(graph.neighbours, clock, graph.weights, costs)
        self._graph, self._size = graph, sum(graph.weights)

    def separator(
        self, limit: int, effort: int, bins: int | None = None
    ) -> Generator[None, None, list[int]]:
        """One cooling, in slices. The rest of the graph fits in bins of size `limit`."""
        size = self._size
        if bins is None:
            fewest = min(-(-size // max(limit, 1)), len(self._graph.weights))
            bins = self._rng.randint(max(2, fewest), fewest + fewest // 3 + 1)
        self._walk.restart(bins, limit, self._rng.getrandbits(63))
        fuel = effort * self._walk.fuel_per_pass
        stages = max(_LEAST_STAGES, fuel // _SLICE)
        for temperature in np.geomspace(_HOT, _COLD, stages):
            self._walk.move(float(temperature), fuel // stages)
            if fuel > _SLICE:
                yield
        yield
        return self._graph.untied(self._walk.best())


class PartyAnnealer:
    """Deletes whole parties, and then puts back as many of their qubits as fit.

    Where most qubits weigh nothing, as on a map with a qubit for each end of each fibre, they
    flood the bins of a plain `Annealer`, which then does several times worse.
    """

    def __init__(self, graph: TiedGraph, rng: random.Random, clock: Clock) -> None:
        self._graph, self._rng = graph, rng
        neighbours, weights, qubits = graph
        parties = [v for v, weight in enumerate(weights) if weight]
        self._members = [graph.untied([party]) for party in parties]
        owner = {qubit: number for number, some in enumerate(self._members) for qubit in some}
        merged = [
            sorted({owner[v] for u in members for v in neighbours[u] if v < qubits} - {number})
            for number, members in enumerate(self._members)
        ]
        party_graph = TiedGraph(merged, [weights[party] for party in parties], len(parties))
        self._annealer = Annealer(party_graph, rng, clock)

    def separator(
        self, limit: int, effort: int, bins: int | None = None
    ) -> Generator[None, None, list[int]]:
        """As `Annealer.separator`."""
        deleted = yield from self._annealer.separator(limit, effort, bins)
        last = [qubit for party in deleted for qubit in self._members[party]]
        orders = (self._rng.sample(last, len(last)) for _ in range(_RETURNS))
        return min((greedy_separator(self._graph, limit, order) for order in orders), key=len)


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
    graph: TiedGraph | Neighbours,
    bounds: Bounds[Any],
    rng: random.Random,
    offer: Callable[[list[int]], bool],
    *,
    limit: int | None = None,
    bins: int | None = None,
) -> Job:
    """Cool again and again, and `offer` each separator; it says whether that was an improvement.

    The pieces are no larger than `limit`. Without one, their size is what `bounds` minimises.
    """
    tied = graph if isinstance(graph, TiedGraph) else untied_graph(graph)
    annealers: list[Annealer | PartyAnnealer] = [Annealer(tied, rng, bounds.clock)]
    if tied.qubits < len(tied.neighbours):  # Three turns in four: it is as a rule the better.
        annealers = [PartyAnnealer(tied, rng, bounds.clock)] * 3 + annealers
    schedule = _AnnealingSchedule()
    for annealer in cycle(annealers):
        size = schedule.aim(bounds) if limit is None else limit
        separator = yield from annealer.separator(size, schedule.effort, bins)
        schedule.record(offer(separator))
