"""A glance at how many edges a graph could shed, cheap enough to take after any other search."""

import random
from itertools import islice

import networkx as nx

from graphstates._conversion.fewest_edges.edge_annealing import EdgeAnnealer, cyclic_components
from graphstates._graphs.adjacency import adjacency_of
from graphstates._graphs.garbage_collection import collector_paused
from graphstates._graphs.numbered import neighbour_lists
from graphstates._graphs.traversal import induced
from simulate._support.graphs import Graph, Vertex

# Work, in microseconds.
_WORK_PER_EDGE, _MOST_WORK, _WORK_PER_EDGE_SHED, _MOST_WORK_PAST_GOAL = 100, 15_000, 20, 100_000
_MOST_QUBITS_UNSAMPLED = 2000
_PATCHES, _QUBITS_PER_PATCH = 12, 32


@collector_paused()
def edges_at_a_glance(graph: Graph, edges: int, goal: int) -> int:
    """A number of edges that `fewest_edges` will reach: this is the start of its own walk.

    The work goes on only while it sheds edges, and not for long once they are down to `goal`.
    """
    if edges and len(graph) > _MOST_QUBITS_UNSAMPLED:
        sample = _sample(graph, random.Random(0))  # Even numbering a huge graph would be felt.
        sampled = sample.number_of_edges()
        if 10 * edges_at_a_glance(sample, sampled, 0) > 9 * sampled:
            return edges
    neighbours, rng, spent = neighbour_lists(graph), random.Random(0), 0
    per_edge = min(_WORK_PER_EDGE, _MOST_WORK / max(1, edges))
    for part in cyclic_components(neighbours)[0]:
        annealer = EdgeAnnealer(adjacency_of(induced(neighbours, part)), rng)
        others, budget = edges - annealer.edges, per_edge * annealer.edges
        for work in annealer.while_paying(annealer.descend(), budget, _WORK_PER_EDGE_SHED):
            spent += work
            if spent > _MOST_WORK_PAST_GOAL and others + annealer.edges <= goal:
                return others + annealer.edges
        descended = annealer.edges
        if spent < budget:  # So the descent was not cut short.
            spent += sum(annealer.while_paying(annealer.anneal(), budget - spent, 0))
        edges = others + min(descended, annealer.bounds.value)
    return edges


def _sample(graph: Graph, rng: random.Random) -> Graph:
    """Patches around the ends of random edges."""
    around = dict(graph.adjacency())
    chosen: dict[Vertex, None] = {}
    for start in rng.choices(list(around), list(map(len, around.values())), k=_PATCHES):
        reached = (vertex for _, vertex in nx.bfs_edges(graph, start))
        chosen |= dict.fromkeys([start, *islice(reached, _QUBITS_PER_PATCH)])
    return nx.Graph((u, v) for u in chosen for v in chosen if v in around[u])
