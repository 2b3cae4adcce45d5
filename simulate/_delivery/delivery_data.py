"""The data of a delivery, checked for consistency on construction."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from simulate._model.protocol_data import Correction
from simulate._support.cliffords import NAMES
from simulate._support.errors import InputError
from simulate._support.graphs import Edge, Graph, Vertex
from simulate._support.html_tables import html_table

PAIR, PREPARE = "PAIR", "RX"
TWO_QUBIT_GATES = ("CX", "CZ")
MEASUREMENTS = ("MX", "MY", "MZ")
_ARITY = {
    **dict.fromkeys((PREPARE, *MEASUREMENTS, *NAMES), 1),
    **dict.fromkeys((PAIR, *TWO_QUBIT_GATES), 2),
}


class Step(NamedTuple):
    """One operation. A pair's qubits are in |00⟩ + |11⟩, at the two ends of its `path` of sites."""

    gate: str
    qubits: tuple[int, ...]
    path: tuple[Vertex, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DeliveryData:
    """The fields of `Delivery`. Exporters depend on this, and `Delivery` on the exporters."""

    target: Graph
    gates: Mapping[Vertex, str]
    circuit_sites: tuple[Vertex, ...]
    outputs: Mapping[Vertex, int]
    steps: tuple[Step, ...]
    corrections: Mapping[Vertex, Correction]

    def __post_init__(self) -> None:
        kept, measured = _kept_and_measured(self.steps, len(self.circuit_sites))
        if list(self.outputs) != list(self.target) or sorted(self.outputs.values()) != sorted(kept):
            raise InputError(
                "the outputs must be the qubits that are not measured, in the target's order"
            )
        for qubit, correction in self.corrections.items():
            if qubit not in self.outputs or not correction.x_from | correction.z_from <= measured:
                raise InputError(
                    f"the correction of {qubit!r} must be an output's, and read measured qubits"
                )

    @property
    def sites(self) -> dict[Vertex, Vertex]:
        """The site at which each qubit of the state ends."""
        return {qubit: self.circuit_sites[number] for qubit, number in self.outputs.items()}

    @property
    def pairs(self) -> dict[Edge, int]:
        """The Bell pairs on each link that carries any. A link is listed in one direction."""
        counts: Counter[Edge] = Counter()
        for step in self.steps:
            for near, far in pairwise(step.path):
                counts[(far, near) if (far, near) in counts else (near, far)] += 1
        return dict(counts)

    @property
    def local_gates(self) -> int:
        """The two-qubit gates within sites, with one for each swap along a pair's path."""
        swaps = sum(len(step.path) - 2 for step in self.steps if step.path)
        return swaps + sum(step.gate in TWO_QUBIT_GATES for step in self.steps)

    @property
    def extra_qubits(self) -> dict[Vertex, int]:
        """The most qubits that each site holds beyond its outputs, if the steps run in order.

        A measured qubit is free at once, and a site that swaps holds two halves meanwhile.
        """
        held: Counter[Vertex] = Counter()
        most: Counter[Vertex] = Counter()
        for gate, qubits, path in self.steps:
            for site in path[1:-1]:
                most[site] = max(most[site], held[site] + 2)
            change = (gate in (PAIR, PREPARE)) - (gate in MEASUREMENTS)
            for site in map(self.circuit_sites.__getitem__, qubits):
                held[site] += change
                most[site] = max(most[site], held[site])
        return {site: count - held[site] for site, count in most.items()}

    def _repr_html_(self) -> str:
        links = ((f"pairs on {u!r} - {v!r}", f"{count:,}") for (u, v), count in self.pairs.items())
        rows = [
            ("qubits", f"{len(self.target):,}"),
            ("local gates", f"{self.local_gates:,}"),
            *links,
        ]
        return html_table("Delivery", rows)

    def __repr__(self) -> str:
        return (
            f"Delivery(qubits={len(self.target)}, pairs={sum(self.pairs.values())}, "
            f"local_gates={self.local_gates})"
        )


def _kept_and_measured(steps: tuple[Step, ...], size: int) -> tuple[set[int], set[int]]:
    """Each qubit is made once, and is never used after its measurement."""
    unmade = set(range(size))
    kept: set[int] = set()
    measured: set[int] = set()
    for index, (gate, qubits, path) in enumerate(steps):
        makes = gate in (PAIR, PREPARE)
        if not len(set(qubits)) == len(qubits) == _ARITY.get(gate):
            raise InputError(f"step {index}: {gate!r} on {qubits} is no operation of a delivery")
        if len(path) < 2 if gate == PAIR else path:
            raise InputError(f"step {index}: a pair, and nothing else, takes a path of sites")
        if not (unmade if makes else kept).issuperset(qubits):
            raise InputError(
                f"step {index}: {gate} on {qubits} is out of order; a qubit is made once, by "
                f"{PAIR} or {PREPARE}, and is used from then until its measurement"
            )
        if makes:
            unmade.difference_update(qubits)
            kept.update(qubits)
        elif gate in MEASUREMENTS:
            kept.difference_update(qubits)
            measured.update(qubits)
    if unmade:
        raise InputError(f"no step makes qubit {min(unmade)}; remove it from circuit_sites")
    return kept, measured
