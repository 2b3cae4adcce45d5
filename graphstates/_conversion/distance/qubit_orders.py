"""Orders of the qubits with small cut-ranks, and stabilizers that fit inside their prefixes."""

import random
from collections.abc import Sequence

from graphstates._conversion.clifford_frames import Pauli, Rows, generators
from graphstates._search.racing import Search


def sweep_order(graphs: Sequence[Rows], rng: random.Random) -> Search[list[int]]:
    """Start anywhere, and keep adding the qubit that raises the graphs' cut-ranks least.

    A set's cut-rank plus its size is the rank of its columns in the generator matrix. The other
    qubits' columns are kept reduced by those, so what each would add can be read off.
    """
    left = list(range(len(graphs[0])))
    rng.shuffle(left)
    columns = [[c for v in left for c in (1 << v, rows[v])] for rows in graphs]
    order, place = [], 0
    while left:
        order.append(left.pop(place))
        columns = [_without(reduced, place) for reduced in columns]
        scores = [sum(each) for each in zip(*map(_scores, columns), strict=True)]
        place = scores.index(min(scores)) if left else 0
        yield 2 * len(left) * len(graphs)
    return order


def _without(columns: list[int], place: int) -> list[int]:
    for _ in range(2):
        pivot = columns.pop(2 * place)
        bit = pivot & -pivot
        columns = [column ^ pivot if column & bit else column for column in columns]
    return columns


def _scores(columns: list[int]) -> list[int]:
    """The added rank, with ties going to short columns, which are near the prefix."""
    return [
        len({x, z, 0}) << 20 | (x | z).bit_count()
        for x, z in zip(columns[::2], columns[1::2], strict=True)
    ]


def nested_basis(rows: Rows, order: Sequence[int]) -> Search[tuple[list[Pauli], list[int]]]:
    """A basis of the stabilizers, and for each j how many of its first lie inside `order[:j]`."""
    inside, basis, counts = generators(rows), [], [len(rows)]
    for vertex in reversed(order):
        bit = 1 << vertex
        for part in (0, 1):
            if touching := [pauli for pauli in inside if pauli[part] & bit]:
                x, z = pivot = min(touching, key=lambda pauli: (pauli[0] | pauli[1]).bit_count())
                inside.remove(pivot)
                inside = [(p[0] ^ x, p[1] ^ z) if p[part] & bit else p for p in inside]
                basis.append(pivot)
        counts.append(len(inside))
        yield 1 + len(inside)
    return basis[::-1], counts[::-1]
