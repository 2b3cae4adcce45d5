"""How a state gets to its parties: a scheme, a provider, and a route for every pair."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple, get_args

import networkx as nx
import numpy as np

from simulate._model.protocol_data import ProtocolData
from simulate._network.fibre_routes import MAX_LINKS, Fibre, Network, SitePath, slowest_link_ms
from simulate._network.topology import Topology
from simulate._network.waiting import LINK, Chains, round_ends, sample_births
from simulate._noise.noise_model import local_models
from simulate._noise.noisy_circuit import Local
from simulate._support.errors import InputError
from simulate._support.graphs import Vertex, positions
from simulate._support.vertex_names import find_parties

Scheme = Literal["edges", "factory"]
SCHEMES: tuple[Scheme, ...] = get_args(Scheme)

_CANDIDATE_PROVIDERS = 3
_TRIAL_SHOTS = 2000
_TRIAL_PAIRS = 1_000_000
_FEWEST_TRIAL_SHOTS = 5
#: Times within this factor are a tie, since trials are no more exact.
_TIE = 1.03
_MANY_ROUTES = 8


class PairRoute(NamedTuple):
    """One pair. It serves the qubits of an edge, or under `factory` the one at the path's end."""

    qubits: tuple[Vertex, ...]
    path: SitePath
    fibres: tuple[Fibre, ...]

    @property
    def links(self) -> int:
        return sum(fibre.links for fibre in self.fibres)

    @property
    def length_km(self) -> float:
        return sum(fibre.length_km for fibre in self.fibres)

    def each_link(self) -> Iterator[tuple[Fibre, float]]:
        """Each link's fibre, and the chance of the swap that joins it to the link before."""
        for step, fibre in enumerate(self.fibres):
            before = self.fibres[step - 1].swap_success
            yield fibre, min(before, fibre.swap_success) if step else 1.0
            yield from [(fibre, fibre.swap_success)] * (fibre.links - 1)


class Trial(NamedTuple):
    """A plan's mean time and work, roughly. If delivery does not end, its time is infinite."""

    delivery_ms: float
    pairs_per_shot: float

    @property
    def ends(self) -> bool:
        return self.delivery_ms < math.inf


class DeliveryPlan:
    """The routes that deliver a protocol's resource.

    In advance, the whole resource is made when all pairs are there. On demand, the protocol is the
    bare target, and each component is a round of its own that waits for no other.
    """

    def __init__(
        self,
        protocol: ProtocolData,
        network: Network,
        homes: Mapping[Vertex, Vertex],
        scheme: Scheme,
        provider: Vertex,
        *,
        on_demand: bool,
    ) -> None:
        self.protocol, self.network, self.on_demand = protocol, network, on_demand
        self.scheme, self.provider = scheme, provider
        self.site = {qubit: homes.get(qubit, provider) for qubit in protocol.resource}
        parts = nx.connected_components(protocol.resource) if on_demand else [protocol.resource]
        order = positions(protocol.resource)
        self.rounds = [list(self._routes(sorted(p, key=order.__getitem__), order)) for p in parts]
        self.rounds = [routes for routes in self.rounds if routes]
        self.routes = [route for routes in self.rounds for route in routes]
        self.links = sum(route.links for route in self.routes)

    def _routes(self, qubits: list[Vertex], order: Mapping[Vertex, int]) -> Iterator[PairRoute]:
        for qubit in qubits:
            served: list[tuple[Vertex, ...]] = [(qubit,)]
            start, many = self.provider, True
            if self.scheme == "edges":
                neighbours = sorted(self.protocol.resource[qubit], key=order.__getitem__)
                served = [(qubit, other) for other in neighbours if order[other] > order[qubit]]
                start, many = self.site[qubit], len(served) > _MANY_ROUTES
            for ends in served:
                if start != self.site[ends[-1]]:
                    path = self.network.path(start, self.site[ends[-1]], one_of_many=many)
                    fibres = (self.network.fibres[step] for step in self.network.along(path))
                    yield PairRoute(ends, path, tuple(fibres))

    @cached_property
    def chains(self) -> Chains:
        """The routes as arrays."""
        links = [
            (fibre.attempt_ms, fibre.hazard, fibre.cutoff_ms, swap_success)
            for route in self.routes
            for fibre, swap_success in route.each_link()
        ]
        return Chains(
            np.array(links, dtype=LINK),
            np.array([0, *accumulate(route.links for route in self.routes)]),
            np.array([0, *accumulate(map(len, self.rounds))]),
        )

    @cached_property
    def trial(self) -> Trial:
        """Calculated if possible. The user's seed must not sway the choice of a plan."""
        if self.chains.keeps_all_pairs:
            fibres = (fibre for route in self.routes for fibre in route.fibres)
            return Trial(slowest_link_ms(fibres), self.links)
        most = _TRIAL_PAIRS + 4 * _FEWEST_TRIAL_SHOTS * self.links
        shots = min(_TRIAL_SHOTS, most // self.links)
        births, made = sample_births(self.chains, shots, np.random.default_rng(0), most)
        if (finished := births.shape[1]) < _FEWEST_TRIAL_SHOTS:
            return Trial(math.inf, most / _FEWEST_TRIAL_SHOTS)
        ends = round_ends(self.chains, births).max(axis=0, initial=0)
        return Trial(float(ends.mean()), made / finished)

    @cached_property
    def local(self) -> Local:
        """The noise at each qubit. On demand, some that have values of their own are absent."""
        noise = self.network.noise
        present = {qubit: own for qubit, own in noise.parties.items() if qubit in self.site}
        return local_models(replace(noise, parties=present), self.protocol)

    @property
    def has_perfect_memories(self) -> bool:
        """Whether waiting does no harm anywhere."""
        times = [self.network.links.lifetime_ms, self.network.noise.t2_ms]
        times += (fibre.lifetime_ms for route in self.routes for fibre in route.fibres)
        return min(times + [own.t2_ms for own in self.local.values()]) == math.inf

    def outcomes_ms(self, route: PairRoute) -> float:
        """The time until both ends know the outcomes of a pair's swaps and of its use."""
        return route.length_km / self.network.noise.speed_km_per_ms

    @cached_property
    def ready_ms(self) -> dict[Vertex, float]:
        """For each qubit, the time from its delivery to its measurement or last correction."""
        choice = 0.0 if self.on_demand else self.network.noise.hold_ms
        informed = dict.fromkeys(self.site, choice)
        for route in self.routes:
            for qubit in route.qubits:
                informed[qubit] = max(informed[qubit], self.outcomes_ms(route))
        ready = informed | dict.fromkeys(self.protocol.measurements, choice)
        for qubit, correction in self.protocol.corrections.items():
            # An outcome can be read only by one who knows the Paulis that delivery left behind.
            for source in correction.x_from | correction.z_from:
                travel = self.network.message_ms(self.site[source], self.site[qubit])
                ready[qubit] = max(ready[qubit], informed[source] + travel)
        return ready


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
            "(a qubit lives at the site of its name, unless sites or --site gives another)"
        ) from None


def quickest_plan(
    protocol: ProtocolData,
    network: Network,
    homes: Mapping[Vertex, Vertex],
    schemes: Sequence[Scheme],
    provider: Vertex | None,
    *,
    on_demand: bool,
) -> DeliveryPlan:
    """The candidate that delivers soonest. A tie goes to fewer links, which bring fewer errors."""
    plans = [
        DeliveryPlan(protocol, network, homes, scheme, site, on_demand=on_demand)
        for scheme in schemes
        for site in (
            _providers(protocol, network, homes, scheme) if provider is None else [provider]
        )
    ]
    plans.sort(key=lambda plan: plan.links)
    if plans[0].links > MAX_LINKS:
        raise InputError(
            f"the routes have {plans[0].links:,} links, over the limit of {MAX_LINKS:,}; "
            "raise repeater_km"
        )
    plans = [plan for plan in plans if plan.links <= MAX_LINKS]
    least_ms = min(plan.trial.delivery_ms for plan in plans)
    return next(plan for plan in plans if plan.trial.delivery_ms <= _TIE * least_ms)


def _providers(
    protocol: ProtocolData, network: Network, homes: Mapping[Vertex, Vertex], scheme: Scheme
) -> list[Vertex]:
    """The most central sites among those that the provider must reach."""
    everyone = list(homes.values()) or list(network.topology.graph)[:1]
    if scheme == "factory":
        return network.central_sites(everyone, _CANDIDATE_PROVIDERS)
    joined = [homes[q] for held in protocol.ancillas for q in protocol.resource[held] if q in homes]
    return network.central_sites(joined or everyone, _CANDIDATE_PROVIDERS if joined else 1)
