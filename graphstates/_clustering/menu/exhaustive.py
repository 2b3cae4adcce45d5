"""Every wiring of a few ancillas on a small graph."""

import math
from collections.abc import Generator, Iterator, Sequence
from functools import lru_cache, reduce
from itertools import combinations, combinations_with_replacement, compress, product
from operator import or_

from graphstates._clustering.menu.menu_wiring import GroupMasks, MenuWiring, standing
from graphstates._graphs.gf2 import add_outer, combine, dependencies, dot, mask_of
from graphstates._graphs.lagrangian import Lagrangian

_MOST_WIRINGS, _MOST_REMEMBERED = 400_000, 100_000


def can_try_all(qubits: int, ancillas: int) -> bool:
    """Whether `wiring_with` ends within seconds."""
    if qubits * ancillas > 40:
        return False
    neighbourhoods = math.comb(2**qubits + ancillas - 1, ancillas)
    return neighbourhoods << math.comb(ancillas, 2) <= _MOST_WIRINGS


def wiring_with(
    ancillas: int, rows: Sequence[int], choices: Sequence[GroupMasks], whole: bool
) -> Generator[None, None, MenuWiring | None]:
    """A wiring with this many ancillas that serves every choice. None proves that there is none."""

    @lru_cache(_MOST_REMEMBERED)
    def served(resource: tuple[int, ...]) -> int:
        """The choices, as a mask, that some measurement of the ancillas serves."""
        if len(resource) > len(rows):
            return reduce(or_, map(served, _without_last(resource)))
        state = Lagrangian(list(resource))
        return mask_of(
            c for c, groups in enumerate(choices) if standing(state, groups).serves(whole)
        )

    crossings = [
        [row & (~group if group >> v & 1 else group) for v, row in enumerate(rows)]
        for group in {group for groups in choices for group in groups}
    ]
    for joined in combinations_with_replacement(range(1 << len(rows)), ancillas):
        yield
        if not _untouched_stabilizers_fit(joined, crossings):
            continue
        for resource in _resources(rows, joined):
            if served(tuple(resource)).bit_count() == len(choices):
                wiring = MenuWiring(resource, ["Z" * ancillas])
                return MenuWiring(resource, [_bases_for(wiring, g, whole) for g in choices])
    return None


def _without_last(resource: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """What each basis on the last qubit leaves, up to one-qubit gates."""
    last = 1 << len(resource) - 1
    for x, z in ((0, last), (last, last), (last, 0)):
        state = Lagrangian(list(resource))
        state.measure(x, z)
        yield tuple(row & ~(1 << vertex) for vertex, row in enumerate(state.rows[:-1]))


def _bases_for(wiring: MenuWiring, groups: GroupMasks, whole: bool) -> str:
    every = map("".join, product("ZYX", repeat=wiring.ancillas))
    return next(bases for bases in every if standing(wiring.state(bases), groups).serves(whole))


def _untouched_stabilizers_fit(joined: Sequence[int], crossings: Sequence[Sequence[int]]) -> bool:
    """Stabilizers that avoid the ancillas survive every choice, so must commute on each group."""
    size = len(crossings[0])
    untouched = dependencies(
        sum((mask >> vertex & 1) << index for index, mask in enumerate(joined))
        for vertex in range(size)
    )
    for crossing in crossings:
        for index, x in enumerate(untouched):
            image = combine(crossing, x)
            if any(dot(image, earlier) for earlier in untouched[:index]):
                return False
    return True


def _resources(rows: Sequence[int], joined: Sequence[int]) -> Iterator[list[int]]:
    """The graph with these ancillas, once for each set of edges among them."""
    base = [*rows, *joined]
    for ancilla, mask in enumerate(joined, len(rows)):
        add_outer(base, mask, 1 << ancilla)
    pairs = list(combinations(range(len(rows), len(base)), 2))
    for present in product((False, True), repeat=len(pairs)):
        resource = base.copy()
        for first, second in compress(pairs, present):
            resource[first] |= 1 << second
            resource[second] |= 1 << first
        yield resource
