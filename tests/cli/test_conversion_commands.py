import json
from pathlib import Path

import networkx as nx
import pytest

import graphstates as gs
from tests.helpers import edge_set


def check_saved(command, path, target):
    protocol = gs.Protocol.load(path)
    assert edge_set(protocol.target) == edge_set(target)
    for arguments in (["verify"], ["export", "--to", "stim"], ["noise"]):
        finished = command(*arguments, path)
        assert finished.status == 0, finished.err
    return protocol


def test_distance_saves_both_protocols(command):
    finished = command("distance", "path:6", "cycle:6", "--keep", "p.json", "-o", "c.json")
    assert "Distance: 1 (optimal, verified)" in finished.out
    path = check_saved(command, "p.json", nx.path_graph(6))
    cycle = check_saved(command, "c.json", nx.cycle_graph(6))
    assert path.ancillas == cycle.ancillas == ("ancilla0",)
    assert edge_set(path.resource) == edge_set(cycle.resource)


def test_distance_serves_several_graphs(command):
    graphs = ["path:5", "cycle:5", "star:5"]
    document = json.loads(command("distance", *graphs, "-o", "2", "-o", "3", "--json").out)
    assert document["verified"]
    assert document["value"] == len(document["ancillas"]) >= document["lower_bound"] > 0
    saved = check_saved(command, "3", nx.star_graph(4))
    assert [target["edges"] for target in document["targets"]] == [4, 5, 4]
    for entry in document["targets"][2]["measurements"]:
        assert entry["basis"] == saved.measurements[entry["qubit"]]
        assert set(entry["joined_to"]) == set(saved.resource[entry["qubit"]])
    assert len(document["targets"][2]["measurements"]) == len(saved.measurements)


def test_files_are_matched_by_name(command):
    Path("g.csv").write_text("Source,Target\nOslo,Rome\nRome,Bern\nBern,Riga\n")
    Path("h.csv").write_text("Source,Target\nRiga,Bern\nOslo,Rome\nBern,Rome\n")
    assert "locally equivalent" in command("distance", "g.csv", "h.csv").out
    assert command("distance", "g.csv", "path:4").is_refusal("only g.csv has 'Oslo'", "0, 1")


def test_vertex_minor_saves_its_protocol(command):
    finished = command("vertex-minor", "grid:4x4", "--ghz", "15, 0,3,12", "-o", "ghz.json")
    assert "yes (verified)" in finished.out
    assert not finished.err
    check_saved(command, "ghz.json", nx.star_graph([15, 0, 3, 12]))


def test_names_match_as_they_are_written(command):
    Path("g.csv").write_text('Source,Target\n1,"Bern, CH"\n"Bern, CH",2\n')
    Path("h.csv").write_text("Source,Target\n1,2\n")
    document = json.loads(command("vertex-minor", "g.csv", "h.csv", "--json").out)
    assert document["measurements"] == [
        {"qubit": "Bern, CH", "basis": "Y", "joined_to": ["1", "2"]}
    ]
    assert "measure 2 in Z" in command("vertex-minor", "g.csv", "--bell", '1, "Bern, CH"').out


def test_no_differs_from_out_of_time(command):
    crossing = ["vertex-minor", "cycle:8", "--bell", "0,4", "--bell", "2,6", "-o", "none.json"]
    finished = command(*crossing)
    assert (finished.status, "no (proven)" in finished.out) == (0, True)
    assert "not written" in finished.err
    assert json.loads(command(*crossing, "--json").out)["found"] is False
    assert command(*crossing, "--time-limit", 0)[:2] == (3, "")
    assert not Path("none.json").exists()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("distance path:3", "two graphs"),
        ("distance - -", "standard input"),
        ("distance path:3 cycle:3 -o a --keep ./a", "another output"),
        ("distance path:3 cycle:3 -o a -o b", "2 times"),
        ("distance path:3 cycle:3 --keep a -o missing/b", "does not exist"),
        ("vertex-minor path:3", "exactly one"),
        ("vertex-minor path:3 path:2 --ghz 0,1", "exactly one"),
        ("vertex-minor path:3 path:4", "only the target has 3"),
        ("vertex-minor path:3 --ghz 0,7", "named '7'"),
        ("vertex-minor path:3 --bell 0,1,2", "not two"),
        ("vertex-minor path:3 --bell 0,1 --bell 1,2", "repeat 1"),
    ],
)
def test_bad_input_is_refused(command, line, words):
    assert command(*line.split()).is_refusal(words)
    assert not list(Path().iterdir())


def test_typed_names_match_with_or_without_a_space_after_the_comma(command):
    nx.write_edgelist(nx.grid_2d_graph(2, 3), "grid.txt")
    document = json.loads(
        command("vertex-minor", "grid.txt", "--bell", '"(0,0)","(1, 2)"', "--json").out
    )
    assert {entry["qubit"] for entry in document["measurements"]} == {
        "(0, 1)",
        "(0, 2)",
        "(1, 0)",
        "(1, 1)",
    }


def test_fewest_gates_is_suggested_and_keeps_every_protocol_on_one_resource(command):
    pair = ("distance", "complete:6", "multipartite:3,3")
    plain = json.loads(command(*pair, "--json")[1])
    promised = plain["cz_gates_with_fewest_gates"]
    assert f"--fewest-gates would need at most {promised}" in command(*pair)[1]
    status, out, _ = command(*pair, "--fewest-gates", "--keep", "a.json", "-o", "b.json")
    keep, other = gs.Protocol.load("a.json"), gs.Protocol.load("b.json")
    assert status == 0 and keep.verify() and other.verify()
    assert keep.resource.edges == other.resource.edges
    assert len(keep.resource.edges) <= promised
    assert f"CZ gates: {len(keep.resource.edges)} (down from {plain['cz_gates']})" in out


def test_vertex_minor_counts_gates_and_is_silent_where_few_are_saved(command):
    out = command("vertex-minor", "complete:6", "--bell", "0,1", "--fewest-gates")[1]
    assert "CZ gates: 5 (down from 15)" in out
    assert "CZ gates" not in command("vertex-minor", "cycle:9", "--bell", "0,4")[1]
