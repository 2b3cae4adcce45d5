"""Choosing the scheme, the provider and the order of a delivery."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import networkx as nx

from simulate._model.protocol_data import ProtocolData
from simulate._network.fibre_routes import MAX_LINKS, EndlessDeliveryError, Network
from simulate._network.schedule import Schedule
from simulate._network.schemes import Builders, Part, Sites
from simulate._network.topology import Topology
from simulate._network.waiting import Trial
from simulate._support.errors import InputError
from simulate._support.graphs import Graph, Vertex, positions
from simulate._support.messages import counted
from simulate._support.vertex_names import find_parties

_CANDIDATE_PROVIDERS = 3
#: Times within this factor are a tie, since trials are no more exact.
_TIE = 1.03
_MOST_NAMED = 3


def home_sites(
    protocol: ProtocolData, topology: Topology, sites: Mapping[Vertex, Vertex] | None
) -> dict[Vertex, Vertex]:
    """The site of each party, and of each ancilla that `sites` names."""
    if not isinstance(sites, Mapping | None):
        raise InputError("sites must map qubits to sites, as in {'Alice': 'Delft'}")
    named = dict(
        zip(find_parties(sites or {}, protocol.resource), (sites or {}).values(), strict=True)
    )
    homes = dict(zip(named, topology.sites(named.values()), strict=True))
    ancillas = set(protocol.ancillas)
    others = [qubit for qubit in protocol.resource if qubit not in homes and qubit not in ancillas]
    try:
        return homes | dict(zip(others, topology.sites(others), strict=True))
    except InputError as error:
        raise InputError(
            f"a party has no site: {str(error).rstrip('.')} "
            "(a qubit lives at the site of its name, unless sites= gives another)"
        ) from None


class Chooser:
    """Finds the quickest of a few candidates on one network."""

    def __init__(self, network: Network, schemes: Sequence[str], builders: Builders) -> None:
        self._network, self._schemes, self._builders = network, schemes, builders

    def in_advance(self, resource: Graph, homes: Sites, provider: Vertex | None) -> Trial:
        """The resource as a whole. Qubits without a home live with the provider."""
        candidates = [
            self._schedule(scheme, resource, homes, site, {})
            for scheme in self._schemes
            for site in (
                [provider] if provider is not None else self._providers(scheme, resource, homes)
            )
        ]
        return quickest(candidates)

    def on_demand(self, target: Graph, sites: Sites, provider: Vertex) -> Trial:
        """Each component with a scheme and a provider of its own, all at the same time."""
        parts: list[Part] = []
        taken: Counter[Vertex] = Counter()
        order = positions(target)
        components = [
            sorted(part, key=order.__getitem__) for part in nx.connected_components(target)
        ]
        alone = [part[0] for part in components if len(part) == 1]
        # Qubits that are left alone need no pair, so they take their memories last.
        for qubits in [part for part in components if part[1:]] + [alone] * bool(alone):
            graph: Graph = nx.empty_graph(qubits)
            graph.add_edges_from(target.edges(qubits))
            homes = {qubit: sites[qubit] for qubit in qubits}
            candidates = [
                self._schedule(scheme, graph, homes, site, taken)
                for scheme in (self._schemes if graph.edges else self._schemes[:1])
                for site in dict.fromkeys(
                    [*self._providers(scheme, graph, homes), provider]
                    if scheme == "factory" and graph.edges
                    else [provider]
                )
            ]
            parts += quickest(candidates).schedule.parts
            taken.update(homes.values())
        return quickest([Schedule(parts, self._network)])

    def _schedule(
        self, scheme: str, graph: Graph, homes: Sites, provider: Vertex, taken: Mapping[Vertex, int]
    ) -> Schedule:
        """The first order of the steps that fits the memories, or else the nearest."""
        sites = {qubit: homes.get(qubit, provider) for qubit in graph}
        tried = []
        for delivery in self._builders.deliveries(scheme, graph, sites, provider, self._network):
            tried.append(Schedule([Part(delivery, scheme, provider)], self._network, taken))
            if not tried[-1].shortages:
                break
        return min(tried, key=_lack)

    def _providers(self, scheme: str, graph: Graph, homes: Sites) -> Iterator[Vertex]:
        """The most central sites among those that the provider must reach, and the roomiest."""
        network = self._network
        everyone = list(homes.values()) or list(network.topology.graph)[:1]
        joined = [
            homes[q] for held in graph if held not in homes for q in graph[held] if q in homes
        ]
        if scheme != "factory" and not joined:
            yield from network.central_sites(everyone)[:1]
            return
        ranked = network.central_sites(everyone if scheme == "factory" else joined)
        # A search for each provider would take long.
        central = ranked[: _CANDIDATE_PROVIDERS if scheme in ("factory", "edges") else 1]
        if network.memories:
            central.append(max(ranked, key=lambda site: network.memories.get(site, float("inf"))))
        yield from dict.fromkeys(central)


def quickest(candidates: Sequence[Schedule]) -> Trial:
    """The candidate that delivers soonest, of those that take the most of the given routes.

    A tie goes to fewer links, which bring fewer errors.
    """
    schedules = sorted(candidates, key=lambda schedule: schedule.links)
    if schedules[0].links > MAX_LINKS:
        raise InputError(
            f"the routes have {schedules[0].links:,} links, over the limit of {MAX_LINKS:,}; "
            "raise repeater_km"
        )
    if not (fitting := [one for one in schedules if one.links <= MAX_LINKS and not one.shortages]):
        raise EndlessDeliveryError(_too_few_memories(min(schedules, key=_lack)))
    most = max(map(_given_routes_taken, fitting))
    trials = [Trial(one) for one in fitting if _given_routes_taken(one) == most]
    least_ms = min(trial.delivery_ms for trial in trials)
    return next(trial for trial in trials if trial.delivery_ms <= _TIE * least_ms)


def _given_routes_taken(schedule: Schedule) -> int:
    ends = ((route.path[0], route.path[-1]) for route in schedule.routes)
    return len({frozenset(pair) for pair in ends if pair in schedule.network.given_paths})


def _lack(schedule: Schedule) -> tuple[int, int]:
    lacks = schedule.shortages.values()
    return max(lacks, default=0), sum(lacks)


def _too_few_memories(schedule: Schedule) -> str:
    memories = schedule.network.memories
    short = sorted(schedule.shortages.items(), key=lambda item: -item[1])
    named = [
        f"the site {site!r} has {counted(memories[site], 'memory', 'memories')} and needs "
        f"{memories[site] + lack}"
        for site, lack in short[:_MOST_NAMED]
    ]
    named += [f"{len(short) - _MOST_NAMED:,} more have too few"] * (len(short) > _MOST_NAMED)
    passed = {site for route in schedule.routes for site in route.path[1:-1]}
    remedies = ["raise memories"]
    remedies += ["lower purify"] * any(f.purify for route in schedule.routes for f in route.fibres)
    remedies += [f"give routes around {short[0][0]!r}"] * (short[0][0] in passed)
    return f"{', '.join(named)}; {', or '.join(remedies)}"
