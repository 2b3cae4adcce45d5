"""Checks of the graphs that a conversion is asked about."""

from simulate import InputError
from simulate._support.graphs import Graph, name_some

# The solvers hold a few matrices of this many bits squared.
MAX_QUBITS = 30_000


def check_graph(graph: Graph, role: str = "the graph") -> None:
    """Refuse a graph that is too large for dense matrices."""
    if len(graph) > MAX_QUBITS:
        raise InputError(
            f"{role} has {len(graph):,} qubits, over the limit of {MAX_QUBITS:,} for conversions; "
            "give a smaller graph"
        )


def check_pair(
    first: Graph, second: Graph, roles: tuple[str, str] = ("the first graph", "the second graph")
) -> None:
    """Refuse graphs on different vertex sets, and name the vertices that differ."""
    check_graph(first, roles[0])
    check_graph(second, roles[1])
    differences = [
        f"only {role} has {name_some(extra)}"
        for role, graph, other in ((roles[0], first, second), (roles[1], second, first))
        if (extra := [vertex for vertex in graph if vertex not in other])
    ]
    if differences:
        raise InputError(f"{' and '.join(differences)}; give both the same vertex names")
