"""Protocols as stim circuits, written as text: ten times faster than appending."""

from collections.abc import Iterable, Mapping
from itertools import groupby

import stim

from simulate._model.protocol_data import ProtocolData
from simulate._support.graphs import Edge, Vertex, positions
from simulate._support.stim_text import cz_text, gates_text, instruction


def protocol_text(
    protocol: ProtocolData, number: Mapping[Vertex, int], edges: Iterable[Edge]
) -> str:
    """The protocol on these edges and the numbered qubits, which include all that they read."""
    lines = [instruction("RX", number.values()), cz_text(edges, number)]
    for basis, run in groupby(_measured(protocol, number), key=protocol.measurements.__getitem__):
        lines.append(instruction(f"M{basis}", (number[qubit] for qubit in run)))
    return "".join(lines) + corrections_text(protocol, number)


def corrections_text(protocol: ProtocolData, number: Mapping[Vertex, int]) -> str:
    """The fixed gates and the feedback on the numbered qubits, right after the measurements."""
    corrections = [
        (number[q], protocol.corrections[q]) for q in number if q in protocol.corrections
    ]
    lines = [gates_text((qubit, correction.gate) for qubit, correction in corrections)]
    measured = _measured(protocol, number)
    lookback = {qubit: index - len(measured) for index, qubit in enumerate(measured)}
    for gate, sources in (
        ("CX", [(qubit, correction.x_from) for qubit, correction in corrections]),
        ("CZ", [(qubit, correction.z_from) for qubit, correction in corrections]),
    ):
        pairs = sorted((lookback[source], qubit) for qubit, read in sources for source in read)
        lines.append(instruction(gate, (f"rec[{record}] {qubit}" for record, qubit in pairs)))
    return "".join(lines)


def _measured(protocol: ProtocolData, number: Mapping[Vertex, int]) -> list[Vertex]:
    return [qubit for qubit in protocol.measurements if qubit in number]


def to_stim(protocol: ProtocolData) -> stim.Circuit:
    """The whole protocol, with no noise and no checks."""
    number = positions(protocol.resource)
    return stim.Circuit(protocol_text(protocol, number, protocol.resource.edges))


def readout_text(qubits: Iterable[int]) -> str:
    """X on these qubits, with a detector on each outcome."""
    numbers = list(qubits)
    detectors = (f"DETECTOR rec[{record}]\n" for record in range(-len(numbers), 0))
    return instruction("MX", numbers) + "".join(detectors)
