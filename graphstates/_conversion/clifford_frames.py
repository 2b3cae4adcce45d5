"""Frames: one Clifford a qubit, without signs, as a map from one graph's Paulis to another's.

A Pauli is a pair of masks (x, z). A qubit's Clifford is an invertible matrix with x′ = ax + bz and
z′ = cx + dz, stored as the code a + 2b + 4c + 8d.
"""

from collections.abc import Sequence
from typing import TypeAlias

from graphstates._graphs.gf2 import combine, mask_of

Rows: TypeAlias = Sequence[int]
CliffordFrame: TypeAlias = Sequence[int]
Pauli: TypeAlias = tuple[int, int]

IDENTITY_CODE, PHASE_CODE, HADAMARD_CODE = 0b1001, 0b1101, 0b0110
CODES = (IDENTITY_CODE, PHASE_CODE, 0b1011, HADAMARD_CODE, 0b0111, 0b1110)


def inverse(frame: CliffordFrame) -> list[int]:
    """The frame that maps back: a and d change places."""
    return [code & 0b0110 | code >> 3 | (code & 1) << 3 for code in frame]


def composed(first: CliffordFrame, then: CliffordFrame) -> list[int]:
    """The frame that applies one after the other."""
    every = (1 << len(first)) - 1
    (a, c), (b, d) = images(images([(every, 0), (0, every)], first), then)
    return [mask_of(i for i, m in enumerate((a, b, c, d)) if m >> v & 1) for v in range(len(first))]


def entry_masks(frame: CliffordFrame) -> list[int]:
    """The qubits on which a, b, c and d are 1."""
    return [mask_of(v for v, code in enumerate(frame) if code >> bit & 1) for bit in range(4)]


def generators(rows: Rows) -> list[Pauli]:
    """X on a vertex and Z on its neighbours, for each vertex."""
    return [(1 << vertex, row) for vertex, row in enumerate(rows)]


def images(paulis: Sequence[Pauli], frame: CliffordFrame) -> list[Pauli]:
    """What the frame makes of these Paulis."""
    a, b, c, d = entry_masks(frame)
    return [(a & x ^ b & z, c & x ^ d & z) for x, z in paulis]


def syndrome(pauli: Pauli, rows: Rows) -> int:
    """The graph's generators that anticommute with the Pauli: none if it is a stabilizer."""
    return pauli[1] ^ combine(rows, pauli[0])


def commutation_matrix(first: Rows, second: Rows, frame: CliffordFrame) -> list[int]:
    """The syndromes of the first graph's mapped generators. Its rank is the frame's cost."""
    return [syndrome(image, second) for image in images(generators(first), frame)]
