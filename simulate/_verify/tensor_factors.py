"""The stabilizers that a circuit leaves, and the tensor factors of their state."""

from collections.abc import Iterable, Sequence

import networkx as nx
import numpy as np
import stim


def entangled_pair(
    stabilizers: Sequence[stim.PauliString], qubits: Sequence[int]
) -> tuple[int, int] | None:
    """Another qubit and one of `qubits` in one tensor factor, given row-reduced generators."""
    inside = set(qubits)
    for stabilizer in stabilizers if len(inside) < len(stabilizers) else ():
        support = set(stabilizer.pauli_indices())
        if not (support <= inside or support.isdisjoint(inside)):
            return min(support - inside), min(support & inside)
    return None


def restricted(
    stabilizers: Iterable[stim.PauliString], qubits: Sequence[int]
) -> list[stim.PauliString]:
    """The generators on `qubits`, with which no other qubit may be entangled."""
    kept = np.array(qubits, dtype=np.intp)
    generators = []
    for stabilizer in stabilizers:
        xs, zs = (bits[kept] for bits in stabilizer.to_numpy())
        if xs.any() or zs.any():
            generators.append(stim.PauliString.from_numpy(xs=xs, zs=zs, sign=stabilizer.sign))
    return generators


def tensor_factors(supports: Iterable[Iterable[int]]) -> list[set[int]]:
    """The finest tensor factors of a state, given the supports of its row-reduced generators.

    A reduced basis of a direct sum is the union of reduced bases of the summands, so no
    generator spans two factors, and overlapping supports join exactly what is entangled.
    """
    factors: nx.utils.UnionFind[int] = nx.utils.UnionFind()
    for support in supports:
        factors.union(*support)
    return list(factors.to_sets())
