import json
from pathlib import Path

import pytest

import graphstates as gs

NETWORK = (
    'Source,Target\nAda,"Bo, Jr"\n"Bo, Jr",Cy\nCy,Dee\nDee,Eve\nDee,Flo\nEve,Flo\nCy,"Bo, Jr"\n'
)


def test_the_summary_tells_the_whole_story(command):
    Path("net.csv").write_text(NETWORK)
    status, out, err = command("cluster", "net.csv", "-k", 1)
    assert status == 0
    assert "1-ancilla integrity: 3 (optimal, verified)" in out
    assert "6 before, 3 after" in out
    assert 'Ada, "Bo, Jr"' in out
    assert "measure ancilla0 in Y; it is joined to Cy, Dee" in out
    assert "if ancilla0 gives 1" in out
    assert "for every outcome" in out
    assert err.startswith("note: net.csv")


def test_long_lists_are_shortened_but_json_is_whole(command):
    assert len(command("cluster", "star:500").out) < 1000
    document = json.loads(command("cluster", "cycle:500", "--json").out)
    expected = {"qubits": 500, "edges": 500, "value": 499, "lower_bound": 499, "optimal": True}
    assert document.items() >= (expected | {"verified": True}).items()
    assert [len(cluster) for cluster in document["clusters"]] == [499, 1]


@pytest.mark.parametrize(("by", "value"), [("ancilla", 3), ("rank", 4), ("flip", 4)])
def test_the_budget_can_count_ancillas_or_rank(command, by, value):
    assert json.loads(command("cluster", "path:7", "--by", by, "--json").out)["value"] == value


def test_names_cannot_steer_the_terminal(command):
    Path("net.json").write_text(json.dumps({"nodes": [{"id": "\x1b[2J[red]"}], "links": []}))
    out = command("cluster", "net.json").out
    assert "\x1b" not in out
    assert "[red]" in out


def test_saved_protocols_verify_until_tampered_with(command):
    command("cluster", "grid:2x3", "-o", "split.json", "--keep", "keep.json")
    assert command("verify", "split.json").status == 0
    assert command("verify", "keep.json", "--target", "grid:2x3").status == 0
    assert command("verify", "split.json", "--target", "grid:2x3").status == 1
    document = json.loads(Path("split.json").read_text())
    document["corrections"].pop()
    Path("split.json").write_text(json.dumps(document))
    status, out, _ = command("verify", "split.json", "--json")
    failure = json.loads(out)["failure"]
    assert (status, failure["kind"], failure["outcomes"][0][0]) == (1, "stabilizer", "ancilla0")


def test_a_circuit_verifies_with_or_without_a_target(command):
    Path("swap.stim").write_text("RX 0 1 2\nCZ 0 1 1 2\nMY 1\nS 0 2\nCZ rec[-1] 0 rec[-1] 2\n")
    status, out, _ = command("verify", "swap.stim")
    assert (status, "0 - 2" in out, "Z on 0" in out) == (0, True, True)
    status, out, _ = command("verify", "swap.stim", "--target", "path:2")
    assert (status, "wrong sign" in out) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("cluster nowhere.gml", ["nowhere.gml", "no such file"]),
        ("cluster path:4 -k -1", ["k is -1"]),
        ("cluster path:4 -k two", ["-k", "integer"]),
        ("cluster path:4 -k 2 --by flip", ["--by rank"]),
        ("cluster path:4 --time-limit -3", ["time limit"]),
        ("cluster path:4 --keep keep.json -o no/such.json", ["no/such.json", "folder"]),
        ("cluster", ["GRAPH"]),
        ("cluster path:4 -o same.json --keep ./same.json", ["same.json", "another output"]),
        ("cluster cut.json -o cut.json", ["cut.json", "also an input"]),
        ("cluster path:4 -o -", ["file name"]),
        (f"cluster path:4 -o {'n' * 300}", ["too long"]),
        ("export cut.json --to qpy -o x.stim", ["x.stim", "agree"]),
        ("verify bad.stim", ["bad.stim, line 3", "FOO"]),
        ("verify noisy.stim", ["noisy.stim", "noise"]),
        ("verify deep.stim", ["deep.stim", "nest"]),
        ("verify cut.json", ["cut.json, line 1"]),
    ],
)
def test_bad_input_gets_one_line_and_leaves_no_file(command, arguments, words):
    files = {
        "bad.stim": "REPEAT 2 {\nH 0\nFOO 1\n}",
        "noisy.stim": "RX 0\nZ_ERROR(1) 0",
        "deep.stim": "REPEAT 1 {\n" * 200_000,
        "cut.json": '{"format": ',
    }
    for name, text in files.items():
        Path(name).write_text(text)
    assert command(*arguments.split()).is_refusal(*words)
    assert {path.name for path in Path().iterdir()} == set(files)


def test_a_contradicted_answer_exits_with_1(command, monkeypatch):
    monkeypatch.setattr("graphstates._states.pauli_frame.PauliFrame._sources", lambda *_: [])
    status, out, err = command("cluster", "path:5", "-o", "never.json")
    assert (status, out, Path("never.json").exists()) == (1, "", False)
    assert "contradicts" in err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_protocol_saved_again_by_an_editor_still_opens(command, encoding):
    command("cluster", "path:5", "-o", "first.json")
    Path("second.JSON").write_text(Path("first.json").read_text(), encoding, newline="\r\n")
    assert gs.Protocol.load("second.JSON") == gs.Protocol.load("first.json")
