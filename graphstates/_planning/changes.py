"""From the plain choice to a plan, one kind of change at a time, and what each one gains."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from graphstates._planning.goals import least_key, rate, worst_fidelity
from graphstates._planning.problem import Layout, Problem
from simulate import Estimate, NetworkReport
from simulate._support.graphs import Edge
from simulate._support.messages import counted

_MOST_NAMED = 3


@dataclass(frozen=True, kw_only=True)
class PlanChange:
    """One step from the choice of `simulate_network` to a plan, with the figures after it.

    Attributes:
        description: What changes, in words.
        fidelity: The worst cluster's fidelity with this change and those before it.
        rate_hz: The rate, likewise.
        key_bits_per_s: The least key of a GHZ state likewise, or None if there is none.
    """

    description: str
    fidelity: Estimate
    rate_hz: Estimate
    key_bits_per_s: Estimate | None


def changes_to(
    problem: Problem,
    layout: Layout,
    plain: NetworkReport | None,
    report: NetworkReport,
    seed: int,
) -> tuple[PlanChange, ...]:
    """A step that does not deliver by itself is told together with the next."""
    steps = list(_steps(problem, layout, plain, report))
    changes, untold = [], []
    for number, (description, partial) in enumerate(steps, 1):
        untold.append(description)
        is_last = number == len(steps)
        after = report if is_last else partial and problem.attempt(partial, report.shots, seed)
        if after:
            text, untold = "; ".join(untold), []
            change = PlanChange(
                description=text[0].upper() + text[1:],
                fidelity=worst_fidelity(after),
                rate_hz=rate(after),
                key_bits_per_s=least_key(after),
            )
            changes.append(change)
    return tuple(changes)


def _steps(
    problem: Problem, layout: Layout, plain: NetworkReport | None, report: NetworkReport
) -> Iterator[tuple[str, Layout | None]]:
    """Each change, and the layout after it if that is worth a sample."""
    if layout == problem.plain:
        return
    now = replace(problem.plain, scheme=layout.scheme, provider=plain and plain.provider)
    # What steers the search for the fewest pairs is one step, since each would take a new search.
    is_searched = layout.scheme == "fewest_pairs"
    if not plain or {c.scheme for c in plain.clusters if len(c.qubits) > 1} != {layout.scheme}:
        yield f"use the scheme {layout.scheme}", None if is_searched else now
    places = [f"{qubit} at {site}" for qubit, site in layout.ancilla_sites.items()]
    moves = {*layout.ancilla_sites.values(), layout.provider} != {now.provider}
    now = replace(now, provider=layout.provider, ancilla_sites=layout.ancilla_sites)
    if moves and (places or layout.scheme == "factory"):
        where = _some(places) if layout.scheme != "factory" else f"the provider at {now.provider}"
        yield f"put {where}", None if is_searched else now
    before, after = (next(iter(p.values())).resource for p in (now.protocols, layout.protocols))
    if layout.protocols is not now.protocols:
        now = replace(now, protocols=layout.protocols)
        edges = counted(after.number_of_edges(), "edge")
        yield f"deliver an equivalent state, of {edges} for {before.number_of_edges():,}", now
    if layout.routes:
        now = replace(now, routes=layout.routes)
        yield f"route the pairs over {counted(report.link_pairs, 'link')}", now
    if layout.avoided:
        now = replace(now, avoided=layout.avoided)
        yield f"avoid {_fibres(list(layout.avoided))}", None
    if layout.repeater_km:
        now = replace(now, repeater_km=layout.repeater_km)
        none = [ends for ends, km in layout.repeater_km.items() if km == math.inf]
        fewer = [ends for ends in layout.repeater_km if ends not in none]
        kinds = (("no", none), ("fewer", fewer))
        parts = [f"{word} repeaters in {_fibres(fibres)}" for word, fibres in kinds if fibres]
        yield f"use {' and '.join(parts)}", None if is_searched else now
    if is_searched:
        yield f"that takes {counted(report.link_pairs, 'pair')}", now
    if layout.purify:
        now = replace(now, purify=layout.purify)
        fibres = sorted(Counter(layout.purify.values()).items(), reverse=True)
        parts = [f"{counted(r, 'round')} on {counted(n, 'fibre')}" for r, n in fibres]
        yield f"purify by {', '.join(parts)}", now
    if layout.nested_swaps not in (None, problem.links.nested_swaps):
        yield "swap in a nested order" if layout.nested_swaps else "swap as soon as can be", layout


def _fibres(fibres: list[Edge]) -> str:
    return counted(len(fibres), "fibre") if fibres[1:] else " -- ".join(map(str, fibres[0]))


def _some(phrases: list[str]) -> str:
    more = f" and {len(phrases) - _MOST_NAMED:,} more" * (len(phrases) > _MOST_NAMED)
    return ", ".join(phrases[:_MOST_NAMED]) + more
