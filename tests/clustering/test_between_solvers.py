"""All solvers on middle-sized sparse graphs, where the sweep and the heuristics get their turn.

No oracle reaches this size, but each solver's bound must respect the others' answers.
"""

import random
from collections import Counter

import networkx as nx
import pytest

import graphstates as gs
from graphstates._search.bounds import Bounds


def sparse_graph(seed):
    rng = random.Random(seed)
    size = rng.randint(12, 44)
    graph = nx.gnm_random_graph(size, int(size * rng.uniform(1.15, 1.6)), seed)
    return nx.relabel_nodes(graph, {v: f"q{rng.randrange(99)}-{v}" for v in graph})


def test_the_sweeps_cores_are_no_measurements():
    result = gs.pauli_persistency(nx.from_graph6_bytes(b"K[C@OHo?aKb_"), 2)
    assert (result.value, result.optimal, result.largest_cluster) == (5, True, 2)


def test_bounds_refuse_to_cross():
    with pytest.raises(gs.VerificationError, match="reached 0, below the proven bound 4"):
        Bounds(6, None, 4).offer(0, None)
    with pytest.raises(gs.VerificationError, match="reached 6, below the proven bound 7"):
        Bounds(6, None, 4).raise_lower(7)


@pytest.mark.parametrize("seed", range(6))
def test_each_bound_respects_the_other_solvers_answers(seed, work_limit):
    work_limit(200)
    graph, k, t = sparse_graph(seed), 2 + seed % 3, 2 + seed % 4
    ancilla, rank = gs.ancilla_integrity(graph, k), gs.rank_integrity(graph, k)
    order, cut = gs.order_integrity(graph, k), gs.most_balanced_cut(graph, k)
    entangled = gs.ancilla_integrity(graph, k, keep_entangled=True)
    curve = gs.integrity_curve(graph, k)
    for above in (rank, order, cut, entangled, curve[k]):
        assert ancilla.lower_bound <= above.value
    assert curve[k].lower_bound <= ancilla.value
    assert curve[1].value <= gs.flip_integrity(graph).value
    assert curve[1].value <= gs.most_balanced_split(graph).value
    assert gs.rank_integrity(graph, 2 * k).lower_bound <= ancilla.value
    assert gs.ancillas_for_size(graph, ancilla.value).lower_bound <= k
    assert gs.pauli_persistency(graph, order.value).lower_bound <= k

    sized = gs.ancillas_for_size(graph, t)
    work_limit(6000)  # Its exact search has many short slices before the sweep's turn.
    measured = gs.pauli_persistency(graph, t)
    work_limit(200)
    assert max(measured.largest_cluster, sized.largest_cluster) <= t
    assert sized.lower_bound <= measured.value
    assert measured.lower_bound <= gs.pauli_persistency(graph, 1).value
    if measured.lower_bound:
        assert gs.order_integrity(graph, measured.lower_bound - 1).value > t

    parted = gs.ancillas_needed(graph, sized.clusters)
    whole = gs.ancillas_needed(graph, sized.clusters, whole=True)
    menu = gs.clustering_menu(graph, [sized.clusters, ancilla.clusters])
    assert sized.lower_bound <= parted.value
    assert parted.lower_bound <= min(whole.value, menu.value)
    assert whole.lower_bound <= sized.value
    assert menu.lower_bound <= sized.value + k
    assert gs.distance(graph, ancilla.graph).lower_bound <= k
    assert gs.rank_distance(graph, rank.graph).lower_bound <= k


def random_groups(graph, rng, count):
    return {vertex: rng.randrange(count) for vertex in graph}


def blocks(side, size):
    return {v: (v // side // size, v % side // size) for v in range(side * side)}


@pytest.mark.parametrize("checks", [3, 12, 60])
@pytest.mark.parametrize("seed", range(3))
def test_whole_groups_and_menus_are_no_dearer_than_the_simple_answers(seed, checks, work_limit):
    work_limit(checks)
    graph, rng = gs.graph_family("grid:12x12"), random.Random(seed)
    choices = [blocks(12, 2 + seed), random_groups(graph, rng, 4 + seed)]
    apart = 0
    for groups in choices:
        plain = gs.ancillas_needed(graph, groups)
        pieces = Counter(groups[min(cluster)] for cluster in plain.clusters)
        whole = gs.ancillas_needed(graph, groups, whole=True)
        assert plain.lower_bound <= whole.lower_bound
        assert whole.value <= plain.value + sum(count > 1 for count in pieces.values())
        apart += whole.value
    work_limit(8 * checks + 64)  # A choice has one slice in seven.
    assert gs.clustering_menu(graph, choices, whole=True).value <= apart


def test_blocks_that_stay_whole_anyway_cost_nothing_more(work_limit):
    work_limit(200)
    graph, groups = gs.graph_family("grid:16x16"), blocks(16, 2)
    plain, whole = (gs.ancillas_needed(graph, groups, whole=whole) for whole in (False, True))
    assert (whole.value, whole.optimal) == (plain.value, True)
