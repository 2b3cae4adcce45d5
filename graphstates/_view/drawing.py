"""The public drawings. Each returns a matplotlib figure and needs the `plot` extra."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from graphstates._search.bounds import Bounded
from graphstates._splits.split_decomposition import SplitDecomposition
from graphstates._view.canvas import figure_of, new_figure, to_figure
from graphstates._view.curves import plot_curves
from graphstates._view.matrix_pictures import matrices_picture
from graphstates._view.positions import Coordinates
from graphstates._view.scenes import (
    clustering_picture,
    graph_picture,
    network_of,
    protocol_picture,
    state_picture,
)
from graphstates._view.subjects import ClusteringLike, StateLike
from graphstates._view.trees import split_picture
from simulate import InputError, Protocol
from simulate._support.graphs import Graph, Vertex

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_A_CLUSTERING = "a Clustering, as from ancilla_integrity(graph, k)"


def draw_graph(
    graph: Graph | StateLike,
    *,
    groups: Iterable[Collection[Vertex]] | None = None,
    pos: Coordinates | None = None,
    labels: bool = True,
    title: str = "",
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw a networkx graph, or a `GraphState` with its gates. Each of `groups` gets a colour.

    Past 1,000 qubits or 3,000 edges the matrix is drawn instead.

    Args:
        graph: A simple graph or a `GraphState`.
        groups: Sets of qubits to colour.
        pos: An (x, y) for each qubit. By default its own coordinates, or a layout chosen for the
            graph.
        labels: Whether to write the names of the qubits.
        title: The text above the picture.
        ax: The matplotlib axes to draw on. By default a new figure.

    Returns:
        The matplotlib figure.

    Raises:
        InputError: If the graph is not simple, or `groups` or `pos` do not fit its qubits.
        MissingExtraError: If matplotlib is not installed.

    Example:
        >>> import networkx as nx
        >>> figure = draw_graph(nx.cycle_graph("abc"), groups=[{"a", "b"}])
        >>> [text.get_text() for text in figure.axes[0].texts]
        ['a', 'b', 'c']
    """
    if isinstance(graph, StateLike):
        picture = state_picture(graph, groups=groups, pos=pos, labels=labels, title=title)
    else:
        picture = graph_picture(graph, groups=groups, pos=pos, labels=labels, title=title)
    return to_figure(picture, ax)


def draw_clustering(
    result: ClusteringLike,
    *,
    pos: Coordinates | None = None,
    labels: bool = True,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw a `Clustering`: before, the resource with its ancillas, and after.

    Each qubit has the same place in all three. Graphs too large for `draw_graph` get the picture
    of `draw_matrices`.

    Args:
        result: A `Clustering`, as from `ancilla_integrity`.
        pos: An (x, y) for each qubit. By default its own coordinates, or a layout chosen for the
            graph.
        labels: Whether to write the names of the qubits.
        ax: The matplotlib axes to draw on. By default a new figure.

    Returns:
        The matplotlib figure.

    Raises:
        InputError: If `result` is no `Clustering`, or `pos` does not fit its qubits.
        MissingExtraError: If matplotlib is not installed.

    Example:
        >>> import graphstates as gs
        >>> figure = draw_clustering(gs.ancilla_integrity(gs.graph_family("multipartite:4,4,4"), 1))
        >>> "3 clusters of 4 qubits" in [text.get_text() for text in figure.axes[0].texts]
        True
    """
    _expect(hasattr(type(result), "keep_protocol"), result, _A_CLUSTERING)
    return to_figure(clustering_picture(result, pos=pos, labels=labels), ax)


def draw_protocol(
    protocol: Protocol,
    *,
    pos: Coordinates | None = None,
    labels: bool = True,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw any `Protocol` in the three panels of `draw_clustering`.

    Args:
        protocol: A `Protocol`, such as a result's.
        pos: An (x, y) for each qubit. By default its own coordinates, or a layout chosen for the
            graph.
        labels: Whether to write the names of the qubits.
        ax: The matplotlib axes to draw on. By default a new figure.

    Returns:
        The matplotlib figure.

    Raises:
        InputError: If `protocol` is none, or `pos` does not fit its qubits.
        MissingExtraError: If matplotlib is not installed.

    Example:
        >>> import graphstates as gs
        >>> state = gs.GraphState(gs.graph_family("path:3"))
        >>> _ = state.measure(1, "Y")
        >>> figure = draw_protocol(state.to_protocol())
        >>> "Measure 1 qubit in Y" in [text.get_text() for text in figure.axes[0].texts]
        True
    """
    _expect(isinstance(protocol, Protocol), protocol, "a Protocol, such as result.protocol")
    return to_figure(protocol_picture(protocol, network_of(protocol), pos=pos, labels=labels), ax)


def draw_matrices(result: ClusteringLike, *, ax: "Axes | None" = None) -> "Figure":
    """Draw a `Clustering` as a sum of adjacency matrices, ordered by cluster.

    The middle matrix is the low-rank perturbation of a rank or flip result, and otherwise holds
    the pairs that the protocol toggles.

    Takes time linear in the number of edges, besides that rank.

    Args:
        result: A `Clustering`, as from `ancilla_integrity`.
        ax: The matplotlib axes to draw on. By default a new figure.

    Returns:
        The matplotlib figure.

    Raises:
        InputError: If `result` is no `Clustering`.
        MissingExtraError: If matplotlib is not installed.

    Example:
        >>> import graphstates as gs
        >>> figure = draw_matrices(gs.flip_integrity(gs.graph_family("multipartite:4,4,4")))
        >>> "Rank 1 over GF(2)" in [text.get_text() for text in figure.axes[0].texts]
        True
    """
    _expect(hasattr(type(result), "keep_protocol"), result, _A_CLUSTERING)
    return to_figure(matrices_picture(result.protocol, result.original, result.perturbation), ax)


def draw_split_tree(decomposition: SplitDecomposition, *, ax: "Axes | None" = None) -> "Figure":
    """Draw a split decomposition of up to 300 qubits, with each node's quotient inside it.

    Args:
        decomposition: The result of `split_decomposition`.
        ax: The matplotlib axes to draw on. By default a new figure.

    Returns:
        The matplotlib figure.

    Raises:
        InputError: If it is no split decomposition, or too large.
        MissingExtraError: If matplotlib is not installed.

    Example:
        >>> import graphstates as gs
        >>> figure = draw_split_tree(gs.split_decomposition(gs.graph_family("path:4")))
        >>> [text.get_text() for text in figure.axes[0].texts][4:]
        ['qubit', 'star', 'split']
    """
    wanted = "the result of split_decomposition(graph)"
    _expect(isinstance(decomposition, SplitDecomposition), decomposition, wanted)
    return to_figure(split_picture(decomposition), ax)


def draw_curve(
    curves: Sequence[Bounded] | Mapping[str, Sequence[Bounded]], *, ax: "Axes | None" = None
) -> "Figure":
    """Chart the largest cluster against k, from results for k = 0, 1, 2, … or several named lists.

    A value that is not proven optimal is hollow, with a bar down to its lower bound.

    Args:
        curves: The results of `integrity_curve`, or a name for each of several such lists.
        ax: The matplotlib axes to draw on. By default a new figure.

    Returns:
        The matplotlib figure.

    Raises:
        InputError: If a curve is no list of results.
        MissingExtraError: If matplotlib is not installed.

    Example:
        >>> import graphstates as gs
        >>> graph = gs.graph_family("path:9")
        >>> figure = draw_curve([gs.ancilla_integrity(graph, k) for k in (0, 1)])
        >>> list(map(int, figure.axes[0].lines[0].get_ydata()))
        [9, 4]
    """
    named = curves if isinstance(curves, Mapping) else {"": curves}
    for results in named.values():
        fits = isinstance(results, Sequence) and all(isinstance(r, Bounded) for r in results)
        _expect(fits, results, "a list of results for k = 0, 1, …, as from integrity_curve")
    if ax is None:
        figure = new_figure(540, 270)
        figure.set_layout_engine("constrained")
        ax = figure.add_subplot()
    plot_curves(ax, named)
    return figure_of(ax)


def _expect(fits: bool, given: object, wanted: str) -> None:
    if not fits:
        raise InputError(f"cannot draw this {type(given).__name__}; give {wanted}")
