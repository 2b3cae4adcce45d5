"""What it costs to end up with given clusters."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeAlias, cast

from graphstates._clustering.groups.parting import Parting
from graphstates._clustering.groups.whole_groups import WholeSearch
from graphstates._clustering.patterns import protocol_of_patterns
from graphstates._clustering.result import Clustering, clustering_of
from graphstates._clustering.solving import problem_of
from graphstates._clustering.witnesses.ranking import run_tidying
from graphstates._clustering.witnesses.wiring import lightened
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates._search.question import Question
from graphstates._search.turns import run
from simulate import InputError, VerificationError
from simulate._support.arguments import seeded
from simulate._support.graphs import Graph, Vertex, check_known, check_partition, parts_by_label
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of

#: The parts, or the name of each vertex's part.
Partition: TypeAlias = Iterable[Iterable[Vertex]] | Mapping[Vertex, Hashable]


def ancillas_needed(
    graph: State,
    partition: Partition,
    *,
    whole: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Clustering:
    """The fewest ancillas that leave no entanglement between the parts of `partition`.

    At that cost it keeps the parts in one piece where it can: it prefers the fewest qubits left
    alone, then the fewest clusters. Two parts cost their cut-rank, and in a connected graph both
    stay whole. With more, a part may fall into several clusters, and a proof can take time
    exponential in the answer.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        partition: The parts, with each vertex in exactly one; or a dict from each vertex to the
            name of its part.
        whole: Whether each part must end up as exactly one cluster, even if that takes more
            ancillas or the part was not connected before.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, or on
            Ctrl-C, the result is the best so far, with a proven `lower_bound`.
        seed: Fixes the random choices, so a search that finishes always gives the same result.
            None takes fresh ones.
        verify: Whether to prove the protocol in stim before it is returned.
        progress: True to print the bounds as they move, or a function that takes each `Progress`.

    Returns:
        A `Clustering` whose `value` is the number of ancillas.

    Raises:
        InputError: If the parts miss, repeat or invent a vertex, or the graph is not simple.

    See Also:
        `clustering_menu` offers several groupings, and `ancillas_for_size` chooses them itself.

    Example:
        >>> import networkx as nx
        >>> ancillas_needed(nx.cycle_graph(6), [{0, 1}, {2, 3}, {4, 5}]).value
        3
    """
    clock = Clock(time_limit, progress)
    graph = graph_of(graph)
    problem, rng = problem_of(graph, clock), seeded(seed)
    part_of = part_numbers(graph, partition)
    colours = [part_of[vertex] for vertex in graph]
    search = (WholeSearch if whole else Parting)(problem, colours, clock, rng)
    bounds = search.bounds
    run(search.job(), clock)
    run_tidying(search.tidying(), clock, finished=bounds.closed)
    search.collect()
    patterns = lightened(search.patterns) if problem.has_rows else search.patterns
    protocol = protocol_of_patterns(graph, patterns)
    if any(part_of[u] != part_of[v] for u, v in protocol.target.edges):
        raise VerificationError("the protocol leaves two parts entangled")
    if whole and len(protocol.clusters) > len(set(colours)):
        raise VerificationError("the protocol breaks a part")
    value = len(protocol.ancillas)
    question = Question(groups=tuple(map(frozenset, parts_by_label(part_of))), whole=whole)
    return clustering_of(
        graph,
        protocol,
        value=value,
        counts="ancillas",
        lower_bound=bounds.lower,
        proved_by=bounds.reason,
        verify=verify,
    )._answering(question)


def part_numbers(
    graph: Graph, partition: Partition, role: str = "the partition"
) -> dict[Vertex, int]:
    """Check a partition, and give each vertex the number of its part."""
    try:
        parts = _parts(graph, partition)
    except TypeError:
        raise InputError(f"{role} must be a list of sets of vertices") from None
    for number, part in enumerate(parts, 1):
        check_known(part, graph, f"part {number} of {role}")
    check_partition(parts, graph, role)
    return {vertex: index for index, part in enumerate(parts) for vertex in part}


def _parts(graph: Graph, partition: Partition) -> list[list[Vertex]]:
    if isinstance(partition, Mapping) and all(key in graph for key in partition):
        return parts_by_label(partition)
    return [list(part) for part in cast(Iterable[Iterable[Vertex]], partition)]
