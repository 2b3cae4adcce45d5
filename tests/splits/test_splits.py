"""Split trees and what is read off them, against brute force from the definitions."""

import gc
import pickle
import random
from collections import Counter
from itertools import combinations, product

import networkx as nx
import pytest

from graphstates._graphs.traversal import components, lex_bfs
from graphstates._splits.best_splits import balanced_split_side, best_ancilla, best_flip
from graphstates._splits.split_decomposition import SplitLeaf, split_decomposition
from graphstates._splits.subset_sum import subset_with_sum, sums_between, sums_without_one
from simulate._support.errors import InputError


def shuffled(graph, rng):
    """A copy on 0..n-1 with vertices and edges in random order."""
    number = dict(zip(graph, rng.sample(range(len(graph)), len(graph)), strict=True))
    edges = [(number[u], number[v]) for u, v in graph.edges]
    copy = nx.empty_graph(len(graph))
    copy.add_edges_from(rng.sample(edges, len(edges)))
    return copy


def composed(size, rng):
    """A connected graph glued from small ones along splits, sometimes with a stray edge."""
    graph = nx.path_graph(2)
    while len(graph) < size:
        k = rng.randint(3, min(7, size - len(graph) + 2))
        piece = rng.choice([nx.complete_graph(k), nx.star_graph(k - 1), nx.cycle_graph(k)])
        if rng.random() < 0.3:
            piece.add_edges_from(rng.sample(range(k), 2) for _ in range(3))
        u, v = rng.randrange(len(graph)), len(graph) + rng.randrange(k)
        graph = nx.disjoint_union(graph, piece)
        graph.add_edges_from(list(product(graph[u], graph[v])))
        graph.remove_nodes_from([u, v])
        graph = nx.convert_node_labels_to_integers(graph)
    while rng.random() < 0.3:
        graph.add_edge(*rng.sample(range(size), 2))
    return graph


def random_graph(size, rng):
    style = rng.random()
    if style < 0.25 or size < 2:
        graph = nx.gnp_random_graph(size, rng.random(), seed=rng)
    elif style < 0.45:
        first = rng.randint(1, size - 1)
        graph = nx.disjoint_union(random_graph(first, rng), random_graph(size - first, rng))
    else:
        graph = composed(size, rng)
    return shuffled(graph, rng)


def samples(count, low, high, seed):
    rng = random.Random(seed)
    return [random_graph(rng.randint(low, high), rng) for _ in range(count)]


def adjacency(graph):
    return [set(graph[vertex]) for vertex in range(len(graph))]


def subsets(items):
    items = list(items)
    return (set(c) for size in range(len(items) + 1) for c in combinations(items, size))


def has_rank_at_most_one(around, side):
    return len({frozenset(around[vertex] - side) for vertex in side} - {frozenset()}) <= 1


def complemented(around, chosen):
    return [row ^ (chosen - {v}) if v in chosen else row for v, row in enumerate(around)]


def cluster_sizes(around, joined, basis):
    """Join an ancilla and measure it by the three vertex-minor rules."""
    ancilla = len(around)
    rows = [row | {ancilla} if v in joined else row for v, row in enumerate(around)]
    rows.append(set(joined))
    if basis == "X" and joined:
        rows = complemented(rows, rows[min(joined)])
    if basis != "Z":
        rows = complemented(rows, rows[ancilla])
    return [len(part) for part in components([row - {ancilla} for row in rows[:-1]])]


def largest_cluster(around, joined, basis):
    return max(cluster_sizes(around, joined, basis), default=0)


def behind(tree, origin, neighbour):
    leaves, stack = set(), [(origin, neighbour)]
    while stack:
        previous, here = stack.pop()
        if isinstance(here, SplitLeaf):
            leaves.add(here.vertex)
        else:
            stack.extend((here, n) for n in tree.nodes[here].neighbours if n != previous)
    return frozenset(leaves)


def displayed_sides(tree):
    sides = set()
    for index, node in enumerate(tree.nodes):
        branches = [behind(tree, index, neighbour) for neighbour in node.neighbours]
        assert node.weights == tuple(map(len, branches))
        groups = [[b] for b in branches] if node.kind == "prime" else subsets(branches)
        sides.update(frozenset().union(*group) for group in groups)
    whole = frozenset(tree.vertices)
    return sides | {whole - side for side in sides} | {whole, frozenset()}


def assert_reduced(tree):
    for index, node in enumerate(tree.nodes):
        assert len(node.neighbours) >= (5 if node.kind == "prime" else min(3, len(tree.vertices)))
        assert (node.centre is not None) == (node.kind == "star")
        for position, neighbour in enumerate(node.neighbours):
            if isinstance(neighbour, int):
                other = tree.nodes[neighbour]
                back = other.neighbours.index(index)
                assert not node.kind == other.kind == "clique"
                if node.kind == other.kind == "star":
                    assert (node.centre == position) == (other.centre == back)


def inner_splits(graph):
    return {frozenset(pair) for tree in split_decomposition(graph).trees for pair in tree.splits()}


def test_tree_shows_exactly_the_splits():
    for graph in nx.graph_atlas_g() + samples(400, 8, 11, seed=1):
        around = adjacency(graph)
        decomposition = split_decomposition(graph)
        assert nx.utils.graphs_equal(decomposition.to_graph(), nx.Graph(dict(enumerate(around))))
        for tree in decomposition.trees:
            splits = (s for s in subsets(tree.vertices) if has_rank_at_most_one(around, s))
            assert displayed_sides(tree) == set(map(frozenset, splits))
            assert_reduced(tree)


def test_larger_trees_are_reduced_rebuild_the_graph_and_ignore_vertex_order():
    rng = random.Random(2)
    for graph in samples(100, 20, 70, seed=2):
        decomposition = split_decomposition(graph)
        assert adjacency(decomposition.to_graph()) == adjacency(graph)
        for tree in decomposition.trees:
            assert_reduced(tree)
        reordered = nx.empty_graph(rng.sample(list(graph), len(graph)))
        reordered.add_edges_from(graph.edges)
        assert inner_splits(reordered) == inner_splits(graph)


def test_quotients_and_listed_splits_follow_the_tree():
    for graph in samples(60, 5, 16, seed=3):
        for tree in split_decomposition(graph).trees:
            below = []
            for index, node in enumerate(tree.nodes):
                branches = [behind(tree, index, neighbour) for neighbour in node.neighbours]
                quotient = node.quotient()
                for (i, left), (j, right) in combinations(enumerate(branches), 2):
                    assert quotient.has_edge(i, j) == (nx.cut_size(graph, left, right) > 0)
                if index:
                    below.append((frozenset(tree.vertices) - branches[-1], branches[-1]))
            assert Counter(tree.splits()) == Counter(below)


def test_names_are_kept_and_the_input_is_untouched():
    graph = nx.Graph([("a", 0), (0, (1, 2)), ((1, 2), 1), (1, "a"), (1, 2.5), ("x", "y")])
    graph.add_node("alone")
    before = graph.copy()
    decomposition = split_decomposition(graph)
    assert nx.utils.graphs_equal(graph, before)
    assert nx.utils.graphs_equal(decomposition.to_graph(), graph)
    assert [len(tree.vertices) for tree in decomposition.trees] == [5, 2, 1]


@pytest.mark.parametrize("graph", [nx.DiGraph([(0, 1)]), nx.Graph([(0, 0)]), [(0, 1)]])
def test_only_simple_graphs_are_decomposed(graph):
    with pytest.raises(InputError):
        split_decomposition(graph)


@pytest.mark.parametrize("enabled", [False, True])
def test_the_garbage_collector_is_left_as_it_was(enabled):
    try:
        gc.enable() if enabled else gc.disable()
        split_decomposition(nx.path_graph(5))
        assert gc.isenabled() == enabled
    finally:
        gc.enable()


def test_deep_trees_need_no_recursion():
    path = nx.path_graph(5000)
    decomposition = split_decomposition(path)
    assert len(decomposition.trees[0].nodes) == 4998
    assert pickle.loads(pickle.dumps(decomposition)) == decomposition
    around = adjacency(path)
    assert adjacency(decomposition.to_graph()) == around
    assert len(balanced_split_side(around)) == 2500
    assert best_flip(around).value == best_ancilla(around).value == 2500
    path.add_edge(0, 4999)
    assert [node.kind for node in split_decomposition(path).trees[0].nodes] == ["prime"]


def test_balanced_split_is_the_best_cut_of_rank_one():
    for graph in nx.graph_atlas_g()[:209] + samples(300, 7, 11, seed=4):
        around = adjacency(graph)
        side = balanced_split_side(around)
        small = (s for s in subsets(graph) if 2 * len(s) <= len(graph))
        assert has_rank_at_most_one(around, set(side))
        assert len(set(side)) == len(side)
        assert len(side) == max(len(s) for s in small if has_rank_at_most_one(around, s))


def test_balanced_split_of_many_components():
    rng = random.Random(5)
    for _ in range(150):
        sizes = [rng.randint(2, 9) for _ in range(rng.randint(2, 4))]
        parts = [rng.choice([nx.cycle_graph(n + 1), composed(n, rng)]) for n in sizes]
        totals = set()
        for part in parts:
            around = adjacency(part)
            pieces = {len(s) for s in subsets(part) if has_rank_at_most_one(around, s)}
            others = [(0, len(other)) for other in parts if other is not part]
            totals.update(map(sum, product(pieces, *others)))
        around = adjacency(shuffled(nx.disjoint_union_all(parts), rng))
        side = set(balanced_split_side(around))
        assert has_rank_at_most_one(around, side)
        assert len(side) == max(total for total in totals if 2 * total <= len(around))


def test_the_component_to_split_may_be_the_smallest():
    graph = nx.disjoint_union_all([nx.cycle_graph(7), nx.cycle_graph(7), nx.path_graph(4)])
    assert len(balanced_split_side(adjacency(graph))) == 9


@pytest.mark.parametrize("bases", ["Y", "XYZ"])
def test_flip_and_ancilla_are_optimal(bases):
    for graph in nx.graph_atlas_g()[:209] + samples(150, 7, 9, seed=6):
        around = adjacency(graph)
        if bases == "Y":
            (joined, value), basis = best_flip(around), "Y"
        else:
            joined, basis, value = best_ancilla(around)
            assert (basis == "Z") == (not joined)
        assert largest_cluster(around, set(joined), basis) == value
        assert value == min(largest_cluster(around, *way) for way in product(subsets(graph), bases))
        assert bool(joined) == (value < largest_cluster(around, set(), "Z"))


@pytest.mark.parametrize("keep_entangled", [False, True])
@pytest.mark.parametrize("bases", ["Y", "XY"])
def test_ties_go_to_the_fewest_alone_then_clusters_then_edges(bases, keep_entangled):
    rng = random.Random(7)
    for _ in range(40):
        around = adjacency(shuffled(composed(rng.randint(4, 8), rng), rng))

        def score(joined, basis, around=around):
            sizes = cluster_sizes(around, set(joined), basis) if joined else [len(around)]
            return max(sizes), sizes.count(1), len(sizes), len(joined)

        scores = [score(*way) for way in product(subsets(range(len(around))), bases)]
        if bases == "Y":
            (joined, value), basis = best_flip(around, keep_entangled=keep_entangled), "Y"
        else:
            joined, basis, value = best_ancilla(around, keep_entangled=keep_entangled)
        best = min(found for found in scores if not (keep_entangled and found[1]))
        assert (value, score(joined, basis)) == (best[0], best)


def test_answers_on_larger_graphs_reach_their_values():
    for graph in samples(60, 20, 60, seed=8):
        around = adjacency(graph)
        flip, ancilla = best_flip(around), best_ancilla(around)
        assert largest_cluster(around, set(flip.vertices), "Y") == flip.value
        assert largest_cluster(around, set(ancilla.vertices), ancilla.basis) == ancilla.value
        assert ancilla.value <= flip.value <= len(graph) - len(balanced_split_side(around))


def test_ancilla_is_joined_to_the_smaller_frontier():
    assert best_ancilla(adjacency(nx.star_graph(3000))) == ([0], "X", 1)
    rings = nx.disjoint_union(nx.wheel_graph(7), nx.path_graph(7))
    rings.add_edges_from(product([1, 2], range(7, 14)))
    assert best_ancilla(adjacency(rings)) == ([1, 2], "X", 7)


def test_lex_bfs_always_takes_a_vertex_with_the_earliest_neighbours():
    for graph in samples(50, 5, 20, seed=9):
        around = adjacency(graph)
        component = components(around)[0]
        order, earlier = zip(*lex_bfs(around, component), strict=True)
        assert sorted(order) == sorted(component)
        for step in range(len(order)):
            labels = [[u in around[v] for u in order[:step]] for v in order[step:]]
            assert labels[0] == max(labels)
            assert sorted(earlier[step]) == [i for i, seen in enumerate(labels[0]) if seen]


def test_subset_sums_match_enumeration():
    rng = random.Random(10)
    for _ in range(60):
        weights = [rng.choice([1, 3, 3, 3, 7, 20]) for _ in range(rng.randint(1, 9))]
        withheld = dict(sums_without_one(Counter(weights)))
        assert set(withheld) == set(weights)
        for weight, sums in withheld.items():
            rest = list(weights)
            rest.remove(weight)
            totals = sorted({sum(rest[i] for i in s) for s in subsets(range(len(rest)))})
            assert sums_between(sums, 0, sum(weights)) == totals
            for total in totals:
                assert sum(rest[i] for i in set(subset_with_sum(rest, total))) == total
