"""Which qubits of a circuit hold its result. The rule is the same for every format.

docs/reference/protocols.md states it.
"""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import stim

from simulate._circuit_import.imported import ImportedCircuit
from simulate._support.errors import InputError, InputNote
from simulate._support.graphs import name_some, positions
from simulate._support.messages import counted
from simulate._support.stim_text import instruction
from simulate._verify.circuit_outline import CircuitOutline, Sites, outline_circuit
from simulate._verify.readout import Final, Readouts

# A qubit of a stabilizer circuit that is not always 0 is 1 in at least half of all runs. Taking
# one for blank would only change which qubits the verdict names, and never its proof.
_BLANK_RUNS = 64


class Reading(NamedTuple):
    """The part of a circuit that counts, and the qubits that hold its result."""

    outline: CircuitOutline
    output: list[int]
    readout: Sequence[Final] = ()
    #: The qubits whose final measurements count as steps of the protocol, beside a readout.
    doubtful: Sequence[int] = ()


def read_circuit(
    imported: ImportedCircuit, sites: Sites, size: int | None, named: Iterable[int] | None
) -> Reading:
    """The reading with the `named` output, or else the likeliest, of this `size` if one has it."""
    readings = _Readings(imported, sites)
    reading = readings.chosen(size) if named is None else readings.with_output(named)
    if reading.readout:
        read = [final.qubit for final in reading.readout]
        note = f"the final readout of {counted(len(read), 'qubit')} ({name_some(read)}) is left out"
        _note(f"{note}; the state before it counts")
        output = set(reading.output)
        listed = [qubit for qubit in read if qubit in output]
        if named is None and listed != sorted(listed):
            rule = "classical bits" if listed == reading.output else "qubits, not of the bits"
            _note(f"the output goes by the order of the {rule}: {name_some(reading.output)}")
    return reading


def _note(text: str) -> None:
    warnings.warn(text, InputNote, stacklevel=5)


class _Readings:
    def __init__(self, imported: ImportedCircuit, sites: Sites) -> None:
        self._imported = imported
        self._outline = outline_circuit(imported, sites)
        if not self._outline.used:
            raise InputError("the circuit is empty; give one that acts on some qubit")
        self._readouts = Readouts(imported, self._outline)

    def with_output(self, named: Iterable[int]) -> Reading:
        output = self._outline.checked_qubits(named, "the output qubits")
        if not output:
            raise InputError("the output qubits are none; name at least one")
        chosen = set(output)
        readout = [final for final in self._readouts.finals if final.qubit in chosen]
        return Reading(self._stopped_before(readout), output, readout)

    def chosen(self, size: int | None) -> Reading:
        readings = self._in_order()
        first = next(readings)
        fitting = (r for r in chain([first], readings) if len(r.output) == size)
        reading = first if size is None else next(fitting, first)
        if not reading.output:
            raise InputError(
                "the circuit leaves no qubit unmeasured, even without a final readout; remove its "
                "earlier measurements, or name the output with output_qubits="
            )
        if self._imported.is_routed and not self._imported.promise:
            kept = {*reading.output, *reading.outline.measured}
            order = [q for q in reading.outline.order if q in kept or q not in self._blank]
            return reading._replace(outline=replace(reading.outline, order=order))
        return reading

    def _in_order(self) -> Iterator[Reading]:
        """The likeliest first. A circuit has a readout if it leaves nothing else to look at."""
        outline = self._outline
        left = [
            qubit for qubit in next(_unmeasured(outline, outline.order)) if qubit in outline.used
        ]
        if self._readouts.finals and (not left or self._is_all_blank(left)):
            return chain(self._with_readout(), self._without_readout([left]))
        return chain(self._without_readout(self._pools()), self._with_readout())

    def _pools(self) -> Iterator[list[int]]:
        order, used = self._outline.order, self._outline.used
        if self._imported.is_routed and not self._is_all_blank(
            next(_unmeasured(self._outline, order))
        ):
            yield [qubit for qubit in order if qubit not in self._blank]
        yield order
        yield [qubit for qubit in order if qubit in used]
        yield [qubit for qubit in order if qubit not in self._blank]

    def _without_readout(self, pools: Iterable[list[int]]) -> Iterator[Reading]:
        for pool in pools:
            yield from (
                Reading(self._outline, output) for output in _unmeasured(self._outline, pool)
            )

    def _with_readout(self) -> Iterator[Reading]:
        for readout in self._readouts.choices():
            outline, read = self._stopped_before(readout), [final.qubit for final in readout]
            doubtful = sorted({final.qubit for final in self._readouts.finals}.difference(read))
            if not (self._imported.is_routed or self._readouts.has_swap):
                place = positions(outline.order)
                read = sorted((qubit for qubit in read if qubit in place), key=place.__getitem__)
            for output in _unmeasured(outline, read):
                yield Reading(outline, output, readout, doubtful)
            # `measure_all` reads idle qubits too.
            blank = self._blank_in(outline)
            for output in _unmeasured(outline, [qubit for qubit in read if qubit not in blank]):
                yield Reading(outline, output, readout, doubtful)

    def _stopped_before(self, readout: Sequence[Final]) -> CircuitOutline:
        if not readout:
            return self._outline
        # A qubit that is only read still belongs to the circuit.
        order = self._outline.order
        stopped = replace(self._imported, circuit=self._readouts.without(readout), order=order)
        return outline_circuit(stopped, self._outline.sites, self._outline.used)

    def _is_all_blank(self, qubits: Iterable[int]) -> bool:
        return self._blank.issuperset(qubits)

    @cached_property
    def _blank(self) -> set[int]:
        return self._blank_in(self._outline)

    def _blank_in(self, outline: CircuitOutline) -> set[int]:
        """The unmeasured qubits that end in |0⟩ with no correction, as those that only route do."""
        unmeasured = set(outline.order) - outline.measured - self._readouts.corrected
        asked = sorted(unmeasured & outline.used)
        if not asked:
            return unmeasured
        checked = outline.circuit + stim.Circuit(instruction("M", asked))
        ones = checked.compile_sampler(seed=0).sample(_BLANK_RUNS)[:, -len(asked) :]
        return unmeasured - {qubit for place, qubit in enumerate(asked) if ones[:, place].any()}


def _unmeasured(outline: CircuitOutline, pool: Sequence[int]) -> Iterator[list[int]]:
    """With the measured qubits that end entangled again; with all that are used again; without."""
    entangled: set[int] = set()
    if outline.reused and outline.has_gates_within_sites:
        simulator = stim.TableauSimulator(seed=0)
        simulator.do(outline.circuit)
        entangled = {qubit for qubit in outline.reused if not simulator.peek_bloch(qubit).weight}
    for again in (entangled, outline.reused, ()):
        yield [qubit for qubit in pool if qubit in again or qubit not in outline.measured]
