"""The compiled loops of the sampler. numba is slow to import, so only `records` is loaded early."""
