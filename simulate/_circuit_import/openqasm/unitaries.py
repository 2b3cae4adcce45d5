"""Gates with their exact phases, which modifiers make visible, and their words in stim."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import pi

import numpy as np

from simulate._circuit_import.clifford_words import (
    MATRIX_QUBITS,
    TOLERANCE,
    Matrix,
    Word,
    word_of_matrix,
)
from simulate._circuit_import.openqasm.gate_library import controlled
from simulate._circuit_import.recorder import check_operations
from simulate._support.errors import InputError

#: A matrix, and the places of its qubits among the gate's operands. A phase has none.
Part = tuple[Matrix, tuple[int, ...]]


@dataclass(frozen=True, eq=False)
class Unitary:
    """The parts, applied in turn to `width` operands."""

    width: int
    parts: Sequence[Part]
    #: How many gates of the library it unrolls to.
    size: int = 1

    @classmethod
    def of(cls, matrix: Matrix, size: int = 1) -> "Unitary":
        """The gate with this matrix."""
        width = len(matrix).bit_length() - 1
        return cls(width, [(matrix, tuple(range(width)))], size)

    @classmethod
    def sequence(cls, width: int, calls: Sequence[tuple["Unitary", Sequence[int]]]) -> "Unitary":
        """A defined gate. Its parts need not be Cliffords for it to be one, as with T twice."""
        check_operations(size := sum(gate.size for gate, _ in calls))
        parts = [
            (matrix, tuple(operands[place] for place in places))
            for gate, operands in calls
            for matrix, places in gate.parts
        ]
        whole = cls(width, parts, max(size, 1))
        # Cliffords stay apart while they are few, so that local gates are seen to be local.
        stays_apart = width > 1 and len(parts) <= _MOST_PARTS and whole.word is not None
        return whole if stays_apart or width > MATRIX_QUBITS else cls.of(whole.matrix, whole.size)

    @cached_property
    def matrix(self) -> Matrix:
        """The product of the parts."""
        size = 2**self.width
        product = np.eye(size, dtype=np.complex128).reshape((2,) * self.width + (size,))
        for matrix, places in self.parts:
            front = tuple(range(len(places)))
            moved = np.moveaxis(product, places, front)
            applied = (matrix @ moved.reshape(len(matrix), -1)).reshape(moved.shape)
            product = np.moveaxis(applied, front, places)
        return product.reshape(size, size)

    @cached_property
    def word(self) -> Word | None:
        """Its stim gates, or None if a part is no Clifford."""
        word: Word = []
        for matrix, places in self.parts:
            if (inner := _word(matrix.tobytes(), len(matrix))) is None:
                return None
            word += [(name, tuple(places[i] for i in where)) for name, where in inner]
        return word

    def inverse(self) -> "Unitary":
        """`inv @`."""
        parts = [(matrix.conj().T, places) for matrix, places in reversed(self.parts)]
        return Unitary(self.width, parts, self.size)

    def with_control(self, value: int) -> "Unitary":
        """`ctrl @` for the value 1, and `negctrl @` for 0."""
        parts: Iterable[Part] = self.parts
        if self.width < MATRIX_QUBITS:
            parts = Unitary.of(self.matrix).parts
        if any(len(places) > MATRIX_QUBITS for _, places in parts):
            raise InputError(
                f"a gate with controls on more than {MATRIX_QUBITS + 1} qubits is not read; only "
                "Clifford circuits can be checked"
            )
        shifted = [(controlled(m, value), (0, *(p + 1 for p in places))) for m, places in parts]
        return Unitary(self.width + 1, shifted, self.size)

    def power(self, exponent: float) -> "Unitary":
        """`pow(exponent) @`."""
        times = abs(int(exponent))
        check_operations(size := self.size * max(times, 1))
        if self.width <= MATRIX_QUBITS:
            return Unitary.of(_principal_power(self.matrix, exponent), size)
        if exponent != int(exponent):
            raise InputError(
                f"a fractional power of a gate on more than {MATRIX_QUBITS} qubits is not read; "
                "define the root as a gate"
            )
        return Unitary(
            self.width, [*(self.inverse() if exponent < 0 else self).parts] * times, size
        )


# A longer narrow gate is quicker to multiply out once than to repeat at every call.
_MOST_PARTS = 64


@lru_cache(maxsize=1024)
def _word(entries: bytes, size: int) -> Word | None:
    return word_of_matrix(np.frombuffer(entries, np.complex128).reshape(size, size), "big")


def _principal_power(matrix: Matrix, exponent: float) -> Matrix:
    """The specification takes each eigenvalue's angle in (-pi, pi]."""
    if exponent == int(exponent):
        return np.linalg.matrix_power(matrix, int(exponent))
    from scipy.linalg import schur

    diagonal, basis = schur(matrix, output="complex")
    angles = np.angle(np.diag(diagonal))
    angles[angles < TOLERANCE - pi] += 2 * pi
    power: Matrix = basis * np.exp(1j * exponent * angles) @ basis.conj().T
    return power
