"""Order integrity: clustering by deleting vertices, which is measuring them in Z."""

from __future__ import annotations

import random
from functools import partial

from graphstates._clustering.deletion_search import better_deletion
from graphstates._clustering.own_measurements import tidied_bases
from graphstates._clustering.parties import Parties, Weights, sizes_of
from graphstates._clustering.patterns import measure_own
from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.result import (
    Clustering,
    sized_result,
)
from graphstates._clustering.size_bounds.raising import SizeBounds
from graphstates._clustering.solving import problem_of
from graphstates._clustering.sweep.sweep_search import SweepSearch
from graphstates._cuts.vertex_separators import (
    annealing,
    greedy_separators,
    plain_separators,
)
from graphstates._kernels.sweep.sweep import Candidate
from graphstates._search.bounds import Bounds, Reason
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates._search.question import Question
from graphstates._search.turns import Job, run, taking_turns, until_closed
from simulate._support.arguments import seeded, whole_number
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of

_WORK_PER_TURN, _SWEEP_SLICES, _BOUNDING_SLICES = 100_000, 40, 40


def order_integrity(
    graph: State,
    k: int,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
    parties: Parties | None = None,
    weights: Weights | None = None,
) -> Clustering:
    """The smallest largest component after deleting at most `k` vertices, given in `measured`.

    Among equal values, few qubits deleted or left alone are preferred, and then few components.
    Forests and sparse networks are proven at any k; otherwise a proof takes about valueᵏ⁻¹ passes
    over the graph.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        k: The most vertices to delete, at least 0.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, or on
            Ctrl-C, the result is the best so far, with a proven lower bound.
        seed: Fixes the random choices, and so the result of a search that finishes. None draws
            fresh ones.
        verify: Whether to prove the protocol in stim.
        progress: True to show progress, or a function that takes each `Progress`.
        parties: The qubits that must stay in one cluster, such as {"Delft": ["d1", "d2"]}. Sizes
            then count parties, and a qubit that is not listed is a party of its own.
        weights: A positive integer for parties or qubits by name, or the vertex attribute that
            holds one for each qubit. Sizes are their sums. What is not listed weighs 1.

    Returns:
        A `Clustering` whose `value` is the size of the largest component. Its protocol measures
        the deleted vertices in Z.

    Raises:
        InputError: If `k` is negative, an option is invalid or the graph is not simple.
            Also if a qubit is in two parties, or a weight is no positive integer.

    See Also:
        `pauli_persistency` allows every basis, and `ancilla_integrity` measures no such qubit.

    Example:
        >>> import networkx as nx
        >>> result = order_integrity(nx.path_graph("abcde"), 1)
        >>> result.value, result.measured
        (2, ('c',))
    """
    clock = Clock(time_limit, progress)
    graph = graph_of(graph, form_matters=True)
    k, rng = whole_number(k, "k"), seeded(seed)
    problem = problem_of(graph, clock, sizes=sizes_of(graph, parties, weights))
    search = OrderSearch(problem, k, clock, rng)
    bounds = search.bounds
    run(until_closed(bounds, search.job()), clock)
    bases = dict.fromkeys(bounds.witness, "Z")
    bases = tidied_bases(problem, bases, bounds.value, "Z", clock, finished=bounds.closed)
    protocol = measure_own(graph, dict(sorted(bases.items())))
    result = sized_result(graph, protocol, problem.sizes, bounds.value, bounds, verify)
    return result._answering(Question(spends="deletions", budget=k))


class OrderSearch:
    """The anytime search for one budget."""

    def __init__(
        self, problem: ClusteringProblem, k: int, clock: Clock, rng: random.Random
    ) -> None:
        self._problem, self._k, self._rng = problem, k, rng
        first, *others = plain_separators(problem.tied, k)
        value = problem.sizes.largest_without(problem.neighbours, first)
        self.bounds = Bounds(value, first, min(1, value), clock, "largest component")
        for separator in others:
            self._offer(separator)

    def _offer(self, deleted: list[int]) -> bool:
        sizes, neighbours = self._problem.sizes, self._problem.neighbours
        affordable = len(deleted) <= self._k
        return affordable and self.bounds.offer(sizes.largest_without(neighbours, deleted), deleted)

    def job(self) -> Job:
        problem, bounds = self._problem, self.bounds
        plan, offer = problem.sweep_plan, self._offer_candidate
        sweep = SweepSearch(plan, bounds, lambda t: (self._k, t), offer, ancillas=False)
        if problem.sizes.is_plain:
            yield from sweep.on_forest()
        for bound in problem.packing.size_bound(self._k, bounds.value, apart=False):
            bounds.raise_lower(bound, Reason.PIECES)
            yield
        for separator in greedy_separators(problem.tied, bounds):
            self._offer(separator)
            yield
        jobs = [
            (self._exact(), 1 + _WORK_PER_TURN // problem.size),
            (annealing(problem.tied, bounds, self._rng, self._offer), 2),
            (SizeBounds(problem, bounds, budget=self._k).job(deleting=True), _BOUNDING_SLICES),
        ]
        yield from taking_turns(jobs + [(sweep.job(), _SWEEP_SLICES)] * problem.sizes.is_plain)

    def _offer_candidate(self, candidate: Candidate) -> Job:
        self._offer(candidate.deleted)
        yield

    def _exact(self) -> Job:
        search = partial(better_deletion, self._problem, lambda: (self._k, self.bounds.value - 1))
        while (deleted := (yield from search())) is not None:
            self._offer(deleted)
            yield
        self.bounds.raise_lower(self.bounds.value)
