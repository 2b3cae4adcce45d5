"""The clustering problems by exhaustion, written from their definitions."""

import functools
import itertools

import networkx as nx

from tests.helpers import complemented, gf2_rank, largest_component


def measured(graph, vertex, basis):
    """The three ways to remove a vertex."""
    steps = {
        "Z": [],
        "Y": [vertex],
        "X": [w for u in list(graph[vertex])[:1] for w in (u, vertex, u)],
    }
    after = nx.Graph(functools.reduce(complemented, steps[basis], graph))
    after.remove_node(vertex)
    return after


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for index, part in enumerate(rest):
            yield [*rest[:index], [items[0], *part], *rest[index + 1 :]]


def matrix_rows(graph, order):
    return [sum(1 << j for j, v in enumerate(order) if graph.has_edge(u, v)) for u in order]


def components_of(rows):
    parts = []
    for vertex, row in enumerate(rows):
        touched = [part for part in parts if part & (row | 1 << vertex)]
        parts = [part for part in parts if part not in touched]
        parts.append(functools.reduce(int.__or__, touched, row | 1 << vertex))
    return frozenset(parts)


def complement_rows(rows, vertex):
    around = rows[vertex]
    return [row ^ around ^ 1 << v if around >> v & 1 else row for v, row in enumerate(rows)]


def removals(rows):
    """The last vertex measured in Z, Y and X."""
    last = len(rows) - 1
    results = [rows, complement_rows(rows, last)]
    if rows[last]:
        partner = rows[last].bit_length() - 1
        results.append(functools.reduce(complement_rows, (partner, last, partner), rows))
    return [tuple(row & ~(1 << last) for row in result[:last]) for result in results]


def ancilla_outcomes(graph, k):
    """The cluster partitions, as masks, from every wiring of k ancillas and all bases."""
    graphs = {tuple(matrix_rows(graph, list(graph)))}
    for _ in range(k):
        graphs = {
            (*(row | (joined >> v & 1) << len(rows) for v, row in enumerate(rows)), joined)
            for rows in graphs
            for joined in range(1 << len(rows))
        }
    for _ in range(k):
        graphs = {smaller for rows in graphs for smaller in removals(rows)}
    return {components_of(rows) for rows in graphs}


def ancilla_integrity(graph, k):
    return min(max(map(int.bit_count, parts)) for parts in ancilla_outcomes(graph, k))


@functools.cache
def low_rank_matrices(size, k):
    """All symmetric matrices of rank at most k. Each is a sum of at most k + 1 flips."""
    flips = [tuple(s * (s >> v & 1) for v in range(size)) for s in range(1 << size)]
    sums = {flips[0]}
    for _ in range(k + 1):
        sums = {tuple(map(int.__xor__, matrix, flip)) for matrix in sums for flip in flips}
    return [matrix for matrix in sums if gf2_rank(matrix) <= k]


def rank_outcomes(graph, k):
    """The cluster partitions, as masks, from adding every symmetric matrix of rank at most k."""
    rows = matrix_rows(graph, list(graph))
    sums = (list(map(int.__xor__, rows, matrix)) for matrix in low_rank_matrices(len(rows), k))
    return set(map(components_of, sums))


def rank_integrity(graph, k):
    return min(max(map(int.bit_count, parts)) for parts in rank_outcomes(graph, k))


def cut_width(graph, k):
    rows, size = matrix_rows(graph, list(graph)), len(graph)
    return min(
        max(side.bit_count(), size - side.bit_count())
        for side in range(1 << size)
        if gf2_rank(row & ~side for v, row in enumerate(rows) if side >> v & 1) <= k
    )


def order_integrity(graph, k):
    kept = itertools.combinations(graph, max(0, len(graph) - k))
    return min(largest_component(graph.subgraph(vertices)) for vertices in kept)


def persistency(graph, limit):
    level, count = [graph], 0
    while all(largest_component(state) > limit for state in level):
        count += 1
        after = (measured(state, v, basis) for state in level for v in state for basis in "XYZ")
        level = {(frozenset(g), frozenset(map(frozenset, g.edges))): g for g in after}.values()
    return count
