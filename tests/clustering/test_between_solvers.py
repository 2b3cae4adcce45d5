"""All solvers on middle-sized sparse graphs, where the sweep and the heuristics get their turn.

No oracle reaches this size, but each solver's bound must respect the others' answers.
"""

import itertools
import random

import networkx as nx
import pytest

import graphstates as gs
from graphstates._search.bounds import Bounds
from graphstates._search.clock import Clock, TimeLimitError


@pytest.fixture
def work_limit(monkeypatch):
    """Ends each call after so many looks at its clock, and so at the same point on any machine."""

    def limit(checks):
        start = Clock.__init__

        def counting(clock, *arguments):
            start(clock, *arguments)
            clock.checks = itertools.count()

        def check(clock):
            if next(clock.checks) >= checks:
                raise TimeLimitError

        monkeypatch.setattr(Clock, "__init__", counting)
        monkeypatch.setattr(Clock, "check", check)

    return limit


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


@pytest.mark.parametrize("seed", range(10))
def test_each_bound_respects_the_other_solvers_answers(seed, work_limit):
    gs.ancilla_integrity(sparse_graph(seed), 2)  # The wait for a kernel is no work.
    work_limit(500)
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

    measured, sized = gs.pauli_persistency(graph, t), gs.ancillas_for_size(graph, t)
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
