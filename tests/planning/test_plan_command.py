"""`graphstates plan`, and the files that `network` replays."""

import json
from pathlib import Path

import networkx as nx
import pytest

import graphstates as gs
from graphstates._planning import plan_search
from tests.planning.maps import bare, fibres, hardware, split, valley


@pytest.fixture(autouse=True)
def short_searches(monkeypatch, request):
    """These tests are about files and words, for which any plan serves."""
    if "quick_look" in request.node.name:
        return
    monkeypatch.setattr(plan_search, "_WORK_PER_PART", 60)
    monkeypatch.setattr(plan_search, "_HASTES", (0.02, 1.0))
    monkeypatch.setattr(plan_search, "_ROUNDS", ((2, 4000),))


@pytest.fixture
def files(command):
    rows = (f"{u},{v},{km}\n" for u, v, km in valley().edges(data="length_km"))
    Path("map.csv").write_text("source,target,length_km\n" + "".join(rows))
    split().save("p.json")
    bare([("Ulm", "Zell")]).save("pair.json")


def replayed(command, folder, source="map.csv", saved="protocol.json"):
    """With another seed, so that no shot is the same."""
    options = ["--settings", f"{folder}/settings.toml", "--shots", 10_000, "--seed", 5, "--json"]
    run = command("network", f"{folder}/{saved}", source, *options)
    assert run.status == 0, run.err
    return json.loads(run.out)


def agree(report, other):
    pairs = [(report["cycle_rate_hz"], other["cycle_rate_hz"])]
    clusters = (sorted(r["clusters"], key=lambda c: str(c["choice"])) for r in (report, other))
    pairs += [(a["fidelity"], b["fidelity"]) for a, b in zip(*clusters, strict=True)]
    overlap = all(a["low"] <= b["high"] and b["low"] <= a["high"] for a, b in pairs)
    return overlap and report["routes"] == other["routes"]


@pytest.mark.parametrize(
    "options",
    [
        "--hardware ion --memories 5 --memories Zell=7 --set Ulm.t2_ms=900 --hold-ms 20",
        "--hardware near-term --modes 10 --repeater-km 20 --swap-success 0.9 --purify 0",
    ],
)
def test_both_sides_of_a_saved_plan_replay_within_their_intervals(command, files, options):
    run = command(
        "plan", "p.json", "map.csv", *options.split(), "--shots", 10_000, "-o", "out", "--json"
    )
    plan = json.loads(run.out)
    assert run.status == 0 and plan["changes"]
    assert command("verify", "out/protocol.json").status == 0
    assert agree(plan["report"], replayed(command, "out"))
    assert agree(plan["report"]["on_demand"], replayed(command, "out/on-demand")["on_demand"])


def test_a_menu_gets_one_plan_for_all_its_choices(command, files):
    Path("west.txt").write_text("Ulm,Ohm\n")
    Path("east.txt").write_text("Ems,Rust\n")
    command("menu", "map.csv", "west.txt", "east.txt", "--rest", "--whole", "-o", "menu")
    options = ["--hardware", "ion", "--purify", 0, "--share", "west=3", "--share", "east=1"]
    run = command("plan", "menu", "map.csv", *options, "--shots", 10_000, "-o", "out", "--json")
    plan = json.loads(run.out)
    saved = [gs.Protocol.load(f"out/menu/{name}.json") for name in ("west", "east", "keep")]
    assert all(one.verify() and one.resource.edges == saved[0].resource.edges for one in saved)
    assert plan["report"]["shares"] == {"west": 0.75, "east": 0.25}
    assert agree(plan["report"], replayed(command, "out", saved="menu"))
    for later in plan["on_demand_plans"]:
        again = replayed(command, f"out/on-demand/{later['choice']}")
        assert agree(later["report"], again["on_demand"])
    assert len(plan["on_demand_plans"]) == 2


@pytest.mark.parametrize("names", [['a"b', "007", "Den Haag", "é -- x"], [3, 1, 10, 2]])
def test_awkward_names_survive_the_settings_file(command, names):
    topology = fibres(*((u, v, 10 * i + 5) for i, (u, v) in enumerate(nx.path_graph(names).edges)))
    Path("map.json").write_text(json.dumps(nx.node_link_data(topology, edges="edges")))
    wish, sites = bare(nx.complete_graph(["x", *names[1:]])), {"x": names[0]}
    options = {"sites": sites, "memories": {names[1]: 6}, "on_demand": False, "shots": 10_000}
    plan = gs.plan_network(wish, topology, provider=names[1], **options, **hardware())
    plan.save("out")
    assert plan.arguments["links"].fibres
    assert agree(plan.report.to_dict(), replayed(command, "out", "map.json"))


def test_the_json_is_the_plans_own_and_the_words_and_picture_tell_the_same(command, files):
    options = ["pair.json", "map.csv", "--hardware", "ion", "--shots", 2000]
    with pytest.warns(gs.InputNote):
        topology = gs.read_graph("map.csv")
    plan = gs.plan_network(gs.Protocol.load("pair.json"), topology, shots=2000, **hardware())
    assert json.loads(command("plan", *options, "--json").out) == plan.to_dict()
    out = command("plan", *options, "--plot", "plan.svg").out
    assert "heuristic" in out and str(plan.fidelity) in out and str(plan.on_demand.fidelity) in out
    assert plan.changes and all(change.description in out for change in plan.changes)
    picture = Path("plan.svg").read_text()
    assert all(words in picture for words in ("Zell", "Rate against fidelity", "purify"))


def test_a_missed_goal_is_saved_and_has_a_status(command, files):
    options = ["pair.json", "map.csv", "--hardware", "ion", "--purify", 0, "--shots", 2000]
    run = command("plan", *options, "--min-fidelity", 0.99, "-o", "out")
    assert run.status == 1 and "below 0.99" in run.out and Path("out/settings.toml").exists()
    run = command("plan", *options, "--no-on-demand", "--need", "fidelity=0.98")
    rows = {line.split()[0]: line for line in run.out.splitlines() if "now " in line}
    assert run.status == 0 and "needs 0.99" in rows["pair_fidelity"]
    assert "cannot alone" in rows["lifetime_ms"]
    assert command("plan", *options, "--no-on-demand", "--need", "fidelity=1").status == 1


def test_a_useless_best_plan_says_so(command, files):
    options = ["--loss-db-per-km", 3, "--lifetime-ms", 100, "--purify", 0, "--shots", 500]
    out = command("plan", "pair.json", "map.csv", *options).out
    assert all(words in out for words in ("below one half", "hopeless", "--repeater-km"))


def test_bad_options_are_refused_before_the_search(command, files):
    start = ("plan", "pair.json", "map.csv")
    assert command(*start, "--need", "speed=3").is_refusal("fidelity=X")
    assert command(*start, "--need", "fidelity=90").is_refusal("from 0 to 1")
    assert command(*start, "-o", "map.csv").is_refusal("map.csv")
    assert command(*start, "-o", "p.json").is_refusal("is a file")
    assert command(*start, "--purify", 9).is_refusal("--purify is 9")
    assert command(*start, "-o", "no/such").is_refusal("does not exist")
    Path("pair.json").rename("protocol.json")
    assert command("plan", "protocol.json", "map.csv", "-o", ".").is_refusal("also an input")


def test_network_names_plan_only_when_a_quick_look_does_better(command, files):
    options = ["map.csv", "--hardware", "ion", "--shots", 10_000]
    assert "`graphstates plan` does better" in command("network", "p.json", *options).out
    bare([("Ulm", "Ohm")]).save("near.json")
    assert "graphstates plan" not in command("network", "near.json", *options).out
