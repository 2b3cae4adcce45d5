"""A plan under search, with a first-order estimate that each small change updates in place.

A pair's error is one of three Paulis, and does harm to those clusters whose stabilizers it flips.
So a cluster's loss, the mean number of errors that reach it, is a sum over the pairs. The time is
that of the slowest fibre, or of the site whose memories are booked the longest.
"""

import copy
import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Self

from graphstates._graphs.gf2 import bits_of, combine
from graphstates._graphs.numbered import bit_rows, complement_at
from graphstates._planning.problem import Problem
from graphstates._planning.syndromes import Syndromes, pair_syndromes, resource_syndromes
from graphstates._planning.terrain import POWER, Option, Path, Terrain
from simulate import Delivery

#: The clusters that an error can reach, each with the chance that it does.
Harms = tuple[tuple[int, float], ...]
Key = tuple[int, int]

#: A stored qubit waits for about this share of a delivery.
_WAITING_SHARE = 0.7
#: Memories are granted in a fixed order, so they are not in use all the time.
_IDLE_FACTOR = 1.5
#: The loss is this norm of the clusters' losses, so that the second worst has a say too.
_NORM = 12
_MOST_ERRORS = 10.0


class Pair(NamedTuple):
    """What one pair adds to the estimate. A gate within a site is a pair without fibres."""

    path: Path
    harms: Harms
    error: float
    decay: float
    slowness: float
    """What failing swaps add to the sum of the waits' powers."""
    bookings: tuple[tuple[int, float], ...]
    """For each site with a limit, memories times milliseconds."""
    lacks: int


class Draft:
    """The form, sites, routes and options of one scheme. A copy is cheap, and tries a change."""

    def __init__(self, problem: Problem, terrain: Terrain, scheme: str, provider: int) -> None:
        self.terrain, self.scheme, self.provider = terrain, scheme, provider
        self._noise = problem.noise
        self._hold_ms = 0.0
        if problem.side == "in_advance":
            self._hold_ms = 1000 / problem.request_hz if problem.request_hz else self._noise.hold_ms
        self.qubits = list(problem.first.resource)
        self._syndromes, self._clusters = resource_syndromes(problem.asked)
        self._known_harms: dict[Syndromes, Harms] = {}
        self.rows = bit_rows(problem.first.resource)
        self._flips = [self._syndromes[qubit][1] for qubit in self.qubits]
        """The syndrome of a Z on each qubit of the present form."""
        self.site = [terrain.homes.get(qubit, provider) for qubit in self.qubits]
        self.movable = [q for q, qubit in enumerate(self.qubits) if qubit not in terrain.homes]
        self.option = [options[0] if options else _DARK for options in terrain.options]
        self.routes: dict[Key, Path] = {}
        self.usual_route: Callable[[int, int], Path] = lambda a, b: terrain.paths(a, b)[-1]
        self._given: list[tuple[Path, Harms]] = []
        self.pairs: dict[Key, Pair] = {}

    def take(self, deliveries: Iterable[Delivery]) -> None:
        """Estimate these deliveries as they are. Only the fibres' options are left to change."""
        number = self.terrain.number.__getitem__
        self._given = [
            (self.terrain.along(tuple(map(number, path))), self._harms(syndromes))
            for delivery in deliveries
            for path, syndromes in pair_syndromes(delivery, self._syndromes)
        ]

    def copy(self) -> Self:
        """A twin that can change on its own."""
        twin = copy.copy(self)
        twin.rows, twin._flips, twin.site = self.rows[:], self._flips[:], self.site[:]
        twin.option, twin.routes, twin.pairs = self.option[:], dict(self.routes), dict(self.pairs)
        twin._loss, twin._exposure = self._loss[:], self._exposure[:]
        twin.load, twin._terms, twin._booked = self.load[:], self._terms[:], self._booked[:]
        return twin

    def rebuild(self) -> int:
        """Work the estimate out anew. Like every change, it returns the pairs that it touched."""
        terrain, clusters = self.terrain, len(self._clusters)
        self._room = list(terrain.limits)
        self._of_qubits = [0.0] * clusters
        """The errors that reach each cluster from its stored qubits in a millisecond."""
        for qubit, site in zip(self.qubits, self.site, strict=True):
            self._room[site] -= 1
            for cluster, harm in self._harms(self._syndromes[qubit]):
                self._of_qubits[cluster] += harm * terrain.decay[site]
        self.lacks = sum(room < 0 for room in self._room)
        self._loss = [self._hold_ms * rate for rate in self._of_qubits]
        self._exposure = [rate * terrain.is_limited for rate in self._of_qubits]
        self.load, self._terms = [0] * len(self.option), [0.0] * len(self.option)
        self._booked, self._slowness = [0.0] * len(self._room), 0.0
        self.pairs = {}
        for number, (path, harms) in enumerate(self._given):
            self._put((number, number), path, harms)
        for qubit in () if self._given else range(len(self.rows)):
            self._teleport(qubit)
            for other in bits_of(self.rows[qubit] & (1 << qubit) - 1):
                self._join(other, qubit)
        return len(self.pairs) + len(self.rows) // 2

    def estimate(self) -> tuple[float, float]:
        """The worst cluster's loss, and the time of a delivery in milliseconds."""
        total = sum(self._terms) + max(0.0, self._slowness)
        if self.terrain.is_limited:
            total += (_IDLE_FACTOR * max(0.0, *self._booked)) ** POWER
        ms = total ** (1 / POWER)
        waiting = _WAITING_SHARE * ms
        losses = (x + waiting * rate for x, rate in zip(self._loss, self._exposure, strict=True))
        return sum(x**_NORM for x in losses) ** (1 / _NORM) + 1e-9, ms + 1e-9

    def complement(self, centre: int) -> int:
        """Change the form by a local complementation, which turns Z on the centre into Y."""
        rows, around = self.rows, bits_of(self.rows[centre])
        self._flips[centre] ^= combine(self._flips, rows[centre])
        complement_at(rows, centre)
        for place, qubit in enumerate(around):
            self._join(min(qubit, centre), max(qubit, centre))
            for other in around[place + 1 :]:
                if rows[qubit] >> other & 1:
                    self._join(qubit, other)
                else:
                    self._count(self.pairs.pop((qubit, other)), -1)
        return len(around) * (len(around) + 1) // 2

    def move(self, qubits: Sequence[int], site: int) -> int:
        """Put ancillas at another site."""
        for qubit in qubits:
            self.site[qubit] = site
        return self.rebuild()

    def reroute(self, path: Path) -> int:
        """Send all pairs between a path's ends along it."""
        ends = path[0][0], path[0][-1]
        self.routes[ends] = path
        moved = [(k, p) for k, p in self.pairs.items() if (p.path[0][0], p.path[0][-1]) == ends]
        for key, pair in moved:
            self._put(key, path, pair.harms)
        return len(moved) + len(self.pairs) // 20

    def run_fibre(self, fibre: int, option: Option) -> int:
        """Change a fibre's purification and repeaters."""
        self.option[fibre] = option
        crossing = [(key, pair) for key, pair in self.pairs.items() if fibre in pair.path[1]]
        for key, pair in crossing:
            self._put(key, pair.path, pair.harms)
        return len(crossing) + len(self.pairs) // 20

    def _harms(self, syndromes: Syndromes) -> Harms:
        """Of three Paulis, two flip a cluster unless each flips other stabilizers of it."""
        if (harms := self._known_harms.get(syndromes)) is None:
            seen = ((syndromes[0] & mask, syndromes[1] & mask) for mask in self._clusters)
            harms = self._known_harms[syndromes] = tuple(
                (cluster, 1.0 if x and z and x != z else 2 / 3)
                for cluster, (x, z) in enumerate(seen)
                if x or z
            )
        return harms

    def _route(self, one: int, other: int) -> Path:
        if one == other:
            return (one,), ()
        ends = (one, other) if one < other else (other, one)
        return self.routes.get(ends) or self.usual_route(*ends)

    def _join(self, u: int, v: int) -> None:
        """An edge: a remote CZ, or one at the provider's site."""
        ends = (self.provider,) * 2 if self.scheme == "factory" else (self.site[u], self.site[v])
        self._put((u, v), self._route(*ends), self._harms((self._flips[u], self._flips[v])))

    def _teleport(self, qubit: int) -> None:
        """What a Pauli on a teleported qubit harms does not depend on the form."""
        if self.scheme == "factory" and self.rows[qubit] and self.site[qubit] != self.provider:
            harms = self._harms(self._syndromes[self.qubits[qubit]])
            self._put((qubit, qubit), self._route(self.provider, self.site[qubit]), harms)

    def _put(self, key: Key, path: Path, harms: Harms) -> None:
        if old := self.pairs.get(key):
            self._count(old, -1)
        pair = self.pairs[key] = self.priced(path, harms)
        self._count(pair, 1)

    def priced(self, path: Path, harms: Harms = ()) -> Pair:
        """A pair along a path, under the present options."""
        (sites, fibres), terrain = path, self.terrain
        if not fibres:
            return Pair(path, harms, self._noise.cz_error, 0.0, 0.0, (), 0)
        error, powers, links, purifying, chance = terrain.swap_error * len(fibres), 0.0, 0, 0, 1.0
        for fibre in fibres:
            option = self.option[fibre]
            error += option.error
            powers += option.links * (option.wait_ms / math.sqrt(option.links)) ** POWER
            links += option.links
            purifying += option.purify > 0
            chance = min(chance, terrain.settings[fibre]["swap_success"])
        decay = terrain.decay[sites[0]] + terrain.decay[sites[-1]]
        ms, slowness = powers ** (1 / POWER), 0.0
        error += decay * ms * (links - 1 + purifying) / 2
        if chance < 1 < links:
            ms /= max(chance, 1e-3) ** math.log2(links)
            slowness = ms**POWER - powers
        if not terrain.is_limited:
            return Pair(path, harms, min(error, _MOST_ERRORS), decay, slowness, (), 0)
        bookings, lacks, before = [], 0, 0
        for place, site in enumerate(sites):
            after = self.option[fibres[place]].purify + 1 if place < len(fibres) else 0
            if (room := self._room[site]) < math.inf:
                bookings.append((site, ms * min(1.0, (before + after) / max(1, room))))
                lacks += room < (max(before, after + 1) if before and after else before + after)
            before = after
        return Pair(path, harms, min(error, _MOST_ERRORS), 0.0, slowness, tuple(bookings), lacks)

    def _count(self, pair: Pair, sign: int) -> None:
        path, harms, error, decay, slowness, bookings, lacks = pair
        for cluster, harm in harms:
            self._loss[cluster] += sign * harm * error
            self._exposure[cluster] += sign * harm * decay
        for fibre in path[1]:
            routes = self.load[fibre] = self.load[fibre] + sign
            _, _, _, wait_ms, turn_ms = self.option[fibre]
            if turn_ms is None or not routes:
                self._terms[fibre] = routes * wait_ms**POWER
            else:
                self._terms[fibre] = (wait_ms + (routes - 1) * turn_ms) ** POWER
        for site, booked in bookings:
            self._booked[site] += sign * booked
        self._slowness += sign * slowness
        self.lacks += sign * lacks


#: The option of a fibre that no route can take.
_DARK = Option(0, 1, 0.0, 0.0, None)
