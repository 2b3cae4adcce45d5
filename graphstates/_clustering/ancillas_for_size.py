"""What it costs to end up with clusters of a given size."""

from __future__ import annotations

from graphstates._clustering.parties import Parties, Weights, check_limit, sizes_of
from graphstates._clustering.patterns import protocol_of_patterns
from graphstates._clustering.result import Clustering, sized_result
from graphstates._clustering.solving import checked_entangled, problem_of, solved
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates._search.question import Question
from simulate._support.arguments import seeded, whole_number
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of


def ancillas_for_size(
    graph: State,
    t: int,
    *,
    keep_entangled: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
    parties: Parties | None = None,
    weights: Weights | None = None,
) -> Clustering:
    """The fewest ancillas that leave clusters of at most `t` qubits.

    The choice among equal values is that of `ancilla_integrity`, and so is the cost at that many
    ancillas.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        t: The largest cluster allowed, at least 1.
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
        A `Clustering` whose `value` is the number of ancillas.

    Raises:
        InputError: If `t` is below 1 or the graph is not simple; or, with `keep_entangled`, if
            clusters of that size must leave a qubit alone.
            Also if a qubit is in two parties, or a weight is no positive integer.

    See Also:
        `ancillas_needed` takes the groups, and `pauli_persistency` does without ancillas.

    Example:
        >>> import networkx as nx
        >>> ancillas_for_size(nx.path_graph(11), 3).value
        2
    """
    clock = Clock(time_limit, progress)
    graph = graph_of(graph)
    sizes = sizes_of(graph, parties, weights)
    problem = problem_of(graph, clock, keep_entangled=keep_entangled, sizes=sizes)
    t = whole_number(t, "the cluster size", 1)
    check_limit(sizes, t)
    solution, bounds = solved(problem, clock, seeded(seed), limit=t)
    protocol = protocol_of_patterns(graph, solution.patterns)
    result = sized_result(graph, protocol, sizes, t, bounds, verify, counts="ancillas")
    question = Question(limit=t, keep_entangled=problem.keep_entangled)
    return checked_entangled(graph, problem, result._answering(question))
