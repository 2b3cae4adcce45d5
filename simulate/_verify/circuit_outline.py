"""Reading a stim circuit as a protocol: who is measured, who remains, and what is not local."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import stim

from simulate._support.errors import InputError

#: A tableau takes qubits²/2 bytes, and its row reduction cubic time.
MAX_CIRCUIT_QUBITS = 10_000
MAX_CIRCUIT_TARGETS = 10_000_000
_DISTRIBUTION_TAG = "distribute"
_ANNOTATIONS = {"DETECTOR", "OBSERVABLE_INCLUDE", "QUBIT_COORDS", "SHIFT_COORDS"}


@dataclass
class CircuitOutline:
    """The roles of a circuit's qubits. `circuit` is flat and has no annotations."""

    circuit: stim.Circuit = field(default_factory=stim.Circuit)
    #: The qubits behind each entry of the measurement record.
    records: list[tuple[int, ...]] = field(default_factory=list)
    used: set[int] = field(default_factory=set)
    measured: set[int] = field(default_factory=set)
    #: Measured qubits that a later gate may have prepared anew.
    reused: set[int] = field(default_factory=set)
    #: The first gate on several qubits after distribution.
    non_local: tuple[str, tuple[int, ...]] | None = None

    def remaining(self, expected: int | None) -> list[int]:
        """The qubits of the output; reused ones count only if that gives the expected number."""
        unmeasured = self.used - self.measured
        with_reused = unmeasured | self.reused
        return sorted(with_reused if len(with_reused) == expected else unmeasured)


def outline_circuit(circuit: stim.Circuit) -> CircuitOutline:
    """Distribution is at `TICK[distribute]` if there is one, else at the first measurement."""
    _check_size(circuit)
    steps = [step for step in circuit.flattened() if step.name not in _ANNOTATIONS]
    start = _distribution(steps)
    outline = CircuitOutline()
    for position, step in enumerate(steps):
        _check_noiseless(step)
        outline.circuit.append(step)
        for qubits in _qubit_groups(step):
            _record(outline, step.name, qubits, distributed=position >= start)
    return outline


def _distribution(steps: list[stim.CircuitInstruction]) -> int:
    marked = (
        i
        for i, step in enumerate(steps)
        if (step.name, step.tag.strip().lower()) == ("TICK", _DISTRIBUTION_TAG)
    )
    measuring = (i for i, step in enumerate(steps) if step.num_measurements and step.name != "MPAD")
    return next(marked, next(measuring, len(steps)))


def _qubit_groups(step: stim.CircuitInstruction) -> Iterator[tuple[int, ...]]:
    for group in step.target_groups():
        if any(target.is_sweep_bit_target for target in group):
            raise InputError(f"{step.name} reads a sweep bit, which has no value here; remove it")
        values = (target.qubit_value for target in group if step.name != "MPAD")
        qubits = tuple(qubit for qubit in values if qubit is not None)
        if len(set(qubits)) < len(qubits):
            raise InputError(f"{step.name} has a product that repeats a qubit; multiply it out")
        yield qubits


def _record(outline: CircuitOutline, name: str, qubits: tuple[int, ...], distributed: bool) -> None:
    gate = stim.gate_data(name)
    outline.used.update(qubits)
    if gate.produces_measurements:
        outline.records.append(qubits)
    if not distributed:
        return
    if len(qubits) > 1:
        outline.non_local = outline.non_local or (name, qubits)
        outline.measured.difference_update(qubits)
    elif gate.produces_measurements:
        outline.measured.update(qubits)
        outline.reused.difference_update(qubits)
    else:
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
    if circuit.num_qubits > MAX_CIRCUIT_QUBITS:
        raise InputError(
            f"the circuit has {circuit.num_qubits:,} qubits, over the limit of "
            f"{MAX_CIRCUIT_QUBITS:,}; verify it as a saved protocol instead"
        )
    targets = 0
    pending = [(circuit, 1)]
    while pending:
        block, repeats = pending.pop()
        for step in block:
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
