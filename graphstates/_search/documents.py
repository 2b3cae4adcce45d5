"""The parts that the results' `to_dict` methods share."""

from collections.abc import Mapping
from typing import Any

from simulate import Protocol
from simulate._support.graphs import Graph, Vertex
from simulate._support.vertex_names import encode_name, sets_json


def state_json(graph: Graph, gates: Mapping[Vertex, str]) -> dict[str, Any]:
    """A graph's size. A state that is no graph adds its gates."""
    size = {"qubits": len(graph), "edges": graph.number_of_edges()}
    return size | ({"gates_to_state": gates_json(gates)} if gates else {})


def gates_json(gates: Mapping[Vertex, str]) -> list[dict[str, Any]]:
    """A list, as a qubit's name need not be text."""
    return [{"qubit": encode_name(qubit), "gate": gate} for qubit, gate in gates.items()]


def measurements_json(protocol: Protocol) -> list[dict[str, Any]]:
    """Each measured qubit, with its basis and its neighbours in the resource."""
    joined = sets_json((protocol.resource[q] for q in protocol.measurements), protocol.resource)
    return [
        {"qubit": encode_name(qubit), "basis": basis, "joined_to": neighbours}
        for (qubit, basis), neighbours in zip(protocol.measurements.items(), joined, strict=True)
    ]
