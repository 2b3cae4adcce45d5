"""The names that a program declares, and the values of its expressions."""

from abc import ABC, abstractmethod
from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from openqasm3 import ast

from simulate._circuit_import.conditions import ALWAYS, NEVER, Bits, Polynomial, combined
from simulate._circuit_import.imported import check_width
from simulate._circuit_import.openqasm import values
from simulate._circuit_import.openqasm.unrolling import STATEMENTS_A_BIT, Unrolling
from simulate._circuit_import.openqasm.values import Register, Type, Value, whole
from simulate._circuit_import.recorder import Recorder
from simulate._support.errors import InputError

_MOST_BITS = 1_000_000
_SCALARS: dict[type, str] = {
    ast.BitType: "bit",
    ast.BoolType: "bool",
    ast.IntType: "int",
    ast.UintType: "uint",
    ast.FloatType: "float",
    ast.AngleType: "angle",
    ast.DurationType: "duration",
    ast.StretchType: "duration",
}


@dataclass(eq=False)
class Variable:
    """A name's meaning. Qubits, bits and their aliases hold a `Register`."""

    value: Value | Register
    #: None for what cannot be assigned to as a scalar.
    kind: Type | None = None
    is_constant: bool = False
    #: The condition of the branch that declares it.
    declared_under: Polynomial = ALWAYS


def unread(what: str, remedy: str = "remove it, or write out what it does") -> InputError:
    """The refusal of a part of the language."""
    return InputError(f"{what} is not read; {remedy}")


class Evaluator(ABC):
    """Expressions. A subclass runs the statements that they may call."""

    def __init__(self, recorder: Recorder, version: int) -> None:
        self.recorder, self.version = recorder, version
        self.globals: dict[str, Variable] = {}
        self.scope: ChainMap[str, Variable] = ChainMap(self.globals)
        self.stand_ins: Mapping[str, str] = {}
        #: By their text, so that a loop gives each once.
        self.notes: dict[str, None] = {}
        self.physical_qubits: set[int] = set()
        self.unrolling = Unrolling()
        self._is_angle = False

    @abstractmethod
    def call(self, node: ast.FunctionCall) -> Value:
        """The result of a subroutine or a function."""

    def note(self, text: str) -> None:
        """Tell the user how something was read."""
        self.notes[f"{self.recorder.place}: {text}"] = None

    def value(self, node: Any) -> Value:
        """The value of a classical expression or of a measurement."""
        found = self.meaning(node)
        if isinstance(found, Register):
            if found.holds_qubits:
                raise InputError("a qubit stands where a classical value is needed; measure it")
            found = Bits(tuple(cell.value for cell in found.items))
        if isinstance(found, Bits):
            self.unrolling.count(
                STATEMENTS_A_BIT * sum(map(len, found.digits), len(found.digits) // 4)
            )
        return found

    def angle(self, node: Any) -> float:
        """An argument of a gate or a modifier."""
        was_angle, self._is_angle = self._is_angle, True
        found = values.real(self.value(node))
        self._is_angle = was_angle
        return found

    def qubits(self, node: Any) -> Register:
        """An operand."""
        found = self.meaning(node)
        if not (isinstance(found, Register) and found.holds_qubits):
            raise InputError("a classical value stands where a qubit is needed; correct it")
        self.unrolling.count(STATEMENTS_A_BIT * len(found.items))
        return found

    def meaning(self, node: Any) -> Value | Register:
        """The value of an expression, or the qubits or bits that it names."""
        match node:
            case ast.Identifier(name):
                return self._named(name)
            case ast.IndexedIdentifier(name, indices):
                found = self.meaning(name)
                for index in indices:
                    found = self._indexed(found, index)
                return found
            case ast.IntegerLiteral() | ast.FloatLiteral() | ast.BooleanLiteral():
                return node.value
            case ast.IndexExpression(collection, index):
                return self._indexed(self.meaning(collection), index)
            case ast.BinaryExpression(sign, left, right):
                return self._binary(sign.name, self.value(left), right)
            case ast.UnaryExpression(sign, operand):
                return values.unary(sign.name, self.value(operand))
            case ast.BitstringLiteral(number, width):
                return Bits.of(number, width)
            case ast.Cast(kind, argument):
                return values.cast(self.value(argument), self.scalar_type(kind))
            case ast.FunctionCall():
                return self.call(node)
            case ast.QuantumMeasurement(qubit):
                return Bits(tuple(map(self.recorder.measure, self.qubits(qubit).items)))
            case ast.Concatenation(left, right):
                return _joined(self.meaning(left), self.meaning(right))
            case ast.ArrayLiteral(items):
                return list(map(self.value, items))
            case ast.SizeOf(target, dimension):
                return self._size(self.value(target), dimension)
            case ast.QuantumCallExpression(name):
                raise unread(f"the calibrated operation {name.name!r:.40}", "use measure")
        raise unread("a duration or a complex number here", "use real numbers and bits")

    def scalar_type(self, node: Any) -> Type:
        """A type that is no array."""
        if type(node) not in _SCALARS:
            raise unread("a complex number or an array here", "use real numbers and bits")
        return Type(_SCALARS[type(node)], self.width(getattr(node, "size", None)))

    def width(self, node: Any) -> int | None:
        """The size in a declaration, if it has one."""
        if node is None:
            return None
        if not 1 <= (width := whole(self.value(node))) <= _MOST_BITS:
            raise InputError(f"a size must lie between 1 and the limit of {_MOST_BITS:,}")
        self.unrolling.count(STATEMENTS_A_BIT * width)
        return width

    def steps(self, node: ast.RangeDefinition, size: int | None = None) -> range:
        """A range includes its end. Among `size` items, ends may be left out or count back."""
        step = 1 if node.step is None else whole(self.value(node.step))
        if step == 0:
            raise InputError("a range has the step 0; write start:step:end")
        ends = []
        for end, default in zip(
            (node.start, node.end), (0, -1)[:: 1 if step > 0 else -1], strict=True
        ):
            if end is None and size is None:
                raise InputError("a loop's range lacks an end; write [start:end]")
            number = default if end is None else whole(self.value(end))
            ends.append(number if size is None else _position(number, size))
        return range(ends[0], ends[1] + (1 if step > 0 else -1), step)

    def _named(self, name: str) -> Value | Register:
        name = self.stand_ins.get(name, name)
        if name.isdigit():
            return int(name)
        if name[0] == "$":
            check_width((qubit := int(name[1:20])) + 1)
            self.physical_qubits.add(qubit)
            return Register([qubit], is_single=True)
        if name == "ms" and name not in self.scope:  # stim declares `rec`, but tests `ms`.
            name = "rec" if "rec" in self.scope else name
        if (variable := self.scope.get(name)) is not None:
            return variable.value
        if name in values.CONSTANTS:
            return values.CONSTANTS[name]
        raise InputError(f"{name!r:.40} is not declared here; declare it first, or correct it")

    def _binary(self, sign: str, left: Value, node: Any) -> Value:
        if sign in ("&&", "||"):  # The right side, which may call, runs only where it matters.
            decided = values.truth(left)
            matters = decided if sign == "&&" else decided ^ ALWAYS
            if matters == NEVER:
                return Bits((decided,))
            with self.recorder.under(matters):
                return combined(sign, Bits((decided,)), Bits((values.truth(self.value(node)),)))
        right = self.value(node)
        if sign in ("/", "**") and self.version == 2:
            left = values.real(left)
        result = values.binary(sign, left, right)
        is_rounded = sign == "/" and type(result) is int and values.binary("%", left, right) != 0
        if is_rounded and self._is_angle:
            self.note(f"whole numbers divide without a fraction, so an angle holds {result} here")
        is_signed = isinstance(left, Bits) and left.is_signed
        if sign in ("==", "!=") and is_signed and type(right) is int:
            self.check_signed_range(left, right)
        return result

    def check_signed_range(self, tested: Value, number: int) -> None:
        """`int[2](c) == 3` never holds, which its author will hardly have meant."""
        if (
            isinstance(tested, Bits)
            and tested.is_signed
            and number >= 2 ** (len(tested.digits) - 1)
        ):
            self.note(f"an int[{len(tested.digits)}] is signed, so it is never {number}; use uint")

    def _indexed(self, found: Value | Register, index: Any) -> Value | Register:
        if isinstance(index, list) and len(index) > 1:
            if not isinstance(found, list) or isinstance(index[0], ast.RangeDefinition):
                raise unread("an index of several parts here", "give one index at a time")
            return self._indexed(self._indexed(found, index[:1]), index[1:])
        items: Sequence[Any]
        if isinstance(found, Register):
            items = found.items
        elif isinstance(found, list):
            items = found
        else:
            digits = (
                found if isinstance(found, Bits) else Bits.of(whole(found), values.MACHINE_WIDTH)
            )
            items = digits.digits
        is_single = isinstance(index, list) and not isinstance(index[0], ast.RangeDefinition)
        picked: list[Any] = [items[place] for place in self._places(index, len(items))]
        self.unrolling.count(STATEMENTS_A_BIT * len(picked))
        if isinstance(found, Register):
            return Register(picked, is_single)
        if isinstance(found, list):
            return picked[0] if is_single else picked
        return Bits(tuple(picked))

    def _places(self, index: Any, size: int) -> Sequence[int]:
        listed = index.values if isinstance(index, ast.DiscreteSet) else index
        if not isinstance(listed[0], ast.RangeDefinition):
            return [_position(whole(self.value(item)), size) for item in listed]
        if not (places := self.steps(listed[0], size)):
            raise InputError("a range selects nothing; to count down, write start:-1:end")
        return places

    def _size(self, array: Value, dimension: Any) -> int:
        for _ in range(0 if dimension is None else min(whole(self.value(dimension)), 100)):
            array = array[0] if isinstance(array, list) and array else None
        if not isinstance(array, list):
            raise InputError("sizeof takes an array that has this dimension; correct it")
        return len(array)


def _position(index: int, size: int) -> int:
    if not -size <= index < size:
        raise InputError(
            f"the index {index!s:.20} is outside a register of {size:,}; indices start at 0, and a "
            "range includes its end"
        )
    return index % size


def _joined(left: Value | Register, right: Value | Register) -> Register:
    if isinstance(left, Register) and isinstance(right, Register):
        items = [*left.items, *right.items]
        if left.holds_qubits == right.holds_qubits and len(set(items)) == len(items):
            return Register(items)
    raise InputError("++ joins qubits with other qubits, or bits with other bits; correct it")
