"""Placing vertices on modules at low ranks: a greedy start, and coolings of several kinds."""

import heapq
import random
from collections.abc import Generator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from graphstates._graphs.traversal import Neighbours
from graphstates._search.clock import Clock

if TYPE_CHECKING:
    from graphstates._kernels.placement_annealing import Machine

_UNPLACED = -1
_STAGES = 30
# Some tens of milliseconds, between looks at the clock.
_MOST_FUEL_A_SLICE = 4_000_000
#: About what the kernel burns in a microsecond.
_FUEL_PER_WORK = 200
#: The first coolings burn this much for each vertex and module.
_FUEL_PER_PLACE = 8000


class Placed(NamedTuple):
    """The module of each vertex, after the cost."""

    cost: float
    module_of: list[int]


class _Cooling(NamedTuple):
    #: "random", "greedy" or "best".
    start: str
    hottest: float
    #: The weight of the concave term, at first. It fades to a half.
    slope: float
    #: The price of one vertex too many, at first. It rises until all modules fit.
    crowding: float


# Lattices and random graphs want a hot start and a gentle slope. Graphs with hubs need a greedy
# start or a steep slope, and a graph that is far from its sparsest form is misled by any slope.
_COOLINGS = (
    _Cooling("greedy", 0.2, 0.05, 0.5),
    _Cooling("random", 0.3, 0.0, 0.05),
    _Cooling("random", 0.5, 0.1, 0.02),
    _Cooling("best", 0.25, 0.03, 0.1),
    _Cooling("random", 0.33, 0.5, 0.05),
    _Cooling("random", 0.2, 0.2, 0.08),
    _Cooling("best", 0.2, 0.25, 0.1),
)
_COLDEST, _LAST_CROWDING = 0.1, 3.0


def greedy_placement(
    neighbours: Neighbours,
    capacities: Sequence[int],
    pinned: Mapping[int, int],
    rng: random.Random,
) -> list[int]:
    """Fill the modules in turn, always with the vertex that is cheapest to bury.

    A vertex is buried once it and all its neighbours are placed. This is BURY, by Micciche and
    others (arXiv:2603.06387).
    """
    size = len(neighbours)
    module_of = [pinned.get(vertex, _UNPLACED) for vertex in range(size)]
    closed = [[vertex, *around] for vertex, around in enumerate(neighbours)]
    missing = [sum(module_of[other] == _UNPLACED for other in around) for around in closed]
    for module, capacity in enumerate(capacities):
        room = capacity - module_of.count(module)
        heap = [(count, 0, rng.random(), vertex) for vertex, count in enumerate(missing) if count]
        heapq.heapify(heap)
        while room and heap:
            count, _, _, buried = heapq.heappop(heap)
            if count != missing[buried]:
                continue
            for vertex in [v for v in closed[buried] if module_of[v] == _UNPLACED][:room]:
                module_of[vertex], room = module, room - 1
                for other in closed[vertex]:
                    missing[other] -= 1
                    if missing[other]:  # Among equals the earliest find goes first, as in a wave.
                        heapq.heappush(heap, (missing[other], -room, rng.random(), other))
    return module_of


class PlacementSearch:
    """Coolings of each kind in turn, which grow longer. Some vertex is not `pinned`."""

    def __init__(
        self, neighbours: Neighbours, pinned: Mapping[int, int], rng: random.Random, clock: Clock
    ) -> None:
        from graphstates._kernels.placement_annealing import PlacementAnnealing

        self._neighbours, self._pinned, self._rng = neighbours, pinned, rng
        self._annealing = PlacementAnnealing(neighbours, pinned, clock)
        self._coolings = 0

    def cool(self, machine: "Machine", best: Sequence[int] | None) -> Generator[int, None, Placed]:
        """The next cooling, which yields its work. `best` is within the machine's capacities."""
        rounds, kind = divmod(self._coolings, len(_COOLINGS))
        self._coolings += 1
        start, hottest, slope, crowding = _COOLINGS[kind]
        size, modules = len(self._neighbours), len(machine.capacities)
        if start == "random":
            placement = self._random_placement(machine.capacities)
        elif start == "greedy" or best is None:
            placement = greedy_placement(
                self._neighbours, machine.capacities, self._pinned, self._rng
            )
            yield 5 * size + sum(map(len, self._neighbours))
        else:
            placement = list(best)
        self._annealing.restart(machine, placement, self._rng.getrandbits(63))
        fuel = _FUEL_PER_PLACE * size * modules * min(2**rounds, 4 * (1 + rounds)) // _STAGES
        slices = 1 + fuel // _MOST_FUEL_A_SLICE
        for stage in range(_STAGES):
            done = stage / (_STAGES - 1)
            temperature = hottest * (_COLDEST / hottest) ** done
            price = crowding * (_LAST_CROWDING / crowding) ** done**2
            lean = slope * (1 - done**2 / 2)
            for _ in range(slices):
                self._annealing.move(temperature, lean, price, fuel // slices)
                yield 10 + fuel // slices // _FUEL_PER_WORK
        return Placed(*self._annealing.best())

    def _random_placement(self, capacities: Sequence[int]) -> list[int]:
        """Only as many modules as it takes are used: a spare one would stay as a costly crumb."""
        size, taken = len(self._neighbours), list(self._pinned.values())
        places = [m for m, most in enumerate(capacities) for _ in range(most - taken.count(m))]
        del places[size - len(taken) :]
        self._rng.shuffle(places)
        return [self._pinned[v] if v in self._pinned else places.pop() for v in range(size)]
