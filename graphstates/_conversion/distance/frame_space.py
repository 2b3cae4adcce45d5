"""The frames that satisfy some linear equations, tightened by each qubit's being invertible."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Self

from graphstates._conversion.clifford_frames import CODES, Pauli
from graphstates._graphs.gf2 import basis_of, bits_of, dot


class FrameSpace:
    """An immutable affine space that contains every frame still possible.

    Entry 4v + i of `forms` gives bit i of qubit v's code as an affine function of free unknowns:
    bit 0 of a form is its constant. An equation is a form that must vanish.
    """

    def __init__(self, forms: list[int], choices: list[tuple[int, ...]]) -> None:
        self._forms = forms
        self.choices = choices

    @classmethod
    def everything(cls, size: int) -> Self:
        """All frames on this many qubits."""
        return cls([2 << unknown for unknown in range(4 * size)], [CODES] * size)

    def syndrome(self, pauli: Pauli, neighbours: Sequence[Sequence[int]]) -> list[int]:
        """The forms that vanish if the Pauli's image stabilizes the graph with these neighbours."""
        x, z = pauli
        forms = [0] * len(neighbours)
        for vertex in bits_of(x | z):
            a, b, c, d = self._forms[4 * vertex : 4 * vertex + 4]
            if not z >> vertex & 1:
                b = d = 0
            elif not x >> vertex & 1:
                a = c = 0
            forms[vertex] ^= c ^ d
            if has_x := a ^ b:
                for neighbour in neighbours[vertex]:
                    forms[neighbour] ^= has_x
        return forms

    def fixing(self, vertex: int, code: int) -> Self | None:
        """The part in which a qubit has this Clifford."""
        return self.where(self._forms[4 * vertex + i] ^ code >> i & 1 for i in range(4))

    def where(self, equations: Iterable[int]) -> Self | None:
        """The part that satisfies the equations; None if that provably holds no frame."""
        forms, choices = self._forms, self.choices.copy()
        while basis := basis_of(equations):
            if 1 in basis:
                return None
            before, forms = forms, _substituted(forms, basis)
            equations = []
            for vertex in range(len(choices)):
                own = forms[4 * vertex : 4 * vertex + 4]
                if own != before[4 * vertex : 4 * vertex + 4]:
                    choices[vertex], implied = _invertible_part(*own)
                    if not choices[vertex]:
                        return None
                    equations += implied
        return type(self)(forms, choices)


def _substituted(forms: list[int], basis: list[int]) -> list[int]:
    """Eliminate each equation's highest unknown."""
    by_length: dict[int, int] = {}
    eliminated = 0

    def reduced(form: int) -> int:
        while hit := form & eliminated:
            form ^= by_length[hit.bit_length()]
        return form

    for equation in sorted(basis):
        by_length[equation.bit_length()] = reduced(equation)
        eliminated |= 1 << equation.bit_length() - 1
    return [reduced(form) if form & eliminated else form for form in forms]


def _invertible_part(a: int, b: int, c: int, d: int) -> tuple[tuple[int, ...], list[int]]:
    """The Cliffords that a qubit's four forms can take, and the new equations that those share."""
    sums = [0, a, b, a ^ b, c, a ^ c, b ^ c, a ^ b ^ c]
    sums += [form ^ d for form in sums]
    codes, shared = _consequences(tuple([form if form < 2 else None for form in sums]))
    return codes, [sums[selection] ^ constant for selection, constant in shared]


@cache
def _consequences(
    constants: tuple[int | None, ...],
) -> tuple[tuple[int, ...], list[tuple[int, int]]]:
    """The same, given which sums of the forms are constant."""
    codes = tuple(
        code
        for code in CODES
        if all(value in (None, dot(code, selection)) for selection, value in enumerate(constants))
    )
    return codes, [
        (selection, dot(codes[0], selection))
        for selection, value in enumerate(constants)
        if value is None and len({dot(code, selection) for code in codes}) == 1
    ]
