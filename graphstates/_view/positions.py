"""Where the vertices go, up to scale: their coordinates, a lattice, a ring, or least stress."""

import cmath
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from graphstates._view.picture import Points
from graphstates._view.projection import projected
from simulate import InputError
from simulate._support.geography import degrees_in
from simulate._support.graphs import Graph, Vertex, frozen_graph, name_some, positions

Positions: TypeAlias = dict[Vertex, complex]
#: An (x, y) for each vertex, with y running up, as networkx's layouts give.
Coordinates: TypeAlias = Mapping[Any, Iterable[float]]

_LONGEST_ROW = 12
_GUTTER = 1.6  # Between components, in edge lengths.


def layout(
    graph: Graph, groups: Sequence[Collection[Vertex]] = (), pos: Coordinates | None = None
) -> Positions:
    """A point for each vertex, the same on every run. A ring keeps each group together."""
    if pos is not None:
        given = _points_in(pos, graph)
        if missing := [vertex for vertex in graph if vertex not in given]:
            raise InputError(
                f"pos has no point for {name_some(missing)}; give each qubit an (x, y)"
            )
        return given
    degrees = {v: at for v, data in graph.nodes(data=True) if data and (at := degrees_in(data))}
    for own in (projected(degrees), _points_in(nx.get_node_attributes(graph, "pos"), graph)):
        if 2 * len(set(own.values())) > max(len(graph), 2):
            return _completed(graph, own)
    parts = _components(graph)
    if len(parts) > 1 and (chip := _with_dead_qubits(graph, parts[0])):
        return chip
    return _packed([_connected_layout(part, groups) for part in parts])


def _points_in(coordinates: Coordinates, graph: Graph) -> Positions:
    points = {}
    for vertex in graph:
        try:
            x, y, *_ = coordinates[vertex]
            point = complex(x, -y)
        except (LookupError, OverflowError, TypeError, ValueError):
            continue
        if abs(point.real) + abs(point.imag) < 1e150:  # Not so for NaN, or what would overflow.
            points[vertex] = point
    return points


def _completed(graph: Graph, known: Positions) -> Positions:
    """Put each vertex without coordinates amid its neighbours."""
    middle = sum(known.values()) / len(known)
    points = {vertex: known.get(vertex, middle) for vertex in graph}
    free = [vertex for vertex in graph if vertex not in known and graph[vertex]]
    for _ in range(30):
        for vertex in free:
            points[vertex] = sum(points[other] for other in graph[vertex]) / len(graph[vertex])
    return points


def _components(graph: Graph) -> list[Graph]:
    """Unlike subgraph views, these keep the graph's order whatever the names' hashes are."""
    order = positions(graph)
    parts = [sorted(part, key=order.__getitem__) for part in nx.connected_components(graph)]
    return [frozen_graph(part, graph.edges(part)) for part in sorted(parts, key=len, reverse=True)]


def _connected_layout(graph: Graph, groups: Sequence[Collection[Vertex]]) -> Positions:
    order, size = len(graph), graph.number_of_edges()
    if lattice := _lattice(graph):
        return lattice
    if size < order and max(degree for _, degree in graph.degree) == 2:
        return _snake(graph)
    if size > 5 * order or (size > 1.4 * order and nx.density(graph) > 0.3):
        return _ring(graph, groups)
    distances = _distance_matrix(graph)
    points = level(_least_stress(distances, _classical_scaling(distances)))
    return dict(zip(graph, points.tolist(), strict=True))


def _lattice(graph: Graph) -> Positions | None:
    """Chips and grids are numbered row by row: an edge goes right to the next number, or down."""
    if len(graph) > _LONGEST_ROW and graph.number_of_edges() < len(graph) * 1.02:
        return None  # A long path or a tree would fit by chance, as a thin strip.
    number = {v: v for v in graph} if all(type(v) is int for v in graph) else positions(graph)

    def step(u: Vertex, v: Vertex) -> complex:
        gap = number[v] - number[u]
        return complex(gap) if abs(gap) == 1 else 1j if gap > 0 else -1j

    first = next(iter(graph))
    points: Positions = {first: 0j}
    for u, v in nx.bfs_edges(graph, first):
        points[v] = points[u] + step(u, v)
    fits = all(points[v] - points[u] == step(u, v) for u, v in graph.edges)
    return points if fits and len(set(points.values())) == len(graph) else None


def _with_dead_qubits(graph: Graph, working: Graph) -> Positions | None:
    """A lattice whose numbers tell where the qubits belong that are cut off from it."""
    numbered = all(type(vertex) is int for vertex in graph)
    lattice = (
        numbered and 4 * len(working) > 3 * len(graph) > 3 * _LONGEST_ROW and _lattice(working)
    )
    if not lattice:
        return None
    points: dict[Any, complex] = dict(lattice)
    corner, size = extent(np.array(list(points.values())))
    dead: list[Any] = [qubit for qubit in graph if qubit not in points]
    for qubit in dead + dead[::-1]:
        # Between its two neighbours in a row, or else next in line at the row's end.
        for a, b in ((-1, 1), (-2, -1), (1, 2)):
            if qubit not in points and qubit + a in points and qubit + b in points:
                step = (points[qubit + b] - points[qubit + a]) / (b - a)
                at = points[qubit + a] - a * step
                in_row = step.imag == 0 < step.real and 0 <= (at - corner).real <= size.real
                if in_row and at not in points.values():
                    points[qubit] = at
    return {qubit: points[qubit] for qubit in graph} if len(points) == len(graph) else None


def _snake(path: Graph) -> Positions:
    """A path in rows that run to and fro."""
    width = max(_LONGEST_ROW, math.isqrt(2 * len(path)))
    end = next(vertex for vertex, degree in path.degree if degree == 1)
    places = ((v, *divmod(i, width)) for i, v in enumerate(nx.dfs_preorder_nodes(path, end)))
    return {v: complex(width - 1 - x if row % 2 else x, 1.4 * row) for v, row, x in places}


def _ring(graph: Graph, groups: Sequence[Collection[Vertex]]) -> Positions:
    group_of = {vertex: i for i, group in enumerate(groups) if len(group) > 1 for vertex in group}
    order = sorted(graph, key=lambda vertex: group_of.get(vertex, len(groups)))
    kinds = np.array([group_of.get(vertex, -1) for vertex in order])
    steps = 1 + max(0.7, len(order) / 50) * (kinds != np.roll(kinds, 1))
    along = np.cumsum(steps)
    along -= along[kinds == kinds[0]].mean() if len(set(kinds)) > 1 else along[0]
    radius = steps.sum() / math.tau
    # Each group bulges, which makes room for straight edges within it.
    bulge = np.zeros(len(order))
    for kind in set(kinds) - {-1} if len(set(kinds)) > 1 else ():
        bulge[kinds == kind] = 0.4 * (1 - np.linspace(-1, 1, (kinds == kind).sum()) ** 2)
    points = -1j * (radius + bulge) * np.exp(1j * along / radius)
    return dict(zip(order, points.tolist(), strict=True))


def _distance_matrix(graph: Graph) -> NDArray[np.float64]:
    rows = dict(nx.all_pairs_shortest_path_length(graph))
    return np.array([[rows[u][v] for v in graph] for u in graph], dtype=float)


def _classical_scaling(distances: NDArray[np.float64]) -> Points:
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    x, y = (vectors[:, i] * math.sqrt(abs(values[i])) for i in (-1, -2))
    jitter = np.random.RandomState(0).normal(scale=0.05, size=(2, len(x)))  # Twins would coincide.
    points: Points = x + jitter[0] + 1j * (y + jitter[1])
    return points


def _least_stress(distances: NDArray[np.float64], points: Points) -> Points:
    """Move the points until their gaps are near these distances, by stress majorization."""
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / len(points))
    for _ in range(min(400, 60_000 // len(points))):
        gaps = points[:, None] - points
        pull = (weights * distances / np.maximum(abs(gaps), 1e-9) * gaps).sum(axis=1)
        points, before = inverse @ pull.real + 1j * (inverse @ pull.imag), points
        if abs(points - before).max() < 1e-4:
            break
    return points


def level(points: Points) -> Points:
    """Centre the points and turn their long axis to the horizontal."""
    centred: Points = points - points.mean()
    return centred * cmath.exp(-0.5j * cmath.phase((centred**2).sum()))


def extent(points: Points) -> tuple[complex, complex]:
    """The top left corner and the size of the box around the points."""
    if not len(points):
        return 0j, 0j
    corner = complex(points.real.min(), points.imag.min())
    return corner, complex(points.real.max(), points.imag.max()) - corner


def aspect(places: Positions) -> float:
    """The layout's width over its height; infinite for a line."""
    _, size = extent(np.array(list(places.values())))
    return size.real / size.imag if size.imag else math.inf


def _packed(parts: Sequence[Positions]) -> Positions:
    """The parts on shelves that make a roughly square whole."""
    boxes = [extent(np.array(list(part.values()))) for part in parts]
    area = sum((size.real + _GUTTER) * (size.imag + _GUTTER) for _, size in boxes)
    width = max([1.2 * math.sqrt(area), *(size.real for _, size in boxes)])
    points: Positions = {}
    left = top = bottom = 0.0
    for part, (corner, size) in zip(parts, boxes, strict=True):
        if left + size.real > width:
            left, top = 0.0, bottom + _GUTTER
        points |= {vertex: point - corner + complex(left, top) for vertex, point in part.items()}
        left, bottom = left + size.real + _GUTTER, max(bottom, top + size.imag)
    return points
