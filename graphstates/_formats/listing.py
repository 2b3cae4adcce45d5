"""What every reader produces, and the one step from there to a simple graph."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphstates._graphs.size_limits import check_graph_size
from simulate._support.errors import InputNote
from simulate._support.geography import (
    METRES_NOTE,
    TAKEN_AS_KM,
    Length,
    are_metres,
    as_metres,
    shorter,
    usual_detour,
)
from simulate._support.graphs import Graph, Vertex
from simulate._support.link_fields import Given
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
    degrees: dict[int, Position] = field(default_factory=dict)
    """Longitude and latitude, by the vertex's index."""
    lengths: dict[int, Length] = field(default_factory=dict)
    """By the edge's place in the listing."""
    format: str | None = None
    """What the file was read as."""
    graph_attributes: dict[str, object] = field(default_factory=dict)
    """What the file says of the graph as a whole, for `graph.graph`."""
    settings: dict[int, dict[str, Given]] = field(default_factory=dict)
    """A link's own settings, by the edge's place in the listing."""
    vertex_values: dict[int, dict[str, float | str]] = field(default_factory=dict)
    """A vertex's further numbers and a site's own settings, by its index."""
    ignored: Sequence[str] = ()
    """The fields that seem to describe hardware, but give no setting."""


def build_graph(listing: Listing, source: str) -> Graph:
    """The simple graph, with a note on all that separates it from the listing."""
    names, notes = listing.names, list(listing.notes)
    pairs = np.asarray(listing.ends, dtype=np.int64).reshape(-1, 2)
    check_graph_size(source, vertices=len(names), edges=len(pairs))
    is_loop = pairs[:, 0] == pairs[:, 1]
    if is_loop.any():
        first = quoted(names[pairs[is_loop][0, 0]])
        notes.append(f"dropped {counted(int(is_loop.sum()), 'loop')} (the first at {first})")
    graph = _join(list(names), pairs[~is_loop] if is_loop.any() else pairs)
    lengths = _in_fitting_unit(listing, pairs, notes)
    lengths_differ = _add_lengths(graph, names, pairs, lengths)
    _add_settings(graph, listing, pairs, lengths)
    if repeats := len(pairs) - int(is_loop.sum()) - graph.number_of_edges():
        kept = ", keeping the shortest length" * lengths_differ
        notes.append(f"merged {counted(repeats, 'repeated edge')}{kept}")
    for index, (longitude, latitude) in listing.degrees.items():
        graph.nodes[names[index]].update(longitude=longitude, latitude=latitude)
    for index, values in listing.vertex_values.items():
        graph.nodes[names[index]].update(values)
    for index, position in listing.positions.items():
        graph.nodes[names[index]]["pos"] = position
    graph.graph.update(listing.graph_attributes)
    if listing.format:
        graph.graph["file_format"] = listing.format
    for note in notes:
        warnings.warn(f"{source}: {note}", InputNote, stacklevel=3)  # At read_graph's caller.
    return graph


def _join(names: list[Vertex], pairs: Pairs) -> Graph:
    graph: Graph = nx.Graph()
    graph.add_nodes_from(names)
    # In slices, so that millions of edges never exist as Python integers all at once.
    for start in range(0, len(pairs), 100_000):
        ends = map(names.__getitem__, pairs[start : start + 100_000].ravel().tolist())
        graph.add_edges_from(zip(ends, ends, strict=True))
    return graph


def _in_fitting_unit(listing: Listing, pairs: Pairs, notes: list[str]) -> dict[int, Length]:
    """Lengths without a unit are kilometres, unless the coordinates show them to be metres."""
    lengths = listing.lengths if listing.degrees else {}
    bare = {place: x for place, x in lengths.items() if x.source.endswith(TAKEN_AS_KM)}
    at = listing.degrees.get
    if not are_metres(
        usual_detour((x.km, at(pairs[i, 0]), at(pairs[i, 1])) for i, x in bare.items())
    ):
        return listing.lengths
    notes.append(METRES_NOTE)
    return lengths | {place: as_metres(length) for place, length in bare.items()}


def _add_settings(graph: Graph, listing: Listing, pairs: Pairs, lengths: dict[int, Length]) -> None:
    """Of parallel fibres the shortest counts, and of those the first that has settings."""
    sources: dict[str, dict[str, None]] = {}
    for place, settings in listing.settings.items():
        own = graph.get_edge_data(*(listing.names[end] for end in pairs[place].tolist()))
        km = lengths[place].km if place in lengths else None
        if own is not None and own.get("length_km") == km and own.keys() <= {"length_km"}:
            for name, (value, source) in settings.items():
                own[name] = value
                sources.setdefault(name, {})[source] = None
    if sources:
        graph.graph["setting_sources"] = {name: "; ".join(of) for name, of in sources.items()}
    if listing.ignored:
        graph.graph["ignored_fields"] = list(listing.ignored)


def _add_lengths(
    graph: Graph, names: Sequence[Vertex], pairs: Pairs, lengths: dict[int, Length]
) -> bool:
    """Set `length_km` and `length_source`, and tell whether parallel fibres differ in length."""
    differ = False
    sources: dict[str, None] = {}
    for place, (km, source) in lengths.items():
        first, second = pairs[place].tolist()
        if first != second:
            attributes = graph.edges[names[first], names[second]]
            earlier = attributes.get("length_km", km)
            attributes["length_km"] = shorter(earlier, km)
            differ |= earlier != km
            sources[source] = None
    if sources:
        graph.graph["length_source"] = "; ".join(sources)
    return differ
