"""Checks of a delivery's circuit that use plain stim, and nothing of the verifier."""

from collections import Counter

import stim


def signed_stabilizers(graph, gates=()):
    simulator, number = stim.TableauSimulator(), {v: i for i, v in enumerate(graph)}
    simulator.h(*number.values())
    simulator.cz(*(number[v] for edge in graph.edges for v in edge))
    for qubit, gate in dict(gates).items():
        simulator.do(stim.Circuit(f"{gate} {number[qubit]}"))
    return simulator.canonical_stabilizers()


def makes(circuit, outputs, stabilizers, runs=12):
    """Whether the signed stabilizers hold on the output qubits in each of some runs."""
    for seed in range(runs):
        simulator = stim.TableauSimulator(seed=seed)
        simulator.do(circuit)
        for stabilizer in stabilizers:
            spread = stim.PauliString(circuit.num_qubits) * stabilizer.sign
            for qubit, pauli in zip(outputs, stabilizer, strict=True):
                spread[qubit] = pauli
            if simulator.peek_observable_expectation(spread) != 1:
                return False
    return True


def gates_between_sites(circuit, circuit_sites):
    """How many two-qubit gates join each two sites."""
    counts = Counter()
    for step in circuit:
        for group in step.target_groups():
            sites = frozenset(circuit_sites[t.value] for t in group if t.is_qubit_target)
            if len(sites) > 1:
                counts[sites] += 1
    return counts
