"""Mutable graphs on numbered vertices: bit rows where dense, sets where large and sparse."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence, Sized
from math import comb
from typing import Self

from graphstates._graphs.gf2 import bits_of, mask_of
from simulate._support.graphs import positions

# Below this size bit rows are small whatever the graph; above, they must beat sets on memory.
_ALWAYS_DENSE = 4096
_BITS_PER_SET_ENTRY = 256


class Adjacency(ABC):
    """The graph rewrites, built on one primitive that each representation makes fast."""

    _rows: Sized

    def __len__(self) -> int:
        return len(self._rows)

    @abstractmethod
    def neighbours(self, vertex: int) -> list[int]:
        """The neighbours, rising."""

    @abstractmethod
    def degree(self, vertex: int) -> int:
        """The number of neighbours."""

    @abstractmethod
    def add_vertex(self) -> int:
        """Add an isolated vertex and return its number."""

    @abstractmethod
    def copy(self) -> Self:
        """An independent copy."""

    @abstractmethod
    def flip(self, vertices: Collection[int]) -> None:
        """Toggle every pair of these vertices."""

    @abstractmethod
    def complement_change(self, vertex: int) -> int:
        """By how many edges `local_complement` would grow the graph."""

    @abstractmethod
    def pivot_change(self, u: int, v: int) -> int:
        """By how many edges `pivot` would grow the graph."""

    @abstractmethod
    def _toggle_block(self, rows: Iterable[int], columns: Iterable[int]) -> None:
        """Toggle a block of the matrix, but not its mirror image."""

    def edge_count(self) -> int:
        """The number of edges."""
        return sum(map(self.degree, range(len(self)))) // 2

    def rows_on(self, vertices: Sequence[int]) -> list[int]:
        """The bit rows of a union of components, numbered by the places in `vertices`."""
        number = positions(vertices)
        return [mask_of(map(number.__getitem__, self.neighbours(vertex))) for vertex in vertices]

    def toggle_between(self, first: Collection[int], second: Collection[int]) -> None:
        """Add first × second and its transpose; a pair that lies in both is toggled twice."""
        self._toggle_block(first, second)
        self._toggle_block(second, first)

    def local_complement(self, vertex: int) -> list[int]:
        """Flip the neighbourhood, and return it."""
        neighbours = self.neighbours(vertex)
        self.flip(neighbours)
        return neighbours

    def pivot(self, u: int, v: int) -> set[int]:
        """Turn G into G∗u∗v∗u for an edge uv, and return the common neighbours.

        Three local complementations would pass through a clique on a hub's neighbours.
        """
        around_u, around_v = self.neighbours(u), self.neighbours(v)
        self.toggle_between([u, *around_u], [v, *around_v])
        return set(around_u).intersection(around_v)

    def isolate(self, vertex: int) -> list[int]:
        """Remove the vertex's edges, and return its former neighbours."""
        neighbours = self.neighbours(vertex)
        self.toggle_between([vertex], neighbours)
        return neighbours


class BitAdjacency(Adjacency):
    """One integer a row."""

    def __init__(self, rows: list[int]) -> None:
        self._rows: list[int] = rows

    def neighbours(self, vertex: int) -> list[int]:
        return bits_of(self._rows[vertex])

    def degree(self, vertex: int) -> int:
        return self._rows[vertex].bit_count()

    def rows_on(self, vertices: Sequence[int]) -> list[int]:
        if list(vertices) == list(range(len(vertices))):
            return self._rows[: len(vertices)]
        return super().rows_on(vertices)

    def add_vertex(self) -> int:
        self._rows.append(0)
        return len(self._rows) - 1

    def copy(self) -> Self:
        return type(self)(self._rows.copy())

    def flip(self, vertices: Collection[int]) -> None:
        self._flip(vertices, mask_of(vertices))

    def local_complement(self, vertex: int) -> list[int]:
        neighbours = self.neighbours(vertex)
        self._flip(neighbours, self._rows[vertex])
        return neighbours

    def complement_change(self, vertex: int) -> int:
        around = self._rows[vertex]
        return comb(around.bit_count(), 2) - self._ends(around, around)

    def pivot_change(self, u: int, v: int) -> int:
        both = self._rows[u] & self._rows[v]
        only_u, only_v = self._rows[u] ^ both ^ 1 << v, self._rows[v] ^ both ^ 1 << u
        a, b, c = only_u.bit_count(), only_v.bit_count(), both.bit_count()
        present = self._ends(only_u, only_v | both) + self._ends(both, only_v)
        return a * b + (a + b) * c - 2 * present

    def _ends(self, starts: int, ends: int) -> int:
        """The number of ways to step from the one set into the other."""
        rows = self._rows
        return sum([(rows[start] & ends).bit_count() for start in bits_of(starts)]) if ends else 0

    def _flip(self, vertices: Iterable[int], mask: int) -> None:
        rows = self._rows
        for vertex in vertices:
            rows[vertex] ^= mask ^ (1 << vertex)

    def _toggle_block(self, rows: Iterable[int], columns: Iterable[int]) -> None:
        mask = mask_of(columns)
        for vertex in rows:
            self._rows[vertex] ^= mask


class SetAdjacency(Adjacency):
    """One set a row."""

    def __init__(self, rows: list[set[int]]) -> None:
        self._rows: list[set[int]] = rows

    def neighbours(self, vertex: int) -> list[int]:
        return sorted(self._rows[vertex])

    def degree(self, vertex: int) -> int:
        return len(self._rows[vertex])

    def add_vertex(self) -> int:
        self._rows.append(set())
        return len(self._rows) - 1

    def copy(self) -> Self:
        return type(self)([row.copy() for row in self._rows])

    def flip(self, vertices: Collection[int]) -> None:
        members = set(vertices)
        for vertex in vertices:
            row = self._rows[vertex]
            row ^= members
            row.remove(vertex)

    def complement_change(self, vertex: int) -> int:
        around = self._rows[vertex]
        return comb(len(around), 2) - self._ends(around, around)

    def pivot_change(self, u: int, v: int) -> int:
        only_u, only_v = self._rows[u] - self._rows[v] - {v}, self._rows[v] - self._rows[u] - {u}
        both = self._rows[u] & self._rows[v]
        a, b, c = len(only_u), len(only_v), len(both)
        present = self._ends(only_u, only_v | both) + self._ends(both, only_v)
        return a * b + (a + b) * c - 2 * present

    def _ends(self, starts: set[int], ends: set[int]) -> int:
        return sum([len(self._rows[start] & ends) for start in starts])

    def _toggle_block(self, rows: Iterable[int], columns: Iterable[int]) -> None:
        members = set(columns)
        for vertex in rows:
            self._rows[vertex] ^= members


def adjacency_of(neighbours: Sequence[Collection[int]]) -> Adjacency:
    """The representation that suits this graph."""
    size = len(neighbours)
    if size <= _ALWAYS_DENSE or sum(map(len, neighbours)) * _BITS_PER_SET_ENTRY >= size * size:
        return BitAdjacency([mask_of(row) for row in neighbours])
    return SetAdjacency([set(row) for row in neighbours])
