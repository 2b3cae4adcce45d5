"""Qiskit circuits as OpenQASM 3 text and QPY bytes."""

import io
from collections.abc import Sequence
from typing import Any

from simulate._support.extras import require


def qasm3_text(circuit: Any) -> str:
    """The program. A circuit that was fitted to a backend names physical qubits."""
    return str(require("qiskit.qasm3", "qiskit").dumps(circuit))


def qpy_bytes(circuits: Sequence[Any]) -> bytes:
    """One file with all the circuits."""
    require("qiskit.qpy", "qiskit").dump(list(circuits), stream := io.BytesIO())
    return stream.getvalue()
