"""Recorded steps as a stim circuit."""

from collections.abc import Sequence

import stim

from simulate._circuit_import.conditions import ALWAYS, NEVER, Polynomial, is_parity
from simulate._circuit_import.imported import RecordEntry
from simulate._circuit_import.loose_rotations import LooseRotations
from simulate._circuit_import.marks import DISTRIBUTION_MARK
from simulate._circuit_import.recorder import (
    Barrier,
    ConditionalPauli,
    Gate,
    Measurement,
    Recorder,
    Rotation,
    Step,
)
from simulate._support.errors import InputError
from simulate._support.stim_text import instruction


def written(recorder: Recorder, is_routed: bool) -> tuple[stim.Circuit, list[RecordEntry]]:
    """The circuit, and what it cannot say about each entry of its record."""
    writer = _Writer(recorder)
    for step in _preparation_first(recorder) if is_routed else recorder.steps:
        writer.add(step)
    return stim.Circuit(writer.finish()), writer.record


def marked_qubits(recorder: Recorder) -> Sequence[int] | None:
    """Those of the barrier that marks distribution. Routing takes it along, in its order."""
    return next((s.qubits for s in recorder.steps if isinstance(s, Barrier) and s.is_mark), None)


def _preparation_first(recorder: Recorder) -> list[Step]:
    """A transpiler lists independent gates in any order, so only what depends on it comes late."""
    late_qubits: set[int] = set()
    late_outcomes: set[int] = set()
    early: list[Step] = []
    late: list[Step] = []
    for step in recorder.steps:
        is_late = not late_qubits.isdisjoint(step.qubits)
        if isinstance(step, Barrier):
            is_late |= step.is_mark
        elif isinstance(step, ConditionalPauli):
            is_late |= not all(map(late_outcomes.isdisjoint, step.condition))
        elif isinstance(step, Measurement) and (is_late or not recorder.is_marked):
            is_late = True
            late_outcomes.add(step.number)
        if is_late:
            late_qubits.update(step.qubits)
        (late if is_late else early).append(step)
    return early + late


class _Writer:
    """A Pauli whose condition is no parity waits for others on its qubit, to add up to one."""

    def __init__(self, recorder: Recorder) -> None:
        self.record: list[RecordEntry] = []
        self._bits = recorder.bits
        self._rotations = LooseRotations()
        self._text: list[str] = []
        self._place_in_record: dict[int, int] = {}
        self._stage = 0
        self._measured_in_stage: set[int] = set()
        self._waiting: dict[int, tuple[dict[str, Polynomial], str]] = {}

    def add(self, step: Step) -> None:
        if isinstance(step, ConditionalPauli):
            return self._add_conditional(step)
        if isinstance(step, Barrier):
            if not self._measured_in_stage.isdisjoint(step.qubits):
                self._stage += 1
                self._measured_in_stage.clear()
            if step.is_mark:
                self._text += [self._rotations.separate(), f"TICK[{DISTRIBUTION_MARK}]\n"]
            return None
        for qubit in self._waiting.keys() & step.qubits:
            raise InputError(self._waiting[qubit][1])
        if isinstance(step, Gate):
            self._text.append(self._rotations.apply(step.name, step.qubits))
        elif isinstance(step, Rotation):
            self._text.append(self._rotations.rotate(step.qubits[0], step.matrix, step.complaint))
        else:
            self._add_measurement(step)
        return None

    def finish(self) -> str:
        for _, complaint in self._waiting.values():
            raise InputError(complaint)
        return "".join(self._text) + self._rotations.finish()

    def _add_measurement(self, step: Measurement) -> None:
        # What came before the first measurement may be preparation, so it is written before it.
        self._text.append(self._rotations.separate(step.qubits if self.record else None))
        hidden = self._rotations.complaint(step.qubits[0])
        self._text.append(self._rotations.apply(step.name, step.qubits))
        self._place_in_record[step.number] = len(self.record)
        self.record.append(RecordEntry(self._bits[step.number], hidden, self._stage))
        self._measured_in_stage.update(step.qubits)

    def _add_conditional(self, step: ConditionalPauli) -> None:
        (qubit,) = step.qubits
        self._text.append(self._rotations.finish(step.qubits))
        conditions, _ = self._waiting.pop(qubit, ({"X": NEVER, "Z": NEVER}, ""))
        for pauli in conditions:
            conditions[pauli] ^= step.condition if step.name in (pauli, "Y") else NEVER
        if not all(map(is_parity, conditions.values())):
            self._waiting[qubit] = (conditions, step.complaint)
            return
        for pauli, condition in conditions.items():
            places = sorted(self._place_in_record[number] for term in condition for number in term)
            controls = (f"rec[{place - len(self.record)}] {qubit}" for place in places)
            self._text.append(instruction(pauli, [qubit] * (condition >= ALWAYS)))
            self._text.append(instruction(f"C{pauli}", controls))
