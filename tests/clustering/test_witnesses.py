"""Fewest qubits alone, and keep_entangled, against every wiring and basis."""

import functools
import random

import networkx as nx
import pytest

import graphstates as gs
from graphstates._clustering import problem as problem_module
from graphstates._clustering.patterns import Flip, Pair, Star, ancilla_count, protocol_of_patterns
from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.transitions import patterns_to, state_after
from graphstates._clustering.witness_effort import reading_values_only
from graphstates._clustering.witnesses.every_outcome import every_outcome, kernel_outcomes
from graphstates._clustering.witnesses.sparse_cuts import joined_separator
from graphstates._clustering.witnesses.wiring import edge_count, lightened
from graphstates._graphs.numbered import bit_rows, component_masks, neighbour_lists
from graphstates._search.clock import Clock
from tests.clustering import oracles
from tests.clustering.cases import twinned_graph
from tests.helpers import gf2_rank, named_graph, works_on_every_outcome

EXACT = {"time_limit": None}
SOLVERS = {False: gs.ancilla_integrity, True: gs.rank_integrity}


@functools.cache
def small_graph(seed):
    """Some are disconnected, and some have isolated vertices."""
    return twinned_graph(seed, 6) if seed % 2 else named_graph(seed, 5 + seed % 4 // 2, 0.4)


@functools.cache
def outcomes(seed, k, by_rank):
    find = oracles.rank_outcomes if by_rank else oracles.ancilla_outcomes
    return find(small_graph(seed), k)


def score(sizes):
    sizes = list(sizes)
    return max(sizes), sizes.count(1), len(sizes)


def scores(seed, k, by_rank, keep_entangled):
    rows = bit_rows(small_graph(seed))
    guarded = {1 << v for v, row in enumerate(rows) if row and keep_entangled}
    found = outcomes(seed, k, by_rank)
    return [score(map(int.bit_count, clusters)) for clusters in found if not clusters & guarded]


def stranded(graph, result):
    return [qubit for qubit in result.alone if graph[qubit]]


@pytest.mark.parametrize("keep_entangled", [False, True])
@pytest.mark.parametrize("by_rank", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_the_value_then_the_fewest_alone_then_the_fewest_clusters(seed, by_rank, keep_entangled):
    graph, options = small_graph(seed), {"keep_entangled": keep_entangled, **EXACT}
    curve = gs.integrity_curve(graph, 2, by="rank" if by_rank else "ancilla", **options)
    for k in range(3):
        for result in SOLVERS[by_rank](graph, k, **options), curve[k]:
            assert result.optimal
            assert score(map(len, result.clusters)) == min(scores(seed, k, by_rank, keep_entangled))
            assert result.alone == {qubit for qubit in graph if not result.graph[qubit]}
    assert works_on_every_outcome(result.protocol)


@pytest.mark.parametrize("keep_entangled", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_the_fewest_ancillas_for_a_size_leave_the_fewest_alone(seed, keep_entangled):
    graph = small_graph(seed)
    for t in (2, 3, 4):
        if keep_entangled and t == 2 and len(graph) % 2 and not nx.number_of_isolates(graph):
            continue
        result = gs.ancillas_for_size(graph, t, keep_entangled=keep_entangled, **EXACT)
        fitting = [
            (k, *found[1:])
            for k in range(3)
            for found in scores(seed, k, False, keep_entangled)
            if found[0] <= t
        ]
        assert (result.optimal, result.counts) == (True, "ancillas")
        reached = (result.value, len(result.alone), len(result.clusters))
        assert reached == min(fitting, default=(max(3, result.value), *reached[1:]))


@pytest.mark.parametrize("by_rank", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_the_slow_search_alone_meets_exactly_the_possible_clusters(seed, by_rank):
    problem = ClusteringProblem(neighbour_lists(small_graph(seed)), by_rank=by_rank)
    states = list(filter(None, every_outcome(problem, 2, problem.size, lambda _: True)))
    met = {frozenset(component_masks(state.rows)): state for state in states}
    assert set(met) == outcomes(seed, 2, by_rank)
    for state in met.values():
        assert ancilla_count(patterns_to(problem.rows, state, by_rank=by_rank)) <= 2


@pytest.mark.parametrize("seed", range(16))
def test_the_kernel_alone_meets_the_same_sizes_as_the_slow_search(seed):
    graph, k = twinned_graph(seed, 9), 2 + seed % 2
    limit = gs.ancilla_integrity(graph, k - 1, **EXACT).value - 1
    problem = ClusteringProblem(neighbour_lists(graph), by_rank=False)

    def sizes(states):
        clusters = (component_masks(state.rows) for state in states if state)
        return {tuple(sorted(map(int.bit_count, found))) for found in clusters}

    if limit:
        slow = every_outcome(problem, k, limit, lambda _: True)
        assert sizes(kernel_outcomes(problem, k, limit, Clock(None))) == sizes(slow)


@pytest.mark.parametrize("by_rank", [False, True])
def test_the_kernel_breaks_ties_as_well_as_the_slow_search(by_rank):
    """Pendant vertices make graphs that one star can cluster, but no single flip."""
    for seed in range(60):
        graph = twinned_graph(seed, 9) if seed % 3 else named_graph(seed, 8, 0.35)
        result = SOLVERS[by_rank](graph, 2, **EXACT)
        problem = ClusteringProblem(neighbour_lists(graph), by_rank=by_rank)
        reached = score(map(len, result.clusters))
        better = every_outcome(problem, 2, result.value, reached[1:].__gt__)
        assert not any(better), seed


def test_spare_ancillas_join_the_qubits_that_others_cut_loose():
    spider = nx.Graph((0, leg) for leg in range(1, 30, 5))
    spider.add_edges_from((v, v + 1) for v in range(1, 30) if v % 5)
    spider.add_edges_from([(0, "x"), (0, "y")])
    assert gs.ancilla_integrity(spider, 1).alone == {0, "x", "y"}
    for keep_entangled in (False, True):
        result = gs.ancilla_integrity(spider, 2, keep_entangled=keep_entangled, **EXACT)
        assert (result.value, result.optimal, result.alone) == (5, True, set())


def test_a_cut_vertex_stays_in_a_cluster_with_room():
    result = gs.ancillas_for_size(nx.path_graph(38), 10, **EXACT)
    assert (result.value, result.alone, len(result.clusters)) == (3, set(), 4)
    with reading_values_only():
        assert gs.ancillas_for_size(nx.path_graph(38), 10, **EXACT).alone


def test_keeping_a_ring_entangled_is_proven_beyond_the_slow_search():
    ring = nx.cycle_graph(70)
    assert len(gs.ancilla_integrity(ring, 2, **EXACT).alone) == 2
    result = gs.ancilla_integrity(ring, 2, keep_entangled=True, **EXACT)
    assert (result.value, result.optimal, result.alone) == (35, True, set())


@pytest.mark.parametrize("by_rank", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_with_no_time_the_answer_still_keeps_everyone_entangled(seed, by_rank):
    graph = twinned_graph(seed, 40)
    result = SOLVERS[by_rank](graph, 5, keep_entangled=True, time_limit=0)
    sized = gs.ancillas_for_size(graph, 2 + seed, keep_entangled=True, time_limit=0)
    assert stranded(graph, result) == stranded(graph, sized) == []
    assert sized.largest_cluster <= 2 + seed


@pytest.mark.parametrize("size", [37, 38, 40])
def test_graphs_too_large_for_bit_rows_get_good_witnesses_too(monkeypatch, size):
    monkeypatch.setattr(problem_module, "MAX_EXACT_VERTICES", 8)
    path = nx.path_graph(size)
    assert len(gs.ancillas_for_size(path, 10, time_limit=0).alone) < 3
    for t in (3, 4):
        result = gs.ancillas_for_size(path, t, keep_entangled=True, time_limit=0)
        assert (result.alone, result.largest_cluster) == (set(), t)


@pytest.mark.parametrize(
    ("graph", "t", "words"),
    [(nx.path_graph(4), 1, "allow clusters of 2"), (nx.path_graph(5), 2, "5 qubits cannot pair")],
)
def test_a_size_that_must_leave_a_qubit_alone_is_refused(graph, t, words):
    with pytest.raises(gs.InputError, match=words):
        gs.ancillas_for_size(graph, t, keep_entangled=True)


def test_qubits_that_were_never_entangled_may_stay_alone_or_be_partners():
    assert gs.ancillas_for_size(nx.empty_graph(3), 1, keep_entangled=True).value == 0
    graph = nx.disjoint_union(nx.path_graph(3), nx.empty_graph(1))
    result = gs.ancillas_for_size(graph, 2, keep_entangled=True, **EXACT)
    assert (result.value, result.optimal, result.alone) == (2, True, set())
    assert gs.ancilla_integrity(nx.Graph(), 2, keep_entangled=True).clusters == ()
    assert gs.ancilla_integrity(nx.cycle_graph(7), 10**20, keep_entangled=True, **EXACT).value == 3


def test_a_seed_fixes_the_witness():
    graph = twinned_graph(3, 24)
    first, again = (gs.ancilla_integrity(graph, 3, keep_entangled=True, **EXACT) for _ in range(2))
    assert set(first.protocol.resource.edges) == set(again.protocol.resource.edges)


@pytest.mark.parametrize("seed", range(20))
def test_lighter_wiring_makes_the_same_state(seed):
    rng, rows = random.Random(seed), bit_rows(named_graph(seed, 9))
    sets = [rng.sample(range(9), rng.randint(4, 7)) for _ in range(5)]
    heavy = [Star(sets[0]), Star(sets[1]), Flip(sets[2]), Pair(sets[3], sets[4])]
    light = lightened(heavy)
    generators = state_after(rows, heavy).generators() + state_after(rows, light).generators()
    assert gf2_rank(x << 9 | z for x, z in generators) == 9
    assert edge_count(light) < edge_count(heavy)


@pytest.mark.parametrize("seed", range(12))
def test_one_more_ancilla_makes_a_separator_and_its_orphans_one_cluster(seed):
    graph = nx.convert_node_labels_to_integers(twinned_graph(seed, 14))
    separator = random.Random(seed).sample(range(14), 2 + seed % 4)
    problem = ClusteringProblem(neighbour_lists(graph), by_rank=False)
    solution = joined_separator(problem, separator)
    pieces = list(nx.connected_components(graph.subgraph(set(graph) - set(separator))))
    orphans = [piece for piece in pieces if len(piece) == 1 and graph[min(piece)]]
    expected = [set(separator).union(*orphans), *(p for p in pieces if p not in orphans)]
    clusters = protocol_of_patterns(graph, solution.patterns).clusters
    assert set(clusters) == set(map(frozenset, expected))
    assert solution.largest == len(clusters[0])
    assert solution.ancillas <= len(separator) + 1


@pytest.mark.parametrize("seed", range(12))
def test_mending_and_the_kernel_prove_what_the_slow_search_proves(monkeypatch, seed):
    graph, k = twinned_graph(seed, 9), 2 + seed % 2
    expected = gs.ancilla_integrity(graph, k, keep_entangled=True, **EXACT).value
    monkeypatch.setattr("graphstates._clustering.entangled_search._TINY", 0)
    monkeypatch.setattr("graphstates._clustering.entangled_search._FEW_VERTICES", 0)
    result = gs.ancilla_integrity(graph, k, keep_entangled=True, **EXACT)
    assert (result.value, result.lower_bound) == (expected, expected)
