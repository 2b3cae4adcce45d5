"""The search for the fewest edges: annealing, bounds and enumeration on each component."""

import math
import random
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from graphstates._conversion.fewest_edges.class_enumeration import (
    MOST_ENUMERATED_QUBITS,
    enumerate_class,
)
from graphstates._conversion.fewest_edges.edge_annealing import EdgeAnnealer, cyclic_components
from graphstates._conversion.fewest_edges.edge_bounds import bound_edges
from graphstates._graphs.adjacency import adjacency_of
from graphstates._graphs.garbage_collection import collector_paused
from graphstates._graphs.traversal import Neighbours, induced
from graphstates._search.bounds import BoundsSum
from graphstates._search.clock import STOPS, Clock
from graphstates._search.racing import Search, race, run_all
from simulate._support.cliffords import IDENTITY

#: Even a brief search proves components of up to this many qubits.
_MOST_QUBITS_ALWAYS_PROVEN = 14
# The work of a brief search, in microseconds.
_WORK_PER_QUBIT, _WORK_PER_EDGE, _MOST_WORK = 600, 200, 1_500_000
_LEAST_WORK_PER_EDGE, _WORK_PER_EDGE_SHED = 4, 20


class SparseForm(NamedTuple):
    """The input's state is the graph state of `neighbours`, followed by the `cliffords`."""

    neighbours: Neighbours
    cliffords: list[int]
    lower_bound: int


@collector_paused()
def sparsest_form(
    neighbours: Neighbours, clock: Clock, rng: random.Random, *, brief: bool
) -> SparseForm:
    """The best form by the end of the clock or, if `brief`, of work that suits the graph's size."""
    parts, in_trees = cyclic_components(neighbours)
    searches = [_Component(induced(neighbours, part), rng) for part in parts]
    total = BoundsSum(search.bounds for search in searches)
    if parts and len(parts[0]) > MOST_ENUMERATED_QUBITS:
        clock.ensure_limit()
    share = min(1, _MOST_WORK / max(1, sum(s.brief_work for s in searches))) if brief else math.inf
    with suppress(*STOPS):
        run_all(
            [search.run(share) for search in searches],
            clock.check,
            lambda: clock.report_change("edges", in_trees + total.value, in_trees + total.lower),
        )
    sparse, cliffords = list(neighbours), [IDENTITY] * len(neighbours)
    for part, engine in zip(parts, total.witnesses, strict=True):
        if engine is None:
            continue
        for index, vertex in enumerate(part):
            sparse[vertex] = [part[other] for other in engine.graph.neighbours(index)]
            cliffords[vertex] = engine.absorbed[index]
    return SparseForm(sparse, cliffords, in_trees + total.lower)


class _Component:
    """Closes the `bounds` of one connected graph."""

    def __init__(self, neighbours: Neighbours, rng: random.Random) -> None:
        self._graph, self._size = adjacency_of(neighbours), len(neighbours)
        self._annealer = EdgeAnnealer(self._graph.copy(), rng)
        self.bounds = self._annealer.bounds
        self.brief_work = _WORK_PER_QUBIT * self._size + _WORK_PER_EDGE * self.bounds.value

    def run(self, share: float) -> Search[None]:
        if self._size <= _MOST_QUBITS_ALWAYS_PROVEN:
            share = math.inf
        budget = share * _WORK_PER_QUBIT * self._size
        per_edge = share * _WORK_PER_EDGE + _LEAST_WORK_PER_EDGE
        for work in self._annealer.while_paying(self._all(), budget, _WORK_PER_EDGE_SHED, per_edge):
            if self.bounds.closed:
                return
            yield work

    def _all(self) -> Search[None]:
        yield from self._annealer.descend()
        if self._size <= _MOST_QUBITS_ALWAYS_PROVEN:
            yield from self._enumerate()
            return
        annealing = self._annealer.anneal()
        yield from chain(race([annealing, self._prove()]), annealing)

    def _prove(self) -> Search[None]:
        yield min(200 * self._size, 100_000)  # Annealing first makes the rest cheaper.
        best = self.bounds.witness
        yield from bound_edges(best.graph if best else self._graph, self.bounds.raise_lower)
        if self._size <= MOST_ENUMERATED_QUBITS:
            yield from self._enumerate()

    def _enumerate(self) -> Search[None]:
        rows = self._graph.rows_on(range(self._size))
        self.bounds.raise_lower((yield from enumerate_class(rows, self.bounds.offer)))
