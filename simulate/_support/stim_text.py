"""stim circuits as text: parsing it, and writing it, which is ten times faster than appending."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import accumulate, chain
from typing import cast

import stim

from simulate._support.errors import InputError
from simulate._support.graphs import Edge, Vertex
from simulate._support.text import MAX_NESTING


def instruction(gate: str, targets: Iterable[object]) -> str:
    """One line of a stim circuit, or nothing when there are no targets."""
    listed = " ".join(map(str, targets))
    return f"{gate} {listed}\n" if listed else ""


def cz_text(edges: Iterable[Edge], number: Mapping[Vertex, int]) -> str:
    """CZ on every edge."""
    return instruction("CZ", map(number.__getitem__, chain.from_iterable(edges)))


def gates_text(gates: Iterable[tuple[int, str]]) -> str:
    """One-qubit gates on distinct qubits, a line for each kind."""
    qubits_by_gate = defaultdict(list)
    for qubit, gate in gates:
        if gate != "I":
            qubits_by_gate[gate].append(qubit)
    return "".join(instruction(gate, qubits) for gate, qubits in qubits_by_gate.items())


def flat_steps(flat: stim.Circuit) -> list[stim.CircuitInstruction]:
    """The steps of a circuit without loops. By index, as iterating ends in a slow C++ exception."""
    return cast(list[stim.CircuitInstruction], [flat[index] for index in range(len(flat))])


def parse_stim(text: str, source: str) -> stim.Circuit:
    """The circuit in a file's text. stim's errors name no line, so this finds it."""
    lines = [line.partition("#")[0].strip() for line in text.split("\n")]
    depths = accumulate(line.count("{") - line.count("}") for line in lines)
    if any(depth > MAX_NESTING for depth in depths):  # stim's parser recurses.
        raise InputError(f"{source}: blocks nest deeper than {MAX_NESTING} levels; flatten them")
    try:
        return stim.Circuit(text)
    except ValueError as error:
        faulty = (f", line {i}" for i, line in enumerate(lines, 1) if not _parses(line))
        problem = str(error).splitlines()[0].rstrip(".")
        raise InputError(
            f"{source}{next(faulty, '')}: {problem:.200}; "
            "give a saved protocol, or a stim, OpenQASM or QPY circuit"
        ) from None


def _parses(line: str) -> bool:
    try:
        stim.Circuit(line.lstrip("}") + "\n}" * line.count("{"))
    except ValueError:
        return False
    return True
