"""Why a figure is poor, and which setting would mend it."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from simulate._delivery.delivery_data import MEASUREMENTS, PREPARE, TWO_QUBIT_GATES
from simulate._network.delivery_plan import DeliveryPlan
from simulate._network.network_report import FibreLoad, NetworkReport
from simulate._network.schedule import Schedule
from simulate._network.topology import fibre_name
from simulate._network.waiting import MOST_LOST_PAIRS
from simulate._noise.noisy_circuit import link_channel
from simulate._support.durations import duration
from simulate._support.messages import counted

_HOPELESS_MS = 60_000
_POOR_FIDELITY = 0.5
#: The mean number of errors from one cause that costs about a tenth of the fidelity.
_FEW_ERRORS = 0.1
_TO_HAVE_FEW = f"To get that down to {_FEW_ERRORS}"
_MOST_NAMED = 3


def advice(plan: DeliveryPlan, report: NetworkReport) -> Iterator[str]:
    """Sentences on a hopeless rate, a poor fidelity and a harmful purification."""
    if _is_hopeless(report):
        yield _on_the_rate(plan, report)
    if report.fidelity.high < _POOR_FIDELITY:
        causes = sorted(_causes(plan, report), reverse=True)
        for errors, source, remedy in causes:
            if errors > max(_FEW_ERRORS, min(1, causes[0][0] / 4)):
                amount = f"about {errors:.1f} errors" if errors < 50 else "over 50 errors"
                yield f"A delivery gets {amount} from {source}. {remedy}."
    for load in (load for load in report.fibres if load.routes):
        if load.pair_fidelity < (new := plan.network.fibres[load.sites].new_pair[0]) - 1e-9:
            yield (
                f"Purification makes the pairs of {fibre_name(load.sites)} worse, from "
                f"{new:.4g} to {load.pair_fidelity:.4g}. Lower purify."
            )
            break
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


def _on_the_rate(plan: DeliveryPlan, report: NetworkReport) -> str:
    used = [fibre for fibre in report.fibres if fibre.routes]
    slowest = used[0]
    if report.delivery_ms.value > 30 * slowest.wait_ms:
        if all(route.keeps_pairs for route in plan.schedule.routes):
            return "The rate is low because routes wait for each other. Raise modes or memories."
        return (
            f"The rate is low because most pairs are lost to cut-offs or failing swaps: even "
            f"{_described(slowest)}. Raise cutoff_ms or swap_success."
        )
    slow = [fibre for fibre in used if fibre.wait_ms > _HOPELESS_MS] or [slowest]
    named = "; ".join(map(_described, slow[:_MOST_NAMED]))
    more = f"; and {len(slow) - _MOST_NAMED:,} more take over a minute" * (len(slow) > _MOST_NAMED)
    remedy = "Raise success, or shorten attempt_ms"
    if _is_lossy(plan.schedule, slowest):
        link_km = slowest.length_km / (slowest.repeaters + 1)
        remedy = f"Add repeaters: set repeater_km to {min(100, float(f'{link_km / 2:.1g}')):g}"
    return f"The rate is hopeless: {named}{more}. {remedy}."


def _causes(plan: DeliveryPlan, report: NetworkReport) -> Iterator[tuple[float, str, str]]:
    """The mean number of errors from each source, to first order, and how to have few."""
    network, noise, protocol = plan.network, plan.network.noise, plan.protocol
    fibres = [fibre for route in plan.schedule.routes for fibre in route.fibres]
    if links := report.link_pairs:
        errors = sum(fibre.links * (1 - fibre.pair_fidelity) for fibre in fibres)
        of_channel = min(errors, links * sum(link_channel(noise)))
        digits = math.ceil(-math.log10(_FEW_ERRORS / links))
        wanted = 1 - math.floor(_FEW_ERRORS / links * 10**digits) / 10**digits
        source = f"the {counted(links, 'pair')} of its links"
        remedy = f"{_TO_HAVE_FEW}, raise pair_fidelity to {wanted:.{digits}f}"
        yield errors - of_channel, source, remedy
        remedy = "Lower depolarizing, pauli_x, pauli_y or pauli_z"
        yield of_channel, "the links' Pauli channel", remedy

    # The storage is taken to be spread evenly over the memories.
    decay = [1 / network.lifetime_ms(site) for site in plan.site.values()]
    decay += (1 / fibre.lifetime_ms for fibre in fibres)
    dephasing = [1 / network.of_qubit(qubit, "t2_ms") for qubit in plan.site]
    source = f"{duration(report.storage_ms)} in memory, added up over its qubits"
    shorter = "shorten the waits with repeater_km or cutoff_ms"
    if report.request_hz and not plan.on_demand:
        shorter = "distribute on demand"
    elif len(protocol.resource) * noise.hold_ms > report.storage_ms / 2 and not plan.on_demand:
        shorter = "shorten hold_ms"
    for name, share, rates in (("lifetime_ms", 0.75, decay), ("t2_ms", 0.5, dephasing)):
        wanted = float(f"{share * report.storage_ms / _FEW_ERRORS:.2g}")
        remedy = f"{_TO_HAVE_FEW}, raise {name} to {wanted:g}, or {shorter}"
        errors = share * report.storage_ms * sum(rates) / len(rates)
        yield errors, source, "Mend the rate" if _is_hopeless(report) else remedy

    steps = Counter(operation.gate for operation in plan.schedule.operations)
    swaps = links - len(report.routes)
    gates = sum(steps[gate] for gate in TWO_QUBIT_GATES) + swaps
    yield gates * noise.cz_error, counted(gates, "two-qubit gate"), "Lower cz_error"
    readings = sum(steps[gate] for gate in MEASUREMENTS) + 2 * swaps + len(protocol.measurements)
    source = counted(readings, "measurement")
    yield readings * noise.measurement_error, source, "Lower measurement_error"
    gates = steps[PREPARE] + len(protocol.corrections)
    yield gates * noise.gate_error, counted(gates, "one-qubit gate"), "Lower gate_error"
