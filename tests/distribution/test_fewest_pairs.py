import random
from itertools import combinations

import networkx as nx
import pytest
import stim

import graphstates as gs
from graphstates._distribution.assembly import assembled
from graphstates._distribution.dismantling import Dismantling, Turn
from graphstates._distribution.links import Links
from graphstates._distribution.pair_bounds import CutProgram, joining_bound
from graphstates._distribution.site_ranks import SiteRanks
from graphstates._distribution.spanning_trees import SpanningTree, cheapest_paths
from graphstates._graphs.numbered import bit_rows
from graphstates._search.clock import Clock
from tests.delivery.replay import makes, signed_stabilizers
from tests.distribution.oracles import (
    cut_bound,
    random_case,
    random_map,
    replay,
    scrambled,
    tree_cost,
)
from tests.helpers import named_graph


@pytest.fixture(autouse=True)
def brief_searches(monkeypatch):
    monkeypatch.setattr("graphstates._distribution.fewest_pairs._MOST_WORK", 200_000)
    monkeypatch.setattr("graphstates._distribution.solving._MOST_WORK_FOR_GATES", 10_000)


def numbered_links(seed, size, extra_links):
    topology = nx.convert_node_labels_to_integers(random_map(seed, size, extra_links))
    rng = random.Random(seed)
    nx.set_edge_attributes(topology, {link: rng.randint(0, 4) for link in topology.edges}, "cost")
    return topology, Links(size, nx.get_edge_attributes(topology, "cost"))


@pytest.mark.parametrize("seed", range(24))
def test_the_bound_is_that_of_exhaustive_search_and_no_simple_way_is_better(seed):
    graph, sites, topology = random_case(seed, 5 + seed % 4, 4 + seed % 2, 1 + seed % 3)
    made = gs.fewest_pairs(graph, sites, topology)
    assert made.sites == sites
    assert made.value == replay(made, graph, topology)
    assert made.lower_bound == cut_bound(graph, sites, topology)
    hops = dict(nx.all_pairs_shortest_path_length(topology))
    assert made.value <= made.per_edge == sum(hops[sites[u]][sites[v]] for u, v in graph.edges)
    trees = nx.SpanningTreeIterator(nx.convert_node_labels_to_integers(topology))
    numbers = {qubit: list(topology).index(site) for qubit, site in sites.items()}
    assert made.value <= min(tree_cost(graph, numbers, tree) for tree in trees)


@pytest.mark.parametrize("seed", range(12))
def test_a_tree_topology_is_proven_optimal_even_with_no_time(seed):
    graph, sites, tree = random_case(seed, 10 + 2 * seed, 2 + seed % 9, 0)
    nx.set_edge_attributes(tree, {link: i % 4 for i, link in enumerate(tree.edges)}, "cost")
    made = gs.fewest_pairs(graph, sites, tree, link_costs="cost", time_limit=0)
    assert made.optimal
    assert made.value == tree_cost(graph, sites, tree)
    replay(made, graph, tree)


@pytest.mark.parametrize("seed", range(80))
def test_any_plan_gives_a_circuit_of_the_cost_that_it_counts(seed):
    rng, graph = random.Random(seed), named_graph(seed, 6 + seed % 14)
    topology, links = numbered_links(seed, 6, seed % 9)
    site_of = rng.choices(range(6), k=len(graph))
    plan = [
        rng.randrange(len(graph))
        if rng.random() < 0.2
        else Turn(rng.randrange(6), rng.randrange(6), rng.randint(-1, 9), rng.random() < 0.5)
        for _ in range(rng.randrange(9))
    ]
    done = Dismantling(bit_rows(graph), site_of, links).after(plan)
    delivery = assembled(done, [0] * len(graph), graph, {}, links, range(6)).link_by_link()
    assert makes(delivery.to_stim(), delivery.outputs.values(), signed_stabilizers(graph), runs=4)
    assert list(delivery.sites.values()) == site_of
    assert sum(topology.edges[link]["cost"] * n for link, n in delivery.pairs.items()) <= done.cost


@pytest.mark.parametrize("seed", range(8))
def test_annealed_trees_keep_their_cost_up_to_date(seed):
    graph, (topology, links) = named_graph(seed, 14, 0.25), numbered_links(seed, 7, 3)
    site_of = random.Random(seed).choices(range(7), k=14)
    tree = SpanningTree(cheapest_paths(links, 0), links, SiteRanks(bit_rows(graph), site_of, 7))
    list(tree.anneal(300, 50, random.Random(seed)))
    links_of_tree = [link for link in enumerate(tree._parents) if link[1] >= 0]
    assert nx.is_tree(spanning := topology.edge_subgraph(links_of_tree))
    assert tree.cost == tree_cost(graph, dict(zip(graph, site_of, strict=True)), spanning)


@pytest.mark.parametrize("seed", range(30))
def test_the_cheapest_steiner_tree_lies_between_the_bound_and_the_heuristic(seed):
    topology, links = numbered_links(seed, 8, seed % 8)
    ends = random.Random(seed).sample(range(8), 2 + seed % 7)
    others = [site for site in topology if site not in ends]
    parts = (
        topology.subgraph([*ends, *more]) for n in range(7) for more in combinations(others, n)
    )
    trees = (nx.minimum_spanning_tree(part, "cost") for part in parts if nx.is_connected(part))
    cheapest, mask = min(tree.size("cost") for tree in trees), sum(1 << end for end in ends)
    assert joining_bound(links, [mask]) <= cheapest <= links.tree(mask).cost
    if len(ends) in (2, 8):
        assert joining_bound(links, [mask]) == links.tree(mask).cost


@pytest.mark.parametrize("seed", range(4))
def test_the_cuts_that_are_grown_on_a_large_map_give_a_true_bound(seed, monkeypatch):
    graph, (_, links) = named_graph(seed, 16, 0.2), numbered_links(seed, 9, 5)
    ranks = SiteRanks(bit_rows(graph), random.Random(seed).choices(range(9), k=16), 9)
    exact, grown = [], []
    list(CutProgram(links, ranks.rank, Clock(None)).solve(exact.append))
    monkeypatch.setattr("graphstates._distribution.pair_bounds._MOST_SITES_ALL_CUTS", 0)
    list(CutProgram(links, ranks.rank, Clock(None)).solve(grown.append))
    assert 0.9 * max(exact) <= max(grown) <= max(exact)


def test_a_mixture_beats_stars_alone_and_trees_alone():
    # A GHZ state on a triangle of sites wants a tree, and three Bell pairs around another do not.
    topology = nx.Graph(["ab", "bc", "ca", "cd", "de", "ec"])
    dense = nx.gnp_random_graph(9, 0.6, seed=2)
    graph = nx.disjoint_union(dense, nx.Graph([(0, 1), (2, 3), (4, 5)]))
    sites = dict(zip(graph, "aaabbbccc" + "cddeec", strict=True))
    made = gs.fewest_pairs(graph, sites, topology)
    trees = [tree_cost(graph, sites, tree) for tree in nx.SpanningTreeIterator(topology)]
    assert made.value == replay(made, graph, topology) < min(trees)
    assert made.optimal


def test_a_ghz_state_on_a_large_map_takes_a_pair_for_each_further_site_and_few_gates():
    topology = nx.connected_watts_strogatz_graph(50, 4, 0.3, seed=1)
    made = gs.fewest_pairs(nx.complete_graph(50), None, topology)
    assert (made.value, made.optimal) == (49, True)
    assert made.local_gates < 50
    assert gs.fewest_pairs(nx.complete_graph(12), "aaaaaabbbbbb").local_gates == 10


@pytest.mark.parametrize("seed", range(4))
def test_locally_equivalent_graphs_cost_the_same(seed):
    graph = nx.random_labeled_tree(18, seed=seed)
    graph.add_edges_from([(0, 9), (3, 14)])
    sites = random.Random(seed).choices("abcd", k=18)
    dense = scrambled(graph, seed, 100)
    made = gs.fewest_pairs(dense, sites)
    assert replay(made, dense) == gs.fewest_pairs(graph, sites).value


def test_any_stabilizer_state_is_made_with_its_signs():
    circuit = stim.Circuit("H 0 2 5\nCX 0 1 2 3 1 4 5 2\nS 4 2\nX 1\nCY 3 0\nSQRT_X 5\nZ 3")
    made = gs.fewest_pairs(circuit.to_tableau(), "abcabc", nx.path_graph("axbc"))
    replay(made, range(6), stabilizers=circuit.to_tableau().to_stabilizers())


def test_a_protocol_stands_for_its_resource():
    protocol = gs.ancilla_integrity(named_graph(2, 7, 0.5), 1).protocol
    replay(gs.fewest_pairs(protocol, "abcabcab"), protocol.resource)


def test_costs_steer_the_pairs_and_may_be_fractions():
    topology = nx.cycle_graph("abc")
    made = gs.fewest_pairs(nx.path_graph("ab"), None, topology, link_costs={("b", "a"): 2.25})
    assert (made.value, made.pairs, made.optimal) == (2, {("a", "c"): 1, ("b", "c"): 1}, True)
    made = gs.fewest_pairs(nx.path_graph("ab"), None, topology, link_costs={("b", "a"): 1.75})
    assert (made.value, made.pairs, made.optimal) == (1.75, {("a", "b"): 1}, True)
    nx.set_node_attributes(topology, {s: {"lon": 0, "lat": i} for i, s in enumerate("abc")})
    made = gs.fewest_pairs(nx.path_graph("ab"), None, topology, link_costs="length_km")
    assert made.value == pytest.approx(111.2, abs=0.1)


def test_parts_of_a_map_need_no_path_unless_the_state_joins_them():
    topology = nx.Graph(["ab", "bc", "ca", "de"])
    graph = nx.Graph(["ab", "bc", "ca", "de"])
    assert replay(gs.fewest_pairs(graph, None, topology), graph, topology) == 3
    with pytest.raises(gs.InputError, match="no path joins the sites 'a' and 'e'"):
        gs.fewest_pairs(nx.Graph(["ae"]), None, topology)


@pytest.mark.parametrize("graph", [nx.Graph(), nx.empty_graph(3), nx.path_graph(3)])
def test_a_state_on_one_site_takes_no_pair(graph):
    made = gs.fewest_pairs(graph, dict.fromkeys(graph, "home"))
    assert (made.value, made.optimal, made.pairs, made.verification.ok) == (0, True, {}, True)


def test_a_seed_fixes_the_circuit_and_progress_ends_at_the_result():
    graph, sites, topology = random_case(5, 20, 6, 6)
    steps = []
    made = gs.fewest_pairs(graph, sites, topology, progress=steps.append)
    assert made.to_stim() == gs.fewest_pairs(graph, sites, topology).to_stim()
    assert (steps[-1].value, steps[-1].lower_bound) == (made.value, made.lower_bound)


def test_ctrl_c_gives_the_best_so_far():
    def interrupt(progress):
        if seen:
            raise KeyboardInterrupt
        seen.append(progress)

    seen, (graph, sites, topology) = [], random_case(5, 20, 6, 6)
    made = gs.fewest_pairs(graph, sites, topology, time_limit=None, progress=interrupt)
    assert made.lower_bound < replay(made, graph, topology) <= seen[0].value


@pytest.mark.parametrize(
    ("sites", "options", "words"),
    [
        ({0: 0, 1: 1}, {}, "no site is given for the qubit 2"),
        ([0, 1], {"topology": nx.path_graph(3)}, "no site is given for the qubit 2"),
        (None, {"topology": nx.path_graph(2)}, "no site is given for the qubit 2"),
        ([0, 1, 2, 3], {}, "4 sites for 3 qubits"),
        ({0: 0, 1: 1, 2: 1, 7: 1}, {}, "no qubit is named 7"),
        ("abc", {"topology": nx.path_graph("ab")}, "no site is named 'c'"),
        (nx.path_graph(3), {}, "give a topology as the third argument"),
        ([[0], [1], [2]], {}, "a site must be a name"),
        (None, {"topology": [(0, 1)]}, "not a networkx graph"),
        (None, {"link_costs": "km"}, "give a topology"),
        (None, {"topology": nx.path_graph(3), "link_costs": "km"}, "0 -- 1 has no 'km'"),
        (None, {"topology": nx.path_graph(3), "link_costs": {(0, 2): 1}}, "is no link"),
        (None, {"link_costs": {(0, 2): -1}}, "0 -- 2 has the cost -1"),
    ],
)
def test_bad_input_is_named(sites, options, words):
    with pytest.raises(gs.InputError, match=words):
        gs.fewest_pairs(nx.path_graph(3), sites, **options)


def test_the_bound_counts_whole_pairs():
    # Half a pair on each link of a ring meets every cut of a GHZ state.
    links = Links(6, dict.fromkeys(nx.cycle_graph(6).edges, 1))
    bounds, ranks = [], SiteRanks(bit_rows(nx.complete_graph(6)), range(6), 6)
    list(CutProgram(links, ranks.rank, Clock(None)).solve(bounds.append))
    assert (min(bounds), max(bounds)) == (3, 5)


def test_a_site_pays_its_blocks_where_stars_would_cost_more():
    graph = nx.Graph(["ax", "ay", "by", "bz"])  # The rows of a and b overlap at the site of y.
    site_of, links = [0, 1, 2, 0, 3], Links(4, {(0, 1): 1, (0, 2): 1, (0, 3): 1})
    done = Dismantling(bit_rows(graph), site_of, links).after([Turn(0, 0)])
    assert done.cost == 3
    assert assembled(done, [0] * 5, graph, {}, links, range(4)).verify()
