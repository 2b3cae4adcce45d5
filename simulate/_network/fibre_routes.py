"""The links of every fibre, and the ways that pairs and messages take."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import networkx as nx
import numpy as np

from simulate._network.link_model import LINK_SETTINGS, LinkModel
from simulate._network.purification import new_pair, purified
from simulate._network.topology import Topology, fibre_name
from simulate._noise.noise_model import NoiseModel
from simulate._support.errors import InputError
from simulate._support.graphs import Edge, Graph, Vertex

if TYPE_CHECKING:
    from simulate._network.large_map import LargeMap

MAX_LINKS = 1_000_000
#: A link that waits longer is taken to be dark, so that sums of times stay finite.
_LONGEST_WAIT_MS = 1e280
#: A route waits for its slowest link, so its time is no sum. Shortest paths under these powers of
#: the links' waits run from the fewest swaps to the quickest slowest link.
_POWERS = (0, 1, 2, 4)
#: The steps of the integral for a mean time. On a large map, routes are compared by the second.
_TIME_STEPS, _ROUGH_TIME_STEPS = 1000, 60
_KINDS_AT_ONCE = 256
#: With this hazard, an attempt succeeds for all that a route's time shows.
_SURELY_DONE = 20
_MOST_SOURCES = 64
#: On a larger map, scipy's searches repay the time of its import.
_MOST_SITES_FOR_NETWORKX = 250

SitePath = tuple[Vertex, ...]


class EndlessDeliveryError(InputError):
    """Under these settings, delivery practically never ends. Under others it may."""


class Fibre(NamedTuple):
    """A fibre as `links` equal links, and the values of each of them."""

    length_km: float
    links: int
    transmission: float
    chance: float
    """That of one attempt."""
    attempt_ms: float
    flight_ms: float
    """From emission until the ends know of a success."""
    new_pair: tuple[float, float, float, float]
    """The chances that a new pair has no error, X, Y and Z."""
    pair_fidelity: float
    """After purification, if nothing waits."""
    pace: float
    """The finished pairs in a slot for one route: exact without modes or without purification."""
    lifetime_ms: float
    swap_success: float
    cutoff_ms: float
    modes: int | None
    purify: int
    nested_swaps: bool

    @property
    def link_wait_ms(self) -> float:
        """The mean time in which one link makes a pair."""
        wait = self.attempt_ms / self.pace if self.pace else math.inf
        return wait if wait < _LONGEST_WAIT_MS else math.inf


class Network:
    """A topology under one link model. A pair between the ends of a given route takes that."""

    def __init__(
        self, topology: Topology, links: LinkModel, noise: NoiseModel, routes: Iterable[object] = ()
    ) -> None:
        self.topology, self.links, self.noise = topology, links, noise
        common = {name: getattr(links, name) for name in LINK_SETTINGS}
        common["loss_db_per_km"] = noise.loss_db_per_km
        self.fibres: dict[Edge, Fibre] = {}
        self._lit: Graph = nx.empty_graph(list(topology.graph))
        for u, v, own in topology.graph.edges(data=True):
            fibre = self.fibres[u, v] = _fibre((u, v), common | own, noise)
            if fibre.link_wait_ms < math.inf:
                # Whole numbers neither overflow nor lose a short wait beside a hopeless one.
                wait = math.ceil(fibre.link_wait_ms * 1e6)
                self._lit.add_edge(u, v, **{f"wait^{p}": fibre.links * wait**p for p in _POWERS})
        self.given_paths: dict[Edge, SitePath] = {}
        for path in map(topology.route, routes):
            self.check_lit(path)
            if self.given_paths.setdefault((path[0], path[-1]), path) != path:
                raise InputError(f"two routes join {path[0]!r} and {path[-1]!r}; keep one")
            self.given_paths[path[-1], path[0]] = path[::-1]
        self._paths = dict(self.given_paths)
        limits = topology.graph.nodes(data="memories", default=links.memories)
        self.memories: dict[Vertex, int] = {site: n for site, n in limits if n is not None}
        self._trees: dict[Vertex, list[dict[Vertex, list[Vertex]]]] = {}
        self._distances: dict[Vertex, dict[Vertex, float]] = {}

    def overruled(self) -> list[str]:
        """The common settings that were changed in vain."""
        fibres = [own for *_, own in self.topology.graph.edges(data=True)]
        models = dict.fromkeys(LINK_SETTINGS, self.links) | {"loss_db_per_km": self.noise}
        changed = (n for n, x in models.items() if getattr(x, n) != getattr(type(x), n))
        return [name for name in changed if fibres and all(name in own for own in fibres)]

    def lifetime_ms(self, site: Vertex, fibre: Fibre | None = None) -> float:
        """That of the site's own memories, or else of the fibre's, or else the common one."""
        usual = (fibre or self.links).lifetime_ms
        return float(self.topology.graph.nodes[site].get("lifetime_ms", usual))

    def of_qubit(self, qubit: Vertex | None, name: str) -> float:
        """A setting of the noise: the qubit's own, or else the common one."""
        return float(self.noise.parties.get(qubit, {}).get(name, getattr(self.noise, name)))

    def usable(self) -> tuple[Graph, dict[Edge, int]]:
        """The fibres that can make a pair, and the number of links in each."""
        graph: Graph = nx.empty_graph(list(self._lit))
        graph.add_edges_from(self._lit.edges)
        return graph, {ends: f.links for ends, f in self.fibres.items() if graph.has_edge(*ends)}

    def neighbouring(self, sites: Sequence[Vertex]) -> list[Edge]:
        """The pairs of these sites whose surroundings touch. They hold a tree of short routes."""
        paths = nx.multi_source_dijkstra_path(self._lit, sites, weight="wait^2")
        touching = ((paths[u][0], paths[v][0]) for u, v in self._lit.edges if u in paths)
        return list(nx.Graph((u, v) for u, v in touching if u != v).edges)

    def along(self, path: SitePath) -> list[Edge]:
        """The keys in `fibres` of a path's steps."""
        return [(u, v) if (u, v) in self.fibres else (v, u) for u, v in pairwise(path)]

    def check_connected(self, sites: Sequence[Vertex]) -> None:
        """Refuse sites between which no pair can be made."""
        reached = nx.node_connected_component(self._lit, sites[0])
        for site in sites:
            if site in reached:
                continue
            gap = f"no route joins {sites[0]!r} and {site!r}"
            if not nx.has_path(self.topology.graph, sites[0], site):
                raise InputError(f"{gap}; add a fibre, or move the qubit to another site")
            path = tuple(nx.shortest_path(self.topology.graph, sites[0], site))
            raise EndlessDeliveryError(f"{gap}; {self._dark_fibre(path)}")

    def check_lit(self, path: SitePath) -> None:
        """Refuse a given route along which no pair can be made."""
        if not all(self._lit.has_edge(*ends) for ends in pairwise(path)):
            raise EndlessDeliveryError(f"on the route {fibre_name(path)}, {self._dark_fibre(path)}")

    def _dark_fibre(self, path: SitePath) -> str:
        dark = next(ends for ends in self.along(path) if not self._lit.has_edge(*ends))
        if self.fibres[dark].chance > 1 / _LONGEST_WAIT_MS**0.5:
            return f"purification on {fibre_name(dark)} never succeeds, so lower purify"
        if self.fibres[dark].transmission > 1 / _LONGEST_WAIT_MS**0.5:
            return f"the fibre {fibre_name(dark)} never succeeds, so raise its success"
        return (
            f"no photon crosses the fibre {fibre_name(dark)}, so set repeater_km, say to 100, or "
            f"correct its length of {self.fibres[dark].length_km:,.0f} km"
        )

    def path(self, start: Vertex, end: Vertex, *, one_of_many: bool) -> SitePath:
        """The candidate with the least expected time; `one_of_many` if `start` has many routes."""
        if (start, end) not in self._paths:
            if self._large_map:
                found = self._large_map.paths(start, end)
            elif one_of_many:
                found = [tree[end] for tree in self._trees_from(start)]
            else:
                weights = (f"wait^{power}" for power in _POWERS)
                found = [nx.bidirectional_dijkstra(self._lit, start, end, w)[1] for w in weights]
            paths = list(dict.fromkeys(map(tuple, found)))
            best = min(paths, key=self._time) if paths[1:] else paths[0]
            self._paths[start, end] = self._around_small_sites(best)
        return self._paths[start, end]

    def _around_small_sites(self, path: SitePath) -> SitePath:
        """A site with fewer than two memories cannot swap, so avoid it if there is another way."""
        if all(self.memories.get(site, 2) >= 2 for site in path[1:-1]):
            return path
        ends = path[0], path[-1]
        able = self._lit.subgraph(s for s in self._lit if s in ends or self.memories.get(s, 2) >= 2)
        return tuple(nx.shortest_path(able, *ends, "wait^2")) if nx.has_path(able, *ends) else path

    @cached_property
    def _large_map(self) -> "LargeMap | None":
        if len(self._lit) <= _MOST_SITES_FOR_NETWORKX or not self._lit.edges:
            return None
        from simulate._network.large_map import LargeMap

        return LargeMap(self._lit, _POWERS)

    def _trees_from(self, start: Vertex) -> list[dict[Vertex, list[Vertex]]]:
        if start not in self._trees:
            self._trees[start] = [
                nx.single_source_dijkstra_path(self._lit, start, weight=f"wait^{power}")
                for power in _POWERS
            ]
        return self._trees[start]

    def _time(self, path: SitePath) -> float:
        steps = _ROUGH_TIME_STEPS if self._large_map else _TIME_STEPS
        return expected_ms([self.fibres[ends] for ends in self.along(path)], steps)

    def central_sites(self, ends: Sequence[Vertex]) -> list[Vertex]:
        """All sites that reach these, by how soon their pairs do, roughly."""
        sources = ends[:: math.ceil(len(ends) / _MOST_SOURCES)]
        if self._large_map:
            return self._large_map.central_sites(sources)
        totals: Counter[Vertex] = Counter()
        for end in sources:
            totals.update(nx.single_source_dijkstra_path_length(self._lit, end, weight="wait^2"))
        return sorted((site for site in self._lit if site in totals), key=totals.__getitem__)

    def message_ms(self, start: Vertex, end: Vertex) -> float:
        """The time of a message along the shortest fibres."""
        if start not in self._distances:
            self._distances[start] = nx.single_source_dijkstra_path_length(
                self.topology.graph, start, weight="length_km"
            )
        return self._distances[start][end] / self.noise.speed_km_per_ms


def expected_ms(fibres: Iterable[Fibre], steps: int = _TIME_STEPS) -> float:
    """The mean time of a pair over these fibres in a row, without cut-offs.

    With sure swaps it is that of the slowest link. Failing swaps multiply it as they would in a
    balanced tree of swaps, which is exact for two links.
    """
    chain = list(fibres)
    links = sum(fibre.links for fibre in chain)
    if links <= 1 or any(fibre.link_wait_ms == math.inf for fibre in chain):
        return max((fibre.link_wait_ms for fibre in chain), default=0.0)
    chance = min(fibre.swap_success for fibre in chain) ** math.log2(links)
    return slowest_link_ms(chain, steps) / chance if chance else math.inf


def slowest_link_ms(fibres: Iterable[Fibre], steps: int = _TIME_STEPS) -> float:
    """The mean time until every link of these fibres has succeeded once, to about 1%."""
    kinds: Counter[tuple[float, float]] = Counter()
    for fibre in fibres:
        kinds[fibre.attempt_ms, fibre.pace] += fibre.links
    return _mean_maximum(tuple(kinds.items()), steps) if kinds else 0.0


@lru_cache(maxsize=4096)  # Most sweeps ask for the same routes again and again.
def _mean_maximum(kinds: tuple[tuple[tuple[float, float], int], ...], steps: int) -> float:
    """The area above the distribution function, up to where hardly a link is still trying."""
    table = np.array([(ms, min(hazard(p), _SURELY_DONE), p, n) for (ms, p), n in kinds])
    slowest = (table[:, 0] / table[:, 2]).max()
    step = slowest * (math.log(table[:, 3].sum()) + 8) / steps
    times, all_done = (np.arange(steps) + 0.5) * step, np.ones(steps)
    for start in range(0, len(table), _KINDS_AT_ONCE):
        attempt_ms, rate, _, links = table[start : start + _KINDS_AT_ONCE].T[:, :, None]
        all_done *= ((-np.expm1(-rate * np.floor(times / attempt_ms))) ** links).prod(axis=0)
    return float(step * (1 - all_done).sum())


def hazard(chance: float) -> float:
    """The h for which the chance is 1 − e^(−h). Those of events in a row add up."""
    return -math.log1p(-chance) if chance < 1 else math.inf


def _fibre(ends: Edge, values: dict[str, Any], noise: NoiseModel) -> Fibre:
    km = values["length_km"]
    if km / values["repeater_km"] > MAX_LINKS:
        raise InputError(
            f"the fibre {fibre_name(ends)} would have over {MAX_LINKS:,} links; raise repeater_km"
        )
    links = max(1, math.ceil(km / values["repeater_km"] - 1e-9))
    flight_ms = (1 if values["midpoint"] else 2) * km / links / noise.speed_km_per_ms
    attempt_ms = max(values["attempt_ms"], flight_ms)
    if attempt_ms < 1e-12:
        raise InputError(f"an attempt on {fibre_name(ends)} takes no time; raise attempt_ms")
    transmission = 10 ** (-km / links * values["loss_db_per_km"] / 10)
    chance, raw = values["success"] * transmission, new_pair(values["pair_fidelity"], noise)
    fidelity, raw_pairs = purified(raw, values["purify"], noise.cz_error, noise.measurement_error)
    return Fibre(
        length_km=km,
        links=links,
        transmission=transmission,
        chance=chance,
        attempt_ms=attempt_ms,
        flight_ms=flight_ms,
        new_pair=raw,
        pair_fidelity=fidelity,
        pace=_taken_in_a_slot(chance, values["modes"] or 1, values["purify"]) / raw_pairs,
        lifetime_ms=values["lifetime_ms"],
        swap_success=values["swap_success"],
        cutoff_ms=values["cutoff_ms"],
        modes=values["modes"],
        purify=values["purify"],
        nested_swaps=values["nested_swaps"],
    )


def _taken_in_a_slot(chance: float, modes: int, purify: int) -> float:
    """The mean number of successes that a route can take: one, or to purify them about two."""
    if modes == 1:
        return chance
    some = -math.expm1(-modes * hazard(chance))
    just_one = modes * chance * (1 - chance) ** (modes - 1)
    return some + max(0.0, some - just_one) * bool(purify)
