"""Every graph of a class, thousands at a time: at most 3ⁿ, and no memory of those seen.

A graph of the class is fixed by the Pauli that plays Z on each qubit. The qubits choose in turn:
Z changes nothing, Y is a local complementation, and X a pivot with a neighbour yet to choose.
"""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from graphstates._conversion.clifford_frames import Rows
from graphstates._graphs.adjacency import BitAdjacency
from graphstates._search.racing import Search
from graphstates._states.engine import Engine

#: Beyond this many qubits the enumeration would take days.
MOST_ENUMERATED_QUBITS = 24
_BATCH = 4096
_ENTRIES_PER_MICROSECOND = 300
_KEEP, _COMPLEMENT, _PIVOT = range(3)

#: Entry [i, j] is row i of the j-th graph.
_Graphs: TypeAlias = NDArray[np.unsignedinteger[Any]]


def enumerate_class(rows: Rows, offer: Callable[[int, Engine], object]) -> Search[int]:
    """The fewest edges in the class. Each new record is offered with the engine that reaches it."""
    size, fewest = len(rows), sum(map(int.bit_count, rows)) // 2
    first = np.array(rows, np.min_scalar_type((1 << size) - 1))[:, None]
    stack = [(0, first, np.zeros(1, np.int64))]
    while stack:
        vertex, graphs, choices = stack.pop()
        made = list(_children(graphs, vertex))
        graphs = np.concatenate([children for _, _, children in made], axis=1)
        choices = np.concatenate([3 * choices[parents] + choice for choice, parents, _ in made])
        if vertex + 1 < size:
            batches = (slice(start, start + _BATCH) for start in range(0, len(choices), _BATCH))
            stack += [(vertex + 1, graphs[:, batch], choices[batch]) for batch in batches]
        else:
            degrees = np.bitwise_count(graphs).sum(axis=0, dtype=np.uint16)
            if (edges := int(degrees.min()) // 2) < fewest:
                fewest = edges
                offer(edges, _replayed(rows, int(choices[degrees.argmin()])))
        yield 60 + graphs.size // _ENTRIES_PER_MICROSECOND
    return fewest


def _children(graphs: _Graphs, vertex: int) -> Iterator[tuple[int, NDArray[np.intp], _Graphs]]:
    """For each choice, the graphs in which it is new and possible, and what it makes of them."""
    bits = (1 << np.arange(len(graphs), dtype=graphs.dtype))[:, None]
    around = graphs[vertex]
    yield _KEEP, np.arange(len(around)), graphs

    parents = np.flatnonzero(around & around - 1)
    flipped = around[parents]
    yield _COMPLEMENT, parents, graphs.take(parents, 1) ^ (flipped & bits != 0) * (flipped ^ bits)

    parents = np.flatnonzero(around >> vertex)
    later = around[parents] >> vertex << vertex
    partner = later & -later
    ours = around[parents] | bits[vertex]
    theirs = graphs[np.bitwise_count(partner - 1), parents] | partner
    toggled = (ours & bits != 0) * theirs ^ (theirs & bits != 0) * ours
    yield _PIVOT, parents, graphs.take(parents, 1) ^ toggled


def _replayed(rows: Rows, choices: int) -> Engine:
    engine = Engine(BitAdjacency(list(rows)))
    for vertex in range(len(rows)):
        choice = choices // 3 ** (len(rows) - 1 - vertex) % 3
        if choice == _COMPLEMENT:
            engine.local_complement(vertex)
        elif choice == _PIVOT:
            engine.pivot(vertex, next(v for v in engine.graph.neighbours(vertex) if v > vertex))
    return engine
