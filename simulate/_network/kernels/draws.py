"""The random draws that the kernels share, and how kernels are compiled."""

import math
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from simulate._network.kernels.records import GATES, PAIRS, WAITING, X_BITS, Z_BITS

_Function = TypeVar("_Function", bound=Callable[..., Any])
# No kernel allocates, and counting references to its arrays would take most of its time.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def inner(function: _Function) -> _Function:
    """A function for kernels only. A real call would copy every table, and take 8 times as long."""
    return cast(
        _Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    )


def compiled(function: _Function) -> _Function:
    """numba's cache misses a change in another file, so the shared files are part of its name."""
    shared = b"".join(Path(__file__).with_name(f).read_bytes() for f in ("draws.py", "records.py"))
    function.__qualname__ += f"_{zlib.crc32(shared):x}"
    try:
        return cast(_Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder can take the cache.
        return cast(_Function, numba.njit(**_OPTIONS)(function))


@inner
def exponential() -> float:
    return -math.log(1 - np.random.random())


@inner
def begin(budget: Any, seed: int) -> None:
    np.random.seed(seed)  # numba's own state, one a thread. A Generator would cost more to pass.
    budget[0] = exponential()


@inner
def failures(hazard: float) -> Any:
    """The number of attempts before the first success."""
    return np.floor(exponential() / hazard)


@inner
def strikes(budget: Any, hazard: float) -> bool:
    """Whether an error of chance 1 − e^(−hazard) strikes.

    An exponential budget has no memory, so all errors can draw on one. It is renewed only after
    an error, and the many chances in between take no random number.
    """
    budget[0] -= hazard
    if budget[0] >= 0:
        return False
    budget[0] = exponential()
    return True


@inner
def pauli(number: int, source: int) -> int:
    """The error whose X and Z are the lowest two bits of the number."""
    return source * ((number & 1) * X_BITS + (number >> 1 & 1) * Z_BITS)


@inner
def any_but_identity(choices: int) -> int:
    return 1 + int(np.random.random() * (choices - 1))


@inner
def new_pair_error(budget: Any, link: Any) -> int:
    if not strikes(budget, link.error_hazard):
        return 0
    draw = np.random.random()
    return pauli((draw < link.xy_share) + 2 * (draw >= link.x_share), PAIRS)


@inner
def storage_error(budget: Any, lifetimes: float, dephasings: float) -> int:
    """A qubit that decays becomes a random one, and one that dephases gets a random phase."""
    error = 0
    if strikes(budget, lifetimes):
        error = pauli(int(4 * np.random.random()), WAITING)
    if strikes(budget, dephasings) and np.random.random() < 0.5:
        error ^= WAITING * Z_BITS
    return error


@inner
def swap_error(budget: Any, run: Any) -> int:
    """What a faulty gate and two faulty readings do to the pair that a swap leaves."""
    flips = any_but_identity(16) if strikes(budget, run.gate_hazard) else 0
    flips ^= strikes(budget, run.reading_hazard) + 2 * strikes(budget, run.reading_hazard)
    return pauli(flips, GATES)
