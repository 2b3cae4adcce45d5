"""Measuring the network's own qubits, and moving the measurements so that more stay entangled."""

from collections.abc import Iterator
from itertools import islice
from typing import TypeAlias

from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.witness_effort import values_only
from graphstates._clustering.witnesses.ranking import counts_of, run_tidying
from graphstates._graphs.gf2 import bits_of
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import component_masks
from graphstates._search.clock import Clock
from graphstates._search.turns import Job

#: The basis of each measured qubit.
BasisByQubit: TypeAlias = dict[int, str]
#: The X part and the Z part of each basis.
PAULI_PARTS = {"Z": (0, 1), "X": (1, 0), "Y": (1, 1)}

# In a graph this small a measurement may move anywhere, and otherwise by up to two edges.
_FEW_VERTICES = 16
_VERTICES_VISITED = 300_000


def measure_qubit(state: Lagrangian, vertex: int, basis: str) -> None:
    x, z = PAULI_PARTS[basis]
    state.measure(x << vertex, z << vertex)


def tidied_bases(
    problem: ClusteringProblem,
    bases: BasisByQubit,
    limit: int,
    allowed: str,
    clock: Clock,
    *,
    finished: bool,
) -> BasisByQubit:
    """No more measurements, in the `allowed` bases, that keep the limit and lose fewer qubits.

    A qubit is lost if it is measured or alone. Of equal losses, fewer clusters are better.
    """
    if values_only() or limit <= 1 or not bases or not problem.has_rows:
        return bases
    search = _LocalSearch(problem, bases, limit, allowed)
    run_tidying(islice(search.job(), _VERTICES_VISITED // problem.size), clock, finished=finished)
    return search.bases


class _LocalSearch:
    """Drops or moves one measurement at a time, for as long as that is an improvement."""

    def __init__(
        self, problem: ClusteringProblem, bases: BasisByQubit, limit: int, allowed: str
    ) -> None:
        self._neighbours, self._limit, self._allowed = problem.neighbours, limit, allowed
        self._rows, self._sizes = problem.rows, problem.sizes
        self.bases = bases

    def job(self) -> Job:
        best = self._score(self._after(self.bases), self.bases)
        waiting = list(self.bases)
        while waiting and best != (len(self.bases), self._fewest_clusters):
            moved = waiting.pop()
            others = {vertex: basis for vertex, basis in self.bases.items() if vertex != moved}
            for bases, state in self._replacements(others, moved):
                if (score := self._score(state, bases)) < best:
                    best, self.bases, waiting = score, bases, list(bases)
                yield

    @property
    def _fewest_clusters(self) -> int:
        return -((len(self.bases) - len(self._rows)) // self._limit)

    def _replacements(
        self, others: BasisByQubit, moved: int
    ) -> Iterator[tuple[BasisByQubit, Lagrangian]]:
        without, neighbours = self._after(others), self._neighbours
        yield others, without
        near = {moved, *neighbours[moved]}.union(*(neighbours[v] for v in neighbours[moved]))
        for vertex in range(len(neighbours)) if len(neighbours) <= _FEW_VERTICES else sorted(near):
            for basis in self._allowed if vertex not in others else "":
                state = without.copy()
                measure_qubit(state, vertex, basis)
                yield others | {vertex: basis}, state

    def _after(self, bases: BasisByQubit) -> Lagrangian:
        state = Lagrangian(self._rows.copy())
        for vertex, basis in bases.items():
            measure_qubit(state, vertex, basis)
        return state

    def _score(self, state: Lagrangian, measured: BasisByQubit) -> tuple[int, int]:
        """The qubits lost, and the clusters. A measured qubit stays in the state, alone."""
        clusters = component_masks(state.rows)
        if self._sizes.is_plain:
            largest = max(map(int.bit_count, clusters))
        else:
            largest = self._sizes.largest(
                [c for c in map(bits_of, clusters) if c[0] not in measured]
            )
        if largest > self._limit:
            return len(self._rows) + 1, 0
        lost, count = counts_of(clusters)
        return lost, count - len(measured)
