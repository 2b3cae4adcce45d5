"""One ancilla's effect on a state, and bounds on how many more it needs.

These are the compiled twins of `graphstates._graphs.lagrangian`, which explains the rules.
"""

from graphstates._kernels import bitsets as w
from graphstates._kernels.bitsets import kernel
from graphstates._kernels.state_arrays import Words


@kernel
def _add_outer(rows: Words, selected: Words, vector: Words) -> None:
    for vertex in w.each(selected):
        w.add(rows[vertex], vector)


@kernel
def flip(rows: Words, joined: Words) -> None:
    _add_outer(rows, joined, joined)


@kernel
def star(rows: Words, swapped: Words, joined: Words, hub: int, former: Words) -> None:
    """`joined` and `former` are used up."""
    w.toggle(joined, hub)
    w.toggle(swapped, hub)
    w.assign(former, rows[hub])
    if w.has(former, hub):
        w.toggle(former, hub)
        flip(rows, joined)
    w.toggle(joined, hub)
    _add_outer(rows, former, joined)
    w.toggle(joined, hub)
    w.toggle(former, hub)
    _add_outer(rows, joined, former)
    w.assign(rows[hub], joined)


@kernel
def defect(rows: Words, swapped: Words, within: Words, scratch: Words) -> int:
    """The number of independent Z-only stabilizers on a union of components."""
    members, basis = scratch[0], scratch[1:]
    w.assign_common(members, swapped, within)
    rank = 0
    for vertex in w.each(members):
        w.assign_common(basis[rank], rows[vertex], members)
        rank = w.extend_basis(basis, rank)
    return w.size(members) - rank


@kernel
def grow(rows: Words, left: Words, most: int, piece: Words, reach: Words, layer: Words) -> int:
    """Move a connected `piece` of up to `most` vertices out of `left`; it borders `reach`."""
    w.clear(piece)
    w.clear(reach)
    w.toggle(reach, w.least(left))
    count = 0
    while count < most and w.first_common(reach, left) >= 0:
        w.assign_common(layer, reach, left)
        for vertex in w.each(layer):
            if count == most:
                break
            w.toggle(left, vertex)
            w.toggle(piece, vertex)
            w.unite(reach, rows[vertex])
            count += 1
    return count


@kernel
def too_many_pieces(rows: Words, left: Words, limit: int, allowed: int, scratch: Words) -> bool:
    """Whether `left`, which is used up, holds over `allowed` connected sets that are larger than
    `limit` and have no edge between them. Each such set costs an ancilla."""
    while allowed >= 0 and w.size(left) >= (allowed + 1) * (limit + 1):
        if grow(rows, left, limit + 1, scratch[0], scratch[1], scratch[2]) > limit:
            w.subtract(left, scratch[1])
            allowed -= 1
    return allowed < 0
