import copy
import functools

import networkx as nx
import numpy as np
import pytest

import graphstates as gs
from graphstates._clustering import problem
from graphstates._splits.best_splits import BestAncilla
from tests.helpers import (
    complemented,
    edge_set,
    flipped,
    largest_component,
    named_graph,
    subsets,
    works_on_every_outcome,
)

GRAPHS = [named_graph(seed, 1 + seed % 7) for seed in range(56)]


def by_every_wiring_and_basis(graph):
    best = largest_component(graph)  # The Z basis.
    for joined in filter(None, subsets(graph)):
        resource = nx.Graph(graph)
        resource.add_edges_from(("ancilla", vertex) for vertex in joined)
        for steps in (["ancilla"], [joined[0], "ancilla", joined[0]]):
            after = functools.reduce(complemented, steps, resource)
            best = min(best, largest_component(after.subgraph(graph)))
    return best


@pytest.mark.parametrize("graph", GRAPHS)
def test_one_ancilla_matches_the_definition(graph):
    result = gs.ancilla_integrity(graph, 1)
    assert result.value == result.lower_bound == by_every_wiring_and_basis(graph)
    assert result.value == largest_component(result.graph) == len(result.clusters[0])
    assert result.verification.factors == result.clusters
    assert edge_set(result.protocol.resource.subgraph(graph)) == edge_set(graph)
    assert result.protocol.qubits == (*graph, *result.protocol.measurements)
    assert works_on_every_outcome(result.protocol)


@pytest.mark.parametrize("graph", GRAPHS)
def test_one_flip_matches_the_definition(graph):
    result = gs.flip_integrity(graph)
    assert result.value == min(largest_component(flipped(graph, s)) for s in subsets(graph))
    assert edge_set(functools.reduce(flipped, result.flips, graph)) == edge_set(result.graph)


@pytest.mark.parametrize("graph", GRAPHS)
def test_the_most_balanced_split_matches_the_definition(graph):
    sides = [side for side in subsets(graph) if gs.cut_rank(graph, side) <= 1]
    cut = gs.most_balanced_split(graph)
    assert cut.width == min(max(len(side), len(graph) - len(side)) for side in sides)
    assert cut.optimal
    assert cut.sides[0] | cut.sides[1] == set(graph)


def test_the_provider_may_keep_the_network():
    graph = named_graph(5, 8, 0.3)
    result = gs.ancilla_integrity(graph, 1)
    keep = result.keep_protocol
    assert keep.measurements == {"ancilla0": "Z"}
    assert keep.ancillas == result.protocol.ancillas
    assert edge_set(keep.resource) == edge_set(result.protocol.resource)
    assert edge_set(keep.target) == edge_set(graph)
    assert works_on_every_outcome(keep)


@pytest.mark.parametrize(
    ("graph", "k", "value"),
    [(nx.Graph(), 1, 0), (nx.Graph(), 0, 0), (nx.path_graph(5), 0, 5), (nx.empty_graph(3), 1, 1)],
)
def test_nothing_to_do_takes_no_ancilla(graph, k, value):
    result = gs.ancilla_integrity(graph, k)
    assert (result.value, result.optimal, result.protocol.ancillas) == (value, True, ())
    assert result.verification.ok


def test_the_input_is_untouched_and_its_names_are_kept():
    graph = nx.path_graph(["ancilla0", (1, 2), 3, "3", frozenset()])
    graph.nodes[3]["pos"] = (1, 2)
    before = copy.deepcopy(graph)
    result = gs.ancilla_integrity(graph, 1)
    assert result.protocol.ancillas == ("ancilla1",)
    assert nx.utils.graphs_equal(result.original, before)
    result.graph.nodes[3]["pos"] = None
    assert nx.utils.graphs_equal(graph, before)


@pytest.mark.parametrize("k", [-1, 1.5, "1", True, None])
def test_k_must_be_a_whole_number(k):
    with pytest.raises(gs.InputError, match="k is"):
        gs.ancilla_integrity(nx.path_graph(3), k)


@pytest.mark.parametrize("claimed", [1, 4])
def test_a_wrong_answer_is_never_returned(monkeypatch, claimed):
    monkeypatch.setattr(problem, "best_ancilla", lambda *_, **__: BestAncilla([2], "X", claimed))
    with pytest.raises(gs.VerificationError):
        gs.ancilla_integrity(nx.path_graph(5), 1)


def test_a_wrong_protocol_is_caught_unless_verification_is_off(monkeypatch):
    monkeypatch.setattr("graphstates._states.pauli_frame.PauliFrame._sources", lambda *_: [])
    assert gs.ancilla_integrity(nx.path_graph(5), 1, verify=False).verification is None
    with pytest.raises(gs.VerificationError, match="stabilizer"):
        gs.ancilla_integrity(nx.path_graph(5), 1)


def test_a_large_hub_goes_through_the_batched_verifier():
    result = gs.ancilla_integrity(nx.star_graph(3000), 1)
    assert (result.value, len(result.verification.factors)) == (1, 3001)


@pytest.mark.parametrize("names", [[np.nan, 1, 2], [np.int64(0), (0, 1), 2]])
def test_names_that_compare_oddly_are_only_hashed(names):
    assert gs.ancilla_integrity(nx.path_graph(names), 0).clusters == (frozenset(names),)
