"""Sampling when a schedule's pairs are there, and which errors they have by then."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simulate._network.fibre_routes import slowest_link_ms
from simulate._network.kernels.records import Tables
from simulate._network.schedule import Schedule
from simulate._network.schedule_tables import tables_of

Floats = NDArray[np.float64]

#: Beyond this many slots, floating-point times cannot tell whether two pairs meet.
_MOST_SLOTS_WITH_CUTOFF = 1e13
_TRIAL_SHOTS = 2000
#: A trial makes about so many pairs, which takes some hundredths of a second.
_TRIAL_PAIRS = 300_000
_FEWEST_TRIAL_SHOTS = 5
#: A delivery that loses more pairs than this practically never ends.
MOST_LOST_PAIRS = 200_000


class Waits(NamedTuple):
    """Some finished shots."""

    times: Floats
    """For each shot, the schedule's columns of times."""
    errors: NDArray[np.uint8]
    """For each shot, the error of each route's pair."""
    storage_ms: float
    pairs_made: int
    """The work: all pairs, lost ones included."""
    peak_memories: NDArray[np.int64]


class Sampler(NamedTuple):
    """All that a worker needs to sample a schedule's waits."""

    tables: Tables
    time_columns: int
    is_independent: bool

    def sample(self, shots: int, seed: int, most_pairs: int) -> Waits:
        """As many of the shots as can be finished with about this many pairs."""
        tables = Tables(*(array.copy() for array in self.tables))
        times = np.zeros((shots, self.time_columns))
        errors = np.zeros((shots, len(tables.routes)), np.uint8)
        # numba is slow to import, and each kernel to compile.
        if self.is_independent:
            from simulate._network.kernels import independent

            independent.fill_shots(tables, times, errors, seed)
            tables.run["made"] = shots * len(tables.links)
        else:
            from simulate._network.kernels import events

            shots = events.fill_shots(tables, times, errors, seed, most_pairs)
        storage_ms, made = tables.run[["storage_ms", "made"]][0].item()
        return Waits(times[:shots], errors[:shots], storage_ms, made, tables.sites["peak"])


class Trial:
    """A schedule's mean time and work, roughly. The user's seed must not sway a choice."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.delivery_ms, self.pairs_per_shot = self._run()

    @property
    def ends(self) -> bool:
        return self.delivery_ms < math.inf

    @cached_property
    def sampler(self) -> Sampler:
        schedule = self.schedule
        return Sampler(tables_of(schedule), schedule.time_columns, schedule.is_independent)

    def _run(self) -> tuple[float, float]:
        schedule = self.schedule
        fibres = [fibre for route in schedule.routes for fibre in route.fibres]
        if schedule.is_independent or not fibres:
            return slowest_link_ms(fibres), schedule.links
        slots = max(f.link_wait_ms for f in fibres) / min(f.attempt_ms for f in fibres)
        if slots > _MOST_SLOTS_WITH_CUTOFF and any(f.cutoff_ms < math.inf for f in fibres):
            return math.inf, MOST_LOST_PAIRS
        least = _FEWEST_TRIAL_SHOTS * schedule.links
        shots = min(_TRIAL_SHOTS, (_TRIAL_PAIRS + least) // schedule.links)
        waits = self.sampler.sample(shots, 0, _TRIAL_PAIRS + 4 * least)
        if len(waits.times) < _FEWEST_TRIAL_SHOTS:
            needed = sum(fibre.links << min(fibre.purify, 4) for fibre in fibres)
            most = _FEWEST_TRIAL_SHOTS * (MOST_LOST_PAIRS + 8 * needed)
            waits = self.sampler.sample(_FEWEST_TRIAL_SHOTS, 0, most)
        if (finished := len(waits.times)) < _FEWEST_TRIAL_SHOTS:
            return math.inf, MOST_LOST_PAIRS
        return float(waits.times.max(axis=1).mean()), waits.pairs_made / finished
