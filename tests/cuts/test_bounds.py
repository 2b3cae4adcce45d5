"""The packing bound and the exact balanced cut, without the heuristics that would hide a fault."""

import itertools
import random

import networkx as nx
import pytest

from graphstates._cuts.most_balanced_cut import _CutSearch
from graphstates._cuts.vertex_separators import Packing
from graphstates._graphs.numbered import neighbour_lists
from graphstates._graphs.sizes import untied_graph
from graphstates._search.clock import Clock
from tests.clustering import oracles
from tests.clustering.cases import planted_graph
from tests.helpers import named_graph


def size_bound(graph, budget, *, apart):
    return max(
        Packing(untied_graph(neighbour_lists(graph))).size_bound(budget, len(graph), apart=apart)
    )


@pytest.mark.parametrize("seed", range(6))
def test_packings_never_exceed_the_optimum(seed):
    graph = named_graph(seed, 7, 0.3)
    assert size_bound(graph, 1, apart=True) <= oracles.ancilla_integrity(graph, 1)
    for k in range(4):
        assert size_bound(graph, k, apart=False) <= oracles.order_integrity(graph, k)


@pytest.mark.parametrize("size", [63, 64, 65, 127, 128, 129])
def test_packed_sets_are_large_connected_and_apart(size):
    graph = nx.random_regular_graph(3, size + size % 2, seed=size)
    graph = nx.convert_node_labels_to_integers(graph)
    for limit in (1, 4, 9):
        sets = list(Packing(untied_graph(neighbour_lists(graph))).sets(limit, apart=True))
        assert len(sets) > 1
        assert all(len(set(s)) > limit and nx.is_connected(graph.subgraph(s)) for s in sets)
        for first, second in itertools.combinations(sets, 2):
            assert not {*first, *nx.node_boundary(graph, first)} & set(second)


@pytest.mark.parametrize(("pieces", "size"), [(3, 21), (5, 12), (4, 16), (3, 42), (5, 26)])
def test_packings_are_exact_on_a_path(pieces, size):
    path = nx.path_graph(pieces * (size + 1) - 1)
    assert size_bound(path, pieces - 1, apart=True) == size
    assert Packing(untied_graph(neighbour_lists(path))).count(size, apart=True) == pieces - 1


@pytest.mark.parametrize(("clusters", "size"), [(2, 32), (3, 22), (4, 32), (3, 43)])
@pytest.mark.parametrize("kinds", [["pair"], ["star", "flip", "flip"]])
def test_the_exact_cut_search_proves_a_planted_width(clusters, size, kinds):
    neighbours = neighbour_lists(planted_graph(size, kinds, clusters, size))
    search = _CutSearch(neighbours, len(kinds) + kinds.count("pair"), Clock(None), random.Random(0))
    job = search._exact()
    while not search.bounds.closed:
        next(job)
    assert search.bounds.value == -(-clusters // 2) * size
