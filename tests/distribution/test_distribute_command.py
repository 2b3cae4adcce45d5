import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

import graphstates as gs
from tests.distribution.oracles import random_case

MAP = "source,target,length_km\nDelft,Ede,80\nEde,<Oss>,30\nDelft,<Oss>,200.5\n"


def test_the_summary_compares_with_one_pair_an_edge(command):
    status, out, _ = command("distribute", "complete:12", "--modules", "2x6")
    assert status == 0
    assert "Bell pairs: 1 (optimal)\nWith one pair an edge, on the same sites: 36\n" in out
    assert "0 -- 1: 1" in out


def test_qubits_live_at_the_site_of_their_name_unless_another_is_given(command):
    Path("map.csv").write_text(MAP)
    Path("state.txt").write_text("Delft guest\n")
    given = ("distribute", "state.txt", "--topology", "map.csv")
    assert "no site is given for the qubit 'guest'" in command(*given).err
    placed = (*given, "--site", "guest=<Oss>", "--json")
    assert json.loads(command(*placed).out)["links"] == [{"sites": ["Delft", "<Oss>"], "pairs": 1}]
    report = json.loads(command(*placed, "--link-costs", "length_km", "--plot", "map.svg").out)
    assert (report["value"], report["bell_pairs"], report["verified"]) == (110, 2, True)
    assert {"site": "Ede", "qubits": [], "capacity": None, "extra_qubits": 2} in report["sites"]
    assert {"<Oss>", "2 Bell pairs at a cost of 110"} <= {
        *ElementTree.parse("map.svg").getroot().itertext()
    }


@pytest.mark.parametrize(
    ("modules", "capacities"),
    [("2", [4, 4]), ("2x3,1", [3, 3, 1]), ("5, 2", [5, 2]), ("A=2,B=6", [2, 6])],
)
def test_modules_are_given_in_several_ways(command, modules, capacities):
    report = json.loads(command("distribute", "path:7", "--modules", modules, "--json").out)
    assert [site["capacity"] for site in report["sites"]] == capacities


def test_a_table_gives_sites_or_pins_and_a_protocol_gives_its_resource(command):
    Path("sites.csv").write_text("qubit,site\n0,A\n1,B\n2,A\n3,B\n")
    assert "Bell pairs: 2 (optimal)" in command("distribute", "path:4", "--sites", "sites.csv").out
    command("cluster", "path:4", "-o", "p.json")
    pinned = ("distribute", "p.json", "--sites", "sites.csv", "--modules", "A=2,B=3", "--json")
    held = [site["qubits"] for site in json.loads(command(*pinned).out)["sites"]]
    assert held == [[0, 2], [1, 3, "ancilla0"]]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), "the sites are not given"),
        (("--modules", "4x"), "--modules '4x': give up to"),
        (("--modules", "A=2,A=2"), "each name once"),
        (("--modules", "99999999x2"), "give up to 10,000 modules"),
        (("--modules", "2x1"), "hold 2 qubits, but the state has 4"),
        (("--site", "0"), "write QUBIT=SITE"),
        (("--modules", "2", "-o", "circuit.txt"), "end it in .stim, .qasm or .qpy"),
    ],
)
def test_bad_options_are_named(command, arguments, words):
    status, out, err = command("distribute", "path:4", *arguments)
    assert (status, out, list(Path().iterdir())) == (2, "", [])
    assert words in err


def test_the_picture_shows_the_pairs_on_each_link():
    made = gs.fewest_pairs(*random_case(3, 20, 5, 0))
    texts = [text.get_text() for text in gs.draw_distribution(made).axes[0].texts]
    assert texts[2 : 2 + len(made.pairs)] == [str(count) for count in made.pairs.values()]
    assert f"{made.value} Bell pairs" in made._repr_svg_()


@pytest.mark.parametrize("name", ["made.stim", "made.qasm", "made.qpy"])
def test_verify_reads_each_export_back_with_its_sites_outputs_and_signs(command, name):
    graph, sites, topology = random_case(7, 9, 5, 0)
    gates = dict(zip(graph, ["S", "H", "Y", "C_XYZ"], strict=False))
    made = gs.fewest_pairs(gs.GraphState(graph, gates), sites, topology)
    made.save(name)
    report = json.loads(command("verify", name, "--json").out)
    assert (report["verified"], report["compared"]) == (True, True)
    assert list(gs.verify(name).output_qubits.values()) == list(made.outputs.values())


def test_verify_rejects_an_export_with_a_wrong_sign_or_a_further_gate_between_sites():
    made = gs.fewest_pairs(*random_case(7, 9, 5, 0))
    first, *others = made.outputs.values()
    far = next(q for q in others if made.circuit_sites[q] != made.circuit_sites[first])
    signed, joined = made.to_qiskit(), made.to_qiskit()
    signed.z(first)
    joined.cz([first, first], [far, far])
    assert gs.verify(made.to_qiskit())
    assert [gs.verify(bad).failure.kind for bad in (signed, joined)] == ["stabilizer", "non-local"]


def test_the_logical_state_of_a_code_is_made_with_its_sign(command):
    Path("code.txt").write_text("XZZXI\nIXZZX\nXIXZZ\nZXIXZ\n")
    out = command(
        "distribute", "code.txt", "--logical=-ZZZZZ", "--modules", "3,2", "-o", "c.stim"
    ).out
    assert "Bell pairs: 2 (optimal)" in out
    for sign, status in (("-", 0), ("+", 1)):
        Path("state.txt").write_text(f"{Path('code.txt').read_text()}{sign}ZZZZZ\n")
        assert command("verify", "c.stim", "--target", "state.txt").status == status


@pytest.mark.parametrize(
    "table", ["qubit,site\n3,1\n1,1\n", "Module;Remark;Qubit\n1;;3\n1;x;1\n", "3 1\n1 1\n"]
)
def test_a_table_may_pin_a_few_qubits_to_numbered_modules(command, table):
    Path("pins.csv").write_text(table)
    out = command("distribute", "path:4", "--modules", "2x2", "--sites", "pins.csv", "--json").out
    made = gs.place_on_modules(gs.graph_family("path:4"), [2, 2], pinned={3: 1, 1: 1})
    assert json.loads(out) == {"file_format": None, **made.to_dict()}
    assert made.to_dict()["sites"][1]["qubits"] == [1, 3]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("0,A\n1\n", "line 2: '1' is not a qubit and its site"),
        ("0,A\n7,B\n", "line 2: no qubit is named '7'"),
        ("0,A\n0,B\n", "line 2: '0' has a site already"),
        ("0,A\n", "no site is given for the qubit 1; give each one with --site"),
    ],
)
def test_a_faulty_table_of_sites_is_refused(command, table, words):
    Path("sites.csv").write_text(table)
    assert words in command("distribute", "path:2", "--sites", "sites.csv").err
