import functools
import random

import networkx as nx
import pytest

import graphstates as gs
from graphstates._clustering.transitions import patterns_to, state_after
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import bit_rows
from tests.clustering import oracles
from tests.clustering.cases import decide, twinned_graph
from tests.helpers import (
    complemented,
    edge_set,
    flipped,
    gf2_rank,
    largest_component,
    named_graph,
    works_on_every_outcome,
)

EXACT = {"time_limit": None}


@pytest.mark.parametrize("seed", range(12))
def test_two_ancillas_match_every_wiring_and_basis(seed):
    graph = named_graph(seed, 6, 0.5)
    result = gs.ancilla_integrity(graph, 2, **EXACT)
    assert result.value == result.lower_bound == oracles.ancilla_integrity(graph, 2)
    assert len(result.protocol.ancillas) <= 2
    assert edge_set(result.original) == edge_set(graph)
    assert works_on_every_outcome(result.protocol)
    assert works_on_every_outcome(result.keep_protocol)


@pytest.mark.parametrize("seed", range(12))
def test_rank_two_matches_every_matrix(seed):
    graph = twinned_graph(seed, 6)
    result = gs.rank_integrity(graph, 2, **EXACT)
    assert result.value == result.lower_bound == oracles.rank_integrity(graph, 2)


@pytest.mark.parametrize("seed", range(30))
def test_a_rank_result_holds_its_perturbation_and_flips(seed):
    graph, k = twinned_graph(seed, 11), 2 + seed % 3
    result = gs.rank_integrity(graph, k, **EXACT)
    toggled = {edge for edge in edge_set(result.perturbation) if len(edge) == 2}
    assert edge_set(graph) ^ toggled == edge_set(result.graph)
    assert gf2_rank(oracles.matrix_rows(result.perturbation, list(graph))) <= k
    assert edge_set(functools.reduce(flipped, result.flips, graph)) == edge_set(result.graph)
    assert len(result.flips) <= k + 1


@pytest.mark.parametrize("seed", range(10))
def test_the_cost_of_every_partition_matches_the_definition(seed):
    graph = named_graph(seed, 5 + seed % 2)
    names = list(graph)
    outcomes = [oracles.ancilla_outcomes(graph, k) for k in range(3)]
    every = list(oracles.partitions(list(range(len(graph)))))
    for partition in random.Random(seed).sample(every, 25):
        masks = [sum(1 << v for v in part) for part in partition]
        refined = (
            any(all(any(c & ~mask == 0 for mask in masks) for c in clusters) for clusters in found)
            for found in outcomes
        )
        expected = [*refined, True].index(True)
        result = gs.ancillas_needed(graph, [[names[v] for v in part] for part in partition])
        assert result.optimal
        assert min(result.value, 3) == expected


@pytest.mark.parametrize("seed", range(4))
def test_three_ancillas_match_the_cheapest_partitions(seed):
    graph = named_graph(seed, 7, 0.55)
    costs = [
        (gs.ancillas_needed(graph, parts, verify=False).value, max(map(len, parts)))
        for parts in oracles.partitions(list(graph))
        if max(map(len, parts)) <= 2
    ]
    for t in (1, 2):
        expected = min(cost for cost, largest in costs if largest <= t)
        assert gs.ancillas_for_size(graph, t, **EXACT).value == expected
        assert decide(graph, expected, t, by_rank=False, balanced=False)
        assert not decide(graph, expected - 1, t, by_rank=False, balanced=False)


@pytest.mark.parametrize("seed", range(20))
def test_patterns_lead_back_to_the_state_that_they_came_from(seed):
    rng, rows = random.Random(seed), bit_rows(named_graph(seed, 8))
    goal = Lagrangian(rows.copy())
    for _ in range(3):
        goal.measure(rng.getrandbits(8) * rng.randint(0, 1), rng.getrandbits(8))
    patterns = patterns_to(rows, goal, by_rank=False)
    generators = goal.generators() + state_after(rows, patterns).generators()
    assert gf2_rank(x << 8 | z for x, z in generators) == 8
    assert sum(map(len, patterns)) <= 3


@pytest.mark.parametrize("seed", range(15))
def test_the_value_survives_relabelling_and_local_complementation(seed):
    rng, graph = random.Random(seed), twinned_graph(seed, 18)
    scrambled = functools.reduce(complemented, rng.choices(list(graph), k=12), graph)
    shuffled = nx.empty_graph(rng.sample(range(len(graph)), len(graph)))
    shuffled.add_edges_from(nx.convert_node_labels_to_integers(scrambled).edges)
    for k in (2, 3):
        assert len({gs.ancilla_integrity(g, k, **EXACT).value for g in (graph, shuffled)}) == 1


@pytest.mark.parametrize("seed", range(15))
def test_the_curves_fall_and_enclose_each_other(seed):
    graph = twinned_graph(seed, 13)
    ancilla = [result.value for result in gs.integrity_curve(graph, 3, **EXACT)]
    rank = [result.value for result in gs.integrity_curve(graph, 4, by="rank", **EXACT)]
    assert ancilla == [gs.ancilla_integrity(graph, k, **EXACT).value for k in range(4)]
    assert ancilla == sorted(ancilla, reverse=True)
    assert all(rank[2 * k] <= ancilla[k] <= rank[k] for k in range(3))
    for t in set(ancilla):
        assert gs.ancillas_for_size(graph, t, **EXACT).value == ancilla.index(t)


@pytest.mark.parametrize("seed", range(30))
def test_the_most_balanced_cut_matches_every_cut(seed):
    graph = twinned_graph(seed, 10)
    for k in range(4):
        cut = gs.most_balanced_cut(graph, k, **EXACT)
        assert cut.width == cut.lower_bound == oracles.cut_width(graph, k)
        assert cut.rank == gs.cut_rank(graph, cut.sides[0]) <= k


@pytest.mark.parametrize("seed", range(30))
def test_order_integrity_matches_every_deletion(seed):
    graph, k = twinned_graph(seed, 11), seed % 5
    result = gs.order_integrity(graph, k, **EXACT)
    assert result.value == result.lower_bound == oracles.order_integrity(graph, k)
    assert edge_set(result.graph) == edge_set(graph.subgraph(set(graph) - set(result.measured)))
    assert len(result.measured) <= k


@pytest.mark.parametrize("seed", range(24))
def test_persistency_matches_every_sequence_of_measurements(seed):
    graph, limit = named_graph(seed, 6 + seed % 2), 1 + seed % 3
    result = gs.pauli_persistency(graph, limit, **EXACT)
    assert result.value == result.lower_bound == oracles.persistency(graph, limit)
    assert len(result.measured) == result.value
    assert largest_component(result.graph) <= limit
    assert works_on_every_outcome(result.protocol)


def test_ancillas_do_not_add_up_over_components():
    cycles = nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(5))
    assert gs.ancillas_needed(nx.cycle_graph(5), [[v] for v in range(5)]).value == 3
    result = gs.ancillas_needed(cycles, [[v, v + 5] for v in range(5)], **EXACT)
    assert (result.value, result.optimal) == (5, True)


def test_graphs_wider_than_a_word_are_solved():
    assert gs.ancilla_integrity(nx.cycle_graph(150), 2, **EXACT).value == 74
    assert gs.rank_integrity(nx.cycle_graph(150), 2, **EXACT).value == 75
    assert gs.most_balanced_cut(nx.grid_2d_graph(9, 9), 3, **EXACT).width == 75


@pytest.mark.parametrize("solver", [gs.ancilla_integrity, gs.rank_integrity, gs.order_integrity])
def test_more_ancillas_than_qubits_are_no_trouble(solver):
    assert solver(named_graph(0, 9, 0.5), 10**20, **EXACT).value <= 1
    assert solver(nx.Graph(), 3).clusters == ()


@pytest.mark.parametrize("k", [0, 1, 2, 10**20])
def test_the_empty_graph_has_a_cut(k):
    assert gs.most_balanced_cut(nx.Graph(), k).width == 0


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda g: gs.ancillas_needed(g, ["ab", "c"]), "misses 'd'"),
        (lambda g: gs.ancillas_needed(g, ["abc", "cd"]), "repeats 'c'"),
        (lambda g: gs.ancillas_needed(g, ["abcd", "z"]), "no vertex is named 'z'"),
        (lambda g: gs.ancillas_needed(g, [1, 2]), "list of sets"),
        (lambda g: gs.ancillas_for_size(g, 0), "cluster size is 0"),
        (lambda g: gs.pauli_persistency(g, 0), "cluster size is 0"),
        (lambda g: gs.rank_integrity(g, -1), "k is -1"),
        (lambda g: gs.order_integrity(g, -1), "k is -1"),
        (lambda g: gs.most_balanced_cut(g, -1), "k is -1"),
        (lambda g: gs.integrity_curve(g, -1), "k is -1"),
        (lambda g: gs.integrity_curve(g, 2, by="flip"), "'flip'"),
        (lambda g: gs.ancilla_integrity(g, 2, seed="x"), "seed"),
        (lambda g: gs.ancilla_integrity(g, 2, time_limit=float("nan")), "time limit"),
    ],
)
def test_bad_questions_say_what_is_wrong(call, fault):
    with pytest.raises(gs.InputError, match=fault):
        call(nx.path_graph("abcd"))
