import itertools
import random
from math import comb

import networkx as nx
import pytest

import graphstates as gs
from graphstates import paper
from graphstates._graphs.gf2 import dot, mask_of, rank
from graphstates.paper._hardness import clique_vectors
from tests.helpers import edge_set, largest_component, named_graph, subsets
from tests.paper.oracles import gram_graph, matrix_rank, perturbed

ATLAS = nx.graph_atlas_g()
EDGE = paper.clique_gadget(nx.Graph(["ba", "bc"]), 2)


def incidence_rank(graph):
    return rank(map(mask_of, graph.edges))


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_uniform_blocks_of_the_hadamard_graph_are_small(n):
    graph = paper.sylvester_hadamard_graph(n)
    assert (len(graph), nx.number_of_selfloops(graph)) == (2**n, 0)
    for side in (s for s in subsets(graph) if 0 < len(s) <= 4):
        for adjacent in (True, False):
            rest = set(graph) - set(side)
            block = [y for y in rest if all(graph.has_edge(x, y) == adjacent for x in side)]
            assert len(side) * len(block) <= 2**n


@pytest.mark.parametrize(("n", "k"), [(3, 0), (5, 1), (7, 1), (7, 2)])
def test_the_hadamard_graph_keeps_a_giant_component(n, k):
    result = gs.rank_integrity(paper.sylvester_hadamard_graph(n), k, time_limit=None)
    assert result.lower_bound >= 2**n - 2 ** (2 * k + 1)


@pytest.mark.parametrize("seed", range(10))
def test_a_cut_of_low_rank_has_a_small_side(seed):
    """Subspaces are the sides of least rank for their size."""
    rng = random.Random(seed)
    graph = paper.sylvester_hadamard_graph(7)
    side = {0}
    for vector in rng.sample(range(128), 1 + seed % 6):
        side |= {member ^ vector for member in side}
    assert len(side) <= 2 ** (2 * gs.cut_rank(graph, side) + 1)


@pytest.mark.parametrize("k", range(1, 9))
def test_the_incidence_matrix_of_a_clique_completes_to_low_rank(k):
    of_vertex, of_edge = clique_vectors(k)
    assert len(of_edge) == comb(k, 2)
    assert all(dot(of_vertex[v], u) == (v in edge) for v in range(k) for edge, u in of_edge.items())
    assert matrix_rank(gram_graph(dict(enumerate(of_vertex)) | of_edge)) == k - 1


def test_the_incidence_rank_counts_vertices_less_components():
    assert all(incidence_rank(g) == len(g) - nx.number_connected_components(g) for g in ATLAS)


def test_many_edges_without_a_clique_have_high_incidence_rank():
    tight = 0
    for graph in ATLAS[1:]:
        k = max(map(len, nx.find_cliques(graph))) + 1
        while comb(k, 2) <= graph.number_of_edges():
            assert incidence_rank(graph) >= k
            tight += incidence_rank(graph) == k
            k += 1
    assert tight


def test_the_gadget_matches_its_definition():
    graph = EDGE.graph
    robust = [name for name in graph if name[0] != "edge"]
    assert (len(robust), len(graph), EDGE.threshold) == (64, 96, 80)
    numbered = nx.relabel_nodes(graph.subgraph(robust), {v: n for n, v in enumerate(robust)})
    assert edge_set(numbered) == edge_set(paper.sylvester_hadamard_graph(6))
    for name in set(graph) - set(robust):
        assert set(graph[name]) == {("vertex", v, c) for v in name[1:3] for c in range(16)}


@pytest.mark.parametrize(
    ("graph", "clique"),
    [(nx.Graph(["ba", "bc"]), "cb"), (nx.Graph(["cd", "ca", "ab", "bc"]), "bac")],
)
def test_a_clique_becomes_a_perturbation_and_comes_back(graph, clique):
    gadget = paper.clique_gadget(graph, len(clique))
    result = gadget.clustering_from_clique(clique)
    assert result.verification.ok
    assert result.lower_bound <= result.value <= gadget.threshold
    assert matrix_rank(result.perturbation) == len(result.protocol.ancillas) == len(clique) - 1
    assert largest_component(perturbed(gadget.graph, result.perturbation)) == result.value
    assert gadget.clique_from_perturbation(result.perturbation) == set(clique)


@pytest.mark.parametrize("seed", range(4))
def test_the_exact_solver_finds_an_edge_through_the_gadget(seed):
    graph = named_graph(seed, 4, 0.6)
    gadget = paper.clique_gadget(graph, 2)
    result = gs.rank_integrity(gadget.graph, 1)
    assert graph.has_edge(*gadget.clique_from_perturbation(result.perturbation))
    assert result.value >= gadget.clustering_from_clique(next(iter(graph.edges))).lower_bound


@pytest.mark.parametrize("size", [0, 1, 2, 5])
def test_the_exact_solver_confirms_a_no_instance(size):
    gadget = paper.clique_gadget(nx.empty_graph(size), 2)
    assert gs.rank_integrity(gadget.graph, 1).lower_bound > gadget.threshold


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: paper.clique_gadget(nx.path_graph(2), 1), "at least 2"),
        (lambda: paper.clique_gadget(nx.path_graph(2), 5), "limit"),
        (lambda: paper.clique_gadget(nx.path_graph(2), 10**12), "limit"),
        (lambda: paper.sylvester_hadamard_graph(10**12), "limit"),
        (lambda: EDGE.clustering_from_clique("ac"), "'a' and 'c' are not adjacent"),
        (lambda: EDGE.clustering_from_clique("aa"), "1 distinct"),
        (lambda: EDGE.clustering_from_clique("az"), "'z'"),
        (lambda: EDGE.clustering_from_clique(2), "collection"),
        (lambda: EDGE.clique_from_perturbation(None), "NoneType"),
        (lambda: EDGE.clique_from_perturbation(nx.Graph(["az"])), "'z'"),
        (lambda: EDGE.clique_from_perturbation(nx.Graph()), "component of 96"),
        (lambda: EDGE.clique_from_perturbation(EDGE.graph), "rank at most 1"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(gs.InputError, match=message):
        call()


def test_edge_copies_are_named_in_the_order_of_the_vertices():
    names = {name[1:3] for name in EDGE.graph if name[0] == "edge"}
    assert names < set(itertools.combinations(EDGE.source, 2))
