"""The data of a protocol, checked for consistency on construction."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

import networkx as nx

from simulate._support.cliffords import NAMES, PAULI_NAMES, clifford_number, pauli_number
from simulate._support.errors import InputError
from simulate._support.graphs import (
    Graph,
    Vertex,
    check_known,
    check_partition,
    check_simple,
    largest_first,
    name_some,
    positions,
    snapshot,
)
from simulate._support.html_tables import html_table


@dataclass(frozen=True, init=False, slots=True)
class Correction:
    """What one remaining qubit does: a fixed Clifford, then Paulis that depend on outcomes.

    Attributes:
        gate: The stim name of a one-qubit Clifford. Any of stim's aliases may be given.
        x_from: After `gate`, the qubit gets X if these measured qubits' outcomes have odd parity.
        z_from: Then it gets Z if the outcomes of these do.

    Raises:
        InputError: If `gate` is no one-qubit Clifford.

    Example:
        >>> Correction("S_DAG", z_from=["ancilla"]).gate
        'S_DAG'
    """

    gate: str
    x_from: frozenset[Vertex]
    z_from: frozenset[Vertex]

    def __init__(
        self, gate: str = "I", x_from: Iterable[Vertex] = (), z_from: Iterable[Vertex] = ()
    ) -> None:
        object.__setattr__(self, "gate", NAMES[clifford_number(gate)])
        object.__setattr__(self, "x_from", frozenset(x_from))
        object.__setattr__(self, "z_from", frozenset(z_from))


NO_CORRECTION = Correction()


@dataclass(frozen=True, init=False, eq=False, repr=False)
class ProtocolData:
    """The fields of `Protocol`. Exporters depend on this, and `Protocol` on the exporters."""

    resource: Graph
    measurements: Mapping[Vertex, str]
    corrections: Mapping[Vertex, Correction]
    target: Graph
    ancillas: tuple[Vertex, ...]
    clusters: tuple[frozenset[Vertex], ...]

    def __init__(
        self,
        resource: Graph,
        measurements: Mapping[Vertex, str],
        corrections: Mapping[Vertex, Correction],
        target: Graph,
        *,
        ancillas: Iterable[Vertex] = (),
        clusters: Iterable[Collection[Vertex]] | None = None,
    ) -> None:
        check_simple(resource, "the resource")
        check_simple(target, "the target")
        check_known(measurements, resource, "measurements")
        remaining = [qubit for qubit in resource if qubit not in measurements]
        _check_target(target, remaining)
        _check_corrections(corrections, target, measurements)
        fields = {
            "resource": snapshot(resource, resource),
            "measurements": {qubit: _basis(qubit, basis) for qubit, basis in measurements.items()},
            "corrections": {
                qubit: corrections[qubit]
                for qubit in remaining
                if qubit in corrections and corrections[qubit] != NO_CORRECTION
            },
            "target": snapshot(target, remaining),
            "ancillas": _ancillas(list(ancillas), resource),
            "clusters": largest_first(_claimed_clusters(clusters, target), remaining),
        }
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    @property
    def qubits(self) -> tuple[Vertex, ...]:
        """All qubits; qubit `i` of every exported circuit is `qubits[i]`."""
        return tuple(self.resource)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ProtocolData) and self._content() == other._content()

    def _content(self) -> tuple[object, ...]:
        graphs = [
            [(vertex, set(neighbours)) for vertex, neighbours in graph.adjacency()]
            for graph in (self.resource, self.target)
        ]
        measurements = list(self.measurements.items())
        return (graphs, measurements, self.corrections, self.ancillas, self.clusters)

    def __repr__(self) -> str:
        return (
            f"Protocol(qubits={len(self.resource)}, ancillas={len(self.ancillas)}, "
            f"measured={len(self.measurements)}, clusters={len(self.clusters)})"
        )

    def _repr_html_(self) -> str:
        order = positions(self.resource).__getitem__
        bases = (f"{qubit!r} in {basis}" for qubit, basis in self.measurements.items())
        rows = [
            ("resource", f"{len(self.resource):,} qubits, {len(self.resource.edges):,} edges"),
            ("ancillas", name_some(self.ancillas) or "none"),
            ("measurements", ", ".join(bases) or "none"),
            ("corrections on", name_some(self.corrections) or "none"),
            *(("cluster", name_some(sorted(cluster, key=order))) for cluster in self.clusters),
        ]
        return html_table("Protocol", rows)


def _basis(qubit: Vertex, basis: str) -> str:
    try:
        return PAULI_NAMES[pauli_number(basis)]
    except InputError as error:
        raise InputError(f"the measurement of {qubit!r}: {error}") from None


def _check_target(target: Graph, remaining: list[Vertex]) -> None:
    remedy = "its vertices must be the qubits that are not measured"
    if missing := [qubit for qubit in remaining if qubit not in target]:
        raise InputError(f"the target lacks {name_some(missing)}; {remedy}")
    if len(target) > len(remaining):
        kept = set(remaining)
        extra = [vertex for vertex in target if vertex not in kept]
        raise InputError(f"the target must not hold {name_some(extra)}; {remedy}")


def _check_corrections(
    corrections: Mapping[Vertex, Correction], target: Graph, measurements: Mapping[Vertex, str]
) -> None:
    for qubit, correction in corrections.items():
        if qubit not in target:
            raise InputError(f"{qubit!r} has a correction but is no remaining qubit; remove it")
        if not isinstance(correction, Correction):
            raise InputError(f"the correction of {qubit!r} must be a Correction(gate, ...)")
        for source in correction.x_from | correction.z_from:
            if source not in measurements:
                raise InputError(
                    f"the correction of {qubit!r} reads {source!r}, which is not measured; "
                    "name a measured qubit"
                )


def _ancillas(ancillas: list[Vertex], resource: Graph) -> tuple[Vertex, ...]:
    check_known(ancillas, resource, "ancillas")
    held = set(ancillas)
    return tuple(qubit for qubit in resource if qubit in held)


def _claimed_clusters(
    clusters: Iterable[Collection[Vertex]] | None, target: Graph
) -> Iterable[Collection[Vertex]]:
    if clusters is None:
        return nx.connected_components(target)
    parts = [cluster for cluster in clusters if cluster]
    check_partition(parts, target, "the cluster list")
    return parts
