"""The result of every clustering solver."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations_with_replacement, product
from typing import Any, Literal, Self, TypeAlias

import networkx as nx

from graphstates._clustering.patterns import Pair, Pattern, as_flips, protocol_of_patterns
from graphstates._graphs.numbered import neighbour_lists
from graphstates._graphs.sizes import Sizes
from graphstates._graphs.traversal import components
from graphstates._search.bounds import Bounded, Bounds, Reason
from graphstates._search.documents import measurements_json, state_json
from graphstates._search.question import Question
from graphstates._states.engine_protocol import proven
from graphstates._states.graph_state import GraphState
from graphstates._states.own_gates import OfState
from simulate import Protocol, Verification, VerificationError
from simulate._support.files import FilePath, write_whole
from simulate._support.graphs import Graph, Vertex, positions
from simulate._support.stabilizer_states import gates_of
from simulate._support.vertex_names import encode_name, sets_json

_Counted: TypeAlias = Literal["largest cluster", "ancillas", "measurements"]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Clustering(Bounded, OfState):
    """A way to break a graph state into clusters, with the protocol that does it.

    Attributes:
        value: What the solver minimised; see `counts`.
        lower_bound: A proven bound: no protocol has a smaller `value`.
        counts: What `value` counts: the size of the "largest cluster", the "ancillas", or the
            "measurements" of the network's own qubits.
        proved_by: What proved `lower_bound`, in a few words.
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
    proved_by: str = ""
    _vertex_data: dict[Vertex, dict[str, Any]] = field(default_factory=dict)
    _sizes: Sizes | None = None
    _question: Question | None = None
    _perturbation: Sequence[Pattern] | None = None
    #: After a move to an equivalent resource: the input graph, and the protocol that keeps it.
    _moved: tuple[Graph, Protocol] | None = None

    @cached_property
    def clusters(self) -> tuple[frozenset[Vertex], ...]:
        """The components of `graph`, largest first. Those that share a party count as one."""
        return tuple(cluster for _, cluster in _sized_clusters(self.protocol, self._sizes))

    @cached_property
    def cluster_sizes(self) -> tuple[int, ...]:
        """The size of each cluster: its qubits, its parties, or the sum of their weights."""
        return tuple(size for size, _ in _sized_clusters(self.protocol, self._sizes))

    @cached_property
    def cluster_parties(self) -> tuple[tuple[Hashable, ...], ...]:
        """The names of the parties in each cluster. A qubit in no party goes by its own."""
        sizes, number = self._sizes, positions(self.protocol.resource)
        if not (sizes and sizes.parties):
            return tuple(tuple(sorted(c, key=number.__getitem__)) for c in self.clusters)
        held = ({sizes.party_of[number[qubit]] for qubit in c} for c in self.clusters)
        return tuple(tuple(sizes.parties[n].name for n in sorted(some)) for some in held)

    @property
    def size_unit(self) -> Literal["qubits", "parties", "weight"]:
        """What the size of a cluster counts."""
        if self._sizes is None or self._sizes.is_plain:
            return "qubits"
        return "weight" if self._sizes.heaviest > 1 else "parties"

    @property
    def largest_cluster(self) -> int:
        """The size of the first cluster."""
        return self.cluster_sizes[0] if self.clusters else 0

    @cached_property
    def alone(self) -> frozenset[Vertex]:
        """The qubits that keep no entanglement with any other."""
        return frozenset().union(*(part for part in self.protocol.clusters if len(part) == 1))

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

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data.

        Returns:
            What `graphstates cluster --json` prints, without the keys about its files and options.

        Raises:
            InputError: If the name of a qubit has no JSON form.

        Example:
            >>> import graphstates as gs
            >>> path = gs.graph_family("path:4")
            >>> gs.ancilla_integrity(path, 1).to_dict()["clusters"]
            [[0, 1], [2, 3]]
        """
        graph = self.original
        data = {
            **state_json(graph, self.gates_to_state),
            **self._bounds_json(),
            "counts": self.counts,
            "proved_by": self.proved_by,
            "size_unit": self.size_unit,
            "largest_before": max(self._sizes_before(graph), default=0),
            "largest_after": self.largest_cluster,
            "clusters": sets_json(self.clusters, graph),
            "alone": sets_json([self.alone], graph)[0],
            "ancillas": list(map(encode_name, self.protocol.ancillas)),
            "measurements": measurements_json(self.protocol),
            "verified": bool(self.verification),
        }
        if self.size_unit != "qubits":
            data["cluster_sizes"] = list(self.cluster_sizes)
            data["cluster_parties"] = [list(map(encode_name, c)) for c in self.cluster_parties]
        return data if self.flips is None else data | {"flips": sets_json(self.flips, graph)}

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

    def _sizes_before(self, network: Graph) -> list[int]:
        """The sizes of the input's clusters, largest first."""
        if self._sizes is None or self._sizes.is_plain:
            return sorted(map(len, nx.connected_components(network)), reverse=True)
        clusters = self._sizes.clusters(components(neighbour_lists(network)))
        return sorted(map(self._sizes.of, clusters), reverse=True)

    def _answering(self, question: Question) -> Self:
        return replace(self, _question=question)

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
    proved_by: Reason = Reason.SEARCH,
    perturbation: Sequence[Pattern] | None = None,
) -> Clustering:
    """The result for a finished protocol."""
    if lower_bound > value:
        raise VerificationError(f"the protocol reaches {value}, below the bound {lower_bound}")
    return Clustering(
        value=value,
        lower_bound=lower_bound,
        counts=counts,
        proved_by=proved_by.value,
        protocol=protocol,
        verification=proven(protocol) if verify else None,
        _vertex_data={vertex: dict(data) for vertex, data in graph.nodes(data=True) if data},
        gates_to_state=gates_of(graph),
        _perturbation=perturbation,
    )


def sized_result(
    graph: Graph,
    protocol: Protocol,
    sizes: Sizes,
    promised: int,
    bounds: Bounds[Any],
    verify: bool,
    perturbation: Sequence[Pattern] | None = None,
    *,
    counts: _Counted = "largest cluster",
) -> Clustering:
    """The result for a protocol that should leave clusters of at most the `promised` size."""
    largest = check_largest_cluster(protocol, promised, sizes)
    result = clustering_of(
        graph,
        protocol,
        value=largest if counts == "largest cluster" else len(protocol.measurements),
        lower_bound=bounds.lower,
        verify=verify,
        counts=counts,
        proved_by=bounds.reason,
        perturbation=perturbation,
    )
    return replace(result, _sizes=sizes)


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
    reason = Reason.SEARCH if lower_bound > 1 else Reason.SIZES
    bounds, flips = (
        Bounds(promised, None, lower_bound, reason=reason),
        patterns if by_rank else None,
    )
    protocol = protocol_of_patterns(graph, patterns)
    return sized_result(graph, protocol, Sizes(len(graph)), promised, bounds, verify, flips)


def check_largest_cluster(protocol: Protocol, promised: int, sizes: Sizes | None = None) -> int:
    """The protocol's largest cluster, which must not exceed what the solver promised."""
    largest = max((size for size, _ in _sized_clusters(protocol, sizes)), default=0)
    if largest > promised:
        raise VerificationError(f"the protocol leaves a cluster of {largest}, not {promised}")
    return largest


def _sized_clusters(protocol: Protocol, sizes: Sizes | None) -> list[tuple[int, frozenset[Vertex]]]:
    """Largest first. The resource lists the network's qubits first, so its numbers are theirs."""
    if sizes is None or sizes.is_plain:
        return [(len(cluster), cluster) for cluster in protocol.clusters]
    names, number = protocol.qubits, positions(protocol.resource)
    clusters = sizes.clusters([[number[qubit] for qubit in part] for part in protocol.clusters])
    ranked = sorted(clusters, key=lambda cluster: (-sizes.of(cluster), min(cluster)))
    return [(sizes.of(cluster), frozenset(names[v] for v in cluster)) for cluster in ranked]
