"""The graphs that local complementations can reach."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator

import networkx as nx

from graphstates._conversion.clifford_frames import Rows
from graphstates._conversion.graph_checks import check_graph
from graphstates._graphs.colour_refinement import refined_colours
from graphstates._graphs.gf2 import bits_of
from graphstates._graphs.numbered import bit_rows, complement_at, graph_of_rows, induced_rows
from simulate._support.graphs import Graph
from simulate._support.stabilizer_states import State, graph_of


def lc_orbit(graph: State, up_to_isomorphism: bool = False) -> Iterator[Graph]:
    """The graphs that are locally equivalent to this one.

    Orbits can be exponentially large. The iterator is lazy, but remembers what it has yielded.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        up_to_isomorphism: Whether to yield only one graph of each isomorphism class.

    Returns:
        An iterator: the graph itself, then the others by the complementations that they need.

    Raises:
        InputError: If the graph is not simple, or has over 30,000 vertices.

    See Also:
        `local_equivalence` tests one pair, and `fewest_edges` finds the sparsest member.

    Example:
        >>> sum(1 for _ in lc_orbit(nx.star_graph(3)))
        5
        >>> [len(member.edges) for member in lc_orbit(nx.star_graph(3), up_to_isomorphism=True)]
        [3, 6]
    """
    graph = graph_of(graph)
    check_graph(graph)
    names = list(graph)
    return (graph_of_rows(rows, names) for rows in _orbit(bit_rows(graph), up_to_isomorphism))


def _orbit(start: Rows, up_to_isomorphism: bool) -> Iterator[Rows]:
    classes = _IsomorphismClasses()
    seen, queue = {tuple(start)}, deque([start])
    if up_to_isomorphism:
        classes.add(start)
    yield start
    while queue:
        parent = queue.popleft()
        for vertex in range(len(parent)):
            changed = list(parent)
            complement_at(changed, vertex)
            if (rows := tuple(changed)) not in seen:
                seen.add(rows)
                if not up_to_isomorphism or classes.add(rows):
                    queue.append(rows)
                    yield rows


class _IsomorphismClasses:
    """Colour refinement settles most comparisons, and networkx the rest."""

    def __init__(self) -> None:
        self._sorted_forms: set[tuple[int, ...]] = set()
        self._by_colours: dict[tuple[int, ...], list[Rows]] = defaultdict(list)

    def add(self, rows: Rows) -> bool:
        """Record the graph, and say whether its class is new."""
        colours = refined_colours([bits_of(row) for row in rows], [0] * len(rows))
        form = tuple(induced_rows(rows, sorted(range(len(rows)), key=colours.__getitem__)))
        if form in self._sorted_forms:
            return False
        self._sorted_forms.add(form)
        palette = tuple(sorted(colours))
        alike = self._by_colours[palette]
        if any(_isomorphic(form, other, palette) for other in alike):
            return False
        alike.append(form)
        return True


def _isomorphic(first: Rows, second: Rows, colours: tuple[int, ...]) -> bool:
    graphs = [graph_of_rows(rows, range(len(rows))) for rows in (first, second)]
    for graph in graphs:
        nx.set_node_attributes(graph, dict(enumerate(colours)), "colour")
    return bool(nx.vf2pp_is_isomorphic(graphs[0], graphs[1], node_label="colour"))
