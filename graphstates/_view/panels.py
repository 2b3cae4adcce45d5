"""One graph on a stage, as marks."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from graphstates._view.captions import label
from graphstates._view.picture import (
    EDGE,
    FAINT,
    INK,
    JOINED,
    MUTED,
    PALETTE,
    PAPER,
    QUBIT,
    TRACE,
    Dot,
    Lines,
    Mark,
    Picture,
    Text,
    ink_on,
    straight,
    tint,
)
from graphstates._view.stage import Stage
from simulate._support.graphs import Edge, Graph, Vertex


def cluster_colours(stage: Stage, clusters: Sequence[Collection[Vertex]]) -> dict[Vertex, str]:
    """Lone qubits are white. Once colours run out, a cluster repeats the one farthest from it."""
    used: dict[str, list[complex]] = {colour: [] for colour in PALETTE}
    colours: dict[Vertex, str] = {}
    for cluster in clusters:
        colour = PAPER
        if len(cluster) > 1:
            own = np.array([stage.points[vertex] for vertex in cluster])[:, None]
            colour = max(PALETTE, key=lambda c: abs(own - np.array(used[c])).min(initial=np.inf))
            used[colour] += own.ravel().tolist()
        colours |= dict.fromkeys(cluster, colour)
    return colours


def panel(
    stage: Stage,
    graph: Graph,
    *,
    colours: Mapping[Vertex, str] | None = None,
    bases: Mapping[Vertex, str] | None = None,
    gone: Collection[Vertex] = (),
    cut: Iterable[Edge] = (),
    name_gone: bool = True,
) -> Picture:
    """The graph, with `bases` on the qubits to measure, and traces of what is `gone` or `cut`."""
    colours, bases = colours or {}, bases or {}
    marks: list[Mark] = [*_glow(stage, graph, colours)]
    marks.append(Lines(stage.curves(cut), FAINT, 1.0, dashed=True))
    marks += _edges(stage, graph, colours)
    named_gone = gone if name_gone else ()
    trace = (0.9, TRACE) if stage.inside and name_gone else (0.4, FAINT)
    marks += [Dot(stage.points[vertex], trace[0] * stage.radius, trace[1]) for vertex in gone]
    joined = {vertex for ancilla in stage.ancillas if ancilla in graph for vertex in graph[ancilla]}
    fills = {v: colours.get(v, JOINED if v in joined else QUBIT) for v in graph}
    fills |= {vertex: INK for vertex in graph if vertex in bases or vertex in stage.ancillas}
    marks += [_dot(stage, vertex, fill, vertex in bases) for vertex, fill in fills.items()]
    inks = {v: ink_on(fill) if stage.inside else INK for v, fill in fills.items()}
    marks += names(stage, inks | dict.fromkeys(named_gone, MUTED))
    marks += _bases(stage, bases)
    marks += [tag for vertex, tag in stage.tags.items() if vertex in graph]
    return Picture(stage.width, stage.height, marks)


def names(stage: Stage, inks: Mapping[Vertex, str]) -> list[Mark]:
    """The names of these qubits, each in its ink."""
    if stage.inside:
        own = (vertex for vertex in inks if vertex not in stage.ancillas)
        return [Text(stage.points[v], label(v), stage.inside, inks[v]) for v in own]
    leaders = straight(line for vertex, line in stage.leaders.items() if vertex in inks)
    texts = [replace(text, colour=inks[v]) for v, text in stage.labels.items() if v in inks]
    return [Lines(leaders, INK, 0.45), *texts]


def _bases(stage: Stage, bases: Mapping[Vertex, str]) -> Iterator[Text]:
    """A basis goes on its qubit, or at its shoulder if a name is there and the bases differ."""
    mixed = len(set(bases.values())) > 1
    for vertex, basis in bases.items():
        at = stage.points[vertex]
        if vertex in stage.ancillas or not stage.inside:
            yield Text(at, basis, 1.15 * stage.ancilla_radius, PAPER, bold=True)
        elif mixed:
            shoulder = (0.8 * stage.radius + 3.5) * (1 - 1j)
            yield Text(at + shoulder, basis, max(7.5, 0.85 * stage.radius), bold=True, halo=True)


def _dot(stage: Stage, vertex: Vertex, fill: str, measured: bool) -> Dot:
    if vertex in stage.ancillas:
        return Dot(stage.points[vertex], stage.ancilla_radius, fill, PAPER, square=True)
    radius = max(stage.radius, stage.ancilla_radius) if measured else stage.radius
    outline = MUTED if fill in (PAPER, QUBIT) else INK if fill == JOINED else PAPER
    return Dot(stage.points[vertex], radius, fill, outline)


def _edges(stage: Stage, graph: Graph, colours: Mapping[Vertex, str]) -> list[Lines]:
    groups: dict[str, list[Edge]] = {EDGE: []}
    wires = []
    for u, v in graph.edges:
        if u in stage.ancillas or v in stage.ancillas:
            wires.append((u, v))
        else:
            groups.setdefault(_shared(colours, u, v) or EDGE, []).append((u, v))
    crowding = max(1.0, graph.number_of_edges() / max(2 * len(graph), 1))
    width, opacity = max(0.5, min(1.5, stage.radius / 4) / crowding**0.6), crowding**-0.4
    lines = [
        Lines(stage.curves(edges), colour, width * (1 if colour == EDGE else 1.25), opacity)
        for colour, edges in groups.items()
    ]
    few = len(wires) <= 40
    return [*lines, Lines(stage.curves(wires), INK, 1.4 if few else 0.6, dashed=True)]


def _shared(colours: Mapping[Vertex, str], u: Vertex, v: Vertex) -> str | None:
    return colours[u] if colours.get(u, PAPER) == colours.get(v) != PAPER else None


def _glow(stage: Stage, graph: Graph, colours: Mapping[Vertex, str]) -> list[Mark]:
    """A pale band under each cluster, so that it reads as one thing even without its colour."""
    marks: list[Mark] = []
    for colour in dict.fromkeys(
        colours[vertex] for vertex in graph if colours.get(vertex, PAPER) != PAPER
    ):
        edges = [(u, v) for u, v in graph.edges if _shared(colours, u, v) == colour]
        marks.append(Lines(stage.curves(edges), tint(colour, 0.16), 2.9 * stage.radius))
    return marks
