"""Order integrity: clustering by deleting vertices, which is measuring them in Z."""

import random
from collections.abc import Generator, Iterator

from graphstates._clustering.own_measurements import tidied_bases
from graphstates._clustering.patterns import measure_own
from graphstates._clustering.result import Clustering, check_largest_cluster, clustering_of
from graphstates._clustering.sweep.plan import SweepPlan
from graphstates._clustering.sweep.sweep_search import SweepSearch
from graphstates._cuts.vertex_separators import (
    Packing,
    annealing,
    greedy_separators,
    pieces,
)
from graphstates._graphs.numbered import neighbour_lists
from graphstates._graphs.traversal import Neighbours, largest_without
from graphstates._kernels.sweep.sweep import Candidate
from graphstates._search.bounds import Bounds
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock, search_clock
from graphstates._search.depth_first import DepthFirst
from graphstates._search.seeds import seeded
from graphstates._search.turns import Job, run, taking_turns, until_closed
from simulate._support.arguments import whole_number
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of

_WORK_PER_TURN, _SWEEP_SLICES = 100_000, 40


def order_integrity(
    graph: State,
    k: int,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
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

    Returns:
        A `Clustering` whose `value` is the size of the largest component. Its protocol measures
        the deleted vertices in Z.

    Raises:
        InputError: If `k` is negative, an option is invalid or the graph is not simple.

    Example:
        >>> import networkx as nx
        >>> result = order_integrity(nx.path_graph("abcde"), 1)
        >>> result.value, result.measured
        (2, ('c',))
    """
    clock = Clock(time_limit, progress)
    graph = graph_of(graph, form_matters=True)
    k, rng = whole_number(k, "k"), seeded(seed)
    neighbours = neighbour_lists(graph)
    search = OrderSearch(SweepPlan(neighbours), k, search_clock(graph, clock), rng)
    bounds = search.bounds
    run(until_closed(bounds, search.job()), clock)
    bases = dict.fromkeys(bounds.witness, "Z")
    bases = tidied_bases(neighbours, bases, bounds.value, "Z", clock, finished=bounds.closed)
    protocol = measure_own(graph, dict(sorted(bases.items())))
    value = check_largest_cluster(protocol, bounds.value)
    return clustering_of(graph, protocol, value=value, lower_bound=bounds.lower, verify=verify)


class OrderSearch:
    """The anytime search for one budget. The searches on one graph share its `plan`."""

    def __init__(self, plan: SweepPlan, k: int, clock: Clock, rng: random.Random) -> None:
        self._plan, self._k, self._rng = plan, k, rng
        self._neighbours = neighbours = plan.neighbours
        first = sorted(range(len(neighbours)), key=lambda vertex: -len(neighbours[vertex]))[:k]
        value = largest_without(neighbours, first)
        self.bounds = Bounds(value, first, min(1, value), clock, "largest component")

    def _offer(self, deleted: list[int]) -> bool:
        affordable = len(deleted) <= self._k
        return affordable and self.bounds.offer(largest_without(self._neighbours, deleted), deleted)

    def job(self) -> Job:
        plan, offer = self._plan, self._offer_candidate
        sweep = SweepSearch(plan, self.bounds, lambda t: (self._k, t), offer, ancillas=False)
        yield from sweep.on_forest()
        for bound in Packing(self._neighbours).size_bound(self._k, self.bounds.value, apart=False):
            self.bounds.raise_lower(bound)
            yield
        for separator in greedy_separators(self._neighbours, self.bounds):
            self._offer(separator)
            yield
        share = 1 + _WORK_PER_TURN // len(self._neighbours)
        cooling = annealing(self._neighbours, self.bounds, self._rng, self._offer)
        yield from taking_turns(
            [(self._exact(), share), (cooling, 2), (sweep.job(), _SWEEP_SLICES)]
        )

    def _offer_candidate(self, candidate: Candidate) -> Job:
        self._offer(candidate.deleted)
        yield

    def _exact(self) -> Job:
        while (deleted := (yield from self._better_deletion())) is not None:
            self._offer(deleted)
            yield
        self.bounds.raise_lower(self.bounds.value)

    def _better_deletion(self) -> Generator[None, None, list[int] | None]:
        """Some vertex of each connected set that is too large must go: try each, then keep it.

        The limit may fall meanwhile. That leaves every branch valid, as its set is still too large.
        """
        tree: DepthFirst[tuple[list[int], list[int]]] = DepthFirst(([], []))
        for deleted, kept in tree:
            yield
            limit, left = self.bounds.value - 1, self._k - len(deleted)
            starts = [*kept, *range(len(self._neighbours))]
            found = pieces(self._neighbours, set(deleted), starts, limit + 1)
            large = [piece for piece in found if len(piece) > limit]
            if not large:
                return deleted
            if len(large) <= left:
                choices = (
                    large[0]
                    if left > 1
                    else _last_deletions(self._neighbours, deleted, large[0][0], limit)
                )
                tree.branch(_branches(deleted, kept, choices))
        return None


def _branches(
    deleted: list[int], kept: list[int], choices: list[int]
) -> Iterator[tuple[list[int], list[int]]]:
    decided = set(kept)
    free = [vertex for vertex in choices if vertex not in decided]
    return (([*deleted, vertex], kept + free[:index]) for index, vertex in enumerate(free))


def _last_deletions(neighbours: Neighbours, deleted: list[int], root: int, limit: int) -> list[int]:
    """The vertices that alone break the root's component into pieces within the limit.

    A depth-first subtree falls off its parent exactly when no edge climbs from it past the parent.
    """
    gone = set(deleted)
    entered, low, below = {root: 0}, {root: 0}, {root: 1}
    fallen: dict[int, list[int]] = {root: []}
    path = [(root, iter(neighbours[root]))]
    while path:
        vertex, unseen = path[-1]
        for other in unseen:
            if other in entered:
                low[vertex] = min(low[vertex], entered[other])
            elif other not in gone:
                entered[other] = low[other] = len(entered)
                below[other], fallen[other] = 1, []
                path.append((other, iter(neighbours[other])))
                break
        else:
            path.pop()
            if path:
                parent = path[-1][0]
                below[parent] += below[vertex]
                low[parent] = min(low[parent], low[vertex])
                if low[vertex] == entered[parent]:
                    fallen[parent].append(below[vertex])
    return [v for v, off in fallen.items() if max([below[root] - 1 - sum(off), *off]) <= limit]
