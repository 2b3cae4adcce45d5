"""Verifying protocols."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import networkx as nx

from simulate._circuit_import.imported import ImportedCircuit
from simulate._model.protocol_data import ProtocolData as Protocol
from simulate._model.saved_format import from_json
from simulate._model.stim_export import to_stim
from simulate._support.errors import InputError
from simulate._support.graphs import largest_first
from simulate._support.messages import source_name
from simulate._support.stabilizer_states import is_stabilizers
from simulate._verify import failures
from simulate._verify.circuit_outline import Sites, outline_circuit
from simulate._verify.circuit_run import LOCAL, STABILIZERS, CircuitRun
from simulate._verify.exact_check import check_in_batches
from simulate._verify.target_states import GraphAndGates, TargetLike, target_state
from simulate._verify.verification import Verification

if TYPE_CHECKING:
    from simulate._verify.circuit_verifier import CircuitLike

# Up to these sizes the exported circuit itself runs on a tableau; beyond, it runs in batches.
_TABLEAU_QUBITS = 1_000
_TABLEAU_EDGES = 5_000

_CLUSTERS = "the tensor factors of the simulated state are exactly the clusters"
_DISTRIBUTION = "once the resource state is prepared"


def verify(
    protocol: Protocol | CircuitLike,
    target: TargetLike | CircuitLike | None = None,
    *,
    up_to_local_cliffords: bool = False,
    sites: Sites = (),
    output_qubits: Iterable[int] | None = None,
    input_qubits: Iterable[int] | None = None,
) -> Verification:
    """Prove in stim that a protocol or a circuit makes its target, and find the tensor factors.

    The check is exact: it covers every outcome and every sign, and samples nothing. For a
    protocol, time and memory are about linear in the graphs, and quadratic in the number of
    outcomes that one stabilizer depends on.

    Args:
        protocol: A `Protocol`, the path of a saved one, or any circuit that `verify_circuit` takes.
        target: The state that it should make, as for `verify_circuit`; None for its own target. A
            protocol's qubits are matched by name, and with a tableau's in order.
        up_to_local_cliffords: Whether fixed one-qubit Cliffords may be missing at the end.
        sites: For a circuit, the qubits that share a site; see `verify_circuit`.
        output_qubits: For a circuit, the qubits that hold the result; see `verify_circuit`.
        input_qubits: For a circuit that is a gate, the qubits that hold its input; see
            `verify_circuit`.

    Returns:
        A `Verification`. A protocol must also have exactly its `clusters` as tensor factors, and
        leave no ancilla entangled with a party.

    Raises:
        InputError: If the input cannot be read or checked, or the target has other qubits than a
            protocol leaves.
        MissingExtraError: If QPY is given and Qiskit is not installed.

    See Also:
        `verify_circuit` has the details for circuits, and `noisy_fidelity` adds faulty gates.

    References:
        Gidney, "Stim: a fast stabilizer circuit simulator" (2021).

    Example:
        >>> from simulate import Protocol
        >>> forgetful = Protocol(nx.path_graph("abc"), {"b": "Z"}, {}, nx.empty_graph("ac"))
        >>> print(verify(forgetful).failure)
        the stabilizer X('a') is not +1 when the outcomes are 'b': 1
    """
    if isinstance(protocol, str | os.PathLike) and os.path.lexists(protocol):
        from simulate._circuit_import.loading import read_protocol_or_circuit

        content = read_protocol_or_circuit(protocol)
        if isinstance(content, str):
            protocol = from_json(Protocol, content, source_name(protocol))
        else:
            protocol = content
    if not isinstance(protocol, Protocol):
        from simulate._verify.circuit_verifier import verify_circuit

        return verify_circuit(
            protocol,
            target,
            up_to_local_cliffords=up_to_local_cliffords,
            sites=sites,
            output_qubits=output_qubits,
            input_qubits=input_qubits,
        )
    if sites or output_qubits is not None or input_qubits is not None:
        raise InputError(
            "sites, input qubits and output qubits are for circuits; leave them out for a protocol"
        )
    state = _protocol_target(protocol, target)
    edges = protocol.resource.number_of_edges() + protocol.target.number_of_edges()
    is_small = len(protocol.resource) <= _TABLEAU_QUBITS and edges <= _TABLEAU_EDGES
    if is_small or state.gates or up_to_local_cliffords:
        names = dict(enumerate(protocol.resource))
        outline = outline_circuit(ImportedCircuit(to_stim(protocol)))
        output = [qubit for qubit in outline.order if qubit not in outline.measured]
        run = CircuitRun(outline, output, names, repr)
        result = run.judge(state, up_to_local_cliffords)
    else:
        result = _verify_large(
            protocol if target is None else replace(protocol, target=state.graph)
        )
    return replace(_with_claims(result, protocol) if result else result, distribution=_DISTRIBUTION)


def require_verified(protocol: Protocol) -> None:
    """Refuse to spend shots on a protocol that does not make its target."""
    verify(protocol).raise_if_failed()


def _protocol_target(protocol: Protocol, target: Any) -> GraphAndGates:
    if target is None:
        return GraphAndGates(protocol.target, {})
    state = target_state(target)
    if is_stabilizers(target) and len(state.graph) == len(protocol.target):
        return state.renamed(list(protocol.target))
    # A protocol checks that its target has the right qubits, and puts them in order.
    return GraphAndGates(replace(protocol, target=state.graph).target, state.gates)


def _verify_large(protocol: Protocol) -> Verification:
    # Locality needs no search here: a Protocol cannot express anything else.
    target = protocol.target
    if violation := check_in_batches(protocol):
        measured = list(protocol.measurements)
        failure = failures.broken_stabilizer(violation, GraphAndGates(target, {}), measured, repr)
        return Verification((LOCAL,), failure, (), None, {})
    # The generators that stim has just confirmed fix the state, and are row-reduced. Their
    # supports are the closed neighbourhoods, which overlap exactly along the components.
    factors = largest_first(nx.connected_components(target), target)
    return Verification((LOCAL, STABILIZERS), None, factors, target, {})


def _with_claims(result: Verification, protocol: Protocol) -> Verification:
    """What a protocol claims beside its target: its clusters, and that its ancillas let go."""
    assert result.graph is not None
    found, ancillas = set(result.factors), set(protocol.ancillas)
    for cluster in protocol.clusters:
        if cluster not in found:
            return replace(result, failure=failures.false_cluster(cluster, found, result.graph))
    for ancilla, party in result.graph.edges(protocol.ancillas):
        if party not in ancillas:
            role, remedy = "is an ancilla that is never measured", "do not declare it an ancilla"
            return replace(
                result, failure=failures.left_entangled(ancilla, party, role, remedy, repr)
            )
    return replace(result, checks=(*result.checks, _CLUSTERS))
