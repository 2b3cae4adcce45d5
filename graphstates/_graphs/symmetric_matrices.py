"""Symmetric matrices over GF(2) as sums of flips and pairs.

A flip a is the matrix a·aᵀ, of rank 1. A pair (a, b) is a·bᵀ + b·aᵀ, of rank 2.
"""

from collections.abc import Iterable, Sequence

from graphstates._graphs.gf2 import add_outer, lowest_bit, mask_of


def flips_and_pairs(matrix: Sequence[int]) -> tuple[list[int], list[tuple[int, int]]]:
    """Terms that sum to the matrix, and whose ranks sum to its rank: symmetric elimination."""
    rows, flips, pairs = list(matrix), [], []
    diagonal = mask_of(vertex for vertex, row in enumerate(rows) if row >> vertex & 1)
    while diagonal:
        flips.append(flip := rows[lowest_bit(diagonal)])
        add_outer(rows, flip, flip)
        diagonal ^= flip
    for vertex in range(len(rows)):
        if first := rows[vertex]:
            pairs.append((first, second := rows[lowest_bit(first)]))
            add_outer(rows, first, second)
            add_outer(rows, second, first)
    return flips, pairs


def only_flips(flips: Iterable[int], pairs: Iterable[tuple[int, int]]) -> list[int]:
    """Flips with the same sum: as many as the terms' ranks, plus one if all terms are pairs.

    A flip c and a pair (a, b) sum to the flips c + a, c + b and c + a + b.
    """
    found = list(flips)
    for first, second in pairs:
        absorbed = found.pop() if found else 0
        found += [absorbed ^ first, absorbed ^ second, absorbed ^ first ^ second]
    return [flip for flip in found if flip]
