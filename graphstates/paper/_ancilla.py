"""Ancilla integrity is XP. The paper conjectures it; docs/proofs/ancilla-xp.md has a proof."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from itertools import combinations, compress, product

from graphstates._clustering.result import Clustering
from graphstates._graphs.numbered import bit_rows
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates._states.graph_state import GraphState
from graphstates.paper._rank import narrowest
from graphstates.paper._results import after_complementing, ancilla_result, limited
from simulate._support.arguments import whole_number
from simulate._support.graphs import Graph, Vertex
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of


def ancilla_integrity(
    graph: State,
    k: int,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Clustering:
    """The k-ancilla-integrity: the least k-rank-integrity after a pivot at up to k vertices.

    Runs the paper's XP algorithm at most (2n + 1)^k times. The reduction is this project's,
    and is not peer-reviewed.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        k: The number of ancillas, at least 0.
        time_limit: Seconds to run, or None for no limit. There is no partial answer.
        verify: Whether to prove the protocol in stim.
        progress: A function that gets each `Progress`, or True to print them.

    Returns:
        An optimal `Clustering` whose `value` is the size of its largest cluster.

    Raises:
        InputError: If the graph is not simple or has over 20,000 vertices, or `k` is negative.
        TimeLimitError: If the time runs out.

    Example:
        >>> import networkx as nx
        >>> result = ancilla_integrity(nx.path_graph(4), 2)
        >>> result.value, result.optimal, result.verification.ok
        (1, True, True)
    """
    graph = graph_of(graph)
    with limited(graph, time_limit, progress, fast="ancilla_integrity") as clock:
        k = whole_number(k, "k")
        width, best, steps = narrowest(pivoted_graphs(graph, k, clock), k, clock)
    return ancilla_result(graph, steps, best.patterns(), width, verify)


def pivoted_graphs(graph: Graph, k: int, clock: Clock) -> Iterator[tuple[list[Vertex], Graph]]:
    """Each principal pivot at up to k vertices once, with local complementations that reach it."""
    seen = set()
    for size in range(min(k, len(graph)) + 1):
        for chosen, diagonal in product(combinations(graph, size), product((0, 1), repeat=size)):
            clock.check()
            steps = pivot_steps(graph, chosen, set(compress(chosen, diagonal)))
            if steps is None:
                continue
            pivoted = after_complementing(graph, steps).graph
            if (rows := tuple(bit_rows(pivoted))) not in seen:
                seen.add(rows)
                yield steps, pivoted


def pivot_steps(graph: Graph, chosen: Sequence[Vertex], loops: Set[Vertex]) -> list[Vertex] | None:
    """The principal pivot of A + D at T as local complementations; None if (A + D)[T] is singular.

    Pivot at one looped vertex, or else at the ends of one edge, until T is used up.
    """
    state = GraphState._bare(graph.subgraph(chosen))
    left, looped = list(chosen), set(loops)
    steps: list[Vertex] = []
    while left:
        current = state.graph
        if singles := [vertex for vertex in left if vertex in looped]:
            move = singles[:1]
            looped ^= set(current[singles[0]])
        elif edges := [pair for pair in combinations(left, 2) if current.has_edge(*pair)]:
            move = [*edges[0], edges[0][0]]
        else:
            return None
        for vertex in move:
            state.local_complement(vertex)
        left = [vertex for vertex in left if vertex not in move]
        steps += move
    return steps
