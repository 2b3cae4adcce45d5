"""The modules or the map of a distribution, with the Bell pairs on each link."""

import typing
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import networkx as nx
import numpy as np

from graphstates._view.canvas import to_figure
from graphstates._view.captions import text_width
from graphstates._view.panels import names
from graphstates._view.picture import (
    FAINT,
    INK,
    MUTED,
    PALETTE,
    PAPER,
    QUBIT,
    Dot,
    Lines,
    Mark,
    Picture,
    Text,
    straight,
    titled,
)
from graphstates._view.positions import Coordinates, layout
from graphstates._view.spacing import along
from graphstates._view.stage import MOST_EDGES, MOST_QUBITS, Stage, drawable, set_stage, side_for
from graphstates._view.storyboard import Key, with_key
from simulate import InputError
from simulate._support.graphs import Edge, Graph, Vertex
from simulate._support.messages import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_NUMBER_SIZE, _MOST_TAGGED = 9.0, 30
#: With more links, those of a single pair go without a number.
_MOST_LINKS_ALL_NUMBERED = 15


class DistributionLike(typing.Protocol):
    """A `Distribution`, which lies in a higher layer."""

    @property
    def value(self) -> int: ...
    @property
    def lower_bound(self) -> int: ...
    @property
    def per_edge(self) -> int: ...
    @property
    def topology(self) -> Graph | None: ...
    @property
    def capacities(self) -> Mapping[Vertex, int] | None: ...
    @property
    def sites(self) -> Mapping[Vertex, Vertex]: ...
    @property
    def pairs(self) -> Mapping[Edge, int]: ...


def draw_distribution(
    distribution: DistributionLike,
    *,
    pos: Coordinates | None = None,
    labels: bool = True,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw the sites or modules, with the Bell pairs on each link.

    Args:
        distribution: The result of `fewest_pairs` or `place_on_modules`.
        pos: An (x, y) for each site. By default its longitude and latitude, or a layout chosen for
            the topology.
        labels: Whether to write the names of the sites.
        ax: The matplotlib axes to draw on. By default a new figure.

    Returns:
        The matplotlib figure.

    Raises:
        InputError: If it is no such result, `pos` does not fit, or over 1,000 sites are in use.
        MissingExtraError: If matplotlib is not installed.

    See Also:
        `draw_graph` with `groups` shows which qubits share a site.

    Example:
        >>> import graphstates as gs
        >>> made = gs.fewest_pairs(gs.graph_family("cycle:4"), ["Delft", "Delft", "Ede", "Ede"])
        >>> "2 Bell pairs" in [text.get_text() for text in draw_distribution(made).axes[0].texts]
        True
    """
    if not hasattr(distribution, "per_edge"):
        raise InputError(
            f"this is a {type(distribution).__name__}; give the result of fewest_pairs or "
            "place_on_modules"
        )
    return to_figure(pair_picture(distribution, pos=pos, labels=labels), ax)


def pair_picture(
    made: DistributionLike, *, pos: Coordinates | None = None, labels: bool = True
) -> Picture:
    """The map, with the headline figures above it."""
    held, pairs = Counter(made.sites.values()), made.pairs
    graph, is_map = _sites_and_links(made), made.topology is not None
    # Sites that are all linked stand in a ring, whichever of the links are used.
    places = layout(graph if is_map or len(graph) < 3 else nx.cycle_graph(graph), (), pos)
    is_tagged = len(held) <= _MOST_TAGGED and max(held.values(), default=0) > 1
    tags = {site: counted(count, "qubit") for site, count in held.items() if is_tagged}
    side = side_for(len(graph), panels=1)
    stage = set_stage(places, [graph], side=side, notable=held, tags=tags, labels=labels)
    idle = [(u, v) for u, v in graph.edges if (u, v) not in pairs and (v, u) not in pairs]
    most = max(pairs.values(), default=1)
    marks: list[Mark] = [Lines(stage.curves(idle), FAINT, 0.8)]
    marks += [Lines(stage.curves([link]), PALETTE[0], _width(n, most)) for link, n in pairs.items()]
    marks += _numbers(stage, pairs)
    marks += [Dot(stage.points[s], stage.radius, QUBIT if held[s] else PAPER, MUTED) for s in graph]
    marks += [*names(stage, dict.fromkeys(graph, INK)), *stage.tags.values()]

    stroke = straight([(-6, 6)])
    key: Key = [(Dot(0j, 5, QUBIT, MUTED), "holds qubits")]
    key += [(Dot(0j, 5, PAPER, MUTED), "holds none")] * (len(graph) > len(held))
    for count in sorted({min(pairs.values()), most} if pairs else ()):
        key.append((Lines(stroke, PALETTE[0], _width(count, most)), counted(count, "pair")))
    key += [(Lines(stroke, FAINT, 0.8), "unused link")] * bool(idle)
    total = sum(pairs.values())
    title = counted(total, "Bell pair") + f" at a cost of {made.value:,}" * (made.value != total)
    proof = (
        "Proven optimal" if made.value == made.lower_bound else f"Lower bound {made.lower_bound:,}"
    )
    figures = f"{proof}. One pair an edge would come to {made.per_edge:,}."
    return with_key(titled(Picture(stage.width, stage.height, marks), title, figures), key, "")


def _sites_and_links(made: DistributionLike) -> Graph:
    """The whole topology, or of a huge one the part in use."""
    if made.topology and drawable(made.topology):
        return nx.restricted_view(made.topology, (), list(nx.selfloop_edges(made.topology)))
    graph: Graph = nx.Graph()
    graph.add_nodes_from([*(made.capacities or ()), *made.sites.values()])
    graph.add_edges_from(made.pairs)
    if made.topology:
        graph.add_nodes_from((site, made.topology.nodes[site]) for site in list(graph))
    if not drawable(graph):
        raise InputError(
            f"the pairs use {len(graph):,} sites and {graph.number_of_edges():,} links; a map has "
            f"room for {MOST_QUBITS:,} and {MOST_EDGES:,}, so read them in `pairs` instead"
        )
    return graph


def _width(count: int, most: int) -> float:
    return 1.6 + min(3.5, most - 1) * (count - 1) / max(most - 1, 1)


def _numbers(stage: Stage, pairs: Mapping[Edge, int]) -> Iterator[Mark]:
    """Each link's pairs, at the point on it that is farthest from other links and numbers."""
    points = along(stage.curves(pairs), 21)
    taken: list[complex] = list(stage.points.values())
    for index, count in enumerate(pairs.values()):
        if count == 1 and len(pairs) > _MOST_LINKS_ALL_NUMBERED:
            continue
        others = np.concatenate([np.delete(points, index, axis=0).ravel(), taken])
        spots = points[index, [10, 8, 12, 6, 14]]
        room = np.minimum(abs(spots[:, None] - others).min(axis=1), 2 * _NUMBER_SIZE)
        taken.append(at := complex(spots[room.argmax()]))
        yield Dot(at, max(5.5, text_width(str(count), _NUMBER_SIZE) / 2 + 1), PAPER)
        yield Text(at, str(count), _NUMBER_SIZE, bold=True)
