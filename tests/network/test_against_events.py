"""Every scheme, setting and source of errors beside the slow simulation."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

import graphstates as gs
from tests.network.cases import bare, fibres, town
from tests.network.event_simulation import EventSimulation, deliveries
from tests.protocols import random_protocol, two_clusters

pytestmark = pytest.mark.filterwarnings("ignore::simulate.InputNote")
SCHEMES = ["factory", "edges", "fewest_pairs"]
LINKS = gs.LinkModel(
    success=0.8,
    attempt_ms=0.5,
    pair_fidelity=0.995,
    lifetime_ms=400,
    swap_success=0.85,
    cutoff_ms=9.125,
    repeater_km=100,
    fibres={
        ("Bo", "Cy"): {"success": 0.4, "lifetime_ms": 60, "cutoff_ms": 12},
        ("Di", "Ford"): {"pair_fidelity": 0.98, "swap_success": 0.7},
    },
)
KEEPING = replace(LINKS, swap_success=1, cutoff_ms=math.inf, lifetime_ms=100, fibres={})
TESTBED = replace(
    LINKS,
    lifetime_ms=900,
    cutoff_ms=math.inf,
    swap_success=1,
    modes=3,
    nested_swaps=True,
    memories=7,
    fibres={
        ("Bo", "Cy"): {"purify": 2, "pair_fidelity": 0.85, "midpoint": True, "cutoff_ms": 6.25},
        ("Di", "Ford"): {"purify": 1, "pair_fidelity": 0.95, "swap_success": 0.7, "midpoint": True},
        ("Mill", "Ford"): {"modes": 1, "purify": 1},
        ("Ada", "Mill"): {"modes": None},
    },
    sites={"Mill": {"memories": 6, "lifetime_ms": 300}, "Ed": {"memories": 2}},
)
NOISE = gs.NoiseModel(
    loss_db_per_km=0.01,
    gate_error=0.005,
    cz_error=0.005,
    measurement_error=0.003,
    pauli_x=0.004,
    t2_ms=600,
    hold_ms=0.5,
    parties={"Ed": {"t2_ms": 100, "measurement_error": 0.03}},
)


def assert_mean(estimate, sample):
    """Within four standard errors of the slow sample."""
    error = np.std(sample) / math.sqrt(len(sample))
    assert abs(np.mean(sample) - estimate.value) <= 4 * error + estimate.high - estimate.low + 1e-9


def assert_states_agree(report, flipped):
    shares = [(report.fidelity, [not qubits for qubits in flipped])]
    for cluster in report.clusters:
        shares.append((cluster.fidelity, [cluster.qubits.isdisjoint(x) for x in flipped]))
        shares += ((rate, [q in x for x in flipped]) for q, rate in cluster.error_rates.items())
    for estimate, hits in shares:
        p = estimate.value
        assert abs(np.mean(hits) - p) <= (4 * math.sqrt(p * (1 - p) * len(hits)) + 1) / len(hits)


def compare(protocol, topology, links, noise, shots, *, on_demand=False, **options):
    report = gs.simulate_network(
        protocol, topology, links=links, noise=noise, shots=30_000, **options
    )
    report = report.on_demand if on_demand else report
    parts = deliveries(protocol, topology, links, noise, **options)[on_demand]
    slow = EventSimulation(protocol, topology, parts, links, noise, on_demand=on_demand)
    times, responses, flipped = zip(*(slow.run() for _ in range(shots)), strict=True)
    assert_mean(report.delivery_ms, times)
    assert_mean(report.response_ms, responses)
    median = report.delivery_quantiles_ms[0.5].value
    assert np.quantile(times, 0.4) * 0.999 <= median <= np.quantile(times, 0.6) * 1.001
    assert_states_agree(report, flipped)
    assert 0.1 < report.fidelity.value < 0.93
    return report


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("on_demand", [False, True])
def test_all_limits_of_a_testbed_together(scheme, on_demand):
    options = {
        "scheme": scheme,
        "provider": "Ford",
        "routes": [["Ford", "Mill", "Bo"], ["Bo", "Mill", "Ford", "Cy"]],
    }
    report = compare(two_clusters(), town(), TESTBED, NOISE, 400, on_demand=on_demand, **options)
    assert all(needs.memories <= needs.memory_limit for needs in report.sites.values())


@pytest.mark.parametrize("scheme", SCHEMES)
def test_cutoffs_failing_swaps_and_own_values(scheme):
    compare(two_clusters(), town(), LINKS, NOISE, 500, scheme=scheme, provider="Mill")


def test_shared_modes_and_purification_without_a_limit_on_memories():
    links = replace(TESTBED, memories=None, sites={}, cutoff_ms=20)
    compare(two_clusters(), town(), links, NOISE, 400, scheme="edges", sites={"hub": "Cy"})


@pytest.mark.parametrize("scheme", SCHEMES)
def test_measured_parties_and_shared_sites_without_lost_pairs(scheme):
    protocol = random_protocol(3, 4, 2)
    assert set(protocol.measurements) - set(protocol.ancillas)
    parties = [qubit for qubit in protocol.qubits if qubit not in protocol.ancillas]
    sites = dict(zip(parties, ["Cy", "Ada", "Cy", "Ford"], strict=True))
    sites[protocol.ancillas[0]] = "Mill"
    noise = replace(NOISE, parties={}, hold_ms=0)
    compare(protocol, town(), KEEPING, noise, 500, scheme=scheme, provider="Ford", sites=sites)


def test_links_take_turns_at_a_site_with_room_for_one_purification():
    links = gs.LinkModel(purify=1, pair_fidelity=0.9, lifetime_ms=90, sites={"R": {"memories": 3}})
    chain = fibres(("A", "R", 0), ("R", "B", 0))
    report = compare(bare(["AB"]), chain, links, gs.NoiseModel(), 800, scheme="edges")
    assert report.sites["R"].memories == 3


def small_case():
    """The hub is measured in Y, and leaves a and b a pair. b's route has a swap."""
    state = gs.GraphState(bare([("a", "hub"), ("hub", "b")]).target)
    state.measure("hub", "Y")
    return state.to_protocol(), fibres(("a", "hub", 0), ("hub", "R", 100), ("R", "b", 25))


PERFECT = gs.LinkModel(pair_fidelity=1)
QUIET = gs.NoiseModel(loss_db_per_km=0)
#: Each is so large that the fidelity shows if it is missing at any one of its places.
ONE_SOURCE = {
    "pair_fidelity": ({"pair_fidelity": 0.85}, {}),
    "pauli_channel": ({}, {"pauli_x": 0.15, "pauli_y": 0.04}),
    "lifetime": ({"lifetime_ms": 12, "success": 0.35}, {}),
    "round_trip": ({"lifetime_ms": 6, "success": 1}, {}),
    "site_lifetime": ({"sites": {"R": {"lifetime_ms": 2}, "a": {"lifetime_ms": 8}}}, {}),
    "t2": ({}, {"t2_ms": 14}),
    "hold": ({"success": 1, "lifetime_ms": 300}, {"hold_ms": 70}),
    "cz_error": ({}, {"cz_error": 0.15}),
    "measurement_error": ({}, {"measurement_error": 0.1}),
    "gate_error": ({}, {"gate_error": 0.15}),
    "purifying_gates": ({"purify": 1, "success": 1}, {"cz_error": 0.1}),
    "purifying_readings": (
        {"fibres": {("a", "hub"): {"purify": 1, "pair_fidelity": 0.75}}},
        {"measurement_error": 0.3, "parties": {q: {"measurement_error": 0} for q in "ab"}},
    ),
    "purifying_wait": ({"fibres": {("a", "hub"): {"purify": 1, "lifetime_ms": 6}}}, {}),
}


@pytest.mark.parametrize("source", ONE_SOURCE)
@pytest.mark.parametrize(
    ("scheme", "limits"),
    [("factory", {}), ("edges", {"cutoff_ms": 1e6}), ("factory", {"memories": 4})],
    ids=["independent", "events", "limited"],
)
def test_one_large_source_of_errors(source, scheme, limits):
    of_links, of_noise = ONE_SOURCE[source]
    links, noise = replace(PERFECT, **of_links, **limits), replace(QUIET, **of_noise)
    report = compare(*small_case(), links, noise, 1000, scheme=scheme, provider="hub")
    if not source.startswith("purifying"):
        (cause,) = (share.value for share in report.infidelity_from.values() if share.value)
        assert cause == pytest.approx(1 - report.fidelity.value)


@pytest.mark.parametrize("on_demand", [False, True])
def test_a_real_queue_of_requests_that_choose_from_a_menu(on_demand):
    first, topology = small_case()
    state = gs.GraphState(first.resource)
    state.measure("hub", "Z")
    menu, shares, hz = [first, state.to_protocol()], [0.75, 0.25], 110
    links, options = replace(PERFECT, lifetime_ms=40), {"scheme": "edges", "provider": "hub"}
    report = gs.simulate_network(
        menu, topology, links=links, noise=QUIET, request_hz=hz, shares=shares, **options
    )
    report = report.on_demand if on_demand else report
    slow = [
        EventSimulation(
            one,
            topology,
            deliveries(one, topology, links, QUIET, **options)[on_demand],
            links,
            QUIET,
            on_demand=on_demand,
        )
        for one in menu
    ]
    rng, arrival, free, responses, right = random.Random(1), 0.0, 0.0, [], []
    for _ in range(4000):
        arrival += rng.expovariate(hz / 1000)
        start = max(free, arrival) if on_demand else free
        _, response, flipped = rng.choices(slow, shares)[0].run(arrival - start)
        free = arrival + response
        responses.append(response)
        right.append(not flipped)
    # Neighbours in a queue are alike, so the errors are those of the means of long stretches.
    assert_mean(report.response_ms, np.reshape(responses, (40, -1)).mean(axis=1))
    assert_mean(report.fidelity, np.reshape(right, (40, -1)).mean(axis=1))
    assert report.cycle_rate_hz.value == hz
