"""The sweep as Python sees it."""

from collections.abc import Collection, Generator, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from graphstates._graphs.traversal import Neighbours
from graphstates._kernels.dialect import PAUSED
from graphstates._kernels.loader import Kernel
from graphstates._kernels.sweep import records as at
from graphstates._kernels.sweep.placing import place_vertices
from graphstates._kernels.sweep.records import MOST_FRONTIER
from graphstates._kernels.sweep.tally_lists import empty
from graphstates._search.clock import Clock

__all__ = [
    "ALL_MOVES",
    "DELETIONS",
    "MOST_FRONTIER",
    "MOST_NUMBER",
    "Candidate",
    "Moves",
    "Sweep",
    "Verdict",
]

#: The largest budget or limit that a lane holds.
MOST_NUMBER = at.LANE_MOST // at.ANCILLA - 1
_FUEL = 500_000
_WORK_PER_WORD, _MOST_COLOURING_WORK = 40, 8_000_000
# Merged sizes differ by less than this share of the limit.
_BLUR_SHARE = 6


class Moves(NamedTuple):
    """What a sweep tries: cores of up to `most_core` vertices, and deletions from a degree up."""

    most_core: int
    least_degree: int = 0


#: A refutation holds for deletion with the first, and for ancillas with the second.
DELETIONS, ALL_MOVES = Moves(0), Moves(at.MOST_ENTRIES + 1)


class Candidate(NamedTuple):
    """Deleted vertices and cores that the sweep could not rule out. A core maps to colours."""

    deleted: list[int]
    cores: list[dict[int, int]]


class Verdict(NamedTuple):
    """A run ends `refuted`, with a `candidate`, or with neither if it ran out of room."""

    refuted: bool
    candidate: Candidate | None = None


class Sweep:
    """Runs on one graph, whose vertices are numbered in the order of the sweep.

    A layer of states gets `room` words, and the whole object holds under three times that.
    Only the edges among `on_cycles` can be in a core. The work allowed for a layer, and for
    colouring one core, grows with the room.
    """

    def __init__(
        self,
        neighbours: Neighbours,
        on_cycles: Collection[int],
        clock: Clock,
        *,
        room: int,
    ) -> None:
        self._clock, self._state = clock, at.new_state(len(neighbours), room)
        self._work, vertices = self._state.work[0], self._state.vertices
        self._degrees = np.array([len(around) for around in neighbours])
        earlier = [[other for other in around if other < v] for v, around in enumerate(neighbours)]
        vertices["earlier"] = [row + [-1] * (at.MOST_FRONTIER + 1 - len(row)) for row in earlier]
        vertices["last"] = [max(around, default=0) for around in neighbours]
        for vertex in on_cycles:
            vertices["last_on_cycle"][vertex] = max(v for v in neighbours[vertex] if v in on_cycles)
        self._work.most_colouring_work = min(room, _MOST_COLOURING_WORK)
        self._work.most_work = _WORK_PER_WORD * room
        self._forget_cores()

    def decide(
        self, budget: int, limit: int, starts: Sequence[int], *, moves: Moves, start: int = 0
    ) -> Generator[None, None, Verdict]:
        """Can `budget` ancillas leave clusters of `limit` among the vertices from `start` on?

        The vertices from `starts[i]` on must cost more than i.
        If `start` is not 0, a refutation shows that they cost a whole ancilla more than `budget`.
        """
        work, state = self._work, self._state
        # The known colourings lack those that the last limit forbade, or that found no room.
        if work.limit < min(limit, at.MOST_CORE) or 2 * state.known[at.USED] > len(state.known):
            self._forget_cores()
        work.budget, work.limit = at.ANCILLA * budget + (start > 0), limit
        work.most_core = moves.most_core
        state.vertices["deletable"] = self._degrees >= moves.least_degree
        work.most_blur = (1 << (limit // _BLUR_SHARE).bit_length()) - 1 >> 1
        reached = np.searchsorted(starts[::-1], np.arange(len(state.vertices)), side="right")
        state.vertices["needed"] = at.ANCILLA * (len(starts) - reached)
        self._begin(start)
        work.most_steps = 0 if start else len(state.trail) - 1
        while work.status == PAUSED:
            # Short runs share a slice, so that each slice is about as long.
            if state.fuel[0] <= 0:
                state.fuel[0] = _FUEL
                yield
            _KERNEL.run(state, state.fuel[0], self._clock)
        if work.status != at.SURVIVED:
            return Verdict(refuted=bool(work.status == at.REFUTED))
        return Verdict(refuted=False, candidate=None if start else self._candidate())

    def _begin(self, start: int) -> None:
        """One state, in which nothing is placed or paid."""
        work, (source, target) = self._work, self._state.layers
        empty(target, 1)
        key, tally = 1, 1 + at.ENTRIES
        source[: tally + at.LANES + 1] = 0
        source[key + at.ITEMS] = tally
        work.status, work.place, work.key = PAUSED, start, key
        work.side = work.layer_work = work.blur = work.added = work.steps = 0

    def _forget_cores(self) -> None:
        known = self._state.known
        buckets = 1 << (len(known) // 64).bit_length()
        known[: at.HEADER + buckets] = 0
        known[at.BUCKETS], known[at.USED] = buckets, at.HEADER + buckets

    def _candidate(self) -> Candidate | None:
        """Follow the trail back from the last layer, which has one key with one tally."""
        layer = self._state.layers[1 - self._work.side]
        tally = layer[layer[at.FIRST_KEY] + at.ITEMS]
        found, step = Candidate([], []), layer[tally + at.LAST_STEP]
        while step > 0:
            step, deleted, colouring = self._state.trail[step].item()
            found.deleted.extend([deleted] * (deleted >= 0))
            if colouring:
                found.cores.append(dict(self._coloured(colouring)))
        return None if step == at.UNRECORDED else found

    def _coloured(self, colouring: int) -> Iterator[tuple[int, int]]:
        known = self._state.known
        key = known[colouring + at.CORE]
        for entry in known[key + at.ENTRIES :][: known[key + at.LENGTH]].tolist():
            vertex, label = divmod(entry, 1 << at.LABEL_BITS)
            yield vertex, int(known[colouring + at.COLOURS + label - 1])


def _example() -> at.SweepState:
    return at.new_state(1, 12)


_KERNEL = Kernel(place_vertices, _example)
