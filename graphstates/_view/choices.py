"""The picture of one resource with several protocols, and of any result that has a protocol."""

import typing
from collections.abc import Sequence

import networkx as nx

from graphstates._view.captions import sizes_text
from graphstates._view.matrix_pictures import adjacency_picture
from graphstates._view.page_offer import Offer, PageSubject, offer_of
from graphstates._view.panels import cluster_colours, panel
from graphstates._view.picture import Picture, line_of, stacked, titled
from graphstates._view.positions import Coordinates, layout
from graphstates._view.scenes import (
    clustering_picture,
    component_sizes,
    network_of,
    protocol_picture,
    touched,
)
from graphstates._view.stage import set_stage, side_for
from graphstates._view.storyboard import (
    Panel,
    as_dots,
    cut_edges,
    in_rows,
    is_flat,
    key_of,
    picked,
    size_text,
    with_key,
)
from graphstates._view.subjects import ChoicesLike
from graphstates._view.tiles import cluster_tiles, measurement_tiles, tiled
from simulate import InputError, Protocol
from simulate._support.graphs import Graph
from simulate._support.messages import counted, printable

_LONGEST_TITLE = 30


def result_picture(
    result: PageSubject,
    *,
    graph: Graph | None = None,
    names: Sequence[str] | None = None,
    only: Panel = None,
    pos: Coordinates | None = None,
    labels: bool = True,
) -> Picture:
    """All panels or `only` one. `graph` is the network, for results that do not keep it."""
    if hasattr(result, "protocols"):
        verdict = _verdict(typing.cast(ChoicesLike, result))
        return _choices_picture(offer_of(result, names, graph), verdict, only, pos, labels)
    if names is not None:
        raise InputError("names are for a result with several protocols; leave them out")
    if not isinstance(result, Protocol):
        return clustering_picture(result, only=only, pos=pos, labels=labels)
    network = network_of(result)
    if graph is not None and set(graph) != set(network):
        raise InputError("graph has other qubits than the protocol; give the graph it starts from")
    return protocol_picture(result, graph or network, only=only, pos=pos, labels=labels)


def _verdict(result: ChoicesLike) -> str:
    best = f"Best found: {counted(result.value, 'ancilla')}; lower bound: {result.lower_bound:,}."
    check = "Verified in stim for every outcome." if result.verifications else "Not simulated."
    return f"{'Proven optimal.' if result.optimal else best} {check}"


def _choices_picture(
    offer: Offer, verdict: str, only: Panel, pos: Coordinates | None, labels: bool
) -> Picture:
    names = [name for name, _ in offer.choices]
    protocols = [protocol for _, protocol in offer.choices]
    network, resource = offer.network, protocols[0].resource
    targets = [protocol.target for protocol in protocols]
    # A shared resource has no network of its own that could come before.
    shown = picked(["before"] * bool(offer.keep) + ["resource"], only, names)
    headings = [("Before", sizes_text(component_sizes(network)))] * bool(offer.keep)
    ancillas = counted(len(protocols[0].ancillas), "ancilla")
    headings.append(("Resource", f"{ancillas}, {counted(resource.number_of_edges(), 'edge')}"))
    for name, target in zip(names, targets, strict=True):
        title = name if len(name) <= _LONGEST_TITLE else f"…{name[1 - _LONGEST_TITLE :]}"
        note = sizes_text(component_sizes(target)) if offer.keep else size_text(target)
        headings.append((printable(title), note))
    if not as_dots(resource, [network, *targets], pos):
        bodies = [adjacency_picture(network, (), titles=False)] * bool(offer.keep)
        bodies.append(tiled(measurement_tiles(protocols[0], bases=False), 230))
        bodies += map(_dense_choice, protocols)
        panels = [titled(bodies[i], *headings[i]) for i in shown]
        return with_key(in_rows(panels), [], verdict)

    frame = network if offer.keep else nx.compose_all([network, *targets])
    places = layout(frame, protocols[0].clusters if offer.keep else (), pos)
    stage = set_stage(
        places,
        [resource, network, *targets],
        side=side_for(len(network), panels=1 if is_flat(places) else 3),
        notable=set().union(*map(touched, protocols)),
        labels=labels,
    )
    bodies = [panel(stage, network)] * bool(offer.keep) + [panel(stage, resource)]
    cuts = [cut_edges(network, target) if offer.keep else [] for target in targets]
    for protocol, cut in zip(protocols, cuts, strict=True):
        made = nx.compose(protocol.target, nx.empty_graph(protocol.ancillas))
        colours = cluster_colours(stage, protocol.clusters)
        bodies.append(panel(stage, made, colours=colours, bases=protocol.measurements, cut=cut))
    first = len(bodies) - len(protocols)
    chosen = [i - first for i in shown if i >= first]
    key = key_of(
        ancilla="ancilla, with its basis" if chosen else "ancilla",
        ancillas=bool(stage.ancillas) and (bool(chosen) or first - 1 in shown),
        joined=bool(stage.ancillas) and first - 1 in shown,
        plain=min(shown) < first,
        alone=any(1 in map(len, protocols[i].clusters) for i in chosen),
        cut=any(cuts[i] for i in chosen),
    )
    panels = [titled(bodies[i], *headings[i]) for i in shown]
    return with_key(in_rows(panels, flat=is_flat(places)), key, verdict)


def _dense_choice(protocol: Protocol) -> Picture:
    target, clusters = protocol.target, protocol.clusters
    bases = line_of(f"Bases: {' '.join(protocol.measurements.values())}"[:60])
    matrix = adjacency_picture(target, clusters, titles=False)
    return stacked([matrix, bases, tiled(cluster_tiles(target, clusters), 230)], 8)
