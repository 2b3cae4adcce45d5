import itertools
import random
from unittest.mock import Mock

import networkx as nx
import pytest

import graphstates as gs
from graphstates._clustering import cluster_search as search
from graphstates._clustering import problem as network
from graphstates._clustering.patterns import Star
from graphstates._cuts import most_balanced_cut as balanced
from graphstates._graphs.numbered import neighbour_lists
from graphstates._kernels import loader, slices
from graphstates._search.clock import Clock
from tests.clustering import oracles
from tests.helpers import named_graph


@pytest.fixture
def stop_after(monkeypatch):
    """Ends searches after a number of looks at the clock, so that no test depends on time."""
    loader.load_kernels(Clock(None))

    def arrange(checks, error=gs.TimeLimitError):
        counter = itertools.count()

        def check(_):
            if next(counter) >= checks:
                raise error

        monkeypatch.setattr(Clock, "check", check)

    return arrange


SOLVERS = {
    "ancilla": (lambda g: gs.ancilla_integrity(g, 2), lambda g: oracles.ancilla_integrity(g, 2)),
    "rank": (lambda g: gs.rank_integrity(g, 2), lambda g: oracles.rank_integrity(g, 2)),
    "cut": (lambda g: gs.most_balanced_cut(g, 2), lambda g: oracles.cut_width(g, 2)),
    "order": (lambda g: gs.order_integrity(g, 2), lambda g: oracles.order_integrity(g, 2)),
    "size": (lambda g: gs.ancillas_for_size(g, 1), lambda g: oracles.persistency(g, 1)),
    "parts": (lambda g: gs.ancillas_needed(g, zip(g)), lambda g: oracles.persistency(g, 1)),
    "persistency": (lambda g: gs.pauli_persistency(g, 2), lambda g: oracles.persistency(g, 2)),
}


@pytest.mark.parametrize("error", [gs.TimeLimitError, KeyboardInterrupt])
@pytest.mark.parametrize("name", SOLVERS)
def test_a_search_cut_short_encloses_the_optimum(stop_after, name, error):
    solve, oracle = SOLVERS[name]
    proven = set()
    for seed in range(3):
        graph = named_graph(seed, 10 if name == "cut" else 6, 0.55)
        optimum = oracle(graph)
        for checks in (0, 1, 2, 4, 6, 9, 14, 10_000):
            stop_after(checks, error)
            result = solve(graph)
            assert result.lower_bound <= optimum <= result.value
            assert name == "cut" or result.verification.ok
            proven.add(result.optimal)
    assert proven == {False, True}


def test_progress_shows_the_bounds_closing():
    seen = []
    result = gs.ancilla_integrity(
        gs.graph_family("grid:5x6"), 3, time_limit=None, progress=seen.append
    )
    bounds = [(step.lower_bound, step.value) for step in seen if step.value is not None]
    assert bounds[0][0] < bounds[0][1]
    assert bounds[-1] == (result.value, result.value)
    assert all(a <= c <= d <= b for (a, b), (c, d) in itertools.pairwise(bounds))


def test_a_finished_search_repeats_itself():
    graph = gs.graph_family("tree:40,seed=2")
    first, second = (gs.ancilla_integrity(graph, 3, seed=5, time_limit=None) for _ in range(2))
    assert first.protocol == second.protocol


def improved_by(job_name, graph, k, slices, by_rank=False):
    problem = network.ClusteringProblem(neighbour_lists(graph), by_rank=by_rank)
    running = search.ClusterSearch(problem, Clock(None), random.Random(0), budget=k)
    list(running._without_kernels())
    before = running.bounds.value
    list(itertools.islice(getattr(running, job_name)(), slices))
    return before, running.bounds.value


def test_annealing_finds_the_cuts_of_a_grid():
    before, after = improved_by("_annealing", gs.graph_family("grid:8x8"), 8, 30)
    assert before > after == 28


@pytest.mark.parametrize("by_rank", [False, True])
def test_random_pivots_find_planted_clusters(by_rank):
    before, after = improved_by("_guessing", gs.graph_family("planted:12x14,4"), 4, 600, by_rank)
    assert before > 150
    assert after <= 14


def cut_improved_by(job_name, graph, k, slices):
    running = balanced._CutSearch(neighbour_lists(graph), k, Clock(None), random.Random(0))
    before = running.bounds.value
    list(itertools.islice(getattr(running, job_name)(), slices))
    side = {list(graph)[vertex] for vertex in running.bounds.witness}
    assert gs.cut_rank(graph, side) <= k
    assert running.bounds.value == max(len(side), len(graph) - len(side))
    return before, running.bounds.value


def test_annealing_halves_a_grid():
    before, after = cut_improved_by("_annealing", gs.graph_family("grid:5x12"), 5, 30)
    assert before > after == 30


def test_random_pivots_find_a_planted_cut():
    before, after = cut_improved_by("_guessing", gs.graph_family("planted:4x20,3"), 3, 300)
    assert before > after == 40


@pytest.mark.parametrize(
    ("spec", "k", "threads"), [("random:8,seed=1", 3, False), ("grid:9x9", 4, True)]
)
def test_only_long_searches_start_threads(monkeypatch, spec, k, threads):
    pool = Mock(wraps=slices.ThreadPoolExecutor)
    monkeypatch.setattr(slices, "ThreadPoolExecutor", pool)
    assert gs.ancilla_integrity(gs.graph_family(spec), k, time_limit=None).optimal
    assert pool.called == threads


def test_repairing_improves_on_greedy_steps():
    before, after = improved_by("_repairing", gs.graph_family("grid:6x6"), 5, 60)
    assert after < before


def test_ascending_raises_the_lower_bound():
    graph = gs.graph_family("grid:5x5")
    problem = network.ClusteringProblem(neighbour_lists(graph), by_rank=False)
    running = search.ClusterSearch(problem, Clock(None), random.Random(0), budget=3)
    list(itertools.islice(running._ascending(), 200))
    assert running.bounds.lower == 19


def test_dense_graphs_get_measurements_other_than_deletion(stop_after):
    stop_after(2000)
    assert gs.pauli_persistency(nx.complete_multipartite_graph(*[5] * 6), 5).value <= 5


@pytest.mark.parametrize("solver", [gs.ancilla_integrity, gs.rank_integrity])
def test_a_graph_too_large_for_bit_rows_gets_bounds(stop_after, monkeypatch, solver):
    monkeypatch.setattr(network, "MAX_EXACT_VERTICES", 10)
    monkeypatch.setattr("graphstates._clustering.sweep.plan._MOST_VERTICES", 10)
    stop_after(60)
    result = solver(gs.graph_family("grid:4x20"), 8)
    assert 1 < result.lower_bound < result.value <= 30
    assert result.verification.ok


def test_heuristics_alone_end_even_without_a_time_limit(monkeypatch):
    monkeypatch.setattr(network, "MAX_EXACT_VERTICES", 10)
    monkeypatch.setattr("graphstates._clustering.sweep.plan._MOST_VERTICES", 10)
    monkeypatch.setattr("graphstates._search.clock.DEFAULT_TIME_LIMIT", 0)
    assert not gs.ancilla_integrity(gs.graph_family("grid:5x5"), 3, time_limit=None).optimal


def test_an_answer_over_its_budget_is_never_returned(monkeypatch):
    two_stars = network.Solution([Star([1]), Star([3])], 1)
    monkeypatch.setattr(network.ClusteringProblem, "one_ancilla", two_stars)
    with pytest.raises(gs.VerificationError, match="2 ancillas"):
        gs.ancilla_integrity(nx.path_graph(5), 1)
