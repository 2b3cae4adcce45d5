"""A bound for lattices, from two families of connected sets that cross, like rows and columns.

Few sets of a family can break, and those that stay whole and meet lie in one cluster. The families
are read off distances, so they need no coordinates. docs/proofs/size-bounds.md has the proof.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from heapq import nlargest
from itertools import combinations, product
from typing import TypeAlias

from graphstates._graphs.traversal import Neighbours, components

#: For each vertex, the level of the set that holds it, or None. Only sets on consecutive levels
#: have edges between them.
_Family: TypeAlias = Sequence[int | None]
#: The weight that lies in a set of the one family and a set of the other, or in None.
_Cells: TypeAlias = Mapping[tuple[int | None, int | None], int]

# The corners of a rectangle or a hexagon.
_LANDMARKS = 6
# A square lattice has connected levels, and a sparser lattice needs thicker bands.
_THICKNESSES = (1, 2, 3, 4, 6)
_MOST_FAMILIES = 12


class Crossings:
    """The bounds on one graph, whose vertices count for their `shares`."""

    def __init__(self, neighbours: Neighbours, shares: Sequence[int]) -> None:
        self._neighbours, self._shares = neighbours, shares
        self._tables: list[_Cells] = []
        self._finding = self._find()

    def bounds(self, k: int, *, apart: bool) -> Iterator[int]:
        """A bound after each slice of work, for `k` ancillas if `apart`, and else `k` deletions."""
        while next(self._finding, False) is None:
            yield 0
        weights = (_surviving_weight(cells, k, 2 if apart else 1) for cells in self._tables)
        yield max(weights, default=0)

    def _find(self) -> Iterator[None]:
        part, distances = components(self._neighbours)[0], list[dict[int, int]]()
        nearest = _distances(self._neighbours, part[0])
        for _ in range(_LANDMARKS):
            distances.append(_distances(self._neighbours, self._outermost(nearest, distances)))
            nearest = {v: min(distance[v] for distance in distances) for v in part}
            yield
        families = []
        for (first, second), thickness in product(combinations(distances, 2), _THICKNESSES):
            # Along an edge, the difference of two distances changes by at most 2.
            levels = {v: (first[v] - second[v]) // (2 * thickness) for v in part}
            families.append(self._connected_sets(levels))
            families = nlargest(_MOST_FAMILIES, families, key=_promise)
            yield
        for rows, columns in combinations(families, 2):
            self._tables.append(_crossing_cells(rows, columns, self._shares))
            yield

    def _outermost(self, nearest: Mapping[int, int], distances: Sequence[Mapping[int, int]]) -> int:
        """A corner has a low degree and lies far out; the middle may be as far from the others."""
        farthest = max(nearest.values())
        far = (vertex for vertex, distance in nearest.items() if 2 * distance >= farthest)
        return max(
            far,
            key=lambda v: (sum(d[v] for d in distances), -len(self._neighbours[v]), nearest[v]),
        )

    def _connected_sets(self, levels: Mapping[int, int]) -> _Family:
        """The largest component of each level."""
        within = [
            [other for other in around if levels[other] == levels[v]] if v in levels else []
            for v, around in enumerate(self._neighbours)
        ]
        family: list[int | None] = [None] * len(within)
        taken = set()
        for piece in components(within):
            if piece[0] in levels and (level := levels[piece[0]]) not in taken:
                taken.add(level)
                for vertex in piece:
                    family[vertex] = level
        return family


def _distances(neighbours: Neighbours, start: int) -> dict[int, int]:
    distance, queue = {start: 0}, [start]
    for vertex in queue:
        for other in neighbours[vertex]:
            if other not in distance:
                distance[other] = distance[vertex] + 1
                queue.append(other)
    return distance


def _promise(family: _Family) -> float:
    """Many sets that cover much of the graph."""
    sizes = Counter(family)
    covered = len(family) - sizes.pop(None, 0)
    return covered**4 / sum(size * size for size in sizes.values())


def _crossing_cells(rows: _Family, columns: _Family, shares: Sequence[int]) -> _Cells:
    """The cells, after giving up sets until each row that is left meets each column."""
    cells: dict[tuple[int | None, int | None], int] = defaultdict(int)
    for row, column, share in zip(rows, columns, shares, strict=True):
        cells[row, column] += share
    kept = [set(rows) - {None}, set(columns) - {None}]
    met = [Counter(cell[side] for cell in cells if None not in cell) for side in (0, 1)]
    while all(kept):
        shares_met = ((met[s][own] / len(kept[1 - s]), s, own) for s in (0, 1) for own in kept[s])
        least, side, worst = min(shares_met)
        if least == 1:
            break
        kept[side].remove(worst)
        for other in kept[1 - side]:
            met[1 - side][other] -= ((other, worst) if side else (worst, other)) in cells
    merged: dict[tuple[int | None, int | None], int] = defaultdict(int)
    for (row, column), weight in cells.items():
        merged[row if row in kept[0] else None, column if column in kept[1] else None] += weight
    return merged


def _surviving_weight(cells: _Cells, k: int, classes: int) -> int:
    """What the whole sets hold at least, if `k` break in each class of levels of each family."""

    def worst(losses: Mapping[int | None, int]) -> int:
        """What is in no set is lost for sure."""
        by_class = defaultdict(list)
        for level, loss in losses.items():
            by_class[None if level is None else level % classes].append(loss)
        return sum(by_class.pop(None, ())) + sum(sum(nlargest(k, c)) for c in by_class.values())

    for side in (0, 1):
        levels = {level for cell in cells if (level := cell[side]) is not None}
        if max(Counter(level % classes for level in levels).values(), default=0) <= k:
            return 0
    by_row: dict[int | None, dict[int | None, int]] = defaultdict(dict)
    for (row, column), weight in cells.items():
        by_row[row][column] = weight
    return sum(cells.values()) - worst({row: worst(losses) for row, losses in by_row.items()})
