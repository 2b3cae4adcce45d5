"""A plan in words."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from graphstates._cli.network_summary import aligned
from graphstates._planning.goals import Figures, figures_of
from graphstates._planning.hardware_needs import HardwareNeed
from graphstates._planning.network_plan import NetworkPlan
from simulate import NetworkReport
from simulate._support.durations import duration, rate_estimate
from simulate._support.estimates import sampling_line

_GOALS = {
    "fidelity": "the worst cluster's fidelity",
    "rate": "the rate",
    "key": "the key of the worst GHZ state",
}
_HOPELESS_MS = 60_000
_FIGURES = ("fidelity", "rate_hz", "key_bits_per_s")


def plan_lines(plan: NetworkPlan, hardware: str | None, *, is_rate_kept: bool) -> Iterator[str]:
    """The goal, the figures of both sides, the changes, the alternatives and the obstacles."""
    if hardware:
        yield f"Hardware: {hardware}, round figures that model no one device"
    limits = [f"fidelity {plan.min_fidelity:g}"] * bool(plan.min_fidelity)
    tenth = " (a tenth of the quickest plan's rate)" * is_rate_kept
    limits += [f"{plan.min_rate_hz:g} Hz{tenth}"] * bool(plan.min_rate_hz)
    yield f"Goal: {_GOALS[plan.goal]}" + f", with at least {' and '.join(limits)}" * bool(limits)
    sides = [plan, plan.on_demand] if plan.on_demand else [plan]
    cut_short = "; the search was cut short" * (not all(side.finished for side in sides))
    verdict = (
        "the best that a heuristic found" if plan.met else "misses the goal; the nearest found"
    )
    yield f"Plan: {verdict}, verified{cut_short}"
    yield sampling_line(plan.report.shots, plan.report.confidence)
    yield ""
    columns = [_column(side, plan) for side in sides]
    rows = [[name, *(column.get(name, "") for column in columns)] for name in columns[0]]
    later = "On demand" + ", the worst choice" * (len(plan.on_demand_plans) > 1)
    yield from aligned([["", "In advance", later][: len(rows[0])], *rows])
    if plan.on_demand:
        yield from ("", _comparison(plan, plan.on_demand))
    yield from _indented("What changed in advance, and what each change gained", _changes(plan))
    if plan.alternatives[1:]:
        yield from _indented("Plans that trade rate against fidelity", _alternatives(plan))
    if remarks := [*plan.obstacles, *_warnings(plan)]:
        yield from ("", *remarks, "--need tells which better hardware would do.")


def _warnings(plan: NetworkPlan) -> Iterator[str]:
    """The best plan may still be of no use, though no limit says so."""
    is_slow = plan.report.delivery_ms.value > _HOPELESS_MS
    if plan.fidelity.high < 0.5:
        yield "A fidelity below one half does not even show that a cluster is entangled."
    if is_slow or plan.fidelity.high < 0.5:
        yield from plan.report.advice
    if is_slow and not any(fibre.repeaters for fibre in plan.report.fibres):
        yield "The planner places repeaters only if --repeater-km allows them."


def _indented(title: str, rows: Iterable[Sequence[str]]) -> Iterator[str]:
    yield from ("", title)
    yield from (f"  {line}" for line in aligned(list(rows)))


def _column(side: NetworkPlan, plan: NetworkPlan) -> dict[str, str]:
    report, plain = side.report, side.baseline and figures_of(side.baseline)
    column = {
        "Worst cluster's fidelity": str(side.fidelity),
        "  without a plan": f"{plain.fidelity:.4f}" if plain else "does not deliver",
        "Rate": rate_estimate(side.rate_hz),
        "  without a plan ": f"{plain.rate_hz:.4g} Hz" if plain else "",
    }
    # A choice's plan on demand has the network to itself, so its key is no share of the menu's.
    if side.key_bits_per_s and (side is plan or not plan.report.shares):
        column["Key, bits a second"] = f"{side.key_bits_per_s.value:.3g}"
    lost = ", ".join(f"{estimate.value:.3f}" for estimate in report.infidelity_from.values())
    return column | {
        "Response time": duration(report.response_ms.value),
        f"Lost to {', '.join(report.infidelity_from)}": lost,
        "Pairs": f"{report.link_pairs:,} ({report.scheme})",
        "Most memories at a site": f"{_memories(report):,}",
    }


def _memories(report: NetworkReport) -> int:
    return max(site.memories for site in report.sites.values())


def _comparison(ahead: NetworkPlan, later: NetworkPlan) -> str:
    """What distributing in advance buys, and what it costs."""
    own, other = ahead.report.response_ms, later.report.response_ms
    gap = later.fidelity.value - ahead.fidelity.value
    fidelity = f"its fidelity is {abs(gap):.3f} {'lower' if gap > 0 else 'higher'}"
    if later.fidelity.low <= ahead.fidelity.high and ahead.fidelity.low <= later.fidelity.high:
        fidelity = "its fidelity is about the same"
    if own.high >= other.low:
        return f"In advance answers no sooner than on demand, and {fidelity}."
    return f"In advance answers {duration(other.value - own.value)} sooner, and {fidelity}."


def _changes(plan: NetworkPlan) -> Iterator[list[str]]:
    def row(now: Figures, before: Figures | None, text: str) -> list[str]:
        gain = f" ({now.fidelity - before.fidelity:+.3f})" if before else ""
        key = [f"{now.key_bits_per_s:.3g} bits/s"] * (plan.goal == "key")
        return [f"{now.fidelity:.3f}{gain}", f"{now.rate_hz:.3g} Hz", *key, text]

    last = figures_of(plan.baseline) if plan.baseline else None
    if plan.baseline and last:
        text = f"What `network` chooses: {plan.baseline.scheme}, from {plan.baseline.provider}"
        yield row(last, None, text + "; nothing clearly better was found" * (not plan.changes))
    for change in plan.changes:
        now = Figures(*(getattr(getattr(change, name), "value", 0.0) for name in _FIGURES))
        yield row(now, last, change.description)
        last = now


def _alternatives(plan: NetworkPlan) -> Iterator[list[str]]:
    for other in plan.alternatives:
        figures = figures_of(other.report)
        key = [f"{figures.key_bits_per_s:.3g} bits/s"] * (plan.goal == "key")
        own = ", this plan" * (other._layout is plan._layout)
        yield [
            f"{figures.fidelity:.3f}",
            f"{figures.rate_hz:.3g} Hz",
            *key,
            other.report.scheme + own,
        ]


def need_lines(
    plan: NetworkPlan, needs: Sequence[HardwareNeed], wanted: Mapping[str, float]
) -> Iterator[str]:
    """For each part of the hardware, the value that reaches the goal, or how far it gets."""
    fidelity = wanted.get("fidelity", plan.min_fidelity)
    rate_hz, key = wanted.get("rate_hz", plan.min_rate_hz), wanted.get("key_bits_per_s")
    parts = [f"fidelity {fidelity:g}"] * bool(fidelity) + [f"{rate_hz:g} Hz"] * bool(rate_hz)
    goal = " and ".join(parts + ([f"{key:g} key bits a second"] if key else []))
    if not needs:
        flags = f"--min-fidelity {fidelity:g} --min-rate-hz {rate_hz:g}" + " --goal key" * bool(key)
        yield from ("", f"Today's hardware reaches {goal or 'that'}. To plan for it: {flags}")
        return
    rows = []
    for need in needs:
        got = figures_of(need.plan.report)
        figures = f"{got.fidelity:.3f} at {got.rate_hz:.3g} Hz"
        figures += f", {got.key_bits_per_s:.3g} bits/s" * bool(key)
        now = "not set" if need.now is None else f"now {need.now:g}"
        if need.value is None:
            rows.append([need.setting, now, "cannot alone", f"at best {figures}"])
        else:
            value = "no decay" if need.value == math.inf else f"{need.value:g}"
            rows.append([need.setting, now, f"needs {value}", f"gives {figures}"])
    yield from _indented(f"To reach {goal} by one improvement, with a new plan", rows)
    if needs[-1].value is not None:
        yield f"  The other errors of gates and measurements fall in step with {needs[-1].setting}."
