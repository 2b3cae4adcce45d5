"""The definitions, by brute force. A graph is the frozenset of its edges."""

import itertools
import random
from functools import cache

import networkx as nx

from tests.helpers import complemented, edge_set, gf2_rank, subsets


def pairs_in(vertices):
    return frozenset(map(frozenset, itertools.combinations(vertices, 2)))


def complement(edges, vertex):
    return edges ^ pairs_in(u for edge in edges if vertex in edge for u in edge - {vertex})


def orbit(edges):
    vertices = set().union(*edges)
    found, queue = {frozenset(edges)}, [frozenset(edges)]
    for member in queue:
        fresh = {complement(member, vertex) for vertex in vertices} - found
        found |= fresh
        queue += fresh
    return found


def minors_on(graph, vertices):
    """Every vertex-minor on these vertices: the induced subgraphs of the whole orbit."""
    allowed = pairs_in(vertices)
    return {member & allowed for member in orbit(edge_set(graph))}


def graph_on(vertices, edges):
    graph = nx.empty_graph(vertices)
    graph.add_edges_from(sorted(map(sorted, edges)))
    return graph


@cache
def pairs_within(size, ancillas):
    """The pairs of graphs on range(size) that are vertex-minors of one larger graph."""
    allowed, seen, pairs = pairs_in(range(size)), set(), set()
    for edges in map(frozenset, subsets(pairs_in(range(size + ancillas)))):
        if edges not in seen:
            members = orbit(edges)
            seen |= members
            pairs.update(itertools.product({member & allowed for member in members}, repeat=2))
    return pairs


def matrix_rank(graph, loops=()):
    bit = {vertex: 1 << index for index, vertex in enumerate(graph)}
    return gf2_rank(sum(bit[u] for u in graph[v]) + bit[v] * (v in loops) for v in graph)


def scrambled(graph, seed):
    """A locally equivalent graph, with its vertices in another order."""
    rng, names = random.Random(seed), list(graph)
    for vertex in rng.choices(names, k=2 * len(names)):
        graph = complemented(graph, vertex)
    return graph_on(rng.sample(names, len(names)), edge_set(graph))
