import csv
import json
from pathlib import Path

import pytest

import graphstates as gs
from tests.protocols import two_clusters


@pytest.fixture
def noise(command):
    two_clusters().save("p.json")
    return lambda *arguments: command("noise", "p.json", "--shots", 2000, *arguments)


def test_options_override_the_file_and_give_what_python_gives(noise):
    Path("n.toml").write_text("length_km = 5\ncz_error = 0.5\n[parties.Bo]\npauli_x = 0.1")
    run = noise(
        "--settings",
        "n.toml",
        "--cz-error",
        0.01,
        "--set",
        "Bo.t2_ms=2",
        "--hold-ms",
        1,
        "--seed",
        3,
        "--json",
    )
    parties = {"Bo": {"pauli_x": 0.1, "t2_ms": 2}}
    model = gs.NoiseModel(length_km=5, cz_error=0.01, hold_ms=1, parties=parties)
    report = gs.noisy_fidelity(two_clusters(), model, shots=2000, seed=3)
    document = json.loads(run.out)
    assert document["delivery_probability"] == report.delivery_probability
    assert document["fidelity"] == vars(report.fidelity)
    assert document["clusters"][1] == {
        "qubits": ["Di", "Ed"],
        "fidelity": vars(report.clusters[1].fidelity),
        "direct_fidelity": vars(report.clusters[1].direct_fidelity),
    }


def test_the_summary_sets_direct_distribution_beside_the_protocol(noise, monkeypatch):
    monkeypatch.setattr("graphstates._cli.terminal._QUIET_SECONDS", 0)
    run = noise("--measurement-error", 1)
    (line,) = (line for line in run.out.splitlines() if line.startswith("Fidelity  "))
    assert line.split()[1::4] == ["0.0000", "1.0000"]
    assert "sampling: 100%" in run.err


def test_a_sweep_gives_csv_and_a_plot(noise):
    pytest.importorskip("matplotlib")
    printed = noise("--sweep", "Ed.length_km=0:100:3").out
    rows = list(csv.DictReader(printed.splitlines()))
    assert [(row["Ed.length_km"], row["delivery_probability"]) for row in rows] == [
        ("0.0", "1.0"),
        ("50.0", "0.1"),
        ("100.0", "0.01"),
    ]
    assert noise("--sweep", "Ed.length-km=0,50,100", "--csv", "s.csv", "--plot", "s.svg").out == ""
    assert Path("s.csv").read_text() == printed
    assert "<svg" in Path("s.svg").read_text()
    assert json.loads(noise("--sweep", "t2_ms=1,inf", "--json").out)["values"] == [1, "inf"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--depolarizing 1.2", "from 0 to 1"),
        ("--set Zed.length_km=1", "no party is named 'Zed'"),
        ("--set Bo.length_km", "has no ="),
        ("--set Bo.length_km=1,5", "no number"),
        ("--sweep pauli_z=0:2:3", "pauli_z is 2.0"),
        ("--sweep pauli_z=0:1:0.1", "FROM:TO:COUNT"),
        ("--sweep pauli_z=0:1:1e11", "FROM:TO:COUNT"),
        ("--sweep pauli_z=0,01,0,02", "decimal commas"),
        ("--sweep pauli_z=0 --csv s.csv --plot s.bmp", ".png"),
        ("--sweep pauli_z=0 --csv none/s.csv", "does not exist"),
        ("--csv s.csv", "--sweep"),
        ("--settings none.toml", "no such file"),
        ("--workers 0", "workers"),
        ("--scheduler nowhere", "tcp://HOST:PORT"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(noise, arguments, words):
    assert noise(*arguments.split()).is_refusal(words)
    assert [path.name for path in Path().iterdir()] == ["p.json"]


def test_a_second_sweep_makes_a_grid(noise):
    grid = ["--sweep", "length_km=0,25", "--sweep", "Bo.pauli_z=0,0.1,0.4"]
    document = json.loads(noise(*grid, "--csv", "g.csv", "--plot", "g.svg", "--json").out)
    assert document["values"] == [0, 0, 0, 25, 25, 25]
    assert document["grid"] == {"Bo.pauli_z": [0, 0.1, 0.4] * 2}
    options = {"grid": {("Bo", "pauli_z"): [0, 0.1, 0.4]}, "shots": 2000}
    sweep = gs.noise_sweep(two_clusters(), gs.NoiseModel(), "length_km", [0, 25], **options)
    assert document == sweep.to_dict()
    assert sweep.to_records()[4]["fidelity"] == sweep.reports[4].fidelity.value
    single = noise("--length-km", 25, "--set", "Bo.pauli_z=0.1", "--json")
    assert document["reports"][4] == json.loads(single.out)
    rows = list(csv.reader(Path("g.csv").read_text().splitlines()))
    assert (rows[0][:3], rows[5][:2]) == (["length_km", "Bo.pauli_z", "shots"], ["25.0", "0.1"])
    assert "direct, Bo.pauli_z 0.4" in Path("g.svg").read_text()
    assert "swept twice" in noise("--sweep", "t2_ms=1", "--sweep", "T2-ms=2").err
    assert "multiply" in noise("--sweep", "t2_ms=1:2:101", "--sweep", "hold_ms=1:2:100").err
