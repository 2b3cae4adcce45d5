"""A Bell pair between two qubits, by measuring the others."""

from __future__ import annotations

from graphstates._conversion.vertex_minor.extract_ghz import extract_ghz
from graphstates._states.own_gates import Extraction
from simulate._support.graphs import Vertex
from simulate._support.stabilizer_states import State


def extract_bell_pair(
    graph: State, u: Vertex, v: Vertex, *, verify: bool = True
) -> Extraction | None:
    """`vertex_minor` for the edge uv, which is a Bell pair up to H on one end.

    It measures along a path on which few outcomes count, so it needs no time limit.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        u: One of its vertices.
        v: Another.
        verify: Whether to prove the answer in stim.

    Returns:
        An `Extraction`, or None if no path joins the two.

    Raises:
        InputError: If `u` and `v` are not two vertices, or the graph is refused as by
            `vertex_minor`.

    See Also:
        `extract_ghz` takes more qubits.

    Example:
        >>> import networkx as nx
        >>> extract_bell_pair(nx.path_graph("abc"), "a", "c").measurements
        {'b': 'Y'}
    """
    return extract_ghz(graph, [u, v], time_limit=None, verify=verify)
