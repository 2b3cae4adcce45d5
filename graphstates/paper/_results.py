"""What the paper's solvers share: where they give up, and how an answer becomes a result."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from graphstates._clustering.patterns import Pattern, protocol_of_patterns
from graphstates._clustering.result import Clustering, check_largest_cluster, clustering_of
from graphstates._search.clock import Clock, TimeLimitError
from graphstates._states.graph_state import GraphState
from simulate import InputError
from simulate._support.graphs import Graph, Vertex
from simulate._support.progress import ProgressOption

# These algorithms hold the whole adjacency matrix, which no time limit would keep out of memory.
MOST_VERTICES = 20_000


@contextmanager
def limited(
    graph: Graph, time_limit: float | None, progress: ProgressOption, *, fast: str
) -> Iterator[Clock]:
    """Check the size and start a clock. Giving up names `fast`, the solver to use instead."""
    clock = Clock(time_limit, progress)
    remedy = f"use the fast solver, graphstates.{fast}"
    if len(graph) > MOST_VERTICES:
        raise InputError(f"the paper's algorithms take up to {MOST_VERTICES:,} vertices; {remedy}")
    try:
        yield clock
    except TimeLimitError:
        raise TimeLimitError(
            f"the paper's algorithm has no answer within {time_limit:g} s; {remedy}"
        ) from None


def after_complementing(graph: Graph, steps: Sequence[Vertex]) -> GraphState:
    """The state of `graph`, redrawn by a local complementation at each step."""
    state = GraphState._bare(graph)
    for vertex in steps:
        state.local_complement(vertex)
    return state


def ancilla_result(
    graph: Graph, steps: Sequence[Vertex], patterns: Sequence[Pattern], width: int, verify: bool
) -> Clustering:
    """The optimal result for a perturbation of the graph that `steps` lead to.

    The ancillas are attached after the steps. The protocol undoes the steps on the whole resource,
    so that what is handed out is the input graph plus ancillas.
    """
    state = after_complementing(graph, steps)
    wiring = protocol_of_patterns(state.graph, patterns)
    for ancilla in wiring.ancillas:
        present = set(state.qubits)
        state.attach(present.intersection(wiring.resource[ancilla]), ancilla)
    for ancilla, basis in wiring.measurements.items():
        state.measure(ancilla, basis)
    protocol = state.to_protocol()
    value = check_largest_cluster(protocol, width)
    return clustering_of(graph, protocol, value=value, lower_bound=width, verify=verify)
