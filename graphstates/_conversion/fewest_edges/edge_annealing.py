"""Shedding edges by local complementations and pivots: a heuristic, for graphs of any size."""

import math
import random

from graphstates._conversion.clifford_frames import Rows
from graphstates._graphs.adjacency import Adjacency, BitAdjacency
from graphstates._graphs.traversal import Neighbours, components
from graphstates._search.bounds import Bounds
from graphstates._search.racing import Search, restart_lengths
from graphstates._states.engine import Engine

_SWEEPS_PER_COOLING = 12
#: The first temperature of a cooling, as a share of the mean degree.
_HEATS = (0.3, 0.15, 0.5)
_STEEPEST_SIZES, _STEEPEST_STEPS_PER_SWEEP = range(40, 500), 60
_WORK_PER_YIELD = 1000
_MOST_QUBITS_COPIED_OFTEN = 1000


def cyclic_components(neighbours: Neighbours) -> tuple[list[list[int]], int]:
    """The components that may shed edges, largest first, and the edges of the others: the trees."""
    everything = components(neighbours)
    parts = [p for p in everything if sum(len(neighbours[v]) for v in p) > 2 * (len(p) - 1)]
    return parts, len(neighbours) - len(everything) - sum(len(part) - 1 for part in parts)


class EdgeAnnealer:
    """Walks through the class of a connected graph: now at `edges`, with the best in `bounds`.

    Pivots matter: the three complementations that make one pass through far denser graphs.
    """

    def __init__(self, graph: Adjacency, rng: random.Random) -> None:
        # A stream of its own: the walk is then the same, whatever else runs and for how long.
        self._engine, self._rng = Engine(graph), random.Random(rng.getrandbits(64))
        self.edges = graph.edge_count()
        #: The witness is None while no graph beats the first.
        self.bounds: Bounds[Engine | None] = Bounds(self.edges, None, len(graph) - 1)

    def descend(self) -> Search[None]:
        """Sweep for as long as that sheds a good share of the edges."""
        while not self.bounds.closed:
            before = self.edges
            yield from self._sweep(0)
            if 100 * self.edges >= 99 * before:
                return

    def anneal(self) -> Search[None]:
        """Heat and cool again and again, now and then for longer, until the bounds meet."""
        for turn, length in enumerate(restart_lengths()):
            if self.bounds.closed:
                return
            heat, sweeps = _HEATS[turn % len(_HEATS)], length * _SWEEPS_PER_COOLING
            degree = 2 * self.bounds.value / len(self._engine.graph)
            for left in reversed(range(sweeps)):
                yield from self._sweep(heat * degree * left / sweeps)
            yield from self.descend()
            size = len(self._engine.graph)
            if size in _STEEPEST_SIZES and 3 * self.edges > size * (size - 1) // 2:
                yield from self._steepest(sweeps * _STEEPEST_STEPS_PER_SWEEP)

    def _steepest(self, steps: int) -> Search[None]:
        """Always the best complementation but the latest few, even uphill.

        In a dense class good moves are rare, and one matrix product rates them all.
        """
        import numpy as np

        engine, size = self._engine, len(self._engine.graph)
        matrix, barred_until = np.zeros((size, size), np.float32), np.zeros(size, int)
        for vertex in range(size):
            matrix[vertex, engine.graph.neighbours(vertex)] = 1
        for step in range(steps):
            degrees = matrix.sum(axis=1)
            changes = degrees * (degrees - 1) / 2 - np.vecdot(matrix @ matrix, matrix)
            vertex = int(np.where(barred_until > step, np.inf, changes).argmin())
            barred_until[vertex] = step + self._rng.randint(2, 6)
            self._before_move(int(changes[vertex]))
            engine.local_complement(vertex)
            matrix = np.abs(matrix - np.outer(matrix[vertex], matrix[vertex]))
            np.fill_diagonal(matrix, 0)
            yield 30 + size // 2 + size**3 // 20_000
        self._keep_record()

    def while_paying(
        self, search: Search[None], budget: float, bonus: int, per_edge: float = 0
    ) -> Search[None]:
        """The search within a budget of work. Each edge that it sheds earns back `bonus`.

        The budget is larger by `per_edge` for each edge that is left.
        """
        left, fewest = math.inf, self.edges
        for work in search:
            yield work
            shed = max(0, fewest - self.edges)
            fewest -= shed
            most = budget + per_edge * fewest
            left = min(most, min(most, left) - work + bonus * shed)
            if left <= 0:
                return

    def _sweep(self, temperature: float) -> Search[None]:
        """Try a complementation and a pivot at each vertex, hubs first."""
        engine, graph, rng, work = self._engine, self._engine.graph, self._rng, 0
        per_neighbour = 0.5 + min(len(graph), 1000) / 1000
        for vertex in sorted(range(len(graph)), key=graph.degree, reverse=True):
            if (degree := graph.degree(vertex)) < 2:
                continue
            allowed = temperature and temperature * rng.expovariate(1)
            if (change := graph.complement_change(vertex)) <= allowed:
                self._before_move(change)
                engine.local_complement(vertex)
            partner = rng.choice(graph.neighbours(vertex))
            if (other := graph.degree(partner)) > 1:
                allowed = temperature and temperature * rng.expovariate(1)
                if (change := graph.pivot_change(vertex, partner)) <= allowed:
                    self._before_move(change)
                    engine.pivot(vertex, partner)
            work += 8 + int((degree + other) * per_neighbour)
            if work >= _WORK_PER_YIELD:
                yield work
                work = 0
        self._keep_record()
        yield work + 1 + len(graph) // 4

    def _before_move(self, change: int) -> None:
        if change > 0 and len(self._engine.graph) <= _MOST_QUBITS_COPIED_OFTEN:
            self._keep_record()
        self.edges += change

    def _keep_record(self) -> None:
        if self.edges < self.bounds.value:
            self.bounds.offer(self.edges, self._engine.copy())


def sparser(rows: Rows) -> Search[Rows]:
    """A sparse graph in the class of a connected one, for searches that are quicker on those."""
    annealer = EdgeAnnealer(BitAdjacency(list(rows)), random.Random(0))
    budget = 300 * len(rows) + len(rows) ** 2
    for search in (annealer.descend(), annealer.anneal()):
        yield from annealer.while_paying(search, budget, budget // 50)
    best = annealer.bounds.witness
    return best.graph.rows_on(range(len(rows))) if best else rows
