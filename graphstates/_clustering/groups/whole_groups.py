"""Keeping given groups in one piece, whatever it costs."""

import random
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from graphstates._clustering.groups.cut_edges import Colouring, forced_joins, whole_parts
from graphstates._clustering.groups.parting import MOST_WANDERING, Parting, regrouping_of, wandering
from graphstates._clustering.partition_cost import PartitionCost, part_masks
from graphstates._clustering.patterns import Pattern, ancilla_count
from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.transitions import ancillas_between, patterns_to, state_after
from graphstates._clustering.witnesses.joining import joined
from graphstates._graphs.gf2 import lowest_bit
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._search.bounds import Bounds
from graphstates._search.clock import Clock
from graphstates._search.turns import Job, stalls, taking_turns, until_closed

_REPAIR_STEPS = 300


class _WholeCost(PartitionCost):
    """Charges a state for the parts that will have to be joined."""

    def __init__(self, colours: Colouring) -> None:
        super().__init__(part_masks(colours))
        self._colours = colours

    def surcharge(self, state: Lagrangian) -> int:
        return forced_joins(state.neighbours(), self._colours)


class WholeSearch:
    """The fewest ancillas that leave each part as one cluster: part them, then join the broken."""

    def __init__(
        self, problem: ClusteringProblem, colours: Colouring, clock: Clock, rng: random.Random
    ) -> None:
        self._problem, self._colours, self._rng = problem, colours, rng
        self._parting = Parting(problem, colours, clock.silent(), rng)
        self._forced = forced_joins(problem.neighbours, colours)
        first = whole_parts(problem.neighbours, colours, by_rank=False)
        lower = self._parting.bounds.lower + self._forced
        # Patterns take long to find, so a state stands in for them until they are asked for.
        self.bounds = Bounds[Sequence[Pattern] | Lagrangian](
            ancilla_count(first), first, lower, clock, "ancillas", self._parting.bounds.reason
        )
        self._joined: Sequence[Pattern] | None = None

    @property
    def patterns(self) -> Sequence[Pattern]:
        """The best answer."""
        if isinstance(best := self.bounds.witness, Lagrangian):
            self.bounds.exchange(best := patterns_to(self._problem.rows, best, by_rank=False))
        return best

    def job(self) -> Job:
        """The search. When it ends or is cut short, run `tidying` and then `collect`."""
        return until_closed(self.bounds, self._stages())

    def collect(self) -> None:
        """Take the parting as it stands, and join what it breaks."""
        self._parting.collect()
        parting = self._parting.bounds
        self.bounds.raise_lower(parting.lower + self._forced, parting.reason)
        if self._problem.has_rows and parting.witness is not self._joined:
            self._joined = parting.witness
            self._offer(state_after(self._problem.rows, parting.witness))

    def tidying(self) -> Job:
        """That of the parting, which often leaves nothing to join."""
        return iter(()) if self.bounds.closed else self._parting.tidying()

    def _stages(self) -> Job:
        """Parting gains far more than mending, so that gets a turn only once parting is stuck."""
        parting, mended_at = self._parting.bounds, None
        for turn, stuck in enumerate(stalls(parting, self._parting.job())):
            self.bounds.raise_lower(parting.lower + self._forced, parting.reason)
            yield
            if stuck and turn > MOST_WANDERING and parting.value != mended_at:
                mended_at = parting.value
                self.collect()
                yield from islice(self._mending(), MOST_WANDERING * self._problem.has_rows)
        yield from self.tidying()
        self.collect()
        yield
        if self._problem.has_rows:
            yield from taking_turns(
                [(self._mending(), 4), (self._sharing(), 4), (self._exact(), 4)]
            )

    def _mending(self) -> Job:
        regrouping = regrouping_of(self._problem, self._colours, self._parting.bounds.witness)
        for _ in wandering(regrouping, self._rng):
            pieces = Counter(self._colours[lowest_bit(cluster)] for cluster in regrouping.clusters)
            broken = sum(count > 1 for count in pieces.values())
            if regrouping.spent + broken < self.bounds.value:
                self._offer(regrouping.state)
            yield

    def _sharing(self) -> Job:
        """Take back a few ancillas that broke parts, and finish exactly: two may share a join."""
        cost, rng = _WholeCost(self._colours), self._rng
        regrouping = regrouping_of(self._problem, self._colours, self._parting.bounds.witness)
        yield from regrouping.merging()
        rows, mains = self._problem.rows, dict[int, int]()
        for cluster in sorted(regrouping.clusters, key=int.bit_count):
            mains[self._colours[lowest_bit(cluster)]] = cluster
        whole = set(mains.values())
        breaking = [g for g in regrouping.lost() if not whole.issuperset(regrouping.disturbed(g))]
        while len(breaking) > 1:
            state = regrouping.state.copy()
            for generator in rng.sample(breaking, rng.randint(2, min(4, len(breaking)))):
                state.measure(generator, rows[lowest_bit(generator)])
            spent = ancillas_between(rows, state)
            if found := (
                yield from cost.within(state, self.bounds.value - 1 - spent, _REPAIR_STEPS)
            ):
                self._offer(found)
            yield

    def _exact(self) -> Job:
        cost, start = _WholeCost(self._colours), Lagrangian(self._problem.rows)
        while not (state := (yield from cost.within(start, self.bounds.lower))):
            self.bounds.raise_lower(self.bounds.lower + 1)
            yield
        self._offer(state)
        yield

    def _offer(self, state: Lagrangian) -> None:
        for part in part_masks(self._colours):
            state = joined(state, part, by_rank=False)
        self.bounds.offer(ancillas_between(self._problem.rows, state), state)
