"""A Qiskit circuit as a stim circuit: gates, measurements, resets and conditional Paulis."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import stim

from simulate._support.circuit_import.conditions import (
    ALWAYS,
    NEVER,
    Polynomial,
    both,
    condition_polynomial,
)
from simulate._support.circuit_import.imported import ImportedCircuit, check_width
from simulate._support.circuit_import.marks import (
    DISTRIBUTION_MARK,
    PROMISE_KEY,
    is_mark,
    read_promise,
    resembles_mark,
)
from simulate._support.circuit_import.qiskit_gates import GateReader
from simulate._support.cliffords import IDENTITY, NAMES, THEN, clifford_number
from simulate._support.errors import InputError, InputNote
from simulate._support.extras import require
from simulate._support.messages import counted, printable
from simulate._support.stim_text import instruction

BARRIER_MARK = f'a barrier labelled "{DISTRIBUTION_MARK}"'
# Backends number their variants, as in measure_2.
_COLLAPSING = {"measure": "M", "reset": "R", "measure_reset": "MR"}
_VARIANT = re.compile(r"_\d+$")
_UNDO_READOUT = {"X": ["H"], "Y": ["H", "S"], "Z": []}


class _Step(NamedTuple):
    """An operation on the outermost circuit's qubit numbers and classical bits."""

    operation: Any
    qubits: list[int]
    clbits: list[Any]
    #: The index of the outermost instruction that holds it.
    place: int
    #: The outermost bits for those of the block that holds it, in which a condition is written.
    scope: Mapping[Any, Any]

    @property
    def collapse(self) -> str:
        return _COLLAPSING.get(_VARIANT.sub("", self.operation.name), "")

    @property
    def is_pause(self) -> bool:
        return self.operation.name in ("barrier", "delay")

    @property
    def is_mark(self) -> bool:
        return self.operation.name == "barrier" and is_mark(self.operation.label)


def import_qiskit(
    circuit: Any, mark: str = BARRIER_MARK, lines: Mapping[int, int] | None = None
) -> ImportedCircuit:
    """`lines` gives the line of the file for those instructions whose line is known."""
    check_width(circuit.num_qubits)
    promise = read_promise((circuit.metadata or {}).get(PROMISE_KEY), circuit.num_qubits)
    translator = _Translator(circuit, lines or {})
    steps = list(_steps(circuit, range(circuit.num_qubits), circuit.clbits))
    order = _logical_order(circuit, steps)
    readout = _final_readout(circuit, steps, order)
    steps = [step for step in steps if step.place not in readout]
    if circuit.layout is not None:
        steps = _preparation_first(steps)
    text = translator.translate(steps)
    if readout and promise and promise.readout:
        text += "".join(instruction(g, readout.values()) for g in _UNDO_READOUT[promise.readout])
    if readout:
        message = f"the final readout of {counted(len(readout), 'qubit')} is left out"
        warnings.warn(f"{message}; the state before it counts", InputNote, stacklevel=2)
    return ImportedCircuit(stim.Circuit(text), order, mark, promise)


def _steps(
    body: Any, qubits: Sequence[int], clbits: Sequence[Any], place: int | None = None
) -> Iterator[_Step]:
    number = dict(zip(body.qubits, qubits, strict=True))
    outer = dict(zip(body.clbits, clbits, strict=True))
    for index, step in enumerate(body.data):
        wires = [number[q] for q in step.qubits], [outer[c] for c in step.clbits]
        yield _Step(step.operation, *wires, index if place is None else place, outer)


def _final_readout(circuit: Any, steps: list[_Step], order: list[int]) -> dict[int, int]:
    """Where no qubit would be left, the measurements that read the output, each with its qubit.

    Nothing follows them or uses their bits. If the circuit has the register of our exports or of
    `measure_all`, they are only those into that.
    """
    later: set[Any] = set()
    last = []
    for step in reversed(steps):
        wires = [*step.qubits, *step.clbits]
        if step.collapse == "M" and later.isdisjoint(wires):
            last.append(step)
        if not step.is_pause:
            later.update(wires)
    if later.intersection(order) - {step.qubits[0] for step in steps if step.collapse == "M"}:
        return {}
    registers = [bits for bits in circuit.cregs if bits.name in ("readout", "meas")]
    named = {bit for bits in registers or [circuit.clbits] for bit in bits}
    return {step.place: step.qubits[0] for step in last if step.clbits[0] in named}


def _preparation_first(steps: list[_Step]) -> list[_Step]:
    """A transpiler lists independent gates in any order, so only what depends on it comes late."""
    has_mark = any(step.is_mark for step in steps)
    late_wires: set[Any] = set()
    early: list[_Step] = []
    late: list[_Step] = []
    for step in steps:
        wires = [*step.qubits, *step.clbits]
        starts = step.is_mark if has_mark else "M" in step.collapse
        if is_late := starts or not late_wires.isdisjoint(wires):
            late_wires.update(wires)
        (late if is_late else early).append(step)
    return early + late


def _logical_order(circuit: Any, steps: list[_Step]) -> list[int]:
    if marks := [step.qubits for step in steps if step.is_mark]:
        return marks[0]
    order = list(range(circuit.num_qubits))
    if circuit.layout is None:
        return order
    with suppress(AttributeError):  # The layout of an OpenQASM file only says "physical".
        order = circuit.layout.final_index_layout()
    if len(order) < circuit.num_qubits:
        return order
    used = {qubit for step in steps if not step.is_pause for qubit in step.qubits}
    return [qubit for qubit in order if qubit in used]


class _Translator:
    """Writes stim text. A conditional Pauli waits until its qubit is next used, to add up."""

    def __init__(self, circuit: Any, lines: Mapping[int, int]) -> None:
        self._circuit, self._file_lines = circuit, lines
        self._gates = GateReader()
        self._gate_class = require("qiskit.circuit", "qiskit").Gate
        self._text: list[str] = []
        self._measurements = 0
        self._values: dict[Any, Polynomial] = defaultdict(lambda: NEVER)
        self._waiting: dict[int, dict[str, Polynomial]] = {}
        self._last_branch: dict[int, _Step] = {}
        self._marked = False

    def translate(self, steps: list[_Step]) -> str:
        for step in steps:
            with self._naming(step):
                for part in self._unrolled(step):
                    self._add(part)
        for qubit in list(self._waiting):
            with self._naming(self._last_branch[qubit]):
                self._apply_waiting(qubit)
        return "".join(self._text)

    @contextmanager
    def _naming(self, step: _Step) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            line = self._file_lines.get(step.place)
            place = f"instruction {step.place}" if line is None else f"line {line}"
            raise InputError(f"{place}: {self._described(step)} {error}") from None
        except RecursionError:
            raise InputError("the circuit's definitions nest too deep; flatten them") from None

    def _described(self, step: _Step) -> str:
        angles = [f"{p:.6g}" for p in getattr(step.operation, "params", ()) if type(p) is float]
        qubits = [self._qubit_name(qubit) for qubit in step.qubits[:4]]
        name = f"{step.operation.name:.40}" + f"({', '.join(angles)})" * bool(angles)
        return printable(f"{name} on {', '.join(qubits + ['...'] * (len(step.qubits) > 4))}")

    def _qubit_name(self, qubit: int) -> str:
        registers = self._circuit.find_bit(self._circuit.qubits[qubit]).registers
        return f"{registers[0][0].name}[{registers[0][1]}]" if registers else f"qubit {qubit}"

    def _unrolled(self, step: _Step) -> Iterator[_Step]:
        """The step with loops, boxes and sub-circuits opened."""
        self._gates.count()
        operation = step.operation
        if operation.name == "box":
            bodies = iter(operation.blocks)
        elif operation.name == "for_loop":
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
            for inner in _steps(body, step.qubits, step.clbits, step.place):
                yield from self._unrolled(inner)

    def _is_sub_circuit(self, step: _Step) -> bool:
        """Whether it must be read part by part, as it may measure or reset."""
        operation = step.operation
        if isinstance(operation, self._gate_class) or not getattr(operation, "definition", None):
            return False
        return bool(step.clbits) or self._gates.word(operation) is None

    def _add(self, step: _Step) -> None:
        if step.is_pause:
            return self._add_pause(step)
        if step.operation.name == "if_else":
            return self._add_branches(step, ALWAYS)
        for qubit in step.qubits:
            self._apply_waiting(qubit)
        if not step.collapse:
            self._text += (instruction(gate, qubits) for gate, qubits in self._word(step))
            return None
        self._text.append(instruction(step.collapse, step.qubits))
        if step.clbits:
            self._values[step.clbits[0]] = frozenset({frozenset({self._measurements})})
            self._measurements += 1
        return None

    def _add_pause(self, step: _Step) -> None:
        if step.is_mark:
            self._text.append(f"TICK[{DISTRIBUTION_MARK}]\n")
            self._marked = True
        elif not self._marked and resembles_mark(label := step.operation.label):
            raise InputError(
                f"is marked {label!r:.40}; write {DISTRIBUTION_MARK!r} to mark distribution, "
                "or use another word"
            )

    def _word(self, step: _Step) -> list[tuple[str, list[int]]]:
        operation = step.operation
        if step.clbits or hasattr(operation, "blocks") or operation.name == "store":
            raise InputError("is not read; use gates, measure, reset, and Paulis under if_test")
        if (word := self._gates.word(operation)) is None:
            remedy = "only Clifford circuits can be checked, so angles must be multiples of pi/2"
            if self._circuit.layout is not None:
                remedy += "; if a transpiler made it, use optimization_level=1"
            raise InputError(f"is not a Clifford gate; {remedy}")
        return [(gate, [step.qubits[i] for i in places]) for gate, places in word]

    def _add_branches(self, step: _Step, within: Polynomial) -> None:
        holds = condition_polynomial(
            step.operation.condition, lambda bit: self._values[step.scope.get(bit, bit)]
        )
        for body, when in zip(step.operation.blocks, (holds, holds ^ ALWAYS), strict=False):
            condition = both(within, when)
            # A transpiler spells one Pauli as several gates, so only their product is tested.
            products: dict[int, int] = defaultdict(lambda: IDENTITY)
            inside = _steps(body, step.qubits, step.clbits, step.place)
            for part in (part for inner in inside for part in self._unrolled(inner)):
                if part.operation.name == "if_else":
                    self._wait(products, condition, step)
                    self._add_branches(part, condition)
                elif not part.is_pause:
                    self._multiply(products, part)
            self._wait(products, condition, step)

    def _multiply(self, products: dict[int, int], part: _Step) -> None:
        word = None
        with suppress(InputError):
            word = None if part.collapse else self._word(part)
        if word is None or any(len(qubits) > 1 for _, qubits in word):
            raise InputError(f"holds {self._described(part)}; only Paulis may depend on outcomes")
        for gate, (qubit,) in word:
            products[qubit] = THEN[products[qubit]][clifford_number(gate)]

    def _wait(self, products: dict[int, int], condition: Polynomial, branch: _Step) -> None:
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
