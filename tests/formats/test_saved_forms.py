"""Every format, saved in every ordinary way, gives the same graph."""

import gzip
import io
import random

import networkx as nx
import numpy as np
import pytest

from graphstates._formats.read_graph import read_graph
from tests.formats.samples import TEXT_SAMPLES, labelled_matrix, lines, npy, same_graph

SAVED_AS = {
    "clean": str.encode,
    "marked utf-8": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "doubled returns": lambda text: text.replace("\n", "\r\r\n").encode(),
    "blank rows": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "fenced": lambda text: f"```text\n{text}\n```\n".encode(),
}


@pytest.mark.parametrize("name", TEXT_SAMPLES)
def test_saved_forms_give_the_same_graph(read, name):
    text, expected = TEXT_SAMPLES[name]
    for form, save in SAVED_AS.items():
        assert same_graph(read(save(text), name.upper())[0], expected), form


@pytest.mark.parametrize("name", [name for name in TEXT_SAMPLES if name != "net.adjlist"])
def test_content_alone_tells_the_format(monkeypatch, recwarn, name):
    text, expected = TEXT_SAMPLES[name]
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert same_graph(read_graph("-"), expected)
    assert len(recwarn) == (name == "links.csv")


def test_random_graphs_survive_what_networkx_writes(read):
    rng = random.Random(1)
    for seed in range(40):
        graph = nx.gnp_random_graph(
            rng.choice([1, 2, 3, 4, 5, 8, 28, 60, 64]), rng.random() ** 3, seed
        )
        matrix = nx.to_numpy_array(graph)
        saved = io.BytesIO()
        np.savetxt(saved, matrix, delimiter=rng.choice(" ,;\t"))
        for content in [
            nx.to_graph6_bytes(graph, header=False),
            nx.to_sparse6_bytes(graph),
            "\n".join(nx.generate_gml(graph)),
            "\n".join(nx.generate_graphml(graph)),
            labelled_matrix(graph),
            saved.getvalue(),
            npy(matrix),
            str(matrix.astype(int).tolist()),
        ]:
            assert same_graph(read(content)[0], graph), content


def test_small_edge_lists_are_never_taken_for_something_else(read):
    """Short lists of small numbers are the ones that resemble matrices and counts."""
    rng = random.Random(2)
    refusals = []
    for _ in range(600):
        pairs = [rng.sample(range(rng.randint(3, 6)), 2) for _ in range(rng.randint(1, 5))]
        graph = nx.Graph(pairs)
        content = lines(rng.choice(["{} {}", "{},{}", "{} {} 1", "{};{};2,5", "{} {} {{}}"]), graph)
        try:
            assert same_graph(read(content)[0], graph), content
        except ValueError as error:
            refusals.append(str(error))
    assert len(refusals) < 30
    assert all("--format" in message or "--no-header" in message for message in refusals)
