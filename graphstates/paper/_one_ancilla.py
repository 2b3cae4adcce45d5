"""One ancilla in O(n⁶) time (Theorem 1.5). Graphs are bit rows, and vertex sets masks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import networkx as nx

from graphstates._clustering.patterns import Flip
from graphstates._clustering.result import Clustering, integrity_result
from graphstates._cuts.most_balanced_split import Cut, checked_cut
from graphstates._graphs.gf2 import bits_of, mask_of
from graphstates._graphs.numbered import bit_rows, component_masks, graph_of_rows
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates._splits.split_decomposition import SplitLeaf, SplitTree, split_decomposition
from graphstates.paper._balancing import weighted_list_balancing
from graphstates.paper._results import ancilla_result, limited
from simulate import InputError
from simulate._support.graphs import Graph, Vertex, positions
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, graph_of


class FlipSet(NamedTuple):
    """A set to flip, and the size of the largest component that it leaves."""

    width: int
    members: int

    def patterns(self) -> list[Flip]:
        return [Flip(bits_of(self.members))] if self.members else []


def one_ancilla_integrity(
    graph: State,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Clustering:
    """The 1-ancilla-integrity: the best flip after at most one local complementation.

    Takes O(n⁶) time. See Lemma 6.1.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        time_limit: Seconds to run, or None for no limit. There is no partial answer.
        verify: Whether to prove the protocol in stim.
        progress: A function that gets each `Progress`, or True to print them.

    Returns:
        An optimal `Clustering` whose `value` is the size of its largest cluster.

    Raises:
        InputError: If the graph is not simple or has over 20,000 vertices.
        TimeLimitError: If the time runs out.

    Example:
        >>> star = nx.star_graph(5)
        >>> flip_integrity(star).value, one_ancilla_integrity(star).value
        (3, 1)
    """
    graph = graph_of(graph)
    with limited(graph, time_limit, progress, fast="ancilla_integrity(graph, 1)") as clock:
        rows = bit_rows(graph)
        best = optimal_flip(rows, clock)
        steps: list[Vertex] = []
        for number, vertex in enumerate(graph):
            clock.report(f"local complementation {number + 1} of {len(rows)}", best.width, 1)
            found = optimal_flip(flipped(rows, rows[number]), clock)
            if found.width < best.width:
                best, steps = found, [vertex]
    return ancilla_result(graph, steps, best.patterns(), best.width, verify)


def flip_integrity(
    graph: State, *, time_limit: float | None = DEFAULT_TIME_LIMIT, verify: bool = True
) -> Clustering:
    """The flip-integrity: the better of the triangle search and the most balanced split.

    Takes O(n⁵) time. See the proof of Theorem 1.5.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        time_limit: Seconds to run, or None for no limit. There is no partial answer.
        verify: Whether to prove the protocol in stim.

    Returns:
        An optimal `Clustering` whose `value` is the size of its largest cluster.

    Raises:
        InputError: If the graph is not simple or has over 20,000 vertices.
        TimeLimitError: If the time runs out.

    Example:
        >>> flip_integrity(nx.complete_multipartite_graph(2, 2, 2)).value
        2
    """
    graph = graph_of(graph, form_matters=True)
    with limited(graph, time_limit, None, fast="flip_integrity") as clock:
        best = optimal_flip(bit_rows(graph), clock)
    width = best.width
    return integrity_result(
        graph, best.patterns(), promised=width, lower_bound=width, verify=verify, by_rank=True
    )


def most_balanced_split(graph: State, *, time_limit: float | None = DEFAULT_TIME_LIMIT) -> Cut:
    """A split of least width in a connected graph.

    Takes O(n²) time after the split decomposition. See Theorem 6.5.

    Args:
        graph: A connected simple graph, or such a state as `GraphState` takes. It is not changed.
        time_limit: Seconds to run, or None for no limit. There is no partial answer.

    Returns:
        An optimal `Cut` of rank at most 1.

    Raises:
        InputError: If the graph is not simple or has over 20,000 vertices, or is not connected.
        TimeLimitError: If the time runs out.

    Example:
        >>> most_balanced_split(nx.star_graph(6)).width
        4
    """
    graph = graph_of(graph)
    with limited(graph, time_limit, None, fast="most_balanced_split") as clock:
        if graph and not nx.is_connected(graph):
            raise InputError(
                "the graph is not connected, which the paper's algorithm needs; "
                "use graphstates.most_balanced_split"
            )
        side = balanced_side(graph, clock)
    number, width = positions(graph), max(len(side), len(graph) - len(side))
    return checked_cut(graph, [number[vertex] for vertex in side], 1, lower_bound=width)


def flipped(rows: Sequence[int], members: int) -> list[int]:
    """G∘S. On the neighbourhood of v, it is G∗v."""
    result = list(rows)
    for vertex in bits_of(members):
        result[vertex] ^= members ^ (1 << vertex)
    return result


def optimal_flip(rows: Sequence[int], clock: Clock) -> FlipSet:
    """An optimal flip set. Only a largest component is worth flipping (Lemma 6.2)."""
    clock.check()
    largest, second, *_ = [*sorted(component_masks(rows), key=int.bit_count, reverse=True), 0, 0]
    best = min(
        best_flip_with_many_components(rows, largest, clock),
        flip_across_balanced_split(rows, largest, clock),
    )
    return FlipSet(max(best.width, second.bit_count()), best.members)


def best_flip_with_many_components(rows: Sequence[int], component: int, clock: Clock) -> FlipSet:
    """The best flip that breaks a component in three or more, or the empty one.

    A triangle with its corners in three of the pieces determines the set: the vertices adjacent
    to at least two corners (Lemma 6.4).
    """
    best = FlipSet(component.bit_count(), 0)
    for x, y, z in _triangles(rows, component, clock):
        members = rows[x] & rows[y] | rows[x] & rows[z] | rows[y] & rows[z]
        sizes = _sizes_after(rows, members, component)
        if len(sizes) >= 3 and max(sizes) < best.width:
            best = FlipSet(max(sizes), members)
    return best


def flip_across_balanced_split(rows: Sequence[int], component: int, clock: Clock) -> FlipSet:
    """The flip on the ends of the edges that cross a component's most balanced split."""
    graph = graph_of_rows(rows, range(len(rows)))
    graph.remove_nodes_from([vertex for vertex in graph if not component >> vertex & 1])
    chosen = balanced_side(graph, clock)
    side = mask_of(vertex for vertex in graph if vertex in chosen)
    members = mask_of(v for v in graph if rows[v] & (~side if v in chosen else side))
    return FlipSet(max(_sizes_after(rows, members, component), default=0), members)


def balanced_side(graph: Graph, clock: Clock) -> set[Vertex]:
    """One side of a most balanced split of a connected graph."""
    if len(graph) < 2:
        return set()
    (tree,) = split_decomposition(graph).trees

    def width(choice: tuple[int, list[int]]) -> int:
        index, branches = choice
        weight = sum(tree.nodes[index].weights[branch] for branch in branches)
        return max(weight, len(graph) - weight)

    return _lift(tree, *min(_displayed_splits(tree, clock), key=width))


def _displayed_splits(tree: SplitTree, clock: Clock) -> Iterator[tuple[int, list[int]]]:
    """As a node and some branches: each tree edge, and the best lift at each clique or star."""
    for index, node in enumerate(tree.nodes):
        degree = len(node.weights)
        yield from ((index, [branch]) for branch in range(degree))
        if node.kind != "prime":
            sides = weighted_list_balancing(2, node.weights, [(0, 1)] * degree, clock)
            yield index, [branch for branch, side in enumerate(sides or ()) if side]


def _lift(tree: SplitTree, index: int, branches: list[int]) -> set[Vertex]:
    """The vertices behind these branches of a node."""
    side, seen = set(), {index}
    waiting = [tree.nodes[index].neighbours[branch] for branch in branches]
    while waiting:
        node = waiting.pop()
        if isinstance(node, SplitLeaf):
            side.add(node.vertex)
        elif node not in seen:
            seen.add(node)
            waiting += tree.nodes[node].neighbours
    return side


def _triangles(rows: Sequence[int], component: int, clock: Clock) -> Iterator[tuple[int, int, int]]:
    for x in bits_of(component):
        clock.check()
        for y in bits_of(rows[x] & ((1 << x) - 1)):
            for z in bits_of(rows[x] & rows[y] & ((1 << y) - 1)):
                clock.check()
                yield x, y, z


def _sizes_after(rows: Sequence[int], members: int, component: int) -> list[int]:
    return [piece.bit_count() for piece in component_masks(flipped(rows, members), component)]
