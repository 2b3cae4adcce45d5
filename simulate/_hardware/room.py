"""Whether a protocol has room on a chip, and which working part holds which of its qubits."""

import warnings
from itertools import islice
from typing import Any

import networkx as nx

from simulate._model.protocol_data import ProtocolData
from simulate._support.backends import BareTarget, can_measure, error_rate, is_dead, working_parts
from simulate._support.errors import InputError, InputNote
from simulate._support.graphs import Graph, Vertex, largest_first, name_some


def shares_of_chip(
    protocol: ProtocolData, couplers: Graph, backend: Any
) -> list[tuple[Graph, list[Vertex]]]:
    """Each component of the resource goes to the largest connected part that still has room."""
    target, resource = backend.target, protocol.resource
    parts = [part for part in working_parts(couplers) if can_measure(target, min(part))]
    parts.sort(key=lambda part: is_dead(target, min(part)))
    held: list[set[Vertex]] = [set() for _ in parts]
    for component in largest_first(nx.connected_components(resource), resource):
        for part, qubits in zip(parts, held, strict=True):
            if len(qubits) + len(component) <= len(part):
                qubits |= component
                break
        else:
            raise too_large(protocol, backend, max(map(len, parts), default=0), couplers)
    shares = [
        (part, [qubit for qubit in resource if qubit in qubits])
        for part, qubits in zip(parts, held, strict=True)
        if qubits
    ]
    if stranded := [qubits[0] for part, qubits in shares if is_dead(target, min(part))]:
        warnings.warn(
            f"{backend.name} has only dead qubits left for {name_some(stranded)}, which have no "
            "edges; their results will mean nothing",
            InputNote,
            stacklevel=2,
        )
    return shares


def best_read_qubits(protocol: ProtocolData, backend: Any) -> list[int]:
    """A place for each qubit where any pair can interact, so that only the readouts differ."""
    target, size = backend.target, len(protocol.resource)
    if not target.num_qubits:  # It sets no limit.
        return list(range(size))
    ranked = sorted(range(target.num_qubits), key=lambda q: error_rate(target, "measure", q))
    places = sorted(islice((qubit for qubit in ranked if not is_dead(target, qubit)), size))
    if len(places) < size:
        raise too_large(protocol, backend, len(places))
    return places


def too_large(
    protocol: ProtocolData, backend: Any, room: int, couplers: Graph | None = None
) -> InputError:
    """The refusal. A graph that was cut from this chip gets the command for one that fits."""
    resource, ancillas = protocol.resource, len(protocol.ancillas)
    network = resource.subgraph(set(resource) - set(protocol.ancillas))
    remedy = "use a larger backend or a smaller graph"
    is_part = couplers and network.edges and set(network.edges) <= _arcs(couplers)
    if is_part and room > ancillas and not isinstance(backend, BareTarget):
        remedy = (
            "take a part of the chip: graphstates cluster "
            f"backend:{backend.name}:{room - ancillas} -k {ancillas} -o part.json"
        )
    return InputError(
        f"the protocol needs {len(resource):,} qubits, ancillas included, but {backend.name} has "
        f"only {room:,} that work and are connected; {remedy}"
    )


def _arcs(graph: Graph) -> set[tuple[Vertex, Vertex]]:
    return {(u, v) for u in graph for v in graph[u]}
