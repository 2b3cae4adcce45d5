"""Which qubits a verdict is about: readouts, routing qubits and reused qubits, in every format."""

import json
import random
from pathlib import Path

import networkx as nx
import pytest
import stim

import graphstates as gs
from tests.helpers import edge_set, named_graph

pytest.importorskip("qiskit")
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3, qpy, transpile
from qiskit.transpiler import CouplingMap
from qiskit_ibm_runtime.fake_provider import FakeGuadalupeV2

pytestmark = pytest.mark.filterwarnings("ignore::graphstates.InputNote")

PAIR = nx.Graph(["ab"])
DEVICES = {
    "line": {"coupling_map": CouplingMap.from_line(8)},
    "chip": {
        "coupling_map": FakeGuadalupeV2().coupling_map,
        "basis_gates": ["rz", "sx", "x", "cx", "if_else"],
    },
}


def forms(circuit, folder, with_version_2=True):
    with (folder / "c.qpy").open("wb") as stream:
        qpy.dump(circuit, stream)
    texts = [qasm3.dumps(circuit), *([qasm2.dumps(circuit)] if with_version_2 else [])]
    return [circuit, folder / "c.qpy", *texts]


def prepared(graph, *registers):
    circuit = QuantumCircuit(QuantumRegister(len(graph), "q"), *registers)
    circuit.h(range(len(graph)))
    for edge in nx.convert_node_labels_to_integers(graph).edges:
        circuit.cz(*edge)
    return circuit


def routed(circuit, device, seed, level=1):
    return transpile(circuit, **DEVICES[device], optimization_level=level, seed_transpiler=seed)


@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize("level", [0, 1, 2, 3])
def test_a_routed_state_with_its_readout_gets_one_verdict_in_all_forms(device, level, tmp_path):
    graph = named_graph(level, 5, 0.6)
    wrong = graph.copy()
    wrong.remove_edge(*next(iter(graph.edges)))
    circuit = prepared(graph, ClassicalRegister(5, "c"))
    circuit.barrier()
    circuit.measure(range(5), range(5))
    fitted = routed(circuit, device, level, level)
    places = dict(zip(graph, fitted.layout.final_index_layout(), strict=True))
    for form in forms(fitted, tmp_path):
        result = gs.verify(form, graph)
        assert (result.ok, result.output_qubits) == (True, places)
        assert not gs.verify(form, wrong)
        made = gs.verify(form).graph
        assert edge_set(made) == edge_set(nx.relabel_nodes(graph, places))


def test_gates_that_the_transpiler_dropped_before_a_readout_are_missed_aloud(tmp_path):
    ring = nx.cycle_graph(4)
    circuit = prepared(ring, ClassicalRegister(4, "c"))
    circuit.measure(range(4), range(4))
    for form in forms(routed(circuit, "chip", 0, level=3), tmp_path):
        assert "unless a barrier" in gs.verify(form, ring).failure.message


def cut(graph, registers, forgotten):
    """Measures the last two vertices away. `registers` says which bits share a register."""
    sizes = {"apart": [1, 1, 4], "outcomes together": [2, 4], "all together": [6]}[registers]
    circuit = prepared(graph, *(ClassicalRegister(n, f"c{i}") for i, n in enumerate(sizes)))
    circuit.measure([4, 5], [0, 1])
    for bit, vertex in enumerate(list(graph)[4:]):
        tested = circuit.cregs[bit] if registers == "apart" else circuit.clbits[bit]
        for qubit, other in enumerate(list(graph)[:4]):
            if graph.has_edge(vertex, other) and bit not in forgotten:
                with circuit.if_test((tested, 1)):
                    circuit.z(qubit)
    circuit.barrier(range(4))
    circuit.measure(range(4), range(2, 6))
    return circuit


@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize("registers", ["apart", "outcomes together", "all together"])
def test_a_routed_circuit_with_a_forgotten_correction_never_passes(device, registers, tmp_path):
    graph = nx.Graph()
    graph.add_nodes_from("abcdxy")
    graph.add_edges_from(["ab", "bc", "bd", "xa", "xc", "yd"])
    target = nx.Graph(["ab", "bc", "bd"])
    # With no correction left and one register, it is the same circuit as a readout of six qubits.
    for seed, forgotten in enumerate([(), (0,), (1,), (0, 1)][: 3 + (registers != "all together")]):
        circuit = cut(graph, registers, forgotten)
        fitted = routed(circuit, device, seed)
        for form in [circuit, *forms(fitted, tmp_path, with_version_2=registers == "apart")]:
            results = gs.verify(form), gs.verify(form, target)
            assert [result.ok for result in results] == [not forgotten] * 2, (forgotten, form)
            assert forgotten or len(results[0].graph.edges) == len(target.edges)


def test_a_gate_that_a_transpiler_lists_late_is_still_preparation(tmp_path):
    graph = nx.empty_graph(8)
    graph.add_edges_from([(0, 1), (2, 3), (3, 4)])
    circuit = prepared(graph, ClassicalRegister(1, "m"))
    circuit.measure(0, 0)
    with circuit.if_test((circuit.cregs[0], 1)):
        circuit.z(1)
    fitted = routed(circuit, "line", 0, level=0)
    # Which order Qiskit chooses differs between versions, so the test takes the worst.
    fitted.data = sorted(fitted.data, key=lambda step: fitted.find_bit(step.qubits[0]).index > 1)
    assert [gs.verify(form).ok for form in forms(fitted, tmp_path)] == [True] * 4
    circuit.cz(2, 4)
    assert gs.verify(circuit).failure.kind == "non-local"


def test_a_barrier_parts_a_forgotten_outcome_from_the_readout(tmp_path):
    circuit = prepared(nx.path_graph(4), ClassicalRegister(4, "c"))
    circuit.measure(3, 3)
    circuit.barrier()
    circuit.measure(range(3), range(3))
    for form in forms(routed(circuit, "chip", 0), tmp_path):
        assert gs.verify(form).varies


def test_a_readout_of_a_whole_chip_is_narrowed_to_the_targets_size():
    circuit = QuantumCircuit(5)
    circuit.h([1, 2])
    circuit.cz(1, 2)
    circuit.swap(2, 4)
    circuit.measure_all()
    assert gs.verify(circuit, PAIR).output_qubits == {"a": 1, "b": 4}


def test_a_rejection_says_which_measurement_was_not_taken_for_a_readout():
    circuit = prepared(nx.path_graph(3), ClassicalRegister(1, "m"), ClassicalRegister(2, "c"))
    circuit.measure([0, 1, 2], [0, 1, 2])
    assert "the last measurement of 1 qubit (0) counts" in gs.verify(circuit).failure.message
    assert gs.verify(circuit, nx.path_graph(3)).ok
    assert gs.verify(circuit, output_qubits=[0, 1, 2]).ok


@pytest.mark.parametrize(
    ("text", "output"),
    [
        ("RX 0 1\nCZ 0 1\nMX 1\nMY 0\nDETECTOR rec[-1]", [0, 1]),
        ("RX 0 1\nCZ 0 1\nSWAP 0 2\nM 2 1", [2, 1]),
        ("RX 0 1\nCZ 0 1\nX 0\nM 0\nX 0\nM 1", [0, 1]),
        # An ancilla is read once more, as `measure_all` does.
        ("RX 0 1 2\nCZ 0 1 1 2\nM 2\nCZ rec[-1] 1\nM 0 1 2", [0, 1]),
        # A measured qubit is prepared anew and entangled, or only passes its outcome on.
        ("RX 0 1\nM 1\nRX 1\nCZ 0 1", [0, 1]),
        ("RX 0 1 2\nCZ 0 1 1 2\nM 2\nCZ 2 1", [0, 1]),
    ],
)
def test_the_output_is_the_same_with_and_without_a_target(text, output):
    circuit = stim.Circuit(text)
    for target in (None, PAIR):
        result = gs.verify(circuit, target, sites=[range(circuit.num_qubits)])
        assert (result.ok, list(result.output_qubits.values())) == (True, output)


@pytest.mark.parametrize(
    "text",
    [
        "H 0\nCX 0 1\nM 0",
        "H 0\nCX 0 1 0 2\nH 3\nM 0\nCX rec[-1] 1",
        "RX 0 1 2\nCZ 0 1 1 2\nM 1 2\nCZ rec[-2] 2",
    ],
)
def test_a_measurement_is_no_readout_while_another_qubit_holds_a_state(text):
    assert gs.verify(stim.Circuit(text)).varies


def test_a_corrected_qubit_is_a_result_even_in_the_state_zero():
    teleport = stim.Circuit("H 1\nCX 1 2 0 1\nH 0\nM 0 1\nCX rec[-1] 2")
    assert gs.verify(teleport).output_qubits == {2: 2}


def test_a_circuit_as_written_keeps_its_order_and_says_so():
    circuit = prepared(nx.Graph([(0, 1), (1, 2), (2, 3), (1, 3)]), ClassicalRegister(4, "c"))
    circuit.measure(range(4), [3, 2, 1, 0])
    with pytest.warns(gs.InputNote, match="order of the qubits, not of the bits"):
        assert list(gs.verify(circuit).output_qubits) == [0, 1, 2, 3]


def test_a_rotation_may_hide_behind_a_measurement_but_not_behind_the_readout():
    circuit = prepared(nx.path_graph(3), ClassicalRegister(3, "c"))
    circuit.t(2)
    circuit.measure(2, 0)
    with circuit.if_test((0, 1)):
        circuit.z(1)
    assert gs.verify(circuit, PAIR).ok
    circuit.t(1)
    circuit.measure([0, 1], [1, 2])
    with pytest.raises(gs.InputError, match=r"t on q\[1\] is not a Clifford"):
        gs.verify(circuit, PAIR)


def test_the_verdict_names_its_qubits_and_admits_to_having_no_target(command):
    Path("c.stim").write_text("RX 0 1\nCZ 0 1\nSWAP 1 4\nM 0 4")
    headline, *lines = command("verify", "c.stim").out.splitlines()
    assert ("nothing to compare with" in headline, "verified" in headline) == (True, False)
    assert {"  output: qubits 0, 4", "  input: only |0…0⟩ was checked; see --input-qubits"} <= {
        *lines
    }
    run = command("verify", "c.stim", "--target", "path:2", "-o", "p.json")
    assert (run.out.splitlines()[0], run.err.count("final readout")) == ("c.stim: verified", 1)
    assert json.loads(command("verify", "c.stim", "--json").out)["compared"] is False
    assert "compared=False" in repr(gs.verify("c.stim"))
    assert "Verified" not in gs.verify("c.stim")._repr_html_()


def test_a_routed_circuit_becomes_a_protocol_without_its_routing_qubits():
    graph = named_graph(1, 5, 0.6)
    circuit = prepared(graph)
    circuit.measure_all()
    layout = random.Random(0).sample(range(16), 5)
    fitted = transpile(circuit, **DEVICES["chip"], initial_layout=layout, seed_transpiler=0)
    protocol = gs.Protocol.from_circuit(qasm2.dumps(fitted), graph)
    assert (set(protocol.qubits), edge_set(protocol.target)) == (set(graph), edge_set(graph))


def test_a_promise_may_state_sites_output_and_gates():
    promise = {"outputs": 2, "edges": [[0, 1]], "ancillas": [], "readout": None}
    promise |= {"sites": [[1, 2]], "output_qubits": [2, 0], "gates": ["I", "S"]}
    text = "RX 0 1\nCZ 0 1\nTICK[distribute]\nSWAP 1 2\nS 0\n# graphstates-promise: "
    assert gs.verify(text + json.dumps(promise)).ok
    for key, value in {"sites": [], "output_qubits": [0, 2], "gates": ["I", "I"]}.items():
        assert not gs.verify(text + json.dumps(promise | {key: value}))
        with pytest.raises(gs.InputError, match="damaged"):
            gs.verify(text + json.dumps(promise | {key: [[7]]}))
