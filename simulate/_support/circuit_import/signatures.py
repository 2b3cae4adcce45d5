"""How circuit files begin. Graph readers ask this without loading the circuit readers."""

QPY_SIGNATURE = b"QISKIT"
#: OpenQASM 3 may leave out its version line.
QASM_SIGNATURE = r"""(?:OPENQASM\s++\d|include\s*+["']|qreg\s++\w++\s*+\[|qubit\s*+\[)"""
