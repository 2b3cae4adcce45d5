import gzip
import random
import unicodedata
import warnings

import networkx as nx
import pytest

import graphstates as gs
from simulate._support import settings_file as settings
from tests.protocols import two_clusters

SAMPLE = """\
# A metropolitan network
length_km = 12.5
depolarizing = 1e-2
t2_ms = inf

[parties."Zürich"]
length_km = 40
gate_error = 0.001
"""
MODEL = gs.NoiseModel(
    length_km=12.5, depolarizing=0.01, parties={"Zürich": {"length_km": 40, "gate_error": 0.001}}
)


@pytest.fixture
def load(tmp_path):
    def from_content(content):
        path = tmp_path / "noise.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", gs.InputNote)
            return gs.NoiseModel.load(path)

    return from_content


VARIANTS = {
    **{name: SAMPLE.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "crlf": SAMPLE.replace("\n", "\r\n"),
    "cr": SAMPLE.replace("\n", "\r"),
    "no last newline": SAMPLE.rstrip(),
    "gzip": gzip.compress(SAMPLE.encode()),
    "indented": SAMPLE.replace("\n", "  \n\t"),
    "no-break spaces": SAMPLE.replace(" ", "\u00a0"),
    "bare name": SAMPLE.replace('"', ""),
    "case": SAMPLE.replace("length_km", "Length_KM").replace("parties", "Parties"),
    "hyphens": SAMPLE.replace("_", "-"),
    "quoted numbers": SAMPLE.replace("12.5", '"12.5"').replace("inf", "'inf'"),
    "british": SAMPLE.replace("izing", "ising"),
    "inline": SAMPLE.partition("[")[0] + "parties.'Zürich' = {length_km = 40, gate_error = 0.001}",
}


@pytest.mark.parametrize("name", VARIANTS)
def test_settings_as_people_save_them(name, load):
    assert load(VARIANTS[name]) == MODEL


REFUSALS = [
    ("gate_error = 1.5", "gate_error is 1.5; give a probability from 0 to 1"),
    ("gate_error = -0.1", "probability"),
    ("gate_error = nan", "probability"),
    ("gate_error = true", "plain number"),
    ('gate_error = "0,1"', "plain number"),
    ("# nothing\n", "holds no settings"),
    ("\ngate_error = 0,1", "line 2.*decimal point"),
    ("gate_error = .1", "digit on both sides"),
    ("gate_error = 1%", "not a percentage"),
    ("length_km = 10 km", "unit is in the name"),
    ("length_km = inf", "finite"),
    ("t2_ms = 0", "above 0"),
    ("gate_eror = 0.1", "did you mean gate_error"),
    ("gate_error = 0.1\ngate_error = 0.2", "line 2.*once"),
    ("gate_error = 0.1\nGate-Error = 0.2", "set twice"),
    ("pauli_x = 0.6\n[parties.a]\npauli_z = 0.6", "party 'a'.*add up to 1.2"),
    ("[parties.a]\ncz_error = 0.1", "one value for all"),
    ("[parties]\na = 3", "party 'a'.*table"),
    ("[[parties]]\nname = 'a'", r"\[parties.NAME\]"),
    ("[length_km]\na = 3", "under parties"),
    ("[parties.“a”]", "straight quotes"),
    ("[parties.St. Gallen]\nlength_km = 1", "party 'St'.*"),
    ("a = " + "[\n" * 200_000, "nested too deeply"),
    ("a." * 4000 + "a = 1", "dots"),
    ("a" * 20_000, "longer than"),
    ("length_km = " + "9" * 400, "digits"),
    ("length_km = " + "9" * 5000, "digits"),
]


@pytest.mark.parametrize(("text", "words"), REFUSALS, ids=range(len(REFUSALS)))
def test_bad_settings_name_the_place_and_the_remedy(text, words, load):
    with pytest.raises(gs.InputError, match=f"noise.toml.*{words}"):
        load(text)


def test_a_huge_file_is_refused(load, monkeypatch):
    monkeypatch.setattr(settings, "MAX_SETTINGS_BYTES", 100)
    with pytest.raises(gs.InputError, match="limit"):
        load(SAMPLE)


def test_a_mutated_file_gives_a_model_or_an_input_error(load):
    rng, outcomes = random.Random(0), set()
    protocol = two_clusters(["Zürich", "b", "c", "d", "e"])
    fragments = [b"", b"[", b"]", b"{", b'"', b"=", b".", b"\n", b"-", b"e9", b"\xff", b"\0", b"\\"]
    for _ in range(1500):
        data = bytearray(SAMPLE.encode())
        for _ in range(rng.randint(1, 3)):
            start, other = rng.randrange(len(data)), rng.randrange(len(data))
            data[start : start + rng.randint(0, 4)] = rng.choice([*fragments, data[other:][:20]])
        try:
            protocol.to_stim(noise=load(bytes(data)))
            outcomes.add("model")
        except gs.InputError as error:
            assert "\n" not in str(error)
            outcomes.add("refused")
    assert outcomes == {"model", "refused"}


def test_typed_names_find_numbers_tuples_and_other_accent_forms():
    graph = nx.empty_graph([7, (0, 1), "Zürich", "other"])
    protocol = gs.Protocol(graph, {}, {}, graph)
    typed = ["7", "(0,1)", unicodedata.normalize("NFD", "Zürich")]
    model = gs.NoiseModel(parties={name: {"pauli_z": 1} for name in typed})
    report = gs.noisy_fidelity(protocol, model, shots=1)
    assert [cluster.fidelity.value for cluster in report.clusters] == [0, 0, 0, 1]
    with pytest.raises(gs.InputError, match="two sets of values"):
        gs.noisy_fidelity(protocol, gs.NoiseModel(parties={7: {}, "7": {}}))
