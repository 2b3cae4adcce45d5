"""The perturbation of least rank, or of the fewest flips, that makes a given difference."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx

from graphstates._conversion.clifford_frames import Rows
from graphstates._conversion.graph_checks import check_pair
from graphstates._conversion.minimum_rank.rank_search import (
    RankSearch,
    greedy_diagonal,
    off_diagonal_bound,
    pivot_alone,
    rank_with,
)
from graphstates._graphs.gf2 import bits_of, rank
from graphstates._graphs.numbered import bit_rows, graph_of_rows, induced_rows
from graphstates._graphs.symmetric_matrices import flips_and_pairs, only_flips
from graphstates._search.bounds import Bounded, Bounds, BoundsSum
from graphstates._search.clock import STOPS, Clock
from graphstates._search.racing import Search, race, run_all
from simulate._support.graphs import Graph, Vertex, name_some, positions
from simulate._support.html_tables import html_table
from simulate._support.vertex_names import sets_json


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Perturbation(Bounded):
    """A symmetric matrix over GF(2), as a graph with loops, and the `flips` that sum to it.

    `value` is the rank of `matrix`, or for `flip_distance` the number of flips.

    Attributes:
        matrix: The graph, with a loop for each 1 on the diagonal.
    """

    matrix: Graph

    @cached_property
    def flips(self) -> tuple[frozenset[Vertex], ...]:
        """The sets to flip. They are found on first use: a sparse matrix can have huge ones."""
        names, flips = list(self.matrix), only_flips(*flips_and_pairs(bit_rows(self.matrix)))
        return tuple(frozenset(names[v] for v in bits_of(flip)) for flip in flips)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data.

        Returns:
            The bounds, and the ones of the matrix as pairs of vertices.

        Raises:
            InputError: If the name of a vertex has no JSON form.

        Example:
            >>> import graphstates as gs
            >>> sorted(gs.minimum_rank(gs.graph_family("path:2")).to_dict()["matrix"])
            [[0, 0], [0, 1], [1, 1]]
        """
        return self._bounds_json() | {"matrix": sets_json(self.matrix.edges, self.matrix)}

    def _repr_html_(self) -> str:
        loops = [vertex for vertex in self.matrix if self.matrix.has_edge(vertex, vertex)]
        rows = [
            ("Vertices", len(self.matrix)),
            ("Pairs toggled", self.matrix.number_of_edges() - len(loops)),
            ("Ones on the diagonal", name_some(loops) or "none"),
        ]
        return html_table(repr(self), rows)

    def __repr__(self) -> str:
        return (
            f"Perturbation(value={self.value}, lower_bound={self.lower_bound}, "
            f"optimal={self.optimal})"
        )


def edge_difference(g: Graph, h: Graph) -> Rows:
    """The edges that only one of the graphs has, in the first's vertex order."""
    check_pair(g, h)
    return [a ^ b for a, b in zip(bit_rows(g), bit_rows(h, g), strict=True)]


class _Component:
    """The bounds for one connected graph; ranks add up over components."""

    def __init__(self, rows: Rows) -> None:
        self._rows, self._search = rows, RankSearch()
        #: The witness is the diagonal.
        self.bounds = Bounds(rank(rows), 0, 1)
        #: Whether it is proven that only the zero diagonal reaches the least rank.
        self.needs_zero_diagonal = False

    def run(self, prefer_loops: bool) -> Search[None]:
        diagonal = yield from greedy_diagonal(self._rows)
        greedy = rank_with(self._rows, diagonal)
        if not self.bounds.offer(greedy, diagonal) and greedy == self.bounds.value:
            self.bounds.exchange(diagonal)
        self.bounds.raise_lower(off_diagonal_bound(self._rows))
        yield from race([self._close_gap(from_below=False), self._close_gap(from_below=True)])
        if prefer_loops and not self.bounds.witness:
            yield from self._find_loop()

    def _close_gap(self, from_below: bool) -> Search[None]:
        bounds = self.bounds
        while not bounds.closed:
            most = bounds.lower if from_below else bounds.value - 1
            if found := (yield from self._search.least(self._rows, most)):
                bounds.offer(found.rank, found.diagonal)
            bounds.raise_lower(found.rank if found else most + 1)

    def _find_loop(self) -> Search[None]:
        for vertex in range(len(self._rows)):
            pivot = pivot_alone(self._rows, vertex)
            if rest := (yield from self._search.least(pivot.rest, self.bounds.value - 1)):
                self.bounds.exchange(rest.diagonal ^ pivot.shift)
                return
        self.needs_zero_diagonal = True


def _bounds(components: Sequence[_Component], count_flips: bool) -> tuple[int, int]:
    ranks = BoundsSum(component.bounds for component in components)
    if not (count_flips and components):
        return ranks.value, ranks.lower
    proven_loopless = all(component.needs_zero_diagonal for component in components)
    return ranks.value + (not any(ranks.witnesses)), ranks.lower + proven_loopless


def _in_postorder(graph: Graph) -> list[list[int]]:
    """The components with edges. The search then clears one branch at a time, and graphs recur."""
    number = positions(graph)
    return [
        [number[v] for v in nx.dfs_postorder_nodes(graph, min(part, key=number.__getitem__))]
        for part in nx.connected_components(graph)
        if len(part) > 1
    ]


def least_perturbation(
    rows: Rows, names: list[Vertex], clock: Clock, *, count_flips: bool
) -> Perturbation:
    """The best choice of a diagonal for these rows."""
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
        for index in bits_of(component.bounds.witness)
    ]
    matrix.add_edges_from((names[vertex], names[vertex]) for vertex in loops)
    value, lower_bound = _bounds(components, count_flips)
    return Perturbation(value=value, lower_bound=lower_bound, matrix=matrix)
