"""A code's logical operators, and the stabilizers that a label such as "0+" adds to it."""

from collections.abc import Iterator, Sequence

import stim

from simulate._support.errors import InputError
from simulate._support.messages import counted
from simulate._support.row_reduction import independent

#: The logical operator that each character stands for, and its sign. Qiskit has the same labels.
_LABELS = {
    "0": ("Z", 1),
    "1": ("Z", -1),
    "+": ("X", 1),
    "-": ("X", -1),
    "r": ("Y", 1),
    "l": ("Y", -1),
}
_MOST_SHOWN = 200


def unchosen(code: Sequence[stim.PauliString], size: int) -> str:
    """The message for generators that fix no single state."""
    free = size - len(code)
    label = "0" * free if free <= 8 else "00..."
    return (
        f"{counted(len(code), 'independent generator')} on {counted(size, 'qubit')} leave "
        f"{counted(free, 'logical qubit')} open; add generators, or choose a state such as "
        f'"{label}" with logical='
    )


def logical_stabilizers(
    code: Sequence[stim.PauliString], size: int, label: str
) -> tuple[list[stim.PauliString], str]:
    """The operators that fix the labelled state, and a note that names them."""
    free = size - len(code)
    if len(label) != free or not set(label) <= set(_LABELS):
        raise InputError(
            f"the logical state is {label[:40]!r}, and the code has "
            f"{counted(free, 'logical qubit')}; give one of 0, 1, +, -, r and l for each, or "
            "the logical operators as Pauli strings"
        )
    chosen = []
    for (x, z), character in zip(_logical_pairs(code, size), label, strict=True):
        pauli, sign = _LABELS[character]
        chosen.append({"X": x, "Y": 1j * x * z, "Z": z}[pauli] * sign)
    shown = ", ".join(map(str, chosen))
    shown = shown if len(shown) <= _MOST_SHOWN else f"{shown[:_MOST_SHOWN]}..."
    return chosen, f"took the logical state {label[:40]} to be the one stabilized by {shown}"


def _logical_pairs(
    code: Sequence[stim.PauliString], size: int
) -> list[tuple[stim.PauliString, stim.PauliString]]:
    """X and Z for each logical qubit: Z of Zs alone, and X of Xs alone where the code allows it."""
    candidates = [*code, *_commuting(code, size, "Z")]
    zs = [candidates[index] for index in independent(candidates)[0][len(code) :]]
    tableau = stim.Tableau.from_stabilizers([*code, *zs])
    pool = [*_commuting(code, size, "X"), *map(tableau.x_output, range(len(code), size))]
    xs: list[stim.PauliString] = []
    for z in zs:  # Gaussian elimination, until each X anticommutes with its own Z alone.
        pivot = pool.pop(next(i for i, other in enumerate(pool) if not other.commutes(z)))
        xs, pool = ([p if p.commutes(z) else p * pivot for p in part] for part in (xs, pool))
        xs.append(pivot)
    for index in range(len(xs)):
        for earlier in range(index):
            if not xs[index].commutes(xs[earlier]):
                xs[index] *= zs[earlier]
        xs[index].sign = 1
    return list(zip(xs, zs, strict=True))


def _commuting(
    code: Sequence[stim.PauliString], size: int, pauli: str
) -> Iterator[stim.PauliString]:
    """Products of one Pauli that span all such that commute with the code.

    The product on every qubit comes first, as that is the textbooks' choice where it is one.
    """
    everywhere = stim.PauliString(pauli * size)
    if all(map(everywhere.commutes, code)):
        yield everywhere
    clashes = [generator.to_numpy()[pauli == "X"] for generator in code]
    pivots: dict[int, tuple[int, int]] = {}
    for qubit in range(size):
        syndrome, support = sum(1 << i for i, row in enumerate(clashes) if row[qubit]), 1 << qubit
        while syndrome.bit_length() in pivots:
            other_syndrome, other_support = pivots[syndrome.bit_length()]
            syndrome, support = syndrome ^ other_syndrome, support ^ other_support
        if syndrome:
            pivots[syndrome.bit_length()] = syndrome, support
        else:
            yield stim.PauliString("".join(pauli if support >> q & 1 else "_" for q in range(size)))
