"""Undoing calibrated readout errors in the share of shots whose stabilizers all hold.

An error of chance e adds a fixed pattern to a shot's failed stabilizers. The inverse of that
channel keeps the shot with weight (1 - e) / (1 - 2e), and adds the pattern with weight
-e / (1 - 2e). After all inverses, a shot counts with the weight that takes it to no failure. This
trusts the calibration, and takes errors as independent and symmetric, so it gives no strict bound.
"""

from collections import defaultdict
from collections.abc import Sequence
from statistics import NormalDist
from typing import TypeAlias

import numpy as np

from simulate._hardware.qiskit_export import Bits
from simulate._support.estimates import Estimate
from simulate._support.graphs import Vertex, positions

#: Independent errors, each with its chance and all that it flips.
Flips: TypeAlias = Sequence[tuple[float, frozenset[Vertex]]]

# Patterns are dropped below this share of the weight of a clean shot: there are 2^n of them.
_NEGLIGIBLE = 1e-4


def mitigated_failure(rows: Bits, errors: Flips, raw: Estimate, confidence: float) -> Estimate:
    """The share `raw` of shots in which some row is set, without the errors; not clipped."""
    weights = _inverse_weights(positions(rows), errors)
    packed = np.packbits(list(rows.values()), axis=0, bitorder="little").T
    patterns, counts = np.unique(packed, axis=0, return_counts=True)
    each = np.array([weights.get(int.from_bytes(row.tobytes(), "little"), 0.0) for row in patterns])
    mean = float(np.average(each, weights=counts))
    variance = float(np.average((each - mean) ** 2, weights=counts))
    arm = -NormalDist().inv_cdf((1 - confidence) / 2) * (variance / len(packed)) ** 0.5
    # With few failures the variance says little, and Wilson's interval is the wider one.
    below, above = (max(arm, weights[0] * a) for a in (raw.value - raw.low, raw.high - raw.value))
    return Estimate(1 - mean, 1 - mean - below, 1 - mean + above)


def _inverse_weights(bit: dict[Vertex, int], errors: Flips) -> dict[int, float]:
    weights = {0: 1.0}
    for chance, flipped in errors:
        if pattern := sum(1 << bit[row] for row in flipped if row in bit):
            spread: dict[int, float] = defaultdict(float)
            for before, weight in weights.items():
                spread[before] += weight * (1 - chance) / (1 - 2 * chance)
                spread[before ^ pattern] -= weight * chance / (1 - 2 * chance)
            least = _NEGLIGIBLE * spread[0]
            weights = {after: weight for after, weight in spread.items() if abs(weight) >= least}
    return weights
