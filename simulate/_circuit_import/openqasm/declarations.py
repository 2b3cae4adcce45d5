"""Declaring qubits and classical variables, and assigning to the latter."""

from dataclasses import replace
from typing import Any

from openqasm3 import ast

from simulate._circuit_import.conditions import ALWAYS, Bits, chosen
from simulate._circuit_import.imported import RegisterBit, check_width
from simulate._circuit_import.openqasm import values
from simulate._circuit_import.openqasm.expressions import Evaluator, Variable, unread
from simulate._circuit_import.openqasm.unrolling import STATEMENTS_A_BIT
from simulate._circuit_import.openqasm.values import Cell, Register, Type, Value
from simulate._support.errors import InputError


class Declarations:
    """The storage of a program. `qubit_names` gains a name for each qubit."""

    def __init__(self, evaluator: Evaluator, qubit_names: list[str]) -> None:
        self._evaluator, self._recorder = evaluator, evaluator.recorder
        self._qubit_names = qubit_names
        self._bits = 0

    def bind(self, name: str, variable: Variable) -> None:
        """Give a name its meaning in the innermost scope."""
        scope = self._evaluator.scope
        if name in scope.maps[0]:
            raise InputError(f"{name!r:.40} is declared twice; rename one")
        scope[name] = variable

    def add_qubits(self, node: ast.QubitDeclaration) -> None:
        """Number them after those before."""
        name, size = node.qubit.name, self._evaluator.width(node.size)
        first = len(self._qubit_names)
        check_width(first + (size or 1))
        self._qubit_names += [name] if size is None else [f"{name}[{i}]" for i in range(size)]
        self.bind(name, Variable(Register(range(first, len(self._qubit_names)), size is None)))

    def add_variable(self, name: str, kind: Any, source: Any, *, is_constant: bool = False) -> None:
        """A declaration. `source` is the expression of its first value, if it has one."""
        if isinstance(kind, ast.DurationType | ast.StretchType) or source is None:
            self.bind(name, self.variable(name, kind, None))
            return
        value = self._evaluator.value(source)
        if is_constant and not values.is_known(value):
            raise InputError(f"the constant {name!r:.40} depends on an outcome; leave out const")
        variable = self.variable(name, kind, value, isinstance(source, ast.QuantumMeasurement))
        self.bind(name, replace(variable, is_constant=is_constant))

    def variable(self, name: str, kind: Any, value: Value, is_outcome: bool = False) -> Variable:
        """New storage of this type. Without a value it holds 0."""
        if isinstance(kind, ast.ArrayType | ast.ArrayReferenceType):
            if not isinstance(value, list):
                raise unread("an array without values", "list them in its declaration")
            return Variable(_cast_items(value, self._evaluator.scalar_type(kind.base_type)))
        scalar, condition = self._evaluator.scalar_type(kind), self._recorder.condition
        if scalar.name != "bit":
            return Variable(values.cast(value or 0, scalar), scalar, declared_under=condition)
        is_global = len(self._evaluator.scope.maps) == 1
        places = range(self._bits, self._bits + (scalar.width or 1))
        self._bits += len(places)
        cells = [
            Cell(bit=RegisterBit(place, name) if is_global else None, declared_under=condition)
            for place in places
        ]
        register = Register(cells, is_single=scalar.width is None)
        if value is not None:
            self._fill(register, value, is_outcome)
        return Variable(register)

    def assign(self, target: Any, sign: str, source: Any) -> None:
        """`=`, or an operator such as `^=`."""
        evaluator = self._evaluator
        name = target.name if isinstance(target, ast.Identifier) else target.name.name
        place, variable = evaluator.meaning(target), evaluator.scope.get(name)
        if variable is None or variable.is_constant:
            raise InputError("this assigns to a constant or a physical qubit; assign to a variable")
        if variable.kind == Type("duration"):
            return
        value = evaluator.value(source)
        if sign != "=":
            value = values.binary(sign[:-1], evaluator.value(target), value)
        if isinstance(place, Register) and not place.holds_qubits:
            self._fill(place, value, isinstance(source, ast.QuantumMeasurement))
        elif variable.kind is None or not isinstance(target, ast.Identifier):
            raise unread(
                "an assignment to a qubit, an array or a digit", "assign to bits or numbers"
            )
        elif variable.declared_under == self._recorder.condition:
            variable.value = values.cast(value, variable.kind)
        else:
            variable.value = self._in_branch(evaluator.value(target), value, variable.kind)

    def _in_branch(self, old: Value, new: Value, kind: Type) -> Value:
        if kind.name in ("float", "angle"):
            raise unread("a real number that depends on an outcome", "put Paulis under `if`")
        width = 1 if kind.name == "bool" else kind.width or values.MACHINE_WIDTH
        olds, news = (values.bits(values.cast(v, kind)).resized(width).digits for v in (old, new))
        digits = (chosen(self._recorder.condition, *pair) for pair in zip(news, olds, strict=True))
        return Bits(tuple(digits), kind.name == "int")

    def _fill(self, register: Register, value: Value, is_outcome: bool) -> None:
        digits, size = values.bits(value), len(register.items)
        if is_outcome and len(digits.digits) != size:
            raise InputError(
                f"the numbers of measured qubits and of bits differ ({len(digits.digits):,} and "
                f"{size:,}); give each qubit one bit"
            )
        condition = self._recorder.condition
        self._evaluator.unrolling.count(STATEMENTS_A_BIT * size)
        for cell, digit in zip(register.items, digits.resized(size).digits, strict=True):
            cell.value = chosen(
                ALWAYS if cell.declared_under == condition else condition, digit, cell.value
            )
            if cell.bit is not None:
                self._recorder.note_stored(cell.value, cell.bit)


def _cast_items(array: list[Any], kind: Type) -> list[Any]:
    return [_cast_items(i, kind) if isinstance(i, list) else values.cast(i, kind) for i in array]
