"""Rank integrity is W[1]-hard (Theorem 1.4): the reduction from clique, in both directions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations, product
from math import comb

import networkx as nx

from graphstates._clustering.patterns import Flip
from graphstates._clustering.result import Clustering, integrity_result
from graphstates._graphs.gf2 import dot
from graphstates._graphs.size_limits import MAX_VERTICES, check_graph_size
from graphstates.paper._looped_graphs import LoopedGraph
from simulate import InputError, VerificationError
from simulate._support.arguments import whole_number
from simulate._support.graphs import (
    Graph,
    Vertex,
    check_known,
    frozen_graph,
    positions,
)
from simulate._support.html_tables import html_table
from simulate._support.stabilizer_states import State, graph_of

# An exponent that is past every size limit: larger ones need not be raised to a power.
_HUGE = MAX_VERTICES.bit_length()


def sylvester_hadamard_graph(n: int) -> Graph:
    """H_n: the n-bit numbers, two of them adjacent if they share an even number of ones.

    It has about 4^(n − 1) edges. After a perturbation of rank k, for n ≥ 2k + 3, one component
    holds all but 2^(2k + 1) vertices (Lemma 5.3).

    Args:
        n: The number of bits, at least 1.

    Returns:
        The graph, on the vertices 0 to 2ⁿ − 1.

    Raises:
        InputError: If `n` is below 1, or the graph would pass the size limits.

    Example:
        >>> list(sylvester_hadamard_graph(2).edges)
        [(0, 1), (0, 2), (0, 3), (1, 2)]
    """
    size = 2 ** min(whole_number(n, "n", least=1), _HUGE)
    check_graph_size(f"H_{n}", vertices=size, edges=size * size // 4)
    graph: Graph = nx.empty_graph(size)
    graph.add_edges_from(_orthogonal_pairs(size))
    return graph


def _orthogonal_pairs(size: int) -> Iterable[tuple[int, int]]:
    return ((x, y) for x, y in combinations(range(size), 2) if not dot(x, y))


def clique_vectors(k: int) -> tuple[list[int], dict[tuple[int, int], int]]:
    """Vectors of GF(2)^(k − 1) for the vertices and the edges of K_k (Lemma 5.4).

    A vertex and an edge have dot product 1 exactly if they are incident.
    """
    units = [1 << axis for axis in range(k - 1)]
    ends = [*units, 0]
    return [*units, sum(units)], {(a, b): ends[a] ^ ends[b] for a, b in combinations(range(k), 2)}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CliqueGadget:
    """Γ_k(G) as `graph`, for the `source` G.

    G has a clique of `k` vertices exactly if the (k − 1)-rank-integrity of `graph` is at most
    `threshold`. The vertices are ("vertex", v, copy), ("edge", u, v, copy) and ("dummy", number).

    Attributes:
        source: The graph G.
        k: The size of the clique.
        graph: Γ_k(G).
    """

    source: Graph
    k: int
    graph: Graph

    @property
    def threshold(self) -> int:
        """The size of `graph` less the copies of a clique's edges."""
        return len(self.graph) - comb(self.k, 2) * _copies(self.k)

    def _repr_html_(self) -> str:
        graphs = {"G": self.source, "Gadget": self.graph}
        rows = ((name, len(graph), graph.number_of_edges()) for name, graph in graphs.items())
        title = f"The gadget for a clique of {self.k}, with threshold {self.threshold:,}"
        return html_table(title, rows, ("", "Vertices", "Edges"))

    def clustering_from_clique(
        self, clique: Iterable[Vertex], *, verify: bool = True
    ) -> Clustering:
        """A perturbation of rank k − 1 that cuts off the copies of the clique's edges.

        Its lower bound comes from the converse: the giant component misses at most half a vertex's
        worth of H_p, and the copies of at most as many edges as the clique has.

        Args:
            clique: `k` vertices of `source`, all adjacent.
            verify: Whether to prove the protocol in stim.

        Returns:
            A `Clustering` of `graph` whose `value` is at most `threshold`.

        Raises:
            InputError: If the vertices are no clique of that size.

        Example:
            >>> gadget = clique_gadget(nx.path_graph("abc"), 2)
            >>> gadget.clustering_from_clique("ab").value <= gadget.threshold
            True
        """
        members, copies = self._checked(clique), _copies(self.k)
        of_vertex, of_edge = clique_vectors(self.k)
        vectors: dict[tuple[Vertex, ...], int] = {
            ("vertex", vertex): vector for vertex, vector in zip(members, of_vertex, strict=True)
        }
        vectors |= {("edge", members[a], members[b]): vector for (a, b), vector in of_edge.items()}
        # The matrix UᵀU is the sum of one flip for each coordinate.
        columns = [vectors.get(name[:-1], 0) for name in self.graph]
        flips = [
            Flip([number for number, vector in enumerate(columns) if vector >> axis & 1])
            for axis in range(self.k - 1)
        ]
        return integrity_result(
            self.graph,
            flips,
            promised=self.threshold,
            lower_bound=self.threshold - copies // 2,
            verify=verify,
            by_rank=True,
        )

    def clique_from_perturbation(self, perturbation: Graph) -> frozenset[Vertex]:
        """The clique behind a graph with loops, of rank under k, that meets the threshold.

        It consists of the edges that have a copy outside the giant component of H_p.

        Args:
            perturbation: A graph with loops on vertices of `graph`, such as the `perturbation` of a
                rank result.

        Returns:
            The `k` vertices of a clique of `source`.

        Raises:
            InputError: If the rank is `k` or more, or a component above the threshold is left.

        Example:
            >>> gadget = clique_gadget(nx.path_graph("abc"), 2)
            >>> perturbation = gadget.clustering_from_clique("ab").perturbation
            >>> sorted(gadget.clique_from_perturbation(perturbation))
            ['a', 'b']
        """
        added = LoopedGraph.from_networkx(self.graph, perturbation)
        if added.rank() >= self.k:
            raise InputError(
                f"the perturbation has rank {added.rank()}, loops counted; "
                f"give one of rank at most {self.k - 1}"
            )
        components = added.components(self.graph)
        if (largest := max(map(len, components))) > self.threshold:
            raise InputError(
                f"the perturbation leaves a component of {largest:,} vertices, which shows no "
                f"clique; give one that leaves at most {self.threshold:,}"
            )
        ends = {name: name[1:3] for name in self.graph if name[0] == "edge"}
        giant = set(max(components, key=lambda part: sum(name not in ends for name in part)))
        missed = {edge for name, edge in ends.items() if name not in giant}
        clique = frozenset(vertex for edge in missed for vertex in edge)
        if (len(clique), len(missed)) != (self.k, comb(self.k, 2)):
            raise VerificationError("the edges outside the giant component are no clique")
        return clique

    def _checked(self, clique: Iterable[Vertex]) -> list[Vertex]:
        """The clique in the order of `source`, which is that of the names of its edges."""
        if not isinstance(clique, Iterable):
            raise InputError(f"the clique is {clique!r}; give a collection of {self.k} vertices")
        given = list(clique)
        check_known(given, self.source, "the clique")
        members = sorted(set(given), key=positions(self.source).__getitem__)
        if len(members) != self.k:
            raise InputError(f"the clique has {len(members)} distinct vertices; give {self.k}")
        for u, v in combinations(members, 2):
            if not self.source.has_edge(u, v):
                raise InputError(f"the clique: {u!r} and {v!r} are not adjacent; give a clique")
        return members

    def __repr__(self) -> str:
        return f"CliqueGadget(k={self.k}, vertices={len(self.graph)}, threshold={self.threshold})"


def clique_gadget(graph: State, k: int) -> CliqueGadget:
    """Γ_k(G): the rank integrity instance that asks whether a graph has a clique of k vertices.

    Each vertex and edge gets 4^k copies, and those of the vertices are densely joined, so k = 4 is
    the most that fits the limit on edges. See Lemma 5.8.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        k: The size of the clique, at least 2.

    Returns:
        The `CliqueGadget`, which turns cliques into perturbations and back.

    Raises:
        InputError: If the graph is not simple, `k` is below 2, or the gadget would pass the size
            limits.

    Example:
        >>> gadget = clique_gadget(nx.path_graph("abc"), 2)
        >>> result = gadget.clustering_from_clique("bc")
        >>> result.value <= gadget.threshold, result.verification.ok
        (True, True)
        >>> sorted(gadget.clique_from_perturbation(result.perturbation))
        ['b', 'c']
    """
    graph = graph_of(graph, form_matters=True)
    k = whole_number(k, "k", least=2)
    copies = _copies(min(k, _HUGE))
    size = 1 << (max(len(graph), 2 * comb(k, 2)) * copies - 1).bit_length()
    edge_copies = graph.number_of_edges() * copies
    check_graph_size(
        f"the gadget for k = {k}",
        vertices=size + edge_copies,
        edges=size * size // 4 + 2 * copies * edge_copies,
    )
    robust: list[Vertex] = [("vertex", v, copy) for v in graph for copy in range(copies)]
    robust += [("dummy", number) for number in range(size - len(robust))]
    gadget: Graph = nx.empty_graph(robust)
    gadget.add_edges_from((robust[x], robust[y]) for x, y in _orthogonal_pairs(size))
    position = positions(graph)
    for edge in graph.edges:
        u, v = sorted(edge, key=position.__getitem__)
        gadget.add_edges_from(
            (("edge", u, v, copy), ("vertex", end, other))
            for copy, end, other in product(range(copies), edge, range(copies))
        )
    return CliqueGadget(source=frozen_graph(graph, graph.edges), k=k, graph=nx.freeze(gadget))


def _copies(k: int) -> int:
    return 1 << 2 * k
