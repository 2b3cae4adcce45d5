"""Adjacency matrices ordered by cluster. They suit graphs of any size."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from graphstates._graphs.gf2 import rank
from graphstates._graphs.numbered import bit_rows
from graphstates._view.captions import label, sizes_text, text_width
from graphstates._view.picture import (
    FAINT,
    INK,
    MUTED,
    PALETTE,
    PAPER,
    Lines,
    Mark,
    Picture,
    Points,
    Raster,
    Text,
    beside,
    channels,
    line_of,
    stacked,
    straight,
    titled,
)
from graphstates._view.storyboard import size_text
from simulate import Protocol
from simulate._support.graphs import Graph, Vertex, positions
from simulate._support.messages import counted

_SIDE, _MOST_CELLS, _MOST_NAMED = 220.0, 220, 24


class _Grid:
    """Rows and columns in the order of the clusters; beyond `_MOST_CELLS`, several share a cell."""

    def __init__(self, graph: Graph, clusters: Sequence[Collection[Vertex]]) -> None:
        cluster_of = {vertex: i for i, cluster in enumerate(clusters) for vertex in cluster}
        self.order = sorted(graph, key=lambda vertex: cluster_of.get(vertex, len(clusters)))
        self.cells = max(1, min(len(graph), _MOST_CELLS))
        self._row: Mapping[Vertex, int] = positions(self.order)
        firsts = -(-np.arange(self.cells) * len(graph) // self.cells)
        owners = np.array([cluster_of.get(self.order[i], -1) for i in firsts] if graph else [-1])
        self._block = (owners[:, None] == owners) & (owners >= 0)
        self._colours = np.array([channels(PALETTE[owner % len(PALETTE)]) for owner in owners])

    def counts(self, edges: Iterable[tuple[Vertex, Vertex]]) -> NDArray[np.int64]:
        """The ones in each cell."""
        rows = np.fromiter(map(self._row.__getitem__, chain.from_iterable(edges)), dtype=np.int64)
        u, v = (rows * self.cells // max(len(self.order), 1)).reshape(-1, 2).T
        half = np.bincount(u * self.cells + v, minlength=self.cells**2).reshape(self.cells, -1)
        return half + half.T

    def picture(self, edges: Iterable[tuple[Vertex, Vertex]]) -> Picture:
        """Ones within a cluster have its colour, and ones between clusters are dark."""
        counts = self.counts(edges)
        full = max(1.0, len(self.order) / self.cells) ** 2
        ones = 0.55 + 0.45 * np.minimum(counts / full, 1)
        strength = np.where(counts > 0, ones, np.where(self._block, 0.13, 0.03))[..., None]
        colours = np.where(self._block[..., None], self._colours[:, None], channels(INK))
        pixels = (255 - strength * (255 - colours)).round().astype(np.uint8)
        return self._framed(Raster(0j, _SIDE, pixels))

    def _framed(self, raster: Raster) -> Picture:
        marks: list[Mark] = [raster]
        step = _SIDE / self.cells
        if self.cells <= 2 * _MOST_NAMED:
            marks.append(Lines(_rules([i * step for i in range(1, self.cells)]), PAPER, step / 14))
        marks.append(Lines(_rules([-0.6, _SIDE + 0.6]), FAINT, 0.8))
        names = list(map(label, self.order)) if len(self.order) <= _MOST_NAMED else []
        size = min(9.0, 0.85 * step)
        widest = max((text_width(name, size) for name in names), default=0)
        on_top = bool(names) and widest < 0.85 * step
        for row, name in enumerate(names):
            marks.append(Text(complex(-4, (row + 0.5) * step), name, size, MUTED, "end"))
            marks += [Text(complex((row + 0.5) * step, -8), name, size, MUTED)] * on_top
        corner = complex(widest + 5 if names else 1, 14 if on_top else 1)
        marks = Picture(_SIDE, _SIDE, marks).moved(corner)
        return Picture(_SIDE + corner.real + min(corner.real, 16), _SIDE + corner.imag + 1, marks)


def _rules(offsets: Sequence[float]) -> Points:
    across = [(1j * offset, _SIDE + 1j * offset) for offset in offsets]
    return straight([*across, *((offset, offset + 1j * _SIDE) for offset in offsets)])


def adjacency_picture(
    graph: Graph, groups: Sequence[Collection[Vertex]], *, titles: bool = True
) -> Picture:
    """One graph's matrix."""
    note = f"{counted(len(graph), 'qubit')} and {counted(graph.number_of_edges(), 'edge')}"
    matrix = _Grid(graph, groups).picture(graph.edges)
    return titled(matrix, "Adjacency matrix", note) if titles else matrix


def matrix_panels(protocol: Protocol, network: Graph, perturbation: Graph | None) -> list[Picture]:
    """The matrix before, what is added to it modulo 2, and the matrix after."""
    target, grid = protocol.target, _Grid(network, protocol.clusters)
    if perturbation is None:
        change = [edge for edge in network.edges if not target.has_edge(*edge)]
        change += [edge for edge in target.edges if not network.has_edge(*edge)]
        heading = ("Change", f"{counted(len(change), 'pair')} toggled")
    else:
        change = list(perturbation.edges)
        support = [vertex for vertex, neighbours in perturbation.adjacency() if neighbours]
        heading = ("Perturbation", f"Rank {rank(bit_rows(perturbation, support))} over GF(2)")
    return [
        titled(grid.picture(network.edges), "Before", size_text(network)),
        titled(grid.picture(change), *heading),
        titled(grid.picture(target.edges), "After", sizes_text(list(map(len, protocol.clusters)))),
    ]


def matrix_sum(protocol: Protocol, network: Graph, perturbation: Graph | None) -> Picture:
    """The three matrices as a sum."""
    before, change, after = matrix_panels(protocol, network, perturbation)
    middle = complex(9, before.height - _SIDE / 2)
    plus, equals = (Picture(18, before.height, [Text(middle, sign, 20, MUTED)]) for sign in "+=")
    key = "Qubits are in the order of their clusters. Dark entries are edges between clusters."
    if perturbation is not None:
        key += " The sum's diagonal is dropped."
    row = beside([before, plus, change, equals, after], 8)
    return stacked([row, line_of(key)], 12)
