"""The order in which the exact searches place vertices."""

import heapq
from collections import defaultdict

from graphstates._graphs.gf2 import bits_of, mask_of
from graphstates._graphs.traversal import Neighbours
from simulate._support.graphs import positions


class SearchOrder:
    """A renumbered graph: tightly knit vertices come first, and twins stand side by side.

    A search then meets its contradictions before it branches on trees that hang off the core.
    """

    def __init__(self, neighbours: Neighbours) -> None:
        twins = _twin_classes(neighbours)
        leaders = _most_connected_first(neighbours)
        #: The graph's own number for each position.
        self.vertices = list(dict.fromkeys(twin for v in leaders for twin in twins[v]))
        position = positions(self.vertices)
        self.rows = [mask_of(position[u] for u in neighbours[v]) for v in self.vertices]
        #: The positions that hold a twin of the position before.
        self.twinned = mask_of(p for p, v in enumerate(self.vertices) if twins[v][0] != v)

    def original(self, positions: int) -> list[int]:
        """The graph's own numbers for a set of positions."""
        return [self.vertices[position] for position in bits_of(positions)]


def _twin_classes(neighbours: Neighbours) -> list[list[int]]:
    """Each vertex's twins, itself included. No vertex has both true and false twins."""
    classes = defaultdict(list)
    keys = [(row := mask_of(around), ~(row | 1 << v)) for v, around in enumerate(neighbours)]
    for vertex, pair in enumerate(keys):
        for key in pair:
            classes[key].append(vertex)
    return [max((classes[key] for key in pair), key=len) for pair in keys]


def _two_core(neighbours: Neighbours) -> list[bool]:
    degree = [len(around) for around in neighbours]
    leaves = [vertex for vertex, count in enumerate(degree) if count == 1]
    for leaf in leaves:
        for other in neighbours[leaf]:
            degree[other] -= 1
            if degree[other] == 1:
                leaves.append(other)
    peeled = set(leaves)
    return [vertex not in peeled for vertex in range(len(neighbours))]


def _most_connected_first(neighbours: Neighbours) -> list[int]:
    """Maximum cardinality search, through the 2-core first; earlier finds win ties."""
    in_core = _two_core(neighbours)
    links = [0] * len(neighbours)
    order: dict[int, None] = {}
    heap = [(not in_core[v], 0, -len(around), v) for v, around in enumerate(neighbours)]
    heapq.heapify(heap)
    while len(order) < len(neighbours):
        vertex = heapq.heappop(heap)[-1]
        if vertex not in order:
            order[vertex] = None
            for other in neighbours[vertex]:
                if other not in order:
                    links[other] += 1
                    heapq.heappush(heap, (not in_core[other], -links[other], len(order), other))
    return list(order)
