"""Guessing low-rank cuts from their pivots, which finds clusters hidden in dense graphs."""

import random
from collections.abc import Sequence

from graphstates._graphs.gf2 import bits_of

_PATIENCE = 12


def guess_sides(rows: Sequence[int], rank: int, rng: random.Random) -> list[int]:
    """Nested sets of cut-rank at most `rank`, found from one random choice of pivots.

    Row u of the Schur complement holds the vertices that must be on the left if u is, so every
    closed set that holds the left pivots will do. Bad pivots give few sets or none.
    """
    schur, side, right = list(rows), 0, 0
    for _ in range(rank):
        # A row that the earlier pivots explain is light: only its edges inside clusters are left.
        u = max(rng.choices(range(len(rows)), k=3), key=lambda vertex: schur[vertex].bit_count())
        choices = schur[u] & ~side & ~(1 << u)
        if right >> u & 1 or not choices:
            return []
        v, pivot_row = rng.choice(bits_of(choices)), schur[u]
        schur = [row ^ pivot_row if row >> v & 1 else row for row in schur]
        side, right = side | 1 << u, right | 1 << v
    sides: list[int] = []
    missed = 0
    for vertex in rng.sample(range(len(rows)), len(rows)):
        if (side | right) >> vertex & 1:
            continue
        if grown := _closure(schur, side, vertex, missed, most=len(rows) - 2 * rank):
            side = grown
            sides.append(side)
        elif (missed := missed | 1 << vertex).bit_count() > _PATIENCE * (1 + len(sides)):
            break
    return sides


def guess_share(vertices: int) -> int:
    """How many guesses take about as long as a turn of the other searches."""
    return max(8, min(200, 100_000 // vertices))


def nearest_in_size(sides: list[int], size: float) -> int:
    """The set whose size is nearest to this one."""
    return min(sides, key=lambda side: abs(side.bit_count() - size))


def _closure(schur: list[int], closed: int, vertex: int, missed: int, most: int) -> int:
    """The least closed set that adds the vertex, or 0 if it has over `most` members.

    So has any that holds one of the `missed` vertices, whose own sets were too large.
    """
    pending = 1 << vertex
    while pending:
        member = pending.bit_length() - 1
        closed |= 1 << member
        pending = (pending | schur[member]) & ~closed
        if pending & missed or (closed | pending).bit_count() > most:
            return 0
    return closed
