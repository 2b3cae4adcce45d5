"""Finds room for names among qubits, edges and other names."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graphstates._view.captions import text_width
from graphstates._view.picture import Points
from graphstates._view.spacing import along, distance_to_segments

_NEAR_TURNS = np.exp(1j * np.radians([-90, 90, 0, 180, -45, -135, 45, 135]))
_FAR_TURNS = np.exp(1j * np.radians(np.arange(0, 360, 15)))
_LEADER_LENGTHS = np.array([9.0, 16, 24, 34])
_SLIDES = np.array([-0.5, 0.5, -0.95, 0.95])  # Of a name above or below its qubit, in half widths.
_EDGE_STEP, _MOST_EDGE_SAMPLES = 4.0, 60
# What each blemish costs, where one point of an edge under a name costs 1.
_LEADER, _RIVAL, _CROSSED, _CLASH = 9.0, 7.0, 25.0, 1e4
_ROUNDS, _MOST_MOVES = 4, 500


class Wish(NamedTuple):
    """A text for the disc of this number. With `leader` it may stand off, at the end of a line.

    One that is `needed` goes as far off as it must.
    """

    disc: int
    text: str
    size: float
    leader: bool = False
    needed: bool = False


class Spot(NamedTuple):
    """A text's centre and half its size, and the line to it if it stands off."""

    centre: complex
    half: complex
    leader: tuple[complex, complex] | None


class _Options(NamedTuple):
    """The spots for one text. Each leader runs from `starts` to `ends`, which may be equal."""

    half: complex
    centres: Points
    starts: Points
    ends: Points
    costs: NDArray[np.float64]


class LabelSpace:
    """The free room among discs and texts. Texts never overlap, and avoid edges if they can."""

    def __init__(self, discs: Points, radii: Sequence[float], curves: Points) -> None:
        self._discs, self._radii = discs, np.array(radii)
        lengths = abs(curves[:, 0] - curves[:, 2])
        samples = np.clip(lengths // _EDGE_STEP, 3, _MOST_EDGE_SAMPLES).astype(int)
        pieces = [along(curves[samples == n], n).ravel() for n in np.unique(samples)]
        self._edge_points = np.concatenate([np.empty(0, complex), *pieces])

    def place(self, wishes: Sequence[Wish]) -> list[Spot | None]:
        """A spot for each wish. Only one that is not needed can be left without."""
        options = [self._options(wish, _LEADER_LENGTHS) for wish in wishes]
        # A row holds a text's centre, half size and leader. NaN overlaps nothing.
        placed = np.full((len(wishes), 4), np.nan, dtype=complex)
        choices = [int((option.costs < _LEADER).sum()) for option in options]
        order = sorted(range(len(wishes)), key=lambda i: (not wishes[i].needed, choices[i]))
        for _ in range(max(1, min(_ROUNDS, _MOST_MOVES // (len(wishes) + 1)))):
            before = placed.copy()
            for i in order:
                placed[i] = np.nan
                lengths = _LEADER_LENGTHS
                while (best := _cheapest(options[i], placed)) is None and wishes[i].needed:
                    lengths = lengths + _LEADER_LENGTHS[-1]
                    options[i] = self._options(wishes[i], lengths)
                placed[i] = np.nan if best is None else best
            if np.array_equal(before, placed, equal_nan=True):
                break
        return [
            None if np.isnan(centre) else Spot(centre, half, (a, b) if a != b else None)
            for centre, half, a, b in placed.tolist()
        ]

    def corners(self, spots: Sequence[Spot | None]) -> Points:
        """The corners of the discs and of these texts."""
        centres = np.append(self._discs, [spot.centre for spot in spots if spot])
        halves = np.append(self._radii * (1 + 1j), [spot.half for spot in spots if spot])
        return np.concatenate([centres - halves, centres + halves])

    def _options(self, wish: Wish, lengths: NDArray[np.float64]) -> _Options:
        point, radius = self._discs[wish.disc], self._radii[wish.disc]
        half = complex(text_width(wish.text, wish.size) / 2 + 1.5, 0.6 * wish.size)
        centres = point + (radius + 1) * _NEAR_TURNS + _reach(_NEAR_TURNS, half)
        centres = np.append(centres, centres[:2, None] + _SLIDES * half.real)
        starts = ends = np.full(len(centres), point)
        costs: NDArray[np.float64] = np.arange(len(centres), dtype=np.float64) / 10
        if wish.leader:
            turns, length = np.tile(_FAR_TURNS, len(lengths)), lengths.repeat(len(_FAR_TURNS))
            tips = point + (radius + length) * turns
            centres = np.append(centres, tips + _reach(turns, half))
            starts, ends = np.append(starts, point + radius * turns), np.append(ends, tips)
            costs = np.append(costs, _LEADER + length / 4)
        within = abs(centres - point).max() + abs(half) + 20
        others = abs(self._discs - point) < within
        others[wish.disc] = False
        discs, radii = self._discs[others], self._radii[others]
        gaps = _to_box(centres[:, None] - discs, half) - radii
        own, far = _to_box(centres - point, half)[:, None] - radius, starts != ends
        # A name that is as near to another disc would be read as that one's.
        costs += _CLASH * (gaps < np.where(far[:, None], 1, own + 2)).any(axis=1)
        costs += _RIVAL * (gaps < np.where(far[:, None], 3, own + 5)).sum(axis=1)
        through = distance_to_segments(discs, starts[:, None], ends[:, None]) < radii + 1
        costs += _CROSSED * through.sum(axis=1)
        lines = self._edge_points[abs(self._edge_points - point) < within]
        lines = lines[:: 1 + len(lines) // 1500]
        costs += np.minimum(_overlap(centres[:, None] - lines, half + 0.5j).sum(axis=1), 30)
        return _Options(half, centres, starts, ends, costs)


def _cheapest(options: _Options, placed: Points) -> tuple[complex, ...] | None:
    """The row for the best spot that overlaps nothing."""
    half, centres, starts, ends, costs = options
    within = abs(centres - starts[0]).max() + abs(half) + _LEADER_LENGTHS[-1]
    others, halves, firsts, lasts = placed[
        abs(placed[:, 0] - starts[0]) < within + abs(placed[:, 1])
    ].T
    costs = costs + _CLASH * _overlap(centres[:, None] - others, half + halves).any(axis=1)
    for share in (0.3, 0.6, 0.9):
        mine, theirs = starts + share * (ends - starts), firsts + share * (lasts - firsts)
        costs += _CROSSED * _overlap(mine[:, None] - others, halves).any(axis=1)
        costs += _CROSSED * _overlap(centres[:, None] - theirs, half).any(axis=1)
    best = costs.argmin()
    return (centres[best], half, starts[best], ends[best]) if costs[best] < _CLASH else None


def _reach(turns: Points, half: complex) -> Points:
    """From where a ray in each direction meets a box, to the box's centre."""
    across, down = (np.clip(2 * part, -1, 1) for part in (turns.real, turns.imag))
    reach: Points = (across * half.real + 1j * down * half.imag).astype(complex)
    return reach


def _to_box(gaps: Points, half: complex) -> NDArray[np.float64]:
    across, down = abs(gaps.real) - half.real, abs(gaps.imag) - half.imag
    distances: NDArray[np.float64] = np.hypot(np.maximum(across, 0), np.maximum(down, 0))
    return distances


def _overlap(gaps: Points, halves: Points | complex) -> NDArray[np.bool_]:
    overlap: NDArray[np.bool_] = (abs(gaps.real) < halves.real) & (abs(gaps.imag) < halves.imag)
    return overlap
