"""A result and its protocols as one HTML file that loads nothing else."""

import base64
import hashlib
import html
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from string import Template

from graphstates._view.matrix_pictures import matrix_panels
from graphstates._view.page_data import page_data
from graphstates._view.page_offer import Offer, PageSubject, offer_of
from graphstates._view.picture import Picture, Text, padded
from graphstates._view.stage import drawable, too_dense
from graphstates._view.svg import data_address, to_svg
from simulate import Protocol
from simulate._support.graphs import Graph
from simulate._support.messages import counted, printable

# In the order in which they run.
_SCRIPTS = (
    *("elements", "graph", "physics", "designs", "link"),
    *("edge_paths", "drawing", "board", "pointing"),
    *("corrections", "stabilizers", "circuit", "advice"),
    *("steps", "try_it", "start"),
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
        yield Template(_asset("change.html")).substitute(
            heading=f"<h3><bdi>{html.escape(name)}</bdi></h3>" * (len(offer.choices) > 1),
            matrices="\n".join(map(_image, panels)),
            clusters="\n".join(_cluster_items(protocol)),
        )


def _asset(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def _image(picture: Picture) -> str:
    title, note, *_ = (mark.text for mark in picture.marks if isinstance(mark, Text))
    address = data_address("svg+xml", to_svg(padded(picture, 4)).encode())
    return f'<img alt="Matrix. {title}: {note}" src="{address}">'


def _cluster_items(protocol: Protocol) -> Iterable[str]:
    clusters = protocol.clusters
    for cluster in clusters[:_MOST_CLUSTERS]:
        members = [qubit for qubit in protocol.target if qubit in cluster]
        names = ", ".join(map(printable, members[:_MOST_NAMES])) + ", …" * (
            len(members) > _MOST_NAMES
        )
        yield f"<li><strong>{counted(len(cluster), 'qubit')}:</strong> {html.escape(names)}</li>"
    if len(clusters) > _MOST_CLUSTERS:
        yield f"<li>… and {len(clusters) - _MOST_CLUSTERS:,} more</li>"
