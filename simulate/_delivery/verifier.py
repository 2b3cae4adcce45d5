"""Proving that a delivery makes its state, and that only its pairs join the sites."""

from itertools import pairwise

import networkx as nx
import stim

from simulate._delivery.delivery_data import PAIR, TWO_QUBIT_GATES, DeliveryData
from simulate._delivery.exports import measured_qubits, stim_text
from simulate._delivery.recorder import link_by_link
from simulate._support.errors import InputError
from simulate._support.graphs import Graph, largest_first
from simulate._verify.circuit_run import STABILIZERS
from simulate._verify.exact_check import MAX_SAMPLED_QUBITS, check_circuit
from simulate._verify.failures import broken_stabilizer
from simulate._verify.target_states import GraphAndGates
from simulate._verify.verification import Failure, Verification

_LOCAL = "nothing but the counted Bell pairs joins two sites"
_DISTRIBUTION = "once the Bell pairs are made"


def verify_delivery(delivery: DeliveryData, topology: Graph | None) -> Verification:
    """The circuit that is checked is the one that is exported."""
    if failure := _hidden_link(delivery, topology):
        return Verification((), failure, (), None, {}, distribution=_DISTRIBUTION)
    delivery = link_by_link(delivery)
    if (size := len(delivery.circuit_sites)) > MAX_SAMPLED_QUBITS:
        raise InputError(
            f"the check needs {size:,} qubits in one tableau, over the limit of "
            f"{MAX_SAMPLED_QUBITS:,}; pass verify=False"
        )
    state, outputs = GraphAndGates(delivery.target, delivery.gates), dict(delivery.outputs)
    undone = stim.Circuit(stim_text(delivery) + state.undoing_text(outputs))
    if violation := check_circuit(undone, outputs):
        failure = broken_stabilizer(violation, state, measured_qubits(delivery), repr)
        return Verification((_LOCAL,), failure, (), None, {}, distribution=_DISTRIBUTION)
    return Verification(
        (_LOCAL, STABILIZERS),
        None,
        largest_first(nx.connected_components(state.graph), state.graph),
        state.graph,
        state.gates,
        distribution=_DISTRIBUTION,
        output_qubits=outputs,
    )


def _hidden_link(delivery: DeliveryData, topology: Graph | None) -> Failure | None:
    for index, (gate, qubits, path) in enumerate(delivery.steps):
        first, last = (delivery.circuit_sites[qubits[end]] for end in (0, -1))
        fault = None
        if gate in TWO_QUBIT_GATES and first != last:
            fault = f"{gate} joins the sites {first!r} and {last!r} without a pair"
        elif gate == PAIR and (path[0], path[-1]) != (first, last):
            fault = f"the pair joins {first!r} and {last!r}, where its path does not end"
        for near, far in pairwise(path):
            if near == far or (topology is not None and not topology.has_edge(near, far)):
                fault = f"the pair goes from {near!r} to {far!r}, which no link joins"
        if fault:
            return Failure("non-local", f"step {index}: {fault}", qubits)
    return None
