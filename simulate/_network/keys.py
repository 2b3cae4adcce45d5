"""The secret key in a GHZ state, by N-BB84 (Grasselli, Kampermann and Bruß, 2018)."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simulate._support.estimates import Estimate, proportion
from simulate._support.graphs import Graph, Vertex

#: The table of errors is quadratic, so in a larger state only so many parties are tried as A.
_MOST_LEADERS = 256


def ghz_centre(target: Graph, qubits: Sequence[Vertex]) -> tuple[int, bool] | None:
    """For a GHZ state: whose stabilizer is the product of all X, and whether its graph is a star.

    The graphs of GHZ states are the stars and the complete graphs.
    """
    degrees, size = [len(target[qubit]) for qubit in qubits], len(qubits)
    if size < 2 or max(degrees) < size - 1 or sum(degrees) not in (2 * size - 2, size * (size - 1)):
        return None
    return degrees.index(size - 1), sum(degrees) == 2 * size - 2


def differing_bits(flipped: NDArray[Any], centre: int, is_star: bool) -> NDArray[np.int64]:
    """For each two parties, the shots in which their key bits differ.

    In a star a leaf's stabilizer compares its bit with the centre's. In a complete graph the
    product of two stabilizers compares those two.
    """
    wrong = flipped.astype(np.float32)  # Exact, since a batch has far fewer than 2^24 shots.
    wrong[:, centre] *= not is_star
    leaders = wrong[:, list(dict.fromkeys([centre, *range(wrong.shape[1])]))[:_MOST_LEADERS]]
    counts = leaders.sum(axis=0)[:, None] + wrong.sum(axis=0) - 2 * leaders.T @ wrong
    return np.asarray(counts, np.int64)


def key_bits(
    x_errors: int, differing: NDArray[np.int64], shots: int, confidence: float
) -> Estimate:
    """The bits in one state, with the best party as A. The interval spans those of both errors."""
    x, z = (proportion(int(n), shots, confidence) for n in (x_errors, differing.max(axis=1).min()))
    ends = ((x.value, z.value), (x.high, z.high), (x.low, z.low))
    return Estimate(*(max(0.0, 1 - _entropy(first) - _entropy(second)) for first, second in ends))


def per_second(bits: Estimate, rate_hz: Estimate, share: float = 1.0) -> Estimate:
    """The key of states that come at a share of this rate."""
    ends = ((bits.value, rate_hz.value), (bits.low, rate_hz.low), (bits.high, rate_hz.high))
    return Estimate(*(own and own * hz * share for own, hz in ends))


def _entropy(chance: float) -> float:
    p = min(chance, 0.5)
    return p and -p * math.log2(p) - (1 - p) * math.log2(1 - p)
