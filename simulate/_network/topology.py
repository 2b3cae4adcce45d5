"""A user's graph as sites and fibres, each with a length that was given or is accounted for."""

import math
import re
import statistics
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from simulate._support.errors import InputError
from simulate._support.geography import degrees_in, is_length, length_in, shorter
from simulate._support.graphs import Edge, Graph, Vertex, name_some
from simulate._support.messages import counted, quoted
from simulate._support.vertex_names import find_parties

EARTH_RADIUS_KM = 6371.0
_SAME_PLACE_KM = 1e-3

Point = NDArray[np.float64]


class Topology:
    """A simple graph whose edges hold `length_km` and the fibre's own settings.

    `notes` says where the lengths come from, and what was guessed.
    """

    def __init__(
        self, given: object, own: Mapping[Any, Mapping[str, float]], usual_km: float
    ) -> None:
        if not isinstance(given, nx.Graph):
            raise InputError(
                f"the topology is a {type(given).__name__}, not a networkx graph; "
                "build one with networkx.Graph(edges) or read_graph(path)"
            )
        if not given:
            raise InputError("the topology has no sites; give a graph of sites and fibres")
        self.graph: Graph = nx.empty_graph(list(given))
        self.degrees = {
            site: point for site, data in given.nodes(data=True) if (point := degrees_in(data))
        }
        self.notes: list[str] = []
        sources = self._take_lengths(given)
        for name, values in own.items():
            self.graph.edges[self.fibre(name)].update(values)
        self._check_lengths()
        sources += self._supply_lengths(usual_km)
        self.length_source = "; ".join(sources) or "the fibres' own settings"
        self.degrees = {site: point for site, point in self.degrees.items() if _on_earth(*point)}

    def sites(self, names: Iterable[Vertex]) -> list[Vertex]:
        """The site that each name means."""
        return find_parties(names, self.graph, noun="site", plural="sites")

    def fibre(self, name: object) -> Edge:
        """The fibre that a pair of sites or "site -- site" means."""
        readings: list[tuple[Vertex, ...]] = []
        if isinstance(name, str):
            readings = [(name[: m.start()], name[m.end() :]) for m in re.finditer("--|–", name)]
        elif isinstance(name, tuple | frozenset) and len(name) == 2:
            readings = [tuple(name)]
        if not readings:
            raise InputError(f'{name!r:.80} names no fibre; give its two sites, as in "A -- B"')
        for ends in readings[:-1]:  # A site's name may hold dashes.
            with suppress(InputError):
                return self._fibre_between(ends)
        return self._fibre_between(readings[-1])

    def _fibre_between(self, ends: Iterable[Vertex]) -> Edge:
        first, second = self.sites(e.strip() if isinstance(e, str) else e for e in ends)
        if not self.graph.has_edge(first, second):
            others = name_some(self.graph[first]) or "no site"
            raise InputError(f"no fibre joins {first!r} and {second!r}; {first!r} reaches {others}")
        return first, second

    def _take_lengths(self, given: Graph) -> list[str]:
        """Of parallel fibres the shorter counts. A loop leads nowhere."""
        sources: dict[str, None] = {}
        for first, second, data in given.edges(data=True):
            if first == second:
                continue
            self.graph.add_edge(first, second)
            if length := length_in(data):
                fibre = self.graph.edges[first, second]
                fibre["length_km"] = shorter(fibre.get("length_km", length.km), length.km)
                sources[str(given.graph.get("length_source", length.source))] = None
        return list(sources)

    def _check_lengths(self) -> None:
        for ends, km in self._lengths().items():
            if not is_length(km):
                raise InputError(
                    f"the fibre {fibre_name(ends)} has the length {quoted(km)}; "
                    "give a finite number of kilometres, at least 0"
                )

    def _supply_lengths(self, usual_km: float) -> list[str]:
        """Measure fibres without a length on the globe, and return how."""
        missing = self._without_length()
        if not missing:
            if usual_km:
                self.notes.append("the common length_km is not used: every fibre has a length")
            return []
        points = {site: _point(site, *degrees) for site, degrees in self.degrees.items()}
        measured = self._measure(missing, points, least_km=0)
        if short := [f for f in measured if self.graph.edges[f]["length_km"] < _SAME_PLACE_KM]:
            self.notes.append(f"both ends have the same coordinates, so 0 km: {some_fibres(short)}")
        known = list(self._lengths().values())
        placed = self._place(points)
        measured += self._measure(self._without_length(), points | placed, _SAME_PLACE_KM)
        sources = ["great circles between coordinates"] * bool(measured)
        if not (left := self._without_length()):
            if usual_km:
                self.notes.append("the common length_km is not used: the sites have coordinates")
            return sources
        if usual_km:
            guess, source = usual_km, "the common length_km"
        elif known and all(site in self.degrees for fibre in left for site in fibre):
            # A site that hangs on one neighbour is placed on top of it, which gives no length.
            guess, source = statistics.median(known), "the median of the other fibres"
            self.notes.append(
                f"no length follows for {some_fibres(left)}; took {source}, {guess:,.0f} km"
            )
        else:
            raise InputError(
                f"no length is known for {some_fibres(left)}; give each a length_km, or the sites "
                "a longitude and latitude (x and y are not degrees), or set a common length_km "
                "above 0"
            )
        nx.set_edge_attributes(self.graph, dict.fromkeys(left, guess), "length_km")
        return [*sources, f"{source} for {counted(len(left), 'fibre')}"]

    def _without_length(self) -> list[Edge]:
        known = self._lengths()
        return [ends for ends in self.graph.edges if ends not in known]

    def _lengths(self) -> dict[Edge, Any]:
        return nx.get_edge_attributes(self.graph, "length_km")

    def _measure(
        self, fibres: list[Edge], points: Mapping[Vertex, Point], least_km: float
    ) -> list[Edge]:
        lengths = {
            (u, v): km
            for u, v in fibres
            if u in points and v in points and (km := _arc_km(points[u], points[v])) >= least_km
        }
        nx.set_edge_attributes(self.graph, lengths, "length_km")
        return list(lengths)

    def _place(self, points: Mapping[Vertex, Point]) -> dict[Vertex, Point]:
        """Put sites that lack coordinates at the mean of their neighbours, where it is needed."""
        needed = {site for fibre in self._without_length() for site in fibre}
        unplaced = self.graph.subgraph(site for site in self.graph if site not in points)
        placed: dict[Vertex, Point] = {}
        for part in nx.connected_components(unplaced):
            if part & needed and any(other in points for s in part for other in self.graph[s]):
                placed |= _among_neighbours(
                    [s for s in self.graph if s in part], self.graph, points
                )
        if placed:
            self.degrees |= {site: _degrees(point) for site, point in placed.items()}
            names = name_some((site for site in self.graph if site in placed), most=4)
            self.notes.append(f"placed from their neighbours, for lack of coordinates: {names}")
        return placed


def fibre_name(ends: Iterable[Vertex]) -> str:
    """A fibre as options and files name it."""
    return " -- ".join(map(str, ends))


def some_fibres(fibres: list[Edge], most: int = 4) -> str:
    """The first few fibres for a message."""
    kind = "the fibre" if len(fibres) == 1 else "the fibres"
    return f"{kind} {name_some(map(fibre_name, fibres), most)}"


def _among_neighbours(
    sites: list[Vertex], graph: Graph, points: Mapping[Vertex, Point]
) -> dict[Vertex, Point]:
    """Each site at the mean of its neighbours, some of which are among the sites themselves."""
    row = {site: number for number, site in enumerate(sites)}
    laplacian, pull = np.diag([float(len(graph[s])) for s in sites]), np.zeros((len(sites), 3))
    for site, other in graph.edges(sites):
        if other in row:
            laplacian[row[site], row[other]] = laplacian[row[other], row[site]] = -1
        else:
            pull[row[site]] += points[other]
    return dict(zip(sites, np.linalg.solve(laplacian, pull), strict=True))


def _on_earth(longitude: float, latitude: float) -> bool:
    return -180 <= longitude <= 360 and -90 <= latitude <= 90


def _point(site: Vertex, longitude: float, latitude: float) -> Point:
    """A direction from the earth's centre. Means of these also hold across the date line."""
    if not _on_earth(longitude, latitude):
        raise InputError(
            f"the site {site!r} has longitude {longitude:g} and latitude {latitude:g}, which are "
            "not degrees; correct them, or give every fibre a length_km"
        )
    east, north = math.radians(longitude), math.radians(latitude)
    flat = math.cos(north)
    return np.array([flat * math.cos(east), flat * math.sin(east), math.sin(north)])


def _degrees(point: Point) -> tuple[float, float]:
    x, y, z = point.tolist()
    return math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))


def _arc_km(first: Point, second: Point) -> float:
    return EARTH_RADIUS_KM * math.atan2(math.hypot(*np.cross(first, second)), first @ second)
