"""Parties and weights, against every outcome of every wiring."""

import itertools
import json
import random
from pathlib import Path

import networkx as nx
import pytest

import graphstates as gs
from graphstates._clustering.exact_decision import PackedState
from graphstates._clustering.parties import sizes_of
from graphstates._clustering.partition_cost import PartitionCost
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import bit_rows
from graphstates._search.clock import Clock
from tests.clustering import oracles
from tests.clustering.cases import twinned_graph
from tests.helpers import named_graph


def random_parties(graph, seed, count=None):
    """Weights alone, parties alone, or both."""
    rng = random.Random(seed)
    owners = {v: f"p{rng.randrange(count or len(graph))}" for v in graph}
    if seed % 3 == 0:
        owners = {v: f"p{v}" for v in graph}
    parties = {name: [v for v in graph if owners[v] == name] for name in owners.values()}
    weights = {name: 1 if seed % 3 == 1 else rng.choice([1, 1, 2, 3, 7]) for name in parties}
    return {"parties": parties, "weights": weights}


def largest(pieces, parties, weights):
    """By the definition: parties that share a piece are in one cluster."""
    owner = {qubit: name for name, qubits in parties.items() for qubit in qubits}
    linked = nx.Graph()
    for piece in pieces:
        nx.add_path(linked, [owner[qubit] for qubit in piece])
    return max((sum(map(weights.get, c)) for c in nx.connected_components(linked)), default=0)


def named(graph, masks):
    return [[v for i, v in enumerate(graph) if mask >> i & 1] for mask in masks]


def assert_sound(result, options):
    assert result.optimal and result.verification
    assert result.largest_cluster == largest(result.protocol.clusters, **options)
    for qubits in options["parties"].values():
        assert sum(not cluster.isdisjoint(qubits) for cluster in result.clusters) <= 1


@pytest.mark.parametrize(("size", "k"), [(7, 1), (5, 2), (4, 3)])
@pytest.mark.parametrize("seed", range(3))
def test_ancillas_match_every_wiring(size, k, seed):
    graph = named_graph(seed + 7, size, 0.6)
    outcomes = [named(graph, masks) for masks in oracles.ancilla_outcomes(graph, k)]
    entangled = [o for o in outcomes if all(len(piece) > 1 or not graph[piece[0]] for piece in o)]
    for variant in range(9):
        options = random_parties(graph, 10 * seed + variant)
        for keep, allowed in ((False, outcomes), (True, entangled)):
            result = gs.ancilla_integrity(graph, k, keep_entangled=keep, **options)
            assert result.value == min(largest(pieces, **options) for pieces in allowed)
            assert_sound(result, options)


@pytest.mark.parametrize(("size", "k"), [(7, 1), (6, 2), (5, 3)])
@pytest.mark.parametrize("seed", range(4))
def test_rank_matches_every_matrix(size, k, seed):
    graph = named_graph(seed + 7, size, 0.5)
    outcomes = [named(graph, masks) for masks in oracles.rank_outcomes(graph, k)]
    for variant in range(6):
        options = random_parties(graph, 10 * seed + variant)
        result = gs.rank_integrity(graph, k, **options)
        assert result.value == min(largest(pieces, **options) for pieces in outcomes)
        assert_sound(result, options)


def best_by_partitions(graph, k, parties, weights):
    """Every grouping of the parties, priced by the search for one given partition."""
    rows, bit = bit_rows(graph), {v: 1 << i for i, v in enumerate(graph)}

    def heaviest(groups):
        return max(sum(map(weights.get, group)) for group in groups)

    for groups in sorted(oracles.partitions(list(parties)), key=heaviest):
        cost = PartitionCost(sum(bit[v] for p in group for v in parties[p]) for group in groups)
        if any(cost.separations(Lagrangian(rows), k)):
            break
    return heaviest(groups)


@pytest.mark.parametrize("seed", range(45))
def test_the_kernel_alone_and_the_solvers_match_every_grouping(seed, either_shard_count):
    size, k = 7 if seed % 3 == 0 else 12, 1 + seed // 3 % 3
    graph = twinned_graph(seed, size) if seed % 2 else named_graph(seed, size, 0.25)
    options = random_parties(graph, seed, count=7)
    best = best_by_partitions(graph, k, **options)
    start = PackedState(Lagrangian(bit_rows(graph)), sizes_of(graph, **options))
    for limit, balanced in itertools.product((best - 1, best), (False, True)):
        decision = start.decision(k, limit, Clock(None), by_rank=False, balanced=balanced)
        while not (decision.found or decision.refuted):
            decision.advance()
        assert decision.refuted == (limit < best)
    curve = gs.integrity_curve(graph, k, **options)
    assert curve[k].value == best
    assert_sound(curve[k], options)
    fewest = gs.ancillas_for_size(graph, best, **options)
    assert fewest.value == [result.value for result in curve].index(best)
    assert_sound(fewest, options)


@pytest.mark.parametrize("seed", range(18))
def test_measuring_matches_every_choice_of_qubits(seed):
    graph, k = named_graph(seed, 6, 0.5), 1 + seed % 3
    options = random_parties(graph, seed // 2)
    rests = (graph.subgraph(kept) for kept in itertools.combinations(graph, 6 - k))
    result = gs.order_integrity(graph, k, **options)
    assert result.value == min(largest(nx.connected_components(r), **options) for r in rests)
    assert_sound(result, options)
    assert gs.integrity_curve(graph, k, by="order", **options)[k].value == result.value

    level, count = [graph], 0
    while all(largest(nx.connected_components(g), **options) > k for g in level):
        after = (oracles.measured(g, v, basis) for g in level for v in g for basis in "XYZ")
        level = {(frozenset(g), frozenset(map(frozenset, g.edges))): g for g in after}.values()
        count += 1
    result = gs.pauli_persistency(graph, k, **options)
    assert result.value == count
    assert_sound(result, options)


def test_a_map_with_a_qubit_for_each_end_of_each_fibre():
    sites = nx.connected_watts_strogatz_graph(22, 2, 0.3, seed=2)
    sites.add_edges_from([(0, 9), (3, 15), (7, 20), (11, 18)])
    graph = nx.Graph(((u, v), (v, u)) for u, v in sites.edges)
    result = gs.ancilla_integrity(graph, 3, parties={qubit: qubit[0] for qubit in graph})
    cuts = itertools.combinations(sites.edges, 3)
    rests = (nx.connected_components(nx.restricted_view(sites, [], cut)) for cut in cuts)
    assert (result.value, result.optimal) == (min(max(map(len, r)) for r in rests), True)
    assert sorted(site for names in result.cluster_parties for site in names) == sorted(sites)


@pytest.mark.parametrize("seed", range(2))
def test_annealing_and_bounds_beyond_the_exact_search(seed, work_limit):
    """Ten regions of 12 sites on a ring, with one fibre from each to the next."""
    work_limit(500)
    regions = (nx.random_regular_graph(3, 12, seed=10 * seed + region) for region in range(10))
    sites = nx.disjoint_union_all(regions)
    sites.add_edges_from((12 * region, (12 * region + 17) % 120) for region in range(10))
    graph = nx.Graph(((u, v), (v, u)) for u, v in sites.edges)
    weights = {site: 1 + site % 2 for site in sites}
    result = gs.ancillas_for_size(graph, 36, parties={q: q[0] for q in graph}, weights=weights)
    assert 3 <= result.lower_bound <= result.value == 5


PATH = nx.path_graph("abcdef")


def test_the_forms_of_parties_and_weights():
    graph = PATH.copy()
    nx.set_node_attributes(graph, dict(zip("abcdef", [4.0, 1, 1, 1, 1, 1], strict=True)), "load")
    for options in [
        {"weights": "load"},
        {"weights": {"a": 4}},
        {"parties": [["a", "b"]], "weights": {"a": 4}},
        {"parties": {"a": "west", "b": "west"}, "weights": {"west": 5}},
    ]:
        result = gs.flip_integrity(graph, **options)
        assert (result.value, result.size_unit, result.cluster_sizes) == (5, "weight", (5, 4))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"parties": {"P": ["a", "b"], "Q": ["b"]}}, "'b' is in both 'P' and 'Q'"),
        ({"parties": {"P": ["a", "z"]}}, "the party 'P': no vertex is named 'z'"),
        ({"parties": {"P": []}}, "'P' has no qubit"),
        ({"parties": {"a": ["b", "c"]}}, "'a' names both a party and a qubit"),
        ({"parties": 3}, "a list of qubits for each name"),
        *(({"weights": {"c": w}}, "the weight of 'c' is") for w in (0, -1, 2.5, True, "3")),
        ({"weights": {"z": 2}}, "no party or qubit is named 'z'"),
        ({"weights": "load"}, "'load' is missing at 'a'"),
        ({"weights": {"a": 10**13}}, "take a larger unit"),
        ({"weights": {"a": 4}}, "the weight of 'a' is over the cluster size 3"),
        ({"parties": {"P": ["a"]}, "weights": {"P": 2, "a": 2}}, "both 'P' and its qubit 'a'"),
    ],
)
def test_bad_parties_and_weights_are_named(options, words):
    with pytest.raises(gs.InputError, match=words):
        gs.ancillas_for_size(PATH, 3, **options)


def test_the_commands_and_their_pictures(command):
    Path("parties.csv").write_text("qubit,party\n0,Delft\n5,Delft\n1,Leiden\n2,Leiden\n")
    Path("weights.csv").write_text("weight,note,name\n3,,Delft\n2,new,3\n")
    options = ["path:6", "--parties", "parties.csv"]
    out = command("cluster", *options, "-k", 2, "--plot", "p.svg", "--html", "p.html").out
    assert "Largest cluster, in parties: 4 before, 2 after" in out
    for picture in ("p.svg", "p.html"):
        assert "2 clusters of 2 parties" in Path(picture).read_text(encoding="utf-8")
    options += ["--weights", "weights.csv"]
    document = json.loads(command("cluster", *options, "-k", 2, "--json").out)
    assert document["cluster_sizes"][0] == document["value"] == 3
    assert "Delft" in document["cluster_parties"][0] + document["cluster_parties"][1]
    assert "Sizes count weight" in command("curve", *options).out
    assert "Ancillas needed: 2 (optimal" in command("ancillas", *options, "--size", 4).out
    assert "by weight: 7 before" in command("measure", *options, "-k", 1).out
    Path("weights.csv").write_text("Delft,1.000\n")
    assert command("cluster", *options).is_refusal("line 1", "'Delft'", "'1.000'")
    Path("parties.csv").write_text("0,1\n1,2,3\n")
    assert command("cluster", *options[:3]).is_refusal("the qubit 1 is in both")
    assert command("cluster", "path:6", "--weights", "load").is_refusal("no vertex attribute")


def test_weights_from_an_attribute_of_the_graphs_file(command):
    graph = PATH.copy()
    nx.set_node_attributes(graph, {qubit: 1 + 4 * (qubit == "a") for qubit in graph}, "Users")
    nx.write_graphml(graph, "users.graphml")
    out = command("cluster", "users.graphml", "--weights", "Users").out
    assert "Largest cluster, by weight: 10 before, 5 after" in out


def test_one_heavy_qubit():
    assert gs.ancilla_integrity(nx.empty_graph(1), 3, weights={0: 3}).value == 3


@pytest.mark.parametrize("solver", [gs.ancilla_integrity, gs.order_integrity])
def test_cutting_the_heaviest_qubit_loose_is_among_the_first_answers(solver, work_limit):
    work_limit(20)
    assert solver(gs.graph_family("grid:20x20"), 1, weights={210: 300}).value == 399
