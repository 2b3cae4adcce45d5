"""A lower bound on the cost of partitions, from the rank of one random matrix over GF(256).

Chance decides only how strong the bound is: every choice gives a true one. Theorem 2 of
docs/proofs/groups.md proves it.
"""

import math
import random
from collections.abc import Generator, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from graphstates._clustering.groups.cut_edges import Colouring, crossing_edges, without_leaves
from graphstates._graphs.traversal import Neighbours, components, induced

#: Blocks of 2 by 2 nearly always meet the cost; blocks of 1 are eight times quicker.
BLOCK_SIZES = (1, 2)
_MOST_ROWS = 8192
_CELLS_PER_SLICE = 2_000_000
_MODULUS = 0x11D


def rising_bounds(
    neighbours: Neighbours, colourings: Sequence[Colouring], rng: random.Random
) -> Iterator[int]:
    """Bounds on the ancillas of one resource that can part each colouring, one for each slice."""
    fans, core = without_leaves(crossing_edges(neighbours, colourings))
    pieces = [piece for piece in components(core) if len(piece) > 1]
    shares = [Fraction(1)] * len(pieces)
    total = Fraction(len(fans) + len(pieces))
    yield math.ceil(total)
    for block in BLOCK_SIZES:
        for index, piece in enumerate(pieces):
            local = [[colours[vertex] for vertex in piece] for colours in colourings]
            search = rank_bound(induced(core, piece), local, rng, block)
            try:
                while True:
                    next(search)
                    yield math.ceil(total)
            except StopIteration as finished:
                gain = max(0, finished.value - shares[index])
            shares[index] += gain
            total += gain
            yield math.ceil(total)


def rank_bound(
    neighbours: Neighbours, colourings: Sequence[Colouring], rng: random.Random, block: int
) -> Generator[None, None, Fraction]:
    """The bound from blocks of this size. Unrounded, it adds up over components."""
    size = min(len(neighbours), _MOST_ROWS // block)  # A subgraph costs no more.
    labels = np.zeros((len(neighbours), block, block), dtype=np.uint8)
    for colours in colourings:
        parts, part_of = np.unique(colours, return_inverse=True)
        chosen = np.frombuffer(rng.randbytes(len(parts) * block * block), dtype=np.uint8)
        labels ^= chosen.reshape(-1, block, block)[part_of]
    u = np.repeat(np.arange(len(neighbours)), [len(around) for around in neighbours])
    v = np.fromiter(chain.from_iterable(neighbours), dtype=np.int64)
    u, v = (ends[(u < size) & (v < size)] for ends in (u, v))
    matrix = np.zeros((size, block, size, block), dtype=np.uint8)
    matrix[u, :, v, :] = labels[u] ^ labels[v]
    found = yield from _field_rank(matrix.reshape(size * block, size * block))
    return Fraction(found, 2 * block)


def _field_rank(matrix: NDArray[np.uint8]) -> Generator[None, None, int]:
    product, inverse = _field()
    found = cells = 0
    for column in range(len(matrix)):
        rows = found + np.flatnonzero(matrix[found:, column])
        if rows.size:
            pivot, others = matrix[rows[0], column:], rows[1:]
            used = np.flatnonzero(pivot)
            factors = product[inverse[pivot[0]], matrix[others, column]]
            matrix[others[:, None], column + used] ^= product[factors[:, None], pivot[used]]
            matrix[rows[0]] = matrix[found]
            found += 1
            cells += len(others) * len(used) + 10_000
        if cells > _CELLS_PER_SLICE:
            cells = 0
            yield
    return found


@cache
def _field() -> tuple[NDArray[np.uint8], NDArray[np.intp]]:
    """The tables of products and of inverses."""
    product = np.zeros((256, 256), dtype=np.uint8)
    elements = shifted = np.arange(256)
    for bit in range(8):
        product ^= np.outer(elements >> bit & 1, shifted).astype(np.uint8)
        shifted = shifted << 1 ^ (shifted >> 7) * _MODULUS
    return product, np.argmax(product == 1, axis=1)
