"""Every form of a stabilizer state, wherever a graph is taken, compared in stim with signs."""

import inspect
import json
import random
import warnings
from pathlib import Path

import networkx as nx
import pytest
import stim
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford, PauliList, StabilizerState

import graphstates as gs
from graphstates import paper
from graphstates._formats.listing import build_graph
from graphstates._formats.stabilizer_files import looks_like_stabilizers, parse_stabilizers
from simulate._support import graph_form
from simulate._support.stabilizer_states import gates_of

pytestmark = pytest.mark.filterwarnings("ignore::graphstates.InputNote")

STEANE = ["IIIXXXX", "IXXIIXX", "XIXIXIX", "IIIZZZZ", "IZZIIZZ", "ZIZIZIZ"]
FIVE = ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]


def random_circuits(seed, size=6):
    """The same gates in stim and in Qiskit."""
    rng, ours, theirs = random.Random(seed), stim.Circuit(f"I {size - 1}"), QuantumCircuit(size)
    for _ in range(8 * size):
        gate = rng.choice(["h", "s", "x", "cx"])
        qubits = rng.sample(range(size), 1 + (gate == "cx"))
        ours.append(gate, qubits)
        getattr(theirs, gate)(*qubits)
    return ours, theirs


def random_state(seed, size=6):
    return random_circuits(seed, size)[0].to_tableau().to_stabilizers()


def every_form(seed):
    ours, theirs = random_circuits(seed)
    generators = ours.to_tableau().to_stabilizers()
    return [
        ours.to_tableau(),
        generators,
        (str(generator) for generator in generators),
        [generators[0] * generators[2], *generators, generators[1], stim.PauliString(6)],
        gs.GraphState.from_stim(ours),
        Clifford(theirs),
        StabilizerState(theirs),
        PauliList(Clifford(theirs).to_labels(mode="S")),
        list(PauliList(Clifford(theirs).to_labels(mode="S"))),
        read("\n".join(map(str, generators))),
    ]


def read(text, logical=None):
    return build_graph(parse_stabilizers(text, "state.txt", logical), "state.txt")


def layer(gates):
    return stim.Circuit("\n".join(f"{gate} {qubit}" for qubit, gate in gates.items()))


def holds(circuit, generators, seed=0):
    simulator = stim.TableauSimulator(seed=seed)
    simulator.do(circuit)
    return all(simulator.peek_observable_expectation(stim.PauliString(g)) == 1 for g in generators)


def preparing(generators):
    return stim.Tableau.from_stabilizers(generators).to_circuit()


@pytest.mark.parametrize("seed", range(6))
def test_keeping_the_network_gives_back_the_state_in_every_form(seed):
    for state in every_form(seed):
        result = gs.ancilla_integrity(state, 1)
        kept = result.keep_protocol.to_stim() + layer(result.gates_to_state)
        assert all(holds(kept, random_state(seed), run) for run in range(6))
        assert not holds(result.keep_protocol.to_stim(), random_state(seed))
        start = preparing(random_state(seed)) + layer(result.gates_to_graph)
        assert holds(start, gs.GraphState(result.original).stabilizers())


ARGUMENTS = {
    "k": 1,
    "t": 2,
    "max_k": 1,
    "u": 0,
    "v": 1,
    "vertex": 0,
    "side": [0, 1],
    "deleted": [0],
    "qubits": [0, 1],
    "partition": [[0, 1], [2, 3]],
    "choices": [[[0, 1], [2, 3]]],
    "perturbation": nx.empty_graph(4),
}


def takers():
    for module in (gs, paper):
        for function in filter(inspect.isfunction, (getattr(module, n) for n in module.__all__)):
            if next(iter(inspect.signature(function).parameters)) in ("graph", "g", "targets"):
                yield function


@pytest.mark.parametrize("function", list(takers()))
def test_every_function_that_takes_a_graph_takes_a_state(function):
    if function is paper.clique_gadget:
        with pytest.raises(gs.InputError, match="anticommute"):  # A gadget takes half a minute.
            function(["X", "Z"], 4)
        return
    state = ["-XXXX", "ZZII", "-IZZI", "IIZZ"]

    def call(given):
        values = ARGUMENTS | {"graph": given, "g": given, "h": given, "targets": [given, given]}
        values["k"] += 3 * (function is paper.ancilla_hardness_instance)
        parameters = inspect.signature(function).parameters.values()
        result = function(*(values[p.name] for p in parameters if p.default is p.empty))
        return result[-1] if function is gs.integrity_curve else result

    result, plain = call(state), call(gs.GraphState(state).graph)
    assert type(result) is type(plain)
    assert getattr(result, "value", None) == getattr(plain, "value", None)
    if hasattr(result, "keep_protocol"):
        assert result.keep_protocol == plain.keep_protocol
        assert result.gates_to_state == gs.GraphState(state).gates != plain.gates_to_state == {}


@pytest.mark.parametrize("seed", range(8))
def test_conversions_start_and_end_at_the_given_states(seed):
    first, other = random_state(seed), random_state(seed + 100)
    turn = layer({q: random.Random(seed + q).choice(["H", "S", "C_XYZ", "Y"]) for q in range(6)})
    second = [generator.after(turn) for generator in first]
    assert holds(preparing(first) + layer(gs.local_equivalence(first, second).gates), second)

    shifted = [(generator[1:] + generator[:1]) * generator.sign for generator in second]
    match = gs.local_equivalence(first, shifted, up_to_isomorphism=True)
    pulled = [
        stim.PauliString([g[match.relabelling[q]] for q in range(6)]) * g.sign for g in shifted
    ]
    assert holds(preparing(first) + layer(match.gates), pulled)

    sparse = gs.fewest_edges(first)
    assert holds(gs.GraphState(sparse.graph).to_stim() + layer(sparse.inverse_gates), first)

    shared = gs.with_fewest_gates(gs.distance(first, other))
    ends = zip(shared.protocols, shared.gates_to_states, (first, other), strict=True)
    assert all(holds(protocol.to_stim() + layer(gates), state) for protocol, gates, state in ends)


@pytest.mark.parametrize("rewrite", [lambda made: made, gs.with_fewest_gates])
def test_an_extraction_runs_from_the_given_state_to_the_wanted_one(rewrite):
    code, bell = gs.GraphState.from_stabilizers(FIVE, logical="1"), ["-XX", "-ZZ"]
    made = rewrite(gs.vertex_minor(code, bell))
    steps = made.to_stim()[2:]
    assert holds(made.to_stim()[:2], gs.GraphState(made.resource).stabilizers())
    whole = code.to_stim() + layer(made.gates_before) + steps + layer(made.gates_after)
    assert all(holds(whole, bell, run) for run in range(16))


@pytest.mark.parametrize("code", [STEANE, FIVE])
@pytest.mark.parametrize(("label", "sign", "pauli"), ["0+Z", "1-Z", "++X", "--X"])
def test_labels_mean_the_textbook_operators(code, label, sign, pauli):
    operator = sign + pauli * len(code[0])
    with pytest.warns(gs.InputNote, match=f"stabilized by \\{operator}"):
        state = gs.GraphState.from_stabilizers(code, logical=label)
    assert holds(state.to_stim(), [*code, operator])
    assert state == gs.GraphState.from_stabilizers(code, logical=[operator])
    assert state == gs.GraphState(read("\n".join(code), operator))


@pytest.mark.parametrize("seed", range(25))
def test_labels_on_random_codes_behave_as_qubits(seed):
    code = random_state(seed, 5)[:3]

    def overlap(first, second):
        states = [gs.GraphState.from_stabilizers(code, logical=label) for label in (first, second)]
        assert holds(states[0].to_stim(), code)
        tableaus = [stim.Tableau.from_stabilizers(state.stabilizers()) for state in states]
        a, b = (tableau.to_state_vector() for tableau in tableaus)
        return round(float(abs(a.conj() @ b) ** 2), 3)

    pairs = [("00", "01"), ("+r", "+l"), ("00", "0+"), ("0+", "+-"), ("00", "+r"), ("r+", "++")]
    assert [overlap(*pair) for pair in pairs] == [0, 0, 0.5, 0, 0.25, 0.5]


@pytest.mark.parametrize(
    ("state", "words"),
    [
        (STEANE, "leave 1 logical qubit open.*logical= in GraphState"),
        (["XX", "ZZ", "YY"], r"generator 2 \(\+YY\) contradicts"),
        (["XX", "XX", "ZI"], "generator 0 and generator 2 .* anticommute"),
        (PauliList(["iZ"]), "imaginary"),
        (["X99999999999"], "no Pauli string"),
        ([(0, 1), (1, 2)], "is a list, not a networkx graph"),
        ("XX", "is a str"),
    ],
)
def test_what_is_no_state_is_refused(state, words):
    with pytest.raises(gs.InputError, match=words):
        gs.ancilla_integrity(state, 1)


@pytest.mark.parametrize(
    ("logical", "words"),
    [
        ("00", "the code has 1 logical qubit"),
        (0, "give text"),
        (["ZIIII"], "logical operator 0 .* anticommute"),
        (["ZZ"], "has 2 qubits"),
        (["XZZXI"], "leave 1 logical qubit open"),
    ],
)
def test_a_bad_logical_state_is_refused(logical, words):
    with pytest.raises(gs.InputError, match=words):
        gs.GraphState.from_stabilizers(FIVE, logical=logical)


def test_a_wrong_graph_form_is_caught_in_stim(monkeypatch):
    monkeypatch.setattr(graph_form, "edges_and_cliffords", lambda _: ([(0, 1)], [0, 0]))
    assert not gs.GraphState(["XZ", "ZX"]).gates
    for wrong in (["-XZ", "ZX"], ["XX", "ZZ"]):
        with pytest.raises(gs.VerificationError):
            gs.GraphState(wrong)


def test_a_note_says_when_the_answer_depends_on_our_choice_of_graph():
    with pytest.warns(gs.InputNote, match="equivalent graphs"):
        gs.order_integrity(["XX", "ZZ"], 1)
    with warnings.catch_warnings(action="error"):
        gs.order_integrity(["-XZ", "ZY"], 1)
        gs.ancilla_integrity(["XX", "ZZ"], 1)


def test_gates_survive_networkx_files_but_not_a_renaming(tmp_path):
    graph = read("XXX\nZZI\n-IZZ")
    nx.write_graphml(graph, tmp_path / "state.graphml")
    assert gs.GraphState(nx.read_graphml(tmp_path / "state.graphml", int)) == gs.GraphState(graph)
    with pytest.warns(gs.InputNote, match="vertices have changed"):
        assert gates_of(nx.relabel_nodes(graph, {0: 2, 2: 0})) == {}


@pytest.mark.parametrize(
    "text",
    [
        "+ XZ_\n- ZXZ\n+ _ZY\n",
        "# a state\nstabilizers\nXZI\r\n\N{MINUS SIGN}ZXZ  # second\r\n\r\nIZY",
        "XZI, -ZXZ, IZY",
        "X Z I\n- Z X Z\nI Z Y",
        "+,X,Z,I\n-,Z,X,Z\n+,I,Z,Y",
        "g1 = X0*Z1\ng2 = -Z0 X1 Z2\ng3 = Z1*Y2",
        '[stim.PauliString("+XZ_"),\n stim.PauliString("-ZXZ"),\n stim.PauliString("+_ZY")]',
        "PauliList(['IZX', '-ZXZ', 'YZI'])",
    ],
)
def test_files_as_people_write_them(text):
    assert looks_like_stabilizers(text)
    assert gs.GraphState(read(text)) == gs.GraphState(["XZI", "-ZXZ", "IZY"])


def test_qubits_that_a_file_counts_from_one_keep_their_numbers():
    named = gs.GraphState.from_stabilizers(["XZ", "-ZY"], [1, 2])
    assert gs.GraphState(read("X1 Z2\n-Z1 Y2")) == named


@pytest.mark.parametrize(
    "text",
    ["X Y\nY Z", "XX,YY\nYY,ZZ", "X1 X2\nX2 X3", "0 1\n1 2", "X: Y Z\nY: X", "X Y Z\nY X", "I", ""],
)
def test_other_graph_files_do_not_look_like_stabilizers(text):
    assert not looks_like_stabilizers(text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("XX\n\nZI", "state.txt: line 1 and line 3 .* anticommute"),
        ("XZI\nZX\nIZX", "line 2 has 2 qubits"),
        ("XZI\nZQZ\nIZX", "line 2, 'ZQZ', is no Pauli string"),
        ("# nothing", "has no Pauli strings"),
    ],
)
def test_a_faulty_file_is_refused_with_its_line(text, words):
    with pytest.raises(gs.InputError, match=words):
        read(text)


def test_the_commands_take_a_code_and_print_its_gates(command):
    Path("code.txt").write_text("\n".join(STEANE))
    Path("bell.txt").write_text("+XX\n-ZZ")
    assert command("cluster", "code.txt").is_refusal("1 logical qubit", '"0" with --logical')
    assert command("cluster", "path:3", "--logical", "0").is_refusal("--logical needs")
    run = command("cluster", "code.txt", "--logical", "-", "--keep", "keep.json", "--json")
    assert "stabilized by -XXXXXXX" in run.err
    gates = {entry["qubit"]: entry["gate"] for entry in json.loads(run.out)["gates_to_state"]}
    assert holds(gs.Protocol.load("keep.json").to_stim() + layer(gates), [*STEANE, "-XXXXXXX"])
    run = command("vertex-minor", "code.txt", "bell.txt", "--logical", "0")
    assert "The state of the target is its graph's state followed by" in run.out
    assert "the logical state is not used" in run.err
