"""CZ gates in parallel layers: an edge colouring."""

from collections import defaultdict
from collections.abc import Iterable

from simulate._support.graphs import Graph, positions

QubitPair = tuple[int, int]


def cz_layers(graph: Graph) -> list[list[QubitPair]]:
    """The edges as pairs of qubit numbers, in layers that use each qubit at most once.

    With largest degree d there are d layers if the graph is bipartite, else at most d + 1.
    The layers depend on the order of the vertices, but not on that of the edges.
    """
    number = positions(graph)
    colouring = _Colouring(len(graph), max((degree for _, degree in graph.degree), default=0))
    for u, v in sorted(sorted((number[u], number[v])) for u, v in graph.edges):
        colouring.add(u, v)
    layers = defaultdict(list)
    for u, row in enumerate(colouring.partner):
        for colour, v in row.items():
            if u < v:
                layers[colour].append((u, v))
    return [layers[colour] for colour in sorted(layers)]


class _Colouring:
    """König's alternating paths, and where an odd cycle blocks them, a fan as in Vizing's proof."""

    def __init__(self, size: int, degree: int) -> None:
        self.partner: list[dict[int, int]] = [{} for _ in range(size)]
        self._used = [0] * size
        self._degree = degree

    def add(self, u: int, v: int) -> None:
        common = self._free(u, v)
        if common < self._degree:
            return self._paint(u, v, common)
        at_u, at_v = self._free(u), self._free(v)
        path = self._path(v, at_u, at_v)
        if path[-1] == u:
            return self._add_by_fan(u, v)
        self._exchange(path, at_u, at_v)
        return self._paint(u, v, at_u)

    def _add_by_fan(self, hub: int, first: int) -> None:
        # The edge to each member of the fan has the colour that the member before it lacks.
        fan = {first: self._free(first)}
        colour = fan[first]
        while (member := self.partner[hub].get(colour)) is not None and member not in fan:
            colour = fan[member] = self._free(member)
        members = list(fan)
        if member is not None:
            # Two members lack `colour`, and the hub's own path can end at only one of them.
            spare = self._free(hub)
            earlier = members.index(member) - 1
            path = self._path(members[earlier], spare, colour)
            if path[-1] == hub:
                path = self._path(members[-1], spare, colour)
            else:
                del members[earlier + 1 :]
            self._exchange(path, spare, colour)
            fan[members[-1]] = spare
        for member in members[:-1]:
            self._erase(hub, fan[member])
        for member in members:
            self._paint(hub, member, fan[member])

    def _free(self, *vertices: int) -> int:
        used = self._used[vertices[0]] | self._used[vertices[-1]]
        return (~used & (used + 1)).bit_length() - 1

    def _path(self, start: int, first: int, second: int) -> list[int]:
        path = [start]
        while first in self.partner[path[-1]]:
            path.append(self.partner[path[-1]][first])
            first, second = second, first
        return path

    def _exchange(self, path: list[int], first: int, second: int) -> None:
        for step, vertex in enumerate(path[:-1]):
            self._erase(vertex, (first, second)[step % 2])
        for step, vertex in enumerate(path[:-1]):
            self._paint(vertex, path[step + 1], (second, first)[step % 2])

    def _paint(self, u: int, v: int, colour: int) -> None:
        self.partner[u][colour], self.partner[v][colour] = v, u
        self._toggle((u, v), colour)

    def _erase(self, u: int, colour: int) -> None:
        v = self.partner[u].pop(colour)
        del self.partner[v][colour]
        self._toggle((u, v), colour)

    def _toggle(self, vertices: Iterable[int], colour: int) -> None:
        for vertex in vertices:
            self._used[vertex] ^= 1 << colour
