"""A protocol or a menu on one topology, planned and sampled under each of several settings."""

import copy
import math
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, NamedTuple

import networkx as nx

from simulate._delivery.delivery import Delivery
from simulate._model.protocol_data import ProtocolData
from simulate._network.advice import Attempt, never_ends
from simulate._network.choosing import Chooser, home_sites, quickest
from simulate._network.delivery_plan import DeliveryPlan
from simulate._network.fibre_routes import EndlessDeliveryError, Network
from simulate._network.keys import ghz_centre
from simulate._network.link_model import LinkModel
from simulate._network.menus import Menu, Shares, adjacency, choices_of
from simulate._network.network_report import NetworkReport
from simulate._network.pairwise import best_tree, pairwise_key
from simulate._network.reporting import Sampled, fibre_loads, network_report
from simulate._network.requests import overload
from simulate._network.schedule import Schedule
from simulate._network.schemes import (
    GIVEN,
    PLAIN_SCHEMES,
    SCHEMES,
    Builders,
    Part,
    Sites,
    along_given_routes,
)
from simulate._network.shots import Run, Tally, Timing, batches, run_batch, work_per_shot
from simulate._network.topology import Topology, fibre_name
from simulate._network.waiting import Trial
from simulate._noise.noise_model import LINK_NOISE, NoiseModel, local_models
from simulate._support.arguments import check_seed
from simulate._support.errors import InputError, InputNote, VerificationError
from simulate._support.estimates import DEFAULT_SHOTS, check_confidence, check_shots
from simulate._support.graphs import Graph, Vertex
from simulate._support.progress import ProgressOption, Reporter
from simulate._support.settings import checked_number, plain_name
from simulate._support.workers.ordered_map import ordered_map
from simulate._verify.verifier import require_verified

#: By default a setting gets no more shots than this much work allows, which takes some seconds.
_DEFAULT_WORK = 400_000_000
_FEWEST_DEFAULT_SHOTS = 100
#: A trial is rough, so a stream this near to its rate is left for the shots to judge.
_TRIAL_MARGIN = 1.1
_MOST_TRIAL_SHOTS = 5000
_LONG_RUN_WORK = 30 * _DEFAULT_WORK
#: Below this much work, starting processes takes longer than the sampling.
_WORTH_PROCESSES = 2 * _DEFAULT_WORK


@dataclass(frozen=True)
class Models:
    """What a sweep can vary."""

    links: LinkModel
    noise: NoiseModel
    request_hz: float | None


class Setting(NamedTuple):
    """The runs under one set of models. `ahead` and `later` have one for each choice."""

    ahead: list[Run]
    later: list[Run]
    """On demand; empty if that cannot be done."""
    trees: dict[frozenset[Vertex], list[DeliveryPlan] | None]
    """For each GHZ state, the pairs of its baseline."""
    pairs: list[Run]
    request_hz: float | None

    @property
    def runs(self) -> list[Run]:
        return [*self.ahead, *self.later, *self.pairs]


class Study:
    """The arguments that hold for all settings, checked."""

    def __init__(
        self,
        menu: Menu,
        topology: Graph,
        *,
        provider: Vertex | None,
        scheme: str | Delivery | None,
        sites: Mapping[Vertex, Vertex] | None,
        routes: Iterable[Any] | None,
        shares: Shares,
        shots: int | None,
        seed: int,
        confidence: float,
        progress: ProgressOption,
        only: str | None = None,
    ) -> None:
        if only not in (None, "in_advance", "on_demand"):
            raise InputError(f"only is {only!r:.40}; use in_advance or on_demand, or None for both")
        self._only = only
        self._choices = choices_of(menu, shares)
        self.protocol = self._choices[0].protocol
        self._delivery = scheme if isinstance(scheme, Delivery) else None
        self._schemes: Sequence[str] = PLAIN_SCHEMES
        if scheme is not None and self._delivery is None:
            self._schemes = [plain_name(scheme)]
            if self._schemes[0] not in SCHEMES:
                raise InputError(
                    f"the scheme is {scheme!r:.40}; use factory or edges, or fewest_pairs"
                )
        if isinstance(routes, str | Mapping) or not isinstance(routes, Iterable | None):
            raise InputError("routes must be a list of paths, as in [['Delft', 'Leiden']]")
        if shots is not None:
            check_shots(shots)
        check_seed(seed)
        check_confidence(confidence)
        self._reporter = Reporter(progress)
        for choice in self._choices:
            # Flips are counted against the noiseless run, right or wrong.
            require_verified(choice.protocol)
        if self._delivery is not None:
            sites = _sites_of(self._delivery, self.protocol, topology, sites)
        self._topology, self._provider, self._sites = topology, provider, sites
        self._routes, self._builders = list(routes or ()), Builders()
        self._shots, self._seed, self._confidence = shots, int(seed), float(confidence)
        self._noted: set[str] = set()

    def note(self, message: str) -> None:
        """Warn once, however many settings give the same cause."""
        if message not in self._noted:
            self._noted.add(message)
            warnings.warn(message, InputNote, stacklevel=4)

    def setting(self, models: Models) -> Setting:
        """Choose the plans for these models."""
        request_hz = _checked_rate(models.request_hz)
        local_models(models.noise, self.protocol)
        topology = Topology(self._topology, models.links, models.noise.length_km)
        homes = home_sites(self.protocol, topology, self._sites)
        provider = self._given_provider(topology, homes)
        network = Network(topology, models.links, models.noise, self._routes)
        needed = [*homes.values()] if provider is None else [provider, *homes.values()]
        if needed:
            network.check_connected(needed)
        for message in _notes_on(network, request_hz):
            self.note(message)

        self._reporter.report("choosing routes", share=0)
        chooser = Chooser(network, self._schemes, self._builders)
        trial = _ending(self._in_advance(chooser, network, homes, provider))
        ahead = [DeliveryPlan(choice.protocol, trial, on_demand=False) for choice in self._choices]
        timing = self._timing(ahead, request_hz)
        try:
            later = [self._on_demand(chooser, plan) for plan in ahead if self._only != "in_advance"]
        except EndlessDeliveryError as error:
            if self._only:
                raise
            self.note(f"on demand, {error}")
            later = []
        for message in _unused_routes(network, [*ahead, *later]):
            self.note(message)
        trees = {
            frozenset(qubits): best_tree(qubits, plan.site, network)
            for plan in ahead
            for qubits in plan.cluster_qubits
            if not self._only and ghz_centre(plan.protocol.target, qubits)
        }
        ahead = [] if self._only == "on_demand" else ahead
        pairs = [plan for tree in trees.values() for plan in tree or ()]
        shots = self._number_of_shots(ahead, later, pairs)
        counts = [max(1, round(choice.share * shots)) for choice in self._choices]
        counts[0] = max(1, shots - sum(counts[1:]))
        # The three kinds of run take every third stream of random numbers.
        return Setting(
            [Run(plan, timing, counts[i], 3 * i) for i, plan in enumerate(ahead)],
            [Run(plan, Timing(0.0), counts[i], 3 * i + 1) for i, plan in enumerate(later)],
            trees,
            [Run(plan, Timing(0.0), shots, 3 * i + 2) for i, plan in enumerate(pairs)],
            request_hz,
        )

    def attempt(self, setting: Setting) -> Attempt:
        """Tries a remedy: the same run in advance, briefly and in silence, under other models."""
        twin = copy.copy(self)
        twin._only, twin._reporter, twin._noted = "in_advance", Reporter(None), set()
        shots = sum(run.shots for run in setting.ahead)
        twin._shots = min(_MOST_TRIAL_SHOTS, max(_FEWEST_DEFAULT_SHOTS, shots // 10))

        def sample(links: LinkModel, noise: NoiseModel) -> NetworkReport | None:
            with warnings.catch_warnings(action="ignore", category=InputNote), suppress(InputError):
                varied = twin.setting(Models(links, noise, setting.request_hz))
                (report,) = twin.reports([varied], 1, None)
                return report if isinstance(report, NetworkReport) else None
            return None

        return sample

    def _given_provider(self, topology: Topology, homes: Sites) -> Vertex | None:
        """The site that the caller named, or else the one that all named ancillas share."""
        if self._provider is not None:
            return topology.sites([self._provider])[0]
        named = {homes[ancilla] for ancilla in self.protocol.ancillas if ancilla in homes}
        return named.pop() if len(named) == 1 else None

    def _in_advance(
        self, chooser: Chooser, network: Network, homes: Sites, provider: Vertex | None
    ) -> Trial:
        if self._delivery is None:
            return chooser.in_advance(self.protocol.resource, homes, provider)
        delivery = along_given_routes(self._delivery, network)
        for step in delivery.steps:
            network.check_lit(step.path)
        provider = next(iter(homes.values()), None) if provider is None else provider
        return quickest([Schedule([Part(delivery, GIVEN, provider)], network)])

    def _timing(self, plans: list[DeliveryPlan], request_hz: float | None) -> Timing:
        """In a stream, a resource is ready once the outcomes of its delivery have been heard."""
        if request_hz is None:
            return Timing(plans[0].network.noise.hold_ms)
        hold_ms = max(plans[0].informed_ms.values(), default=0.0)
        shares = (choice.share for choice in self._choices)
        response = sum(x * p.response_ms(hold_ms) for x, p in zip(shares, plans, strict=True))
        cycle_ms = plans[0].trial.delivery_ms + hold_ms + response
        if overload(cycle_ms / _TRIAL_MARGIN, request_hz) and (
            reason := overload(cycle_ms, request_hz)
        ):
            raise EndlessDeliveryError(reason)
        return Timing(hold_ms, request_hz, response)

    def _on_demand(self, chooser: Chooser, ahead: DeliveryPlan) -> DeliveryPlan:
        """A protocol that measures nothing says in which form its target is to be delivered."""
        bare, provider = ahead.protocol, ahead.schedule.parts[0].provider
        if bare.measurements:
            bare = ProtocolData(bare.target, {}, {}, bare.target, clusters=bare.clusters)
        trial = _ending(chooser.on_demand(bare.resource, ahead.site, provider))
        return DeliveryPlan(bare, trial, on_demand=True)

    def _number_of_shots(
        self, ahead: list[DeliveryPlan], later: list[DeliveryPlan], pairs: list[DeliveryPlan]
    ) -> int:
        work = sum(map(work_per_shot, pairs))
        work += sum(max(map(work_per_shot, plans), default=0) for plans in (ahead, later))
        to_one_digit = int(float(f"{_DEFAULT_WORK / work:.1g}"))
        affordable = max(_FEWEST_DEFAULT_SHOTS, to_one_digit)
        shots = min(DEFAULT_SHOTS, affordable) if self._shots is None else int(self._shots)
        if shots * work > _LONG_RUN_WORK:
            self.note(
                f"a delivery makes about {(ahead or later)[0].trial.pairs_per_shot:,.0f} pairs, so "
                f"{shots:,} shots take minutes or more; {affordable:,} take seconds"
            )
        return shots

    def reports(
        self, settings: Sequence[Setting], workers: int | None, scheduler: str | None
    ) -> list[NetworkReport | EndlessDeliveryError]:
        """Sample all runs through one pool of workers. Only then may a queue prove too long."""
        runs = [run for setting in settings for run in setting.runs]
        total = sum(work_per_shot(run.plan) * run.shots for run in runs)
        if workers is None and total < _WORTH_PROCESSES:
            workers = 1
        self._reporter.report("sampling", share=0)
        work = chain.from_iterable(batches(run, self._seed) for run in runs)
        with closing(ordered_map(run_batch, work, workers=workers, scheduler=scheduler)) as parts:
            tallies = self._tallies(parts, runs, total)
            return [
                self._report(setting, {run.plan: next(tallies) for run in setting.runs})
                for setting in settings
            ]

    def _tallies(self, parts: Iterator[Tally], runs: list[Run], total: float) -> Iterator[Tally]:
        """The batches' tallies, merged into one for each run."""
        done = 0.0
        for run in runs:
            tally = None
            while tally is None or tally.delivery.shots < run.shots:
                part = next(parts)
                tally = part if tally is None else tally.merged(part)
                done += part.delivery.shots * work_per_shot(run.plan)
                self._reporter.report("sampling", share=min(1.0, done / total))
            yield tally

    def _report(
        self, setting: Setting, tallies: Mapping[DeliveryPlan, Tally]
    ) -> NetworkReport | EndlessDeliveryError:
        request_hz, confidence = setting.request_hz, self._confidence
        topology = setting.runs[0].plan.network.topology
        fixed = self._given_provider(topology, home_sites(self.protocol, topology, self._sites))
        is_free = {"scheme": len(self._schemes) > 1, "provider": fixed is None}
        chosen = tuple(name for name in is_free if is_free[name])

        def report(runs: list[Run], chosen: tuple[str, ...]) -> NetworkReport:
            sampled = []
            for choice, run in zip(self._choices, runs, strict=True):
                most_hz = request_hz * choice.share if request_hz else math.inf
                baselines = {
                    cluster: pairwise_key(setting.trees[cluster], tallies, most_hz, confidence)
                    for cluster in choice.protocol.clusters
                    if cluster in setting.trees
                }
                sampled.append(Sampled(choice, run, tallies[run.plan], baselines))
            return network_report(sampled, request_hz, confidence, chosen)

        try:
            if not setting.ahead:
                return report(setting.later, chosen)
            ahead = report(setting.ahead, chosen if self._delivery is None else ())
        except EndlessDeliveryError as error:
            return error
        try:
            return replace(
                ahead, on_demand=report(setting.later, chosen) if setting.later else None
            )
        except EndlessDeliveryError as error:
            self.note(f"on demand, {error}")
            return ahead


def _checked_rate(request_hz: object) -> float | None:
    if request_hz is None:
        return None
    if (rate := checked_number("request_hz", request_hz, "finite")) < 1e-200:
        raise InputError(f"request_hz is {rate:g}; give a rate above 0")
    return rate


def _ending(trial: Trial) -> Trial:
    if not trial.ends:
        raise EndlessDeliveryError(never_ends(trial.schedule, fibre_loads(trial.schedule)))
    return trial


def _sites_of(
    delivery: Delivery, protocol: ProtocolData, topology: Graph, sites: object
) -> dict[Vertex, Vertex]:
    """Where a caller's own delivery leaves the qubits, once it is proven to make the resource."""
    if sites:
        raise InputError("a Delivery says where each qubit lives; leave out the sites")
    if delivery.gates or adjacency(delivery.target) != adjacency(protocol.resource):
        raise InputError("the Delivery makes another state than the protocol's resource")
    if isinstance(topology, nx.Graph) and not (proof := delivery.verify(nx.Graph(topology))).ok:
        raise VerificationError(f"the Delivery is wrong: {proof}")
    return delivery.sites


def _notes_on(network: Network, request_hz: float | None) -> Iterator[str]:
    yield from network.topology.notes
    for name in network.overruled():
        yield f"the common {name} is not used: every fibre has its own"
    if unused := [n for own in network.noise.parties.values() for n in own if n in LINK_NOISE]:
        yield f"a party's own {unused[0]} is not used, since links belong to fibres here"
    if request_hz and network.noise.hold_ms:
        yield "hold_ms is not used: with request_hz, a resource waits for its request"


def _unused_routes(network: Network, plans: list[DeliveryPlan]) -> Iterator[str]:
    seen = {route.path for plan in plans for route in plan.schedule.routes}
    for path in network.given_paths.values():
        if path not in seen and path[::-1] not in seen:
            yield f"no pair takes the route {fibre_name(path)}, since none joins its two ends"
        seen.add(path)
