"""A network's fibres as a map: wide where many routes run, and dark where pairs are slow."""

import math
from collections.abc import Collection, Iterator, Sequence

import networkx as nx
import numpy as np

from graphstates._view.captions import label, text_width
from graphstates._view.panels import names
from graphstates._view.picture import (
    FAINT,
    INK,
    MUTED,
    PAPER,
    QUBIT,
    Dot,
    Lines,
    Mark,
    Picture,
    Text,
    channels,
    ink_on,
    line_of,
    stacked,
    straight,
    titled,
)
from graphstates._view.positions import Coordinates, layout
from graphstates._view.spacing import along
from graphstates._view.stage import MOST_EDGES, MOST_QUBITS, Stage, drawable, set_stage, side_for
from graphstates._view.storyboard import Key, with_key
from simulate import FibreLoad, InputError, NetworkReport
from simulate._support.durations import duration
from simulate._support.graphs import Edge, Graph, Vertex
from simulate._support.messages import counted

# It darkens steadily, so it reads in grey too.
_RAMP = np.array([channels(colour) for colour in ("#f2b440", "#e4623c", "#a62f7c", "#32126e")])
_MOST_TIMED, _MOST_REPEATERS, _TIME_SIZE, _BAR = 12, 12, 8.0, 200.0


def route_picture(
    report: NetworkReport,
    *,
    pos: Coordinates | None = None,
    labels: bool = True,
    purified: Collection[Edge] = (),
    hosts: Collection[Vertex] = (),
) -> Picture:
    """The map, with the headline figures above it. `hosts` hold ancillas, as the provider does."""
    graph = _topology(report)
    used = [fibre for fibre in report.fibres if fibre.routes]
    busy = {site for fibre in used for site in fibre.sites} | {report.provider}
    side = side_for(len(graph), panels=1)
    stage = set_stage(layout(graph, (), pos), [graph], side=side, notable=busy, labels=labels)
    idle = [f for f in report.fibres if not f.routes and graph.has_edge(*f.sites)]
    dark = [fibre.sites for fibre in idle if math.isinf(fibre.wait_ms)]
    lit = [fibre.sites for fibre in idle if math.isfinite(fibre.wait_ms)]
    marks: list[Mark] = [Lines(stage.curves(lit), FAINT, 0.8)]
    marks.append(Lines(stage.curves(dark), FAINT, 0.8, dashed=True))
    waits, most = [fibre.wait_ms for fibre in used], max((f.routes for f in used), default=1)
    for fibre in reversed(used):
        colour = _colour(_share(fibre.wait_ms, waits))
        marks.append(Lines(stage.curves([fibre.sites]), colour, _width(fibre.routes, most)))
    if purified := [ends for ends in purified if graph.has_edge(*ends)]:
        marks.append(Lines(stage.curves(purified), PAPER, 0.8, dashed=True))
    repeaters = [at for fibre in used for at in _repeaters(stage, fibre)]
    marks += [Dot(at, 1.8, PAPER, INK) for at in repeaters]
    fills = {site: QUBIT if report.sites[site].qubits else PAPER for site in graph}
    fills |= dict.fromkeys([report.provider, *(site for site in hosts if site in graph)], INK)
    for site, fill in fills.items():
        is_provider = fill == INK
        outline = PAPER if is_provider else MUTED
        marks.append(Dot(stage.points[site], stage.radius, fill, outline, square=is_provider))
    marks += names(stage, {v: ink_on(fill) if stage.inside else INK for v, fill in fills.items()})
    marks += _times(stage, used)

    stroke = straight([(-6, 6)])
    key: Key = [(Dot(0j, 5, INK, square=True), "provider"), (Dot(0j, 5, QUBIT, MUTED), "party")]
    key += [(Dot(0j, 5, PAPER, MUTED), "other site")] * (PAPER in fills.values())
    key += [(Dot(0j, 1.8, PAPER, INK), "repeater")] * bool(repeaters)
    for routes in sorted({min(f.routes for f in used), most} if used else ()):
        key.append((Lines(stroke, MUTED, _width(routes, most)), counted(routes, "route")))
    key += [(Lines(stroke, FAINT, 0.8), "unused fibre")] * bool(lit)
    key += [(Lines(stroke, FAINT, 0.8, dashed=True), "dark fibre")] * bool(dark)
    body = stacked([Picture(stage.width, stage.height, marks), _colour_bar(waits)], 8)
    figures = (
        f"A delivery takes {duration(report.delivery_ms.value)}: "
        f"{report.rate_hz.value:.3g} Hz at fidelity {report.fidelity.value:.3g}"
    )
    note = f"Provider at {label(report.provider)}; scheme: {report.scheme}."
    note += " Squares hold the ancillas." * (len(hosts) > 1)
    note += " Fibres with a dashed core purify their pairs." * bool(purified)
    return with_key(titled(body, "Routes and waiting times", figures), key, note)


def _topology(report: NetworkReport) -> Graph:
    """All sites and fibres, or of a huge network those in use."""
    graph: Graph = nx.Graph()
    for site, needs in report.sites.items():
        graph.add_node(site, **dict(zip(("lon", "lat"), needs.degrees or (), strict=False)))
    graph.add_edges_from(fibre.sites for fibre in report.fibres)
    if not drawable(graph):
        graph.remove_edges_from(fibre.sites for fibre in report.fibres if not fibre.routes)
        graph.remove_nodes_from([site for site in nx.isolates(graph) if site != report.provider])
    if not drawable(graph):
        raise InputError(
            f"the routes use {len(graph):,} sites and {graph.number_of_edges():,} fibres; a map "
            f"has room for {MOST_QUBITS:,} and {MOST_EDGES:,}, so read them in the report instead"
        )
    return graph


def _width(routes: int, most: int) -> float:
    return 2 + min(3.5, most - 1) * (routes - 1) / max(most - 1, 1)


def _share(wait: float, waits: Sequence[float]) -> float:
    """Where a wait stands between the least and the most, on a log scale."""
    own, least, most = np.log(np.clip([wait, min(waits), max(waits)], 1e-9, 1e300))
    return float((own - least) / (most - least)) if most - least > 1e-6 else 0.5


def _colour(share: float) -> str:
    stops = np.linspace(0, 1, len(_RAMP))
    return "#" + bytes(round(float(np.interp(share, stops, c))) for c in _RAMP.T).hex()


def _colour_bar(waits: Sequence[float]) -> Picture:
    heading = "Mean wait for one pair across a fibre"
    ends = [duration(wait(waits)) for wait in (min, max)] if waits else []
    if len(set(ends)) < 2:
        return line_of(f"{heading}: {ends[0]}" if ends else "")
    shares = np.linspace(0, 1, 60).tolist()
    marks: list[Mark] = [Dot(complex(s * _BAR, 4), 4, _colour(s), square=True) for s in shares]
    middle = duration(math.sqrt(min(waits)) * math.sqrt(max(waits)))
    for share, text in zip((0, 0.5, 1), (ends[0], middle, ends[1]), strict=True):
        marks.append(Text(complex(share * _BAR, 16), text, _TIME_SIZE + 1, MUTED))
    bar = Picture(_BAR + 80, 22, Picture(0, 0, marks).moved(40))
    return stacked([line_of(f"{heading} (log scale)"), bar], 3)


def _repeaters(stage: Stage, fibre: FibreLoad) -> list[complex]:
    """Their places, if there is room to tell them apart."""
    curve = stage.curves([fibre.sites])
    room = abs(curve[0, 0] - curve[0, 2]) / (fibre.repeaters + 1)
    if fibre.repeaters > _MOST_REPEATERS or room < stage.radius + 3:
        return []
    return list(along(curve, fibre.repeaters + 2)[0, 1:-1])


def _times(stage: Stage, slowest_first: Sequence[FibreLoad]) -> Iterator[Mark]:
    """The waits of the slowest fibres, on them where there is room."""

    def half(text: str, size: float) -> complex:
        return complex(text_width(text, size) / 2 + 1, 0.6 * size)

    taken = [(at, stage.radius * (1 + 1j)) for at in stage.points.values()]
    taken += [(text.at, half(text.text, text.size)) for text in stage.labels.values()]
    waits = [fibre.wait_ms for fibre in slowest_first]
    for fibre in slowest_first[:_MOST_TIMED] if len(set(map(duration, waits))) > 1 else ():
        text = duration(fibre.wait_ms)
        own = half(text, _TIME_SIZE) + 1
        for at in along(stage.curves([fibre.sites]), 9)[0, [4, 3, 5, 2, 6]].tolist():
            gaps = ((at - centre, own + other) for centre, other in taken)
            inside = own.real < at.real < stage.width - own.real
            if inside and all(abs(g.real) > r.real or abs(g.imag) > r.imag for g, r in gaps):
                taken.append((at, own))
                reach = own.real - own.imag + 1
                yield Lines(straight([(at - reach, at + reach)]), PAPER, 2 * own.imag)
                yield Text(at, text, _TIME_SIZE, MUTED)
                break
