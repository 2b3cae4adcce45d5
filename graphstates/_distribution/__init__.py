"""Building a state from the fewest Bell pairs, and placing its qubits on modules."""
