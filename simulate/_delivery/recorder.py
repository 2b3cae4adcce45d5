"""Writing down steps, while the Paulis that outcomes call for are carried to the end.

So no site ever waits for a message before its last gate.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import TypeVar

from simulate._delivery.delivery_data import MEASUREMENTS, PAIR, PREPARE, DeliveryData, Step
from simulate._model.protocol_data import NO_CORRECTION, Correction
from simulate._support.cliffords import IMAGE, X, Z, anticommute, clifford_number, pauli_number
from simulate._support.graphs import Graph, Vertex, parts_by_label

_D = TypeVar("_D", bound=DeliveryData)
#: Measured qubits, which stand for the parity of their outcomes.
Parity = set[int]


class Recorder:
    """Each qubit still lacks X to the power of one parity, and Z to the power of another."""

    def __init__(self) -> None:
        self._sites: list[Vertex] = []
        self._steps: list[Step] = []
        self._owed: dict[int, dict[int, Parity]] = {}

    def prepare(self, site: Vertex) -> int:
        """A new qubit in |+⟩."""
        self._steps.append(Step(PREPARE, (qubit := self._new(site),)))
        return qubit

    def pair(self, path: Sequence[Vertex]) -> tuple[int, int]:
        """A new Bell pair between the ends of the path."""
        halves = self._new(path[0]), self._new(path[-1])
        self._steps.append(Step(PAIR, halves, tuple(path)))
        return halves

    def _new(self, site: Vertex) -> int:
        self._owed[len(self._sites)] = {X: set(), Z: set()}
        self._sites.append(site)
        return len(self._sites) - 1

    def gate(self, name: str, *qubits: int) -> None:
        """CX, CZ or a one-qubit Clifford."""
        self._steps.append(Step(name, qubits))
        first, last = self._owed[qubits[0]], self._owed[qubits[-1]]
        if name == "CX":
            last[X] ^= first[X]
            first[Z] ^= last[Z]
        elif name == "CZ":
            last[Z] ^= first[X]
            first[Z] ^= last[X]
        else:
            images = IMAGE[clifford_number(name)]
            moved = [(images[pauli][0], parity) for pauli, parity in first.items()]
            first[X], first[Z] = _flipping(moved, Z), _flipping(moved, X)

    def measure(self, gate: str, qubit: int) -> Parity:
        """The outcome that the qubit would have given with its Paulis applied."""
        self._steps.append(Step(gate, (qubit,)))
        return _flipping(self._owed.pop(qubit).items(), pauli_number(gate[1])) | {qubit}

    def owe(self, pauli: int, qubit: int, parity: Parity) -> None:
        """Apply X or Z if the parity is odd."""
        self._owed[qubit][pauli] ^= parity

    def teleport(self, qubit: int, near: int, far: int) -> int:
        """Move a qubit into the far half of a pair."""
        self.gate("CX", qubit, near)
        self.owe(Z, far, self.measure("MX", qubit))
        self.owe(X, far, self.measure("MZ", near))
        return far

    def finish(
        self,
        kind: type[_D],
        target: Graph,
        gates: Mapping[Vertex, str],
        outputs: Mapping[Vertex, int],
    ) -> _D:
        """The qubits are numbered anew: site by site, as registers are, and outputs first."""
        qubits = [*(outputs[name] for name in target), *range(len(self._sites))]
        parts = parts_by_label({qubit: self._sites[qubit] for qubit in qubits})
        parts.sort(key=lambda part: _by_name(self._sites[part[0]]))
        order = [qubit for part in parts for qubit in part]
        number = {old: new for new, old in enumerate(order)}.__getitem__
        corrections = {
            name: Correction("I", *(map(number, self._owed[outputs[name]][p]) for p in (X, Z)))
            for name in target
        }
        return kind(
            target=target,
            gates=gates,
            circuit_sites=tuple(self._sites[qubit] for qubit in order),
            outputs={name: number(outputs[name]) for name in target},
            steps=tuple(Step(gate, tuple(map(number, on)), path) for gate, on, path in self._steps),
            corrections={name: c for name, c in corrections.items() if c != NO_CORRECTION},
        )


def _by_name(site: Vertex) -> tuple[float, str]:
    return (site, "") if isinstance(site, int) else (math.inf, str(site))


def _flipping(owed: Iterable[tuple[int, Parity]], basis: int) -> Parity:
    """The parity with which these Paulis flip a measurement in the basis."""
    total: Parity = set()
    for pauli, parity in owed:
        if anticommute(pauli, basis):
            total ^= parity
    return total


def link_by_link(delivery: _D) -> _D:
    """The same delivery with each pair on one link, and the swaps written out."""
    if all(len(step.path) <= 2 for step in delivery.steps):
        return delivery
    recorder = Recorder()
    new: dict[int, int] = {}
    outcomes: dict[Vertex, Parity] = {}
    for gate, qubits, path in delivery.steps:
        if gate == PAIR:
            near, far = recorder.pair(path[:2])
            for link in pairwise(path[1:]):
                far = recorder.teleport(far, *recorder.pair(link))
            new |= zip(qubits, (near, far), strict=True)
        elif gate == PREPARE:
            new[qubits[0]] = recorder.prepare(delivery.circuit_sites[qubits[0]])
        elif gate in MEASUREMENTS:
            outcomes[qubits[0]] = recorder.measure(gate, new[qubits[0]])
        else:
            recorder.gate(gate, *map(new.__getitem__, qubits))
    outputs = {name: new[qubit] for name, qubit in delivery.outputs.items()}
    for name, correction in delivery.corrections.items():
        if correction.gate != "I":
            recorder.gate(correction.gate, outputs[name])
        for pauli, sources in ((X, correction.x_from), (Z, correction.z_from)):
            for source in sources:
                recorder.owe(pauli, outputs[name], outcomes[source])
    return recorder.finish(type(delivery), delivery.target, delivery.gates, outputs)
