"""What both packages mean by a graph, and how messages name its vertices."""

import unicodedata
from collections import Counter
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping
from itertools import count, islice
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import networkx as nx

from simulate._support.errors import InputError

Vertex: TypeAlias = Hashable
_V = TypeVar("_V", bound=Vertex)
if TYPE_CHECKING:
    Graph: TypeAlias = nx.Graph[Any]
else:
    Graph = nx.Graph

#: Where in `graph.graph` a graph carries the one-qubit gates that follow its graph state.
GATES_KEY = "gates_to_state"


def check_simple(graph: object, role: str = "the graph") -> None:
    """Refuse anything but an undirected networkx graph without loops or parallel edges."""
    if not isinstance(graph, nx.Graph):
        raise InputError(
            f"{role} is a {type(graph).__name__}, not a networkx graph; "
            "build one with networkx.Graph(edges) or read_graph(path)"
        )
    if graph.is_directed() or graph.is_multigraph():
        kind = "directed" if graph.is_directed() else "a multigraph"
        raise InputError(f"{role} is {kind}; convert it with networkx.Graph(graph)")
    for vertex in nx.nodes_with_selfloops(graph):
        raise InputError(f"{role} has a loop at {vertex!r}; a graph state has none, so remove it")


def name_some(vertices: Iterable[Vertex], most: int = 8) -> str:
    """The first few names for a message, and how many were left out."""
    names = list(vertices)
    shown = ", ".join(repr(name) for name in islice(names, most))
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def frozen_graph(vertices: Iterable[Vertex], edges: Iterable[tuple[Vertex, Vertex]]) -> Graph:
    """An immutable graph with the vertices in the given order."""
    graph: Graph = nx.Graph()
    graph.add_nodes_from(vertices)
    graph.add_edges_from(edges)
    nx.freeze(graph)
    return graph


def snapshot(graph: Graph, order: Iterable[Vertex]) -> Graph:
    """The graph in this vertex order, safe from later changes; copied only if it must be."""
    vertices = list(order)
    is_view = hasattr(graph, "_graph")  # Views are frozen, yet follow the graph behind them.
    is_bare = GATES_KEY not in graph.graph
    if nx.is_frozen(graph) and not is_view and is_bare and vertices == list(graph):
        return graph
    return frozen_graph(vertices, graph.edges)


def positions(vertices: Iterable[Vertex]) -> dict[Vertex, int]:
    """The qubit number of each vertex."""
    return {vertex: position for position, vertex in enumerate(vertices)}


def parts_by_label(label_of: Mapping[_V, Hashable]) -> list[list[_V]]:
    """The vertices that share each label, in the order in which they come."""
    members: dict[Hashable, list[_V]] = {}
    for vertex, label in label_of.items():
        members.setdefault(label, []).append(vertex)
    return list(members.values())


def largest_first(
    parts: Iterable[Iterable[Vertex]], order: Iterable[Vertex]
) -> tuple[frozenset[Vertex], ...]:
    """The parts by falling size; ties go to the part with the earliest vertex."""
    position = positions(order).__getitem__
    sets = [frozenset(part) for part in parts]
    return tuple(sorted(sets, key=lambda part: (-len(part), min(map(position, part)))))


def check_known(vertices: Iterable[Vertex], known: Container[Vertex], role: str) -> None:
    """Refuse names that are not vertices."""
    unknown = [vertex for vertex in vertices if not _contains(known, vertex)]
    if unknown:
        raise InputError(f"{role}: no vertex is named {name_some(unknown)}; check the spelling")


def _contains(known: Container[Vertex], vertex: Vertex) -> bool:
    try:
        return vertex in known
    except TypeError:
        return False


def check_partition(parts: Iterable[Iterable[Vertex]], graph: Graph, role: str) -> None:
    """Refuse parts that do not hold every vertex exactly once."""
    members = [vertex for part in parts for vertex in part]
    check_known(members, graph, role)
    counts = Counter(members)
    if repeated := [vertex for vertex, times in counts.items() if times > 1]:
        raise InputError(f"{role} repeats {name_some(repeated)}; put each vertex in one part")
    if missing := [vertex for vertex in graph if vertex not in counts]:
        raise InputError(f"{role} misses {name_some(missing)}; put each vertex in one part")


def fresh_names(prefix: str, taken: Container[Vertex], start: int = 0) -> Iterator[str]:
    """prefix0, prefix1, …, without the names that are taken."""
    return (name for number in count(start) if (name := f"{prefix}{number}") not in taken)


def largest_component(graph: Graph) -> int:
    """The number of vertices in the largest component; 0 for the empty graph."""
    return max(map(len, nx.connected_components(graph)), default=0)


def spelling(name: Vertex) -> str:
    """What must match when a name is typed: 7 as "7", and (0, 1) as "(0,1)"."""
    return unicodedata.normalize("NFC", str(name)).strip().replace(", ", ",")


Edge = tuple[Vertex, Vertex]
