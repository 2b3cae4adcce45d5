"""How a Pauli operator acts on a graph state."""

from collections.abc import Mapping

from graphstates._graphs.adjacency import Adjacency
from simulate._support.cliffords import Y, Z

#: A Pauli operator without its sign: the number of the Pauli on each qubit of its support.
Paulis = Mapping[int, int]


def as_z_operator(graph: Adjacency, paulis: Paulis, negative: int) -> tuple[set[int], int]:
    """The set T and the power k with ±paulis·|G⟩ = iᵏ·Z_T·|G⟩.

    Multiplying by the generators of the X part S leaves only Zs. Their product is
    (-1)^e(S)·X_S·Z_odd(S), and each Y is i·X·Z with its Z moved past an X.
    """
    x_part = {qubit for qubit, pauli in paulis.items() if pauli != Z}
    z_part = {qubit for qubit, pauli in paulis.items() if pauli in (Y, Z)}
    power = 2 * negative + 3 * len(x_part & z_part)
    for qubit in x_part:
        neighbours = graph.neighbours(qubit)
        z_part.symmetric_difference_update(neighbours)
        power += len(x_part.intersection(neighbours))  # Each edge is met twice: i² = -1.
    return z_part, power % 4
