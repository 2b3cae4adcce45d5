"""Seeded inputs, and oracles that use stim and the definitions alone."""

import itertools
import random

import networkx as nx
import stim

CLIFFORDS = [
    name for name, gate in stim.gate_data().items() if gate.is_unitary and gate.is_single_qubit_gate
]
CLIFFORDS.sort()


def named_graph(seed, size, density=None):
    """A random graph whose names, insertion order and sort order all differ."""
    rng = random.Random(seed)
    density = rng.choice([0.2, 0.35, 0.5, 0.7]) if density is None else density
    names = [f"q{number}" for number in rng.sample(range(10 * size), size)]
    graph = nx.empty_graph(names)
    pairs = list(itertools.combinations(names, 2))
    rng.shuffle(pairs)
    graph.add_edges_from(pair for pair in pairs if rng.random() < density)
    return graph


def edge_set(graph):
    return {frozenset(edge) for edge in graph.edges}


def flipped(graph, vertices):
    result = nx.Graph(graph)
    for u, v in itertools.combinations(vertices, 2):
        (result.remove_edge if result.has_edge(u, v) else result.add_edge)(u, v)
    return result


def complemented(graph, vertex):
    return flipped(graph, list(graph[vertex]))


def largest_component(graph):
    return max(map(len, nx.connected_components(graph)), default=0)


def gf2_rank(rows):
    rows, rank = list(rows), 0
    while rows:
        if pivot := rows.pop():
            rank += 1
            rows = [min(row, row ^ pivot) for row in rows]
    return rank


def subsets(items):
    items = list(items)
    sizes = range(len(items) + 1)
    return itertools.chain.from_iterable(itertools.combinations(items, size) for size in sizes)


def prepared(graph):
    """A simulator in the graph state, and each vertex's qubit."""
    number = {vertex: index for index, vertex in enumerate(graph)}
    simulator = stim.TableauSimulator()
    simulator.set_num_qubits(len(graph))
    simulator.h(*number.values())
    for u, v in graph.edges:
        simulator.cz(number[u], number[v])
    return simulator, number


def postselect(simulator, qubit, basis, outcome):
    """Force an outcome; False if it is impossible."""
    try:
        getattr(simulator, f"postselect_{basis.lower()}")(qubit, desired_value=bool(outcome))
    except ValueError:
        return False
    return True


def run_branch(protocol, outcomes):
    """The simulator after the protocol, read field by field; None for impossible outcomes."""
    simulator, number = prepared(protocol.resource)
    for qubit, basis in protocol.measurements.items():
        if not postselect(simulator, number[qubit], basis, outcomes[qubit]):
            return None
    for qubit, correction in protocol.corrections.items():
        simulator.do(stim.Circuit(f"{correction.gate} {number[qubit]}"))
        if sum(outcomes[source] for source in correction.x_from) % 2:
            simulator.x(number[qubit])
        if sum(outcomes[source] for source in correction.z_from) % 2:
            simulator.z(number[qubit])
    return simulator


def expectation(simulator, qubits, paulis):
    observable = stim.PauliString([paulis.get(qubit, "I") for qubit in qubits])
    return simulator.peek_observable_expectation(observable)


def works_on_every_outcome(protocol):
    """The definition of a correct protocol, one branch and one signed stabilizer at a time."""
    for bits in itertools.product((0, 1), repeat=len(protocol.measurements)):
        simulator = run_branch(protocol, dict(zip(protocol.measurements, bits, strict=True)))
        if simulator is None:
            continue
        for vertex, neighbours in protocol.target.adjacency():
            generator = {vertex: "X"} | dict.fromkeys(neighbours, "Z")
            if expectation(simulator, protocol.qubits, generator) != 1:
                return False
    return True
