"""The pictures of graphs, states, protocols and clusterings."""

from collections.abc import Collection, Iterable
from dataclasses import replace

import networkx as nx

from graphstates._view.captions import cost_text, gate_symbol, sizes_text, verdict_text
from graphstates._view.claims import proven_text
from graphstates._view.matrix_pictures import adjacency_picture, matrix_panels, matrix_sum
from graphstates._view.panels import cluster_colours, panel
from graphstates._view.picture import (
    QUBIT,
    Picture,
    line_of,
    padded,
    stacked,
    titled,
)
from graphstates._view.positions import Coordinates, layout
from graphstates._view.stage import drawable, set_stage, side_for
from graphstates._view.storyboard import (
    STEPS,
    Panel,
    as_dots,
    cut_edges,
    in_rows,
    is_flat,
    key_of,
    picked,
    with_key,
)
from graphstates._view.subjects import ClusteringLike, StateLike
from graphstates._view.tiles import Tile, cluster_tiles, measurement_tiles, tiled
from simulate import InputError, Protocol
from simulate._support.graphs import (
    Graph,
    Vertex,
    check_known,
    check_simple,
    frozen_graph,
    largest_first,
)
from simulate._support.messages import counted, printable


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
    if not as_dots(graph, [graph], pos):
        return _dense_picture(graph, parts, [], title)
    side = side_for(len(graph), panels=1)
    stage = set_stage(layout(graph, parts, pos), [graph], side=side, labels=labels)
    return padded(
        titled(panel(stage, graph, colours=cluster_colours(stage, parts)), printable(title))
    )


def _dense_picture(
    graph: Graph, groups: list[list[Vertex]], more: list[Tile], title: str
) -> Picture:
    tiles = tiled([*cluster_tiles(graph, groups), *more], 440)
    return padded(titled(stacked([adjacency_picture(graph, groups), tiles], 12), printable(title)))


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
    parts = _checked_groups(graph, groups or ())
    tags = {qubit: gate_symbol(gate) for qubit, gate in state.gates.items()}
    if not as_dots(graph, [graph], pos):
        gates = [
            Tile(f"With the gate {gate}", [qubit for qubit in tags if tags[qubit] == gate], QUBIT)
            for gate in dict.fromkeys(tags.values())
        ]
        return _dense_picture(graph, parts, gates, title)
    if not drawable(first):
        first = graph
    if pos is not None:
        first = frozen_graph((v for v in first if v in graph or v in pos), ())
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
    only: Panel = None,
    pos: Coordinates | None = None,
    labels: bool = True,
    note: str = "",
    perturbation: Graph | None = None,
    weighed: ClusteringLike | None = None,
) -> Picture:
    """Before, the resource, and after; matrices and names if the edges could not be followed.

    A `weighed` result has clusters of parties or weights, which the protocol does not know.
    """
    resource, target, shown = protocol.resource, protocol.target, picked(STEPS, only)
    if _differs(network, network_of(protocol)):
        gates = counted(resource.number_of_edges(), "CZ gate")
        note = f"An equivalent resource is used, with {gates}. {note}".strip()
    headings = [
        ("Before", sizes_text(component_sizes(network))),
        ("Resource", _measure_text(protocol)),
        ("After", sizes_text(component_sizes(target))),
    ]
    if weighed:
        headings[0] = "Before", sizes_text(weighed._sizes_before(network), weighed.size_unit)
        headings[2] = "After", sizes_text(weighed.cluster_sizes, weighed.size_unit)
        protocol = replace(protocol, clusters=weighed.clusters)
    if not as_dots(resource, [network, target], pos):
        note = f"{headings[2][1]}. {note}" if weighed else note
        whole = only is None
        top = (
            matrix_sum(protocol, network, perturbation)
            if whole
            else matrix_panels(protocol, network, None)[0]
        )
        tiles = (measurement_tiles(protocol), cluster_tiles(target, protocol.clusters))
        width = top.width if whole else 440
        titles = (headings[1], ("Clusters",) if whole else headings[2])
        lists = [titled(tiled(t, width), *h) for t, h in zip(tiles, titles, strict=True)]
        return with_key(stacked([[top, *lists][i] for i in shown], 18), [], note)
    clusters = (
        weighed.clusters if weighed else largest_first(nx.connected_components(target), target)
    )
    places = layout(network, clusters, pos)
    stage = set_stage(
        places,
        [resource, network, target],
        side=side_for(len(network), panels=1 if is_flat(places) else 3),
        notable=touched(protocol),
        labels=labels,
    )
    gone, cut = [qubit for qubit in network if qubit not in target], cut_edges(network, target)
    bodies = [
        panel(stage, network),
        panel(stage, resource, bases=protocol.measurements),
        panel(stage, target, colours=cluster_colours(stage, clusters), gone=gone, cut=cut),
    ]
    before, middle, after = (step in shown for step in range(3))
    key = key_of(
        plain=before or middle,
        ancillas=middle and bool(protocol.ancillas),
        joined=middle and bool(protocol.ancillas),
        measured=middle and bool(gone),
        gone=after and bool(gone),
        alone=after and 1 in map(len, clusters),
        cut=after and bool(cut),
    )
    panels = [titled(bodies[i], *headings[i]) for i in shown]
    return with_key(in_rows(panels, flat=is_flat(places)), key, note)


def clustering_picture(
    result: ClusteringLike,
    *,
    only: Panel = None,
    pos: Coordinates | None = None,
    labels: bool = True,
) -> Picture:
    """The result's protocol, and what is proven about it."""
    protocol, network = result.protocol, result.original
    dots = as_dots(protocol.resource, [network, protocol.target], pos)
    return protocol_picture(
        protocol,
        network,
        only=only,
        pos=pos,
        labels=labels,
        note=verdict_text(result, proven_text(result)),
        perturbation=None if dots else result.perturbation,
        weighed=None if result.size_unit == "qubits" else result,
    )


def _differs(first: Graph, second: Graph) -> bool:
    return any(neighbours.keys() != second[v].keys() for v, neighbours in first.adjacency())


def _measure_text(protocol: Protocol) -> str:
    bases = set(protocol.measurements.values())
    return f"Measure {cost_text(protocol)}" + (f" in {bases.pop()}" if len(bases) == 1 else "")
