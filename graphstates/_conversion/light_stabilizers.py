"""The stabilizers that act on few qubits. One-qubit gates change neither them nor their span."""

from collections import defaultdict
from collections.abc import Iterator

from graphstates._conversion.clifford_frames import Rows
from graphstates._graphs.gf2 import basis_of, bits_of
from graphstates._search.racing import Search

_WORK_PER_YIELD = 1000
_MOST_OF_ONE_WEIGHT = 200_000


class LightStabilizers:
    """Those of a connected graph, a weight at a time. Each is known by its X part.

    `rank` is the dimension that all of at most `weight` qubits span.
    """

    def __init__(self, rows: Rows) -> None:
        self.weight, self.rank = 1, 0
        #: For each qubit, the syndrome and the X part of its Z, X and Y.
        self._paulis = [
            [(1 << v, 0), (row, 1 << v), (row | 1 << v, 1 << v)] for v, row in enumerate(rows)
        ]
        self._by_syndrome: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self._flipping: list[list[tuple[int, int, int]]] = [[] for _ in rows]
        for qubit, paulis in enumerate(self._paulis):
            for syndrome, x in paulis:
                self._by_syndrome[syndrome].append((1 << qubit, x))
                entry = (1 << qubit, syndrome, x)
                for generator in bits_of(syndrome):
                    self._flipping[generator].append(entry)
        self._widest = max(map(int.bit_count, self._by_syndrome))
        self._by_length: dict[int, int] = {}
        self._work = 0

    def next_weight(self) -> Search[set[int] | None]:
        """All of the next weight that the lighter ones do not span; None if they are too many."""
        found: set[int] = set()
        for first, paulis in enumerate(self._paulis):
            for syndrome, x in paulis:
                for light in self._completions(syndrome, x, (2 << first) - 1, self.weight):
                    if light and not self._spanned(light):
                        found.add(light)
                    if self._work > _WORK_PER_YIELD:
                        yield self._work
                        self._work = 0
                        if len(found) > _MOST_OF_ONE_WEIGHT:
                            return None
        basis = basis_of([*self._by_length.values(), *found])
        self._by_length = {vector.bit_length(): vector for vector in basis}
        self.weight, self.rank = self.weight + 1, len(basis)
        return found

    def _spanned(self, x: int) -> bool:
        self._work += 2
        while pivot := self._by_length.get(x.bit_length()):
            x ^= pivot
        return not x

    def _completions(self, syndrome: int, x: int, taken: int, left: int) -> Iterator[int]:
        """The ways to cancel a syndrome with `left` more qubits, and 0 when it is time to pause.

        One of them must flip its last bit. Cancelling it early gives a product of lighter ones.
        """
        if left == 1:
            last = self._by_syndrome.get(syndrome, ())
            yield from (x | more for qubit, more in last if not qubit & taken)
            return
        candidates = self._flipping[syndrome.bit_length() - 1]
        self._work += 1 + len(candidates) // 6
        if self._work > _WORK_PER_YIELD:
            yield 0
        reach = (left - 1) * self._widest
        for qubit, change, more in candidates:
            if qubit & taken or not (rest := syndrome ^ change):
                continue
            if rest in self._by_syndrome if left == 2 else rest.bit_count() <= reach:
                yield from self._completions(rest, x | more, taken | qubit, left - 1)
