"""From ancilla patterns to the state that they leave, and back."""

from collections.abc import Iterable, Sequence

from graphstates._clustering.patterns import Flip, Pair, Pattern, Star
from graphstates._graphs.gf2 import (
    add_outer,
    basis_of,
    bits_of,
    combine,
    dot,
    lowest_bit,
    mask_of,
    rank,
)
from graphstates._graphs.lagrangian import Lagrangian


def state_after(rows: Sequence[int], patterns: Iterable[Pattern]) -> Lagrangian:
    """The state that the patterns make of a graph, without signs."""
    state = Lagrangian(list(rows))
    for pattern in sorted(patterns, key=lambda pattern: isinstance(pattern, Star)):
        first, second = mask_of(pattern[0]), mask_of(pattern[-1])
        if isinstance(pattern, Star):
            state.measure(0, first)
            continue
        add_outer(state.rows, first, second)
        if isinstance(pattern, Pair):
            add_outer(state.rows, second, first)
    return state


def ancillas_between(rows: Sequence[int], goal: Lagrangian) -> int:
    """The fewest ancillas that turn a graph into `goal`."""
    return rank(z ^ combine(rows, x) for x, z in goal.generators())


def patterns_to(rows: Sequence[int], goal: Lagrangian, *, by_rank: bool) -> list[Pattern]:
    """The cheapest patterns that turn a graph into `goal`.

    Each generator (x, z) of the goal is off by d = z + Ax, and d·x′ is a symmetric form on them.
    Gram-Schmidt splits it into flips and pairs, and the ds that remain are the stars. For a rank
    result, one more ancilla inside a cluster first removes each star.
    """
    if by_rank:
        goal = goal.copy()
        while stars := goal.z_only_stabilizers():
            goal.measure(1 << lowest_bit(stars[0]), 0)
    errors = [(x, z ^ combine(rows, x)) for x, z in goal.generators()]
    errors = [error for error in errors if error[1]]
    errors.sort(key=lambda error: error[1].bit_count())  # Light sets first make fewer edges.
    patterns: list[Pattern] = []
    while found := _next_pattern(errors):
        errors = _after(found, errors)
        sets = [bits_of(joined) for joined in found]
        patterns.append(Flip(*sets) if len(sets) == 1 else Pair(*sets))
    return patterns + [Star(bits_of(joined)) for joined in goal.z_only_stabilizers()]


def _next_pattern(errors: list[tuple[int, int]]) -> tuple[int, ...]:
    for x, d in errors:
        if dot(x, d):
            return (d,)
    for first in basis_of(d for _, d in errors):
        for x, second in errors:
            if dot(x, first):
                return first, second
    return ()


def _after(sets: tuple[int, ...], errors: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Add the pattern's matrix times x to each d. The dot products are written out for speed."""
    for selector, added in zip(sets, reversed(sets), strict=True):
        errors = [(x, d ^ added if (x & selector).bit_count() & 1 else d) for x, d in errors]
    return [error for error in errors if error[1]]
