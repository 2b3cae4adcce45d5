"""The graph form of a stabilizer state by row reduction, which keeps a graph state's own graph.

stim's `to_circuit("graph_state")` may answer with another graph and gates that make up for it.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import stim

from simulate._support.cliffords import IDENTITY, THEN, clifford_number

_H = clifford_number("H")
# The gate that turns X into i^turns X Z^(turns % 2).
_DIAGONAL = [clifford_number(name) for name in ("I", "S", "Z", "S_DAG")]


class _Row(NamedTuple):
    """i^turns X^xs Z^zs."""

    xs: int
    zs: int
    turns: int

    def times(self, other: "_Row") -> "_Row":
        turns = self.turns + other.turns + 2 * (self.zs & other.xs).bit_count()
        return _Row(self.xs ^ other.xs, self.zs ^ other.zs, turns % 4)

    def after_hadamards(self, qubits: int) -> "_Row":
        change = (self.xs ^ self.zs) & qubits
        turns = self.turns + 2 * (self.xs & self.zs & qubits).bit_count()
        return _Row(self.xs ^ change, self.zs ^ change, turns % 4)


def edges_and_cliffords(
    generators: Sequence[stim.PauliString],
) -> tuple[list[tuple[int, int]], list[int]]:
    """A graph, and the gate that follows on each qubit, from n valid generators on n qubits."""
    size = len(generators)
    pivots, without_x = _echelon(map(_row, generators))
    # The rows without X have full rank on the other qubits, so H there makes the X part invertible.
    turned = sum(1 << qubit for qubit in range(size) if qubit not in pivots)
    rows, _ = _echelon(row.after_hadamards(turned) for row in [*pivots.values(), *without_x])
    for qubit in reversed(range(size)):
        for later in _bits(rows[qubit].xs ^ 1 << qubit):
            rows[qubit] = rows[qubit].times(rows[later])
    edges = [(u, v) for u in range(size) for v in _bits(rows[u].zs >> u + 1 << u + 1)]
    last = [IDENTITY if qubit in pivots else _H for qubit in range(size)]
    return edges, [THEN[_DIAGONAL[rows[qubit].turns]][last[qubit]] for qubit in range(size)]


def independent(generators: Iterable[stim.PauliString]) -> tuple[list[int], list[int]]:
    """The generators that are no product of earlier ones, and those that are minus one, by index.

    The signs mean something only if the former commute.
    """
    pivots: dict[tuple[int, int], _Row] = {}
    kept, negated = [], []
    for index, row in enumerate(map(_row, generators)):
        while (lead := (row.xs.bit_length(), 0 if row.xs else row.zs.bit_length())) in pivots:
            row = row.times(pivots[lead])
        if row.xs or row.zs:
            pivots[lead] = row
            kept.append(index)
        elif row.turns:
            negated.append(index)
    return kept, negated


def _row(pauli: stim.PauliString) -> _Row:
    xs, zs = (int.from_bytes(bits.tobytes(), "little") for bits in pauli.to_numpy(bit_packed=True))
    return _Row(xs, zs, ((xs & zs).bit_count() + 2 * (pauli.sign == -1)) % 4)


def _echelon(rows: Iterable[_Row]) -> tuple[dict[int, _Row], list[_Row]]:
    """The rows by their lowest X, and those that have none left."""
    pivots: dict[int, _Row] = {}
    without_x = []
    for row in rows:
        while row.xs and (lowest := next(_bits(row.xs))) in pivots:
            row = row.times(pivots[lowest])
        if row.xs:
            pivots[lowest] = row
        else:
            without_x.append(row)
    return pivots, without_x


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1
