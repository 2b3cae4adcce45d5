"""A picture as plain marks, which SVG and matplotlib both paint.

A point is a complex number in typographic points, with y running down.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from graphstates._view.captions import text_width
from simulate._support.figures import PALETTE as PALETTE

Points: TypeAlias = NDArray[np.complex128]

INK, MUTED, EDGE, FAINT = "#1c2430", "#566170", "#7d8896", "#b4bcc7"
QUBIT, JOINED, TRACE, PAPER = "#dde3ea", "#9aa7b8", "#e9ecf0", "#ffffff"
TITLE_SIZE, NOTE_SIZE = 13.0, 10.0


@dataclass(frozen=True)
class Lines:
    """Quadratic curves: a row holds a start, a control point and an end, all relative to `at`."""

    curves: Points
    colour: str
    width: float
    opacity: float = 1.0
    dashed: bool = False
    at: complex = 0j


@dataclass(frozen=True)
class Dot:
    """A disc or a square around `at`."""

    at: complex
    radius: float
    fill: str
    outline: str | None = None
    square: bool = False


@dataclass(frozen=True)
class Text:
    """One line of plain text, whose middle is level with `at`."""

    at: complex
    text: str
    size: float
    colour: str = INK
    anchor: Literal["start", "middle", "end"] = "middle"
    bold: bool = False
    halo: bool = False


@dataclass(frozen=True)
class Raster:
    """A square of RGB pixels with its top left corner at `at`."""

    at: complex
    side: float
    pixels: NDArray[np.uint8]


Mark: TypeAlias = Lines | Dot | Text | Raster


@dataclass(frozen=True)
class Picture:
    """Marks from back to front."""

    width: float
    height: float
    marks: Sequence[Mark]

    def moved(self, offset: complex) -> list[Mark]:
        """The marks, with the top left corner at `offset`."""
        return [replace(mark, at=mark.at + offset) for mark in self.marks]


def straight(segments: Iterable[tuple[complex, complex]]) -> Points:
    """Segments as curves."""
    return np.array([(a, (a + b) / 2, b) for a, b in segments], dtype=complex).reshape(-1, 3)


def beside(pictures: Sequence[Picture], gap: float) -> Picture:
    """A row, level at the top."""
    marks: list[Mark] = []
    left = 0.0
    for picture in pictures:
        marks += picture.moved(left)
        left += picture.width + gap
    return Picture(max(left - gap, 0), max((p.height for p in pictures), default=0), marks)


def stacked(pictures: Sequence[Picture], gap: float) -> Picture:
    """A centred column."""
    width = max((picture.width for picture in pictures), default=0)
    marks: list[Mark] = []
    top = 0.0
    for picture in (picture for picture in pictures if picture.height):
        marks += picture.moved(complex((width - picture.width) / 2, top))
        top += picture.height + gap
    return Picture(width, max(top - gap, 0), marks)


def padded(picture: Picture, margin: float = 12) -> Picture:
    """The picture with a margin all round."""
    marks = picture.moved(complex(margin, margin))
    return Picture(picture.width + 2 * margin, picture.height + 2 * margin, marks)


def line_of(text: str, *, title: bool = False) -> Picture:
    """A title or a note; of no height if there is no text."""
    size = TITLE_SIZE if title else NOTE_SIZE
    width, height = text_width(text, size * (1.13 if title else 1)), 1.3 * size * bool(text)
    mark = Text(complex(width, height) / 2, text, size, INK if title else MUTED, bold=title)
    return Picture(width, height, [mark])


def paragraph(text: str, width: float) -> Picture:
    """A note in as many lines as the width needs, broken between sentences."""
    lines: list[str] = []
    for sentence in re.split(r"(?<=\.) ", text):
        if lines and text_width(f"{lines[-1]} {sentence}", NOTE_SIZE) <= width:
            sentence = f"{lines.pop()} {sentence}"
        lines.append(sentence)
    return stacked(list(map(line_of, lines)), 1)


def titled(picture: Picture, title: str, note: str = "") -> Picture:
    """The picture under a title and a note."""
    return stacked([stacked([line_of(title, title=True), line_of(note)], 2), picture], 10)


def legend(entries: Iterable[tuple[Dot | Lines, str]], width: float) -> Picture:
    """Samples around the origin with their meanings, in as many rows as the width needs."""
    rows: list[list[Picture]] = [[]]
    for sample, meaning in entries:
        marks: list[Mark] = [replace(sample, at=8 + 7j)]
        marks.append(Text(20 + 7j, meaning, NOTE_SIZE, MUTED, "start"))
        entry = Picture(20 + text_width(meaning, NOTE_SIZE), 14, marks)
        if beside([*rows[-1], entry], 14).width > width:
            rows.append([])
        rows[-1].append(entry)
    return stacked([beside(row, 14) for row in rows], 3)


def channels(colour: str) -> NDArray[np.float64]:
    """Red, green and blue, from 0 to 255."""
    return np.array(list(bytes.fromhex(colour[1:])), dtype=float)


def tint(colour: str, strength: float) -> str:
    """The colour thinned with white."""
    return "#" + bytes(round(255 - strength * (255 - c)) for c in channels(colour)).hex()


def ink_on(fill: str) -> str:
    """Dark or white, whichever reads better on this fill."""
    return PAPER if channels(fill) @ (0.299, 0.587, 0.114) < 115 else INK
