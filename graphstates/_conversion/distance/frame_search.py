"""The cheapest frame between two graphs: several searches race, and share their bounds."""

import random
from collections.abc import Sequence
from itertools import chain

from graphstates._conversion.clifford_frames import (
    CODES,
    IDENTITY_CODE,
    PHASE_CODE,
    CliffordFrame,
    Pauli,
    Rows,
    commutation_matrix,
    inverse,
)
from graphstates._conversion.distance import qubit_branching
from graphstates._conversion.distance.clustering_bounds import through_clustering, widen_cut_gap
from graphstates._conversion.distance.qubit_orders import nested_basis, sweep_order
from graphstates._conversion.distance.syndrome_branching import frame_within
from graphstates._conversion.equivalence.bouchet import equivalence_frame
from graphstates._conversion.minimum_rank.rank_search import greedy_diagonal
from graphstates._graphs.gf2 import bits_of, combine, rank
from graphstates._graphs.numbered import component_masks
from graphstates._search.bounds import Bounds
from graphstates._search.clock import Clock
from graphstates._search.racing import Search, race, restart_lengths, within

_NODES_PER_RESTART = 200
_UPHILL_MOVES_PER_SWEEP = 0.5


class FrameSearch:
    """Closes the `bounds` on the least cost of a frame."""

    def __init__(self, first: Rows, second: Rows, rng: random.Random) -> None:
        self._first, self._second, self._rng = first, second, rng
        self._difference = [a ^ b for a, b in zip(first, second, strict=True)]
        self.bounds: Bounds[CliffordFrame] = Bounds(
            rank(self._difference), [IDENTITY_CODE] * len(first), 0
        )

    def run(self, clock: Clock) -> Search[None]:
        """Search until the bounds meet."""
        if (frame := equivalence_frame(self._first, self._second, clock.check)) is not None:
            self.bounds.offer(0, frame)
            return
        self.bounds.raise_lower(1)
        searches = [self._descend(), self._probe_locally(), self._probe_globally()]
        searches.append(widen_cut_gap(self._first, self._second, self.bounds, self._rng))
        if len(self._first) <= qubit_branching.MOST_BRANCHED_QUBITS:
            searches.append(self._exhaust())
        for work in chain(race([*searches, self._cluster(clock)]), race(searches)):
            if self.bounds.closed:
                return
            yield work

    def _offer(self, frame: CliffordFrame) -> None:
        cost = rank(commutation_matrix(self._first, self._second, frame))
        self.bounds.offer(cost, list(frame))

    def _cluster(self, clock: Clock) -> Search[None]:
        """Either graph as the source, first that whose partner has the smaller clusters."""
        ways = [
            (self._second, self._first, self._offer),
            (self._first, self._second, lambda frame: self._offer(inverse(frame))),
        ]
        ways.sort(key=lambda way: max(map(int.bit_count, component_masks(way[1]))))
        for source, target, offer in ways:
            yield from through_clustering(source, target, self.bounds, offer, clock, self._rng)

    def _exhaust(self) -> Search[None]:
        graphs = self._first, self._second
        order = yield from sweep_order(graphs, self._rng)
        yield from qubit_branching.exhaust_frames(
            *graphs, order, lambda: self.bounds.value, self._offer
        )
        self.bounds.raise_lower(self.bounds.value)

    def _probe_locally(self) -> Search[None]:
        """Probes on few qubits refute a branch at once, if the graphs differ on those qubits."""
        size = len(self._first)
        for length in restart_lengths():
            backwards = self._rng.random() < 0.5
            source, target = (self._first, self._second)[:: -1 if backwards else 1]
            order = yield from sweep_order([source], self._rng)
            probes, inside = yield from nested_basis(source, order)
            _, inside_target = yield from nested_basis(target, order)
            # An ancilla changes a cut-rank by at most one.
            gaps = (abs(a - b) for a, b in zip(inside, inside_target, strict=True))
            self.bounds.raise_lower(max(gaps))
            nodes = _NODES_PER_RESTART + 4 * size + (8 << min(self.bounds.lower, 30))
            yield from within(length * nodes * (20 + 6 * size), self._deepen(probes, backwards))

    def _probe_globally(self) -> Search[None]:
        """A random probe meets a difference with probability 1/2, wherever it is."""
        size = len(self._first)
        probes = []
        for vertex in range(size):  # Triangular, hence a basis.
            x = (self._rng.getrandbits(size - vertex) | 1) << vertex
            probes.append((x, combine(self._first, x)))
            yield size
        yield from self._deepen(probes, backwards=False)

    def _deepen(self, probes: Sequence[Pauli], backwards: bool) -> Search[None]:
        """Try to meet the lower bound, and raise it after each failure."""
        target = self._first if backwards else self._second
        while True:
            k = self.bounds.lower
            for work in self._decide(k, probes, target, backwards):
                yield work
                if self.bounds.lower > k:  # Another search was faster.
                    break

    def _decide(
        self, k: int, probes: Sequence[Pauli], target: Rows, backwards: bool
    ) -> Search[None]:
        frame = yield from frame_within(k, probes, target)
        if frame is None:
            self.bounds.raise_lower(k + 1)
        else:
            self._offer(inverse(frame) if backwards else frame)

    def _descend(self) -> Search[None]:
        """A heuristic for far pairs: change one qubit at a time, and seldom for the worse."""
        size, rng = len(self._first), self._rng
        diagonal = yield from greedy_diagonal(self._difference)
        frame = [PHASE_CODE if diagonal >> vertex & 1 else IDENTITY_CODE for vertex in range(size)]
        self._offer(frame)
        matrix = commutation_matrix(self._first, self._second, frame)
        cost = rank(matrix)
        while True:
            vertex = rng.randrange(size)
            code = rng.choice([other for other in CODES if other != frame[vertex]])
            changed = self._changed(matrix, vertex, code ^ frame[vertex])
            new_cost = rank(changed)
            if new_cost <= cost + (rng.random() * size < _UPHILL_MOVES_PER_SWEEP):
                matrix, cost, frame[vertex] = changed, new_cost, code
                if cost < self.bounds.value:
                    self._offer(frame)
            yield 3 * (10 + size + size * cost // 30)  # Thrice the work: proofs come first.

    def _changed(self, matrix: list[int], vertex: int, change: int) -> list[int]:
        """The commutation matrix after adding `change` to one qubit's code."""
        of_x, of_z = (
            (change >> i & 1) * self._second[vertex] ^ (change >> i + 2 & 1) << vertex
            for i in (0, 1)
        )
        changed = matrix.copy()
        changed[vertex] ^= of_x
        for neighbour in bits_of(self._first[vertex]):
            changed[neighbour] ^= of_z
        return changed
