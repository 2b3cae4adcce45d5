"""The classical bits and variables of a Qiskit circuit, and the values of its expressions."""

from collections.abc import Mapping
from typing import Any

from simulate._circuit_import.conditions import NEVER, Bits, Polynomial, chosen, combined
from simulate._support.errors import InputError

_OPERATORS = {
    **{"BIT_XOR": "^", "BIT_AND": "&", "BIT_OR": "|", "LOGIC_AND": "&&", "LOGIC_OR": "||"},
    **{"EQUAL": "==", "NOT_EQUAL": "!=", "LESS": "<", "LESS_EQUAL": "<="},
    **{"GREATER": ">", "GREATER_EQUAL": ">=", "SHIFT_LEFT": "<<", "SHIFT_RIGHT": ">>"},
    **{"ADD": "+", "SUB": "-", "MUL": "*", "DIV": "/"},
}


class Memory:
    """In its methods, `outer` gives the outermost circuit's bit for each bit of a block."""

    def __init__(self) -> None:
        #: By classical bit, or by variable and digit.
        self._digits: dict[Any, Polynomial] = {}

    def set_bit(self, bit: Any, value: Polynomial) -> None:
        """Keep an outcome."""
        self._digits[bit] = value

    def store(self, target: Any, source: Any, outer: Mapping[Any, Any], when: Polynomial) -> None:
        """Carry out an assignment, which may stand in a branch."""
        places = self._places(target, outer)
        digits = self.value(source, outer).resized(len(places)).digits
        for place, digit in zip(places, digits, strict=True):
            self._digits[place] = chosen(when, digit, self._digits.get(place, NEVER))

    def value(self, node: Any, outer: Mapping[Any, Any]) -> Bits:
        """That of a bit, a register or an expression."""
        kind, operator = type(node).__name__, getattr(getattr(node, "op", None), "name", "")
        if not hasattr(node, "type") or kind == "Var":
            places = self._places(node, outer)
            if getattr(node, "standalone", False) and self._digits.keys().isdisjoint(places):
                raise InputError(f"the variable {node.name!r:.40} has no value; store one in it")
            return Bits(tuple(self._digits.get(place, NEVER) for place in places))
        is_bool, width = type(node.type).__name__ == "Bool", getattr(node.type, "width", 1)
        if not is_bool and type(node.type).__name__ != "Uint":
            raise _unread()
        if kind == "Value":
            return Bits.of(int(node.value), width)
        if kind == "Cast":
            operand = self.value(node.operand, outer)
            return Bits((operand.is_nonzero,)) if is_bool else operand.resized(width)
        if kind == "Index":
            return Bits((_item(self.value(node.target, outer).digits, self._index(node, outer)),))
        if operator in ("BIT_NOT", "LOGIC_NOT"):
            return self.value(node.operand, outer).inverted()
        if operator in _OPERATORS:
            left, right = self.value(node.left, outer), self.value(node.right, outer)
            return combined(_OPERATORS[operator], left, right).resized(width)
        raise _unread()

    def _places(self, node: Any, outer: Mapping[Any, Any]) -> list[Any]:
        if type(node).__name__ == "Index":
            return [_item(self._places(node.target, outer), self._index(node, outer))]
        if getattr(node, "standalone", False):
            return [(node, digit) for digit in range(getattr(node.type, "width", 1))]
        bits = getattr(node, "var", node)
        return [outer.get(bit, bit) for bit in (bits if hasattr(bits, "size") else [bits])]

    def _index(self, node: Any, outer: Mapping[Any, Any]) -> int:
        if (index := self.value(node.index, outer).known) is None:
            raise _unread()
        return index


def _item(items: Any, index: int) -> Any:
    if index >= len(items):
        raise InputError(f"there is no bit {index} among {len(items):,}; correct the index")
    return items[index]


def _unread() -> InputError:
    return InputError("its classical expression is not read; test measured bits with ==, ^, & or |")
