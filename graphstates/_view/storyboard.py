"""What pictures of several panels share: the choice of panels, their rows and their key."""

from collections.abc import Sequence
from typing import TypeAlias

from graphstates._view.picture import (
    FAINT,
    INK,
    JOINED,
    MUTED,
    PAPER,
    QUBIT,
    TRACE,
    Dot,
    Lines,
    Picture,
    beside,
    legend,
    padded,
    paragraph,
    stacked,
    straight,
)
from graphstates._view.positions import Coordinates, Positions, aspect
from graphstates._view.stage import drawable, too_dense
from simulate import InputError
from simulate._support.graphs import Edge, Graph
from simulate._support.messages import counted, quoted

#: A panel's name, the number of a choice, or None for all panels.
Panel: TypeAlias = str | int | None
Key: TypeAlias = list[tuple[Dot | Lines, str]]

STEPS = ("before", "resource", "after")


def picked(steps: Sequence[str], only: Panel, choices: Sequence[str] = ()) -> list[int]:
    """The panels to show, counted through the steps and then the choices."""
    if only is None:
        return list(range(len(steps) + len(choices)))
    numbers = [str(number + 1) for number in range(len(choices))]
    for names, first in ((choices, len(steps)), (numbers, len(steps)), (steps, 0)):
        if found := [i for i, name in enumerate(names) if name.lower() == str(only).lower()]:
            return [first + found[0]]
    known = ", ".join([*steps, *choices[:8]]) + f", or 1 to {len(choices)}" * bool(choices)
    raise InputError(f"there is no panel {quoted(str(only))}; give one of {known}")


def as_dots(resource: Graph, others: Sequence[Graph], pos: Coordinates | None) -> bool:
    """Whether to draw dots and lines. Whoever gives places gets them, even in a hairball."""
    return drawable(resource, *others) and (pos is not None or not any(map(too_dense, others)))


def is_flat(places: Positions) -> bool:
    """Whether panels had better lie above each other."""
    return aspect(places) > 2.2 and len(places) > 8


def in_rows(panels: Sequence[Picture], *, flat: bool = False) -> Picture:
    """Up to three panels a row, but four as a square."""
    columns = 1 if flat else 2 if len(panels) == 4 else 3
    return stacked(
        [beside(panels[i : i + columns], 26) for i in range(0, len(panels), columns)], 26
    )


def with_key(body: Picture, key: Key, note: str) -> Picture:
    """The finished picture."""
    width = max(body.width, 240)
    return padded(stacked([body, stacked([legend(key, width), paragraph(note, width)], 4)], 12))


def key_of(
    *,
    plain: bool,
    ancillas: bool,
    joined: bool,
    alone: bool,
    cut: bool,
    measured: bool = False,
    gone: bool = False,
    ancilla: str = "ancilla",
) -> Key:
    """The meanings of the marks that are shown."""
    entries: list[tuple[bool, Dot | Lines, str]] = [
        (plain, Dot(0j, 5, QUBIT, MUTED), "qubit"),
        (ancillas, Dot(0j, 5, INK, square=True), ancilla),
        (joined, Dot(0j, 5, JOINED, INK), "joined to an ancilla"),
        (measured, Dot(0j, 5, INK), "measured"),
        (gone, Dot(0j, 4, TRACE), "gone"),
        (alone, Dot(0j, 5, PAPER, MUTED), "left alone"),
        (cut, Lines(straight([(-7, 7)]), FAINT, 1.0, dashed=True), "removed edge"),
    ]
    return [(sample, meaning) for shown, sample, meaning in entries if shown]


def cut_edges(before: Graph, after: Graph) -> list[Edge]:
    """The edges that are gone, unless they are so many that they would hide what is left."""
    cut = [edge for edge in before.edges if not after.has_edge(*edge)]
    return cut if len(cut) <= 2 * len(before) else []


def size_text(graph: Graph) -> str:
    """Such as "5 qubits, 4 edges"."""
    return f"{counted(len(graph), 'qubit')}, {counted(graph.number_of_edges(), 'edge')}"
