"""Qiskit's gates, measurements, resets and conditional Paulis as stim text."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from simulate._circuit_import.conditions import ALWAYS, NEVER, Polynomial, both, branches
from simulate._circuit_import.loose_rotations import LooseRotations, UncancelledRotation
from simulate._circuit_import.marks import (
    DISTRIBUTION_MARK,
    is_mark,
    resembles_mark,
)
from simulate._circuit_import.qiskit_gates import GateReader
from simulate._support.cliffords import IDENTITY, NAMES, THEN, clifford_number
from simulate._support.errors import InputError
from simulate._support.extras import require
from simulate._support.messages import printable
from simulate._support.stim_text import instruction

# Backends number their variants, as in measure_2.
_COLLAPSING = {"measure": "M", "reset": "R", "measure_reset": "MR"}
_VARIANT = re.compile(r"_\d+$")
_PAUSES = ("barrier", "delay")
_BRANCHING = ("if_else", "switch_case")
_NO_GATES = {*_COLLAPSING, *_PAUSES, *_BRANCHING, "box", "for_loop", "store"}
_ROTATIONS = ("rx", "ry", "rz", "p", "r", "u", "u1", "u2", "u3")
_NO_CLIFFORD = (
    "is not a Clifford gate; only Clifford circuits can be checked, so angles must be multiples "
    "of pi/2"
)


class Step(NamedTuple):
    """An operation on the outermost circuit's qubit numbers and classical bits."""

    operation: Any
    qubits: list[int]
    clbits: list[Any]
    #: The index of the outermost instruction that holds it.
    place: int
    #: The outermost bits for those of the block that holds it, in which a condition is written.
    scope: Mapping[Any, Any]

    @property
    def kind(self) -> str:
        """Qiskit's name for what is no gate. A user's own gate may have such a name too."""
        name = _VARIANT.sub("", self.operation.name)
        return name if name in _NO_GATES and not _has_definition(self.operation) else ""

    @property
    def collapse(self) -> str:
        return _COLLAPSING.get(self.kind, "")

    @property
    def is_pause(self) -> bool:
        """Whether it leaves the state alone, as Aer's snapshots do too."""
        if self.operation.name.startswith("save_"):
            return not _has_definition(self.operation)
        return self.kind in _PAUSES

    @property
    def is_branch(self) -> bool:
        return self.kind in _BRANCHING

    @property
    def is_mark(self) -> bool:
        return self.kind == "barrier" and is_mark(self.operation.label)


def steps_of(
    body: Any, qubits: Sequence[int], clbits: Sequence[Any], place: int | None = None
) -> Iterator[Step]:
    number = dict(zip(body.qubits, qubits, strict=True))
    outer = dict(zip(body.clbits, clbits, strict=True))
    for index, step in enumerate(body.data):
        wires = [number[q] for q in step.qubits], [outer[c] for c in step.clbits]
        yield Step(step.operation, *wires, index if place is None else place, outer)


def _has_definition(operation: Any) -> bool:
    return getattr(operation, "definition", None) is not None


def _holds_label(body: Any) -> bool:
    """Whether a barrier in a sub-circuit may be meant to mark distribution."""
    return any(
        step.label if step.name == "barrier" else _holds_label(step.operation.definition)
        for step in getattr(body, "data", ())
        if not step.is_standard_gate() and hasattr(step.operation, "definition")
    )


class Translator:
    """Writes stim text. A conditional Pauli waits until its qubit is next used, to add up."""

    def __init__(self, circuit: Any, lines: Mapping[int, int]) -> None:
        self._circuit, self._file_lines = circuit, lines
        self._gates = GateReader()
        self._gate_class = require("qiskit.circuit", "qiskit").Gate
        self._rotations = LooseRotations()
        self._text: list[str] = []
        self._measurements = 0
        self._values: dict[Any, Polynomial] = defaultdict(lambda: NEVER)
        self._waiting: dict[int, dict[str, Polynomial]] = {}
        self._last_branch: dict[int, Step] = {}
        self._marked = False

    def translate(self, steps: list[Step]) -> str:
        for step in steps:
            with self._naming(step):
                for part in self._unrolled(step):
                    self._add(part)
        for qubit in list(self._waiting):
            with self._naming(self._last_branch[qubit]):
                self._apply_waiting(qubit)
        return "".join(self._text) + self._rotations.finish()

    @contextmanager
    def _naming(self, step: Step) -> Iterator[None]:
        try:
            yield
        except UncancelledRotation:
            raise
        except InputError as error:
            raise InputError(self._complaint(step, error)) from None
        except RecursionError:
            raise InputError("the circuit's definitions nest too deep; flatten them") from None

    def _complaint(self, step: Step, problem: object) -> str:
        line = self._file_lines.get(step.place)
        place = f"instruction {step.place}" if line is None else f"line {line}"
        return f"{place}: {self._described(step)} {problem}"

    def _described(self, step: Step) -> str:
        angles = [f"{p:.6g}" for p in getattr(step.operation, "params", ()) if type(p) is float]
        qubits = [self._qubit_name(qubit) for qubit in step.qubits[:4]]
        name = f"{step.operation.name:.40}" + f"({', '.join(angles)})" * bool(angles)
        return printable(f"{name} on {', '.join(qubits + ['...'] * (len(step.qubits) > 4))}")

    def _qubit_name(self, qubit: int) -> str:
        registers = self._circuit.find_bit(self._circuit.qubits[qubit]).registers
        return f"{registers[0][0].name}[{registers[0][1]}]" if registers else f"qubit {qubit}"

    def _unrolled(self, step: Step) -> Iterator[Step]:
        """The step with loops, boxes and sub-circuits opened."""
        self._gates.count()
        operation = step.operation
        if step.kind == "box":
            bodies = iter(operation.blocks)
        elif step.kind == "for_loop":
            values, variable, body = operation.params
            bind = variable in body.parameters
            bodies = (body.assign_parameters({variable: v}) if bind else body for v in values)
        elif self._is_sub_circuit(step):
            bodies = iter([operation.definition])
        else:
            yield step
            return
        for body in bodies:
            self._gates.count()
            for inner in steps_of(body, step.qubits, step.clbits, step.place):
                yield from self._unrolled(inner)

    def _is_sub_circuit(self, step: Step) -> bool:
        """Whether it must be read part by part, as it may measure, reset or hold the mark."""
        operation = step.operation
        if isinstance(operation, self._gate_class) or not getattr(operation, "definition", None):
            return False
        if step.clbits or self._gates.word(operation) is None:
            return True
        return _holds_label(operation.definition)

    def _add(self, step: Step) -> None:
        if step.is_pause:
            return self._add_pause(step)
        if step.is_branch:
            self._text.append(self._rotations.finish(step.qubits))
            return self._add_branches(step, ALWAYS)
        for qubit in step.qubits:
            self._apply_waiting(qubit)
        if not step.collapse:
            return self._add_gate(step)
        if self._circuit.layout is None:  # Only a transpiler may count on a measurement to hide it.
            self._text.append(self._rotations.finish(step.qubits))
        if step.clbits and not (self._marked or self._measurements):
            self._text.append(self._rotations.separate())  # What came before is preparation.
        self._text.append(self._rotations.apply(step.collapse, step.qubits))
        if step.clbits:
            self._values[step.clbits[0]] = frozenset({frozenset({self._measurements})})
            self._measurements += 1
        return None

    def _add_gate(self, step: Step) -> None:
        operation = step.operation
        if operation.name in _ROTATIONS and self._gates.word(operation) is None:
            complaint = self._complaint(step, _NO_CLIFFORD)
            self._text.append(
                self._rotations.rotate(step.qubits[0], operation.to_matrix(), complaint)
            )
        else:
            self._text += (self._rotations.apply(*gate) for gate in self._word(step))

    def _add_pause(self, step: Step) -> None:
        if step.is_mark:
            self._text.append(self._rotations.separate() + f"TICK[{DISTRIBUTION_MARK}]\n")
            self._marked = True
        elif not self._marked and resembles_mark(label := step.operation.label):
            raise InputError(
                f"is marked {label!r:.40}; write {DISTRIBUTION_MARK!r} to mark distribution, "
                "or use another word"
            )

    def _word(self, step: Step) -> list[tuple[str, list[int]]]:
        operation = step.operation
        if step.clbits or hasattr(operation, "blocks") or step.kind == "store":
            raise InputError("is not read; use gates, measure, reset, and Paulis under if_test")
        if (word := self._gates.word(operation)) is None:
            raise InputError(_NO_CLIFFORD)
        return [(gate, [step.qubits[i] for i in places]) for gate, places in word]

    def _add_branches(self, step: Step, within: Polynomial) -> None:
        for body, when in branches(
            step.operation, lambda bit: self._values[step.scope.get(bit, bit)]
        ):
            condition = both(within, when)
            # A transpiler spells one Pauli as several gates, so only their product is tested.
            products: dict[int, int] = defaultdict(lambda: IDENTITY)
            inside = steps_of(body, step.qubits, step.clbits, step.place)
            for part in (part for inner in inside for part in self._unrolled(inner)):
                if part.is_branch:
                    self._wait(products, condition, step)
                    self._add_branches(part, condition)
                elif not part.is_pause:
                    self._multiply(products, part)
            self._wait(products, condition, step)

    def _multiply(self, products: dict[int, int], part: Step) -> None:
        word = None
        with suppress(InputError):
            word = None if part.collapse else self._word(part)
        if word is None or any(len(qubits) > 1 for _, qubits in word):
            raise InputError(f"holds {self._described(part)}; only Paulis may depend on outcomes")
        for gate, (qubit,) in word:
            products[qubit] = THEN[products[qubit]][clifford_number(gate)]

    def _wait(self, products: dict[int, int], condition: Polynomial, branch: Step) -> None:
        for qubit, product in products.items():
            if (gate := NAMES[product]) not in ("I", "X", "Y", "Z"):
                raise InputError(
                    f"applies {gate} to {self._qubit_name(qubit)}; only Paulis may depend on "
                    "outcomes"
                )
            waiting = self._waiting.setdefault(qubit, {"X": NEVER, "Z": NEVER})
            for pauli in waiting:
                waiting[pauli] ^= condition if gate in (pauli, "Y") else NEVER
            self._last_branch[qubit] = branch
        products.clear()

    def _apply_waiting(self, qubit: int) -> None:
        for pauli, condition in self._waiting.pop(qubit, {}).items():
            if any(len(term) > 1 for term in condition):
                raise InputError(
                    f"meets a Pauli on {self._qubit_name(qubit)} whose condition is no parity of "
                    "outcomes; test one bit at a time, or give every value of the register its gate"
                )
            records = sorted(record - self._measurements for term in condition for record in term)
            self._text.append(instruction(pauli, [qubit] * (frozenset() in condition)))
            self._text.append(instruction(f"C{pauli}", (f"rec[{r}] {qubit}" for r in records)))
