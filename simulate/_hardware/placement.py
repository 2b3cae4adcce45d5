"""Where each qubit ends up on a chip, for the best chance of no error. The search is heuristic.

It starts from placements that Qiskit's passes suggest, moves each finished route as a whole to the
best region that has its shape, and anneals the best few. All effort is counted in steps, so the
result does not depend on the machine.
"""

import math
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from simulate._hardware.chip import TINY, Chip
from simulate._hardware.disentangling import Disentangling
from simulate._hardware.resource_forms import Form, resource_forms
from simulate._model.cz_layers import QubitPair
from simulate._support.extras import require
from simulate._support.progress import Reporter

# A qubit that the circuit leaves unread may be read by its next user, so a share of that counts.
_UNREAD_SHARES = 10
_EMBEDDING_STEPS = 300_000
_REGION_STEPS = 30_000
_SABRE_STARTS = 8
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
    search = _Search(demand, chip, seed)
    forms = resource_forms(len(demand.readouts), demand.edges)
    found = [search.placed(form, sites) for form in forms for sites in search.starts(form)]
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


class _Search:
    def __init__(self, demand: Demand, chip: Chip, seed: int) -> None:
        self._demand, self._chip = demand, chip
        self._random = random.Random(seed)
        self._size = len(demand.readouts)
        self._passes = _QiskitLayouts(chip)
        rows = {name: self._site_costs(name) for name in set(demand.readouts)}
        self._stay = [rows[name] for name in demand.readouts]

    def _site_costs(self, readout: str | None) -> list[float]:
        share = 1 if readout else 1 / _UNREAD_SHARES
        costs = self._chip.readout(readout or "measure")
        return [share * cost + pulse for cost, pulse in zip(costs, self._chip.pulse, strict=True)]

    def placed(self, form: Form, sites: list[int]) -> Placement:
        route = Disentangling(self._chip, [(sites[u], sites[v]) for u, v in form.edges])
        cost = route.cost + sum(row[site] for row, site in zip(self._stay, sites, strict=True))
        return Placement(cost, sites, form, route)

    def starts(self, form: Form) -> Iterator[list[int]]:
        if len(self._chip) == 1:
            yield [0]
            return
        weights = dict(enumerate(self._weights()))
        if perfect := self._passes.embedding(form.edges, weights, _EMBEDDING_STEPS):
            yield [perfect[qubit] for qubit in range(self._size)]
        # Qiskit seldom finds the place of a network cut from the chip once ancillas are joined.
        site = {physical: site for site, physical in enumerate(self._chip.physical)}
        homes = {q: site[home] for q, home in enumerate(self._demand.homes) if home in site}
        yield self._completed(form, homes)
        if self._demand.ancillas and not perfect:
            for ancilla in self._demand.ancillas:
                del weights[ancilla]
            inner = [(u, v) for u, v in form.edges if u in weights and v in weights]
            yield self._completed(form, self._passes.embedding(inner, weights, _EMBEDDING_STEPS))
        for _ in range(_SABRE_STARTS):
            yield from self._passes.sabre(form.edges, self._size, self._random)

    def _weights(self) -> list[int]:
        return [_UNREAD_SHARES if name else 1 for name in self._demand.readouts]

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
        weights = dict.fromkeys((site for pair in pairs for site in pair), 0)
        weights |= zip(placement.sites, self._weights(), strict=True)
        if not (image := self._passes.embedding(pairs, weights, _REGION_STEPS)):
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


class _QiskitLayouts:
    """Qiskit's layout passes, on a target that has only the chip's sites and our costs."""

    def __init__(self, chip: Chip) -> None:
        self._qiskit = require("qiskit", "qiskit")
        self._passes = require("qiskit.transpiler.passes", "qiskit")
        gates = require("qiskit.circuit.library", "qiskit")

        def costing(cost: float) -> Any:
            return self._qiskit.transpiler.InstructionProperties(error=-math.expm1(-cost))

        # An H stands for one share of a readout.
        readout = enumerate(chip.readout("measure"))
        singles = {(site,): costing(cost / _UNREAD_SHARES) for site, cost in readout}
        pairs = {(a, b): costing(c) for a, row in enumerate(chip.gate) for b, c in row.items()}
        self._target = self._qiskit.transpiler.Target(num_qubits=len(chip))
        self._target.add_instruction(gates.HGate(), singles)
        self._target.add_instruction(gates.CZGate(), pairs)

    def embedding(
        self, pairs: list[QubitPair], weights: dict[int, int], steps: int
    ) -> dict[int, int]:
        """A site for each key of `weights`, with a coupler for every pair; empty if not found."""
        index = {key: number for number, key in enumerate(weights)}
        circuit = self._circuit([(index[u], index[v]) for u, v in pairs], len(index))
        if shares := list(Counter(dict(enumerate(weights.values()))).elements()):
            circuit.h(shares)
        search = self._passes.VF2Layout(
            target=self._target, seed=-1, call_limit=steps, max_trials=0
        )
        search(circuit)
        layout = search.property_set["layout"]
        if layout is None:
            return {}
        return {key: layout[qubit] for key, qubit in zip(weights, circuit.qubits, strict=True)}

    def sabre(self, edges: list[QubitPair], size: int, rng: random.Random) -> list[list[int]]:
        """Where SABRE starts and ends, for one order of the gates."""
        search = self._passes.SabreLayout(
            self._target, seed=rng.getrandbits(32), swap_trials=2, layout_trials=4
        )
        circuit = self._circuit(rng.sample(edges, len(edges)), size)
        layout = self._qiskit.transpiler.PassManager(search).run(circuit).layout
        return [layout.initial_index_layout(filter_ancillas=True), layout.final_index_layout()]

    def _circuit(self, pairs: list[QubitPair], size: int) -> Any:
        circuit = self._qiskit.QuantumCircuit(size)
        for pair in pairs:
            circuit.cz(*pair)
        return circuit
