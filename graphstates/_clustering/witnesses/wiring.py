"""Fewer edges at the ancillas, for the same state."""

from collections.abc import Iterable, Sequence

from graphstates._clustering.patterns import Pair, Pattern, Star
from graphstates._graphs.gf2 import bits_of, mask_of

_MOST_COMPARISONS = 250_000


def edge_count(patterns: Iterable[Pattern]) -> int:
    """The edges that the patterns add to the resource."""
    return sum(sum(map(len, pattern)) + isinstance(pattern, Pair) for pattern in patterns)


def lightened(patterns: Sequence[Pattern]) -> list[Pattern]:
    """Add sets to each other while that shrinks one.

    A star fixes the parity of its set, so adding that set to any other changes nothing. Nor does
    adding one set of a pair to the other.
    """
    sets = [[mask_of(joined) for joined in pattern] for pattern in patterns]
    stars = [own for own, pattern in zip(sets, patterns, strict=True) if isinstance(pattern, Star)]
    shrinking = len(stars) * len(sets) <= _MOST_COMPARISONS
    while shrinking:
        shrinking = False
        for own in sets:
            for index in range(len(own)):
                addable = [star[0] for star in stars if star is not own] + own[:index]
                for other in addable + own[index + 1 :]:
                    if (own[index] ^ other).bit_count() < own[index].bit_count():
                        own[index] ^= other
                        shrinking = True
    return [
        type(pattern)(*map(bits_of, own))
        for pattern, own in zip(patterns, sets, strict=True)
        if all(own)
    ]
