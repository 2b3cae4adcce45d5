"""Why a figure is poor, and which setting would mend it."""

import math
from collections.abc import Iterator, Sequence

from simulate._network.delivery_plan import DeliveryPlan
from simulate._network.network_report import FibreLoad, NetworkReport
from simulate._network.topology import fibre_name
from simulate._network.waiting import Floats
from simulate._noise.noisy_circuit import link_channel
from simulate._support.durations import duration
from simulate._support.messages import counted

_HOPELESS_MS = 60_000
_POOR_FIDELITY = 0.5
#: The mean number of errors from one cause that costs about a tenth of the fidelity.
_FEW_ERRORS = 0.1
_TO_HAVE_FEW = f"To get that down to {_FEW_ERRORS}"
_MOST_NAMED = 3


def advice(plan: DeliveryPlan, report: NetworkReport, storage: Floats) -> Iterator[str]:
    """Sentences on a hopeless rate and a poor fidelity. `storage` is the mean of the tally's."""
    if _is_hopeless(report):
        yield _on_the_rate(plan, report)
    if report.fidelity.high < _POOR_FIDELITY:
        causes = sorted(_causes(plan, report, storage), reverse=True)
        for errors, source, remedy in causes:
            if errors > max(_FEW_ERRORS, min(1, causes[0][0] / 4)):
                amount = f"about {errors:.1f} errors" if errors < 50 else "over 50 errors"
                yield f"A delivery gets {amount} from {source}. {remedy}."
    if plan.has_perfect_memories and report.storage_ms and not _is_hopeless(report):
        yield (
            f"Memories are taken to be perfect. A delivery's qubits are stored for "
            f"{duration(report.storage_ms)} in all, so lifetime_ms must be well above that."
        )


def never_ends(plan: DeliveryPlan, fibres: Sequence[FibreLoad]) -> str:
    """Why a plan's trial did not finish."""
    links = plan.chains.links
    cutoff_ms, swap_success = links["cutoff_ms"].min(), links["swap_success"].min()
    causes, remedies = [], []
    if cutoff_ms < math.inf:
        slowest = fibres[0]
        causes.append(
            f"{counted(len(links), 'link')} must succeed within the cut-off of "
            f"{duration(cutoff_ms)}, and {_described(slowest)}"
        )
        if (enough := 3 * slowest.wait_ms) > cutoff_ms:
            remedies.append(f"raise cutoff_ms to about {float(f'{enough:.1g}'):g}")
        else:
            remedies.append("raise cutoff_ms")
        remedies += ["set a shorter repeater_km"] * _is_lossy(plan, slowest)
    if swap_success < 1:
        swaps = max(route.links for route in plan.routes) - 1
        causes.append(f"a route needs {counted(swaps, 'swap')} of chance {swap_success:g}")
        remedies.append("raise swap_success")
    lost = f"over {round(plan.trial.pairs_per_shot, -5):,.0f} pairs are lost for each"
    return (
        f"delivery practically never ends ({lost}): {', and '.join(causes)}; "
        f"{', or '.join(remedies)}"
    )


def _is_hopeless(report: NetworkReport) -> bool:
    return report.delivery_ms.value > _HOPELESS_MS


def _described(fibre: FibreLoad) -> str:
    name = f"{fibre_name(fibre.sites)} ({fibre.length_km:,.0f} km)"
    return f"{name} takes {duration(fibre.wait_ms)} for a pair"


def _is_lossy(plan: DeliveryPlan, fibre: FibreLoad) -> bool:
    return plan.network.fibres[fibre.sites].transmission < 0.1


def _on_the_rate(plan: DeliveryPlan, report: NetworkReport) -> str:
    used = [fibre for fibre in report.fibres if fibre.routes]
    slowest = used[0]
    if report.delivery_ms.value > 30 * slowest.wait_ms:
        return (
            f"The rate is low because most pairs are lost to cut-offs or failing swaps: even "
            f"{_described(slowest)}. Raise cutoff_ms or swap_success."
        )
    slow = [fibre for fibre in used if fibre.wait_ms > _HOPELESS_MS] or [slowest]
    named = "; ".join(map(_described, slow[:_MOST_NAMED]))
    more = f"; and {len(slow) - _MOST_NAMED:,} more take over a minute" * (len(slow) > _MOST_NAMED)
    remedy = "Raise success, or shorten attempt_ms"
    if _is_lossy(plan, slowest):
        link_km = slowest.length_km / (slowest.repeaters + 1)
        remedy = f"Add repeaters: set repeater_km to {min(100, float(f'{link_km / 2:.1g}')):g}"
    return f"The rate is hopeless: {named}{more}. {remedy}."


def _causes(
    plan: DeliveryPlan, report: NetworkReport, storage: Floats
) -> Iterator[tuple[float, str, str]]:
    """The mean number of errors from each source, to first order, and how to have few."""
    noise, protocol = plan.network.noise, plan.protocol
    if links := plan.links:
        errors = sum(f.links * (1 - f.pair_fidelity) for r in plan.routes for f in r.fibres)
        digits = math.ceil(-math.log10(_FEW_ERRORS / links))
        wanted = 1 - math.floor(_FEW_ERRORS / links * 10**digits) / 10**digits
        source = f"the {counted(links, 'pair')} of its links"
        yield errors, source, f"{_TO_HAVE_FEW}, raise pair_fidelity to {wanted:.{digits}f}"
        errors = links * sum(link_channel(noise))
        yield errors, "the links' Pauli channel", "Lower depolarizing, pauli_x, pauli_y or pauli_z"

    lifetimes = storage[1] + sum(plan.ready_ms.values()) / plan.network.links.lifetime_ms
    dephasings = storage[2] + sum(ms / plan.local[q].t2_ms for q, ms in plan.ready_ms.items())
    source = f"{duration(report.storage_ms)} in memory, added up over its qubits"
    held = len(protocol.resource) * noise.hold_ms > report.storage_ms / 2 and not plan.on_demand
    shorter = "shorten hold_ms" if held else "shorten the waits with repeater_km or cutoff_ms"
    for name, share, amount in (("lifetime_ms", 0.75, lifetimes), ("t2_ms", 0.5, dephasings)):
        wanted = float(f"{share * report.storage_ms / _FEW_ERRORS:.2g}")
        remedy = f"{_TO_HAVE_FEW}, raise {name} to {wanted:g}, or {shorter}"
        yield share * float(amount), source, "Mend the rate" if _is_hopeless(report) else remedy

    # Each link's pair ends in a swap or a teleportation, or the last one in a remote CZ.
    gates = protocol.resource.number_of_edges() + links
    yield gates * noise.cz_error, counted(gates, "two-qubit gate"), "Lower cz_error"
    readings = 2 * links + len(protocol.measurements)
    source = counted(readings, "measurement")
    yield readings * noise.measurement_error, source, "Lower measurement_error"
    gates = len(protocol.resource) + len(protocol.corrections)
    yield gates * noise.gate_error, counted(gates, "one-qubit gate"), "Lower gate_error"
