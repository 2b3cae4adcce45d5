"""Why a figure is poor, and which setting mends it. No remedy is given before it was tried."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from simulate._delivery.delivery_data import MEASUREMENTS, PREPARE, TWO_QUBIT_GATES
from simulate._network.delivery_plan import DeliveryPlan
from simulate._network.link_model import LINK_SETTINGS, LinkModel
from simulate._network.network_report import FibreLoad, NetworkReport
from simulate._network.schedule import Schedule
from simulate._network.topology import fibre_name
from simulate._network.waiting import MOST_LOST_PAIRS
from simulate._noise.noise_model import NoiseModel
from simulate._noise.noisy_circuit import link_channel
from simulate._support.durations import duration
from simulate._support.messages import counted

_HOPELESS_MS = 60_000
_POOR_FIDELITY = 0.9
#: A remedy aims at a third of a cause's errors, and at no more than this mean number.
_FEW_ERRORS = 0.1
#: A cause is named if it brings at least so many errors, and this share of the largest cause's.
_NOTABLE_ERRORS, _NOTABLE_SHARE = 0.03, 0.25
_MOST_NAMED = 3
#: With more pairs, a trial takes as long as the report, so only the first cause gets one.
_MOST_PAIRS_FOR_ALL_TRIALS = 500
_CHANNEL = ("depolarizing", "pauli_x", "pauli_y", "pauli_z")

#: Samples the same run briefly under other models. None if nothing is delivered then.
Attempt = Callable[[LinkModel, NoiseModel], NetworkReport | None]
#: New common values of some settings.
_Remedy = dict[str, Any]


class _Cause(NamedTuple):
    """The mean number of errors from one source, to first order."""

    errors: float
    source: str
    remedy: _Remedy


def advice(
    plan: DeliveryPlan, report: NetworkReport, attempt: Attempt | None = None
) -> Iterator[str]:
    """Sentences on a hopeless rate, a harmful purification and a poor fidelity.

    Without `attempt` they name the causes alone.
    """

    def tried(remedies: Iterable[_Remedy], helps: Callable[[NetworkReport], bool]) -> str:
        for remedy in filter(None, remedies):
            own = {name: value for name, value in remedy.items() if name in LINK_SETTINGS}
            links = replace(plan.network.links, **own)
            noise = replace(plan.network.noise, **{n: remedy[n] for n in remedy if n not in own})
            if attempt and (after := attempt(links, noise)) and helps(after):
                values = " and ".join(f"{name} to {value:.12g}" for name, value in remedy.items())
                return (
                    f" Set {values}: in a trial that gave {after.rate_hz.value:.3g} Hz, and a "
                    f"fidelity of {after.fidelity.value:.2f} in place of "
                    f"{report.fidelity.value:.2f}."
                )
        return ""

    def is_cleaner(after: NetworkReport) -> bool:
        return after.fidelity.low > report.fidelity.value

    if _is_hopeless(report):
        cause, remedies = _on_the_rate(plan, report)
        yield cause + tried(remedies, lambda after: after.rate_hz.low > 1.5 * report.rate_hz.value)
    for load in (load for load in report.fibres if load.routes):
        if load.pair_fidelity < (new := plan.network.fibres[load.sites].new_pair[0]) - 1e-9:
            yield (
                f"Purification makes the pairs of {fibre_name(load.sites)} worse, from "
                f"{new:.4g} to {load.pair_fidelity:.4g}.{tried([{'purify': 0}], is_cleaner)}"
            )
            break
    if report.fidelity.high < _POOR_FIDELITY:
        causes = sorted(_causes(plan, report), key=lambda cause: -cause.errors)
        least = max(_NOTABLE_ERRORS, min(1, _NOTABLE_SHARE * causes[0].errors))
        causes = [cause for cause in causes if cause.errors > least]
        for place, (errors, source, remedy) in enumerate(causes):
            amount = f"about {errors:.2g} errors" if errors < 50 else "over 50 errors"
            is_affordable = not place or report.link_pairs <= _MOST_PAIRS_FOR_ALL_TRIALS
            yield f"A delivery gets {amount} from {source}." + tried(
                [remedy] * is_affordable, is_cleaner
            )
    if plan.has_perfect_memories and report.storage_ms and not _is_hopeless(report):
        yield (
            f"Memories are taken to be perfect. A delivery's qubits are stored for "
            f"{duration(report.storage_ms)} in all, so lifetime_ms must be well above that."
        )


def never_ends(schedule: Schedule, fibres: Sequence[FibreLoad]) -> str:
    """Why a plan's trial did not finish."""
    used = [fibre for route in schedule.routes for fibre in route.fibres]
    cutoff_ms, swap_success = min(f.cutoff_ms for f in used), min(f.swap_success for f in used)
    causes, remedies = [], []
    if rounds := max(fibre.purify for fibre in used):
        causes.append(
            f"purification by {counted(rounds, 'round')} takes at least {2**rounds:,} pairs for one"
        )
        remedies.append("lower purify")
    if cutoff_ms < math.inf:
        slowest = fibres[0]
        causes.append(
            f"{counted(schedule.links, 'link')} must succeed within the cut-off of "
            f"{duration(cutoff_ms)}, and {_described(slowest)}"
        )
        if (enough := 3 * slowest.wait_ms) > cutoff_ms:
            remedies.append(f"raise cutoff_ms to about {float(f'{enough:.1g}'):g}")
        else:
            remedies.append("raise cutoff_ms")
        remedies += ["set a shorter repeater_km"] * _is_lossy(schedule, slowest)
    if swap_success < 1:
        swaps = max(route.links for route in schedule.routes) - 1
        causes.append(f"a route needs {counted(swaps, 'swap')} of chance {swap_success:g}")
        remedies.append("raise swap_success")
        remedies += ["set nested_swaps"] * (swaps > 2 and not all(f.nested_swaps for f in used))
    lost = f"over {MOST_LOST_PAIRS:,} pairs are lost for each"
    return (
        f"delivery practically never ends ({lost}): {', and '.join(causes)}; "
        f"{', or '.join(remedies)}"
    )


def _is_hopeless(report: NetworkReport) -> bool:
    return report.delivery_ms.value > _HOPELESS_MS


def _described(fibre: FibreLoad) -> str:
    name = f"{fibre_name(fibre.sites)} ({fibre.length_km:,.0f} km)"
    return f"{name} takes {duration(fibre.wait_ms)} for a pair"


def _is_lossy(schedule: Schedule, fibre: FibreLoad) -> bool:
    return schedule.network.fibres[fibre.sites].transmission < 0.1


def _rounded(value: float, digits: int = 1) -> float:
    return float(f"{value:.{digits}g}")


def _on_the_rate(plan: DeliveryPlan, report: NetworkReport) -> tuple[str, list[_Remedy]]:
    """The cause of a hopeless rate, and the remedies to try in turn."""
    links, used = plan.network.links, [fibre for fibre in report.fibres if fibre.routes]
    slowest = used[0]
    remedies: list[_Remedy] = []
    if report.delivery_ms.value > 30 * slowest.wait_ms:
        if all(route.keeps_pairs for route in plan.schedule.routes):
            remedies += [{"modes": 10 * links.modes}] if links.modes else []
            remedies += [{"memories": 4 * links.memories}] if links.memories else []
            return "The rate is low because routes wait for each other.", remedies
        remedies += [{"cutoff_ms": _rounded(3 * slowest.wait_ms)}] * (links.cutoff_ms < math.inf)
        remedies += [{"swap_success": 1}] * (links.swap_success < 1)
        lost = "The rate is low because most pairs are lost to cut-offs or failing swaps"
        return f"{lost}: even {_described(slowest)}.", remedies
    slow = [fibre for fibre in used if fibre.wait_ms > _HOPELESS_MS] or [slowest]
    named = "; ".join(map(_described, slow[:_MOST_NAMED]))
    more = f"; and {len(slow) - _MOST_NAMED:,} more take over a minute" * (len(slow) > _MOST_NAMED)
    link_km = slowest.length_km / (slowest.repeaters + 1)
    if link_km and _is_lossy(plan.schedule, slowest):
        remedies.append({"repeater_km": min(100, _rounded(link_km / 2))})
    remedies.append({"success": min(1, _rounded(100 * links.success))})
    remedies.append({"attempt_ms": _rounded(links.attempt_ms / 100)})
    return f"The rate is hopeless: {named}{more}.", remedies


def _share_to_keep(errors: float) -> float:
    return min(1 / 3, _FEW_ERRORS / errors) if errors else 1.0


def _causes(plan: DeliveryPlan, report: NetworkReport) -> Iterator[_Cause]:
    network, noise, protocol = plan.network, plan.network.noise, plan.protocol

    def lowered(errors: float, source: str, *names: str) -> _Cause:
        values = {name: _rounded(getattr(noise, name) * _share_to_keep(errors)) for name in names}
        return _Cause(errors, source, {n: x for n, x in values.items() if getattr(noise, n)})

    fibres = [fibre for route in plan.schedule.routes for fibre in route.fibres]
    if links := report.link_pairs:
        errors = sum(fibre.links * (1 - fibre.pair_fidelity) for fibre in fibres)
        of_channel = min(errors, links * sum(link_channel(noise)))
        errors -= of_channel
        wanted = 1 - _rounded((1 - network.links.pair_fidelity) * _share_to_keep(errors))
        source = f"the {counted(links, 'pair')} of its links"
        yield _Cause(errors, source, {"pair_fidelity": round(wanted, 12)})
        yield lowered(of_channel, "the links' Pauli channel", *_CHANNEL)

    # The storage is taken to be spread evenly over the memories.
    decay = [1 / network.lifetime_ms(site) for site in plan.site.values()]
    decay += (1 / fibre.lifetime_ms for fibre in fibres)
    dephasing = [1 / network.of_qubit(qubit, "t2_ms") for qubit in plan.site]
    source = f"{duration(report.storage_ms)} in memory, added up over its qubits"
    for name, share, rates in (("lifetime_ms", 0.75, decay), ("t2_ms", 0.5, dephasing)):
        errors = share * report.storage_ms * sum(rates) / len(rates)
        if 0 < errors < math.inf and not _is_hopeless(report):  # Else the rate must be mended.
            wanted = share * report.storage_ms / (errors * _share_to_keep(errors))
            yield _Cause(errors, source, {name: _rounded(wanted, 2)})
        else:
            yield _Cause(errors, source, {})

    steps = Counter(operation.gate for operation in plan.schedule.operations)
    swaps = links - len(report.routes)
    gates = sum(steps[gate] for gate in TWO_QUBIT_GATES) + swaps
    yield lowered(gates * noise.cz_error, counted(gates, "two-qubit gate"), "cz_error")
    readings = sum(steps[gate] for gate in MEASUREMENTS) + 2 * swaps + len(protocol.measurements)
    source = counted(readings, "measurement")
    yield lowered(readings * noise.measurement_error, source, "measurement_error")
    gates = steps[PREPARE] + len(protocol.corrections)
    yield lowered(gates * noise.gate_error, counted(gates, "one-qubit gate"), "gate_error")
