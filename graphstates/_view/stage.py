"""The geometry that all panels of a picture share: each qubit's place, size and label."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from graphstates._view.captions import label, text_width
from graphstates._view.labelling import LabelSpace, Wish
from graphstates._view.picture import Points, Text, straight
from graphstates._view.positions import Positions, extent
from graphstates._view.spacing import along, bent_around, free_spot, nearest_gaps, pushed_apart
from simulate._support.graphs import Edge, Graph, Vertex, positions

MOST_QUBITS, MOST_EDGES = 1000, 3000
WIDE_ALLOWANCE = 1.3
_LARGEST_RADIUS, _BARE_RADIUS, _WIDEST_GAP = 11.0, 7.0, 58.0
_SMALLEST_TYPE, _LABEL_SIZE = 7.5, 9.0
_MOST_NUMBERED, _MOST_NAMED = 60, 250
_ZOOMS = (1, 1.15, 1.3, 1.5, 1.75, 2, 2.4)
_FEW_LEADERS, _THICKET = 0.16, 0.45  # Shares of the names.


def drawable(*graphs: Graph) -> bool:
    """Whether dots and lines can still be told apart."""
    return all(len(g) <= MOST_QUBITS and g.number_of_edges() <= MOST_EDGES for g in graphs)


@dataclass(frozen=True)
class Stage:
    """Names are written `inside` the qubits at that type size, or else are among the `labels`.

    A label that stands off from its qubit has a line among the `leaders`. An edge's control point
    lies off its middle by its entry in `bends`, if it has one.
    """

    width: float
    height: float
    points: Positions
    radius: float
    ancillas: frozenset[Vertex]
    inside: float | None
    labels: Mapping[Vertex, Text] = field(default_factory=dict)
    tags: Mapping[Vertex, Text] = field(default_factory=dict)
    leaders: Mapping[Vertex, tuple[complex, complex]] = field(default_factory=dict)
    bends: Mapping[frozenset[Vertex], complex] = field(default_factory=dict)

    @property
    def ancilla_radius(self) -> float:
        """Half a square's side: there is always room for the basis."""
        return max(self.radius * 0.95, 6.5)

    def curves(self, edges: Iterable[Edge]) -> Points:
        """The edges, each with the one bend that it has in every panel."""
        pairs = list(edges)
        curves = straight((self.points[u], self.points[v]) for u, v in pairs)
        curves[:, 1] += [self.bends.get(frozenset(pair), 0) for pair in pairs]
        return curves


def set_stage(
    places: Positions,
    graphs: Sequence[Graph],
    *,
    side: float,
    notable: Collection[Vertex] = (),
    tags: Mapping[Vertex, str] | None = None,
    labels: bool = True,
) -> Stage:
    """Scale the places to `side` points, or more if names need it, and find room for all else.

    Vertices of the first graph that have no place are ancillas. Where there are too many names to
    show, the `notable` ones still get theirs. `tags` are further texts to put beside qubits.
    """
    names = {vertex: label(vertex) for vertex in places} if labels else {}
    numbered = all(name.isdecimal() for name in names.values())
    all_named = len(names) <= (_MOST_NUMBERED if numbered else _MOST_NAMED)
    wanted = {vertex: name for vertex, name in names.items() if all_named or vertex in notable}
    widest = max((text_width(name, 1) for name in names.values()), default=math.inf)
    ancillas = [vertex for vertex in graphs[0] if vertex not in places]
    widest_gap = _WIDEST_GAP * (1 + len(ancillas) / max(len(places), 1))
    points, gap, least = _scaled(np.array(list(places.values()), dtype=complex), side, widest_gap)

    def staged(zoom: float, radius: float, inside: float | None) -> Stage:
        apart = pushed_apart(points * zoom, (2.75 if inside else 3.2) * radius)
        spots = dict(zip(places, apart.tolist(), strict=True))
        stage = Stage(0, 0, spots, radius, frozenset(ancillas), inside)
        for ancilla in ancillas:
            spots[ancilla] = _ancilla_spot(stage, graphs[0], ancilla)
        return _bent(stage, graphs)

    # Short names go inside their qubits, if a little more room is all that this takes.
    holding = _SMALLEST_TYPE * max(1, widest / 1.7)
    zoom = max(1, 2.75 * holding / gap)
    if holding <= _LARGEST_RADIUS and zoom <= (2 if 2 * len(wanted) > len(names) else 1.4):
        radius = min(_LARGEST_RADIUS, max(holding, 0.33 * gap))
        crowded = float(np.quantile(nearest_gaps(points), 0.25)) if len(points) > 1 else gap
        zoom = max(zoom, min(1.35, 2.75 * radius / max(crowded, 1)))
        return _labelled(staged(zoom, radius, _SMALLEST_TYPE * radius / holding), {}, tags or {})
    area = sum(text_width(name, _LABEL_SIZE) + 12 for name in wanted.values()) * 4 * _LABEL_SIZE
    zooms = [zoom for zoom in _ZOOMS if (zoom * side) ** 2 > area] or [math.sqrt(area) / side]
    for zoom in zooms if len(wanted) <= _MOST_NAMED else zooms[-1:]:
        bare = staged(zoom, min(_BARE_RADIUS, max(0.27 * gap, least)), None)
        stage = _labelled(bare, wanted, tags or {}, notable, leaders=True)
        awkward = len(stage.leaders) + len(wanted) - len(stage.labels)
        if awkward <= _FEW_LEADERS * len(wanted) + 1:
            break
    if awkward > _THICKET * len(wanted) + 1 and all_named:  # So many lines would hide the network.
        return _labelled(bare, wanted, tags or {}, notable, leaders=False)
    return stage


def _scaled(points: Points, side: float, widest_gap: float) -> tuple[Points, float, float]:
    """The points at their size on paper, their typical gap, and the least radius for them."""
    corner, size = extent(points)
    if not size:
        return points - corner, _WIDEST_GAP, _BARE_RADIUS
    points, size = (points - corner) / abs(size), size / abs(size)
    gap, wide_gap = np.quantile(nearest_gaps(np.unique(points)), [0.5, 0.85]).tolist()
    # A wide layout may take more width, for the height that it leaves.
    span = max(size.real / WIDE_ALLOWANCE, size.imag, math.sqrt(size.real * size.imag))
    scale = min(side / span, max(widest_gap / gap, 30 * math.sqrt(len(points))))
    # Where only some qubits crowd, as on a map, they move apart rather than all shrink.
    least = max(1.5, min(4.5, 0.31 * wide_gap * scale, 0.12 * side / math.sqrt(len(points))))
    return points * scale, gap * scale, least


def _ancilla_spot(stage: Stage, graph: Graph, ancilla: Vertex) -> complex:
    points = stage.points
    joined = np.array([points[v] for v in graph[ancilla] if v in points], dtype=complex)
    edges = straight((points[u], points[v]) for u, v in graph.edges if u in points and v in points)
    room = 2.6 * stage.ancilla_radius
    return free_spot(np.array(list(points.values())), joined, edges, room)


def _bent(stage: Stage, graphs: Sequence[Graph]) -> Stage:
    """The stage with a bend, perhaps of nothing, for each edge of any of the graphs."""
    order = positions(stage.points)
    edges = list(dict.fromkeys(frozenset(edge) for graph in graphs for edge in graph.edges))
    ends = (sorted(edge, key=order.__getitem__) for edge in edges)
    lines = stage.curves((u, v) for u, v in ends)
    bent = bent_around(lines, np.array(list(stage.points.values())), 1.2 * stage.radius)
    return replace(stage, bends=dict(zip(edges, (bent - lines)[:, 1].tolist(), strict=True)))


def _labelled(
    stage: Stage,
    names: Mapping[Vertex, str],
    tags: Mapping[Vertex, str],
    needed: Collection[Vertex] = (),
    *,
    leaders: bool = False,
) -> Stage:
    discs, number = np.array(list(stage.points.values()), dtype=complex), positions(stage.points)
    radii = [stage.ancilla_radius * 1.2 if v in stage.ancillas else stage.radius for v in number]
    curves = stage.curves((u, v) for u, v in stage.bends)
    wishes = [
        Wish(number[v], name, _LABEL_SIZE, leaders or v in needed, v in needed)
        for v, name in names.items()
    ]
    wishes += [Wish(number[v], tag, 1.13 * _LABEL_SIZE) for v, tag in tags.items()]
    space = LabelSpace(discs, radii, curves)
    spots = space.place(wishes)
    named = {v: spot for v, spot in zip(names, spots, strict=False) if spot}
    tagged = {v: spot for v, spot in zip(tags, spots[len(names) :], strict=True) if spot}

    corner, size = extent(np.concatenate([space.corners(spots), *along(curves, 5)]))
    margin = (0.5 * stage.radius + 3) * (1 + 1j)
    shift, size = margin - corner, size + 2 * margin
    return replace(
        stage,
        width=size.real,
        height=size.imag,
        points={vertex: point + shift for vertex, point in stage.points.items()},
        labels={
            v: Text(s.centre + shift, names[v], _LABEL_SIZE, halo=True) for v, s in named.items()
        },
        tags={
            v: Text(s.centre + shift, tags[v], _LABEL_SIZE, bold=True, halo=True)
            for v, s in tagged.items()
        },
        leaders={
            v: (s.leader[0] + shift, s.leader[1] + shift) for v, s in named.items() if s.leader
        },
    )


def side_for(qubits: int, *, panels: int) -> float:
    """A panel's side: it grows with the graph, but a row of panels must still fit a page."""
    if panels == 1:
        return min(max(80 * math.sqrt(qubits), 300), 440 if qubits < 300 else 640)
    return min(max(58 * math.sqrt(qubits), 210), 290 if qubits < 300 else 420)


def too_dense(graph: Graph) -> bool:
    """Whether the edges would make a hairball, in which none can be followed."""
    return graph.number_of_edges() > max(120, 4.5 * len(graph))
