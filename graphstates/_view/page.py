"""A result and its protocols as one HTML file that loads nothing else."""

import base64
import hashlib
import html
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from string import Template

import networkx as nx

from graphstates._view.captions import sizes_text
from graphstates._view.claims import size_in
from graphstates._view.matrix_pictures import adjacency_picture, matrix_panels
from graphstates._view.page_data import page_data
from graphstates._view.page_offer import Offer, PageSubject, offer_of
from graphstates._view.picture import Picture, Text, padded, titled
from graphstates._view.stage import drawable, too_dense
from graphstates._view.svg import data_address, to_svg
from simulate import Protocol
from simulate._support.graphs import Graph, Vertex, positions
from simulate._support.messages import counted, printable

# In the order in which they run.
_SCRIPTS = (
    *("elements", "graph", "sizes", "physics", "designs", "link"),
    *("edge_paths", "drawing", "board", "pointing"),
    *("corrections", "stabilizers", "circuit", "advice", "verdict"),
    *("task", "steps", "try_it", "start"),
)
_MOST_CLUSTERS, _MOST_NAMES = 20, 200


def to_page(
    result: PageSubject,
    title: str,
    *,
    names: Sequence[str] | None = None,
    graph: Graph | None = None,
) -> str:
    """The page. Every text of the user's is escaped here, or set as text by the scripts.

    `names` label the result's choices, and `graph` lends its coordinates to the qubits.
    """
    offer = offer_of(result, names, graph)
    network, protocols = offer.network, [protocol for _, protocol in offer.choices]
    style, script, play = _asset("page.css"), "", _asset("too_large.html")
    if network and drawable(network, protocols[0].resource, *(p.target for p in protocols)):
        script = '"use strict";\n' + "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
        # Within a script element, only "<" can start anything but data.
        data = json.dumps(page_data(offer), separators=(",", ":")).replace("<", "\\u003c")
        play = _asset("too_dense.html") * too_dense(network)
        play += _asset("steps.html") + _asset("try_it.html")
        play += f'<script type="application/json" id="data">{data}</script>'
    return Template(_asset("page.html")).substitute(
        title=html.escape(printable(title)),
        size=f"{counted(len(network), 'qubit')}, {counted(network.number_of_edges(), 'edge')}",
        headline=offer.headline,
        summary=html.escape(printable(offer.summary)),
        play=play,
        diagonal=" and the diagonal dropped" * (offer.perturbation is not None),
        changes="\n".join(_changes(offer)),
        style=style,
        script=script,
        style_hash=_digest(style),
        script_hash=_digest(script),
    )


def _changes(offer: Offer) -> Iterable[str]:
    """Each choice as matrices and as a list of clusters."""
    for name, protocol in offer.choices:
        panels = matrix_panels(protocol, offer.network, offer.perturbation)
        if offer.sizes:
            panels[-1] = _weighed_matrix(offer, protocol)
        yield Template(_asset("change.html")).substitute(
            heading=f"<h3><bdi>{html.escape(name)}</bdi></h3>" * (len(offer.choices) > 1),
            matrices="\n".join(map(_image, panels)),
            change=_change_text(offer.network, protocol),
            clusters="\n".join(_cluster_items(offer, protocol)),
        )


def _weighed_matrix(offer: Offer, protocol: Protocol) -> Picture:
    """The last matrix, with the sizes that the rest of the page gives."""
    after: Graph = nx.empty_graph(offer.network)
    after.add_edges_from(protocol.target.edges)
    sizes = [size for size, _ in _sized_clusters(offer, protocol)]
    matrix = adjacency_picture(after, protocol.clusters, titles=False)
    return titled(matrix, "After", sizes_text(sizes, offer.unit))


def _sized_clusters(offer: Offer, protocol: Protocol) -> list[tuple[int, frozenset[Vertex]]]:
    """Largest first."""
    sizes, number = offer.sizes, positions(offer.network)
    sized = [(sizes.of([number[q] for q in c]) if sizes else len(c), c) for c in protocol.clusters]
    return sorted(sized, key=lambda pair: -pair[0])


def _change_text(network: Graph, protocol: Protocol) -> str:
    """What the matrices show for this very protocol."""
    target = protocol.target
    removed = [edge for edge in network.edges if not target.has_edge(*edge)]
    added = target.number_of_edges() - network.number_of_edges() + len(removed)
    counts = (("removes", len(removed)), ("adds", added))
    change = " and ".join(f"{verb} {counted(n, 'edge')}" for verb, n in counts if n)
    cluster_of = {qubit: i for i, cluster in enumerate(protocol.clusters) for qubit in cluster}
    kept = [(u, v) for u, v in removed if u in cluster_of and v in cluster_of]
    dark = ["between clusters"] * any(cluster_of[u] != cluster_of[v] for u, v in kept)
    dark += ["at measured qubits"] * (len(kept) < len(removed))
    text = f"The protocol {change or 'changes no edge'}."
    if dark:
        text += f" The first matrix’s dark cells are edges {' or '.join(dark)}, and all vanish."
    return text


def _asset(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def _image(picture: Picture) -> str:
    title, note, *_ = (mark.text for mark in picture.marks if isinstance(mark, Text))
    address = data_address("svg+xml", to_svg(padded(picture, 4)).encode())
    return f'<img alt="Matrix. {title}: {note}" src="{address}">'


def _cluster_items(offer: Offer, protocol: Protocol) -> Iterable[str]:
    clusters = _sized_clusters(offer, protocol)
    for size, cluster in clusters[:_MOST_CLUSTERS]:
        members = [qubit for qubit in protocol.target if qubit in cluster]
        names = ", ".join(map(printable, members[:_MOST_NAMES]))
        names += ", …" * (len(members) > _MOST_NAMES)
        title = size_in(size, offer.unit) + ", with the qubits" * bool(offer.sizes)
        yield f"<li><strong>{title}:</strong> {html.escape(names)}</li>"
    if len(clusters) > _MOST_CLUSTERS:
        yield f"<li>… and {len(clusters) - _MOST_CLUSTERS:,} more</li>"
