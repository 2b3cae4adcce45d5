"""Qiskit, OpenQASM and QPY circuits in the verifier, our own exports among them."""

import dataclasses
import json
import random
from math import pi
from pathlib import Path

import networkx as nx
import pytest
import stim

import graphstates as gs
from tests.helpers import edge_set
from tests.protocols import random_protocol, two_clusters

pytest.importorskip("qiskit_qasm3_import")
from qiskit import QuantumCircuit, qpy, transpile
from qiskit.circuit import Parameter, library
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Statevector, random_clifford
from qiskit.transpiler import CouplingMap

pytestmark = pytest.mark.filterwarnings("ignore::graphstates.InputNote")

PAIR = nx.Graph(["ab"])
QASM2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
QASM3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
SWAPPING = f"""{QASM2}qreg q[4]; creg c[2];
h q[0]; cx q[0],q[1]; h q[2]; cx q[2],q[3];
barrier q; // distribute
cx q[1],q[2]; h q[1];
measure q[1] -> c[0]; measure q[2] -> c[1];
if(c==1) z q[3];
if(c==2) x q[3];
if(c==3) y q[3];
"""


def without_one_correction(protocol, rng):
    qubit = rng.choice(list(protocol.corrections))
    return dataclasses.replace(
        protocol, corrections={q: c for q, c in protocol.corrections.items() if q != qubit}
    )


@pytest.mark.parametrize(
    "options",
    [
        "-o c.stim",
        "-o c.qasm",
        "-o c.qpy",
        "-o c.qasm --measure y",
        "-o c.qasm --backend fake_perth",
        "-o c.qpy --backend fake_perth --measure x",
    ],
)
def test_every_export_verifies_again_unless_a_correction_is_removed(command, options):
    file = options.split()[1]
    for seed in range(2):
        protocol = random_protocol(seed, 4, 2)
        for status, copy in enumerate(
            [protocol, without_one_correction(protocol, random.Random(0))]
        ):
            copy.save("p.json")
            assert command("export", "p.json", "--no-verify", *options.split()).status == 0
            assert command("verify", file).status == status, seed
    assert not gs.verify(file, protocol.target)


def test_a_fitted_circuit_gives_its_protocol_back():
    protocol = random_protocol(0, 4, 2)
    back = gs.Protocol.from_circuit(gs.fit_backend(protocol, "fake_perth").circuit, protocol)
    name = dict(zip(back.qubits, protocol.qubits, strict=True))
    assert edge_set(nx.relabel_nodes(back.resource, name)) == edge_set(protocol.resource)
    assert edge_set(back.target) == edge_set(protocol.target)


def test_a_users_transpiled_circuit_is_read_through_its_layout():
    native = ["rz", "sx", "x", "ecr", "if_else"]
    for seed in range(4):
        protocol = random_protocol(seed, 5, 2)
        circuit = protocol.to_qiskit()
        if seed != 1:  # Without a mark, the order comes from the layout alone.
            place = [step.name for step in circuit.data].index("barrier")
            circuit.data[place] = circuit.data[place].replace(operation=library.Barrier(7))
            if not seed:
                del circuit.data[place]
        fitted = transpile(
            circuit,
            basis_gates=native,
            coupling_map=CouplingMap.from_full(9) if seed == 0 else CouplingMap.from_line(9),
            initial_layout=random.Random(seed).sample(range(9), 7),
            optimization_level=1,
            seed_transpiler=0,
        )
        assert gs.verify(fitted, protocol).ok, seed


@pytest.mark.parametrize("native", ["cz", "cx", "ecr"])
def test_rotations_that_a_transpiler_split_off_must_cancel(native):
    for seed in range(4):
        protocol = random_protocol(seed, 4, 1)
        options = {"coupling_map": CouplingMap.from_line(5), "seed_transpiler": 0}
        gates = ["rz", "sx", "x", native, "if_else"]
        fitted = transpile(protocol.to_qiskit(), basis_gates=gates, **options)
        result = gs.verify(fitted, protocol)
        assert result.ok
        qubit = min(result.output_qubits.values())
        fitted.rx(pi / 4, qubit)
        with pytest.raises(gs.InputError, match=rf"instruction {len(fitted) - 1}: rx\(0.785"):
            gs.verify(fitted)
        fitted.rx(pi / 4, qubit)
        fitted.sxdg(qubit)
        assert gs.verify(fitted, protocol).ok


def test_gates_act_as_in_qiskit():
    twice = QuantumCircuit(1)
    twice.t([0, 0])
    gates = [
        *(
            library.get_standard_gate_name_mapping()[name]
            for name in ["sxdg", "ecr", "iswap", "dcx", "cy"]
        ),
        library.RZGate(-3 * pi / 2),
        library.UGate(pi / 2, pi, -pi / 2),
        library.RXXGate(pi / 2),
        library.CPhaseGate(pi),
        library.CXGate(ctrl_state=0),
        library.PauliGate("XYZ"),
        library.PermutationGate([4, 0, 1, 3, 2]),
        library.UnitaryGate(random_clifford(2, seed=1).to_matrix()),
        random_clifford(5, seed=2),
        twice.to_gate(),
        twice.to_instruction(),
    ]
    rng = random.Random(0)
    for gate in gates:
        circuit = random_clifford(5, seed=rng.randrange(99)).to_circuit()
        circuit.append(gate, rng.sample(range(5), gate.num_qubits))
        wanted = stim.Tableau.from_state_vector(Statevector(circuit).data, endian="little")
        assert gs.verify(circuit, wanted).ok, gate.name


def cut_path(feedback):
    """The ends of a path need Z on the parity of the two middle outcomes, and on one of them."""
    circuit = QuantumCircuit(4, 2)
    circuit.h(range(4))
    circuit.cz([0, 0, 1], [2, 3, 2])
    circuit.measure([2, 3], [0, 1])
    with circuit.if_test((0, 1)):
        circuit.z(1)
    feedback(circuit, *circuit.clbits)
    return circuit


def by_parity(circuit, a, b):
    with circuit.if_test(expr.bit_xor(a, b)):
        circuit.rz(pi, 0)


def by_else(circuit, a, b):
    with circuit.if_test(expr.equal(a, b)) as otherwise:
        circuit.id(0)
    with otherwise:
        circuit.s([0, 0])


def by_nesting(circuit, a, b):
    for value in (0, 1):
        with circuit.if_test((a, value)), circuit.if_test((b, 1 - value)):
            circuit.z(0)


def by_values(circuit, a, b):
    register = circuit.cregs[0]
    with circuit.if_test(expr.logic_or(expr.equal(register, 1), expr.equal(register, 2))):
        circuit.z(0)


def by_negation(circuit, a, b):
    for bit in (expr.logic_not(a), expr.bit_not(expr.index(circuit.cregs[0], 1))):
        with circuit.if_test(bit):
            circuit.z(0)


def by_variable(circuit, a, b):
    odd = circuit.add_var("odd", a)
    with circuit.if_test((b, 1)):
        circuit.store(odd, expr.logic_not(odd))
    with circuit.if_test(odd):
        circuit.z(0)


@pytest.mark.parametrize(
    "feedback", [by_parity, by_else, by_nesting, by_values, by_negation, by_variable]
)
def test_conditions_may_take_any_form_that_adds_up_to_a_parity(feedback, tmp_path):
    circuit = cut_path(feedback)
    with (tmp_path / "c.qpy").open("wb") as stream:
        qpy.dump(circuit, stream)
    assert gs.verify(circuit, nx.empty_graph(2)).ok
    assert gs.verify(tmp_path / "c.qpy", nx.empty_graph(2)).ok
    by_parity(circuit, *circuit.clbits)
    assert gs.verify(circuit, nx.empty_graph(2)).varies


def test_textbook_swapping_lacks_one_hadamard(command):
    Path("swap.qasm").write_text(SWAPPING)
    line = ["verify", "swap.qasm", "--target", "path:2", "--site", "1,2"]
    status, out, _ = command(*line)
    assert (status, "all that is missing is H on qubit 3" in out) == (1, True)
    document = json.loads(command(*line, "--up-to-local-cliffords", "--json").out)
    assert (document["verified"], document["missing_gates"]) == (True, [[1, "H"]])
    assert gs.verify(SWAPPING, PAIR).failure.kind == "non-local"


def test_resets_loops_idle_qubits_and_a_final_readout():
    circuit = QuantumCircuit(3)
    circuit.x(0)
    circuit.initialize("+", 0)
    with circuit.for_loop(range(3)):
        circuit.h(2)
    circuit.cz(0, 2)
    assert gs.verify(circuit, PAIR).ok
    circuit.measure_all()
    with pytest.warns(gs.InputNote, match="final readout of 3 qubits"):
        assert gs.verify(circuit).factors == (frozenset({0, 2}), frozenset({1}))


def test_a_late_gate_is_not_local_also_in_a_fitted_circuit():
    for circuit in (
        two_clusters().to_qiskit(),
        gs.fit_backend(two_clusters(), "fake_perth").circuit,
    ):
        qubits = list(gs.verify(circuit).output_qubits.values())[:2]
        circuit.cz(*qubits)
        circuit.cz(*qubits)
        assert gs.verify(circuit).failure.kind == "non-local"


def test_an_open_parameter_is_refused():
    circuit = QuantumCircuit(1)
    circuit.rz(Parameter("a"), 0)
    with pytest.raises(gs.InputError, match=r"instruction 0: rz on q\[0\] has a parameter"):
        gs.verify(circuit)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (QASM2 + "qreg q[2];\nh q;\nt q[1];", ["line 5: t on q[1] is not a Clifford"]),
        (QASM2 + "qreg q[1];\nrz(1.5709) q[0];", ["line 4: rz(1.5709)", "pi/2"]),
        (QASM2 + "qreg q[2];creg c[1];\nrz(1) q[0];\nmeasure q[0]->c[0];", ["line 4: rz(1)"]),
        (QASM2 + "qreg q[2];\nrx(1) q[0];\ncz q[0],q[1];\nrx(-1) q[0];", ["rx(1)"]),
        (QASM2 + "qreg q[3];\nccx q[0],q[1],q[2];", ["ccx on q[0], q[1], q[2]"]),
        (QASM2 + "qreg q[1];\nfoo q;", ["line 4", "'foo'"]),
        (QASM2 + "qreg q[99999999999];", ["limit"]),
        (QASM3 + "qubit q;\nh q q;", ["line 4", "unexpected 'q'"]),
        (QASM3 + "qubit q;\nh q;\nbarrier q; // distribution", ["line 5", "'distribute'"]),
        (SWAPPING.replace("distribute", "distribute the pairs"), ["line 5", "'distribute'"]),
        (SWAPPING.replace("// distribute", "// one\n// distribute"), ["line 6", "no barrier"]),
        (QASM3 + "qubit q;\nh q;\n// distribute", ["line 5", "no barrier"]),
        (QASM3 + "qubit q;\nh q;\n// graphstates-promise: {}", ["damaged"]),
        (SWAPPING.replace("if(c==3) y q[3];", ""), ["no parity"]),
        (SWAPPING.replace(" y q", " s q"), ["line 10", "applies S to q[3]"]),
        (SWAPPING.replace(" y q[3]", " cz q[0],q[3]"), ["holds cz on q[0], q[3]"]),
        ("QISKIT\x10\x02 and nothing more", ["QPY"]),
    ],
)
def test_a_faulty_file_is_refused_with_its_place(command, text, words):
    Path("c.txt").write_text(text)
    assert command("verify", "c.txt").is_refusal("c.txt", *words)


def by_switch(circuit, values):
    with circuit.switch(circuit.cregs[0]) as case:
        with case(*values):
            circuit.id(0)
        with case(case.DEFAULT):
            circuit.z(0)


def test_a_switch_is_read_like_its_tests():
    assert gs.verify(cut_path(lambda c, *_: by_switch(c, [0, 3])), nx.empty_graph(2)).ok
    for wrong in ([1, 2], [0, 1]):
        assert not gs.verify(cut_path(lambda c, *_, v=wrong: by_switch(c, v)), nx.empty_graph(2))


TELEPORTING = f"""{QASM3}qubit[3] q; bit c0; bit[2] c;
h q[0]; h q[1]; cx q[1], q[2]; cx q[0], q[1]; h q[0];
c0 = measure q[0]; c[0] = measure q[1];
if (c0==1) z q[2];
if (c[0] != 0) {{ x q[2]; }}
c[1] = measure q[2];
"""


def test_openqasm_3_may_compare_a_bit_with_a_number():
    assert gs.verify(TELEPORTING, nx.empty_graph(1), sites=None).ok
    assert not gs.verify(TELEPORTING.replace("c0==1", "c0==0"), nx.empty_graph(1))


def test_an_outcome_without_its_correction_is_no_final_readout():
    assert gs.verify(TELEPORTING).output_qubits == {2: 2}
    assert gs.verify(TELEPORTING.replace("if (c0==1) z q[2];", "")).varies


@pytest.mark.parametrize("name", ["reset_1", "measure_0", "delay", "box", "if_else"])
def test_a_gate_means_its_definition_whatever_its_name(name):
    own, circuit = QuantumCircuit(1, name=name), QuantumCircuit(1)
    own.h(0)
    circuit.append(own.to_gate(), [0])
    assert gs.verify(circuit, nx.empty_graph(1)).ok


def test_a_mark_inside_a_sub_circuit_counts():
    inner, outer, circuit = (QuantumCircuit(2) for _ in range(3))
    inner.h([0, 1])
    inner.barrier(label="distribute")
    outer.append(inner, [0, 1])
    circuit.append(outer, [0, 1])
    circuit.cz(0, 1)
    assert gs.verify(circuit, PAIR).failure.kind == "non-local"


@pytest.mark.parametrize("marked", [[2, 0, 1], [1]])
def test_a_mark_written_by_hand_neither_orders_nor_chooses_the_output(marked):
    circuit = QuantumCircuit(3)
    circuit.h(range(3))
    circuit.cz([0, 1], [1, 2])
    circuit.barrier(marked, label="distribute")
    assert gs.verify(circuit, nx.path_graph("abc")).ok


def test_a_snapshot_for_aer_changes_nothing():
    aer = pytest.importorskip("qiskit_aer.library")
    circuit = QuantumCircuit(1)
    circuit.h(0)
    circuit.append(aer.SaveStatevector(1), [0])
    assert gs.verify(circuit, nx.empty_graph(1)).ok
    with pytest.raises(gs.InputError, match="qubit 1 is not in the circuit, which has 0;"):
        gs.verify(circuit, output_qubits=[1])
