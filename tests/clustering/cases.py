"""Graphs that stress the exact search, and a way to run it without any heuristic."""

import itertools
import random

import networkx as nx

from graphstates._clustering.exact_decision import PackedState
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import bit_rows
from graphstates._search.clock import Clock
from tests.helpers import named_graph


def twinned_graph(seed, size):
    """Sparse or dense, with pendant vertices, twins and several components."""
    rng = random.Random(seed)
    graph = named_graph(seed, rng.randint(size // 2, size), rng.choice([0.15, 0.25, 0.5]))
    while len(graph) < size:
        model, name = rng.choice(list(graph)), f"t{len(graph)}"
        graph.add_node(name)
        joined = rng.choice([[model], [*graph[model]], [model, *graph[model]]])
        graph.add_edges_from((name, other) for other in joined)
    return graph


def planted_graph(seed, kinds, clusters, size):
    """Dense clusters, joined by a random pattern of each kind."""
    rng = random.Random(seed)
    graph = nx.disjoint_union_all(named_graph(seed + i, size, 0.5) for i in range(clusters))
    for kind in kinds:
        first, second = ({v for v in graph if rng.random() < 0.5} for _ in range(2))
        hub = rng.randrange(2)
        pairs = {
            "flip": itertools.combinations(first, 2),
            "pair": itertools.product(first, second),
            "star": itertools.product((v for v in first if v // size == hub), second),
        }[kind]
        for u, v in pairs:
            if u // size != v // size:
                (graph.remove_edge if graph.has_edge(u, v) else graph.add_edge)(u, v)
    return graph


def start_decision(graph, budget, limit, **options):
    return PackedState(Lagrangian(bit_rows(graph))).decision(budget, limit, Clock(None), **options)


def decide(graph, budget, limit, **options):
    decision = start_decision(graph, budget, limit, **options)
    while not (decision.found or decision.refuted):
        decision.advance()
    return decision.found
