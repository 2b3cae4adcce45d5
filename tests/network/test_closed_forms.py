"""Cases with an exact answer."""

import math

import networkx as nx
import numpy as np
import pytest

import graphstates as gs
from simulate._network.time_tally import TimeTally
from tests.network.cases import SURE, bare, fibres, holds
from tests.protocols import two_clusters

#: Parties, success, p_link, p_memory, mean attempts and fidelity, from an exact recursion for the
#: factory of Avis, Rozpędek and Wehner (arXiv:2203.05517).
FACTORY = [
    (3, 0.01, 0.99, 0.9999, 182.9151, 0.942705),
    (5, 0.01, 0.99, 0.9999, 227.6898, 0.878343),
    (5, 0.01, 1, 0.999, 227.6898, 0.479539),
    (8, 0.01, 0.99, 0.9999, 270.9245, 0.776216),
    (5, 0.1, 0.99, 0.999, 22.1716, 0.881993),
    (5, 0.5, 0.99, 0.99, 3.7942, 0.847450),
    (5, 1, 0.99, 0.99, 1.0000, 0.963119),
]
PAIR = bare(["AB"])
TWO_LINKS = fibres(("A", "R", 0), ("R", "B", 0))
NEVER_REACHED = 1e9  # Such a cut-off changes nothing, but takes the loop of events.


def links(success, p_link=1, p_memory=1, **others):
    lifetime = -1 / math.log(p_memory) if p_memory < 1 else math.inf
    fidelity = (3 * p_link + 1) / 4
    return gs.LinkModel(success=success, pair_fidelity=fidelity, lifetime_ms=lifetime, **others)


@pytest.mark.parametrize("cutoff", [math.inf, NEVER_REACHED])
@pytest.mark.parametrize(("parties", "q", "p_link", "p_memory", "attempts", "fidelity"), FACTORY)
def test_a_ghz_state_from_a_factory(parties, q, p_link, p_memory, attempts, fidelity, cutoff):
    star = fibres(*(("hub", party, 0) for party in range(parties)))
    model = links(q, p_link, p_memory, cutoff_ms=cutoff)
    ghz = bare(nx.star_graph(parties - 1))
    report = gs.simulate_network(ghz, star, provider="hub", scheme="factory", links=model, **SURE)
    terms = range(1, parties + 1)
    mean = sum((-1) ** (j + 1) * math.comb(parties, j) / (1 - (1 - q) ** j) for j in terms)
    assert mean == pytest.approx(attempts, abs=1e-4)
    assert holds(report.delivery_ms, mean)
    assert holds(report.rate_hz, 1000 / mean)
    assert holds(report.fidelity, fidelity)
    for share, estimate in report.delivery_quantiles_ms.items():
        done = (n for n in range(1, 10**4) if (1 - (1 - q) ** n) ** parties >= share)
        assert holds(estimate, next(done))


@pytest.mark.parametrize(
    ("scheme", "provider"), [("edges", "R"), ("factory", "A"), ("factory", "R")]
)
@pytest.mark.parametrize(("q", "p_link", "p_memory"), [(0.1, 0.95, 0.98), (0.6, 1, 0.7)])
def test_a_bell_pair_over_two_links(scheme, provider, q, p_link, p_memory):
    model = links(q, p_link, p_memory)
    report = gs.simulate_network(
        PAIR, TWO_LINKS, scheme=scheme, provider=provider, links=model, **SURE
    )
    fading = (1 - q) * p_memory**2
    p = p_link**2 * q / (2 - q) * (1 + fading) / (1 - fading)
    assert holds(report.delivery_ms, (3 - 2 * q) / (q * (2 - q)))
    assert holds(report.fidelity, (1 + 3 * p) / 4)


@pytest.mark.parametrize("q", [1, 0.2, 1e-9])
def test_failing_swaps_divide_the_rate(q):
    model = links(q, swap_success=0.4)
    report = gs.simulate_network(PAIR, TWO_LINKS, scheme="edges", links=model, **SURE)
    assert holds(report.delivery_ms, (3 - 2 * q) / (q * (2 - q)) / 0.4)


@pytest.mark.parametrize(("scheme", "provider"), [("edges", "R"), ("factory", "R")])
@pytest.mark.parametrize("attempt_ms", [1, 0.1])
@pytest.mark.parametrize("attempts", [0, 3])
def test_a_cutoff_on_two_links(scheme, provider, attempt_ms, attempts):
    """After the first success the other link has so many more attempts, or both start again."""
    q = 0.2
    model = links(q, attempt_ms=attempt_ms, cutoff_ms=round(attempts * attempt_ms, 6))
    report = gs.simulate_network(
        PAIR, TWO_LINKS, scheme=scheme, provider=provider, links=model, **SURE
    )
    some, follows = 1 - (1 - q) ** 2, 1 - (1 - q) ** attempts
    lone = 2 * q * (1 - q) / some
    mean = (1 / some + lone * follows / q) / (1 - lone + lone * follows)
    assert holds(report.delivery_ms, mean * attempt_ms)


@pytest.mark.parametrize("provider", ["A", "R"])
def test_a_quick_link_is_renewed_for_free_beside_a_hopeless_one(provider):
    """The quick link's cycle lasts 2 + 3 attempts on average, and its pair can be met at 4."""
    slow = {("R", "B"): {"success": 1e-9, "cutoff_ms": 0}}
    model = links(0.5, p_memory=0.9, cutoff_ms=3, fibres=slow)
    options = {"scheme": "factory", "provider": provider, "shots": 20_000}
    report = gs.simulate_network(PAIR, TWO_LINKS, links=model, **options, **SURE)
    assert holds(report.delivery_ms, 1e9 * 5 / 4)
    assert holds(report.fidelity, (1 + 3 * np.mean([0.81**age for age in range(4)])) / 4)


@pytest.mark.parametrize(("km", "attempt_ms"), [(50, 1), (150, 1.5), (3000, 30)])
def test_an_attempt_lasts_a_round_trip_and_suffers_the_loss(km, attempt_ms):
    report = gs.simulate_network(PAIR, fibres(("A", "B", km)), **SURE)
    mean = attempt_ms / 0.5 * 10 ** (km / 50)
    assert holds(report.delivery_ms, mean)
    assert report.fibres[0].wait_ms == pytest.approx(mean)
    assert report.response_ms.value == km / 200


@pytest.mark.parametrize("scheme", ["factory", "edges"])
def test_holding_ages_every_qubit_and_hides_the_messages_of_delivery(scheme):
    noise = gs.NoiseModel(hold_ms=20, loss_db_per_km=0)
    model = links(1, p_memory=0.99)
    topology = fibres(("A", "B", 100))
    report = gs.simulate_network(PAIR, topology, scheme=scheme, links=model, noise=noise, **SURE)
    assert holds(report.fidelity, (1 + 3 * 0.99**42) / 4)  # Both qubits age for the round trip too.
    assert report.storage_ms == pytest.approx(42)
    assert (report.response_ms.value, report.on_demand.response_ms.value) == (0, 1.5)
    assert report.on_demand.fidelity.low > 0.97


def test_with_instant_links_the_factory_is_the_star_of_noisy_fidelity():
    protocol = two_clusters()
    star = fibres(*(("P", party, 0) for party in protocol.target))
    noise = gs.NoiseModel(
        loss_db_per_km=0, gate_error=0.02, pauli_x=0.03, pauli_z=0.01, t2_ms=3, hold_ms=0.5
    )
    report = gs.simulate_network(
        protocol, star, provider="P", scheme="factory", links=links(1), noise=noise, **SURE
    )
    once = gs.noisy_fidelity(protocol, noise, shots=10**6)
    for ours, theirs in zip(report.clusters, once.clusters, strict=True):
        assert holds(ours.fidelity, theirs.fidelity.value)


def test_a_fibre_with_repeaters_states_its_wait():
    model = gs.LinkModel(repeater_km=60)
    report = gs.simulate_network(PAIR, fibres(("A", "B", 250)), links=model, **SURE)
    assert (report.fibres[0].repeaters, report.routes[0].links) == (4, 5)
    assert report.fibres[0].wait_ms == pytest.approx(report.delivery_ms.value, rel=0.02)


def test_tallies_merge_to_that_of_the_whole_sample():
    times = np.random.default_rng(0).exponential(1e200, 3000)
    first, second = np.split(np.sort(times), [700])
    tally = TimeTally.of(first).merged(TimeTally.of(second))
    assert tally.mean == pytest.approx(times.mean())
    assert tally.deviation == pytest.approx(1e200 * (times / 1e200).std())
    exact = np.quantile(times, 0.9, method="inverted_cdf")
    assert tally.quantile(0.9, 0.95).value == pytest.approx(exact, rel=5e-4)
    assert TimeTally.of(times[:20]).quantile(0.99, 0.95).high == math.inf


@pytest.mark.parametrize("limits", [{}, {"cutoff_ms": NEVER_REACHED}, {"memories": 2}])
def test_a_lone_swap_suffers_its_gate(limits):
    """Three of the gate's fifteen faults change neither outcome."""
    options = {"links": links(0.5, **limits), "noise": gs.NoiseModel(cz_error=0.3), **SURE}
    report = gs.simulate_network(PAIR, TWO_LINKS, scheme="edges", **options)
    assert holds(report.fidelity, 1 - 0.3 * 12 / 15)


@pytest.mark.parametrize("name", ["cz_error", "measurement_error"])
def test_a_lone_purification_suffers_its_gates_and_readings(name):
    """Of Werner pairs of fidelity 0.7, those that agree and those that differ are kept."""
    model, noise = (
        gs.LinkModel(success=1, pair_fidelity=0.7, purify=1),
        gs.NoiseModel(**{name: 0.3}),
    )
    report = gs.simulate_network(PAIR, fibres(("A", "B", 0)), links=model, noise=noise, **SURE)
    clean, misread = (0.68**2, 0) if name == "cz_error" else (1, 0.42)
    kept = clean * (0.68 * (1 - misread) + 0.32 * misread) + (1 - clean) / 2
    right = clean * (0.5 * (1 - misread) + 0.08 * misread) + (1 - clean) / 8
    assert holds(report.delivery_ms, 2 / kept)
    assert holds(report.fidelity, right / kept)
    assert report.fibres[0].pair_fidelity == pytest.approx(right / kept)


def test_a_verdict_takes_a_one_way_trip_and_the_pair_ages_meanwhile():
    """Both pairs come in the first slot of 4 ms, and perfect ones always pass."""
    model, topology = links(1, purify=1, modes=2), fibres(("A", "B", 400))
    report = gs.simulate_network(PAIR, topology, links=model, noise=gs.NoiseModel(loss_db_per_km=0))
    assert report.delivery_ms.value == 4 + 2
    assert report.storage_ms == pytest.approx(4 * 4 + 2 * 2 + 2 * 2)
