"""OpenQASM's values and types, with their casts, operators and built-in functions."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from simulate._circuit_import.conditions import ALWAYS, NEVER, Bits, Polynomial, combined
from simulate._circuit_import.imported import RegisterBit
from simulate._support.errors import InputError

#: The width of an `int` or a `uint` that states none.
MACHINE_WIDTH = 64
# Powers and shifts could fill the memory in one step. No index or angle needs more digits.
MOST_DIGITS = 4096


@dataclass(eq=False, slots=True)
class Cell:
    """One classical bit, which aliases share."""

    value: Polynomial = NEVER
    #: None for a bit within a block or a subroutine.
    bit: RegisterBit | None = None
    #: The condition of the branch that declares it.
    declared_under: Polynomial = ALWAYS


class Register(NamedTuple):
    """The numbers of qubits, or the cells of bits. A single one is no register of size one."""

    items: Sequence[Any]
    is_single: bool = False

    @property
    def holds_qubits(self) -> bool:
        """Whether it holds qubits and not bits."""
        return not isinstance(self.items[0], Cell)


#: A list is an array. None is a duration, which no state depends on.
Value: TypeAlias = bool | int | float | Bits | list[Any] | None


class Type(NamedTuple):
    """A scalar type, by its keyword."""

    name: str
    width: int | None = None


CONSTANTS = {
    **dict.fromkeys(("pi", "π"), math.pi),
    **dict.fromkeys(("tau", "τ"), math.tau),
    **dict.fromkeys(("euler", "ℇ"), math.e),
}
_REAL_FUNCTIONS: dict[str, Callable[[float], float]] = {
    **{"sin": math.sin, "cos": math.cos, "tan": math.tan},
    **{"arcsin": math.asin, "arccos": math.acos, "arctan": math.atan},
    **{"asin": math.asin, "acos": math.acos, "atan": math.atan},
    **{"exp": math.exp, "log": math.log, "ln": math.log, "sqrt": math.sqrt},
    **{"floor": math.floor, "ceiling": math.ceil},
}
_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv},
    **{"%": math.fmod, "**": operator.pow, "<<": operator.lshift, ">>": operator.rshift},
    **{"&": operator.and_, "|": operator.or_, "^": operator.xor},
    **{"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le},
    **{">": operator.gt, ">=": operator.ge},
}


def number(value: Value) -> int | float:
    """The value, which must be a number that no outcome changes."""
    if isinstance(value, Bits):
        if value.known is None:
            raise InputError(
                "a number here depends on an outcome; only Paulis under `if` or `switch` may"
            )
        return value.known
    if not isinstance(value, int | float):
        raise InputError("an array or a duration stands where a number is needed; correct it")
    return value


def real(value: Value) -> float:
    """The same, as an angle or an exponent."""
    return float(_computed("a number", float, number(value)))


def whole(value: Value) -> int:
    """The same, as an index or a size."""
    if isinstance(found := number(value), float):
        raise InputError(f"{found:.6g} stands where a whole number is needed; cast it with int()")
    return int(found)


def bits(value: Value) -> Bits:
    """The digits of a whole number."""
    return value if isinstance(value, Bits) else Bits.of(whole(value))


def truth(value: Value) -> Polynomial:
    """When the value counts as true."""
    if isinstance(value, Bits):
        return value.is_nonzero
    return ALWAYS if number(value) else NEVER


def is_known(value: Value) -> bool:
    """Whether no outcome changes it."""
    if isinstance(value, list):
        return all(map(is_known, value))
    return not isinstance(value, Bits) or value.known is not None


def cast(value: Value, kind: Type) -> Value:
    """The value in this type. Whole numbers wrap around, and angles lie in [0, 2 pi)."""
    if kind.name == "duration":
        return None
    if kind.name == "float":
        return real(value)
    if kind.name == "angle":
        steps: int = 2 ** min(kind.width or MACHINE_WIDTH, MACHINE_WIDTH)
        # Bits count steps around the circle, and any other number is in radians.
        count = whole(value) if isinstance(value, Bits) else real(value) / math.tau % 1 * steps
        return round(count) % steps / steps * math.tau
    if kind.name == "bool" or kind == Type("bit"):
        return Bits((truth(value),))
    value = math.trunc(value) if isinstance(value, float) else value
    width = kind.width or MACHINE_WIDTH
    if kind.name == "int" and is_known(value):
        half: int = 1 << width - 1
        return (whole(value) + half) % (2 * half) - half
    return bits(value).resized(width, kind.name == "int")


def unary(sign: str, value: Value) -> Value:
    """`!`, `~` or `-`."""
    if sign == "!" or (sign == "~" and isinstance(value, bool)):
        return Bits((truth(value) ^ ALWAYS,))
    if sign == "~":
        return value.inverted() if isinstance(value, Bits) else ~whole(value)
    return binary("-", 0, value)


def binary(sign: str, left: Value, right: Value) -> Value:
    """Any operator but `&&` and `||`. Whole numbers divide as in C."""
    keeps_width = isinstance(left, Bits) and sign in ("&", "|", "^", "<<", ">>")
    if keeps_width or not (is_known(left) and is_known(right)):
        return combined(sign, bits(left), bits(right))
    a, b = number(left), number(right)
    if isinstance(a, int) and isinstance(b, int):
        if sign in ("/", "%") and b:
            quotient = abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)
            return quotient if sign == "/" else a - b * quotient
        digits = {"**": b * (abs(a).bit_length() - 1), "<<": b, "*": (a * b).bit_length()}
        if digits.get(sign, 0) > MOST_DIGITS:
            raise InputError(f"{sign} gives a number of more than {MOST_DIGITS:,} bits; correct it")
    return _computed(sign, _ARITHMETIC[sign], a, b)


def built_in(name: str, arguments: Sequence[Value]) -> Value:
    """The result of a function that the language defines."""
    match name, arguments:
        case _, [value] if name in _REAL_FUNCTIONS:
            return float(_computed(name, _REAL_FUNCTIONS[name], real(value)))
        case "mod" | "pow", [left, right]:
            return binary("%" if name == "mod" else "**", left, right)
        case "popcount", [Bits(digits)]:
            total: Value = 0
            for digit in digits:
                total = binary("+", total, Bits((digit,)))
            return total
        case "rotl" | "rotr", [Bits(digits), distance]:
            cut = whole(distance) * (-1 if name == "rotl" else 1) % len(digits)
            return Bits(digits[cut:] + digits[:cut])
    raise InputError(
        f"no subroutine or function {name!r:.40} takes these arguments; define it with def"
    )


def _computed(name: str, function: Callable[..., Any], *arguments: float) -> int | float:
    try:
        result = function(*arguments)
    except (ArithmeticError, ValueError, TypeError):
        result = None
    if isinstance(result, int) or (isinstance(result, float) and math.isfinite(result)):
        return result
    raise InputError(f"{name} has no finite, real value here; correct the expression")
