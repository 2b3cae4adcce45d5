"""Protocols as Qiskit circuits, and the Pauli corrections applied to results instead."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from simulate._circuit_import.marks import DISTRIBUTION_MARK
from simulate._hardware.result_forms import circuit_results, recorded_bits
from simulate._model.cz_layers import QubitPair, cz_layers
from simulate._model.protocol_data import NO_CORRECTION, ProtocolData
from simulate._support.cliffords import (
    IDENTITY,
    PAULI_NAMES,
    THEN,
    X,
    Z,
    clifford_number,
    pauli_number,
)
from simulate._support.errors import InputError
from simulate._support.extras import require
from simulate._support.graphs import Vertex, check_known, positions

#: One basis for all remaining qubits, a basis for each of some, or no final measurement.
Readout: TypeAlias = str | Mapping[Any, str] | None
Bases: TypeAlias = Mapping[Vertex, str]
#: Each qubit's bit in every shot.
Bits: TypeAlias = Mapping[Vertex, NDArray[np.bool_]]

OUTCOMES, READOUT = "outcomes", "readout"
QISKIT_GATES = {"h": "H", "s": "S", "sdg": "S_DAG", "x": "X", "y": "Y", "z": "Z", "sx": "SQRT_X"}
_TO_Z_BASIS = {"X": ("h",), "Y": ("sdg", "h"), "Z": ()}


def readout_bases(protocol: ProtocolData, measure: Readout) -> dict[Vertex, str]:
    """The qubits that are read at the end, in the protocol's order, with their bases."""
    if measure is None:
        return {}
    if not isinstance(measure, Mapping):
        return dict.fromkeys(protocol.target, PAULI_NAMES[pauli_number(measure)])
    check_known(measure, protocol.resource, "measure")
    for qubit in measure:
        if qubit in protocol.measurements:
            raise InputError(f"measure: the protocol already measures {qubit!r}; leave it out")
    return {q: PAULI_NAMES[pauli_number(measure[q])] for q in protocol.target if q in measure}


def to_qiskit(protocol: ProtocolData, feed_forward: bool, bases: Bases) -> Any:
    """The whole protocol on its own qubits."""
    size = len(protocol.resource)
    circuit = preparation(size, chain.from_iterable(cz_layers(protocol.resource)))
    return with_local_part(circuit, local_part(protocol, feed_forward, bases, range(size), size))


def preparation(size: int, pairs: Iterable[QubitPair]) -> Any:
    """A graph state, with its CZ gates in this order."""
    circuit = require("qiskit", "qiskit").QuantumCircuit(size, name="protocol")
    for qubit in range(size):
        circuit.h(qubit)
    for pair in pairs:
        circuit.cz(*pair)
    return circuit


def qubit_numbers(circuit: Any, step: Any) -> list[int]:
    """The qubits of one of the circuit's instructions."""
    return [circuit.find_bit(qubit).index for qubit in step.qubits]


def with_local_part(prepared: Any, local: Any) -> Any:
    """The preparation followed by the local part, with the layout of the first."""
    circuit = prepared.copy()
    for register in local.cregs:
        circuit.add_register(register)
    circuit.compose(local, inplace=True)
    return circuit


def local_part(
    protocol: ProtocolData, feed_forward: bool, bases: Bases, places: Sequence[int], width: int
) -> Any:
    """All that follows distribution, with qubit `i` at `places[i]` in a circuit of this width."""
    circuit = require("qiskit", "qiskit").QuantumCircuit(width)
    place = dict(zip(protocol.resource, places, strict=True))
    if place:
        circuit.barrier(*places, label=DISTRIBUTION_MARK)
    outcomes = _measure(circuit, OUTCOMES, protocol.measurements, place)
    for qubit, correction in protocol.corrections.items():
        apply_clifford(circuit, correction.gate, place[qubit])
    if feed_forward:
        for bit, paulis in sorted(conditional_paulis(protocol).items()):
            with circuit.if_test((outcomes[bit], 1)):
                for qubit, pauli in paulis.items():
                    getattr(circuit, PAULI_NAMES[pauli].lower())(place[qubit])
    _measure(circuit, READOUT, bases, place)
    return circuit


def conditional_paulis(protocol: ProtocolData) -> dict[int, dict[Vertex, int]]:
    """For each outcome bit that matters, the Pauli that a 1 calls for on each qubit."""
    bit = positions(protocol.measurements)
    paulis: dict[int, dict[Vertex, int]] = defaultdict(dict)
    for qubit, correction in protocol.corrections.items():
        for source in correction.x_from | correction.z_from:
            with_x, with_z = source in correction.x_from, source in correction.z_from
            paulis[bit[source]][qubit] = X * with_x ^ Z * with_z
    return paulis


def _measure(circuit: Any, name: str, bases: Bases, place: Mapping[Vertex, int]) -> Any:
    if not bases:
        return None
    register = require("qiskit", "qiskit").ClassicalRegister(len(bases), name)
    circuit.add_register(register)
    for bit, (qubit, basis) in zip(register, bases.items(), strict=True):
        for gate in _TO_Z_BASIS[basis]:
            getattr(circuit, gate)(place[qubit])
        circuit.measure(place[qubit], bit)
    return register


def apply_clifford(circuit: Any, name: str, qubit: int) -> None:
    """Append the one-qubit Clifford that has this name in stim."""
    for gate in _spellings()[clifford_number(name)]:
        getattr(circuit, gate)(qubit)


@cache
def _spellings() -> dict[int, tuple[str, ...]]:
    """A shortest word for each Clifford, in gates of OpenQASM 3's standard library."""
    words: dict[int, tuple[str, ...]] = {IDENTITY: ()}
    reached = [IDENTITY]
    for clifford in reached:
        for gate, name in QISKIT_GATES.items():
            product = THEN[clifford][clifford_number(name)]
            if product not in words:
                words[product] = (*words[clifford], gate)
                reached.append(product)
    return words


def readout_bits(
    protocol: ProtocolData, result: Any, bases: Bases, feed_forward: bool
) -> dict[Vertex, NDArray[np.bool_]]:
    """Each read qubit's bit in every shot. Without feed-forward, the Paulis are applied here."""
    if len(each := circuit_results(result)) == 1:
        [result] = each
    return corrected_bits(protocol, raw_bits(protocol, result, bases), bases, feed_forward)


def raw_bits(protocol: ProtocolData, result: Any, bases: Bases) -> dict[Vertex, NDArray[np.bool_]]:
    """What one circuit's result holds for each read or measured qubit, in every shot."""
    registers = ((OUTCOMES, protocol.measurements), (READOUT, bases))
    rows = recorded_bits(result, {name: len(qubits) for name, qubits in registers if qubits})
    return dict(zip([*protocol.measurements, *bases], rows, strict=True))


def corrected_bits(
    protocol: ProtocolData, raw: Bits, bases: Bases, feed_forward: bool
) -> dict[Vertex, NDArray[np.bool_]]:
    """The bits of the read qubits, as they would be with the Paulis applied on the device."""
    bits = {qubit: raw[qubit] for qubit in bases}
    if not feed_forward:
        for qubit, basis in bases.items():
            for source in flipping_outcomes(protocol, qubit, basis):
                bits[qubit] = bits[qubit] ^ raw[source]
    return bits


def flipping_outcomes(protocol: ProtocolData, qubit: Vertex, basis: str) -> frozenset[Vertex]:
    """The measured qubits whose Paulis flip this qubit's bit in this basis."""
    correction = protocol.corrections.get(qubit, NO_CORRECTION)
    x_from, z_from = correction.x_from, correction.z_from
    return {"X": z_from, "Y": x_from ^ z_from, "Z": x_from}[basis]
