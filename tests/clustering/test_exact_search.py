"""The searches behind `optimal`, alone: a lucky heuristic would hide their gaps."""

import csv
import itertools
import random
from pathlib import Path

import networkx as nx
import pytest

from graphstates._clustering.transitions import patterns_to
from graphstates._cuts import most_balanced_cut as balanced
from graphstates._graphs.numbered import bit_rows, neighbour_lists
from graphstates._kernels import cluster_decision, narrow_cuts
from graphstates._search.clock import Clock
from tests.clustering import oracles
from tests.clustering.cases import decide, planted_graph, start_decision, twinned_graph

# The values are those of benchmarks.sat_model.sat_integrity.
TABLE = (Path(__file__).parents[1] / "data" / "sat-optima.tsv").read_text().splitlines()
OPTIMA = list(csv.DictReader(TABLE, delimiter="\t"))


@pytest.fixture
def tiny_slices(monkeypatch):
    """Pauses the kernels in every possible place."""

    def slice_sizes(_):
        rng = random.Random(0)
        return (rng.choice([10, 100, 3000]) for _ in itertools.count())

    for module in (cluster_decision, narrow_cuts):
        monkeypatch.setattr(module, "slice_sizes", slice_sizes)


def descend(graph, k, **options):
    """The optimum, by lowering one search's limit a step at a time."""
    limit = len(graph)
    decision = start_decision(graph, k, limit, **options)
    while limit and not decision.refuted:
        decision.tighten(k, limit)
        decision.advance()
        if decision.found:
            patterns = patterns_to(bit_rows(graph), decision.found, by_rank=options["by_rank"])
            assert decision.found.largest_factor() <= limit
            assert sum(map(len, patterns)) <= k
            limit -= 1
    return limit + 1


@pytest.mark.usefixtures("tiny_slices", "either_shard_count")
@pytest.mark.parametrize("first_cut_is_balanced", [False, True])
@pytest.mark.parametrize("measure", ["ancilla", "rank"])
def test_the_search_agrees_with_the_sat_model(measure, first_cut_is_balanced):
    options = {"by_rank": measure == "rank", "balanced": first_cut_is_balanced}
    for row in OPTIMA:
        graph = nx.from_graph6_bytes(row["graph6"].encode())
        assert descend(graph, int(row["k"]), **options) == int(row[measure]), row


@pytest.mark.parametrize(
    "kinds", [*itertools.combinations_with_replacement(["star", "flip"], 3), ("star", "pair")]
)
def test_every_way_to_sever_a_cut_is_tried(kinds):
    for seed, first_cut_is_balanced in itertools.product(range(20), (False, True)):
        graph = planted_graph(seed, kinds, 3, 8)
        assert decide(graph, 3, 8, by_rank=False, balanced=first_cut_is_balanced), seed


@pytest.mark.parametrize("seed", range(10))
def test_both_families_of_cuts_agree_beyond_one_word(seed):
    graph = twinned_graph(seed, 66 + seed)
    graph = graph.subgraph(max(nx.connected_components(graph), key=len))
    assert len({descend(graph, 2, by_rank=False, balanced=b) for b in (False, True)}) == 1


@pytest.mark.usefixtures("tiny_slices")
def test_the_cut_search_matches_every_cut(monkeypatch):
    def one_shard_far_ahead(kernel, shards, _, fuel, clock):
        return [kernel.run(shards[0], 1000 * fuel, clock), kernel.run(shards[1], 10, clock)]

    monkeypatch.setattr(narrow_cuts, "run_shards", one_shard_far_ahead)
    for seed in range(120):
        graph, k = (
            twinned_graph(seed, 12) if seed % 2 else nx.gnp_random_graph(11, 0.4, seed),
            2 + seed % 3 // 2,
        )
        search = balanced._CutSearch(neighbour_lists(graph), k, Clock(None), random.Random(0))
        job = search._exact()
        while not search.bounds.closed:
            next(job)
        assert search.bounds.value == oracles.cut_width(graph, k), seed
