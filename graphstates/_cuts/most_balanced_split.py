"""Balanced cuts of low rank, in the user's names."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from graphstates._cuts.cut_rank import cut_rank
from graphstates._graphs.numbered import neighbour_lists
from graphstates._search.bounds import Bounded
from graphstates._splits.best_splits import balanced_split_side
from simulate import VerificationError
from simulate._support.graphs import Graph, Vertex, name_some
from simulate._support.html_tables import html_table
from simulate._support.stabilizer_states import State, graph_of
from simulate._support.vertex_names import sets_json


@dataclass(frozen=True, kw_only=True, eq=False)
class Cut(Bounded):
    """A division of a graph's vertices into two sides.

    Attributes:
        value: The size of the larger side, also called `width`.
        lower_bound: A proven bound: no cut within the rank allowed has a smaller width.
        sides: The two sets of vertices, the larger first.
        rank: The cut-rank, which may be less than was allowed.

    Example:
        >>> import networkx as nx
        >>> cut = most_balanced_split(nx.path_graph("abcde"))
        >>> [len(side) for side in cut.sides], cut.rank, cut.optimal
        ([3, 2], 1, True)
    """

    sides: tuple[frozenset[Vertex], frozenset[Vertex]]
    rank: int
    _vertices: tuple[Vertex, ...] = field(default=(), repr=False)

    @property
    def width(self) -> int:
        """The size of the larger side."""
        return self.value

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data.

        Returns:
            What `graphstates cut --json` prints, without the keys about its input and options.

        Raises:
            InputError: If the name of a qubit has no JSON form.

        Example:
            >>> import graphstates as gs
            >>> path = gs.graph_family("path:4")
            >>> gs.most_balanced_split(path).to_dict()["rank"]
            1
        """
        sides = sets_json(self.sides, self._vertices)
        return self._bounds_json() | {"rank": self.rank, "sides": sides}

    def _repr_html_(self) -> str:
        proof = "optimal" if self.optimal else f"best found, lower bound {self.lower_bound:,}"
        rows = ((len(side), name_some(sorted(side, key=str))) for side in self.sides)
        title = f"A cut of rank {self.rank} and width {self.width:,} ({proof})"
        return html_table(title, rows, ("Size", "Side"))


def most_balanced_split(graph: State) -> Cut:
    """A cut of rank at most 1 whose larger side is as small as possible.

    It takes near-linear time on the split decomposition.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.

    Returns:
        A `Cut` whose `value` is the size of the larger side. It is always optimal.

    Raises:
        InputError: If the graph is not simple.

    See Also:
        `most_balanced_cut` allows a higher rank, and `split_decomposition` shows every split.

    Example:
        >>> import networkx as nx
        >>> most_balanced_split(nx.path_graph(7)).width
        4
    """
    graph = graph_of(graph)
    side = balanced_split_side(neighbour_lists(graph))
    return checked_cut(graph, side, 1, lower_bound=len(graph) - len(side))


def checked_cut(graph: Graph, side: Iterable[int], k: int, *, lower_bound: int) -> Cut:
    """The cut with this side, after computing its rank afresh."""
    names = list(graph)
    one = frozenset(names[vertex] for vertex in side)
    smaller, larger = sorted((one, frozenset(names) - one), key=len)
    rank = cut_rank(graph, smaller)
    if rank > k or len(larger) < lower_bound:
        raise VerificationError(f"a cut of rank {rank} and width {len(larger)} breaks its bounds")
    return Cut(
        value=len(larger),
        lower_bound=lower_bound,
        sides=(larger, smaller),
        rank=rank,
        _vertices=tuple(names),
    )
