"""The paper's definitions by exhaustive search, and graphs with a known perturbation."""

import functools
import itertools
import random

import networkx as nx

from graphstates._graphs.gf2 import dot, mask_of, rank
from graphstates._graphs.numbered import bit_rows, component_masks
from tests.helpers import complemented, edge_set


@functools.cache
def low_rank_matrices(size, k):
    """Every symmetric matrix of rank at most k: sums of xxᵀ at cost 1 and xyᵀ + yxᵀ at cost 2."""
    if k == 0:
        return {(0,) * size}
    vectors = range(2**size)
    found = {plus_outer(m, x, x) for m in low_rank_matrices(size, k - 1) for x in vectors}
    if k >= 2:
        for m, x, y in itertools.product(low_rank_matrices(size, k - 2), vectors, vectors):
            found.add(plus_outer(plus_outer(m, x, y), y, x))
    return found


def plus_outer(matrix, x, y):
    return tuple(row ^ y if x >> i & 1 else row for i, row in enumerate(matrix))


def rank_integrity_by_definition(graph, k):
    rows = bit_rows(graph)
    sums = (list(map(int.__xor__, rows, matrix)) for matrix in low_rank_matrices(len(rows), k))
    return min(max(map(int.bit_count, component_masks(total)), default=0) for total in sums)


def order_integrity_by_definition(graph, k):
    rows, everyone = bit_rows(graph), 2 ** len(graph) - 1
    return min(
        max(map(int.bit_count, component_masks(rows, everyone ^ mask_of(deleted))), default=0)
        for deleted in itertools.combinations(range(len(graph)), min(k, len(graph)))
    )


def orbit(graph):
    """Every locally equivalent graph, by its edge set."""
    found = {frozenset(edge_set(graph)): graph}
    waiting = [graph]
    while waiting:
        current = waiting.pop()
        for other in (complemented(current, v) for v in current if current.degree(v) > 1):
            if found.setdefault(frozenset(edge_set(other)), other) is other:
                waiting.append(other)
    return found


def matrix_rank(looped):
    return rank(bit_rows(looped))


def perturbed(graph, looped):
    result = nx.empty_graph(graph)
    result.add_edges_from(tuple(e) for e in edge_set(graph) ^ edge_set(looped) if len(e) == 2)
    return result


def gram_graph(vectors, form=dot):
    looped = nx.empty_graph(vectors)
    pairs = itertools.combinations_with_replacement(vectors, 2)
    looped.add_edges_from((u, v) for u, v in pairs if form(vectors[u], vectors[v]))
    return looped


def symplectic(x, y):
    return (x & y >> 1 ^ x >> 1 & y) & 1


def planted(seed, sizes, k):
    """Random clusters of these sizes hidden by a perturbation of rank at most k, and that one."""
    rng = random.Random(seed)
    names = [f"q{number}" for number in rng.sample(range(1000), sum(sizes))]
    clusters = nx.empty_graph(rng.sample(names, len(names)))
    for start, stop in itertools.pairwise(itertools.accumulate(sizes, initial=0)):
        pairs = itertools.combinations(names[start:stop], 2)
        clusters.add_edges_from(pair for pair in pairs if rng.random() < 0.6)
    form = symplectic if k == 2 and seed % 2 else dot
    looped = gram_graph({name: rng.getrandbits(k) for name in clusters}, form)
    return perturbed(clusters, looped), looped


def planted_with_weak_conflicts(seed, core, chain, cut):
    """Two cores and a chain that a perturbation of rank 2 can cut anywhere; planted at `cut`.

    A link of the chain has one type for each side. Links of the two kinds are joined like a half
    graph, so an earlier link may go left and a later one right, but never the reverse.
    """
    rng = random.Random(seed)
    options = {(side, n): {side: n % 4} for side in ("left", "right") for n in range(core)}
    order = list(options)
    options |= {("link", n): {"left": 1, "right": 2 + n % 2} for n in range(chain)}
    graph = nx.empty_graph(order + rng.sample(list(options)[len(order) :], chain))
    for u, v in itertools.combinations(options, 2):
        ways = [(a, b) for a in options[u] for b in options[v] if a != b]
        if dot(options[u][ways[0][0]], options[v][ways[0][1]]) if ways else rng.random() < 0.5:
            graph.add_edge(u, v)
    side = {v: v[0] if v[0] != "link" else "left" if v[1] < cut else "right" for v in graph}
    return graph, gram_graph({v: options[v][side[v]] for v in graph})
