"""The result of every clustering solver."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations_with_replacement, product
from typing import Any

import networkx as nx

from graphstates._clustering.patterns import Pair, Pattern, as_flips, protocol_of_patterns
from graphstates._graphs.garbage_collection import collector_paused
from graphstates._search.bounds import Bounded
from graphstates._search.proof import proven
from graphstates._states.graph_state import GraphState
from graphstates._view.page import to_page
from graphstates._view.scenes import clustering_picture
from graphstates._view.svg import to_svg
from simulate import Protocol, Verification, VerificationError
from simulate._support.files import FilePath, write_whole
from simulate._support.graphs import Graph, Vertex


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Clustering(Bounded):
    """A way to break a graph state into clusters, with the protocol that does it.

    `value` is what the solver minimised: the largest cluster for an integrity, and otherwise the
    number of ancillas or measurements. `verification` is None only after `verify=False`.
    """

    protocol: Protocol
    verification: Verification | None
    _vertex_data: dict[Vertex, dict[str, Any]] = field(default_factory=dict)
    _perturbation: Sequence[Pattern] | None = None

    @property
    def clusters(self) -> tuple[frozenset[Vertex], ...]:
        """The components of `graph`, largest first."""
        return self.protocol.clusters

    @property
    def largest_cluster(self) -> int:
        """The number of qubits in the first cluster."""
        return len(self.clusters[0]) if self.clusters else 0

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
        """The input graph with its vertex attributes: the resource without its ancillas."""
        return self._with_vertex_data(self.protocol.resource, self.protocol.ancillas)

    @cached_property
    def keep_protocol(self) -> Protocol:
        """The provider's other choice: Z on every ancilla gives back the input state."""
        state = GraphState(self.protocol.resource)
        for ancilla in self.protocol.ancillas:
            state.measure(ancilla, "Z")
        keep = replace(state.to_protocol(), ancillas=self.protocol.ancillas)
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
        """Write one self-contained page on which to step through the protocol and try others."""
        write_whole(path, to_page(self, title))

    def _repr_svg_(self) -> str:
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
    perturbation: Sequence[Pattern] | None = None,
) -> Clustering:
    """The result for a finished protocol."""
    if lower_bound > value:
        raise VerificationError(f"the protocol reaches {value}, below the bound {lower_bound}")
    return Clustering(
        value=value,
        lower_bound=lower_bound,
        protocol=protocol,
        verification=proven(protocol) if verify else None,
        _vertex_data={vertex: dict(data) for vertex, data in graph.nodes(data=True) if data},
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
