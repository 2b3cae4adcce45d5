"""Coordinates and link lengths."""

import json

import networkx as nx
import pytest

from simulate._support.geography import degrees_in, is_length, length_in

WRITERS = {
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "json": lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
}


def lengths(graph):
    return {"".join(sorted(map(str, ends))): km for *ends, km in graph.edges(data="length_km")}


@pytest.mark.parametrize("format", WRITERS)
def test_degrees_and_lengths_are_kept_and_plane_coordinates_are_no_degrees(read, format):
    network = nx.MultiGraph()
    network.add_node("a", Longitude=6.5, Latitude=52.0)
    network.add_node("b", x=5.0, y=51.0)
    network.add_edges_from([("a", "a", {"dist": 1.0}), ("a", "b", {"dist": 80.0}), ("b", "c")])
    network.add_edges_from([("a", "b", {"dist": 70.5}), ("a", "b", {"dist": 90.0})])
    network.add_edges_from([("c", "d", {"dist": 5.0}), ("c", "d", {"dist": -3.0})])
    graph, notes = read(WRITERS[format](network))
    assert graph.nodes["a"] == {"longitude": 6.5, "latitude": 52, "pos": (6.5, 52)}
    assert graph.nodes["b"] == {"pos": (5, 51)}
    assert lengths(graph) == {"ab": 70.5, "bc": None, "cd": -3}
    assert graph.graph == {"file_format": format, "length_source": "'dist', taken as km"}
    assert "keeping the shortest length" in notes


@pytest.mark.parametrize(
    ("content", "expected", "source"),
    [
        ("from,to,length_km\na,b,12\nb,c,\n", {"ab": 12, "bc": None}, "'length_km', in km"),
        ("from;to;Distance (m)\na;b;500\nc\nb;c;far\n", {"ab": 0.5, "bc": "far"}, "in m"),
        ("from;to;length\n;;m\na;b;1500,0\n", {"ab": 1.5}, "'length m', in m"),
        ("from,to,length,km\na,b,3,0\n", {"ab": 0}, "'km', in km"),
        ("from,to,weight\na,b,3\n", {"ab": None}, ""),
        ('[["a","b",{"length":"250 m"}]]', {"ab": 0.25}, "'length', in m"),
        ('[{"from":"a","to":"b","Distance":7}]', {"ab": 7}, "'distance', taken as km"),
    ],
)
def test_lengths_in_tables(read, content, expected, source):
    graph, _ = read(content)
    assert lengths(graph) == expected
    assert graph.graph.get("length_source", "").endswith(source)


@pytest.mark.parametrize("value", [-1, "far", "1,200", "1e999", True, [1, 2], "3 ft", "1-2"])
def test_a_faulty_length_is_kept_as_a_fault(value):
    assert not is_length(length_in({"length": value}).km)


def test_fields_of_graphs_that_networkx_read():
    assert length_in({"Length": 10, 3: 4, "length_mi": 1}).km == pytest.approx(1.609344)
    assert length_in({"length_km": float("nan"), "weight": 3}) is None
    assert degrees_in({"Lat": "52,5", "LON": 4}) == (4, 52.5)
    assert degrees_in({"x": 4, "y": 52, "pos": (4, 52), "longitude": 4}) is None


@pytest.mark.parametrize("text", ["1,300.5", "1.300,5", "1 300,5 km", "1300500m", "１３００．５"])
def test_spellings_of_one_length(text):
    assert length_in({"dist": text}).km == 1300.5
