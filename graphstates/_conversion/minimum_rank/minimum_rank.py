"""Minimum rank over GF(2), the rank distance, and the fewest flips between two graphs."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import networkx as nx

from graphstates._conversion.clifford_frames import Rows
from graphstates._conversion.graph_checks import check_graph, check_pair
from graphstates._conversion.minimum_rank.rank_search import (
    Completion,
    RankSearch,
    greedy_diagonal,
    pivot_alone,
    rank_bound,
    rank_with,
)
from graphstates._graphs.gf2 import bits_of, rank
from graphstates._graphs.numbered import bit_rows, graph_of_rows, induced_rows
from graphstates._graphs.symmetric_matrices import flips_and_pairs, only_flips
from graphstates._search.bounds import Bounded
from graphstates._search.clock import DEFAULT_TIME_LIMIT, STOPS, Clock
from graphstates._search.racing import Search, race, run_all
from simulate._support.graphs import Graph, Vertex, positions
from simulate._support.progress import ProgressOption


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Perturbation(Bounded):
    """A symmetric matrix over GF(2), as a graph with loops, and the `flips` that sum to it.

    `value` is the rank of `matrix`, or for `flip_distance` the number of flips.
    """

    matrix: Graph

    @cached_property
    def flips(self) -> tuple[frozenset[Vertex], ...]:
        """They are found on first use, since a large sparse matrix can have huge ones."""
        names, flips = list(self.matrix), only_flips(*flips_and_pairs(bit_rows(self.matrix)))
        return tuple(frozenset(names[v] for v in bits_of(flip)) for flip in flips)

    def __repr__(self) -> str:
        return (
            f"Perturbation(value={self.value}, lower_bound={self.lower_bound}, "
            f"optimal={self.optimal})"
        )


def minimum_rank(
    graph: Graph, *, time_limit: float | None = DEFAULT_TIME_LIMIT, progress: ProgressOption = None
) -> Perturbation:
    """The least rank over GF(2) of the adjacency matrix, when its diagonal may be chosen freely.

    >>> minimum_rank(nx.complete_graph(5)).value, minimum_rank(nx.path_graph(5)).value
    (1, 4)

    Deciding rank k takes O(2^k) pivots.
    """
    check_graph(graph)
    return _solve(bit_rows(graph), list(graph), Clock(time_limit, progress), count_flips=False)


def rank_distance(
    g: Graph,
    h: Graph,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    progress: ProgressOption = None,
) -> Perturbation:
    """The least rank of a symmetric matrix that turns `g` into `h`: an upper bound on `distance`.

    >>> rank_distance(nx.empty_graph(6), nx.complete_multipartite_graph(2, 2, 2)).value
    2

    It is the `minimum_rank` of the edges that only one of the graphs has.
    """
    return _solve(_difference(g, h), list(g), Clock(time_limit, progress), count_flips=False)


def flip_distance(
    g: Graph,
    h: Graph,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    progress: ProgressOption = None,
) -> Perturbation:
    """The fewest flips that turn `g` into `h`: the rank distance, or one more.

    >>> result = flip_distance(nx.empty_graph(6), nx.complete_multipartite_graph(2, 2, 2))
    >>> result.value, [len(flip) for flip in result.flips]
    (3, [4, 4, 4])

    It costs at most one more rank search for each vertex.
    """
    return _solve(_difference(g, h), list(g), Clock(time_limit, progress), count_flips=True)


def _difference(g: Graph, h: Graph) -> Rows:
    check_pair(g, h)
    return [a ^ b for a, b in zip(bit_rows(g), bit_rows(h, g), strict=True)]


class _Component:
    """The bounds for one connected graph; ranks add up over components."""

    def __init__(self, rows: Rows) -> None:
        self._rows, self._search = rows, RankSearch()
        self.best, self.lower_bound = Completion(rank(rows), 0), 1
        #: Whether it is proven that only the zero diagonal reaches the least rank.
        self.needs_zero_diagonal = False

    def run(self, prefer_loops: bool) -> Search[None]:
        diagonal = yield from greedy_diagonal(self._rows)
        greedy = Completion(rank_with(self._rows, diagonal), diagonal)
        self.best = min(greedy, self.best, key=lambda completion: completion.rank)
        self.lower_bound = rank_bound(self._rows)
        yield from race([self._close_gap(from_below=False), self._close_gap(from_below=True)])
        if prefer_loops and not self.best.diagonal:
            yield from self._find_loop()

    def _close_gap(self, from_below: bool) -> Search[None]:
        while self.lower_bound < self.best.rank:
            most = self.lower_bound if from_below else self.best.rank - 1
            found = yield from self._search.least(self._rows, most)
            self.best = found or self.best
            self.lower_bound = found.rank if found else max(self.lower_bound, most + 1)

    def _find_loop(self) -> Search[None]:
        for vertex in range(len(self._rows)):
            pivot = pivot_alone(self._rows, vertex)
            if rest := (yield from self._search.least(pivot.rest, self.best.rank - 1)):
                self.best = Completion(rest.rank + 1, rest.diagonal ^ pivot.shift)
                return
        self.needs_zero_diagonal = True


def _bounds(components: Sequence[_Component], count_flips: bool) -> tuple[int, int]:
    value = sum(component.best.rank for component in components)
    lower_bound = sum(component.lower_bound for component in components)
    if count_flips and components:
        value += not any(component.best.diagonal for component in components)
        lower_bound += all(component.needs_zero_diagonal for component in components)
    return value, lower_bound


def _in_postorder(graph: Graph) -> list[list[int]]:
    """The components with edges. The search then clears one branch at a time, and graphs recur."""
    number = positions(graph)
    return [
        [number[v] for v in nx.dfs_postorder_nodes(graph, min(part, key=number.__getitem__))]
        for part in nx.connected_components(graph)
        if len(part) > 1
    ]


def _solve(rows: Rows, names: list[Vertex], clock: Clock, *, count_flips: bool) -> Perturbation:
    matrix = graph_of_rows(rows, names)
    parts = _in_postorder(matrix)
    components = [_Component(induced_rows(rows, part)) for part in parts]
    with suppress(*STOPS):
        run_all(
            (component.run(count_flips) for component in components),
            clock.check,
            lambda: clock.report("choosing the diagonal", *_bounds(components, count_flips)),
        )
    loops = [
        part[index]
        for part, component in zip(parts, components, strict=True)
        for index in bits_of(component.best.diagonal)
    ]
    matrix.add_edges_from((names[vertex], names[vertex]) for vertex in loops)
    value, lower_bound = _bounds(components, count_flips)
    return Perturbation(value=value, lower_bound=lower_bound, matrix=matrix)
