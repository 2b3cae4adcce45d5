"""The statements on vertex-minors, Pauli measurements and deletions."""

import functools
import itertools
import random
from dataclasses import replace

import networkx as nx
import pytest

import graphstates as gs
from graphstates import paper
from tests.helpers import (
    complemented,
    edge_set,
    largest_component,
    named_graph,
    works_on_every_outcome,
)
from tests.paper.oracles import (
    gram_graph,
    matrix_rank,
    orbit,
    order_integrity_by_definition,
    perturbed,
    rank_integrity_by_definition,
)


def without(graph, vertex):
    return nx.Graph(graph.subgraph(set(graph) - {vertex}))


@pytest.mark.parametrize("seed", range(8))
def test_three_ways_reach_every_vertex_minor(seed):
    graph = named_graph(seed, 5, 0.6)
    a = max(graph, key=graph.degree)
    u = random.Random(seed).choice(list(graph[a]))
    ways = paper.three_ways_to_remove(graph, a, neighbour=u)
    for basis, steps in {"Z": [], "Y": [a], "X": [u, a, u]}.items():
        expected = without(functools.reduce(complemented, steps, graph), a)
        assert edge_set(ways[basis].target) == edge_set(expected)
        assert ways[basis].measurements == {a: basis}
        assert works_on_every_outcome(ways[basis])
    minors = {frozenset(edge_set(without(other, a))) for other in orbit(graph).values()}
    assert minors == set().union(*(orbit(protocol.target) for protocol in ways.values()))


def test_an_isolated_vertex_leaves_the_rest_alone():
    graph = nx.Graph({"a": [], "b": ["c"]})
    ways = paper.three_ways_to_remove(graph, "a").values()
    assert all(list(protocol.target.edges) == [("b", "c")] for protocol in ways)


def random_protocol(graph, seed):
    rng = random.Random(seed)
    state = gs.GraphState(graph, seed=seed)
    ancillas = [state.attach(rng.sample(state.qubits, 3)) for _ in range(rng.randint(1, 2))]
    state.local_complement(rng.choice(list(graph)))
    for ancilla in ancillas:
        state.measure(ancilla, rng.choice("XY"))
    return state.to_protocol()


@pytest.mark.parametrize("seed", range(12))
def test_two_resources_compose_for_the_triangle_inequality(seed):
    graph = named_graph(seed, 5)
    given = random_protocol(graph, seed), random_protocol(graph, 100 + seed)
    composed = paper.compose_resources(*given)
    assert edge_set(composed[0].resource) == edge_set(composed[1].resource)
    for old, new in zip(given, composed, strict=True):
        assert len(new.ancillas) == len(given[0].ancillas) + len(given[1].ancillas)
        assert edge_set(new.target) == edge_set(old.target)
        assert works_on_every_outcome(new)


def test_rank_and_ancilla_integrity_agree_up_to_a_factor_of_two():
    strict = set()
    for graph in (named_graph(seed, 5 + seed % 2) for seed in range(16)):
        two, one = (rank_integrity_by_definition(graph, k) for k in (2, 1))
        ancilla = paper.one_ancilla_integrity(graph).value
        assert two <= ancilla <= one
        strict.add((two < ancilla, ancilla < one))
    assert strict >= {(True, False), (False, True)}


@pytest.mark.parametrize("seed", range(4))
def test_persistency_and_order_integrity_match_their_definitions(seed):
    graph = named_graph(seed, 5, 0.6)
    assert gs.order_integrity(graph, seed).value == order_integrity_by_definition(graph, seed)
    members = orbit(graph).values()
    enough = (k for k in range(5) for g in members if order_integrity_by_definition(g, k) <= 1)
    assert gs.pauli_persistency(graph).value == next(enough)


@pytest.mark.parametrize(("k", "t"), [(0, 0), (0, 4), (1, 3), (1, 5), (2, 4)])
def test_one_ancilla_beats_k_pauli_measurements(k, t):
    graph = paper.pauli_separation_graph(k, t)
    assert paper.one_ancilla_integrity(graph).value <= k + 1
    # The parts are alike, and so are their members, so the first k of the first k parts suffice.
    parts = [range(start, start + k) for start in range(0, k * (k + 1), k + 1)]
    for qubits in itertools.combinations(itertools.chain(*parts), k):
        for bases in itertools.product("XYZ", repeat=k):
            state = gs.GraphState(graph)
            for qubit, basis in zip(qubits, bases, strict=True):
                state.measure(qubit, basis)
            assert largest_component(state.graph) >= max(k + 2, t)


@pytest.mark.parametrize("seed", range(12))
def test_deleting_k_vertices_is_a_perturbation_of_rank_2k(seed):
    graph = named_graph(seed, 6)
    deleted = random.Random(seed).sample(list(graph), seed % 4)
    result = paper.clustering_from_deletion(graph, deleted)
    assert edge_set(result.graph) == edge_set(nx.restricted_view(graph, deleted, []))
    assert matrix_rank(result.perturbation) <= 2 * len(deleted)
    assert result.verification.ok
    assert rank_integrity_by_definition(graph, 2) <= order_integrity_by_definition(graph, 1)


@pytest.mark.parametrize("seed", range(12))
def test_in_a_sparse_graph_a_perturbation_is_a_small_deletion(seed):
    graph = gs.graph_family(f"tree:120,seed={seed}")  # A tree has no K_{2,2}.
    centre = nx.barycenter(graph)[0]
    for k, looped in [
        (1, gs.flip_integrity(graph).perturbation),
        (2, paper.clustering_from_deletion(graph, [centre]).perturbation),
        (1, gram_graph({v: int(v == centre or v in graph[centre]) for v in graph})),
    ]:
        deleted = paper.deletion_from_perturbation(graph, looped)
        parts = list(nx.connected_components(perturbed(graph, looped)))
        left = nx.restricted_view(graph, deleted, [])
        assert all(any(piece <= part for part in parts) for piece in nx.connected_components(left))
        assert 0 < len(deleted) <= 4**k * 3 * 2


def test_the_vertex_cover_is_small_although_the_type_is_large():
    """The flip has one type of 41 vertices, and all but one of them end up in one component."""
    graph = nx.star_graph(40)
    flip = gram_graph(dict.fromkeys(graph, 1))
    assert paper.deletion_from_perturbation(graph, flip) == {0}


PATH = nx.path_graph("abc")
SPLIT = paper.flip_integrity(PATH).protocol


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: paper.three_ways_to_remove(PATH, "z"), "'z'"),
        (lambda: paper.three_ways_to_remove(PATH, "a", neighbour="c"), "not adjacent"),
        (lambda: paper.compose_resources(SPLIT, PATH), "second argument is a Graph"),
        (lambda: paper.compose_resources(replace(SPLIT, corrections={}), SPLIT), "first.*check"),
        (lambda: paper.compose_resources(replace(SPLIT, ancillas=()), SPLIT), "no other qubit"),
        (
            lambda: paper.compose_resources(SPLIT, random_protocol(nx.path_graph("acb"), 0)),
            "same graph",
        ),
        (lambda: paper.pauli_separation_graph(10**6, 1), "limit"),
        (lambda: paper.clustering_from_deletion(PATH, ["z"]), "'z'"),
        (lambda: paper.clustering_from_deletion(PATH, 1), "collection"),
        (lambda: paper.deletion_from_perturbation(PATH, nx.DiGraph()), "DiGraph"),
        (lambda: paper.follow_guess(PATH, nx.Graph(["az"])), "'z'"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(gs.InputError, match=message):
        call()


def test_the_constructions_take_the_graph_without_vertices():
    assert paper.follow_guess(nx.Graph(), nx.Graph()).result.value == 0
    assert paper.clustering_from_deletion(nx.Graph(), []).value == 0
    assert paper.deletion_from_perturbation(nx.Graph(), nx.Graph()) == set()
    assert paper.most_balanced_split(nx.Graph()).width == 0
