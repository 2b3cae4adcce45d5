"""The stabilizers that a circuit leaves, and the tensor factors of their state."""

from collections.abc import Iterable, Sequence

import networkx as nx
import numpy as np
import stim


def remaining_stabilizers(circuit: stim.Circuit, qubits: Sequence[int]) -> list[stim.PauliString]:
    """Row-reduced generators on `qubits` after one run. No other qubit may be entangled."""
    simulator = stim.TableauSimulator(seed=0)
    simulator.do(circuit)
    kept = np.array(qubits, dtype=np.intp)
    generators = []
    for stabilizer in simulator.canonical_stabilizers():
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
