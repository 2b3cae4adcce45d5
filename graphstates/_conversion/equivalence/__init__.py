"""Conversions that need only one-qubit Clifford gates."""
