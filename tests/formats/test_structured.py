"""GML, GraphML, JSON, DIMACS and graph6."""

import json

import networkx as nx
import pytest

from graphstates._formats.graph6 import decode_graph6
from graphstates._formats.read_graph import read_graph
from simulate._support.errors import InputError
from tests.formats.samples import NAMED, same_graph

GML = """Creator "someone" # a comment
graph [ directed 1 label "net [old]"
  edge [ source 4 target 7 weight 2.5 ]
  node [ id 4 label "None" Longitude 6.5 Latitude -52 ]
  node [ id 7 label "K&#246;ln &amp; Bonn&copy=1" graphics [ x 1 y 2e1 ] ]
  node [ id 8 label "None" ]
  node [ id 9 ]
  edge [ source 7 target 4 ] edge [ source 8 target 8 ] edge [ source 9 target 8 ]
]"""
GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
<key id="a" attr.name="label"/><key id="b" attr.name="Longitude"/><key id="c" attr.name="Latitude"/>
<key id="w" attr.name="weight"/><graph edgedefault="directed"><data key="a">net</data>
<edge source="4" target="7"><data key="w">2.5</data><data key="a">a link</data></edge>
<node id="4"><data key="a">None</data><data key="b">6.5</data><data key="c">-52</data></node>
<node id="7"><data key="g"><y:ShapeNode><y:Geometry x="1" y="20"/>
<y:NodeLabel>Köln &amp; Bonn&amp;copy=1<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
<node id="8"><data key="a">None</data></node><node id="9"/>
<edge source="7" target="4"/><edge source="8" target="8"/><edge source="9" target="8"/>
</graph></graphml>"""
NODE_LINK = """{"directed": true, "nodes": [{"id": 4, "label": "None", "pos": [6.5, -52]},
{"id": 7, "name": "Köln & Bonn&copy=1", "x": 1, "y": 20}, {"id": 8, "label": "None"}, {"id": 9}],
"links": [{"source": 4, "target": 7, "weight": 2.5}, {"source": 7, "target": 4},
{"source": 8, "target": 8}, {"source": "9", "target": "8"}]}"""


@pytest.mark.parametrize("content", [GML, GRAPHML, NODE_LINK], ids=["gml", "graphml", "json"])
def test_one_untidy_network_reads_alike_in_each_format(read, content):
    graph, notes = read(content)
    assert list(graph.nodes(data="pos")) == [
        ("None (1)", (6.5, -52)),
        ("Köln & Bonn&copy=1", (1, 20)),
        ("None (2)", None),
        ("9", None),
    ]
    assert list(graph.edges) == [("None (1)", "Köln & Bonn&copy=1"), ("None (2)", "9")]
    for words in ["directions", "weights", "no label", "share labels", "1 loop", "1 repeated edge"]:
        assert words in notes


def test_numbering_avoids_labels_that_exist(read):
    nodes = [{"label": label} for label in ["a", "a (1)", "a"]]
    assert list(read(json.dumps({"nodes": nodes, "edges": []}))[0]) == ["a (2)", "a (1)", "a (3)"]


def test_graphml_in_its_declared_code_page(read):
    text = (
        '<?xml version="1.0" encoding="KOI8-R"?><graphml><graph><node id="Омск"/></graph></graphml>'
    )
    graph, notes = read(text.encode("koi8-r"))
    assert (list(graph), notes) == (["Омск"], "")


@pytest.mark.parametrize(
    "content",
    [
        '{"nodes":[{"id":"k"},{"id":"l"}],"links":[{"source":0,"target":1}]}',
        '{"nodes":[{"id":"k"},{"id":"l"}],"edges":[{"source":0,"target":1}]}',
        '{"nodes":[{"name":"k"},{"name":"l"}],"edges":[{"source":"l","target":"k"}]}',
        '{"Nodes":["k","l"],"Edges":[["k","l"]]}',
        '{"graph":{"nodes":{"k":{},"l":{}},"edges":[{"from":"k","to":"l"}]}}',
        '{"edges":[["k","l"]]}',
        '[{"Source":"k","Target":"l"}]',
        '// exported\n[["k","l"]]',
        '[["source","target"],["k","l"]]',
        "[('k', 'l'),]",
        "{'k': {'l': {}}, 'l': {'k': {}}}",
    ],
)
def test_json_forms_of_one_edge(read, content):
    assert same_graph(read(content)[0], nx.path_graph("kl"))


@pytest.mark.parametrize("write", [nx.adjacency_data, nx.cytoscape_data, nx.to_dict_of_dicts])
def test_other_json_that_networkx_writes(read, write):
    graph, notes = read(json.dumps(write(NAMED)))
    assert same_graph(graph, NAMED)
    assert not notes


@pytest.mark.parametrize(
    "columns",
    [
        {"source": ["b", "a"], "target": ["c", "b"]},
        {"target": {"0": "c", "1": "b"}, "source": {"1": "a", "0": "b"}},
    ],
)
def test_a_json_table_by_columns(read, columns):
    assert same_graph(read(json.dumps(columns))[0], nx.path_graph("abc"))


def test_integer_ids_come_before_places_in_the_list(read):
    content = '{"nodes":[{"id":2},{"id":0},{"id":1}],"links":[{"source":0,"target":1}]}'
    assert list(read(content)[0].edges) == [(0, 1)]


def test_tuple_vertices_get_the_same_names_everywhere(read):
    grid = nx.grid_2d_graph(2, 3)
    for content in [
        json.dumps(nx.node_link_data(grid, edges="edges")),
        "\n".join(nx.generate_graphml(grid)),
        "\n".join(nx.generate_edgelist(grid)),
        str(list(grid.edges)),
    ]:
        assert same_graph(read(content)[0], nx.relabel_nodes(grid, str))


@pytest.mark.parametrize("announced", [2, 4])
def test_dimacs_with_both_directions_and_an_isolated_vertex(read, announced):
    graph, notes = read(f"c x\np edge 4 {announced}\nn 1 5\ne 1 2\ne 2 1\nc y\ne 2 3\ne 3 2\n")
    assert (list(graph), list(graph.edges)) == ([1, 2, 3, 4], [(1, 2), (2, 3)])
    assert "merged 2" in notes


def test_one_graph6_line():
    graph = nx.gnp_random_graph(70, 0.3, seed=1)
    assert same_graph(decode_graph6(nx.to_graph6_bytes(graph).decode(), "line 1"), graph)
    assert same_graph(decode_graph6(nx.to_sparse6_bytes(graph).decode(), "line 1"), graph)
    assert len(decode_graph6("?", "line 1")) == 0
    for line in ["", ":", "~", "B", "Bgg", "B g", "B\ufffd"]:
        with pytest.raises(InputError, match=r"^line 7: "):
            decode_graph6(line, "line 7")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3: a second node has the id '1'"),
        ("graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 2: an edge ends at '2'"),
        (
            "graph [ node [ id 1 ]\nedge [ source 1 ] ]",
            "line 2: this block needs exactly one target",
        ),
        ("graph [ node [ id 1\nnode [ id 2 ] ] ]", "line 2: this node block is out of place"),
        ("graph [ node [ id 1 ]", "cut short"),
        ("graph [ ]\ngraph [ ]", "line 2: a second graph"),
        ('graph [ node [ id 1 label "a ]\nnode [ id 2 label "b ] ]', "line 1: a quotation runs on"),
        (
            '<graphml><graph>\n<edge source="a" target="b"/></graph></graphml>',
            "line 2: an edge ends",
        ),
        ('<graphml><graph><node id="a"><graph/></node></graph></graphml>', "nested graph"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
        ("\n<graphml>\n<graph>", "line 3: not valid XML"),
        ("<graphml><key/></graphml>", "<key> has no id"),
        ("<svg/>", "XML of the kind 'svg'"),
        ('{"nodes":[{"id":1},{"id":2}],"links":[{"source":0,"target":1}]}', "edge 1: an edge ends"),
        ('{"nodes":["a","b"],"links":[[0,2]]}', "edge 1: an edge ends at '2'"),
        ('{"nodes":["a"]}', "no list called"),
        ('{"links":[[0,1]],"edges":[[1,2]]}', "two lists of edges"),
        ('[["",""],["a","b"],["b","c"]]', "edge 1: '' is no name"),
        ('[["a",null]]', "edge 1: None is no name"),
        ("[[1,2],[0,2],[0,1,3],[2]]", "edge 4"),
        ("[[1,3],[0,2],[1,3],[0,2]]", "--format edgelist"),
        ('{"source":[0,1],"target":[1]}', "by columns"),
        ('{"u":["a"],"v":["b"]}', "by columns"),
        ('{"a": 1}', "holds no graph"),
        ('{"format":"graphstates-protocol"}', "is a protocol"),
        ('{"edges":\n[[0,1] [1,2]]}', "line 2, column 8"),
        ("p edge 3 3\ne 1 2\ne 2 3\n", "announces 3 edges but the file lists only 2"),
        ("p edge 3 1\ne 1 2\ne 2 3\n", "lists more"),
        ("p edge 3 1\ne 0 1\n", "line 2: 'e 0 1' is outside 1 to 3"),
        ("p cnf 3 1\n1 2 0\n", "does not announce a DIMACS graph"),
        ("Bg\nBw\n", "graphstates survey"),
        (">>graph6<<Cgg", "not 2"),
    ],
)
def test_faults_are_refused_with_their_place(refusal, content, words):
    assert words in refusal(content)


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        ("LEDA.GRAPH\nstring\nint\n", "g.txt", "LEDA"),
        ("// made by hand\nflowchart LR\na --> b\n", "g.txt", "Mermaid"),
        ("a -- b", "g.GV", "DOT"),
        ('<?xml version="1.0"?>\n<gexf/>', "g.xml", "GEXF"),
        ("<!DOCTYPE html><html/>", "g.gml", "web page"),
        ("nodedef>name\na\n", "g.net", "GDF"),
        ("%%MatrixMarket matrix array complex hermitian\n1 1\n0 0\n", "g.txt", "Matrix Market"),
        ("1 a\n2 b\n#\n1 2\n", "g.txt", "TGF"),
        ("3 2\n2\n1 3\n2\n", "g.graph", "METIS"),
        ("a 1\nb {}\nb 0\n", "g.adjlist", "multiline"),
        ("&B?o", "g.d6", "digraph6"),
        (b"PK\x03\x04", "g.xlsx", "save the sheet as CSV"),
    ],
)
def test_other_formats_are_refused_by_name(refusal, content, name, words):
    assert words in refusal(content, name)


@pytest.mark.parametrize("format", ["edgelist", "adjlist", "matrix"])
def test_a_table_format_yields_only_to_name_and_content_together(read, format):
    graph, notes = read("\n".join(nx.generate_gml(NAMED)), "g.gml", format=format)
    assert same_graph(graph, NAMED)
    assert f"not read as {format}" in notes
    assert list(read("0 1\n1 0\n", "g.gml", format=format)[0].edges) == [(0, 1)]


def test_wrong_arguments():
    with pytest.raises(InputError, match="format='tgf' is not read; choose from edgelist"):
        read_graph("any", format="tgf")
    with pytest.raises(InputError, match="path of a file, not a Graph"):
        read_graph(NAMED)
