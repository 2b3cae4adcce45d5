"""A user's graph as sites and fibres, each with a length that was given or is accounted for."""

import math
import re
import statistics
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from simulate._network.link_model import LinkModel
from simulate._support.errors import InputError
from simulate._support.geography import (
    METRES_NOTE,
    SAME_PLACE_KM,
    TAKEN_AS_KM,
    Length,
    arc_km,
    are_metres,
    as_metres,
    degrees_in,
    detour_doubt,
    direction,
    has_plane_degrees,
    is_length,
    length_in,
    on_earth,
    point_of,
    shorter,
    usual_detour,
)
from simulate._support.graphs import Edge, Graph, Vertex, name_some
from simulate._support.link_fields import physical_fields, settings_in, site_settings_in
from simulate._support.messages import counted, quoted
from simulate._support.network_settings import FIBRE_SETTINGS, SITE_SETTINGS
from simulate._support.settings import checked_value
from simulate._support.vertex_names import find_parties

Point = NDArray[np.float64]


class Topology:
    """A simple graph whose edges hold `length_km`, and its fibres and sites their own settings.

    `notes` says what was guessed or ignored, and `from_map` which settings the graph itself gave.
    """

    def __init__(self, given: object, links: LinkModel, usual_km: float) -> None:
        if not isinstance(given, nx.Graph):
            raise InputError(
                f"the topology is a {type(given).__name__}, not a networkx graph; "
                "build one with networkx.Graph(edges) or read_graph(path)"
            )
        if not given:
            raise InputError("the topology has no sites; give a graph of sites and fibres")
        self.graph: Graph = nx.empty_graph(list(given))
        self.degrees = _site_degrees(given)
        self.notes: list[str] = _ignored_notes(given)
        sources = self._take_fibres(given)
        named = [(self.fibre(name), values) for name, values in links.fibres.items()]
        for ends, values in named:
            self.graph.edges[ends].update(values)
            for name in values:
                self._mapped.get(frozenset(ends), {}).pop(name, None)
        self._check_values()
        self.from_map = self._map_sources(given.graph.get("setting_sources", {}))
        self._take_sites(given, links)
        sources += self._supply_lengths(usual_km, given.graph.get("length_remedy"))
        self.length_source = "; ".join(sources) or "the fibres' own settings"
        self.degrees = {site: point for site, point in self.degrees.items() if on_earth(*point)}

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

    def _take_fibres(self, given: Graph) -> list[str]:
        """Of parallel fibres the shorter counts. A loop leads nowhere."""
        fibres = [(u, v, data) for u, v, data in given.edges(data=True) if u != v]
        lengths = self._fitted([(length_in(data), u, v) for u, v, data in fibres])
        common, sources = settings_in(given.graph), dict[str, None]()
        self._mapped: dict[frozenset[Vertex], dict[str, str]] = {}
        for (first, second, data), length in zip(fibres, lengths, strict=True):
            earlier = self.graph.get_edge_data(first, second)
            if length:
                sources[str(given.graph.get("length_source", length.source))] = None
            if earlier is not None:
                km = earlier.get("length_km")
                if not length or (km is not None and shorter(km, length.km) == km):
                    continue
                earlier.clear()
            settings = common | settings_in(data)
            own = {name: value for name, (value, _) in settings.items()}
            self.graph.add_edge(first, second, **own, **{"length_km": length.km} if length else {})
            self._mapped[frozenset((first, second))] = {n: x.source for n, x in settings.items()}
        return list(sources)

    def _take_sites(self, given: Graph, links: LinkModel) -> None:
        own = dict(zip(self.sites(links.sites), links.sites.values(), strict=True))
        for name, allowed in SITE_SETTINGS.items():
            found = {
                site: checked_value(f"at the map's site {site!r}, {name}", value.value, allowed)
                for site, data in given.nodes(data=True)
                if name not in own.get(site, ()) and (value := site_settings_in(data).get(name))
            }
            nx.set_node_attributes(self.graph, found, name)
            if found:
                phrases = [self.from_map.get(name), f"at {counted(len(found), 'site')}"]
                self.from_map[name] = "; ".join(filter(None, phrases))
        for site, values in zip(self.sites(links.sites), links.sites.values(), strict=True):
            self.graph.nodes[site].update(values)

    def route(self, given: object) -> tuple[Vertex, ...]:
        """The path that a list of sites or "site -- site -- site" means."""
        names = [x.strip() for x in re.split("--|–", given)] if isinstance(given, str) else given
        if not isinstance(names, list | tuple) or len(names) < 2:
            raise InputError(f'{given!r:.80} is no route; list its sites, as in "A -- B -- C"')
        path = tuple(self.sites(names))
        if len(set(path)) < len(path):
            raise InputError(f"the route {fibre_name(path)} visits a site twice; shorten it")
        for ends in pairwise(path):
            self._fibre_between(ends)
        return path

    def _fitted(self, fibres: list[tuple[Length | None, Vertex, Vertex]]) -> list[Length | None]:
        """The lengths, compared with the coordinates to catch metres."""
        lengths, at = [length for length, _, _ in fibres], self.degrees.get
        detour = usual_detour((x.km, at(u), at(v)) for x, u, v in fibres if x)
        if are_metres(detour) and all(x.source.endswith(TAKEN_AS_KM) for x in lengths if x):
            self.notes.append(METRES_NOTE)
            return [length and as_metres(length) for length in lengths]
        self.notes += filter(None, [detour_doubt(detour)])
        return lengths

    def _check_values(self) -> None:
        for u, v, own in self.graph.edges(data=True):
            if not is_length(km := own.get("length_km", 0.0)):
                raise InputError(
                    f"the fibre {fibre_name((u, v))} has the length {quoted(km)}; "
                    "give a finite number of kilometres, at least 0"
                )
            for name in self._mapped[frozenset((u, v))]:
                place = f"on the map's fibre {fibre_name((u, v))}, {name}"
                own[name] = checked_value(place, own[name], FIBRE_SETTINGS[name])

    def _map_sources(self, of_file: Mapping[str, str]) -> dict[str, str]:
        """For each setting that the map gives: its values, their field and the number of fibres."""
        found: dict[str, list[tuple[float, str]]] = {}
        for ends, sources in self._mapped.items():
            for name, source in sources.items():
                found.setdefault(name, []).append((self.graph.get_edge_data(*ends)[name], source))
        phrases = {}
        for name, items in found.items():
            values = " to ".join(dict.fromkeys(f"{pick(items)[0]:g}" for pick in (min, max)))
            source = of_file.get(name, items[0][1])
            phrases[name] = f"{values} on {counted(len(items), 'fibre')}, from {source}"
        return phrases

    def _supply_lengths(self, usual_km: float, remedy: str | None) -> list[str]:
        """Measure fibres without a length on the globe, and return how."""
        missing = self._without_length()
        if not missing:
            if usual_km:
                self.notes.append("the common length_km is not used: every fibre has a length")
            return []
        points = {site: _point(site, *degrees) for site, degrees in self.degrees.items()}
        measured = self._measure(missing, points, least_km=0)
        if short := [f for f in measured if self.graph.edges[f]["length_km"] < SAME_PLACE_KM]:
            self.notes.append(f"both ends have the same coordinates, so 0 km: {some_fibres(short)}")
        known = list(self._lengths().values())
        placed = self._place(points)
        measured += self._measure(self._without_length(), points | placed, SAME_PLACE_KM)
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
            remedy = remedy or (
                "give each a length_km, or the sites a longitude and latitude (x and y are not "
                "degrees)"
            )
            raise InputError(
                f"no length is known for {some_fibres(left)}; {remedy}, or set a common length_km "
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


def _site_degrees(given: Graph) -> dict[Vertex, tuple[float, float]]:
    is_plane = has_plane_degrees(given.graph)
    points = (
        (site, degrees_in(data) or (point_of(data.get("x"), data.get("y")) if is_plane else None))
        for site, data in given.nodes(data=True)
    )
    return {site: point for site, point in points if point}


def _ignored_notes(given: Graph) -> list[str]:
    fields = [*given.graph.get("ignored_fields", ()), *physical_fields(given.graph, of_link=True)]
    for _, data in given.nodes(data=True):
        fields += physical_fields(data, of_link=False)
    for *_, data in given.edges(data=True):
        fields += physical_fields(data, of_link=True)
    names = name_some(dict.fromkeys(fields), most=20)
    return [f"ignored the map's {names}, for which no setting has that name and unit"] * bool(
        fields
    )


def _point(site: Vertex, longitude: float, latitude: float) -> Point:
    if not on_earth(longitude, latitude):
        raise InputError(
            f"the site {site!r} has longitude {longitude:g} and latitude {latitude:g}, which are "
            "not degrees; correct them, or give every fibre a length_km"
        )
    return np.array(direction(longitude, latitude))


def _degrees(point: Point) -> tuple[float, float]:
    x, y, z = point.tolist()
    return math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))


def _arc_km(first: Point, second: Point) -> float:
    return arc_km(_degrees(first), _degrees(second))
