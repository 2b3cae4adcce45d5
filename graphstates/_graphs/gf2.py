"""Vectors over GF(2) as Python integers: bit `i` is coordinate `i`."""

from collections.abc import Iterable, Sequence

# On small graphs, listing bits would be the largest single cost.
_TABLE_SIZE = 1 << 10
_BITS_TABLE: list[list[int]] = [[]]
for _top in range(_TABLE_SIZE.bit_length() - 1):
    _BITS_TABLE += [[*bits, _top] for bits in _BITS_TABLE]


def mask_of(indices: Iterable[int]) -> int:
    """The vector with ones at these indices."""
    mask = 0
    for index in indices:
        mask |= 1 << index
    return mask


def bits_of(mask: int) -> list[int]:
    """The indices of a vector's ones, rising."""
    if mask < _TABLE_SIZE:
        return _BITS_TABLE[mask].copy()
    if mask.bit_count() * 8 > mask.bit_length():  # Dense: one scan beats a step for each one.
        return [index for index, digit in enumerate(bin(mask)[:1:-1]) if digit == "1"]
    indices = []
    while mask:
        index = mask.bit_length() - 1
        indices.append(index)
        mask ^= 1 << index
    return indices[::-1]


def lowest_bit(mask: int) -> int:
    """The index of a nonzero vector's first one."""
    return (mask & -mask).bit_length() - 1


def dot(first: int, second: int) -> int:
    """The standard inner product."""
    return (first & second).bit_count() & 1


def combine(rows: Sequence[int], selection: int) -> int:
    """The sum of the selected rows: a vector times a matrix."""
    total = 0
    for index in bits_of(selection):
        total ^= rows[index]
    return total


def add_outer(rows: list[int], first: int, second: int) -> None:
    """Add first·secondᵀ to a matrix, in place."""
    for index in bits_of(first):
        rows[index] ^= second


def basis_of(vectors: Iterable[int]) -> list[int]:
    """A basis of the span, with distinct highest bits."""
    by_length: dict[int, int] = {}
    for vector in vectors:
        while vector:
            pivot = by_length.setdefault(vector.bit_length(), vector)
            vector ^= pivot
    return list(by_length.values())


def rank(vectors: Iterable[int]) -> int:
    """The dimension of the span."""
    return len(basis_of(vectors))


def dependencies(rows: Iterable[int]) -> list[int]:
    """A basis of the selections of rows that sum to zero: the left kernel."""
    by_length: dict[int, tuple[int, int]] = {}
    kernel = []
    for index, row in enumerate(rows):
        selection = 1 << index
        while row and row.bit_length() in by_length:
            pivot, pivot_selection = by_length[row.bit_length()]
            row ^= pivot
            selection ^= pivot_selection
        if row:
            by_length[row.bit_length()] = (row, selection)
        else:
            kernel.append(selection)
    return kernel
