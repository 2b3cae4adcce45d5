"""The points of a sweep over one setting, or over a grid of several."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice, product
from typing import Any, NamedTuple

from simulate._support.errors import InputError
from simulate._support.messages import counted

MAX_SWEEP_VALUES = 10_000

#: The further settings of a sweep, each named `name` or `(owner, name)`, with its values.
GridOption = Mapping[Any, Iterable[float]] | None
#: For each further setting, its value at every point.
GridColumns = Mapping[str, tuple[float, ...]]


class Axis(NamedTuple):
    """One setting that varies: the common value, or that of `owner`."""

    name: str
    owner: Any
    label: str
    table: str = "parties"
    """The models' table of such owners."""


def further_axes(grid: GridOption) -> list[tuple[Any, Any, Iterable[float]]]:
    """The owner or None, the setting as typed, and the values of each entry."""
    if not isinstance(grid, Mapping | None):
        raise InputError('grid must map settings to values, as in {"hold_ms": [0, 10]}')
    return [
        (key[0], key[1], values)
        if isinstance(key, tuple) and len(key) == 2
        else (None, key, values)
        for key, values in (grid or {}).items()
    ]


def grid_points(axes: Sequence[Axis], values: Sequence[Iterable[float]]) -> list[tuple[float, ...]]:
    """Every combination of the values. The last axis varies fastest."""
    labels = [axis.label for axis in axes]
    for label in (label for label in labels if labels.count(label) > 1):
        raise InputError(f"{label} is swept twice; give all its values in one list")
    lists = [
        list(islice(x, MAX_SWEEP_VALUES + 1)) if isinstance(x, Iterable) else [] for x in values
    ]
    if not 1 <= math.prod(map(len, lists)) <= MAX_SWEEP_VALUES:
        remedy = "its settings' numbers of values multiply" if axes[1:] else "give one"
        raise InputError(f"a sweep takes a list of 1 to {MAX_SWEEP_VALUES:,} values; {remedy}")
    return list(product(*lists))


def grid_columns(axes: Sequence[Axis], points: Sequence[tuple[float, ...]]) -> GridColumns:
    """The values of all axes but the first."""
    return {
        axis.label: tuple(float(point[place]) for point in points)
        for place, axis in enumerate(axes[1:], start=1)
    }


def point_name(axes: Sequence[Axis], point: Sequence[float]) -> str:
    """Such as "hold_ms = 5, success = 0.1"."""
    return ", ".join(f"{axis.label} = {x:g}" for axis, x in zip(axes, point, strict=True))


def grid_lines(values: Sequence[float], grid: GridColumns) -> dict[str, list[int]]:
    """The lines of a chart: what each adds to a label, and its points by rising first value."""
    lines: dict[str, list[int]] = {}
    for index in sorted(range(len(values)), key=values.__getitem__):
        name = "".join(f", {label} {column[index]:g}" for label, column in grid.items())
        lines.setdefault(name, []).append(index)
    return lines


def sweep_extent(values: Sequence[float], grid: GridColumns) -> str:
    """Such as "6 values from 0 to 50"."""
    count = len(set(values)) if grid else len(values)
    further = "".join(f", by {len(set(column)):,} of {label}" for label, column in grid.items())
    return f"{counted(count, 'value')} from {min(values):g} to {max(values):g}{further}"
