"""Qiskit's classical conditions as polynomials over GF(2) in the measurement record.

stim can only apply a Pauli on a parity. A single test such as `c == 2` is none, but the tests that
act on one qubit may add up to one, as in textbook teleportation with a two-bit register.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import zip_longest
from numbers import Integral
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


def branches(operation: Any, value_of: Callable[[Any], Polynomial]) -> list[tuple[Any, Polynomial]]:
    """Each block of an `if_test` or a `switch`, and when it runs, given the value of each bit."""
    if operation.name == "switch_case":
        tested, cases = operation.target, list(operation.cases_specifier())
    else:
        condition = operation.condition
        tested, value = condition if isinstance(condition, tuple) else (condition, True)
        cases = list(zip([[int(value)], [None]], operation.blocks, strict=False))
    bits, left, found = _bits_of(tested, value_of), ALWAYS, []
    for values, block in cases:
        when = left  # An else or a default takes what is left.
        if all(isinstance(value, Integral) for value in values):
            tests = (_equal(bits, _constant(int(v), int(v).bit_length())) for v in values)
            when = reduce(frozenset.symmetric_difference, tests, NEVER)
        found.append((block, when))
        left ^= when
    return found


def _bits_of(tested: Any, value_of: Callable[[Any], Polynomial]) -> list[Polynomial]:
    """The value of a classical bit, a register or an expression."""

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

    return bits(tested) if hasattr(tested, "type") else stored(tested)


def _constant(value: int, width: int) -> list[Polynomial]:
    return [ALWAYS if value >> bit & 1 else NEVER for bit in range(width)]
