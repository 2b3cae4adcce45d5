"""Verifying protocols, and users' own stim circuits."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

import networkx as nx
import stim

from simulate._model.protocol_data import ProtocolData
from simulate._model.stim_export import to_stim
from simulate._support.cliffords import (
    IDENTITY,
    IMAGE,
    INVERSE,
    NAMES,
    PAULI_NAMES,
    X,
    Z,
    clifford_number,
)
from simulate._support.errors import InputError
from simulate._support.graph_form import graph_form
from simulate._support.graphs import (
    Graph,
    Vertex,
    check_simple,
    frozen_graph,
    largest_first,
    name_some,
    positions,
    snapshot,
)
from simulate._support.stim_text import cz_text, gates_text
from simulate._verify.circuit_outline import CircuitOutline, outline_circuit
from simulate._verify.exact_check import Violation, check_circuit, check_in_batches
from simulate._verify.tensor_factors import remaining_stabilizers, tensor_factors
from simulate._verify.verification import Failure, Verification

# Up to these sizes the exported circuit itself runs on a tableau; beyond, it runs in batches.
_TABLEAU_QUBITS = 1_000
_TABLEAU_EDGES = 5_000

_LOCAL = "after distribution, every operation acts on one qubit"
_STABILIZERS = "every stabilizer of the promised state holds, with its sign, for every outcome"
_ONE_STATE = "every outcome leaves the same state, signs included"
_CLUSTERS = "the tensor factors of the simulated state are exactly the clusters"


def verify(protocol: ProtocolData) -> Verification:
    """Prove in stim that a protocol makes its target, and find the result's tensor factors.

    The check is exact: it covers every outcome and every sign, and samples nothing.

    >>> from simulate import Protocol
    >>> forgetful = Protocol(nx.path_graph("abc"), {"b": "Z"}, {}, nx.empty_graph("ac"))
    >>> print(verify(forgetful).failure)
    the stabilizer X('a') is not +1 when the outcomes are 'b': 1

    Time and memory are about linear in the graphs, and quadratic in the number of outcomes that
    one stabilizer depends on.
    """
    if not isinstance(protocol, ProtocolData):
        raise InputError("verify takes a Protocol; use verify_circuit for a stim circuit")
    edges = protocol.resource.number_of_edges() + protocol.target.number_of_edges()
    if len(protocol.resource) <= _TABLEAU_QUBITS and edges <= _TABLEAU_EDGES:
        outline = outline_circuit(to_stim(protocol))
        result = _verify_outline(outline, protocol.target, dict(enumerate(protocol.resource)))
    else:
        result = _verify_large(protocol)
    return _with_cluster_check(result, protocol.clusters) if result else result


def require_verified(protocol: ProtocolData) -> None:
    """Refuse to spend shots on a protocol that does not make its target."""
    verify(protocol).raise_if_failed()


def verify_circuit(circuit: stim.Circuit, target: Graph | None = None) -> Verification:
    """Find the state that a stim circuit makes, and check it against `target` if given.

    Distribution happens at `TICK[distribute]`, or else at the first measurement. The qubits that
    are not measured after it are the output; in rising order they are the vertices of `target`.
    Without a target, the circuit passes if it is local and every outcome gives the same state.

    >>> verify_circuit(stim.Circuit("H 0 2 \\n CX 0 1")).factors
    (frozenset({0, 1}), frozenset({2}))
    """
    if not isinstance(circuit, stim.Circuit):
        raise InputError("verify_circuit takes a stim.Circuit; use verify for a Protocol")
    if target is not None:
        check_simple(target, "the target")
    outline = outline_circuit(circuit)
    remaining = outline.remaining(None if target is None else len(target))
    if not outline.used:
        raise InputError("the circuit is empty; give one that acts on some qubit")
    if not remaining:
        raise InputError("the circuit leaves no qubit unmeasured; remove its final measurements")
    names: dict[int, Vertex] = {qubit: qubit for qubit in outline.used}
    if target is not None and len(target) != len(remaining):
        message = f"the circuit leaves {len(remaining)} qubits, but the target has {len(target)}"
        made = _verify_outline(outline, None, names)
        return replace(made, checks=(), failure=Failure("qubits", message))
    if target is not None:  # A bare number could be taken for one of the target's names.
        names = {qubit: f"qubit {qubit}" for qubit in names}
        names.update(zip(remaining, target, strict=True))
    return _verify_outline(outline, target, names)


def _verify_outline(
    outline: CircuitOutline, target: Graph | None, names: dict[int, Vertex]
) -> Verification:
    remaining = {names[q]: q for q in outline.remaining(None if target is None else len(target))}
    try:
        generators = remaining_stabilizers(outline.circuit, list(remaining.values()))
    except (ValueError, IndexError) as error:
        raise InputError(f"stim cannot run the circuit: {str(error).splitlines()[0]}") from None
    found = cache(lambda: _graph_form(generators, list(remaining)))  # Cubic, and often not needed.
    factors = _factors(generators, list(remaining))
    if outline.non_local:
        gate, qubits = outline.non_local
        return Verification((), _non_local(gate, [names[q] for q in qubits]), factors, *found())
    graph, gates = found() if target is None else (snapshot(target, target), {})
    inverses = ((remaining[v], NAMES[INVERSE[clifford_number(g)]]) for v, g in gates.items())
    undo = stim.Circuit(gates_text(inverses) + cz_text(graph.edges, remaining))
    if violation := check_circuit(outline.circuit + undo, remaining):
        failure = _broken_stabilizer(violation, graph, gates, _record_names(outline, names))
        return Verification((_LOCAL,), failure, factors, *found())
    checks = (_LOCAL, _ONE_STATE if target is None else _STABILIZERS)
    return Verification(checks, None, factors, graph, gates)


def _verify_large(protocol: ProtocolData) -> Verification:
    # Locality needs no search here: a Protocol cannot express anything else.
    target = protocol.target
    if violation := check_in_batches(protocol):
        failure = _broken_stabilizer(violation, target, {}, list(protocol.measurements))
        return Verification((_LOCAL,), failure, (), None, {})
    # The generators that stim has just confirmed fix the state, and are row-reduced. Their
    # supports are the closed neighbourhoods, which overlap exactly along the components.
    factors = largest_first(nx.connected_components(target), target)
    return Verification((_LOCAL, _STABILIZERS), None, factors, target, {})


def _factors(
    generators: list[stim.PauliString], names: list[Vertex]
) -> tuple[frozenset[Vertex], ...]:
    factors = tensor_factors(generator.pauli_indices() for generator in generators)
    return largest_first(([names[qubit] for qubit in factor] for factor in factors), names)


def _graph_form(
    generators: list[stim.PauliString], names: list[Vertex]
) -> tuple[Graph, dict[Vertex, str]]:
    edges, cliffords = graph_form(generators)
    gates = {name: NAMES[c] for name, c in zip(names, cliffords, strict=True) if c != IDENTITY}
    return frozen_graph(names, ((names[u], names[v]) for u, v in edges)), gates


def _record_names(outline: CircuitOutline, names: dict[int, Vertex]) -> list[Vertex]:
    """Outcomes go by their qubit's name, or by their place in the record if that is ambiguous."""
    measured = [names[qubits[0]] for qubits in outline.records if len(qubits) == 1]
    if len(set(measured)) == len(outline.records):
        return measured
    return [f"record {index}" for index in range(len(outline.records))]


def _non_local(gate: str, qubits: list[Vertex]) -> Failure:
    message = (
        f"{gate} on {name_some(qubits)} is not local but comes after distribution, which is at "
        "TICK[distribute] or else at the first measurement"
    )
    return Failure("non-local", message, tuple(qubits))


def _broken_stabilizer(
    violation: Violation, graph: Graph, gates: dict[Vertex, str], measured: Sequence[Vertex]
) -> Failure:
    qubit = violation.qubit
    stabilizer, sign = {}, 0
    for vertex, pauli in [(qubit, X), *((neighbour, Z) for neighbour in graph[qubit])]:
        image, negated = IMAGE[clifford_number(gates.get(vertex, "I"))][pauli]
        stabilizer[vertex] = PAULI_NAMES[image]
        sign ^= negated
    outcomes = dict(zip(measured, violation.outcomes, strict=True))
    written = "-" * sign + _shortened((f"{p}({v!r})" for v, p in stabilizer.items()), " ")
    message = f"the stabilizer {written} " + (
        "has the wrong sign" if violation.always else "is not +1"
    )
    if outcomes:
        ones_first = sorted(outcomes.items(), key=lambda item: -item[1])
        listed = _shortened((f"{vertex!r}: {bit}" for vertex, bit in ones_first), ", ")
        message += f" when the outcomes are {listed}"
    return Failure("stabilizer", message, (qubit,), stabilizer, outcomes)


def _shortened(items: Iterable[str], separator: str, most: int = 8) -> str:
    words = list(items)
    return separator.join(words[:most] + ["..."] * (len(words) > most))


def _with_cluster_check(
    result: Verification, clusters: tuple[frozenset[Vertex], ...]
) -> Verification:
    found = set(result.factors)
    false_cluster = next((cluster for cluster in clusters if cluster not in found), None)
    if false_cluster is None:
        return replace(result, checks=(*result.checks, _CLUSTERS))
    assert result.graph is not None
    order = positions(result.graph).__getitem__
    members = sorted(false_cluster, key=order)
    factor = next(factor for factor in result.factors if members[0] in factor)
    other = min(factor ^ false_cluster, key=order)
    fact = "is" if other in factor else "is not"
    message = (
        f"the cluster {name_some(members)} is no tensor factor of the simulated state: "
        f"{members[0]!r} {fact} in one factor with {other!r}"
    )
    return replace(result, failure=Failure("clusters", message, (members[0], other)))
