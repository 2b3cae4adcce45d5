import itertools
import random

import networkx as nx
import pytest

import graphstates as gs
from graphstates._conversion.clifford_frames import CODES, commutation_matrix, generators
from graphstates._conversion.distance import qubit_branching
from graphstates._conversion.distance.clustering_bounds import through_clustering, widen_cut_gap
from graphstates._conversion.distance.syndrome_branching import frame_within
from graphstates._graphs.gf2 import rank
from graphstates._graphs.numbered import bit_rows
from graphstates._search.bounds import Bounds
from graphstates._search.clock import Clock
from graphstates._search.racing import run_all
from tests.conversion.oracles import graph_on, pairs_in, pairs_within, scrambled
from tests.helpers import edge_set, flipped, named_graph, subsets, works_on_every_outcome


def random_graphs(seed, size, count=2):
    rng, names = random.Random(seed), list(named_graph(seed, size))
    graphs = []
    for _ in range(count):
        density = rng.choice([0.15, 0.3, 0.5, 0.8])
        edges = [pair for pair in itertools.combinations(names, 2) if rng.random() < density]
        graphs.append(graph_on(rng.sample(names, size), edges))
    return graphs


def check_resource(result, targets):
    assert len(result.ancillas) == result.value == len(result.resource) - len(targets[0])
    assert list(result.resource) == [*targets[0], *result.ancillas]
    assert edge_set(result.resource.subgraph(targets[0])) == edge_set(targets[0])
    assert all(result.verifications)
    for protocol, target in zip(result.protocols, targets, strict=True):
        assert protocol.qubits == tuple(result.resource)
        assert edge_set(protocol.resource) == edge_set(result.resource)
        assert tuple(protocol.measurements) == protocol.ancillas == result.ancillas
        assert edge_set(protocol.target) == edge_set(target)
        assert result.value > 5 or works_on_every_outcome(protocol)


def finished(search):
    return run_all([search], lambda: None, lambda: None)[0]


def test_distance_matches_the_definition():
    graphs = [frozenset(edges) for edges in subsets(pairs_in(range(4)))]
    values = set()
    for pair in random.Random(0).sample(list(itertools.product(graphs, repeat=2)), 200):
        expected = next(k for k in range(3) if pair in pairs_within(4, k))
        result = gs.distance(*(graph_on(range(4), edges) for edges in pair), verify=False)
        assert (result.value, result.optimal) == (expected, True)
        values.add(expected)
    assert values == {0, 1, 2}


def by_qubits(first, second):
    costs = [len(first) + 1]

    def offer(frame):
        costs.append(rank(commutation_matrix(first, second, frame)))

    finished(
        qubit_branching.exhaust_frames(first, second, range(len(first)), lambda: costs[-1], offer)
    )
    return costs[-1]


@pytest.mark.parametrize("seed", range(40))
def test_each_exact_search_is_right_by_itself(seed):
    g, h = random_graphs(seed, 5 if seed < 6 else 6 + seed % 3)
    first, second = bit_rows(g), bit_rows(h, g)
    least = by_qubits(first, second)
    if len(g) == 5:
        frames = itertools.product(CODES, repeat=5)
        assert least == min(rank(commutation_matrix(first, second, frame)) for frame in frames)
    frame = finished(frame_within(least, generators(first), second))
    assert rank(commutation_matrix(first, second, frame)) == least
    assert not least or finished(frame_within(least - 1, generators(first), second)) is None
    assert gs.distance(g, h, verify=False).value == least


@pytest.mark.parametrize("seed", range(15))
def test_it_is_a_metric_on_classes(seed):
    f, g, h = random_graphs(seed, 4 + seed % 5, 3)
    result = gs.distance(f, g)
    check_resource(result, [f, g])
    assert result.optimal
    assert result.value == gs.distance(scrambled(g, seed), f).value
    assert result.value <= gs.distance(f, h).value + gs.distance(h, g).value
    assert result.value <= gs.rank_distance(f, g).value <= gs.flip_distance(f, g).value
    assert gs.distance(f, scrambled(f, seed)).value == 0


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize("family", ["random:30,0.5", "grid:5x6"])
def test_planted_pairs_are_proven(family, k):
    g = h = gs.graph_family(family)
    rng = random.Random(k)
    for _ in range(k):
        h = flipped(h, rng.sample(list(g), 15))
    h = scrambled(h, k)
    result = gs.distance(g, h)
    assert (result.value, result.optimal) == (k, True)
    check_resource(result, [g, h])


def test_distance_adds_up_over_common_components():
    g, h = (nx.disjoint_union_all([graph(6)] * 8) for graph in (nx.cycle_graph, nx.empty_graph))
    result = gs.distance(g, h)
    assert (result.value, result.optimal) == (8 * 3, True)


def test_no_time_gives_a_verified_upper_bound():
    g, h = random_graphs(0, 20)
    result = gs.distance(g, h, time_limit=0)
    assert not result.optimal
    check_resource(result, [g, h])


def test_an_interrupt_returns_the_best_so_far():
    g, h = (nx.gnp_random_graph(30, 0.5, seed) for seed in (1, 2))
    reports = []

    def interrupt(progress):
        reports.append(progress)
        if len(reports) == 2:
            raise KeyboardInterrupt

    result = gs.distance(g, h, progress=interrupt)
    assert 0 < result.lower_bound == reports[1].lower_bound < result.value < reports[0].value
    check_resource(result, [g, h])


def test_ancillas_get_fresh_names_and_the_input_is_kept():
    g, h = nx.path_graph(["ancilla0", (1, 2), 3]), nx.empty_graph([3, "ancilla0", (1, 2)])
    assert gs.distance(g, h).ancillas == ("ancilla1",)
    assert (len(g), len(g.edges), nx.is_frozen(g)) == (3, 2, False)
    assert gs.distance(nx.Graph(), nx.Graph()).value == 0


@pytest.mark.parametrize("seed", range(15))
def test_one_resource_serves_several_targets(seed):
    targets = random_graphs(seed, 5, 1 + seed % 5)
    result = gs.shared_resource(iter(targets))
    check_resource(result, targets)
    distances = [[gs.distance(g, h, verify=False).value for h in targets] for g in targets]
    assert result.lower_bound == max(map(max, distances))
    assert result.value <= min(map(sum, distances))


def test_bad_targets_are_refused():
    path = nx.path_graph(3)
    for targets, words in [
        ([], "no targets"),
        (path, "list of graphs"),
        ([path, path, nx.path_graph(4)], "only target 3 has 3"),
    ]:
        with pytest.raises(gs.InputError, match=words):
            gs.shared_resource(targets)


def test_only_the_graphs_of_the_answer_are_built(monkeypatch):
    g, h, built, build = nx.path_graph(6), nx.cycle_graph(6), [], nx.Graph.__init__
    monkeypatch.setattr(nx.Graph, "__init__", lambda graph: built.append(graph) or build(graph))
    result = gs.distance(g, h, verify=False)
    assert built == [result.resource, *(protocol.target for protocol in result.protocols)]


@pytest.mark.parametrize("seed", [0, 1])
def test_the_distance_to_a_product_state_is_proven_by_clustering(seed):
    graphs = [scrambled(nx.path_graph(30), seed), nx.empty_graph(30)]
    result = gs.distance(*graphs[:: -1 if seed else 1], time_limit=None)
    assert (result.value, result.optimal) == (15, True)


def test_clustering_and_cuts_alone_never_pass_the_least_cost_of_a_frame():
    tight = 0
    for seed in range(40):
        g = named_graph(seed, 7, 0.5)
        h = named_graph(seed + 50, 7, 0.15 * (seed % 3))
        rows, rng = [bit_rows(g), bit_rows(h)], random.Random(seed)
        least, bounds, frames = least_cost(*rows), Bounds(8, None, 0), []
        list(through_clustering(*rows, bounds, frames.append, Clock(None), rng))
        costs = [rank(commutation_matrix(*rows[::-1], frame)) for frame in frames]
        assert bounds.lower <= least <= min(costs, default=8)
        assert h.edges or bounds.lower == min(costs)
        list(itertools.islice(widen_cut_gap(*rows, bounds, rng), 500))
        assert bounds.lower <= least
        tight += bounds.lower == least
    assert tight > 10


def least_cost(first, second):
    best = Bounds(len(first) + 1, None, 0)

    def offer(frame):
        best.offer(rank(commutation_matrix(first, second, frame)), frame)

    order = range(len(first))
    list(qubit_branching.exhaust_frames(first, second, order, lambda: best.value, offer))
    return best.value
