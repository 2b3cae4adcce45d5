import itertools
import random

import networkx as nx
import pytest

import graphstates as gs
from graphstates._conversion.vertex_minor import minor_search
from graphstates._conversion.vertex_minor.obstructions import links
from graphstates._graphs.gf2 import mask_of
from graphstates._graphs.numbered import bit_rows
from tests.conversion.oracles import graph_on, minors_on, pairs_in, scrambled
from tests.helpers import edge_set, named_graph, subsets, works_on_every_outcome


def check_protocol(protocol, g, h):
    assert protocol.qubits == tuple(g)
    assert edge_set(protocol.resource) == edge_set(g)
    assert set(protocol.target) == set(h)
    assert edge_set(protocol.target) == edge_set(h)
    assert protocol.ancillas == ()
    assert works_on_every_outcome(protocol) if len(g) < 9 else protocol.verify()


@pytest.mark.parametrize("seed", range(24))
def test_every_target_matches_the_definition(seed):
    g = named_graph(seed, 5 + seed % 3)
    chosen = random.Random(seed).sample(list(g), 3 + seed % 2)
    minors = minors_on(g, chosen)
    for edges in map(frozenset, subsets(pairs_in(chosen))):
        h = graph_on(chosen, edges)
        protocol = gs.vertex_minor(g, h, verify=False)
        assert (protocol is not None) == (edges in minors)
        if protocol:
            check_protocol(protocol, g, h)


@pytest.mark.parametrize("racer", range(3))
def test_each_search_finds_planted_minors_by_itself(racer, monkeypatch):
    monkeypatch.setattr(minor_search, "race", lambda searches: searches[racer])
    for seed in range(15):
        g = named_graph(seed, 11)
        h = scrambled(g, seed).subgraph(list(g)[: 3 + seed % 4])
        check_protocol(gs.vertex_minor(g, h), g, h)


@pytest.mark.parametrize("seed", range(40))
def test_links_is_the_least_cut_rank_between_two_sets(seed):
    graph = nx.gnp_random_graph(12, 0.15 + seed % 4 / 10, seed)
    least = min(gs.cut_rank(graph, [0, 1, 2, *free]) for free in subsets(range(6, 12)))
    sides = mask_of(range(3)), mask_of(range(3, 6))
    assert links(bit_rows(graph), *sides, least)
    assert not links(bit_rows(graph), *sides, least + 1)


def test_a_ghz_state_in_a_grid():
    grid, corners = nx.grid_2d_graph(6, 6), [(5, 0), (0, 0), (0, 5), (5, 5)]
    check_protocol(gs.extract_ghz(grid, corners), grid, nx.star_graph(corners))
    # The corner's stabilizer has weight 3, and no stabilizer of the GHZ state has.
    assert gs.extract_ghz(grid, [(0, 0), (0, 1), (1, 0), (3, 3)]) is None


def test_bottlenecks_are_proven():
    assert gs.vertex_minor(nx.cycle_graph(40), nx.Graph([(0, 20), (10, 30)])) is None
    barbell = nx.disjoint_union(named_graph(1, 30, 0.5), named_graph(2, 30, 0.5))
    barbell.add_edge(29, 30)
    assert gs.vertex_minor(barbell, nx.Graph([(0, 58), (1, 59)])) is None


def test_bell_pairs_cross_in_a_grid():
    grid = nx.grid_2d_graph(7, 7)
    pairs = nx.Graph([((0, 0), (6, 6)), ((0, 6), (6, 0)), ((3, 0), (3, 6))])
    check_protocol(gs.vertex_minor(grid, pairs), grid, pairs)


def test_a_bell_pair_needs_only_a_path():
    grid = nx.grid_2d_graph(20, 20)
    check_protocol(gs.extract_bell_pair(grid, (0, 0), (19, 7)), grid, nx.Graph([((0, 0), (19, 7))]))
    grid.add_node("alone")
    assert gs.extract_bell_pair(grid, (0, 0), "alone") is None


def test_targets_on_all_qubits_or_none():
    path = nx.path_graph(3)
    assert gs.vertex_minor(path, nx.complete_graph(3)).measurements == {}
    assert gs.vertex_minor(path, nx.empty_graph(3)) is None
    check_protocol(gs.vertex_minor(path, nx.Graph()), path, nx.Graph())


def test_running_out_of_time_is_not_a_no():
    def interrupt(_):
        raise KeyboardInterrupt

    g, h = nx.gnp_random_graph(40, 0.5, 1), nx.gnp_random_graph(16, 0.5, 2)
    with pytest.raises(gs.TimeLimitError, match="within 0 s"):
        gs.vertex_minor(g, h, time_limit=0)
    with pytest.raises(KeyboardInterrupt):
        gs.vertex_minor(g, h, progress=interrupt)


def test_bad_targets_are_refused():
    path = nx.path_graph("abc")
    with pytest.raises(gs.InputError, match="only the target has 'z'"):
        gs.vertex_minor(path, nx.path_graph("az"))
    for qubits, words in [("az", "named 'z'"), ("aba", "repeat 'a'"), ("a", "two"), (3, "list")]:
        with pytest.raises(gs.InputError, match=words):
            gs.extract_ghz(path, qubits)


def test_a_set_of_qubits_goes_by_the_graphs_order():
    assert set(gs.extract_ghz(nx.path_graph([4, 3, 2, 1, 0]), {0, 2, 4}).target[4]) == {0, 2}


def outcomes_read(protocol):
    return len({q for c in protocol.corrections.values() for q in c.x_from | c.z_from})


@pytest.mark.parametrize("seed", range(3))
def test_a_bell_pair_crosses_a_grid_in_a_zigzag(seed):
    pair = gs.extract_ghz(nx.grid_2d_graph(8, 8), [(1, 1), (6, 6)], seed=seed)
    assert outcomes_read(pair) == 15


def test_a_bell_pair_goes_around_a_hub():
    graph = nx.cycle_graph(["a", "hub", "b", "x", "y"])
    graph.add_edges_from(("hub", leaf) for leaf in range(6))
    assert outcomes_read(gs.extract_bell_pair(graph, "a", "b")) == 3


def fewest_outcomes(g, chosen):
    """The fewest other qubits under products of g's stabilizers that make a GHZ state of 2 or 3.

    On so few qubits every entangled state without a stabilizer on one qubit is a GHZ state.
    """
    paulis = [
        {v: (v in part) + 2 * (len(set(part) & set(g[v])) % 2) for v in g} for part in subsets(g)
    ]
    others, best = [v for v in g if v not in chosen], None
    for bases in itertools.product(range(4), repeat=len(others)):
        cost = sum(map(bool, bases))
        if best is None or cost < best:
            pairs = list(zip(others, bases, strict=True))
            left = {
                tuple(p[v] for v in chosen) for p in paulis if all(p[v] in (0, b) for v, b in pairs)
            }
            if len(left) == 2 ** len(chosen) and all(sum(map(bool, p)) != 1 for p in left):
                best = cost
    return best


def test_extraction_is_within_one_of_the_quietest_on_small_graphs():
    excess = []
    for seed in range(30):
        g = named_graph(seed, 7 + seed % 2, 0.4)
        chosen = list(g)[: 2 + seed % 2]
        if protocol := gs.extract_ghz(g, chosen):
            excess.append(outcomes_read(protocol) - fewest_outcomes(g, chosen))
    assert len(excess) > 20
    assert set(excess) <= {0, 1} and sum(excess) <= 6
