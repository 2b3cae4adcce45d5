"""One ancilla's effect on a state, and bounds on how many more it needs.

These are the kernels' twins of `graphstates._graphs.lagrangian`, which explains the rules.
"""

from typing import NamedTuple

from graphstates._graphs.gf2 import mask_of
from graphstates._graphs.sizes import Sizes
from graphstates._kernels import bitsets as w
from graphstates._kernels.dialect import Words, inlined, kernel, ones, zeros


class Growth(NamedTuple):
    """Room for growing connected pieces, breadth first."""

    #: The vertices that no piece has taken yet.
    unused: Words
    piece: Words
    #: The piece and its neighbours.
    reach: Words
    layer: Words
    #: For each vertex, the members of its party. Both are empty if sizes count vertices.
    mates: Words
    #: For each binary digit, the parties' first vertices whose party's weight has it.
    digits: Words


#: No piece reaches this size.
UNLIMITED = 1 << 62


def new_growth(vertices: int, sizes: Sizes | None) -> Growth:
    """Room for one search."""
    mates, digits = list[int](), list[int]()
    if sizes and not sizes.is_plain:
        masks = [mask_of(party.members) for party in sizes.parties]
        mates = [masks[number] for number in sizes.party_of]
        digits = [
            mask_of(vertex for vertex, share in enumerate(sizes.shares) if share >> digit & 1)
            for digit in range(sizes.heaviest.bit_length())
        ]
    unused, piece, reach, layer = zeros(4, w.word_count(vertices))
    return Growth(unused, piece, reach, layer, w.pack(mates, vertices), w.pack(digits, vertices))


@inlined
def weigh(members: Words, digits: Words) -> int:
    """The size of some whole parties. Of a party in part, it counts all or nothing."""
    if len(digits) == 0:
        return w.size(members)
    total = 0
    for digit in range(len(digits)):
        for i in range(len(members)):
            total += ones(members[i] & digits[digit, i]) << digit
    return total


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
    """Take a connected piece of unused vertices until its size is `most`, and return its size.

    A party's vertices count as connected.
    """
    unused, piece, reach, layer, mates, digits = growth
    w.clear(piece)
    w.clear(reach)
    w.toggle(reach, w.least(unused))
    count = 0
    while count < most and w.first_common(reach, unused) >= 0:
        w.assign_common(layer, reach, unused)
        for vertex in w.each(layer):
            if count >= most:
                break
            if len(digits) == 0:
                count += 1
            elif w.first_common(mates[vertex], piece) < 0:
                count += weigh(mates[vertex], digits)
                w.unite(reach, mates[vertex])
            w.toggle(unused, vertex)
            w.toggle(piece, vertex)
            w.unite(reach, rows[vertex])
    return count


@kernel
def too_many_pieces(rows: Words, limit: int, allowed: int, growth: Growth) -> bool:
    """Whether the unused vertices hold over `allowed` connected sets that are larger than `limit`
    and have no edge between them. Each such set costs an ancilla (Lemma 5)."""
    while allowed >= 0 and weigh(growth.unused, growth.digits) >= (allowed + 1) * (limit + 1):
        if grow(rows, limit + 1, growth) > limit:
            w.subtract(growth.unused, growth.reach)
            allowed -= 1
    return allowed < 0
