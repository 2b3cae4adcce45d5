"""A mutable graph-labelled tree, and the edits that split decomposition needs.

Each end of a tree edge is a *marker*, an integer. A node's label is a graph on its markers.
Two leaves are adjacent in the graph that the tree stands for when, at every node on the path
between them, the label joins the two markers on the path.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["prime", "clique", "star"]
ROOT = 0
NO_MARKER = -1


@dataclass(slots=True, eq=False)
class Node:
    """An inner node. `up` points to the root; `newest` is a prime node's latest marker."""

    kind: Kind
    markers: set[int]
    up: int
    centre: int = NO_MARKER
    newest: int = NO_MARKER


class MarkerTree:
    """A tree rooted at leaf 0. Leaf v is marker v and has no owner; 0 and 1 start out joined.

    Only prime nodes store their label, in `adjacent`, so a clique costs no more than a star.
    """

    def __init__(self, leaves: int) -> None:
        self.opposite = [NO_MARKER] * leaves
        self.owner: dict[int, Node] = {}
        self.adjacent: dict[int, set[int]] = {}
        self._link(ROOT, 1)

    def sees_exactly(self, node: Node, marker: int, others: set[int]) -> bool:
        """Whether `others`, markers of the node besides `marker`, are its label neighbours."""
        if node.kind == "prime":
            return self.adjacent[marker] == others
        if node.kind == "clique" or marker == node.centre:
            return len(others) == len(node.markers) - 1
        return others == {node.centre}

    def attach(self, leaf: int, node: Node) -> int:
        """Hang the leaf on a new marker of the node, and return that marker."""
        marker = self._new_marker(leaf)
        node.markers.add(marker)
        self.owner[marker] = node
        return marker

    def attach_to_prime(self, leaf: int, node: Node, seen: set[int]) -> None:
        """Hang the leaf on a new marker that the label joins to `seen`."""
        marker = node.newest = self.attach(leaf, node)
        self.adjacent[marker] = seen
        for other in seen:
            self.adjacent[other].add(marker)

    def attach_twin(self, leaf: int, marker: int, *, joined: bool) -> None:
        """Hang the leaf on the marker's edge, seeing all that lies open on the marker's side.

        If `joined`, it sees the other side as well. A node at either end takes the leaf
        where a new one would leave the tree unreduced.
        """
        across = self.opposite[marker]
        near, far = self.owner.get(marker), self.owner.get(across)
        kind: Kind = "clique" if joined else "star"
        if near and near.kind == kind and near.centre != marker:
            self.attach(leaf, near)
        elif far and far.kind == kind and (joined or far.centre == across):
            self.attach(leaf, far)
        else:
            inward, outward = self._new_marker(marker), self._new_marker(across)
            points_up = near.up == marker if near else marker != ROOT
            node = self._new_node(kind, {inward, outward}, outward if points_up else inward)
            node.centre = NO_MARKER if joined else inward
            self.attach(leaf, node)

    def split_off(self, node: Node, group: set[int]) -> tuple[int, int]:
        """Move some markers of a clique or star to a new node, in time linear in their number.

        Returns the ends of the new edge: the one in the old node, then the one in the new.
        """
        stays = self._new_marker(NO_MARKER)
        moves = self._new_marker(stays)
        node.markers -= group
        node.markers.add(stays)
        self.owner[stays] = node
        new = self._new_node(node.kind, group | {moves}, moves)
        if node.up in group:
            new.up, node.up = node.up, stays
        if node.centre in group:
            new.centre, node.centre = node.centre, stays
        elif node.kind == "star":
            new.centre = moves
        return stays, moves

    def store_label(self, node: Node) -> None:
        """Write out the label of a clique or star that is about to join a prime node."""
        for marker in node.markers:
            sees_all = node.kind == "clique" or marker == node.centre
            self.adjacent[marker] = node.markers - {marker} if sees_all else {node.centre}
        node.kind, node.centre = "prime", NO_MARKER

    def contract(self, marker: int) -> tuple[Node, dict[int, int]]:
        """Contract the marker's edge, between two stored labels.

        Returns the merged node and the markers that were renamed, old name to new.
        """
        across = self.opposite[marker]
        node = self._merge_nodes(marker, across)
        for busy, lone in (marker, across), (across, marker):
            if len(self.adjacent[lone]) == 1:
                (heir,) = self.adjacent[lone]
                # The heir gets all of busy's edges. Renaming the one of lower degree keeps a
                # hub from being rewired over and over.
                if len(self.adjacent[heir]) < len(self.adjacent[busy]):
                    self._drop(node, lone)
                    self._rename(node, heir, busy)
                    return node, {heir: busy}
        left, right = self._drop(node, marker), self._drop(node, across)
        for side, other_side in (left, right), (right, left):
            for member in side:
                self.adjacent[member] |= other_side
        return node, {}

    def _merge_nodes(self, marker: int, across: int) -> Node:
        small, large = self.owner[marker], self.owner[across]
        up = large.up if small.up == marker else small.up
        if len(small.markers) > len(large.markers):
            small, large = large, small
        for member in small.markers:
            self.owner[member] = large
        large.markers |= small.markers
        large.up = up
        return large

    def _drop(self, node: Node, marker: int) -> set[int]:
        """Delete a marker from a stored label and return its former neighbours."""
        node.markers.remove(marker)
        del self.owner[marker]
        others = self.adjacent.pop(marker)
        for other in others:
            self.adjacent[other].remove(marker)
        return others

    def _rename(self, node: Node, old: int, new: int) -> None:
        """Give the tree edge and the label edges of `old` to `new`, which keeps its own too."""
        others = self._drop(node, old)
        self.adjacent[new] |= others
        for other in others:
            self.adjacent[other].add(new)
        self._link(new, self.opposite[old])
        if node.up == old:
            node.up = new

    def _new_node(self, kind: Kind, markers: set[int], up: int) -> Node:
        node = Node(kind, markers, up)
        for marker in markers:
            self.owner[marker] = node
        return node

    def _new_marker(self, across: int) -> int:
        marker = len(self.opposite)
        self.opposite.append(across)
        if across != NO_MARKER:
            self.opposite[across] = marker
        return marker

    def _link(self, marker: int, across: int) -> None:
        self.opposite[marker], self.opposite[across] = across, marker
