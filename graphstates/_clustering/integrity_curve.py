"""The integrity for every budget up to a given one."""

from __future__ import annotations

import random
from itertools import pairwise
from typing import Literal

from graphstates._clustering.parties import Parties, Weights, sizes_of
from graphstates._clustering.problem import ClusteringProblem, Solution
from graphstates._clustering.result import Clustering
from graphstates._clustering.size_search import SizeSearch
from graphstates._clustering.solving import budget_result, problem_of, search_for
from graphstates._clustering.witnesses.ranking import run_tidying
from graphstates._clustering.witnesses.tidying import Tidying
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates._search.turns import Job, run, taking_turns
from simulate import InputError
from simulate._support.arguments import seeded, whole_number
from simulate._support.html_tables import html_table
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of

_LONGEST_CURVE = 1000


class _Curve(tuple[Clustering, ...]):
    """A tuple that a notebook shows as a table."""

    def _repr_html_(self) -> str:
        rows = ((k, r.value, r.lower_bound, len(r.alone)) for k, r in enumerate(self))
        header = ("k", "Largest cluster", "Lower bound", "Left alone")
        return html_table("Integrity curve; draw_curve charts it", rows, header)


def integrity_curve(
    graph: State,
    max_k: int,
    *,
    by: Literal["ancilla", "rank", "order"] = "ancilla",
    keep_entangled: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
    parties: Parties | None = None,
    weights: Weights | None = None,
) -> tuple[Clustering, ...]:
    """The integrity for each k from 0 to `max_k`. The values never rise.

    The searches share one time limit, and pass their solutions and bounds to each other.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        max_k: The largest budget, from 0 to 1,000.
        by: What the budget counts, as in `ancilla_integrity`, `rank_integrity` or
            `order_integrity`.
        keep_entangled: Whether every qubit that has an edge must end up in a cluster of at least
            two. The value and its bound are then those among such protocols.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, or on
            Ctrl-C, the result is the best so far, with a proven `lower_bound`.
        seed: Fixes the random choices, so a search that finishes always gives the same result.
            None takes fresh ones.
        verify: Whether to prove the protocol in stim before it is returned.
        progress: True to print the bounds as they move, or a function that takes each `Progress`.
        parties: The qubits that must stay in one cluster, such as {"Delft": ["d1", "d2"]}. Sizes
            then count parties, and a qubit that is not listed is a party of its own.
        weights: A positive integer for parties or qubits by name, or the vertex attribute that
            holds one for each qubit. Sizes are their sums. What is not listed weighs 1.

    Returns:
        A `Clustering` for each k, whose `value` is the size of the largest cluster.

    Raises:
        InputError: If `max_k` or `by` is out of range, "order" comes with `keep_entangled`, or the
            graph is not simple.
            Also if a qubit is in two parties, or a weight is no positive integer.

    See Also:
        `draw_curve` charts the results, and `curve_table` lists them.

    Example:
        >>> import networkx as nx
        >>> [result.value for result in integrity_curve(nx.path_graph(11), 3)]
        [11, 5, 3, 2]
    """
    clock = Clock(time_limit, progress)
    graph = graph_of(graph, form_matters=by != "ancilla")
    if by not in ("ancilla", "rank", "order"):
        raise InputError(f"by is {by!r}; give 'ancilla', 'rank' or 'order'")
    if by == "order" and keep_entangled:
        raise InputError("a curve by order measures qubits, so cannot keep all entangled; drop one")
    if whole_number(max_k, "the largest k") > _LONGEST_CURVE:
        raise InputError(f"the largest k is {max_k:,}; a curve goes to at most {_LONGEST_CURVE:,}")
    problem = problem_of(
        graph,
        clock,
        by_rank=by == "rank",
        keep_entangled=keep_entangled,
        results=max_k + 1,
        sizes=sizes_of(graph, parties, weights),
    )
    if by == "order":
        from graphstates._clustering.order_curve import order_curve

        return _Curve(order_curve(graph, problem, max_k, clock, seeded(seed), verify))
    rng = seeded(seed)
    searches = [search_for(problem)(problem, clock, rng, budget=k) for k in range(max_k + 1)]
    run(_together(searches), clock)
    _share(searches)
    solutions = [problem.without_idle_ancillas(search.bounds.witness) for search in searches]
    finished = all(search.bounds.closed for search in searches)
    run_tidying(_tidying(problem, solutions, clock, rng), clock, finished=finished)
    for k in range(max_k):  # Tidying may have lowered a value that was not proven.
        solutions[k + 1] = min(solutions[k + 1], solutions[k], key=lambda found: found.largest)
    return _Curve(
        budget_result(graph, problem, solutions[k], search.bounds, k, verify)
        for k, search in enumerate(searches)
    )


def _tidying(
    problem: ClusteringProblem, solutions: list[Solution], clock: Clock, rng: random.Random
) -> Job:
    """Where the curve is flat, the solution before has ancillas to spare."""
    for k, first in enumerate(solutions[1:], 1):
        tidying = Tidying(problem, first, k, first.largest, clock, rng)
        yield from tidying.job(solutions[k - 1])
        solutions[k] = tidying.solution


def _together(searches: list[SizeSearch]) -> Job:
    for turn, _ in enumerate(taking_turns((search.job(), 1) for search in searches)):
        if turn % len(searches) == 0:
            _share(searches)
        yield


def _share(searches: list[SizeSearch]) -> None:
    for fewer, more in pairwise(searches):
        more.offer(fewer.bounds.witness)
    for more, fewer in pairwise(reversed(searches)):
        fewer.bounds.raise_lower(more.bounds.lower, more.bounds.reason)
