"""What it costs to end up with given clusters."""

from collections.abc import Iterable, Sequence

from graphstates._clustering.partition_cost import PartitionCost
from graphstates._clustering.patterns import Pattern, Star, ancilla_count, protocol_of_patterns
from graphstates._clustering.result import Clustering, clustering_of
from graphstates._clustering.transitions import patterns_to
from graphstates._cuts.vertex_separators import greedy_separator
from graphstates._graphs.gf2 import mask_of
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import neighbour_lists
from graphstates._graphs.traversal import Neighbours, components, induced
from graphstates._kernels.slices import MAX_EXACT_VERTICES
from graphstates._search.bounds import Bounds, BoundsSum
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock, search_clock
from graphstates._search.seeds import seeded
from graphstates._search.turns import Job, closing_parts, run, until_closed
from simulate import InputError, VerificationError
from simulate._support.graphs import Graph, Vertex, check_partition, check_simple
from simulate._support.progress import ProgressOption


def ancillas_needed(
    graph: Graph,
    partition: Iterable[Iterable[Vertex]],
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Clustering:
    """The fewest ancillas that leave no entanglement between the parts of `partition`.

    A part may fall into several of the result's clusters. Two parts cost their cut-rank. With
    more, the time is exponential in the answer.

    Args:
        graph: A simple undirected graph. It is not changed.
        partition: The parts. Each vertex is in exactly one.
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

    Example:
        >>> import networkx as nx
        >>> ancillas_needed(nx.cycle_graph(6), [{0, 1}, {2, 3}, {4, 5}]).value
        3
    """
    clock = Clock(time_limit, progress)
    check_simple(graph)
    seeded(seed)
    part_of = _part_numbers(graph, partition)
    colours = [part_of[vertex] for vertex in graph]
    crossing = [
        [other for other in around if colours[other] != colour]
        for colour, around in zip(colours, neighbour_lists(graph), strict=True)
    ]
    search = _PartitionSearch(crossing, colours, search_clock(graph, clock))
    run(until_closed(search.bounds, search.job()), clock)
    search.collect()
    protocol = protocol_of_patterns(graph, search.bounds.witness)
    if any(part_of[u] != part_of[v] for u, v in protocol.target.edges):
        raise VerificationError("the protocol leaves two parts entangled")
    value, lower = len(protocol.ancillas), search.bounds.lower
    return clustering_of(
        graph, protocol, value=value, counts="ancillas", lower_bound=lower, verify=verify
    )


def _part_numbers(graph: Graph, partition: Iterable[Iterable[Vertex]]) -> dict[Vertex, int]:
    try:
        parts = [list(part) for part in partition]
    except TypeError:
        raise InputError("the partition must be a list of sets of vertices") from None
    check_partition(parts, graph, "the partition")
    return {vertex: index for index, part in enumerate(parts) for vertex in part}


class _Piece:
    """Some components of the graph of crossing edges, renumbered, with their own bounds."""

    def __init__(self, vertices: Sequence[int], crossing: Neighbours, colours: list[int]) -> None:
        self.vertices = vertices
        self._neighbours = induced(crossing, vertices)
        self._parts: dict[int, list[int]] = {}
        for index, vertex in enumerate(vertices):
            self._parts.setdefault(colours[vertex], []).append(index)
        stars = [Star([vertices[index]]) for index in greedy_separator(self._neighbours, 1)]
        self.bounds: Bounds[list[Pattern]] = Bounds(len(stars), list(stars), 1)
        #: What the piece is proven to add to the cost of whatever lies beside it.
        self.additive = 1

    def job(self) -> Job:
        if len(self.vertices) > MAX_EXACT_VERTICES:
            return
        start = Lagrangian([mask_of(around) for around in self._neighbours])
        separation = PartitionCost(map(mask_of, self._parts.values()))
        self.bounds.raise_lower(separation.lower_bound(start))
        two_parts = len(self._parts) == 2
        self.additive = self.bounds.lower if two_parts else separation.additive_bound(start)
        yield
        self._offer(start, separation.by_flips(start))
        yield
        self._offer(start, (yield from separation.greedily(start)))
        yield
        while not (state := (yield from separation.within(start, self.bounds.lower))):
            self.bounds.raise_lower(self.bounds.lower + 1)
            yield
        self._offer(start, state)

    def _offer(self, start: Lagrangian, goal: Lagrangian) -> None:
        patterns = [
            type(pattern)(*([self.vertices[index] for index in joined] for joined in pattern))
            for pattern in patterns_to(start.rows, goal, by_rank=False)
        ]
        self.bounds.offer(ancilla_count(patterns), patterns)


def _side_by_side(pieces: Iterable[_Piece]) -> tuple[int, list[Pattern]]:
    total = BoundsSum(piece.bounds for piece in pieces)
    return total.value, [pattern for patterns in total.witnesses for pattern in patterns]


class _PartitionSearch:
    """Solves each component of the crossing edges alone, then those that may share ancillas."""

    def __init__(self, crossing: Neighbours, colours: list[int], clock: Clock) -> None:
        self._crossing, self._colours = crossing, colours
        linked = (part for part in components(crossing) if len(part) > 1)
        self._pieces = [_Piece(part, crossing, colours) for part in linked]
        self.bounds = Bounds[list[Pattern]](len(crossing) + 1, [], 0, clock, "ancillas")
        self.collect()

    def collect(self) -> None:
        """Add up the pieces. Only one of them may count for more than its additive bound."""
        pieces = self._pieces
        self.bounds.offer(*_side_by_side(pieces))
        excess = max((piece.bounds.lower - piece.additive for piece in pieces), default=0)
        self.bounds.raise_lower(sum(piece.additive for piece in pieces) + excess)

    def job(self) -> Job:
        yield from self._closing(self._pieces)
        shared = [piece for piece in self._pieces if piece.bounds.value > piece.additive]
        vertices = [vertex for piece in shared for vertex in piece.vertices]
        joint = _Piece(vertices, self._crossing, self._colours)
        joint.bounds.offer(*_side_by_side(shared))
        self._pieces = [piece for piece in self._pieces if piece not in shared] + [joint]
        yield from self._closing([joint])

    def _closing(self, pieces: list[_Piece]) -> Job:
        return closing_parts([(piece.bounds, piece.job()) for piece in pieces], self.collect)
