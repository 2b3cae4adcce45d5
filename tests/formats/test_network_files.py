"""The files of network simulators, DOT, GEXF, Pajek, Matrix Market and values from Python."""

import io
import json
import sys

import networkx as nx
import numpy as np
import pytest

from simulate import MissingExtraError
from tests.formats.samples import MATRIX, NUMBERED, TEXT_SAMPLES, npy, same_graph
from tests.formats.test_geography import lengths

NETQASM = """nodes:
  - name: "NO"
    qubits:
      - {id: 0, t1: 0.9}
  - name: 007
  - name: yes
links:
  - name: ch1
    node_name1: NO
    node_name2: 007
"""
HUBS = """# Two sites at a hub, and a chain to another.
fibre: &fibre {length_A: 1.5, length_B: 2_0e-1, typ: heralded}
processing_nodes: [{name: a}, {name: b}, {name: c}]
links:
  - {node1: a, node2: b, cfg: {<<: *fibre, length_B: 2}}
  - {node1: b, node2: c, cfg: {length: 1e1}}
clinks: [{node1: a, node2: c}]
hubs:
  - {name: g, connections: [{node: a, length: 4}]}
  - {name: h}
repeater_chains:
  - {metro_hub1: g, metro_hub2: h, repeater_nodes: [{name: r}], lengths: [30, 40]}
"""
MIDPOINTS = {
    "nodes": [{"name": "a"}, {"name": "b"}, {"name": "m", "type": "BSMNode"}, {"name": "c"}],
    "qchannels": [
        {"source": "a", "destination": "m", "distance": 2500.0},
        {"source": "b", "destination": "m", "distance": 500},
    ],
    "qconnections": [{"node1": "c", "node2": "b", "distance": 800}],
    "cconnections": [{"node1": "a", "node2": "c", "distance": 1}],
}
DOT = r"""/* A drawing. */ strict Graph "the net" {
  rankdir=LR; node [shape=box, label=""]  // Not vertices.
  a [pos="1.5,2!", label=<<b>A</b>>]; "d \"" + "x\""
  subgraph cluster { edge [length=5]; a:n -- b -- c }
  e -- {a c} [length="700 m"] [color=red]
}"""
PAJEK = """% A project.
*Network net
*Vertices 4
1 "a x" 0.1 0.2 0.5
3 c 0.3 0.4 ellipse
*Arcs
1 3 2.0 length 12
*Edgeslist
2 1 4
*Partition sides
*Vertices 4
1
"""


def test_netqasm_names_stay_as_they_are_spelt(read):
    graph, notes = read(NETQASM)
    assert (list(graph), list(graph.edges), notes) == (["NO", "007", "yes"], [("NO", "007")], "")
    assert graph.graph["file_format"] == "yaml"


def test_squidasm_links_hubs_and_chains_have_lengths_in_km(read):
    assert lengths(read(HUBS, "net.yml")[0]) == {"ab": 3.5, "bc": 10, "ag": 4, "gr": 30, "hr": 40}


def test_sequence_has_lengths_in_metres_and_midpoints_that_are_no_sites(read):
    graph, notes = read(json.dumps(MIDPOINTS))
    assert (list(graph), lengths(graph)) == (["a", "b", "c"], {"ab": 3, "bc": 0.8})
    assert "'distance', in m" in graph.graph["length_source"]
    assert "1 BSM node" in notes


def test_yaml_names_its_extra(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "yaml", None)
    with pytest.raises(MissingExtraError, match=r"\[yaml\]"):
        read(NETQASM)


def test_dot(read):
    graph, notes = read(DOT)
    assert (list(graph), notes) == (["a", 'd "x"', "b", "c", "e"], "")
    assert lengths(graph) == {"ab": 5, "bc": 5, "ae": 0.7, "ce": 0.7}
    assert graph.nodes["a"] == {"pos": (1.5, 2)}
    assert list(read("graph g {2 -- 0;1}")[0]) == [0, 1, 2]
    graph, notes = read('digraph { 0 [label="x"] 1 [label="y"] 0 -> 1 }')
    assert (list(graph.edges), "directions" in notes) == ([("x", "y")], True)


def test_pajek(read):
    graph, notes = read(PAJEK)
    assert list(graph) == ["a x", "2", "c", "4"]
    assert lengths(graph) == {"a xc": 12, "2a x": None, "24": None}
    assert ("directions" in notes, "weights" in notes) == (True, True)
    for body in ("*Edges\n1 2\n3 2", "*Matrix\n0 1 0\n0 0 1\n0 0 0"):
        assert same_graph(read(f"*Vertices 3\n{body}")[0], nx.path_graph([1, 2, 3]))


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("is_sparse", [True, False])
def test_matrix_market_as_scipy_writes_it(read, symmetry, is_sparse):
    matrix = nx.to_scipy_sparse_array(NUMBERED) if is_sparse else MATRIX * 1.0
    pytest.importorskip("scipy.io").mmwrite(saved := io.BytesIO(), matrix, symmetry=symmetry)
    graph, notes = read(saved.getvalue())
    assert (same_graph(graph, NUMBERED), notes) == (True, "")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (",A,B,C\nA,0,12,\nB,12,0,2\nC,,2,0\n", {"AB": 12, "BC": 2}),
        ("m;A;B;C\nA;-;500,0;inf\nB;500,0;-;inf\nC;inf;inf;-\n", {"AB": 0.5}),
        ("0 12 30 7\n12 0 25 0\n30 25 0 0\n7 0 0 0\n", {"01": 12, "02": 30, "03": 7, "12": 25}),
        (npy(np.array([[0, 4.5, 0], [4.5, 0, 1], [0, 1, 0]])), {"01": 4.5, "12": 1}),
    ],
    ids=range(4),
)
def test_a_matrix_of_lengths(read, content, expected):
    graph, notes = read(content)
    assert (lengths(graph), "with lengths in" in notes) == (expected, True)


@pytest.mark.parametrize(
    "content",
    [
        repr(NUMBERED.edges),
        repr(NUMBERED.edges(data=True)),
        repr(NUMBERED.adj),
        repr(set(NUMBERED.edges)),
        repr([tuple(edge) for edge in np.array(NUMBERED.edges)]),
        repr(np.array(NUMBERED.edges, dtype="uint8")),
        repr(MATRIX * 1.0),
        repr(MATRIX > 0),
        str(MATRIX > 0),
        np.array2string(MATRIX, max_line_width=10),
        f"# ours\nG = nx.Graph({list(NUMBERED.edges)})",
        f"A = np.array({MATRIX.tolist()}, dtype=np.int8)",
        "edges = [\n" + "".join(f"    {edge},  # a link\n" for edge in NUMBERED.edges) + "]\n",
    ],
    ids=lambda content: repr(content[:30]),
)
def test_values_pasted_from_python(read, content):
    graph, notes = read(content)
    assert (same_graph(graph, NUMBERED), graph.graph["file_format"], notes) == (True, "python", "")


@pytest.mark.parametrize(
    "content",
    [
        "H 0\nH 1\nH 2\nCZ 0 1\nCZ 1 2\n",
        'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\nh q;\ncz q[0],q[1];\ncz q[1],q[2];\n',
    ],
    ids=["stim", "qasm"],
)
def test_a_circuit_is_the_graph_of_its_state(read, content):
    graph, _ = read(content)
    assert (same_graph(graph, nx.path_graph(3)), graph.graph["file_format"]) == (True, "circuit")


def test_a_gml_string_may_hold_brackets_and_line_breaks(read):
    assert list(read('graph [\n node [ id 0 label "a" note "one [1]\n two" ]\n]')[0]) == ["a"]


@pytest.mark.parametrize("name", TEXT_SAMPLES)
def test_the_format_that_is_recorded_reads_the_file_again(read, name):
    text, expected = TEXT_SAMPLES[name]
    assert same_graph(read(text, format=read(text, name)[0].graph["file_format"])[0], expected)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (NETQASM.replace("name2: 007", "name2: 7"), "entry 1 of 'links': an edge ends at '7'"),
        (NETQASM + "nodes: []\n", "'nodes' twice"),
        (NETQASM + "---\na: b\n", "several YAML documents"),
        (NETQASM + " - [\n", "line 11: not valid YAML"),
        ("---\n&a [*a]\n", "line 2: the alias 'a'"),
        ("---\n!!python/object/apply:print [x]\n", "Python object"),
        (HUBS.replace("30, 40", "30"), "one entry for each link"),
        (json.dumps(MIDPOINTS | {"qchannels": MIDPOINTS["qchannels"][:1]}), "'m' has 1 channel"),
        ("graph {\na -- ;\n}", "line 2: DOT needs a name"),
        ("graph { a }\ngraph { b }", "line 2: a second graph"),
        ("graph { a -- b", "not the end"),
        ('<gexf><graph><nodes><node id="a"><nodes><node id="b"/>', "nested"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: '1 3' needs vertices from 1 to 2"),
        ("*Vertices 2\n1 Den Haag\n", "line 2: '1 Den Haag' has a label of several words"),
        ("*Vertices 1\n*Vertices 1\n", "second graph"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 0\n", "line 2"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n", "lacks 1"),
        (",A,B\nA,0,-3\nB,-3,0\n", "row 'A', column 'B' is '-3'"),
        (",A,B,C,E\nA,0,3,0,5\nB,3,0,4,0\nC,0,4,0,6\nD,5,0,6,0\n", "meets the column 'E'"),
        (",A,B\nA,0,3\nB,4,0\n", "make the matrix symmetric"),
        (repr(np.zeros((40, 40))), "were not printed"),
        ("edges = [(0, 1)]\nprint(edges)\n", "paste only the value"),
    ],
    ids=lambda value: repr(value[-30:]),
)
def test_faults_are_refused_with_their_place(refusal, content, words):
    assert words in refusal(content)
