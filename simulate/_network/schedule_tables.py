"""A schedule as the arrays of the kernels."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from simulate._delivery.delivery_data import MEASUREMENTS
from simulate._network.fibre_routes import Fibre, hazard
from simulate._network.kernels import records
from simulate._network.kernels.records import NONE, Tables
from simulate._network.schedule import PairRoute, Schedule
from simulate._support.graphs import Vertex, positions

#: Times closer than this share of the shortest slot differ only by rounding.
_ROUNDING = 1e-6
_NO_LIMIT = 1 << 60


def per_ms(time_ms: float) -> float:
    """The rate of a decay. It stays finite, since no time at all must do no harm."""
    return min(1 / time_ms, 1e300)


def tables_of(schedule: Schedule) -> Tables:
    """The arrays before the first shot. The kernels change them, so each run takes a copy."""
    links, routes, channels, members = _links(schedule)
    parts = np.zeros(len(schedule.parts), records.PART)
    parts["first"], parts["stop"] = _spans(np.bincount(routes["part"], minlength=len(parts)))
    sites, claims, steps = _memories(schedule, links, routes)
    noise, run = schedule.network.noise, np.zeros(1, records.RUN)
    run["limited"] = bool(schedule.limits)
    run["least_slack_ms"] = _ROUNDING * min(links["slot_ms"], default=0)
    run["gate_hazard"], run["reading_hazard"] = map(
        hazard, (noise.cz_error, noise.measurement_error)
    )
    links["first_stored"] = _spans(links["purify"] + 1)[0]
    nodes = 2 << (len(channels) + len(links)).bit_length()
    return Tables(
        links=links,
        channels=channels,
        members=members,
        stored=np.zeros((links["purify"] + 1).sum(), records.STORED),
        routes=routes,
        parts=parts,
        sites=sites,
        claims=claims,
        steps=steps,
        run=run,
        budget=np.zeros(1),
        alarms=np.full(nodes, math.inf),
        winners=np.zeros(nodes, np.int64),
        todo=np.zeros(len(sites) + len(claims) + 2 * len(steps), np.int64),
        fresh=np.zeros(2 * len(links), np.int64),
    )


def _spans(sizes: Any) -> tuple[Any, Any]:
    stops = np.cumsum(sizes, dtype=np.int64)
    return stops - sizes, stops


def _links(schedule: Schedule) -> tuple[Any, Any, Any, Any]:
    """The links, routes and channels, and the links of each channel."""
    network = schedule.network
    routes = np.zeros(len(schedule.routes), records.ROUTE)
    routes["first"], routes["stop"] = _spans(np.array([r.links for r in schedule.routes], int))
    routes["part"] = [route.part for route in schedule.routes]
    routes["keeps"] = [route.keeps_pairs for route in schedule.routes]
    for name in ("near_step", "far_step", "far_site"):
        routes[name] = NONE

    used = {edge: network.fibres[edge] for route in schedule.routes for edge in route.edges}
    number, kinds = positions(used), np.zeros(len(used), records.LINK)
    for row, fibre in zip(kinds, used.values(), strict=True):
        _describe(row, fibre, schedule)
    crossed = [number[edge] for route in schedule.routes for edge in route.edges]
    sizes = np.array([fibre.links for route in schedule.routes for fibre in route.fibres], int)
    kind = np.repeat(np.array(crossed, int), sizes)
    links = kinds[kind]
    links["route"] = np.repeat(np.arange(len(routes)), routes["stop"] - routes["first"])
    _describe_sites(schedule, links, *_spans(sizes))
    for route, first, stop in zip(schedule.routes, routes["first"], routes["stop"], strict=True):
        links["near_dephasing"][first], links["far_dephasing"][stop - 1] = (
            per_ms(network.of_qubit(schedule.owners.get(half), "t2_ms")) for half in route.halves
        )
        for low, middle, high in _nested_swaps(first, stop) if route.nests else ():
            links["swap_low"][middle], links["swap_high"][middle] = low, high

    # With modes, a channel is one link of a fibre, counted from the fibre's own first end.
    is_forward = [s == e[0] for r in schedule.routes for s, e in zip(r.path, r.edges, strict=False)]
    place = np.arange(len(links)) - np.repeat(_spans(sizes)[0], sizes)
    place = np.where(
        np.repeat(np.array(is_forward, bool), sizes), place, np.repeat(sizes, sizes) - 1 - place
    )
    modes = np.array([fibre.modes or 0 for fibre in used.values()], int)[kind]
    keys = np.where(modes > 0, kind * len(links) + place, -1 - np.arange(len(links)))
    _, one, links["channel"], counts = np.unique(keys, True, True, True)
    channels = np.zeros(len(one), records.CHANNEL)
    channels["first"], channels["stop"] = _spans(counts)
    channels["slot_ms"], channels["modes"] = links["slot_ms"][one], np.maximum(modes[one], 1)
    channels["hazard"] = np.array([hazard(f.chance) for f in used.values()])[kind[one]]
    return links, routes, channels, np.argsort(links["channel"], kind="stable")


def _describe(link: Any, fibre: Fibre, schedule: Schedule) -> None:
    """Fill in what holds for every link of a fibre."""
    noise, (_, x, y, z) = schedule.network.noise, fibre.new_pair
    link["slot_ms"], link["flight_ms"] = fibre.attempt_ms, fibre.flight_ms
    link["cutoff_ms"], link["swap_success"] = fibre.cutoff_ms, fibre.swap_success
    link["purify"] = fibre.purify
    link["verdict_ms"] = fibre.length_km / fibre.links / noise.speed_km_per_ms
    if errors := x + y + z:
        link["error_hazard"] = hazard(errors)
        link["x_share"], link["xy_share"] = x / errors, (x + y) / errors
    link["near_decay"] = link["far_decay"] = per_ms(fibre.lifetime_ms)
    link["near_dephasing"] = link["far_dephasing"] = per_ms(noise.t2_ms)
    link["swap_low"] = link["swap_high"] = link["site"] = NONE


def _describe_sites(schedule: Schedule, links: Any, firsts: Any, stops: Any) -> None:
    """Fill in what differs where a route enters and leaves each fibre."""
    lifetime_ms, near, far, swaps = schedule.network.lifetime_ms, [], [], []
    for route in schedule.routes:
        for place, fibre in enumerate(route.fibres):
            near.append(per_ms(lifetime_ms(route.path[place], fibre)))
            far.append(per_ms(lifetime_ms(route.path[place + 1], fibre)))
            swaps.append(min(fibre.swap_success, route.fibres[place - 1].swap_success))
    links["near_decay"][firsts], links["far_decay"][stops - 1] = near, far
    links["swap_success"][firsts] = swaps


def _nested_swaps(first: int, stop: int) -> Iterator[tuple[int, int, int]]:
    """The first link under each swap, the first after it, and the last."""
    if stop - first > 1:
        middle = (first + stop) // 2
        yield first, middle, stop - 1
        yield from _nested_swaps(first, middle)
        yield from _nested_swaps(middle, stop)


def claiming_sites(schedule: Schedule) -> list[Vertex]:
    """The sites in the order of their table, which is empty without a limit."""
    return list(dict.fromkeys(claim.site for claim in schedule.claims if schedule.limits))


def _memories(schedule: Schedule, links: Any, routes: Any) -> tuple[Any, Any, Any]:
    """The sites, their claims and the steps. Links and routes learn what they free and supply."""
    number = positions(claiming_sites(schedule))
    steps, first_steps = _steps(schedule, number)
    rows = defaultdict(list)
    for site, size, index, place, in_turn in schedule.claims if schedule.limits else ():
        if index is None:
            rows[site].append((size, NONE, first_steps.get(place, NONE)))
            continue
        rows[site].append((size, index, NONE))
        route, row = schedule.routes[index], routes[index]
        row["claims"] += 1
        if place == len(route.fibres):
            row["far_site"], row["far_spare"] = number[site], size - 1
            row["near_step"], row["far_step"] = (first_steps.get(q, NONE) for q in route.halves)
        else:
            link = links[row["first"] + _links_before(route, place)]
            link["site"], link["reserved"] = number[site], size - (place == 0)
            link["in_turn"] = in_turn
    sites = np.zeros(len(number), records.SITE)
    sites["limit"] = [schedule.limits.get(site, _NO_LIMIT) for site in number]
    sites["first"], sites["stop"] = _spans(np.array([len(rows[site]) for site in number], int))
    return sites, np.array([row for site in number for row in rows[site]], records.CLAIM), steps


def _links_before(route: PairRoute, place: int) -> int:
    return sum(fibre.links for fibre in route.fibres[:place])


def _steps(schedule: Schedule, site_number: dict[Vertex, int]) -> tuple[Any, dict[int, int]]:
    """The timed steps, and the first of each qubit."""
    rows, next_step = [], dict[int, int]()
    for index, (gate, qubits, part) in reversed(list(enumerate(schedule.timed_steps))):
        following = [*(next_step.get(qubit, NONE) for qubit in qubits), NONE][:2]
        frees = site_number[schedule.sites[qubits[0]]] if gate in MEASUREMENTS else NONE
        rows.append((part, len(qubits), *following, frees, 0))
        next_step |= dict.fromkeys(qubits, index)
    return np.array(rows[::-1], records.STEP), next_step
