"""Proofs that no measurements of the other qubits can leave the target on the first ones."""

import random
from collections.abc import Iterator
from functools import lru_cache

from graphstates._conversion.clifford_frames import Pauli, Rows
from graphstates._conversion.distance.frame_space import FrameSpace
from graphstates._conversion.equivalence.bouchet import equivalence_frame
from graphstates._graphs.gf2 import bits_of, combine, dependencies, lowest_bit, rank
from graphstates._graphs.numbered import around, component_masks

_CUTS_SAMPLED = 256
_CUTS_KEPT = 8


class Target:
    """What a graph must offer for this one, on its first vertices, to be a vertex-minor of it."""

    def __init__(self, rows: Rows) -> None:
        self.rows, self.size, self.mask = rows, len(rows), (1 << len(rows)) - 1
        self.components = component_masks(rows)
        self._neighbours = [bits_of(row) for row in rows]
        self._cuts = _demanding_cuts(rows)
        self._holds = lru_cache(maxsize=1 << 16)(self._can_hold)

    def admits(self, rows: Rows, components: list[int]) -> bool:
        """False only if the target is no vertex-minor; exact once no other qubit is attached."""
        return (
            all(any(part & whole == part for whole in components) for part in self.components)
            and self._holds(self._settled_stabilizers(rows))
            and all(links(rows, side, self.mask ^ side, need) for need, side in self._cuts)
        )

    def _settled_stabilizers(self, rows: Rows) -> tuple[Pauli, ...]:
        """Those on the target's qubits alone, which no measurement of another qubit disturbs."""
        outward = (row >> self.size for row in rows[: self.size])
        return tuple((x, combine(rows, x)) for x in dependencies(outward))

    def _can_hold(self, stabilizers: tuple[Pauli, ...]) -> bool:
        if len(stabilizers) == self.size:  # They are the generators of a graph.
            return equivalence_frame([z for _, z in stabilizers], self.rows) is not None
        space: FrameSpace | None = FrameSpace.everything(self.size)
        for pauli in stabilizers:
            space = space and space.where(space.syndrome(pauli, self._neighbours))
        return space is not None


def _demanding_cuts(rows: Rows) -> list[tuple[int, int]]:
    """The sides of largest cut-rank. Rank 1 asks for no more than connectivity."""
    size, draw = len(rows), random.Random(0).getrandbits
    sides = range(1 << max(size - 1, 0))
    sampled = sides if sides.stop <= _CUTS_SAMPLED else {draw(size) for _ in range(_CUTS_KEPT)}
    cuts = ((rank(rows[v] & ~side for v in bits_of(side)), side) for side in sampled)
    return sorted((cut for cut in cuts if cut[0] > 1), reverse=True)[:_CUTS_KEPT]


def links(rows: Rows, sources: int, sinks: int, need: int) -> bool:
    """Whether every cut with the sources on one side and the sinks on the other has rank `need`.

    Like augmenting paths: complementing along a shortest path keeps every such cut's rank and
    brings a 1 between a source and a sink. Eliminating it lowers every rank by one.
    """
    matrix = [0 if sinks >> vertex & 1 else row & ~sources for vertex, row in enumerate(rows)]
    for _ in range(need):
        path = list(_path_backwards(matrix, sources, sinks))
        if not path:
            return False
        for vertex in path[:-1]:
            bit = 1 << vertex
            added = matrix[vertex] & ~bit
            matrix = [row ^ added if row & bit else row for row in matrix]
        pivot = matrix[path[-1]]
        bit = 1 << lowest_bit(pivot & sinks)
        matrix = [row ^ pivot if row & bit else row for row in matrix]
    return True


def _path_backwards(matrix: Rows, sources: int, sinks: int) -> Iterator[int]:
    """A shortest path from a source to a sink, from its end and without the sink."""
    layers, seen, frontier = [], sources, sources
    while frontier and not frontier & sinks:
        layers.append(bits_of(frontier))
        reached = around(matrix, frontier)
        frontier, seen = reached & ~seen, seen | reached
    wanted = frontier & sinks
    for layer in reversed(layers) if wanted else ():
        vertex = next(v for v in layer if matrix[v] & wanted)
        wanted = 1 << vertex
        yield vertex
