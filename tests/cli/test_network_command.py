import csv
import json
from pathlib import Path

import networkx as nx
import pytest

import graphstates as gs
from tests.network.cases import town
from tests.protocols import two_clusters

SETTINGS = """
cz_error = 0.5
[parties.Bo]
t2_ms = 900
[links]
repeater_km = 50
success = 0.1
[fibres."Di -- Ed"]
success = 0.2
pair_fidelity = 0.9
[sites]
Ada = "Mill"
"""


@pytest.fixture
def network(command):
    two_clusters().save("p.json")
    nx.write_graphml(town(), "town.graphml")
    return lambda *options: command("network", "p.json", "town.graphml", "--shots", 500, *options)


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_options_override_the_file_and_give_what_python_gives(network):
    Path("n.toml").write_text(SETTINGS)
    options = ["--cz-error", 0.01, "--success", 0.3, "--site", "Cy=Ford", "--seed", 3, "--json"]
    own = ["--set", "Ed--Di.success=0.05", "--set", "Ed.measurement_error=0.1"]
    document = strict_json(network("--settings", "n.toml", *options, *own).out)
    fibre = {("Di", "Ed"): {"success": 0.05, "pair_fidelity": 0.9}}
    parties = {"Bo": {"t2_ms": 900}, "Ed": {"measurement_error": 0.1}}
    report = gs.simulate_network(
        two_clusters(),
        town(),
        links=gs.LinkModel(repeater_km=50, success=0.3, fibres=fibre),
        noise=gs.NoiseModel(cz_error=0.01, parties=parties),
        sites={"Ada": "Mill", "Cy": "Ford"},
        shots=500,
        seed=3,
    )
    assert set(document) == set(vars(report))
    assert document == report.to_dict()
    assert document["rate_hz"] == vars(report.rate_hz)
    pair, cluster = document["clusters"][1], report.clusters[1]
    assert set(pair) == set(vars(cluster))
    assert (pair["qubits"], pair["fidelity"]) == (["Di", "Ed"], vars(cluster.fidelity))
    assert pair["error_rates"][1] == {"qubit": "Ed", **vars(cluster.error_rates["Ed"])}
    assert document["on_demand"]["response_ms"] == vars(report.on_demand.response_ms)
    assert document["fibres"][0] == vars(report.fibres[0]) | {"sites": ["Ford", "Di"]}


def test_one_file_serves_both_models_and_both_commands(network, command):
    Path("n.toml").write_text(SETTINGS)
    assert gs.NoiseModel.load("n.toml") == gs.NoiseModel(
        cz_error=0.5, parties={"Bo": {"t2_ms": 900}}
    )
    assert gs.LinkModel.load("n.toml").fibres == {
        "Di -- Ed": {"success": 0.2, "pair_fidelity": 0.9}
    }
    assert command("noise", "p.json", "--settings", "n.toml", "--shots", 9).status == 0
    Path("n.toml").write_text("t2_ms = 5\n[parties.Bo]\nt2_ms = 1")
    assert network("--settings", "n.toml").status == 0
    Path("n.toml").write_text("lifetime_ms = 5")
    assert network("--settings", "n.toml").is_refusal("n.toml", "under a line [links]")
    Path("n.toml").write_text("[link]\nlifetime_ms = 5")
    with pytest.raises(gs.InputError, match="did you mean links"):
        gs.LinkModel.load("n.toml")


def test_the_summary_says_what_was_chosen_and_what_is_slow(network):
    out = network().out
    assert "lengths from 'length_km', in km" in out
    assert "(chose the quickest scheme and provider)" in out
    assert "Slowest fibres\n  Ford -- Di " in out
    assert "200 km  40 s a pair" in out


def test_json_has_no_infinity(network):
    document = strict_json(network("--set", "Cy--Ford.success=0", "--shots", 1, "--json").out)
    assert document["delivery_ms"]["high"] == "inf"
    assert "inf" in [fibre["wait_ms"] for fibre in document["fibres"]]


def test_a_sweep_gives_csv_and_a_plot(network):
    pytest.importorskip("matplotlib")
    options = ["--repeater-km", 25, "--lifetime-ms", 500, "--sweep", "hold_ms=0:200:3"]
    printed = network(*options).out
    fidelities = [float(row["fidelity"]) for row in csv.DictReader(printed.splitlines())]
    assert fidelities[0] > fidelities[1] > fidelities[2]
    assert network(*options, "--csv", "s.csv", "--plot", "s.svg").out == ""
    assert Path("s.csv").read_text() == printed
    assert "hold (ms)" in Path("s.svg").read_text()
    assert strict_json(network("--sweep", "Bo.t2_ms=1,inf", "--json").out)["values"] == [1, "inf"]


def test_noise_points_here_only_when_delivery_is_hopeless(network, command):
    notes = [command("noise", "p.json", "--length-km", km, "--shots", 9).err for km in (5, 80)]
    assert ["graphstates network" in note for note in notes] == [False, True]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--success 1.2", "from 0 to 1"),
        ("--provider Atlantis", "no site is named 'Atlantis'"),
        ("--site Ada", "QUBIT=SITE"),
        ("--set Ada.success=1", "names no fibre"),
        ("--set Ada--Mill.length_km=-1", "length_km is -1"),
        ("--sweep lifetime=1,2", "did you mean lifetime_ms"),
        ("--sweep success=0.5,2 --csv s.csv", "success is 2.0"),
        ("--csv s.csv", "--sweep"),
        ("--cutoff-ms 1", "never ends"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(network, arguments, words):
    assert network(*arguments.split()).is_refusal(words)
    assert sorted(path.name for path in Path().iterdir()) == ["p.json", "town.graphml"]


def test_a_second_sweep_makes_a_grid(network):
    grid = ["--sweep", "lifetime_ms=100,900", "--sweep", "Di -- Ed.success=0.1,0.3"]
    document = strict_json(network(*grid, "--csv", "g.csv", "--plot", "g.svg", "--json").out)
    assert document["values"] == [100, 100, 900, 900]
    assert document["grid"] == {"Di -- Ed.success": [0.1, 0.3] * 2}
    further = {("Di -- Ed", "success"): [0.1, 0.3]}
    sweep = gs.network_sweep(
        two_clusters(), town(), "lifetime_ms", [100, 900], grid=further, shots=500
    )
    assert document == sweep.to_dict()
    single = network("--lifetime-ms", 900, "--set", "Di -- Ed.success=0.1", "--json")
    causes_alone = {"advice": document["reports"][2]["advice"]}  # A sweep tries no remedy.
    assert document["reports"][2] == strict_json(single.out) | causes_alone
    assert Path("g.csv").read_text().startswith("lifetime_ms,Di -- Ed.success,shots,provider,")
    assert "on demand, Di -- Ed.success 0.3" in Path("g.svg").read_text()


TESTBED = """
[network]
hardware = "ion"
scheme = "edges"
provider = "Ford"
routes = [["Bo", "Mill", "Ford", "Cy"]]
request_hz = 0.5
[links]
pair_fidelity = 0.97
repeater_km = 25
modes = 10
memories = 9
[fibres."Di -- Ed"]
purify = 1
[sites]
Ada = "Mill"
[sites.Bo]
lifetime_ms = 500
"""


def test_hardware_file_and_options_override_each_other_in_turn(network):
    Path("n.toml").write_text(TESTBED)
    options = ["--modes", 50, "--midpoint", "--memories", "Mill=7", "--cz-error", 0.001]
    own = ["--set", "Cy.lifetime_ms=700", "--set", "Ford--Di.nested_swaps=true"]
    document = strict_json(network("--settings", "n.toml", *options, *own, "--json").out)
    links = gs.LinkModel.of_hardware(
        "ion",
        pair_fidelity=0.97,
        repeater_km=25,
        modes=50,
        midpoint=True,
        memories=9,
        fibres={"Di -- Ed": {"purify": 1}, "Di -- Ford": {"nested_swaps": True}},
        sites={"Bo": {"lifetime_ms": 500}, "Cy": {"lifetime_ms": 700}},
    )
    report = gs.simulate_network(
        two_clusters(),
        town(),
        links=links,
        noise=gs.NoiseModel.of_hardware("ion", cz_error=0.001),
        memories={"Mill": 7},
        scheme="edges",
        provider="Ford",
        routes=[["Bo", "Mill", "Ford", "Cy"]],
        sites={"Ada": "Mill"},
        request_hz=0.5,
        shots=500,
    )
    for name in ("fidelity", "response_ms", "cycle_rate_hz"):
        assert document[name] == vars(getattr(report, name))
    assert gs.NoiseModel.load("n.toml").cz_error == 0.005
    out = network("--settings", "n.toml", "--hardware", "near-term", "--request-hz", 2).out
    for words in ("model no one device", "success 0.3, ", " of 9 ", "at 2 Hz", "lost to waiting"):
        assert words in out
    assert network("--hardware", "abacus").is_refusal("choose from nv, siv, ion, near-term")
    assert network("--memories", 1).is_refusal("has 1 memory and needs")


def test_requests_choose_among_the_protocols_of_a_folder(command):
    Path("map.csv").write_text("source,target,km\na,b,5\nb,c,5\nc,d,5\n")
    Path("pairs.txt").write_text("a b\nc d\n")
    Path("three.txt").write_text("a b c\nd\n")
    assert command("menu", "map.csv", "pairs.txt", "three.txt", "--whole", "-o", "menu").status == 0
    run = ["network", "menu", "map.csv", "--shots", 1000, "--request-hz", 20]
    assert "the shares keep 0, pairs 0.5, three 0.5" in command(*run).out
    document = strict_json(command(*run, "--share", "three=3", "--share", "pairs=1", "--json").out)
    assert document["shares"] == {"three": 0.75, "pairs": 0.25}
    three = document["clusters"][0]
    assert (three["choice"], three["qubits"]) == ("three", ["a", "b", "c"])
    assert three["key_bits_per_s"]["value"] == pytest.approx(
        15 * three["key_bits_per_state"]["value"]
    )
    assert "no choice is named 'four'" in command(*run, "--share", "four=1").err


FIRST_VERSION = """
cz_error = 0.01
measurement_error = 0.005
hold_ms = 2
[parties.Ed]
t2_ms = 200
[links]
success = 0.3
lifetime_ms = 800
swap_success = 0.9
cutoff_ms = 25
[fibres."Bo -- Cy"]
pair_fidelity = 0.95
[sites]
Ada = "Mill"
"""


@pytest.mark.parametrize(
    ("scheme", "ms", "fidelity"), [("factory", 8.4, 0.767), ("edges", 8.09, 0.7284)]
)
def test_a_file_of_the_first_version_gives_the_released_figures(network, scheme, ms, fidelity):
    """They are from 2,000,000 shots. Fibres of 0 km leave the corrections nothing to change."""
    topology = town()
    nx.set_edge_attributes(topology, 0, "length_km")
    nx.write_graphml(topology, "town.graphml")
    Path("n.toml").write_text(FIRST_VERSION)
    options = ["--provider", "Ford", "--scheme", scheme, "--shots", 100_000, "--confidence", 0.999]
    document = strict_json(network("--settings", "n.toml", *options, "--json").out)
    for name, released in (("delivery_ms", ms), ("fidelity", fidelity)):
        assert document[name]["low"] <= released <= document[name]["high"]
