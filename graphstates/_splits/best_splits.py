"""The best split, flip and single ancilla of any graph, read off its split trees.

Vertices are 0..n-1. The proofs are in docs/proofs/one-ancilla.md.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from graphstates._graphs.traversal import Neighbours, components
from graphstates._splits.split_tree import FlatTree, Fork, split_tree
from graphstates._splits.subset_sum import (
    largest_sum,
    subset_sums,
    subset_with_sum,
    sums_between,
    sums_without_one,
)


class BestFlip(NamedTuple):
    """A set to flip, and the largest component that it leaves, which no flip can beat."""

    vertices: list[int]
    value: int


class BestAncilla(NamedTuple):
    """An ancilla's neighbours and basis, and the largest cluster, which no ancilla can beat."""

    vertices: list[int]
    basis: str
    value: int


def balanced_split_side(neighbours: Neighbours) -> list[int]:
    """The smaller side of a most balanced cut of cut-rank at most 1.

    >>> balanced_split_side([[1], [0, 2], [1, 3], [2, 4], [3]])
    [3, 4]
    """
    parts = components(neighbours)
    half = len(neighbours) // 2
    best = largest_sum(subset_sums(Counter(map(len, parts))), half)
    winner = None
    if best < half:
        for total, piece, part, tree, fork in _cuts_through_a_component(neighbours, parts):
            if total > best:
                best, winner = total, (piece, part, tree, fork)
            if best == half:
                break
    side = []
    if winner:
        piece, part, tree, fork = winner
        side = _side_of_size(tree, fork, piece)
        parts.remove(part)
    for index in subset_with_sum([len(part) for part in parts], best - len(side)):
        side.extend(parts[index])
    return sorted(side)


def best_flip(neighbours: Neighbours) -> BestFlip:
    """An optimal flip set, empty if no flip shrinks the largest component.

    >>> best_flip([[1], [0, 2], [1, 3], [2]])
    BestFlip(vertices=[1, 2], value=2)
    """
    largest, floor = _largest_component_and_floor(neighbours)
    if len(largest) <= floor:
        return BestFlip([], len(largest))
    tree = split_tree(neighbours, largest)
    forks = _split_sizes(tree)
    size = max(size for size in forks if 2 * size <= len(largest))
    value = len(largest) - size
    clique = _best_fork([fork for fork in tree.forks if fork.kind == "clique"])
    if clique and max(clique.weights()) <= value:
        value, groups = max(clique.weights()), _branches(tree, clique)
    else:
        groups = [_side_of_size(tree, forks[size], size)]
    return BestFlip(_frontier(neighbours, groups), max(value, floor))


def best_ancilla(neighbours: Neighbours) -> BestAncilla:
    """An optimal wiring and basis for one ancilla; no neighbours and Z if nothing helps.

    >>> best_ancilla([[1, 2, 3], [0], [0], [0]])
    BestAncilla(vertices=[0], basis='X', value=1)
    """
    largest, floor = _largest_component_and_floor(neighbours)
    if len(largest) <= floor:
        return BestAncilla([], "Z", len(largest))
    tree = split_tree(neighbours, largest)
    centroid = min(tree.forks, key=lambda fork: max(fork.weights()))
    weights = centroid.weights()
    edge_width = len(largest) - max(weights)
    fork = _best_fork([fork for fork in tree.forks if fork.kind != "prime"])
    # On a tie the node wins: it makes three clusters or more, and a tree edge only two.
    if fork and (value := max(fork.weights())) <= edge_width:
        if fork.centre is None:
            return BestAncilla(_frontier(neighbours, _branches(tree, fork)), "Y", max(value, floor))
        hub, _ = _two_frontiers(neighbours, tree.behind(fork, [fork.centre]))
        return BestAncilla(hub, "X", max(value, floor))
    side = tree.behind(centroid, [weights.index(max(weights))])
    return BestAncilla(min(_two_frontiers(neighbours, side), key=len), "X", max(edge_width, floor))


def _largest_component_and_floor(neighbours: Neighbours) -> tuple[list[int], int]:
    """One ancilla cannot get below the size of the second component, or below 1."""
    parts = components(neighbours)
    return parts[0] if parts else [], len(parts[1]) if len(parts) > 1 else 1


def _best_fork(forks: list[Fork]) -> Fork | None:
    """The node with the lightest heaviest branch; then the most branches; then a star."""
    return min(
        forks,
        key=lambda fork: (max(fork.weights()), -len(fork.bounds), fork.kind != "star"),
        default=None,
    )


def _branches(tree: FlatTree, fork: Fork) -> list[list[int]]:
    return [tree.behind(fork, [branch]) for branch in range(len(fork.bounds) - 1)]


def _frontier(neighbours: Neighbours, groups: list[list[int]]) -> list[int]:
    """Both ends of every edge that leaves a group."""
    ends: set[int] = set()
    for group in groups:
        ends.update(*_two_frontiers(neighbours, group))
    return sorted(ends)


def _two_frontiers(neighbours: Neighbours, side: list[int]) -> tuple[list[int], list[int]]:
    """The ends of the edges that cross a split: those in `side`, then those outside."""
    inside = set(side)
    near = sorted(vertex for vertex in side if not inside.issuperset(neighbours[vertex]))
    return near, sorted(set(neighbours[near[0]]) - inside)


def _split_sizes(tree: FlatTree) -> dict[int, Fork]:
    """Each size that a side of a split has, and a node where such a split is found."""
    forks = {}
    whole = len(tree.leaves)
    for fork in tree.forks:
        sizes = fork.weights()
        # With three branches, each split is a tree edge.
        if fork.kind != "prime" and len(sizes) > 3:
            # One side avoids the heaviest branch. The second stays out of the subset sum too:
            # what is left weighs O(n log n) over all nodes, even along a caterpillar.
            *light, second, _ = sorted(sizes)
            sums = sums_between(subset_sums(Counter(light)), 0, sum(light))
            sizes = sums[1:] + [second + total for total in sums]
        for size in sizes:
            forks[size] = forks[whole - size] = fork
    return forks


def _side_of_size(tree: FlatTree, fork: Fork, size: int) -> list[int]:
    weights = fork.weights()
    if fork.kind != "prime":
        return tree.behind(fork, subset_with_sum(weights, size))
    if size in weights:
        return tree.behind(fork, [weights.index(size)])
    omitted = weights.index(len(tree.leaves) - size)
    return tree.behind(fork, (branch for branch in range(len(weights)) if branch != omitted))


def _cuts_through_a_component(
    neighbours: Neighbours, parts: list[list[int]]
) -> Iterator[tuple[int, int, list[int], FlatTree, Fork]]:
    """For each component and size of piece, the largest side of at most n/2 that has the piece.

    Yields the sizes of the side and the piece, the component, its tree and the piece's node.
    """
    half = len(neighbours) // 2
    of_size = defaultdict(list)
    for part in parts:
        of_size[len(part)].append(part)
    for size, sums in sums_without_one(Counter(map(len, parts))):
        # Below this window the whole component fits, which is better than any piece of it.
        shares = sums_between(sums, max(0, half - size), half)
        for part in of_size[size] if shares else ():
            tree = split_tree(neighbours, part)
            for piece, fork in _split_sizes(tree).items():
                if fitting := bisect_right(shares, half - piece):
                    yield shares[fitting - 1] + piece, piece, part, tree, fork
