"""The anytime search for a menu: each choice alone, the choices together, and the bounds."""

import random
from collections.abc import Sequence
from typing import NamedTuple

from graphstates._clustering.groups.cut_edges import Colouring
from graphstates._clustering.groups.parting import Parting, tidying_groups
from graphstates._clustering.groups.rank_bound import rising_bounds
from graphstates._clustering.groups.whole_groups import WholeSearch
from graphstates._clustering.menu.exhaustive import can_try_all, wiring_with
from graphstates._clustering.menu.menu_wiring import MenuWiring, side_by_side, standing
from graphstates._clustering.menu.sharing import AncillaSharing
from graphstates._clustering.partition_cost import part_masks
from graphstates._clustering.patterns import ancilla_count
from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.witnesses.ranking import BestWitness
from graphstates._clustering.witnesses.wiring import lightened
from graphstates._search.bounds import Bounds, Reason
from graphstates._search.clock import Clock
from graphstates._search.turns import Job, stalls, taking_turns, until_closed

# Rounds without an improvement, for each ancilla, after which sharing gives up: while the bounds
# differ, while a group is broken, and while only edges could be saved.
_PATIENCE_FOR_VALUE, _PATIENCE_FOR_GROUPS, _PATIENCE_FOR_EDGES = 60, 20, 4
# The slices in one turn. Trying every wiring ends by itself where it is hopeless, so it gets most.
_BOUND_SHARE, _CHOICE_SHARE, _SHARING_SHARE, _TRYING_SHARE = 8, 8, 32, 256
# The chance that a round of sharing starts afresh. Otherwise it removes up to this many ancillas.
_FRESH_START, _MOST_REMOVED = 0.15, 4
# Ancillas are removed in a random order, in which those near the centre get this head start.
_HEAD_START = 0.7


class _Rated(NamedTuple):
    """A wiring with its ancillas, qubits alone, lost pieces and edges, in order of importance."""

    rating: tuple[int, int, int, int]
    wiring: MenuWiring


class MenuSearch:
    """The fewest ancillas from which each of the colourings can be chosen."""

    def __init__(
        self,
        problem: ClusteringProblem,
        colourings: Sequence[Colouring],
        whole: bool,
        clock: Clock,
        rng: random.Random,
    ) -> None:
        self._problem, self._colourings, self._whole, self._rng = problem, colourings, whole, rng
        self._choices = [part_masks(colours) for colours in colourings]
        self._singles: list[WholeSearch | Parting] = [
            (WholeSearch if whole else Parting)(problem, colours, clock.silent(), rng)
            for colours in colourings
        ]
        self._answers = [single.patterns for single in self._singles]
        self._is_settled = [False] * len(colourings)
        first = self._rated(side_by_side(problem.rows, self._answers))
        dearest = max((single.bounds for single in self._singles), key=lambda bounds: bounds.lower)
        self.bounds = Bounds(
            first.wiring.ancillas, first, dearest.lower, clock, "ancillas", dearest.reason
        )

    def job(self) -> Job:
        """All the work. Once the value is proven, sharing goes on a little, for the witness."""
        sharing = self._sharing()
        singles = ((self._alone(choice), _CHOICE_SHARE) for choice in range(len(self._choices)))
        jobs = [
            (self._bounding(), _BOUND_SHARE),
            *singles,
            (sharing, _SHARING_SHARE),
            (self._trying_all(), _TRYING_SHARE),
        ]
        yield from until_closed(self.bounds, taking_turns(jobs))
        self._is_settled = [True] * len(self._choices)
        self.collect()
        yield from sharing

    def tidying(self) -> Job:
        """That of the choices' own answers, for a search that was cut short."""
        return taking_turns((single.tidying(), 1) for single in self._singles)

    def collect(self) -> None:
        """Offer the choices' own answers as they stand, side by side."""
        before = self._answers.copy()
        for choice, single in enumerate(self._singles):
            single.collect()
            self.bounds.raise_lower(single.bounds.lower, single.bounds.reason)
            if single.bounds.value < ancilla_count(self._answers[choice]):
                self._answers[choice] = lightened(single.patterns)
        if self._answers != before:
            self._offer(side_by_side(self._problem.rows, self._answers))

    def _rated(self, wiring: MenuWiring) -> _Rated:
        standings = list(map(standing, map(wiring.state, wiring.bases), self._choices))
        alone, pieces = sum(s.alone for s in standings), sum(s.pieces for s in standings)
        edges = sum(row.bit_count() for row in wiring.rows[wiring.qubits :])
        return _Rated((wiring.ancillas, alone, pieces, edges), wiring)

    def _offer(self, wiring: MenuWiring) -> bool:
        """Keep the wiring unless it is worse, so that the search drifts. True if it is better."""
        new, old = self._rated(wiring), self.bounds.witness
        if not self.bounds.offer(wiring.ancillas, new) and new.rating <= old.rating:
            self.bounds.exchange(new)
        return new.rating < old.rating

    def _bounding(self) -> Job:
        for bound in rising_bounds(self._problem.neighbours, self._colourings, self._rng):
            self.bounds.raise_lower(bound, Reason.RANKS)
            yield

    def _alone(self, choice: int) -> Job:
        """What one choice costs by itself is a bound, and its answer a start for sharing."""
        problem, single = self._problem, self._singles[choice]
        for stuck in stalls(single.bounds, single.job()):
            self.bounds.raise_lower(single.bounds.lower, single.bounds.reason)
            if stuck and not self._is_settled[choice]:
                self.collect()
            self._is_settled[choice] = stuck
            yield
        self.collect()
        self._is_settled[choice] = True
        best = BestWitness(problem, single.patterns)
        yield from tidying_groups(problem, self._colourings[choice], best, self._rng)
        self._answers[choice] = best.patterns
        self._offer(side_by_side(problem.rows, self._answers))
        yield

    def _sharing(self) -> Job:
        """Take some ancillas away, and serve the choices again with no more than that."""
        while not all(self._is_settled):  # Until then, the choices gain far more on their own.
            yield
        fruitless = 0
        while fruitless < self._patience():
            sharing = AncillaSharing(self._some_ancillas(), self._choices, self._whole, self._rng)
            wiring = yield from sharing.within(self.bounds.value)
            fruitless = 0 if wiring and self._offer(wiring) else fruitless + 1
            yield

    def _patience(self) -> int:
        ancillas, _, pieces, _ = self.bounds.witness.rating
        if not self.bounds.closed:
            return _PATIENCE_FOR_VALUE * ancillas
        return (_PATIENCE_FOR_GROUPS if pieces else _PATIENCE_FOR_EDGES) * ancillas

    def _some_ancillas(self) -> MenuWiring:
        """Those of no choice, of one choice alone, or most of the best wiring's."""
        rng, wiring = self._rng, self.bounds.witness.wiring
        if rng.random() < _FRESH_START:
            rows, served = self._problem.rows, rng.randrange(2 * len(self._answers))
            return side_by_side(
                rows, [a if c == served else [] for c, a in enumerate(self._answers)]
            )
        # Ancillas with neighbours in common are the likeliest to do each other's work.
        joined = wiring.rows[wiring.qubits :]
        centre = rng.choice(joined)
        nearest = sorted(
            range(wiring.ancillas),
            key=lambda a: rng.random() - _HEAD_START * bool(joined[a] & centre),
        )
        return wiring.without(nearest[: rng.randint(1, _MOST_REMOVED)])

    def _trying_all(self) -> Job:
        rows = self._problem.rows
        while can_try_all(len(rows), ancillas := self.bounds.lower):
            if wiring := (yield from wiring_with(ancillas, rows, self._choices, self._whole)):
                self._offer(wiring)
            else:
                self.bounds.raise_lower(ancillas + 1)
            yield
