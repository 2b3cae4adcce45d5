"""From a plan and its tally to the report."""

import math
from collections import Counter, defaultdict
from dataclasses import replace

from simulate._network.advice import advice
from simulate._network.deliveries import Tally
from simulate._network.delivery_plan import DeliveryPlan
from simulate._network.fibre_routes import expected_ms
from simulate._network.network_report import (
    DeliveredCluster,
    FibreLoad,
    NetworkReport,
    Route,
    SiteNeeds,
)
from simulate._support.estimates import Estimate, proportion
from simulate._support.graphs import Vertex

QUANTILES = (0.5, 0.9, 0.99)


def network_report(
    plan: DeliveryPlan, tally: Tally, confidence: float, chosen: tuple[str, ...]
) -> NetworkReport:
    """The report of one plan, without its counterpart on demand."""
    shots = tally.delivery.shots
    *of_clusters, fidelity = (
        proportion(shots - count, shots, confidence) for count in tally.failures.tolist()
    )
    delivery = tally.delivery.mean_estimate(confidence)
    rates = (1000 / ms if ms else math.inf for ms in (delivery.value, delivery.high, delivery.low))
    report = NetworkReport(
        scheme=plan.scheme,
        provider=plan.provider,
        chosen=chosen,
        delivery_ms=delivery,
        delivery_quantiles_ms={q: tally.delivery.quantile(q, confidence) for q in QUANTILES},
        rate_hz=Estimate(*rates),
        response_ms=(
            tally.completion.mean_estimate(confidence) if plan.on_demand else _response(plan)
        ),
        fidelity=fidelity,
        clusters=tuple(
            DeliveredCluster(qubits=cluster, fidelity=estimate)
            for cluster, estimate in zip(plan.protocol.clusters, of_clusters, strict=True)
        ),
        routes=tuple(
            Route(
                qubits=route.qubits, sites=route.path, length_km=route.length_km, links=route.links
            )
            for route in plan.routes
        ),
        fibres=fibre_loads(plan),
        sites=_site_needs(plan),
        storage_ms=float(tally.storage[0]) / shots + sum(plan.ready_ms.values()),
        length_source=plan.network.topology.length_source,
        from_map=plan.network.topology.from_map,
        advice=(),
        shots=shots,
        confidence=confidence,
        on_demand=None,
    )
    return replace(report, advice=tuple(advice(plan, report, tally.storage / shots)))


def _response(plan: DeliveryPlan) -> Estimate:
    choice = plan.network.noise.hold_ms
    ms = max((plan.ready_ms[qubit] for qubit in plan.protocol.target), default=choice) - choice
    return Estimate(ms, ms, ms)


def fibre_loads(plan: DeliveryPlan) -> tuple[FibreLoad, ...]:
    """Every fibre: first those in use, the slowest first."""
    network = plan.network
    crossings = Counter(ends for route in plan.routes for ends in network.along(route.path))
    loads = (
        FibreLoad(
            sites=ends,
            length_km=fibre.length_km,
            repeaters=fibre.links - 1,
            wait_ms=expected_ms([fibre]),
            routes=crossings[ends],
        )
        for ends, fibre in network.fibres.items()
    )
    return tuple(sorted(loads, key=lambda load: (not load.routes, -load.wait_ms)))


def _site_needs(plan: DeliveryPlan) -> dict[Vertex, SiteNeeds]:
    pairs = Counter(site for route in plan.routes for site in (route.path[0], route.path[-1]))
    swaps = Counter(site for route in plan.routes for site in route.path[1:-1])
    prepared = Counter(plan.provider if plan.scheme == "factory" else s for s in plan.site.values())
    living = defaultdict(list)
    for qubit, site in plan.site.items():
        living[site].append(qubit)
    topology = plan.network.topology
    return {
        site: SiteNeeds(
            qubits=tuple(living[site]),
            pairs=pairs[site],
            swaps=swaps[site],
            memories=pairs[site] + 2 * swaps[site] + prepared[site],
            degrees=topology.degrees.get(site),
        )
        for site in topology.graph
    }
