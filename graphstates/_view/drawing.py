"""The public drawings. Each returns a matplotlib figure and needs the `plot` extra."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from graphstates._search.bounds import Bounded
from graphstates._splits.split_decomposition import SplitDecomposition
from graphstates._view.canvas import figure_of, new_figure, to_figure
from graphstates._view.choices import result_picture
from graphstates._view.curve_tables import check_curve
from graphstates._view.curves import chart_inches, plot_curves
from graphstates._view.matrix_pictures import matrix_sum
from graphstates._view.picture import padded
from graphstates._view.positions import Coordinates
from graphstates._view.scenes import (
    graph_picture,
    state_picture,
)
from graphstates._view.subjects import ChoicesLike, ClusteringLike, GivenState, StateLike
from graphstates._view.trees import split_picture
from simulate import Estimate, InputError, Protocol
from simulate._support.graphs import Vertex
from simulate._support.stabilizer_states import State, graph_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from simulate import NetworkReport

_A_CLUSTERING = "a Clustering, as from ancilla_integrity(graph, k)"


def draw_graph(
    graph: State,
    *,
    groups: Iterable[Collection[Vertex]] | None = None,
    pos: Coordinates | None = None,
    labels: bool = True,
    title: str = "",
    ax: Axes | None = None,
) -> Figure:
    """Draw a networkx graph, or a `GraphState` with its gates. Each of `groups` gets a colour.

    A dense or huge graph is drawn as its matrix, and the groups as lists of names.

    Args:
        graph: A simple graph, or any state that `GraphState` takes.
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

    See Also:
        `draw_clustering` shows a result, and `GraphState.draw` calls this function.

    Example:
        >>> import networkx as nx
        >>> figure = draw_graph(nx.cycle_graph("abc"), groups=[{"a", "b"}])
        >>> [text.get_text() for text in figure.axes[0].texts]
        ['a', 'b', 'c']
    """
    state = graph if isinstance(graph, StateLike) else GivenState(graph_of(graph))
    if state is graph or state.gates:
        picture = state_picture(state, groups=groups, pos=pos, labels=labels, title=title)
    else:
        picture = graph_picture(state.graph, groups=groups, pos=pos, labels=labels, title=title)
    return to_figure(picture, ax)


def draw_clustering(
    result: ClusteringLike | ChoicesLike,
    *,
    panel: str | int | None = None,
    names: Sequence[str] | None = None,
    pos: Coordinates | None = None,
    labels: bool = True,
    ax: Axes | None = None,
) -> Figure:
    """Draw a `Clustering`: before, the resource with its ancillas, and after.

    Each qubit has the same place in all three. A `ClusteringMenu` has a panel for each choice
    instead of the last. A dense or huge graph gets the picture of `draw_matrices` and lists of
    names.

    Args:
        result: A `Clustering`, as from `ancilla_integrity`, or a `ClusteringMenu`.
        panel: One panel to draw alone: "before", "resource" or "after", or a choice's name or its
            number from 1.
        names: For a menu, a name for each choice.
        pos: An (x, y) for each qubit. By default its own coordinates, or a layout chosen for the
            graph.
        labels: Whether to write the names of the qubits.
        ax: The matplotlib axes to draw on. By default a new figure.

    Returns:
        The matplotlib figure.

    Raises:
        InputError: If `result` is neither, or `panel`, `names` or `pos` does not fit it.
        MissingExtraError: If matplotlib is not installed.

    See Also:
        `draw_matrices` shows the same change in the adjacency matrix.

    Example:
        >>> import graphstates as gs
        >>> figure = draw_clustering(gs.ancilla_integrity(gs.graph_family("multipartite:4,4,4"), 1))
        >>> "3 clusters of 4 qubits" in [text.get_text() for text in figure.axes[0].texts]
        True
    """
    _expect(hasattr(type(result), "original"), result, _A_CLUSTERING)
    return to_figure(result_picture(result, names=names, only=panel, pos=pos, labels=labels), ax)


def draw_protocol(
    protocol: Protocol | ChoicesLike,
    *,
    graph: State | None = None,
    panel: str | int | None = None,
    names: Sequence[str] | None = None,
    pos: Coordinates | None = None,
    labels: bool = True,
    ax: Axes | None = None,
) -> Figure:
    """Draw any `Protocol` in the three panels of `draw_clustering`.

    Args:
        protocol: A `Protocol`, such as a result's. A `SharedResource` is drawn as its resource and
            each of its targets.
        graph: The network that the protocol starts from. It lends its coordinates, which a
            protocol does not keep.
        panel: One panel to draw alone, as in `draw_clustering`.
        names: For a shared resource, a name for each target.
        pos: An (x, y) for each qubit. By default its own coordinates, or a layout chosen for the
            graph.
        labels: Whether to write the names of the qubits.
        ax: The matplotlib axes to draw on. By default a new figure.

    Returns:
        The matplotlib figure.

    Raises:
        InputError: If `protocol` is neither, or another argument does not fit it.
        MissingExtraError: If matplotlib is not installed.

    See Also:
        `draw_clustering` draws a solver's result, with its bounds.

    Example:
        >>> import graphstates as gs
        >>> state = gs.GraphState(gs.graph_family("path:3"))
        >>> _ = state.measure(1, "Y")
        >>> figure = draw_protocol(state.to_protocol())
        >>> "Measure 1 qubit in Y" in [text.get_text() for text in figure.axes[0].texts]
        True
    """
    fits = isinstance(protocol, Protocol) or hasattr(protocol, "protocols")
    _expect(fits, protocol, "a Protocol, such as result.protocol")
    if graph is not None:
        graph = graph_of(graph)
    picture = result_picture(protocol, graph=graph, names=names, only=panel, pos=pos, labels=labels)
    return to_figure(picture, ax)


def draw_network(
    report: NetworkReport,
    *,
    pos: Coordinates | None = None,
    labels: bool = True,
    ax: Axes | None = None,
) -> Figure:
    """Draw a map of the fibres: wide where many routes run, and dark where a pair takes long.

    Args:
        report: The result of `simulate_network`, or its `on_demand`.
        pos: An (x, y) for each site. By default its longitude and latitude, or a layout chosen for
            the network.
        labels: Whether to write the names of the sites.
        ax: The matplotlib axes to draw on. By default a new figure.

    Returns:
        The matplotlib figure.

    Raises:
        InputError: If `report` is none, `pos` does not fit, or the routes use over 1,000 sites.
        MissingExtraError: If matplotlib is not installed.

    See Also:
        `simulate_network` makes the report.

    Example:
        >>> import networkx as nx
        >>> import graphstates as gs
        >>> pair = gs.Protocol(nx.Graph(["AB"]), {}, {}, nx.Graph(["AB"]))
        >>> topology = nx.Graph([("A", "B", {"length_km": 50})])
        >>> figure = draw_network(gs.simulate_network(pair, topology, shots=100))
        >>> "1 route" in [text.get_text() for text in figure.axes[0].texts]
        True
    """
    from graphstates._view.route_map import route_picture
    from simulate import NetworkReport

    _expect(isinstance(report, NetworkReport), report, "the report of simulate_network")
    return to_figure(route_picture(report, pos=pos, labels=labels), ax)


def draw_matrices(result: ClusteringLike, *, ax: Axes | None = None) -> Figure:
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

    See Also:
        `rank_integrity` finds the matrix, and `draw_clustering` shows the graphs.

    Example:
        >>> import graphstates as gs
        >>> figure = draw_matrices(gs.flip_integrity(gs.graph_family("multipartite:4,4,4")))
        >>> "Rank 1 over GF(2)" in [text.get_text() for text in figure.axes[0].texts]
        True
    """
    _expect(hasattr(type(result), "keep_protocol"), result, _A_CLUSTERING)
    return to_figure(padded(matrix_sum(result.protocol, result.original, result.perturbation)), ax)


def draw_split_tree(decomposition: SplitDecomposition, *, ax: Axes | None = None) -> Figure:
    """Draw a split decomposition of up to 300 qubits, with each node's quotient inside it.

    Args:
        decomposition: The result of `split_decomposition`.
        ax: The matplotlib axes to draw on. By default a new figure.

    Returns:
        The matplotlib figure.

    Raises:
        InputError: If it is no split decomposition, or too large.
        MissingExtraError: If matplotlib is not installed.

    See Also:
        `split_decomposition` makes the trees.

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
    curves: Sequence[Bounded] | Mapping[str, Sequence[Bounded]],
    *,
    alone: bool = False,
    fidelities: Sequence[Estimate] | Mapping[str, Sequence[Estimate]] | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Chart the largest cluster against k, from results for k = 0, 1, 2, … or several named lists.

    A value that is not proven optimal is hollow, with a bar down to its lower bound.

    Args:
        curves: The results of `integrity_curve`, or a name for each of several such lists.
        alone: Whether to add a panel with the number of qubits that are left alone.
        fidelities: For one more panel, a fidelity for each result, in the shape of `curves`.
        ax: The matplotlib axes to draw on, which further panels divide. By default a new figure.

    Returns:
        The matplotlib figure.

    Raises:
        InputError: If a curve is no list of results, or the fidelities do not fit.
        MissingExtraError: If matplotlib is not installed.

    See Also:
        `integrity_curve` makes the results, and `curve_table` lists them.

    Example:
        >>> import graphstates as gs
        >>> graph = gs.graph_family("path:9")
        >>> figure = draw_curve([gs.ancilla_integrity(graph, k) for k in (0, 1)])
        >>> list(map(int, figure.axes[0].lines[0].get_ydata()))
        [9, 4]
    """
    named = curves if isinstance(curves, Mapping) else {"": curves}
    given = {} if fidelities is None else fidelities
    by_name = given if isinstance(given, Mapping) else {"": given}
    for name, results in named.items():
        check_curve(results, alone, by_name.get(name, ()) if by_name else None)
    if ax is None:
        width, height = chart_inches(alone, bool(by_name))
        figure = new_figure(72 * width, 72 * height)
        figure.set_layout_engine("constrained")
        ax = figure.add_subplot()
    plot_curves(ax, named, alone, by_name)
    return figure_of(ax)


def _expect(fits: bool, given: object, wanted: str) -> None:
    if not fits:
        raise InputError(f"cannot draw this {type(given).__name__}; give {wanted}")
