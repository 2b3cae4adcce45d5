import itertools
import random

import networkx as nx
import pytest

import graphstates as gs
from graphstates import paper
from graphstates._graphs.numbered import bit_rows
from graphstates._search.clock import Clock
from graphstates.paper._balancing import weighted_list_balancing
from graphstates.paper._one_ancilla import best_flip_with_many_components
from tests.helpers import (
    complemented,
    edge_set,
    flipped,
    largest_component,
    named_graph,
    subsets,
    works_on_every_outcome,
)
from tests.paper.oracles import planted, rank_integrity_by_definition

SMALL = [named_graph(seed, seed % 8) for seed in range(40)]


def with_splits(seed, size):
    """Planted clusters after some local complementations, which call for stars too."""
    rng = random.Random(seed)
    cuts = sorted(rng.sample(range(1, size), rng.randint(1, 5)))
    graph, _ = planted(seed, [b - a for a, b in itertools.pairwise([0, *cuts, size])], 1)
    for vertex in rng.sample(list(graph), seed % 3):
        graph = complemented(graph, vertex)
    return graph


@pytest.mark.parametrize("seed", range(40))
def test_list_balancing_matches_every_assignment(seed):
    rng = random.Random(seed)
    bins = rng.randint(1, 4)
    weights = [rng.randint(1, 9) for _ in range(rng.randint(0, 6))]
    lists = [rng.sample(range(bins), rng.randint(1, bins)) for _ in weights]

    def heaviest(choice):
        return max(sum(w for w, c in zip(weights, choice, strict=True) if c == b) for b in range(4))

    found = weighted_list_balancing(bins, weights, lists, Clock(None))
    assert all(chosen in allowed for chosen, allowed in zip(found, lists, strict=True))
    assert heaviest(found) == min(map(heaviest, itertools.product(*lists)))
    assert weighted_list_balancing(bins, [*weights, 1], [*lists, []], Clock(None)) is None


@pytest.mark.parametrize("graph", SMALL)
def test_flip_integrity_matches_the_definition(graph):
    result = paper.flip_integrity(graph)
    assert result.value == result.lower_bound == rank_integrity_by_definition(graph, 1)
    assert edge_set(result.graph) == edge_set(flipped(graph, set().union(*result.flips)))


@pytest.mark.parametrize("seed", range(20))
def test_the_triangle_search_finds_the_best_flip_into_three(seed):
    graph = with_splits(3 * seed, 7)
    graph = graph.subgraph(max(nx.connected_components(graph), key=len)).copy()
    flips = (flipped(graph, members) for members in subsets(graph))
    widths = [largest_component(g) for g in flips if nx.number_connected_components(g) >= 3]
    found = best_flip_with_many_components(bit_rows(graph), 2 ** len(graph) - 1, Clock(None))
    assert found.width == min(widths, default=len(graph))


@pytest.mark.parametrize("seed", range(30))
def test_the_most_balanced_split_matches_the_definition(seed):
    graph = with_splits(seed, 8)
    graph = graph.subgraph(max(nx.connected_components(graph), key=len))
    sides = [side for side in subsets(graph) if gs.cut_rank(graph, side) <= 1]
    cut = paper.most_balanced_split(graph)
    assert cut.width == min(max(len(side), len(graph) - len(side)) for side in sides)
    assert cut.optimal


@pytest.mark.parametrize("graph", [nx.path_graph(30), with_splits(1, 30), with_splits(2, 30)])
def test_the_quotients_have_linear_size_in_all(graph):
    nodes = [node for tree in gs.split_decomposition(graph).trees for node in tree.nodes]
    assert len(graph) <= sum(len(node.quotient()) for node in nodes) <= 3 * len(graph) - 6


def test_the_most_balanced_split_needs_a_connected_graph():
    with pytest.raises(gs.InputError, match=r"not connected.*graphstates\.most_balanced_split"):
        paper.most_balanced_split(nx.empty_graph(2))


@pytest.mark.parametrize("graph", SMALL)
def test_only_the_largest_component_is_worth_flipping(graph):
    parts = [*sorted(nx.connected_components(graph), key=len, reverse=True), (), ()]
    alone = rank_integrity_by_definition(nx.Graph(graph.subgraph(parts[0])), 1)
    assert rank_integrity_by_definition(graph, 1) == max(alone, len(parts[1]))


@pytest.mark.parametrize("graph", [graph for graph in SMALL if len(graph) >= 2])
def test_a_flip_can_isolate_any_vertex(graph):
    assert all(flipped(graph, [v, *graph[v]]).degree(v) == 0 for v in graph)
    assert paper.flip_integrity(graph).value < len(graph)


@pytest.mark.parametrize(
    "graph",
    SMALL
    + [with_splits(seed, 8 + seed) for seed in range(0, 33, 4)]
    + [named_graph(size, size, 2 / size) for size in (12, 20, 30, 40)],
)
def test_one_ancilla_matches_the_fast_solver(graph):
    result = paper.one_ancilla_integrity(graph)
    assert result.value == result.lower_bound == gs.ancilla_integrity(graph, 1).value
    assert result.value == largest_component(result.graph)
    assert edge_set(result.original) == edge_set(graph)
    assert len(result.protocol.ancillas) <= 1
    assert not result.measured
    assert works_on_every_outcome(result.protocol)
