"""Checking a circuit as a gate, on every input at once.

Each input qubit starts as half of a Bell pair whose other half stays aside. The state at the end
then fixes what the circuit does to any input (Choi, 1975), so the check of states applies.
"""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import stim

from simulate._circuit_import.imported import ImportedCircuit, check_width
from simulate._circuit_import.loading import import_circuit
from simulate._support.cliffords import NAMES, PAULI_NAMES
from simulate._support.errors import InputError
from simulate._support.extras import is_qiskit
from simulate._support.graphs import Vertex
from simulate._support.messages import counted
from simulate._support.stim_text import flat_steps, instruction
from simulate._verify import failures
from simulate._verify.circuit_outline import Sites, outline_circuit
from simulate._verify.circuit_run import locality, non_local_failure, outcome_names
from simulate._verify.exact_check import check_circuit
from simulate._verify.result_qubits import Reading, read_circuit
from simulate._verify.tensor_factors import entangled_pair, restricted
from simulate._verify.verification import Failure, Verification

_IS_TARGET = "it acts as the target gate on every input, with signs, for every outcome"
_ONE_GATE = "it acts as one and the same gate on every input, for every outcome"
_NAME_OF = {str(stim.Tableau.from_named_gate(name)): name for name in NAMES}


def verify_operation(
    imported: ImportedCircuit,
    target: object,
    up_to_local_cliffords: bool,
    sites: Sites,
    input_qubits: Iterable[int],
    output_qubits: Iterable[int] | None,
) -> Verification:
    """The verdict on a circuit whose other qubits start in |0⟩."""
    gate = None if target is None else gate_tableau(target)
    plain = outline_circuit(imported, sites)
    inputs = plain.checked_qubits(input_qubits, "the input qubits")
    if not inputs or (gate is not None and len(gate) != len(inputs)):
        wanted = "some qubit" if gate is None else counted(len(gate), "qubit")
        raise InputError(f"the gate acts on {wanted}, not {len(inputs):,}; list its input qubits")
    first = max(*plain.used, *plain.order, *inputs) + 1
    check_width(first + len(inputs))
    aside = list(range(first, first + len(inputs)))
    pairs = stim.Circuit(instruction("H", aside) + _cnots(aside, inputs))
    paired = replace(imported, circuit=pairs + plain.circuit, order=plain.order)
    reading = read_circuit(paired, plain.sites, len(inputs), output_qubits)
    is_placed = imported.has_layout or (reading.readout and imported.is_routed)
    if output_qubits is None and not is_placed and len(reading.output) == len(inputs):
        # An input that is still there keeps its place in the gate.
        kept = set(inputs) & set(reading.output)
        others = (qubit for qubit in reading.output if qubit not in kept)
        reading = reading._replace(output=[q if q in kept else next(others) for q in inputs])
    result = _OperationRun(reading, inputs, aside).judge(gate, up_to_local_cliffords)
    return replace(
        result,
        distribution=reading.outline.distribution,
        output_qubits={qubit: qubit for qubit in reading.output},
        input_qubits=tuple(inputs),
        compared=gate is not None,
    )


def gate_tableau(target: Any) -> stim.Tableau:
    """A tableau, a Qiskit `Clifford`, a stim gate's name, or a circuit of gates alone."""
    if isinstance(target, stim.Tableau):
        return target
    if is_qiskit(target, "Clifford"):
        # Qiskit's table has a row for the image of each X and then of each Z.
        rows = zip(target.x, target.z, target.phase, strict=True)
        images = [stim.PauliString.from_numpy(xs=x, zs=z, sign=-1 if s else 1) for x, z, s in rows]
        size = target.num_qubits
        return stim.Tableau.from_conjugated_generators(xs=images[:size], zs=images[size:])
    if isinstance(target, str) and not os.path.lexists(target):
        for name, gate in stim.gate_data().items():
            has_tableau = gate.is_unitary and not gate.takes_pauli_targets
            if has_tableau and target.upper() in gate.aliases:
                return stim.Tableau.from_named_gate(name)
        if re.fullmatch(r"\w+(?::\S*)?", target):  # A name, or a family of graphs.
            raise _no_gate(f"{target!r:.40}")
    if not (
        isinstance(target, str | os.PathLike | stim.Circuit) or is_qiskit(target, "QuantumCircuit")
    ):
        raise _no_gate(f"a {type(target).__name__}")
    outline = outline_circuit(import_circuit(target))
    if any(step.num_measurements or step.name[0] == "R" for step in flat_steps(outline.circuit)):
        raise _no_gate("a circuit that measures or resets")
    width = max(outline.order, default=-1) + 1
    return (stim.Circuit(instruction("I", range(width))) + outline.circuit).to_tableau()


def _no_gate(what: str) -> InputError:
    return InputError(
        f"with input qubits the target is a gate, and {what} is none; give a name such as CX, a "
        "circuit of gates, a stim.Tableau or a Qiskit Clifford"
    )


def _cnots(controls: Sequence[int], targets: Sequence[int]) -> str:
    return instruction("CX", chain.from_iterable(zip(controls, targets, strict=True)))


def _label(qubit: Vertex) -> str:
    return f"qubit {qubit}"


class _OperationRun:
    def __init__(self, reading: Reading, inputs: list[int], aside: list[int]) -> None:
        self._outline, self._output = reading.outline, reading.output
        self._inputs, self._aside = inputs, aside
        self._names: dict[int, Vertex] = {qubit: qubit for qubit in self._outline.used}

    def judge(self, target: stim.Tableau | None, up_to_local_cliffords: bool) -> Verification:
        if failure := non_local_failure(self._outline, self._names, _label):
            return Verification((), failure, (), None, {})
        if len(self._output) != len(self._inputs):
            return Verification(
                (), failures.wrong_size(self._output, len(self._inputs)), (), None, {}
            )
        result = Verification((locality(self._outline),), None, (), None, {})
        if isinstance(made := self._gate_of_one_run(), Failure):
            return replace(result, failure=made)
        variation = self._contradiction(made)
        result = replace(result, operation=made, varies=variation is not None)
        if target is None:
            checks = result.checks + (_ONE_GATE,) * (not variation)
            return replace(result, failure=variation, checks=checks)
        if (failure := self._contradiction(target)) is None:
            return replace(result, checks=(*result.checks, _IS_TARGET))
        missing = {} if variation else self._missing_gates(made, target)
        if missing and up_to_local_cliffords:
            check = f"with the missing one-qubit gates added, {_IS_TARGET}"
            return replace(result, checks=(*result.checks, check), missing_gates=missing)
        if missing:
            hint = failures.only_gates_missing(missing, _label)
            failure = replace(failure, message=failure.message + hint)
        return replace(result, failure=failure, missing_gates=missing)

    def _gate_of_one_run(self) -> stim.Tableau | Failure:
        simulator = stim.TableauSimulator(seed=0)
        simulator.do(self._outline.circuit)
        stabilizers, qubits = simulator.canonical_stabilizers(), self._aside + self._output
        if pair := entangled_pair(stabilizers, qubits):
            source = dict(zip(self._aside, self._inputs, strict=True))
            message = (
                f"{_label(pair[0])} is no output but stays entangled with the result, or holds a "
                "part of the input; measure it, or make it an output"
            )
            return Failure("entangled", message, (pair[0], source.get(pair[1], pair[1])))
        size = len(self._aside)
        rows = stim.Tableau.from_stabilizers(restricted(stabilizers, qubits)).to_stabilizers(
            canonicalize=True
        )
        # For a gate, the reduced rows are X and Z on each half aside, each beside its image.
        for index, row in enumerate(rows):
            place, pauli = index // 2, "XZ"[index % 2]
            if row[:size].pauli_indices() != [place] or PAULI_NAMES[row[place]] != pauli:
                message = (
                    f"the input on {_label(self._inputs[place])} does not reach the output whole; "
                    "a measurement or a reset destroys it"
                )
                return Failure("operation", message, (self._inputs[place],))
        images = [row[size:] * row.sign for row in rows]
        return stim.Tableau.from_conjugated_generators(xs=images[::2], zs=images[1::2])

    def _contradiction(self, gate: stim.Tableau) -> Failure | None:
        """The gate and the pairs are undone. Each half aside then tests X, and each output Z."""
        undoing = "".join(
            instruction(step.name, (self._output[target.value] for target in step.targets_copy()))
            for step in flat_steps(gate.inverse().to_circuit())
        )
        undoing += _cnots(self._aside, self._output) + instruction("H", self._output)
        tests: dict[Vertex, int] = {
            (pauli, place): qubit
            for pauli, qubits in (("X", self._aside), ("Z", self._output))
            for place, qubit in enumerate(qubits)
        }
        violation = check_circuit(self._outline.circuit + stim.Circuit(undoing), tests)
        if violation is None:
            return None
        assert isinstance(violation.qubit, tuple)
        pauli, place = violation.qubit
        image = gate.x_output(place) if pauli == "X" else gate.z_output(place)
        paulis: dict[Vertex, str] = {
            self._output[i]: PAULI_NAMES[image[i]] for i in image.pauli_indices()
        }
        measured = outcome_names(self._outline, self._names)
        return failures.broken_flow(
            violation, pauli, self._inputs[place], (paulis, image.sign == -1), measured, _label
        )

    def _missing_gates(self, made: stim.Tableau, target: stim.Tableau) -> dict[Vertex, str]:
        """The one-qubit gates after `made` that give `target`; none if there are no such gates."""
        rest = made.inverse().then(target)
        gates: dict[Vertex, str] = {}
        for place, qubit in enumerate(self._output):
            images = rest.x_output(place), rest.z_output(place)
            if any(image.pauli_indices() != [place] for image in images):
                return {}
            xs, zs = ([image[place : place + 1] * image.sign] for image in images)
            gates[qubit] = _NAME_OF[str(stim.Tableau.from_conjugated_generators(xs=xs, zs=zs))]
        return {qubit: gate for qubit, gate in gates.items() if gate != "I"}
