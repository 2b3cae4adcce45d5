"""The sweep as one job of an anytime search."""

from collections.abc import Callable, Generator
from itertools import chain, islice
from typing import Any, TypeAlias

from graphstates._clustering.sweep.decisions import ForestDecisions, SweepDecisions
from graphstates._clustering.sweep.plan import SweepPlan
from graphstates._kernels.sweep.sweep import ALL_MOVES, DELETIONS, Candidate, Moves, Verdict
from graphstates._search.bounds import Bounds, Reason
from graphstates._search.turns import Job, taking_turns

_Decisions: TypeAlias = SweepDecisions | ForestDecisions

# Each round has four times the room of the one before.
_FIRST_ROOM, _ROUNDS = 1 << 16, 5
# A run that may settle the answer gets more.
_LAST_RUN_FACTOR = 16
# Before the last round, a bound that cannot close the gap is wanted only to within this share.
_ROUGHLY = 16
_JUNCTIONS, _SMALL_CORES = Moves(0, least_degree=3), Moves(6)
# Deletion alone is cheap and often enough, so it runs this long before the other moves start.
_HEAD_START_SLICES = 100
# The most slices that promising jobs get after each slice of the search for an order.
_PROMISING_SLICES = 4
# Up to this frontier a sweep as a rule finishes in a second or two, and so comes first.
_NARROW = 6
# The sweep's slices for each turn of the other jobs: a token, or most of the time.
_SMALL_SHARE, _LARGE_SHARE = 6, 350


class SweepSearch:
    """Raises `bounds.lower` by refutations, and hands each candidate to `offer`.

    `question` gives the budget and the limit for a value. With `ancillas` the budget counts
    those, or anything that they can stand in for; otherwise it counts deletions.
    """

    def __init__(
        self,
        plan: SweepPlan,
        bounds: Bounds[Any],
        question: Callable[[int], tuple[int, int]],
        offer: Callable[[Candidate], Job],
        *,
        ancillas: bool,
    ) -> None:
        self._plan, self._bounds, self._question, self._offer = plan, bounds, question, offer
        #: The moves that a refutation must allow for, if it is to raise the bound.
        self._conclusive = ALL_MOVES if ancillas else DELETIONS
        #: For fewer moves, the values below this are out of their reach.
        self._reach: dict[Moves, int] = {}
        plan.enrol(2 + ancillas)

    def beside(self, others: Job, turn: int, *, promising: bool) -> Job:
        """Take turns with other jobs, whose `turn` of so many slices takes about half a second.

        The sweep gets the larger share, unless the graph is wide and they are `promising`.
        """
        for count, _ in enumerate(self._plan.improve(1)):  # That takes seconds on a long graph.
            yield
            yield from islice(others, min(count // 2, _PROMISING_SLICES if promising else 1))
        is_hopeful = self._plan.width <= _NARROW or not promising
        share = _LARGE_SHARE if is_hopeful else _SMALL_SHARE
        yield from taking_turns([(self.job(), share), (others, turn)])

    def on_forest(self) -> Job:
        """A forest needs no kernel and next to no time, so this goes before any other job."""
        if self._plan.is_forest:
            forest = ForestDecisions(self._plan.neighbours)
            yield from self._descend(forest, self._conclusive)
            # Deletion is no answer for rank, so the descent may have ended early.
            yield from self._bisect(forest, self._conclusive, roughly=False)

    def job(self) -> Job:
        """It ends at once on a wide graph or a forest, and otherwise when it is out of room.

        Fewer moves are far cheaper than all, and no false candidate hides their answers.
        """
        yield from self._plan.improve_if_dear()
        deleting = self._rounds(DELETIONS)
        yield from islice(deleting, _HEAD_START_SLICES)
        if self._conclusive == DELETIONS:
            yield from taking_turns([(self._rounds(_JUNCTIONS), 2), (deleting, 1)])
            return
        improving = chain(self._rounds(_JUNCTIONS), deleting, self._rounds(_SMALL_CORES))
        if self._floor(DELETIONS) >= self._bounds.value:
            yield from islice(improving, _HEAD_START_SLICES)
        yield from taking_turns([(improving, 2), (self._rounds(ALL_MOVES), 1)])

    def _floor(self, moves: Moves) -> int:
        """No value below this is within the reach of these moves."""
        wider = (moves, DELETIONS) if moves == _JUNCTIONS else (moves,)
        return max(self._bounds.lower, *(self._reach.get(each, 0) for each in wider))

    def _rounds(self, moves: Moves) -> Job:
        plan, bounds = self._plan, self._bounds
        for level in range(_ROUNDS):
            if self._floor(moves) >= bounds.value:
                return
            yield from plan.improve(level + 1)
            if not plan.order:
                return
            room = min(_FIRST_ROOM << 2 * level, plan.most_room)
            last_room = min(_LAST_RUN_FACTOR * room, plan.most_room)
            decisions = SweepDecisions(plan.neighbours, plan.order, bounds.clock, room, last_room)
            yield from self._round(decisions, moves, is_last=room == plan.most_room)
            if room == plan.most_room:
                return

    def _round(self, decisions: SweepDecisions, moves: Moves, *, is_last: bool) -> Job:
        if moves == _JUNCTIONS:  # The graph is hard, so the best value may be far too high.
            yield from self._bisect(decisions, moves, roughly=False)
        # While deletion may still improve the answer, a proof of it would be premature.
        if moves != ALL_MOVES or self._floor(DELETIONS) >= self._bounds.value:
            yield from self._descend(decisions, moves)
        if moves == self._conclusive:
            yield from self._bisect(decisions, moves, roughly=not is_last)

    def _descend(self, decisions: _Decisions, moves: Moves) -> Job:
        """Try just below the best value, which is often optimal, and then in growing strides."""
        bounds, stride = self._bounds, 1
        while (low := self._floor(moves)) < bounds.value:
            before = bounds.value
            value = max((low + before - 1) // 2, before - stride)
            if not (yield from self._refutes(decisions, value, moves, roomy=True)):
                if bounds.value == before:
                    return
                stride *= 3

    def _bisect(self, decisions: _Decisions, moves: Moves, *, roughly: bool) -> Job:
        """Find the highest value that this much room can refute. Low values have few states."""
        bounds, high = self._bounds, self._bounds.value - 1
        while (high := min(high, bounds.value)) - self._floor(moves) > (
            high // _ROUGHLY if roughly else 0
        ):
            value = (self._floor(moves) + high) // 2
            if not (yield from self._refutes(decisions, value, moves, roomy=not roughly)):
                high = value

    def _refutes(
        self, decisions: _Decisions, value: int, moves: Moves, *, roomy: bool
    ) -> Generator[None, None, bool]:
        """Ask about one value, unless another job answers first, and pass on what is learnt."""
        budget, limit = self._question(value)
        run = decisions.decide(budget, limit, moves=moves, roomy=roomy)
        try:
            while self._floor(moves) <= value < self._bounds.value:
                yield next(run)
        except StopIteration as finished:
            verdict: Verdict = finished.value
            if verdict.candidate:
                yield from self._offer(verdict.candidate)
            elif verdict.refuted and moves == self._conclusive:
                self._bounds.raise_lower(value + 1, Reason.SWEEP)
            elif verdict.refuted:
                self._reach[moves] = value + 1
        yield
        return value < self._floor(moves)
