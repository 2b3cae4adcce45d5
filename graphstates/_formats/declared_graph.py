"""Formats that declare each vertex with an id and attributes: GML, GraphML, DOT and others."""

from collections.abc import Mapping

from graphstates._formats.link_details import LinkDetails
from graphstates._formats.listing import DIRECTIONS_NOTE, WEIGHTS_NOTE, Listing, Position
from graphstates._formats.names import INTEGER, NUMBER, tidy, unique_names
from graphstates._graphs.size_limits import MAX_EDGES, MAX_VERTICES, check_graph_size
from simulate._support.errors import InputError
from simulate._support.geography import degrees_in, has_plane_degrees, number_in, point_of
from simulate._support.link_fields import physical_fields, settings_in, site_settings_in
from simulate._support.messages import counted, quoted

_WEIGHT_KEYS = frozenset({"weight", "value"})
_COORDINATES = ("x", "y", "z", "pos", "longitude", "latitude", "lon", "lat", "lng", "long")
_READ_OTHERWISE = frozenset({"id", "key", "label", "name", "gid", "parent", *_COORDINATES})


class DeclaredGraph:
    """Collects vertices and edges in any order. Attribute keys are in lower case."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.directed = False
        self.weighted = False
        self.notes: list[str] = []
        self.index_of: dict[str, int] = {}
        self.details = LinkDetails()
        self.attributes: Mapping[str, object] = {}
        """Those of the graph as a whole."""
        self._labels: list[str] = []
        self._positions: dict[int, Position] = {}
        self._degrees: dict[int, Position] = {}
        self._values: dict[int, dict[str, float | str]] = {}
        self._ends: list[int] = []
        self._undeclared: list[tuple[int, str, str]] = []

    def add_vertex(self, identifier: str, attributes: Mapping[str, object], place: str) -> None:
        if identifier in self.index_of:
            raise InputError(
                f"{self.source}, {place}: a second node has the id {quoted(identifier)}; "
                "give each node its own"
            )
        index = self.index_of[identifier] = len(self._labels)
        if index >= MAX_VERTICES:
            check_graph_size(self.source, vertices=index + 1)
        self._labels.append(label_in(attributes))
        self.details.ignored.update(dict.fromkeys(physical_fields(attributes, of_link=False)))
        if values := _values_in(attributes):
            self._values[index] = values
        if degrees := degrees_in(attributes):
            self._degrees[index] = degrees
        if position := degrees or _plane_position_in(attributes):
            self._positions[index] = position

    def add_edge(
        self, first: str, second: str, attributes: Mapping[str, object], place: str
    ) -> int:
        """Add an edge, and give its place in the listing."""
        number = len(self._ends) // 2
        if attributes:
            self.weighted |= has_weight(attributes)
            self.details.take(number, attributes)
        for end in (first, second):
            index = self.index_of.get(end, -1)
            if index < 0:
                self._undeclared.append((len(self._ends), end, place))
            self._ends.append(index)
        if len(self._ends) > 2 * MAX_EDGES:
            check_graph_size(self.source, edges=len(self._ends) // 2)
        return number

    def listing(self) -> Listing:
        for slot, end, place in self._undeclared:
            if end not in self.index_of:
                raise InputError(
                    f"{self.source}, {place}: an edge ends at {quoted(end)}, which is no node's "
                    "id; add the node or correct the edge"
                )
            self._ends[slot] = self.index_of[end]
        notes = self.notes + [DIRECTIONS_NOTE] * self.directed + [WEIGHTS_NOTE] * self.weighted
        if 0 < (missing := self._labels.count("")) < len(self._labels):
            notes.append(f"named {counted(missing, 'vertex', 'vertices')} with no label by id")
        labels = [label or key for label, key in zip(self._labels, self.index_of, strict=True)]
        names = unique_names(labels, notes)
        self._take_graph_attributes()
        listing = Listing(
            names, self._ends, notes, self._positions, self._degrees, vertex_values=self._values
        )
        return self.details.added_to(listing)

    def _take_graph_attributes(self) -> None:
        if has_plane_degrees(self.attributes):
            self._degrees = self._positions
        self.details.ignored.update(dict.fromkeys(physical_fields(self.attributes, of_link=True)))
        common = settings_in(self.attributes)
        for number in range(len(self._ends) // 2) if common else ():
            self.details.settings[number] = common | self.details.settings.get(number, {})


def label_in(attributes: Mapping[str, object]) -> str:
    for key in ("label", "name"):
        value = attributes.get(key)
        if isinstance(value, str | int | float) and (label := " ".join(tidy(str(value)).split())):
            return label
    return ""


def group_note(groups: int) -> str:
    return f"left out {counted(groups, 'box', 'boxes')} around a group of vertices"


def has_weight(attributes: Mapping[str, object]) -> bool:
    return not _WEIGHT_KEYS.isdisjoint(attributes)


def _values_in(attributes: Mapping[str, object]) -> dict[str, float | str]:
    """The numbers that are not read otherwise, and a site's settings even if they are faulty."""
    values: dict[str, float | str] = {}
    for key, value in attributes.items():
        is_plain = key not in _READ_OTHERWISE and isinstance(value, str | int | float)
        if is_plain and NUMBER.fullmatch(text := str(value).strip()):
            number = int(text) if INTEGER.fullmatch(text) else number_in(text)
            values[key] = text if number is None else number
    own = site_settings_in(attributes)
    return values | {name: given.value for name, given in own.items() if name not in values}


def _plane_position_in(attributes: Mapping[str, object]) -> Position | None:
    candidates = [(attributes["x"], attributes.get("y"))] if "x" in attributes else []
    pos = attributes.get("pos")
    if isinstance(pos, str):
        pos = pos.strip("()[]! ").replace(",", " ").split()
    if isinstance(pos, list) and len(pos) in (2, 3):
        candidates.append((pos[0], pos[1]))
    for key in ("graphics", "position"):
        if isinstance(inner := attributes.get(key), dict):
            candidates.append((inner.get("x"), inner.get("y")))
    return next(filter(None, (point_of(x, y) for x, y in candidates)), None)
