"""A Qiskit circuit as a whole: the order of its steps and qubits, and its final readout."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import stim

from simulate._circuit_import.imported import ImportedCircuit, check_width
from simulate._circuit_import.marks import (
    DISTRIBUTION_MARK,
    PROMISE_KEY,
    read_promise,
)
from simulate._circuit_import.translator import Step, Translator, steps_of
from simulate._support.errors import InputNote
from simulate._support.messages import counted
from simulate._support.stim_text import instruction

BARRIER_MARK = f'a barrier labelled "{DISTRIBUTION_MARK}"'
_UNDO_READOUT = {"X": ["H"], "Y": ["H", "S"], "Z": []}


def import_qiskit(
    circuit: Any, mark: str = BARRIER_MARK, lines: Mapping[int, int] | None = None
) -> ImportedCircuit:
    """`lines` gives the line of the file for those instructions whose line is known."""
    check_width(circuit.num_qubits)
    promise = read_promise((circuit.metadata or {}).get(PROMISE_KEY), circuit.num_qubits)
    translator = Translator(circuit, lines or {})
    steps = list(steps_of(circuit, range(circuit.num_qubits), circuit.clbits))
    order = _logical_order(circuit, steps, is_export=promise is not None)
    readout = _final_readout(circuit, steps, order)
    steps = [step for step in steps if step.place not in readout]
    if circuit.layout is not None:
        steps = _preparation_first(steps)
    text = translator.translate(steps)
    if readout and promise and promise.readout:
        text += "".join(instruction(g, readout.values()) for g in _UNDO_READOUT[promise.readout])
    if readout:
        message = f"the final readout of {counted(len(readout), 'qubit')} is left out"
        warnings.warn(f"{message}; the state before it counts", InputNote, stacklevel=2)
    return ImportedCircuit(stim.Circuit(text), order, mark, promise)


def _final_readout(circuit: Any, steps: list[Step], order: list[int]) -> dict[int, int]:
    """Where no qubit would be left, the measurements that read the output, each with its qubit.

    Nothing follows them or uses their bits. If the circuit has the register of our exports or of
    `measure_all`, they are only those into that. Otherwise they come after the last correction: an
    earlier one more likely has an outcome whose correction was forgotten.
    """
    registers = [bits for bits in circuit.cregs if bits.name in ("readout", "meas")]
    is_as_written = not registers and circuit.layout is None
    corrected = max((step.place for step in steps if step.is_branch and is_as_written), default=-1)
    later: set[Any] = set()
    last = []
    for step in reversed(steps):
        wires = [*step.qubits, *step.clbits]
        if step.collapse == "M" and step.place > corrected and later.isdisjoint(wires):
            last.append(step)
        if not step.is_pause:
            later.update(wires)
    if later.intersection(order) - {step.qubits[0] for step in steps if step.collapse == "M"}:
        return {}
    named = {bit for bits in registers or [circuit.clbits] for bit in bits}
    return {step.place: step.qubits[0] for step in last if step.clbits[0] in named}


def _preparation_first(steps: list[Step]) -> list[Step]:
    """A transpiler lists independent gates in any order, so only what depends on it comes late."""
    has_mark = any(step.is_mark for step in steps)
    late_wires: set[Any] = set()
    early: list[Step] = []
    late: list[Step] = []
    for step in steps:
        wires = [*step.qubits, *step.clbits]
        starts = step.is_mark if has_mark else "M" in step.collapse
        if is_late := starts or not late_wires.isdisjoint(wires):
            late_wires.update(wires)
        (late if is_late else early).append(step)
    return early + late


def _logical_order(circuit: Any, steps: list[Step], *, is_export: bool) -> list[int]:
    """Routing takes the marked barrier along. One written by hand may list any qubits."""
    order = list(range(circuit.num_qubits))
    if circuit.layout is None and not is_export:
        return order
    if marks := [step.qubits for step in steps if step.is_mark]:
        return marks[0]
    if circuit.layout is None:
        return order
    with suppress(AttributeError):  # The layout of an OpenQASM file only says "physical".
        order = circuit.layout.final_index_layout()
    if len(order) < circuit.num_qubits:
        return order
    used = {qubit for step in steps if not step.is_pause for qubit in step.qubits}
    return [qubit for qubit in order if qubit in used]
