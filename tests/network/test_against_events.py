"""Both schemes beside the slow simulation."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import graphstates as gs
from tests.network.cases import bare, town
from tests.network.event_simulation import EventSimulation
from tests.protocols import random_protocol, two_clusters

SLOW_SHOTS = 1200
LINKS = gs.LinkModel(
    success=0.8,
    attempt_ms=0.5,
    pair_fidelity=0.995,
    lifetime_ms=400,
    swap_success=0.85,
    cutoff_ms=9,
    repeater_km=100,
    fibres={
        ("Bo", "Cy"): {"success": 0.4, "lifetime_ms": 60, "cutoff_ms": 12},
        ("Di", "Ford"): {"pair_fidelity": 0.98, "swap_success": 0.7},
    },
)
KEEPING = replace(LINKS, swap_success=1, cutoff_ms=math.inf, lifetime_ms=60, fibres={})
NOISE = gs.NoiseModel(
    loss_db_per_km=0.01,
    gate_error=0.005,
    cz_error=0.005,
    measurement_error=0.003,
    pauli_x=0.004,
    t2_ms=300,
    hold_ms=0.5,
    parties={"Ed": {"t2_ms": 25, "measurement_error": 0.03}},
)


def assert_agree(report, times, right):
    """Within four standard errors of the slow sample."""
    times, right = np.array(times), np.array(right)
    assert abs(times.mean() - report.delivery_ms.value) <= 4 * times.std() / math.sqrt(len(times))
    median = report.delivery_quantiles_ms[0.5].value
    assert np.quantile(times, 0.44) <= median <= np.quantile(times, 0.56)
    estimates = [report.fidelity, *(cluster.fidelity for cluster in report.clusters)]
    for estimate, hits in zip(estimates, [right.all(axis=1), *right.T], strict=True):
        p = estimate.value
        assert abs(hits.mean() - p) <= 4 * math.sqrt(p * (1 - p) / len(hits))
    assert 0.2 < report.fidelity.value < 0.9


def compare(protocol, links, noise, **options):
    report = gs.simulate_network(
        protocol, town(), links=links, noise=noise, shots=30_000, **options
    )
    slow = EventSimulation(protocol, town(), report, links, noise)
    times, responses, right = zip(*(slow.run() for _ in range(SLOW_SHOTS)), strict=True)
    assert_agree(report, times, right)
    assert responses == pytest.approx([report.response_ms.value] * SLOW_SHOTS)
    return report


@pytest.mark.parametrize("scheme", ["factory", "edges"])
def test_cutoffs_failing_swaps_and_own_values(scheme):
    compare(two_clusters(), LINKS, NOISE, scheme=scheme, provider="Mill")


@pytest.mark.parametrize("scheme", ["factory", "edges"])
def test_measured_parties_and_shared_sites_without_lost_pairs(scheme):
    protocol = random_protocol(3, 4, 2)
    parties = [qubit for qubit in protocol.qubits if qubit not in protocol.ancillas]
    assert set(parties) & set(protocol.measurements)
    sites = dict(zip(parties, ["Cy", "Ada", "Cy", "Ford"], strict=True))
    noise = replace(NOISE, parties={}, hold_ms=0)
    compare(protocol, KEEPING, noise, scheme=scheme, provider="Ford", sites=sites)


@pytest.mark.parametrize("scheme", ["factory", "edges"])
def test_on_demand_each_cluster_is_made_as_soon_as_its_pairs_are_there(scheme):
    protocol, shots = two_clusters(), SLOW_SHOTS // 2
    options = {"links": LINKS, "scheme": scheme, "provider": "Mill"}
    report = gs.simulate_network(protocol, town(), noise=NOISE, shots=30_000, **options).on_demand
    runs = []
    for seed, cluster in enumerate(protocol.clusters):
        graph = nx.Graph(protocol.target)
        graph.remove_nodes_from(set(graph) - cluster)
        part = bare(graph)
        own = {qubit: values for qubit, values in NOISE.parties.items() if qubit in cluster}
        noise = replace(NOISE, hold_ms=0, parties=own)
        routes = gs.simulate_network(part, town(), noise=noise, shots=1, **options)
        slow = EventSimulation(part, town(), routes, LINKS, noise, seed)
        runs.append([slow.run() for _ in range(shots)])
    together = list(zip(*runs, strict=True))
    times = [max(time for time, _, _ in shot) for shot in together]
    assert_agree(report, times, [[right for _, _, (right,) in shot] for shot in together])
    responses = np.array([max(time + delay for time, delay, _ in shot) for shot in together])
    assert abs(responses.mean() - report.response_ms.value) < 4 * responses.std() / shots**0.5
