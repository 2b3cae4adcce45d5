"""Add one vertex to a reduced split tree, after Gioan, Paul, Tedder and Corneil (arXiv:1104.3283).

Look from a marker across its edge. The marker is *empty* if the new vertex has no neighbour
there, *perfect* if its neighbours there are exactly the vertices with an edge back over the
cut, and *mixed* otherwise. An edge with two mixed ends is no longer a split.
"""

from collections import defaultdict, deque

from graphstates._splits.marker_tree import ROOT, MarkerTree, Node


def insert_leaf(tree: MarkerTree, leaf: int, seen: list[int]) -> None:
    """Add the next vertex of a LexBFS order; `seen` lists its earlier neighbours."""
    if len(seen) == 1:
        tree.attach_twin(leaf, seen[0], joined=False)
        return
    mixed = _spanning_subtree(tree, seen)
    perfect = _peel(tree, seen, mixed)
    if not mixed:
        tree.attach_twin(leaf, seen[-1], joined=True)
    elif len(mixed) > 1:
        tree.attach_to_prime(leaf, *_contract(tree, mixed, perfect))
    else:
        (node,) = mixed
        insert = _insert_at_prime if node.kind == "prime" else _insert_at_clique_or_star
        insert(tree, leaf, node, perfect[node])


def _spanning_subtree(tree: MarkerTree, leaves: list[int]) -> dict[Node, set[int]]:
    """The least subtree that joins the leaves, as each node's markers on it.

    The leaves climb in turns, so the last climber overshoots by no more than the subtree's size.
    """
    opposite, owner = tree.opposite, tree.owner
    subtree: dict[Node, set[int]] = {}
    climbers = deque(leaf for leaf in leaves if leaf != ROOT)
    at_root = spans_root = len(climbers) < len(leaves)
    while len(climbers) + at_root > 1:
        marker = opposite[climbers.popleft()]
        if marker == ROOT:
            at_root = True
        elif (node := owner[marker]) in subtree:
            subtree[node].add(marker)
        else:
            subtree[node] = {marker, node.up}
            climbers.append(node.up)
    if not spans_root:
        top = owner[opposite[ROOT] if at_root else climbers[0]]
        while len(subtree[top]) == 2:
            (down,) = subtree.pop(top) - {top.up}
            top = owner[opposite[down]]
        subtree[top].remove(top.up)
    return subtree


def _peel(
    tree: MarkerTree, leaves: list[int], subtree: dict[Node, set[int]]
) -> dict[Node, set[int]]:
    """Strip the subtree of all that lies behind a perfect marker, and return those markers.

    What stays in `subtree` is the mixed markers. If no node stays, both ends of the last leaf's
    edge are perfect.
    """
    opposite, owner = tree.opposite, tree.owner
    perfect: dict[Node, set[int]] = defaultdict(set)
    for leaf in leaves:
        marker = opposite[leaf]
        while (node := owner.get(marker)) in subtree:
            undecided = subtree[node]
            undecided.remove(marker)
            perfect[node].add(marker)
            if len(undecided) != 1:
                break
            (last,) = undecided
            if not tree.sees_exactly(node, last, perfect[node]):
                break
            del subtree[node]
            marker = opposite[last]
    return perfect


def _insert_at_prime(tree: MarkerTree, leaf: int, node: Node, perfect: set[int]) -> None:
    # In LexBFS order only the first or the last marker of a prime label can gain a twin.
    for marker in node.up, node.newest:
        if tree.sees_exactly(node, marker, perfect - {marker}):
            tree.attach_twin(leaf, marker, joined=marker in perfect)
            return
    tree.attach_to_prime(leaf, node, perfect)


def _insert_at_clique_or_star(tree: MarkerTree, leaf: int, node: Node, perfect: set[int]) -> None:
    """Put the leaf on the edge, new if need be, that cuts off the perfect non-central markers."""
    group = perfect - {node.centre}
    left_over = len(node.markers) - len(group)  # Not 0: a wholly perfect clique was peeled off.
    if len(group) == 1:
        marker = tree.opposite[min(group)]
    elif left_over == 1:
        marker = node.centre if node.kind == "star" else min(node.markers - group)
    else:
        _, marker = tree.split_off(node, group)
    tree.attach_twin(leaf, marker, joined=node.centre in perfect)


def _contract(
    tree: MarkerTree, mixed: dict[Node, set[int]], perfect: dict[Node, set[int]]
) -> tuple[Node, set[int]]:
    """Merge the nodes with mixed markers into one; return it and its perfect markers."""
    seen: set[int] = set()
    doomed: set[int] = set()
    while mixed:
        # Popping frees memory as the labels grow: closing a long cycle gets here with every node.
        node, markers = mixed.popitem()
        doomed |= markers
        if node.kind == "prime":
            seen |= perfect.pop(node, set())
        else:
            seen |= _save_splits(tree, node, markers, perfect.pop(node, set()))
            tree.store_label(tree.owner[min(markers)])
    while doomed:
        marker = doomed.pop()
        doomed.remove(tree.opposite[marker])
        node, renamed = tree.contract(marker)
        for old, new in renamed.items():
            for markers in seen, doomed:
                if old in markers:
                    markers.remove(old)
                    markers.add(new)
    return node, seen


def _save_splits(tree: MarkerTree, node: Node, mixed: set[int], perfect: set[int]) -> set[int]:
    """Split from a clique or star the two groups of markers that remain the side of a split.

    One is the perfect markers but for the centre, the other is the rest of the unmixed ones.
    Returns the perfect markers of the node that now holds the mixed ones.
    """
    centre_is_perfect = node.centre in perfect
    seen = perfect - {node.centre}
    if len(seen) > 1:
        seen = {tree.split_off(node, seen)[0]}
    if len(node.markers) - len(mixed) - len(seen) > 1:
        # The empty markers may be many, so they stay and the others move.
        _, rest = tree.split_off(node, mixed | seen)
    else:
        rest = node.centre
    return seen | {rest} if centre_is_perfect else seen
