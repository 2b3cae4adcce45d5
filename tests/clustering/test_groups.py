"""Given groups: whole parts against every wiring and basis, and each bound on its own."""

import functools
import itertools
import math
import random

import networkx as nx
import pytest

import graphstates as gs
from graphstates._clustering import problem as problem_module
from graphstates._clustering.groups import rank_bound as rank_module
from graphstates._clustering.groups.cut_edges import crossing_edges, forced_joins, without_leaves
from graphstates._clustering.groups.rank_bound import rank_bound, rising_bounds
from graphstates._clustering.groups.whole_groups import _WholeCost
from graphstates._clustering.partition_cost import PartitionCost, part_masks
from graphstates._graphs.gf2 import mask_of
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import bit_rows, component_masks, neighbour_lists
from tests.clustering import oracles
from tests.clustering.cases import planted_graph, twinned_graph
from tests.helpers import named_graph, works_on_every_outcome


def finished(search):
    try:
        while True:
            next(search)
    except StopIteration as end:
        return end.value


def searched_cost(neighbours, separation):
    """By the exact search alone, which knows neither leaves nor the rank bound."""
    start = Lagrangian([mask_of(around) for around in neighbours])
    return next(k for k in itertools.count() if finished(separation.within(start, k)))


def cost(neighbours, colours):
    return searched_cost(neighbours, PartitionCost(part_masks(colours)))


def parts_of(graph, colours):
    return [[v for v, c in zip(graph, colours, strict=True) if c == i] for i in set(colours)]


@functools.cache
def random_case(seed):
    rng = random.Random(seed)
    graph = named_graph(seed, rng.randint(5, 9), rng.choice([0.25, 0.4, 0.6]))
    neighbours, parts = neighbour_lists(graph), rng.randint(2, 5)
    colours = [rng.randrange(parts) for _ in graph]
    return neighbours, colours, cost(neighbours, colours)


@pytest.mark.parametrize("seed", range(6))
def test_groups_match_every_wiring_and_basis(seed):
    rng, graph = random.Random(seed), named_graph(seed, 5 + seed % 2, 0.3 + seed % 3 / 10)
    neighbours = neighbour_lists(graph)
    outcomes = [oracles.ancilla_outcomes(graph, k) for k in range(3)]
    for _ in range(12):
        colours = [rng.randrange(3) for _ in graph]
        masks, parts = frozenset(part_masks(colours)), parts_of(graph, colours)
        parting = [
            (k, sum(c.bit_count() == 1 for c in clusters), len(clusters))
            for k in range(3)
            for clusters in outcomes[k]
            if all(any(c & ~mask == 0 for mask in masks) for c in clusters)
        ]
        result = gs.ancillas_needed(graph, parts, time_limit=None)
        reached = (result.value, len(result.alone), len(result.clusters))
        assert reached == min(parting, default=(max(3, result.value), *reached[1:]))
        whole = gs.ancillas_needed(graph, parts, whole=True, time_limit=None)
        assert whole.optimal
        assert set(whole.clusters) == set(map(frozenset, parts))
        assert min(whole.value, 3) == [*(masks in found for found in outcomes), True].index(True)
        assert searched_cost(neighbours, _WholeCost(colours)) == whole.value
        assert whole.value >= result.value + forced_joins(neighbours, colours)
    assert works_on_every_outcome(whole.protocol)


@pytest.mark.parametrize("seed", range(20))
def test_two_groups_of_a_connected_graph_always_stay_whole(seed):
    rng, graph = random.Random(seed), twinned_graph(seed, 30 + 5 * seed)
    graph = graph.subgraph(max(nx.connected_components(graph), key=len))
    colours = [0, 1, *(rng.random() < 0.3 for _ in range(len(graph) - 2))]
    parts = parts_of(graph, colours)
    result = gs.ancillas_needed(graph, parts, time_limit=None, verify=False)
    assert result.value == gs.cut_rank(graph, parts[0])
    assert set(result.clusters) == set(map(frozenset, parts))


def test_a_hub_between_two_other_groups_is_freed_only_by_leaving_it_alone():
    graph, parts = nx.Graph(["ha", "hb", "hx", "xy", "ac", "bd"]), ["hxy", "ac", "bd"]
    assert gs.ancillas_needed(graph, parts).alone == {"h"}
    assert forced_joins(neighbour_lists(graph), [0, 1, 2, 0, 0, 1, 2]) == 1
    whole = gs.ancillas_needed(graph, parts, whole=True)
    assert (whole.value, whole.optimal, whole.alone) == (2, True, set())


def test_a_group_that_was_never_connected_is_joined_by_one_ancilla():
    result = gs.ancillas_needed(nx.empty_graph(40), [range(39), [39], []], whole=True)
    assert (result.value, result.optimal, result.alone) == (1, True, {39})


@pytest.mark.parametrize("seed", range(8))
def test_groups_stay_whole_without_bit_rows_and_without_time(monkeypatch, seed):
    monkeypatch.setattr(problem_module, "MAX_EXACT_VERTICES", 8)
    rng, graph = random.Random(seed), twinned_graph(seed, 40)
    parts = parts_of(graph, [rng.randrange(2 + seed % 3) for _ in graph])
    result = gs.ancillas_needed(graph, parts, whole=True, time_limit=0)
    assert set(result.clusters) == set(map(frozenset, parts))


def test_a_dict_gives_each_vertex_its_group():
    graph, membership = nx.path_graph("abcde"), dict(zip("dbeac", "ENENN", strict=True))
    groups = {frozenset("abc"), frozenset("de")}
    assert set(gs.ancillas_needed(graph, membership).clusters) == groups
    assert set(gs.clustering_menu(graph, [membership]).protocols[0].clusters) == groups
    assert set(gs.ancillas_needed(graph, dict.fromkeys(groups)).clusters) == groups
    with pytest.raises(gs.InputError, match="misses 'c'"):
        gs.ancillas_needed(graph, dict(zip("dbea", "ENEN", strict=True)))


def test_a_group_with_an_unknown_qubit_is_named():
    with pytest.raises(gs.InputError, match=r"part 2 of the partition: no vertex is named 'z'"):
        gs.ancillas_needed(nx.path_graph("abc"), ["ab", "cz"], whole=True)


def test_removing_leaves_is_exact():
    removed = 0
    for neighbours, colours, expected in map(random_case, range(80)):
        fans, core = without_leaves(crossing_edges(neighbours, [colours]))
        assert all(len(around) != 1 for around in core)
        assert len(fans) + cost(core, colours) == expected
        removed += len(fans)
    assert removed > 40


@pytest.mark.parametrize(("block", "least_met"), [(1, 68), (2, 77)])
def test_the_rank_bound_never_exceeds_the_cost_and_mostly_meets_it(block, least_met):
    gaps = [
        expected - math.ceil(finished(rank_bound(neighbours, [colours], random.Random(0), block)))
        for neighbours, colours, expected in map(random_case, range(80))
    ]
    assert min(gaps) == 0
    assert gaps.count(0) >= least_met


@pytest.mark.parametrize("seed", range(6))
def test_the_bounds_respect_planted_solutions_across_word_borders(seed, monkeypatch):
    kinds = random.Random(seed).choices(["flip", "star", "pair"], k=4)
    graph, planted = planted_graph(seed, kinds, 5, 27), len(kinds) + kinds.count("pair")
    neighbours, colours = neighbour_lists(graph), [vertex // 27 for vertex in graph]
    bounds = list(rising_bounds(neighbours, [colours], random.Random(seed)))
    assert bounds == sorted(bounds)
    assert bounds[-1] == planted
    monkeypatch.setattr(rank_module, "_MOST_ROWS", 70)  # Only a subgraph fits.
    assert max(rising_bounds(neighbours, [colours], random.Random(seed))) <= planted


def test_the_rank_bound_adds_up_before_it_is_rounded():
    cycles = neighbour_lists(nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(5)))
    assert max(rising_bounds(cycles, [[v % 5 for v in range(10)]], random.Random(0))) == 5


def test_the_bound_for_several_partitions_prices_them_together():
    square = neighbour_lists(nx.cycle_graph(4))
    across, down = [0, 0, 1, 1], [0, 1, 1, 0]
    assert max(rising_bounds(square, [across, down], random.Random(0))) == 2
    path = neighbour_lists(nx.path_graph(6))
    choices = [[0, 0, 1, 1, 1, 1], [0, 0, 0, 0, 1, 1]]
    assert max(rising_bounds(path, choices, random.Random(0))) == 2


@pytest.mark.parametrize("seed", range(24))
def test_forced_joins_never_exceed_what_hubs_cost(seed):
    """Hubs with two leaves each, in parts that are paths. Some hubs can share a join."""
    rng, parts = random.Random(seed), 3 + seed % 2
    graph, colours = nx.Graph(), []
    for hub in range(0, 6 + 3 * (seed % 3 == 0), 3):
        graph.add_edges_from([(hub, hub + 1), (hub, hub + 2)])
        colours += rng.sample(range(parts), 3)
    hubs = len(graph) // 3
    for part in parts_of(graph, colours):
        nx.add_path(graph, part)
    claimed = hubs + forced_joins(neighbour_lists(graph), colours)
    too_few = _WithoutHubs(colours).within(Lagrangian(bit_rows(graph)), claimed - 1)
    assert finished(too_few) is None


class _WithoutHubs(PartitionCost):
    """Charges only the parts that hold a finished cluster and something else."""

    def __init__(self, colours):
        self.masks = part_masks(colours)
        super().__init__(self.masks)

    def surcharge(self, state):
        clusters = component_masks(state.rows)
        return sum(any(c != mask and not c & ~mask for c in clusters) for mask in self.masks)


def test_two_hubs_share_a_join_only_among_the_same_three_groups():
    graph = nx.Graph([(0, 1), (0, 2), (3, 4), (3, 5), (0, 4), (1, 3)])
    shared, apart = [0, 1, 2, 1, 0, 2], [0, 1, 2, 1, 0, 3]
    for colours, joins in (shared, 1), (apart, 2):
        assert forced_joins(neighbour_lists(graph), colours) == joins
    for u, v in (0, 4), (1, 3), (2, 5):  # A ring holds each group together.
        graph.add_edge(u, v)
        nx.add_path(graph, [u, *((u, step) for step in range(3)), v])
        shared += [shared[u]] * 3
    result = gs.ancillas_needed(graph, parts_of(graph, shared), whole=True, time_limit=None)
    assert (result.value, result.optimal) == (3, True)
