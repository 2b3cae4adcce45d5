"""Enumerating the cuts of bounded rank whose sides fit given capacities.

The two sides grow a vertex at a time. R is the Schur complement of the adjacency matrix on the
pivots so far, and is zero between the placed left and right vertices. R[u][v] = 1 means that u on
the left with v on the right would raise the rank. R is never stored: a row of it is a row of the
matrix plus at most one vector a pivot, so a node of the search is only a few sets.

A party is placed as a whole: its vertices follow the first, one by one, without a branch.
"""

from collections.abc import Sequence
from typing import NamedTuple

from graphstates._graphs.sizes import Sizes
from graphstates._kernels import bitsets as w
from graphstates._kernels.dialect import (
    EXHAUSTED,
    FOUND,
    PAUSED,
    Record,
    Words,
    inlined,
    kernel,
    records,
    view,
    zeros,
)
from graphstates._kernels.measuring import Growth, new_growth, too_many_pieces, weigh

_LEFT, _RIGHT = 0, 1
_TRIM_EVERY = 8
_SHARDING_PIVOT = 2


class _Progress(Record):
    #: The top of the stack of nodes.
    top: int
    max_rank: int
    #: The size limit of the clustering that the cut is to be part of.
    max_cluster: int
    shard: int
    shards: int


class _Pending(Record):
    """A node's pivots so far, and the placement that it has yet to make."""

    rank: int
    vertex: int
    side: int


class _Node(NamedTuple):
    """A partial cut. The first three hold a set for each side."""

    placed: Words
    #: The vertices that raise the rank unless they join this side.
    pulled: Words
    #: The placed vertices whose row or column of R may still meet a free vertex.
    border: Words
    free: Words
    #: The vertices with no edge to a pivot. Each large piece of them costs a further ancilla.
    far: Words
    pending: _Pending


class CutStacks(NamedTuple):
    """One enumeration for each level of a cluster search."""

    progress: Sequence[_Progress]
    capacity: Words
    #: For each side, the row or column of R at each pivot.
    pivots: Words
    #: The stacks, one after the other. `_node` names the parts.
    sets: Words
    pending: Sequence[_Pending]
    line: Words
    forced: Words
    growth: Growth


class _Search(NamedTuple):
    """What the nodes of one enumeration share."""

    rows: Words
    progress: _Progress
    capacity: Words
    pivots: Words
    line: Words
    forced: Words
    growth: Growth
    fuel: Words


def new_cut_stacks(
    vertices: int, max_rank: int, levels: int, shard: int, shards: int, sizes: Sizes | None = None
) -> CutStacks:
    """Room for `levels` enumerations at once. The first meets only this shard's cuts."""
    words, nodes = w.word_count(vertices), levels * (vertices + 1)
    progress = records(_Progress, levels)
    progress[0].shard, progress[0].shards = shard, shards
    line, forced = zeros(2, words)
    return CutStacks(
        progress=progress,
        capacity=zeros(levels, 2),
        pivots=zeros(levels, 2, max_rank + 1, words),
        sets=zeros(nodes, 4, 2, words),
        pending=records(_Pending, nodes),
        line=line,
        forced=forced,
        growth=new_growth(vertices, sizes),
    )


@view
def _node(cuts: CutStacks, index: int) -> _Node:
    pairs = cuts.sets[index]
    return _Node(pairs[0], pairs[1], pairs[2], pairs[3, 0], pairs[3, 1], cuts.pending[index])


@inlined
def _bottom(cuts: CutStacks, level: int) -> int:
    return level * (len(cuts.pending) // len(cuts.progress))


@inlined
def start_cuts(cuts: CutStacks, level: int, vertices: Words, max_rank: int) -> None:
    """Begin the cuts of a union of components that have its first vertex on the left."""
    progress = cuts.progress[level]
    progress.top, progress.max_rank = _bottom(cuts, level), max_rank
    root = _node(cuts, progress.top)
    for side in range(2):
        w.clear(root.placed[side])
        w.clear(root.pulled[side])
        w.clear(root.border[side])
    w.assign(root.free, vertices)
    w.assign(root.far, vertices)
    root.pending.rank, root.pending.vertex, root.pending.side = 0, w.least(vertices), _LEFT


@inlined
def limit_cuts(cuts: CutStacks, level: int, left: int, right: int, max_cluster: int) -> None:
    """Set the capacities of the sides and of a cluster. They may fall while the cuts go on."""
    cuts.capacity[level, _LEFT], cuts.capacity[level, _RIGHT] = left, right
    cuts.progress[level].max_cluster = max_cluster


@kernel
def next_cut(
    cuts: CutStacks, level: int, rows: Words, twinned: Words, left: Words, fuel: Words
) -> int:
    """Write the next cut's left side to `left`.

    A vertex in `twinned` can trade places with the one before it, so it is on the left only if
    that one is.
    """
    progress, capacity, pivots = cuts.progress[level], cuts.capacity[level], cuts.pivots[level]
    search = _Search(rows, progress, capacity, pivots, cuts.line, cuts.forced, cuts.growth, fuel)
    bottom = _bottom(cuts, level)
    while progress.top >= bottom:
        if fuel[0] <= 0:
            return PAUSED
        fuel[0] -= 4
        node = _node(cuts, progress.top)
        viable = _place(search, node)
        if viable and len(cuts.growth.mates):
            mate = w.first_common(cuts.growth.mates[node.pending.vertex], node.free)
            if mate >= 0:
                node.pending.vertex = mate
                continue
        if viable and node.pending.rank == progress.max_rank:
            viable = _close(search, node) and not _far_costs_more(search, node)
        if not viable or _twins_out_of_order(node, twinned):
            progress.top -= 1
        elif w.least(node.free) < 0:
            w.assign(left, node.placed[_LEFT])
            progress.top -= 1
            return FOUND
        else:
            progress.top += 1
            _branch(node, _node(cuts, progress.top))
    return EXHAUSTED


@inlined
def _line(search: _Search, rank: int, side: int, vertex: int, line: Words) -> None:
    """The vertex's row of R if it is on the left, and its column if it is on the right."""
    w.assign(line, search.rows[vertex])
    for index in range(rank):
        if w.has(search.pivots[1 - side, index], vertex):
            w.add(line, search.pivots[side, index])


@inlined
def _place(search: _Search, node: _Node) -> bool:
    """Make the pending placement; False if the node is then hopeless or another shard's."""
    vertex, side, rank = node.pending.vertex, node.pending.side, node.pending.rank
    progress, line = search.progress, search.line
    w.toggle(node.free, vertex)
    w.toggle(node.placed[side], vertex)
    w.toggle(node.border[side], vertex)
    for either in range(2):
        if weigh(node.placed[either], search.growth.digits) > search.capacity[either]:
            return False
    _line(search, rank, side, vertex, line)
    partner = w.first_common(line, node.placed[1 - side])
    if partner < 0:
        w.unite(node.pulled[side], line)
        if vertex % _TRIM_EVERY != 0 or rank == progress.max_rank:
            return True
    else:
        if rank == progress.max_rank or _is_another_shards(progress, rank, vertex):
            return False
        _pivot(search, node, partner)
        # After the last pivot, the closure is the cheaper test and goes first.
        if rank + 1 < progress.max_rank and _far_costs_more(search, node):
            return False
    _recompute_pulls(search, node)
    return True


@inlined
def _is_another_shards(progress: _Progress, rank: int, vertex: int) -> bool:
    is_divided = rank + 1 == _SHARDING_PIVOT and progress.shards > 1
    return is_divided and vertex % progress.shards != progress.shard


@inlined
def _pivot(search: _Search, node: _Node, partner: int) -> None:
    """Raise the rank by the entry of R between the vertex just placed and its partner across."""
    vertex, side, rank = node.pending.vertex, node.pending.side, node.pending.rank
    w.assign(search.pivots[side, rank], search.line)
    _line(search, rank, 1 - side, partner, search.pivots[1 - side, rank])
    node.pending.rank += 1
    # This removes the pivots too: their matrix is invertible, so each has an edge to another.
    w.subtract(node.far, search.rows[vertex])
    w.subtract(node.far, search.rows[partner])


@inlined
def _recompute_pulls(search: _Search, node: _Node) -> None:
    """A line that misses the free vertices is touched by no later pivot, so it is dropped."""
    rank, line = node.pending.rank, search.line
    for side in range(2):
        pulled, border = node.pulled[side], node.border[side]
        w.clear(pulled)
        for vertex in w.each(border):
            search.fuel[0] -= 1
            _line(search, rank, side, vertex, line)
            if w.first_common(line, node.free) < 0:
                w.toggle(border, vertex)
            else:
                w.unite(pulled, line)
                if w.covers(pulled, node.free):  # Soon true on a dense graph.
                    break


@inlined
def _close(search: _Search, node: _Node) -> bool:
    """With no pivot to spare, every pulled vertex must follow. False if they do not fit."""
    rank, forced, line = node.pending.rank, search.forced, search.line
    mates, digits = search.growth.mates, search.growth.digits
    for side in range(_RIGHT, _LEFT - 1, -1):
        size, pulled = weigh(node.placed[side], digits), node.pulled[side]
        while w.first_common(pulled, node.free) >= 0:
            w.assign_common(forced, pulled, node.free)
            size += weigh(forced, digits)
            if size > search.capacity[side]:
                return False
            w.subtract(node.free, forced)
            w.unite(node.placed[side], forced)
            search.fuel[0] -= w.size(forced)
            for vertex in w.each(forced):
                _line(search, rank, side, vertex, line)
                if len(mates):
                    w.unite(line, mates[vertex])
                    if w.first_common(line, node.placed[1 - side]) >= 0:
                        return False
                w.unite(pulled, line)
    return True


@inlined
def _far_costs_more(search: _Search, node: _Node) -> bool:
    spare = search.progress.max_rank - node.pending.rank
    search.fuel[0] -= len(search.rows) // 2
    w.assign(search.growth.unused, node.far)
    return too_many_pieces(search.rows, search.progress.max_cluster, spare, search.growth)


@inlined
def _twins_out_of_order(node: _Node, twinned: Words) -> bool:
    carry = 0
    for i in range(len(twinned)):
        if node.placed[_LEFT, i] & twinned[i] & (node.placed[_RIGHT, i] << 1 | carry):
            return True
        carry = node.placed[_RIGHT, i] >> 63 & 1
    return False


@inlined
def _branch(node: _Node, child: _Node) -> None:
    """Split on a pulled vertex if there is one. The child takes the side that may cost a pivot.

    A pivot adds no pull, so the two sides never pull free vertices at once, unless a party's
    placement has forced that. Only then does `_close` look for contradictions.
    """
    vertex, costly_side = w.first_common(node.free, node.pulled[_LEFT]), _RIGHT
    if vertex < 0:
        vertex, costly_side = w.first_common(node.free, node.pulled[_RIGHT]), _LEFT
    if vertex < 0:
        vertex = w.least(node.free)
        costly_side = _RIGHT if w.size(node.placed[_RIGHT]) < w.size(node.placed[_LEFT]) else _LEFT
    for side in range(2):
        w.assign(child.placed[side], node.placed[side])
        w.assign(child.pulled[side], node.pulled[side])
        w.assign(child.border[side], node.border[side])
    w.assign(child.free, node.free)
    w.assign(child.far, node.far)
    node.pending.vertex, node.pending.side = vertex, 1 - costly_side
    child.pending.vertex, child.pending.side = vertex, costly_side
    child.pending.rank = node.pending.rank
