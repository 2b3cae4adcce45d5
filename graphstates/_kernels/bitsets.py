"""Vertex sets as arrays of 64-bit words, for compiled code."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numba
from numba.core import cgutils
from numba.extending import intrinsic

from graphstates._kernels.state_arrays import Words

_F = TypeVar("_F", bound=Callable[..., Any])
_OPTIONS = {
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
}


def kernel(function: _F) -> _F:
    """Compile without reference counts, which would cost more than these short loops do."""
    return cast(_F, numba.njit(**_OPTIONS)(function))


def inlined(function: _F) -> _F:
    """For the innermost functions only: inlining all of them doubles the time to compile."""
    return cast(_F, numba.njit(forceinline=True, **_OPTIONS)(function))


def _count_ones(_: Any, word: Any) -> Any:
    return word(word), lambda _context, builder, _signature, values: builder.ctpop(values[0])


def _count_trailing_zeros(_: Any, word: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], cgutils.false_bit)

    return word(word), generate


# The usual tricks with word - 1 overflow at bit 63, which LLVM may assume never happens.
_ones: Callable[[int], int] = intrinsic(_count_ones)
_lowest: Callable[[int], int] = intrinsic(_count_trailing_zeros)


@inlined
def has(members: Words, vertex: int) -> bool:
    return bool(members[vertex >> 6] >> (vertex & 63) & 1)


@inlined
def toggle(members: Words, vertex: int) -> None:
    members[vertex >> 6] ^= 1 << (vertex & 63)


@inlined
def size(members: Words) -> int:
    total = 0
    for i in range(len(members)):
        total += _ones(members[i])
    return total


@inlined
def first_common(first: Words, second: Words) -> int:
    """The least vertex in both sets, or -1."""
    for i in range(len(first)):
        if first[i] & second[i]:
            return 64 * i + _lowest(first[i] & second[i])
    return -1


@inlined
def covers(larger: Words, smaller: Words) -> bool:
    missing = 0
    for i in range(len(larger)):
        missing |= smaller[i] & ~larger[i]
    return missing == 0


@inlined
def least(members: Words) -> int:
    """The least member, or -1."""
    return first_common(members, members)


@inlined
def each(members: Words) -> Iterator[int]:
    """The members, rising. The one just given may be removed meanwhile."""
    for i in range(len(members)):
        word = members[i]
        while word:
            bit = _lowest(word)
            word ^= 1 << bit
            yield 64 * i + bit


@inlined
def clear(members: Words) -> None:
    for i in range(len(members)):
        members[i] = 0


@inlined
def assign(target: Words, source: Words) -> None:
    for i in range(len(target)):
        target[i] = source[i]


@inlined
def assign_common(target: Words, first: Words, second: Words) -> None:
    for i in range(len(target)):
        target[i] = first[i] & second[i]


@inlined
def add(target: Words, source: Words) -> None:
    """The sum over GF(2)."""
    for i in range(len(target)):
        target[i] ^= source[i]


@inlined
def unite(target: Words, source: Words) -> None:
    for i in range(len(target)):
        target[i] |= source[i]


@inlined
def subtract(target: Words, source: Words) -> None:
    for i in range(len(target)):
        target[i] &= ~source[i]


@inlined
def extend_basis(basis: Words, count: int) -> int:
    """Reduce `basis[count]` by the rows before it, and return the new number of rows."""
    vector = basis[count]
    for index in range(count):
        if has(vector, least(basis[index])):
            add(vector, basis[index])
    return count + (least(vector) >= 0)
