"""The decision alone. A refutation becomes a lower bound, so no solution may be missed."""

import csv
import functools
import itertools
from pathlib import Path

import networkx as nx
import pytest

from graphstates._clustering.transitions import ancillas_between, patterns_to
from graphstates._clustering.witnesses.ranking import counts_of
from graphstates._graphs.gf2 import mask_of
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import bit_rows, component_masks
from graphstates._kernels import slices
from graphstates._kernels.cluster_decision import ClusterDecision
from graphstates._search.clock import Clock
from tests.clustering.cases import planted_graph
from tests.helpers import named_graph
from tests.kernels.cases import BORDERS, decided, finished, rows_and_twins, shifted

pytestmark = pytest.mark.usefixtures("compiled")

TABLE = (Path(__file__).parents[1] / "data" / "sat-optima.tsv").read_text().splitlines()
OPTIMA = list(csv.DictReader(TABLE, delimiter="\t"))


def is_solved(rows, twinned, budget, limit, *, by_rank, balanced):
    """The search's verdict, after checking any solution that it gives."""
    found = decided(rows, twinned, budget, limit, by_rank=by_rank, balanced=balanced)
    if found:
        assert found.largest_factor() <= limit
        assert sum(map(len, patterns_to(rows, found, by_rank=by_rank))) <= budget
    return bool(found)


@pytest.mark.parametrize("measure", ["ancilla", "rank"])
@pytest.mark.parametrize("border", BORDERS)
def test_known_optima_hold_across_a_word_border(measure, border):
    for index, row in enumerate(OPTIMA[border // 64 :: 3]):
        graph, optimum = nx.from_graph6_bytes(row["graph6"].encode()), int(row[measure])
        problem = *shifted(*rows_and_twins(graph), border - 1 - index % len(graph)), int(row["k"])
        options = {"by_rank": measure == "rank", "balanced": index % 2 == 0}
        assert is_solved(*problem, optimum, **options), row
        assert optimum == 1 or not is_solved(*problem, optimum - 1, **options), row


@pytest.mark.parametrize("balanced", [False, True])
@pytest.mark.parametrize(("clusters", "size"), [(3, 21), (4, 16), (5, 13), (4, 32), (3, 43)])
@pytest.mark.parametrize("kinds", [["star", "flip"], ["pair"], ["flip", "flip"]])
def test_planted_clusters_are_found_around_the_word_borders(clusters, size, kinds, balanced):
    rows, twinned = rows_and_twins(planted_graph(size, kinds, clusters, size))
    budget, by_rank = len(kinds) + kinds.count("pair"), "star" not in kinds
    assert is_solved(rows, twinned, budget, size, by_rank=by_rank, balanced=balanced)
    assert not is_solved(rows, twinned, budget - 1, size, by_rank=by_rank, balanced=balanced)


@pytest.mark.parametrize("balanced", [False, True])
@pytest.mark.parametrize(("pieces", "size"), [(3, 21), (4, 16), (3, 43), (4, 32)])
def test_a_path_has_no_ancilla_to_spare(pieces, size, balanced):
    """Here the bounds by pieces are tight all the way down."""
    for extra, is_enough in [(0, True), (1, False)]:
        rows = bit_rows(nx.path_graph(pieces * (size + 1) - 1 + extra))
        assert is_solved(rows, 0, pieces - 1, size, by_rank=False, balanced=balanced) == is_enough


def every_state(decision):
    while found := finished(decision):
        yield found
        decision.resume()


def stabilizers(state):
    group = {(0, 0)}
    for x, z in state.generators():
        group |= {(x ^ other_x, z ^ other_z) for other_x, other_z in group}
    return frozenset(group)


def after_one_ancilla(state):
    """Up to stabilizers, a Pauli is Z on the qubits that are not swapped and X on the others."""
    for chosen, generator in itertools.product(range(1, 1 << len(state.rows)), [False, True]):
        x, z = chosen & state.swapped, chosen & ~state.swapped
        if generator:
            other_x, other_z = state.generators()[chosen.bit_length() - 1]
            x, z = x ^ other_x, z ^ other_z
        reached = state.copy()
        reached.measure(x, z)
        yield reached


@pytest.mark.usefixtures("either_shard_count")
@pytest.mark.parametrize("balanced", [False, True])
def test_resuming_meets_every_optimal_state(balanced):
    for seed in range(6):
        rows = bit_rows(named_graph(seed, 5, 0.5))
        states, budget, limit = [Lagrangian(rows)], 0, 2
        while not (best := [state for state in states if state.largest_factor() <= limit]):
            states = [after for state in states for after in after_one_ancilla(state)]
            budget += 1
        options = {"by_rank": False, "balanced": balanced}
        decision = ClusterDecision(rows, 0, budget, limit, Clock(None), **options)
        assert set(map(stabilizers, every_state(decision))) == set(map(stabilizers, best)), seed


@pytest.mark.usefixtures("either_shard_count")
@pytest.mark.parametrize("by_rank", [False, True])
def test_passing_over_drops_just_the_states_that_are_no_better(by_rank):
    dropped = spared = 0
    for seed in range(8):
        rows = bit_rows(named_graph(seed, 6, 0.45))
        search = functools.partial(
            ClusterDecision, rows, 0, 2, 3, Clock(None), by_rank=by_rank, balanced=seed % 2 == 0
        )
        states = list(every_state(search()))
        counts = [counts_of(component_masks(state.rows)) for state in states]
        for to_beat in set(counts):
            choosy = search()
            choosy.pass_over(*to_beat)
            kept = list(every_state(choosy))
            for state, own in zip(states, counts, strict=True):
                if own < to_beat:
                    assert state in kept, seed
                elif state in kept:
                    assert ancillas_between(rows, state) < 2, seed
                    spared += 1
                else:
                    dropped += 1
    assert dropped and spared


def test_quick_finds_start_no_threads(monkeypatch):
    monkeypatch.setattr(slices, "ThreadPoolExecutor", None)
    rows = bit_rows(nx.cycle_graph(9))
    decision = ClusterDecision(rows, 0, 2, 5, Clock(None), by_rank=False, balanced=True)
    assert len(list(every_state(decision))) > 30


def with_first_cut(inside, graph, twinned, budget, limit):
    """The search below one first cut. The other first cuts would hide what it loses."""
    options = {"by_rank": False, "balanced": True}
    decision = ClusterDecision(bit_rows(graph), twinned, budget, limit, Clock(None), **options)
    for shard in decision._shards:
        shard.inside[0], shard.status[0].inherits_cut = mask_of(inside), True
    return decision


def test_a_cut_between_components_takes_no_ancilla():
    two_paths = nx.disjoint_union(nx.path_graph(5), nx.path_graph(5))
    assert finished(with_first_cut(range(5), two_paths, 0, 2, 2))
    assert not finished(with_first_cut(range(5), two_paths, 0, 1, 2))


def test_twins_that_a_cut_parts_are_free_from_then_on():
    """Twins 1 and 2 lie in the middle of a path. The first cut leaves both halves too large, and
    the next cluster is vertex 0's, which may take 2 without 1."""
    graph = nx.empty_graph(8)
    for twin in (1, 2):
        nx.add_path(graph, [5, 4, 3, twin, 0, 6, 7])

    def states_below_the_cut(twinned):
        return list(every_state(with_first_cut([1, 3, 4, 5], graph, twinned, 4, 2)))

    states = states_below_the_cut(mask_of([2]))
    assert any(mask_of([0, 2]) in component_masks(state.rows) for state in states)
    assert states == states_below_the_cut(0)
