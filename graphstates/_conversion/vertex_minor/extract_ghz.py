"""A GHZ state on chosen qubits, by measuring the others."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Set

import networkx as nx

from graphstates._conversion.graph_checks import check_graph
from graphstates._conversion.vertex_minor.vertex_minor import vertex_minor
from graphstates._search.clock import DEFAULT_TIME_LIMIT
from graphstates._states.own_gates import Extraction
from simulate import InputError
from simulate._support.graphs import Graph, Vertex, check_known, name_some
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of


def extract_ghz(
    graph: State,
    qubits: Iterable[Vertex],
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Extraction | None:
    """`vertex_minor` for a GHZ state: the star whose centre is the first of the qubits.

    H on the other qubits turns the star's state into |0…0⟩ + |1…1⟩.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        qubits: At least two of its vertices. A set is taken in the graph's order.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, that error
            is raised.
        seed: Fixes the random choices, and so the result of a search that finishes.
        verify: Whether to prove the answer in stim.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        An `Extraction`. None is a proof that there is none.

    Raises:
        InputError: If the qubits are unknown, repeated or too few, or the graph is refused as by
            `vertex_minor`.
        TimeLimitError: If time runs out before the answer is known.

    See Also:
        `vertex_minor` takes any target, and `fewest_pairs` builds a state from Bell pairs.

    Example:
        >>> list(extract_ghz(nx.path_graph(5), [0, 2, 4]).target.edges)
        [(0, 2), (0, 4)]
    """
    graph = graph_of(graph)
    star = ghz_star(graph, qubits)
    return vertex_minor(
        graph, star, time_limit=time_limit, seed=seed, verify=verify, progress=progress
    )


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
