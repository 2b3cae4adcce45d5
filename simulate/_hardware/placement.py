"""Where each qubit ends up on a chip, for the best chance of no error. The search is heuristic.

It starts from placements that Qiskit's passes suggest, moves each finished route as a whole to the
best region that has its shape, and anneals the best few. All effort is counted in steps, so the
result does not depend on the machine.
"""

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from simulate._hardware.chip import TINY, Chip
from simulate._hardware.disentangling import Disentangling
from simulate._hardware.qiskit_layouts import QiskitLayouts
from simulate._hardware.resource_forms import Form, resource_forms
from simulate._model.cz_layers import QubitPair
from simulate._support.progress import Reporter

# A qubit that the circuit leaves unread may be read by its next user. So a readout that is far
# worse than usual counts with a share of its excess.
_USABLE_READOUT, _UNREAD_SHARE = 0.05, 0.1
_EMBEDDING_STEPS = 300_000
_REGION_STEPS = 30_000
_SABRE_STARTS = 8
# Routes of a large dense graph are slow, so fewer starts are tried.
_START_WORK = 1_000_000
# Each round keeps so many placements, and gives each an equal part of the round's work.
_ROUNDS = (6, 3, 1)
_ROUND_WORK_PER_QUBIT = 4_000
_SHIFT_WORK = 6
# Moves add depth, and the cost leaves out idle time. So they must gain more than a trifle.
_MOVING_PENALTY = 1.03
# By how many gates the estimate of a shift may miss, since routes share moves.
_SLACK_GATES = 2


class Demand(NamedTuple):
    """A graph state on qubit numbers, and what else decides where its qubits should go."""

    edges: list[QubitPair]
    #: For each qubit the instruction that will read it, or None.
    readouts: Sequence[str | None]
    ancillas: Sequence[int]
    #: For each qubit the physical qubit that it is named after, or None.
    homes: Sequence[int | None]


class Placement(NamedTuple):
    """The site of each qubit, and the route that takes this form of the state apart there."""

    cost: float
    sites: list[int]
    form: Form
    route: Disentangling


def best_placement(demand: Demand, chip: Chip, seed: int, reporter: Reporter) -> Placement:
    """The cheapest placement found. The chip must have a site for each qubit."""
    search = _PlacementSearch(demand, chip, seed)
    forms = resource_forms(len(demand.readouts), demand.edges)
    found = [placement for form in forms for placement in search.starts(form)]
    if len(chip) == 1:
        return found[0]
    found = [search.in_best_region(placement) for placement in _best(found, 4 * _ROUNDS[0])]
    seen = list(found)
    for done, kept in enumerate(_ROUNDS, 1):
        reporter.report("routing", share=done / (len(_ROUNDS) + 1))
        work = _ROUND_WORK_PER_QUBIT * len(demand.readouts) // kept
        found = [search.in_best_region(search.annealed(p, work)) for p in _best(found, kept)]
        seen += found
    return min(seen, key=lambda p: p.cost * (_MOVING_PENALTY if p.route.moves else 1))


def _best(found: Iterable[Placement], count: int) -> list[Placement]:
    distinct = {round(placement.cost / TINY): placement for placement in found}
    return [distinct[cost] for cost in sorted(distinct)[:count]]


class _PlacementSearch:
    def __init__(self, demand: Demand, chip: Chip, seed: int) -> None:
        self._demand, self._chip = demand, chip
        self._random = random.Random(seed)
        self._size = len(demand.readouts)
        self._passes = QiskitLayouts(chip)
        self._is_read = [name is not None for name in demand.readouts]
        rows = {name: self._site_costs(name) for name in set(demand.readouts)}
        self._stay = [rows[name] for name in demand.readouts]

    def _site_costs(self, readout: str | None) -> list[float]:
        costs = self._chip.readout(readout or "measure")
        if readout is None:
            costs = [_UNREAD_SHARE * max(0.0, cost - _USABLE_READOUT) for cost in costs]
        return [cost + pulse for cost, pulse in zip(costs, self._chip.pulse, strict=True)]

    def placed(self, form: Form, sites: list[int]) -> Placement:
        route = Disentangling(self._chip, [(sites[u], sites[v]) for u, v in form.edges])
        cost = route.cost + sum(row[site] for row, site in zip(self._stay, sites, strict=True))
        return Placement(cost, sites, form, route)

    def starts(self, form: Form) -> Iterator[Placement]:
        work = 0
        for sites in self._suggestions(form):
            yield (placement := self.placed(form, sites))
            if (work := work + placement.route.work) > _START_WORK:
                return

    def _suggestions(self, form: Form) -> Iterator[list[int]]:
        if len(self._chip) == 1:
            yield [0]
            return
        is_read = dict(enumerate(self._is_read))
        if perfect := self._passes.embedding(form.edges, is_read, _EMBEDDING_STEPS):
            yield [perfect[qubit] for qubit in range(self._size)]
        # Qiskit seldom finds the place of a network cut from the chip once ancillas are joined.
        site = {physical: site for site, physical in enumerate(self._chip.physical)}
        homes = {q: site[home] for q, home in enumerate(self._demand.homes) if home in site}
        yield self._completed(form, homes)
        if self._demand.ancillas and not perfect:
            for ancilla in self._demand.ancillas:
                del is_read[ancilla]
            inner = [(u, v) for u, v in form.edges if u in is_read and v in is_read]
            yield self._completed(form, self._passes.embedding(inner, is_read, _EMBEDDING_STEPS))
        for _ in range(_SABRE_STARTS):
            yield from self._passes.sabre(form.edges, self._size, self._random)

    def _completed(self, form: Form, sites: dict[int, int]) -> list[int]:
        """Each missing qubit on the free site that suits it and its placed neighbours best."""
        neighbours, edge = self._neighbours(form), self._chip.edge
        free = set(range(len(self._chip))) - set(sites.values())
        for qubit in range(self._size):
            if qubit not in sites:
                rows = [edge[sites[other]] for other in neighbours[qubit] if other in sites]
                rows.append(self._stay[qubit])
                sites[qubit] = min(free, key=lambda site: sum(row[site] for row in rows))
                free.remove(sites[qubit])
        return [sites[qubit] for qubit in range(self._size)]

    def _neighbours(self, form: Form) -> list[list[int]]:
        neighbours: list[list[int]] = [[] for _ in range(self._size)]
        for u, v in form.edges:
            neighbours[u].append(v)
            neighbours[v].append(u)
        return neighbours

    def in_best_region(self, placement: Placement) -> Placement:
        """The same route on other couplers, if that is cheaper."""
        pairs = [(gate[1], gate[2]) for gate in placement.route.gates if len(gate) == 3]
        is_read = dict.fromkeys((site for pair in pairs for site in pair), False)
        is_read |= zip(placement.sites, self._is_read, strict=True)
        if not (image := self._passes.embedding(pairs, is_read, _REGION_STEPS)):
            return placement
        moved = self.placed(placement.form, [image[site] for site in placement.sites])
        return moved if moved.cost < placement.cost else placement

    def annealed(self, start: Placement, work: int) -> Placement:
        """Shift a few qubits at a time. Only a shift that looks promising is routed."""
        best = now = start
        neighbours, gate = self._neighbours(start.form), self._chip.typical_gate
        left = work
        while left > 0:
            allowed = -gate * left / work * math.log(1 - self._random.random())
            shift = self._shift(now.sites, neighbours)
            left -= _SHIFT_WORK
            if (
                not shift
                or self._estimate(shift, now.sites, neighbours) > allowed + _SLACK_GATES * gate
            ):
                continue
            sites = [shift.get(qubit, site) for qubit, site in enumerate(now.sites)]
            trial = self.placed(start.form, sites)
            left -= trial.route.work + self._size
            if trial.cost < now.cost + allowed:
                now = trial
                best = now if now.cost < best.cost - TINY else best
        return best

    def _shift(self, sites: list[int], neighbours: list[list[int]]) -> dict[int, int]:
        """New sites: a qubit goes near its old site or a neighbour, and others make way."""
        pick, coupled = self._random.choice, self._chip.gate
        qubit = self._random.randrange(self._size)
        site = sites[pick([qubit, *neighbours[qubit]])]
        for _ in range(pick((1, 1, 2, 3))):
            site = pick(list(coupled[site]))
        shift, vacated = {qubit: site}, sites[qubit]
        if site == vacated:
            return {}
        if site not in sites and self._random.random() < 0.5:  # A chain follows its head.
            while behind := [other for other in neighbours[qubit] if other not in shift]:
                qubit = pick(behind)
                shift[qubit], vacated = vacated, sites[qubit]
                if self._random.random() < 0.2:
                    break
        while site in sites and site != vacated:  # Each displaced qubit pushes the next one.
            ahead = [other for other in coupled[site] if other not in shift.values()]
            displaced = sites.index(site)
            site = pick(ahead) if ahead and self._random.random() < 0.6 else vacated
            shift[displaced] = site
        return shift

    def _estimate(
        self, shift: dict[int, int], sites: list[int], neighbours: list[list[int]]
    ) -> float:
        """The change in cost if every edge were routed alone."""
        edge, change = self._chip.edge, 0.0
        for qubit, new in shift.items():
            old, others = sites[qubit], neighbours[qubit]
            edges = 0.0
            for other in others:
                if other not in shift or other < qubit:
                    edges += edge[new][shift.get(other, sites[other])] - edge[old][sites[other]]
            change += self._stay[qubit][new] - self._stay[qubit][old] + edges
        return change
