"""Branch and bound over each qubit's six Cliffords, on thousands of partial frames at once.

The commutation matrix is a sum with one term a qubit. In nested bases, fixing the first qubits
fixes its first rows and its first columns, and the least rank of any completion is the bound.
The work grows exponentially with the number of qubits, whatever the distance.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from graphstates._conversion.clifford_frames import CODES, CliffordFrame, Pauli, Rows
from graphstates._conversion.distance.qubit_orders import nested_basis
from graphstates._graphs.gf2 import mask_of
from graphstates._search.racing import Search

#: A partial frame is numbered in base 6, in 64 bits.
MOST_BRANCHED_QUBITS = 24
_BATCH = 2048
_ENTRIES_PER_MICROSECOND = 2000

#: Entry [i, j] is row i of the j-th matrix.
_Matrices: TypeAlias = NDArray[np.unsignedinteger[Any]]


def exhaust_frames(
    first: Rows,
    second: Rows,
    order: Sequence[int],
    best: Callable[[], int],
    offer: Callable[[CliffordFrame], None],
) -> Search[None]:
    """Offer frames that cost less than `best()`, until none is left."""
    size = len(order)
    row_basis, known_rows = yield from nested_basis(first, order)
    column_basis, known_columns = yield from nested_basis(second, order)
    terms = [_terms(vertex, row_basis, column_basis) for vertex in order]
    stack = [(0, np.zeros((size, 1), terms[0][1].dtype), np.zeros(1, np.uint64))]
    while stack:
        depth, matrices, numbers = stack.pop()
        digits, term = terms[depth]
        matrices = (term[:, :, None] ^ matrices[:, None, :]).reshape(size, -1)
        numbers = (digits[:, None] + numbers * np.uint64(6)).ravel()
        depth += 1
        bounds = _least_ranks(matrices, known_rows[depth], known_columns[depth])
        alive = np.flatnonzero(bounds < best())
        alive = alive[np.argsort(bounds[alive], kind="stable")]
        if depth < size:
            batches = [alive[start : start + _BATCH] for start in range(0, len(alive), _BATCH)]
            stack += [(depth, matrices.take(b, axis=1), numbers[b]) for b in reversed(batches)]
        elif len(alive):
            offer(_frame(int(numbers[alive[0]]), order))
        yield 8 * size + matrices.size * size // _ENTRIES_PER_MICROSECOND


def _terms(
    vertex: int, row_basis: list[Pauli], column_basis: list[Pauli]
) -> tuple[NDArray[np.uint64], _Matrices]:
    """The distinct terms that a qubit can add, each with the index of a Clifford that adds it."""
    with_x, with_z = (  # The first columns take the highest bits.
        mask_of(j for j, pauli in enumerate(reversed(column_basis)) if pauli[part] >> vertex & 1)
        for part in (0, 1)
    )
    distinct: dict[tuple[int, ...], int] = {}
    for digit, code in enumerate(CODES):
        of_x, of_z = ((code >> i & 1) * with_z ^ (code >> i + 2 & 1) * with_x for i in (0, 1))
        term = tuple((x >> vertex & 1) * of_x ^ (z >> vertex & 1) * of_z for x, z in row_basis)
        distinct.setdefault(term, digit)
    kind = np.min_scalar_type((1 << len(row_basis)) - 1)
    return np.array(list(distinct.values()), np.uint64), np.array(list(distinct), kind).T.copy()


def _least_ranks(matrices: _Matrices, rows: int, columns: int) -> NDArray[np.uint8]:
    """The rank of the known rows, plus what the other rows add within the known columns."""
    size = len(matrices)
    work = matrices[: size if columns else rows].copy()
    ranks = np.zeros(matrices.shape[1], np.uint8)
    for index, pivot in enumerate(work):
        if index == rows:
            work[rows:] >>= size - columns
        ranks += pivot != 0
        below = work[index + 1 :]
        np.minimum(below, below ^ pivot, out=below)  # Clears the pivot's highest bit.
    return ranks


def _frame(number: int, order: Sequence[int]) -> CliffordFrame:
    frame = [0] * len(order)
    for vertex in reversed(order):
        number, digit = divmod(number, 6)
        frame[vertex] = CODES[digit]
    return frame
