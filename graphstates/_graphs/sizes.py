"""What the size of a cluster means: its qubits, or the weights of the parties that hold them."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from graphstates._graphs.gf2 import bits_of
from graphstates._graphs.numbered import component_masks
from graphstates._graphs.traversal import Neighbours, components, largest_without


class Party(NamedTuple):
    """Vertices that must share a cluster, and what they add to its size."""

    name: Hashable
    members: Sequence[int]
    weight: int


class TiedGraph(NamedTuple):
    """A graph with one more vertex, a *tie*, for each party of several, joined to its members.

    A tie holds its party's weight, so here sizes add up over vertices and clusters are components.
    """

    neighbours: Neighbours
    weights: Sequence[int]
    #: The ties come after this many vertices.
    qubits: int

    def untied(self, separator: Iterable[int]) -> list[int]:
        """The qubits to delete for these vertices. A tie stands for its whole party."""
        members = (self.neighbours[v] if v >= self.qubits else [v] for v in separator)
        return list(dict.fromkeys(qubit for some in members for qubit in some))


def untied_graph(neighbours: Neighbours) -> TiedGraph:
    """The graph whose vertices are parties of their own, of weight 1."""
    return TiedGraph(neighbours, [1] * len(neighbours), len(neighbours))


class Sizes:
    """The `parties` hold each vertex once. Without them sizes are *plain*, and count vertices."""

    def __init__(self, count: int, parties: Sequence[Party] = ()) -> None:
        self.count, self.parties = count, parties
        self.has_ties = any(len(party.members) > 1 for party in parties)
        self.heaviest = max((party.weight for party in parties), default=min(1, count))
        self.is_plain = not self.has_ties and self.heaviest <= 1
        self.total = sum(party.weight for party in parties) if parties else count

    @cached_property
    def party_of(self) -> Sequence[int]:
        """The number of each vertex's party."""
        numbers = list(range(self.count))
        for number, party in enumerate(self.parties):
            for vertex in party.members:
                numbers[vertex] = number
        return numbers

    @cached_property
    def shares(self) -> Sequence[int]:
        """Each party's weight on its first vertex. No set of vertices is smaller than their sum."""
        shares = [int(not self.parties)] * self.count
        for party in self.parties:
            shares[party.members[0]] = party.weight
        return shares

    def of(self, vertices: Collection[int]) -> int:
        """The weight of the parties that hold these vertices."""
        if self.is_plain:
            return len(vertices)
        return sum(self.parties[number].weight for number in {self.party_of[v] for v in vertices})

    def of_mask(self, vertices: int) -> int:
        return vertices.bit_count() if self.is_plain else self.of(bits_of(vertices))

    def clusters(self, pieces: Sequence[Sequence[int]]) -> Sequence[Sequence[int]]:
        """The unions of the disjoint pieces that share parties."""
        if not self.has_ties:
            return pieces
        links: list[list[int]] = [[] for _ in pieces]
        first_piece: dict[int, int] = {}
        for index, piece in enumerate(pieces):
            for first in {first_piece.setdefault(self.party_of[v], index) for v in piece}:
                links[first].append(index)
                links[index].append(first)
        return [[v for index in group for v in pieces[index]] for group in components(links)]

    def largest(self, pieces: Sequence[Sequence[int]]) -> int:
        """The size of the largest cluster that the pieces make."""
        return max(map(self.of, self.clusters(pieces)), default=0)

    def largest_in(self, rows: Sequence[int]) -> int:
        """The same for the components of a graph."""
        masks = component_masks(rows)
        if self.is_plain:
            return max(map(int.bit_count, masks), default=0)
        return self.largest(list(map(bits_of, masks)))

    def largest_without(self, neighbours: Neighbours, deleted: Iterable[int]) -> int:
        """The same after a deletion. A party counts for as long as it has a vertex left."""
        if self.is_plain:
            return largest_without(neighbours, deleted)
        return self.largest(components(neighbours, deleted))

    def tied(self, neighbours: Neighbours, gone: Collection[int] = ()) -> TiedGraph:
        """The graph with its ties. Isolated vertices that are `gone` have left their party."""
        if self.is_plain:
            return untied_graph(neighbours)
        rows, weights = [list(around) for around in neighbours], [0] * self.count
        for party in self.parties:
            members = [vertex for vertex in party.members if vertex not in gone]
            if len(members) == 1:
                weights[members[0]] = party.weight
            elif members:
                for vertex in members:
                    rows[vertex].append(len(rows))
                rows.append(members)
                weights.append(party.weight)
        return TiedGraph(rows, weights, self.count)

    def within(self, vertices: Sequence[int]) -> "Sizes":
        """The sizes on some whole parties' vertices, renumbered by their places."""
        if self.is_plain:
            return Sizes(len(vertices))
        place = {vertex: index for index, vertex in enumerate(vertices)}
        held = (self.parties[n] for n in dict.fromkeys(self.party_of[v] for v in vertices))
        return Sizes(len(place), [p._replace(members=[place[v] for v in p.members]) for p in held])
