"""Sampled numbers with their confidence intervals, and checks of the options of sampling."""

import math
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from numbers import Real
from statistics import NormalDist

from simulate._support.arguments import whole_number
from simulate._support.errors import InputError
from simulate._support.messages import counted

DEFAULT_SHOTS = 100_000
MAX_SHOTS = 10**12
DEFAULT_CONFIDENCE = 0.95


@dataclass(frozen=True)
class Estimate:
    """A sampled number with its confidence interval.

    Attributes:
        value: The best estimate.
        low: The lower end of the interval.
        high: Its upper end.

    Example:
        >>> print(Estimate(0.81702, 0.8146, 0.8194))
        0.8170 (0.8146 to 0.8194)
    """

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        if self.high >= 1e6 or 0 < self.value < 1e-12:  # Times and rates can have a hundred digits.
            form = ".4g"
        else:
            form = f".{max(4, 1 - math.floor(math.log10(self.high - self.low or 1)))}f"
        return f"{self.value:{form}} ({self.low:{form}} to {self.high:{form}})"


def standard_errors(confidence: float) -> float:
    """How many standard errors an interval of this level reaches to each side."""
    return -NormalDist().inv_cdf((1 - confidence) / 2)


def proportion(hits: int, shots: int, confidence: float) -> Estimate:
    """The share of hits with Wilson's score interval, which keeps a width at 0 and at 1."""
    square = standard_errors(confidence) ** 2
    centre = (hits + square / 2) / (shots + square)
    radius = math.sqrt(square * (hits * (shots - hits) / shots + square / 4)) / (shots + square)
    low = centre - radius if hits else 0.0
    return Estimate(hits / shots, low, centre + radius if hits < shots else 1.0)


def with_intervals(estimates: Mapping[str, Estimate]) -> dict[str, object]:
    """Three columns for each: its value, `_low` and `_high`."""
    return {
        name + ending: number
        for name, estimate in estimates.items()
        for ending, number in zip(("", "_low", "_high"), astuple(estimate), strict=True)
    }


def sampling_line(shots: int, confidence: float) -> str:
    """What stands behind a report's figures."""
    return f"{counted(shots, 'shot')}; {100 * confidence:g}% intervals"


def check_shots(shots: object, most: int = MAX_SHOTS) -> None:
    """Refuse a number of shots that cannot be taken."""
    whole_number(shots, "shots", 1, most)


def check_confidence(confidence: object) -> None:
    """Refuse a level that gives no interval."""
    if not isinstance(confidence, Real) or not 0 < float(confidence) < 1:
        raise InputError(f"the confidence is {confidence!r}; give a level below 1, such as 0.95")
