"""What the pictures need to know of results and states, which import them to show themselves."""

import typing

from graphstates._graphs.sizes import Sizes
from graphstates._search.question import Question
from simulate import Protocol, Verification
from simulate._support.graphs import Graph, Vertex
from simulate._support.stabilizer_states import gates_of


class _BoundedLike(typing.Protocol):
    @property
    def value(self) -> int: ...
    @property
    def lower_bound(self) -> int: ...
    @property
    def optimal(self) -> bool: ...


class ClusteringLike(_BoundedLike, typing.Protocol):
    """A `Clustering`."""

    @property
    def verification(self) -> Verification | None: ...
    @property
    def protocol(self) -> Protocol: ...
    @property
    def keep_protocol(self) -> Protocol: ...
    @property
    def original(self) -> Graph: ...
    @property
    def perturbation(self) -> Graph | None: ...
    @property
    def clusters(self) -> tuple[frozenset[Vertex], ...]: ...
    @property
    def cluster_sizes(self) -> tuple[int, ...]: ...
    @property
    def size_unit(self) -> str: ...
    @property
    def _question(self) -> Question | None: ...
    @property
    def _sizes(self) -> Sizes | None: ...
    def _sizes_before(self, network: Graph) -> list[int]: ...


class ChoicesLike(_BoundedLike, typing.Protocol):
    """A `ClusteringMenu` or a `SharedResource`."""

    @property
    def protocols(self) -> tuple[Protocol, ...]: ...
    @property
    def verifications(self) -> tuple[Verification, ...] | None: ...


@typing.runtime_checkable
class StateLike(typing.Protocol):
    """A `GraphState`."""

    @property
    def graph(self) -> Graph: ...
    @property
    def gates(self) -> dict[Vertex, str]: ...
    def _first_graph(self) -> Graph: ...


class GivenState:
    """A graph that carries gates, as a `StateLike` without a history."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.gates = graph, gates_of(graph)

    def _first_graph(self) -> Graph:
        return self.graph
