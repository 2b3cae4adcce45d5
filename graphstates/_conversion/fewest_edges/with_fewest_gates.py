"""Moving protocols onto the sparsest resource that is locally equivalent to theirs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import overload

import networkx as nx

from graphstates._conversion.fewest_edges.fewest_edges import FewestEdges, TimeOrAuto, fewest_edges
from graphstates._conversion.fewest_edges.one_resource import OnOneResource, Rewritable, resource_of
from graphstates._states.engine_protocol import proven
from graphstates._states.own_gates import Extraction
from simulate import Correction, InputError, Protocol, VerificationError
from simulate._support.cliffords import (
    IDENTITY,
    IMAGE,
    INVERSE,
    NAMES,
    PAULI_NAMES,
    THEN,
    clifford_number,
    composed_gates,
    pauli_number,
)
from simulate._support.graphs import Graph, Vertex
from simulate._support.progress import ProgressOption


@overload
def with_fewest_gates(
    protocol: Rewritable,
    *,
    time_limit: TimeOrAuto = ...,
    seed: int | None = ...,
    verify: bool = ...,
    progress: ProgressOption = ...,
) -> Rewritable: ...
@overload
def with_fewest_gates(
    protocol: Sequence[Protocol],
    *,
    time_limit: TimeOrAuto = ...,
    seed: int | None = ...,
    verify: bool = ...,
    progress: ProgressOption = ...,
) -> tuple[Protocol, ...]: ...
def with_fewest_gates(
    protocol: Protocol | OnOneResource | Sequence[Protocol],
    *,
    time_limit: TimeOrAuto = "auto",
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Protocol | OnOneResource | tuple[Protocol, ...]:
    """The same protocol on the resource with the fewest CZ gates that `fewest_edges` finds.

    The qubits, target, ancillas and clusters stay. The one-qubit gates between the two resources
    go into the bases and the corrections, so no step is added.

    Args:
        protocol: A `Protocol`, or several that must stay on one resource: a list of them, a
            `Clustering` with its keep protocol, a `ClusteringMenu` or a `SharedResource`.
        time_limit: Seconds to search, None, or "auto", as for `fewest_edges`.
        seed: Fixes the random choices, and so the result of a search that finishes.
        verify: Whether to prove the new protocols in stim.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        The same kind of thing, and a tuple for a list. It never has more gates than before.

    Raises:
        InputError: If the protocols have different resources, or one fails its own verification.

    See Also:
        `fewest_edges` does the same for a graph alone.

    Example:
        >>> import graphstates as gs
        >>> result = gs.ancilla_integrity(gs.graph_family("multipartite:4,4,4"), 1)
        >>> cheap = with_fewest_gates(result)
        >>> len(result.protocol.resource.edges), len(cheap.protocol.resource.edges)
        (60, 12)
        >>> cheap.keep_protocol.resource.edges == cheap.protocol.resource.edges
        True
    """
    sparse = fewest_edges(
        resource_of(protocol), time_limit=time_limit, seed=seed, verify=False, progress=progress
    )
    return moved_onto(sparse, protocol, verify)


def moved_onto(
    sparse: FewestEdges, protocol: Protocol | OnOneResource | Sequence[Protocol], verify: bool
) -> Protocol | OnOneResource | tuple[Protocol, ...]:
    """The protocols on this form of their resource."""
    gates = {qubit: clifford_number(gate) for qubit, gate in sparse.inverse_gates.items()}
    rewrite = partial(protocol_on, resource=nx.freeze(sparse.graph), gates=gates)
    if isinstance(protocol, OnOneResource):
        return protocol._rewritten(rewrite, verify)
    given = [protocol] if isinstance(protocol, Protocol) else protocol
    moved = tuple(map(rewrite, given))
    for old, new in zip(given, moved, strict=True) if verify else ():
        try:
            proven(new)
        except VerificationError:
            if failure := old.verify().failure:
                raise InputError(f"the protocol is wrong as it is: {failure}; mend it") from None
            raise
    return moved[0] if isinstance(protocol, Protocol) else moved


def protocol_on(protocol: Protocol, resource: Graph, gates: Mapping[Vertex, int]) -> Protocol:
    """The protocol for `resource`, which the `gates` would turn into the protocol's own."""
    bases, inverted = {}, set()
    for qubit, basis in protocol.measurements.items():
        pauli, negative = IMAGE[INVERSE[gates.get(qubit, IDENTITY)]][pauli_number(basis)]
        bases[qubit] = PAULI_NAMES[pauli]
        if negative:
            inverted.add(qubit)
    corrections = dict(protocol.corrections)
    for qubit in corrections.keys() | (gates.keys() - bases.keys()):
        old = corrections.get(qubit, Correction())
        gate = THEN[gates.get(qubit, IDENTITY)][clifford_number(old.gate)]
        for name, sources in (("X", old.x_from), ("Z", old.z_from)):
            if len(sources & inverted) % 2:
                gate = THEN[gate][clifford_number(name)]
        corrections[qubit] = Correction(NAMES[gate], old.x_from, old.z_from)
    moved = replace(protocol, resource=resource, measurements=bases, corrections=corrections)
    if isinstance(moved, Extraction):
        onwards = {qubit: NAMES[INVERSE[gate]] for qubit, gate in gates.items()}
        return replace(moved, gates_before=composed_gates(moved.gates_before, onwards))
    return moved
