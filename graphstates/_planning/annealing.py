"""Simulated annealing on the estimate, over all the choices of a draft at once."""

import math
import random
from collections.abc import Callable
from functools import cache

import networkx as nx

from graphstates._graphs.gf2 import bits_of
from graphstates._planning.draft import Draft
from graphstates._planning.terrain import POWER, Path

#: The best draft is kept for each step of this size in the logarithm of the time.
_TIME_STEP = 0.12
#: The temperature falls from the first to the last, in units of one pair's share of the loss.
_HOT, _COLD = 0.6, 0.02
#: The estimate of a site's memories is cautious, so a draft that lacks some may still pass.
_PRICE_OF_A_LACK = 0.25
_PRICE_OF_LATENESS = 3.0
_STEPS_BETWEEN_CHECKS = 256

#: For each step of time, the draft with the least loss. It never changes once it is here.
Frontier = dict[int, tuple[float, Draft]]


class Annealing:
    """Lowers ln(loss) + haste · ln(time), and pays dearly for a time above `most_ms`."""

    def __init__(self, haste: float, rng: random.Random, most_ms: float = math.inf) -> None:
        self._haste, self._rng, self._most_ms = haste, rng, most_ms

    def run(self, start: Draft, work: int, frontier: Frontier, check: Callable[[], None]) -> Draft:
        """The best draft within this work, which is counted in changed pairs."""
        best = now = self._prepared(start)
        least = cost = self._cost(now, frontier)
        unit = (1 + self._haste) / max(4, sum(bool(p.path[1]) for p in now.pairs.values()))
        self._sites = sorted(nx.node_connected_component(now.terrain.lit, now.provider))
        done = steps = 0
        while done < work and now.pairs:
            if not (steps := steps + 1) % _STEPS_BETWEEN_CHECKS:
                check()
            trial = now.copy()
            done += 2 + len(now.pairs) // 50 + (changed := self._change(trial))
            if not changed:
                continue
            temperature = unit * _HOT * (_COLD / _HOT) ** (done / work)
            new = self._cost(trial, frontier)
            if new < cost - temperature * math.log(1 - self._rng.random()):
                now, cost = trial, new
                if cost < least:
                    best, least = now, cost
        return best

    def _prepared(self, start: Draft) -> Draft:
        """The draft with the routes that suit this haste for the pairs that it may come to need."""
        draft = start.copy()
        loss, ms = start.estimate()

        def price(path: Path) -> float:
            pair = start.priced(path)
            share = sum((start.option[fibre].wait_ms / ms) ** POWER for fibre in path[1])
            slower = math.log1p(share) / POWER
            late = max(0.0, slower + math.log(ms) - math.log(self._most_ms)) * _PRICE_OF_LATENESS
            return pair.error / loss + self._haste * slower + late + _PRICE_OF_A_LACK * pair.lacks

        paths = (pair.path for pair in start.pairs.values())
        draft.routes = {(path[0][0], path[0][-1]): path for path in paths}
        draft.usual_route = cache(lambda *ends: min(start.terrain.paths(*ends), key=price))
        draft.rebuild()
        return draft

    def _cost(self, draft: Draft, frontier: Frontier) -> float:
        loss, ms = draft.estimate()
        step = round(math.log(ms) / _TIME_STEP)
        if not draft.lacks and (step not in frontier or loss < frontier[step][0]):
            frontier[step] = loss, draft
        late = math.log(ms / self._most_ms) if ms > self._most_ms else 0.0
        penalty = _PRICE_OF_LATENESS * late + (1 + self._haste) * _PRICE_OF_A_LACK * draft.lacks
        return math.log(loss) + self._haste * math.log(ms) + penalty

    def _change(self, draft: Draft) -> int:
        """Make one random change, and return the number of pairs that it touched."""
        kind = self._rng.random()
        if draft.scheme == "fewest_pairs" or kind < 0.2:
            return self._change_fibre(draft)
        if kind < 0.32:
            return self._change_route(draft)
        if kind < 0.32 + 1 / (10 + len(draft.rows)) * (1 + 2 * (draft.scheme == "factory")):
            return self._change_site(draft)
        return self._change_form(draft)

    def _change_form(self, draft: Draft) -> int:
        """A local complementation, or the three of a pivot, whose middle steps are often dense."""
        rng = self._rng
        centre = rng.randrange(len(draft.rows))
        if not (around := bits_of(draft.rows[centre])):
            return 0
        # Most changes at a hub only add edges, and they are dear to estimate.
        if rng.random() * len(around) > 3:
            return 0
        other = rng.choice(around)
        steps = rng.choice(((centre,), (centre,), (centre, other), (centre, other, centre)))
        return sum(map(draft.complement, steps))

    def _change_site(self, draft: Draft) -> int:
        rng, is_factory = self._rng, draft.scheme == "factory"
        if not (draft.movable or is_factory):
            return 0
        qubits = draft.movable if is_factory else [rng.choice(draft.movable)]
        old = draft.provider if is_factory else draft.site[qubits[0]]
        near = list(draft.terrain.lit[old])
        near += () if is_factory else (draft.site[q] for q in bits_of(draft.rows[qubits[0]]))
        site = rng.choice(near if near and rng.random() < 0.8 else self._sites)
        if is_factory and draft.terrain.provider is None:
            draft.provider = site
        return draft.move(qubits, site)

    def _any_path(self, draft: Draft) -> Path:
        return self._rng.choice(list(draft.pairs.values())).path

    def _change_route(self, draft: Draft) -> int:
        sites, fibres = old = self._any_path(draft)
        others = [p for p in draft.terrain.paths(sites[0], sites[-1]) if p != old] if fibres else []
        return draft.reroute(self._rng.choice(others)) if others else 0

    def _change_fibre(self, draft: Draft) -> int:
        """Another option for one fibre, or now and then the same rounds for all quicker ones."""
        rng, options = self._rng, draft.terrain.options
        if not (fibres := self._any_path(draft)[1]):
            return 0
        fibre = rng.choice(fibres)
        # Other repeaters would change the pairs that the search finds.
        links = draft.option[fibre].links if draft.scheme == "fewest_pairs" else None
        option = rng.choice([o for o in options[fibre] if links in (None, o.links)])
        if option == draft.option[fibre]:
            return 0
        if rng.random() * (10 + len(draft.pairs)) > 2:
            return draft.run_fibre(fibre, option)
        for other, now in enumerate(draft.option):
            alike = (o for o in options[other] if (o.purify, o.links) == (option.purify, now.links))
            if (found := next(alike, None)) and (
                found.wait_ms <= option.wait_ms or found.purify < now.purify
            ):
                draft.option[other] = found
        return draft.rebuild()
