"""The mean and the quantiles of sampled times, in memory that does not grow with their number."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from simulate._network.waiting import Floats
from simulate._support.estimates import Estimate, standard_errors

_DIGITS = 4


@dataclass(frozen=True)
class TimeTally:
    """The exact mean and deviation, and how often each time came up, to four digits."""

    shots: int
    mean: float
    deviation: float
    times: Floats
    counts: NDArray[np.int64]

    @staticmethod
    def of(times: Floats) -> "TimeTally":
        """The tally of at least one time."""
        largest = float(times.max()) or 1.0  # A hopeless time would overflow when squared.
        unit = 10 ** (np.floor(np.log10(np.where(times > 0, times, 1))) - _DIGITS + 1)
        rounded, counts = np.unique(np.round(times / unit) * unit, return_counts=True)
        deviation = largest * float((times / largest).std())
        return TimeTally(len(times), float(times.mean()), deviation, rounded, counts)

    def merged(self, other: "TimeTally") -> "TimeTally":
        """The tally of both samples."""
        shots, gap = self.shots + other.shots, other.mean - self.mean
        mine, theirs = math.sqrt(self.shots / shots), math.sqrt(other.shots / shots)
        deviation = math.hypot(mine * self.deviation, theirs * other.deviation, mine * theirs * gap)
        times, place = np.unique(np.concatenate([self.times, other.times]), return_inverse=True)
        counts = np.bincount(place, np.concatenate([self.counts, other.counts])).astype(np.int64)
        return TimeTally(shots, self.mean + gap * other.shots / shots, deviation, times, counts)

    def mean_estimate(self, confidence: float) -> Estimate:
        """The mean, with the normal interval."""
        if self.shots == 1:
            return Estimate(self.mean, 0.0, math.inf)
        radius = standard_errors(confidence) * self.deviation / math.sqrt(self.shots - 1)
        return Estimate(self.mean, max(0.0, self.mean - radius), self.mean + radius)

    def rate_hz(self, confidence: float) -> Estimate:
        """One over the mean, which is in ms."""
        ms = self.mean_estimate(confidence)
        return Estimate(*(1000 / x if x else math.inf for x in (ms.value, ms.high, ms.low)))

    def quantile(self, share: float, confidence: float) -> Estimate:
        """The time by which this share is done, between the ranks that the binomial law allows."""
        middle = share * self.shots
        radius = standard_errors(confidence) * math.sqrt(middle * (1 - share))
        ranks = [math.ceil(middle), math.floor(middle - radius), math.ceil(middle + radius) + 1]
        # Rank 0, and any beyond the sample, bound nothing.
        places = np.searchsorted([0, *np.cumsum(self.counts)], ranks)
        times = np.concatenate([[0], self.times, [math.inf]])[places]
        return Estimate(*(float(f"{time:.{_DIGITS}g}") for time in times))
