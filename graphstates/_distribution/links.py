"""Numbered sites and what it costs to join them. A set of sites is a mask."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import networkx as nx

from graphstates._graphs.gf2 import bits_of
from simulate._support.graphs import Graph

Link = tuple[int, int]
#: Steiner trees on more sites than this are grown from one start only.
_MOST_SITES_ALL_TRIED = 6
_MOST_TREES_KEPT = 200_000


class Tree(NamedTuple):
    """Links that join some sites."""

    cost: int
    links: list[Link]


class Links:
    """Sites 0 to size − 1, and links whose costs are whole numbers."""

    def __init__(self, size: int, costs: Mapping[Link, int]) -> None:
        self.size = size
        self._graph: Graph = nx.empty_graph(size)
        # Of equally cheap paths the one with the fewest links wins, which also tames costs of 0.
        self._graph.add_weighted_edges_from((*link, c * size + 1) for link, c in costs.items())
        self._costs = dict(costs)
        self._searched: dict[int, tuple[dict[int, list[int]], dict[int, Any]]] = {}
        self._trees: dict[int, Tree] = {}

    @property
    def costs(self) -> Mapping[Link, int]:
        return self._costs

    @cached_property
    def cheapest(self) -> int:
        return min(self.costs.values(), default=0)

    @cached_property
    def usual(self) -> int:
        """A typical link's cost, which sets the scale of the annealing."""
        paid = sorted(filter(None, self.costs.values())) or [1]
        return paid[len(paid) // 2]

    @cached_property
    def is_forest(self) -> bool:
        return not self.size or bool(nx.is_forest(self._graph))

    def neighbours(self, site: int) -> Sequence[int]:
        return list(self._graph[site])

    def cost(self, first: int, second: int) -> int:
        """That of a link."""
        return self._costs[(first, second) if (first, second) in self._costs else (second, first)]

    def distance(self, first: int, second: int) -> int:
        """The cost of a cheapest path, which must exist."""
        return int(self._search(first)[1][second]) // self.size

    def reached(self, site: int) -> Collection[int]:
        """The sites to which a path leads."""
        return self._search(site)[1]

    def towards(self, root: int, site: int) -> int:
        """The next site on a cheapest path to the root."""
        return self._search(root)[0][site][0]

    def path(self, first: int, last: int) -> list[int]:
        sites = [first]
        while sites[-1] != last:
            sites.append(self.towards(last, sites[-1]))
        return sites

    def centre(self, weights: Mapping[int, int]) -> int:
        """The site with the least weighted distance to these, which paths must join."""
        return min(
            self.reached(next(iter(weights))),
            key=lambda hub: sum(w * self.distance(site, hub) for site, w in weights.items()),
        )

    def joining_cost(self, sites: int) -> int:
        """The cost of `tree`."""
        return self.tree(sites).cost

    def tree(self, sites: int) -> Tree:
        """A cheap tree that joins the sites, by Takahashi and Matsuyama's heuristic."""
        if sites not in self._trees:
            if len(self._trees) >= _MOST_TREES_KEPT:
                self._trees.clear()
            ends = bits_of(sites)
            starts = ends if 2 < len(ends) <= _MOST_SITES_ALL_TRIED else ends[:1]
            self._trees[sites] = min(self._grown(start, ends) for start in starts)
        return self._trees[sites]

    def _grown(self, start: int, ends: list[int]) -> Tree:
        """The nearest of the sites that are left joins the tree, again and again."""
        nearest = {end: (self._search(end)[1][start], start) for end in ends if end != start}
        links: list[Link] = []
        while nearest:
            end = min(nearest, key=nearest.__getitem__)
            path = self.path(nearest.pop(end)[1], end)
            links += pairwise(path)
            for other, known in nearest.items():
                lengths = self._search(other)[1]
                nearest[other] = min([known, *((lengths[site], site) for site in path[1:])])
        return Tree(sum(self.cost(*link) for link in links), links)

    def _search(self, site: int) -> tuple[dict[int, list[int]], dict[int, Any]]:
        if site not in self._searched:
            self._searched[site] = nx.dijkstra_predecessor_and_distance(self._graph, site)
        return self._searched[site]


class AllLinked(Links):
    """Every two sites share a link of cost 1. There may be too many links to list."""

    def __init__(self, size: int) -> None:
        super().__init__(size, {})
        self.cheapest = self.usual = 1
        self.is_forest = size <= 2

    @cached_property
    def costs(self) -> Mapping[Link, int]:
        return dict.fromkeys(combinations(range(self.size), 2), 1)

    def neighbours(self, site: int) -> Sequence[int]:
        return [*range(site), *range(site + 1, self.size)]

    def cost(self, first: int, second: int) -> int:
        return 1

    def distance(self, first: int, second: int) -> int:
        return int(first != second)

    def reached(self, site: int) -> Collection[int]:
        return range(self.size)

    def towards(self, root: int, site: int) -> int:
        return root

    def centre(self, weights: Mapping[int, int]) -> int:
        return max(weights, key=weights.__getitem__)

    def joining_cost(self, sites: int) -> int:
        return sites.bit_count() - 1

    def tree(self, sites: int) -> Tree:
        first, *others = bits_of(sites)
        return Tree(len(others), [(first, other) for other in others])
