import itertools
import random

import networkx as nx
import pytest
import stim

import graphstates as gs
from tests.helpers import CLIFFORDS, edge_set, named_graph, works_on_every_outcome

MEASURED = {"fuse_type_1": ("ZZ", "IX"), "fuse_type_2": ("XZ", "ZX")}


def simulated(state):
    simulator = stim.TableauSimulator()
    simulator.do(state.to_stim())
    return simulator, {qubit: index for index, qubit in enumerate(state.qubits)}


def operator(paulis, qubits, number):
    wide = stim.PauliString(len(number))
    for qubit, pauli in zip(qubits, paulis, strict=True):
        wide[number[qubit]] = pauli
    return wide


def agrees(state, simulator, number):
    return all(
        simulator.peek_observable_expectation(operator(g, state.qubits, number) * g.sign) == 1
        for g in state.stabilizers()
    )


def dressed(seed, size):
    rng, graph = random.Random(seed), named_graph(seed, size)
    return gs.GraphState(graph, {qubit: rng.choice(CLIFFORDS) for qubit in graph}, seed=seed), rng


@pytest.mark.parametrize("method", ["cz", "cnot"])
def test_a_gate_matches_stim_behind_every_pair_of_cliffords(method):
    for seed, gates in enumerate(itertools.product(CLIFFORDS, repeat=2)):
        graph = named_graph(seed, 2 + seed % 4)
        u, v, *_ = graph
        state = gs.GraphState(graph, dict(zip((u, v), gates, strict=True)))
        simulator, number = simulated(state)
        getattr(state, method)(v, u)
        getattr(simulator, method)(number[v], number[u])
        assert agrees(state, simulator, number)


@pytest.mark.parametrize("method", MEASURED)
def test_a_fusion_matches_stim_on_every_outcome_or_changes_nothing(method):
    refused = 0
    for seed in range(120):
        start, rng = dressed(seed, 2 + seed % 4)
        pair = rng.sample(start.qubits, 2)
        for forced in itertools.product((0, 1, None), repeat=2):
            state, (simulator, number) = start.copy(), simulated(start)
            try:
                outcomes = getattr(state, method)(*pair, forced)
            except gs.InputError:
                refused += 1
                assert state.to_protocol() == start.to_protocol() and state == start
                with pytest.raises(ValueError, match="impossible"):
                    postselect(simulator, number, pair, MEASURED[method], forced)
                continue
            assert all(wish in (None, got) for wish, got in zip(forced, outcomes, strict=True))
            postselect(simulator, number, pair, MEASURED[method], outcomes)
            assert len(state) == len(start) - int(method[-1])
            assert agrees(state, simulator, number)
    assert refused > 20


def postselect(simulator, number, pair, operators, outcomes):
    for paulis, outcome in zip(operators, outcomes, strict=True):
        if outcome is not None:
            observable = operator(paulis, pair, number)
            simulator.postselect_observable(observable, desired_value=bool(outcome))


@pytest.mark.parametrize("seed", range(25))
def test_a_protocol_pays_one_ancilla_a_step_and_works_on_every_outcome(seed):
    state, rng = dressed(seed, 6)
    for method in rng.sample(["cz", "cnot", *MEASURED], 4):
        getattr(state, method)(*rng.sample(state.qubits, 2))
        state.apply(rng.choice(state.qubits), rng.choice(CLIFFORDS))
    protocol = state.to_protocol()
    assert len(protocol.ancillas) == 4
    assert edge_set(protocol.target) == edge_set(state.graph)
    assert works_on_every_outcome(protocol)


def test_plain_graph_states_follow_the_textbook_rules():
    graph = nx.Graph(["au", "bu", "vc", "vd", "ab"])

    def after(method, *outcomes):
        state = gs.GraphState(graph)
        getattr(state, method)("u", "v", *outcomes)
        assert state.gates == {}
        return {"".join(sorted(edge)) for edge in state.graph.edges}

    assert after("cz") == {"ab", "au", "bu", "cv", "dv", "uv"}
    assert after("cnot") == {"ab", "au", "bu", "cv", "dv", "cu", "du"}
    assert after("fuse_type_1", (0, 0)) == {"ab", "au", "bu", "cu", "du"}
    assert after("fuse_type_2", (0, 0)) == {"ab", "ac", "ad", "bc", "bd"}


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("cz", (1, 1), "both qubits are 1"),
        ("cnot", (0, 7), "no vertex is named 7"),
        ("fuse_type_1", (0, 2, 0), "a fusion has two"),
        ("fuse_type_1", (0, 2, (0, 2)), "2 is no outcome"),
        ("fuse_type_2", (0, 1, (1, 0)), "XZ on 0 and 1 always gives 0"),
    ],
)
def test_bad_steps_are_refused_whole(method, arguments, message):
    state = gs.GraphState(nx.path_graph(3))
    with pytest.raises(gs.InputError, match=message):
        getattr(state, method)(*arguments)
    assert state == gs.GraphState(nx.path_graph(3))
    assert not state.to_protocol().ancillas
