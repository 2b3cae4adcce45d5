import json
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import stim

from simulate._support.backends import find_backend
from tests.protocols import two_clusters

qiskit = pytest.importorskip("qiskit")
from qiskit import qasm3, qpy  # noqa: E402
from qiskit_aer.primitives import SamplerV2  # noqa: E402


@pytest.fixture(autouse=True)
def saved(command):
    two_clusters().save("p.json")


def test_each_format_holds_the_protocols_circuit(command):
    protocol = two_clusters()
    assert stim.Circuit(command("export", "p.json", "--to", "stim").out) == protocol.to_stim()
    assert command("export", "p.json", "--to", "QASM3").out == qasm3.dumps(protocol.to_qiskit())
    assert command("export", "p.json", "-o", "c.QPY", "--measure", "x").status == 0
    with Path("c.QPY").open("rb") as stream:
        assert qpy.load(stream) == [protocol.to_qiskit(measure="X")]


@pytest.mark.parametrize(("backend", "branches"), [("fake_perth", 1), ("fake_guadalupe", 0)])
def test_a_fitted_export_is_physical_and_says_what_it_costs(command, backend, branches):
    pytest.importorskip("qiskit_qasm3_import")
    run = command("export", "p.json", "--to", "qasm3", "--backend", backend)
    counts = qasm3.loads(run.out).count_ops()
    assert "$1" in run.out
    assert counts.get("if_else", 0) == branches
    assert f"{counts['cx']} two-qubit gates" in run.err
    assert ("correct_readout" in run.err) == (not branches)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("export p.json", "--to stim"),
        ("export p.json -o c.stim --backend fake_fez", "--to qasm3"),
        ("export p.json -o c.qpy --backend fake_fezz", "did you mean fake_fez?"),
        ("export p.json -o c.qpy --backend fake_lima", "only 5"),
        ("export p.json -o c.qpy --backend ibm_example", "no IBM account"),
        ("experiment p.json --shots 0", "shots"),
        ("experiment p.json --submit --backend fake_fez", "real device"),
        ("instructions p.json --party Zed", "no party is named 'Zed'"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(command, arguments, words):
    assert command(*arguments.split()).is_refusal(words)
    assert [path.name for path in Path().iterdir()] == ["p.json"]


@pytest.mark.parametrize("line", ["export --to stim", "experiment", "instructions", "noise"])
def test_a_broken_protocol_goes_nowhere(command, line):
    replace(two_clusters(), corrections={}).save("p.json")
    run = command(*line.split(), "p.json")
    assert (run.status, run.out) == (1, "")
    assert command("export", "p.json", "--to", "stim", "--no-verify").status == 0


def test_a_backend_is_a_graph_source(command):
    document = json.loads(command("cluster", "backend:fake_guadalupe:9", "--json").out)
    assert (document["qubits"], document["edges"]) == (9, 8)
    assert command("cluster", "backend:fake_lima:6").is_refusal("only 5 qubits")


def test_a_missing_extra_gives_the_install_line(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "qiskit", None)
    assert command("export", "p.json", "--to", "qasm3").is_refusal('pip install ".[qiskit]"')


def test_the_experiment_reports_each_cluster(command):
    run = command("experiment", "p.json", "--backend", "fake_perth", "--shots", 300, "--json")
    document = json.loads(run.out)
    assert [cluster["qubits"] for cluster in document["clusters"]] == [
        ["Ada", "Bo", "Cy"],
        ["Di", "Ed"],
    ]
    assert all(0.5 < cluster["fidelity_bound"]["value"] < 1 for cluster in document["clusters"])
    assert (document["settings"], len(document["stabilizers"])) == (2, 5)
    assert "entangled: Di, Ed" in command("experiment", "p.json", "--shots", 50).out


def test_a_job_is_submitted_only_when_asked(command, ibm_service, monkeypatch):
    ibm_service.saved_accounts.return_value = {"default": {}}
    ibm_service.return_value.backend.return_value = device = find_backend("fake_perth")
    asked = []
    monkeypatch.setattr(
        "qiskit_ibm_runtime.Sampler", lambda mode: asked.append(mode) or SamplerV2()
    )
    line = ["experiment", "p.json", "--backend", "ibm_example", "--shots", 20]
    assert "simulated with the backend's noise" in command(*line).out
    assert asked == []
    run = command(*line, "--submit")
    assert asked == [device]
    assert "submitted job" in run.err
    assert "run on fake_perth" in run.out


def test_sheets_in_words_and_as_json(command):
    two_clusters(["a", "b", "c\x1b[2J\n", 4, "e"]).save("p.json")
    assert command("instructions", "p.json", "--party", "4", "--party", "hub").out.split("\n")[
        2:
    ] == [
        "Party 4 (qubit 3)",
        "  1. Apply S_DAG.",
        "  2. Receive the outcome of 'hub'.",
        "  3. Apply Z if the outcome of 'hub' is 1.",
        "",
        "Provider, ancilla 'hub' (qubit 5)",
        "  1. Measure in Y (outcome bit 0; 0 means eigenvalue +1).",
        "  2. Send the outcome to 'c\\x1b[2J\\n', 4.",
        "",
    ]
    sheets = json.loads(command("instructions", "p.json", "--json").out)["sheets"]
    assert [sheet["needs"] for sheet in sheets] == [[], [], ["hub"], ["hub"], [], []]
