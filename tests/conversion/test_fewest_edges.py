import itertools
import random

import networkx as nx
import pytest

import graphstates as gs
from graphstates._conversion.fewest_edges import class_enumeration, edge_bounds
from graphstates._conversion.fewest_edges.edge_annealing import EdgeAnnealer
from graphstates._conversion.fewest_edges.quick_saving import edges_at_a_glance
from graphstates._conversion.light_stabilizers import LightStabilizers
from graphstates._graphs.adjacency import BitAdjacency, SetAdjacency
from graphstates._graphs.gf2 import combine
from graphstates._graphs.numbered import bit_rows, graph_of_rows, neighbour_lists
from graphstates._search.racing import run_all
from tests.conversion.oracles import orbit, scrambled
from tests.helpers import (
    CLIFFORDS,
    complemented,
    edge_set,
    gf2_rank,
    named_graph,
    works_on_every_outcome,
)


def finished(search):
    return run_all([search], lambda: None, lambda: None)[0]


def connected_graphs(count, sizes):
    graphs = (named_graph(seed, sizes[seed % len(sizes)]) for seed in itertools.count())
    return itertools.islice(filter(nx.is_connected, graphs), count)


def test_the_fewest_edges_are_those_of_the_whole_orbit(monkeypatch):
    monkeypatch.setattr(class_enumeration, "_BATCH", 40)
    for seed in range(48):
        graph = named_graph(seed, seed % 8)
        members, result = orbit(edge_set(graph)), gs.fewest_edges(graph)
        assert (result.value, result.optimal) == (min(map(len, members)), True)
        assert edge_set(result.graph) in members and list(result.graph) == list(graph)
        assert gs.GraphState(graph, result.gates) == gs.GraphState(result.graph)
        assert gs.GraphState(result.graph, result.inverse_gates) == gs.GraphState(graph)
        assert works_on_every_outcome(result.protocol)


def test_the_enumeration_alone_is_exact_and_reaches_what_it_offers():
    for graph in connected_graphs(25, [5, 6, 7]):
        offers = {}
        fewest = finished(class_enumeration.enumerate_class(bit_rows(graph), offers.__setitem__))
        assert fewest == min(map(len, orbit(edge_set(graph)))) == min([*offers, len(graph.edges)])
        assert all(engine.graph.edge_count() == edges for edges, engine in offers.items())


@pytest.mark.parametrize("enumerated", [0, 11])
def test_the_bounds_alone_never_pass_the_optimum(enumerated, monkeypatch):
    monkeypatch.setattr(edge_bounds, "_MOST_QUBITS_ENUMERATED_AT_ONCE", enumerated)
    joined = nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(6))
    joined.add_edge(0, 5)
    above_trees = 0
    for graph in [joined, nx.petersen_graph(), *connected_graphs(60, [6, 8, 9, 10])]:
        rows, bounds = bit_rows(graph), []
        finished(edge_bounds.bound_edges(BitAdjacency(rows), bounds.append))
        assert max(bounds) <= finished(class_enumeration.enumerate_class(rows, lambda *_: None))
        above_trees += max(bounds) > len(graph)
    assert above_trees > 15


def test_light_stabilizers_are_all_that_the_lighter_ones_do_not_span():
    for graph in connected_graphs(30, [4, 7, 9]):
        rows, lighter = bit_rows(graph), []
        weights = {x: (x | combine(rows, x)).bit_count() for x in range(1, 1 << len(rows))}
        search = LightStabilizers(rows)
        while (spanned := gf2_rank(lighter)) < len(rows):
            assert search.rank == spanned
            found = finished(search.next_weight())
            layer = [x for x, weight in weights.items() if weight == search.weight]
            assert found == {x for x in layer if gf2_rank([*lighter, x]) > spanned}
            lighter += layer


def test_both_representations_foresee_what_a_move_changes():
    for graph in connected_graphs(10, [8]):
        graph = nx.convert_node_labels_to_integers(graph)
        sets = SetAdjacency(list(map(set, neighbour_lists(graph))))
        for form, (u, v) in itertools.product([BitAdjacency(bit_rows(graph)), sets], graph.edges):
            once = complemented(graph, u)
            pivoted = complemented(complemented(once, v), u)
            assert form.complement_change(u) == len(once.edges) - len(graph.edges)
            assert form.pivot_change(u, v) == len(pivoted.edges) - len(graph.edges)


@pytest.mark.parametrize(
    ("graph", "proven"),
    [
        (nx.cycle_graph(70), True),
        (nx.random_labeled_tree(70, seed=1), True),
        (nx.random_regular_graph(3, 70, seed=1), True),
        (nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 7)), False),
    ],
)
def test_a_scrambled_network_gets_its_own_edges_back(graph, proven):
    result = gs.fewest_edges(scrambled(graph, 1))
    assert (result.value, result.optimal) == (len(graph.edges), proven)
    assert result.lower_bound >= 0.9 * result.value


def test_components_add_up_and_keep_their_attributes():
    graph = nx.disjoint_union_all([nx.complete_graph(5), nx.path_graph(4), nx.cycle_graph(5)])
    graph.add_node("alone", pos=(1, 2))
    result = gs.fewest_edges(graph, time_limit=None)
    assert (result.value, result.optimal) == (4 + 3 + 5, True)
    assert result.graph.nodes["alone"] == {"pos": (1, 2)}
    assert set(result.gates) <= set(range(5))


def test_no_time_leaves_the_graph_with_a_true_bound():
    result = gs.fewest_edges(nx.complete_graph(9), time_limit=0)
    assert (result.value, result.lower_bound, result.gates) == (36, 8, {})
    with pytest.raises(gs.InputError, match="the time limit is 'soon'"):
        gs.fewest_edges(nx.path_graph(3), time_limit="soon")


def test_a_glance_promises_no_more_than_the_search_keeps():
    cliques = nx.disjoint_union_all([nx.complete_graph(70), nx.path_graph(2100)])
    for graph in [cliques, *(named_graph(seed, 18, 0.6) for seed in range(4))]:
        edges = len(graph.edges)
        reached = gs.fewest_edges(graph, verify=False).value
        assert reached <= edges_at_a_glance(graph, edges, 0) < edges


def random_protocol(seed):
    rng, state = random.Random(seed), gs.GraphState(named_graph(seed, 6, 0.7), seed=seed)
    state.attach(rng.sample(state.qubits, 3))
    for qubit in rng.sample(state.qubits, 3):
        state.apply(qubit, rng.choice(CLIFFORDS))
        state.measure(qubit, rng.choice("XYZ"))
    return state.to_protocol()


def test_a_moved_protocol_works_on_every_outcome_with_the_fewest_gates():
    for seed in range(30):
        old = random_protocol(seed)
        new = gs.with_fewest_gates(old, verify=False)
        assert len(new.resource.edges) == gs.fewest_edges(old.resource).value
        assert edge_set(new.target) == edge_set(old.target)
        assert (new.qubits, new.ancillas, new.clusters) == (old.qubits, old.ancillas, old.clusters)
        assert list(new.measurements) == list(old.measurements)
        assert works_on_every_outcome(new)


def test_protocols_that_share_a_resource_stay_on_one():
    graph = nx.complete_multipartite_graph(3, 3, 3)
    clustering = gs.ancilla_integrity(graph, 1)
    shared = gs.distance(graph, nx.complete_graph(9))
    menu = gs.clustering_menu(graph, [[range(3), range(3, 9)], [range(6), range(6, 9)]])
    for given, protocols in [
        (clustering, lambda result: [result.protocol, result.keep_protocol]),
        ([clustering.protocol, clustering.keep_protocol], list),
        (shared, lambda result: result.protocols),
        (menu, lambda result: [*result.protocols, result.keep_protocol]),
    ]:
        before, after = protocols(given), protocols(gs.with_fewest_gates(given))
        assert len({frozenset(edge_set(protocol.resource)) for protocol in after}) == 1
        for old, new in zip(before, after, strict=True):
            assert len(new.resource.edges) < len(old.resource.edges) / 2
            assert edge_set(new.target) == edge_set(old.target)
            assert works_on_every_outcome(new)


def test_what_cannot_be_moved_is_refused():
    with pytest.raises(gs.InputError, match="protocols 1 and 2 have different resources"):
        gs.with_fewest_gates([random_protocol(1), random_protocol(2)])
    for nothing in ([], nx.path_graph(3), "protocol.json"):
        with pytest.raises(gs.InputError, match="there is no protocol"):
            gs.with_fewest_gates(nothing)
    forgetful = gs.Protocol(nx.complete_graph(4), {0: "Z"}, {}, nx.complete_graph([1, 2, 3]))
    with pytest.raises(gs.InputError, match="wrong as it is"):
        gs.with_fewest_gates(forgetful)


def test_steepest_steps_count_their_edges_and_stay_in_the_class():
    graph = named_graph(0, 45, 0.5)
    annealer = EdgeAnnealer(BitAdjacency(bit_rows(graph)), random.Random(0))
    finished(annealer._steepest(100))
    best = annealer.bounds.witness.graph
    assert best.edge_count() == annealer.bounds.value < 0.9 * len(graph.edges)
    assert gs.local_equivalence(graph, graph_of_rows(best.rows_on(range(45)), list(graph)))
