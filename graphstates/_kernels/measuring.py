"""One ancilla's effect on a state, and bounds on how many more it needs.

These are the kernels' twins of `graphstates._graphs.lagrangian`, which explains the rules.
"""

from typing import NamedTuple

from graphstates._kernels import bitsets as w
from graphstates._kernels.dialect import Words, inlined, kernel


class Growth(NamedTuple):
    """Room for growing connected pieces, breadth first."""

    #: The vertices that no piece has taken yet.
    unused: Words
    piece: Words
    #: The piece and its neighbours.
    reach: Words
    layer: Words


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
def defect(rows: Words, members: Words, basis: Words) -> int:
    """The number of independent Z-only stabilizers on the components with these swapped qubits."""
    rank = 0
    for vertex in w.each(members):
        w.assign_common(basis[rank], rows[vertex], members)
        rank = w.extend_basis(basis, rank)
    return w.size(members) - rank


@inlined
def grow(rows: Words, most: int, growth: Growth) -> int:
    """Take a connected piece of up to `most` unused vertices, and return its size."""
    unused, piece, reach, layer = growth
    w.clear(piece)
    w.clear(reach)
    w.toggle(reach, w.least(unused))
    count = 0
    while count < most and w.first_common(reach, unused) >= 0:
        w.assign_common(layer, reach, unused)
        for vertex in w.each(layer):
            if count == most:
                break
            w.toggle(unused, vertex)
            w.toggle(piece, vertex)
            w.unite(reach, rows[vertex])
            count += 1
    return count


@kernel
def too_many_pieces(rows: Words, limit: int, allowed: int, growth: Growth) -> bool:
    """Whether the unused vertices hold over `allowed` connected sets that are larger than `limit`
    and have no edge between them. Each such set costs an ancilla (Lemma 5)."""
    while allowed >= 0 and w.size(growth.unused) >= (allowed + 1) * (limit + 1):
        if grow(rows, limit + 1, growth) > limit:
            w.subtract(growth.unused, growth.reach)
            allowed -= 1
    return allowed < 0
