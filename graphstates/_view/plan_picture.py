"""A plan on its map, beside the plans that trade rate against fidelity."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from graphstates._view.picture import (
    INK,
    MUTED,
    PALETTE,
    PAPER,
    TRACE,
    Dot,
    Lines,
    Mark,
    Picture,
    Text,
    beside,
    straight,
    titled,
)
from graphstates._view.route_map import route_picture
from graphstates._view.storyboard import Key, with_key
from simulate import NetworkReport
from simulate._support.graphs import Edge, Vertex

#: A rate in hertz, and the worst cluster's fidelity.
Point = tuple[float, float]

_LEFT, _WIDTH, _HEIGHT, _TEXT = 38.0, 270.0, 220.0, 9.0
_MOST_TICKS = 7


def plan_picture(
    report: NetworkReport,
    *,
    purified: Collection[Edge],
    hosts: Collection[Vertex],
    chosen: Point,
    plain: Sequence[Point],
    plans: Sequence[Point],
    on_demand: Sequence[Point],
) -> Picture:
    """`hosts` are the sites of the ancillas, and `plain` what is chosen without a plan."""
    routes = route_picture(report, purified=purified, hosts=hosts)
    return beside([routes, _trade_offs(chosen, plain, plans, on_demand)], 8)


def _trade_offs(
    chosen: Point, plain: Sequence[Point], plans: Sequence[Point], on_demand: Sequence[Point]
) -> Picture:
    # A delivery without pairs takes no time, and its rate is infinite.
    points = [(_exponent(hz), fidelity) for hz, fidelity in (chosen, *plain, *plans, *on_demand)]
    left, right = min(x for x, _ in points) - 0.15, max(x for x, _ in points) + 0.15
    low, high = min(y for _, y in points), max(y for _, y in points)
    low, high = low - (margin := max(0.005, (high - low) / 12)), high + margin

    def at(hz: float, fidelity: float) -> complex:
        x, y = (_exponent(hz) - left) / (right - left), (high - fidelity) / (high - low)
        return complex(_LEFT + x * _WIDTH, y * _HEIGHT)

    marks: list[Mark] = []
    for hz in _rate_ticks(left, right):
        foot = at(hz, low)
        marks.append(Lines(straight([(foot, at(hz, high))]), TRACE, 0.8))
        marks.append(Text(foot + 9j, f"{hz:g}", _TEXT, MUTED))
    for fidelity in _fidelity_ticks(low, high):
        start = complex(_LEFT, at(1, fidelity).imag)
        marks.append(Lines(straight([(start, start + _WIDTH)]), TRACE, 0.8))
        marks.append(Text(start - 4, f"{fidelity:g}", _TEXT, MUTED, "end"))
    marks.append(Text(complex(_LEFT + _WIDTH / 2, _HEIGHT + 24), "rate (Hz, log scale)", _TEXT + 1))
    key: Key = []
    for name, series, colour, square in (
        ("in advance", plans, PALETTE[0], False),
        ("on demand", on_demand, PALETTE[1], True),
    ):
        places = [at(*point) for point in series]
        marks.append(Lines(straight(pairwise(places)), colour, 1.5))
        marks += [Dot(place, 3, colour, square=square) for place in places]
        key += [(Dot(0j, 3, colour, square=square), name)] * bool(series)
    marks += [Dot(at(*point), 3.5, PAPER, INK) for point in plain]
    marks.append(Dot(at(*chosen), 5.5, INK, PAPER))
    key.append((Dot(0j, 5, INK), "this plan"))
    key += [(Dot(0j, 3.5, PAPER, INK), "without a plan")] * bool(plain)
    chart = Picture(_LEFT + _WIDTH + 12, _HEIGHT + 32, marks)
    body = titled(chart, "Rate against fidelity", "Here the fidelity is the worst cluster's.")
    return with_key(body, key, "The plans are the best that a heuristic found.")


def _exponent(hz: float) -> float:
    return math.log10(min(max(hz, 1e-300), 1e12))


def _rate_ticks(left: float, right: float) -> list[float]:
    for firsts in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1,)):
        powers = range(math.floor(left), math.ceil(right))
        ticks = [float(f"{first}e{power}") for power in powers for first in firsts]
        ticks = [tick for tick in ticks if left <= math.log10(tick) <= min(right, 12)]
        if len(ticks) <= _MOST_TICKS:
            break
    return ticks[:: 1 + len(ticks) // (_MOST_TICKS + 1)]


def _fidelity_ticks(low: float, high: float) -> Iterator[float]:
    steps = (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2)
    step = next(step for step in steps if high - low < _MOST_TICKS * step)
    for count in range(math.ceil(max(0, low) / step), math.floor(min(1, high) / step) + 1):
        yield round(count * step, 3)
