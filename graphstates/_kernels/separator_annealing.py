"""Annealing for few vertices whose deletion leaves small components.

Every vertex is in a bin of bounded size or in the separator, and no edge joins two bins. A move
puts a separator vertex into a bin and evicts its neighbours from other bins, so a separator slides
through the graph as a whole.
"""

import math

from graphstates._kernels.bitsets import kernel
from graphstates._kernels.state_arrays import SEPARATOR, AnnealingState, Words


@kernel
def _draw(seed: Words, below: int) -> int:
    """Marsaglia's xorshift generator, whose seed is not 0. It has no arithmetic to overflow."""
    word = seed[0] ^ seed[0] << 13
    word ^= word >> 7 & (1 << 57) - 1
    seed[0] = word ^ word << 17
    return int((seed[0] >> 33 & 0x7FFFFFFF) * below >> 31)


@kernel
def anneal(state: AnnealingState, temperature: float, fuel: int) -> None:
    """Move at one temperature until the fuel is spent."""
    starts, neighbours, bin_of, room, separator, best, counts, seed = state
    uphill = math.exp(-1 / temperature)
    while fuel > 0 and counts[0] > 0:
        slot = _draw(seed, counts[0])
        vertex = separator[slot]
        around = neighbours[starts[vertex] : starts[vertex + 1]]
        fuel -= 4 + len(around)
        choice = _draw(seed, len(around) + 1)
        target = bin_of[around[choice]] if choice < len(around) else _draw(seed, len(room))
        if target == SEPARATOR:
            continue
        odds = 1 / uphill
        for other in around:
            if bin_of[other] != target and bin_of[other] != SEPARATOR:
                odds *= uphill
        full = room[target] == 0
        if _draw(seed, 1 << 30) >= (odds * uphill if full else odds) * (1 << 30):
            continue
        if full:  # Make room by evicting a member.
            member = _draw(seed, len(bin_of))
            if bin_of[member] != target:
                continue
            _evict(member, bin_of, room, separator, counts)
        counts[0] -= 1
        separator[slot] = separator[counts[0]]
        bin_of[vertex] = target
        room[target] -= 1
        for other in around:
            if bin_of[other] != target and bin_of[other] != SEPARATOR:
                _evict(other, bin_of, room, separator, counts)
        if counts[0] < counts[1]:
            counts[1] = counts[0]
            fuel -= counts[0] // 8
            for index in range(counts[0]):
                best[index] = separator[index]


@kernel
def _evict(vertex: int, bin_of: Words, room: Words, separator: Words, counts: Words) -> None:
    room[bin_of[vertex]] += 1
    bin_of[vertex] = SEPARATOR
    separator[counts[0]] = vertex
    counts[0] += 1
