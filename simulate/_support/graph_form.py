"""What a list of stabilizers says about its state: a graph form, and the tensor factors."""

from collections.abc import Iterable
from typing import NamedTuple

import stim

from simulate._support.errors import InputError
from simulate._support.row_reduction import edges_and_cliffords


class GraphForm(NamedTuple):
    """A stabilizer state as the graph state of `edges`, followed by one Clifford a qubit."""

    edges: list[tuple[int, int]]
    cliffords: list[int]


def graph_form(stabilizers: Iterable[stim.PauliString | str]) -> GraphForm:
    """The graph form of the state with these generators. The qubits keep their order."""
    generators = [_pauli_string(index, item) for index, item in enumerate(stabilizers)]
    if not generators:
        return GraphForm([], [])
    _check_generators(generators)
    return GraphForm(*edges_and_cliffords(generators))


def _pauli_string(index: int, item: stim.PauliString | str) -> stim.PauliString:
    try:
        pauli = stim.PauliString(item)
    except (ValueError, TypeError):
        raise InputError(
            f"generator {index}, {item!r}, is no Pauli string; write it like '-XZI'"
        ) from None
    if pauli.sign.imag:
        raise InputError(f"generator {index}, {pauli}, has an imaginary sign; use + or -")
    return pauli


def _check_generators(generators: list[stim.PauliString]) -> None:
    qubits = max(map(len, generators))
    try:
        stim.Tableau.from_stabilizers(generators)
    except ValueError:
        raise InputError(_fault(generators, qubits)) from None


def _fault(generators: list[stim.PauliString], qubits: int) -> str:
    for second, later in enumerate(generators):
        for first, earlier in enumerate(generators[:second]):
            if not earlier.commutes(later):
                return (
                    f"generators {first} and {second} ({earlier}, {later}) anticommute; "
                    "the stabilizers of a state all commute"
                )
    for count in range(1, len(generators) + 1):
        try:
            stim.Tableau.from_stabilizers(generators[:count], allow_underconstrained=True)
        except ValueError:
            return (
                f"generator {count - 1} ({generators[count - 1]}) is dependent on those before "
                "it; give independent generators"
            )
    return f"{len(generators)} generators do not fix a state of {qubits} qubits; give {qubits}"
