"""The 24 one-qubit Cliffords as table indices, under their stim names.

Paulis are numbered as in stim (I, X, Y, Z = 0, 1, 2, 3), so XOR multiplies them up to a phase.
"""

from collections.abc import Hashable, Mapping
from typing import TypeVar

import stim

from simulate._support.errors import InputError

_Q = TypeVar("_Q", bound=Hashable)

X, Y, Z = 1, 2, 3
PAULI_NAMES = "IXYZ"

NAMES: tuple[str, ...] = (
    "I",
    *sorted(
        name
        for name, gate in stim.gate_data().items()
        if gate.is_unitary and gate.is_single_qubit_gate and name != "I"
    ),
)
IDENTITY = 0
_NUMBERS = {
    alias: number for number, name in enumerate(NAMES) for alias in stim.gate_data(name).aliases
}

_Images = tuple[tuple[int, int], ...]


def _images(tableau: stim.Tableau) -> _Images:
    outputs = (tableau(stim.PauliString(pauli)) for pauli in PAULI_NAMES)
    return tuple((output[0], int(output.sign == -1)) for output in outputs)


def _then(first: _Images, second: _Images) -> _Images:
    return tuple((second[pauli][0], sign ^ second[pauli][1]) for pauli, sign in first)


#: IMAGE[c][p] is (q, s) with c p c† = (-1)^s q.
IMAGE = tuple(_images(stim.Tableau.from_named_gate(name)) for name in NAMES)
_BY_IMAGE = {images: number for number, images in enumerate(IMAGE)}
#: THEN[a][b] applies a first and b second.
THEN = tuple(tuple(_BY_IMAGE[_then(first, second)] for second in IMAGE) for first in IMAGE)
INVERSE = tuple(row.index(IDENTITY) for row in THEN)


def clifford_number(name: object) -> int:
    """The table index of a gate, given any of its stim names."""
    if not isinstance(name, str) or name.upper() not in _NUMBERS:
        raise InputError(
            f"{name!r} is not a one-qubit Clifford gate; use a stim name such as H, S or SQRT_X"
        )
    return _NUMBERS[name.upper()]


def inverse_gates(gates: Mapping[_Q, str]) -> dict[_Q, str]:
    """The gates that undo these."""
    return {qubit: NAMES[INVERSE[clifford_number(gate)]] for qubit, gate in gates.items()}


def composed_gates(*layers: Mapping[_Q, str]) -> dict[_Q, str]:
    """One gate a qubit that does what the layers do in turn, identities left out."""
    total: dict[_Q, int] = {}
    for layer in layers:
        for qubit, gate in layer.items():
            total[qubit] = THEN[total.get(qubit, IDENTITY)][clifford_number(gate)]
    return {qubit: NAMES[clifford] for qubit, clifford in total.items() if clifford != IDENTITY}


def pauli_number(basis: object) -> int:
    """The number of a measurement basis."""
    if not isinstance(basis, str) or basis.upper() not in ("X", "Y", "Z"):
        raise InputError(f"{basis!r} is not a measurement basis; use X, Y or Z")
    return PAULI_NAMES.index(basis.upper())


def is_diagonal(clifford: int) -> bool:
    """Whether the gate commutes with CZ."""
    return IMAGE[clifford][Z] == (Z, 0)


def anticommute(first: int, second: int) -> bool:
    """Whether two one-qubit Paulis anticommute."""
    return first != 0 and second != 0 and first != second
