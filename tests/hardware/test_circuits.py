import io
import itertools
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import stim

import graphstates as gs
from simulate._hardware.rules import broken_rules
from simulate._model.cz_layers import cz_layers
from tests.helpers import CLIFFORDS, named_graph
from tests.protocols import random_protocol, two_clusters

qiskit = pytest.importorskip("qiskit")
aer = pytest.importorskip("qiskit_aer")
from qiskit import qasm3, qpy  # noqa: E402
from qiskit.circuit.classical import expr  # noqa: E402
from qiskit.primitives import StatevectorSampler  # noqa: E402
from qiskit.quantum_info import Clifford, Pauli, Statevector  # noqa: E402

CASES = [(seed, 3 + seed % 4, seed % 4) for seed in range(16)]


def undone_counts(circuit, protocol, shots=64):
    """Undo the promised state and read it: all zeros exactly if the state was there."""
    place = {qubit: number for number, qubit in enumerate(protocol.qubits)}
    circuit = circuit.copy()
    circuit.add_register(check := qiskit.ClassicalRegister(len(protocol.target), "check"))
    for u, v in protocol.target.edges:
        circuit.cz(place[u], place[v])
    for bit, qubit in zip(check, protocol.target, strict=True):
        circuit.h(place[qubit])
        circuit.measure(place[qubit], bit)
    job = aer.AerSimulator(method="stabilizer").run(circuit, shots=shots, seed_simulator=1)
    return {key.split()[0] for key in job.result().get_counts()}


def through_qpy(circuit):
    qpy.dump(circuit, stream := io.BytesIO())
    return qpy.load(io.BytesIO(stream.getvalue()))[0]


def through_qasm3(circuit):
    pytest.importorskip("qiskit_qasm3_import")
    return qasm3.loads(qasm3.dumps(circuit))


@pytest.mark.parametrize("trip", [lambda circuit: circuit, through_qasm3, through_qpy])
@pytest.mark.parametrize("case", CASES)
def test_every_shot_gives_the_promised_state(case, trip):
    protocol = random_protocol(*case)
    circuit = trip(protocol.to_qiskit())
    assert undone_counts(circuit, protocol) == {"0" * len(protocol.target)}
    assert circuit.count_ops().get("measure", 0) == len(protocol.measurements)
    assert list(broken_rules([circuit])) == []


def test_that_check_notices_missing_feedback():
    protocol = two_clusters()
    assert len(undone_counts(protocol.to_qiskit(feed_forward=False), protocol)) == 2


def test_the_cases_use_every_kind_of_feedback():
    steps = (s for case in CASES for s in random_protocol(*case).to_qiskit().data)
    blocks = (step.operation.blocks[0] for step in steps if step.name == "if_else")
    assert {name for block in blocks for name in block.count_ops()} == {"x", "y", "z"}


def branch(circuit, outcomes):
    """Qiskit's state vector after these outcomes, not normalised."""
    state = Statevector.from_int(0, 2**circuit.num_qubits)
    for step in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in step.qubits]
        if step.name == "measure":
            bit = outcomes[circuit.find_bit(step.clbits[0]).index]
            state = state.evolve(np.diag([1 - bit, bit]), qubits)
        elif step.name == "if_else":
            tested, value = step.operation.condition
            if outcomes[circuit.find_bit(tested).index] == value:
                for inner in (block := step.operation.blocks[0]).data:
                    state = state.evolve(
                        inner.operation, [qubits[block.find_bit(inner.qubits[0]).index]]
                    )
        elif step.name != "barrier":
            state = state.evolve(step.operation, qubits)
    return state


@pytest.mark.parametrize("case", CASES[:8])
def test_every_branch_matches_qiskits_own_graph_state(case):
    protocol = random_protocol(*case)
    circuit, total = protocol.to_qiskit(), 0
    promised = qiskit.QuantumCircuit(circuit.num_qubits)
    gate = qiskit.circuit.library.GraphStateGate(nx.to_numpy_array(protocol.target))
    promised.append(gate, [protocol.qubits.index(qubit) for qubit in protocol.target])
    for outcomes in itertools.product((0, 1), repeat=len(protocol.measurements)):
        collapsed = promised.copy()
        for qubit in itertools.compress(protocol.measurements, outcomes):
            collapsed.x(protocol.qubits.index(qubit))
        total += abs(Statevector(collapsed).inner(branch(circuit, outcomes))) ** 2
    assert total == pytest.approx(1)


def test_endianness():
    graph = nx.empty_graph(3)
    graph.add_edge(0, 1)
    state = Statevector(gs.Protocol(graph, {}, {}, graph).to_qiskit())
    assert state.expectation_value(Pauli("IZX")) == pytest.approx(1)
    assert state.expectation_value(Pauli("XZI")) == pytest.approx(0)


@pytest.mark.parametrize("gate", CLIFFORDS)
def test_each_clifford_is_stims(gate):
    lone = nx.empty_graph(1)
    circuit = gs.Protocol(lone, {}, {0: gs.Correction(gate)}, lone).to_qiskit()
    del circuit.data[0]
    unitary = stim.Tableau.from_named_gate(gate).to_unitary_matrix(endian="little")
    assert Clifford(circuit) == Clifford.from_matrix(unitary.astype(complex))


@pytest.mark.parametrize("case", [*CASES[1:8], (3, 11, 3)])
def test_corrected_readout_obeys_products_of_stabilizers(case):
    protocol = random_protocol(*case)
    rng, generators = random.Random(0), gs.GraphState(protocol.target).stabilizers()
    for _ in range(4):
        product = stim.PauliString(len(generators))
        for generator in rng.sample(generators, rng.randint(1, len(generators))):
            product *= generator
        bases = {q: "_XYZ"[p] for q, p in zip(protocol.target, product, strict=True) if p}
        bases = dict(reversed(bases.items()))
        circuit = protocol.to_qiskit(feed_forward=False, measure=bases)
        assert "if_else" not in circuit.count_ops()
        result = StatevectorSampler(seed=1).run([circuit], shots=40).result()[0]
        parity = sum(protocol.correct_readout(result, measure=bases).values()) % 2
        assert set(parity) == {int(product.sign == -1)}


@pytest.mark.parametrize(
    ("measure", "words"), [("W", "basis"), ({"Zed": "X"}, "Zed"), ({"hub": "X"}, "already")]
)
def test_a_bad_readout_is_refused(measure, words):
    with pytest.raises(gs.InputError, match=words):
        two_clusters().to_qiskit(measure=measure)


def test_the_result_of_another_circuit_is_refused():
    protocol = two_clusters()
    circuit = protocol.to_qiskit(feed_forward=False, measure={"Ada": "X"})
    result = StatevectorSampler().run([circuit], shots=1).result()
    for wrong in (result[0], result, {"0 0": 1}):
        with pytest.raises(gs.InputError, match=r"job\.result\(\)\[0\]"):
            protocol.correct_readout(wrong, measure="X")


def test_names_stay_out_of_circuit_files():
    names = ["a\nreset q;", "*/ x q;", "include", "outcomes", "q"]
    assert qasm3.dumps(two_clusters(names).to_qiskit()) == qasm3.dumps(two_clusters().to_qiskit())


def faults(build):
    circuit = qiskit.QuantumCircuit(1, 33)
    build(circuit)
    return " ".join(broken_rules([circuit]))


def branching(condition, body):
    def build(circuit):
        with circuit.if_test(condition(circuit)):
            body(circuit)

    return build


def test_each_of_ibms_rules_is_checked():
    def one_bit(circuit):
        return (circuit.clbits[0], 1)

    def flip(circuit):
        circuit.x(0)

    def loop(circuit):
        with circuit.for_loop(range(2)):
            circuit.x(0)

    assert faults(branching(one_bit, flip)) == ""
    assert "nests" in faults(branching(one_bit, branching(one_bit, flip)))
    assert "measure inside" in faults(branching(one_bit, lambda c: c.measure(0, 0)))
    assert "reset inside" in faults(branching(one_bit, lambda c: c.reset(0)))
    assert "33 bits" in faults(branching(lambda c: (c.cregs[0], 1), flip))
    assert "33 bits" in faults(branching(lambda c: expr.equal(c.cregs[0], 1), flip))
    assert "for_loop" in faults(loop)
    circuit = two_clusters().to_qiskit()
    assert list(broken_rules([circuit] * 2400)) == []
    assert "2,401 bits" in next(broken_rules([circuit] * 2401))


@pytest.mark.parametrize("bipartite", [False, True])
def test_cz_layers_are_an_edge_colouring_within_the_known_bounds(bipartite):
    for seed in range(300):
        graph = named_graph(seed, seed % 17, random.Random(seed).choice([0.2, 0.6, 0.9, 1]))
        number = {vertex: index for index, vertex in enumerate(graph)}
        if bipartite:
            graph.remove_edges_from([e for e in graph.edges if sum(map(number.get, e)) % 2 == 0])
        layers = cz_layers(graph)
        edges = sorted(tuple(sorted(map(number.get, edge))) for edge in graph.edges)
        assert sorted(itertools.chain(*layers)) == edges
        assert all(len(set(itertools.chain(*layer))) == 2 * len(layer) for layer in layers)
        assert len(layers) <= max(dict(graph.degree).values(), default=0) + (not bipartite)


def test_following_the_sheets_gives_the_promised_state():
    for case in CASES:
        protocol = random_protocol(*case)
        sheets = protocol.instructions()
        assert [(s.party, s.qubit) for s in sheets.values()] == [
            (party, number) for number, party in enumerate(protocol.qubits)
        ]
        measuring = sorted((s for s in sheets.values() if s.basis), key=lambda sheet: sheet.bit)
        corrections = {}
        for party in protocol.target:
            sheet, heard = sheets[party], [s.party for s in measuring if party in s.send_to]
            assert list(sheet.needs) == heard
            assert {*sheet.x_from, *sheet.z_from} == set(heard)
            corrections[party] = gs.Correction(sheet.gate, sheet.x_from, sheet.z_from)
        measurements = {sheet.party: sheet.basis for sheet in measuring}
        assert replace(protocol, measurements=measurements, corrections=corrections) == protocol
