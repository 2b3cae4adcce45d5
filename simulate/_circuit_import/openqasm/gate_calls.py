"""Calling a gate: its definition, its modifiers, and its operands."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from openqasm3 import ast

from simulate._circuit_import.openqasm.expressions import Evaluator, Variable, unread
from simulate._circuit_import.openqasm.gate_library import BRAKET_GATES, GATES, angle_counts
from simulate._circuit_import.openqasm.parsing import OPAQUE, Origin
from simulate._circuit_import.openqasm.unitaries import Unitary
from simulate._circuit_import.openqasm.unrolling import STATEMENTS_A_NEW_GATE
from simulate._circuit_import.openqasm.values import Register, whole
from simulate._circuit_import.recorder import Call
from simulate._support.errors import InputError
from simulate._support.messages import counted

# Quantinuum's compiler takes these for barriers.
_ORDERING = re.compile(r"(?:order|group)\d+")
_NO_CLIFFORDS = ("rccx", "rc3x", "c3x", "c3sqrtx", "c4x")
_CONTROL_VALUES = {"ctrl": 1, "negctrl": 0}


class Definition(NamedTuple):
    """A gate's or a subroutine's tree, and where it stands."""

    node: ast.QuantumGateDefinition | ast.SubroutineDefinition
    origin: Origin


class GateCalls:
    """`run_body` runs a definition in which only constants and the given names are known."""

    def __init__(
        self, evaluator: Evaluator, run_body: Callable[[Definition, dict[str, Variable]], object]
    ) -> None:
        self._evaluator, self._recorder, self._run_body = evaluator, evaluator.recorder, run_body
        self._defined: dict[str, Definition] = {}
        self._unitaries: dict[tuple[object, ...], Unitary] = {}
        #: The calls of the definition that is being unrolled, if one is.
        self.body: list[tuple[Unitary, Sequence[int]]] | None = None
        self.is_braket = False
        self._controls_u_at = ""

    def define(self, node: ast.QuantumGateDefinition, origin: Origin) -> None:
        """A program's own gate takes the place of the library's."""
        name = node.name.name
        if name in self._defined:
            raise InputError(f"the gate {name!r:.40} is defined twice; rename one")
        names = [argument.name for argument in (*node.arguments, *node.qubits)]
        if len(set(names)) < len(names):
            raise InputError(f"the gate {name!r:.40} has two arguments of one name; rename one")
        is_opaque = any(isinstance(s, ast.QuantumGate) and s.name.name == OPAQUE for s in node.body)
        if not is_opaque:
            self._defined[name] = Definition(node, origin)
            self._unitaries.clear()

    def run(self, node: ast.QuantumGate | ast.QuantumPhase) -> None:
        """Apply the gate to each of its rows of operands."""
        evaluator = self._evaluator
        is_phase = isinstance(node, ast.QuantumPhase)
        name = "gphase" if isinstance(node, ast.QuantumPhase) else node.name.name
        arguments = [node.argument] if isinstance(node, ast.QuantumPhase) else node.arguments
        angles = tuple(map(evaluator.angle, arguments))
        modifiers = tuple(map(self._modifier, node.modifiers))
        operands = list(map(evaluator.qubits, node.qubits))
        if name not in self._defined and _ORDERING.fullmatch(name):
            return
        if (gate := self._unitaries.get(key := (name, angles, modifiers))) is None:
            evaluator.unrolling.count(STATEMENTS_A_NEW_GATE)
            gate = self._unitaries[key] = self._modified(name, angles, modifiers, len(operands))
        written = "".join(f"{modifier} @ " for modifier, _ in modifiers) + name
        # A phase may list further qubits, on which it does nothing.
        if len(operands) < gate.width or (len(operands) > gate.width and not is_phase):
            raise InputError(
                f"{written:.40} acts on {counted(gate.width, 'qubit')}, not {len(operands):,}; "
                "correct its operands"
            )
        for qubits in _rows(operands[: gate.width]):
            self._apply(gate, Call(written, angles, qubits))

    def check_dialect(self) -> None:
        """Braket's U lacks the specification's phase, so the two disagree under a modifier."""
        if self.is_braket and self._controls_u_at:
            self._recorder.place = self._controls_u_at
            raise InputError(
                "Braket and the specification give U different phases, which a modifier shows; "
                "write the gate with rz, ry and gphase"
            )

    def _modifier(self, node: ast.QuantumGateModifier) -> tuple[str, float]:
        name, evaluator = node.modifier.name, self._evaluator
        if name == "pow":
            return name, evaluator.angle(node.argument)
        count = 1 if node.argument is None else whole(evaluator.value(node.argument))
        if count < 1:
            raise InputError(f"{name} needs at least one control; correct its number")
        return name, count

    def _modified(
        self, name: str, angles: Sequence[float], modifiers: Sequence[tuple[str, float]], width: int
    ) -> Unitary:
        gate = self._plain(name, angles)
        for modifier, number in reversed(modifiers):
            if modifier == "inv":
                gate = gate.inverse()
            elif modifier == "pow":
                gate = gate.power(number)
            else:
                for _ in range(min(int(number), width + 1)):  # More are refused with the operands.
                    gate = gate.with_control(_CONTROL_VALUES[modifier])
            if name == "U" and modifier != "inv":
                self._controls_u_at = self._recorder.place
        return gate

    def _plain(self, name: str, angles: Sequence[float]) -> Unitary:
        if name == "gphase":
            return Unitary.of(np.array([[np.exp(1j * angles[0])]]))
        if name in self._defined:
            return self._unrolled(self._defined[name], angles)
        if name in _NO_CLIFFORDS:
            raise self._recorder.no_clifford(Call(name, (), ()))
        if name not in GATES:
            raise unread(f"the gate {name!r:.40}", "define it with `gate` before its first use")
        _check_angles(name, angles, angle_counts(name))
        self.is_braket |= name in BRAKET_GATES
        return Unitary.of(GATES[name](*angles))

    def _unrolled(self, definition: Definition, angles: Sequence[float]) -> Unitary:
        node = definition.node
        assert isinstance(node, ast.QuantumGateDefinition)
        _check_angles(node.name.name, angles, [len(node.arguments)])
        names = {a.name: Variable(angle) for a, angle in zip(node.arguments, angles, strict=True)}
        names |= {q.name: Variable(Register([i], True)) for i, q in enumerate(node.qubits)}
        outer, self.body = self.body, []
        self._run_body(definition, names)
        calls, self.body = self.body, outer
        return Unitary.sequence(len(node.qubits), calls)

    def _apply(self, gate: Unitary, call: Call) -> None:
        if self.body is not None:
            self.body.append((gate, call.qubits))
        elif gate.word is not None:
            self._recorder.apply(call, gate.word)
        elif gate.width == 1:
            self._recorder.apply(call, [])
            self._recorder.rotate(call, call.qubits[0], gate.matrix)
        else:
            raise self._recorder.no_clifford(call)


def _check_angles(name: str, angles: Sequence[float], counts: Sequence[int]) -> None:
    if len(angles) not in counts:
        wanted = counted(counts[-1], "angle")
        raise InputError(f"{name:.40} takes {wanted}, not {len(angles):,}; correct the call")


def _rows(operands: Sequence[Register]) -> Iterator[list[int]]:
    """Registers go along side by side, and a single qubit is in every row."""
    sizes = {len(operand.items) for operand in operands if not operand.is_single}
    if len(sizes) > 1:
        raise InputError("a gate's registers differ in size; give registers of one size")
    for row in range(max(sizes, default=1)):
        qubits = [operand.items[0 if operand.is_single else row] for operand in operands]
        if len(set(qubits)) < len(qubits):
            raise InputError("a gate has one qubit twice among its operands; correct them")
        yield qubits
