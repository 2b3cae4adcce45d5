"""Among protocols of one value, the better ones: fewer qubits alone, clusters and edges."""
