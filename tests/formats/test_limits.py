"""Oversized input is refused before memory is taken, and damaged input never crashes a parser."""

import gzip
import json
import os
import random
import tracemalloc

import networkx as nx
import pytest

from graphstates._formats.detection import FORMATS
from graphstates._formats.graph_family import graph_family
from simulate._support.errors import InputError
from simulate._support.graphs import check_simple
from tests.formats.samples import MATRIX, TEXT_SAMPLES, npy
from tests.formats.test_network_files import DOT, HUBS, MIDPOINTS, PAJEK
from tests.formats.test_structured import GML, GRAPHML, NODE_LINK

ENTITIES = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
ALIASED = "a{0}: &a{0} [*a{1}, *a{1}, *a{1}]\n"
#: Mutations of each sample. A long run sets this to some thousands.
ROUNDS = int(os.environ.get("GRAPHSTATES_FUZZ_ROUNDS", 250))
OVERSIZED = {
    "dimacs vertices": "p edge 100000000000 1\ne 1 2\n",
    "dimacs edges": "p edge 5 100000000000\ne 1 2\n",
    "graph6": "~~~~~~~~",
    "sparse6": ":~~~~~~~~",
    "json count": '{"nodes": 100000000000, "edges": []}',
    "json arrays": "[" * 200_000 + "]" * 200_000,
    "json objects": '{"a":' * 200_000,
    "gml": "graph [ " + "a [ " * 200_000,
    "graphml": "<graphml>" + "<a>" * 200_000,
    "gexf": "<gexf>" + "<a>" * 200_000,
    "dot": "graph " + "{" * 200_000,
    "dot products": "graph {" + "--".join(["{" + " ".join(map(str, range(4000))) + "}"] * 2) + "}",
    "pajek": "*Vertices 100000000000\n",
    "mtx": "%%MatrixMarket matrix array real general\n100000000000 100000000000\n",
    "python": "array(" + "[" * 2000 + "]" * 2000 + ")",
    "yaml": "---\n" + "[" * 200_000,
    "yaml aliases": "---\na0: &a0 ha\n" + "".join(ALIASED.format(i + 1, i) for i in range(30)),
    "yaml alias depth": "---\n- &a0 x\n" + "".join(f"- &a{i + 1} [*a{i}]\n" for i in range(200)),
    "entities": f'<!DOCTYPE g [<!ENTITY e0 "ha">{ENTITIES}]><graphml>&e9;</graphml>',
}


@pytest.fixture
def in_little_memory():
    tracemalloc.start()
    yield
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30_000_000


@pytest.mark.parametrize("kind", OVERSIZED)
def test_oversized_files(refusal, in_little_memory, kind):
    assert "limit" in refusal(OVERSIZED[kind])


def test_a_numpy_header_that_claims_too_much(refusal, in_little_memory):
    assert "not a whole" in refusal(
        npy(MATRIX).replace(b"(6, 6), }" + b" " * 10, b"(999999, 999999), }")
    )


def test_a_gzip_bomb(refusal, in_little_memory):
    assert "limit of 500 MB" in refusal(gzip.compress(b"0" * 5_000_000) * 2000)


def test_a_huge_file_is_refused_by_its_size(refusal, monkeypatch):
    monkeypatch.setattr("simulate._support.text.MAX_FILE_BYTES", 10)
    assert "limit" in refusal("0 1\n1 2\n2 3\n")


@pytest.mark.parametrize("name", TEXT_SAMPLES)
@pytest.mark.parametrize("things", ["vertices", "edges"])
def test_every_format_keeps_the_limits(refusal, monkeypatch, name, things):
    monkeypatch.setattr(f"graphstates._graphs.size_limits.MAX_{things.upper()}", 5)
    assert f"limit of 5 {things}" in refusal(TEXT_SAMPLES[name][0], name)


@pytest.mark.parametrize(
    "spec",
    [
        "grid:999999x999999",
        "heavy-hex:9999x9999",
        "complete:100000",
        "multipartite:9999,9999",
        "random:1000000,0.5",
        "random:" + "9" * 99,
        "planted:1000x1000",
        "planted:2x2,k=1000000000",
        *(f"{name}:100000000000" for name in ["path", "cycle", "star", "tree"]),
    ],
)
def test_oversized_families(in_little_memory, spec):
    with pytest.raises(InputError, match="limit"):
        graph_family(spec)


SEEDS = {name: text.encode() for name, (text, _) in TEXT_SAMPLES.items()} | {
    "matrix.npy": npy(MATRIX),
    "untidy.gml": GML.encode(),
    "untidy.graphml": GRAPHML.encode(),
    "untidy.json": NODE_LINK.encode(),
    "tiny.csv": b",a,b\na,0,1\nb,1,0\n",
    "typed.txt": b"sep=;\nTitle\n# u;v\n(0, 1);(1, 1) # x\n'a';b;{}\n",
    "untidy.dot": DOT.encode(),
    "untidy.net": PAJEK.encode(),
    "hubs.yaml": HUBS.encode(),
    "midpoints.json": json.dumps(MIDPOINTS).encode(),
    "lengths.csv": b"m,a,b,c\na,0,1500,inf\nb,1500,0,20\nc,inf,20,0\n",
    "grid.adjlist": b"#\n# GMT today\n(0, 0) (1, 0) (0, 1)\n(0, 1)\n(1, 0)\n",
    "attributes.edgelist": b"a b {'length': 3}\nb c {}\n",
    "colons.txt": b"0: 1 2\n1: [0, 2]\n2:\n",
}
OWN_FORMATS = [format for format in FORMATS if format != "circuit"]
PIECES = [
    *(bytes([byte]) for byte in b"\"'[]{}()<>,;:|#&-.\\ \t\n\r\0\xff01~?e"),
    *(
        word.encode()
        for word in ["null", "true", "NaN", "1e999", "-1", "9" * 12, "[]", "{}", "²", "٣"]
    ),
    b"9" * 5000,
]


def mutate(data, rng):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        stop = start + rng.choice([0, 0, 1, 1, 2, 5, 20, len(data)])
        elsewhere = data[rng.randrange(len(data) + 1) :][: rng.randint(1, 30)]
        data = data[:start] + rng.choice([b"", elsewhere, *rng.sample(PIECES, 3)]) + data[stop:]
    return data


@pytest.mark.parametrize("name", SEEDS)
def test_a_mutated_file_gives_a_graph_or_an_input_error(read, monkeypatch, name):
    monkeypatch.setattr("graphstates._graphs.size_limits.MAX_VERTICES", 1000)
    rng = random.Random(name)
    outcomes = set()
    for _ in range(ROUNDS):
        options = rng.choice(
            [{}, {}, {}, {"header": rng.random() < 0.5}, {"format": rng.choice(OWN_FORMATS)}]
        )
        try:
            graph, message = read(mutate(SEEDS[name], rng), name, **options)
            check_simple(graph)
            outcomes.add(type(graph))
        except InputError as error:
            message = str(error)
            assert message.isprintable()
            outcomes.add(InputError)
        assert len(message) < 2000
    assert outcomes == {nx.Graph, InputError}


def test_a_mutated_family_gives_a_graph_or_an_input_error(monkeypatch):
    monkeypatch.setattr("graphstates._graphs.size_limits.MAX_VERTICES", 100)
    rng = random.Random(0)
    specs = ["3x4", "5", "9,0.5,seed=1", "2x3,k=2", "2,3,4"]
    names = ["grid", "heavy-hex", "cycle", "tree", "random", "planted", "multipartite"]
    built = 0
    for _ in range(2000):
        arguments = mutate(rng.choice(specs).encode(), rng).decode(errors="replace")
        try:
            graph = graph_family(f"{rng.choice(names)}:{arguments}")
        except InputError as error:
            assert str(error).isprintable()
        else:
            assert list(graph) == list(range(len(graph)))
            built += 1
    assert built > 20
