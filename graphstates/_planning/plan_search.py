"""The search: anneal each scheme on the estimate, then sample the drafts that promise most.

The estimate is biased, so a draft's figures are predicted from the nearest sampled one of its kind.
"""

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import networkx as nx

from graphstates._conversion.equivalence.local_equivalence import local_equivalence
from graphstates._conversion.fewest_edges.with_fewest_gates import protocol_on
from graphstates._graphs.numbered import bit_rows, graph_of_rows
from graphstates._planning.annealing import Annealing, Frontier
from graphstates._planning.draft import Draft
from graphstates._planning.goals import Figures, Goal, figures_of
from graphstates._planning.problem import Layout, Problem, Protocols
from graphstates._planning.terrain import Terrain
from graphstates._search.clock import STOPS, Clock
from simulate import NetworkReport, VerificationError
from simulate._support.cliffords import clifford_number

#: How much time counts against errors in each run of the annealing. Each starts from the last.
_HASTES = (0.3, 0.02, 0.12, 1.0, 6.0)
#: The work of one run, for each qubit and edge of the resource and at most.
_WORK_PER_PART, _MOST_WORK = 600, 70_000
#: The other schemes have far fewer choices that matter.
_SHARE_OF_WORK = {"edges": 1.0, "factory": 0.2, "fewest_pairs": 0.15}
_SCREENING_SHOTS = 2000
#: After the annealing, so many more drafts are sampled, each the one that then promises most.
_PREDICTED = 6
#: The best so many candidates are sampled again with so many shots, round by round.
_ROUNDS = ((7, 10_000), (2, 30_000))
#: Above this many qubits, each search for the fewest pairs takes seconds, so there are fewer.
_SMALL = 24
#: Without a least rate, a plan for fidelity keeps this share of the quickest plan's.
KEPT_RATE = 0.1


class Candidate(NamedTuple):
    """A layout that delivers, and the shots that it was judged by."""

    layout: Layout
    report: NetworkReport

    @property
    def figures(self) -> Figures:
        return figures_of(self.report)


@dataclass
class _Family:
    """Drafts of one scheme, whose estimates err alike."""

    start: Draft
    layout: Layout
    frontier: Frontier = field(default_factory=dict)
    sampled: list[tuple[Draft, Candidate | None]] = field(default_factory=list)


class PlanSearch:
    """One problem's candidates. `effort` scales the work, and 1 is a full search."""

    def __init__(
        self, problem: Problem, goal: Goal, rng: random.Random, clock: Clock, effort: float = 1.0
    ) -> None:
        self.problem, self._goal, self._rng, self._clock = problem, goal, rng, clock
        self.terrain, self._effort = Terrain(problem), effort
        resource = problem.first.resource
        work = min(_MOST_WORK, _WORK_PER_PART * (len(resource) + resource.number_of_edges()))
        self._work, self._shots = effort * work, problem.shots(_SCREENING_SHOTS)
        # Reports draw from the user's seed, so the shots that choose must not.
        self._seed = rng.getrandbits(62) + (1 << 62)
        self._families: list[_Family] = []
        self._tried: list[tuple[Layout, Candidate | None]] = []
        self._forms: dict[tuple[int, ...], Protocols] = {
            tuple(bit_rows(resource)): problem.protocols
        }
        self.finished = self.interrupted = False
        self.plain = self._sample(problem.plain, timed=False)

    @property
    def candidates(self) -> list[Candidate]:
        """All that deliver."""
        return [candidate for _, candidate in self._tried if candidate]

    @property
    def goal(self) -> Goal:
        """The goal, with the least rate that it has by default."""
        goal = self._goal
        if not goal.keeps_rate:
            return goal
        rates = (one.figures.rate_hz for one in self.candidates)
        quickest = max(filter(math.isfinite, rates), default=0.0)
        least = float(f"{KEPT_RATE * quickest:.3g}")
        return Goal(goal.name, goal.least._replace(rate_hz=least))

    def run(
        self, known: Iterable[Layout] = (), *, searched_schemes: bool = True
    ) -> Candidate | None:
        """The best candidate, if any delivers. `known` layouts take part as they are."""
        try:
            for layout in known:
                self._sample(layout)
            if not self.plain or self.plain.report.link_pairs:  # Else there is no time to trade.
                self._explore(searched_schemes)
                self._refine()
            self.finished = True
        except STOPS as stop:
            self.interrupted = isinstance(stop, KeyboardInterrupt)
        return self._decide()

    def _explore(self, searched_schemes: bool) -> None:
        terrain = self.terrain
        provider = terrain.number[(self.plain.report if self.plain else terrain.survey).provider]
        lossy = any(values["swap_success"] < 1 for values in terrain.settings)
        base = replace(self.problem.plain, nested_swaps=True if lossy else None)
        for scheme in ("edges", "factory"):
            draft = Draft(self.problem, terrain, scheme, provider)
            draft.rebuild()
            self._anneal_family(_Family(draft, replace(base, scheme=scheme)))
        if searched_schemes:
            self._explore_fewest_pairs(replace(base, scheme="fewest_pairs"))

    def _explore_fewest_pairs(self, base: Layout) -> None:
        """That search knows no times, so it is steered by the ancillas' sites and by the fibres."""
        drafts = [draft for family in self._families for draft, _ in family.sampled]
        drafts.sort(key=lambda draft: draft.estimate()[0])
        placements = list({tuple(draft.site): draft for draft in reversed(drafts)}.values())
        placements.sort(key=lambda draft: (draft.scheme != "edges", draft.estimate()[0]))
        is_small = len(self.problem.first.resource) <= _SMALL and self._effort >= 1
        layouts = [self._placed(base, draft) for draft in placements[: 3 if is_small else 1]]
        families = list(filter(None, map(self._fewest_pairs_family, layouts)))
        if not families:
            return
        family: _Family | None = max(families, key=self._merit_of_family)
        for _ in range(2 if is_small else self.problem.side == "in_advance" and self._effort >= 1):
            if family and (slow := self._slow_fibres(family)):
                avoided = (*family.layout.avoided, *(self.terrain.fibres[f] for f in slow))
                family = self._fewest_pairs_family(replace(family.layout, avoided=avoided))

    def _fewest_pairs_family(self, layout: Layout) -> _Family | None:
        terrain = self.terrain
        draft = Draft(self.problem, terrain, "fewest_pairs", terrain.number[layout.provider])
        draft.site = [terrain.homes.get(q, -1) for q in draft.qubits]
        for qubit in draft.movable:
            draft.site[qubit] = terrain.number[layout.ancilla_sites[draft.qubits[qubit]]]
        quickest = {fibre: options[0] for fibre, options in enumerate(terrain.options) if options}
        if not (first := self._sample(layout := terrain.with_options(layout, quickest))):
            return None
        draft.take(first.report.deliveries)
        draft.rebuild()
        family = _Family(draft, layout, sampled=[(draft, first)])
        self._anneal_family(family)
        return family

    def _slow_fibres(self, family: _Family) -> list[int]:
        """Those that take over 0.6 of the slowest used one's wait, as far as the map holds."""
        terrain, start = self.terrain, family.start
        lit = terrain.lit.copy()
        for ends in family.layout.avoided:
            lit.remove_edge(*map(terrain.number.__getitem__, ends))
        wait = {ends: start.option[own["fibre"]].wait_ms for ends, own in lit.edges.items()}
        slow, limit_ms = [], 0.0
        for ends in sorted(wait, key=wait.__getitem__, reverse=True):
            if wait[ends] < limit_ms:
                break
            fibre = lit.edges[ends]["fibre"]
            lit.remove_edge(*ends)
            if nx.has_path(lit, *ends):
                slow.append(fibre)
                limit_ms = limit_ms or 0.6 * wait[ends] * bool(start.load[fibre])
            else:
                lit.add_edge(*ends, fibre=fibre)
        return slow if limit_ms else []

    def _anneal_family(self, family: _Family) -> None:
        self._families.append(family)
        draft = family.start
        for haste in _HASTES:
            draft = self._anneal(family, draft, Annealing(haste, self._rng))

    def _anneal(self, family: _Family, start: Draft, annealing: Annealing) -> Draft:
        self._clock.report(f"planning {self.problem.side.replace('_', ' ')}: {start.scheme}")
        self._clock.check()
        work = int(self._work * _SHARE_OF_WORK[start.scheme])
        draft = annealing.run(start, work, family.frontier, self._clock.check)
        self._sample_draft(family, draft)
        return draft

    def _refine(self) -> None:
        """Anneal the best schemes at the time that the goal calls for, and sample what promises."""
        for family in sorted(self._families, key=self._merit_of_family, reverse=True)[:2]:
            sampled = [(draft, one) for draft, one in family.sampled if one]
            drafts = [draft for draft, _ in sampled] + [d for _, d in family.frontier.values()]
            if sampled:
                goal = self.goal
                draft = max(drafts, key=lambda d: goal.merit(_predicted(d, sampled)))
                spare = _predicted(draft, sampled).rate_hz / max(goal.least.rate_hz, 1e-300)
                most_ms = draft.estimate()[1] * (0.95 * spare if goal.name == "fidelity" else 1)
                self._anneal(family, draft, Annealing(0.02, self._rng, most_ms))
        for _ in range(math.ceil(_PREDICTED * self._effort)):
            goal = self.goal
            if promising := max(self._unsampled(), key=lambda x: goal.merit(x[0]), default=None):
                self._sample_draft(*promising[1:])
        for best in self._ranked()[:1]:
            nested = self.problem.arguments(best.layout)["links"].nested_swaps
            if any(route.links > 2 for route in best.report.routes):
                self._sample(replace(best.layout, nested_swaps=not nested))

    def _unsampled(self) -> Iterator[tuple[Figures, _Family, Draft]]:
        for family in self._families:
            sampled = [(draft, one) for draft, one in family.sampled if one]
            seen = {draft.estimate() for draft, _ in family.sampled}
            for _, draft in family.frontier.values() if sampled else ():
                if draft.estimate() not in seen:
                    yield _predicted(draft, sampled), family, draft

    def _merit(self, candidate: Candidate, goal: Goal) -> tuple[float, ...]:
        """The limits must hold with a margin, so that fresh shots meet them too."""
        return goal.merit(candidate.figures, figures_of(candidate.report, "low"))

    def _merit_of_family(self, family: _Family) -> tuple[float, ...]:
        goal = self.goal
        return max((self._merit(one, goal) for _, one in family.sampled if one), default=(-9.0,))

    def _ranked(self) -> list[Candidate]:
        goal = self.goal
        return sorted(self.candidates, key=lambda one: self._merit(one, goal), reverse=True)

    def _decide(self) -> Candidate | None:
        """Sample the best again, with more shots. The plain layout yields only to a clear gain."""
        goal, plain = self.goal, self.plain
        finalists = [one for one in self._ranked() if one is not plain]
        for count, shots in _ROUNDS if self.finished and finalists else ():
            shots = self.problem.shots(int(shots * min(1, 3 * self._effort)))
            best = [*finalists[: math.ceil(count * self._effort)], self._quickest_tied(finalists)]
            again = (self._again(one, shots) for one in {id(one): one for one in best}.values())
            finalists = sorted(again, key=lambda one: self._merit(one, goal), reverse=True)
        if not finalists:
            return plain
        winner = self._quickest_tied(finalists)
        if not plain:
            return winner
        report = self._again(plain, winner.report.shots).report
        at_best = goal.merit(figures_of(report, "high"), figures_of(report, "low"))
        return winner if goal.merit(figures_of(winner.report, "low")) > at_best else plain

    def _quickest_tied(self, ranked: list[Candidate]) -> Candidate:
        """A fidelity within a standard error of the best is as good, so the rate decides."""
        goal, best = self.goal, ranked[0]
        if goal.name != "fidelity":
            return best
        least = (best.figures.fidelity + figures_of(best.report, "low").fidelity) / 2
        tied = (
            one
            for one in ranked
            if one.figures.fidelity >= least
            and self._merit(one, goal)[0] >= self._merit(best, goal)[0]
        )
        return max(tied, key=lambda one: one.figures.rate_hz)

    def _again(self, candidate: Candidate, shots: int) -> Candidate:
        report = self.problem.attempt(candidate.layout, shots, self._seed + shots)
        return Candidate(candidate.layout, report or candidate.report)

    def _sample(self, layout: Layout, *, timed: bool = True) -> Candidate | None:
        for earlier, candidate in self._tried:
            if earlier == layout:
                return candidate
        if timed:
            self._clock.check()
        report = self.problem.attempt(layout, self._shots, self._seed)
        self._tried.append((layout, Candidate(layout, report) if report else None))
        return self._tried[-1][1]

    def _sample_draft(self, family: _Family, draft: Draft) -> None:
        terrain, layout = self.terrain, family.layout
        if draft.scheme != "fewest_pairs":
            paths = sorted({pair.path[0] for pair in draft.pairs.values() if pair.path[1]})
            routes = tuple(tuple(terrain.sites[site] for site in path) for path in paths)
            layout = replace(self._placed(layout, draft), protocols=self._in_form(draft))
            layout = replace(layout, routes=routes)
        used = {fibre: draft.option[fibre] for fibre, routes in enumerate(draft.load) if routes}
        family.sampled.append((draft, self._sample(terrain.with_options(layout, used))))

    def _placed(self, layout: Layout, draft: Draft) -> Layout:
        names, movable = self.terrain.sites, draft.movable
        is_kept = draft.scheme == "factory" or not movable
        return replace(
            layout,
            provider=names[draft.provider if is_kept else draft.site[movable[0]]],
            ancilla_sites={draft.qubits[qubit]: names[draft.site[qubit]] for qubit in movable},
        )

    def _in_form(self, draft: Draft) -> Protocols:
        """The protocols on the draft's resource. Bases and corrections take up the difference."""
        if (form := tuple(draft.rows)) not in self._forms:
            resource = nx.freeze(graph_of_rows(form, draft.qubits))
            same = local_equivalence(resource, self.problem.first.resource, verify=False)
            if same is None:
                raise VerificationError("the planned resource is not the protocol's state")
            gates = {qubit: clifford_number(gate) for qubit, gate in same.gates.items()}
            protocols = self.problem.protocols.items()
            self._forms[form] = {name: protocol_on(one, resource, gates) for name, one in protocols}
        return self._forms[form]


def _predicted(draft: Draft, sampled: Sequence[tuple[Draft, Candidate]]) -> Figures:
    """The figures of the sampled draft that is nearest in time, scaled by the two estimates."""
    loss, ms = draft.estimate()
    near, known = min(sampled, key=lambda item: abs(math.log(item[0].estimate()[1] / ms)))
    (near_loss, near_ms), figures = near.estimate(), known.figures
    fidelity = max(figures.fidelity, 1e-4) ** (loss / near_loss)
    longer_ms = known.report.delivery_ms.value * (ms / near_ms - 1)
    rate_hz = 1000 / max(1000 / figures.rate_hz + longer_ms, 1e-9)
    bits, near_bits = _key_bits(fidelity), _key_bits(figures.fidelity)
    scale = figures.key_bits_per_s / (near_bits * figures.rate_hz) if near_bits > 0.05 else 1.0
    return Figures(fidelity, rate_hz, scale * bits * rate_hz)


def _key_bits(fidelity: float) -> float:
    """Roughly: in a small GHZ state, a little over half of the errors show in each basis."""
    wrong = min(0.5, max(1e-12, 0.55 * (1 - fidelity)))
    return max(0.0, 1 + 2 * (wrong * math.log2(wrong) + (1 - wrong) * math.log2(1 - wrong)))
