"""The search for a vertex-minor: three ways to remove each vertex that the target lacks.

The target's vertices come first, and a removed vertex stays behind as an empty row.
"""

import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from graphstates._conversion.clifford_frames import Rows
from graphstates._conversion.vertex_minor.obstructions import Target
from graphstates._conversion.vertex_minor.removal_orders import (
    Chooser,
    corridor,
    nearest,
    routing,
    shuffling,
    sparsest,
)
from graphstates._graphs.gf2 import bits_of, lowest_bit
from graphstates._graphs.numbered import complement_at, component_masks, induced_rows
from graphstates._search.depth_first import DepthFirst
from graphstates._search.racing import Search, race, restart_lengths, within

_MOST_REMEMBERED_ROWS = 5_000_000
_NODES_PER_RESTART = 100


class Removal(NamedTuple):
    """Locally complement at these vertices in turn, then delete `vertex`."""

    complemented: tuple[int, ...]
    vertex: int


class Plan(NamedTuple):
    """Delete all but the `kept` vertices, make the removals, and delete what is left over."""

    kept: Sequence[int]
    removals: list[Removal]


_Node: TypeAlias = tuple[tuple[int, ...], list[Removal]]


def find_minor(rows: Rows, target: Target, rng: random.Random) -> Search[Plan | None]:
    """A plan, or None if there is none. Quick tries on small subgraphs race two full searches."""
    full = _Descent(rows, range(len(rows)), target)
    return race(
        [
            _try_corridors(rows, target, rng),
            full.search(nearest(target)),
            full.search(sparsest(target)),
        ]
    )


def find_within(rows: Rows, kept: Sequence[int], target: Target, bases: str) -> Search[Plan | None]:
    """A quick try on one subgraph, which prefers the bases in this order."""
    choose = nearest(target)
    search = _Descent(rows, kept, target).search(lambda rows: (choose(rows)[0], bases))
    return within((_NODES_PER_RESTART + 3 * len(kept)) * (30 + 2 * len(kept)), search)


class _Descent:
    """Depth-first searches of one subgraph, which share the graphs that they have refuted."""

    def __init__(self, rows: Rows, kept: Sequence[int], target: Target) -> None:
        self._rows, self._kept, self._target = induced_rows(rows, kept), kept, target
        self._refuted: set[tuple[int, ...]] = set()

    def search(self, choose: Chooser) -> Search[Plan | None]:
        target, size = self._target, len(self._rows)
        path: list[_Node] = []
        tree = DepthFirst(self._child(self._rows, []))
        for node in tree:
            yield 30 + 2 * size
            if node is None:
                continue
            path[tree.depth :] = [node]
            if not any(node[0][target.size :]):
                return Plan(self._kept, [removal for _, steps in path for removal in steps])
            tree.branch(self._children(node[0], *choose(node[0])))
        return None

    def _children(self, rows: tuple[int, ...], vertex: int, bases: str) -> Iterator[_Node | None]:
        # A pivot hands the vertex's neighbours to the partner: best to a vertex of the target.
        partners = bits_of(rows[vertex] & self._target.mask or rows[vertex])
        partner = min(partners, key=lambda v: rows[v].bit_count())
        ways = {"Z": (), "Y": (vertex,), "X": (vertex, partner, vertex)}
        yield from (self._child(rows, [Removal(ways[basis], vertex)]) for basis in bases)
        # The search comes back here only if no child led to the target.
        if len(self._refuted) * len(rows) > _MOST_REMEMBERED_ROWS:
            self._refuted.clear()
        self._refuted.add(rows)

    def _child(self, parent: Rows, removals: list[Removal]) -> _Node | None:
        """The graph after these removals and all forced ones; None if it is hopeless."""
        rows, target = list(parent), self._target
        for removal in removals:
            _remove(rows, removal)
        removals = removals + _remove_redundant(rows, target)
        components = _target_components(rows, target.mask)
        key = tuple(rows)
        if key in self._refuted or not target.admits(rows, components):
            return None
        return key, removals


def _remove(rows: list[int], removal: Removal) -> None:
    for vertex in removal.complemented:
        complement_at(rows, vertex)
    bit = 1 << removal.vertex
    for neighbour in bits_of(rows[removal.vertex]):
        rows[neighbour] ^= bit
    rows[removal.vertex] = 0


def _target_components(rows: list[int], target: int) -> list[int]:
    """The components that hold a target vertex. The others are emptied."""
    attached = target
    for row in rows:
        attached |= row
    components = component_masks(rows, attached)
    for stray in (part for part in components if not part & target):
        for vertex in bits_of(stray):
            rows[vertex] = 0
    return [part for part in components if part & target]


def _remove_redundant(rows: list[int], target: Target) -> list[Removal]:
    """Merge leaves and twins into their partners, which loses no vertex-minor.

    The other way to remove such a vertex isolates its partner, so it matters only if the target
    has the partner isolated.
    """
    removals: list[Removal] = []
    while True:
        before = len(removals)
        for removal in _redundant(rows, target):
            _remove(rows, removal)
            removals.append(removal)
        if len(removals) == before:
            return removals


def _redundant(rows: list[int], target: Target) -> Iterator[Removal]:
    """One pass over rows that change between the steps."""
    size = target.size
    seen: dict[int, int] = {}
    for vertex, row in enumerate(rows):
        if not row or (vertex < size and not target.rows[vertex]):
            continue
        if not row & row - 1:
            hub = lowest_bit(row)
            if vertex >= size and (hub >= size or target.rows[hub]):
                yield Removal((), vertex)
                continue
            if vertex < size <= hub:  # The pivot makes the two change places.
                yield Removal((hub, vertex), hub)
                continue
        twin = seen.setdefault(row, vertex)
        if twin == vertex:
            twin = seen.setdefault(row | 1 << vertex, vertex)
        pair = 1 << twin | 1 << vertex
        if vertex >= size and twin != vertex and rows[twin] and rows[twin] | pair == row | pair:
            yield Removal((), vertex)


def _try_corridors(rows: Rows, target: Target, rng: random.Random) -> Search[Plan | None]:
    """Search ever new subgraphs around random paths between the target's vertices. Never fails."""
    lengths = restart_lengths()
    width, choose = 0.0, nearest(target)
    while True:
        kept = yield from corridor(rows, target, width, rng)
        search = _Descent(rows, kept, target).search(choose)
        nodes = next(lengths) * _NODES_PER_RESTART + 3 * len(kept)
        if plan := (yield from within(nodes * (30 + 2 * len(kept)), search)):
            return plan
        width, choose = rng.expovariate(1), rng.choice([nearest, sparsest])(target)
        if rng.random() < 0.5:
            width, choose = width + 2, routing(target, rng)
        elif rng.random() < 0.5:
            choose = shuffling(choose, rng)
