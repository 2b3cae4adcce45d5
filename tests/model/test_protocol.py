import copy
import json
import pickle
import random
from pathlib import Path

import networkx as nx
import pytest

import graphstates as gs
from tests.helpers import works_on_every_outcome

VERSION_1 = Path(__file__).parents[1] / "data" / "protocol-version-1.json"
NAMES = ["Zürich", 7, "7", (1, ("x", 2.5)), frozenset({"p", 3})]


def example():
    state = gs.GraphState(nx.path_graph(NAMES))
    state.measure(state.attach([7, "7"]), "X", 0)
    state.measure(NAMES[3], "Y", 0)
    return state.to_protocol()


def test_saving_keeps_everything(tmp_path):
    example().save(tmp_path / "protocol.json")
    assert gs.Protocol.load(tmp_path / "protocol.json") == example()
    assert pickle.loads(pickle.dumps(example())) == example()


def test_a_version_1_file_opens_whole():
    protocol = gs.Protocol.load(VERSION_1)
    assert protocol.qubits == (*NAMES, "ancilla0")
    assert protocol.ancillas == ("ancilla0",)
    assert list(protocol.measurements.items()) == [("ancilla0", "X"), (NAMES[3], "Y")]
    assert works_on_every_outcome(protocol)
    assert protocol.verify().ok


def test_a_failed_save_keeps_the_old_file(tmp_path):
    path = tmp_path / "protocol.json"
    path.write_text("old")
    with pytest.raises(gs.InputError, match="no JSON form"):
        gs.GraphState(nx.empty_graph([object()])).to_protocol().save(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_protocol_is_safe_from_later_changes_to_its_graphs():
    graph = nx.path_graph(3)
    protocol = gs.Protocol(graph, {}, {}, graph.subgraph([0, 1, 2]))
    graph.add_edge(0, 2)
    assert (len(protocol.resource.edges), len(protocol.target.edges)) == (2, 2)


def load(tmp_path, document):
    (tmp_path / "edited.json").write_text(json.dumps(document))
    return gs.Protocol.load(tmp_path / "edited.json")


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"version": 2}, "format version 2 is newer"),
        ({"version": "1"}, "no format version"),
        ({"format": "other"}, "not a graphstates protocol"),
        ({"gates": []}, "unknown field 'gates'"),
        ({"resource": [[0, 9]]}, r"resource\[0\]: 9 is no qubit number"),
        ({"resource": [[0, 1], [1, 0]]}, "listed twice"),
        ({"target": [[0, 5]]}, "must not hold 'ancilla0'"),
        ({"qubits": list("aabcde")}, "'a' is listed twice"),
        ({"clusters": [[0]]}, "misses"),
        ({"corrections": [{"qubit": 0, "gate": "CZ", "x_from": [], "z_from": []}]}, "Zürich.*CZ"),
        ({"corrections": [{"qubit": 0, "gate": "H", "x_from": [1], "z_from": []}]}, "not measured"),
    ],
)
def test_a_faulty_file_is_refused_with_its_place(tmp_path, changes, fault):
    with pytest.raises(gs.InputError, match=rf"edited\.json: .*{fault}"):
        load(tmp_path, json.loads(VERSION_1.read_text()) | changes)


def places(value):
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


def test_a_tampered_file_is_refused_or_judged_rightly(tmp_path):
    rng = random.Random(0)
    original = json.loads(VERSION_1.read_text())
    junk = [None, True, -1, 0, 1, 2, 4, 5, 1.5, "", "X", "H", [], [None], [[]], {}, {"set": 1}]
    verdicts = set()
    for _ in range(1000):
        document = copy.deepcopy(original)
        container, key = rng.choice(list(places(document)))
        container[key] = rng.choice(junk)
        if rng.random() < 0.2:
            del container[key]
        try:
            protocol = load(tmp_path, document)
        except gs.InputError:
            verdicts.add("refused")
            continue
        verdicts.add(protocol.verify().ok)
        assert works_on_every_outcome(protocol) or not protocol.verify().ok
    assert verdicts == {"refused", True, False}
