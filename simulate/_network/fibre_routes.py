"""The links of every fibre, and the ways that pairs and messages take."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

from simulate._network.link_model import LINK_SETTINGS, LinkModel
from simulate._network.topology import Topology, fibre_name
from simulate._noise.noise_model import NoiseModel
from simulate._support.errors import InputError
from simulate._support.graphs import Edge, Graph, Vertex

MAX_LINKS = 1_000_000
#: A link that waits longer is taken to be dark, so that sums of times stay finite.
_LONGEST_WAIT_MS = 1e280
#: A route waits for its slowest link, so its time is no sum. Shortest paths under these powers of
#: the links' waits run from the fewest swaps to the quickest slowest link.
_POWERS = (0, 1, 2, 4)
_TIME_STEPS = 1000
#: After this many mean waits, a link has succeeded for all that a route's time shows.
_SURELY_DONE = 20
_MOST_SOURCES = 64

SitePath = tuple[Vertex, ...]


class EndlessDeliveryError(InputError):
    """Under these settings, delivery practically never ends. Under others it may."""


class Fibre(NamedTuple):
    """A fibre as `links` equal links, and the values of each of them."""

    length_km: float
    links: int
    transmission: float
    chance: float
    attempt_ms: float
    pair_fidelity: float
    lifetime_ms: float
    swap_success: float
    cutoff_ms: float

    @property
    def link_wait_ms(self) -> float:
        """The mean time in which one link makes a pair."""
        wait = self.attempt_ms / self.chance if self.chance else math.inf
        return wait if wait < _LONGEST_WAIT_MS else math.inf

    @property
    def hazard(self) -> float:
        """The rate h at which the chance of n failures in a row, e^(-hn), falls."""
        return _hazard(self.chance)


class Network:
    """A topology under one link model."""

    def __init__(self, topology: Topology, links: LinkModel, noise: NoiseModel) -> None:
        self.topology, self.links, self.noise = topology, links, noise
        common = {name: getattr(links, name) for name in LINK_SETTINGS}
        common["loss_db_per_km"] = noise.loss_db_per_km
        self.fibres: dict[Edge, Fibre] = {}
        self._lit: Graph = nx.empty_graph(list(topology.graph))
        for u, v, own in topology.graph.edges(data=True):
            fibre = self.fibres[u, v] = _fibre((u, v), common | own, noise.speed_km_per_ms)
            if fibre.link_wait_ms < math.inf:
                # Whole numbers neither overflow nor lose a short wait beside a hopeless one.
                wait = math.ceil(fibre.link_wait_ms * 1e6)
                self._lit.add_edge(u, v, **{f"wait^{p}": fibre.links * wait**p for p in _POWERS})
        self._paths: dict[Edge, SitePath] = {}
        self._trees: dict[Vertex, list[dict[Vertex, list[Vertex]]]] = {}
        self._distances: dict[Vertex, dict[Vertex, float]] = {}

    def overruled(self) -> list[str]:
        """The common settings that were changed in vain."""
        fibres = [own for *_, own in self.topology.graph.edges(data=True)]
        models = dict.fromkeys(LINK_SETTINGS, self.links) | {"loss_db_per_km": self.noise}
        changed = (n for n, x in models.items() if getattr(x, n) != getattr(type(x), n))
        return [name for name in changed if fibres and all(name in own for own in fibres)]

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
            raise EndlessDeliveryError(f"{gap}; {self._dark_fibre(sites[0], site)}")

    def _dark_fibre(self, start: Vertex, end: Vertex) -> str:
        path = tuple(nx.shortest_path(self.topology.graph, start, end))
        dark = next(ends for ends in self.along(path) if not self._lit.has_edge(*ends))
        if self.fibres[dark].transmission > 1 / _LONGEST_WAIT_MS**0.5:
            return f"the fibre {fibre_name(dark)} never succeeds, so raise its success"
        return (
            f"no photon crosses the fibre {fibre_name(dark)}, so set repeater_km, say to 100, or "
            f"correct its length of {self.fibres[dark].length_km:,.0f} km"
        )

    def path(self, start: Vertex, end: Vertex, *, one_of_many: bool) -> SitePath:
        """The candidate with the least expected time; `one_of_many` if `start` has many routes."""
        if (start, end) not in self._paths:
            if one_of_many:
                found = [tree[end] for tree in self._trees_from(start)]
            else:
                weights = (f"wait^{power}" for power in _POWERS)
                found = [nx.bidirectional_dijkstra(self._lit, start, end, w)[1] for w in weights]
            paths = list(dict.fromkeys(map(tuple, found)))
            self._paths[start, end] = min(paths, key=self._time) if paths[1:] else paths[0]
        return self._paths[start, end]

    def _trees_from(self, start: Vertex) -> list[dict[Vertex, list[Vertex]]]:
        if start not in self._trees:
            self._trees[start] = [
                nx.single_source_dijkstra_path(self._lit, start, weight=f"wait^{power}")
                for power in _POWERS
            ]
        return self._trees[start]

    def _time(self, path: SitePath) -> float:
        return expected_ms([self.fibres[ends] for ends in self.along(path)])

    def central_sites(self, ends: Sequence[Vertex], most: int) -> list[Vertex]:
        """The sites from which pairs reach these soonest, by a quick measure."""
        totals: Counter[Vertex] = Counter()
        for end in ends[:: math.ceil(len(ends) / _MOST_SOURCES)]:
            totals.update(nx.single_source_dijkstra_path_length(self._lit, end, weight="wait^2"))
        return sorted((site for site in self._lit if site in totals), key=totals.__getitem__)[:most]

    def message_ms(self, start: Vertex, end: Vertex) -> float:
        """The time of a message along the shortest fibres."""
        if start not in self._distances:
            self._distances[start] = nx.single_source_dijkstra_path_length(
                self.topology.graph, start, weight="length_km"
            )
        return self._distances[start][end] / self.noise.speed_km_per_ms


def expected_ms(fibres: Iterable[Fibre]) -> float:
    """The mean time of a pair over these fibres in a row, without cut-offs.

    With sure swaps it is that of the slowest link. Failing swaps multiply it as they would in a
    balanced tree of swaps, which is exact for two links.
    """
    chain = list(fibres)
    links = sum(fibre.links for fibre in chain)
    if links <= 1 or any(fibre.link_wait_ms == math.inf for fibre in chain):
        return max((fibre.link_wait_ms for fibre in chain), default=0.0)
    chance = min(fibre.swap_success for fibre in chain) ** math.log2(links)
    return slowest_link_ms(chain) / chance if chance else math.inf


def slowest_link_ms(fibres: Iterable[Fibre]) -> float:
    """The mean time until every link of these fibres has succeeded once, to about 1%."""
    kinds: Counter[tuple[float, float]] = Counter()
    for fibre in fibres:
        kinds[fibre.attempt_ms, fibre.chance] += fibre.links
    return _mean_maximum(tuple(kinds.items())) if kinds else 0.0


@lru_cache(maxsize=4096)  # Most sweeps ask for the same routes again and again.
def _mean_maximum(kinds: tuple[tuple[tuple[float, float], int], ...]) -> float:
    """The area above the distribution function, up to where hardly a link is still trying."""
    slowest = max(attempt_ms / chance for (attempt_ms, chance), _ in kinds)
    step = slowest * (math.log(sum(links for _, links in kinds)) + 8) / _TIME_STEPS
    times = (np.arange(_TIME_STEPS) + 0.5) * step
    all_done = np.ones(_TIME_STEPS)
    for (attempt_ms, chance), links in kinds:
        trying = times[: math.ceil(min(_TIME_STEPS, _SURELY_DONE * attempt_ms / chance / step))]
        hazard = min(_hazard(chance), _SURELY_DONE)
        all_done[: len(trying)] *= (-np.expm1(-hazard * np.floor(trying / attempt_ms))) ** links
    return float(step * (1 - all_done).sum())


def _hazard(chance: float) -> float:
    return -math.log1p(-chance) if chance < 1 else math.inf


def _fibre(ends: Edge, values: dict[str, float], speed_km_per_ms: float) -> Fibre:
    km = values["length_km"]
    if km / values["repeater_km"] > MAX_LINKS:
        raise InputError(
            f"the fibre {fibre_name(ends)} would have over {MAX_LINKS:,} links; raise repeater_km"
        )
    links = max(1, math.ceil(km / values["repeater_km"] - 1e-9))
    attempt_ms = max(values["attempt_ms"], 2 * km / links / speed_km_per_ms)
    if attempt_ms < 1e-12:
        raise InputError(f"an attempt on {fibre_name(ends)} takes no time; raise attempt_ms")
    transmission = 10 ** (-km / links * values["loss_db_per_km"] / 10)
    return Fibre(
        length_km=km,
        links=links,
        transmission=transmission,
        chance=values["success"] * transmission,
        attempt_ms=attempt_ms,
        pair_fidelity=values["pair_fidelity"],
        lifetime_ms=values["lifetime_ms"],
        swap_success=values["swap_success"],
        cutoff_ms=values["cutoff_ms"],
    )
