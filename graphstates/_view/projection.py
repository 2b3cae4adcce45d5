"""Longitude and latitude on paper."""

from collections.abc import Mapping

import numpy as np

from simulate._support.graphs import Vertex

_WIDEST_CAP = np.cos(np.radians(40))


def projected(degrees: Mapping[Vertex, tuple[float, float]]) -> dict[Vertex, complex]:
    """A point for each site on earth, with north up and y running down.

    A region gets Lambert's equal-area projection about its middle. That would curl a map of several
    continents, which gets straight meridians and parallels instead.
    """
    sites = {site: at for site, at in degrees.items() if abs(at[0]) <= 360 and abs(at[1]) <= 90}
    if not sites:
        return {}
    east, north = np.radians(list(sites.values())).T
    east = _centred(east)
    middle = (north.min() + north.max()) / 2
    nearness = np.sin(middle) * np.sin(north) + np.cos(middle) * np.cos(north) * np.cos(east)
    if nearness.min() < _WIDEST_CAP:
        points = east * np.cos(middle) - 1j * north
    else:
        up = np.cos(middle) * np.sin(north) - np.sin(middle) * np.cos(north) * np.cos(east)
        points = np.sqrt(2 / (1 + nearness)) * (np.cos(north) * np.sin(east) - 1j * up)
    return dict(zip(sites, points.tolist(), strict=True))


def _centred(east: np.ndarray) -> np.ndarray:
    """Longitudes about their middle, with the map cut in the widest gap, not at the date line."""
    around = np.sort(east % (2 * np.pi))
    gaps = around - np.roll(around, 1)
    gaps[0] += 2 * np.pi
    shifted = (east % (2 * np.pi) - around[gaps.argmax()]) % (2 * np.pi)
    centred: np.ndarray = shifted - shifted.max() / 2
    return centred
