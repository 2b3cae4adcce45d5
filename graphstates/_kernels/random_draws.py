"""Random numbers for kernels, the same whether compiled or not."""

from typing import Protocol

from graphstates._kernels.dialect import inlined


class Seeded(Protocol):
    """A record with the generator's state, which is not 0."""

    seed: int


@inlined
def draw(record: Seeded, below: int) -> int:
    """Marsaglia's xorshift generator. It has no arithmetic to overflow."""
    word = record.seed
    word ^= word << 13
    word ^= word >> 7 & (1 << 57) - 1
    word ^= word << 17
    record.seed = word
    return (word >> 33 & 0x7FFFFFFF) * below >> 31
