"""A backend's coupling map as a graph."""

from itertools import islice
from typing import Any

import networkx as nx

from simulate._support.arguments import whole_number
from simulate._support.backends import coupling_graph, find_backend, working_parts
from simulate._support.errors import InputError
from simulate._support.graphs import Graph


def backend_graph(backend: Any, size: int | None = None) -> Graph:
    """The working couplers of a Qiskit backend, or of one named like "fake_fez".

    Args:
        backend: A Qiskit backend or its name. Only a name like "ibm_fez" reaches the network.
        size: None for the whole chip. Otherwise a connected part of that many qubits, grown
            breadth first from the lowest qubit of the largest working part.

    Returns:
        A graph on the physical qubits' numbers. Each edge has its gate's `error`, and if the
        backend gives coordinates, each qubit has its `pos` on the whole chip.

    Raises:
        InputError: If the backend is unknown, has no coupling map, or no part of that size.
        MissingExtraError: If Qiskit is not installed.

    See Also:
        `fit_backend` fits a protocol to the same chip.

    Example:
        >>> list(backend_graph("fake_manila", 3).edges)
        [(0, 1), (1, 2)]
    """
    if size is not None:
        size = whole_number(size, "the size", least=1)
    backend = find_backend(backend)
    couplers = coupling_graph(backend)
    if couplers is None:
        raise InputError(f"{backend.name} has no coupling map; give a device such as fake_fez")
    places = _chip_positions(backend)
    if size is None:
        nx.set_node_attributes(couplers, places, "pos")
        return couplers
    part = working_parts(couplers)[0]
    if size > len(part):
        raise InputError(
            f"{backend.name} has only {len(part):,} qubits that work and are connected; "
            f"give a size up to that, not {size:,}"
        )
    reached = nx.bfs_tree(part, min(part), sort_neighbors=sorted)
    part.remove_nodes_from(islice(reached, size, None))
    nx.set_node_attributes(part, places, "pos")
    return part


def _chip_positions(backend: Any) -> dict[int, tuple[float, float]]:
    """IBM's newer backends list each qubit's column and row. Pictures have y running up."""
    configuration = backend.configuration() if hasattr(backend, "configuration") else None
    grid = getattr(configuration, "coords", None) or ()
    return {qubit: (column, -row) for qubit, (column, row) in enumerate(grid)}


def backend_source(text: str) -> Graph:
    """The graph for the text after `backend:`, which is NAME or NAME:SIZE."""
    name, separator, size = (part.strip() for part in text.replace(",", ":").partition(":"))
    if not name or (separator and not (size.isdecimal() and len(size) < 10)):
        raise InputError(
            f"{'backend:' + text!r:.80}: write backend:NAME or backend:NAME:SIZE, "
            "such as backend:fake_fez:100"
        )
    return backend_graph(name, int(size) if separator else None)
