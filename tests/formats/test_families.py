import math
from collections import Counter

import networkx as nx
import pytest

from graphstates import GraphState
from graphstates._formats.graph_family import graph_family
from graphstates._formats.sources import load_graph
from simulate._support.errors import InputError
from tests.formats.samples import same_graph


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("grid:3x5", nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 5))),
        ("Grid: 4 × 1", nx.path_graph(4)),
        ("cycle:30", nx.cycle_graph(30)),
        ("path:1", nx.path_graph(1)),
        ("star:6", nx.star_graph(5)),
        ("complete:7", nx.complete_graph(7)),
        ("multipartite:1,4,2", nx.complete_multipartite_graph(1, 4, 2)),
        ("multipartite:3", nx.empty_graph(3)),
        ("random:6,1", nx.complete_graph(6)),
        ("random:6,p=0", nx.empty_graph(6)),
        ("tree:1", nx.path_graph(1)),
    ],
)
def test_families_match_networkx(spec, expected):
    graph = graph_family(spec)
    assert list(graph) == list(expected)
    assert same_graph(graph, expected)


@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (1, 3), (2, 2), (3, 2)])
def test_heavy_hex_is_a_honeycomb_with_every_edge_divided(rows, columns):
    honeycomb = nx.hexagonal_lattice_graph(columns, rows)
    divided = nx.Graph((end, edge) for edge in honeycomb.edges for end in edge)
    graph = graph_family(f"heavy-hex:{rows}x{columns}")
    assert nx.vf2pp_is_isomorphic(graph, divided)
    assert len(graph) == 5 * rows * columns + 4 * (rows + columns) - 1


@pytest.mark.parametrize("spec", ["grid:3x4", "heavy-hex:3x2"])
def test_lattice_neighbours_are_one_step_apart(spec):
    graph = graph_family(spec)
    pos = nx.get_node_attributes(graph, "pos")
    assert len(set(pos.values())) == len(graph)
    assert {math.dist(pos[u], pos[v]) for u, v in graph.edges} == {1}


@pytest.mark.parametrize("spec", ["tree:30", "random:30,1/4", "planted:3x5,k=2"])
def test_the_seed_alone_decides(spec):
    assert same_graph(graph_family(spec), graph_family(f"{spec},seed=0"))
    assert same_graph(graph_family(f"{spec},7"), graph_family(f"{spec},seed=7"))
    assert not same_graph(graph_family(spec), graph_family(f"{spec},seed=7"))


def test_every_labelled_tree_turns_up():
    trees = [graph_family(f"tree:4,{seed}") for seed in range(200)]
    assert all(map(nx.is_tree, trees))
    assert len({frozenset(tree.edges) for tree in trees}) == 4**2


def test_each_pair_is_an_edge_with_the_stated_probability():
    counts = Counter(e for seed in range(500) for e in graph_family(f"random:5,0.3,{seed}").edges)
    assert len(counts) == 10
    assert all(abs(count - 150) < 40 for count in counts.values())


def test_each_planted_flip_complements_one_set():
    graphs = [graph_family(f"planted:4x6,k={flips}") for flips in range(4)]
    assert [len(part) for part in nx.connected_components(graphs[0])] == [6] * 4
    for flips in range(3):
        change = nx.Graph(nx.symmetric_difference(graphs[flips], graphs[flips + 1]).edges)
        assert change.size() == math.comb(len(change), 2) > 0
    assert nx.is_connected(graphs[3])


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("gird:6x6", "did you mean grid:ROWSxCOLUMNS"),
        ("moebius:5", "the families are grid, heavy-hex"),
        ("grid", "a size is missing; write grid:ROWSxCOLUMNS"),
        ("grid:36", "a size is missing"),
        ("grid:2x3x4", "'4' is one argument too many"),
        ("cycle:2", "at least 3"),
        ("path:-1", "'-1' is not a whole number"),
        ("random:9,1.5", "no probability"),
        ("tree:9,seed=99999999999", "seed"),
        ("surfnet.gm", "did you mean Surfnet.gml"),
        ("C:\\graphs\\a.gml", "no such file; give a graph file"),
        ("https://example.org/a.gml", "download"),
        ("", "no such file"),
    ],
)
def test_a_mistyped_source_gets_a_remedy(tmp_path, monkeypatch, source, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Surfnet.gml").touch()
    with pytest.raises(InputError, match=words):
        load_graph(source)


def test_a_file_comes_before_a_family_and_gets_the_options(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert len(load_graph("path:5")) == 5
    (tmp_path / "path:5").write_bytes("x,y\nż,b,c\n".encode("cp1250"))
    graph = load_graph("path:5", format="adjlist", encoding="cp1250", header=True)
    assert list(graph.edges) == [("ż", "b"), ("ż", "c")]


def test_the_example_map_has_named_towns_with_degrees():
    graph = load_graph("example:Rhine")
    assert (len(graph), graph.number_of_edges(), nx.is_connected(graph)) == (12, 14, True)
    assert graph.nodes["Bonn"] == {"longitude": 7.1, "latitude": 50.73, "pos": (7.1, 50.73)}
    assert set(graph["Jülich"]) == {"Köln", "Aachen", "Krefeld"}
    with pytest.raises(InputError, match="no such example; write example:rhine"):
        graph_family("example:ruhr")


def test_the_named_states_are_exact():
    steane = ["IIIXXXX", "IXXIIXX", "XIXIXIX", "IIIZZZZ", "IZZIIZZ", "ZIZIZIZ", "ZZZZZZZ"]
    for spec, generators in {"ghz:3": ["XXX", "ZZI", "IZZ"], "steane": steane}.items():
        assert GraphState(graph_family(spec)) == GraphState(generators)
    petersen = graph_family("petersen")
    assert (len(petersen), {d for _, d in petersen.degree}, nx.girth(petersen)) == (10, {3}, 5)
    with pytest.raises(InputError, match="only one size; write steane"):
        graph_family("steane:9")
