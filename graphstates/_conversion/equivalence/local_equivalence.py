"""Local equivalence of graph states, with a witness."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from graphstates._conversion.clifford_frames import Rows
from graphstates._conversion.equivalence.bouchet import complementations
from graphstates._conversion.graph_checks import check_graph, check_pair
from graphstates._graphs.adjacency import BitAdjacency
from graphstates._graphs.numbered import bit_rows
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates._search.documents import gates_json
from graphstates._states.engine import Engine
from graphstates._states.engine_protocol import engine_protocol, proven
from simulate import Protocol, Verification, VerificationError
from simulate._support.cliffords import composed_gates, inverse_gates
from simulate._support.graphs import Vertex, name_some
from simulate._support.html_tables import html_table
from simulate._support.stabilizer_states import State, gates_of, graph_of
from simulate._support.vertex_names import encode_name


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LocalEquivalence:
    """Two proofs that graph states differ by one-qubit gates alone.

    Attributes:
        gates: They turn the first state into the second, signs included. Identities are left out.
        complementations: In order, they turn the first graph into the second.
        relabelling: For each vertex of the first graph, the vertex of the second that it plays:
            itself, unless `up_to_isomorphism`. The other fields use the first graph's names.
        protocol: The protocol between the two graphs. If graphs were given, it applies the gates.
        verification: Its proof in stim; None only after `verify=False`.
    """

    gates: Mapping[Vertex, str]
    complementations: tuple[Vertex, ...]
    relabelling: Mapping[Vertex, Vertex]
    protocol: Protocol
    verification: Verification | None

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data.

        Returns:
            The gates, the complementations, and the relabelling as pairs.

        Raises:
            InputError: If the name of a qubit has no JSON form.

        Example:
            >>> import graphstates as gs
            >>> path = gs.graph_family("path:4")
            >>> gs.local_equivalence(path, path).to_dict()["gates"]
            []
        """
        return {
            "gates": gates_json(self.gates),
            "complementations": list(map(encode_name, self.complementations)),
            "relabelling": [list(map(encode_name, pair)) for pair in self.relabelling.items()],
            "verified": bool(self.verification),
        }

    def _repr_html_(self) -> str:
        rows = [("On the graph, complement at", name_some(self.complementations) or "no vertex")]
        for gate in dict.fromkeys(self.gates.values()):
            rows.append(
                (
                    f"On the state, apply {gate} to",
                    name_some(q for q, g in self.gates.items() if g == gate),
                )
            )
        if moved := [pair for pair in self.relabelling.items() if pair[0] != pair[1]]:
            rows.append(("Then relabel", name_some(moved)))
        return html_table(repr(self), rows)

    def __repr__(self) -> str:
        return (
            f"LocalEquivalence(gates={len(self.gates)}, "
            f"complementations={len(self.complementations)}, verified={bool(self.verification)})"
        )


def local_equivalence(
    g: State,
    h: State,
    *,
    up_to_isomorphism: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    verify: bool = True,
) -> LocalEquivalence | None:
    """The one-qubit Cliffords that turn the state of `g` into that of `h`.

    It solves Bouchet's linear system in 4n unknowns, typically in O(n³) bit operations. Up to
    isomorphism it searches, which is quick up to about 20 qubits, and for sparse classes beyond.

    Args:
        g: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        h: Another on the same vertex names, in any order.
        up_to_isomorphism: Whether the vertices may be relabelled. `h` can then have any names.
        time_limit: Seconds to search for a relabelling, or None; see `TimeLimitError`. When they
            run out, that error is raised.
        verify: Whether to prove the answer in stim.

    Returns:
        The gates and the local complementations. None is a proof that there are none.

    Raises:
        InputError: If names that must match differ, or a graph is not simple or has over 30,000.
        TimeLimitError: If time runs out before it is known whether a relabelling exists.

    See Also:
        `lc_orbit` lists the equivalent graphs, and `distance` says how far apart others are.

    Example:
        >>> import networkx as nx
        >>> witness = local_equivalence(nx.path_graph("abc"), nx.complete_graph("abc"))
        >>> witness.complementations, witness.gates
        (('b',), {'a': 'S_DAG', 'b': 'SQRT_X', 'c': 'S_DAG'})
        >>> local_equivalence(nx.path_graph(4), nx.cycle_graph(4)) is None
        True
        >>> witness = local_equivalence(nx.path_graph(4), nx.cycle_graph(4), up_to_isomorphism=True)
        >>> sorted(witness.relabelling.values())
        [0, 1, 2, 3]
    """
    clock = Clock(time_limit)
    g = graph_of(g, "the first graph")
    h = graph_of(h, "the second graph")
    if up_to_isomorphism:
        check_graph(g, "the first graph")
        check_graph(h, "the second graph")
    else:
        check_pair(g, h)
    names, rows = list(g), bit_rows(g)
    engine, played = Engine(BitAdjacency(rows)), names
    steps = complement_into(engine, bit_rows(h, g)) if set(g) == set(h) else None
    if steps is None and up_to_isomorphism:
        from graphstates._conversion.equivalence.relabelling import equivalent_relabelling

        image = equivalent_relabelling(rows, bit_rows(h), clock.check)
        if image is not None:
            played = list(map(list(h).__getitem__, image))
            steps = arrive_at(engine, bit_rows(h, played))
    if steps is None:
        return None
    protocol = engine_protocol(engine, names)
    between = {qubit: correction.gate for qubit, correction in protocol.corrections.items()}
    theirs = gates_of(h)
    after = {
        qubit: theirs[role] for qubit, role in zip(names, played, strict=True) if role in theirs
    }
    return LocalEquivalence(
        gates=composed_gates(inverse_gates(gates_of(g)), between, after),
        complementations=tuple(names[vertex] for vertex in steps),
        relabelling=dict(zip(names, played, strict=True)),
        protocol=protocol,
        verification=proven(protocol) if verify else None,
    )


def complement_into(engine: Engine, target: Rows) -> list[int] | None:
    """Rewrite the graph on the remaining qubits into `target`: the steps, or None if none do."""
    qubits = engine.remaining()
    steps = complementations(engine.graph.rows_on(qubits), target)
    if steps is None:
        return None
    for vertex in steps:
        engine.local_complement(qubits[vertex])
    if engine.graph.rows_on(qubits) != list(target):
        raise VerificationError("the local complementations do not lead to the target")
    return steps


def arrive_at(engine: Engine, target: Rows) -> list[int]:
    """The same for a target that a solver found to be equivalent."""
    if (steps := complement_into(engine, target)) is None:
        raise VerificationError("the measurements leave a state that is not the target's")
    return steps
