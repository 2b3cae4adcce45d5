"""The ranks of some blocks of an adjacency matrix, kept up to date as vertices join and leave.

A block lies between two disjoint sets, its sides 0 and 1. Each side has as many pivots as the
block has rank, and the submatrix between the pivots is invertible. For each pivot we keep the sum
of the other side's pivot rows that has a 1 at this pivot and at no other of its side. Adding those
sums clears a row at all pivots, and what is left shows whether the row is independent.
docs/proofs/bell-pairs.md has the details.
"""

from typing import NamedTuple

from graphstates._kernels import bitsets as w
from graphstates._kernels.dialect import Words, inlined, kernel, ones, zeros


class Blocks(NamedTuple):
    """The arrays after `rows` are indexed by block, side and pivot, as far as they go."""

    rows: Words
    rank: Words
    members: Words
    pivots: Words
    sums: Words
    #: The vertices whose rows make up each sum.
    terms: Words
    scratch: Words


def new_blocks(rows: Words, count: int, most_rank: int) -> Blocks:
    """Blocks with empty sides. One more slot than the rank holds the sum that is being made."""
    words, slots = rows.shape[1], most_rank + 1
    return Blocks(
        rows,
        rank=zeros(count),
        members=zeros(count, 2, words),
        pivots=zeros(count, 2, slots),
        sums=zeros(count, 2, slots, words),
        terms=zeros(count, 2, slots, words),
        scratch=zeros(words),
    )


def bytes_of_blocks(vertices: int, count: int, most_rank: int) -> int:
    """The most memory that `new_blocks` can come to."""
    return 32 * count * (most_rank + 2) * w.word_count(vertices)


@inlined
def rank_change(blocks: Blocks, block: int, vertex: int, old: int, new: int) -> int:
    """What it would do to the rank if the vertex went from one side to another; -1 is neither."""
    change, slot = 0, -1
    if old >= 0:
        slot = _slot_of(blocks, block, old, vertex)
        if slot >= 0 and not _meets(blocks.sums[block, old, slot], blocks, block, old, vertex):
            change = -1
    if new >= 0 and w.first_common(blocks.rows[vertex], blocks.members[block, 1 - new]) >= 0:
        rest = blocks.scratch
        _clear_at_pivots(blocks, block, 1 - new, vertex, rest)
        is_independent = _meets(rest, blocks, block, 1 - new, vertex)
        if is_independent and slot >= 0:  # Without the vertex, its own sum is free to be added.
            w.add(rest, blocks.sums[block, old, slot])
            is_independent = _meets(rest, blocks, block, old, vertex)
        change += is_independent
    return change


@kernel
def join(blocks: Blocks, block: int, side: int, vertex: int) -> None:
    """Add a vertex that is on neither side."""
    w.toggle(blocks.members[block, side], vertex)
    if w.first_common(blocks.rows[vertex], blocks.members[block, 1 - side]) >= 0:
        _pivot_if_independent(blocks, block, side, vertex)


@kernel
def leave(blocks: Blocks, block: int, side: int, vertex: int) -> None:
    """Remove a member. A pivot takes a partner with it, which may then find a new one."""
    w.toggle(blocks.members[block, side], vertex)
    slot = _slot_of(blocks, block, side, vertex)
    if slot >= 0:
        partner = w.least(blocks.terms[block, side, slot])
        _drop_pivot(blocks, block, side, slot, partner)
        _drop_pivot(blocks, block, 1 - side, _slot_of(blocks, block, 1 - side, partner), vertex)
        blocks.rank[block] -= 1
        _pivot_if_independent(blocks, block, 1 - side, partner)


@inlined
def _slot_of(blocks: Blocks, block: int, side: int, vertex: int) -> int:
    for slot in range(blocks.rank[block]):
        if blocks.pivots[block, side, slot] == vertex:
            return slot
    return -1


@inlined
def _meets(vector: Words, blocks: Blocks, block: int, side: int, but: int) -> bool:
    """Whether the vector has a 1 at a member of the side other than `but`."""
    members = blocks.members[block, side]
    found = -int(w.has(vector, but) and w.has(members, but))
    for index in range(len(vector)):
        found += ones(vector[index] & members[index])
    return found > 0


@inlined
def _clear_at_pivots(blocks: Blocks, block: int, side: int, vertex: int, rest: Words) -> None:
    row = blocks.rows[vertex]
    w.assign(rest, row)
    for slot in range(blocks.rank[block]):
        if w.has(row, blocks.pivots[block, side, slot]):
            w.add(rest, blocks.sums[block, side, slot])


@kernel
def _pivot_if_independent(blocks: Blocks, block: int, side: int, vertex: int) -> None:
    _clear_at_pivots(blocks, block, 1 - side, vertex, blocks.scratch)
    partner = w.first_common(blocks.scratch, blocks.members[block, 1 - side])
    if partner >= 0:
        _add_pivot(blocks, block, side, vertex, partner)
        _add_pivot(blocks, block, 1 - side, partner, vertex)
        blocks.rank[block] += 1


@kernel
def _add_pivot(blocks: Blocks, block: int, side: int, pivot: int, partner: int) -> None:
    """The partner's row, once cleared at the old pivots, is the new pivot's sum."""
    sums, terms, last = blocks.sums[block, side], blocks.terms[block, side], blocks.rank[block]
    _clear_at_pivots(blocks, block, side, partner, sums[last])
    w.clear(terms[last])
    w.toggle(terms[last], partner)
    for slot in range(last):
        if w.has(blocks.rows[partner], blocks.pivots[block, side, slot]):
            w.add(terms[last], terms[slot])
    for slot in range(last):
        if w.has(sums[slot], pivot):
            w.add(sums[slot], sums[last])
            w.add(terms[slot], terms[last])
    blocks.pivots[block, side, last] = pivot


@kernel
def _drop_pivot(blocks: Blocks, block: int, side: int, slot: int, partner: int) -> None:
    """The slot's sum holds the partner's row, and takes that out of all other sums."""
    sums, terms, last = blocks.sums[block, side], blocks.terms[block, side], blocks.rank[block] - 1
    for other in range(last + 1):
        if other != slot and w.has(terms[other], partner):
            w.add(sums[other], sums[slot])
            w.add(terms[other], terms[slot])
    w.assign(sums[slot], sums[last])
    w.assign(terms[slot], terms[last])
    blocks.pivots[block, side, slot] = blocks.pivots[block, side, last]
