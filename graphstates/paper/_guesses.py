"""Line 1 of the roadmap: the possible typical systems of representatives, one at a time.

The paper tries every tuple (t, p, 𝓡, R, H). Four kinds are never built here, and none of them can
be the only right guess:

- renumberings of the components, and most renumberings of the types;
- those that repeat a vertex, or have four components of one signature: no typical system does;
- those that line 2 would reject as inconsistent;
- extensions of a guess under which some vertex is already beyond help. More representatives only
  make compatibility harder, so line 4 would reject them all as not faithful.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations, product
from operator import or_
from typing import NamedTuple, TypeAlias

from graphstates._graphs.gf2 import bits_of, combine, dot, mask_of, rank
from graphstates._graphs.numbered import bit_rows
from graphstates._search.clock import Clock
from graphstates.paper._looped_graphs import Quotient
from simulate._support.graphs import Graph, Vertex

#: (i, j): the component i and the type j. It stands for the representative v_{i,j}.
Slot: TypeAlias = tuple[int, int]

#: How many components of one signature a typical set holds at most.
COPIES = 3


@dataclass(frozen=True)
class System:
    """A system of representatives: R as a map from its slots 𝓡 to vertices, and H."""

    representatives: Mapping[Slot, Vertex]
    quotient: Quotient

    @property
    def components(self) -> int:
        """The paper's t."""
        return len({i for i, _ in self.representatives})


def guessed_systems(graph: Graph, k: int, clock: Clock) -> Iterator[System]:
    """Every guess for rank `k` that the rules above leave."""
    names, rows = list(graph), bit_rows(graph)
    everyone = (1 << len(rows)) - 1
    for quotient in guessed_quotients(k, len(rows), clock):
        start = _Partial((), 0, [everyone] * len(quotient), [everyone] * len(quotient))
        for partial in _extensions(rows, quotient, start, clock):
            representatives = {
                (i, j): names[vertex]
                for i, (signature, vertices) in enumerate(partial.components)
                for j, vertex in zip(bits_of(signature), vertices, strict=True)
            }
            if len({j for _, j in representatives}) == len(quotient):
                yield System(representatives, quotient)


def guessed_quotients(k: int, most_types: int, clock: Clock) -> Iterator[Quotient]:
    """Each twin-free looped graph of rank at most `k`, in at least one numbering.

    One of rank r is the table of products of distinct vectors that span GF(2)^r, under the dot
    product or, if it has no loop, the symplectic product.
    """
    seen = set()
    for r in range(min(k, most_types) + 1):
        forms = [[1 << axis for axis in range(r)]]
        if r % 2 == 0:
            forms.append([1 << (axis ^ 1) for axis in range(r)])
        for p, form in product(range(max(r, 1), min(2**r, most_types) + 1), forms):
            for vectors in combinations(range(2**r), p):
                clock.check()
                if rank(vectors) == r and (quotient := _products(vectors, form)) not in seen:
                    seen.add(quotient)
                    yield quotient


def _products(vectors: Sequence[int], form: Sequence[int]) -> Quotient:
    """The table of products, sorted by loop and degree so that most renumberings coincide."""
    around = {x: {y for y in vectors if dot(combine(form, x), y)} for x in vectors}
    order = sorted(vectors, key=lambda x: (x in around[x], len(around[x])))
    return tuple(frozenset(map(order.index, around[x])) for x in order)


class _Partial(NamedTuple):
    """The first components of a guess, in falling order, and what they leave open.

    `fitting[j]` holds the vertices that can represent type j in a later component: they are
    joined to all representatives so far as H says. `hopeful[j]` adds the vertices that are still
    compatible with an earlier representative of type j.
    """

    components: tuple[tuple[int, tuple[int, ...]], ...]  # A signature, and a vertex for each type.
    chosen: int
    fitting: list[int]
    hopeful: list[int]


def _extensions(
    rows: Sequence[int], quotient: Quotient, partial: _Partial, clock: Clock
) -> Iterator[_Partial]:
    for signature, vertices in _next_components(partial, clock):
        longer = _extended(rows, quotient, partial, signature, vertices)
        if reduce(or_, longer.hopeful, longer.chosen).bit_count() == len(rows):
            yield longer
            yield from _extensions(rows, quotient, longer, clock)


def _next_components(partial: _Partial, clock: Clock) -> Iterator[tuple[int, tuple[int, ...]]]:
    earlier = partial.components
    highest = earlier[-1][0] if earlier else 2 ** len(partial.fitting) - 1
    if sum(signature == highest for signature, _ in earlier) == COPIES:
        highest -= 1
    candidates = [bits_of(fitting & ~partial.chosen) for fitting in partial.fitting]
    for signature in range(highest, 0, -1):
        for vertices in product(*(candidates[j] for j in bits_of(signature))):
            clock.check()
            in_order = not earlier or (signature, vertices) < earlier[-1]
            if in_order and len(set(vertices)) == len(vertices):
                yield signature, vertices


def _extended(
    rows: Sequence[int],
    quotient: Quotient,
    partial: _Partial,
    signature: int,
    vertices: tuple[int, ...],
) -> _Partial:
    added = list(zip(bits_of(signature), vertices, strict=True))
    fitting, hopeful = [], []
    for j, around in enumerate(quotient):
        agreeing = -1
        for other, vertex in added:
            agreeing &= rows[vertex] if other in around else ~rows[vertex]
        # Compatibility with a representative ignores the others of its own component.
        joining = partial.fitting[j] if signature >> j & 1 else 0
        fitting.append(partial.fitting[j] & agreeing)
        hopeful.append(partial.hopeful[j] & agreeing | joining)
    components = (*partial.components, (signature, vertices))
    return _Partial(components, partial.chosen | mask_of(vertices), fitting, hopeful)
