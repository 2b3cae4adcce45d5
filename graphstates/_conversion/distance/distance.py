"""The distance between two graph states."""

from __future__ import annotations

from graphstates._conversion.distance.shared_resource import SharedResource, shared_resource
from graphstates._conversion.graph_checks import check_pair
from graphstates._search.clock import DEFAULT_TIME_LIMIT
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of


def distance(
    g: State,
    h: State,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> SharedResource:
    """The fewest ancillas in a graph state from which either state can be made.

    The search is exponential in the distance or in the number of qubits, whichever is better. The
    definition is from Bourneuf et al., "A combinatorial framework for clustering graph states".

    Args:
        g: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        h: Another on the same vertex names, in any order.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, or on
            Ctrl-C, the result is the best so far.
        seed: Fixes the random choices, and so the result of a search that finishes.
        verify: Whether to prove the answer in stim.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        The resource, whose `value` is the number of ancillas, with the protocols for `g` and `h`.

    Raises:
        InputError: If the vertex names differ, or a graph is not simple or has over 30,000.

    See Also:
        `shared_resource` takes more than two states, and `local_equivalence` decides distance 0.

    Example:
        >>> import networkx as nx
        >>> result = distance(nx.path_graph(6), nx.cycle_graph(6))
        >>> result.value, result.optimal
        (1, True)
        >>> to_path, to_cycle = result.protocols
        >>> to_path.measurements, to_cycle.measurements
        ({'ancilla0': 'Z'}, {'ancilla0': 'Y'})
    """
    g = graph_of(g, "the first graph")
    h = graph_of(h, "the second graph")
    check_pair(g, h)
    return shared_resource(
        [g, h], time_limit=time_limit, seed=seed, verify=verify, progress=progress
    )
