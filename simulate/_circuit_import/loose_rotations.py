"""Rotations that a transpiler split off from Clifford gates, carried along until they cancel.

From optimisation level 2 on, Qiskit rebuilds each run of gates on two qubits, with angles that are
right only together. After such a run, what has been read is a Clifford followed by one rotation on
each qubit. The Clifford is written, and the rotations stay loose.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product

import numpy as np
import stim

from simulate._circuit_import.clifford_words import TOLERANCE, Matrix
from simulate._support.cliffords import NAMES
from simulate._support.errors import InputError
from simulate._support.stim_text import instruction


@cache
def _matrix(text: str, size: int) -> Matrix:
    """Of a stim circuit, big-endian. stim gives single precision, so its entries are rounded."""
    circuit = stim.Circuit(instruction("I", range(size)) + text)
    rough = circuit.to_tableau().to_unitary_matrix(endian="big").astype(np.complex128)
    scale = np.sqrt(np.count_nonzero(rough[0]))
    exact: Matrix = np.round(rough * scale) / scale
    return exact


@cache
def _entanglers() -> list[list[tuple[str, list[int]]]]:
    """Each two-qubit Clifford is one of these twenty, followed by one-qubit gates."""
    turns = product(("I", "C_XYZ", "C_ZYX"), repeat=2)
    words = [[], *([(first, [0]), (second, [1]), ("CZ", [0, 1])] for first, second in turns)]
    return words + [[*word, ("SWAP", [0, 1])] for word in words]


class LooseRotations:
    """Every method returns the stim text that can be written now."""

    def __init__(self) -> None:
        #: For one qubit or a pair: the matrix, and the complaint to make if it never cancels.
        self._loose: dict[tuple[int, ...], tuple[Matrix, str]] = {}
        self._group: dict[int, tuple[int, ...]] = {}

    def rotate(self, qubit: int, matrix: Matrix, complaint: str) -> str:
        """Any one-qubit gate."""
        group = self._group.get(qubit, (qubit,))
        before, complaint = self._loose.get(group, (_matrix("", 1), complaint))
        if len(group) == 1:
            return self._keep(qubit, matrix @ before, complaint)
        first, second = (matrix if member == qubit else _matrix("", 1) for member in group)
        self._loose[group] = (np.kron(first, second).astype(np.complex128) @ before, complaint)
        return ""

    def apply(self, gate: str, qubits: Sequence[int]) -> str:
        """A stim gate, measurement or reset."""
        if self._group.keys().isdisjoint(qubits):
            return instruction(gate, qubits)
        if gate in NAMES:
            return self.rotate(qubits[0], _matrix(f"{gate} 0", 1), "")
        if len(qubits) == 1:
            return self._before_collapse(qubits[0], gate) + instruction(gate, qubits)
        pair, text = tuple(sorted(qubits)), ""
        if pair not in self._loose:
            text = self.separate(pair)
            (first, one), (second, other) = map(self._take, pair)
            if not (one or other):
                return text + instruction(gate, qubits)
            self._loose[pair] = (np.kron(first, second).astype(np.complex128), one or other)
            self._group |= dict.fromkeys(pair, pair)
        before, complaint = self._loose[pair]
        matrix = _matrix(instruction(gate, map(pair.index, qubits)), 2)
        self._loose[pair] = (matrix @ before, complaint)
        return text

    def separate(self, qubits: Sequence[int] | None = None) -> str:
        """End the runs that these qubits are in, or all."""
        members = list(self._group) if qubits is None else qubits
        pairs = {group for qubit in members if len(group := self._group.get(qubit, ())) == 2}
        return "".join(map(self._factorise, sorted(pairs)))

    def finish(self, qubits: Sequence[int] | None = None) -> str:
        """The same, and refuse a rotation that is still loose there."""
        text = self.separate(qubits)
        for qubit in self._group:
            if qubits is None or qubit in qubits:
                raise InputError(self._loose[qubit,][1])
        return text

    def complaint(self, qubit: int) -> str:
        """That about the rotation which is loose on this qubit alone, if there is one."""
        return self._loose.get((qubit,), (None, ""))[1]

    def _take(self, qubit: int) -> tuple[Matrix, str]:
        return self._loose.pop(self._group.pop(qubit, ()), (_matrix("", 1), ""))

    def _keep(self, qubit: int, matrix: Matrix, complaint: str) -> str:
        self._take(qubit)
        for gate in NAMES:
            rest = matrix @ _matrix(f"{gate} 0", 1).conj().T
            if abs(rest[0, 1]) + abs(rest[0, 0] - rest[1, 1]) < TOLERANCE:
                return instruction(gate, [qubit])
        self._loose[qubit,], self._group[qubit] = (matrix, complaint), (qubit,)
        return ""

    def _factorise(self, pair: tuple[int, ...]) -> str:
        matrix, complaint = self._take(pair[0])
        del self._group[pair[1]]
        for word in _entanglers():
            rest = matrix @ _matrix("".join(instruction(*gate) for gate in word), 2).conj().T
            # Regrouped by qubit, a tensor product has rank one.
            left, sizes, right = np.linalg.svd(
                rest.reshape(2, 2, 2, 2).swapaxes(1, 2).reshape(4, 4)
            )
            if sizes[1] < TOLERANCE:
                text = "".join(instruction(g, (pair[i] for i in places)) for g, places in word)
                for qubit, factor in zip(pair, (left[:, 0], right[0]), strict=True):
                    text += self._keep(qubit, np.sqrt(2) * factor.reshape(2, 2), complaint)
                return text
        raise InputError(complaint)

    def _before_collapse(self, qubit: int, gate: str) -> str:
        """A measurement in Z does not see a diagonal gate, and a reset sees none."""
        text = self.separate([qubit])
        matrix, complaint = self._take(qubit)
        for turn in NAMES:
            if gate == "R" or abs((matrix @ _matrix(f"{turn} 0", 1).conj().T)[0, 1]) < TOLERANCE:
                return text + instruction(turn, [qubit])
        raise InputError(complaint)
