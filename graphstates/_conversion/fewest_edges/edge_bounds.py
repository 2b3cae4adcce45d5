"""Lower bounds on the edges of every graph in a class. The manual proves them.

A connected graph has n − 1 edges, and one more for each independent cycle. Its prime nodes in the
split decomposition have no more cycles together, and each stays within its own class.
"""

from collections.abc import Callable, Iterator
from itertools import count

from graphstates._conversion.clifford_frames import Rows
from graphstates._conversion.fewest_edges.class_enumeration import enumerate_class
from graphstates._graphs.adjacency import Adjacency
from graphstates._graphs.gf2 import basis_of, bits_of
from graphstates._search.racing import Search
from graphstates._splits.split_tree import split_tree

_MOST_QUBITS_ENUMERATED_AT_ONCE = 11
_MOST_QUBITS_IN_ROWS = 4096


def bound_edges(graph: Adjacency, raise_lower: Callable[[int], None]) -> Search[None]:
    """Report rising bounds for a connected graph. The sparser it is, the sooner they come."""
    size = len(graph)
    tree = split_tree([graph.neighbours(v) for v in range(size)], range(size), labels=True)
    primes = [(len(fork.weights()), fork.edges) for fork in tree.forks if fork.kind == "prime"]
    total = size - 1 + len(primes)  # A prime graph has no leaf, so it has a cycle.
    raise_lower(total)
    yield 10 * size
    for qubits, edges in sorted(primes):
        if qubits > _MOST_QUBITS_IN_ROWS:
            return
        rows = [0] * qubits
        for u, v in edges:
            rows[u], rows[v] = rows[u] | 1 << v, rows[v] | 1 << u
        others = total - qubits
        if qubits <= _MOST_QUBITS_ENUMERATED_AT_ONCE:
            raise_lower(total := others + (yield from enumerate_class(rows, lambda *_: None)))
            continue
        # A generator weighs its vertex's degree plus 1, and the generators are independent.
        stabilizers, degrees = LightStabilizers(rows), 2 * qubits
        for weight in count(3):
            heavier = qubits - (yield from stabilizers.rank_up_to(weight))
            if not heavier:
                break
            degrees += heavier
            raise_lower(total := others + (degrees + 1) // 2)


class LightStabilizers:
    """The stabilizers of a prime graph by weight. Each is known by its X part."""

    def __init__(self, rows: Rows) -> None:
        #: For each qubit, the syndrome and the X part of its Z, X and Y.
        self._paulis = [
            [(1 << v, 0), (row, 1 << v), (row | 1 << v, 1 << v)] for v, row in enumerate(rows)
        ]
        self._by_syndrome = {}  # No two are alike, as a prime graph has no leaves and no twins.
        self._flipping: list[list[tuple[int, int, int]]] = [[] for _ in rows]
        for qubit, paulis in enumerate(self._paulis):
            for syndrome, x in paulis:
                self._by_syndrome[syndrome] = (1 << qubit, x)
                for generator in bits_of(syndrome):
                    self._flipping[generator].append((1 << qubit, syndrome, x))
        self._widest = max(map(int.bit_count, self._by_syndrome))
        self._basis: list[int] = []
        self._work = 0

    def rank_up_to(self, weight: int) -> Search[int]:
        """The dimension that those of at most this weight span. Ask for 3, 4, … in turn."""
        found = set()
        for first, paulis in enumerate(self._paulis):
            for syndrome, x in paulis:
                for light in self._completions(syndrome, x, (2 << first) - 1, weight - 1):
                    if light is None:
                        yield self._work
                        self._work = 0
                    else:
                        found.add(light)
        self._basis = basis_of([*self._basis, *found])
        return len(self._basis)

    def _completions(self, syndrome: int, x: int, taken: int, left: int) -> Iterator[int | None]:
        """The ways to cancel a syndrome with `left` more qubits, between pauses marked None.

        One of them must flip its last bit. Cancelling it early gives a product of lighter ones.
        """
        candidates = self._flipping[syndrome.bit_length() - 1]
        self._work += 1 + len(candidates) // 6
        if self._work > 1000:
            yield None
        for qubit, change, more in candidates:
            if qubit & taken or not (rest := syndrome ^ change):
                continue
            if left == 2:
                if (last := self._by_syndrome.get(rest)) and not last[0] & (taken | qubit):
                    yield x | more | last[1]
            elif rest.bit_count() <= (left - 1) * self._widest:
                yield from self._completions(rest, x | more, taken | qubit, left - 1)
