"""Qiskit's classical conditions as polynomials over GF(2) in the measurement record.

stim can only apply a Pauli on a parity. A single test such as `c == 2` is none, but the tests that
act on one qubit may add up to one, as in textbook teleportation with a two-bit register.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import zip_longest
from typing import Any

from simulate._support.errors import InputError

#: A sum of products of outcomes, each given by its place in the record.
Polynomial = frozenset[frozenset[int]]
NEVER: Polynomial = frozenset()
ALWAYS: Polynomial = frozenset({frozenset()})
_MOST_TERMS = 1 << 16


def both(first: Polynomial, second: Polynomial) -> Polynomial:
    """The product."""
    if len(first) * len(second) > _MOST_TERMS:
        raise InputError("tests too many bits at once; test one bit, or an XOR of bits")
    terms = Counter(a | b for a in first for b in second)
    return frozenset(term for term, times in terms.items() if times % 2)


def _either(first: Polynomial, second: Polynomial) -> Polynomial:
    return first ^ second ^ both(first, second)


def _equal(first: Sequence[Polynomial], second: Sequence[Polynomial]) -> Polynomial:
    pairs = zip_longest(first, second, fillvalue=NEVER)
    return reduce(both, (a ^ b ^ ALWAYS for a, b in pairs), ALWAYS)


_BITWISE: dict[str, Callable[[Polynomial, Polynomial], Polynomial]] = {
    "BIT_XOR": frozenset.symmetric_difference,
    "BIT_AND": both,
    "LOGIC_AND": both,
    "BIT_OR": _either,
    "LOGIC_OR": _either,
}


def condition_polynomial(condition: Any, value_of: Callable[[Any], Polynomial]) -> Polynomial:
    """When the condition of an `if_test` holds, given the value of each classical bit."""

    def stored(place: Any) -> list[Polynomial]:
        return [value_of(bit) for bit in (place if hasattr(place, "size") else [place])]

    def bits(node: Any) -> list[Polynomial]:
        """The value of an expression, lowest bit first."""
        kind, operator = type(node).__name__, getattr(getattr(node, "op", None), "name", "")
        width = getattr(node.type, "width", 1)
        if kind == "Var" and not node.standalone:
            return stored(node.var)
        if kind == "Value" and isinstance(node.value, int):
            return _constant(node.value, width)
        if kind == "Cast" and type(node.type).__name__ == "Bool":
            return [_equal(bits(node.operand), []) ^ ALWAYS]
        if kind == "Cast" and type(node.type).__name__ == "Uint":
            return (bits(node.operand) + [NEVER] * width)[:width]
        if kind == "Index" and type(node.index).__name__ == "Value":
            return bits(node.target)[node.index.value :][:1] or [NEVER]
        if operator in ("BIT_NOT", "LOGIC_NOT"):
            return [bit ^ ALWAYS for bit in bits(node.operand)]
        if operator in ("EQUAL", "NOT_EQUAL"):
            same = _equal(bits(node.left), bits(node.right))
            return [same if operator == "EQUAL" else same ^ ALWAYS]
        if operator in _BITWISE:
            return list(map(_BITWISE[operator], bits(node.left), bits(node.right)))
        raise InputError("has a condition that is not read; test measured bits with ==, ^, & or |")

    if isinstance(condition, tuple):
        place, value = condition
        return _equal(stored(place), _constant(int(value), int(value).bit_length()))
    return bits(condition)[0]


def _constant(value: int, width: int) -> list[Polynomial]:
    return [ALWAYS if value >> bit & 1 else NEVER for bit in range(width)]
