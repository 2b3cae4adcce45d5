"""OpenQASM as its specification means it, and as other tools write it."""

import random
import warnings
from math import pi
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import stim

import graphstates as gs
from simulate._circuit_import.openqasm import unrolling
from simulate._circuit_import.openqasm.gate_library import GATES, angle_counts
from tests.verify.random_programs import DATA, PARITIES, random_program, states_of

pytestmark = pytest.mark.filterwarnings("ignore::graphstates.InputNote")

CIRCUITS = Path(__file__).parents[1] / "data" / "circuits"
QASM2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
QASM3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
PAIR = nx.Graph(["ab"])


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("negative_slice_wrong.qasm path:3", 1, "wrong sign"),
        ("descending_slice_wrong.qasm path:3", 1, "wrong sign"),
        ("negative_slice_right.qasm path:3", 0, ""),
        ("controlled_u.qasm path:2", 1, "all that is missing is"),
        ("controlled_gphase.qasm path:2", 0, ""),
        ("routed_readout.qasm path:3", 0, "final readout of 3 qubits (0, 1, 3)"),
        ("for_loop.qasm path:3", 0, ""),
        ("for_index.qasm path:4", 0, ""),
        ("const.qasm path:4", 0, ""),
        ("if_xor.qasm path:2", 0, ""),
        ("if_and.qasm path:2", 0, ""),
        ("if_not_zero.qasm path:2", 0, ""),
        ("qasm2_bit_condition.qasm path:2", 0, ""),
        ("switch.qasm path:2", 0, ""),
        ("subroutine.qasm path:2", 0, ""),
        ("local_include.qasm path:2", 0, ""),
        ("stored_parity.qpy path:2", 0, ""),
        ("hqslib.qasm path:3", 0, ""),
        ("braket_style.qasm star:3 --up-to-local-cliffords", 0, ""),
        ("final_readout.stim star:3 --up-to-local-cliffords", 0, "final readout"),
        (
            "if_majority.qasm path:1",
            2,
            "line 12: a Pauli on q[3] has a condition that is no parity",
        ),
        ("rounded_angles.qasm path:2", 2, "looks like rounding"),
        ("ghz3.qasm star:3", 1, "missing is H on qubit 1, H on qubit 2"),
    ],
)
def test_sample_files_get_their_verdicts(command, line, status, words):
    file, *options = line.split()
    run = command("verify", CIRCUITS / file, "--target", *options)
    assert (run.status, words in run.out + run.err) == (status, True), run


def test_a_routed_file_is_the_graph_that_it_reads(command):
    assert "3 qubits, 2 edges" in command("cluster", CIRCUITS / "routed_readout.qasm").out


def test_two_readouts_get_one_message(command):
    assert command("verify", CIRCUITS / "two_readouts.qasm").is_refusal("earlier measurements")


def test_random_programs_make_the_state_of_their_flat_lists():
    options = {"sites": [range(7)], "output_qubits": range(DATA)}
    verdicts, texts = [], ""
    for seed in range(20):
        text, flat = random_program(seed)
        (state,) = states_of(flat)
        assert gs.verify(text, state, **options).ok, text
        texts += text.replace("x q", "z q").replace("y q", "z q")
        for changed in random.Random(seed).sample(range(8), 3):
            text, flat = random_program(seed, changed)
            verdicts.append(gs.verify(text, state, **options).ok)
            assert verdicts[-1] == (states_of(flat) == {state}), text
    assert 0 < sum(verdicts) < len(verdicts) / 3
    assert all(parity.partition("P q")[0] in texts for parity in PARITIES)


def test_the_library_has_qiskits_matrices():
    standard = pytest.importorskip("qiskit.circuit.library").get_standard_gate_name_mapping()
    shared = [name for name in standard if name in GATES and name not in ("u2", "u3", "ecr")]
    assert len(shared) > 30
    for name in shared:
        angles = [0.3, 1.1, -0.7, 2.3][: angle_counts(name)[-1]]
        theirs = standard[name].base_class(*angles).to_matrix()
        width = standard[name].num_qubits
        order = [int(f"{index:0{width}b}"[::-1], 2) for index in range(2**width)]
        assert np.allclose(GATES[name](*angles), theirs[np.ix_(order, order)]), name


@pytest.mark.parametrize(
    ("call", "meaning"),
    [
        # Braket's names.
        ("cnot q[0], q[1]; si q[0]; v q[1]; i q[0];", "CX 0 1\nS_DAG 0\nSQRT_X 1"),
        ("iswap q[0], q[1]; vi q[0]; phaseshift(pi/2) q[1];", "ISWAP 0 1\nSQRT_X_DAG 0\nS 1"),
        ("ecr q[0], q[1];", "S 0\nSQRT_X 1\nCX 0 1\nX 0"),
        ("xx(pi/2) q[0], q[1]; yy(-pi/2) q[0], q[1];", "SQRT_XX 0 1\nSQRT_YY_DAG 0 1"),
        ("cphaseshift01(pi) q[0], q[1]; xy(pi) q[0], q[1];", "CZ 0 1\nZ 1\nISWAP 0 1"),
        ("gpi2(pi/2) q[0]; gpi(pi/4) q[1]; ms(0, 0) q[0], q[1];", "SQRT_Y 0\nH_XY 1\nSQRT_XX 0 1"),
        ("#pragma braket verbatim\nbox{\nprx(pi/2, pi/2) q[1];\n}", "SQRT_Y 1"),
        # Quantinuum's names, PennyLane's phase on a qubit, and a gate that Cirq leaves undefined.
        ("U1q(0.5*pi, pi) q[0]; ZZ q[0], q[1];", "SQRT_X_DAG 0\nSQRT_ZZ 0 1"),
        ("Rxxyyzz(pi/2, 0, -pi/2) q[0], q[1];", "SQRT_XX 0 1\nSQRT_ZZ_DAG 0 1"),
        ("gphase(0.3) q[1]; gphase(0.3) ; sxdg q[0];", "SQRT_X_DAG 0"),
        # The language itself.
        ("ctrl @ u3(pi, 0, pi) q[0], q[1];", "CX 0 1\nS_DAG 0"),
        ("t q[0]; barrier q; delay[20ns] q; t q[0];", "S 0"),
        ("gate h t { s t; } h q[1]; end; x q[0];", "S 1"),
        ("angle[2] turn = -1.6; p(turn) q[0]; x q[-7 / 4]; z q[-7 % 2];", "S_DAG 0\nX 1\nZ 1"),
        ("array[int, 1, 2] e = {{1, 0}}; cx q[e[0, 0]], q[e[0][sizeof(e)]];", "CX 1 0"),
        ('bit[3] b = "011"; x q[rotl(b, 1)[0]]; uint[2] k = 1; z q[~k - 1];', "X 0\nZ 1"),
        ("for int i in {0, 1}\n  h q[i];\nif (false) x q[0];\nelse z q[1];", "H 0 1\nZ 1"),
    ],
)
def test_gates_mean_the_same_on_every_input(call, meaning):
    gate = stim.Circuit(f"I 0 1\n{meaning}")
    assert gs.verify(f"OPENQASM 3.0;\nqubit[2] q;\n{call}", gate, input_qubits=[0, 1]).ok


def test_modifiers_reach_into_a_wide_gate():
    text = (
        f"{QASM3}qubit[6] q; gate wide a, b, c, d, e {{ x a; y b; z e; gphase(pi/2); }}\n"
        "gate chain a, b, c, d, e { cx a, b; s b; cx b, c; cx d, e; }\n"
        "ctrl @ wide q[5], q[0], q[1], q[2], q[3], q[4];\n"
        "pow(-2) @ chain q[0], q[1], q[2], q[3], q[4];"
    )
    gate = stim.Circuit("CX 5 0\nCY 5 1\nCZ 5 4\nS 5\n" + "CX 3 4 1 2\nS_DAG 1\nCX 0 1\n" * 2)
    assert gs.verify(text, gate, input_qubits=range(6)).ok


def test_version_2_has_its_own_powers_divisions_and_free_names():
    text = (
        f"{QASM2}opaque delay(t) a;\ngate link(angle) in, output {{ cu1(angle) in, output; }}\n"
        "qreg qubit[2]; u2(0, 2^2*pi/4) qubit; delay(9) qubit[0];\n"
        "link(1/2*2*pi) qubit[0], qubit[1];"
    )
    assert gs.verify(text, PAIR).ok


def test_pytkets_classical_expressions_are_read():
    text = (
        'OPENQASM 2.0;\ninclude "hqslib1.inc";\n\nqreg q[4];\ncreg c[2];\ncreg scratch[1];\n'
        "h q; cz q[0],q[1]; cz q[0],q[2]; cz q[0],q[3];\n"
        "measure q[2] -> c[0]; measure q[3] -> c[1];\n"
        "scratch[0] = (c[0] ^ c[1]);\nif(scratch[0]==1) z q[0];"
    )
    assert gs.verify(text, PAIR).ok
    assert not gs.verify(text.replace("c[0] ^ c[1]", "c[0]"), PAIR)


@pytest.mark.parametrize("version", [2, 3])
def test_what_stim_writes_is_read_as_qiskit_reads_it(version):
    """Qiskit is the judge, since stim 1.16 defines some gates, such as SQRT_Y_DAG, wrongly."""
    loader = pytest.importorskip("qiskit.qasm2")
    for name, gate in stim.gate_data().items():
        if gate.is_unitary and not gate.takes_pauli_targets:
            circuit = stim.Circuit(f"H 0\nS 1\n{name} 1 0")
            meant = loader.loads(
                circuit.to_qasm(open_qasm_version=2),
                custom_instructions=loader.LEGACY_CUSTOM_INSTRUCTIONS,
            )
            text = circuit.to_qasm(open_qasm_version=version)
            assert gs.verify(text, meant, input_qubits=[0, 1]).ok, name
    reading = stim.Circuit("RX 0 1 2\nCZ 0 1 1 2\nMX 0\nMY 1\nM !2")
    assert gs.verify(reading.to_qasm(open_qasm_version=version), nx.path_graph("abc")).ok


def test_stims_feedback_is_read_although_it_misnames_the_record():
    swap = stim.Circuit("RX 0 1 2\nCZ 0 1 1 2\nMY 1\nS_DAG 0 2\nCZ rec[-1] 0 rec[-1] 2")
    assert gs.verify(swap.to_qasm(open_qasm_version=3), PAIR).ok


def test_included_files_lie_beside_the_one_that_includes_them(command):
    Path("work/lib").mkdir(parents=True)
    Path("work/c.qasm").write_text(f'{QASM3}include "lib/a.inc";\nqubit[2] q;\nlink q[0], q[1];')
    Path("work/lib/a.inc").write_text('include "b.inc";\ngate link a, b { h a; h b; join a, b; }')
    Path("work/lib/b.inc").write_text("gate join a, b { cz a, b; }")
    assert command("verify", "work/c.qasm", "--target", "path:2").status == 0
    Path("work/lib/b.inc").write_text("\n\ngate join a, b { zap a, b; }")
    assert command("verify", "work/c.qasm").is_refusal("line 3 of b.inc", "'zap'")
    Path("work/lib/b.inc").write_text('include "a.inc";')
    assert command("verify", "work/c.qasm").is_refusal("line 1 of b.inc", "includes itself")
    Path("work/lib/b.inc").unlink()
    assert command("verify", "work/c.qasm").is_refusal("line 1 of lib/a.inc", "not found")


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("z q[0:2];", "outside a register of 2"),
        ("z q[1:0];", "selects nothing"),
        ("z q[0:0:1];", "step 0"),
        ("z q[0.5];", "whole number"),
        ("cx q[0], q;", "one qubit twice"),
        ("cx q[0:0], q;", "differ in size"),
        ("cx q[0];", "acts on 2 qubits"),
        ("rz q[0];", "takes 1 angle"),
        ("rz(1/0) q[0];", "no finite, real value"),
        ("rz(2**10**9) q[0];", "more than 4,096 bits"),
        ("rz(2im) q[0];", "complex"),
        ("h r;", "'r' is not declared"),
        ("h c[0];", "where a qubit is needed"),
        ("h $0;", "declared and physical"),
        ("c = measure q[0];", "numbers of measured qubits and of bits differ"),
        ("const int k = 1; k = 2;", "constant"),
        ("c = measure q; const bit b = c[0];", "constant 'b' depends on an outcome"),
        ("bit c;", "declared twice"),
        ("input float theta;", "has no value"),
        ("extern f(int) -> int;", "extern is not read"),
        ("defcal x $0 { }", "defcal is not read"),
        ("@reversible\nh q;", "annotation"),
        ("#pragma braket noise bit_flip(0.1) q[0]", "pragma"),
        ("cnot q[0], q[1]; ctrl @ U(pi, 0, pi) q[0], q[1];", "different phases"),
        ("pow(0.5) @ cz q[0], q[1];", "not a Clifford"),
        ("ctrl(99) @ x q[0], q[1];", "acts on"),
        ("c = measure q; x q[int(c)];", "depends on an outcome"),
        ("c = measure q; while (c[0]) { c = measure q; }", "loop that depends on an outcome"),
        ("c = measure q; for int i in [0:1] { if (c[i]) break; }", "jump that depends"),
        ("c = measure q; if (c[0]) reset q[0];", "holds reset on q[0]"),
        ("int k = 0; gate g a { rz(k * pi) a; } g q;", "'k' is not declared"),
        ("switch (1) { case 1 { } case 1 { } }", "case 1 twice"),
        ("h;", "stands alone"),
        ("OPENQASM 3.0;", "second program"),
        ("h q[0]", "ends too early"),
        ("def f() { f(); } f();", "nest too deep"),
        ("gate g a { g a; } g q;", "nest too deep"),
        ("for int i in [0:10**12] { h q; }", "unroll to more than"),
        ("bit[99999] b; for int i in [0:9] { b = ~b; }", "unroll to more than"),
        ("while (true) { }", "unroll to more than"),
        ("pow(10**12) @ h q;", "unrolls to more than"),
        (
            "gate g0 a, b { cx a, b; } "
            + "".join(f"gate g{i + 1} a, b {{ g{i} a, b; g{i} b, a; }} " for i in range(60))
            + "g60 q[0], q[1];",
            "unrolls to more than",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_not_read_is_refused_with_its_line(command, monkeypatch, statement, words):
    monkeypatch.setattr(unrolling, "MAX_UNROLLED", 5_000)
    Path("c.qasm").write_text(f"{QASM3}qubit[2] q; /* two\nlines */ bit[2] c; h q;\n{statement}\n")
    run = command("verify", "c.qasm")
    assert run.is_refusal("c.qasm, line 5: ", words), run


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("rz(1/2 * pi) q[0];", "whole numbers divide without a fraction"),
        ("c[1] = measure q[2]; if (int[2](c) == 2) z q[0];", r"int\[2\] is signed"),
        ("#pragma braket result probability all", "result type"),
    ],
)
def test_a_reading_that_may_surprise_gets_a_note(statement, words):
    start = f"{QASM3}qubit[3] q; bit[2] c; h q[0:1]; cz q[0], q[1]; x q[3 / 2]; x q[1];\n"
    with pytest.warns(gs.InputNote, match=f"line 4: .*{words}"):
        assert gs.verify(start + statement, PAIR).ok
    with warnings.catch_warnings(action="error"):
        assert gs.verify(f"{start}rz({2 * pi}) q[0];", PAIR).ok
