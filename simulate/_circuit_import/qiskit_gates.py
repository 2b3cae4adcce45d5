"""Qiskit's unitary operations as stim gates, told by what they do and not by their names."""

from typing import Any

from simulate._circuit_import.clifford_words import MATRIX_QUBITS, Matrix, Word, word_of_matrix
from simulate._circuit_import.recorder import check_operations
from simulate._support.errors import InputError
from simulate._support.extras import require


class GateReader:
    """Translates gates, and counts them: nested definitions can multiply without end."""

    def __init__(self) -> None:
        self._standard: dict[tuple[object, ...], Word | None] = {}
        self._library = require("qiskit.circuit.library", "qiskit").get_standard_gate_name_mapping()
        self._info = require("qiskit.quantum_info", "qiskit")
        self._error = require("qiskit.exceptions", "qiskit").QiskitError
        self._operations = 0

    def count(self) -> None:
        """Take note of one more operation."""
        self._operations += 1
        check_operations(self._operations)

    def word(self, gate: Any) -> Word | None:
        """The gate up to a phase, or None if it is no Clifford."""
        self.count()
        if getattr(gate, "is_parameterized", bool)():
            raise InputError("has a parameter without a value; call assign_parameters first")
        model = self._library.get(gate.name)
        if model is not None and getattr(gate, "base_class", None) is model.base_class:
            key = (gate.name, *map(float, gate.params))
            if key not in self._standard:
                self._standard[key] = self._by_matrix(gate)
            return self._standard[key]
        # The parts of a Clifford need not be Cliffords, as with T twice.
        for method in (self._by_definition, self._by_matrix, self._by_synthesis):
            if (word := method(gate)) is not None:
                return word
        return None

    def matrix(self, gate: Any) -> Matrix | None:
        """Its matrix, or None if it has none."""
        try:
            matrix: Matrix = self._info.Operator(gate).data
        except (self._error, ValueError, TypeError):
            return None
        return matrix

    def _by_definition(self, gate: Any) -> Word | None:
        body = getattr(gate, "definition", None)
        if body is None or gate.name == "unitary":
            return None
        word: Word = []
        whole = True
        for step in body.data:  # To the end even so, which counts what a matrix would multiply.
            part = [] if step.name == "barrier" else self.word(step.operation)
            places = [body.find_bit(qubit).index for qubit in step.qubits]
            word += [(name, tuple(places[i] for i in inner)) for name, inner in part or ()]
            whole &= part is not None
        return word if whole else None

    def _by_matrix(self, gate: Any) -> Word | None:
        if gate.num_qubits > MATRIX_QUBITS:
            return None
        if not gate.num_qubits:
            return []
        return None if (matrix := self.matrix(gate)) is None else word_of_matrix(matrix, "little")

    def _by_synthesis(self, gate: Any) -> Word | None:
        """Wide operations that have no definition, such as a Clifford or a permutation."""
        if getattr(gate, "definition", None) is not None or gate.num_qubits <= MATRIX_QUBITS:
            return None
        try:
            return self._by_definition(self._info.Clifford(gate).to_instruction())
        except self._error:
            return None
