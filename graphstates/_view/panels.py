"""One graph on a stage, as marks."""

from collections.abc import Collection, Iterable, Mapping, Sequence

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
    Dot,
    Lines,
    Mark,
    Picture,
    Text,
    ink_on,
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
) -> Picture:
    """The graph, with `bases` on the qubits to measure, and traces of what is `gone` or `cut`."""
    colours, bases = colours or {}, bases or {}
    marks: list[Mark] = [*_glow(stage, graph, colours)]
    marks.append(Lines(stage.curves(cut, graph), FAINT, 1.0, dashed=True))
    marks += _edges(stage, graph, colours)
    marks += [Dot(stage.points[vertex], 0.4 * stage.radius, FAINT) for vertex in gone]
    joined = {vertex for ancilla in stage.ancillas if ancilla in graph for vertex in graph[ancilla]}
    fills = {v: colours.get(v, JOINED if v in joined else QUBIT) for v in graph}
    fills |= {vertex: INK for vertex in graph if vertex in bases or vertex in stage.ancillas}
    marks += [_dot(stage, vertex, fill, vertex in bases) for vertex, fill in fills.items()]
    for vertex, fill in fills.items():
        at = stage.points[vertex]
        if vertex in bases:
            marks.append(Text(at, bases[vertex], 1.15 * stage.ancilla_radius, PAPER, bold=True))
        elif stage.inside and vertex not in stage.ancillas:
            marks.append(Text(at, label(vertex), stage.inside, ink_on(fill)))
    marks += [t for texts in (stage.labels, stage.tags) for v, t in texts.items() if v in graph]
    return Picture(stage.width, stage.height, marks)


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
        Lines(stage.curves(edges, graph), colour, width * (1 if colour == EDGE else 1.25), opacity)
        for colour, edges in groups.items()
    ]
    few = len(wires) <= 40
    return [*lines, Lines(stage.curves(wires, graph), INK, 1.4 if few else 0.6, dashed=True)]


def _shared(colours: Mapping[Vertex, str], u: Vertex, v: Vertex) -> str | None:
    return colours[u] if colours.get(u, PAPER) == colours.get(v) != PAPER else None


def _glow(stage: Stage, graph: Graph, colours: Mapping[Vertex, str]) -> list[Mark]:
    """A pale band under each cluster, so that it reads as one thing even without its colour."""
    marks: list[Mark] = []
    for colour in dict.fromkeys(
        colours[vertex] for vertex in graph if colours.get(vertex, PAPER) != PAPER
    ):
        edges = [(u, v) for u, v in graph.edges if _shared(colours, u, v) == colour]
        marks.append(Lines(stage.curves(edges, graph), tint(colour, 0.16), 2.9 * stage.radius))
    return marks
