"""Enumerating the cuts of bounded rank whose sides fit given capacities.

The two sides grow a vertex at a time. R is the Schur complement of the adjacency matrix on the
pivots so far, and is zero between the placed left and right vertices. R[u][v] = 1 means that u on
the left with v on the right would raise the rank. R is never stored: a row of it is a row of the
matrix plus at most one vector a pivot, so a node of the search is only a few sets.

PULLED[side] holds the vertices that raise the rank unless they join that side, and BORDER[side]
holds the placed vertices whose row or column of R may still meet a free vertex. FAR holds those
with no edge to a pivot: if the cut is to be part of a clustering, each large piece of FAR costs an
ancilla beyond the rank.
"""

from graphstates._kernels import bitsets as w
from graphstates._kernels.bitsets import inlined, kernel
from graphstates._kernels.measuring import too_many_pieces
from graphstates._kernels.state_arrays import (
    BORDER,
    CAPACITY,
    EXHAUSTED,
    FAR,
    FOUND,
    FREE,
    MAX_CLUSTER,
    MAX_RANK,
    NODE_SETS,
    PAUSED,
    PULLED,
    RANK,
    SHARD,
    SHARDS,
    SIDE,
    TO_SIDE,
    TOP,
    VERTEX,
    CutState,
    Words,
)

_TRIM_EVERY = 8
_SHARDING_PIVOT = 2


@kernel
def start_cuts(state: CutState, level: int, vertices: Words, max_rank: int) -> None:
    """Begin the cuts of a union of components that have its first vertex on the left."""
    node = state.sets[level, 0]
    for index in range(NODE_SETS):
        w.clear(node[index])
    w.assign(node[FREE], vertices)
    w.assign(node[FAR], vertices)
    pending = state.node_numbers[level, 0]
    pending[RANK], pending[VERTEX], pending[TO_SIDE] = 0, w.least(vertices), 0
    state.numbers[level, TOP] = 0
    state.numbers[level, MAX_RANK] = max_rank


@kernel
def next_cut(state: CutState, level: int, rows: Words, twinned: Words, left: Words) -> int:
    """Write the next cut's left side to `left`.

    A vertex in `twinned` can trade places with the one before it, so it is on the left only if
    that one is.
    """
    numbers, pivots = state.numbers[level], state.pivots[level]
    while numbers[TOP] >= 0:
        if state.fuel[0] <= 0:
            return PAUSED
        top = numbers[TOP]
        node, pending = state.sets[level, top], state.node_numbers[level, top]
        state.fuel[0] -= 4
        alive = _place(rows, pivots, node, pending, numbers, state.scratch, state.fuel)
        if alive and pending[RANK] == numbers[MAX_RANK]:
            alive = _close(rows, pivots, node, pending[RANK], numbers, state.scratch, state.fuel)
        if not alive or _twins_out_of_order(node, twinned):
            numbers[TOP] -= 1
        elif w.least(node[FREE]) < 0:
            w.assign(left, node[SIDE])
            numbers[TOP] -= 1
            return FOUND
        else:
            _branch(node, pending, state.sets[level, top + 1], state.node_numbers[level, top + 1])
            numbers[TOP] += 1
    return EXHAUSTED


@inlined
def _line(rows: Words, pivots: Words, rank: int, side: int, vertex: int, line: Words) -> None:
    """The vertex's row of R if it is on the left, and its column if it is on the right."""
    w.assign(line, rows[vertex])
    for index in range(rank):
        if w.has(pivots[1 - side, index], vertex):
            w.add(line, pivots[side, index])


@kernel
def _place(
    rows: Words,
    pivots: Words,
    node: Words,
    pending: Words,
    numbers: Words,
    scratch: Words,
    fuel: Words,
) -> bool:
    """Make the pending placement; False if the node is then hopeless or another shard's."""
    vertex, side, rank = pending[VERTEX], pending[TO_SIDE], pending[RANK]
    line = scratch[0]
    w.toggle(node[FREE], vertex)
    w.toggle(node[SIDE + side], vertex)
    w.toggle(node[BORDER + side], vertex)
    for either in range(2):
        if w.size(node[SIDE + either]) > numbers[CAPACITY + either]:
            return False
    _line(rows, pivots, rank, side, vertex, line)
    partner = w.first_common(line, node[SIDE + 1 - side])
    if partner < 0:
        w.unite(node[PULLED + side], line)
        if vertex % _TRIM_EVERY == 0 and rank < numbers[MAX_RANK]:
            _recompute_pulls(rows, pivots, node, rank, line, fuel)
        return True
    if rank == numbers[MAX_RANK]:
        return False
    if rank + 1 == _SHARDING_PIVOT and vertex % numbers[SHARDS] != numbers[SHARD]:
        return False
    w.assign(pivots[side, rank], line)
    _line(rows, pivots, rank, 1 - side, partner, pivots[1 - side, rank])
    pending[RANK] += 1
    for end in (vertex, partner):
        w.subtract(node[FAR], rows[end])
        if w.has(node[FAR], end):
            w.toggle(node[FAR], end)
    spare = numbers[MAX_RANK] - pending[RANK]
    # After the last pivot, the closure is the cheaper test and goes first.
    if spare > 0 and _far_costs_more(rows, node, numbers, spare, scratch, fuel):
        return False
    _recompute_pulls(rows, pivots, node, rank + 1, line, fuel)
    return True


@kernel
def _recompute_pulls(
    rows: Words, pivots: Words, node: Words, rank: int, line: Words, fuel: Words
) -> None:
    """A line that misses the free vertices is touched by no later pivot, so it is dropped."""
    for side in range(2):
        w.clear(node[PULLED + side])
        for vertex in w.each(node[BORDER + side]):
            fuel[0] -= 1
            _line(rows, pivots, rank, side, vertex, line)
            if w.first_common(line, node[FREE]) < 0:
                w.toggle(node[BORDER + side], vertex)
            else:
                w.unite(node[PULLED + side], line)
                if w.covers(node[PULLED + side], node[FREE]):  # Soon true on a dense graph.
                    break


@kernel
def _close(
    rows: Words, pivots: Words, node: Words, rank: int, numbers: Words, scratch: Words, fuel: Words
) -> bool:
    """With no pivot to spare, every pulled vertex must follow. False on a contradiction."""
    forced, line = scratch[0], scratch[1]
    for side in range(1, -1, -1):
        placed, pulled = w.size(node[SIDE + side]), node[PULLED + side]
        while w.first_common(pulled, node[FREE]) >= 0:
            w.assign_common(forced, pulled, node[FREE])
            count = w.size(forced)
            placed += count
            if placed > numbers[CAPACITY + side]:
                return False
            if w.first_common(forced, node[PULLED + 1 - side]) >= 0:
                return False
            w.subtract(node[FREE], forced)
            w.unite(node[SIDE + side], forced)
            fuel[0] -= count
            for vertex in w.each(forced):
                _line(rows, pivots, rank, side, vertex, line)
                w.unite(pulled, line)
    return not _far_costs_more(rows, node, numbers, numbers[MAX_RANK] - rank, scratch, fuel)


@kernel
def _far_costs_more(
    rows: Words, node: Words, numbers: Words, spare: int, scratch: Words, fuel: Words
) -> bool:
    w.assign(scratch[0], node[FAR])
    fuel[0] -= len(rows) // 2
    return too_many_pieces(rows, scratch[0], numbers[MAX_CLUSTER], spare, scratch[1:])


@kernel
def _twins_out_of_order(node: Words, twinned: Words) -> bool:
    after_right = 0
    for i in range(len(twinned)):
        if node[SIDE, i] & twinned[i] & (node[SIDE + 1, i] << 1 | after_right):
            return True
        after_right = node[SIDE + 1, i] >> 63 & 1
    return False


@kernel
def _branch(node: Words, pending: Words, child: Words, child_pending: Words) -> None:
    """Split on the most constrained vertex. The child takes the side that may cost a pivot."""
    for index in range(NODE_SETS):
        w.assign(child[index], node[index])
    w.assign_common(child[FREE], node[FREE], node[PULLED])
    vertex, costly_side = w.first_common(child[FREE], node[PULLED + 1]), 1
    if vertex < 0:
        vertex = w.least(child[FREE])
    if vertex < 0:
        vertex, costly_side = w.first_common(node[FREE], node[PULLED + 1]), 0
    if vertex < 0:
        vertex = w.least(node[FREE])
        costly_side = int(w.size(node[SIDE + 1]) < w.size(node[SIDE]))
    w.assign(child[FREE], node[FREE])
    pending[VERTEX], pending[TO_SIDE] = vertex, 1 - costly_side
    child_pending[RANK], child_pending[VERTEX] = pending[RANK], vertex
    child_pending[TO_SIDE] = costly_side
