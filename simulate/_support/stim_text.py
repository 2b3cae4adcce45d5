"""Lines of a stim circuit, written as text: ten times faster than appending."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain

from simulate._support.graphs import Edge, Vertex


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
