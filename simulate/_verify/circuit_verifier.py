"""Verifying users' own circuits."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

import stim

from simulate._circuit_import.imported import ImportedCircuit
from simulate._circuit_import.loading import import_circuit
from simulate._model.protocol_data import ProtocolData
from simulate._support.errors import InputNote
from simulate._support.extras import is_qiskit
from simulate._support.graphs import Vertex, name_some
from simulate._support.stabilizer_states import is_stabilizers
from simulate._verify import failures
from simulate._verify.circuit_outline import Sites
from simulate._verify.circuit_run import CircuitRun
from simulate._verify.result_qubits import read_circuit
from simulate._verify.target_states import GraphAndGates, TargetLike, target_state
from simulate._verify.verification import Verification

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

CircuitLike: TypeAlias = "stim.Circuit | QuantumCircuit | str | os.PathLike[str] | ImportedCircuit"

_ONE_INPUT = "only one input was checked, |0…0⟩"
_OTHER_STATE = ("stabilizer", "inequivalent")
_DROPPED_GATES = (
    "; note that a transpiler drops the gates that a readout cannot see, unless a barrier stands "
    "before it"
)


def verify_circuit(
    circuit: CircuitLike,
    target: TargetLike | CircuitLike | None = None,
    *,
    up_to_local_cliffords: bool = False,
    sites: Sites = (),
    output_qubits: Iterable[int] | None = None,
    input_qubits: Iterable[int] | None = None,
) -> Verification:
    """Find the state that a circuit makes, and check it for every outcome and with signs.

    Distribution happens at `TICK[distribute]` or a barrier labelled "distribute", or else at the
    first measurement. From there on, every operation must be local. All qubits start in |0⟩, so
    one input is checked; with `input_qubits` the circuit is checked as a gate, on every input.

    Args:
        circuit: A `stim.Circuit`, a `QuantumCircuit`, the text of a circuit, or the path of a stim,
            OpenQASM or QPY file. It may hold Clifford gates, measurements, resets, and Paulis that
            depend on outcomes, on up to 10,000 qubits.
        target: A graph, any state that `GraphState` takes, or a `Protocol` (for its target). A
            `stim.Tableau` or Qiskit `Clifford` means its state from |0…0⟩. The target's qubits are
            matched with the output in order. None means the target that an exported file states;
            without one, any state that is the same on every outcome. With `input_qubits` it is a
            gate: a tableau, a `Clifford`, a stim name such as "CX", or a circuit of gates alone.
        up_to_local_cliffords: Whether fixed one-qubit Cliffords may be missing at the end. The
            result lists them as `missing_gates`.
        sites: Lists of qubit numbers that share a site, so that gates among them are local; or a
            mapping from qubit numbers to sites. Any other qubit is alone.
        output_qubits: The numbers of the qubits that hold the result, in the target's order. None
            means those that are not measured after distribution, or, where that leaves none but
            routing qubits, those of the final readout, in the state before it.
        input_qubits: The numbers of the qubits that hold a gate's input at the start, in the
            target's order. None checks the state from |0…0⟩.

    Returns:
        A `Verification`. It names the output as the target does, and any other qubit like
        "qubit 2"; where the target has no names, all go by their numbers. Messages always use the
        circuit's numbers.

    Raises:
        InputError: If the circuit cannot be read or is empty, has noise, a gate that is no
            Clifford or a misspelt mark, or if an argument does not fit it.
        MissingExtraError: If QPY is given and Qiskit is not installed.

    See Also:
        `verify` takes protocols too, and `Protocol.from_circuit` turns a circuit into one.

    References:
        Missing one-qubit gates are found by the linear equations of Bouchet (1991).

    Example:
        >>> import networkx as nx
        >>> bell = stim.Circuit("H 0 \\n CX 0 1")
        >>> verify_circuit(bell).factors
        (frozenset({0, 1}),)
        >>> verify_circuit(bell, nx.Graph(["ab"]), up_to_local_cliffords=True).missing_gates
        {'b': 'H'}
        >>> verify_circuit(stim.Circuit("CX 0 1"), "SWAP", input_qubits=[0, 1]).ok
        False
    """
    imported = import_circuit(circuit)
    if input_qubits is not None:
        from simulate._verify.operation_check import verify_operation

        return verify_operation(
            imported, target, up_to_local_cliffords, sites, input_qubits, output_qubits
        )
    result = judge_circuit(imported, target, up_to_local_cliffords, sites, output_qubits)[1]
    if result and (isinstance(target, stim.Tableau) or is_qiskit(target, "Clifford")):
        remedy = "to check the target as a gate, on every input, give input_qubits="
        warnings.warn(f"{_ONE_INPUT}; {remedy}", InputNote, stacklevel=2)
        return replace(result, checks=(*result.checks, _ONE_INPUT))
    return result


def judge_circuit(
    imported: ImportedCircuit,
    target: Any,
    up_to_local_cliffords: bool,
    sites: Sites,
    output_qubits: Iterable[int] | None,
) -> tuple[CircuitRun, Verification]:
    """The verdict on the state that it makes, and the run that it is about."""
    if isinstance(target, Iterator):
        target = list(target)
    state, promise = None if target is None else target_state(target), imported.promise
    if output_qubits is None and promise:
        state = state or GraphAndGates(promise.target, promise.gates)
        output_qubits = promise.output_qubits
    reading = read_circuit(imported, sites, state and len(state.graph), output_qubits)
    outline, output = reading.outline, reading.output
    fits = state is None or len(state.graph) == len(output)
    names: dict[int, Vertex] = {qubit: qubit for qubit in outline.used.union(outline.order, output)}
    if state is not None and fits:
        if target is None or is_stabilizers(target):
            state = state.renamed(output)
        else:
            names = _named_after(state, output, names)
            if output_qubits is None and not (promise or isinstance(target, ProtocolData)):
                _note_other_order(state, output)
    labels = {name: f"qubit {qubit}" for qubit, name in names.items()}
    run = CircuitRun(outline, output, names, lambda name: labels.get(name, str(name)))
    if state is not None and not fits and not outline.non_local:
        result = replace(run.rejected(failures.wrong_size(output, len(state.graph))), checks=())
    else:
        result = run.judge(state, up_to_local_cliffords)
    if (failure := result.failure) and failure.outcomes and result.varies:
        hint = "; the circuit has no Pauli that depends on an outcome" * (not outline.has_feedback)
        if reading.doubtful and state is None:
            hint += failures.doubtful_readout(reading.doubtful)
        result = replace(result, failure=replace(failure, message=failure.message + hint))
    elif failure and reading.readout and imported.is_routed and _may_lack_gates(result):
        result = replace(result, failure=replace(failure, message=failure.message + _DROPPED_GATES))
    return run, replace(
        result,
        distribution=outline.distribution,
        output_qubits=run.output,
        compared=state is not None,
    )


def _may_lack_gates(result: Verification) -> bool:
    is_other_state = result.failure is not None and result.failure.kind in _OTHER_STATE
    return is_other_state and not result.missing_gates


def _note_other_order(state: GraphAndGates, output: list[int]) -> None:
    """networkx orders vertices as they first appear, so its vertex 2 need not be qubit 2."""
    vertices = list(state.graph)
    if vertices == output or set(vertices) != set(output):
        return
    meant = state.renamed(output)
    if meant.gates != state.gates or not all(state.graph.has_edge(*e) for e in meant.graph.edges):
        vertex, qubit = next((v, q) for v, q in zip(vertices, output, strict=True) if v != q)
        warnings.warn(
            f"the target's vertices ({name_some(vertices)}) are matched with the output in that "
            f"order, so vertex {vertex} is qubit {qubit}; to match them by number, give them as "
            "the output qubits",
            InputNote,
            stacklevel=4,
        )


def _named_after(
    state: GraphAndGates, output: list[int], qubits: Iterable[int]
) -> dict[int, Vertex]:
    names: dict[int, Vertex] = {}
    for qubit in qubits:
        name = f"qubit {qubit}"  # A bare number could be taken for one of the target's names.
        while name in state.graph:
            name += "'"
        names[qubit] = name
    return names | dict(zip(output, state.graph, strict=True))
