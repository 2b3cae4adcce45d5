"""The best split, flip and single ancilla of any graph, read off its split trees.

Vertices are 0..n-1. The proofs are in docs/proofs/one-ancilla.md.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import islice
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

# Ties times vertices: wiring one tie may take a pass over the graph.
_WIRING_WORK = 400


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


def best_flip(neighbours: Neighbours, *, keep_entangled: bool = False) -> BestFlip:
    """An optimal flip set, empty if no flip shrinks the largest component.

    Ties go to the fewest vertices alone, the fewest components, and then the smallest set.
    With `keep_entangled`, only flips that leave no vertex alone count.

    >>> best_flip([[1], [0, 2], [1, 3], [2]])
    BestFlip(vertices=[1, 2], value=2)
    """
    vertices, _, value = _best(neighbours, _flip_outcomes, _as_flip, keep_entangled)
    return BestFlip(vertices, value)


def best_ancilla(neighbours: Neighbours, *, keep_entangled: bool = False) -> BestAncilla:
    """An optimal wiring and basis for one ancilla; no neighbours and Z if nothing helps.

    Ties and `keep_entangled` are as for `best_flip`.

    >>> best_ancilla([[1, 2, 3], [0], [0], [0]])
    BestAncilla(vertices=[0], basis='X', value=1)
    """

    def outcomes(tree: FlatTree, floor: int) -> Iterator[_Outcome]:
        return _ancilla_outcomes(tree, len(neighbours) if keep_entangled else floor)

    return _best(neighbours, outcomes, _as_ancilla, keep_entangled)


class _Outcome(NamedTuple):
    """What one ancilla makes of a component: a split, or without a `side`, a node's branches."""

    sizes: list[int]
    fork: Fork
    side: list[int] | None = None


def _best(
    neighbours: Neighbours,
    outcomes: Callable[[FlatTree, int], Iterator[_Outcome]],
    wire: Callable[[Neighbours, FlatTree, _Outcome], tuple[list[int], str]],
    keep_entangled: bool,
) -> BestAncilla:
    largest, floor = _largest_component_and_floor(neighbours)
    idle = BestAncilla([], "Z", len(largest))
    if len(largest) <= floor:
        return idle
    tree = split_tree(neighbours, largest)
    best, ties = (len(largest), 0, 0), list[_Outcome]()
    for outcome in outcomes(tree, floor):
        score = (max(floor, *outcome.sizes), outcome.sizes.count(1), len(outcome.sizes))
        if score <= best and not (keep_entangled and score[1]):
            if score < best:
                best, ties = score, []
            ties.append(outcome)
    lightest = idle
    for outcome in ties[: 1 + _WIRING_WORK // len(largest)]:
        wired = BestAncilla(*wire(neighbours, tree, outcome), best[0])
        if lightest is idle or len(wired.vertices) < len(lightest.vertices):
            lightest = wired
        if len(lightest.vertices) == 1:
            break
    return lightest


def _largest_component_and_floor(neighbours: Neighbours) -> tuple[list[int], int]:
    """One ancilla cannot get below the size of the second component, or below 1."""
    parts = components(neighbours)
    return parts[0] if parts else [], len(parts[1]) if len(parts) > 1 else 1


def _ancilla_outcomes(tree: FlatTree, tolerated: int) -> Iterator[_Outcome]:
    """Those at the centroid, which beat all others. Clusters may be as large as `tolerated`."""
    size, centroid = len(tree.leaves), min(tree.forks, key=lambda fork: max(fork.weights()))
    weights = centroid.weights()
    heaviest = max(weights)
    if centroid.kind != "prime":
        yield _Outcome(weights, centroid)
        if len(weights) > 3 and 2 * max(heaviest, tolerated) >= size:
            yield _fairest_share(centroid)
    tied = (branch for branch, weight in enumerate(weights) if weight == heaviest)
    for branch in islice(tied, 1 + _WIRING_WORK // size):
        yield _Outcome([heaviest, size - heaviest], centroid, [branch])


def _flip_outcomes(tree: FlatTree, _: int) -> Iterator[_Outcome]:
    """A flip at any split of a clique node parts all its branches. Other splits part in two."""
    size = len(tree.leaves)
    at_cliques = {edge for fork in tree.forks if fork.kind == "clique" for edge in fork.ends()}
    for fork in tree.forks:
        weights = fork.weights()
        if fork.kind == "clique":
            yield _Outcome(weights, fork)
            continue
        if fork.kind == "star" and len(weights) > 3:
            yield _fairest_share(fork)
        # Each edge is met from above, but that of the root leaf only from below.
        for branch, edge in enumerate(fork.ends()[: None if fork is tree.forks[0] else -1]):
            if edge not in at_cliques:
                yield _Outcome([weights[branch], size - weights[branch]], fork, [branch])


def _fairest_share(fork: Fork) -> _Outcome:
    """The most even way to share out four or more branches, with at least two on each side."""
    weights = fork.weights()
    size = sum(weights)
    # The side avoids the heaviest branch. One light branch alone never wins, as a second one fits.
    *light, second, _ = sorted(range(len(weights)), key=weights.__getitem__)
    light_weights = [weights[branch] for branch in light]
    sums = sums_between(subset_sums(Counter(light_weights)), 1, sum(light_weights))
    shares = [(total, 0) for total in sums] + [(total, weights[second]) for total in sums[:-1]]
    total, extra = min(shares, key=lambda share: abs(2 * sum(share) - size))
    side = [light[index] for index in subset_with_sum(light_weights, total)]
    return _Outcome([total + extra, size - total - extra], fork, side + [second] * bool(extra))


def _as_flip(neighbours: Neighbours, tree: FlatTree, outcome: _Outcome) -> tuple[list[int], str]:
    _, fork, side = outcome
    groups = _branches(tree, fork) if side is None else [tree.behind(fork, side)]
    return _frontier(neighbours, groups), "Y"


def _as_ancilla(neighbours: Neighbours, tree: FlatTree, outcome: _Outcome) -> tuple[list[int], str]:
    """Of the three ways to sever a split, each side rules out at most one. Take the lightest."""
    _, fork, side = outcome
    if side is None:
        if fork.centre is None:
            return _as_flip(neighbours, tree, outcome)
        return _two_frontiers(neighbours, tree.behind(fork, [fork.centre]))[0], "X"
    near, far = _two_frontiers(neighbours, tree.behind(fork, side))
    rest = set(range(len(fork.bounds) - 1)).difference(side)
    breaking = [_breaking(tree, fork, set(side), near, far), _breaking(tree, fork, rest, far, near)]
    stars = [frontier for frontier in (near, far) if frontier not in breaking]
    return (min(stars, key=len), "X") if stars else (sorted(near + far), "Y")


def _breaking(
    tree: FlatTree, fork: Fork, branches: set[int], own: list[int], other: list[int]
) -> list[int] | None:
    """The frontier on which a star would break the side that is made of these branches.

    A flip breaks it only at a clique, and then neither star does.
    """
    if len(branches) == 1:
        if not (beyond := tree.across(fork, *branches)):
            return None
        fork, entry = beyond
        holds_centre = fork.centre != entry
    else:
        holds_centre = fork.centre in branches
    if fork.kind != "star":
        return None
    return own if holds_centre else other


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
