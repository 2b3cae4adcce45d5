"""Pauli persistency: clustering by measuring the network's own qubits in any bases."""

from __future__ import annotations

import random
from collections.abc import Generator, Iterator
from itertools import chain
from typing import TypeAlias

from graphstates._clustering.cluster_search import ClusterSearch
from graphstates._clustering.own_measurements import (
    PAULI_PARTS,
    BasisByQubit,
    measure_qubit,
    tidied_bases,
)
from graphstates._clustering.parties import Parties, Weights, sizes_of
from graphstates._clustering.patterns import Star, measure_own
from graphstates._clustering.problem import ClusteringProblem, Solution
from graphstates._clustering.result import (
    Clustering,
    sized_result,
)
from graphstates._clustering.size_bounds.raising import SizeBounds
from graphstates._clustering.solving import problem_of
from graphstates._clustering.sweep.sweep_search import SweepSearch
from graphstates._clustering.transitions import state_after
from graphstates._cuts.vertex_separators import Packing, annealing, greedy_separator
from graphstates._graphs.gf2 import basis_of, combine, mask_of
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.traversal import components, induced
from graphstates._kernels.sweep.sweep import Candidate
from graphstates._search.bounds import Bounds, BoundsSum, Reason
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates._search.depth_first import DepthFirst
from graphstates._search.question import Question
from graphstates._search.turns import Job, closing_parts, run, taking_turns
from simulate._support.arguments import seeded, whole_number
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of

_Node: TypeAlias = tuple[Lagrangian, BasisByQubit, frozenset[tuple[int, str]]]
_BASES = {parts: basis for basis, parts in PAULI_PARTS.items()}
# Slices times vertices for the exact search in one turn, since each slice passes over the graph.
_WORK_PER_TURN = 30_000
# Sparsifying only guesses, so the exact search gets this many slices for each of its own.
_EXACT_PER_GUESS = 4
# The slices in one turn. The sweep settles narrow graphs, which the other two cannot.
_SWEEP_SLICES, _ANNEALING_SLICES, _BOUND_SLICES = 40, 4, 4


def pauli_persistency(
    graph: State,
    t: int = 1,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
    parties: Parties | None = None,
    weights: Weights | None = None,
) -> Clustering:
    """The fewest one-qubit Pauli measurements that leave clusters of at most `t` qubits.

    The measured qubits leave the state. Among equal values, few qubits left alone are preferred,
    and then few clusters. A proof takes time exponential in the answer, except on sparse networks
    where deleting vertices is as good as anything.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        t: The largest cluster allowed, at least 1.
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
        A `Clustering` whose `value` is the number of measurements. Its protocol gives their bases.

    Raises:
        InputError: If `t` is below 1, an option is invalid or the graph is not simple.
            Also if a qubit is in two parties, or a weight is no positive integer.

    See Also:
        `order_integrity` measures only in Z, and `ancillas_for_size` spends ancillas instead.

    Example:
        >>> import networkx as nx
        >>> ring = nx.cycle_graph(5)
        >>> pauli_persistency(ring).value, pauli_persistency(ring, 3).value
        (3, 2)
    """
    clock = Clock(time_limit, progress)
    graph = graph_of(graph)
    limit, rng = whole_number(t, "the cluster size", 1), seeded(seed)
    whole = problem_of(graph, clock, sizes=sizes_of(graph, parties, weights))
    neighbours, sizes = whole.neighbours, whole.sizes
    # Measurements are local, so the clusters that there are at the start add up.
    parts = [part for part in sizes.clusters(components(neighbours)) if sizes.of(part) > limit]
    problems = [
        ClusteringProblem(induced(neighbours, part), by_rank=False, sizes=sizes.within(part))
        for part in parts
    ]
    for problem in problems:
        problem.sweep_plan.rivals = len(problems) - 1
    searches = [_PersistencySearch(problem, limit, clock.silent(), rng) for problem in problems]
    total = BoundsSum(search.bounds for search in searches)
    jobs = [(search.bounds, search.job()) for search in searches]
    run(
        closing_parts(jobs, lambda: clock.report_change("measurements", total.value, total.lower)),
        clock,
    )
    bases = {
        part[vertex]: basis
        for part, witness in zip(parts, total.witnesses, strict=True)
        for vertex, basis in witness.items()
    }
    bases = tidied_bases(whole, bases, limit, "ZYX", clock, finished=len(bases) == total.lower)
    protocol = measure_own(graph, dict(sorted(bases.items())))
    reason = max(total.parts, key=lambda part: part.lower).reason if parts else Reason.SIZES
    bounds = Bounds(len(bases), bases, total.lower, reason=reason)
    result = sized_result(graph, protocol, sizes, limit, bounds, verify, counts="measurements")
    return result._answering(Question(spends="measurements", limit=limit))


class _PersistencySearch:
    """One component."""

    def __init__(
        self, problem: ClusteringProblem, limit: int, clock: Clock, rng: random.Random
    ) -> None:
        self._problem, self._limit, self._rng = problem, limit, rng
        first = dict.fromkeys(greedy_separator(problem.tied, limit), "Z")
        lower = self._problem.packing.count(limit, apart=True)
        self.bounds: Bounds[BasisByQubit] = Bounds(
            len(first), first, lower, clock, reason=Reason.PIECES
        )

    def job(self) -> Job:
        is_plain = self._problem.sizes.is_plain
        if self._limit == 1 and is_plain:
            return self._through_ancillas()
        if not self._problem.has_rows:
            self.bounds.clock.ensure_limit()
        share = 1 + _WORK_PER_TURN // self._problem.size
        on_rows = [(self._exact(), share), (self._sparsifying(), 1 + share // _EXACT_PER_GUESS)]
        cooling = annealing(
            self._problem.tied,
            self.bounds,
            self._rng,
            self._offer_deletion,
            limit=self._limit,
        )
        # A measurement does no more than an ancilla can, so the sweep's bounds hold.
        plan, offer = self._problem.sweep_plan, self._offer_candidate
        sweep = SweepSearch(plan, self.bounds, lambda k: (k, self._limit), offer, ancillas=True)
        bounding = SizeBounds(self._problem, self.bounds, limit=self._limit).job()
        sweeping = [(sweep.job(), _SWEEP_SLICES)] if is_plain else []
        on_any = [(cooling, _ANNEALING_SLICES), *sweeping, (bounding, _BOUND_SLICES)]
        jobs = [*(on_rows if self._problem.has_rows else []), *on_any]
        return chain(sweep.on_forest() if is_plain else (), taking_turns(jobs))

    def _offer_candidate(self, candidate: Candidate) -> Job:
        """A core is parted by ancillas, for which measurements may be unable to stand in."""
        if not candidate.cores:
            self._offer_deletion(candidate.deleted)
        yield

    def _through_ancillas(self) -> Job:
        """To leave single qubits, ancillas are no better than measurements."""
        search = ClusterSearch(self._problem, self.bounds.clock, self._rng, limit=1)
        for _ in chain([None], search.job(), [None]):
            if search.bounds.value < self.bounds.value:
                bases = self._as_measurements(search.bounds.witness)
                self.bounds.offer(len(bases), bases)
            self.bounds.raise_lower(search.bounds.lower, search.bounds.reason)
            yield

    def _as_measurements(self, solution: Solution) -> BasisByQubit:
        """Measure one pivot qubit for each ancilla, in the product state's basis there."""
        if all(isinstance(p, Star) and len(p.joined) == 1 for p in solution.patterns):
            return {pattern[0][0]: "Z" for pattern in solution.patterns}
        rows = self._problem.rows
        generators = state_after(rows, solution.patterns).generators()
        pivots = (d.bit_length() - 1 for d in basis_of(z ^ combine(rows, x) for x, z in generators))
        return {v: _BASES[generators[v][0] >> v, generators[v][1] >> v] for v in pivots}

    def _offer_deletion(self, deleted: list[int]) -> bool:
        return self.bounds.offer(len(deleted), dict.fromkeys(deleted, "Z"))

    def _sparsifying(self) -> Job:
        """A few X or Y measurements can make a dense graph sparse; deletion then does the rest."""
        size, rng = self._problem.size, self._rng
        while True:
            state = Lagrangian(self._problem.rows.copy())
            bases = {
                v: rng.choice("XY") for v in rng.sample(range(size), rng.randint(1, min(3, size)))
            }
            for vertex, basis in bases.items():
                measure_qubit(state, vertex, basis)
            for vertex in greedy_separator(
                self._problem.sizes.tied(state.neighbours(), bases), self._limit
            ):
                bases[vertex] = _deleting_basis(state, vertex)
            self.bounds.offer(len(bases), bases)
            yield

    def _exact(self) -> Job:
        while (bases := (yield from self._within(self.bounds.lower))) is None:
            self.bounds.raise_lower(self.bounds.lower + 1)
            yield
        self.bounds.offer(len(bases), bases)

    def _within(self, budget: int) -> Generator[None, None, BasisByQubit | None]:
        tree: DepthFirst[_Node] = DepthFirst((Lagrangian(self._problem.rows), {}, frozenset()))
        for node in tree:
            yield
            state, bases, _ = node
            tied = self._problem.sizes.tied(state.neighbours(), bases)
            large = list(Packing(tied).sets(self._limit, apart=True))
            if not large:
                return bases
            if len(bases) + len(large) <= budget:
                tree.branch(_branches(node, large[0]))
        return None


def _deleting_basis(state: Lagrangian, vertex: int) -> str:
    """The basis that deletes the vertex from the state's graph."""
    return "X" if state.swapped >> vertex & 1 else "Z"


def _branches(node: _Node, piece: list[int]) -> Iterator[_Node]:
    """A connected piece survives unless it is measured, or a neighbour is other than deleted."""
    state, bases, ruled_out = node
    inside = mask_of(piece)
    around = [v for v, row in enumerate(state.rows) if row & inside and not inside >> v & 1]
    for vertex in piece + around:
        deletion = _deleting_basis(state, vertex)
        for basis in PAULI_PARTS:
            if (vertex, basis) not in ruled_out and (inside >> vertex & 1 or basis != deletion):
                successor = state.copy()
                measure_qubit(successor, vertex, basis)
                yield successor, bases | {vertex: basis}, ruled_out
                ruled_out |= {(vertex, basis)}
