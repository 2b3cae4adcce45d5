"""Graphs whose states differ from the resource by one-qubit gates, and may be cheaper to make."""

from collections.abc import Iterator
from typing import NamedTuple

from simulate._hardware.disentangling import Gate, complementation_gates
from simulate._model.cz_layers import QubitPair

_SWEEPS = 4
# In toggled pairs, about a second. Only dense graphs of over 60 qubits get there, and gain little.
_MOST_WORK = 10_000_000


class Form(NamedTuple):
    """A graph on qubit numbers, and the gates that turn the resource's state into its state."""

    edges: list[QubitPair]
    gates: list[Gate]


def resource_forms(size: int, edges: list[QubitPair]) -> list[Form]:
    """The graph itself, and a sparser one if greedy local complementations and pivots find it."""
    graph: list[set[int]] = [set() for _ in range(size)]
    for u, v in edges:
        graph[u].add(v)
        graph[v].add(u)
    gates: list[Gate] = []
    work = 0
    for _ in range(_SWEEPS):
        before = len(gates)
        for vertices in _trials(graph):
            if work > _MOST_WORK:
                break
            work += sum(len(graph[vertex]) ** 2 for vertex in vertices)
            gates += _keep_if_sparser(graph, vertices)
        if len(gates) == before:
            break
    sparser = sorted((u, v) for u in range(size) for v in graph[u] if u < v)
    return [Form(edges, [])] + [Form(sparser, gates)] * bool(gates)


def _trials(graph: list[set[int]]) -> Iterator[list[int]]:
    """Each local complementation, and then each pivot, of a graph that changes meanwhile."""
    yield from ([u] for u in range(len(graph)))
    for u in range(len(graph)):
        yield from ([u, v, u] for v in sorted(graph[u]) if u < v and v in graph[u])


def _keep_if_sparser(graph: list[set[int]], vertices: list[int]) -> list[Gate]:
    """Complement at these vertices in turn, and undo it unless edges were lost."""
    gates: list[Gate] = []
    change = 0
    for vertex in vertices:
        gates += complementation_gates(vertex, graph[vertex])
        change += _complement(graph, vertex)
    if change < 0:
        return gates
    for vertex in reversed(vertices):
        _complement(graph, vertex)
    return []


def _complement(graph: list[set[int]], vertex: int) -> int:
    """Returns the change in the sum of degrees."""
    around, change = graph[vertex], 0
    for other in around:
        change -= len(graph[other])
        graph[other] ^= around
        graph[other].remove(other)
        change += len(graph[other])
    return change
