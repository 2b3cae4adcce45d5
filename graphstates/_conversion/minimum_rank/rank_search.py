"""The least rank of a symmetric matrix with a free diagonal, by branching on pivots.

A pivot leaves a Schur complement whose diagonal is free again. A vertex is a pivot by itself if its
diagonal entry is 1, and else together with any one neighbour, whose entry has two values: so there
are O(2^k) ways to reach rank k.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple, TypeAlias

from graphstates._conversion.clifford_frames import Rows
from graphstates._graphs.gf2 import add_outer, bits_of, mask_of, rank
from graphstates._graphs.numbered import component_masks
from graphstates._search.racing import Search

_MOST_REMEMBERED_ROWS = 5_000_000


class Completion(NamedTuple):
    """A diagonal, and the rank that it gives."""

    rank: int
    diagonal: int


class Pivot(NamedTuple):
    """The rank taken out, the graph that is left, and what to add to a diagonal of that graph."""

    rank: int
    rest: Rows
    shift: int


def pivot_alone(rows: Rows, vertex: int) -> Pivot:
    """Subtract the rank-one matrix of the closed neighbourhood."""
    closed = rows[vertex] | 1 << vertex
    rest = list(rows)
    for member in bits_of(closed):
        rest[member] ^= closed ^ 1 << member
    return Pivot(1, rest, closed)


def _pivot_pair(rows: Rows, vertex: int, partner: int) -> Pivot:
    """Subtract the symmetrised product of two adjacent vertices' rows, both with 0 as entry."""
    rest = list(rows)
    add_outer(rest, rows[vertex], rows[partner])
    add_outer(rest, rows[partner], rows[vertex])
    return Pivot(2, rest, 0)


def _pivots(rows: Rows) -> Iterator[Pivot]:
    vertex = min((v for v, row in enumerate(rows) if row), key=lambda v: rows[v].bit_count())
    partner = min(bits_of(rows[vertex]), key=lambda v: rows[v].bit_count())
    yield pivot_alone(rows, vertex)
    yield _pivot_pair(rows, vertex, partner)
    if rows[vertex] != 1 << partner:  # At a leaf the partner's entry changes nothing else.
        first = pivot_alone(rows, partner)
        second = pivot_alone(first.rest, vertex)
        yield Pivot(2, second.rest, first.shift ^ second.shift)


def greedy_diagonal(rows: Rows) -> Search[int]:
    """A heuristic: take the pivot that clears the most rows, then entries, for its rank."""
    diagonal = 0
    while any(rows):
        rows, shift = _greedy_pivot(rows)[1:]
        diagonal ^= shift
        yield 2 * len(rows)
    return diagonal


def _greedy_pivot(rows: Rows) -> Pivot:
    empty, entries = rows.count(0), sum(map(int.bit_count, rows))

    def gain(pivot: Pivot) -> tuple[float, float]:
        cleared = entries - sum(map(int.bit_count, pivot.rest))
        return (pivot.rest.count(0) - empty) / pivot.rank, cleared / pivot.rank

    return max(_pivots(rows), key=gain)


def rank_with(rows: Rows, diagonal: int) -> int:
    """The rank of the matrix with this diagonal."""
    return rank(row | diagonal & 1 << vertex for vertex, row in enumerate(rows))


def off_diagonal_bound(rows: Rows) -> int:
    """A lower bound: the rank of a submatrix that no diagonal entry can affect."""
    vertices = [vertex for vertex, row in enumerate(rows) if row]
    columns = mask_of(vertices[::2])
    return max(rank(rows[v] & columns for v in vertices[1::2]), _triangle(rows, vertices))


def _triangle(rows: Rows, vertices: list[int]) -> int:
    """The size of a greedy triangular submatrix, as in zero forcing."""
    free, size = mask_of(vertices), 0
    while vertices := [v for v in vertices if rows[v] & free]:
        vertex = min(vertices, key=lambda v: ((rows[v] | 1 << v) & free).bit_count())
        free &= ~(rows[vertex] | 1 << vertex)
        size += 1
    return size


#: A recursive call yields the arguments of its own calls, and is sent their results.
_Call: TypeAlias = Generator[tuple[Rows, int], Completion | None, Completion | None]


class RankSearch:
    """Exact answers, with a memory of the connected graphs that it has met."""

    def __init__(self) -> None:
        self._bounds: dict[tuple[int, ...], int] = {}
        self._solved: dict[tuple[int, ...], Completion] = {}

    def least(self, rows: Rows, most: int) -> Search[Completion | None]:
        """The best completion, or None if its rank is above `most`."""
        stack, result = [self._of_any(rows, most)], None
        while stack:  # The recursion is as deep as the rank, so it keeps its own stack.
            try:
                stack.append(self._of_any(*stack[-1].send(result)))
                result = None
            except StopIteration as finished:
                stack.pop()
                result = finished.value
            yield 10 + 3 * len(rows)
        return result

    def _of_any(self, rows: Rows, most: int) -> _Call:
        if (len(self._bounds) + len(self._solved)) * len(rows) > _MOST_REMEMBERED_ROWS:
            self._bounds.clear()
            self._solved.clear()
        parts = [
            tuple([row if row & part else 0 for row in rows])
            for part in component_masks(rows, mask_of(v for v, row in enumerate(rows) if row))
        ]
        bounds = [self._bounds.get(part) or off_diagonal_bound(part) for part in parts]
        total, diagonal = sum(bounds), 0
        for part, bound in zip(parts, bounds, strict=True):
            if total > most:
                return None
            best = yield from self._of_connected(part, bound, most - total + bound)
            if best is None:
                return None
            total, diagonal = total + best.rank - bound, diagonal | best.diagonal
        return Completion(total, diagonal) if total <= most else None

    def _of_connected(self, rows: tuple[int, ...], bound: int, most: int) -> _Call:
        if rows in self._solved:
            return self._solved[rows]
        best = None
        for pivot in _pivots(rows):
            if most >= bound and (rest := (yield pivot.rest, most - pivot.rank)):
                best = Completion(rest.rank + pivot.rank, rest.diagonal ^ pivot.shift)
                most = best.rank - 1
        self._bounds[rows] = most + 1
        if best:
            self._solved[rows] = best
        return best
