"""Vertex sets as arrays of 64-bit words, for kernels."""

from collections.abc import Iterator, Sequence

import numpy as np

from graphstates._kernels.dialect import ONE, Words, inlined, lowest, ones


def word_count(vertices: int) -> int:
    """The words that a set of vertices takes."""
    return max(1, -(-vertices // 64))


def pack(masks: Sequence[int], vertices: int) -> Words:
    """Integer bit rows as rows of words."""
    length = 8 * word_count(vertices)
    data = b"".join(mask.to_bytes(length, "little") for mask in masks)
    return np.frombuffer(data, dtype="<i8").astype(np.int64).reshape(len(masks), length // 8)


def unpack(words: Words) -> int:
    """One row of words as an integer."""
    return int.from_bytes(words.astype("<i8").tobytes(), "little")


@inlined
def has(members: Words, vertex: int) -> bool:
    return bool(members[vertex >> 6] >> (vertex & 63) & 1)


@inlined
def toggle(members: Words, vertex: int) -> None:
    members[vertex >> 6] ^= ONE << (vertex & 63)


@inlined
def size(members: Words) -> int:
    total = 0
    for i in range(len(members)):
        total += ones(members[i])
    return total


@inlined
def first_common(first: Words, second: Words) -> int:
    """The least vertex in both sets, or -1."""
    for i in range(len(first)):
        if first[i] & second[i]:
            return 64 * i + lowest(first[i] & second[i])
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
            bit = lowest(word)
            word ^= ONE << bit  # word - 1 overflows at bit 63, which LLVM assumes never happens.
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
