"""How circuit files begin. Graph readers ask this without loading the circuit readers."""

import re

QPY_SIGNATURE = b"QISKIT"
#: OpenQASM 3 may leave out its version line.
QASM_SIGNATURE = r"""(?:OPENQASM\s++\d|include\s*+["']|qreg\s++\w++\s*+\[|qubit\s*+\[)"""
# An edge list may have a vertex H, or one called CZ. A stim circuit starts with one-qubit gates or
# annotations, and goes on to a gate on two qubits.
_STIM_SIGNATURE = (
    r"(?i:(?:(?:(?:H|H_\w++|[MR]{1,2}[XYZ]?|[IXYZS]|S_DAG|SQRT_\w++|QUBIT_COORDS\(.*?\))"
    r"(?:[ \t]++\d++)++|TICK(?:\[.*?\])?)[ \t]*+(?:#.*+)?\s++(?:#.*+\s++)*+)++"
    r"(?:C[XYZ]|CNOT|I?SWAP|[XYZ]C[XYZ])(?:[ \t]++\d++){2})"
)
#: Matches at the start of a circuit's text, once comments are gone.
CIRCUIT_SIGNATURE = rf"(?:(?:/\*(?s:.*?)\*/\s*+)?{QASM_SIGNATURE}|{_STIM_SIGNATURE})"
_STRING_OR_COMMENT = r""""[^"\n]*+"|(//.*|/\*(?s:.*?)(?:\*/|\Z))"""


def without_comments(text: str) -> str:
    """OpenQASM's code, with every line in its place."""
    return re.sub(
        _STRING_OR_COMMENT,
        lambda found: " " + "\n" * found[1].count("\n") if found[1] else found[0],
        text,
    )


def is_qasm(text: str) -> bool:
    """Whether the text begins as OpenQASM does."""
    return bool(re.match(QASM_SIGNATURE, without_comments(text).lstrip()))
