"""Reading a stim circuit as a protocol: who is measured, who remains, and what is not local."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, TypeAlias

import stim

from simulate._circuit_import.imported import ImportedCircuit, check_width
from simulate._circuit_import.marks import DISTRIBUTION_MARK, is_mark, resembles_mark
from simulate._support.arguments import whole_number
from simulate._support.errors import InputError
from simulate._support.graphs import name_some, parts_by_label
from simulate._support.messages import printable
from simulate._support.stim_text import flat_steps

MAX_CIRCUIT_TARGETS = 10_000_000
_ANNOTATIONS = {"DETECTOR", "OBSERVABLE_INCLUDE", "QUBIT_COORDS", "SHIFT_COORDS"}

#: The qubits of each site, or a mapping from qubits to sites or from sites to their qubits.
Sites: TypeAlias = Iterable[Collection[int]] | Mapping[Any, Any] | None


@dataclass
class CircuitOutline:
    """The roles of a circuit's qubits. `circuit` is flat and has no annotations."""

    circuit: stim.Circuit
    #: Where distribution was taken to be, in words.
    distribution: str
    #: The first of the circuit's steps that comes after distribution.
    start: int
    sites: list[list[int]]
    #: The qubits that may be output, in their order.
    order: list[int] = field(default_factory=list)
    #: The qubits behind each entry of the measurement record.
    records: list[tuple[int, ...]] = field(default_factory=list)
    used: set[int] = field(default_factory=set)
    measured: set[int] = field(default_factory=set)
    #: Measured qubits that a later gate may have prepared anew.
    reused: set[int] = field(default_factory=set)
    #: The first gate on several sites after distribution.
    non_local: tuple[str, tuple[int, ...]] | None = None
    has_feedback: bool = False
    has_gates_within_sites: bool = False

    def checked_qubits(self, qubits: Iterable[object], role: str) -> list[int]:
        """The numbers, if each is that of another qubit of the circuit."""
        if isinstance(qubits, str) or not isinstance(qubits, Iterable):
            raise InputError(f"{role}: {qubits!r:.40} is no list; give qubit numbers, like [1, 2]")
        numbers = [whole_number(qubit, f"a qubit of {role}") for qubit in qubits]
        known = self.used.union(self.order)
        unseen = set(known)
        for number in numbers:
            if number not in unseen:
                fault = f"is not in the circuit, which has {name_some(sorted(known))}"
                fault = "is listed twice" if number in known else fault
                raise InputError(f"{role}: qubit {number} {fault}; correct the list")
            unseen.remove(number)
        return numbers


def outline_circuit(
    imported: ImportedCircuit, sites: Sites = (), used: Iterable[int] = ()
) -> CircuitOutline:
    """Distribution is at its mark, else at the first measurement. `used` qubits are never idle."""
    _check_size(imported.circuit)
    circuit, steps = _without_annotations(imported.circuit)
    start, where = _distribution(steps, imported)
    groups = _site_groups(sites) or _site_groups(imported.promise and imported.promise.sites)
    outline = CircuitOutline(circuit, where, start, groups, used=set(used))
    site_of = {qubit: min(group) for group in groups for qubit in group}
    if imported.is_one_site:
        site_of = dict.fromkeys(range(imported.circuit.num_qubits), 0)
    for position, step in enumerate(steps):
        _check_noiseless(step)
        acted_on = _qubit_groups(outline, step)
        outline.used.update(*acted_on)
        if step.num_measurements:
            outline.records += acted_on
        if position >= start and step.name not in ("I", "II"):
            _record_distributed(outline, step.name, acted_on, site_of)
    outline.order = sorted(outline.used) if imported.order is None else list(imported.order)
    outline.checked_qubits([qubit for group in groups for qubit in group], "the sites")
    return outline


def _without_annotations(
    circuit: stim.Circuit,
) -> tuple[stim.Circuit, list[stim.CircuitInstruction]]:
    """The flat circuit and its steps. Appending is slow, so whole stretches are copied."""
    flat, kept = circuit.flattened(), stim.Circuit()
    steps = flat_steps(flat)
    gaps = [index for index, step in enumerate(steps) if step.name in _ANNOTATIONS]
    if not gaps:
        return flat, steps
    for before, after in pairwise([-1, *gaps, len(steps)]):
        kept += flat[before + 1 : after]
    return kept, flat_steps(kept)


def _site_groups(sites: Sites) -> list[list[int]]:
    groups: Any = () if sites is None else sites
    if isinstance(sites, Mapping):
        is_by_qubit = all(
            isinstance(key, int) and not isinstance(site, list | set) for key, site in sites.items()
        )
        groups = parts_by_label(sites) if is_by_qubit else sites.values()
    try:
        return [[whole_number(q, "a qubit of the sites") for q in group] for group in groups]
    except TypeError:
        raise InputError(
            "give the sites as lists of qubit numbers, like [[1, 2], [3, 4]]"
        ) from None


def _distribution(
    steps: Sequence[stim.CircuitInstruction], imported: ImportedCircuit
) -> tuple[int, str]:
    mark = imported.mark
    for position, step in enumerate(steps):
        if step.name == "TICK" and is_mark(step.tag):
            return position, f"at {mark}"
        if step.tag and resembles_mark(step.tag):
            raise InputError(
                f"{step.name}[{printable(step.tag):.40}] does not mark distribution; write "
                f"TICK[{DISTRIBUTION_MARK}], or use another tag"
            )
    unmarked = f"{mark} would set it"
    for position, step in enumerate(steps):
        if step.num_measurements and step.name != "MPAD":
            if imported.is_routed:
                return position, f"after all gates that depend on no measurement ({unmarked})"
            qubit = step.targets_copy()[0].qubit_value
            return position, f"before the first measurement, of qubit {qubit} ({unmarked})"
    return len(steps), f"at the end, as nothing is measured before it ({unmarked})"


def _qubit_groups(outline: CircuitOutline, step: stim.CircuitInstruction) -> list[tuple[int, ...]]:
    """The qubits of each operation in the step."""
    if step.name == "MPAD":
        return [()] * step.num_measurements
    acted_on = []
    for group in step.target_groups():
        qubits = tuple([qubit for target in group if (qubit := target.qubit_value) is not None])
        if len(qubits) < len(group):
            if any(target.is_sweep_bit_target for target in group):
                raise InputError(
                    f"{step.name} reads a sweep bit, which has no value here; remove it"
                )
            if any(target.value < -len(outline.records) for target in group):
                raise InputError(
                    f"stim cannot run the circuit: {step.name} reads an outcome from before the "
                    "first measurement; correct its rec[...]"
                )
            outline.has_feedback = True
        if len(set(qubits)) < len(qubits):
            raise InputError(f"{step.name} has a product that repeats a qubit; multiply it out")
        acted_on.append(qubits)
    return acted_on


def _record_distributed(
    outline: CircuitOutline, name: str, acted_on: list[tuple[int, ...]], site_of: dict[int, int]
) -> None:
    gate = stim.gate_data(name)
    measures = gate.produces_measurements
    for qubits in acted_on:
        if len(qubits) > 1 and len({site_of.get(qubit, qubit) for qubit in qubits}) > 1:
            outline.non_local = outline.non_local or (name, qubits)
            outline.measured.difference_update(qubits)
        elif measures and len(qubits) == 1:
            outline.measured.update(qubits)
            (outline.reused.update if gate.is_reset else outline.reused.difference_update)(qubits)
        else:
            outline.has_gates_within_sites |= len(qubits) > 1
            outline.reused.update(outline.measured.intersection(qubits))


def _check_noiseless(step: stim.CircuitInstruction) -> None:
    # Neither half of the exact check sees noise, so even Z_ERROR(1) would pass.
    gate = stim.gate_data(step.name)
    is_channel = gate.is_noisy_gate and not gate.produces_measurements
    if is_channel or step.name.startswith("HERALDED") or any(step.gate_args_copy()):
        raise InputError(
            f"the circuit has noise ({step.name}), and the check is exact; remove the noise, "
            "for one with circuit.without_noise()"
        )


def _check_size(circuit: stim.Circuit) -> None:
    check_width(circuit.num_qubits)
    targets = 0
    pending = [(circuit, 1)]
    while pending:
        block, repeats = pending.pop()
        for step in map(block.__getitem__, range(len(block))):
            if isinstance(step, stim.CircuitRepeatBlock):
                pending.append((step.body_copy(), repeats * step.repeat_count))
                targets += repeats * step.repeat_count
            else:
                targets += repeats * max(1, len(step.targets_copy()))
            if targets > MAX_CIRCUIT_TARGETS:
                raise InputError(
                    f"the circuit unrolls to more than {MAX_CIRCUIT_TARGETS:,} gate targets; "
                    "shorten it"
                )
