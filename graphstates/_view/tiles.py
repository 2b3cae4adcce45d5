"""Sets of qubits as rows of names, for graphs whose edges cannot be followed."""

import math
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from graphstates._view.captions import label, text_width
from graphstates._view.picture import (
    INK,
    JOINED,
    MUTED,
    NOTE_SIZE,
    PALETTE,
    QUBIT,
    Lines,
    Mark,
    Picture,
    Text,
    beside,
    ink_on,
    line_of,
    stacked,
    straight,
)
from simulate import Protocol
from simulate._support.graphs import Graph, Vertex, positions
from simulate._support.messages import counted

_MOST_TILES, _MOST_NAMES = 48, 1000
_TYPE, _PILL, _GAP, _NARROWEST = 8.0, 15.0, 22.0, 200.0


class Tile(NamedTuple):
    """Some qubits under a heading."""

    heading: str
    qubits: Sequence[Vertex]
    colour: str


def cluster_tiles(graph: Graph, clusters: Sequence[Collection[Vertex]]) -> list[Tile]:
    """The clusters in the order and the colours of their blocks in a matrix."""
    order = positions(graph)
    parts = [sorted(cluster, key=order.__getitem__) for cluster in clusters]
    tiles = [
        Tile(counted(len(part), "qubit"), part, PALETTE[number % len(PALETTE)])
        for number, part in enumerate(parts)
        if len(part) > 1
    ]
    alone = [part[0] for part in parts if len(part) == 1]
    return tiles + [Tile(f"{counted(len(alone), 'qubit')} left alone", alone, QUBIT)] * bool(alone)


def measurement_tiles(protocol: Protocol, *, bases: bool = True) -> list[Tile]:
    """Each ancilla's neighbours, and the network's own qubits that are measured."""
    order, own = positions(protocol.resource), dict(protocol.measurements)
    tiles = []
    for ancilla in protocol.ancillas:
        basis = own.pop(ancilla, None)
        how = f", measured in {basis}," if basis and bases else ""
        joined = sorted(protocol.resource[ancilla], key=order.__getitem__)
        tiles.append(Tile(f"{label(ancilla)}{how} is joined to", joined, JOINED))
    for basis in sorted(set(own.values())):
        tiles.append(Tile(f"Measured in {basis}", [q for q in own if own[q] == basis], INK))
    return tiles


def tiled(tiles: Sequence[Tile], width: float) -> Picture:
    """The tiles in rows. Of very many tiles or names, only the first are shown."""
    shown = tiles[:_MOST_TILES]
    total = sum(len(tile.qubits) for tile in shown)
    most = total if total <= _MOST_NAMES else _MOST_NAMES // (4 * len(shown))
    lines = math.ceil(len(shown) / max(1, width // _NARROWEST))
    columns = math.ceil(len(shown) / lines) if shown else 1
    cells = [_tile(tile, (width + _GAP) / columns - _GAP, most) for tile in shown]
    rows = [beside(cells[i : i + columns], _GAP) for i in range(0, len(cells), columns)]
    rows = [Picture(width, row.height, row.marks) for row in rows]
    more = len(tiles) - len(shown)
    return stacked([*rows, line_of(f"… and {more:,} more" if more else "")], 12)


def _tile(tile: Tile, width: float, most: int) -> Picture:
    more = len(tile.qubits) - most
    names = [*map(label, tile.qubits[:most]), *[f"and {more:,} more"] * (more > 0)]
    pills = list(_pills(names, width))
    marks: list[Mark] = [Text(6j, tile.heading, NOTE_SIZE, MUTED, "start")]
    marks.append(Lines(straight(pills), tile.colour, _PILL))
    ink = ink_on(tile.colour)
    marks += [
        Text((a + b) / 2, name, _TYPE, ink) for (a, b), name in zip(pills, names, strict=True)
    ]
    return Picture(width, pills[-1][0].imag + _PILL / 2 if pills else 12, marks)


def _pills(names: Iterable[str], width: float) -> Iterable[tuple[complex, complex]]:
    """For each name a stroke, whose round caps make it a pill."""
    left, level = 0.0, 24.0
    for name in names:
        length = max(text_width(name, _TYPE) + 7 - _PILL, 3)
        if left and left + length + _PILL > width:
            left, level = 0.0, level + _PILL + 3
        start = complex(left + _PILL / 2, level)
        yield start, start + length
        left += length + _PILL + 3
