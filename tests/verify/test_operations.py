"""Circuits as gates, checked on every input."""

import json
import random
from pathlib import Path

import networkx as nx
import pytest
import stim

import graphstates as gs
from tests.helpers import CLIFFORDS

pytestmark = pytest.mark.filterwarnings("ignore::graphstates.InputNote")

CX, SWAP = map(stim.Tableau.from_named_gate, ("CX", "SWAP"))
TELEPORTED_CNOT = """
H 1
CX 1 2
TICK[distribute]
CX 0 1 2 3
M 1
MX 2
CX rec[-2] 3
CZ rec[-1] 0
"""
SITES = [[0, 1], [2, 3]]


def random_gates(rng, qubits):
    pairs = (rng.sample(qubits, 2) for _ in range(8))
    return stim.Circuit("".join(f"{rng.choice(CLIFFORDS)} {u}\nCX {u} {v}\n" for u, v in pairs))


def test_without_input_qubits_it_says_that_one_input_was_checked():
    with pytest.warns(gs.InputNote, match="only one input was checked.*input_qubits"):
        result = gs.verify(stim.Circuit("CX 0 1"), SWAP)
    assert (result.ok, result.input_qubits, "one input" in result.checks[-1]) == (True, (), True)
    assert gs.verify(stim.Circuit("CX 0 1"), SWAP, input_qubits=[0, 1]).failure.kind == "operation"


def test_a_teleported_cnot_needs_both_corrections_and_its_sites():
    def verdict(text, **options):
        return gs.verify(
            stim.Circuit(text), CX, **{"sites": SITES, "input_qubits": [0, 3]} | options
        )

    assert verdict(TELEPORTED_CNOT).output_qubits == {0: 0, 3: 3}
    assert verdict(TELEPORTED_CNOT, output_qubits=[0, 3]).ok
    assert not verdict(TELEPORTED_CNOT, input_qubits=[3, 0])
    assert verdict(TELEPORTED_CNOT, sites=[]).failure.kind == "non-local"
    assert verdict(TELEPORTED_CNOT.replace("CX rec[-2] 3", "")).varies
    without_z = TELEPORTED_CNOT.replace("CZ rec[-1] 0", "")
    assert gs.verify(stim.Circuit(without_z), CX, sites=SITES).ok
    failure = verdict(without_z).failure
    assert "X on the input qubit 0 should become X(qubit 0) X(qubit 3)" in failure.message
    assert failure.outcomes[2] == 1


def test_a_teleported_gate_is_its_tableau_and_no_other():
    for seed in range(25):
        rng = random.Random(seed)
        gates = stim.Circuit("I 0 1 2") + random_gates(rng, [0, 1, 2])
        wanted = gates.to_tableau()
        moving = "H 3\nCX 3 4 1 3\nMX 1\nM 3\nCZ rec[-2] 4\nCX rec[-1] 4"
        circuit = gates + stim.Circuit(moving)
        result = gs.verify(circuit, wanted, input_qubits=[0, 1, 2])
        assert (result.ok, list(result.output_qubits), result.operation) == (
            True,
            [0, 4, 2],
            wanted,
        )
        assert gs.verify(circuit, input_qubits=[0, 1, 2]).operation == wanted
        name, place = rng.choice([c for c in CLIFFORDS if c != "I"]), rng.randrange(3)
        other = (gates + stim.Circuit(f"{name} {place}")).to_tableau()
        result = gs.verify(circuit, other, input_qubits=[0, 1, 2])
        assert (result.ok, result.missing_gates) == (False, {[0, 4, 2][place]: name})
        assert gs.verify(circuit, other, input_qubits=[0, 1, 2], up_to_local_cliffords=True).ok
        other = (gates + stim.Circuit("CZ 0 2")).to_tableau()
        assert not gs.verify(circuit, other, input_qubits=[0, 1, 2], up_to_local_cliffords=True)


@pytest.mark.parametrize(
    ("text", "kind"),
    [("R 0\nCX 0 1", "operation"), ("CX 0 1\nMX 0\nH 0", "operation"), ("CX 0 1 0 2", "entangled")],
)
def test_a_circuit_that_loses_its_input_is_no_gate(text, kind):
    for target in (None, CX):
        result = gs.verify(stim.Circuit(text), target, input_qubits=[0, 1], output_qubits=[0, 1])
        assert result.failure.kind == kind


def test_a_qiskit_clifford_or_circuit_is_a_gate_in_qiskits_order():
    info = pytest.importorskip("qiskit.quantum_info")
    for seed in range(5):
        gate = info.random_clifford(3, seed=seed)
        circuit = gate.to_circuit()
        for target in (gate, circuit):
            assert gs.verify(circuit, target, input_qubits=range(3)).ok
            assert not gs.verify(circuit.reverse_bits(), target, input_qubits=range(3))


@pytest.mark.parametrize(
    ("target", "inputs", "words"),
    [
        (nx.path_graph(2), [0, 1], "the target is a gate, and a Graph is none"),
        ("path:2", [0, 1], "'path:2' is none"),
        (stim.Circuit("CX 0 1\nM 0"), [0, 1], "measures or resets"),
        (CX, [0], "acts on 2 qubits, not 1"),
        (None, [], "not 0"),
        (CX, [0, 5], "qubit 5 is not in the circuit"),
    ],
)
def test_a_target_that_is_no_such_gate_is_refused(target, inputs, words):
    with pytest.raises(gs.InputError, match=words):
        gs.verify(stim.Circuit("CX 0 1"), target, input_qubits=inputs)


def test_the_command_takes_a_gates_name_or_file(command):
    Path("c.stim").write_text(TELEPORTED_CNOT)
    Path("gate.stim").write_text("H 1\nCZ 0 1\nH 1")
    line = ["verify", "c.stim", "--site", "0,1", "--site", "2,3", "--input-qubits", "0,3"]
    statuses = [command(*line, "--target", gate).status for gate in ("cnot", "gate.stim", "CZ")]
    assert statuses == [0, 0, 1]
    assert "X0 to X0 X3, Z0 to Z0" in command(*line).out
    assert json.loads(command(*line, "--json").out)["input_qubits"] == [0, 3]
    assert command(*line, "-o", "p.json").is_refusal("cannot be saved")
