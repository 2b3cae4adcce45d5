"""What it costs to end up with clusters of a given size."""

from graphstates._clustering.cluster_search import ClusterSearch
from graphstates._clustering.patterns import protocol_of_patterns
from graphstates._clustering.result import Clustering, check_largest_cluster, clustering_of
from graphstates._clustering.solving import problem_of
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates._search.seeds import seeded
from graphstates._search.turns import run
from simulate._support.arguments import whole_number
from simulate._support.graphs import Graph
from simulate._support.progress import ProgressOption


def ancillas_for_size(
    graph: Graph,
    t: int,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Clustering:
    """The fewest ancillas that leave clusters of at most `t` qubits.

    The cost is that of `ancilla_integrity` at that many ancillas.

    Args:
        graph: A simple undirected graph. It is not changed.
        t: The largest cluster allowed, at least 1.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, or on
            Ctrl-C, the result is the best so far, with a proven `lower_bound`.
        seed: Fixes the random choices, so a search that finishes always gives the same result.
            None takes fresh ones.
        verify: Whether to prove the protocol in stim before it is returned.
        progress: True to print the bounds as they move, or a function that takes each `Progress`.

    Returns:
        A `Clustering` whose `value` is the number of ancillas.

    Raises:
        InputError: If `t` is below 1 or the graph is not simple.

    Example:
        >>> import networkx as nx
        >>> ancillas_for_size(nx.path_graph(11), 3).value
        2
    """
    clock = Clock(time_limit, progress)
    problem, t = problem_of(graph, clock, by_rank=False), whole_number(t, "the cluster size", 1)
    search = ClusterSearch(problem, clock, seeded(seed), limit=t)
    run(search.job(), clock)
    protocol = protocol_of_patterns(graph, search.bounds.witness.patterns)
    check_largest_cluster(protocol, t)
    value, lower = len(protocol.ancillas), search.bounds.lower
    return clustering_of(
        graph, protocol, value=value, counts="ancillas", lower_bound=lower, verify=verify
    )
