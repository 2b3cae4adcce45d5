"""The anytime search for the fewest ancillas that part given groups."""

import math
import random
from collections.abc import Iterable, Sequence
from fractions import Fraction

from graphstates._clustering.groups.cut_edges import (
    Colouring,
    covering_fans,
    crossing_edges,
    cutting,
    without_leaves,
)
from graphstates._clustering.groups.rank_bound import BLOCK_SIZES, rank_bound
from graphstates._clustering.partition_cost import PartitionCost, part_masks
from graphstates._clustering.patterns import Pattern, ancilla_count
from graphstates._clustering.transitions import patterns_to
from graphstates._graphs.gf2 import mask_of
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.traversal import Neighbours, components, induced
from graphstates._kernels.slices import MAX_EXACT_VERTICES
from graphstates._search.bounds import Bounds, BoundsSum, Reason
from graphstates._search.clock import Clock
from graphstates._search.turns import Job, closing_parts, until_closed


class PartitionSearch:
    """Removes leaves, solves each component of the core alone, then those that may share ancillas.

    The witness is a list of patterns. It may break parts; `Parting` mends what it can.
    """

    def __init__(
        self, neighbours: Neighbours, colours: Colouring, clock: Clock, rng: random.Random
    ) -> None:
        self._colours, self._rng = colours, rng
        fans, self._core = without_leaves(crossing_edges(neighbours, [colours]))
        self._settled = [cutting(fan, colours) for fan in fans]
        linked = (part for part in components(self._core) if len(part) > 1)
        self._pieces = [_Piece(part, self._core, colours, rng) for part in linked]
        self.bounds = Bounds[list[Pattern]](len(neighbours) + 1, [], 0, clock, "ancillas")
        self.collect()

    def collect(self) -> None:
        """Add up the pieces. Only one of them may count for more than its additive bound."""
        pieces, settled = self._pieces, len(self._settled)
        value, patterns = _side_by_side(pieces)
        self.bounds.offer(settled + value, self._settled + patterns)
        excess = max((piece.bounds.lower - piece.additive for piece in pieces), default=0)
        ranks = math.ceil(sum(piece.share for piece in pieces))
        self.bounds.raise_lower(settled + ranks, Reason.RANKS)
        searched = any(piece.bounds.reason is Reason.SEARCH for piece in pieces)
        added = sum(piece.additive for piece in pieces) + excess
        self.bounds.raise_lower(settled + added, Reason.SEARCH if searched else Reason.RANKS)

    def job(self) -> Job:
        """All the work; it ends when the bounds meet. If it is cut short, `collect` once more."""
        return until_closed(self.bounds, self._stages())

    def _stages(self) -> Job:
        yield from self._closing(self._pieces)
        shared = [piece for piece in self._pieces if piece.bounds.value > piece.additive]
        vertices = [vertex for piece in shared for vertex in piece.vertices]
        joint = _Piece(vertices, self._core, self._colours, self._rng)
        joint.bounds.offer(*_side_by_side(shared))
        self._pieces = [piece for piece in self._pieces if piece not in shared] + [joint]
        yield from self._closing([joint])

    def _closing(self, pieces: list["_Piece"]) -> Job:
        return closing_parts([(piece.bounds, piece.job()) for piece in pieces], self.collect)


class _Piece:
    """Some components of the core, renumbered, with their own bounds."""

    def __init__(
        self, vertices: Sequence[int], core: Neighbours, colours: Colouring, rng: random.Random
    ) -> None:
        self.vertices, self._rng = vertices, rng
        self._neighbours = induced(core, vertices)
        self._colours = [colours[vertex] for vertex in vertices]
        fans = (fan for fan in covering_fans(self._neighbours) if fan.tips)
        first = self._renumbered(cutting(fan, self._colours) for fan in fans)
        self.bounds = Bounds(len(first), first, 1)
        #: What the piece is proven to add to the cost of whatever lies beside it.
        self.additive = 1
        #: Its term in the rank bound of all pieces together.
        self.share = Fraction(1)

    def job(self) -> Job:
        if len(self.vertices) > MAX_EXACT_VERTICES:
            yield from self._bounding()
            return
        start = Lagrangian([mask_of(around) for around in self._neighbours])
        parts = part_masks(self._colours)
        separation = PartitionCost(parts)
        self.bounds.raise_lower(separation.lower_bound(start), Reason.RANKS)
        self.additive = self.bounds.lower if len(parts) == 2 else separation.additive_bound(start)
        self.share = Fraction(self.additive)
        yield
        self._offer(start, separation.by_flips(start))
        yield
        yield from self._bounding()
        self._offer(start, (yield from separation.greedily(start)))
        yield
        while not (state := (yield from separation.within(start, self.bounds.lower))):
            self.bounds.raise_lower(self.bounds.lower + 1)
            yield
        self._offer(start, state)

    def _bounding(self) -> Job:
        for block in BLOCK_SIZES:
            share = yield from rank_bound(self._neighbours, [self._colours], self._rng, block)
            self.share = max(self.share, share)
            self.bounds.raise_lower(math.ceil(share), Reason.RANKS)
            yield

    def _offer(self, start: Lagrangian, goal: Lagrangian) -> None:
        patterns = self._renumbered(patterns_to(start.rows, goal, by_rank=False))
        self.bounds.offer(ancilla_count(patterns), patterns)

    def _renumbered(self, patterns: Iterable[Pattern]) -> list[Pattern]:
        return [
            type(pattern)(*([self.vertices[index] for index in joined] for joined in pattern))
            for pattern in patterns
        ]


def _side_by_side(pieces: Iterable[_Piece]) -> tuple[int, list[Pattern]]:
    total = BoundsSum(piece.bounds for piece in pieces)
    return total.value, [pattern for patterns in total.witnesses for pattern in patterns]
