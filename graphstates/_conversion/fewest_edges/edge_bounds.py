"""Lower bounds on the edges of every graph in a class. The manual proves them.

A connected graph has n − 1 edges, and one more for each independent cycle. Its prime nodes in the
split decomposition have no more cycles together, and each stays within its own class.
"""

from collections.abc import Callable

from graphstates._conversion.fewest_edges.class_enumeration import enumerate_class
from graphstates._conversion.light_stabilizers import LightStabilizers
from graphstates._graphs.adjacency import Adjacency
from graphstates._search.racing import Search
from graphstates._splits.split_tree import split_tree

_MOST_QUBITS_ENUMERATED_AT_ONCE = 11
_MOST_QUBITS_IN_ROWS = 4096


def bound_edges(graph: Adjacency, raise_lower: Callable[[int], None]) -> Search[None]:
    """Report rising bounds for a connected graph. The sparser it is, the sooner they come."""
    size = len(graph)
    tree = split_tree([graph.neighbours(v) for v in range(size)], range(size), labels=True)
    primes = [(len(fork.weights()), fork.edges) for fork in tree.forks if fork.kind == "prime"]
    total = size - 1 + len(primes)  # A prime graph has no leaf, so it has a cycle.
    raise_lower(total)
    yield 10 * size
    for qubits, edges in sorted(primes):
        if qubits > _MOST_QUBITS_IN_ROWS:
            return
        rows = [0] * qubits
        for u, v in edges:
            rows[u], rows[v] = rows[u] | 1 << v, rows[v] | 1 << u
        others = total - qubits
        if qubits <= _MOST_QUBITS_ENUMERATED_AT_ONCE:
            raise_lower(total := others + (yield from enumerate_class(rows, lambda *_: None)))
            continue
        # A generator weighs its vertex's degree plus 1, and the generators are independent.
        stabilizers, degrees = LightStabilizers(rows), qubits
        while stabilizers.rank < qubits and (yield from stabilizers.next_weight()) is not None:
            degrees += qubits - stabilizers.rank
            raise_lower(total := others + (degrees + 1) // 2)
