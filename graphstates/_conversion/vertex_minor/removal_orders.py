"""Where the vertex-minor search looks first. These choices affect its speed, never its answer."""

import random
from collections.abc import Callable
from typing import TypeAlias

from graphstates._conversion.clifford_frames import Rows
from graphstates._conversion.vertex_minor.obstructions import Target
from graphstates._graphs.gf2 import bits_of, lowest_bit
from graphstates._graphs.numbered import around, component_masks
from graphstates._search.racing import Search

#: Gives the next vertex to remove, and the order in which to try the bases on it.
Chooser: TypeAlias = Callable[[Rows], tuple[int, str]]


def sparsest(target: Target) -> Chooser:
    """Low degrees first: the graphs stay sparse, so the same ones recur."""
    size = target.size

    def choose(rows: Rows) -> tuple[int, str]:
        return min((row.bit_count(), v) for v, row in enumerate(rows[size:], size) if row)[1], "ZYX"

    return choose


def nearest(target: Target) -> Chooser:
    """Cut off one target vertex after another, so that stabilizers settle early."""
    size = target.size

    def choose(rows: Rows) -> tuple[int, str]:
        outward = min(filter(None, (row >> size for row in rows[:size])), key=int.bit_count)
        return min(bits_of(outward << size), key=lambda v: rows[v].bit_count()), "ZYX"

    return choose


def shuffling(chooser: Chooser, rng: random.Random) -> Chooser:
    """The same vertices, with the bases in random order."""
    return lambda rows: (chooser(rows)[0], "".join(rng.sample("XYZ", 3)))


def routing(target: Target, rng: random.Random) -> Chooser:
    """Join each of the target's components along short paths, then cut it loose.

    X measurements along a path leave its two banks connected, so later paths can cross it.
    """
    parts = rng.sample(target.components, len(target.components))

    def choose(rows: Rows) -> tuple[int, str]:
        part = next(part for part in parts if around(rows, part) & ~target.mask)
        first = component_masks(rows, part)[0]
        path = _path(rows, first, part ^ first, target.mask & ~part, rng) & ~target.mask
        if path:
            return lowest_bit(path & around(rows, first)), "XYZ"
        return lowest_bit(around(rows, part) & ~target.mask), "ZYX"

    return choose


def corridor(rows: Rows, target: Target, width: float, rng: random.Random) -> Search[list[int]]:
    """A random tree through each component of the target, thickened by `width` layers."""
    kept = target.mask
    for component in target.components:
        ends = bits_of(component)
        rng.shuffle(ends)
        tree = 1 << ends[0]
        for end in ends[1:]:
            # Paths that pass no other kept vertex are the easiest to use.
            goal = tree & ~target.mask or tree
            path = _path(rows, 1 << end, goal, kept & ~goal, rng)
            tree |= path or _path(rows, 1 << end, tree, 0, rng)
            yield len(rows) // 2 + 10
        kept |= tree
    while width > 0:
        kept |= sum(1 << v for v in bits_of(around(rows, kept) & ~kept) if rng.random() < width)
        width -= 1
    others_kept = bits_of(kept & ~target.mask)
    rng.shuffle(others_kept)
    yield 10 + len(others_kept)
    return [*range(target.size), *others_kept]


def _path(rows: Rows, start: int, goal: int, avoided: int, rng: random.Random) -> int:
    """The vertices of a random shortest path between two sets; 0 if there is none."""
    layers, seen = [start], avoided | start
    while layers[-1] and not layers[-1] & goal:
        layers.append(around(rows, layers[-1]) & ~seen)
        seen |= layers[-1]
    path, allowed = 0, goal
    for layer in reversed(layers) if layers[-1] else ():
        vertex = rng.choice(bits_of(layer & allowed))
        path, allowed = path | 1 << vertex, rows[vertex]
    return path
