"""The deliveries of the schemes: two plain builders, and those that `graphstates` searches for."""

import heapq
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from simulate._delivery.builder import DeliveryBuilder
from simulate._delivery.delivery import Delivery
from simulate._model.cz_layers import cz_layers
from simulate._network.fibre_routes import Network, SitePath
from simulate._support.errors import InputError
from simulate._support.graphs import Edge, Graph, Vertex, positions
from simulate._support.scheme_searches import SEARCHES

#: Those among which the quickest is chosen by default.
PLAIN_SCHEMES = ("edges", "factory")
SCHEMES = (*PLAIN_SCHEMES, "fewest_pairs")
GIVEN = "given"
_MANY_ROUTES = 8
#: A search takes seconds and always ends alike, and a planner asks for the same one many times.
_RECENT: dict[object, Delivery] = {}
_MOST_RECENT = 64

Sites = Mapping[Vertex, Vertex]


class Part(NamedTuple):
    """A state that is delivered as a whole."""

    delivery: Delivery
    scheme: str
    provider: Vertex


class Builders:
    """Makes deliveries, and keeps those that took a search for the other points of a sweep."""

    def __init__(self) -> None:
        self._found: dict[object, Delivery] = {}

    def deliveries(
        self, scheme: str, graph: Graph, sites: Sites, provider: Vertex, network: Network
    ) -> Iterator[Delivery]:
        """The scheme's delivery. With a limit on memories, in the orders that are worth a try."""
        if scheme == "factory":
            yield from _from_factory(graph, sites, provider, network)
        elif scheme == "edges" or len(set(sites.values())) < 2:
            yield from _by_edges(graph, sites, network)
        else:
            yield along_given_routes(self._searched(scheme, graph, sites, network), network)

    def _searched(self, scheme: str, graph: Graph, sites: Sites, network: Network) -> Delivery:
        if scheme not in SEARCHES:
            raise InputError(f"the scheme {scheme} takes a search; import graphstates first")
        topology, links = network.usable()
        key = (scheme, *map(tuple, (graph.edges, sites.items(), topology, links.items())))
        if key not in self._found:
            costs = links if set(links.values()) != {1} else None
            found = _RECENT.pop(key, None)
            found = found or SEARCHES[scheme](graph, sites, topology, link_costs=costs).delivery
            self._found[key] = _RECENT[key] = found
            if len(_RECENT) > _MOST_RECENT:
                del _RECENT[next(iter(_RECENT))]
        return self._found[key]


def along_given_routes(delivery: Delivery, network: Network) -> Delivery:
    """The same delivery, in which a pair between the ends of a given route takes that."""
    if not (given := network.given_paths):
        return delivery
    steps = (
        step._replace(path=given.get((step.path[0], step.path[-1]), step.path))
        if step.path
        else step
        for step in delivery.steps
    )
    return replace(delivery, steps=tuple(steps))


def _layered_edges(graph: Graph) -> list[Edge]:
    qubits = list(graph)
    return [(qubits[u], qubits[v]) for layer in cz_layers(graph) for u, v in layer]


def _is_bare_pair(graph: Graph, qubit: Vertex) -> bool:
    return len(graph[qubit]) == 1 and len(graph[next(iter(graph[qubit]))]) == 1


def _by_edges(graph: Graph, sites: Sites, network: Network) -> Iterator[Delivery]:
    """A remote CZ for each edge."""
    edges = _layered_edges(graph)
    starts = Counter(u for u, _ in edges)
    paths: dict[Edge, list[SitePath]] = {
        (u, v): [network.path(sites[u], sites[v], one_of_many=starts[u] > _MANY_ROUTES)]
        if sites[u] != sites[v]
        else []
        for u, v in edges
    }
    # A route that passes a site needs less room there before the site's own qubits are made.
    longest_first = sorted(edges, key=lambda edge: -sum(map(len, paths[edge])))
    for order in (edges, longest_first) if network.memories else (edges,):
        builder = DeliveryBuilder(sites)
        for qubit in () if network.memories else graph:
            if not _is_bare_pair(graph, qubit):
                builder.gate("X", qubit)  # This prepares it, so no half of a pair stands in for it.
        for u, v in order:
            builder.fan_out([u], paths[u, v], z=[v])
        yield builder.finish(graph)


def _from_factory(
    graph: Graph, sites: Sites, provider: Vertex, network: Network
) -> Iterator[Delivery]:
    """The provider prepares the state and teleports it."""
    paths = {
        qubit: network.path(provider, site, one_of_many=True) if site != provider else (site,)
        for qubit, site in sites.items()
    }
    # A pair from the provider that already is the wanted state stays as it comes.
    bare = {
        other: qubit
        for qubit in graph
        if sites[qubit] == provider and _is_bare_pair(graph, qubit)
        for other in graph[qubit]
        if sites[other] != provider
    }
    leaving = [qubit for qubit in graph if sites[qubit] != provider and qubit not in bare]
    farthest_first = sorted(leaving, key=lambda qubit: -len(paths[qubit]))
    orders = (
        [_sparing_order(graph, farthest_first), farthest_first] if network.memories else [leaving]
    )
    for order in orders:
        builder = DeliveryBuilder({q: sites[q] if q in bare else provider for q in graph})
        rank = positions(order)
        due: list[list[Edge]] = [[] for _ in range(len(order) + 1)]
        for u, v in _layered_edges(graph):
            if u not in bare and v not in bare:
                turn = min(rank.get(u, len(order)), rank.get(v, len(order)))
                due[turn if network.memories else 0].append((u, v))
        for turn, edges in enumerate(due):
            for edge in edges:
                builder.gate("CZ", *edge)
            for qubit in order[turn : turn + 1]:
                builder.teleport(qubit, paths[qubit])
        for far, near in bare.items():
            builder.fan_out([near], [paths[far]], z=[far])
        yield builder.finish(graph)


def _sparing_order(graph: Graph, leaving: list[Vertex]) -> list[Vertex]:
    """Send next the qubit for which the provider must prepare the fewest more."""
    rank = positions(leaving)
    unprepared = {qubit: len(graph[qubit]) + 1 for qubit in leaving}
    queue = sorted((count, rank[qubit]) for qubit, count in unprepared.items())
    order, prepared = [], set()
    while queue:
        count, place = heapq.heappop(queue)
        if unprepared.get(qubit := leaving[place]) != count:
            continue
        del unprepared[qubit]
        order.append(qubit)
        for new in (q for q in (qubit, *graph[qubit]) if q not in prepared):
            prepared.add(new)
            for other in (q for q in (new, *graph[new]) if q in unprepared):
                unprepared[other] -= 1
                heapq.heappush(queue, (unprepared[other], rank[other]))
    return order
