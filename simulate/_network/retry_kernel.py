"""Waiting times where pairs get lost, to cut-offs or failing swaps: compiled, from pair to pair.

`born[i]` is when link i made its pair if `held[i]`, else when it next will. Neighbours that both
hold a pair have swapped, so a run of held links is one longer pair.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

_Function = TypeVar("_Function", bound=Callable[..., Any])
_NO_PAIR = -1e300


def _inner(function: _Function) -> _Function:
    """Without a way in from Python, a function compiles sooner."""
    options = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(_Function, numba.njit(**options)(function))


def _compiled(function: _Function) -> _Function:
    try:
        return cast(_Function, numba.njit(cache=True, error_model="numpy")(function))
    except RuntimeError:  # No folder can take the cache.
        return cast(_Function, numba.njit(error_model="numpy")(function))


@_inner
def _wait(link: Any) -> Any:
    """The time up to and including the first successful attempt."""
    return link.attempt_ms * (np.floor(-math.log(1 - np.random.random()) / link.hazard) + 1)


@_inner
def _first_pair_alive(link: Any, start: float, until: float) -> tuple[float, int]:
    """The birth of a lone link's first pair that lasts until `until`, and the work spent."""
    made = 1
    while until - start > 200 * (link.attempt_ms + link.cutoff_ms):
        odds = 1 / math.expm1(link.hazard)
        cycles = (until - start) / (link.attempt_ms * (1 + odds) + link.cutoff_ms)
        # By the gamma tail bound, so many cycles overshoot with a chance below e^-40.
        skipped = np.floor(cycles - 9 * math.sqrt(cycles) - 40)
        if skipped < 1:
            break
        failures = np.random.poisson(np.random.standard_gamma(skipped) * odds)
        start += skipped * (link.attempt_ms + link.cutoff_ms) + failures * link.attempt_ms
    birth = start + _wait(link)
    while birth + link.cutoff_ms < until:
        birth += link.cutoff_ms + _wait(link)
        made += 1
    return birth, made


@_inner
def _route_pair(
    links: Any, born: Any, held: Any, start: float, slack: float, most: int
) -> tuple[float, float, int]:
    """When a route that starts empty next has a pair, when that expires, and the work spent."""
    made = size = len(links)
    now, expiry, chance = start, np.inf, 1.0
    for i in range(size):
        born[i], held[i] = start + _wait(links[i]), False
        now, expiry = max(now, born[i]), min(expiry, born[i] + links[i].cutoff_ms)
        chance *= links[i].swap_success
    if chance == 1 and expiry >= now - slack:  # Nothing gets lost, so the order does not matter.
        return now, expiry, made
    while made <= most:
        birth, newest, expiry, oldest = np.inf, 0, np.inf, 0
        for i in range(size):
            if held[i]:
                if born[i] + links[i].cutoff_ms < expiry:
                    expiry, oldest = born[i] + links[i].cutoff_ms, i
            elif born[i] < birth:
                birth, newest = born[i], i
        expired = expiry < birth - slack
        now = expiry if expired else birth
        # All swaps that fall due at one moment happen together.
        low = high = oldest if expired else newest
        while low > 0 and (held[low - 1] or (not expired and born[low - 1] <= now + slack)):
            low -= 1
        while high + 1 < size and (
            held[high + 1] or (not expired and born[high + 1] <= now + slack)
        ):
            high += 1
        if expired and low == high:
            before = born[low - 1] if low > 0 else np.inf
            needed = min(before, born[low + 1] if low + 1 < size else np.inf)
            born[low], work = _first_pair_alive(links[low], now, needed - slack)
            held[low] = False
            made += work
            continue
        chance = 0.0 if expired else 1.0
        for i in range(low + 1, high + 1):
            if not (held[i - 1] and held[i]):
                chance *= links[i].swap_success
        survives = chance == 1 or (chance > 0 and np.random.random() < chance)
        for i in range(low, high + 1):
            held[i] = survives
            if not survives:
                born[i] = now + _wait(links[i])
                made += 1
        if survives and high - low + 1 == size:
            for i in range(size):
                expiry = min(expiry, born[i] + links[i].cutoff_ms)
            return now, expiry, made
    return np.inf, np.inf, made


@_compiled
def fill_births(
    links: Any,
    route_starts: Any,
    round_starts: Any,
    births: Any,
    seed: int,
    slack: float,
    most: int,
) -> tuple[int, int]:
    """Fill a row of `births` for each shot. Returns the shots finished, and the pairs made.

    Routes do not affect each other. So each is run ahead until it has a pair that lasts until
    `now`, the earliest moment left at which its round could end.
    """
    np.random.seed(seed)  # numba's own state, one a thread. A Generator would cost more to pass.
    held = np.empty(len(links), np.bool_)
    expires = np.empty(len(route_starts))
    made = 0
    for shot in range(len(births)):
        born = births[shot]
        for number in range(len(round_starts) - 1):
            first, last = round_starts[number], round_starts[number + 1]
            for route in range(first, last):
                expires[route] = _NO_PAIR
            now, route, ready = 0.0, first, 0
            while ready < last - first:
                if expires[route] >= now - slack:
                    ready += 1
                    route = route + 1 if route + 1 < last else first
                    continue
                low, high = route_starts[route], route_starts[route + 1]
                start = max(expires[route], 0.0)
                if high - low == 1:
                    done, work = _first_pair_alive(links[low], start, now - slack)
                    born[low], expires[route] = done, done + links[low].cutoff_ms
                else:
                    done, expires[route], work = _route_pair(
                        links[low:high],
                        born[low:high],
                        held[low:high],
                        start,
                        slack,
                        most - made,
                    )
                made += work
                if made > most:
                    return shot, made
                if done > now:
                    now, ready = done, 0
    return len(births), made
