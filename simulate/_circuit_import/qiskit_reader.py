"""Walking a Qiskit circuit, with its loops, sub-circuits, branches and classical variables."""

import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from simulate._circuit_import.conditions import ALWAYS, Polynomial, is_among
from simulate._circuit_import.imported import RegisterBit
from simulate._circuit_import.qiskit_gates import GateReader
from simulate._circuit_import.qiskit_memory import Memory
from simulate._circuit_import.recorder import Call, Recorder, check_operations
from simulate._support.errors import InputError
from simulate._support.extras import require

# Backends number their variants, as in measure_2.
_VARIANT = re.compile(r"_\d+$")
_MEASUREMENTS = {"measure": "M", "measure_reset": "MR"}


def recorded(circuit: Any) -> Recorder:
    """The steps of the circuit."""
    reader = _Reader(circuit)
    with reader.recorder.placing_errors():
        reader.read(circuit, range(circuit.num_qubits), circuit.clbits)
    return reader.recorder


def _kind(operation: Any) -> str:
    """Qiskit's name for what is no gate. A user's own gate may have such a name too."""
    has_definition = getattr(operation, "definition", None) is not None
    return "" if has_definition else _VARIANT.sub("", operation.name)


def _holds_label(body: Any) -> bool:
    """Whether a barrier in a sub-circuit may be meant to mark distribution."""
    return any(
        step.label if step.name == "barrier" else _holds_label(step.operation.definition)
        for step in getattr(body, "data", ())
        if not step.is_standard_gate() and hasattr(step.operation, "definition")
    )


class _Reader:
    def __init__(self, circuit: Any) -> None:
        self.recorder = Recorder(self._qubit_name)
        self._circuit = circuit
        self._gates = GateReader()
        self._gate_class = require("qiskit.circuit", "qiskit").Gate
        self._memory = Memory()

    def read(self, body: Any, qubits: Sequence[int], clbits: Sequence[Any]) -> None:
        """`qubits` and `clbits` are those of the outermost circuit."""
        self._gates.count()
        number = dict(zip(body.qubits, qubits, strict=True))
        outer = dict(zip(body.clbits, clbits, strict=True))
        for index, step in enumerate(body.data):
            if body is self._circuit:
                self.recorder.place = f"instruction {index}"
            angles = [p for p in getattr(step.operation, "params", ()) if type(p) is float]
            call = Call(step.operation.name, angles, [number[qubit] for qubit in step.qubits])
            self._add(step.operation, call, [outer[bit] for bit in step.clbits], outer)

    def _add(self, operation: Any, call: Call, clbits: list[Any], outer: Mapping[Any, Any]) -> None:
        """`outer` translates the bits of the enclosing block, in which conditions are written."""
        self._gates.count()
        kind, recorder = _kind(operation), self.recorder
        if kind in _MEASUREMENTS:
            value = recorder.measure(call.qubits[0], _MEASUREMENTS[kind])
            self._memory.set_bit(clbits[0], value)
            recorder.note_stored(value, self._register_bit(clbits[0]))
        elif kind == "reset":
            recorder.reset(call.qubits[0])
        elif kind == "barrier":
            recorder.barrier(call.qubits, operation.label)
        elif kind == "store":
            self._memory.store(operation.lvalue, operation.rvalue, outer, recorder.condition)
        elif kind in ("if_else", "switch_case"):
            for block, condition in self._branches(operation, outer):
                if recorder.can_happen(condition):
                    with recorder.under(condition):
                        self.read(block, call.qubits, clbits)
        elif kind == "delay" or kind.startswith("save_"):  # Aer's snapshots leave the state alone.
            pass
        elif (bodies := self._bodies(operation, call, clbits)) is not None:
            for body in bodies:
                self.read(body, call.qubits, clbits)
        elif clbits or hasattr(operation, "blocks") or kind in ("break_loop", "continue_loop"):
            raise InputError(
                f"{recorder.described(call)} is not read; use gates, measure, reset, and Paulis "
                "under if_test"
            )
        elif (word := self._word(operation, call)) is not None:
            recorder.apply(call, word)
        elif len(call.qubits) == 1 and (matrix := self._gates.matrix(operation)) is not None:
            recorder.rotate(call, call.qubits[0], matrix)
        else:
            raise recorder.no_clifford(call)

    def _word(self, operation: Any, call: Call) -> Any:
        try:
            return self._gates.word(operation)
        except InputError as error:
            raise InputError(f"{self.recorder.described(call)} {error}") from None

    def _bodies(self, operation: Any, call: Call, clbits: list[Any]) -> Iterable[Any] | None:
        """What a loop, a box or a sub-circuit runs in turn; None for any other operation."""
        kind = _kind(operation)
        if kind == "box":
            return list(operation.blocks)
        if kind == "for_loop" and isinstance(operation.params[0], range | tuple):
            values, variable, body = operation.params
            check_operations(len(values))
            bind = variable in body.parameters
            return (body.assign_parameters({variable: v}) if bind else body for v in values)
        if isinstance(operation, self._gate_class) or not getattr(operation, "definition", None):
            return None
        # A sub-circuit that may measure, reset or hold the mark must be read part by part.
        if clbits or self._word(operation, call) is None or _holds_label(operation.definition):
            return [operation.definition]
        return None

    def _branches(self, operation: Any, outer: Mapping[Any, Any]) -> list[tuple[Any, Polynomial]]:
        """Each block of an `if_test` or a `switch`, and when it runs."""
        if operation.name == "switch_case":
            tested, cases = operation.target, list(operation.cases_specifier())
        else:
            condition = operation.condition
            tested, value = condition if isinstance(condition, tuple) else (condition, True)
            cases = list(zip([[int(value)], [None]], operation.blocks, strict=False))
        bits, left, found = self._memory.value(tested, outer), ALWAYS, []
        for values, block in cases:
            when = left  # An else or a default takes what is left.
            if all(isinstance(value, Integral) for value in values):
                when = is_among(bits, map(int, values))
            found.append((block, when))
            left ^= when
        return found

    def _qubit_name(self, qubit: int) -> str:
        registers = self._circuit.find_bit(self._circuit.qubits[qubit]).registers
        return f"{registers[0][0].name}[{registers[0][1]}]" if registers else f"qubit {qubit}"

    def _register_bit(self, bit: Any) -> RegisterBit:
        found = self._circuit.find_bit(bit)
        return RegisterBit(found.index, found.registers[0][0].name if found.registers else "")
