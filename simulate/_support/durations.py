"""Times and rates in the unit that a person would use."""

import math

from simulate._support.estimates import Estimate

#: Each unit in ms, and from how many of it on it is used.
_UNITS = (("years", 31_557_600e3, 2), ("days", 86_400e3, 2), ("h", 3600e3, 2), ("s", 1e3, 1))


def duration(ms: float) -> str:
    """A time to three digits.

    >>> duration(412.3), duration(9.5e6), duration(1e40)
    ('412 ms', '2.64 h', '3.17e+29 years')
    """
    name, size = _unit(ms)
    return f"{_digits(ms / size)} {name}" if math.isfinite(ms) else "never"


def duration_estimate(ms: Estimate) -> str:
    """A time with its interval, unless it is exact."""
    return _with_interval(ms, *_unit(ms.value))


def rate_estimate(hz: Estimate) -> str:
    """A rate with its interval, unless it is exact."""
    return _with_interval(hz, "Hz", 1)


def _unit(ms: float) -> tuple[str, float]:
    return next(((name, size) for name, size, least in _UNITS if ms >= least * size), ("ms", 1))


def _with_interval(estimate: Estimate, unit: str, size: float) -> str:
    value, low, high = (_digits(x / size, 4) for x in (estimate.value, estimate.low, estimate.high))
    return f"{value} {unit}" if low == high else f"{value} {unit} ({low} to {high})"


def _digits(number: float, digits: int = 3) -> str:
    return f"{number:,.0f}" if 10**digits - 1 <= number < 1e6 else f"{number:.{digits}g}"
