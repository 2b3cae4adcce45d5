"""From measured bits to stabilizers, fidelity bounds and entanglement.

Let P be the projector on the states in which all of a cluster's stabilizers of one colour hold.
These projectors commute, and their product projects on the cluster's graph state. So its fidelity
is at least 1 - Σ (1 - ⟨P⟩), by the union bound. A state that is separable across some cut has
fidelity at most 1/2 with the state of a connected graph.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from simulate._support.estimates import Estimate, proportion
from simulate._support.graphs import Graph, Vertex, largest_first, positions

Bits = Mapping[Vertex, NDArray[np.bool_]]


@dataclass(frozen=True, kw_only=True)
class ClusterWitness:
    """A lower bound on one cluster's fidelity, with the interval of that bound.

    Attributes:
        qubits: The cluster.
        fidelity_bound: The estimated bound, cut off at 0. The true fidelity may be higher.
    """

    qubits: frozenset[Vertex]
    fidelity_bound: Estimate

    @property
    def entangled(self) -> bool:
        """Whether the whole interval lies above 1/2. False means "not shown", not "separable"."""
        return len(self.qubits) > 1 and self.fidelity_bound.low > 0.5


@dataclass(frozen=True, kw_only=True)
class ExperimentResult:
    """The expectation of each qubit's stabilizer, and a witness for each cluster, largest first.

    Attributes:
        stabilizers: For each qubit, the expectation of X on it and Z on its neighbours in the
            target.
        clusters: A `ClusterWitness` for each component of the target.
        shots: The least number of shots of any setting.
        confidence: The level of the intervals.
    """

    stabilizers: Mapping[Vertex, Estimate]
    clusters: tuple[ClusterWitness, ...]
    shots: int
    confidence: float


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
    graph: Graph, settings: Sequence[Mapping[Vertex, str]], bits: Sequence[Bits], confidence: float
) -> ExperimentResult:
    """The result for these bits, which are corrected and come one mapping a setting."""
    clusters = largest_first(nx.connected_components(graph), graph)
    stabilizers: dict[Vertex, Estimate] = {}
    failures: list[list[Estimate]] = [[] for _ in clusters]
    for bases, read in zip(settings, bits, strict=True):
        for cluster, shares in zip(clusters, failures, strict=True):
            flipped = {
                qubit: np.logical_xor.reduce([read[qubit], *(read[v] for v in graph[qubit])])
                for qubit in cluster
                if bases[qubit] == "X"
            }
            for qubit, flips in flipped.items():
                share = _share(flips, confidence)
                stabilizers[qubit] = Estimate(
                    1 - 2 * share.value, 1 - 2 * share.high, 1 - 2 * share.low
                )
            if flipped:
                shares.append(_share(np.logical_or.reduce(list(flipped.values())), confidence))
    return ExperimentResult(
        stabilizers={qubit: stabilizers[qubit] for qubit in graph},
        clusters=tuple(
            ClusterWitness(qubits=cluster, fidelity_bound=_union_bound(shares))
            for cluster, shares in zip(clusters, failures, strict=True)
        ),
        shots=min(len(next(iter(read.values()))) for read in bits),
        confidence=confidence,
    )


def _share(flags: NDArray[np.bool_], confidence: float) -> Estimate:
    return proportion(int(np.count_nonzero(flags)), len(flags), confidence)


def _union_bound(failures: Sequence[Estimate]) -> Estimate:
    """The settings are independent, so the arms of their intervals add in quadrature."""
    value = 1 - sum(share.value for share in failures)
    below = math.hypot(*(share.high - share.value for share in failures))
    above = math.hypot(*(share.value - share.low for share in failures))
    return Estimate(*(min(1.0, max(0.0, end)) for end in (value, value - below, value + above)))
