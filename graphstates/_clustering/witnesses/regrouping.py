"""Local search on the state that a protocol leaves: take one ancilla back, and spend it anew.

Measuring a stabilizer of the input graph that the state has lost undoes one ancilla, and fuses
all the clusters that this stabilizer disturbs. Any cut of the fused cluster along their borders
has rank 1, and can be severed so that both sides stay connected. So one move turns three or more
clusters into two, at the same cost. docs/proofs/groups.md has the proofs.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import combinations
from typing import TypeAlias

from graphstates._clustering.partition_cost import severing_steps
from graphstates._graphs.gf2 import bits_of, combine, rank
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import component_masks
from graphstates._search.turns import Job

#: Given clusters, the union of those to keep apart from the others: 0 if all may be one cluster,
#: and None if two clusters are too few.
Divider: TypeAlias = Callable[[list[int]], int | None]

_TRIALS_PER_SLICE, _MOST_ALIKE = 200, 3
# Slices times vertices: a move passes over the graph a few times.
_MERGING_WORK = 3_000_000


class Regrouping:
    """A state reached from a graph, with its clusters as masks. With a `rank_budget`, each move
    keeps the state's cost as a perturbation within it."""

    def __init__(
        self, rows: Sequence[int], state: Lagrangian, divide: Divider, rank_budget: int | None
    ) -> None:
        self._rows, self._divide, self._rank_budget = rows, divide, rank_budget
        self._cluster_of = [0] * len(rows)
        self.state, self.clusters = state, set[int]()
        self.most_slices = _MERGING_WORK // len(rows)
        self._record(component_masks(state.rows))
        self.spent = rank(map(self._syndrome, self._generators()))

    def merging(self) -> Job:
        """Make every move that frees an ancilla or lowers the number of clusters."""
        while (yield from self._sweeping(1)) or (yield from self._sweeping(2)):
            pass

    def _sweeping(self, factors: int) -> Generator[None, None, bool]:
        """Try the products of this many generators. Returns whether any made a move."""
        lost, moved = self.lost(), False
        if factors > 1:  # Generators that disturb the same clusters seldom differ as factors.
            alike = defaultdict(list)
            for generator in lost:
                alike[sum(self.disturbed(generator))].append(generator)
            lost = [generator for group in alike.values() for generator in group[:_MOST_ALIKE]]
        for trial, chosen in enumerate(combinations(lost, factors), 1):
            product = sum(chosen)
            touched = self.disturbed(product)
            side = self._divide(touched) if touched else None
            if side == 0 or (side is not None and len(touched) > 2):
                moved |= self.move(product, side)
                yield
            elif trial % _TRIALS_PER_SLICE == 0:
                yield
        return moved

    def wander(self, rng: random.Random) -> None:
        """Perhaps make a move that keeps the clusters, and changes only how they are parted."""
        if lost := self.lost():
            product = sum(rng.sample(lost, min(len(lost), rng.randint(1, 3))))
            if (touched := self.disturbed(product)) and (side := self._divide(touched)):
                self.move(product, side, rng)

    def lost(self) -> list[int]:
        """The generators, each as its vertex's bit, that the state has lost in different ways."""
        by_syndrome = {self._syndrome(generator): generator for generator in self._generators()}
        return [generator for syndrome, generator in by_syndrome.items() if syndrome]

    def disturbed(self, product: int) -> list[int]:
        """The clusters that measuring a product of generators would change."""
        found, syndrome = [], self._syndrome(product)
        while syndrome:
            found.append(self._cluster_of[syndrome.bit_length() - 1])
            syndrome &= ~found[-1]
        return found

    def taken_back(self, product: int) -> Lagrangian:
        """The state with one ancilla fewer, after measuring a lost product of generators."""
        state = self.state.copy()
        state.measure(product, combine(self._rows, product))
        return state

    def move(self, product: int, side: int, rng: random.Random | None = None) -> bool:
        """Take an ancilla back and, unless `side` is empty, spend it to sever that side."""
        touched, state = self.disturbed(product), self.taken_back(product)
        fused = sum(touched)
        if side:
            steps = sorted(severing_steps(state, side), key=_edges)
            if rng:
                rng.shuffle(steps)
            clean = (s for s in steps if len(component_masks(s.rows, fused)) == 2)
            if not (severed := next(filter(self._affordable, clean), None)):
                return False
            state = severed
        self.clusters.difference_update(touched)
        self.state, self.spent = state, self.spent - (not side)
        self._record([side, fused ^ side] if side else component_masks(state.rows, fused))
        return True

    def _affordable(self, state: Lagrangian) -> bool:
        budget = self._rank_budget
        return budget is None or self.spent + len(state.z_only_stabilizers()) <= budget

    def _record(self, clusters: list[int]) -> None:
        self.clusters.update(clusters)
        for cluster in clusters:
            for vertex in bits_of(cluster):
                self._cluster_of[vertex] = cluster

    def _generators(self) -> Iterator[int]:
        """Those that may be lost: the others have their own row, with no exchanged qubit in it."""
        swapped = self.state.swapped
        for vertex, (before, after) in enumerate(zip(self._rows, self.state.rows, strict=True)):
            if before != after or (before | 1 << vertex) & swapped:
                yield 1 << vertex

    def _syndrome(self, product: int) -> int:
        x, z = product, combine(self._rows, product)
        differing = (x ^ z) & self.state.swapped
        return z ^ differing ^ combine(self.state.rows, x ^ differing)


def _edges(state: Lagrangian) -> int:
    return sum(map(int.bit_count, state.rows))
