"""Stabilizer groups without signs, as graphs with loops."""

from dataclasses import dataclass
from typing import Self

from graphstates._graphs.gf2 import add_outer, bits_of, combine, dependencies, dot, lowest_bit
from graphstates._graphs.numbered import component_masks


@dataclass
class Lagrangian:
    """The Paulis (x, rows·x), with the X and Z parts exchanged on the `swapped` qubits.

    `rows` is symmetric, and its components are the state's tensor factors.
    """

    rows: list[int]
    swapped: int = 0

    def copy(self) -> Self:
        """An independent copy."""
        return type(self)(self.rows.copy(), self.swapped)

    def neighbours(self) -> list[list[int]]:
        """The graph without its loops."""
        return [bits_of(row & ~(1 << vertex)) for vertex, row in enumerate(self.rows)]

    def largest_factor(self) -> int:
        """The number of qubits in the largest tensor factor."""
        return max((part.bit_count() for part in component_masks(self.rows)), default=0)

    def generator(self, vertex: int) -> tuple[int, int]:
        """The basis vector of one qubit, as its X part and its Z part."""
        return self._swap(1 << vertex, self.rows[vertex])

    def generators(self) -> list[tuple[int, int]]:
        """A basis."""
        return list(map(self.generator, range(len(self.rows))))

    def syndrome(self, x: int, z: int) -> int:
        """The generators that anticommute with a Pauli: none exactly for a stabilizer."""
        x, z = self._swap(x, z)
        return z ^ combine(self.rows, x)

    def with_syndrome(self, syndrome: int) -> tuple[int, int]:
        """The Pauli on just these qubits that has this syndrome."""
        return self._swap(0, syndrome)

    def z_only_stabilizers(self) -> list[int]:
        """A basis of the stabilizers without an X part: none for a graph with loops."""
        if not (swapped := bits_of(self.swapped)):
            return []
        kernel = dependencies(self.rows[vertex] & self.swapped for vertex in swapped)
        supports = [combine([1 << vertex for vertex in swapped], chosen) for chosen in kernel]
        return [support | combine(self.rows, support) for support in supports]

    def measure(self, x: int, z: int) -> None:
        """Measure a Pauli on any qubits, which is what one ancilla can do."""
        x, z = self._swap(x, z)
        # The Pauli is a stabilizer times Z on `joined`.
        joined = z ^ combine(self.rows, x)
        if dot(x, joined):
            self.flip(joined)
        elif joined:
            self.star(joined)

    def flip(self, joined: int) -> None:
        """Toggle all pairs in `joined`, loops included."""
        add_outer(self.rows, joined, joined)

    def star(self, joined: int) -> None:
        """Impose joined·x = 0. That fixes the hub's x, so its z becomes the free variable."""
        hub = lowest_bit(joined)
        bit = 1 << hub
        others, former = joined ^ bit, self.rows[hub] & ~bit
        if self.rows[hub] & bit:
            self.flip(others)
        add_outer(self.rows, former, joined)
        add_outer(self.rows, others, former | bit)
        self.rows[hub] = others
        self.swapped ^= bit

    def _swap(self, x: int, z: int) -> tuple[int, int]:
        differing = (x ^ z) & self.swapped
        return x ^ differing, z ^ differing
