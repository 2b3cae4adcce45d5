"""A text file of Pauli strings, read as the graph of their state."""

import re
from collections.abc import Iterator
from itertools import islice

import stim

from graphstates._formats.listing import Listing
from simulate._support.errors import InputError

_COMMENT = re.compile(r"#.*|//.*")
# What a printed Python list, a spreadsheet or Qiskit's printout puts around the strings.
_WRAPPING = re.compile(r"stim\.PauliString|PauliList|StabilizerState|[\[\]()\"']")
_QISKIT_PRINTOUT = re.compile(r"^[^#\n]*(PauliList|StabilizerState)\(", re.MULTILINE)
_NAME = re.compile(r"^\s*[A-Za-z][\w ]*[=:]")
_SIGN = r"(?:[+-]\s*i?\s*)?"
_DENSE = re.compile(rf"{_SIGN}[IXYZ_]+")
_SPACED = re.compile(rf"{_SIGN}[IXYZ_](?:[\s,;⊗]+[IXYZ_])+")
_SPARSE = re.compile(rf"{_SIGN}[XYZ]\d+(?:[\s*]+[XYZ]\d+)*")
_HEADER = re.compile(r"(?i)(pauli|stabili[sz]er|generator)[a-z _]*:?")
_LINES_LOOKED_AT, _MOST_LOOKED_AT = 50, 200_000


def looks_like_stabilizers(text: str) -> bool:
    """Whether the text starts as Pauli strings, and could not as well be pairs of names."""
    lines = [line for _, line in islice(_lines(text[:_MOST_LOOKED_AT]), _LINES_LOOKED_AT)]
    strings = [string for line in lines for string in _strings(line)]
    sound = [s for s in strings if _DENSE.fullmatch(s) or _SPARSE.fullmatch(s)]
    if 2 * len(sound) <= len(strings):  # A few faulty lines are better named than guessed around.
        return False
    if any(string[0] in "+-" for string in sound) or any("*" in line for line in lines):
        return True
    # "XX,YY" and "X1 Y2" are edges too, and "X Y Z" is a vertex with its neighbours.
    if all(len(re.split(r"[\s,;]+", line)) == 2 for line in lines):
        return False
    if all(map(_SPACED.fullmatch, lines)) and len(set(map(len, strings))) > 1:
        return False
    return all(_DENSE.fullmatch(string) and len(string) > 1 for string in sound)


def parse_stabilizers(text: str, source: str, logical: str | None = None) -> Listing:
    """The graph of the state on the qubits 0, 1, …, from the left, with the gates that follow it.

    For the generators of a code, `logical` chooses the state.
    """
    from simulate._support.graph_form import graph_form
    from simulate._support.stabilizer_states import gates_attribute, logical_choice

    notes = []
    try:
        places, strings, generators = _generators(text)
        if _QISKIT_PRINTOUT.search(text):
            generators = [generator[::-1] * generator.sign for generator in generators]
            notes.append("read the strings in Qiskit's order, with qubit 0 on the right")
        # Papers that write X1 Z2 count their qubits from 1.
        first = int(all(map(_SPARSE.fullmatch, strings)) and not any(g[0] for g in generators))
        generators = [generator[first:] * generator.sign for generator in generators]
        form = graph_form(generators, logical_choice(logical), places)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    qubits = range(first, first + len(form.cliffords))
    return Listing(
        qubits,
        [end for edge in form.edges for end in edge],
        [*notes, form.note] if form.note else notes,
        graph_attributes=gates_attribute(qubits, form.gates(qubits)),
    )


def _generators(text: str) -> tuple[list[str], list[str], list[stim.PauliString]]:
    """Each string's place, its text and its operator."""
    from simulate._support.stabilizer_states import pauli_string

    places, strings, generators, width = [], [], [], None
    for number, line in _lines(text):
        for string in _strings(line):
            place = f"line {number}"
            generators.append(pauli := pauli_string(string, place))
            places.append(place)
            strings.append(string)
            if not _SPARSE.fullmatch(string) and len(pauli) != (width := width or len(pauli)):
                raise InputError(
                    f"{place} has {len(pauli)} qubits, and those before it {width}; write I or _ "
                    "for each qubit that a generator leaves alone"
                )
    if not any(map(len, generators)):
        raise InputError("has no Pauli strings; write one on each line, such as -XZI")
    return places, strings, generators


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that hold generators, without what surrounds them."""
    for number, whole in enumerate(text.split("\n"), 1):
        line = _WRAPPING.sub("", _COMMENT.sub("", whole)).replace("\N{MINUS SIGN}", "-")
        line = _NAME.sub("", line).strip().strip(",; \t")
        if line and not _HEADER.fullmatch(line):
            yield number, line


def _strings(line: str) -> list[str]:
    """A line is one generator if its letters stand apart, and otherwise a list of them."""
    signed = re.sub(r"^([+-])[\s,;]+", r"\1", line)
    if _SPACED.fullmatch(signed):
        return [re.sub(r"[\s,;⊗]", "", signed)]
    strings: list[str] = []
    for item in re.split(r"\s*[,;]\s*", re.sub(r"([+-])\s+", r"\1", signed)):
        strings += [re.sub(r"[\s*]+", "*", item)] if _SPARSE.fullmatch(item) else item.split()
    return strings
