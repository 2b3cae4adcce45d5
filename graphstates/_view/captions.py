"""Names, gates and results as short text."""

import unicodedata
from collections.abc import Sequence
from itertools import groupby

from graphstates._view.subjects import ClusteringLike
from simulate import Protocol
from simulate._support.graphs import Vertex
from simulate._support.messages import counted, printable

_LONGEST_LABEL = 18


def label(name: Vertex) -> str:
    """The name, cut to a length that fits beside a qubit."""
    text = printable(name)
    return text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 1]}…"


def text_width(text: str, size: float) -> float:
    """About the width in DejaVu Sans, which is wider than the other fonts that may stand in."""
    return size * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in "mwMW@%…" or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    if letter in " ijlftrI.,:;'()-/|":
        return 0.36
    return 0.73 if letter.isupper() or letter in "<>+=&#" else 0.64


def gate_symbol(gate: str) -> str:
    """Such as √X† for stim's SQRT_X_DAG; nothing for the identity."""
    return "" if gate == "I" else gate.replace("SQRT_", "√").replace("_DAG", "†")


def size_text(size: int, unit: str) -> str:
    """One cluster's size in "parties" or by "weight"."""
    return f"weight {size:,}" if unit == "weight" else f"{size:,} {'party' if size == 1 else unit}"


def sizes_text(sizes: Sequence[int], unit: str = "qubits") -> str:
    """Falling cluster sizes, such as "3 clusters of 4 qubits" or "Clusters of 9 and 2 qubits"."""
    if unit != "qubits" and sizes:
        if len(sizes) == 1:
            return f"One cluster of {size_text(sizes[0], unit)}"
        at_most = "up to " * (sizes[0] > sizes[-1])
        return f"{len(sizes):,} clusters of {at_most}{size_text(sizes[0], unit)}"
    if alone := sizes.count(1):
        entangled = sizes[:-alone]
        return (
            f"{sizes_text(entangled)}, {alone:,} alone"
            if entangled
            else f"{counted(alone, 'qubit')} alone"
        )
    if len(sizes) <= 1:
        return f"One cluster of {counted(sizes[0], 'qubit')}" if sizes else "No qubits"
    if len(list(groupby(sizes))) == 1:
        return f"{len(sizes):,} clusters of {counted(sizes[0], 'qubit')}"
    if len(sizes) <= 4:
        return f"Clusters of {', '.join(f'{s:,}' for s in sizes[:-1])} and {sizes[-1]:,} qubits"
    return f"{len(sizes):,} clusters of at most {sizes[0]:,} qubits"


def cost_text(protocol: Protocol) -> str:
    """What is measured, such as "1 ancilla" or "2 ancillas and 1 qubit"."""
    ancillas = sum(qubit in protocol.measurements for qubit in protocol.ancillas)
    counts = ((ancillas, "ancilla"), (len(protocol.measurements) - ancillas, "qubit"))
    return " and ".join(counted(number, noun) for number, noun in counts if number) or "nothing"


def verdict_text(result: ClusteringLike, claim: str) -> str:
    """What is proven about a result: the `claim`, if it has one, and the simulation."""
    best = f"Best found: {result.value:,}; lower bound: {result.lower_bound:,}."
    check = "Verified in stim for every outcome." if result.verification else "Not simulated."
    return f"{claim or ('Proven optimal.' if result.optimal else best)} {check}"
