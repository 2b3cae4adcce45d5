"""Loose text is a graph only on evidence, and the advice for the rest gives the right graph."""

import io
import json
import random
import re

import networkx as nx
import pytest

from graphstates._formats.read_graph import read_graph
from simulate import InputError
from simulate._support.errors import InputNote
from tests.formats.samples import same_graph


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        ("North Hub East South Hub\nEast South Hub\nSouth Hub\nEast\n", "g.adjlist", "part of a"),
        ("Node 1 Node 2\nNode 2\n", "g.adjlist", "part of a name"),
        ("North Hub East {}\nEast West {}\n", "g.edgelist", "more than two names"),
        ("North Hub East\nSouth Hub West\n", "g.edgelist", "more than two names"),
        ("a/b/c\nb/c\nc\n", "g.adjlist", "no line holds two names"),
        ("1: 2 3\n2: 1\n3: 1\n\n1: 2\n2: 1 3\n3: 2\n", "g.lst", "line 5: a second graph"),
        ("1\t2\tyes\t(0-1)(0-2)\n2\t7\tno\t(0-1,2-3)\n", "g.tsv", "a graph of its own"),
        ('1,2,"[(0, 1), (1, 2)]"\n', "g.csv", "a graph of its own"),
        ("hub;n1;n2;n3\nn1;n4\nn5\n", "g.csv", "a vertex with its neighbours"),
        ("person,age\nAda,36\nBob,41\n", "g.csv", "unlike things"),
        ("step,fidelity\n1,0.99\n2,0.97\n", "g.csv", "unlike things"),
        ("k,fidelity\n1,0.9\n1,0.8\n2,0.8\n", "g.csv", "unlike things"),
        ("shots: 100\nbasis: X\n", "g.txt", "settings"),
        ("sender: alice\nreceiver: bob\n", "roles.yaml", "settings"),
        ("service:\n  port: 80\n", "g.txt", "holds no graph"),
        ("def f(x):\n    return x\n", "g.txt", "syntax"),
        ("The quick brown fox\njumps over the dog\n", "g.txt", "more than two names"),
    ],
)
def test_text_that_only_parses_is_refused(refusal, content, name, words):
    assert words in refusal(content, name)


@pytest.mark.parametrize(
    ("content", "name", "edges"),
    [
        (
            "(0, 0) (1, 0) (0, 1)\n(0, 1)\n(1, 0)\n",
            "g.adjlist",
            [((0, 0), (1, 0)), ((0, 0), (0, 1))],
        ),
        ("a:b:c\nb\nc\n", "g.adjlist", ["ab", "ac"]),
        ("Ada Bob Cleo\nBob Dan\n", "g.adjlist", [("Ada", "Bob"), ("Ada", "Cleo"), ("Bob", "Dan")]),
        ("hub ash fibre\nhub elm fibre\n", "g.txt", [("hub", "ash"), ("hub", "elm")]),
        ("ash elm fibre\nelm oak radio\n", "g.txt", [("ash", "elm"), ("elm", "oak")]),
        ("user,hub\na,1\nb,2\na,2\n", "g.csv", ["a1", "b2", "a2"]),
        ("left right {}\na b {}\nb c {}\n", "g.txt", [("left", "right"), "ab", "bc"]),
    ],
)
def test_text_with_evidence_is_read(read, content, name, edges):
    assert same_graph(read(content, name)[0], nx.Graph([tuple(map(str, edge)) for edge in edges]))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("content", "meanings"),
    [
        ("4 2\n1 2\n2 3\n", {"header=True": "12 23", "header=False": "42 12 23"}),
        ("0 1 2\n1 2\n", {'format="adjlist"': "01 02 12", 'format="edgelist"': "01 12"}),
        ("0 2\n2 0\n", {'format="matrix"': "01", 'format="edgelist"': "02"}),
        ("[[0,2],[2,0]]", {'format="matrix"': "01", 'format="edgelist"': "02"}),
        ("0 1 0\n1 0 2\n0 2 0\n", {'format="matrix"': "01 12", 'format="edgelist"': "01 02"}),
        ("[[1,3],[0,2],[1,3],[0,2]]", {'format="edgelist"': "13 02"}),
        ("a: 1\nb: 2\n", {'format="adjlist"': "a1 b2"}),
        ("3 2\n2\n1 3\n2\n", {'format="edgelist"': "32 13"}),
        ("a\nb\n", {'format="edgelist"': ""}),
        # No option reads these rightly, so none is offered.
        ("0-1, 1-2, 2-3\n", {}),
        (",a,b,c\na,0,1,0\nb,0,0,1\nc,0,1,0\n", {}),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", {}),
        ("0\t1,2\n1\t0,2\n2\t0,1\n", {}),
        ("1 a\n2 b\n#\n1 2\n", {}),
    ],
)
def test_each_keyword_in_an_error_gives_the_graph_that_it_stands_for(tmp_path, content, meanings):
    (path := tmp_path / "graph.txt").write_text(content)
    with pytest.raises(InputError) as caught:
        read_graph(path)
    advice = str(caught.value).removeprefix(str(path))
    assert "--" not in advice
    assert set(re.findall(r'(?:format|header)=[\w"]*', advice)) == set(meanings)
    for keyword, edges in meanings.items():
        graph = eval(f"read_graph(path, {keyword})")
        found = {frozenset(map(str, edge)) for edge in graph.edges}
        assert found == set(map(frozenset, edges.split()))


def test_notes_for_python_name_keywords_too(tmp_path):
    (path := tmp_path / "graph.txt").write_bytes("x,y\nKöln,b\n".encode("cp1252"))
    with pytest.warns(InputNote) as notes:
        read_graph(path)
    assert [re.findall(r"\w+=\w*|--", str(note.message))[-1] for note in notes] == [
        "encoding=",
        "header=True",
    ]
    assert {note.filename for note in notes} == {__file__}


def written(write, **options):
    def content(graph):
        write(graph, saved := io.BytesIO(), **options)
        return saved.getvalue()

    return content


def dumped(convert):
    return lambda graph: json.dumps(convert(graph))


#: Each with its extension. Those of edge lists come first, as they leave out isolated vertices.
EDGE_WRITERS = [
    *(("edgelist", written(nx.write_edgelist, delimiter=mark)) for mark in " ,\t"),
    ("edgelist", written(nx.write_edgelist, data=False)),
    ("edgelist", written(nx.write_weighted_edgelist)),
    ("py", lambda graph: repr(graph.edges)),
]
WRITERS = [
    *EDGE_WRITERS,
    *(("adjlist", written(nx.write_adjlist, delimiter=mark)) for mark in " ,\t:"),
    ("adjlist", written(nx.write_multiline_adjlist)),
    ("gml", written(nx.write_gml, stringizer=str)),
    ("graphml", written(nx.write_graphml_xml)),
    ("gexf", written(nx.write_gexf)),
    ("net", written(nx.write_pajek)),
    ("json", dumped(lambda graph: nx.node_link_data(graph, edges="edges"))),
    ("json", dumped(nx.adjacency_data)),
    ("json", dumped(nx.cytoscape_data)),
    ("py", lambda graph: repr(nx.to_dict_of_lists(graph))),
    ("py", lambda graph: repr(nx.to_dict_of_dicts(graph))),
]
NAMES = {
    "integers": list(range(12)),
    "tuples": [divmod(number, 3) for number in range(12)],
    "numbered": [f"Node {number}" for number in range(12)],
    "spaces": [
        "Den Haag",
        "San Jose",
        "San Diego",
        "Rio de Janeiro",
        "Ede",
        "Oss",
        "La Paz",
        "Ulm",
    ],
    "accents": ["Zürich", "Genève", "Köln", "Łódź", "Malmö", "Århus", "Nîmes", "Győr"],
}


def as_text(graph):
    """GML writes a tuple without its space."""
    return nx.relabel_nodes(graph, lambda name: str(name).replace(", ", ","))


@pytest.mark.parametrize("kind", NAMES)
def test_what_networkx_writes_comes_back_the_same_or_is_refused(read, kind):
    rng = random.Random(kind)
    refused = 0
    for seed in range(25):
        names = rng.sample(NAMES[kind], rng.randint(2, 8))
        graph = nx.gnp_random_graph(len(names), rng.uniform(0.1, 0.9), seed)
        graph = nx.relabel_nodes(graph, dict(enumerate(names)))
        for edge in graph.edges if seed % 2 else ():
            graph.edges[edge]["weight"] = rng.choice([1, 7, 2.5])
        for writer in WRITERS:
            extension, content = writer[0], writer[1](graph)
            expected = nx.Graph(graph.edges) if writer in EDGE_WRITERS else graph
            try:
                found, _ = read(content, f"graph.{rng.choice([extension, 'txt'])}")
            except InputError:
                assert extension in ("edgelist", "adjlist"), content
                refused += bool(graph.edges)
            else:
                assert same_graph(as_text(found), as_text(expected)), content
    # One writer is never read, and four cannot mark the end of a name that holds spaces.
    assert refused < 25 * (6 if kind in ("spaces", "numbered") else 2)


def test_lone_names_with_dashes_do_not_outvote_the_separator(read):
    graph, _ = read("r-0 r-1\nr-1\nr-2\n", "g.adjlist")
    assert (list(graph), list(graph.edges)) == (["r-0", "r-1", "r-2"], [("r-0", "r-1")])
