"""A Qiskit circuit as a whole: its steps, the order of its qubits, and its promise."""

from collections.abc import Sequence
from typing import Any

from simulate._circuit_import.imported import ImportedCircuit, check_width
from simulate._circuit_import.marks import DISTRIBUTION_MARK, PROMISE_KEY, read_promise
from simulate._circuit_import.qiskit_reader import recorded
from simulate._circuit_import.stim_writer import marked_qubits, written

BARRIER_MARK = f'a barrier labelled "{DISTRIBUTION_MARK}"'


def import_qiskit(circuit: Any) -> ImportedCircuit:
    """The circuit, which is routed if it has a layout."""
    check_width(circuit.num_qubits)
    promise = read_promise((circuit.metadata or {}).get(PROMISE_KEY), circuit.num_qubits)
    recorder, is_routed = recorded(circuit), circuit.layout is not None
    # A mark that was written by hand may list any qubits.
    order = marked_qubits(recorder) if is_routed or promise else None
    if order is None:
        order = _order_of_layout(circuit) if is_routed else range(circuit.num_qubits)
    steps, record = written(recorder, is_routed)
    return ImportedCircuit(
        steps,
        order,
        BARRIER_MARK,
        promise,
        record=record,
        is_routed=is_routed,
        has_layout=is_routed and order is not None,
    )


def _order_of_layout(circuit: Any) -> Sequence[int] | None:
    try:
        order: list[int] = circuit.layout.final_index_layout()
    except AttributeError:  # Qiskit's loader of OpenQASM gives a layout that only says "physical".
        return None
    if len(order) < circuit.num_qubits:
        return order
    busy = (step for step in circuit.data if step.name not in ("barrier", "delay"))
    used = {circuit.find_bit(qubit).index for step in busy for qubit in step.qubits}
    return [qubit for qubit in order if qubit in used]
