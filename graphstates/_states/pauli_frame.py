"""From one branch of a measurement sequence to corrections for every branch.

Had a random outcome come out the other way, the state would differ by a known Pauli, its
byproduct. So every branch is the recorded one times a Pauli frame that is affine in the outcomes.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from graphstates._graphs.gf2 import bits_of
from graphstates._states.paulis import Paulis
from simulate import Correction
from simulate._support.cliffords import (
    IMAGE,
    INVERSE,
    NAMES,
    THEN,
    X,
    Z,
    anticommute,
    clifford_number,
)
from simulate._support.graphs import Vertex

_X_GATE, _Z_GATE = clifford_number("X"), clifford_number("Z")
_CONSTANT = 1


class Measured(NamedTuple):
    """A measurement, as it reads on the resource before any one-qubit gate."""

    qubit: int
    basis: int
    outcome: int
    byproduct: Paulis


class Attached(NamedTuple):
    """A new ancilla that controls `paulis` on the resource."""

    qubit: int
    paulis: Paulis


class PauliFrame:
    """When each qubit carries a stray X or Z: bit 0 is the constant, bit j the j-th outcome."""

    def __init__(self, events: Iterable[Measured | Attached], names: Sequence[Vertex]) -> None:
        self._stray: dict[int, dict[int, int]] = {X: defaultdict(int), Z: defaultdict(int)}
        self._measured: list[Vertex] = []
        for event in events:
            if isinstance(event, Attached):
                self._stray[Z][event.qubit] = self._negates(event.paulis)
            else:
                self._measured.append(names[event.qubit])
                self._measure(event)

    def _negates(self, paulis: Paulis) -> int:
        """When the frame anticommutes with this operator."""
        condition = 0
        for kind, stray in self._stray.items():
            for qubit, pauli in paulis.items():
                if anticommute(kind, pauli):
                    condition ^= stray.get(qubit, 0)
        return condition

    def _measure(self, event: Measured) -> None:
        outcome = 1 << len(self._measured)
        deviates = outcome ^ event.outcome ^ self._negates({event.qubit: event.basis})
        for qubit, pauli in event.byproduct.items():
            for kind, stray in self._stray.items():
                if pauli != X ^ Z ^ kind:  # X and Y hold an X; Z and Y hold a Z.
                    stray[qubit] ^= deviates

    def touches(self, qubit: int) -> bool:
        """Whether any branch may leave a stray Pauli on this qubit."""
        return any(qubit in stray for stray in self._stray.values())

    def correction(self, qubit: int, gate: int) -> Correction:
        """Apply `gate`, which corrects the recorded branch, then cancel the frame behind it."""
        x_when = self._negates({qubit: _preimage(gate, Z)})
        z_when = self._negates({qubit: _preimage(gate, X)})
        for condition, pauli_gate in ((x_when, _X_GATE), (z_when, _Z_GATE)):
            if condition & _CONSTANT:
                gate = THEN[gate][pauli_gate]
        return Correction(NAMES[gate], self._sources(x_when), self._sources(z_when))

    def _sources(self, condition: int) -> list[Vertex]:
        return [self._measured[index] for index in bits_of(condition >> 1)]


def _preimage(gate: int, pauli: int) -> int:
    return IMAGE[INVERSE[gate]][pauli][0]
