"""Keeping qubits, ancillas and edges out of each other's way."""

import numpy as np
from numpy.typing import NDArray

from graphstates._view.picture import Points
from graphstates._view.positions import extent

_BENDS = np.array(
    [sign * bend for bend in (0.3, 0.6, 1, 1.25, 1.5, 1.8, 2.2, 2.6, 3, 4.5) for sign in (1, -1)]
)
_MOST_BENT = 400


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


def distance_to_segments(points: Points, starts: Points, ends: Points) -> NDArray[np.float64]:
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
        off_edge = distance_to_segments(spots, edges[:, 0], edges[:, 2]).min(axis=1)
        cost += 6 * np.maximum(0.8 - off_edge / room, 0)
    for end in joined[:6]:
        others = points[points != end]
        cost += 0.7 * (distance_to_segments(others, spots, end) < 0.5 * room).any(axis=1)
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
    blocked = ((distance_to_segments(points, starts, ends) < room) & foreign).any(axis=1)
    if blocked.sum() > _MOST_BENT:
        return curves
    curves = curves.copy()
    for index in np.flatnonzero(blocked):
        start, middle, end = curves[index]
        options = np.tile(curves[index], (len(_BENDS), 1))
        options[:, 1] = middle + 2.6j * room * _BENDS * (end - start) / abs(end - start)
        path, others = along(options, 9), points[foreign[index]][:, None, None]
        clearance = distance_to_segments(others, path[:, :-1], path[:, 1:]).min(axis=2)
        grazing = np.maximum(1.1 * room - clearance, 0).sum(axis=0)
        curves[index] = options[(grazing + 0.04 * room * abs(_BENDS)).argmin()]
    return curves
