"""From measured bits to stabilizers, fidelity bounds and entanglement.

Let P be the projector on the states in which all of a cluster's stabilizers of one colour hold.
These projectors commute, and their product projects on the cluster's graph state. So its fidelity
is at least 1 - Σ (1 - ⟨P⟩), by the union bound. A state that is separable across some cut has
fidelity at most 1/2 with the state of a connected graph.
"""

import math
from collections.abc import Mapping, Sequence

import networkx as nx
import numpy as np

from simulate._hardware.experiment_result import ClusterWitness, ExperimentResult
from simulate._hardware.mitigation import Flips, mitigated_failure
from simulate._hardware.qiskit_export import Bits
from simulate._support.estimates import Estimate, proportion
from simulate._support.graphs import Graph, Vertex, largest_first, positions


def colour_settings(graph: Graph) -> tuple[dict[Vertex, str], ...]:
    """For each colour of a greedy colouring, X on that colour and Z elsewhere."""
    colour: dict[Vertex, int] = {}
    number = positions(graph)
    for cluster in nx.connected_components(graph):
        # On numbers, ties do not depend on the hashes of names.
        members = sorted(number[qubit] for qubit in cluster)
        part: Graph = nx.empty_graph(members)
        part.add_edges_from(sorted((number[u], number[v]) for u in cluster for v in graph[u]))
        colours = nx.greedy_color(part, "saturation_largest_first")  # Exact if bipartite.
        colour.update((qubit, colours[number[qubit]]) for qubit in cluster)
    return tuple(
        {qubit: "X" if colour[qubit] == shade else "Z" for qubit in graph}
        for shade in sorted(set(colour.values()))
    )


def analysis(
    graph: Graph,
    settings: Sequence[Mapping[Vertex, str]],
    bits: Sequence[Bits],
    confidence: float,
    misreads: Sequence[Flips] | None = None,
) -> ExperimentResult:
    """The result for these bits, which have their Paulis applied and come one mapping a setting.

    `misreads` lists the readout errors of each setting, for the mitigated figures.
    """
    clusters = largest_first(nx.connected_components(graph), graph)
    failed = [
        {
            qubit: np.logical_xor.reduce([read[qubit], *(read[v] for v in graph[qubit])])
            for qubit in graph
            if bases[qubit] == "X"
        }
        for bases, read in zip(settings, bits, strict=True)
    ]

    def figures(errors: Sequence[Flips]) -> tuple[dict[Vertex, Estimate], list[Estimate]]:
        stabilizers: dict[Vertex, Estimate] = {}
        failures: list[list[Estimate]] = [[] for _ in clusters]
        for rows, flips in zip(failed, errors, strict=True):
            syndromes = [(chance, _stabilizers_hit(graph, qubits)) for chance, qubits in flips]
            for qubit, row in rows.items():
                share = _failure({qubit: row}, syndromes, confidence)
                ends = (share.value, share.high, share.low)
                stabilizers[qubit] = Estimate(*(1 - 2 * min(1.0, max(0.0, end)) for end in ends))
            for cluster, shares in zip(clusters, failures, strict=True):
                if own := {qubit: row for qubit, row in rows.items() if qubit in cluster}:
                    shares.append(_failure(own, syndromes, confidence))
        return {qubit: stabilizers[qubit] for qubit in graph}, list(map(_union_bound, failures))

    stabilizers, bounds = figures([[] for _ in settings])
    mitigated, mitigated_bounds = figures(misreads) if misreads else (None, [None] * len(bounds))
    return ExperimentResult(
        stabilizers=stabilizers,
        clusters=tuple(
            ClusterWitness(qubits=cluster, fidelity_bound=bound, mitigated_bound=other)
            for cluster, bound, other in zip(clusters, bounds, mitigated_bounds, strict=True)
        ),
        shots=min(len(next(iter(read.values()))) for read in bits),
        confidence=confidence,
        mitigated_stabilizers=mitigated,
    )


def _stabilizers_hit(graph: Graph, flipped: frozenset[Vertex]) -> frozenset[Vertex]:
    """Among the stabilizers that a setting reads, those that change if these bits flip."""
    hit: set[Vertex] = set()
    for qubit in flipped:
        hit ^= {qubit, *graph[qubit]}
    return frozenset(hit)


def _failure(rows: Bits, errors: Flips, confidence: float) -> Estimate:
    """The share of shots in which any of these stabilizers fails."""
    flags = np.logical_or.reduce(list(rows.values()))
    raw = proportion(int(np.count_nonzero(flags)), len(flags), confidence)
    return mitigated_failure(rows, errors, raw, confidence) if errors else raw


def _union_bound(failures: Sequence[Estimate]) -> Estimate:
    """The settings are independent, so the arms of their intervals add in quadrature."""
    value = 1 - sum(share.value for share in failures)
    below = math.hypot(*(share.high - share.value for share in failures))
    above = math.hypot(*(share.value - share.low for share in failures))
    return Estimate(*(min(1.0, max(0.0, end)) for end in (value, value - below, value + above)))
