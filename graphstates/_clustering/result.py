"""The result of every clustering solver."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations_with_replacement, product
from typing import Any, Literal, Self, TypeAlias

import networkx as nx

from graphstates._clustering.patterns import Pair, Pattern, as_flips, protocol_of_patterns
from graphstates._graphs.garbage_collection import collector_paused
from graphstates._search.bounds import Bounded
from graphstates._search.proof import proven
from graphstates._states.graph_state import GraphState
from graphstates._states.own_gates import OfState
from simulate import Protocol, Verification, VerificationError
from simulate._support.files import FilePath, write_whole
from simulate._support.graphs import Graph, Vertex
from simulate._support.stabilizer_states import gates_of

_Counted: TypeAlias = Literal["largest cluster", "ancillas", "measurements"]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Clustering(Bounded, OfState):
    """A way to break a graph state into clusters, with the protocol that does it.

    Attributes:
        value: What the solver minimised; see `counts`.
        lower_bound: A proven bound: no protocol has a smaller `value`.
        counts: What `value` counts: the qubits in the "largest cluster", the "ancillas", or the
            "measurements" of the network's own qubits.
        protocol: The resource, the measurements and the corrections that make the clusters.
        verification: What the simulation proved. It is None only after `verify=False`.

    Example:
        >>> import graphstates as gs
        >>> result = gs.ancillas_for_size(gs.graph_family("path:5"), 2)
        >>> result.value, result.counts, result.largest_cluster, sorted(result.alone)
        (1, 'ancillas', 2, [2])
    """

    protocol: Protocol
    verification: Verification | None
    counts: _Counted = "largest cluster"
    _vertex_data: dict[Vertex, dict[str, Any]] = field(default_factory=dict)
    _perturbation: Sequence[Pattern] | None = None
    #: After a move to an equivalent resource: the input graph, and the protocol that keeps it.
    _moved: tuple[Graph, Protocol] | None = None

    @property
    def clusters(self) -> tuple[frozenset[Vertex], ...]:
        """The components of `graph`, largest first."""
        return self.protocol.clusters

    @property
    def largest_cluster(self) -> int:
        """The number of qubits in the first cluster."""
        return len(self.clusters[0]) if self.clusters else 0

    @cached_property
    def alone(self) -> frozenset[Vertex]:
        """The qubits that end up in clusters of one, and so keep no entanglement."""
        return frozenset().union(*(cluster for cluster in self.clusters if len(cluster) == 1))

    @property
    def measured(self) -> tuple[Vertex, ...]:
        """The network's own qubits that are measured: none if ancillas do the work."""
        ancillas = set(self.protocol.ancillas)
        return tuple(qubit for qubit in self.protocol.measurements if qubit not in ancillas)

    @cached_property
    def graph(self) -> Graph:
        """The graph after the protocol, with the input's vertex attributes."""
        return self._with_vertex_data(self.protocol.target, ())

    @cached_property
    def original(self) -> Graph:
        """The input graph with its vertex attributes."""
        if self._moved:
            return self._moved[0]
        return self._with_vertex_data(self.protocol.resource, self.protocol.ancillas)

    @cached_property
    def keep_protocol(self) -> Protocol:
        """The provider's other choice: other bases for the ancillas give back the input graph.

        `gates_to_state` then lead from that graph's state to the state that was given.
        """
        keep = self._unproven_keep()
        if self.verification:
            proven(keep)
        return keep

    @cached_property
    def perturbation(self) -> Graph | None:
        """For a rank or flip result, the matrix that was added, as a graph with loops."""
        if self._perturbation is None:
            return None
        names = list(self.protocol.target)
        matrix: Graph = nx.empty_graph(names)
        for pattern in self._perturbation:
            if isinstance(pattern, Pair):
                entries = [(u, v) for u, v in product(*pattern) if u != v]
            else:
                entries = list(combinations_with_replacement(pattern.joined, 2))
            for u, v in entries:
                toggle = (
                    matrix.remove_edge if matrix.has_edge(names[u], names[v]) else matrix.add_edge
                )
                toggle(names[u], names[v])
        return matrix

    @cached_property
    def flips(self) -> tuple[frozenset[Vertex], ...] | None:
        """For a rank or flip result, the sets whose flips give `graph`: at most the rank plus 1."""
        if self._perturbation is None:
            return None
        names = list(self.protocol.target)
        return tuple(frozenset(names[v] for v in flip) for flip in as_flips(self._perturbation))

    def save_html(self, path: FilePath, *, title: str = "Graph state") -> None:
        """Write one self-contained page on which to step through the protocol and try others.

        Args:
            path: The file to write. It is replaced whole or not at all.
            title: The page's heading.

        Raises:
            InputError: If the file cannot be written.

        Example:
            >>> import graphstates as gs
            >>> from tempfile import TemporaryDirectory
            >>> result = gs.ancilla_integrity(gs.graph_family("path:5"), 1)
            >>> with TemporaryDirectory() as folder:
            ...     result.save_html(f"{folder}/path.html")
        """
        from graphstates._view.page import to_page

        write_whole(path, to_page(self, title))

    def _unproven_keep(self) -> Protocol:
        if self._moved:
            return self._moved[1]
        state = GraphState(self.protocol.resource)
        for ancilla in self.protocol.ancillas:
            state.measure(ancilla, "Z")
        return replace(state.to_protocol(), ancillas=self.protocol.ancillas)

    def _rewritten(self, rewrite: Callable[[Protocol], Protocol], verify: bool) -> Self:
        """The same result, with `rewrite` moving both protocols onto one equivalent resource."""
        protocol, moved = rewrite(self.protocol), (self.original, rewrite(self._unproven_keep()))
        verification = proven(protocol) if verify else None
        return replace(self, protocol=protocol, verification=verification, _moved=moved)

    def _repr_svg_(self) -> str:
        from graphstates._view.scenes import clustering_picture
        from graphstates._view.svg import to_svg

        return to_svg(clustering_picture(self))

    def _with_vertex_data(self, source: Graph, without: Sequence[Vertex]) -> Graph:
        graph: Graph = nx.Graph()
        graph.add_nodes_from((vertex, self._vertex_data.get(vertex, {})) for vertex in source)
        graph.add_edges_from(source.edges)
        graph.remove_nodes_from(without)
        return graph

    def __repr__(self) -> str:
        return (
            f"Clustering(value={self.value}, lower_bound={self.lower_bound}, "
            f"optimal={self.optimal}, clusters={len(self.clusters)}, "
            f"verified={bool(self.verification)})"
        )


def clustering_of(
    graph: Graph,
    protocol: Protocol,
    *,
    value: int,
    lower_bound: int,
    verify: bool,
    counts: _Counted = "largest cluster",
    perturbation: Sequence[Pattern] | None = None,
) -> Clustering:
    """The result for a finished protocol."""
    if lower_bound > value:
        raise VerificationError(f"the protocol reaches {value}, below the bound {lower_bound}")
    return Clustering(
        value=value,
        lower_bound=lower_bound,
        counts=counts,
        protocol=protocol,
        verification=proven(protocol) if verify else None,
        _vertex_data={vertex: dict(data) for vertex, data in graph.nodes(data=True) if data},
        gates_to_state=gates_of(graph),
        _perturbation=perturbation,
    )


def check_largest_cluster(protocol: Protocol, promised: int) -> int:
    """The protocol's largest cluster, which must not exceed what the solver promised."""
    largest = max(map(len, protocol.clusters), default=0)
    if largest > promised:
        raise VerificationError(f"the protocol leaves a cluster of {largest}, not {promised}")
    return largest


@collector_paused()
def integrity_result(
    graph: Graph,
    patterns: Sequence[Pattern],
    *,
    promised: int,
    lower_bound: int,
    verify: bool,
    by_rank: bool,
) -> Clustering:
    """The result for patterns that should leave clusters of at most `promised` qubits."""
    protocol = protocol_of_patterns(graph, patterns)
    return clustering_of(
        graph,
        protocol,
        value=check_largest_cluster(protocol, promised),
        lower_bound=lower_bound,
        verify=verify,
        perturbation=patterns if by_rank else None,
    )
