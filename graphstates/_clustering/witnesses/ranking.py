"""The order among protocols of one value."""

from collections.abc import Collection, Sequence

from graphstates._clustering.patterns import Pattern
from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.transitions import patterns_to, state_after
from graphstates._clustering.witnesses.wiring import lightened
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import component_masks
from graphstates._search.clock import Clock
from graphstates._search.turns import Job, run

_GRACE_SECONDS = 0.25


def counts_of(clusters: Collection[int]) -> tuple[int, int]:
    """The number of qubits that are alone, and the number of clusters."""
    return sum(cluster.bit_count() == 1 for cluster in clusters), len(clusters)


class BestWitness:
    """Of the states offered, the one with the fewest qubits alone, and then the fewest clusters."""

    def __init__(self, problem: ClusteringProblem, patterns: Sequence[Pattern]) -> None:
        self._problem, self._first = problem, patterns
        self._start = state = state_after(problem.rows, patterns)
        clusters = component_masks(state.rows)
        self._best = (state, clusters, counts_of(clusters))  # One field, for Ctrl-C.

    @property
    def state(self) -> Lagrangian:
        return self._best[0]

    @property
    def clusters(self) -> list[int]:
        return self._best[1]

    @property
    def counts(self) -> tuple[int, int]:
        return self._best[2]

    @property
    def patterns(self) -> list[Pattern]:
        """The patterns that reach the best state, with few edges."""
        if self.state is self._start:
            return lightened(self._first)
        problem = self._problem
        return lightened(patterns_to(problem.rows, self.state, by_rank=problem.by_rank))

    def offer(self, state: Lagrangian, clusters: Collection[int] | None = None) -> None:
        """Keep the state if it is better. It must not be changed afterwards."""
        clusters = component_masks(state.rows) if clusters is None else clusters
        if (counts := counts_of(clusters)) < self.counts and not self._problem.strands(clusters):
            self._best = (state, list(clusters), counts)


def run_tidying(job: Job, clock: Clock, *, finished: bool) -> None:
    """Tidy in the time that a finished search has left, and for a moment even if it has none."""
    if finished:
        run(job, clock)
    run(job, Clock(_GRACE_SECONDS))
