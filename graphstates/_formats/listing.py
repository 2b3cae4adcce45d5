"""What every reader produces, and the one step from there to a simple graph."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphstates._graphs.size_limits import check_graph_size
from simulate._support.errors import InputNote
from simulate._support.graphs import Graph, Vertex
from simulate._support.messages import counted, quoted

Position = tuple[float, float]
Pairs = NDArray[np.int64]

DIRECTIONS_NOTE = "ignored the directions of edges"
WEIGHTS_NOTE = "ignored the weights of edges"


@dataclass(frozen=True)
class Listing:
    """A graph as its file lists it, repeats and loops included."""

    names: Sequence[Vertex]
    ends: ArrayLike
    """Indices into `names`, two for each edge."""
    notes: Sequence[str] = ()
    positions: dict[int, Position] = field(default_factory=dict)


def build_graph(listing: Listing, source: str) -> Graph:
    """The simple graph, with a note on all that separates it from the listing."""
    names, notes = listing.names, list(listing.notes)
    pairs = np.asarray(listing.ends, dtype=np.int64).reshape(-1, 2)
    check_graph_size(source, vertices=len(names), edges=len(pairs))
    is_loop = pairs[:, 0] == pairs[:, 1]
    if is_loop.any():
        first = quoted(names[pairs[is_loop][0, 0]])
        notes.append(f"dropped {counted(int(is_loop.sum()), 'loop')} (the first at {first})")
        pairs = pairs[~is_loop]
    graph = _join(list(names), pairs)
    if repeats := len(pairs) - graph.number_of_edges():
        notes.append(f"merged {counted(repeats, 'repeated edge')}")
    for index, position in listing.positions.items():
        graph.nodes[names[index]]["pos"] = position
    for note in notes:
        warnings.warn(f"{source}: {note}", InputNote, stacklevel=4)  # At read_graph's caller.
    return graph


def _join(names: list[Vertex], pairs: Pairs) -> Graph:
    graph: Graph = nx.Graph()
    graph.add_nodes_from(names)
    # In slices, so that millions of edges never exist as Python integers all at once.
    for start in range(0, len(pairs), 100_000):
        ends = map(names.__getitem__, pairs[start : start + 100_000].ravel().tolist())
        graph.add_edges_from(zip(ends, ends, strict=True))
    return graph
