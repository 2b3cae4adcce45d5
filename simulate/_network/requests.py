"""A Poisson stream of requests. They queue for one provider, so the theory of M/G/1 is exact."""

import math

import numpy as np

from simulate._network.time_tally import TimeTally
from simulate._network.waiting import Floats
from simulate._support.durations import duration
from simulate._support.estimates import Estimate, standard_errors


def idle_times(cycles_ms: Floats, request_hz: float, rng: np.random.Generator) -> Floats:
    """How long each resource waits for its request in the steady state, given its cycle.

    A share 1 − load of the resources waits at all. One does so if no request came during its
    cycle, which has the chance e^(−rate · cycle). The wait is then exponential.
    """
    rate = request_hz / 1000
    no_request = np.exp(-rate * (cycles_ms - cycles_ms.min()))
    chances = (1 - rate * cycles_ms.mean()) * no_request / no_request.mean()
    return np.where(rng.random(len(chances)) < chances, rng.exponential(1 / rate, len(chances)), 0)


def queued_response(
    cycles: TimeTally, request_hz: float, confidence: float, own_ms: float | None
) -> Estimate:
    """The mean wait by Pollaczek and Khinchine, plus `own_ms`, or with None a whole cycle."""
    rate, times = request_hz / 1000, cycles.times
    free = 1 - rate * cycles.mean
    wait = rate * (cycles.deviation**2 + cycles.mean**2) / (2 * free)
    value = wait + (cycles.mean if own_ms is None else own_ms)
    if cycles.shots == 1:
        return Estimate(value, 0.0, math.inf)
    # The interval follows from how much each sampled cycle moves the result.
    pull = rate * (times**2 / 2 + wait * times) / free + times * (own_ms is None)
    variance = np.average(
        (pull - np.average(pull, weights=cycles.counts)) ** 2, weights=cycles.counts
    )
    radius = standard_errors(confidence) * math.sqrt(variance / (cycles.shots - 1))
    return Estimate(value, max(0.0, value - radius), value + radius)


def overload(cycle_ms: float, request_hz: float) -> str | None:
    """Why the queue grows without end, if it does."""
    if request_hz * cycle_ms < 1000:
        return None
    return (
        f"requests come at {request_hz:g} Hz, but serving one takes {duration(cycle_ms)}, so their "
        f"queue grows without end; keep request_hz below {1000 / cycle_ms:.3g}"
    )
