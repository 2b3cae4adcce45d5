"""The geometry that all panels of a picture share: each qubit's place, size and label."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from graphstates._view.captions import label, text_width
from graphstates._view.picture import Points, Text, straight
from graphstates._view.positions import Positions, extent
from graphstates._view.spacing import (
    LabelSpace,
    along,
    bent_around,
    free_spot,
    nearest_gaps,
    pushed_apart,
)
from simulate._support.graphs import Graph, Vertex

MOST_QUBITS, MOST_EDGES = 1000, 3000
WIDE_ALLOWANCE = 1.3
_LARGEST_RADIUS, _BARE_RADIUS, _WIDEST_GAP = 11.0, 7.0, 58.0
_SMALLEST_TYPE, _LABEL_SIZE = 7.5, 9.0
_MOST_NAMED = 60


def drawable(*graphs: Graph) -> bool:
    """Whether dots and lines can still be told apart."""
    return all(len(g) <= MOST_QUBITS and g.number_of_edges() <= MOST_EDGES for g in graphs)


@dataclass(frozen=True)
class Stage:
    """Names are written `inside` the qubits at that type size, or else are among the `labels`."""

    width: float
    height: float
    points: Positions
    radius: float
    ancillas: frozenset[Vertex]
    inside: float | None
    labels: Mapping[Vertex, Text]
    tags: Mapping[Vertex, Text]

    @property
    def ancilla_radius(self) -> float:
        """Half a square's side: there is always room for the basis."""
        return max(self.radius * 0.95, 6.5)

    def curves(self, edges: Iterable[tuple[Vertex, Vertex]], graph: Graph) -> Points:
        """The edges, bent around the qubits, and those ancillas that are in this graph."""
        curves = straight((self.points[u], self.points[v]) for u, v in edges)
        shown = [at for v, at in self.points.items() if v in graph or v not in self.ancillas]
        return bent_around(curves, np.array(shown), 1.2 * self.radius)


def set_stage(
    places: Positions,
    graphs: Sequence[Graph],
    *,
    side: float,
    notable: Collection[Vertex] = (),
    tags: Mapping[Vertex, str] | None = None,
    labels: bool = True,
) -> Stage:
    """Scale the places to about `side` points, and find room for all else in the graphs.

    Vertices of the first graph that have no place are ancillas. Where there are too many names to
    show, the `notable` ones get theirs. `tags` are further texts to put beside qubits.
    """
    ancillas = [vertex for vertex in graphs[0] if vertex not in places]
    widest_gap = _WIDEST_GAP * (1 + len(ancillas) / max(len(places), 1))
    points, radius = _scaled(np.array(list(places.values()), dtype=complex), side, widest_gap)
    names = {vertex: label(vertex) for vertex in places} if labels else {}
    widest = max((text_width(name, 1) for name in names.values()), default=math.inf)
    size = min(radius, 1.7 * radius / max(widest, 0.1))
    inside = size if size >= _SMALLEST_TYPE else None
    if inside:
        names = {}
    else:
        radius = min(radius, _BARE_RADIUS)
        first = [vertex for vertex in names if vertex in notable][:_MOST_NAMED]
        rest = list(names) if len(names) <= min(_MOST_NAMED, (side / 50) ** 2) else []
        names = {vertex: names[vertex] for vertex in first + rest}
    spots = dict(zip(places, pushed_apart(points, 2.75 * radius).tolist(), strict=True))
    stage = Stage(0, 0, spots, radius, frozenset(ancillas), inside, {}, {})
    for ancilla in ancillas:
        spots[ancilla] = _ancilla_spot(stage, graphs[0], ancilla)
    return _labelled(stage, graphs, names, tags or {})


def _scaled(points: Points, side: float, widest_gap: float) -> tuple[Points, float]:
    """The points at their size on paper, and a radius that suits their typical gap."""
    corner, size = extent(points)
    if not size:
        return points - corner, _LARGEST_RADIUS
    points, size = (points - corner) / abs(size), size / abs(size)
    gap, wide_gap = np.quantile(nearest_gaps(np.unique(points)), [0.5, 0.85]).tolist()
    # A wide layout may take more width, for the height that it leaves.
    span = max(size.real / WIDE_ALLOWANCE, size.imag, math.sqrt(size.real * size.imag))
    scale = min(side / span, max(widest_gap / gap, 30 * math.sqrt(len(points))))
    # Where only some qubits crowd, as on a map, they move apart rather than all shrink.
    least = max(1.5, min(5.0, 0.36 * wide_gap * scale, 0.12 * side / math.sqrt(len(points))))
    return points * scale, min(_LARGEST_RADIUS, max(0.33 * gap * scale, least))


def _ancilla_spot(stage: Stage, graph: Graph, ancilla: Vertex) -> complex:
    points = stage.points
    joined = np.array([points[v] for v in graph[ancilla] if v in points], dtype=complex)
    edges = straight((points[u], points[v]) for u, v in graph.edges if u in points and v in points)
    room = 2.9 * stage.ancilla_radius
    return free_spot(np.array(list(points.values())), joined, edges, room)


def _labelled(
    stage: Stage, graphs: Sequence[Graph], names: Mapping[Vertex, str], tags: Mapping[Vertex, str]
) -> Stage:
    radii = {
        v: stage.ancilla_radius * 1.15 if v in stage.ancillas else stage.radius
        for v in stage.points
    }
    curves = np.concatenate([stage.curves(graph.edges, graph) for graph in graphs])
    space = LabelSpace(np.array(list(stage.points.values())), list(radii.values()), curves)

    def placed(texts: Mapping[Vertex, str], bold: bool) -> dict[Vertex, Text]:
        spots = {
            vertex: space.claim(stage.points[vertex], radii[vertex], text, _LABEL_SIZE * 1.1**bold)
            for vertex, text in texts.items()
        }
        return {
            vertex: Text(spot, texts[vertex], _LABEL_SIZE, bold=bold, halo=True)
            for vertex, spot in spots.items()
            if spot is not None
        }

    found = [placed(names, False), placed(tags, True)]
    corner, size = extent(np.concatenate([space.corners(), along(curves, 5).ravel()]))
    margin = (0.5 * stage.radius + 3) * (1 + 1j)
    shift, size = margin - corner, size + 2 * margin
    labels, marks = ({v: replace(t, at=t.at + shift) for v, t in f.items()} for f in found)
    points = {vertex: point + shift for vertex, point in stage.points.items()}
    return replace(
        stage, width=size.real, height=size.imag, points=points, labels=labels, tags=marks
    )


def side_for(qubits: int, *, panels: int) -> float:
    """A panel's side: it grows with the graph, but a row of panels must still fit a page."""
    if panels == 1:
        return min(max(80 * math.sqrt(qubits), 300), 500 if qubits < 300 else 640)
    return min(max(58 * math.sqrt(qubits), 210), 290 if qubits < 300 else 420)
