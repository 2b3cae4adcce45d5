"""The locally equivalent graph with the fewest edges."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import networkx as nx

from graphstates._conversion.fewest_edges.edge_search import sparsest_form
from graphstates._graphs.numbered import neighbour_lists
from graphstates._search.bounds import Bounded
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock, search_clock
from graphstates._search.documents import gates_json
from graphstates._states.engine_protocol import proven
from simulate import Correction, Protocol, Verification, VerificationError
from simulate._support.arguments import seeded
from simulate._support.cliffords import (
    IDENTITY,
    INVERSE,
    NAMES,
    composed_gates,
    inverse_gates,
)
from simulate._support.graphs import Graph, Vertex
from simulate._support.messages import counted
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, gates_of, graph_of
from simulate._support.vertex_names import sets_json

TimeOrAuto: TypeAlias = float | Literal["auto"] | None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class FewestEdges(Bounded):
    """A graph with `value` edges whose state differs from the input's by one-qubit gates alone.

    Attributes:
        graph: That graph, with the input's vertex order and vertex attributes.
        gates: They turn the input's state into that of `graph`, signs included. Identities are
            left out.
        protocol: The protocol between the two graphs. If a graph was given, it applies the gates.
        verification: Its proof in stim; None only after `verify=False`.
    """

    graph: Graph
    gates: Mapping[Vertex, str]
    protocol: Protocol
    verification: Verification | None

    @property
    def inverse_gates(self) -> dict[Vertex, str]:
        """The way back: prepare `graph` and apply these to get the input's state."""
        return inverse_gates(self.gates)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data.

        Returns:
            The bounds, the edges and the gates.

        Raises:
            InputError: If the name of a qubit has no JSON form.

        Example:
            >>> import graphstates as gs
            >>> path = gs.graph_family("path:4")
            >>> gs.fewest_edges(path).to_dict()["edges"]
            [[0, 1], [1, 2], [2, 3]]
        """
        edges, gates = sets_json(self.graph.edges, self.graph), gates_json(self.gates)
        return self._bounds_json() | {
            "edges": edges,
            "gates": gates,
            "verified": bool(self.verification),
        }

    def _repr_svg_(self) -> str:
        from graphstates._view.scenes import graph_picture
        from graphstates._view.svg import to_svg

        proof = "the fewest" if self.optimal else f"lower bound {self.lower_bound:,}"
        return to_svg(graph_picture(self.graph, title=f"{counted(self.value, 'edge')} ({proof})"))

    def __repr__(self) -> str:
        return (
            f"FewestEdges(value={self.value}, lower_bound={self.lower_bound}, "
            f"optimal={self.optimal}, gates={len(self.gates)}, verified={bool(self.verification)})"
        )


def fewest_edges(
    graph: State,
    *,
    time_limit: TimeOrAuto = "auto",
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> FewestEdges:
    """The locally equivalent graph with the fewest edges, and so the fewest CZ gates to prepare.

    A component of up to 14 qubits is always solved exactly; each further qubit triples the time of
    that proof. Larger ones are annealed, and proven where a bound meets the answer.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        time_limit: Seconds to search, or None; see `TimeLimitError`. When they run out, or on
            Ctrl-C, the result is the best so far. "auto" does an amount of work that suits the
            graph: a fraction of a second for 100 qubits, and never more than a minute.
        seed: Fixes the random choices, and so the result of a search that finishes.
        verify: Whether to prove the gates in stim.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        The graph and the gates that lead to it. `value` is its number of edges.

    Raises:
        InputError: If the graph is not simple.

    See Also:
        `with_fewest_gates` moves a protocol onto such a graph.

    Example:
        >>> result = fewest_edges(nx.complete_graph(6))
        >>> result.value, result.optimal, nx.is_tree(result.graph)
        (5, True, True)
    """
    graph = graph_of(graph)
    brief = time_limit == "auto"
    clock = Clock(DEFAULT_TIME_LIMIT if time_limit == "auto" else time_limit, progress)
    return sparsest(graph, clock, seed, verify, brief=brief)


def sparsest(
    graph: Graph, clock: Clock, seed: int | None, verify: bool, *, brief: bool
) -> FewestEdges:
    """The best by the end of the clock or, if `brief`, of work that suits the graph's size."""
    names = list(graph)
    neighbours, cliffords, lower_bound = sparsest_form(
        neighbour_lists(graph), search_clock(graph, clock), seeded(seed), brief=brief
    )
    sparse: Graph = nx.Graph()
    sparse.add_nodes_from(graph.nodes(data=True))
    sparse.add_edges_from(
        (names[u], names[v]) for u, around in enumerate(neighbours) for v in sorted(around) if u < v
    )
    if (value := sparse.number_of_edges()) < lower_bound:
        raise VerificationError(f"the graph has {value} edges, below the bound {lower_bound}")
    gates = {q: NAMES[INVERSE[c]] for q, c in zip(names, cliffords, strict=True) if c != IDENTITY}
    protocol = Protocol(graph, {}, {q: Correction(gate) for q, gate in gates.items()}, sparse)
    return FewestEdges(
        value=value,
        lower_bound=lower_bound,
        graph=sparse,
        gates=composed_gates(inverse_gates(gates_of(graph)), gates),
        protocol=protocol,
        verification=proven(protocol) if verify else None,
    )
