import random
from collections import Counter
from itertools import combinations

import networkx as nx
import pytest

import graphstates as gs
from graphstates._cuts.placement_search import greedy_placement
from graphstates._distribution.links import Links
from graphstates._distribution.modules import Modules
from graphstates._distribution.placement_bounds import CutBound, all_placements
from graphstates._graphs.gf2 import mask_of
from graphstates._graphs.numbered import neighbour_lists
from graphstates._kernels import block_ranks, placement_annealing
from graphstates._kernels.bitsets import pack
from graphstates._kernels.placement_annealing import Block, Machine, PlacementAnnealing
from graphstates._search.clock import Clock
from tests.distribution.oracles import (
    block_rank,
    cut_bound,
    placements,
    random_map,
    replay,
    scrambled,
    tree_cost,
)
from tests.helpers import named_graph


@pytest.fixture(autouse=True)
def brief_searches(monkeypatch):
    placement_annealing._KERNEL.wait(Clock(None))
    monkeypatch.setattr("graphstates._distribution.place_on_modules._LEAST_WORK", 200_000)
    monkeypatch.setattr(
        "graphstates._distribution.place_on_modules._WORK_PER_QUBIT_AND_MODULE", 2000
    )
    monkeypatch.setattr("graphstates._distribution.solving._MOST_WORK_FOR_GATES", 10_000)


@pytest.fixture(params=[True, False], ids=["listed", "annealed"])
def is_listed(request, monkeypatch):
    """Cases that are small enough for exhaustive search would never be annealed."""
    if not request.param:
        monkeypatch.setattr("graphstates._distribution.module_search._MOST_FREE_QUBITS_LISTED", -1)
    return request.param


def assert_fits(made, capacities, pinned=()):
    assert all(count <= capacities[m] for m, count in Counter(made.sites.values()).items())
    assert dict(pinned).items() <= made.sites.items()


@pytest.mark.parametrize("seed", range(8))
def test_on_a_tree_of_modules_the_placement_is_that_of_exhaustive_search(seed, is_listed):
    graph, tree = named_graph(seed, 7, 0.45), random_map(seed, 3 + seed % 2, 0)
    capacities = dict(zip(tree, [2 + seed % 3, 3, 2], strict=False))
    pinned = dict(zip(list(graph)[: seed % 3], capacities, strict=False))
    best = min(tree_cost(graph, sites, tree) for sites in placements(graph, capacities, pinned))
    made = gs.place_on_modules(graph, capacities, tree, pinned=pinned)
    assert made.lower_bound <= best == made.value == replay(made, graph, tree)
    assert made.optimal or not is_listed
    assert_fits(made, capacities, pinned)


@pytest.mark.parametrize("seed", range(6))
def test_on_linked_modules_the_bound_holds_for_every_placement(seed, is_listed):
    graph, capacities = named_graph(seed, 6 + seed % 2, 0.5), {0: 2, 1: 2, 2: 2 + seed % 2}
    triangle = nx.complete_graph(3)
    least = min(cut_bound(graph, sites, triangle) for sites in placements(graph, capacities))
    made = gs.place_on_modules(graph, list(capacities.values()))
    assert made.lower_bound <= least == made.value == replay(made, graph)
    assert made.optimal or not is_listed
    assert_fits(made, capacities)


@pytest.mark.parametrize("seed", range(3))
def test_two_equal_modules_of_middle_size_are_proven(seed):
    graph = nx.random_regular_graph(3, 18, seed=seed)
    made = gs.place_on_modules(graph, [9, 9], time_limit=50)
    assert made.optimal
    assert gs.most_balanced_cut(graph, made.value - 1).width > 9


@pytest.mark.parametrize("seed", range(6))
def test_ranks_that_are_updated_in_place_are_the_ranks(seed):
    rng, size = random.Random(seed), (12, 70)[seed % 2]
    graph = nx.gnp_random_graph(size, (0.5, 0.04, 0.2)[seed % 3], seed=seed)
    rows = pack([mask_of(graph[vertex]) for vertex in graph], size)
    blocks, side = block_ranks.new_blocks(rows, 1, size), [-1] * size
    for _ in range(200):
        vertex = rng.randrange(size)
        old, new = side[vertex], rng.choice([s for s in (-1, 0, 1) if s != side[vertex]])
        foreseen = blocks.rank[0] + block_ranks.rank_change(blocks, 0, vertex, old, new)
        if old >= 0:
            block_ranks.leave(blocks, 0, old, vertex)
        if new >= 0:
            block_ranks.join(blocks, 0, new, vertex)
        side[vertex] = new
        first, second = ([v for v in graph if side[v] == s] for s in (0, 1))
        assert foreseen == blocks.rank[0] == block_rank(graph, first, second)


def test_the_kernel_walks_alike_whether_compiled_or_not(monkeypatch):
    graph = nx.gnp_random_graph(70, 0.08, seed=1)
    blocks = [Block([a], [b], 1 + a) for a, b in combinations(range(3), 2)]
    machine = Machine([24] * 3, [*blocks, Block([0], [1, 2], 2)], [[0, 1, 2], [1, 0, 1], [2, 1, 0]])

    def walk():
        annealing = PlacementAnnealing(neighbour_lists(graph), {5}, Clock(None))
        annealing.restart(machine, [vertex % 3 for vertex in graph], 12345)
        annealing.move(0.4, 0.1, 1.0, 25_000)
        return annealing.best()

    cost, module_of = walk()
    held = [[[v for v in graph if module_of[v] in s] for s in b[:2]] for b in machine.blocks]
    assert cost == sum(
        b.weight * block_rank(graph, *h) for b, h in zip(machine.blocks, held, strict=True)
    )
    assert module_of[5] == 2
    assert module_of != [vertex % 3 for vertex in graph]
    kernel = placement_annealing._KERNEL
    monkeypatch.setattr(kernel, "_compiled", kernel._entry)
    assert walk() == (cost, module_of)


def qaoa_graph(items):
    graph = nx.Graph()
    for pair in combinations(range(items), 2):
        graph.add_edges_from((pair, (item, twin)) for item in pair for twin in "ab")
    return graph


def test_the_greedy_start_buries_whole_items_of_a_qaoa_graph():
    graph = qaoa_graph(20)
    module_of = greedy_placement(neighbour_lists(graph), [115, 115], {}, random.Random(0))
    assert (
        gs.cut_rank(graph, [v for v, module in zip(graph, module_of, strict=True) if module]) == 14
    )


def test_a_scrambled_grid_is_placed_and_cut_as_well_as_the_grid():
    graph = scrambled(nx.grid_2d_graph(10, 10), 1, 300)
    assert graph.number_of_edges() > 1000
    cut = gs.most_balanced_cut(graph, 10, time_limit=120)
    assert (cut.width, cut.optimal) == (50, True)
    made = gs.place_on_modules(graph, [25] * 4)
    assert replay(made, graph) <= 18
    assert made.local_gates < 200


def test_spare_modules_stay_empty_and_a_switch_passes_pairs_on():
    graph = nx.cycle_graph(24)
    made = gs.place_on_modules(graph, [2, 12, 3, 12])
    assert (made.value, set(made.sites.values()), made.optimal) == (2, {1, 3}, True)
    assert gs.place_on_modules(graph, [5, 10**9]).value == 0
    star = nx.star_graph(["switch", "A", "B", "C"])
    made = gs.place_on_modules(graph, dict.fromkeys("ABC", 8), star)
    assert made.pairs == {("switch", module): 2 for module in "ABC"}
    assert made.optimal


def test_no_time_or_no_free_qubit_still_gives_a_placement():
    graph = named_graph(4, 30, 0.2)
    assert_fits(gs.place_on_modules(graph, [10, 10, 10], time_limit=0), [10] * 3)
    pinned = {qubit: index % 3 for index, qubit in enumerate(graph)}
    assert gs.place_on_modules(graph, [10, 10, 10], pinned=pinned).sites == pinned
    assert gs.place_on_modules(nx.Graph(), [1]).value == 0


@pytest.mark.parametrize(
    ("capacities", "options", "words"),
    [
        ({"A": 2, "B": 1}, {}, "the modules 'A', 'B' hold 3 qubits, but the state has 4"),
        ([], {}, "hold 0 qubits"),
        (4, {}, "give the qubits of each module"),
        ([2, -2], {}, "the capacity of 1 is -2"),
        ([2, 2], {"pinned": {0: 1, 1: 1, 3: 1}}, "module 1 holds 2 qubits, too few for the pinned"),
        ([2, 2], {"pinned": {0: 5}}, "no module is named 5"),
        ([2, 2], {"pinned": {9: 0}}, "no qubit is named 9"),
        ([2, 2], {"topology": nx.empty_graph("AB")}, "no path joins the sites 'A' and 'B'"),
        ([2, 2], {"topology": nx.path_graph(3)}, "2 capacities are given for the topology's 3"),
        ({"C": 4}, {"topology": nx.path_graph("AB")}, "no site is named 'C'"),
    ],
)
def test_bad_input_is_named(capacities, options, words):
    with pytest.raises(gs.InputError, match=words):
        gs.place_on_modules(nx.path_graph(4), capacities, **options)


@pytest.mark.parametrize("seed", range(10))
def test_the_bound_from_balanced_cuts_is_true_and_on_two_equal_modules_exact(seed):
    graph, capacities = named_graph(seed, 8), [[4, 4], [5, 4], [3, 3, 2], [6, 1, 1]][seed % 4]
    row, pinned = nx.path_graph(len(capacities)), {0: 1} if seed > 5 else {}
    modules = Modules(Links(len(row), dict.fromkeys(row.edges, 1)), capacities, pinned)
    bounds, graph = [], nx.convert_node_labels_to_integers(graph)
    list(CutBound(neighbour_lists(graph), modules, Clock(None)).prove(bounds.append))
    every = list(placements(graph, dict(enumerate(capacities)), pinned))
    best = min(tree_cost(graph, sites, row) for sites in every)
    assert max(bounds) == best if capacities == [4, 4] else max(bounds) <= best
    listed = all_placements(len(graph), modules, alike=False)
    assert sorted(listed) == sorted(list(sites.values()) for sites in every)


def test_a_gap_stays_open_when_all_placements_have_been_tried():
    graph = named_graph(4, 8, 0.4)
    pinned = {qubit: index // 2 for index, qubit in enumerate(graph)}
    made = gs.place_on_modules(graph, [2] * 4, pinned=pinned)
    assert made.lower_bound == cut_bound(graph, pinned, nx.complete_graph(4)) < made.value
