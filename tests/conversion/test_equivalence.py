import itertools
import random
from functools import reduce

import networkx as nx
import pytest
import stim

import graphstates as gs
from graphstates._conversion import light_stabilizers
from graphstates._conversion.equivalence import bouchet, relabelling
from tests.conversion.oracles import graph_on, orbit, pairs_in, scrambled
from tests.helpers import (
    complemented,
    edge_set,
    named_graph,
    prepared,
    subsets,
    works_on_every_outcome,
)


def check_witness(g, h):
    witness = gs.local_equivalence(g, h)
    assert witness.verification.ok
    assert len(witness.complementations) <= 1.5 * len(g)
    assert edge_set(reduce(complemented, witness.complementations, g)) == edge_set(h)
    simulator, number = prepared(g)
    for qubit, gate in witness.gates.items():
        simulator.do(stim.Circuit(f"{gate} {number[qubit]}"))
    wanted, _ = prepared(graph_on(list(g), edge_set(h)))
    assert simulator.canonical_stabilizers() == wanted.canonical_stabilizers()


def test_every_pair_on_four_vertices_matches_the_orbits():
    graphs = [graph_on(range(4), edges) for edges in subsets(pairs_in(range(4)))]
    for g in graphs:
        found = {frozenset(edge_set(h)) for h in graphs if gs.local_equivalence(g, h, verify=False)}
        assert found == orbit(edge_set(g))


@pytest.mark.parametrize("seed", range(30))
def test_the_witness_holds_with_signs(seed):
    g = named_graph(seed, 1 + seed % 15 + 10 * (seed > 26))
    check_witness(g, scrambled(g, seed))


@pytest.mark.parametrize(
    ("g", "h"),
    [
        (nx.star_graph(69), nx.complete_graph(70)),
        (nx.star_graph(range(30)), nx.star_graph(range(29, -1, -1))),
        (nx.Graph(["ab", "bc", "de", "ef"]), nx.Graph(["ab", "bc", "ac", "de", "ef", "df"])),
        (nx.path_graph(4), nx.cycle_graph([0, 2, 1, 3])),
        (nx.empty_graph(3), nx.empty_graph(3)),
        (nx.Graph(), nx.Graph()),
    ],
)
def test_stars_cliques_and_disconnected_graphs(g, h):
    check_witness(g, h)


def test_labels_matter():
    assert gs.local_equivalence(nx.Graph([(0, 1), (2, 3)]), nx.Graph([(0, 2), (1, 3)])) is None
    assert gs.local_equivalence(nx.path_graph(4), nx.cycle_graph(4)) is None


def test_the_answer_does_not_depend_on_the_first_equations(monkeypatch):
    monkeypatch.setattr(bouchet, "_first_equations", lambda *_: [])
    g = named_graph(1, 20, 0.5)
    check_witness(g, scrambled(g, 1))
    assert gs.local_equivalence(g, nx.complement(g)) is None


def test_the_classes_of_connected_graphs():
    counts = []
    for size in range(1, 8):
        left = {}
        for graph in nx.graph_atlas_g():
            if len(graph) == size and nx.is_connected(graph):
                left.setdefault(tuple(sorted(d for _, d in graph.degree)), []).append(graph)
        counts.append(0)
        while start := next((alike[0] for alike in left.values() if alike), None):
            counts[-1] += 1
            for member in gs.lc_orbit(start, up_to_isomorphism=True):
                alike = left[tuple(sorted(d for _, d in member.degree))]
                alike.remove(next(other for other in alike if nx.is_isomorphic(member, other)))
    assert counts == [1, 1, 1, 2, 4, 11, 26]


def test_the_orbit_of_the_eight_cycle():
    assert sum(1 for _ in gs.lc_orbit(nx.cycle_graph(8))) == 2932
    assert sum(1 for _ in gs.lc_orbit(nx.cycle_graph(8), up_to_isomorphism=True)) == 214


@pytest.mark.parametrize("seed", range(7))
def test_the_orbit_matches_the_definition(seed):
    graph = named_graph(seed, seed)
    members = list(gs.lc_orbit(graph))
    assert edge_set(members[0]) == edge_set(graph)
    assert all(list(member) == list(graph) for member in members)
    assert {frozenset(edge_set(member)) for member in members} == orbit(edge_set(graph))
    assert len(members) == len(orbit(edge_set(graph)))


def test_the_orbit_is_lazy_but_checks_its_input_at_once():
    assert len(list(itertools.islice(gs.lc_orbit(named_graph(0, 40, 0.5)), 5))) == 5
    with pytest.raises(gs.InputError, match="directed"):
        gs.lc_orbit(nx.DiGraph())


@pytest.mark.parametrize(
    "function", [gs.local_equivalence, gs.distance, gs.rank_distance, gs.flip_distance]
)
def test_bad_pairs_are_refused(function):
    with pytest.raises(gs.InputError, match=r"first graph has 'c' and .* second graph has 'd'"):
        function(nx.path_graph("abc"), nx.path_graph("abd"))
    with pytest.raises(gs.InputError, match="second graph has a loop"):
        function(nx.path_graph(2), nx.Graph([(0, 1), (1, 1)]))
    with pytest.raises(gs.InputError, match="over the limit"):
        function(nx.empty_graph(30_001), nx.Graph())


def renamed(graph, seed):
    names = random.Random(seed).sample(range(len(graph)), len(graph))
    return nx.relabel_nodes(graph, dict(zip(graph, names, strict=True)))


def check_relabelling(witness, g, h):
    assert list(witness.relabelling) == list(g) and set(witness.relabelling.values()) == set(h)
    assert edge_set(nx.relabel_nodes(witness.protocol.target, witness.relabelling)) == edge_set(h)
    assert edge_set(witness.protocol.resource) == edge_set(g)
    assert works_on_every_outcome(witness.protocol)


@pytest.mark.parametrize("shortcut", [True, False])
def test_equivalence_up_to_isomorphism_matches_the_definition(shortcut, monkeypatch):
    if not shortcut:
        monkeypatch.setattr(relabelling, "_isomorphism", lambda *_: None)
    answers = set()
    for seed in range(70):
        size = 4 + seed % 3
        g, h = named_graph(seed, size, 0.55), renamed(named_graph(seed + 99, size, 0.55), seed)
        members = (graph_on(g, edges) for edges in orbit(edge_set(g)) if len(edges) == len(h.edges))
        expected = any(nx.is_isomorphic(member, h) for member in members)
        witness = gs.local_equivalence(g, h, up_to_isomorphism=True)
        assert (witness is not None) == expected
        if witness:
            check_relabelling(witness, g, h)
        answers.add(expected)
    assert answers == {True, False}


@pytest.mark.parametrize("most", [3, 200_000])
@pytest.mark.parametrize("family", ["random:6,0.5", "cycle:6", "multipartite:1,2,2"])
def test_stabilizers_find_a_planted_relabelling_even_if_too_many(family, most, monkeypatch):
    monkeypatch.setattr(relabelling, "_isomorphism", lambda *_: None)
    monkeypatch.setattr(light_stabilizers, "_MOST_OF_ONE_WEIGHT", most)
    monkeypatch.setattr(light_stabilizers, "_WORK_PER_YIELD", 0)
    g = gs.graph_family(family)
    h = scrambled(renamed(g, 1), 2)
    check_relabelling(gs.local_equivalence(g, h, up_to_isomorphism=True), g, h)


def test_a_relabelling_is_found_for_larger_states_and_is_the_identity_where_that_does():
    g = nx.disjoint_union_all([nx.cycle_graph(40), nx.petersen_graph(), named_graph(1, 14, 0.5)])
    h = scrambled(renamed(g, 3), 4)
    check_relabelling(gs.local_equivalence(g, h, up_to_isomorphism=True), g, h)
    same = gs.local_equivalence(g, scrambled(g, 5), up_to_isomorphism=True)
    assert same.relabelling == {vertex: vertex for vertex in g}
    assert gs.local_equivalence(g, nx.path_graph(3), up_to_isomorphism=True) is None
    with pytest.raises(gs.TimeLimitError):
        gs.local_equivalence(g, h, up_to_isomorphism=True, time_limit=0)
