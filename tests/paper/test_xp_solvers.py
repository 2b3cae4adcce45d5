import copy

import networkx as nx
import numpy as np
import pytest

import graphstates as gs
from graphstates import paper
from graphstates._search.clock import Clock
from graphstates.paper._ancilla import pivot_steps, pivoted_graphs
from graphstates.paper._results import after_complementing
from tests.helpers import edge_set, named_graph, subsets, works_on_every_outcome
from tests.paper.oracles import matrix_rank, perturbed, rank_integrity_by_definition

SOLVERS = [
    (paper.one_ancilla_integrity, (), r"ancilla_integrity\(graph, 1\)"),
    (paper.flip_integrity, (), "flip_integrity"),
    (paper.rank_integrity, (2,), "rank_integrity"),
    (paper.ancilla_integrity, (2,), "ancilla_integrity"),
]


@pytest.mark.parametrize(
    ("seed", "size", "k"),
    [(seed, seed, 0) for seed in range(6)]
    + [(seed, 3 + seed % 6, 1) for seed in range(36)]
    + [(seed, 4 + seed % 3, 2) for seed in range(9)]
    + [(0, 4, 3), (1, 4, 10**9)],
)
def test_rank_integrity_matches_the_definition(seed, size, k):
    graph = named_graph(seed, size)
    result = paper.rank_integrity(graph, k)
    assert result.value == result.lower_bound == rank_integrity_by_definition(graph, min(k, size))
    assert matrix_rank(result.perturbation) == len(result.protocol.ancillas) <= k
    assert edge_set(perturbed(graph, result.perturbation)) == edge_set(result.graph)
    assert works_on_every_outcome(result.protocol)


@pytest.mark.parametrize("family", ["planted:2x7", "planted:4x3,seed=1", "tree:12", "random:14"])
def test_rank_integrity_beyond_the_number_of_representatives(family):
    graph = gs.graph_family(family)
    assert paper.rank_integrity(graph, 1).value == gs.flip_integrity(graph).value


@pytest.mark.parametrize("seed", range(6))
def test_local_complementations_give_the_principal_pivot(seed):
    graph = named_graph(seed, 5, 0.5)
    names, identity = list(graph), np.eye(5, dtype=int)
    for chosen in (c for c in subsets(graph) if len(c) <= 3):
        for loops in subsets(chosen):
            matrix = nx.to_numpy_array(graph, dtype=int) + np.diag([v in loops for v in names])
            swapped = np.array([[v in chosen] for v in names])
            inputs = np.where(swapped, matrix, identity)
            outputs = np.where(swapped, identity, matrix)
            determinant = round(np.linalg.det(inputs))
            steps = pivot_steps(graph, chosen, set(loops))
            assert (steps is None) == (determinant % 2 == 0)
            if steps is not None:
                adjugate = np.rint(np.linalg.inv(inputs) * determinant).astype(int)
                expected = outputs @ adjugate % 2 * (1 - identity)
                found = nx.to_numpy_array(after_complementing(graph, steps).graph, names)
                assert (found == expected).all()


@pytest.mark.parametrize(
    ("graph", "k", "value"),
    [
        (nx.Graph(), 2, 0),
        (nx.path_graph(3), 0, 3),
        (nx.path_graph("abcde"), 2, 1),
        (nx.path_graph(4), 2, 1),
        (nx.Graph(["ab", "bc", "de"]), 2, 1),
        *((g, 1, gs.ancilla_integrity(g, 1).value) for g in map(named_graph, range(9), [6] * 9)),
    ],
)
def test_ancilla_integrity_gives_a_protocol_on_the_input_graph(graph, k, value):
    result = paper.ancilla_integrity(graph, k)
    assert (result.value, result.optimal, result.measured) == (value, True, ())
    assert len(result.protocol.ancillas) <= k
    assert edge_set(result.original) == edge_set(graph)
    assert works_on_every_outcome(result.protocol)


def test_the_best_pivot_has_the_ancilla_integrity():
    improved = 0
    for graph in (named_graph(seed, 7 + seed % 2, 0.35) for seed in range(6)):
        pivots = pivoted_graphs(graph, 2, Clock(None))
        values = [gs.rank_integrity(pivoted, 2, verify=False).value for _, pivoted in pivots]
        assert min(values) == gs.ancilla_integrity(graph, 2).value
        improved += min(values) < values[0]
    assert improved


def test_there_are_few_pivots_and_each_comes_once():
    graph = named_graph(0, 7, 0.5)
    found = [frozenset(edge_set(g)) for _, g in pivoted_graphs(graph, 2, Clock(None))]
    assert len(graph) < len(set(found)) == len(found) <= (2 * len(graph) + 1) ** 2


@pytest.mark.parametrize(("solver", "arguments", "fast"), SOLVERS)
def test_giving_up_names_the_fast_solver(solver, arguments, fast):
    with pytest.raises(gs.TimeLimitError, match=rf"within 0\.02 s; .* graphstates\.{fast}$"):
        solver(gs.graph_family("random:150"), *arguments, time_limit=0.02)
    with pytest.raises(gs.InputError, match=rf"20,000 vertices; .* graphstates\.{fast}$"):
        solver(nx.empty_graph(20_001), *arguments)


@pytest.mark.parametrize(("solver", "arguments", "_"), SOLVERS)
def test_any_names_work_and_the_input_is_untouched(solver, arguments, _):
    graph = nx.path_graph(["ancilla0", (1, 2), 0, frozenset()])
    graph.nodes[0]["pos"] = (1, 2)
    before = copy.deepcopy(graph)
    result = solver(graph, *arguments, verify=False)
    assert result.verification is None
    assert result.protocol.verify().ok
    assert nx.utils.graphs_equal(result.original, before)
    assert nx.utils.graphs_equal(graph, before)
    with pytest.raises(gs.InputError, match="directed"):
        solver(nx.DiGraph(graph), *arguments)


@pytest.mark.parametrize(
    ("solver", "k"), [(paper.rank_integrity, -1), (paper.ancilla_integrity, 1.5)]
)
def test_k_must_be_a_whole_number(solver, k):
    with pytest.raises(gs.InputError, match="k is"):
        solver(nx.path_graph(3), k)


def test_progress_reports_each_better_width():
    reports = []
    result = paper.rank_integrity(nx.path_graph(6), 1, progress=reports.append)
    values = [report.value for report in reports]
    assert values == sorted(set(values), reverse=True)
    assert (values[0], values[-1]) == (6, result.value)
