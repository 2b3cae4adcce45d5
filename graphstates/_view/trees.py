"""The picture of a split decomposition: a tree whose inner nodes each hold a small graph."""

import cmath
import math
from dataclasses import replace
from itertools import count

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from graphstates._splits.split_decomposition import (
    SplitDecomposition,
    SplitLeaf,
    SplitNode,
    SplitTree,
)
from graphstates._view.captions import label, text_width
from graphstates._view.labelling import LabelSpace, Wish
from graphstates._view.picture import (
    EDGE,
    INK,
    MUTED,
    PALETTE,
    QUBIT,
    Dot,
    Lines,
    Mark,
    Picture,
    Points,
    Text,
    beside,
    legend,
    padded,
    stacked,
    straight,
    tint,
)
from graphstates._view.positions import extent, level
from simulate import InputError
from simulate._support.graphs import positions

_COLOURS = dict(zip(("clique", "star", "prime"), PALETTE, strict=False))
_LEAF_RADIUS, _MOST_LEAVES, _ROW_WIDTH = 9.5, 300, 640
_STALK, _PARENT_WEDGE = 14, 1.2

#: A leaf, or an inner node by its index.
TreePart = SplitLeaf | int


def split_picture(decomposition: SplitDecomposition) -> Picture:
    """A tree for each component."""
    trees = decomposition.trees
    if (leaves := sum(len(tree.vertices) for tree in trees)) > _MOST_LEAVES:
        raise InputError(
            f"a split tree with {leaves:,} leaves is unreadable; "
            f"draw that of a subgraph with at most {_MOST_LEAVES} vertices"
        )
    rows: list[list[Picture]] = [[]]
    for picture in map(_tree_picture, trees):
        if sum(other.width for other in rows[-1]) + picture.width > _ROW_WIDTH:
            rows.append([])
        rows[-1].append(picture)
    body = stacked([beside(row, 20) for row in rows], 16)
    kinds = {node.kind for tree in trees for node in tree.nodes}
    key: list[tuple[Dot | Lines, str]] = [(Dot(0j, 5, QUBIT, MUTED), "qubit")]
    key += [(Dot(0j, 6, tint(c, 0.16), c), kind) for kind, c in _COLOURS.items() if kind in kinds]
    key += [(Lines(straight([(-7, 7)]), INK, 2.4), "split")] * any(len(t.nodes) > 1 for t in trees)
    return padded(stacked([body, legend(key, max(body.width, 340))], 12))


def _tree_picture(tree: SplitTree) -> Picture:
    radii: dict[TreePart, float] = {SplitLeaf(vertex): _LEAF_RADIUS for vertex in tree.vertices}
    radii |= {
        i: max(10 + 2 * len(node.weights), 3.3 * len(node.weights))
        for i, node in enumerate(tree.nodes)
    }
    at = _places(tree, radii)

    def port(part: TreePart, towards: TreePart) -> complex:
        return at[part] + cmath.rect(radii[part], cmath.phase(at[towards] - at[part]))

    links = [(i, other) for i, node in enumerate(tree.nodes) for other in node.neighbours]
    stalks = straight((port(i, v), at[v]) for i, v in links if isinstance(v, SplitLeaf))
    splits = straight((port(i, j), port(j, i)) for i, j in links if isinstance(j, int) and i < j)
    marks: list[Mark] = [Lines(stalks, EDGE, 1.2), Lines(splits, INK, 2.4)]
    for index, node in enumerate(tree.nodes):
        colour, ports = _COLOURS[node.kind], [port(index, other) for other in node.neighbours]
        edges = [(ports[i], ports[j]) for i, j in node.quotient().edges]
        chords = straight(edges)
        if node.kind == "prime":  # Short chords would hide in the rim.
            inwards = np.minimum(abs(chords[:, 0] - chords[:, 2]) / radii[index], 0.6)
            chords[:, 1] += inwards * (at[index] - chords[:, 1])
        marks.append(Dot(at[index], radii[index], tint(colour, 0.13), tint(colour, 0.6)))
        marks.append(Lines(chords, colour, 1.4 if len(edges) < 2 * len(ports) else 0.7))
        marks += [Dot(point, 2.6, colour) for point in ports]
    space = LabelSpace(np.array([at[part] for part in radii]), list(radii.values()), stalks)
    names = {SplitLeaf(vertex): label(vertex) for vertex in tree.vertices}
    marks += [Dot(at[leaf], _LEAF_RADIUS, QUBIT, MUTED) for leaf in names]
    widest = max(text_width(name, 1) for name in names.values())
    if (type_size := min(10.0, 1.7 * _LEAF_RADIUS / max(widest, 0.1))) >= 7.5:
        marks += [Text(at[leaf], name, type_size) for leaf, name in names.items()]
        names = {}
    number = positions(radii)
    spots = space.place([Wish(number[leaf], name, 9) for leaf, name in names.items()])
    placed = zip(spots, names.values(), strict=True)
    marks += [Text(spot.centre, name, 9, halo=True) for spot, name in placed if spot]
    corner, size = extent(space.corners(spots))
    return Picture(size.real, size.imag, [replace(mark, at=mark.at - corner) for mark in marks])


def _places(tree: SplitTree, radii: dict[TreePart, float]) -> dict[TreePart, complex]:
    """Each branch keeps to its own wedge around its node, so nothing crosses or overlaps."""
    root = min(range(len(tree.nodes)), key=lambda index: max(tree.nodes[index].weights))
    walk: list[tuple[int, int | None, int]] = [(root, None, 0)]
    for index, parent, depth in walk:
        inner = (other for other in tree.nodes[index].neighbours if isinstance(other, int))
        walk += [(other, index, depth + 1) for other in inner if other != parent]
    # Each finished branch, with its top at 0 and its parent to the left.
    done: dict[TreePart, dict[TreePart, complex]] = {
        SplitLeaf(v): {SplitLeaf(v): 0j} for v in tree.vertices
    }
    for index, parent, depth in reversed(walk):
        children = _in_turn(tree.nodes[index], parent)[:: (-1) ** depth]
        branches = [done.pop(child) for child in children]
        done[index] = {index: 0j} | _fan(branches, radii, radii[index], is_root=parent is None)
    points = level(np.array(list(done[root].values())))
    return dict(zip(done[root], points.tolist(), strict=True))


def _fan(
    branches: list[dict[TreePart, complex]],
    radii: dict[TreePart, float],
    radius: float,
    *,
    is_root: bool,
) -> dict[TreePart, complex]:
    """Push the branches out from a node until their wedges fit around it."""
    discs = [(np.array(list(b.values())), np.array([radii[p] + 1.5 for p in b])) for b in branches]
    free = math.tau - (0 if is_root else _PARENT_WEDGE)
    for stalk in count(_STALK, 4):
        moved = [
            points + radius + sizes[0] + stalk + 8 * (len(sizes) > 1) for points, sizes in discs
        ]
        wedges = np.array(
            [_wedge(m, sizes, radius) for m, (_, sizes) in zip(moved, discs, strict=True)]
        )
        widths = wedges[:, 1] - wedges[:, 0]
        if widths.sum() <= free:
            break
    gap = (free - widths.sum()) / (len(branches) + (not is_root))
    angles = np.cumsum(widths + gap) - wedges[:, 1] - free / 2
    # The largest branch goes nearly straight on, or a long chain would curl up.
    angles -= np.clip(0.75 * angles[np.argmax(list(map(len, branches)))], -gap, gap)
    return {
        part: point
        for branch, points, angle in zip(branches, moved, angles, strict=True)
        for part, point in zip(branch, (points * cmath.exp(1j * angle)).tolist(), strict=True)
    }


def _wedge(points: Points, sizes: NDArray[np.float64], radius: float) -> tuple[float, float]:
    """The angles between which these discs lie; too wide if one touches the node itself."""
    if (abs(points) < radius + sizes).any():
        return -math.tau, math.tau
    spread = np.arcsin(sizes / abs(points))
    return (np.angle(points) - spread).min(), (np.angle(points) + spread).max()


def _in_turn(node: SplitNode, parent: int | None) -> list[TreePart]:
    """A node's children in an order that keeps its quotient's edges short."""
    if node.kind != "prime":
        by_weight = sorted(range(len(node.weights)), key=node.weights.__getitem__)
        rising = [node.neighbours[i] for i in by_weight if node.neighbours[i] != parent]
        return rising[::2] + rising[1::2][::-1]
    around = [node.neighbours[i] for i in nx.dfs_preorder_nodes(node.quotient())]
    start = 0 if parent is None else around.index(parent)
    return [other for other in around[start:] + around[:start] if other != parent]
