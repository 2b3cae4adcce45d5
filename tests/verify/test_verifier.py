import dataclasses
import random

import networkx as nx
import pytest
import stim

import graphstates as gs
from simulate._verify import exact_check, verifier
from tests.helpers import (
    CLIFFORDS,
    edge_set,
    expectation,
    flipped,
    named_graph,
    run_branch,
    works_on_every_outcome,
)


@pytest.fixture(params=["whole", "batches"])
def either_method(request, monkeypatch):
    if request.param == "batches":
        monkeypatch.setattr(verifier, "_TABLEAU_QUBITS", -1)
        monkeypatch.setattr(exact_check, "_SIGN_BATCH", 2)
        monkeypatch.setattr(exact_check, "_DETECTOR_BATCHES", (3, 3))


@pytest.fixture
def protocol():
    """Cuts the path e-d-c-b-a between c and b with one ancilla."""
    state = gs.GraphState(nx.path_graph("edcba"))
    state.measure(state.attach("cb", "anc"), "Y")
    return state.to_protocol()


def with_correction(protocol, qubit, **changes):
    old = protocol.corrections.get(qubit, gs.Correction())
    corrections = {**protocol.corrections, qubit: dataclasses.replace(old, **changes)}
    return dataclasses.replace(protocol, corrections=corrections)


def assert_witnessed(protocol, failure):
    simulator = run_branch(protocol, failure.outcomes)
    assert expectation(simulator, protocol.qubits, failure.stabilizer) != 1


FAULTS = {
    "S for S_DAG": lambda p: with_correction(p, "c", gate="S"),
    "stray Z": lambda p: with_correction(p, "e", gate="Z"),
    "missing feedback": lambda p: with_correction(p, "b", z_from=()),
    "extra feedback": lambda p: with_correction(p, "e", x_from=["anc"]),
    "extra resource edge": lambda p: dataclasses.replace(p, resource=flipped(p.resource, "ea")),
    "extra target edge": lambda p: dataclasses.replace(p, target=flipped(p.target, "ec")),
    "wrong basis": lambda p: dataclasses.replace(p, measurements={"anc": "X"}),
}


@pytest.mark.usefixtures("either_method")
class TestProtocols:
    def test_a_correct_protocol_passes_with_its_factors(self, protocol):
        result = gs.verify(protocol)
        assert result.ok
        assert result.factors == (frozenset("edc"), frozenset("ba"))
        assert len(result.checks) == 3

    @pytest.mark.parametrize("fault", FAULTS)
    def test_each_fault_is_rejected_with_a_witness(self, protocol, fault):
        broken = FAULTS[fault](protocol)
        result = broken.verify()
        assert not result
        assert result.failure.kind == "stabilizer"
        assert repr(result.failure.qubits[0]) in result.failure.message
        assert_witnessed(broken, result.failure)

    @pytest.mark.parametrize("clusters", [["ed", "cba"], ["edcba"], ["e", "dc", "ba"]])
    def test_a_false_cluster_list_is_rejected(self, protocol, clusters):
        result = dataclasses.replace(protocol, clusters=clusters).verify()
        assert result.failure.kind == "clusters"
        assert result.factors == protocol.clusters

    def test_the_verdict_is_that_of_trying_every_outcome(self):
        verdicts = []
        for seed in range(250):
            candidate = mutated(random_protocol(seed), random.Random(seed))
            result = candidate.verify()
            verdicts.append(result.ok)
            assert result.ok == works_on_every_outcome(candidate), seed
            if not result:
                assert_witnessed(candidate, result.failure)
        assert 30 < sum(verdicts) < 220

    def test_the_empty_protocol_passes(self):
        result = gs.Protocol(nx.Graph(), {}, {}, nx.Graph()).verify()
        assert (result.ok, result.factors) == (True, ())


def random_protocol(seed):
    rng = random.Random(seed)
    state = gs.GraphState(named_graph(seed, 8))
    for qubit in rng.sample(state.qubits, rng.randint(0, 3)):
        state.measure(qubit, rng.choice("XYZ"))
    return state.to_protocol()


def mutated(protocol, rng):
    qubit = rng.choice(list(protocol.target))
    sources = [source for source in protocol.measurements if rng.random() < 0.5]
    target = flipped(protocol.target, rng.sample(list(protocol.target), 2))
    resource = flipped(protocol.resource, rng.sample(protocol.qubits, 2))
    return rng.choice(
        [
            with_correction(protocol, qubit, gate=rng.choice(CLIFFORDS)),
            with_correction(protocol, qubit, x_from=sources),
            with_correction(protocol, qubit, z_from=sources),
            dataclasses.replace(protocol, resource=resource),
            dataclasses.replace(protocol, target=target, clusters=None),
        ]
    )


def test_factors_come_from_the_state_even_when_the_claim_is_false(protocol):
    kept = dataclasses.replace(protocol, measurements={"anc": "Z"})
    assert kept.verify().factors == (frozenset("abcde"),)


def test_a_protocol_cannot_hold_a_two_qubit_gate():
    with pytest.raises(gs.InputError, match="'CZ' is not a one-qubit Clifford"):
        gs.Correction("CZ")


@pytest.mark.parametrize("gate", ["CZ 0 4 0 4", "SWAP 0 4 0 4", "MPP X0*Z1", "CX 5 0 5 0"])
def test_a_non_local_gate_is_rejected_even_if_harmless(protocol, gate):
    result = gs.verify_circuit(protocol.to_stim() + stim.Circuit(gate))
    assert result.failure.kind == "non-local"
    assert 0 in result.failure.qubits


def test_a_tick_can_mark_the_distribution():
    pair = nx.path_graph(2)
    assert gs.verify_circuit(stim.Circuit("MR 0 1\nH 0 1\nCZ 0 1\nTICK[distribute]"), pair).ok
    late = gs.verify_circuit(stim.Circuit("RX 0 1\nTICK[Distribute]\nCZ 0 1"), pair)
    assert late.failure.kind == "non-local"


def test_a_circuit_is_checked_against_a_target_by_position(protocol):
    assert gs.verify_circuit(protocol.to_stim(), protocol.target).factors == protocol.clusters
    reordered = nx.empty_graph("abcde")
    reordered.add_edges_from(protocol.target.edges)
    assert gs.verify_circuit(protocol.to_stim(), reordered).failure.kind == "stabilizer"
    assert gs.verify_circuit(protocol.to_stim(), nx.path_graph(3)).failure.kind == "qubits"


def test_annotations_anywhere_change_no_verdict():
    steps = ["RX 0 1 2", "CZ 0 1 1 2", "MZ 1", "CZ rec[-1] 0", "CZ rec[-1] 2"]
    for kept, is_right in [(steps, True), (steps[:-1], False)]:
        for place in range(len(kept) + 1):
            # This detector is random, so the exact check would trip over it.
            note = "DETECTOR rec[-1]" if place > 2 else "QUBIT_COORDS(1, 1) 7"
            circuit = stim.Circuit("\n".join([*kept[:place], note, *kept[place:], "SHIFT_COORDS"]))
            assert gs.verify_circuit(circuit, nx.empty_graph([0, 2])).ok == is_right, place


def test_a_circuit_without_a_target_reports_its_state():
    circuit = stim.Circuit("H 0\nCX 0 2 0 4\nX 2 1\nMX 4\nCZ rec[-1] 0\nDETECTOR rec[-1]")
    result = gs.verify_circuit(circuit)
    assert result.ok
    assert result.factors == (frozenset({0, 2}), frozenset({1}))
    assert edge_set(result.graph) == {frozenset({0, 2})}
    expected = gs.GraphState.from_stabilizers(["XIX", "-ZIZ", "-IZI"])
    assert gs.GraphState(result.graph, result.gates) == expected


@pytest.mark.parametrize("ending", ["MX 2", "R 2"])
def test_a_state_that_varies_from_run_to_run_is_rejected(ending):
    result = gs.verify_circuit(stim.Circuit(f"H 0\nCX 0 1 0 2\n{ending}"))
    assert result.failure.kind == "stabilizer"


def test_a_measured_qubit_may_be_prepared_anew():
    circuit = stim.Circuit("RX 0 1\nCZ 0 1\nM 0\nCZ rec[-1] 1\nRX 0")
    assert gs.verify_circuit(circuit, nx.empty_graph(2)).ok
    assert gs.verify_circuit(circuit, nx.empty_graph(1)).ok


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("RX 0\nZ_ERROR(1) 0", "noise"),
        ("RX 0 1\nM(0.1) 0", "noise"),
        ("RX 0\nHERALDED_ERASE(0) 0", "noise"),
        ("RX 0\nCZ sweep[0] 0", "sweep"),
        ("RX 0\nMR 0", "no qubit unmeasured"),
        ("H 0\nCX 0 1\nMPP X0*X0", "repeats a qubit"),
        ("RX 0\nCZ rec[-1] 0", "cannot run"),
        ("H 10000000", "limit"),
        ("REPEAT 999999999999 {\nH 0\n}", "unrolls"),
    ],
)
def test_circuits_that_cannot_be_checked_are_refused(text, fault):
    with pytest.raises(gs.InputError, match=fault):
        gs.verify_circuit(stim.Circuit(text))


@pytest.mark.parametrize("text", ["H 0\nCX rec[-1] 1", "H 0 1 2\nM 2\nCX rec[-2] 0"])
@pytest.mark.parametrize("options", [{}, {"target": nx.path_graph(5)}, {"input_qubits": [1]}])
def test_an_outcome_from_before_the_first_measurement_is_refused(text, options):
    with pytest.raises(gs.InputError, match="CX reads an outcome from before the first"):
        gs.verify(stim.Circuit(text), **options)
