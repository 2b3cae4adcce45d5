"""Rank integrity is XP (Theorem 1.3): the best run of the roadmap over all guesses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from graphstates._clustering.result import Clustering, integrity_result
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates.paper._guesses import guessed_systems
from graphstates.paper._looped_graphs import LoopedGraph
from graphstates.paper._results import limited
from graphstates.paper._roadmap import Run, neighbour_sets, runs
from simulate._support.arguments import whole_number
from simulate._support.graphs import Graph, Vertex
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of


def rank_integrity(
    graph: State,
    k: int,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Clustering:
    """The k-rank-integrity, by guessing a typical system of representatives.

    Takes time n^g(k), where g is doubly exponential: it is for graphs of a few vertices.
    See Theorem 1.3.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        k: The largest rank of the perturbation, at least 0.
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
        >>> result = rank_integrity(nx.cycle_graph(5), 2)
        >>> result.value, result.optimal, result.verification.ok
        (2, True, True)
    """
    graph = graph_of(graph, form_matters=True)
    with limited(graph, time_limit, progress, fast="rank_integrity") as clock:
        width, best, _ = narrowest([([], graph)], whole_number(k, "k"), clock)
    return integrity_result(
        graph, best.patterns(), promised=width, lower_bound=width, verify=verify, by_rank=True
    )


def narrowest(
    graphs: Iterable[tuple[list[Vertex], Graph]], k: int, clock: Clock
) -> tuple[int, LoopedGraph, list[Vertex]]:
    """The least width of a run on any of the graphs, its perturbation, and that graph's label."""
    width, best, best_label = 0, LoopedGraph({}, ()), list[Vertex]()
    for label, graph in graphs:
        for run in all_runs(graph, k, clock):
            if not width or run.width < width:
                width, best_label = run.width, label
                best = LoopedGraph(run.types, run.system.quotient)
                clock.report("guessing systems of representatives", width, 1)
            if width == 1:
                return width, best, best_label
    return width, best, best_label


def all_runs(graph: Graph, k: int, clock: Clock) -> Iterator[Run]:
    """Every run that is not rejected. Only the graph without vertices has none."""
    neighbours = neighbour_sets(graph)
    for system in guessed_systems(graph, k, clock):
        yield from runs(neighbours, system, clock)
