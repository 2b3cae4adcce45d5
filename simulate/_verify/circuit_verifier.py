"""Verifying users' own circuits."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias

import stim

from simulate._circuit_import.imported import ImportedCircuit
from simulate._circuit_import.loading import import_circuit
from simulate._model.protocol_data import ProtocolData
from simulate._support.errors import InputError, InputNote
from simulate._support.graphs import Vertex, name_some
from simulate._verify import failures
from simulate._verify.circuit_outline import Sites, outline_circuit
from simulate._verify.circuit_run import CircuitRun
from simulate._verify.target_states import GraphAndGates, TargetLike, target_state
from simulate._verify.verification import Verification

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

CircuitLike: TypeAlias = "stim.Circuit | QuantumCircuit | str | os.PathLike[str] | ImportedCircuit"


def verify_circuit(
    circuit: CircuitLike,
    target: "TargetLike | None" = None,
    *,
    up_to_local_cliffords: bool = False,
    sites: Sites = (),
    output_qubits: Iterable[int] | None = None,
) -> Verification:
    """Find the state that a circuit makes, and check it for every outcome and with signs.

    Distribution happens at `TICK[distribute]` or a barrier labelled "distribute", or else at the
    first measurement. From there on, every operation must be local.

    Args:
        circuit: A `stim.Circuit`, a `QuantumCircuit`, the text of a circuit, or the path of a stim,
            OpenQASM or QPY file. It may hold Clifford gates, measurements, resets, and Paulis that
            depend on outcomes, on up to 10,000 qubits.
        target: A graph, a `GraphState`, a `stim.Tableau` (applied to |0…0⟩), or a `Protocol` (for
            its target). Its qubits are matched with the output in order. None means the target
            that an exported file states; without one, any state that is the same on every outcome.
        up_to_local_cliffords: Whether fixed one-qubit Cliffords may be missing at the end. The
            result lists them as `missing_gates`.
        sites: Lists of qubit numbers that share a site, so that gates among them are local; or a
            mapping from qubit numbers to sites. Any other qubit is alone.
        output_qubits: The numbers of the qubits that hold the result, in the target's order. None
            means those that are not measured after distribution, in the circuit's order.

    Returns:
        A `Verification`. It names the output as the target does, and any other qubit like
        "qubit 2"; where the target has no names, all go by their numbers. Messages always use the
        circuit's numbers.

    Raises:
        InputError: If the circuit cannot be read or is empty, has noise, a gate that is no
            Clifford or a misspelt mark, or if an argument does not fit it.
        MissingExtraError: If OpenQASM or QPY is given and Qiskit is not installed.

    Example:
        >>> import networkx as nx
        >>> bell = stim.Circuit("H 0 \\n CX 0 1")
        >>> verify_circuit(bell).factors
        (frozenset({0, 1}),)
        >>> verify_circuit(bell, nx.Graph(["ab"]), up_to_local_cliffords=True).missing_gates
        {'b': 'H'}
    """
    imported = import_circuit(circuit)
    return judge_circuit(imported, target, up_to_local_cliffords, sites, output_qubits)[1]


def judge_circuit(
    imported: ImportedCircuit,
    target: "TargetLike | None",
    up_to_local_cliffords: bool,
    sites: Sites,
    output_qubits: Iterable[int] | None,
) -> tuple[CircuitRun, Verification]:
    """The verdict, and the run that it is about."""
    state = None if target is None else target_state(target)
    if state is None and output_qubits is None and imported.promise:
        state = GraphAndGates(imported.promise.target, {})
    outline = outline_circuit(imported, sites)
    if not outline.used:
        raise InputError("the circuit is empty; give one that acts on some qubit")
    if output_qubits is None:
        output = outline.remaining(None if state is None else len(state.graph))
    else:
        output = outline.checked_qubits(output_qubits, "the output qubits")
    if not output:
        raise InputError("the circuit leaves no qubit unmeasured; remove its final measurements")
    fits = state is None or len(state.graph) == len(output)
    names: dict[int, Vertex] = {qubit: qubit for qubit in outline.used.union(outline.order)}
    if state is not None and fits:
        if target is None or isinstance(target, stim.Tableau):
            state = state.renamed(output)
        else:
            names = _named_after(state, output, names)
            if output_qubits is None and not (imported.promise or isinstance(target, ProtocolData)):
                _note_other_order(state, output)
    labels = {name: f"qubit {qubit}" for qubit, name in names.items()}
    run = CircuitRun(outline, output, names, lambda name: labels.get(name, str(name)))
    if state is not None and not fits and not outline.non_local:
        result = replace(run.rejected(failures.wrong_size(output, len(state.graph))), checks=())
    else:
        result = run.judge(state, up_to_local_cliffords)
    if (failure := result.failure) and failure.outcomes and result.varies:
        hint = "; the circuit has no Pauli that depends on an outcome" * (not outline.has_feedback)
        result = replace(result, failure=replace(failure, message=failure.message + hint))
    return run, replace(result, distribution=outline.distribution, output_qubits=run.output)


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
