"""Shortening and protecting the waits of a fitted circuit."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from simulate._hardware.qiskit_export import qubit_numbers
from simulate._support.backends import DEAD_READOUT, error_rate
from simulate._support.errors import InputError
from simulate._support.extras import require

# In a shorter wait, two more pulses do more harm than good.
_SHORTEST_WAIT_IN_PULSES = 8
_LOCAL_MODULES = ("qiskit_aer", "qiskit.primitives.statevector", "qiskit_ibm_runtime.fake_provider")


def fast_measurement_name(target: Any) -> str:
    """The quickest of `measure` and its mid-circuit variants, such as `measure_2`."""
    names = sorted(name for name in target.operation_names if name.startswith("measure_"))

    def seconds(name: str) -> float:
        known = [getattr(entry, "duration", None) for entry in target.get(name, {}).values()]
        return min(filter(None, known), default=math.inf)

    variants = [name for name in names if "reset" not in name]
    return min([*variants, "measure"], key=seconds)


def with_fast_measurements(circuit: Any, target: Any, name: str) -> Any:
    """Each measurement that a branch waits for becomes `name`, on the qubits where that works."""
    awaited = {step.operation.condition[0] for step in circuit.data if step.name == "if_else"}
    faster = circuit.copy()
    for index, step in enumerate(circuit.data):
        if step.name == "measure" and step.clbits[0] in awaited:
            [qubit] = qubit_numbers(circuit, step)
            works = error_rate(target, name, qubit) < DEAD_READOUT
            if works and target.instruction_supported(name, (qubit,)):
                faster.data[index] = step.replace(operation=target.operation_from_name(name))
    return faster


def runnable_by(sampler: Any, circuits: Iterable[Any]) -> list[Any]:
    """The circuits, in instructions that the sampler knows if it is a simulator on this machine."""
    if type(sampler).__module__.startswith("qiskit_aer"):
        return list(map(for_aer, circuits))
    backend = getattr(sampler, "backend", None)
    engines = (sampler, backend() if callable(backend) else backend)
    is_local = any(type(engine).__module__.startswith(_LOCAL_MODULES) for engine in engines)
    return list(map(with_plain_measurements, circuits) if is_local else circuits)


def for_aer(circuit: Any) -> Any:
    """A gate that Aer lacks, such as iSWAP, becomes its matrix. Noise finds it by its label."""
    known = require("qiskit_aer", "qiskit").AerSimulator(method="statevector").operation_names
    matrix_gate = require("qiskit.circuit.library", "qiskit").UnitaryGate
    plain = with_plain_measurements(circuit)
    for index, step in enumerate(plain.data):
        if step.is_standard_gate() and step.name not in known:
            plain.data[index] = step.replace(operation=matrix_gate(step.matrix, label=step.name))
    return plain


def with_plain_measurements(circuit: Any) -> Any:
    """A copy that has only the `measure` which every simulator knows."""
    plain, measure = circuit.copy(), require("qiskit.circuit", "qiskit").Measure()
    for index, step in enumerate(circuit.data):
        if step.name.startswith("measure_"):
            plain.data[index] = step.replace(operation=measure)
    return plain


def decoupled(circuit: Any, backend: Any, places: Collection[int]) -> Any:
    """Each long wait becomes delay, X, delay, X, delay, which undoes a steady dephasing.

    Qiskit's scheduler refuses branches, and IBM's own decoupling refuses dynamic circuits, yet the
    wait for the ancillas' outcomes is the longest of all.
    """
    target = backend.target
    if not target.dt or not {"x", "delay"} <= set(target.operation_names):
        raise InputError(f"{backend.name} has no timed X gate and delay; leave out decoupling")
    grid = math.lcm(target.granularity, target.pulse_alignment, target.acquire_alignment)
    waits = _waits(circuit, target, places)
    filled = circuit.copy_empty_like()
    for index, step in enumerate(circuit.data):
        filled.append(step)
        for qubit, wait in waits[index]:
            pulse = _duration(target, "x", [qubit])
            quarter = (wait - 2 * pulse) // (4 * grid) * grid
            if wait >= _SHORTEST_WAIT_IN_PULSES * pulse and quarter >= target.min_length:
                for delay in (quarter, 2 * quarter):
                    filled.delay(delay, qubit)
                    filled.x(qubit)
                filled.delay(quarter, qubit)
    return filled


def _waits(circuit: Any, target: Any, places: Collection[int]) -> dict[int, list[tuple[int, int]]]:
    """The qubits that hold a state and idle after each step, and for how many ticks.

    As on the device, every step is as late as possible. Time runs back from the end.
    """
    waits: dict[int, list[tuple[int, int]]] = defaultdict(list)
    needed: dict[object, int] = defaultdict(int)
    holding = set(places)
    for index, step in reversed(list(enumerate(circuit.data))):
        qubits = qubit_numbers(circuit, step)
        wires = [*qubits, *step.clbits]
        end = max(needed[wire] for wire in wires)
        if not step.name.startswith("measure"):
            waits[index] = [(q, end - needed[q]) for q in qubits if q in holding]
        if len(qubits) == 2:
            holding.update(qubits)
        needed |= dict.fromkeys(wires, end + _duration(target, step.name, qubits))
    return waits


def _duration(target: Any, name: str, qubits: list[int]) -> int:
    seconds = getattr(target.get(name, {}).get(tuple(qubits)), "duration", None)
    return round(float((seconds or 0) / target.dt))
