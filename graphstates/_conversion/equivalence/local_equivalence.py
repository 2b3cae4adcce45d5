"""Local equivalence of graph states, with a witness."""

from collections.abc import Mapping
from dataclasses import dataclass

from graphstates._conversion.clifford_frames import Rows
from graphstates._conversion.equivalence.bouchet import complementations
from graphstates._conversion.graph_checks import check_pair
from graphstates._graphs.numbered import bit_rows
from graphstates._search.proof import proven
from graphstates._states.graph_state import GraphState
from simulate import Protocol, Verification, VerificationError
from simulate._support.graphs import Graph, Vertex


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LocalEquivalence:
    """Two proofs that graph states differ by one-qubit gates alone.

    `gates` turn the first state into the second, signs included; identities are left out.
    `complementations`, in order, turn the first graph into the second. `protocol` applies the
    gates, and `verification` is None only after `verify=False`.
    """

    gates: Mapping[Vertex, str]
    complementations: tuple[Vertex, ...]
    protocol: Protocol
    verification: Verification | None

    def __repr__(self) -> str:
        return (
            f"LocalEquivalence(gates={len(self.gates)}, "
            f"complementations={len(self.complementations)}, verified={bool(self.verification)})"
        )


def local_equivalence(g: Graph, h: Graph, *, verify: bool = True) -> LocalEquivalence | None:
    """The one-qubit Cliffords that turn the state of `g` into that of `h`; None if there are none.

    >>> import networkx as nx
    >>> witness = local_equivalence(nx.path_graph("abc"), nx.complete_graph("abc"))
    >>> witness.complementations, witness.gates
    (('b',), {'a': 'S_DAG', 'b': 'SQRT_X', 'c': 'S_DAG'})
    >>> local_equivalence(nx.path_graph(4), nx.cycle_graph(4)) is None
    True

    It solves a linear system in 4n unknowns, typically in O(n³) bit operations. The system is
    Bouchet's.
    """
    check_pair(g, h)
    sequence = _sequence(bit_rows(g), bit_rows(h, g), list(g))
    if sequence is None:
        return None
    state = GraphState(g)
    protocol = _replayed(state, sequence, h)
    return LocalEquivalence(
        gates=state.corrections,
        complementations=tuple(sequence),
        protocol=protocol,
        verification=proven(protocol) if verify else None,
    )


def complement_into(state: GraphState, target: Graph) -> Protocol:
    """Rewrite the state's graph into `target`, which a solver found to be equivalent to it."""
    qubits = list(state.qubits)
    sequence = _sequence(bit_rows(state.graph), bit_rows(target, qubits), qubits)
    if sequence is None:
        raise VerificationError("the measurements leave a state that is not the target's")
    return _replayed(state, sequence, target)


def _sequence(first: Rows, second: Rows, names: list[Vertex]) -> list[Vertex] | None:
    steps = complementations(first, second)
    return None if steps is None else [names[vertex] for vertex in steps]


def _replayed(state: GraphState, sequence: list[Vertex], target: Graph) -> Protocol:
    for vertex in sequence:
        state.local_complement(vertex)
    protocol = state.to_protocol()
    wanted = dict(target.adjacency())
    if any(row.keys() != wanted[vertex].keys() for vertex, row in protocol.target.adjacency()):
        raise VerificationError("the local complementations do not lead to the target")
    return protocol
