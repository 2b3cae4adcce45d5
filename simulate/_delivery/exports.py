"""Deliveries as circuits: all pairs, the mark of distribution, then the sites' own steps.

Each function takes a delivery whose pairs lie on one link each.
"""

import re
from itertools import groupby
from typing import Any

from simulate._circuit_import.marks import (
    DISTRIBUTION_MARK,
    PROMISE_KEY,
    promise_of,
    with_marked_barrier,
    with_promise,
)
from simulate._delivery.delivery_data import (
    MEASUREMENTS,
    PAIR,
    PREPARE,
    TWO_QUBIT_GATES,
    DeliveryData,
)
from simulate._hardware.qiskit_export import OUTCOMES, apply_clifford
from simulate._support.cliffords import PAULI_NAMES, X, Z
from simulate._support.extras import require
from simulate._support.graphs import Vertex, parts_by_label, positions
from simulate._support.stim_text import gates_text, instruction

_TO_Z_BASIS = {"MX": "H", "MY": "SQRT_X", "MZ": "I"}


def measured_qubits(delivery: DeliveryData) -> list[int]:
    """In the order of their outcomes."""
    return [qubit for gate in MEASUREMENTS for qubit in _qubits_of(delivery, gate)]


def stim_text(delivery: DeliveryData) -> str:
    """The whole circuit, with no noise and no checks.

    No step depends on a measurement, so those come last: stim pays for each batch of them.
    """
    pairs = _qubits_of(delivery, PAIR)
    lines = [
        instruction("RX", _qubits_of(delivery, PREPARE) + pairs[::2]),
        instruction("R", pairs[1::2]),
        instruction("CX", pairs),
        f"TICK[{DISTRIBUTION_MARK}]\n",
    ]
    local = (step for step in delivery.steps if step.gate not in (PAIR, PREPARE, *MEASUREMENTS))
    for gate, run in groupby(local, key=lambda step: step.gate):
        lines.append(instruction(gate, (qubit for step in run for qubit in step.qubits)))
    lines += (instruction(gate, _qubits_of(delivery, gate)) for gate in MEASUREMENTS)
    lines.append(gates_text((delivery.outputs[q], c.gate) for q, c in delivery.corrections.items()))
    paulis = _paulis_by_outcome(delivery)
    for pauli in (X, X ^ Z, Z):
        targets = (
            f"rec[{index - len(paulis)}] {qubit}"
            for index, called_for in enumerate(paulis)
            for qubit, wanted in called_for.items()
            if wanted == pauli
        )
        lines.append(instruction(f"C{PAULI_NAMES[pauli]}", targets))
    return "".join(lines)


def stim_file(delivery: DeliveryData) -> str:
    """The circuit, and the promise that lets `verify` read it back."""
    return with_promise(stim_text(delivery), _promise(delivery), "#")


def to_qiskit(delivery: DeliveryData) -> Any:
    """A register for each site, with the qubits in the order of `circuit_sites`."""
    qiskit = require("qiskit", "qiskit")
    qubits = [qiskit.circuit.Qubit() for _ in delivery.circuit_sites]
    circuit = qiskit.QuantumCircuit(qubits, name="delivery")
    circuit.metadata = {PROMISE_KEY: _promise(delivery)}
    for index, part in enumerate(_qubits_by_site(delivery)):
        name = _register_name(index, delivery.circuit_sites[part[0]])
        circuit.add_register(qiskit.QuantumRegister(name=name, bits=[qubits[q] for q in part]))
    bit = positions(measured_qubits(delivery))
    if bit:
        circuit.add_register(qiskit.ClassicalRegister(len(bit), OUTCOMES))
    pairs = _qubits_of(delivery, PAIR)
    for qubit in _qubits_of(delivery, PREPARE) + pairs[::2]:
        circuit.h(qubit)
    for halves in zip(pairs[::2], pairs[1::2], strict=True):
        circuit.cx(*halves)
    if qubits:
        circuit.barrier(label=DISTRIBUTION_MARK)
    for gate, on, _ in delivery.steps:
        if gate in TWO_QUBIT_GATES:
            getattr(circuit, gate.lower())(*on)
        elif gate in MEASUREMENTS:
            apply_clifford(circuit, _TO_Z_BASIS[gate], on[0])
            circuit.measure(on[0], bit[on[0]])
        elif gate not in (PAIR, PREPARE):
            apply_clifford(circuit, gate, on[0])
    for output, correction in delivery.corrections.items():
        apply_clifford(circuit, correction.gate, delivery.outputs[output])
    for outcome, called_for in zip(circuit.clbits, _paulis_by_outcome(delivery), strict=True):
        if called_for:
            with circuit.if_test((outcome, 1)):
                for qubit, pauli in called_for.items():
                    getattr(circuit, PAULI_NAMES[pauli].lower())(qubit)
    return circuit


def qasm_file(delivery: DeliveryData) -> str:
    """OpenQASM 3, with the mark and the promise as comments."""
    circuit = to_qiskit(delivery)
    program = with_marked_barrier(require("qiskit.qasm3", "qiskit").dumps(circuit), circuit)
    return with_promise(program, circuit.metadata[PROMISE_KEY], "//")


def _qubits_of(delivery: DeliveryData, gate: str) -> list[int]:
    return [qubit for step in delivery.steps if step.gate == gate for qubit in step.qubits]


def _qubits_by_site(delivery: DeliveryData) -> list[list[int]]:
    return parts_by_label(dict(enumerate(delivery.circuit_sites)))


def _paulis_by_outcome(delivery: DeliveryData) -> list[dict[int, int]]:
    """For each outcome, the Pauli that a 1 calls for on each circuit qubit."""
    paulis: dict[Vertex, dict[int, int]] = {qubit: {} for qubit in measured_qubits(delivery)}
    for name, correction in delivery.corrections.items():
        for source in correction.x_from | correction.z_from:
            with_x, with_z = source in correction.x_from, source in correction.z_from
            paulis[source][delivery.outputs[name]] = X * with_x ^ Z * with_z
    return list(paulis.values())


def _register_name(index: int, site: Vertex) -> str:
    """The index keeps names distinct, and a user's text must not become OpenQASM."""
    if type(site) is int and site >= 0:
        return f"site{site}"
    return f"site{index}_{'_'.join(re.findall('[A-Za-z0-9]+', str(site))):.30}"


def _promise(delivery: DeliveryData) -> dict[str, object]:
    return promise_of(delivery.target, delivery.target, ()) | {
        "sites": _qubits_by_site(delivery),
        "output_qubits": list(delivery.outputs.values()),
        "gates": [delivery.gates.get(qubit, "I") for qubit in delivery.target],
    }
