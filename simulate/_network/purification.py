"""What purification makes of a link's pairs if nothing waits, to choose routes and to report."""

from functools import lru_cache

import numpy as np

from simulate._noise.noise_model import NoiseModel
from simulate._noise.noisy_circuit import link_channel

#: The chances of no error, X, Y and Z. In this order XOR of the places multiplies the Paulis.
BellDiagonal = tuple[float, float, float, float]


def new_pair(fidelity: float, noise: NoiseModel) -> BellDiagonal:
    """A Werner pair that has gone through the links' Pauli channel."""
    errors = link_channel(noise)
    werner, mixed = (4 * fidelity - 1) / 3, (1 - fidelity) / 3
    x, y, z = (max(0.0, werner * chance + mixed) for chance in errors)
    return max(0.0, 1 - x - y - z), x, y, z


@lru_cache(maxsize=1024)
def purified(
    pair: BellDiagonal, rounds: int, cz_error: float, measurement_error: float
) -> tuple[float, float]:
    """The fidelity after so many rounds of DEJMPS, and the mean number of new pairs in one."""
    raw_pairs = 1.0
    clean = (1 - 16 / 15 * cz_error) ** 2
    misread = 2 * measurement_error * (1 - measurement_error)
    for _ in range(rounds):
        i, x, y, z = pair
        agree = np.array([i * i + y * y, x * x + z * z, 2 * x * z, 2 * i * y])
        differ = np.array([i * x + y * z, i * x + y * z, i * z + x * y, i * z + x * y])
        kept = clean * ((1 - misread) * agree + misread * differ) + (1 - clean) / 8
        if not kept.any():
            return 0.0, np.inf
        raw_pairs *= 2 / float(kept.sum())
        pair = tuple((kept / kept.sum()).tolist())
    return pair[0], raw_pairs
