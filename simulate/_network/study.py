"""One protocol on one topology, planned and sampled under each of several settings."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from simulate._model.protocol_data import ProtocolData
from simulate._network.advice import never_ends
from simulate._network.deliveries import Tally, batches, run_batch
from simulate._network.delivery_plan import SCHEMES, DeliveryPlan, home_sites, quickest_plan
from simulate._network.fibre_routes import EndlessDeliveryError, Network
from simulate._network.link_model import LinkModel
from simulate._network.network_report import NetworkReport
from simulate._network.reporting import fibre_loads, network_report
from simulate._network.topology import Topology
from simulate._noise.noise_model import LINK_NOISE, NoiseModel
from simulate._support.arguments import check_seed
from simulate._support.errors import InputError, InputNote
from simulate._support.estimates import DEFAULT_SHOTS, check_confidence, check_shots
from simulate._support.graphs import Graph, Vertex
from simulate._support.progress import ProgressOption, Reporter
from simulate._support.workers.ordered_map import ordered_map
from simulate._verify.verifier import require_verified

#: By default a plan gets no more shots than this many pairs allow, which takes some seconds.
_DEFAULT_PAIRS = 200_000_000
_FEWEST_DEFAULT_SHOTS = 1000
_LONG_RUN_PAIRS = 20 * _DEFAULT_PAIRS
#: Below this many pairs, starting processes takes longer than the sampling.
_WORTH_PROCESSES = 100_000_000


class Setting(NamedTuple):
    """The plans under one link and noise model, and their number of shots."""

    plans: list[DeliveryPlan]
    """In advance, and then on demand unless that never ends."""
    shots: int


class Study:
    """The arguments that hold for all settings, checked."""

    def __init__(
        self,
        protocol: ProtocolData,
        topology: Graph,
        provider: Vertex | None,
        scheme: str | None,
        sites: Mapping[Vertex, Vertex] | None,
        shots: int | None,
        seed: int,
        confidence: float,
        progress: ProgressOption,
    ) -> None:
        if not isinstance(protocol, ProtocolData):
            raise InputError("a network delivers a Protocol; give one, such as result.protocol")
        if scheme is not None and scheme not in SCHEMES:
            raise InputError(f"the scheme is {scheme!r:.40}; use factory or edges")
        if shots is not None:
            check_shots(shots)
        check_seed(seed)
        check_confidence(confidence)
        self._reporter = Reporter(progress)
        require_verified(protocol)  # Flips are counted against the noiseless run, right or wrong.
        self._protocol, self._topology = protocol, topology
        self._target = ProtocolData(
            protocol.target, {}, {}, protocol.target, clusters=protocol.clusters
        )
        self._provider, self._sites = provider, sites
        self._schemes = [known for known in SCHEMES if scheme in (None, known)]
        self._shots, self._seed, self._confidence = shots, int(seed), float(confidence)
        self._noted: set[str] = set()

    def note(self, message: str) -> None:
        """Warn once, however many settings give the same cause."""
        if message not in self._noted:
            self._noted.add(message)
            warnings.warn(message, InputNote, stacklevel=4)

    def setting(self, links: LinkModel, noise: NoiseModel) -> Setting:
        """Choose the plans for these models."""
        topology = Topology(self._topology, links.fibres, noise.length_km)
        homes = home_sites(self._protocol, topology, self._sites)
        provider = self._given_provider(topology, homes)
        network = Network(topology, links, noise)
        if needed := [provider] * (provider is not None) + list(homes.values()):
            network.check_connected(needed)
        for message in topology.notes:
            self.note(message)
        for name in network.overruled():
            self.note(f"the common {name} is not used: every fibre has its own")
        if unused := [n for own in noise.parties.values() for n in own if n in LINK_NOISE]:
            self.note(f"a party's own {unused[0]} is not used, since links belong to fibres here")

        def plan(protocol: ProtocolData, provider: Vertex | None, on_demand: bool) -> DeliveryPlan:
            return quickest_plan(
                protocol, network, homes, self._schemes, provider, on_demand=on_demand
            )

        self._reporter.report("choosing routes", share=0)
        plans = [plan(self._protocol, provider, on_demand=False)]
        if not plans[0].trial.ends:
            raise EndlessDeliveryError(never_ends(plans[0], fibre_loads(plans[0])))
        plans.append(plan(self._target, plans[0].provider, on_demand=True))
        if not plans[1].trial.ends:
            self.note(f"on demand, {never_ends(plans[1], fibre_loads(plans[1]))}")
            plans.pop()
        work = max(1, *(plan.trial.pairs_per_shot for plan in plans))
        affordable = max(_FEWEST_DEFAULT_SHOTS, int(float(f"{_DEFAULT_PAIRS / work:.1g}")))
        shots = min(DEFAULT_SHOTS, affordable) if self._shots is None else int(self._shots)
        if shots * work > _LONG_RUN_PAIRS:
            self.note(
                f"a delivery makes about {work:,.0f} pairs, so {shots:,} shots take minutes or "
                f"more; {affordable:,} take seconds"
            )
        return Setting(plans, shots)

    def _given_provider(self, topology: Topology, homes: dict[Vertex, Vertex]) -> Vertex | None:
        """The provider's site, if the caller named it or that of an ancilla."""
        provider = None if self._provider is None else topology.sites([self._provider])[0]
        for ancilla in self._protocol.ancillas:
            if ancilla in homes:
                provider = homes[ancilla] if provider is None else provider
                if homes[ancilla] != provider:
                    raise InputError(
                        f"the ancilla {ancilla!r} stays with the provider at {provider!r}; "
                        "remove it from the sites"
                    )
        return provider

    def reports(
        self, settings: Sequence[Setting], workers: int | None, scheduler: str | None
    ) -> list[NetworkReport]:
        """Sample all plans through one pool of workers."""
        runs = [(p, setting.shots) for setting in settings for p in setting.plans]
        pairs = sum(plan.trial.pairs_per_shot * shots for plan, shots in runs)
        if workers is None and pairs < _WORTH_PROCESSES:
            workers = 1
        work = chain.from_iterable(
            batches(plan, shots, (self._seed, plan.on_demand)) for plan, shots in runs
        )
        with closing(ordered_map(run_batch, work, workers=workers, scheduler=scheduler)) as parts:
            tallies = self._tallies(parts, [shots for _, shots in runs])
            return [self._report(setting.plans, tallies) for setting in settings]

    def _tallies(self, parts: Iterator[Tally], wanted: list[int]) -> Iterator[Tally]:
        """The batches' tallies, merged into one for each run."""
        done, total = 0, sum(wanted)
        for shots in wanted:
            tally = None
            while tally is None or tally.delivery.shots < shots:
                part = next(parts)
                tally = part if tally is None else tally.merged(part)
                done += part.delivery.shots
                self._reporter.report("sampling", share=done / total)
            yield tally

    def _report(self, plans: list[DeliveryPlan], tallies: Iterator[Tally]) -> NetworkReport:
        fixed = self._provider is not None or any(
            ancilla in (self._sites or {}) for ancilla in self._protocol.ancillas
        )
        chosen = ("scheme",) * (len(self._schemes) > 1) + ("provider",) * (not fixed)
        ahead, *later = (network_report(p, next(tallies), self._confidence, chosen) for p in plans)
        return replace(ahead, on_demand=later[0] if later else None)
