"""The split decomposition of a graph, in the user's vertex names."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, pairwise, product

import networkx as nx

from graphstates._graphs.numbered import neighbour_lists
from graphstates._graphs.traversal import components
from graphstates._splits.marker_tree import Kind
from graphstates._splits.split_tree import FlatTree, split_tree
from simulate._support.graphs import Graph, Vertex, name_some
from simulate._support.html_tables import html_table
from simulate._support.stabilizer_states import State, graph_of


@dataclass(frozen=True, slots=True)
class SplitLeaf:
    """A vertex of the graph, as a leaf of a split tree.

    Attributes:
        vertex: Its name in the graph.
    """

    vertex: Vertex


@dataclass(frozen=True, slots=True)
class SplitNode:
    """An inner node of a split tree.

    Attributes:
        kind: "clique", "star", or "prime" if the quotient has no split with two vertices a side.
        neighbours: Leaves, and other nodes by their index in the tree's `nodes`.
        weights: The number of vertices behind each neighbour.
        centre: The position in `neighbours` of a star's centre; None for the other kinds.
    """

    kind: Kind
    neighbours: tuple[SplitLeaf | int, ...]
    weights: tuple[int, ...]
    centre: int | None
    _prime_edges: tuple[tuple[int, int], ...] = field(repr=False)

    def quotient(self) -> Graph:
        """The label graph on positions in `neighbours`: two are joined if their branches are.

        Returns:
            A new graph on 0, 1, …, with a vertex for each of `neighbours`.

        Example:
            >>> import networkx as nx
            >>> (tree,) = split_decomposition(nx.cycle_graph(5)).trees
            >>> nx.is_isomorphic(tree.nodes[0].quotient(), nx.cycle_graph(5))
            True
        """
        graph: Graph = nx.empty_graph(len(self.neighbours))
        graph.add_edges_from(self._edges())
        return graph

    def _edges(self) -> Iterator[tuple[int, int]]:
        positions = range(len(self.neighbours))
        if self.kind == "clique":
            return combinations(positions, 2)
        if self.centre is not None:
            return ((self.centre, other) for other in positions if other != self.centre)
        return iter(self._prime_edges)


@dataclass(frozen=True, slots=True)
class SplitTree:
    """The reduced split tree of one component.

    Attributes:
        vertices: The component, in depth-first order of the leaves.
        nodes: The inner nodes. Each but the first has its parent, an earlier node, as its last
            neighbour. A component of one or two vertices has a single clique node.
    """

    vertices: tuple[Vertex, ...]
    nodes: tuple[SplitNode, ...]

    def splits(self) -> Iterator[tuple[frozenset[Vertex], frozenset[Vertex]]]:
        """The two sides of each edge between inner nodes, each pair built when asked for.

        The component's other splits cut off one vertex, or share out the branches of a clique
        or star node.

        Yields:
            The side that lies away from the first node, and the rest of the component.

        Example:
            >>> import networkx as nx
            >>> (tree,) = split_decomposition(nx.path_graph(4)).trees
            >>> [(sorted(side), sorted(rest)) for side, rest in tree.splits()]
            [([2, 3], [0, 1])]
        """
        everything = frozenset(self.vertices)
        starts = {0: 1}
        for index, node in enumerate(self.nodes):
            start = starts.pop(index)
            for child, weight in zip(node.neighbours[:-1], node.weights, strict=False):
                if isinstance(child, int):
                    starts[child] = start
                    side = frozenset(self.vertices[start : start + weight])
                    yield side, everything - side
                start += weight

    def _edges(self) -> Iterator[tuple[Vertex, Vertex]]:
        # For each finished node, the vertices below it that have neighbours above it.
        frontier: dict[int, list[Vertex]] = {}
        for index, node in reversed(list(enumerate(self.nodes))):
            ends = [
                [other.vertex] if isinstance(other, SplitLeaf) else frontier.pop(other, [])
                for other in node.neighbours
            ]
            frontier[index] = []
            for i, j in node._edges():
                yield from product(ends[i], ends[j])
                if max(i, j) == len(ends) - 1:
                    frontier[index].extend(ends[min(i, j)])


@dataclass(frozen=True, slots=True)
class SplitDecomposition:
    """A graph's split decomposition.

    Attributes:
        trees: One tree for each component, largest first.
    """

    trees: tuple[SplitTree, ...]

    def _repr_html_(self) -> str:
        kinds = ("clique", "star", "prime")
        rows = (
            (
                len(tree.vertices),
                *(sum(node.kind == kind for node in tree.nodes) for kind in kinds),
                name_some(tree.vertices),
            )
            for tree in self.trees
        )
        header = ("Size", *(f"{kind.title()} nodes" for kind in kinds), "Component")
        return html_table("Split decomposition; draw_split_tree draws it", rows, header)

    def to_graph(self) -> Graph:
        """The graph, rebuilt from the trees alone and without attributes.

        Returns:
            A new graph with the same vertices and edges as the one that was decomposed.

        Example:
            >>> import networkx as nx
            >>> split_decomposition(nx.path_graph(4)).to_graph().number_of_edges()
            3
        """
        graph: Graph = nx.Graph()
        for tree in self.trees:
            graph.add_nodes_from(tree.vertices)
            graph.add_edges_from(tree._edges())
        return graph


def split_decomposition(graph: State) -> SplitDecomposition:
    """The reduced split decomposition: for each component, a tree that shows all its splits.

    A split is a cut whose crossing edges form a complete bipartite graph, so a cut of cut-rank 1.
    The tree's leaves are the vertices. The splits are its edges, and the ways to share out the
    branches of one clique or star node. Reduced means that no two cliques are neighbours and no
    star's centre points at a tip of another star, which makes the tree unique.

    Takes O((n + m) log n) time at worst, linear memory and no recursion.

    Gioan, Paul, Tedder and Corneil, "Practical and efficient split decomposition via
    graph-labelled trees", Algorithmica 69 (2014), arXiv:1104.3283.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.

    Returns:
        A `SplitDecomposition` in the graph's own names.

    Raises:
        InputError: If the graph is not simple.

    See Also:
        `draw_split_tree` draws it, and `most_balanced_split` picks the most even split.

    Example:
        >>> import networkx as nx
        >>> ring = nx.cycle_graph("abcde")
        >>> ring.add_edge("c", "tail")
        >>> (tree,) = split_decomposition(ring).trees
        >>> [node.kind for node in tree.nodes]
        ['prime', 'star']
        >>> [(sorted(side), sorted(rest)) for side, rest in tree.splits()]
        [(['c', 'tail'], ['a', 'b', 'd', 'e'])]
    """
    graph = graph_of(graph)
    names = list(graph)
    neighbours = neighbour_lists(graph)
    trees = (split_tree(neighbours, part, labels=True) for part in components(neighbours))
    return SplitDecomposition(tuple(_named(tree, names) for tree in trees))


def _named(tree: FlatTree, names: list[Vertex]) -> SplitTree:
    vertices = tuple(names[leaf] for leaf in tree.leaves)
    # A node is known by the interval of leaves below it.
    index_of = {(fork.bounds[0], fork.bounds[-2]): i for i, fork in enumerate(tree.forks)}
    parent: dict[int, SplitLeaf | int] = {0: SplitLeaf(vertices[0])}
    nodes = []
    for index, fork in enumerate(tree.forks):
        around: list[SplitLeaf | int] = []
        for start, stop in pairwise(fork.bounds[:-1]):
            if stop - start == 1:
                around.append(SplitLeaf(vertices[start]))
            else:
                around.append(index_of[start, stop])
                parent[index_of[start, stop]] = index
        around.append(parent.pop(index))
        weights = tuple(fork.weights())
        nodes.append(SplitNode(fork.kind, tuple(around), weights, fork.centre, fork.edges))
    return SplitTree(vertices, tuple(nodes))
