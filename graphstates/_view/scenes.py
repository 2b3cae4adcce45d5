"""The pictures of graphs, states, protocols and clusterings."""

from collections.abc import Collection, Iterable

import networkx as nx

from graphstates._view.captions import cost_text, gate_symbol, sizes_text, verdict_text
from graphstates._view.matrix_pictures import adjacency_picture, matrices_picture
from graphstates._view.panels import cluster_colours, panel
from graphstates._view.picture import (
    FAINT,
    INK,
    JOINED,
    MUTED,
    PAPER,
    QUBIT,
    Dot,
    Lines,
    Picture,
    beside,
    legend,
    line_of,
    padded,
    stacked,
    straight,
    titled,
)
from graphstates._view.positions import Coordinates, aspect, layout
from graphstates._view.stage import drawable, set_stage, side_for
from graphstates._view.subjects import ClusteringLike, StateLike
from simulate import InputError, Protocol
from simulate._support.graphs import (
    Edge,
    Graph,
    Vertex,
    check_known,
    check_simple,
    frozen_graph,
    largest_first,
)
from simulate._support.messages import printable


def graph_picture(
    graph: Graph,
    *,
    groups: Iterable[Collection[Vertex]] | None = None,
    pos: Coordinates | None = None,
    labels: bool = True,
    title: str = "",
) -> Picture:
    """A graph, with a colour for each group."""
    check_simple(graph)
    parts = _checked_groups(graph, groups or ())
    if not drawable(graph):
        return padded(titled(adjacency_picture(graph, parts), printable(title)))
    side = side_for(len(graph), panels=1)
    stage = set_stage(layout(graph, parts, pos), [graph], side=side, labels=labels)
    return padded(
        titled(panel(stage, graph, colours=cluster_colours(stage, parts)), printable(title))
    )


def _checked_groups(graph: Graph, groups: Iterable[Collection[Vertex]]) -> list[list[Vertex]]:
    try:
        parts = [list(group) for group in groups]
    except TypeError:
        raise InputError("groups must hold sets of vertices, as in [{0, 1}, {2, 3}]") from None
    check_known((vertex for part in parts for vertex in part), graph, "groups")
    return parts


def state_picture(
    state: StateLike,
    *,
    groups: Iterable[Collection[Vertex]] | None = None,
    pos: Coordinates | None = None,
    labels: bool = True,
    title: str = "",
) -> Picture:
    """A state's graph and gates. Qubits stay where the first graph put them, step after step."""
    graph, first = state.graph, state._first_graph()
    if not drawable(graph, first):
        return graph_picture(graph, groups=groups, pos=pos, labels=labels, title=title)
    parts = _checked_groups(graph, groups or ())
    if pos is not None:
        first = frozen_graph((v for v in first if v in graph or v in pos), ())
    tags = {qubit: gate_symbol(gate) for qubit, gate in state.gates.items()}
    side = side_for(len(first), panels=1)
    stage = set_stage(layout(first, parts, pos), [graph], side=side, tags=tags, labels=labels)
    gone = [vertex for vertex in first if vertex not in graph]
    picture = panel(stage, graph, colours=cluster_colours(stage, parts), gone=gone, name_gone=False)
    hidden = len(tags) - len(stage.tags)
    note = f"{hidden:,} of {len(tags):,} gates have no room here" if hidden else ""
    return padded(titled(stacked([picture, line_of(note)], 6), printable(title)))


def network_of(protocol: Protocol) -> Graph:
    """The resource without the ancillas that get measured."""
    spent = {ancilla for ancilla in protocol.ancillas if ancilla in protocol.measurements}
    edges = (edge for edge in protocol.resource.edges if spent.isdisjoint(edge))
    return frozen_graph((qubit for qubit in protocol.resource if qubit not in spent), edges)


def touched(protocol: Protocol) -> set[Vertex]:
    """The qubits that are measured, corrected or joined to an ancilla."""
    joined = {qubit for ancilla in protocol.ancillas for qubit in protocol.resource[ancilla]}
    return joined | set(protocol.measurements) | set(protocol.corrections)


def component_sizes(graph: Graph) -> list[int]:
    """Largest first."""
    return sorted(map(len, nx.connected_components(graph)), reverse=True)


def protocol_picture(
    protocol: Protocol,
    network: Graph,
    *,
    pos: Coordinates | None = None,
    labels: bool = True,
    note: str = "",
    perturbation: Graph | None = None,
) -> Picture:
    """Before, the resource, and after; matrices if the graphs are too large for that."""
    resource, target = protocol.resource, protocol.target
    if not drawable(resource, target):
        return matrices_picture(protocol, network, perturbation, note)
    clusters = largest_first(nx.connected_components(target), target)
    places = layout(network, clusters, pos)
    flat = aspect(places) > 2.2 and len(network) > 8
    stage = set_stage(
        places,
        [resource, network, target],
        side=side_for(len(network), panels=1 if flat else 3),
        notable=touched(protocol),
        labels=labels,
    )
    gone = [qubit for qubit in network if qubit not in target]
    cut = _cut_edges(network, target)
    after = panel(stage, target, colours=cluster_colours(stage, clusters), gone=gone, cut=cut)
    middle = panel(stage, resource, bases=protocol.measurements)
    panels = [
        titled(panel(stage, network), "Before", sizes_text(component_sizes(network))),
        titled(middle, "Resource", _measure_text(protocol)),
        titled(after, "After", sizes_text(component_sizes(target))),
    ]
    body = stacked(panels, 34) if flat else beside(panels, 26)
    key = legend(_key(protocol, bool(gone), bool(cut)), max(body.width, 300))
    return padded(stacked([body, stacked([key, line_of(note)], 4)], 12))


def clustering_picture(
    result: ClusteringLike, *, pos: Coordinates | None = None, labels: bool = True
) -> Picture:
    """The result's protocol, and what is proven about it."""
    protocol = result.protocol
    return protocol_picture(
        protocol,
        result.original,
        pos=pos,
        labels=labels,
        note=verdict_text(result),
        perturbation=None if drawable(protocol.resource, protocol.target) else result.perturbation,
    )


def _cut_edges(before: Graph, after: Graph) -> list[Edge]:
    """The edges that are gone, unless they are so many that they would hide what is left."""
    cut = [edge for edge in before.edges if not after.has_edge(*edge)]
    return cut if len(cut) <= len(before) else []


def _measure_text(protocol: Protocol) -> str:
    bases = set(protocol.measurements.values())
    return f"Measure {cost_text(protocol)}" + (f" in {bases.pop()}" if len(bases) == 1 else "")


def _key(protocol: Protocol, own_measured: bool, cut: bool) -> list[tuple[Dot | Lines, str]]:
    stroke = straight([(-7, 7)])
    lone = any(not neighbours for _, neighbours in protocol.target.adjacency())
    entries: list[tuple[bool, Dot | Lines, str]] = [
        (True, Dot(0j, 5, QUBIT, MUTED), "qubit"),
        (bool(protocol.ancillas), Dot(0j, 5, INK, square=True), "ancilla"),
        (bool(protocol.ancillas), Dot(0j, 5, JOINED, INK), "joined to an ancilla"),
        (own_measured, Dot(0j, 5, INK), "measured and lost"),
        (lone, Dot(0j, 5, PAPER, MUTED), "left on its own"),
        (cut, Lines(stroke, FAINT, 1.0, dashed=True), "removed edge"),
    ]
    return [(sample, meaning) for shown, sample, meaning in entries if shown]
