"""Slow answers from the definitions, and the check that every result must pass."""

import random
from collections import Counter
from itertools import combinations, combinations_with_replacement, product

import networkx as nx

from tests.delivery.replay import gates_between_sites, makes, signed_stabilizers
from tests.helpers import gf2_rank, named_graph


def block_rank(graph, first, second):
    return gf2_rank(sum(graph.has_edge(u, v) << i for i, v in enumerate(second)) for u in first)


def demands(graph, sites, topology):
    """Each set of sites, with the rank of its cut."""
    for size in range(1, len(topology) // 2 + 1):
        for side in combinations(topology, size):
            inside = [qubit for qubit in graph if sites[qubit] in side]
            yield side, block_rank(graph, inside, [q for q in graph if q not in inside])


def cut_bound(graph, sites, topology):
    """The fewest pairs that meet the demands, by trying all ways to put them on links."""
    cuts = list(demands(graph, sites, topology))
    for total in range(100):
        for links in combinations_with_replacement(topology.edges, total):
            if all(sum((u in s) != (v in s) for u, v in links) >= rank for s, rank in cuts):
                return total
    raise AssertionError("the sites are not joined")


def tree_cost(graph, sites, tree):
    total = 0
    for u, v, cost in tree.edges(data="cost", default=1):
        side = nx.node_connected_component(nx.restricted_view(tree, [], [(u, v)]), u)
        inside = [qubit for qubit in graph if sites[qubit] in side]
        total += cost * block_rank(graph, inside, [q for q in graph if q not in inside])
    return total


def placements(graph, capacities, pinned=()):
    for modules in product(capacities, repeat=len(graph)):
        sites = dict(zip(graph, modules, strict=True))
        fits = all(count <= capacities[m] for m, count in Counter(modules).items())
        if fits and dict(pinned).items() <= sites.items():
            yield sites


def random_map(seed, size, extra_links):
    rng = random.Random(seed)
    names = rng.sample(["Delft", "Ede", 3, (0, 1), "Den Haag", "x", "y", "z", 9, 10, 11], size)
    topology = nx.empty_graph(names)
    topology.add_edges_from((names[i], rng.choice(names[:i])) for i in range(1, size))
    spare = [link for link in combinations(names, 2) if not topology.has_edge(*link)]
    topology.add_edges_from(rng.sample(spare, min(extra_links, len(spare))))
    return topology


def random_case(seed, qubits, sites, extra_links):
    graph, topology = named_graph(seed, qubits), random_map(seed, sites, extra_links)
    rng = random.Random(seed)
    return graph, {qubit: rng.choice(list(topology)) for qubit in graph}, topology


def scrambled(graph, seed, steps):
    """A locally equivalent graph."""
    rng, graph = random.Random(seed), nx.Graph(graph)
    for vertex in rng.choices(list(graph), k=steps):
        for u, v in combinations(list(graph[vertex]), 2):
            graph.remove_edge(u, v) if graph.has_edge(u, v) else graph.add_edge(u, v)
    return graph


def replay(made, graph, topology=None, stabilizers=None):
    """In plain stim the circuit makes the state at its sites, and only the pairs join those."""
    circuit, outputs = made.to_stim(), [made.outputs[qubit] for qubit in graph]
    assert makes(circuit, outputs, stabilizers or signed_stabilizers(graph), runs=6)
    assert [made.circuit_sites[number] for number in outputs] == [made.sites[q] for q in graph]
    joined = gates_between_sites(circuit, made.circuit_sites)
    assert joined == {frozenset(link): count for link, count in made.pairs.items()}
    assert topology is None or all(topology.has_edge(*link) for link in made.pairs)
    return sum(joined.values())
