"""Measurements that only read the result at the end, and the circuit without them.

A measurement is *final* if nothing uses its outcome or its qubit afterwards. It may be part of the
readout, or a step of the protocol whose correction was forgotten. Only the registers and the order
tell the two apart, so doubt goes against the readout: the circuit is then rejected, not passed.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

import stim

from simulate._circuit_import.imported import ImportedCircuit, RecordEntry, RegisterBit
from simulate._support.cliffords import IDENTITY, NAMES, THEN, clifford_number
from simulate._support.errors import InputError
from simulate._support.stim_text import flat_steps, instruction
from simulate._verify.circuit_outline import CircuitOutline

# Those of our exports and of Qiskit's `measure_all`.
_READOUT_REGISTERS = ("readout", "meas")
_UNDO_READOUT = {"X": ["H"], "Y": ["H", "S"], "Z": []}


class Final(NamedTuple):
    """A final measurement."""

    qubit: int
    #: Its place in the record.
    entry: int
    bit: RegisterBit


class Readouts:
    """The final measurements of a circuit, and the sets of them that may be its readout."""

    def __init__(self, imported: ImportedCircuit, outline: CircuitOutline) -> None:
        self._imported, self._circuit = imported, outline.circuit
        #: The qubits that get a conditional Pauli after their last gate with another qubit.
        self.corrected: set[int] = set()
        self.has_swap = False
        self._used_entries: set[int] = set()
        self._entries_at_last_correction = 0
        self._bits = [
            # An outcome that no register keeps comes after all that one does.
            entry.bit or RegisterBit(2**32 + place, "")
            for place, entry in enumerate(
                imported.record or [RecordEntry(None)] * len(outline.records)
            )
        ]
        last = self._last_measurements(outline.start) if outline.records else {}
        self.finals = sorted(
            (
                Final(q, at, self._bits[at])
                for q, at in last.items()
                if at not in self._used_entries
            ),
            key=lambda final: (final.bit.place, final.entry),
        )

    def likeliest(self) -> list[Final]:
        """The readout, if the circuit has one. It is in the order of the classical bits."""
        finals = self.finals
        if named := [final for final in finals if final.bit.register in _READOUT_REGISTERS]:
            return named
        if self._imported.is_one_site and not self._used_entries:
            return finals  # Only the state is asked for, and no step of a protocol is in sight.
        return self._of_last_stage(self._of_own_registers() or self._after_the_outcomes())

    def choices(self) -> Iterator[list[Final]]:
        """Each set that a target's size may pick, the likeliest first."""
        yield from (self.likeliest(), self._after_the_outcomes(), self.finals)

    def without(self, readout: Collection[Final]) -> stim.Circuit:
        """The circuit that stops before the readout. Padding keeps the record's numbers."""
        dropped, text, entry = {final.entry for final in readout}, [], 0
        for place in sorted(dropped) if self._imported.record else ():
            if complaint := self._imported.record[place].hidden_rotation:
                raise InputError(complaint)
        for step in flat_steps(self._circuit):
            entries = range(entry, entry := entry + step.num_measurements)
            if dropped.isdisjoint(entries):
                text.append(f"{step}\n")
                continue
            for place, target in zip(entries, step.targets_copy(), strict=True):
                kept = stim.CircuitInstruction(step.name, [target])
                text.append("MPAD 0\n" if place in dropped else f"{kept}\n")
        promise = self._imported.promise
        for gate in _UNDO_READOUT[(promise and promise.readout) or "Z"]:
            text.append(instruction(gate, (final.qubit for final in readout)))
        return stim.Circuit("".join(text))

    def _of_last_stage(self, finals: list[Final]) -> list[Final]:
        record = self._imported.record
        if not record:
            return finals
        last = max((record[final.entry].stage for final in finals), default=0)
        return [final for final in finals if record[final.entry].stage == last]

    def _of_own_registers(self) -> list[Final]:
        """Among registers that hold nothing else: those with corrected qubits, or the largest."""
        sizes = Counter(bit.register for bit in self._bits)
        held = Counter(final.bit.register for final in self.finals)
        own = [name for name, count in held.items() if count == sizes[name] > 1]
        chosen = {f.bit.register for f in self.finals if f.qubit in self.corrected}.intersection(
            own
        )
        if own and not chosen:
            chosen = {max(reversed(own), key=held.__getitem__)}
        return [final for final in self.finals if final.bit.register in chosen]

    def _after_the_outcomes(self) -> list[Final]:
        """Those after the last correction. A transpiler mixes that order, but keeps the bits'."""
        if not (self._imported.is_routed and self._used_entries):
            return [f for f in self.finals if f.entry >= self._entries_at_last_correction]
        used = [self._bits[entry].place for entry in self._used_entries]
        sure = [final.bit.place for final in self.finals if final.qubit in self.corrected]
        # Seen from the outcomes that are used, the readout begins at the first corrected qubit.
        above = min((place for place in sure if place > max(used)), default=float("inf"))
        below = max((place for place in sure if place < min(used)), default=-1)
        return [
            f for f in self.finals if f.qubit in self.corrected or not below < f.bit.place < above
        ]

    def _last_measurements(self, start: int) -> dict[int, int]:
        """The entry of each qubit's measurement that is followed by no more than a turn back.

        Cirq and stim write a measurement in another basis as gates, one in Z, and their inverse.
        """
        turns: dict[int, list[int]] = defaultdict(list)
        last: dict[int, tuple[int, list[int]]] = {}
        entry = 0
        for position, step in enumerate(flat_steps(self._circuit)):
            if step.name in NAMES:
                for target in step.targets_copy():
                    turns[target.value].append(clifford_number(step.name))
            elif step.name == "MPAD":
                entry += step.num_measurements
            elif step.name != "II":
                is_measurement = bool(step.num_measurements)
                for group in step.target_groups():
                    qubits = self._note_group(step.name, group, entry)
                    for qubit in qubits:
                        before = turns.pop(qubit, [])
                        last.pop(qubit, None)
                        if step.name in ("M", "MX", "MY") and position >= start:
                            last[qubit] = (entry, before)
                    entry += is_measurement
        return {q: at for q, (at, before) in last.items() if _undoes(turns[q], before)}

    def _note_group(self, name: str, group: list[stim.GateTarget], entry: int) -> list[int]:
        qubits = [qubit for target in group if (qubit := target.qubit_value) is not None]
        if len(qubits) < len(group):
            records = (target for target in group if target.is_measurement_record_target)
            self._used_entries.update(entry + t.value for t in records)
            self._entries_at_last_correction = entry
            self.corrected.update(qubits)
        elif len(qubits) > 1:
            self.corrected.difference_update(qubits)
            self.has_swap |= name == "SWAP"
        return qubits


def _undoes(after: list[int], before: list[int]) -> bool:
    """Whether the gates after a measurement are the inverse of the last few before it."""
    product = IDENTITY
    for gate in after:
        product = THEN[product][gate]
    for gate in reversed(before):
        if product == IDENTITY:
            break
        product = THEN[gate][product]
    return product == IDENTITY
