"""GeoJSON: points are sites, and lines are fibres."""

from collections import Counter
from itertools import pairwise, product
from typing import Any

from graphstates._formats.declared_graph import DeclaredGraph, label_in
from graphstates._formats.headers import named_columns
from graphstates._formats.listing import Listing, Position
from graphstates._formats.names import name_of
from simulate._support.errors import InputError
from simulate._support.geography import Length, arc_km, direction, length_in, on_earth, point_of
from simulate._support.messages import counted, quoted

#: A line that ends this near a point ends at it. A line drawn by hand misses by some metres.
_SNAP_KM = 0.05
_CELLS_PER_RADIUS = 100_000  # A cell is 64 m wide, so all near points lie in the cells around.
_Members = dict[str, Any]


def read_geojson(collection: _Members, source: str) -> Listing:
    features = collection.get("features", [collection])
    if not isinstance(features, list) or not all(isinstance(item, dict) for item in features):
        raise InputError(f"{source}: 'features' is {quoted(features)}; give a list of features")
    reader, skipped = _Map(source), Counter[str]()
    lines = []
    for number, feature in enumerate(features, start=1):
        geometry, place = _members(feature.get("geometry")), f"feature {number}"
        properties, kind = _members(feature.get("properties")), str(geometry.get("type"))
        if kind == "Point":
            point = reader.points([geometry.get("coordinates")], place)[0]
            reader.add_site(point, {"id": feature.get("id")} | properties, place)
        elif kind in ("LineString", "MultiLineString") or named_columns(tuple(properties)):
            lines.append((reader.parts(geometry, place), properties, place))
        else:
            skipped[kind if geometry else "empty"] += 1
    for line in lines:
        reader.add_line(*line)
    notes = reader.declared.notes
    notes += [f"skipped {counted(n, f'{quoted(kind)} feature')}" for kind, n in skipped.items()]
    if reader.loose_ends:
        notes.append(
            f"made {counted(len(reader.loose_ends), 'site')} where a line ends at no point, "
            f"such as {quoted(reader.loose_ends[0])}"
        )
    if not lines:
        raise InputError(f"{source}: has no lines, so no links; draw each fibre as a LineString")
    return reader.declared.listing()


def _members(value: object) -> _Members:
    return {key.lower(): item for key, item in value.items()} if isinstance(value, dict) else {}


class _Map:
    """The sites so far, by name and by place."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.declared = DeclaredGraph(source)
        self.loose_ends: list[str] = []
        self._by_name: dict[str, set[str]] = {}
        self._cells: dict[tuple[int, ...], list[tuple[Position, str]]] = {}

    def points(self, coordinates: object, place: str) -> list[Position]:
        points = []
        for item in coordinates if isinstance(coordinates, list) and coordinates else [coordinates]:
            point = point_of(*item[:2]) if isinstance(item, list) and len(item) > 1 else None
            if point is None or not on_earth(*point):
                raise InputError(
                    f"{self.source}, {place}: {quoted(item)} is no longitude and latitude; "
                    "export the map in WGS 84 (EPSG:4326)"
                )
            points.append(point)
        return points

    def parts(self, geometry: _Members, place: str) -> list[list[Position]]:
        """The stretches of a line, of which those that continue each other are joined."""
        coordinates, kind = geometry.get("coordinates"), geometry.get("type")
        is_several = kind == "MultiLineString" and isinstance(coordinates, list) and coordinates
        parts: list[list[Position]] = []
        for part in (coordinates if is_several else [coordinates]) if geometry else ():  # type: ignore[union-attr]
            points = self.points(part, place)
            if parts and arc_km(parts[-1][-1], points[0]) <= _SNAP_KM:
                parts[-1] += points
            else:
                parts.append(points)
        return parts

    def add_site(self, point: Position | None, properties: _Members, place: str) -> str:
        own_id = properties.get("id")
        names = [] if own_id is None else [name_of(own_id, self.source, place)]
        names = [label_in(properties), *names] if label_in(properties) else names
        key = str(len(self.declared.index_of))
        for name in names:
            self._by_name.setdefault(name, set()).add(key)
        if point:
            self._cells.setdefault(_cell(point), []).append((point, key))
            properties = properties | {"longitude": point[0], "latitude": point[1]}
            names.append(_place_name(point))
        self.declared.add_vertex(key, properties | {"label": names[0]}, place)
        return key

    def add_line(self, parts: list[list[Position]], properties: _Members, place: str) -> None:
        if columns := named_columns(keys := tuple(properties)):
            names = [properties[keys[column]] for column in columns]
            if None not in names:
                ends = (parts[0][0], parts[-1][-1]) if parts else (None, None)
                first, second = map(self._site_called, names, ends, (place, place))
                self._add_link(first, second, parts, properties, place)
                return
        stretches = [stretch for part in parts for stretch in self._cut_at_sites(part)]
        if len(stretches) > 1 and length_in(properties):
            raise InputError(
                f"{self.source}, {place}: one length is given for several links; draw a line "
                "for each, or name the two ends as 'source' and 'target'"
            )
        for stretch in stretches:
            first, second = (self._site_at(stretch[end], place) for end in (0, -1))
            self._add_link(first, second, [stretch], properties, place)

    def _add_link(
        self, first: str, second: str, parts: list[list[Position]], properties: _Members, place: str
    ) -> None:
        number = self.declared.add_edge(first, second, properties, place)
        if parts:
            km = sum(arc_km(*step) for part in parts for step in pairwise(part))
            self.declared.details.lengths.setdefault(
                number, Length(float(km), "the lines' courses")
            )

    def _cut_at_sites(self, line: list[Position]) -> list[list[Position]]:
        """A line that is drawn through a site stops there."""
        seen = {self._nearest(line[0]), self._nearest(line[-1]), None}
        cuts = [0]
        for index, point in enumerate(line[1:-1], start=1):
            if (site := self._nearest(point)) not in seen:
                seen.add(site)
                cuts.append(index)
        return [line[start : stop + 1] for start, stop in pairwise([*cuts, len(line) - 1])]

    def _site_called(self, value: object, point: Position | None, place: str) -> str:
        name = name_of(value, self.source, place)
        keys = self._by_name.get(name, set())
        if len(keys) == 1:
            return next(iter(keys))
        nearest = self._nearest(point) if point else None
        if keys and nearest not in keys:
            raise InputError(
                f"{self.source}, {place}: several points are called {quoted(name)}; rename them"
            )
        return nearest or self.add_site(point, {"name": name}, place)

    def _site_at(self, point: Position, place: str) -> str:
        if site := self._nearest(point):
            return site
        self.loose_ends.append(_place_name(point))
        return self.add_site(point, {}, place)

    def _nearest(self, point: Position) -> str | None:
        around = product(*((step - 1, step, step + 1) for step in _cell(point)))
        near = [(arc_km(point, at), key) for c in around for at, key in self._cells.get(c, ())]
        return min(near)[1] if near and min(near)[0] <= _SNAP_KM else None


def _cell(point: Position) -> tuple[int, ...]:
    return tuple(round(part * _CELLS_PER_RADIUS) for part in direction(*point))


def _place_name(point: Position) -> str:
    return f"({point[0]:.6g}, {point[1]:.6g})"
