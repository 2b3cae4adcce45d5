"""The sweep along a vertex order. `Sweep` is its only door; docs/proofs/sweep.md has the proofs."""
