"""Looped graphs of low rank, held as their type partition and its quotient."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple, Self, TypeAlias

import networkx as nx

from graphstates._clustering.patterns import Flip, Pair, Pattern
from graphstates._graphs.gf2 import bits_of, combine, mask_of, rank
from graphstates._graphs.numbered import bit_rows, component_masks
from graphstates._graphs.symmetric_matrices import flips_and_pairs
from simulate import InputError
from simulate._support.graphs import Graph, Vertex, check_known

#: A looped graph on the types 0 to p − 1: entry j is the neighbourhood of type j.
Quotient: TypeAlias = tuple[frozenset[int], ...]


class LoopedGraph(NamedTuple):
    """The looped graph that joins two vertices when `quotient` joins their `types`.

    `types` lists the vertices in the order of the graph that is perturbed.
    """

    types: Mapping[Vertex, int]
    quotient: Quotient

    @classmethod
    def from_networkx(cls, graph: Graph, looped: Graph) -> Self:
        """The type partition of a user's perturbation, which may leave out untouched vertices."""
        if not isinstance(looped, nx.Graph) or looped.is_directed() or looped.is_multigraph():
            raise InputError(
                f"the perturbation is a {type(looped).__name__}; give a networkx.Graph, loops "
                "allowed, such as the `perturbation` of a rank_integrity result"
            )
        check_known(looped, graph, "the perturbation")
        number: dict[frozenset[Vertex], int] = {}
        types = {v: number.setdefault(frozenset(looped.adj.get(v, ())), len(number)) for v in graph}
        return cls(types, tuple(frozenset(types[v] for v in around) for around in number))

    def twin_free(self) -> Self:
        """The same looped graph by its true type partition: no type is empty or has a twin."""
        used = set(self.types.values())
        number: dict[frozenset[int], int] = {}
        merged = {j: number.setdefault(self.quotient[j] & used, len(number)) for j in sorted(used)}
        quotient = tuple(frozenset(merged[j] for j in around) for around in number)
        return type(self)({vertex: merged[j] for vertex, j in self.types.items()}, quotient)

    def joins(self, u: Vertex, v: Vertex) -> bool:
        return self.types[v] in self.quotient[self.types[u]]

    def rank(self) -> int:
        """The rank of the quotient, and so of the looped graph (Observation 4.2)."""
        return rank(map(mask_of, self.twin_free().quotient))

    def components(self, graph: Graph) -> list[list[Vertex]]:
        """The components of the graph plus this perturbation."""
        names, parts = list(graph), self._parts()
        added = [combine(parts, mask_of(around)) for around in self.quotient]
        rows = [row ^ added[self.types[v]] for v, row in zip(names, bit_rows(graph), strict=True)]
        return [[names[v] for v in bits_of(mask)] for mask in component_masks(rows)]

    def patterns(self) -> list[Pattern]:
        """Flips and pairs that sum to this looped graph, and cost its rank in ancillas."""
        reduced = self.twin_free()
        flips, pairs = flips_and_pairs([mask_of(around) for around in reduced.quotient])
        parts = reduced._parts()

        def members(types: int) -> list[int]:
            return bits_of(combine(parts, types))

        return [*(Flip(members(a)) for a in flips), *(Pair(*map(members, ab)) for ab in pairs)]

    def by_type(self, vertices: list[Vertex]) -> dict[int, list[Vertex]]:
        """These vertices, grouped by type. For a component, the keys are its signature."""
        groups = defaultdict(list)
        for vertex in vertices:
            groups[self.types[vertex]].append(vertex)
        return dict(groups)

    def _parts(self) -> list[int]:
        parts = [0] * len(self.quotient)
        for number, j in enumerate(self.types.values()):
            parts[j] |= 1 << number
        return parts
