"""Routing on a map of hundreds of sites, where networkx's searches take too long."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from simulate._support.graphs import Graph, Vertex, positions


class LargeMap:
    """The shortest paths under each power of the waits, in floating point."""

    def __init__(self, lit: Graph, powers: Sequence[int]) -> None:
        self._sites, self._number = list(lit), positions(lit)
        ends = np.array([[self._number[site] for site in edge] for edge in lit.edges], np.int32).T
        links = np.array([data["wait^0"] for *_, data in lit.edges(data=True)], float)
        waits = np.array([float(data["wait^1"]) for *_, data in lit.edges(data=True)]) / links
        waits = np.minimum(waits / waits.min(), 1e70)  # The fourth power must stay finite.
        shape = (len(lit), len(lit))
        self._weights = [csr_array((links * waits**p, tuple(ends)), shape) for p in powers]
        self._squares = self._weights[powers.index(2)]
        self._trees: dict[int, list[Any]] = {}

    def paths(self, start: Vertex, end: Vertex) -> list[list[Vertex]]:
        root, found = self._number[start], []
        if root not in self._trees:
            self._trees[root] = [dijkstra(one, False, root, True)[1] for one in self._weights]
        for before in self._trees[root]:
            path = [self._number[end]]
            while path[-1] != root:
                path.append(before[path[-1]])
            found.append([self._sites[site] for site in reversed(path)])
        return found

    def central_sites(self, sources: Sequence[Vertex]) -> list[Vertex]:
        roots = [self._number[site] for site in sources]
        totals = dijkstra(self._squares, False, roots).sum(axis=0)
        order = np.argsort(totals, kind="stable")[: np.isfinite(totals).sum()]
        return list(map(self._sites.__getitem__, order.tolist()))
