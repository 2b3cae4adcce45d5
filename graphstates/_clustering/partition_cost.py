"""The fewest ancillas that separate given clusters, one measurement at a time.

If a cluster's cut has rank r, some optimal solution starts with one of 2^(r+1) - 1 measurements,
and each of those lowers the rank by 1. docs/proofs/many-ancillas.md has the proof.
"""

from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import chain, islice, takewhile

from graphstates._graphs.gf2 import basis_of, bits_of, combine, lowest_bit, mask_of, rank
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._search.depth_first import DepthFirst
from simulate._support.graphs import parts_by_label

_GREEDY_CHOICES = 255
_STEPS_PER_SLICE = 8
_MOST_MOVES = 32


def part_masks(colours: Iterable[int]) -> list[int]:
    """The vertices of each colour."""
    return [mask_of(part) for part in parts_by_label(dict(enumerate(colours)))]


def severing_steps(state: Lagrangian, part: int) -> Iterator[Lagrangian]:
    """The states after each step on a cut of positive rank; those on one basis vector first."""
    boundary = basis_of(row & part for v, row in enumerate(state.rows) if not part >> v & 1)
    hinge = lowest_bit(boundary[0])
    singles = [0, *(1 << index for index in range(len(boundary)))]
    for chosen in chain(singles, (c for c in range(1 << len(boundary)) if c.bit_count() > 1)):
        inside = combine(boundary, chosen)
        for joined in filter(None, (inside, inside | state.rows[hinge] & ~part)):
            successor = state.copy()
            flips = joined != inside and inside >> hinge & 1
            (successor.flip if flips else successor.star)(joined)
            yield successor


class PartitionCost:
    """The searches for one partition, whose parts are vertex masks."""

    def __init__(self, parts: Iterable[int]) -> None:
        self._parts = [part for part in parts if part]
        self._members = [bits_of(part) for part in self._parts]

    def _ranks(self, state: Lagrangian) -> Iterator[int]:
        rows = state.rows
        for part, members in zip(self._parts, self._members, strict=True):
            yield rank(rows[vertex] & ~part for vertex in members)

    def cross_rows(self, rows: Sequence[int]) -> list[int]:
        """The edges between parts. No others affect the cost."""
        crossing = list(rows)
        for part, members in zip(self._parts, self._members, strict=True):
            for vertex in members:
                crossing[vertex] &= ~part
        return crossing

    def additive_bound(self, state: Lagrangian) -> int:
        """Ancillas that this graph costs on top of any graph beside it: an induced matching."""
        crossing = self.cross_rows(state.rows)
        blocked = matched = 0
        for vertex in sorted(range(len(crossing)), key=lambda v: crossing[v].bit_count()):
            if not blocked >> vertex & 1 and (partners := crossing[vertex] & ~blocked):
                blocked |= crossing[vertex] | crossing[lowest_bit(partners)]
                matched += 1
        return matched

    def lower_bound(self, state: Lagrangian) -> int:
        """Every union of parts has a cut-rank of at most the cost."""
        rows = state.rows

        def cut_rank(side: int) -> int:
            return rank(rows[vertex] & ~side for vertex in bits_of(side))

        sides = [0, 0]
        for part, members in zip(self._parts, self._members, strict=True):
            links = [sum((rows[v] & side).bit_count() for v in members) for side in sides]
            sides[links[1] < links[0]] |= part
        best, union = cut_rank(sides[0]), sides[0]
        for part in self._parts[:_MOST_MOVES]:
            best, union = max((best, union), (cut_rank(union ^ part), union ^ part))
        return max(best, *self._ranks(state), self.additive_bound(state))

    def _successors(self, state: Lagrangian, ranks: list[int]) -> Iterator[Lagrangian]:
        """The steps for the part of least positive rank."""
        return severing_steps(state, self._parts[ranks.index(min(filter(None, ranks)))])

    def by_flips(self, start: Lagrangian) -> Lagrangian:
        """Quick, and optimal for two parts: Gaussian elimination on each part's cut in turn."""
        state = start.copy()
        for part, members in zip(self._parts, self._members, strict=True):
            for vertex in members:
                if outside := state.rows[vertex] & ~part:
                    state.flip(outside | state.rows[lowest_bit(outside)] & part)
        return state

    def greedily(self, state: Lagrangian) -> Generator[None, None, Lagrangian]:
        """Always take the step that leaves the least total rank."""
        ranks = list(self._ranks(state))
        while any(ranks):
            options = []
            for successor in islice(self._successors(state, ranks), _GREEDY_CHOICES):
                options.append((list(self._ranks(successor)), successor))
                yield
            ranks, state = min(options, key=lambda option: sum(option[0]))
        return state

    def surcharge(self, state: Lagrangian) -> int:
        """What a subclass is sure to spend on this state, on top of separating it."""
        return 0

    def within(
        self, start: Lagrangian, budget: int, most_steps: int | None = None
    ) -> Generator[None, None, Lagrangian | None]:
        """A separated state within the budget. None is a proof only without `most_steps`."""
        for state in self.separations(start, budget, most_steps):
            if state:
                return state
            yield
        return None

    def separations(
        self, start: Lagrangian, budget: int, most_steps: int | None = None
    ) -> Iterator[Lagrangian | None]:
        """The separated states that the steps reach within the budget, and None for each slice."""
        tree = DepthFirst(start)
        for steps, state in enumerate(islice(tree, most_steps), 1):
            left = budget - tree.depth - self.surcharge(state)
            ranks = list(takewhile(left.__ge__, self._ranks(state)))
            if len(ranks) == len(self._parts):
                if not any(ranks):
                    yield state
                elif self.lower_bound(state) <= left:
                    tree.branch(self._successors(state, ranks))
            if steps % _STEPS_PER_SLICE == 0:
                yield None
