"""Lengths, sites and routes."""

import math
import warnings

import networkx as nx
import pytest

import graphstates as gs
from tests.network.cases import bare, fibres, town
from tests.protocols import two_clusters

DEGREE_KM = math.pi * 6371 / 180
PAIR = bare(["AB"])


def run(topology, protocol=PAIR, **options):
    return gs.simulate_network(protocol, topology, shots=10, **options)


def lengths(report):
    return {"".join(sorted(fibre.sites)): fibre.length_km for fibre in report.fibres}


def on_the_equator(edges, keys=("longitude", "latitude"), **longitudes):
    topology = nx.Graph(list(edges))
    for site, longitude in longitudes.items():
        topology.nodes[site].update(zip(keys, (longitude, 0), strict=True))
    return topology


@pytest.mark.parametrize("keys", [("Longitude", "Latitude"), ("lon", "lat")])
def test_a_given_length_wins_and_coordinates_fill_in_across_the_date_line(keys):
    topology = on_the_equator(["AB", "BC"], keys, A=179.5, B=-179.5, C=-179)
    topology.edges["B", "C"]["dist"] = 7
    report = run(topology)
    assert lengths(report) == pytest.approx({"AB": DEGREE_KM, "BC": 7})
    assert report.length_source == "'dist', taken as km; great circles between coordinates"


def test_parallel_and_directed_fibres_count_once_at_the_shorter_length():
    topology = nx.MultiDiGraph([("A", "B", {"length": 9}), ("B", "A", {"length": 4}), ("A", "A")])
    assert lengths(run(topology)) == {"AB": 4}


def test_sites_without_coordinates_are_spread_between_their_neighbours():
    with pytest.warns(gs.InputNote, match="placed from their neighbours.*'P', 'Q'"):
        report = run(on_the_equator(["AP", "PQ", "QB"], A=0, B=0.9))
    third = 0.3 * DEGREE_KM
    assert lengths(report) == pytest.approx({"AP": third, "PQ": third, "BQ": third}, rel=1e-3)
    assert report.sites["P"].degrees == pytest.approx((0.3, 0), abs=1e-3)


def test_a_length_of_zero_is_never_silent():
    topology = on_the_equator(["AB", "BC", "CD", "DL"], A=0, B=0, C=1, D=3)
    with pytest.warns(gs.InputNote) as notes:
        assert lengths(run(topology))["DL"] == pytest.approx(DEGREE_KM)
    said = " ".join(str(note.message) for note in notes)
    assert "0 km: the fibre 'A -- B'" in said
    assert "no length follows for the fibre 'D -- L'; took the median" in said


def test_a_common_length_and_a_fibres_own_stand_in_for_unknown_ones():
    links = gs.LinkModel(fibres={"C--B": {"length_km": 3}})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        report = run(nx.Graph(["AB", "BC"]), links=links, noise=gs.NoiseModel(length_km=20))
    assert lengths(report) == {"AB": 20, "BC": 3}


def test_settings_that_a_network_cannot_use_are_noted():
    noise = gs.NoiseModel(length_km=5, parties={"A": {"pauli_x": 0.1}})
    with pytest.warns(gs.InputNote) as notes:
        run(fibres(("A", "B", 1)), noise=noise)
    assert ["length_km is not used" in str(n.message) for n in notes] == [True, False]
    assert "pauli_x is not used" in str(notes[1].message)


@pytest.mark.parametrize(
    ("topology", "words"),
    [
        (on_the_equator(["AB"], ("x", "y"), A=0, B=1), "no length is known for the fibre 'A -- B'"),
        (on_the_equator(["AB"], A=0), "no length is known for the fibre 'A -- B'"),
        (nx.Graph([("A", "B", {"dist": 1}), ("B", "C")]), "known for the fibre 'B -- C'"),
        (on_the_equator(["AB"], A=0, B=700), "'B' has longitude 700"),
        (fibres(("A", "B", -5)), "A -- B has the length -5"),
        (fibres(("A", "B", "far")), "A -- B has the length 'far'"),
        (fibres(("A", "B", 1e5)), "no photon crosses the fibre A -- B, so set repeater_km"),
        (fibres(("A", "C", 1)), "a party has no site: no site is named 'B'"),
        (fibres(("A", "C", 1), ("B", "D", 1)), "no route joins 'A' and 'B'"),
        (nx.Graph(), "no sites"),
        ("map.gml", "not a networkx graph"),
    ],
)
@pytest.mark.filterwarnings("ignore::simulate.InputNote")
def test_a_faulty_topology_is_refused_by_name(topology, words):
    with pytest.raises(gs.InputError, match=words):
        run(topology)


@pytest.mark.parametrize(
    ("direct_km", "swap_success", "sites"),
    [(60, 1, "AB"), (64, 1, "ARB"), (70, 0.5, "AB"), (80, 0.5, "ARB")],
)
def test_the_route_has_the_least_expected_time(direct_km, swap_success, sites):
    """Two links of 53 km take 34 ms with a sure swap, as one of 61.5 km does. Their sum is 46."""
    topology = fibres(("A", "B", direct_km), ("A", "R", 53), ("R", "B", 53))
    report = run(topology, links=gs.LinkModel(swap_success=swap_success), scheme="edges")
    assert report.routes[0].sites == tuple(sites)


def test_a_dark_fibre_is_avoided():
    links = gs.LinkModel(fibres={("B", "A"): {"success": 0}})
    report = run(fibres(("A", "B", 1), ("A", "R", 9), ("R", "B", 9)), links=links)
    assert [(f.routes, f.wait_ms == math.inf) for f in report.fibres] == [(1, 0), (1, 0), (0, 1)]


def test_the_needs_of_sites_and_fibres():
    links = gs.LinkModel(repeater_km=100)
    options = {"links": links, "provider": "Mill", "protocol": two_clusters()}
    factory, edges = (run(town(), scheme=scheme, **options) for scheme in ("factory", "edges"))
    assert [route.sites[-1] for route in factory.routes] == ["Ada", "Bo", "Cy", "Di", "Ed"]
    assert factory.routes[4] == gs.Route(
        qubits=("Ed",), sites=("Mill", "Ford", "Di", "Ed"), length_km=275, links=4
    )
    needs = {site: (n.pairs, n.swaps, n.memories) for site, n in factory.sites.items()}
    assert (needs["Mill"], needs["Di"], needs["Ed"]) == ((5, 0, 11), (1, 1, 3), (1, 0, 1))
    assert factory.sites["Mill"].qubits == ("hub",)
    slowest = factory.fibres[0]
    assert (slowest.sites, slowest.repeaters, slowest.routes) == (("Ford", "Di"), 1, 2)
    assert {frozenset(route.qubits) for route in edges.routes} == set(
        map(frozenset, two_clusters().resource.edges)
    )
    assert (edges.sites["Di"].pairs, edges.sites["Di"].memories) == (3, 4)


def test_qubits_find_their_sites_by_spelling_and_may_share_one():
    topology = fibres(("0", "1", 10))
    report = run(topology, bare([(0, 1), (1, 2)]), sites={"2": 1}, scheme="edges")
    assert report.sites["1"].qubits == (1, 2)
    assert [route.qubits for route in report.routes] == [(0, 1)]
    alone = run(topology, sites={"A": 0, "B": 0})
    assert (alone.rate_hz.value, alone.fidelity.value, alone.routes) == (math.inf, 1, ())


def test_a_large_map_gets_the_routes_of_a_small_one():
    """Sites that no route can use make the map large, and change nothing else."""
    small = nx.connected_watts_strogatz_graph(30, 4, 0.3, seed=1)
    for number, edge in enumerate(small.edges):
        small.edges[edge]["length_km"] = 5 + number * 37 % 61 + number / 100
    large = nx.union(small, nx.empty_graph(range(30, 300)))
    protocol = bare(nx.random_regular_graph(3, 30, seed=2))
    first, second = (
        gs.simulate_network(protocol, x, scheme="edges", shots=1) for x in (small, large)
    )
    differing = [a for a, b in zip(first.routes, second.routes, strict=True) if a != b]
    assert len(differing) <= 2  # The paths with the fewest links have ties.
    assert max(route.links for route in second.routes) > 3
