"""Classical values as polynomials over GF(2) in the outcomes of the measurements.

stim can only apply a Pauli on a parity. A single test such as `c == 2` is none, but the tests that
act on one qubit may add up to one, as in textbook teleportation with a two-bit register.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import xor

from simulate._support.errors import InputError

#: A sum of products of outcomes, each given by the number of its measurement.
Polynomial = frozenset[frozenset[int]]
NEVER: Polynomial = frozenset()
ALWAYS: Polynomial = frozenset({frozenset()})
# Comparing a register of n outcomes with a number takes up to 2^n terms.
_MOST_TERMS = 1 << 16


def outcome(measurement: int) -> Polynomial:
    """The bit that one measurement gives."""
    return frozenset({frozenset({measurement})})


def is_parity(condition: Polynomial) -> bool:
    """Whether no term multiplies two outcomes."""
    return all(len(term) <= 1 for term in condition)


def both(first: Polynomial, second: Polynomial) -> Polynomial:
    """The product."""
    if ALWAYS in (first, second):
        return second if first == ALWAYS else first
    if len(first) * len(second) > _MOST_TERMS:
        raise InputError("a condition tests too many bits at once; test one bit, or an XOR of bits")
    terms = Counter(a | b for a in first for b in second)
    return frozenset(term for term, times in terms.items() if times % 2)


def either(first: Polynomial, second: Polynomial) -> Polynomial:
    """The logical or."""
    return first ^ second ^ both(first, second)


def chosen(condition: Polynomial, new: Polynomial, old: Polynomial) -> Polynomial:
    """`new` where the condition holds, and `old` elsewhere."""
    return old ^ both(condition, old ^ new)


@dataclass(frozen=True)
class Bits:
    """A whole number that may depend on outcomes, lowest digit first."""

    digits: tuple[Polynomial, ...]
    #: Whether the highest digit counts negatively, as in two's complement.
    is_signed: bool = False

    @classmethod
    def of(cls, number: int, width: int | None = None) -> "Bits":
        """A constant, by default in as few digits as it needs."""
        is_signed = width is None and number < 0
        width = max(1, number.bit_length() + is_signed) if width is None else width
        return cls(tuple(ALWAYS if number >> i & 1 else NEVER for i in range(width)), is_signed)

    @cached_property
    def known(self) -> int | None:
        """The number, unless it depends on an outcome."""
        if not set(self.digits) <= {NEVER, ALWAYS}:
            return None
        number = int("0" + "".join("01"[len(digit)] for digit in reversed(self.digits)), 2)
        return number - (len(self.sign) << len(self.digits))

    @property
    def sign(self) -> Polynomial:
        """When it is negative."""
        return self.digits[-1] if self.is_signed else NEVER

    @property
    def is_nonzero(self) -> Polynomial:
        """When it counts as true."""
        return reduce(either, self.digits, NEVER)

    def resized(self, width: int, is_signed: bool = False) -> "Bits":
        """The same number, wrapped around if it does not fit."""
        padding = (self.sign,) * (width - len(self.digits))
        return Bits((self.digits + padding)[:width], is_signed)

    def inverted(self) -> "Bits":
        """With every digit flipped."""
        return Bits(tuple(digit ^ ALWAYS for digit in self.digits), self.is_signed)


_DIGITWISE: dict[str, Callable[[Polynomial, Polynomial], Polynomial]] = {
    "^": xor,
    "&": both,
    "|": either,
}


def combined(operator: str, left: Bits, right: Bits) -> Bits:
    """The result of an operator, which is written as in OpenQASM."""
    is_signed = left.is_signed or right.is_signed
    width = max(len(left.digits), len(right.digits))
    if operator in _DIGITWISE:
        width += left.is_signed != right.is_signed
        pairs = (left.resized(width).digits, right.resized(width).digits)
        return Bits(tuple(map(_DIGITWISE[operator], *pairs)), is_signed)
    if operator in ("&&", "||"):
        return Bits((_DIGITWISE[operator[0]](left.is_nonzero, right.is_nonzero),))
    if operator in ("+", "-"):
        # One more digit holds the carry, and another the sign.
        left, right = left.resized(width + 2, True), right.resized(width + 2, True)
        return _sum(left, right, NEVER) if operator == "+" else _sum(left, right.inverted(), ALWAYS)
    if operator in ("==", "!=", "<", ">", "<=", ">="):
        return Bits((_comparison(operator, left, right),))
    if operator == "*" and right.known is None:
        left, right = right, left
    if right.known is not None and right.known >= 0:
        return _with_constant(operator, left, right.known)
    raise _unread(operator)


def is_among(tested: Bits, values: Iterable[int]) -> Polynomial:
    """When a case of a switch applies."""
    return reduce(xor, (_comparison("==", tested, Bits.of(v)) for v in set(values)), NEVER)


def _comparison(operator: str, left: Bits, right: Bits) -> Polynomial:
    if operator in ("==", "!="):
        holds = combined("^", left, right).is_nonzero
    else:
        smaller, larger = (left, right) if operator in ("<", ">=") else (right, left)
        holds = combined("-", smaller, larger).sign
    return holds ^ ALWAYS if operator in ("==", "<=", ">=") else holds


def _sum(left: Bits, right: Bits, carry: Polynomial) -> Bits:
    digits = []
    for a, b in zip(left.digits, right.digits, strict=True):
        digits.append(a ^ b ^ carry)
        carry = both(a, b) ^ both(carry, a ^ b)
    return Bits(tuple(digits), True)


def _with_constant(operator: str, left: Bits, number: int) -> Bits:
    width = len(left.digits)
    if operator in ("<<", ">>"):
        shift = min(number, width)
        up, down = (NEVER,) * shift + left.digits, left.resized(width + shift).digits[shift:]
        return Bits(up[:width] if operator == "<<" else down, left.is_signed)
    if operator == "*":
        places = (i for i in range(number.bit_length()) if number >> i & 1)
        terms = (Bits((NEVER,) * i + left.digits, left.is_signed) for i in places)
        return reduce(lambda total, term: combined("+", total, term), terms, Bits.of(0))
    if operator in ("%", "/") and number.bit_count() == 1 and left.sign == NEVER:
        shift = number.bit_length() - 1
        return Bits((left.digits[:shift] if operator == "%" else left.digits[shift:]) or (NEVER,))
    raise _unread(operator)


def _unread(operator: str) -> InputError:
    return InputError(
        f"{operator} on measured bits is not read; combine them with ==, ^, &, | or +"
    )
