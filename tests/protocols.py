"""Seeded protocols for the tests of hardware and noise."""

import random
from dataclasses import replace

import networkx as nx

import graphstates as gs
from tests.helpers import named_graph


def random_protocol(seed, size, ancillas):
    """Ancillas joined at random and measured in random bases, and sometimes one party too."""
    rng = random.Random(seed)
    graph = named_graph(seed, size, 0.5)
    state = gs.GraphState(graph)
    held = [state.attach(rng.sample(state.qubits, rng.randint(2, size))) for _ in range(ancillas)]
    measured = held + rng.sample(list(graph), seed % 2)
    for qubit in rng.sample(measured, len(measured)):
        state.measure(qubit, rng.choice("XXYYZ"))
    state.local_complement(rng.choice(state.qubits))
    return replace(state.to_protocol(), ancillas=held)


def measured_path(bases):
    """A path whose inner qubits are measured in these bases."""
    state = gs.GraphState(nx.path_graph(len(bases) + 2))
    for qubit, basis in enumerate(bases, 1):
        state.measure(qubit, basis)
    return state.to_protocol()


def two_clusters(names=("Ada", "Bo", "Cy", "Di", "Ed")):
    """A path that the ancilla "hub" cuts into its first three qubits and its last two."""
    state = gs.GraphState(nx.path_graph(names))
    state.measure(state.attach(names[2:4], name="hub"), "Y")
    return state.to_protocol()
