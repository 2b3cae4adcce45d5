"""The map as the estimate sees it: numbered sites, and the ways to run each fibre.

Its figures come from `simulate_network` itself, asked about a state that needs no pair.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, product
from typing import Any, NamedTuple

import networkx as nx

from graphstates._planning.problem import Layout, Problem, without_notes
from simulate import NetworkReport, Protocol, simulate_network
from simulate._support.graphs import Edge, Graph, Vertex, positions

#: The mean of the longest of n random waits grows about as n to one over this power.
POWER = 2.3
#: Longer waits count as this, so that sums of their powers keep some digits.
_LONGEST_MS = 1e12
#: A route is sought once with each of these shares of the fibres counted as slow.
_SLOW_SHARES = (0.0, 0.1, 0.3, 0.6, 1.0)
#: Of the 15 errors of a two-qubit gate, 12 spoil the pair that it works on.
_HARMFUL = 0.8

#: A route, as the numbers of its sites and of its fibres.
Path = tuple[tuple[int, ...], tuple[int, ...]]


class Option(NamedTuple):
    """One way to run a fibre."""

    purify: int
    links: int
    error: float
    """The chance that a pair from end to end is wrong, to first order and without waiting."""
    wait_ms: float
    turn_ms: float | None
    """What each further route adds to the wait, if the routes share modes."""


class Terrain:
    """Sites and fibres by number. Each fibre's options begin with its quickest."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        links, noise, protocol = problem.links, problem.noise, problem.first
        placed = [q for q in protocol.resource if q not in protocol.ancillas or q in problem.sites]
        self.survey = self._probe(placed, {"purify": 0}, {})
        self.sites = list(self.survey.sites)
        self.number = positions(self.sites)
        needs = list(self.survey.sites.values())
        self.homes = {qubit: site for site, own in enumerate(needs) for qubit in own.qubits}
        """The site of each qubit that the plan may not move."""
        self.provider = None if problem.provider is None else self.number[self.survey.provider]
        if self.provider is not None:
            self.homes = dict.fromkeys(protocol.ancillas, self.provider) | self.homes
        self.limits = [math.inf if n.memory_limit is None else n.memory_limit for n in needs]
        self.is_limited = min(self.limits) < math.inf
        self.decay = [0.75 / own.lifetime_ms + 0.5 / noise.t2_ms for own in needs]
        """The errors of a stored qubit in a millisecond."""
        self.swap_error = _HARMFUL * noise.cz_error + 2 * noise.measurement_error
        loads = sorted(self.survey.fibres, key=lambda f: [self.number[s] for s in f.sites])
        self.fibres: list[Edge] = [load.sites for load in loads]
        self.settings: list[Mapping[str, Any]] = [
            vars(links) | dict(load.own_settings) for load in loads
        ]
        """The values that hold for each fibre unless the plan changes them."""
        self.options = self._options()
        self.lit: Graph = nx.empty_graph(len(self.sites))
        self._weigh()
        self._paths: dict[tuple[int, int], list[Path]] = {}

    def _probe(
        self, qubits: list[Vertex], common: Mapping[str, Any], own: Mapping[Edge, Mapping[str, Any]]
    ) -> NetworkReport:
        problem, alone = self._problem, nx.empty_graph(qubits)
        fibres = {name: x for name, x in problem.links.fibres.items() if name not in own}
        fibres |= {ends: {**problem.links.fibres.get(ends, {}), **x} for ends, x in own.items()}
        with without_notes():
            return simulate_network(
                Protocol(alone, {}, {}, alone),
                problem.topology,
                provider=None if own else problem.provider,
                links=replace(problem.links, fibres=fibres, **common),
                noise=replace(problem.noise, parties={}),
                scheme="edges",
                sites={qubit: problem.sites[qubit] for qubit in qubits if qubit in problem.sites},
                only="in_advance",
                shots=2,
            )

    def most_links(self, fibre: int) -> int:
        """Those that the closest repeaters which are allowed would make."""
        values = self.settings[fibre]
        return max(1, math.ceil(values["length_km"] / values["repeater_km"] - 1e-9))

    def spacing_km(self, fibre: int, links: int) -> float:
        """A `repeater_km` that gives so many links, in few digits."""
        if links == 1:
            return math.inf
        exact = float(self.settings[fibre]["length_km"]) / links
        scale = 10.0 ** (1 + len(str(links)) - math.floor(math.log10(exact)))
        return float(f"{math.ceil(exact * scale) / scale:.12g}")

    def _options(self) -> list[list[Option]]:
        """No repeaters, half of those allowed, or all; each with every number of rounds."""
        own = {load.sites: load.own_settings for load in self.survey.fibres}
        most = [int(own[ends].get("purify", self._problem.max_purify)) for ends in self.fibres]
        found: list[dict[Option, None]] = [{} for _ in self.fibres]
        has_repeaters = any(self.most_links(fibre) > 1 for fibre in range(len(self.fibres)))
        shares = (0, 0.5, 1) if has_repeaters else (0,)
        for rounds, share in product(range(max(most, default=-1) + 1), shares):
            for fibre, option in enumerate(self._options_with(rounds, share)):
                if rounds <= most[fibre] and option.wait_ms < math.inf:
                    found[fibre][option._replace(wait_ms=min(option.wait_ms, _LONGEST_MS))] = None
        return [sorted(options, key=lambda option: option.wait_ms) for options in found]

    def _options_with(self, rounds: int, share: float) -> Iterator[Option]:
        changes = {
            ends: {
                "purify": rounds,
                "repeater_km": self.spacing_km(f, max(1, math.ceil(share * self.most_links(f)))),
            }
            for f, ends in enumerate(self.fibres)
        }
        loads = single = {f.sites: f for f in self._probe([], {}, changes).fibres}
        if any(values["modes"] for values in self.settings):
            one_mode = {ends: own | {"modes": 1} for ends, own in changes.items()}
            single = {f.sites: f for f in self._probe([], {}, one_mode).fibres}
        for ends, values in zip(self.fibres, self.settings, strict=True):
            load, modes = loads[ends], values["modes"]
            links = load.repeaters + 1
            error = links * (1 - load.pair_fidelity) + load.repeaters * self.swap_error
            turn_ms = min(single[ends].wait_ms / modes, _LONGEST_MS) if modes else None
            yield Option(rounds, links, error, load.wait_ms, turn_ms)

    def _weigh(self) -> None:
        """Weights from the fewest errors to the quickest. Most avoid sites too small to swap."""
        quickest = {f: options[0] for f, options in enumerate(self.options) if options}
        waits = sorted((option.wait_ms for option in quickest.values()), reverse=True)
        usual = sum(o.error for o in quickest.values()) / max(1, len(quickest)) + self.swap_error
        room = list(self.limits)
        for site in self.homes.values():
            room[site] -= 1
        for fibre, option in quickest.items():
            ends = [self.number[site] for site in self.fibres[fibre]]
            errors = (option.error + self.swap_error) / usual if usual else 1.0
            weights = {"fibre": fibre, "errors": errors}
            for share in _SLOW_SHARES:
                slow_ms = waits[int(share * (len(waits) - 1))] / (1 + 2 * (share == 1))
                crowded = 100 * sum(room[site] < 2 for site in ends)
                weights[f"{share}"] = errors + (option.wait_ms / slow_ms) ** POWER + crowded
            self.lit.add_edge(*ends, **weights)

    def paths(self, start: int, end: int) -> list[Path]:
        """The routes that are worth a try between two sites."""
        if (start, end) not in self._paths:
            weights = ("errors", *map(str, _SLOW_SHARES))
            found = (tuple(nx.bidirectional_dijkstra(self.lit, start, end, w)[1]) for w in weights)
            self._paths[start, end] = list(map(self.along, dict.fromkeys(found)))
        return self._paths[start, end]

    def along(self, sites: tuple[int, ...]) -> Path:
        """The path through these sites."""
        return sites, tuple(self.lit[u][v]["fibre"] for u, v in pairwise(sites))

    def with_options(self, layout: Layout, chosen: Mapping[int, Option]) -> Layout:
        """The layout in which these fibres run so. It lists only what differs from the models."""
        purify, repeater_km = dict(layout.purify), dict(layout.repeater_km)
        for fibre, option in sorted(chosen.items()):
            purify.pop(ends := self.fibres[fibre], None)
            if option.purify != self.settings[fibre]["purify"]:
                purify[ends] = option.purify
            if option.links != self.most_links(fibre):
                repeater_km[ends] = self.spacing_km(fibre, option.links)
        return replace(layout, purify=purify, repeater_km=repeater_km)
