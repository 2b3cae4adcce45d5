"""From a finished search to its plan. Every figure comes from shots that chose nothing."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from graphstates._planning.changes import changes_to
from graphstates._planning.goals import Figures, Goal, figures_of
from graphstates._planning.network_plan import NetworkPlan
from graphstates._planning.plan_search import Candidate, PlanSearch
from graphstates._planning.problem import Layout, Problem, without_notes
from simulate import NetworkReport
from simulate._support.durations import duration

_T = TypeVar("_T")
_MOST_ALTERNATIVES = 7
#: A slower plan is an alternative only if it loses so much less, which noise seldom fakes.
_SMALLER_LOSS = 0.96


def fresh_plan(problem: Problem, layout: Layout, goal: Goal, shots: int, seed: int) -> NetworkPlan:
    """The plan with its own report, and nothing to compare it with."""
    with without_notes():
        report = problem.sample(layout, shots, seed)
    return NetworkPlan(
        report=report,
        goal=goal.name,
        min_rate_hz=goal.least.rate_hz,
        min_fidelity=goal.least.fidelity,
        obstacles=tuple(_obstacles(goal, report, ())),
        _problem=problem,
        _layout=layout,
    )


def concluded(search: PlanSearch, winner: Candidate, shots: int, seed: int) -> NetworkPlan:
    """The winner's plan, with the baseline, the changes and the alternatives."""
    problem, goal = search.problem, search.goal
    plan = fresh_plan(problem, winner.layout, goal, shots, seed)
    baseline = problem.attempt(problem.plain, shots, seed) if search.plain else None
    trade_offs = _undominated(search.candidates, lambda one: one.figures)
    last, most = len(trade_offs) - 1, min(len(trade_offs), _MOST_ALTERNATIVES)
    spread = (trade_offs[round(i * last / max(1, most - 1))] for i in range(most))
    others = [
        fresh_plan(problem, one.layout, goal, max(2, shots // 4), seed)
        for one in spread
        if one.layout != winner.layout
    ]
    kept = _undominated([plan, *others], lambda one: figures_of(one.report), margin=1.0)
    alternatives = sorted(dict.fromkeys([plan, *kept]), key=lambda one: -one.rate_hz.value)
    return replace(
        plan,
        obstacles=tuple(_obstacles(goal, plan.report, [one.report for one in alternatives])),
        baseline=baseline,
        changes=changes_to(problem, winner.layout, baseline, plan.report, seed),
        alternatives=tuple(alternatives),
        finished=search.finished,
    )


def _undominated(
    items: Sequence[_T], figures: Callable[[_T], Figures], margin: float = _SMALLER_LOSS
) -> list[_T]:
    """The quickest, and each slower one that has a better fidelity than all before it."""
    kept: list[_T] = []
    for item in sorted(items, key=lambda one: (-figures(one).rate_hz, -figures(one).fidelity)):
        if not kept or 1 - figures(item).fidelity < margin * (1 - figures(kept[-1]).fidelity):
            kept.append(item)
    return kept


def _obstacles(goal: Goal, report: NetworkReport, others: Sequence[NetworkReport]) -> Iterator[str]:
    own, least, rivals = figures_of(report), goal.least, list(map(figures_of, others))
    lost = sorted(report.infidelity_from.items(), key=lambda item: -item[1].value)
    sources = ", ".join(f"{estimate.value:.3f} to {source}" for source, estimate in lost)
    if own.fidelity < least.fidelity:
        yield (
            f"The worst cluster's fidelity is {own.fidelity:.4f}, below {least.fidelity:g}. "
            f"All clusters together lose {sources}."
        )
        if slower := next((one for one in rivals if one.fidelity >= least.fidelity), None):
            yield f"A plan reaches that fidelity, but at {slower.rate_hz:.3g} Hz."
    if own.rate_hz < least.rate_hz:
        yield f"The rate is {own.rate_hz:.3g} Hz, below {least.rate_hz:g}. {_delay(report)}"
        if quick := [one for one in rivals if one.rate_hz >= least.rate_hz]:
            yield f"A plan reaches that rate, but at fidelity {quick[-1].fidelity:.3f}."
    if own.key_bits_per_s < least.key_bits_per_s or (goal.name == "key" and not own.key_bits_per_s):
        amount = f"{own.key_bits_per_s:.3g} bits a second" if own.key_bits_per_s else "no key"
        yield f"The worst GHZ state gives {amount}. All clusters together lose {sources}."


def _delay(report: NetworkReport) -> str:
    delivery_ms = report.delivery_ms.value
    rest_ms = 0.0 if report.request_hz else 1000 / report.cycle_rate_hz.value - delivery_ms
    if rest_ms > delivery_ms or not report.link_pairs:
        return f"The hold and the messages take {duration(rest_ms)} of each cycle."
    slowest = report.fibres[0]
    return (
        f"A delivery takes {duration(delivery_ms)}, and the slowest of its fibres, "
        f"{' -- '.join(map(str, slowest.sites))}, takes {duration(slowest.wait_ms)} for a pair."
    )
