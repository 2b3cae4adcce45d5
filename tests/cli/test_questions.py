import json
from pathlib import Path

import pytest

import graphstates as gs
from graphstates._search.clock import Clock

NO_LIMIT = ("--time-limit", "inf")


def answer(command, line):
    status, out, _ = command(*line.split(), "--json", *NO_LIMIT)
    assert status == 0
    return json.loads(out)


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("cluster cycle:30 -k 2", 14),
        ("cluster cycle:30 -k 2 --by rank", 15),
        ("cut grid:4x4 -k 3", 10),
        ("ancillas path:11 --size 3", 2),
        ("ancillas cycle:6 --part 0,1 --part 2,3 --part 4,5", 3),
        ("ancillas cycle:6 --part 0,1 --rest", 2),
        ("measure cycle:5", 3),
        ("measure cycle:5 --size 3", 2),
        ("measure path:7 -k 1", 3),
    ],
)
def test_each_question_gets_its_proven_answer(command, line, value):
    document = answer(command, line)
    assert (document["value"], document["lower_bound"], document["optimal"]) == (value, value, True)
    assert f"{value} (optimal" in command(*line.split(), *NO_LIMIT).out


def test_the_curve_lists_every_budget(command):
    assert [point["value"] for point in answer(command, "curve path:11 -k 3")["curve"]] == [
        11,
        5,
        3,
        2,
    ]


def test_an_unfinished_search_says_so(command):
    status, out, _ = command("cluster", "grid:9x9", "-k", 6, "--time-limit", 0)
    assert (status, "best found, lower bound" in out, "optimal" in out) == (0, True, False)


@pytest.mark.parametrize(
    "text", ["0,1\n2, 3\n\n4,5\n", "\ufeff# parts\r\n0;1;\r\n2;3;\r\n4;5;\r\n", "0 1\n2\t3\n4 5"]
)
def test_a_partition_file_is_read_as_people_write_it(command, text):
    Path("parts.txt").write_text(text, encoding="utf-8", newline="")
    assert answer(command, "ancillas cycle:6 --partition parts.txt -o p.json")["value"] == 3
    assert command("verify", "p.json").status == 0


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("ancillas cycle:6", ["exactly one"]),
        ("ancillas cycle:6 --part 0,1", ["misses 2, 3, 4, 5"]),
        ("ancillas cycle:6 --part 0,1 --part 1,2 --rest", ["repeats 1"]),
        ("ancillas cycle:6 --partition parts.txt", ["parts.txt, line 2", "'x'"]),
        ("ancillas cycle:6 --size 2 --whole", ["--keep-entangled"]),
        ("ancillas cycle:6 --part 0 --rest --keep-entangled", ["--whole"]),
        ("measure cycle:6 -k 1 --size 2", ["one of them"]),
    ],
)
def test_bad_questions_are_refused(command, line, words):
    Path("parts.txt").write_text("0,1\n2,x\n")
    assert command(*line.split()).is_refusal(*words)


def test_the_curve_can_be_plotted(command):
    assert command("curve", "path:11", "--plot", "curve.svg", *NO_LIMIT).status == 0
    assert "<svg" in Path("curve.svg").read_text()


@pytest.mark.parametrize(
    "text",
    [
        "node,cluster\n0,west\n1,west\n2,west\n3,east\n4,east\n5,east\n",
        "Who goes where\n\nRegion;Label;Node\nwest;a;0\nwest;b;1\nwest;c;2\neast;d;3\neast;e;4\n",
        "0\twest\n1\twest\n2\twest\n3\teast\n4\teast\n5\teast\n",
        "who,where\n0,1\n1,1\n2,1\n3,0\n4,0\n5,0\n",
        "node,cluster\n0.0,a\n1.0,a\n2.0,a\n3.0,b\n4.0,b\n5.0,b\n",
        "0 1\n1 1\n2 1\n3 0\n4 0\n5 0\n",
        "[[0, 1, 2], [3, 4, 5]]",
        '{"west": ["0", "1", "2"], "east": [3, 4, 5]}',
        '{"0": 7, "1": 7, "2": 7, "3": 8, "4": 8, "5": 8}',
        '{"value": 3, "clusters": [[0, 1, 2], [3, 4, 5]]}',
        json.dumps([{"id": node, "group": node // 3} for node in range(6)]),
    ],
)
def test_a_partition_may_be_a_table_or_json(command, text):
    Path("parts").write_text(text, encoding="utf-8")
    rest = " --rest" * ("Region" in text)
    document = answer(command, f"ancillas cycle:6 --partition parts{rest}")
    assert next(iter(document["groups"].values())) == [0, 1, 2]
    assert sorted(document["clusters"]) == sorted(document["groups"].values())
    assert len(document["groups"]) == 2 + bool(rest)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("node,cluster\n0,west\n9,east\n", ["parts, line 3", "'9'"]),
        ("node,cluster\n0,west\n1,\n", ["parts, line 3", "no group"]),
        ("node,cluster\n0,west\n0,east\n", ["parts repeats 0"]),
        ("node,cluster\n0,west\n", ["parts misses 1, 2"]),
        ('{"west": [0, 1, 2], "east": [3, 4, 9]}', ["parts, east", "9"]),
        ("[[0, 1, 2], [3, 4", ["not valid JSON"]),
        ("[0, 0, 0, 1, 1, 1]", ["holds no groups"]),
        ("# nothing\n", ["names no group"]),
    ],
)
def test_a_faulty_partition_file_is_refused_with_the_place(command, text, words):
    Path("parts").write_text(text, encoding="utf-8")
    assert command("ancillas", "cycle:6", "--partition", "parts").is_refusal(*words)


def test_broken_groups_are_named_and_whole_mends_them(command):
    line = "ancillas path:5 --part 0,1 --part 3,4 --rest"
    assert "Every group stays whole" in command(*line.split()).out
    Path("parts.json").write_text('{"a": [0], "hub": [1, 3, 4], "b": [2]}')
    Path("tee.txt").write_text("0 1\n1 2\n1 3\n3 4\n")
    line = "ancillas tee.txt --partition parts.json"
    out = command(*line.split()).out
    assert "hub falls into 2 clusters; cut off from its largest: 1" in out
    assert "--whole leaves each group as one cluster, for at most 1 more ancilla" in out
    plain, whole = answer(command, line), answer(command, f"{line} --whole")
    assert (plain["value"], plain["broken"], plain["alone"]) == (1, ["hub"], [0, 1, 2])
    assert (whole["value"], whole["broken"], whole["alone"]) == (2, [], [0, 2])


@pytest.mark.parametrize(
    ("line", "value", "kept"), [("cluster path:7", 3, 4), ("ancillas path:7 --size 3", 1, 2)]
)
def test_qubits_left_alone_are_reported_and_can_be_ruled_out(command, line, value, kept):
    out = command(*line.split()).out
    assert "Left alone: 1 qubit (3)\n  --keep-entangled leaves none alone" in out
    plain, entangled = answer(command, line), answer(command, f"{line} --keep-entangled")
    assert (plain["value"], plain["alone"], plain["keep_entangled"]) == (value, [3], False)
    assert (entangled["value"], entangled["alone"], entangled["optimal"]) == (kept, [], True)


def test_the_curve_can_keep_everyone_entangled(command):
    curve = answer(command, "curve path:11 -k 3 --keep-entangled")["curve"]
    assert [(point["value"], point["alone"]) for point in curve] == [
        (size, []) for size in (11, 6, 4, 3)
    ]


def test_fewest_gates_moves_both_protocols_to_one_resource(command):
    line = "cluster complete:8 -o split.json --keep keep.json"
    assert "--fewest-gates would need" in command(*line.split()).out
    document = answer(command, f"{line} --fewest-gates")
    assert document["cz_gates"] < document["cz_gates_before"]
    split, keep = (json.loads(Path(f"{name}.json").read_text()) for name in ("split", "keep"))
    assert len(split["resource"]) == document["cz_gates"]
    assert split["resource"] == keep["resource"]
    assert command("verify", "keep.json", "--target", "complete:8").status == 0


def test_group_names_that_look_alike_get_a_note(command):
    Path("parts.csv").write_text("node,cluster\n0,west\n1,West\n2,east\n")
    assert "'west' and 'West'" in command("ancillas", "path:3", "--partition", "parts.csv").err


def test_the_time_limit_is_shared_with_the_saving_of_gates(command, monkeypatch):
    limits, start = [], Clock.__init__

    def recording(clock, time_limit, *others):
        limits.append(time_limit)
        start(clock, time_limit, *others)

    monkeypatch.setattr(Clock, "__init__", recording)
    assert command("cluster", "complete:6", "--fewest-gates", "--time-limit", 20).status == 0
    whole, *parts = filter(None, limits)
    assert whole == 20 and len(parts) == 2 and max(parts) <= 12


def holds_all_of(document, data):
    if isinstance(data, dict):
        return all(key in document and holds_all_of(document[key], data[key]) for key in data)
    if isinstance(data, list):
        return len(document) == len(data) and all(map(holds_all_of, document, data))
    return document == data


def test_a_command_prints_its_results_dictionary(command):
    graph, other = gs.graph_family("tree:9"), gs.graph_family("cycle:9")
    Path("choice.txt").write_text("0,1,2,3\n4,5,6,7,8\n")
    for line, result, own in [
        ("cluster tree:9 -k 2 --by rank", gs.rank_integrity(graph, 2), "by k keep_entangled"),
        ("measure tree:9 --size 2", gs.pauli_persistency(graph, 2), ""),
        ("cut tree:9 -k 2", gs.most_balanced_cut(graph, 2), "k qubits edges"),
        ("distance tree:9 cycle:9", gs.distance(graph, other), ""),
        ("menu tree:9 choice.txt", gs.clustering_menu(graph, [[range(4), range(4, 9)]]), "saved"),
    ]:
        document, data = json.loads(command(*line.split(), "--json").out), result.to_dict()
        assert holds_all_of(document, data)
        added = {key for key in document.keys() - data.keys() if not key.startswith("cz_gates")}
        assert added == {"file_format", *own.split()}
