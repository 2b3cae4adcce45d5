"""Modes, memories, purification, requests and keys: exact values, choices and refusals."""

import math
import random
import subprocess
import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import graphstates as gs
from tests.network.cases import SURE, bare, fibres, holds, town
from tests.network.event_simulation import deliveries
from tests.protocols import two_clusters

SCHEMES = ["factory", "edges", "fewest_pairs"]
NESTED = {"nested_swaps": True, "swap_success": 0.5, "pair_fidelity": 0.985, "lifetime_ms": 800}


def chain(links, km=0):
    return fibres(*((site, site + 1, km) for site in range(links)))


def pairs(count, links=1, settings=None, km=0, **options):
    """Bell pairs between the ends of a chain whose attempts take 1 ms and succeed with 0.1."""
    edges = [(f"a{i}", f"b{i}") for i in range(count)]
    sites = {qubit: links * (qubit[0] == "b") for edge in edges for qubit in edge}
    model = gs.LinkModel(**{"success": 0.1, "pair_fidelity": 1} | (settings or {}))
    options = {"scheme": "edges", "links": model, "sites": sites, **SURE} | options
    return gs.simulate_network(bare(edges), chain(links, km), **options)


@pytest.mark.parametrize(
    ("count", "links", "settings", "ms", "fidelity"),
    [
        (1, 1, {"pair_fidelity": 0.8, "purify": 1}, 26.012, 0.838150),
        (1, 1, {"pair_fidelity": 0.8, "purify": 2}, 69.868, 0.943639),
        (1, 1, {"modes": 4}, 2.9078, 1),
        (3, 1, {"modes": 1}, 30, 1),
        (3, 1, {"modes": 4}, 7.8750, 1),
        (2, 2, {"sites": {1: {"memories": 2}}}, 29.474, 1),
        # From the exact solver of Li, Coopmans and Elkouss (arXiv:2005.04946).
        (1, 4, NESTED, 84.818, 0.870176),
        (1, 8, NESTED, 242.35, 0.684608),
        # Both links must succeed in one slot, whether the cut-off is 0 or just above.
        (1, 2, {"cutoff_ms": 0}, 100, 1),
        (1, 2, {"cutoff_ms": 0.01}, 100, 1),
    ],
)
def test_reference_values(count, links, settings, ms, fidelity):
    report = pairs(count, links, settings, shots=100_000)
    assert holds(report.delivery_ms, ms)
    assert holds(report.fidelity, fidelity)
    assert report.link_pairs == count * links
    if links == count == 1:
        load = report.fibres[0]
        assert (load.wait_ms, load.pair_fidelity) == pytest.approx((ms, fidelity), rel=1e-4)


def test_a_stream_of_requests_waits_as_pollaczek_and_khinchine_say():
    report = pairs(1, request_hz=50)
    assert holds(report.response_ms, 9.5)
    assert holds(report.on_demand.response_ms, 19.5)
    key = report.clusters[0]
    assert (key.key_bits_per_s.value, key.pairwise_key_bits_per_s.value) == (50, 50)


def test_a_stream_that_only_distributing_in_advance_can_serve():
    with pytest.warns(gs.InputNote, match="on demand, requests come at 400 Hz.*below 333"):
        state = gs.GraphState(nx.star_graph([3, 0, 1, 2]))
        state.measure(3, "Y")
        star = fibres((3, 0, 0), (3, 1, 0), (3, 2, 0))
        links = gs.LinkModel(success=1, attempt_ms=1.5, modes=1)
        options = {"links": links, "scheme": "edges", "request_hz": 400, "shots": 100}
        report = gs.simulate_network(state.to_protocol(), star, **options)
    assert report.on_demand is None


def test_the_key_of_a_werner_pair():
    report = pairs(1, settings={"pair_fidelity": 0.95})
    (pair,) = report.clusters
    assert holds(pair.key_bits_per_state, 0.578315)
    assert holds(pair.key_bits_per_s, 57.8315)
    assert holds(pair.pairwise_key_bits_per_s, 57.8315)
    assert all(holds(rate, 0.1 / 3) for rate in pair.error_rates.values())


@pytest.mark.parametrize("graph", [nx.star_graph("cabd"), nx.complete_graph("abcd")])
def test_the_key_of_a_ghz_state(graph):
    star = fibres(*(("hub", party, 0) for party in "abcd"))
    links = gs.LinkModel(success=1, pair_fidelity=0.95 + 0.05 / 4)
    options = {"provider": "hub", "scheme": "factory", "links": links, **SURE}
    (ghz,) = gs.simulate_network(bare(graph), star, **options).clusters
    assert holds(ghz.fidelity, 0.859097)
    assert holds(ghz.key_bits_per_state, 0.273364)
    # Each link of the tree is a swap of two such pairs. With one mode, some share a fibre.
    bits = 1 - 2 * entropy((1 - 0.95**2) / 2)
    assert holds(ghz.pairwise_key_bits_per_s, 1000 * bits)
    (shared,) = gs.simulate_network(
        bare(graph), star, **options | {"links": replace(links, modes=1)}
    ).clusters
    assert any(holds(shared.pairwise_key_bits_per_s, 1000 * bits / turns) for turns in (2, 3))


def entropy(p):
    return -p * math.log2(p) - (1 - p) * math.log2(1 - p)


@pytest.mark.parametrize("graph", [nx.star_graph("abc"), nx.complete_graph("abc")])
def test_the_best_party_leads_and_the_baseline_takes_the_best_tree(graph):
    """Only c is perfect, so a and b differ more from each other than from it."""
    topology = fibres(("c", "a", 0), ("c", "b", 0), ("a", "b", 0))
    links = gs.LinkModel(success=1, pair_fidelity=0.925, fibres={"a -- b": {"pair_fidelity": 0.8}})
    options = {"provider": "c", "scheme": "factory", "links": links, **SURE}
    (ghz,) = gs.simulate_network(bare(graph), topology, **options).clusters
    assert holds(ghz.key_bits_per_state, 1 - entropy(0.095) - entropy(0.05))
    assert holds(ghz.pairwise_key_bits_per_s, 1000 * (1 - 2 * entropy(0.05)))


def test_other_clusters_have_no_key():
    graph = nx.union(nx.path_graph(4), nx.empty_graph([4]))
    for cluster in gs.simulate_network(bare(graph), chain(4), shots=10).clusters:
        assert cluster.key_bits_per_s is cluster.pairwise_key_bits_per_s is None
        assert set(cluster.error_rates) == cluster.qubits


def test_a_hold_slows_the_cycles_and_the_key():
    report = pairs(1, noise=gs.NoiseModel(hold_ms=990))
    assert holds(report.rate_hz, 100)
    assert holds(report.cycle_rate_hz, 1)
    assert holds(report.clusters[0].key_bits_per_s, 1)
    assert holds(report.on_demand.cycle_rate_hz, 100)


@pytest.mark.parametrize(("midpoint", "trip_ms"), [(False, 4), (True, 2)])
def test_a_qubit_ages_from_emission_and_a_midpoint_halves_the_trip(midpoint, trip_ms):
    settings = {"success": 1, "lifetime_ms": 20, "midpoint": midpoint}
    report = pairs(1, 1, settings, km=400, noise=gs.NoiseModel(loss_db_per_km=0))
    assert report.delivery_ms.value == trip_ms
    assert holds(report.fidelity, (1 + 3 * math.exp(-2 * (trip_ms + 2) / 20)) / 4)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_pair_that_is_the_wanted_state_takes_no_gate_and_one_memory(scheme):
    noise = gs.NoiseModel(cz_error=0.5, measurement_error=0.5, gate_error=0.5)
    report = pairs(1, noise=noise, scheme=scheme, shots=1000)
    assert report.fidelity.value == 1
    assert [needs.memories for needs in report.sites.values()] == [1, 1]


def test_on_demand_each_cluster_has_its_own_scheme_and_provider():
    graph = nx.union_all([nx.complete_graph(6), nx.path_graph([7, 8, 9]), nx.empty_graph([6])])
    report = gs.simulate_network(bare(graph), chain(9, 10), provider=9, shots=100).on_demand
    dense, path, _ = report.clusters
    assert (dense.scheme, dense.provider in (2, 3), report.link_pairs) == ("factory", True, 11)
    assert (path.scheme, path.provider) in [("edges", 9), ("factory", 8)]
    assert report.sites[6].pairs == 0


def test_a_purification_that_harms_is_reported_as_it_is():
    report = pairs(1, 1, {"purify": 1, "pair_fidelity": 0.99}, noise=gs.NoiseModel(cz_error=0.05))
    assert holds(report.fidelity, report.fibres[0].pair_fidelity)
    assert report.fidelity.high < 0.96
    assert "worse, from 0.99 to 0.9" in report.advice[0]


def test_the_infidelity_is_told_apart_by_source():
    settings = {"success": 1, "pair_fidelity": 0.9, "lifetime_ms": 100}
    noise = gs.NoiseModel(hold_ms=10, measurement_error=0.02)
    shares = pairs(1, 2, settings, noise=noise).infidelity_from
    assert holds(shares["pairs"], 0.75 * (1 - (2.6 / 3) ** 2))
    assert holds(shares["waiting"], 0.75 * (1 - math.exp(-0.2)))
    assert holds(shares["gates"], 1 - 0.98**2)


def test_a_route_can_be_given():
    topology = fibres(("A", "B", 90), ("A", "R", 10), ("R", "B", 10), ("B", "C", 5))
    assert gs.simulate_network(bare(["AB"]), topology, shots=9).link_pairs == 2
    with pytest.warns(gs.InputNote, match="no pair takes the route B -- C"):
        report = gs.simulate_network(bare(["AB"]), topology, routes=["B -- A", ("B", "C")], shots=9)
    assert (report.link_pairs, report.on_demand.link_pairs) == (1, 1)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_an_ancilla_can_live_away_from_the_provider(scheme):
    options = {"provider": "Mill", "sites": {"hub": "Cy"}, "scheme": scheme, "shots": 9}
    report = gs.simulate_network(two_clusters(), town(), **options)
    assert set(report.sites["Cy"].qubits) == {"Cy", "hub"}


def test_fewest_pairs_is_a_scheme_and_its_delivery_can_be_given():
    ghz, topology = nx.star_graph(6), chain(6, 10)
    found = gs.simulate_network(bare(ghz), topology, scheme="fewest_pairs", shots=500)
    assert (found.link_pairs, found.on_demand.link_pairs) == (6, 6)
    delivery = gs.fewest_pairs(ghz, None, topology).delivery
    given = gs.simulate_network(bare(ghz), topology, scheme=delivery, shots=500)
    assert (given.scheme, given.fidelity) == ("given", found.fidelity)
    with pytest.raises(gs.InputError, match="another state"):
        gs.simulate_network(bare(nx.path_graph(7)), topology, scheme=delivery)
    with pytest.raises(gs.VerificationError):
        gs.simulate_network(bare(ghz), topology, scheme=replace(delivery, corrections={}))


def test_simulate_alone_says_where_the_search_is():
    program = (
        "import networkx as nx, simulate as s; g = nx.Graph([(0, 1, {'km': 1})]);"
        "s.simulate_network(s.Protocol(g, {}, {}, g), g, scheme='fewest_pairs')"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "import graphstates first" in run.stderr


@pytest.mark.filterwarnings("ignore::simulate.InputNote")
@pytest.mark.parametrize("seed", range(24))
def test_the_memories_that_a_refusal_asks_for_are_enough(seed):
    """Random cases at the tightest limit: a deadlock would leave pairs unmade, and times of 0."""
    rng = random.Random(seed)
    topology = nx.random_labeled_tree(7, seed=seed)
    topology.add_edge(*rng.sample(range(7), 2))
    nx.set_edge_attributes(topology, 10, "length_km")
    protocol = bare(nx.gnp_random_graph(9, 0.35, seed))
    losses = rng.choice([{}, {"swap_success": 0.7}, {"cutoff_ms": 9}, {"nested_swaps": True}])
    links = gs.LinkModel(pair_fidelity=1, purify=seed % 2, modes=rng.choice([None, 1, 5]), **losses)
    sites = {qubit: rng.randrange(7) for qubit in range(9)}
    options = {"scheme": SCHEMES[seed % 3], "sites": sites, "provider": 0}
    limit = 1
    while True:
        try:
            report = gs.simulate_network(
                protocol, topology, links=links, memories=limit, shots=200, **options
            )
            break
        except gs.InputError as error:
            assert limit == 1, error
            limit = int(str(error).split("needs ")[1].replace(";", ",").split(",")[0])
    assert max(needs.memories for needs in report.sites.values()) == limit
    assert report.fidelity.value == 1
    for model in (gs.LinkModel(), replace(links, memories=limit + 9)):
        for parts in deliveries(protocol, topology, model, gs.NoiseModel(), **options):
            assert all(part.verify(topology).ok for part in parts)


@pytest.mark.parametrize(
    ("settings", "options", "words"),
    [
        ({}, {"memories": {1: 1}}, "the site 1 has 1 memory and needs 2; raise memories, or give"),
        ({"purify": 2}, {"memories": {0: 2}}, "site 0 has 2 memories and needs 3.*lower purify"),
        ({}, {"memories": {"x": 2}}, "no site is named 'x'"),
        ({}, {"memories": 2.5}, "memories is 2.5; give a whole number"),
        ({}, {"request_hz": 70}, "requests come at 70 Hz.*keep request_hz below 6"),
        ({}, {"request_hz": 0}, "a rate above 0"),
        ({"purify": 20}, {}, "never ends.*purification by 20 rounds.*lower purify"),
        ({"purify": 1, "cutoff_ms": 0}, {}, "never ends.*lower purify, or raise cutoff_ms"),
        ({}, {"routes": [[0, 2]]}, "no fibre joins 0 and 2"),
        ({}, {"routes": [[0, 1, 0]]}, "visits a site twice"),
        ({}, {"routes": [0, 1, 2]}, "is no route"),
        ({}, {"shares": [1]}, "choices of a menu"),
    ],
)
def test_what_cannot_run_is_refused_with_its_cause(settings, options, words):
    with pytest.raises(gs.InputError, match=words):
        pairs(1, 2, settings, **options)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"modes": 0}, "modes is 0; give a whole number from 1"),
        ({"purify": True}, "whole number from 0 to 20"),
        ({"midpoint": "yes"}, "true or false"),
        ({"sites": {"A": {"modes": 2}}}, "site 'A': 'modes' is no site setting"),
    ],
)
def test_the_new_settings_are_checked(values, words):
    with pytest.raises(gs.InputError, match=words):
        gs.LinkModel(**values)


def test_a_menu_must_share_its_resource():
    menu = {"one": bare([(0, 1)]), "two": bare([(0, 2)])}
    for shares, words in [(None, "different resources"), ({"on": 1}, "no choice is named 'on'")]:
        with pytest.raises(gs.InputError, match=words):
            gs.simulate_network(menu, chain(2), shares=shares)


def test_sweeps_over_memories_and_requests_leave_out_what_cannot_run():
    options = {"links": gs.LinkModel(success=0.1), "shots": 500, "scheme": "edges"}
    with pytest.warns(gs.InputNote, match="left out 1.memories and request_hz"):
        sweep = gs.network_sweep(
            bare([(0, 2)]),
            chain(2),
            "memories",
            [1, 2],
            site=1,
            grid={"request_hz": [10, 99]},
            **options,
        )
    assert (sweep.values, sweep.grid, sweep.site) == ((2,), {"request_hz": (10,)}, 1)


def test_a_map_may_give_the_new_settings():
    topology = nx.Graph([(0, 1, {"km": 0, "modes": 4, "midpoint": "yes"})])
    topology.nodes[1]["memories"] = np.int64(3)
    report = gs.simulate_network(bare([(0, 1)]), topology, links=gs.LinkModel(success=0.1), **SURE)
    assert holds(report.delivery_ms, 2.9078)
    assert (report.sites[1].memory_limit, set(report.from_map)) == (
        3,
        {"modes", "midpoint", "memories"},
    )


def test_the_default_shots_fall_with_the_work():
    assert pairs(1).shots == 100_000
    assert 100 <= pairs(40, 8, NESTED).shots <= 5000


def test_a_route_avoids_a_site_that_cannot_swap():
    square = fibres((0, 1, 1), (1, 2, 1), (0, 3, 9), (3, 2, 9))
    report = gs.simulate_network(bare([(0, 2)]), square, memories={1: 1}, scheme="edges", shots=9)
    assert report.routes[0].sites == (0, 3, 2)
