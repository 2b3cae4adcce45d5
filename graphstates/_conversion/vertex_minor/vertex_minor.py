"""Vertex-minors: making a smaller graph state by measuring the other qubits."""

from collections import Counter
from collections.abc import Iterable, Set
from itertools import count

import networkx as nx

from graphstates._conversion.equivalence.local_equivalence import complement_into
from graphstates._conversion.graph_checks import check_graph
from graphstates._conversion.vertex_minor.minor_search import Plan, find_minor
from graphstates._conversion.vertex_minor.obstructions import Target
from graphstates._graphs.numbered import bit_rows
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates._search.proof import proven
from graphstates._search.racing import run_all
from graphstates._search.seeds import seeded
from graphstates._states.graph_state import GraphState
from simulate import InputError, Protocol
from simulate._support.graphs import Graph, Vertex, check_known, name_some
from simulate._support.progress import ProgressOption


def vertex_minor(
    g: Graph,
    h: Graph,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Protocol | None:
    """A protocol that makes the state of `h` from that of `g` by measuring the other qubits.

    None is a proof that there is none. Running out of time raises `TimeLimitError`.

    >>> ring = nx.cycle_graph(6)
    >>> vertex_minor(ring, nx.Graph([(0, 1), (3, 4)])).measurements
    {2: 'Z', 5: 'Z'}
    >>> vertex_minor(ring, nx.Graph([(0, 3), (1, 4)])) is None
    True

    At worst it tries three bases on each measured qubit; cut-ranks prune most of them.
    """
    check_graph(g)
    check_graph(h, "the target")
    if missing := [vertex for vertex in h if vertex not in g]:
        raise InputError(
            f"only the target has {name_some(missing)}; name its vertices as in the larger graph"
        )
    clock = Clock(time_limit, progress)
    names = [*h, *(vertex for vertex in g if vertex not in h)]
    search = find_minor(bit_rows(g, names), Target(bit_rows(h)), seeded(seed))
    steps = count()

    def report() -> None:
        if next(steps):  # There are no bounds to show, so a quick search has no news.
            clock.report("choosing measurements")

    [plan] = run_all([search], clock.check, report)
    if plan is None:
        return None
    protocol = _protocol(g, h, plan, names)
    if verify:
        proven(protocol)
    return protocol


def extract_ghz(
    graph: Graph,
    qubits: Iterable[Vertex],
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Protocol | None:
    """`vertex_minor` for a GHZ state on these qubits: the star whose centre is the first.

    H on the other qubits turns the star's state into |0…0⟩ + |1…1⟩.

    >>> list(extract_ghz(nx.path_graph(5), [0, 2, 4]).target.edges)
    [(0, 2), (0, 4)]
    """
    star = ghz_star(graph, qubits)
    return vertex_minor(
        graph, star, time_limit=time_limit, seed=seed, verify=verify, progress=progress
    )


def extract_bell_pair(
    graph: Graph, u: Vertex, v: Vertex, *, verify: bool = True
) -> Protocol | None:
    """`vertex_minor` for the edge uv, a Bell pair up to H on one end. None if no path joins them.

    >>> extract_bell_pair(nx.path_graph("abc"), "a", "c").measurements
    {'b': 'Y'}

    It measures along a shortest path, so it needs no time limit.
    """
    star = ghz_star(graph, [u, v])
    return vertex_minor(graph, star, time_limit=None, verify=verify)


def ghz_star(graph: Graph, qubits: Iterable[Vertex]) -> Graph:
    """The star on at least two distinct qubits of the graph."""
    check_graph(graph)
    if not isinstance(qubits, Iterable):
        raise InputError(f"the qubits are {qubits!r}; give a list of vertex names")
    chosen = list(qubits)
    check_known(chosen, graph, "the chosen qubits")
    if isinstance(qubits, Set):  # A set's own order changes from run to run.
        chosen = [vertex for vertex in graph if vertex in qubits]
    if repeated := [qubit for qubit, times in Counter(chosen).items() if times > 1]:
        raise InputError(f"the chosen qubits repeat {name_some(repeated)}; name each one once")
    if len(chosen) < 2:
        raise InputError("an entangled state needs two qubits or more; choose at least two")
    return nx.Graph((chosen[0], leaf) for leaf in chosen[1:])


def _protocol(g: Graph, h: Graph, plan: Plan, names: list[Vertex]) -> Protocol:
    state = GraphState(g, seed=0)
    kept = [names[vertex] for vertex in plan.kept]
    inside = set(kept)
    for qubit in g:
        if qubit not in inside:
            state.measure(qubit, "Z")
    for complemented, vertex in plan.removals:
        for centre in complemented:
            state.local_complement(kept[centre])
        _delete(state, kept[vertex])
    for qubit in state.qubits:
        if qubit not in h:
            _delete(state, qubit)
    return complement_into(state, h)


def _delete(state: GraphState, qubit: Vertex) -> None:
    """Measure in whichever basis reads Z on the state's current graph."""
    state.apply(qubit, state.corrections.get(qubit, "I"))
    state.measure(qubit, "Z")
