"""The reduction from Clique to ancilla integrity, on graphs with and without a clique."""

import networkx as nx
import pytest

import graphstates as gs
from graphstates import paper

YES = nx.Graph(["ea", "cd", "ac", "ad", "bc", "ab", "bd"])
# The second has four vertices with all edges but one, and the third needs padding.
NO = [nx.wheel_graph(5), nx.Graph(["ab", "ac", "ad", "bc", "bd", "de", "ec"]), nx.complete_graph(3)]


@pytest.mark.parametrize("graph", [YES, nx.complete_graph("abcd")])
def test_a_clique_gives_small_clusters(graph):
    instance, t = paper.ancilla_hardness_instance(graph, 4)
    clique = [list(graph).index(vertex) for vertex in "abcd"]
    assert paper.clustering_from_deletion(instance, clique).value <= t


def test_the_solver_finds_the_clique():
    instance, t = paper.ancilla_hardness_instance(YES, 4)
    assert gs.ancilla_integrity(instance, 4).value <= t


@pytest.mark.parametrize("graph", NO)
def test_without_a_clique_the_clusters_stay_large(graph):
    instance, t = paper.ancilla_hardness_instance(graph, 4)
    assert gs.ancilla_integrity(instance, 4).lower_bound > t


@pytest.mark.parametrize("k", [4, 5, 6, 7])
def test_an_instance_has_no_short_cycle(k):
    instance, _ = paper.ancilla_hardness_instance(YES, k)
    assert nx.girth(nx.k_core(instance, 2)) >= 2 * k + 3


def test_what_is_out_of_range_is_refused():
    with pytest.raises(gs.InputError, match="k is 3"):
        paper.ancilla_hardness_instance(YES, 3)
    with pytest.raises(gs.InputError, match="the instance"):
        paper.ancilla_hardness_instance(YES, 10**6)
