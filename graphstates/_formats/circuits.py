"""A circuit that prepares a stabilizer state, read as the graph of that state."""

from dataclasses import replace

from graphstates._formats.listing import Listing
from simulate._support.errors import InputError
from simulate._support.graphs import positions
from simulate._support.messages import counted
from simulate._support.stabilizer_states import gates_attribute


def parse_circuit(text: str, source: str) -> Listing:
    """The graph of the state that a stim or OpenQASM circuit makes, on its qubit numbers."""
    return _listing(text, source)


def parse_qpy(data: bytes, source: str) -> Listing:
    """The same for a QPY file."""
    return _listing(data, source)


def _listing(content: str | bytes, source: str) -> Listing:
    from simulate import verify_circuit
    from simulate._circuit_import.loading import import_qpy, import_text, naming_file

    if isinstance(content, str):
        imported = import_text(content, source)
    else:
        imported = import_qpy(content, source)
    with naming_file(source):
        result = verify_circuit(replace(imported, is_one_site=True))
    if not result or result.graph is None:
        raise InputError(
            f"{source}: the circuit gives no graph, as it fails its check ({result.failure}); "
            "see `graphstates verify`"
        )
    notes = []
    if result.gates:
        gates = counted(len(result.gates), "one-qubit gate")
        notes.append(f"the circuit makes this graph's state followed by {gates}")
    number = positions(result.graph)
    ends = [number[vertex] for edge in result.graph.edges for vertex in edge]
    attributes = gates_attribute(list(number), result.gates)
    return Listing(list(number), ends, notes, graph_attributes=attributes)
