"""The sweep alone, without any heuristic, against exhaustion and against the exact search."""

import itertools
import math
import random
from collections import Counter

import networkx as nx
import pytest

from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.sweep.candidates import colours_of, solution_of
from graphstates._clustering.sweep.decisions import ForestDecisions, SweepDecisions
from graphstates._clustering.sweep.narrow_order import (
    frontier_sizes,
    narrow_order,
    renumbered_by,
    two_core,
)
from graphstates._clustering.transitions import state_after
from graphstates._graphs.numbered import neighbour_lists
from graphstates._graphs.traversal import largest_without
from graphstates._kernels import loader
from graphstates._kernels.sweep import records
from graphstates._kernels.sweep.sweep import ALL_MOVES, DELETIONS, Moves, Sweep
from graphstates._search.clock import Clock
from tests.clustering import cases, oracles
from tests.helpers import named_graph


@pytest.fixture(autouse=True)
def compiled():
    loader.load_kernels(Clock(None))


def finish(search):
    while True:
        try:
            next(search)
        except StopIteration as finished:
            return finished.value


def sweep_of(graph, order=None, room=1 << 20):
    neighbours = neighbour_lists(graph)
    order = finish(narrow_order(neighbours, 10, 16, from_rim=False)) if order is None else order
    decisions = SweepDecisions(neighbours, order, Clock(None), room, room)
    return lambda budget, limit, moves=ALL_MOVES: finish(
        decisions.decide(budget, limit, moves=moves)
    )


def shuffled(graph, seed):
    return random.Random(seed).sample(range(len(graph)), len(graph))


def sparse_graph(seed, size):
    """Short cycles with a few leaves, in a random numbering."""
    rng = random.Random(seed)
    graph = nx.empty_graph(rng.sample(range(size), size))
    for vertex in range(1, size):
        near = range(max(0, vertex - rng.choice([3, 5, 7])), vertex)
        for other in rng.sample(near, min(len(near), rng.choice([1, 1, 2, 2, 3]))):
            graph.add_edge(vertex, other)
    return graph


def is_real(graph, candidate, budget, limit):
    problem = ClusteringProblem(neighbour_lists(graph), by_rank=False)
    solution = finish(solution_of(problem, candidate, random.Random(0)))
    assert state_after(problem.rows, solution.patterns).largest_factor() <= solution.largest
    return solution.ancillas <= budget and solution.largest <= limit


@pytest.mark.parametrize("seed", range(30))
def test_deletion_is_exact_in_any_order(seed):
    graph = sparse_graph(seed, 10) if seed % 2 else named_graph(seed, 9)
    decide = sweep_of(graph, shuffled(graph, seed))
    for budget in range(4):
        optimum = oracles.order_integrity(graph, budget)
        found = decide(budget, optimum, DELETIONS).candidate
        assert len(found.deleted) <= budget
        assert largest_without(neighbour_lists(graph), found.deleted) == optimum
        assert optimum == 1 or decide(budget, optimum - 1, DELETIONS).refuted


@pytest.mark.parametrize("seed", range(8))
def test_cores_agree_with_every_wiring_of_two_ancillas(seed):
    graph = named_graph(seed, 5, 0.6)
    decide = sweep_of(graph, shuffled(graph, seed))
    for budget in (1, 2):
        optimum = oracles.ancilla_integrity(graph, budget)
        assert is_real(graph, decide(budget, optimum).candidate, budget, optimum)
        assert optimum == 1 or decide(budget, optimum - 1).refuted


def is_coloured(candidate):
    """A core of more pieces may be too large to colour, and then it is priced too low."""
    return all(len(set(core.values())) <= 8 for core in candidate.cores)


def optima(graph, budgets):
    limit = len(graph)
    for budget in budgets:
        while limit > 1 and cases.decide(graph, budget, limit - 1, by_rank=False, balanced=False):
            limit -= 1
        yield budget, limit


@pytest.mark.parametrize("seed", range(60))
def test_cores_agree_with_the_exact_search(seed):
    graph = sparse_graph(seed, 9 + seed % 6) if seed % 4 else named_graph(seed, 8)
    decide = sweep_of(graph, shuffled(graph, seed) if len(graph) < 10 else None)
    for budget, optimum in optima(graph, range(1, 5)):
        for limit in range(max(1, optimum - 1), optimum + 1):
            verdict = decide(budget, limit)
            if verdict.refuted:
                assert limit < optimum
            elif is_coloured(verdict.candidate):
                # On the dense graphs, the price of single qubits can be one below their cost.
                assert is_real(graph, verdict.candidate, budget + (limit == 1 > seed % 4), limit)


@pytest.mark.parametrize("seed", range(20))
def test_no_shortage_refutes_what_is_possible(seed):
    graph = sparse_graph(seed, 13)
    order = shuffled(graph, seed)
    short_of = [
        sweep_of(graph, order, room=1 << 9),
        sweep_of(graph, room=1 << 12),
    ]
    for budget, optimum in optima(graph, range(1, 5)):
        assert not any(decide(budget, optimum).refuted for decide in short_of)


def planted_chain(seed, clusters, size):
    """Rings of equal size in a row, with one ancilla's pattern across each gap, and that cost."""
    rng = random.Random(seed)
    graph = nx.disjoint_union_all([nx.cycle_graph(size)] * clusters)
    for gap in range(size, clusters * size, size):
        left, right = rng.sample(range(gap - size, gap), 2), rng.sample(range(gap, gap + size), 2)
        beyond = [gap + size] if gap + size in graph and rng.random() < 0.4 else []
        flip = itertools.combinations([*left, *right[len(beyond) :], *beyond], 2)
        star = itertools.product(left, right[len(beyond) :] + beyond)
        for u, v in rng.choice([flip, star]):
            if u // size != v // size:
                (graph.remove_edge if graph.has_edge(u, v) else graph.add_edge)(u, v)
    return graph, clusters - 1


@pytest.mark.parametrize(("clusters", "size"), [(7, 9), (4, 16), (5, 13), (8, 16), (13, 10)])
@pytest.mark.parametrize("seed", range(3))
def test_planted_clusters_are_found_across_word_borders(seed, clusters, size):
    graph, cost = planted_chain(seed, clusters, size)
    decide = sweep_of(graph)
    assert decide(cost, size, DELETIONS).refuted
    verdict = decide(cost, size)
    assert not verdict.refuted
    assert size < 10 or is_real(graph, verdict.candidate, cost, size)


@pytest.mark.parametrize("seed", range(4))
def test_merged_states_keep_a_planted_solution(seed):
    graph, cost = planted_chain(seed, 4, 70)
    verdicts = [sweep_of(graph, room=1 << bits)(cost, 70) for bits in range(9, 15)]
    assert not any(verdict.refuted for verdict in verdicts)


@pytest.mark.parametrize("seed", range(25))
def test_tallies_of_several_words_are_compared_whole(seed):
    """Three edges that stay open from first to last fill the first word."""
    graph = sparse_graph(seed, 12)
    padded = nx.disjoint_union(graph, nx.Graph([(0, 1), (2, 3), (4, 5)]))
    decide = sweep_of(padded, [12, 14, 16, *shuffled(graph, seed), 13, 15, 17])
    for budget in (1, 2, 3):
        optimum = max(2, oracles.order_integrity(graph, budget))
        assert decide(budget, optimum, DELETIONS).candidate
        assert decide(budget, optimum - 1, DELETIONS).refuted


def run_alone(graph, budget, limit, moves, **settings):
    """One run, without the bounds of suffixes, and with some of the kernel's allowances set."""
    neighbours = neighbour_lists(graph)
    sweep = Sweep(neighbours, two_core(neighbours), Clock(None), room=1 << 18)
    run = sweep.decide(budget, limit, [], moves=moves)
    next(run)
    for name, value in settings.items():
        sweep._work[name] = value
    return finish(run)


@pytest.mark.parametrize("seed", range(25))
def test_merging_everything_of_one_price_still_refutes_nothing_possible(seed):
    graph = sparse_graph(seed, 12)
    merging = {"blur": records.LANE_MOST}  # It loses a bit with each vertex.
    for budget in (1, 2, 3):
        optimum = oracles.order_integrity(graph, budget)
        assert not run_alone(graph, budget, optimum, DELETIONS, **merging).refuted


def test_a_core_that_is_not_coloured_gets_its_lowest_price():
    assert run_alone(nx.cycle_graph(6), 2, 1, ALL_MOVES).refuted
    assert run_alone(nx.cycle_graph(6), 2, 1, ALL_MOVES, most_colouring_work=0).candidate


def test_a_sweep_recovers_from_a_full_table_of_cores():
    graph = nx.complete_bipartite_graph(2, 3)
    neighbours = neighbour_lists(graph)
    for spare in range(0, 40, 8):
        sweep = Sweep(neighbours, two_core(neighbours), Clock(None), room=1 << 16)
        assert finish(sweep.decide(0, 2, [], moves=ALL_MOVES)).refuted
        sweep._state.known[records.USED] = len(sweep._state.known) - spare
        assert finish(sweep.decide(1, 2, [], moves=ALL_MOVES)).candidate


def test_merging_lets_a_small_table_refute():
    graph = nx.convert_node_labels_to_integers(nx.hexagonal_lattice_graph(2, 40))
    assert sweep_of(graph, room=1 << 13)(6, 40, DELETIONS).refuted


def test_uncompiled_sweeps_give_the_same_verdicts(monkeypatch):
    def verdicts():
        decide = sweep_of(sparse_graph(1, 9), room=1 << 12)
        return [decide(2, limit) for limit in (1, 2, 3)]

    expected = verdicts()
    monkeypatch.setattr("graphstates._kernels.sweep.sweep._KERNEL.compiled", lambda _: None)
    monkeypatch.setattr(loader, "_PATIENCE_SECONDS", math.inf)
    assert verdicts() == expected
    assert expected[0].refuted and expected[-1].candidate


def test_colourings_for_small_clusters_are_not_reused_for_larger_ones():
    decide = sweep_of(nx.cycle_graph(4))
    assert decide(1, 1).refuted
    assert decide(1, 2).candidate


def test_fewer_moves_miss_the_answers_that_need_more():
    ring = sweep_of(nx.cycle_graph(8))
    assert ring(2, 3, DELETIONS).candidate and ring(2, 3, Moves(0, least_degree=3)).refuted
    clique = sweep_of(nx.complete_graph(5))
    assert clique(1, 1, Moves(5)).candidate and clique(1, 1, Moves(4)).refuted


def test_two_pentagons_share_an_ancilla():
    """One costs 3, but two cost 5 if they are paired vertex by vertex."""
    graph = nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(5))
    assert sweep_of(nx.cycle_graph(5))(2, 1).refuted
    assert not sweep_of(graph)(5, 1).refuted
    assert sweep_of(graph)(4, 1).refuted


def test_a_square_is_cheap_only_if_opposite_corners_can_share_a_cluster():
    graph = nx.cycle_graph(4)
    graph.add_edges_from((corner, corner + 4) for corner in range(4))
    decide = sweep_of(graph)
    assert decide(1, 3).refuted
    assert decide(1, 4, DELETIONS).refuted
    colours = colours_of(neighbour_lists(graph), decide(1, 4).candidate)
    assert colours[0] == colours[2] or colours[1] == colours[3]
    assert max(Counter(colours).values()) == 4


@pytest.mark.parametrize("seed", range(15))
def test_on_a_forest_deletion_is_as_good_as_ancillas(seed):
    graph = nx.random_labeled_tree(13, seed=seed)
    graph.remove_edges_from(list(graph.edges)[: seed % 3])
    forest = ForestDecisions(neighbour_lists(graph))
    for budget, optimum in optima(graph, range(4)):
        found = finish(forest.decide(budget, optimum, moves=ALL_MOVES)).candidate
        assert is_real(graph, found, budget, optimum)
        assert finish(forest.decide(budget, optimum - 1, moves=ALL_MOVES)).refuted


@pytest.mark.parametrize("seed", range(10))
def test_an_order_has_every_vertex_once_and_its_frontier_is_as_defined(seed):
    graph = nx.disjoint_union(sparse_graph(seed, 30), named_graph(seed, 20, 0.08))
    neighbours = neighbour_lists(graph)
    order = finish(narrow_order(neighbours, 5, 16, from_rim=seed % 2))
    assert sorted(order) == list(graph)
    assert two_core(neighbours) == set(nx.k_core(graph, 2))
    expected = [len(nx.node_boundary(graph, order[place + 1 :])) for place in range(len(order))]
    assert frontier_sizes(renumbered_by(neighbours, order)) == expected


@pytest.mark.parametrize(
    ("graph", "width"),
    [(nx.cycle_graph(70), 2), (nx.grid_2d_graph(4, 35), 4), (nx.balanced_tree(2, 7), 7)],
)
def test_the_order_is_narrow(graph, width):
    neighbours = neighbour_lists(graph)
    assert (
        max(
            frontier_sizes(
                renumbered_by(neighbours, finish(narrow_order(neighbours, 20, 16, from_rim=True)))
            )
        )
        <= width
    )


def test_a_wide_graph_has_no_order():
    assert (
        finish(narrow_order(neighbour_lists(nx.grid_2d_graph(9, 9)), 20, 8, from_rim=True)) is None
    )
