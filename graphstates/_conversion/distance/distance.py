"""The distance between graph states, and one resource that serves several."""

import random
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

import networkx as nx

from graphstates._conversion.clifford_frames import IDENTITY_CODE, CliffordFrame, Rows, inverse
from graphstates._conversion.distance.frame_search import FrameSearch
from graphstates._conversion.distance.resource_wiring import TargetStep, protocols_on_one_resource
from graphstates._conversion.graph_checks import check_graph, check_pair
from graphstates._graphs.gf2 import bits_of
from graphstates._graphs.numbered import bit_rows, component_masks, induced_rows
from graphstates._search.bounds import Bounded
from graphstates._search.clock import DEFAULT_TIME_LIMIT, STOPS, Clock
from graphstates._search.proof import proven
from graphstates._search.racing import run_all
from graphstates._search.seeds import seeded
from simulate import InputError, Protocol, Verification, VerificationError
from simulate._support.graphs import Graph, Vertex
from simulate._support.progress import ProgressOption


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SharedResource(Bounded):
    """One graph state with `value` ancillas, from which any one of the targets can be made.

    `protocols` and `verifications` follow the order of the targets; the latter is None only after
    `verify=False`. The resource without its ancillas is the first target.
    """

    protocols: tuple[Protocol, ...]
    verifications: tuple[Verification, ...] | None

    @property
    def resource(self) -> Graph:
        """The graph to distribute: the first target's vertices in order, then the ancillas."""
        return self.protocols[0].resource

    @property
    def ancillas(self) -> tuple[Vertex, ...]:
        """The qubits that the provider keeps and measures."""
        return self.protocols[0].ancillas

    def __repr__(self) -> str:
        return (
            f"SharedResource(value={self.value}, lower_bound={self.lower_bound}, "
            f"optimal={self.optimal}, targets={len(self.protocols)}, "
            f"verified={bool(self.verifications)})"
        )


def distance(
    g: Graph,
    h: Graph,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> SharedResource:
    """The fewest ancillas in a graph state from which either state can be made.

    >>> result = distance(nx.path_graph(6), nx.cycle_graph(6))
    >>> result.value, result.optimal
    (1, True)
    >>> to_path, to_cycle = result.protocols
    >>> to_path.measurements, to_cycle.measurements
    ({'ancilla0': 'Z'}, {'ancilla0': 'Y'})

    The search is exponential in the distance or in the number of qubits, whichever is better. The
    definition is from Bourneuf et al., "A combinatorial framework for clustering graph states".
    """
    check_pair(g, h)
    return _shared([g, h], Clock(time_limit, progress), seed, verify)


def shared_resource(
    targets: Iterable[Graph],
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> SharedResource:
    """A graph state with few ancillas from which any one of the targets can be made.

    >>> result = shared_resource([nx.path_graph(5), nx.cycle_graph(5), nx.star_graph(4)])
    >>> len(result.protocols), all(result.verifications)
    (3, True)

    It finds all pairwise distances. The value is the weight of their minimum spanning tree, which
    need not be the least possible, and the lower bound is the largest of them.
    """
    if isinstance(targets, nx.Graph) or not isinstance(targets, Iterable):
        raise InputError(f"the targets are one {type(targets).__name__}; give a list of graphs")
    graphs = list(targets)
    if not graphs:
        raise InputError("there are no targets; give at least one graph")
    check_graph(graphs[0], "target 1")
    for number, graph in enumerate(graphs[1:], 2):
        check_pair(graphs[0], graph, ("target 1", f"target {number}"))
    return _shared(graphs, Clock(time_limit, progress), seed, verify)


class _Pair:
    """The searches between two graphs: distance adds up over the components of their union."""

    def __init__(self, first: Rows, second: Rows, rng: random.Random) -> None:
        self._size = len(first)
        self._parts = [
            part
            for part in map(bits_of, component_masks([*map(int.__or__, first, second)]))
            if any(first[vertex] != second[vertex] for vertex in part)
        ]
        self.searches = [
            FrameSearch(induced_rows(first, part), induced_rows(second, part), rng)
            for part in self._parts
        ]

    @property
    def value(self) -> int:
        return sum(search.value for search in self.searches)

    @property
    def lower_bound(self) -> int:
        return sum(search.lower_bound for search in self.searches)

    @property
    def frame(self) -> CliffordFrame:
        frame = [IDENTITY_CODE] * self._size
        for part, search in zip(self._parts, self.searches, strict=True):
            for vertex, code in zip(part, search.frame, strict=True):
                frame[vertex] = code
        return frame


_Pairs = dict[tuple[int, int], _Pair]


def _shared(
    targets: Sequence[Graph], clock: Clock, seed: int | None, verify: bool
) -> SharedResource:
    rng = seeded(seed)
    rows = [bit_rows(target, targets[0]) for target in targets]
    pairs = {(i, j): _Pair(rows[i], rows[j], rng) for i, j in combinations(range(len(rows)), 2)}
    check = clock.check
    searches = [search.run(check) for pair in pairs.values() for search in pair.searches]
    with suppress(*STOPS):
        run_all(searches, check, lambda: clock.report("comparing the states", *_bounds(pairs)))
    value, lower_bound = _bounds(pairs)
    links = [
        TargetStep(old, new, pairs[new, old].frame if new < old else inverse(pairs[old, new].frame))
        for old, new in _spanning_tree(pairs)
    ]
    protocols = protocols_on_one_resource(targets, links)
    used = len(protocols[0].ancillas)
    if not lower_bound <= used <= value:
        raise VerificationError(f"the resource has {used} ancillas, not {lower_bound} to {value}")
    return SharedResource(
        value=used,
        lower_bound=lower_bound,
        protocols=protocols,
        verifications=tuple(map(proven, protocols)) if verify else None,
    )


def _spanning_tree(pairs: _Pairs) -> list[tuple[int, int]]:
    """The cheapest tree on the targets, with its edges leading away from the first."""
    distances: Graph = nx.empty_graph(1)
    distances.add_weighted_edges_from((i, j, pair.value) for (i, j), pair in pairs.items())
    return list(nx.bfs_edges(nx.minimum_spanning_tree(distances), 0))


def _bounds(pairs: _Pairs) -> tuple[int, int]:
    value = sum(pairs[min(edge), max(edge)].value for edge in _spanning_tree(pairs))
    return value, max((pair.lower_bound for pair in pairs.values()), default=0)
