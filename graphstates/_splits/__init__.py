"""The split decomposition, and the best split, flip and single ancilla that it gives."""
