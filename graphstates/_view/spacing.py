"""Keeping qubits, ancillas, edges and labels out of each other's way."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from graphstates._view.captions import text_width
from graphstates._view.picture import Points
from graphstates._view.positions import extent

_BENDS = np.array([sign * bend for bend in (1, 1.5, 2.2, 3, 4.5) for sign in (1, -1)])
_MOST_BENT = 400
_DIRECTIONS = np.exp(1j * np.radians([-90, 90, 0, 180, -45, -135, 45, 135]))


def nearest_gaps(points: Points) -> NDArray[np.float64]:
    """Each point's distance to its nearest neighbour."""
    gaps = abs(points[:, None] - points)
    np.fill_diagonal(gaps, np.inf)
    nearest: NDArray[np.float64] = gaps.min(axis=1, initial=np.inf)
    return nearest


def pushed_apart(points: Points, least: float) -> Points:
    """Nudge the points until they are at least this far from each other."""
    moved: Points = points.copy()
    for _ in range(20):
        if nearest_gaps(moved).min(initial=np.inf) > 0.98 * least:
            break
        moved += 1e-6 * np.exp(2.4j * np.arange(len(moved)))  # Equal points need a direction.
        first, second = np.nonzero(np.triu(abs(moved[:, None] - moved) < 2 * least, 1))
        for _ in range(30):
            gaps = moved[first] - moved[second]
            push = 0.4 * np.maximum(least - abs(gaps), 0) * np.exp(1j * np.angle(gaps))
            np.add.at(moved, first, push)
            np.add.at(moved, second, -push)
    return moved


def _distance_to_segments(points: Points, starts: Points, ends: Points) -> NDArray[np.float64]:
    """Broadcasts like any operation on the three arrays."""
    along = ends - starts
    share = ((points - starts) * along.conj()).real / np.maximum(abs(along) ** 2, 1e-9)
    distances: NDArray[np.float64] = abs(points - starts - share.clip(0, 1) * along)
    return distances


def free_spot(points: Points, joined: Points, edges: Points, room: float) -> complex:
    """A place near the `joined` points with `room` around it, off the edges if it can be."""
    if not len(points):
        return 0j
    corner, size = extent(points)
    middle = joined.mean() if len(joined) else corner + size / 2
    steps, shares = np.linspace(-4 * room, 4 * room, 25), np.linspace(0, 1, 15)
    nearby = middle + steps[:, None] + 1j * steps
    size, corner = size + 3 * room * (1 + 1j), corner - 1.5 * room * (1 + 1j)
    anywhere = corner + shares[:, None] * size.real + 1j * shares * size.imag
    spots = np.concatenate([nearby.ravel(), anywhere.ravel()])[:, None]
    clearance = abs(spots - points).min(axis=1)
    targets = joined if len(joined) else np.array([middle])
    cost = np.sqrt((abs(spots - targets) ** 2).mean(axis=1)) / room
    cost += 3 * np.maximum(1.3 - clearance / room, 0) + 1e3 * (clearance < room)
    if 0 < len(edges) <= 3 * len(points):  # Among more edges no place is off them.
        off_edge = _distance_to_segments(spots, edges[:, 0], edges[:, 2]).min(axis=1)
        cost += 6 * np.maximum(0.8 - off_edge / room, 0)
    for end in joined[:6]:
        others = points[points != end]
        cost += 0.7 * (_distance_to_segments(others, spots, end) < 0.5 * room).any(axis=1)
    return complex(spots[cost.argmin(), 0])


def along(curves: Points, samples: int) -> Points:
    """Points on each curve."""
    t = np.linspace(0, 1, samples)
    points: Points = curves @ np.array([(1 - t) ** 2, 2 * t * (1 - t), t**2])
    return points


def bent_around(curves: Points, points: Points, room: float) -> Points:
    """Bend the edges that run through a point, where they would look like two edges."""
    starts, ends = curves[:, :1], curves[:, 2:]
    foreign = (points != starts) & (points != ends)
    blocked = ((_distance_to_segments(points, starts, ends) < room) & foreign).any(axis=1)
    if blocked.sum() > _MOST_BENT:
        return curves
    curves = curves.copy()
    for index in np.flatnonzero(blocked):
        start, middle, end = curves[index]
        options = np.tile(curves[index], (len(_BENDS), 1))
        options[:, 1] = middle + 2.6j * room * _BENDS * (end - start) / abs(end - start)
        path, others = along(options, 9), points[foreign[index]][:, None, None]
        clearance = _distance_to_segments(others, path[:, :-1], path[:, 1:]).min(axis=2)
        curves[index] = options[np.maximum(1.1 * room - clearance, 0).sum(axis=0).argmin()]
    return curves


class LabelSpace:
    """The free room among discs and earlier labels. Labels avoid edges too, where they can."""

    def __init__(self, centres: Points, radii: Sequence[float], curves: Points) -> None:
        self._discs, self._centres = centres, centres
        self._halves = np.array(radii) * (0.9 + 0.9j)
        self._edge_points = along(curves, 25).ravel()

    def claim(self, point: complex, radius: float, text: str, size: float) -> complex | None:
        """The centre of a label beside this disc, or None if there is no room."""
        half = complex(text_width(text, size) / 2 + 1, 0.6 * size)
        reach = np.sign(_DIRECTIONS.real.round(3)) * half.real
        reach = reach + 1j * np.sign(_DIRECTIONS.imag.round(3)) * half.imag
        diagonal = (reach.real != 0) & (reach.imag != 0)
        spots = point + (radius + 1.5) * np.where(diagonal, 1.15, 1) * _DIRECTIONS + reach
        taken = _overlap(spots[:, None] - self._centres, half + self._halves).any(axis=1)
        # A label that is nearer to another disc would be read as that one's.
        gaps = spots[:, None] - self._discs
        to_discs = np.hypot(
            *(np.maximum(abs(part(gaps)) - part(half), 0) for part in (np.real, np.imag))
        )
        own = to_discs[:, abs(self._discs - point).argmin()]
        taken |= to_discs.min(axis=1) < own
        rivals = (to_discs < own[:, None] + 4).sum(axis=1)
        if taken.all():
            return None
        crossings = _overlap(spots[:, None] - self._edge_points, np.array(half + 2 + 2j)).sum(
            axis=1
        )
        spot = complex(spots[np.where(taken, np.inf, crossings + 6 * rivals).argmin()])
        self._centres, self._halves = np.append(self._centres, spot), np.append(self._halves, half)
        return spot

    def corners(self) -> Points:
        """The corners of everything so far."""
        return np.concatenate(
            [self._centres - self._halves / 0.9, self._centres + self._halves / 0.9]
        )


def _overlap(gaps: Points, halves: Points) -> NDArray[np.bool_]:
    overlap: NDArray[np.bool_] = (abs(gaps.real) < halves.real) & (abs(gaps.imag) < halves.imag)
    return overlap
