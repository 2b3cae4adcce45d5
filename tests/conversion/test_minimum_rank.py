from functools import reduce

import networkx as nx
import pytest

import graphstates as gs
from tests.conversion.oracles import graph_on, matrix_rank, pairs_in
from tests.helpers import edge_set, flipped, named_graph, subsets


def check_certificate(result, g, h):
    assert edge_set(reduce(flipped, result.flips, g)) == edge_set(h)
    assert {edge for edge in edge_set(result.matrix) if len(edge) == 2} == edge_set(g) ^ edge_set(h)
    assert len(result.flips) - matrix_rank(result.matrix) in (0, 1)


@pytest.mark.parametrize("seed", range(80))
def test_minimum_rank_matches_every_diagonal(seed):
    graph = named_graph(seed, seed % 10)
    result = gs.minimum_rank(graph)
    assert result.optimal
    assert result.value == min(matrix_rank(graph, loops) for loops in subsets(graph))
    assert result.value == matrix_rank(result.matrix)
    check_certificate(result, nx.empty_graph(graph), graph)


def test_flip_distance_matches_a_breadth_first_search():
    flips = {pairs_in(vertices) for vertices in subsets(range(5))}
    g = nx.path_graph([3, 0, 4, 1, 2])
    layer = seen = {frozenset(edge_set(g))}
    steps, excess = 0, set()
    while layer:
        for edges in layer:
            h = graph_on(range(5), edges)
            result = gs.flip_distance(g, h)
            assert (result.value, len(result.flips), result.optimal) == (steps, steps, True)
            check_certificate(result, g, h)
            excess.add(steps - gs.rank_distance(g, h).value)
        layer = {edges ^ flip for edges in layer for flip in flips} - seen
        seen, steps = seen | layer, steps + 1
    assert excess == {0, 1}


def test_the_extra_flip_is_paid_at_most_once():
    octahedron = nx.complete_multipartite_graph(2, 2, 2)
    for other, flips in [(octahedron, 5), (nx.complete_graph(3), 3)]:
        graph = nx.disjoint_union(octahedron, other)
        result = gs.flip_distance(graph, nx.empty_graph(graph))
        assert (result.value, len(result.flips), result.optimal) == (flips, flips, True)


@pytest.mark.parametrize(
    ("graph", "value"),
    [(nx.path_graph(200), 199), (nx.cycle_graph(60), 58), (nx.complete_bipartite_graph(40, 50), 2)],
)
def test_large_structured_graphs(graph, value):
    result = gs.minimum_rank(graph)
    assert (result.value, result.optimal) == (value, True)


def test_no_time_gives_an_upper_bound():
    graph = named_graph(0, 40, 0.5)
    result = gs.minimum_rank(graph, time_limit=0)
    assert result.lower_bound < result.value == matrix_rank(result.matrix)
    check_certificate(result, nx.empty_graph(graph), graph)
