"""stim circuits with sites, chosen outputs, other targets and missing gates."""

import dataclasses
import json
import random
import warnings
from pathlib import Path

import networkx as nx
import pytest
import stim

import graphstates as gs
from tests.helpers import CLIFFORDS, edge_set, flipped, named_graph, works_on_every_outcome
from tests.protocols import random_protocol, two_clusters

pytestmark = pytest.mark.filterwarnings("ignore::graphstates.InputNote")

TWO_SWAPS = """
H 0 2 4
CX 0 1 2 3 4 5 1 2
H 1
M 1 2
CX rec[-1] 3
CZ rec[-2] 3
CX 3 4
H 3
M 3 4
CX rec[-1] 5
CZ rec[-2] 5
H 5
"""
PAIR = nx.Graph(["ab"])


@pytest.mark.parametrize(
    "sites", [[[1, 2], [3, 4]], {1: "x", 2: "x", 3: "y", 4: "y"}, {"x": (1, 2), "y": (3, 4)}]
)
def test_gates_within_a_site_are_local(sites):
    result = gs.verify(stim.Circuit(TWO_SWAPS), PAIR, sites=sites)
    assert (result.ok, result.output_qubits) == (True, {"a": 0, "b": 5})
    assert "within one site" in result.checks[0]


@pytest.mark.parametrize("sites", [[], [[1, 2]], [[2, 3], [4, 5]]])
def test_gates_between_sites_are_not(sites):
    assert gs.verify(stim.Circuit(TWO_SWAPS), PAIR, sites=sites).failure.kind == "non-local"


def test_the_output_is_matched_in_the_order_given():
    circuit, path = stim.Circuit("RX 0 1 2 3\nCZ 0 2 2 1"), nx.path_graph("abc")
    assert gs.verify(circuit, path, output_qubits=[0, 2, 1]).ok
    assert not gs.verify(circuit, path, output_qubits=[0, 1, 2])
    failure = gs.verify(circuit, PAIR, output_qubits=[0, 2]).failure
    assert (failure.kind, failure.qubits[0]) == ("entangled", "qubit 1")


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"sites": [[1, 2], [2, 3]]}, "qubit 2 is listed twice"),
        ({"sites": [[1, 9]]}, "qubit 9 is not in the circuit"),
        ({"sites": [1, 2]}, "lists of qubit numbers"),
        ({"output_qubits": [0, "5"]}, "whole number"),
        ({"output_qubits": 2}, "no list"),
        ({"target": [(0, 1)]}, "the target is a list"),
    ],
)
def test_faulty_options_are_refused(options, fault):
    with pytest.raises(gs.InputError, match=fault):
        gs.verify(stim.Circuit(TWO_SWAPS), **options)


@pytest.mark.parametrize("mark", ["TICK[distribution]", "TICK[distirbute]", "H[distribute] 2"])
def test_a_near_miss_of_the_mark_is_refused(mark):
    with pytest.raises(gs.InputError, match=r"write TICK\[distribute\]"):
        gs.verify(stim.Circuit(f"RX 0 1 2\n{mark}\nCZ 0 1\nM 2"))


@pytest.mark.parametrize(
    ("ending", "words"),
    [("TICK[distribute]", "at TICK"), ("TICK[distill]\nM 2", "of qubit 2"), ("", "at the end")],
)
def test_the_result_says_where_distribution_was(ending, words):
    assert words in gs.verify(stim.Circuit(f"RX 0 1 2\nCZ 0 1\n{ending}")).distribution


def test_identities_are_local_and_a_measurement_may_reset():
    circuit = stim.Circuit("RX 0 1\nCZ 0 1\nMRX 0\nII 0 1\nCX rec[-1] 1\nH 1")
    assert gs.verify(circuit, nx.empty_graph(2)).ok
    assert gs.verify(circuit, nx.empty_graph(1)).ok


def test_an_ancilla_must_let_go():
    state = gs.GraphState(nx.path_graph("abc"))
    state.attach("ab", "kept")
    failure = state.to_protocol().verify().failure
    assert (failure.kind, failure.qubits[0]) == ("entangled", "kept")
    state = gs.GraphState(nx.path_graph("abc"))
    state.attach([], "idle")
    assert state.to_protocol().verify().ok


def test_a_rejection_uses_one_numbering_and_admits_that_the_state_varies(command):
    Path("c.stim").write_text("RX 0 1 2\nCZ 0 1 1 2\nMY 1\nS_DAG 0 2")
    status, out, _ = command("verify", "c.stim", "--target", "path:2")
    assert status == 1
    assert "X(qubit 0) Z(qubit 2) is not +1 when the outcomes are qubit 1: 1" in out
    assert "On one outcome it makes the graph state with the edges\n  0 - 2" in out
    assert "distribution: before the first measurement, of qubit 1" in out


def scrambled(graph, rng):
    return gs.GraphState(graph, {qubit: rng.choice(CLIFFORDS) for qubit in graph})


def test_a_target_may_be_a_state_or_a_tableau():
    for seed in range(20):
        state = scrambled(named_graph(seed, 5), random.Random(seed))
        tableau = stim.Tableau.from_stabilizers(state.stabilizers())
        for target in (state, tableau):
            assert gs.verify(state.to_stim(), target).ok
            assert not gs.verify(state.to_stim() + stim.Circuit("SQRT_XX 0 1 \n S 0"), target)


def test_missing_gates_are_found_exactly_when_there_are_any():
    verdicts = []
    for seed in range(150):
        rng = random.Random(seed)
        target = scrambled(named_graph(seed, rng.randint(2, 9), rng.random()), rng)
        other = target.copy()
        for qubit in rng.choices(other.qubits, k=5):
            other.local_complement(qubit)
        graph = flipped(other.graph, rng.sample(other.qubits, 2)) if seed % 2 else other.graph
        made = scrambled(graph, rng)
        result = gs.verify(made.to_stim(), target, up_to_local_cliffords=True)
        verdicts.append(result.ok)
        assert result.ok == bool(gs.local_equivalence(graph, target.graph)), seed
        assert gs.verify(made.to_stim(), target).missing_gates == result.missing_gates
        assert gs.GraphState(result.graph, result.gates) == made
        for qubit, gate in result.missing_gates.items():
            made.apply(qubit, gate)
        assert (made == target) == result.ok
    assert 75 < sum(verdicts) < 130


@pytest.mark.parametrize("gate", ["H", "X", "Y", "SQRT_X", "C_XYZ"])
def test_one_stray_gate_is_reported_as_one(gate):
    grid = nx.grid_2d_graph(3, 4)
    result = gs.verify(gs.GraphState(grid, {(1, 2): gate}).to_stim(), grid)
    assert (result.ok, list(result.missing_gates)) == (False, [(1, 2)])
    assert "all that is missing is" in result.failure.message


def test_fixed_gates_do_not_excuse_a_missing_feedback():
    protocol = dataclasses.replace(two_clusters(), corrections={})
    result = gs.verify(protocol, up_to_local_cliffords=True)
    assert (result.ok, result.varies, result.missing_gates) == (False, True, {})


def test_a_protocol_comes_back_from_its_circuit():
    for seed in range(20):
        protocol = random_protocol(seed, 6, 2)
        ancillas = [protocol.qubits.index(ancilla) for ancilla in protocol.ancillas]
        back = gs.Protocol.from_circuit(protocol.to_stim(), protocol, ancillas=ancillas)
        name = dict(zip(back.qubits, protocol.qubits, strict=True))
        assert edge_set(nx.relabel_nodes(back.resource, name)) == edge_set(protocol.resource)
        assert {name[q]: basis for q, basis in back.measurements.items()} == protocol.measurements
        assert tuple(map(name.get, back.ancillas)) == protocol.ancillas
        assert {q: c.gate for q, c in back.corrections.items()} == {
            q: c.gate for q, c in protocol.corrections.items()
        }


def steady_circuit(rng, size):
    """Random gates and measurements of all kinds, each with the Paulis that undo an outcome 1."""
    simulator, circuit = stim.TableauSimulator(), stim.Circuit()

    def do(text):
        circuit.append_from_stim_program_text(text)
        simulator.do(stim.Circuit(text))

    do(f"RY {' '.join(map(str, range(size)))}")
    for _ in range(4):
        for _ in range(4):
            u, v = rng.sample(range(size), 2)
            pair = rng.choice(["CZ", "CX", "ISWAP", "SQRT_YY", "XCY", "SWAP"])
            do(f"{rng.choice(CLIFFORDS)} {u}\n{pair} {u} {v}")
        do(rng.choice(["MPAD 1\nCY rec[-1] 0", f"SPP !X{u}*Y{v}", "TICK"]))
        p, q, sign = rng.choice("XYZ"), rng.choice("XYZ"), rng.choice(["", "!"])
        text, product = rng.choice(
            [
                (f"M{p} {sign}{u}", f"{p}{u}"),
                (f"MR{p} {sign}{u}", f"{p}{u}"),
                (f"M{p}{p} {sign}{u} {v}", f"{p}{u}*{p}{v}"),
                (f"MPP {sign}{p}{u}*{q}{v}", f"{p}{u}*{q}{v}"),
            ]
        )
        measured = stim.PauliString(product)
        kick = next((s for s in simulator.canonical_stabilizers() if not s.commutes(measured)), [])
        do(text)
        for qubit, pauli in enumerate(kick):
            if pauli and not (text.startswith("MR") and qubit == u):
                do(
                    rng.choice(
                        [f"C{'IXYZ'[pauli]} rec[-1] {qubit}", f"{'IXYZ'[pauli]}CZ {qubit} rec[-1]"]
                    )
                )
    return circuit


def test_any_circuit_with_one_result_becomes_a_protocol_for_it():
    for seed in range(60):
        circuit = steady_circuit(random.Random(seed), 4)
        options = {"sites": [range(4)], "output_qubits": range(4)}
        protocol = gs.Protocol.from_circuit(circuit, **options)
        made = gs.verify(circuit, **options)
        assert works_on_every_outcome(protocol), seed
        assert gs.GraphState(protocol.target, made.gates) == gs.GraphState.from_stim(circuit)


def test_a_faulty_circuit_becomes_no_protocol():
    with pytest.raises(gs.VerificationError, match="no Pauli that depends"):
        gs.Protocol.from_circuit(stim.Circuit("RX 0 1\nCZ 0 1\nM 1"))


def test_a_circuit_goes_on_to_the_other_commands(command):
    Path("c.stim").write_text(TWO_SWAPS)
    refused = command("instructions", "c.stim")
    assert (refused.status, "--site" in refused.err) == (1, True)
    assert command("verify", "c.stim", "--site", "1,2", "--site", "3 4", "-o", "p.json").status == 0
    assert gs.Protocol.load("p.json").ancillas == (1, 2, 3, 4)
    assert command("verify", "c.stim", "--site", "q1").is_refusal("--site", "like 1,2")
    assert command("verify", "p.json", "--site", "1,2").is_refusal("for circuits")
    assert command("export", "p.json", "-o", "again.stim").status == 0
    for line in ("instructions again.stim", "noise again.stim --shots 10"):
        run = command(*line.split())
        assert (run.status, "not to the circuit's own gates" in run.err) == (0, True)


def test_notebooks_show_short_tables_with_names_as_text():
    protocol = two_clusters(["<b>Ada", "Bo", "Cy", "Di", "Ed"])
    broken = dataclasses.replace(protocol, corrections={"<b>Ada": gs.Correction("Z")}).verify()
    for shown in (protocol, broken, protocol.instructions()["<b>Ada"]):
        assert "&lt;b&gt;Ada" in shown._repr_html_()
        assert "<b>" not in shown._repr_html_()
    assert repr(protocol.verify()) == "Verification(ok=True, checks=3, factors=2)"
    assert "ok=False" in repr(broken)
    lonely = gs.GraphState(nx.empty_graph(500)).to_protocol()
    assert max(len(lonely._repr_html_()), len(lonely.verify()._repr_html_())) < 2000


def test_a_graph_state_is_described_by_its_own_graph():
    for seed in range(40):
        graph = named_graph(seed, 7)
        result = gs.verify(gs.GraphState(graph).to_stim())
        numbered = nx.convert_node_labels_to_integers(graph)
        assert (edge_set(result.graph), result.gates) == (edge_set(numbered), {})


def test_a_circuit_is_a_graph_too(command):
    graph = nx.convert_node_labels_to_integers(named_graph(0, 7))
    Path("c.txt").write_text(f"{gs.GraphState(graph, {3: 'S'}).to_stim()}")
    with pytest.warns(gs.InputNote, match="followed by 1 one-qubit gate"):
        assert edge_set(gs.read_graph("c.txt")) == edge_set(graph)
    Path("swaps.stim").write_text(TWO_SWAPS)
    assert list(gs.read_graph("swaps.stim").edges) == [(0, 5)]
    Path("varies.stim").write_text("RX 0 1\nCZ 0 1\nM 1")
    assert command("cluster", "varies.stim").is_refusal("varies.stim", "gives no graph")


def test_a_target_whose_numbers_are_in_another_order_gets_a_note():
    circuit, target = stim.Circuit("RX 0 1 2 \n CZ 0 2 1 2"), nx.Graph([(0, 2), (1, 2)])
    with pytest.warns(gs.InputNote, match="vertex 2 is qubit 1; to match them by number"):
        assert not gs.verify(circuit, target)
    with warnings.catch_warnings(action="error"):
        assert gs.verify(circuit, target, output_qubits=target).ok
        assert gs.verify(stim.Circuit("RX 0 1 \n CZ 0 1"), nx.Graph([(1, 0)])).ok


def test_python_gets_keywords_and_the_command_gets_flags_in_the_same_data(command):
    Path("c.stim").write_text(TWO_SWAPS)
    data, printed = (
        gs.verify("c.stim").to_dict(),
        json.loads(command("verify", "c.stim", "--json").out),
    )
    assert data["failure"].pop("message").endswith("say so with sites=")
    assert printed["failure"].pop("message").endswith("say so with --site")
    assert data == printed


def test_the_target_may_be_the_logical_state_of_a_code(command):
    Path("code.txt").write_text("ZZI\nIZZ\n")
    Path("c.stim").write_text("H 0\nCX 0 1 0 2")
    line = ["verify", "c.stim", "--target", "code.txt"]
    assert [command(*line, f"--logical={state}").status for state in "+-0"] == [0, 1, 1]
    assert command(*line).is_refusal("logical")
    assert command("verify", "c.stim", "--logical", "0").is_refusal("--target")
