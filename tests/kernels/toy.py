"""A kernel that compiles in a moment, for the tests of loading."""

from typing import NamedTuple

from graphstates._kernels.dialect import FOUND, PAUSED, Words, kernel, zeros
from graphstates._kernels.loader import Kernel

STRIDE = 3


class Count(NamedTuple):
    total: Words
    fuel: Words


def example():
    return Count(zeros(1), zeros(1))


@kernel
def stride():
    return STRIDE


@kernel
def count(state):
    while state.fuel[0] > 0:
        state.fuel[0] -= 7
        state.total[0] += stride()
    return FOUND if state.total[0] > 10**6 else PAUSED


def fresh_kernel():
    """As a new process would have it."""
    return Kernel(count, example)


def total_after(entry, fuel):
    state = example()
    state.fuel[0] = fuel
    entry(state)
    return state.total[0]
