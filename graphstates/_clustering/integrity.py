"""Ancilla, rank and flip integrity: the smallest largest cluster for a budget."""

from __future__ import annotations

from graphstates._clustering.parties import Parties, Weights, sizes_of
from graphstates._clustering.result import Clustering
from graphstates._clustering.solving import budget_result, problem_of, solved
from graphstates._graphs.sizes import Sizes
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from simulate._support.arguments import seeded, whole_number
from simulate._support.graphs import Graph
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of


def ancilla_integrity(
    graph: State,
    k: int,
    *,
    keep_entangled: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
    parties: Parties | None = None,
    weights: Weights | None = None,
) -> Clustering:
    """The smallest largest cluster that measuring at most `k` ancillas can leave.

    Among protocols of the same value it prefers the fewest qubits left alone, then the fewest
    clusters, then the fewest edges at the ancillas. That preference is not part of `optimal`.
    One ancilla takes near-linear time; a proof for more takes about nᵏ/k! steps.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        k: The most ancillas to use, at least 0.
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
        A `Clustering` whose `value` is the size of the largest cluster.

    Raises:
        InputError: If `k` is no whole number or the graph is not simple.
            Also if a qubit is in two parties, or a weight is no positive integer.

    See Also:
        `integrity_curve` tries every budget, and `ancillas_for_size` asks the other way round.

    References:
        Bourneuf, Claudet, Kim, McCarty, Sullivan and Thomassé, "A combinatorial framework for
        clustering graph states", defines it.

    Example:
        >>> import networkx as nx
        >>> result = ancilla_integrity(nx.complete_multipartite_graph(2, 2, 2), 1)
        >>> result.value, result.optimal, result.verification.ok
        (2, True, True)
    """
    clock = Clock(time_limit, progress)
    graph = graph_of(graph)
    return _integrity(
        graph,
        k,
        clock,
        seed,
        verify,
        by_rank=False,
        keep_entangled=keep_entangled,
        sizes=sizes_of(graph, parties, weights),
    )


def rank_integrity(
    graph: State,
    k: int,
    *,
    keep_entangled: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
    parties: Parties | None = None,
    weights: Weights | None = None,
) -> Clustering:
    """The smallest largest component after adding a symmetric matrix of rank at most `k`.

    The cost and the choice among equal values are those of `ancilla_integrity`.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        k: The largest rank over GF(2), at least 0.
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
        A `Clustering` whose `value` is the size of the largest component. It also holds the
        `perturbation` and the `flips` that make it.

    Raises:
        InputError: If `k` is no whole number, the graph is not simple, or the perturbation
            would make more edges than a graph may have.
            Also if a qubit is in two parties, or a weight is no positive integer.

    See Also:
        `ancilla_integrity` is never larger, and `flip_integrity` is the case k = 1.

    References:
        Bourneuf, Claudet, Kim, McCarty, Sullivan and Thomassé, "A combinatorial framework for
        clustering graph states", defines it.

    Example:
        >>> import networkx as nx
        >>> rank_integrity(nx.path_graph(9), 2).value
        3
    """
    clock = Clock(time_limit, progress)
    graph = graph_of(graph, form_matters=True)
    return _integrity(
        graph,
        k,
        clock,
        seed,
        verify,
        by_rank=True,
        keep_entangled=keep_entangled,
        sizes=sizes_of(graph, parties, weights),
    )


def flip_integrity(
    graph: State,
    *,
    keep_entangled: bool = False,
    verify: bool = True,
    parties: Parties | None = None,
    weights: Weights | None = None,
) -> Clustering:
    """The smallest largest component after one flip: rank integrity for k = 1.

    It is optimal, and takes near-linear time on the split decomposition. With parties or weights
    it is the search of `rank_integrity`, with its default time limit.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        keep_entangled: Whether every qubit that has an edge must end up in a cluster of at least
            two. The value and its bound are then those among such protocols.
        verify: Whether to prove the protocol in stim before it is returned.
        parties: The qubits that must stay in one cluster, such as {"Delft": ["d1", "d2"]}. Sizes
            then count parties, and a qubit that is not listed is a party of its own.
        weights: A positive integer for parties or qubits by name, or the vertex attribute that
            holds one for each qubit. Sizes are their sums. What is not listed weighs 1.

    Returns:
        A `Clustering` whose `value` is the size of the largest component, with the set in `flips`.

    Raises:
        InputError: If the graph is not simple, or the flip would make more edges than a graph
            may have.
            Also if a qubit is in two parties, or a weight is no positive integer.

    See Also:
        `rank_integrity` takes a larger budget, and `split_decomposition` shows every split.

    References:
        Bourneuf, Claudet, Kim, McCarty, Sullivan and Thomassé, "A combinatorial framework for
        clustering graph states", defines it.

    Example:
        >>> import networkx as nx
        >>> sorted(flip_integrity(nx.path_graph("abcd")).flips[0])
        ['b', 'c']
    """
    return rank_integrity(
        graph, 1, keep_entangled=keep_entangled, parties=parties, weights=weights, verify=verify
    )


def _integrity(
    graph: Graph,
    k: int,
    clock: Clock,
    seed: int | None,
    verify: bool,
    *,
    by_rank: bool,
    keep_entangled: bool,
    sizes: Sizes,
) -> Clustering:
    k = whole_number(k, "k")
    problem = problem_of(graph, clock, by_rank=by_rank, keep_entangled=keep_entangled, sizes=sizes)
    solution, bounds = solved(problem, clock, seeded(seed), budget=k)
    return budget_result(graph, problem, solution, bounds, k, verify)
