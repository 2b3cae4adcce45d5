"""Deciding whether a budget can leave clusters of a given size, by sweeps of longer suffixes."""

from collections.abc import Generator, Sequence

from graphstates._clustering.sweep.narrow_order import renumbered_by, two_core
from graphstates._graphs.traversal import Neighbours, components
from graphstates._kernels.sweep.sweep import (
    DELETIONS,
    MOST_NUMBER,
    Candidate,
    Moves,
    Sweep,
    Verdict,
)
from graphstates._search.clock import Clock
from graphstates._search.turns import Job

# The place where a suffix gets dearer is found to within this share of the usual distance.
_PRECISION = 8
# A second table is worth its memory if it is this many times larger.
_ROOMY = 4


class SweepDecisions:
    """Sweeps along one order. Suffixes get `room`, and the whole graph up to `last_room`."""

    def __init__(
        self, neighbours: Neighbours, order: Sequence[int], clock: Clock, room: int, last_room: int
    ) -> None:
        self._order, ordered = order, renumbered_by(neighbours, order)
        on_cycles = two_core(ordered)
        self._sweep = self._roomy = Sweep(ordered, on_cycles, clock, room=room)
        if last_room >= _ROOMY * room:
            self._roomy = Sweep(ordered, on_cycles, clock, room=last_room)
        #: For this limit and these moves, the vertices from `_starts[i]` on cost more than i.
        self._limit, self._moves = 0, DELETIONS
        self._starts: list[int] = []

    def decide(
        self, budget: int, limit: int, *, moves: Moves, roomy: bool = False
    ) -> Generator[None, None, Verdict]:
        """Whether these moves can keep the budget and the limit."""
        if max(budget, limit) > MOST_NUMBER:
            return Verdict(refuted=False)
        # Suffixes take most of the time, and a smaller limit only makes them dearer.
        is_near = 0 <= self._limit - limit <= limit // _PRECISION
        if moves != self._moves or not is_near:
            self._limit, self._moves, self._starts = limit, moves, []
        if len(self._starts) > budget:
            return Verdict(refuted=True)
        yield from self._bound_suffixes(budget)
        sweep = self._roomy if roomy else self._sweep
        verdict = yield from sweep.decide(budget, limit, self._starts, moves=moves)
        if not (found := verdict.candidate):
            return verdict
        order = self._order
        renamed = [{order[v]: colour for v, colour in core.items()} for core in found.cores]
        return Verdict(False, Candidate([order[v] for v in found.deleted], renamed))

    def _bound_suffixes(self, budget: int) -> Job:
        """For each smaller budget, find a short suffix that costs more. Each prunes the next."""
        starts, size, limit, moves = (
            self._starts,
            len(self._order),
            self._limit,
            self._moves,
        )
        stride = 1 + size // (budget + 1)
        while len(starts) < budget:
            dear, cheap = 0, starts[-1] if starts else size
            while cheap - dear > 1 + (stride // _PRECISION if dear else 0):
                start = (dear + cheap) // 2 if dear else max(1, cheap - stride)
                run = self._sweep.decide(len(starts), limit, starts, moves=moves, start=start)
                dear, cheap = (start, cheap) if (yield from run).refuted else (dear, start)
            if not dear:
                return
            starts.append(dear)


class ForestDecisions:
    """The same question on a forest, where ancillas are no better than deletion."""

    def __init__(self, neighbours: Neighbours) -> None:
        self._neighbours = neighbours
        self._upwards = [vertex for tree in components(neighbours) for vertex in reversed(tree)]

    def decide(self, budget: int, limit: int, **_: object) -> Generator[None, None, Verdict]:
        """Delete a vertex when what hangs from it gets too large, and no earlier."""
        hanging, deleted = [0] * len(self._neighbours), []
        for vertex in self._upwards:
            hanging[vertex] = 1 + sum(hanging[other] for other in self._neighbours[vertex])
            if hanging[vertex] > limit:
                hanging[vertex] = 0
                deleted.append(vertex)
        yield
        return Verdict(True) if len(deleted) > budget else Verdict(False, Candidate(deleted, []))
