"""Sampling a plan in batches: the waits, then the errors, then what the stabilizers show."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simulate._network.delivery_plan import DeliveryPlan
from simulate._network.kernels.records import PARITY, SOURCES
from simulate._network.keys import differing_bits, ghz_centre
from simulate._network.requests import idle_times
from simulate._network.time_tally import TimeTally
from simulate._network.waiting import Floats, Sampler
from simulate._support.errors import InputError

Counts = NDArray[np.int64]

_MOST_SHOTS_A_BATCH = 1 << 15
#: In the units of `work_per_shot`, about a fifth of a second. It also bounds a batch's memory.
_WORK_A_BATCH = 1 << 24
#: An operation on the errors is the unit of work. These are measured against it.
_WORK_OF_A_PAIR, _WORK_OF_AN_EVENT = 3, 20


class Timing(NamedTuple):
    """When the choice comes: after a hold, or with the next request of a stream."""

    hold_ms: float
    request_hz: float | None = None
    mean_response_ms: float = 0.0
    """Over all choices of a menu."""


class Run(NamedTuple):
    """Some shots of one plan."""

    plan: DeliveryPlan
    timing: Timing
    shots: int
    stream: int
    """Runs that are compared or combined draw from different streams."""


class _Recipe(NamedTuple):
    """All that a worker needs."""

    sampler: Sampler
    pairs_per_shot: float
    program: Any
    qubits: int
    timing: Timing
    tails_ms: Floats
    """For each part, the time from its delivery until its memories are free, without a request."""
    cluster_sizes: list[int]
    ghz_centres: list[tuple[int, bool] | None]


class Batch(NamedTuple):
    """A piece of a run. Its seed does not depend on who runs it."""

    recipe: _Recipe
    shots: int
    seed: tuple[int, ...]


class Tally(NamedTuple):
    """What some shots showed, in a size that does not grow with their number."""

    delivery: TimeTally
    cycle: TimeTally
    """Up to the last correction, apart from waiting for a request."""
    failures: Counts
    """The shots that spoil each cluster, then any, then any by each source of errors alone."""
    flips: Counts
    """The shots that flip each stabilizer."""
    differing: list[Counts]
    """For each GHZ state, the shots in which two parties' key bits differ."""
    storage_ms: float
    peak_memories: Counts

    def merged(self, other: "Tally") -> "Tally":
        return Tally(
            self.delivery.merged(other.delivery),
            self.cycle.merged(other.cycle),
            self.failures + other.failures,
            self.flips + other.flips,
            [mine + theirs for mine, theirs in zip(self.differing, other.differing, strict=True)],
            self.storage_ms + other.storage_ms,
            np.maximum(self.peak_memories, other.peak_memories),
        )


def work_per_shot(plan: DeliveryPlan) -> float:
    """Roughly in proportion to the time of a shot."""
    each = _WORK_OF_A_PAIR if plan.schedule.is_independent else _WORK_OF_AN_EVENT
    return float(each * plan.trial.pairs_per_shot + len(plan.program) + 1)


def batches(run: Run, seed: int) -> Iterator[Batch]:
    """The shots in pieces of bounded time and memory."""
    plan, hold_ms = run.plan, run.timing.hold_ms
    tails = [hold_ms + plan.response_ms(hold_ms)]
    if plan.on_demand:
        tails = [
            max(map(plan.informed_ms.__getitem__, p.delivery.outputs)) for p in plan.schedule.parts
        ]
    recipe = _Recipe(
        sampler=plan.trial.sampler,
        pairs_per_shot=plan.trial.pairs_per_shot,
        program=plan.program,
        qubits=len(plan.schedule.sites),
        timing=run.timing,
        tails_ms=np.array(tails),
        cluster_sizes=list(map(len, plan.cluster_qubits)),
        ghz_centres=[ghz_centre(plan.protocol.target, qubits) for qubits in plan.cluster_qubits],
    )
    size = max(1, min(_MOST_SHOTS_A_BATCH, int(_WORK_A_BATCH / work_per_shot(plan))))
    for index, start in enumerate(range(0, run.shots, size)):
        yield Batch(recipe, min(size, run.shots - start), (seed, run.stream, index))


def run_batch(batch: Batch) -> Tally:
    """A shot is right if no stabilizer flips, since the protocol is verified for every outcome."""
    from simulate._network.kernels.frames import fill_flips

    recipe, shots, timing = batch.recipe, batch.shots, batch.recipe.timing
    rng = np.random.default_rng(batch.seed)
    of_waits, of_errors = rng.integers(1 << 32, size=2).tolist()
    waits = recipe.sampler.sample(
        shots, of_waits, int(100 * (shots + 10) * (recipe.pairs_per_shot + 1))
    )
    if len(waits.times) < shots:
        raise InputError("some deliveries practically never end; raise cutoff_ms or swap_success")
    ends = waits.times[:, : len(recipe.tails_ms)]
    delivery, holds = ends.max(axis=1, initial=0), np.full(shots, timing.hold_ms)
    if timing.request_hz:
        holds += idle_times(delivery + holds + timing.mean_response_ms, timing.request_hz, rng)
    flips = np.zeros((shots, sum(recipe.cluster_sizes)), np.uint8)
    frame, budget = np.zeros(recipe.qubits, np.int64), np.zeros(1)
    stored = fill_flips(
        recipe.program, waits.times, holds, waits.errors, frame, budget, flips, of_errors
    )
    return Tally(
        TimeTally.of(delivery),
        TimeTally.of((ends + recipe.tails_ms).max(axis=1, initial=0)),
        *_counts(recipe, flips),
        waits.storage_ms + stored,
        waits.peak_memories,
    )


def _counts(recipe: _Recipe, flips: NDArray[np.uint8]) -> tuple[Counts, Counts, list[Counts]]:
    flipped = np.uint8(PARITY) >> flips & 1
    starts = np.cumsum([0, *recipe.cluster_sizes])
    clusters = [flipped[:, start:stop] for start, stop in pairwise(starts)]
    sources = np.bitwise_or.reduce(flips, axis=1)
    spoilt = [part.any(axis=1) for part in (*clusters, flipped)]
    spoilt += [sources >> bit & 1 for bit in range(len(SOURCES))]
    differing = [
        differing_bits(part, *centre)
        for part, centre in zip(clusters, recipe.ghz_centres, strict=True)
        if centre
    ]
    return np.array(list(map(np.count_nonzero, spoilt))), flipped.sum(0, np.int64), differing
