"""A state as a vector, a Qiskit circuit and a picture."""

import random

import numpy as np
import pytest

import graphstates as gs
from tests.helpers import CLIFFORDS, named_graph


@pytest.mark.parametrize("seed", range(8))
def test_the_vector_and_the_circuit_have_the_states_signed_stabilizers(seed):
    info = pytest.importorskip("qiskit.quantum_info")
    graph, rng = named_graph(seed, 6), random.Random(seed)
    state = gs.GraphState(graph, {qubit: rng.choice(CLIFFORDS) for qubit in graph}, seed=seed)
    state.measure(rng.choice(state.qubits), "Y")
    for endian in ("little", "big"):
        vector = state.state_vector(endian=endian)
        assert abs(np.linalg.norm(vector) - 1) < 1e-14
        for stabilizer in state.stabilizers():
            assert np.allclose(stabilizer.to_unitary_matrix(endian=endian) @ vector, vector)
    assert info.Statevector(state.to_qiskit()).equiv(state.state_vector())


def test_a_vector_that_is_too_long_is_refused():
    with pytest.raises(gs.InputError, match="limit is 24"):
        gs.GraphState(gs.graph_family("path:25")).state_vector()


def test_a_state_draws_itself_with_its_gates():
    pytest.importorskip("matplotlib")
    figure = gs.GraphState(gs.graph_family("ghz:3")).draw()
    assert [text.get_text() for text in figure.axes[0].texts].count("H") == 2
