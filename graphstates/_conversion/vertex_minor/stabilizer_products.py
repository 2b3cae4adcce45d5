"""The qubits on which an extracted state depends, and small changes that make them fewer.

Each stabilizer of the target comes from a product of the graph's own, which acts on a measured
qubit as its basis or not at all. An error harms the target only on a qubit that one of these
products acts on. The target's vertices come first.
"""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from graphstates._search.racing import Search
from simulate import Correction, Protocol
from simulate._support.cliffords import IMAGE, INVERSE, X, Y, Z, clifford_number
from simulate._support.graphs import Vertex

#: A path across a grid of 8 by 8 finds its zigzag within so many moves for each two factors.
_MOVES_PER_FACTOR, _MOST_MOVES = 8, 8000
#: In qubits. A corner of a path must sometimes move at a loss before its neighbour gains.
_TEMPERATURE = 0.25


class Products:
    """For each qubit, bit masks of the products that act on it with an X, and with a Z."""

    def __init__(self, neighbours: Sequence[Sequence[int]], size: int, x: dict[int, int]) -> None:
        self._neighbours, self._size = neighbours, size
        self._x, self._z = [0] * len(neighbours), [0] * len(neighbours)
        self.heard = 0
        """The number of measured qubits that some product acts on."""
        for qubit, products in x.items():
            self._multiply(qubit, products)
        self._factors = [qubit for qubit in x if x[qubit]]

    def bases(self) -> dict[int, int]:
        """The basis of each measured qubit. One that no product acts on is cut off by Z."""
        pairs = enumerate(zip(self._x, self._z, strict=True))
        return {q: Z if not x else Y if z else X for q, (x, z) in pairs if q >= self._size}

    def _multiply(self, qubit: int, products: int) -> None:
        """Multiply these products by the qubit's stabilizer. Twice is as never."""
        x, z, size = self._x, self._z, self._size
        if qubit >= size and not z[qubit]:
            self.heard += (x[qubit] != products) - bool(x[qubit])
        x[qubit] ^= products
        for other in self._neighbours[qubit]:
            if other >= size and not x[other]:
                self.heard += (z[other] != products) - bool(z[other])
            z[other] ^= products

    def _still_right(self, changed: Sequence[int], products: int) -> bool:
        """Whether one basis serves each measured qubit, and the target has changed by S at most."""
        x, z = self._x, self._z
        around = Counter(other for qubit in changed for other in self._neighbours[qubit])
        on_target = (q for q, times in around.items() if q < self._size and times % 2)
        measured = (q for q in (*changed, *around) if q >= self._size)
        return all(x[q] == products for q in on_target) and all(
            not x[q] or z[q] in (0, x[q]) for q in measured
        )

    def _walk(self, qubit: int, steps: int, rng: random.Random) -> int:
        for _ in range(steps):
            qubit = rng.choice(self._neighbours[qubit] or [qubit])
        return qubit

    def quieten(self, rng: random.Random) -> Search[None]:
        """Anneal by adding, dropping or moving a factor. At every pause the bases are valid."""
        factors = self._factors
        yield len(self._x) // 10
        for left in reversed(range(min(_MOST_MOVES, _MOVES_PER_FACTOR * len(factors) ** 2))):
            old = factors[place := rng.randrange(len(factors))]
            new = self._walk(old, rng.choice((0, 1, 2, 2, 2)), rng)
            yield 8 + len(self._neighbours[old]) + len(self._neighbours[new])
            # A factor that is added early would pin a path before that has found its shape.
            moves = old >= self._size and old != new and left > rng.randrange(16 * len(factors))
            changed = [old, new] if moves else [new]
            products = self._x[old] if moves else self._x[new] or self._z[new]
            if new < self._size or not products or (not moves and left > 16 * len(factors)):
                continue
            before = self.heard
            for qubit in changed:
                self._multiply(qubit, products)
            is_wanted = rng.random() < math.exp(min(0, before - self.heard) / _TEMPERATURE)
            if is_wanted and self._still_right(changed, products):
                factors[place] = new if moves else old
                continue
            for qubit in changed:
                self._multiply(qubit, products)
        yield 1


def factors_of(protocol: Protocol, number: Mapping[Vertex, int]) -> dict[int, int]:
    """For each qubit, the products that its stabilizer is a factor of, read off the corrections."""
    factors: defaultdict[int, int] = defaultdict(int)
    for qubit in protocol.target:
        correction = protocol.corrections.get(qubit, Correction())
        back = IMAGE[INVERSE[clifford_number(correction.gate)]]
        around = sum(1 << number[other] for other in protocol.target[qubit])
        for pauli, products, sources in (
            (X, 1 << number[qubit], correction.z_from),
            (Z, around, correction.x_from),
        ):
            factors[number[qubit]] ^= products * (back[pauli][0] != Z)
            for source in sources:
                factors[number[source]] ^= products * (protocol.measurements[source] != "Z")
    return dict(sorted(factors.items()))
