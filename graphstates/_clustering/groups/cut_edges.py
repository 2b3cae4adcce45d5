"""The graph of the edges between parts: its leaves, and ways to cut it at a vertex cover.

A colouring gives each vertex the number of its part. Nothing here needs bit rows, so it all runs
on graphs of any size. docs/proofs/groups.md has the proofs.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations, islice
from typing import NamedTuple, TypeAlias

from graphstates._clustering.patterns import Flip, Pair, Pattern, Star
from graphstates._cuts.vertex_separators import greedy_separator
from graphstates._graphs.sizes import untied_graph
from graphstates._graphs.traversal import Neighbours, components

Colouring: TypeAlias = Sequence[int]

# A flip also toggles the pairs among a hub's neighbours, and those grow with the square.
LARGEST_FLIP = 32
_MOST_TRIOS = 16


class Fan(NamedTuple):
    """The cut edges that one vertex of a cover answers for."""

    hub: int
    tips: list[int]


def crossing_edges(neighbours: Neighbours, colourings: Sequence[Colouring]) -> list[list[int]]:
    """The edges that some colouring cuts. No others affect the cost."""
    colours = list(zip(*colourings, strict=True))
    return [
        [other for other in around if colours[other] != colour]
        for colour, around in zip(colours, neighbours, strict=True)
    ]


def without_leaves(crossing: Neighbours) -> tuple[list[Fan], list[list[int]]]:
    """Remove the neighbour of a leaf while there is one: each costs exactly one ancilla.

    Returns those hubs, and the core of cut edges that is left, where no vertex has degree 1.
    """
    left = [set(around) for around in crossing]
    leaves, fans = [vertex for vertex, around in enumerate(left) if len(around) == 1], []
    for leaf in leaves:
        if left[leaf]:
            fans.append(_take_fan(left, *left[leaf]))
            leaves += [tip for tip in fans[-1].tips if len(left[tip]) == 1]
    return fans, [sorted(around) for around in left]


def covering_fans(crossing: Neighbours) -> list[Fan]:
    """Fans that hold every edge once: the fewest on a forest, and otherwise chosen greedily."""
    fans, core = without_leaves(crossing)
    left = [set(around) for around in core]
    return fans + [
        _take_fan(left, hub) for hub in reversed(greedy_separator(untied_graph(core), 1))
    ]


def _take_fan(left: list[set[int]], hub: int) -> Fan:
    tips, left[hub] = sorted(left[hub]), set()
    for tip in tips:
        left[tip].remove(hub)
    return Fan(hub, tips)


def cutting(fan: Fan, colours: Colouring) -> Pattern:
    """One ancilla that cuts a fan. It deletes the hub only if the tips lie in several parts."""
    if not _in_one_part(fan.tips, colours):
        return Star([fan.hub])
    return Star(fan.tips) if len(fan.tips) > 1 else Flip(sorted([fan.hub, *fan.tips]))


def _in_one_part(vertices: Iterable[int], colours: Colouring) -> bool:
    return len({colours[vertex] for vertex in vertices}) == 1


def whole_parts(neighbours: Neighbours, colours: Colouring, *, by_rank: bool) -> list[Pattern]:
    """Patterns that leave each part as one cluster: toggle the cut edges away, then join."""
    crossing = crossing_edges(neighbours, [colours])
    inside = [set(around).difference(cut) for around, cut in zip(neighbours, crossing, strict=True)]
    patterns: list[Pattern] = []
    for hub, tips in covering_fans(crossing):
        if len(tips) <= LARGEST_FLIP and _in_one_part(tips, colours):
            patterns.append(Flip([hub, *tips]))
            for u, v in combinations(tips, 2):
                inside[u] ^= {v}
                inside[v] ^= {u}
        elif tips:
            patterns.append(Pair([hub], tips))
    firsts = defaultdict(list)
    for piece in components(inside):
        firsts[colours[piece[0]]].append(piece[0])
    join = Flip if by_rank else Star
    return patterns + [join(joined) for joined in firsts.values() if len(joined) > 1]


def forced_joins(neighbours: Neighbours, colours: Colouring) -> int:
    """Ancillas that whole parts take on top of the cost of parting them, at the least.

    A part needs one if it holds a component and something else. So does the part of a hub with
    leaves in two parts, unless it can share: it cannot if those three bring in a new part.
    """
    sizes = Counter(colours)
    charged = {
        colours[piece[0]]
        for piece in components(neighbours)
        if len(piece) < sizes[colours[piece[0]]] and _in_one_part(piece, colours)
    }
    crossing, met = crossing_edges(neighbours, [colours]), set[int]()
    for colour, tips in zip(colours, crossing, strict=True):
        if len(tips) > 1 and sizes[colour] > 1 and colour not in charged:
            leaves = {colours[tip] for tip in tips if len(crossing[tip]) == 1}
            trios = ({colour, *pair} - met for pair in combinations(sorted(leaves), 2))
            if new := min(filter(None, islice(trios, _MOST_TRIOS)), key=len, default=None):
                met |= new
                charged.add(colour)
    return len(charged)
