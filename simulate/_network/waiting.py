"""When the pairs of a delivery are made. Failed attempts are skipped, never simulated."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

#: Beyond this many attempts, floating-point times cannot tell whether two pairs meet.
_MOST_ATTEMPTS_WITH_CUTOFF = 1e13
#: Times closer than this share of an attempt differ only by rounding.
_ROUNDING = 1e-6

#: One link of a route. `swap_success` is that of the swap between it and the link before it.
LINK = np.dtype(
    [(name, np.float64) for name in ("attempt_ms", "hazard", "cutoff_ms", "swap_success")]
)


class Chains(NamedTuple):
    """The links of all routes in a row. The routes of a round must hold their pairs at once."""

    links: NDArray[np.void]
    route_starts: NDArray[np.int64]
    """The first link of each route, and the number of links."""
    round_starts: NDArray[np.int64]
    """The first route of each round, and the number of routes."""

    @property
    def keeps_all_pairs(self) -> bool:
        """Whether no pair is ever dropped or lost in a swap."""
        links = self.links
        return bool((links["cutoff_ms"] == math.inf).all() and (links["swap_success"] == 1).all())


class Births(NamedTuple):
    """For each link and finished shot, when the pair that was used in the end was made."""

    times: Floats
    pairs_made: int
    """The work: all pairs made, lost ones included."""


def sample_births(chains: Chains, shots: int, rng: np.random.Generator, most_pairs: int) -> Births:
    """As many of the shots as can be finished with about this many pairs."""
    links = chains.links
    if chains.keeps_all_pairs:
        # Each link's first one counts.
        times = rng.standard_exponential((len(links), min(shots, most_pairs // max(len(links), 1))))
        times /= links["hazard"][:, None]
        np.floor(times, out=times)
        times += 1
        times *= links["attempt_ms"][:, None]
        return Births(times, times.size)
    shortest_ms = links["attempt_ms"].min()
    longest_ms = (links["attempt_ms"] / links["hazard"]).max()
    has_cutoff = (links["cutoff_ms"] < math.inf).any()
    if has_cutoff and longest_ms > _MOST_ATTEMPTS_WITH_CUTOFF * shortest_ms:
        return Births(np.empty((len(links), 0)), most_pairs)

    from simulate._network.retry_kernel import fill_births  # numba is slow to import.

    times = np.empty((shots, len(links)))
    seed = int(rng.integers(1 << 32))
    done, made = fill_births(*chains, times, seed, _ROUNDING * shortest_ms, most_pairs)
    return Births(np.ascontiguousarray(times[:done].T), made)


def round_ends(chains: Chains, births: Floats) -> Floats:
    """For each round and shot, when its last pair is there."""
    spans = pairwise(chains.route_starts[chains.round_starts])
    ends = [births[first:last].max(axis=0, initial=0) for first, last in spans]
    return np.array(ends).reshape(len(ends), births.shape[1])


def storage_times(births: Floats, end: Floats) -> tuple[Floats, Floats]:
    """How long the first and the second qubit of each link of one route are stored.

    A site swaps when the later of its two pairs is made. The outermost qubits wait until `end`.
    """
    released = np.empty((len(births) + 1, len(end)))
    released[0] = released[-1] = end
    np.maximum(births[:-1], births[1:], out=released[1:-1])
    return released[:-1] - births, released[1:] - births
