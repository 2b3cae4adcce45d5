"""The reduced split tree of one component, laid out so that every branch is an interval."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from graphstates._graphs.garbage_collection import collector_paused
from graphstates._graphs.traversal import Neighbours, lex_bfs
from graphstates._splits.marker_tree import ROOT, Kind, MarkerTree, Node
from graphstates._splits.split_insertion import insert_leaf


class Fork(NamedTuple):
    """A node. Branch i holds the leaves from `bounds[i]` up to `bounds[i + 1]`, cyclically.

    The last branch leads to the root. `centre` is a star's central branch; `edges` is a prime
    node's label, on branch numbers, if it was asked for.
    """

    kind: Kind
    bounds: tuple[int, ...]
    centre: int | None = None
    edges: tuple[tuple[int, int], ...] = ()

    def weights(self) -> list[int]:
        """The number of leaves in each branch."""
        return [stop - start for start, stop in pairwise(self.bounds)]

    def ends(self) -> list[tuple[int, int]]:
        """The tree edge of each branch, known by the interval of leaves below that edge."""
        return [*pairwise(self.bounds[:-1]), (self.bounds[0], self.bounds[-2])]


@dataclass(frozen=True, slots=True)
class FlatTree:
    """The vertices in depth-first order, and the nodes, each before its children."""

    leaves: list[int]
    forks: list[Fork]

    def behind(self, fork: Fork, branches: Iterable[int]) -> list[int]:
        """The vertices in the given branches of a node."""
        size, bounds = len(self.leaves), fork.bounds
        return [self.leaves[at % size] for i in branches for at in range(bounds[i], bounds[i + 1])]

    def across(self, fork: Fork, branch: int) -> tuple[Fork, int] | None:
        """The next node in a branch, and its own branch that leads back; None for a leaf."""
        if fork.bounds[branch + 1] - fork.bounds[branch] == 1:
            return None
        start, stop = edge = fork.ends()[branch]
        near = (other for other in self.forks if start in other.bounds and stop in other.bounds)
        other = next(other for other in near if other is not fork and edge in other.ends())
        return other, other.ends().index(edge)


def split_tree(
    neighbours: Neighbours, component: Sequence[int], *, labels: bool = False
) -> FlatTree:
    """Decompose a component. One of one or two vertices gets a single clique node."""
    if len(component) <= 2:
        return FlatTree(list(component), [Fork("clique", tuple(range(1, len(component) + 2)))])
    with collector_paused():
        if sum(len(neighbours[vertex]) for vertex in component) < 2 * len(component):
            return _of_tree(neighbours, component)
        return _flatten(*_grow(neighbours, component), labels)


def _of_tree(neighbours: Neighbours, component: Sequence[int]) -> FlatTree:
    """A tree has a star for each inner vertex, and one walk finds them all.

    The general way passes over a tree's vertices in three orders, and so mostly waits for memory.
    """
    root = next(vertex for vertex in component if len(neighbours[vertex]) == 1)
    leaves, starts = [root], list[list[int]]()
    # A vertex, its parent and the parent's branches so far; without a vertex, they are complete.
    stack: list[tuple[int | None, int, list[int]]] = [(min(neighbours[root]), root, [])]
    while stack:
        vertex, parent, branches = stack.pop()
        branches.append(len(leaves))
        if vertex is None:
            continue
        leaves.append(vertex)
        if len(around := neighbours[vertex]) > 1:
            starts.append(own := [branches[-1]])
            stack.append((None, vertex, own))
            stack += [(child, vertex, own) for child in around if child != parent]
    return FlatTree(leaves, [Fork("star", (*own, own[0] + len(leaves)), 0) for own in starts])


def _grow(neighbours: Neighbours, component: Sequence[int]) -> tuple[MarkerTree, list[int]]:
    """The tree, and the vertex that each of its leaves stands for."""
    tree = MarkerTree(len(component))
    order = []
    for leaf, (vertex, earlier) in enumerate(lex_bfs(neighbours, component)):
        order.append(vertex)
        if leaf >= 2:
            insert_leaf(tree, leaf, earlier)
    return tree, order


def _flatten(tree: MarkerTree, order: list[int], labels: bool) -> FlatTree:
    leaves = [order[ROOT]]
    # Where each marker's branch starts; for a marker that points up, that is its node's end.
    start: dict[int, int] = {}
    nodes = []
    stack = [ROOT]
    while stack:
        marker = stack.pop()
        start[marker] = len(leaves)
        if marker != ROOT and marker == tree.owner[marker].up:
            continue
        across = tree.opposite[marker]
        if node := tree.owner.get(across):
            nodes.append(node)
            stack.append(node.up)
            stack.extend(sorted(node.markers - {node.up}, reverse=True))
        else:
            leaves.append(order[across])
    return FlatTree(leaves, [_fork(tree, node, start, len(leaves), labels) for node in nodes])


def _fork(tree: MarkerTree, node: Node, start: dict[int, int], size: int, labels: bool) -> Fork:
    markers = sorted(node.markers, key=start.__getitem__)
    bounds = (*map(start.__getitem__, markers), start[markers[0]] + size)
    if node.kind == "star":
        return Fork("star", bounds, markers.index(node.centre))
    if node.kind == "clique" or not labels:
        return Fork(node.kind, bounds)
    branch = {marker: i for i, marker in enumerate(markers)}
    edges = (
        (i, j)
        for marker, i in branch.items()
        for j in sorted(map(branch.__getitem__, tree.adjacent[marker]))
        if i < j
    )
    return Fork("prime", bounds, edges=tuple(edges))
