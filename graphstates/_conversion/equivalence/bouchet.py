"""Local equivalence on bit rows: Bouchet's linear system, and the complementations it implies."""

import random
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from math import isqrt

from graphstates._conversion.clifford_frames import (
    CODES,
    IDENTITY_CODE,
    CliffordFrame,
    Rows,
    commutation_matrix,
    entry_masks,
    generators,
)
from graphstates._graphs.gf2 import bits_of, combine, dot, lowest_bit, mask_of
from graphstates._graphs.numbered import around, complement_at, component_masks, induced_rows

_SPARSE_EQUATIONS_PER_QUBIT = 64


def equivalence_frame(
    first: Rows, second: Rows, check: Callable[[], None] = lambda: None
) -> CliffordFrame | None:
    """A frame that maps the first stabilizer group onto the second. `check` may raise to stop."""
    components = component_masks(first)
    if components != component_masks(second):
        return None
    frame = [IDENTITY_CODE] * len(first)
    for vertices in map(bits_of, components):
        part = _connected_frame(
            induced_rows(first, vertices), induced_rows(second, vertices), check
        )
        if part is None:
            return None
        for vertex, code in zip(vertices, part, strict=True):
            frame[vertex] = code
    return frame


def _connected_frame(first: Rows, second: Rows, check: Callable[[], None]) -> CliffordFrame | None:
    """Solve some of the n² equations, and add those that the solution breaks until none is left.

    A solution of all of them has the same determinant on every qubit of a connected graph, so it
    is enough to ask for an invertible matrix on qubit 0.
    """
    if first == second:
        return [IDENTITY_CODE] * len(first)
    # Unknown 4v + i is bit i of qubit v's code; left[i] & right[j] says that generators commute.
    left = [_spread(x) * 0b0101 | _spread(z) * 0b1010 for x, z in generators(first)]
    right = [_spread(z) * 0b0011 | _spread(x) * 0b1100 for x, z in generators(second)]
    echelon: dict[int, int] = {}
    equations: Iterable[int] = _first_equations(first, second, left, right)
    while True:
        for equation in equations:
            check()
            while equation:
                equation ^= echelon.setdefault(equation.bit_length(), equation)
        frame = _solution(echelon, len(first))
        if frame is None:
            return None
        broken = commutation_matrix(first, second, frame)
        equations = [left[i] & right[lowest_bit(row)] for i, row in enumerate(broken) if row]
        if not equations:
            return frame


def _spread(mask: int) -> int:
    """Move bit v to bit 4v."""
    return int(f"{mask:b}", 16)


def _first_equations(first: Rows, second: Rows, left: Rows, right: Rows) -> Iterator[int]:
    """Every nonzero equation if they are few, else random sums, which are nearly independent."""
    size = len(first)
    overlaps = sum(a.bit_count() * b.bit_count() for a, b in zip(first, second, strict=True))
    if overlaps > _SPARSE_EQUATIONS_PER_QUBIT * size:
        draw = random.Random(0).getrandbits
        count = isqrt(4 * size) + 2  # Their products slightly outnumber the unknowns.
        sums = [[combine(side, draw(size)) for _ in range(count)] for side in (left, right)]
        yield from (a & b for a, b in product(*sums))
        return
    for i, row in enumerate(first):
        support = row | 1 << i
        near = support | around(second, support)
        yield from (left[i] & right[j] for j in bits_of(near))


def _solution(echelon: dict[int, int], size: int) -> CliffordFrame | None:
    """Qubit 0 has the lowest unknowns, so only the equations that end there restrict it."""
    on_first = [echelon[length] for length in range(1, 5) if length in echelon]
    solution = next((c for c in CODES if not any(dot(c, row) for row in on_first)), None)
    if solution is None:
        return None
    for length in range(5, 4 * size + 1):
        solution |= dot(solution, echelon.get(length, 0)) << length - 1
    return [int(digit, 16) for digit in reversed(f"{solution:0{size}x}")]


def complementations(first: Rows, second: Rows) -> list[int] | None:
    """Vertices whose local complementations, in order, turn the first graph into the second."""
    changed = mask_of(vertex for vertex, row in enumerate(first) if row != second[vertex])
    if changed and changed in first:  # A frame might take a detour where one step is enough.
        rows, centre = list(first), first.index(changed)
        complement_at(rows, centre)
        if rows == list(second):
            return [centre]
    frame = equivalence_frame(first, second)
    return None if frame is None else _steps_of(frame, first)


def _steps_of(frame: CliffordFrame, first: Rows) -> list[int]:
    """At most 3n/2 local complementations that lead to the graph which the frame maps onto.

    On each qubit one Pauli is mapped to Z; the graphs are equal once that is Z everywhere.
    """
    rows, sequence = list(first), []
    has_z, has_x, _, _ = entry_masks(frame)
    while has_x:
        # At a Y this settles the qubit. At an X it turns a neighbouring X, which exists, into Y.
        vertex = lowest_bit(has_x & has_z or has_x)
        has_x ^= has_z & 1 << vertex
        has_z ^= has_x & rows[vertex]
        complement_at(rows, vertex)
        sequence.append(vertex)
    return sequence
