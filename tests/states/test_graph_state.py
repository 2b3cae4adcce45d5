import dataclasses
import itertools
import random

import networkx as nx
import numpy as np
import pytest
import stim

import graphstates as gs
from graphstates._graphs import adjacency
from tests.helpers import (
    CLIFFORDS,
    complemented,
    edge_set,
    flipped,
    named_graph,
    postselect,
    prepared,
    subsets,
    works_on_every_outcome,
)


@pytest.fixture(params=["bits", "sets"])
def either_representation(request, monkeypatch):
    if request.param == "sets":
        monkeypatch.setattr(adjacency, "_ALWAYS_DENSE", -1)
        monkeypatch.setattr(adjacency, "_BITS_PER_SET_ENTRY", 0)


class Twin:
    """A GraphState and a stim simulator that take the same physical steps."""

    def __init__(self, seed, size=6):
        self.rng = random.Random(seed)
        self.first = named_graph(seed, size)
        self.state = gs.GraphState(self.first, seed=seed)
        self.simulator, self.number = prepared(self.first)

    def do(self, gates):
        for qubit, gate in gates.items():
            self.simulator.do(stim.Circuit(f"{gate} {self.number[qubit]}"))

    def toggle(self, pairs, gates, corrections):
        self.do(corrections)
        for u, v in pairs:
            self.simulator.cz(self.number[u], self.number[v])
        self.do(gates)

    def step(self):
        state, rng = self.state, self.rng
        qubit = rng.choice(state.qubits)
        some = rng.sample(state.qubits, rng.randint(0, len(state)))
        before = (state.gates, state.corrections)
        match rng.choice(["gate", "gate", "complement", "pivot", "flip", "attach", "measure"]):
            case "gate":
                gate = rng.choice(CLIFFORDS)
                state.apply(qubit, gate)
                self.do({qubit: gate})
            case "complement":
                state.local_complement(qubit)
            case "pivot" if state.graph.edges:
                state.pivot(*rng.choice(list(state.graph.edges)))
            case "flip":
                state.flip(some)
                self.toggle(itertools.combinations(some, 2), *before)
            case "attach":
                name = state.attach(some)
                self.number[name] = len(self.number)
                self.simulator.h(self.number[name])
                self.toggle([(name, other) for other in some], *before)
            case "measure" if len(state) > 1:
                basis = rng.choice("XYZ")
                outcome = state.measure(qubit, basis)
                assert postselect(self.simulator, self.number[qubit], basis, outcome)

    def agrees(self, state, simulator):
        for generator in state.stabilizers():
            wide = stim.PauliString(len(self.number))
            for qubit, pauli in zip(state.qubits, generator, strict=True):
                wide[self.number[qubit]] = pauli
            if simulator.peek_observable_expectation(wide * generator.sign) != 1:
                return False
        return True


@pytest.mark.usefixtures("either_representation")
@pytest.mark.parametrize("seed", range(40))
def test_every_step_matches_stim_and_records_a_protocol(seed):
    twin = Twin(seed)
    for _ in range(18):
        twin.step()
        assert twin.agrees(twin.state, twin.simulator)
    protocol = twin.state.to_protocol()
    assert edge_set(protocol.target) == edge_set(twin.state.graph)
    assert edge_set(protocol.resource.subgraph(twin.first)) == edge_set(twin.first)
    assert protocol.qubits == (*twin.first, *protocol.ancillas)
    assert works_on_every_outcome(protocol)
    assert dataclasses.replace(protocol, ancillas=()).verify().ok
    held = set(protocol.ancillas)
    assert protocol.verify().ok == all((u in held) == (v in held) for u, v in protocol.target.edges)


@pytest.mark.usefixtures("either_representation")
@pytest.mark.parametrize("seed", range(15))
def test_every_measurement_and_outcome_matches_stim(seed):
    twin = Twin(seed)
    for _ in range(6):
        twin.step()
    for qubit, basis, outcome in itertools.product(twin.state.qubits, "XYZ", (0, 1)):
        state, simulator = twin.state.copy(), twin.simulator.copy()
        if postselect(simulator, twin.number[qubit], basis, outcome):
            assert state.measure(qubit, basis, outcome) == outcome
            assert qubit not in state.graph
            assert twin.agrees(state, simulator)
        else:
            with pytest.raises(gs.InputError, match="always gives"):
                state.measure(qubit, basis, outcome)


@pytest.mark.usefixtures("either_representation")
@pytest.mark.parametrize("seed", range(10))
def test_rewrites_give_the_graphs_of_their_definitions(seed):
    graph = named_graph(seed, 7, 0.5)
    u, v = random.Random(seed).choice(list(graph.edges))
    states = [gs.GraphState(graph) for _ in range(4)]
    states[0].local_complement(u)
    states[1].pivot(u, v)
    states[2].flip(list(graph)[:4])
    states[3].measure(u, "X", partner=v)
    pivoted = complemented(complemented(complemented(graph, u), v), u)
    without_u = pivoted.subgraph(set(graph) - {u})
    expected = [complemented(graph, u), pivoted, flipped(graph, list(graph)[:4]), without_u]
    assert [edge_set(state.graph) for state in states] == [edge_set(g) for g in expected]


def canonical(state):
    return stim.Tableau.from_stabilizers(state.stabilizers()).to_stabilizers(canonicalize=True)


def test_equality_is_equality_of_signed_stabilizer_groups():
    rng = random.Random(1)
    verdicts = set()
    for seed in range(300):
        first = gs.GraphState(named_graph(seed, 4))
        second = first.copy()
        for _ in range(3):
            second.local_complement(rng.choice(second.qubits))
        for qubit in rng.sample(second.qubits, 2):
            second.apply(qubit, rng.choice(["I", "X", "Z", "SQRT_X", "H"]))
        verdicts.add(first == second)
        assert (first == second) == (canonical(first) == canonical(second))
    assert verdicts == {True, False}


def test_equality_matches_qubits_by_name():
    path = gs.GraphState(nx.path_graph("abc"))
    assert path == gs.GraphState(nx.path_graph("cba"))
    assert path != gs.GraphState(nx.path_graph("bac"))
    assert path != gs.GraphState(nx.path_graph("abd"))


@pytest.mark.parametrize("seed", range(25))
def test_any_stabilizer_state_converts_with_its_order_and_signs(seed):
    rng = random.Random(seed)
    circuit = stim.Circuit("I 0 1 2 3 4")
    for _ in range(seed):
        circuit.append(rng.choice(CLIFFORDS), rng.sample(range(5), 2))
        circuit.append("CX", rng.sample(range(5), 2))
    expected = circuit.to_tableau().to_stabilizers(canonicalize=True)
    state = gs.GraphState.from_stim(circuit, "edcba")
    assert state.qubits == tuple("edcba")
    assert canonical(state) == expected
    assert canonical(gs.GraphState.from_stim(state.to_stim())) == expected
    assert gs.GraphState.from_stim(circuit.to_tableau(), "edcba") == state


def test_cut_rank_is_the_entanglement_entropy():
    graph = named_graph(3, 6, 0.5)
    state = gs.GraphState(graph)
    amplitudes = prepared(graph)[0].state_vector(endian="big").reshape([2] * 6)
    for side in subsets(range(6)):
        rest = [axis for axis in range(6) if axis not in side]
        matrix = amplitudes.transpose([*side, *rest]).reshape(2 ** len(side), -1)
        names = [state.qubits[axis] for axis in side]
        assert 2 ** state.cut_rank(names) == np.linalg.matrix_rank(matrix, tol=1e-4)


def test_cut_rank_is_not_the_real_rank():
    assert gs.cut_rank(nx.cycle_graph(6), {0, 2, 4}) == 2


def test_x_on_a_lone_vertex_is_always_zero():
    assert {gs.GraphState(nx.empty_graph(1), seed=s).measure(0, "X") for s in range(20)} == {0}
    with pytest.raises(gs.InputError, match="always gives 0"):
        gs.GraphState(nx.empty_graph(1)).measure(0, "X", 1)


def test_random_outcomes_follow_the_seed():
    def outcomes():
        return [gs.GraphState(nx.path_graph(2), seed=s).measure(0, "Z") for s in range(20)]

    assert outcomes() == outcomes()
    assert set(outcomes()) == {0, 1}


@pytest.mark.parametrize(
    ("basis", "outcome", "edges", "gate"),
    [("Y", 0, [(0, 2)], "S_DAG"), ("Y", 1, [(0, 2)], "S"), ("Z", 1, [], "Z")],
)
def test_corrections_on_the_path(basis, outcome, edges, gate):
    state = gs.GraphState(nx.path_graph(3))
    state.measure(1, basis, outcome)
    assert (list(state.graph), list(state.graph.edges)) == ([0, 2], edges)
    assert state.corrections == {0: gate, 2: gate}
    state.correct()
    assert state == gs.GraphState(state.graph)


def test_y_on_the_middle_of_the_path_leaves_plus_signs():
    state = gs.GraphState(nx.path_graph(3))
    state.measure(1, "Y", 0)
    assert [str(generator) for generator in state.stabilizers()] == ["+YZ", "+ZY"]


def test_gates_of_a_local_complementation():
    state = gs.GraphState(nx.path_graph(3))
    state.local_complement(1)
    assert state.corrections == {0: "S_DAG", 1: "SQRT_X", 2: "S_DAG"}
    wrong = gs.GraphState(nx.path_graph(3), {0: "S", 1: "SQRT_X", 2: "S"})
    assert wrong != gs.GraphState(nx.complete_graph(3))


def test_conversion_does_not_permute_qubits():
    generators = [stim.PauliString(text) for text in ("-IXZ", "+IZX", "+ZXZ")]
    state = gs.GraphState.from_stabilizers(generators)
    assert list(state.graph.edges) == [(1, 2)]
    simulator = stim.TableauSimulator()
    simulator.do(state.to_stim())
    assert [simulator.peek_observable_expectation(g) for g in generators] == [1, 1, 1]


@pytest.mark.parametrize(
    ("generators", "fault"),
    [
        (["YY", "YX"], "anticommute"),
        (["ZZ", "ZZ"], "leave 1 logical qubit open"),
        (["ZZ", "-ZZ"], "contradicts"),
        (["ZZ"], "leave 1 logical qubit open"),
        (["ZQ", "XX"], "no Pauli string"),
        (["iZ"], "imaginary"),
    ],
)
def test_bad_generators_are_refused(generators, fault):
    with pytest.raises(gs.InputError, match=fault):
        gs.GraphState.from_stabilizers(generators)


@pytest.mark.parametrize(
    ("step", "fault"),
    [
        (lambda state: state.measure("z", "X"), "no vertex is named 'z'"),
        (lambda state: state.measure("d", "X"), "'d' was measured"),
        (lambda state: state.measure("a", "W"), "X, Y or Z"),
        (lambda state: state.measure("a", "X", -1), "no outcome"),
        (lambda state: state.measure("a", "X", partner="c"), "not adjacent"),
        (lambda state: state.apply("a", "T"), "not a one-qubit Clifford"),
        (lambda state: state.pivot("a", "c"), "not adjacent"),
        (lambda state: state.flip(["a", "b", "z"]), "'z'"),
        (lambda state: state.attach(["a"], "d"), "new name"),
        (lambda state: state.cut_rank(["z"]), "'z'"),
    ],
)
def test_a_refused_step_changes_nothing(step, fault):
    state = gs.GraphState(nx.path_graph("abcd"))
    state.measure("d", "Z")
    before = state.to_protocol()
    with pytest.raises(gs.InputError, match=fault):
        step(state)
    assert state.to_protocol() == before


@pytest.mark.parametrize(
    ("graph", "fault"),
    [
        (nx.DiGraph([(0, 1)]), "directed"),
        (nx.MultiGraph([(0, 1)]), "multigraph"),
        (nx.Graph([("a", "a")]), "loop at 'a'"),
        ([(0, 1)], "not a networkx graph"),
    ],
)
def test_only_simple_graphs_have_states(graph, fault):
    with pytest.raises(gs.InputError, match=fault):
        gs.GraphState(graph)


def test_a_graph_state_keeps_its_graph_through_stim():
    for seed in range(10):
        graph = named_graph(seed, 7)
        state = gs.GraphState.from_stim(gs.GraphState(graph).to_stim(), graph)
        assert (edge_set(state.graph), state.gates) == (edge_set(graph), {})
