"""The sweep as one job of an anytime search."""

from collections.abc import Callable, Generator
from typing import Any

from graphstates._clustering.sweep.decisions import ForestDecisions, SweepDecisions
from graphstates._clustering.sweep.plan import SweepPlan
from graphstates._kernels.sweep.sweep import Candidate
from graphstates._search.bounds import Bounds
from graphstates._search.turns import Job, taking_turns

# Each round has four times the room of the one before, and colours cores of one more piece.
_FIRST_ROOM, _FIRST_PIECES, _ROUNDS = 1 << 16, 6, 5
# Before the last round, a bound that cannot close the gap is wanted only to within this share.
_ROUGHLY = 16
_NARROW, _SMALL_SHARE, _LARGE_SHARE = 6, 6, 250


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
        self._ancillas = ancillas
        #: No deletion has a smaller value.
        self._deletion_bound = 0
        plan.enrol()

    def beside(self, others: Job, turn: int, *, promising: bool) -> Job:
        """Take turns with other jobs, whose `turn` of so many slices takes about half a second.

        The sweep gets the larger share, unless the graph is wide and they are `promising`.
        """
        yield from self._plan.improve(1)
        is_hopeful = self._plan.width <= _NARROW or not promising
        share = _LARGE_SHARE if is_hopeful else _SMALL_SHARE
        yield from taking_turns([(self.job(), share), (others, turn)])

    def job(self) -> Job:
        """It ends at once on a wide graph, and otherwise when it has used all of its room."""
        plan = self._plan
        if plan.is_forest:
            yield from self._bisect(ForestDecisions(plan.neighbours), self._ancillas, exactly=True)
            return
        for level in range(_ROUNDS):
            yield from plan.improve(level + 1)
            room = min(_FIRST_ROOM << 2 * level, plan.most_room)
            if plan.order:
                yield from self._round(room, _FIRST_PIECES + level)
            if room == plan.most_room:
                return

    def _round(self, room: int, pieces: int) -> Job:
        """Deletion goes first: it is far cheaper, and the cores then start from its answer."""
        plan = self._plan
        decisions = SweepDecisions(plan.neighbours, plan.order, self._bounds.clock, room, pieces)
        for cores in (False, True)[: 1 + self._ancillas]:
            yield from self._bisect(decisions, cores, exactly=room == plan.most_room)

    def _bisect(
        self, decisions: SweepDecisions | ForestDecisions, cores: bool, *, exactly: bool
    ) -> Job:
        """Try just below the best value, which is often optimal; then in growing strides."""
        bounds, stride, ceiling = self._bounds, 1, self._bounds.value
        while True:
            low = bounds.lower if cores else max(bounds.lower, self._deletion_bound)
            high = min(ceiling, bounds.value)
            is_stuck = high < bounds.value
            if high - low <= (high // _ROUGHLY if is_stuck and not exactly else 0):
                return
            if is_stuck and cores != self._ancillas:
                return
            value = max((low + high - 1) // 2, low if is_stuck else high - stride)
            if not (yield from self._refutes(decisions, value, cores)):
                ceiling, stride = value, 2 * stride
            elif cores == self._ancillas:
                bounds.raise_lower(value + 1)
            else:
                self._deletion_bound = value + 1
            yield

    def _refutes(
        self, decisions: SweepDecisions | ForestDecisions, value: int, cores: bool
    ) -> Generator[None, None, bool]:
        verdict = yield from decisions.decide(*self._question(value), cores=cores)
        if verdict.candidate:
            yield from self._offer(verdict.candidate)
        return verdict.refuted
