"""The reduction from Clique to ancilla integrity. docs/proofs/hardness.md has the proof."""

from __future__ import annotations

from itertools import count, product
from math import comb

import networkx as nx

from graphstates._graphs.size_limits import check_graph_size
from simulate._support.arguments import whole_number
from simulate._support.graphs import Graph, Vertex
from simulate._support.stabilizer_states import State, graph_of

# With k = 3, three deletions on three edges would free as much as a triangle does.
_LEAST_K = 4


def ancilla_hardness_instance(graph: State, k: int) -> tuple[Graph, int]:
    """A graph and a size t that `k` ancillas reach exactly if `graph` has a clique of `k` vertices.

    So ancilla integrity is W[1]-hard in k, as the paper conjectures. The reduction is this
    project's own, and is not peer-reviewed. For n vertices and m edges, the new graph has about
    km(kn + m) vertices, and no cycle of fewer than 2k + 3.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        k: The size of the clique, and the number of ancillas; at least 4.

    Returns:
        The new graph and t. Its vertices are numbers, and `list(graph)[i]` became vertex i.
        Deleting those of a clique leaves clusters of at most t.

    Raises:
        InputError: If the graph is not simple, `k` is below 4, or the new graph would be too large.

    See Also:
        `clique_gadget` is the paper's own reduction, to rank integrity.

    Example:
        >>> import networkx as nx
        >>> instance, t = ancilla_hardness_instance(nx.complete_graph(5), 4)
        >>> from graphstates import paper
        >>> clustering = paper.clustering_from_deletion(instance, [0, 1, 2, 3])
        >>> len(instance), t, clustering.value <= t
        (1275, 579, True)
    """
    source = nx.convert_node_labels_to_integers(graph_of(graph, form_matters=True))
    k = whole_number(k, "k", _LEAST_K)
    # Edges of their own add no clique, and make t large enough to hold an edge's leaves.
    padding, length = max(0, comb(k, 2) + 1 - len(source.edges)), -(-(2 * k + 3) // 3)
    vertices, edges = len(source) + 2 * padding, len(source.edges) + padding
    frame = vertices + k + 1 + (length - 1) * (edges + (k + 1) * vertices)
    leaves = frame + 1
    check_graph_size("the instance", vertices=frame + edges * leaves, edges=(edges + 2) * leaves)
    source.add_edges_from((first, first + 1) for first in range(len(source), vertices, 2))

    instance: Graph = nx.empty_graph(vertices + k + 1)
    fresh = count(len(instance))

    def join(first: Vertex, last: Vertex) -> int:
        """Add a long path, and return one of its inner vertices."""
        inner = [next(fresh) for _ in range(length - 1)]
        nx.add_path(instance, [first, *inner, last])
        return inner[0]

    for hub, vertex in product(range(vertices, vertices + k + 1), source):
        join(hub, vertex)
    for stem in [join(u, v) for u, v in source.edges]:
        instance.add_edges_from((stem, next(fresh)) for _ in range(leaves))
    return instance, len(instance) - comb(k, 2) * leaves
