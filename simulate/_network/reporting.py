"""From plans and their tallies to the report."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from simulate._network.advice import advice
from simulate._network.fibre_routes import EndlessDeliveryError, expected_ms
from simulate._network.kernels.records import SOURCES
from simulate._network.keys import ghz_centre, key_bits, per_second
from simulate._network.menus import Choice
from simulate._network.network_report import (
    DeliveredCluster,
    FibreLoad,
    NetworkReport,
    Route,
    SiteNeeds,
)
from simulate._network.requests import overload, queued_response
from simulate._network.schedule import Schedule
from simulate._network.schedule_tables import claiming_sites
from simulate._network.shots import Run, Tally
from simulate._network.time_tally import TimeTally
from simulate._support.estimates import Estimate, proportion
from simulate._support.graphs import Vertex

QUANTILES = (0.5, 0.9, 0.99)


class Sampled(NamedTuple):
    """What the shots of one choice showed, and the pairwise key of each GHZ state."""

    choice: Choice
    run: Run
    tally: Tally
    baselines: Mapping[frozenset[Vertex], Estimate]


def network_report(
    sampled: Sequence[Sampled], request_hz: float | None, confidence: float, chosen: tuple[str, ...]
) -> NetworkReport:
    """The report without its counterpart on demand. The routes are the likeliest choice's."""
    plan, schedule = sampled[0].run.plan, sampled[0].run.plan.schedule
    delivery = reduce(TimeTally.merged, (one.tally.delivery for one in sampled))
    cycle = reduce(TimeTally.merged, (one.tally.cycle for one in sampled))
    cycle_rate = cycle.rate_hz(confidence)
    if request_hz:
        if reason := overload(cycle.mean, request_hz):
            raise EndlessDeliveryError(reason)
        cycle_rate = Estimate(request_hz, request_hz, request_hz)
    shots = delivery.shots
    spoilt, *by_source = np.sum(
        [one.tally.failures[-len(SOURCES) - 1 :] for one in sampled], 0
    ).tolist()
    parts = [part for part in schedule.parts if part.delivery.target.edges] or schedule.parts
    largest = max(parts, key=lambda part: len(part.delivery.outputs), default=None)
    report = NetworkReport(
        scheme=largest.scheme if largest else "edges",
        provider=largest and largest.provider,
        chosen=chosen,
        delivery_ms=delivery.mean_estimate(confidence),
        delivery_quantiles_ms={q: delivery.quantile(q, confidence) for q in QUANTILES},
        rate_hz=delivery.rate_hz(confidence),
        cycle_rate_hz=cycle_rate,
        request_hz=request_hz,
        shares={c.name: c.share for c, *_ in sampled if c.name is not None},
        response_ms=_response(sampled, cycle, request_hz, confidence),
        fidelity=proportion(shots - spoilt, shots, confidence),
        infidelity_from={
            source: proportion(count, shots, confidence)
            for source, count in zip(SOURCES, by_source, strict=True)
        },
        clusters=tuple(c for one in sampled for c in _clusters(one, cycle_rate, confidence)),
        link_pairs=schedule.links,
        routes=tuple(
            Route(qubits=schedule.served(r), sites=r.path, length_km=r.length_km, links=r.links)
            for r in schedule.routes
        ),
        deliveries=tuple(part.delivery for part in schedule.parts),
        fibres=fibre_loads(schedule),
        sites=_site_needs(sampled),
        storage_ms=sum(one.tally.storage_ms for one in sampled) / shots,
        length_source=plan.network.topology.length_source,
        from_map=plan.network.topology.from_map,
        advice=(),
        shots=shots,
        confidence=confidence,
        on_demand=None,
    )
    return replace(report, advice=tuple(advice(plan, report)))


def _response(
    sampled: Sequence[Sampled], cycle: TimeTally, request_hz: float | None, confidence: float
) -> Estimate:
    if sampled[0].run.plan.on_demand:
        if request_hz:
            return queued_response(cycle, request_hz, confidence, None)
        return cycle.mean_estimate(confidence)
    ms = sum(choice.share * run.plan.response_ms(run.timing.hold_ms) for choice, run, *_ in sampled)
    return (
        queued_response(cycle, request_hz, confidence, ms) if request_hz else Estimate(ms, ms, ms)
    )


def _clusters(sampled: Sampled, rate_hz: Estimate, confidence: float) -> Iterator[DeliveredCluster]:
    choice, (plan, _, shots, _), tally, baselines = sampled
    part_of = {qubit: part for part in plan.schedule.parts for qubit in part.delivery.outputs}
    flips, differing = iter(tally.flips.tolist()), iter(tally.differing)
    for qubits, failures in zip(plan.cluster_qubits, tally.failures.tolist(), strict=False):
        flipped = [next(flips) for _ in qubits]
        bits = None
        if centre := ghz_centre(plan.protocol.target, qubits):
            bits = key_bits(flipped[centre[0]], next(differing), shots, confidence)
        yield DeliveredCluster(
            qubits=frozenset(qubits),
            fidelity=proportion(shots - failures, shots, confidence),
            error_rates={
                qubit: proportion(count, shots, confidence)
                for qubit, count in zip(qubits, flipped, strict=True)
            },
            key_bits_per_state=bits,
            key_bits_per_s=bits and per_second(bits, rate_hz, choice.share),
            pairwise_key_bits_per_s=baselines.get(frozenset(qubits)),
            scheme=part_of[qubits[0]].scheme,
            provider=part_of[qubits[0]].provider,
            choice=choice.name,
        )


def fibre_loads(schedule: Schedule) -> tuple[FibreLoad, ...]:
    """Every fibre: first those in use, the slowest first."""
    crossings = Counter(edge for route in schedule.routes for edge in route.edges)
    loads = (
        FibreLoad(
            sites=ends,
            length_km=fibre.length_km,
            repeaters=fibre.links - 1,
            wait_ms=expected_ms([fibre]),
            routes=crossings[ends],
            pair_fidelity=fibre.pair_fidelity,
            own_settings=dict(schedule.network.topology.graph.edges[ends]),
        )
        for ends, fibre in schedule.network.fibres.items()
    )
    return tuple(sorted(loads, key=lambda load: (not load.routes, -load.wait_ms)))


def _site_needs(sampled: Sequence[Sampled]) -> dict[Vertex, SiteNeeds]:
    plan = sampled[0].run.plan
    routes, topology = plan.schedule.routes, plan.network.topology
    pairs = Counter(site for route in routes for site in (route.path[0], route.path[-1]))
    swaps = Counter(site for route in routes for site in route.path[1:-1])
    peaks = reduce(Counter.__or__, (_peak_memories(x.run.plan.schedule, x.tally) for x in sampled))
    living = defaultdict(list)
    for qubit in plan.protocol.resource:
        living[plan.site[qubit]].append(qubit)
    return {
        site: SiteNeeds(
            qubits=tuple(living[site]),
            pairs=pairs[site],
            swaps=swaps[site],
            memories=peaks[site],
            memory_limit=plan.network.memories.get(site),
            lifetime_ms=plan.network.lifetime_ms(site),
            degrees=topology.degrees.get(site),
        )
        for site in topology.graph
    }


def _peak_memories(schedule: Schedule, tally: Tally) -> Counter[Vertex]:
    """Without a limit, all claims are granted at once."""
    peaks = Counter(dict(zip(claiming_sites(schedule), tally.peak_memories.tolist(), strict=True)))
    for claim in () if schedule.limits else schedule.claims:
        peaks[claim.site] += claim.size
    return peaks
