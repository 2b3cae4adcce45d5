"""Conversions that measure some of the state's own qubits."""
