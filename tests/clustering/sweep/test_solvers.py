"""The sweep inside the public solvers."""

import itertools

import networkx as nx
import pytest

import graphstates as gs
from graphstates._clustering.sweep.plan import SweepPlan
from graphstates._clustering.sweep.sweep_search import SweepSearch
from graphstates._graphs.numbered import neighbour_lists
from graphstates._kernels import loader
from graphstates._search.bounds import Bounds
from graphstates._search.clock import Clock
from tests.clustering import oracles
from tests.helpers import named_graph

BRICKS = nx.convert_node_labels_to_integers(nx.hexagonal_lattice_graph(2, 12))


@pytest.fixture(autouse=True)
def compiled():
    loader.load_kernels(Clock(None))


def necklace(beads):
    """Triangles in a ring, with a tail at the free corner of each."""
    graph = nx.cycle_graph([f"{side}{i}" for i in range(beads) for side in "lr"])
    for i in range(beads):
        nx.add_path(graph, [f"l{i}", f"top{i}", f"r{i}"])
        nx.add_path(graph, [f"top{i}", *(f"tail{i}.{step}" for step in range(4))])
    return graph


def test_ancillas_beat_deletion_and_both_are_proven():
    """Both are out of the exact search's reach: 12 of 84 vertices."""
    graph = necklace(12)
    by_ancillas = gs.ancilla_integrity(graph, 12, time_limit=None)
    by_deletion = gs.order_integrity(graph, 12, time_limit=None)
    assert by_ancillas.optimal and by_deletion.optimal and by_ancillas.verification.ok
    assert by_ancillas.value < by_deletion.value


def test_the_questions_agree_with_each_other():
    value = gs.ancilla_integrity(BRICKS, 9, time_limit=None).value
    assert gs.ancillas_for_size(BRICKS, value, time_limit=None).value <= 9
    assert gs.ancillas_for_size(BRICKS, value - 1, time_limit=None).value > 9
    assert gs.order_integrity(BRICKS, 9, time_limit=None).value >= value


def test_a_curve_is_proven_throughout():
    curve = gs.integrity_curve(nx.cycle_graph(60), 9, time_limit=None)
    assert all(point.optimal for point in curve)
    assert [point.value for point in curve[2:]] == [-((k - 60) // k) for k in range(2, 10)]


def test_persistency_takes_the_bounds_of_ancillas():
    result = gs.pauli_persistency(nx.cycle_graph(101), 4, time_limit=None)
    assert (result.value, result.optimal, result.counts) == (21, True, "measurements")
    assert gs.pauli_persistency(nx.grid_2d_graph(8, 8), time_limit=None).lower_bound == 32


@pytest.mark.parametrize("solver", [gs.ancilla_integrity, gs.order_integrity])
def test_a_large_tree_is_exact(solver):
    result = solver(nx.balanced_tree(3, 6), 40, time_limit=None, verify=False)
    assert (result.value, result.optimal) == (13, True)


def test_rank_integrity_gets_the_bound_of_ancillas():
    by_ancillas = gs.ancilla_integrity(BRICKS, 9, time_limit=None).value

    def stop_at_that_bound(step):
        if (step.lower_bound or 0) >= by_ancillas:
            raise KeyboardInterrupt

    result = gs.rank_integrity(BRICKS, 9, time_limit=None, progress=stop_at_that_bound)
    assert result.value >= result.lower_bound >= by_ancillas


@pytest.mark.parametrize("graph", [nx.complete_graph(40), nx.grid_2d_graph(20, 20)])
def test_the_sweep_steps_aside_on_a_wide_graph(graph):
    bounds, plan = Bounds(len(graph), None, 1), SweepPlan(neighbour_lists(graph))
    search = SweepSearch(plan, bounds, lambda limit: (8, limit), iter, ancillas=True)
    assert sum(1 for _ in search.job()) < 50
    assert (plan.order, bounds.lower) == ([], 1)


def test_sweeps_share_the_memory():
    plan = SweepPlan(neighbour_lists(BRICKS))
    plan.enrol(1)
    everything = plan.most_room
    plan.enrol(3)
    plan.rivals = 1
    assert 8 * plan.most_room == everything


def lost(result):
    return len(result.alone) + len(result.measured)


def test_deletion_usually_loses_the_fewest_qubits():
    matches = []
    for seed, k in itertools.product(range(40), (1, 2, 3)):
        graph = named_graph(seed, 8, 0.3)
        result = gs.order_integrity(graph, k)
        choices = (gone for size in range(k + 1) for gone in itertools.combinations(graph, size))
        sizes = (
            [*map(len, nx.connected_components(nx.restricted_view(graph, c, [])))] for c in choices
        )
        fewest = min(8 - sum(left) + left.count(1) for left in sizes if max(left) <= result.value)
        assert lost(result) >= fewest
        matches.append(lost(result) == fewest)
    assert sum(matches) >= 0.95 * len(matches)


def test_persistency_measures_so_that_pairs_stay_entangled():
    """Z on the middle of the path a-b-c leaves two single qubits, and Y leaves a pair."""
    result = gs.pauli_persistency(nx.path_graph("abc"), 2)
    assert (result.value, result.alone) == (oracles.persistency(nx.path_graph(3), 2), frozenset())
