"""Taking a graph state apart with gates on a chip's couplers. Backwards, that prepares it.

Every step turns a graph state into a graph state, so only the graph on the sites is tracked. An
edge that lies on a coupler costs one CZ, and waits until one of its ends must move. The ends of
any other edge walk towards each other. A site without edges is fresh, which makes a move cheap:

    gates for a move        to a fresh site    to a busy site
    along no edge                  2                 3
    along a waiting edge           0                 1          (beside that edge's own gate)

On the way, a local complementation or a CX removes several edges at once where it can.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import TypeAlias

from simulate._hardware.chip import TINY, Chip
from simulate._model.cz_layers import QubitPair

#: A stim gate's name, and its one or two sites.
Gate: TypeAlias = tuple[str, int] | tuple[str, int, int]

# By whether the move is along an edge, and whether it ends on a busy site.
_MOVE_GATES = ((2, 3), (0, 1))
# Trying local complementations at busier sites would take minutes on a dense graph.
_MOST_NEIGHBOURS = 10


class Disentangling:
    """The `gates` that turn the state of these edges into |+⟩ on every site, and their `cost`.

    `moves` counts the steps of qubits to neighbouring sites, and `work` the effort of the search.
    """

    def __init__(self, chip: Chip, edges: Iterable[QubitPair]) -> None:
        self.gates: list[Gate] = []
        self.cost = 0.0
        self.moves = self.work = 0
        self._chip = chip
        self._neighbours: dict[int, set[int]] = defaultdict(set)
        self._far: dict[QubitPair, float] = {}
        for a, b in edges:
            self._toggle(a, b)
        self._simplify({site for edge in self._far for site in edge})
        while self._far:
            self._walk(*min(self._far, key=self._far.__getitem__))
        for a, others in self._neighbours.items():
            for b in others:
                if a < b:
                    self._spend("CZ", a, b)

    def _walk(self, u: int, v: int) -> None:
        """Each move makes this edge cheaper, and none adds an edge. So the whole search ends."""
        while v not in self._chip.near[u]:
            _, a, b, v = min(self._moves_closer(u, v))
            self._move(a, b)
            if self._simplify({a, b}):
                return
            u = b

    def _moves_closer(self, u: int, v: int) -> Iterator[tuple[float, int, int, int]]:
        """Each move's gates, less what it saves on all far edges; its two sites; the other end."""
        edge, near, neighbours = self._chip.edge, self._chip.near, self._neighbours
        for a, other in ((u, v), (v, u)):
            carried = neighbours[a] - near[a]
            for b, gate in self._chip.gate[a].items():
                if b != other and edge[b][other] < edge[a][other] - TINY:
                    displaced = neighbours[b] - near[b] - {a}
                    loss = gate * _MOVE_GATES[b in neighbours[a]][bool(displaced)]
                    for x in carried:
                        loss += edge[b][x] - edge[a][x] if x != b else 0
                    for x in displaced:
                        loss += edge[a][x] - edge[b][x]
                    self.work += 2 + len(carried) + len(displaced)
                    yield loss, a, b, other

    def _move(self, a: int, b: int) -> None:
        """Exchange the far edges of two coupled sites, after removing their waiting ones."""
        for site, other in ((a, b), (b, a)):
            for x in (self._neighbours[site] & self._chip.near[site]) - {other}:
                self._spend("CZ", site, x)
                self._toggle(site, x)
        carried, displaced = self._neighbours[a] - {b}, self._neighbours[b] - {a}
        if b not in self._neighbours[a]:
            for control, target in ((b, a), (a, b), (b, a))[: 2 + bool(displaced)]:
                self._spend("CX", control, target)
        elif displaced:  # CZ and SWAP together take two gates.
            self.gates.append(("H", a))
            self._spend("CX", a, b)
            self._spend("CX", b, a)
            self.gates.append(("H", b))
            self._toggle(a, b)
        else:  # A leaf and its neighbour trade roles by a pivot.
            self.gates += [("H", a), ("H", b)]
        for x in carried ^ displaced:
            self._toggle(a, x)
            self._toggle(b, x)
        self.moves += 1

    def _simplify(self, sites: set[int]) -> bool:
        """Take each shortcut at these sites that lowers both the cost and the number of edges."""
        neighbours, changed = self._neighbours, False
        while sites:
            a = sites.pop()
            if not (far := neighbours[a] - self._chip.near[a]):
                continue
            for b in self._chip.gate[a]:
                if not far.isdisjoint(neighbours[b]) and self._add_neighbours(a, b):
                    sites.add(a)
                    changed = True
            for b in list(neighbours[a]):
                if not far.isdisjoint(neighbours[b]) and self._complement(b):
                    sites |= neighbours[b]
                    changed = True
        return changed

    def _add_neighbours(self, control: int, target: int) -> bool:
        """A CX toggles the edges from its control to the neighbours of its target."""
        pairs = [(control, x) for x in self._neighbours[target] if x != control]
        if not self._toggle_if_better(pairs, self._chip.gate[control][target]):
            return False
        self._spend("CX", control, target)
        if target in self._neighbours[control]:
            self.gates.append(("Z", control))
        return True

    def _complement(self, site: int) -> bool:
        around = self._neighbours[site]
        if len(around) > _MOST_NEIGHBOURS:
            return False
        self.work += len(around)
        twice_inside = sum(len(self._neighbours[x] & around) for x in around)
        if 2 * twice_inside <= len(around) * (len(around) - 1):
            return False
        if not self._toggle_if_better(list(combinations(around, 2)), 0.0):
            return False
        self.gates += complementation_gates(site, around)
        return True

    def _toggle_if_better(self, pairs: list[QubitPair], price: float) -> bool:
        added = 0
        for a, b in pairs:
            sign = -1 if b in self._neighbours[a] else 1
            added += sign
            price += sign * self._chip.edge[a][b]
        self.work += len(pairs)
        if added >= 0 or price >= 0:
            return False
        for a, b in pairs:
            self._toggle(a, b)
        return True

    def _spend(self, name: str, a: int, b: int) -> None:
        self.gates.append((name, a, b))
        self.cost += self._chip.gate[a][b]

    def _toggle(self, a: int, b: int) -> None:
        self.work += 1
        pair = (a, b) if a < b else (b, a)
        if b in self._neighbours[a]:
            self._neighbours[a].remove(b)
            self._neighbours[b].remove(a)
            self._far.pop(pair, None)
        else:
            self._neighbours[a].add(b)
            self._neighbours[b].add(a)
            if b not in self._chip.near[a]:
                self._far[pair] = self._chip.edge[a][b]


def complementation_gates(vertex: int, neighbours: Iterable[int]) -> list[Gate]:
    """The gates that complement the edges among the neighbours of a vertex."""
    return [("SQRT_X", vertex), *(("S_DAG", other) for other in neighbours)]
