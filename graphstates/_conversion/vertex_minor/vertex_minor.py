"""Vertex-minors: making a smaller graph state by measuring the other qubits."""

from __future__ import annotations

from itertools import count

from graphstates._conversion.graph_checks import check_graph
from graphstates._conversion.vertex_minor.minor_protocols import protocol_of_plan
from graphstates._conversion.vertex_minor.minor_search import find_minor
from graphstates._conversion.vertex_minor.obstructions import Target
from graphstates._conversion.vertex_minor.quiet_ways import quietest
from graphstates._graphs.numbered import bit_rows
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates._search.racing import run_all
from graphstates._states.engine_protocol import proven
from graphstates._states.own_gates import Extraction, between_states
from simulate import InputError
from simulate._support.arguments import seeded
from simulate._support.cliffords import inverse_gates
from simulate._support.graphs import name_some
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, gates_of, graph_of


def vertex_minor(
    g: State,
    h: State,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Extraction | None:
    """A protocol that makes the state of `h` from that of `g` by measuring the other qubits.

    At worst it tries three bases on each measured qubit; cut-ranks prune most of them. A short
    heuristic search then prefers the way whose result depends on the fewest measured qubits,
    since an error on any other does no harm.

    Args:
        g: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        h: The target, on some of the vertices of `g`.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, that error
            is raised.
        seed: Fixes the random choices, and so the result of a search that finishes.
        verify: Whether to prove the answer in stim.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        An `Extraction`. None is a proof that Clifford gates and Pauli measurements cannot do it.

    Raises:
        InputError: If `h` has a vertex that `g` lacks, or a graph is not simple or has over 30,000.
        TimeLimitError: If time runs out before the answer is known.

    See Also:
        `extract_ghz` and `extract_bell_pair` are special cases, and `distance` uses ancillas.

    Example:
        >>> import networkx as nx
        >>> ring = nx.cycle_graph(6)
        >>> vertex_minor(ring, nx.Graph([(0, 1), (3, 4)])).measurements
        {2: 'Z', 5: 'Z'}
        >>> vertex_minor(ring, nx.Graph([(0, 3), (1, 4)])) is None
        True
    """
    g = graph_of(g, "the graph")
    h = graph_of(h, "the target")
    check_graph(g)
    check_graph(h, "the target")
    if missing := [vertex for vertex in h if vertex not in g]:
        raise InputError(
            f"only the target has {name_some(missing)}; name its vertices as in the larger graph"
        )
    clock = Clock(time_limit, progress)
    names = [*h, *(vertex for vertex in g if vertex not in h)]
    rows, target, rng = bit_rows(g, names), Target(bit_rows(h)), seeded(seed)
    steps = count()

    def report() -> None:
        if next(steps):  # There are no bounds to show, so a quick search has no news.
            clock.report("choosing measurements")

    [plan] = run_all([find_minor(rows, target, rng)], clock.check, report)
    if plan is None:
        return None
    protocol = quietest(protocol_of_plan(g, h, plan, names), names, rows, target, rng, clock)
    if verify:
        proven(protocol)
    return between_states(protocol, inverse_gates(gates_of(g)), gates_of(h))
