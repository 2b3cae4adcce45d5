"""Vertex orders with a small frontier: the placed vertices that have an unplaced neighbour."""

from collections.abc import Collection, Generator, Iterator, Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from graphstates._graphs.traversal import Neighbours, components

# About how many times more states a sweep has for one more vertex on its frontier.
_GROWTH = 2.5
# A beam forgets the widths behind it at this rate, since its members share most of them.
_MEMORY = 0.9
_PARTS_PER_SLICE = 4
_PLACED = 1 << 30
_MOST_CELLS, _CELLS_PER_SLICE, _CELLS_PER_STEP = 2_000_000, 2_000_000, 40_000


def two_core(neighbours: Neighbours) -> set[int]:
    """What is left when leaves are removed until there is none."""
    degree = [len(around) for around in neighbours]
    removed = [vertex for vertex, count in enumerate(degree) if count < 2]
    for vertex in removed:
        for other in neighbours[vertex]:
            degree[other] -= 1
            if degree[other] == 1:
                removed.append(other)
    return set(range(len(neighbours))).difference(removed)


def renumbered_by(neighbours: Neighbours, vertices: Sequence[int]) -> list[list[int]]:
    """The subgraph on these vertices, renumbered by their places."""
    place = {vertex: index for index, vertex in enumerate(vertices)}
    return [[place[other] for other in neighbours[v] if other in place] for v in vertices]


def frontier_sizes(ordered: Neighbours) -> list[int]:
    """The size of the frontier after each vertex, when they are placed by number."""
    change = [0] * len(ordered)
    for vertex, around in enumerate(ordered):
        change[vertex] += 1
        change[max([vertex, *around])] -= 1
    return list(accumulate(change))


def effort_of(ordered: Neighbours) -> float:
    """A measure of the states that a sweep meets, to compare orders by."""
    return sum(_GROWTH**size for size in frontier_sizes(ordered))


def narrow_order(
    neighbours: Neighbours, beam: int, most_frontier: int, *, from_rim: bool
) -> Generator[None, None, list[int] | None]:
    """The best order that a beam of this size finds, or None if its frontier grows too large.

    Only the cycles need a search. A tree that hangs from them follows its root. The search
    starts anywhere, or `from_rim`: at the end of a breadth-first search, which suits long graphs.
    """
    cyclic = sorted(two_core(neighbours))
    skeleton = renumbered_by(neighbours, cyclic)
    roots = []
    for count, part in enumerate(components(skeleton), 1):
        if count % _PARTS_PER_SLICE == 0:
            yield
        found = yield from _beam_search(
            renumbered_by(skeleton, part), beam, most_frontier, from_rim=from_rim
        )
        if found is None:
            return None
        roots += [cyclic[part[index]] for index in found]
    placed = set(cyclic)
    roots += [part[-1] for part in components(neighbours) if placed.isdisjoint(part)]
    return [vertex for root in roots for vertex in _tree_order(neighbours, root, placed)]


def _tree_order(neighbours: Neighbours, root: int, cyclic: Collection[int]) -> Iterator[int]:
    """Depth first, and each largest subtree last: the frontier is then logarithmic."""
    visits, children = [(root, root)], {}
    for vertex, parent in visits:
        children[vertex] = [v for v in neighbours[vertex] if v != parent and v not in cyclic]
        visits += [(child, vertex) for child in children[vertex]]
    size: dict[int, int] = {}
    for vertex, _ in reversed(visits):
        size[vertex] = 1 + sum(size[child] for child in children[vertex])
    stack = [root]
    while stack:
        yield (vertex := stack.pop())
        stack += sorted(children[vertex], key=size.__getitem__, reverse=True)


def _beam_search(
    neighbours: Neighbours, beam: int, most_frontier: int, *, from_rim: bool
) -> Generator[None, None, list[int] | None]:
    """Order a connected graph by extending the best prefixes, a vertex at a time."""
    size, most_degree = len(neighbours), max(map(len, neighbours))
    beam = max(1, min(beam, _MOST_CELLS // (size + most_degree**2)))
    # Rows are filled up with a vertex that is never placed.
    around = np.array([[*row, *[size] * (most_degree - len(row))] for row in neighbours])
    degree = np.array([*map(len, neighbours), 0], np.int32)
    codes = np.random.default_rng(0).integers(1 << 62, size=size)
    # For each prefix and vertex: the unplaced neighbours, plus `_PLACED` once it is placed.
    left = degree[None].copy()
    width, code, effort, recent = np.zeros(1, int), np.zeros(1, int), np.zeros(1), np.zeros(1)
    vertex = np.arange(size - 1 if from_rim else 0, size)
    prefix, history = np.zeros_like(vertex), []
    for length in range(size):
        freed = (left[prefix[:, None], around[vertex]] == _PLACED + 1).sum(axis=1)
        growth = (left[prefix, vertex] > 0) - freed
        step = _GROWTH ** (width[prefix] + growth)
        total, score = effort[prefix] + step, _MEMORY * recent[prefix] + step
        useful = _are_useful(prefix, growth) & (width[prefix] + growth <= most_frontier)
        # Of the prefixes with the same vertices, keep the one of least effort.
        ranked = np.flatnonzero(useful)[np.argsort(total[useful], kind="stable")]
        _, distinct = np.unique(code[prefix[ranked]] ^ codes[vertex[ranked]], return_index=True)
        chosen = ranked[distinct][np.argsort(score[ranked[distinct]], kind="stable")]
        if not len(chosen):
            return None
        chosen = chosen[:beam] if length else chosen[:: 1 + len(chosen) // (4 * beam)]
        prefix, vertex, rows = prefix[chosen], vertex[chosen], np.arange(len(chosen))
        history.append((prefix.astype(np.int32), vertex.astype(np.int32)))
        left, width, recent = left[prefix], width[prefix] + growth[chosen], score[chosen]
        code, effort = code[prefix] ^ codes[vertex], total[chosen]
        left[rows, vertex] += _PLACED
        left[rows[:, None], around[vertex]] -= 1
        left[:, size] = 0
        prefix, vertex = np.divmod(np.flatnonzero(left < degree), size + 1)
        if (length + 1) % (1 + _CELLS_PER_SLICE // (beam * size + _CELLS_PER_STEP)) == 0:
            yield
    order, index = [], 0
    for parents, placed in reversed(history):
        order.append(int(placed[index]))
        index = parents[index]
    return order[::-1]


def _are_useful(prefix: NDArray[np.int_], growth: NDArray[np.int_]) -> NDArray[np.bool_]:
    """A step that does not enlarge the frontier does no harm, so its prefix needs no other."""
    free = np.flatnonzero(growth <= 0)
    settled, first = np.unique(prefix[free], return_index=True)
    has_choice = np.ones(prefix[-1] + 1, bool)
    has_choice[settled] = False
    useful = has_choice[prefix]
    useful[free[first]] = True
    return useful
