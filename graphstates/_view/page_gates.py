"""The 24 one-qubit gates as a table for the page, so that it can multiply a correction out."""

from itertools import product
from typing import Any

from graphstates._view.captions import gate_symbol
from simulate import Correction
from simulate._support.cliffords import IMAGE, NAMES, PAULI_NAMES, THEN, X, Y, Z, clifford_number

_FAMILIAR = {
    "I": "does nothing",
    "X": "flips the bit",
    "Y": "flips the bit and the phase",
    "Z": "flips the phase",
    "H": "swaps bit and phase",
    "S": "half a Z gate",
    "S_DAG": "half a Z gate, backwards",
    "SQRT_X": "half an X gate",
    "SQRT_X_DAG": "half an X gate, backwards",
    "SQRT_Y": "half a Y gate",
    "SQRT_Y_DAG": "half a Y gate, backwards",
}


def gate_table() -> list[dict[str, Any]]:
    """Each gate by its number: `then[b]` is this gate followed by b."""
    return [
        {
            "name": name,
            "symbol": gate_symbol(name),
            "meaning": _meaning(number),
            "then": THEN[number],
            "images": {
                PAULI_NAMES[pauli]: (PAULI_NAMES[image], sign)
                for pauli in (X, Y, Z)
                for image, sign in [IMAGE[number][pauli]]
            },
        }
        for number, name in enumerate(NAMES)
    ]


def _meaning(gate: int) -> str:
    """A familiar gate in words. Any other is a turn of the Bloch sphere, and two familiar ones."""
    if NAMES[gate] in _FAMILIAR:
        return _FAMILIAR[NAMES[gate]]
    turn = "half a turn" if THEN[gate][gate] == 0 else "a third of a turn"
    axes = [
        f"{PAULI_NAMES[pauli]} to {'−' * sign}{PAULI_NAMES[image]}"
        for pauli in (X, Y, Z)
        for image, sign in [IMAGE[gate][pauli]]
    ]
    first, second = next(
        map(gate_symbol, pair)
        for pair in product(_FAMILIAR, repeat=2)
        if THEN[clifford_number(pair[0])][clifford_number(pair[1])] == gate
    )
    return (
        f"{turn} of the Bloch sphere, which takes {axes[0]}, {axes[1]} and {axes[2]}; "
        f"the same as {first}, then {second}"
    )


def possible_symbols(correction: Correction) -> list[str]:
    """The single gate that the correction comes to, for each parity of its outcomes."""
    paulis = product("IX"[: 1 + bool(correction.x_from)], "IZ"[: 1 + bool(correction.z_from)])
    fixed = clifford_number(correction.gate)
    return [
        gate_symbol(NAMES[THEN[THEN[fixed][clifford_number(x)]][clifford_number(z)]])
        for x, z in paulis
    ]
