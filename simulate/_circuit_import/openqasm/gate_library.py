"""The gates that a program may use without defining them, as matrices with their phases.

The first operand is the most significant. The names are those of stdgates.inc, of qelib1.inc as
Qiskit extends it, of Quantinuum's hqslib1.inc, and those that Braket and stim write undefined.
"""

from collections.abc import Callable
from inspect import signature
from math import pi

import numpy as np

from simulate._circuit_import.clifford_words import Matrix

BUILT_IN_HEADERS = ("stdgates.inc", "qelib1.inc", "hqslib1.inc", "hqslib1_dev.inc")


def _matrix(*rows: list[complex]) -> Matrix:
    return np.array(rows, dtype=np.complex128)


def _diagonal(*phases: float) -> Matrix:
    return np.diag(np.exp(1j * np.array(phases))).astype(np.complex128)


def _both(first: Matrix, second: Matrix) -> Matrix:
    return np.kron(first, second).astype(np.complex128)


def controlled(matrix: Matrix, value: int = 1) -> Matrix:
    """With one more operand in front, on which it acts if that has this value."""
    size = len(matrix)
    whole = np.eye(2 * size, dtype=np.complex128)
    block = slice(value * size, (value + 1) * size)
    whole[block, block] = matrix
    return whole


def _phased(angle: float, matrix: Matrix) -> Matrix:
    result: Matrix = np.exp(1j * angle) * matrix
    return result


def _rotation(axis: Matrix, angle: float) -> Matrix:
    """About an operator whose square is the identity."""
    result: Matrix = np.cos(angle / 2) * np.eye(len(axis)) - 1j * np.sin(angle / 2) * axis
    return result


def _equator(angle: float) -> Matrix:
    return _matrix([0, np.exp(-1j * angle)], [np.exp(1j * angle), 0])


def _euler(theta: float, phi: float, lam: float) -> Matrix:
    """The gate with a real first entry, which Qiskit calls u."""
    return _diagonal(0, phi) @ _rotation(_Y, theta) @ _diagonal(0, lam)


def _exchange(xx: float, yy: float, zz: float) -> Matrix:
    return _rotation(_XX, xx) @ _rotation(_YY, yy) @ _rotation(_ZZ, zz)


_I, _X = _diagonal(0, 0), _matrix([0, 1], [1, 0])
_Y, _Z = _matrix([0, -1j], [1j, 0]), _matrix([1, 0], [0, -1])
_XX, _YY, _ZZ = (_both(pauli, pauli) for pauli in (_X, _Y, _Z))
_H: Matrix = (_X + _Z) / np.sqrt(2)
_SX = _phased(pi / 4, _rotation(_X, pi / 2))
_SWAP: Matrix = (_both(_I, _I) + _XX + _YY + _ZZ) / 2

_STANDARD: dict[str, Callable[..., Matrix]] = {
    # Version 3 gives U this phase, so that theta has the period 2 pi. It shows under a modifier.
    "U": lambda theta, phi, lam: _phased(theta / 2, _euler(theta, phi, lam)),
    "u": _euler,
    "u3": lambda theta, phi, lam: _phased(-(phi + lam) / 2, _euler(theta, phi, lam)),
    "u2": lambda phi, lam: _phased(-(phi + lam) / 2, _euler(pi / 2, phi, lam)),
    "p phase u1": lambda angle: _diagonal(0, angle),
    "id": lambda: _I,
    "u0 delay_ sleep": lambda duration: _I,
    "x X": lambda: _X,
    "y Y": lambda: _Y,
    "z Z": lambda: _Z,
    "h": lambda: _H,
    "s": lambda: _diagonal(0, pi / 2),
    "sdg": lambda: _diagonal(0, -pi / 2),
    "t": lambda: _diagonal(0, pi / 4),
    "tdg": lambda: _diagonal(0, -pi / 4),
    "sx": lambda: _SX,
    "sxdg": lambda: _SX.conj().T,
    "rx": lambda angle: _rotation(_X, angle),
    "ry": lambda angle: _rotation(_Y, angle),
    "rz Rz": lambda angle: _rotation(_Z, angle),
    "U1q": lambda theta, phi: _rotation(_equator(phi), theta),
    "cx CX": lambda: controlled(_X),
    "cy": lambda: controlled(_Y),
    "cz": lambda: controlled(_Z),
    "ch": lambda: controlled(_H),
    "cs": lambda: _diagonal(0, 0, 0, pi / 2),
    "csdg": lambda: _diagonal(0, 0, 0, -pi / 2),
    "csx": lambda: controlled(_SX),
    "cp cphase cu1": lambda angle: _diagonal(0, 0, 0, angle),
    "crx": lambda angle: controlled(_rotation(_X, angle)),
    "cry": lambda angle: controlled(_rotation(_Y, angle)),
    "crz": lambda angle: controlled(_rotation(_Z, angle)),
    "cu3": lambda theta, phi, lam: controlled(_euler(theta, phi, lam)),
    "cu": lambda theta, phi, lam, gamma: controlled(_phased(gamma, _euler(theta, phi, lam))),
    "swap": lambda: _SWAP,
    "rxx": lambda angle: _rotation(_XX, angle),
    "rzz RZZ": lambda angle: _rotation(_ZZ, angle),
    "ZZ": lambda: _rotation(_ZZ, pi / 2),
    "Rxxyyzz": _exchange,
    "ccx": lambda: controlled(controlled(_X)),
    "cswap": lambda: controlled(_SWAP),
}
_BRAKET: dict[str, Callable[..., Matrix]] = {
    "i": _STANDARD["id"],
    "si": _STANDARD["sdg"],
    "ti": _STANDARD["tdg"],
    "v": _STANDARD["sx"],
    "vi": _STANDARD["sxdg"],
    "phaseshift": _STANDARD["p phase u1"],
    "prx": _STANDARD["U1q"],
    "gpi": _equator,
    "gpi2": lambda phi: _rotation(_equator(phi), pi / 2),
    "cnot": _STANDARD["cx CX"],
    "cv": _STANDARD["csx"],
    "cphaseshift": _STANDARD["cp cphase cu1"],
    "cphaseshift00": lambda angle: _diagonal(angle, 0, 0, 0),
    "cphaseshift01": lambda angle: _diagonal(0, angle, 0, 0),
    "cphaseshift10": lambda angle: _diagonal(0, 0, angle, 0),
    "iswap": lambda: _exchange(-pi / 2, -pi / 2, 0),
    "pswap": lambda angle: _SWAP @ _diagonal(0, angle, angle, 0),
    "xy": lambda angle: _exchange(-angle / 2, -angle / 2, 0),
    "xx": _STANDARD["rxx"],
    "yy": lambda angle: _rotation(_YY, angle),
    "zz": _STANDARD["rzz RZZ"],
    "ecr": lambda: (_both(_X, _I) - _both(_Y, _X)) / np.sqrt(2),
    "ms": lambda phi, chi, angle=pi / 2: _rotation(_both(_equator(phi), _equator(chi)), angle),
    "ccnot": _STANDARD["ccx"],
}
BRAKET_GATES = frozenset(_BRAKET)
GATES = {name: make for names, make in (_STANDARD | _BRAKET).items() for name in names.split()}


def angle_counts(name: str) -> range:
    """How many angles a gate of the library takes."""
    parameters = signature(GATES[name]).parameters.values()
    return range(sum(p.default is p.empty for p in parameters), len(parameters) + 1)
