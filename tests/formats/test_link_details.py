"""What a map says about its links is used or named, and what is no map is refused."""

import json

import networkx as nx
import pytest

import graphstates as gs
from tests.formats.test_geography import lengths

pytestmark = pytest.mark.filterwarnings("ignore::simulate.InputNote")
PAIR = gs.Protocol(nx.Graph(["ab"]), {}, {}, nx.Graph(["ab"]))


def sequence(**members):
    nodes = [{"name": name, "template": name, "memo_size": 5} for name in "ab"]
    return json.dumps({"nodes": nodes, **members})


def squidasm(kind, fields):
    link = f"{{stack1: a, stack2: b, typ: {kind}, cfg: {{{fields}}}}}"
    return f"stacks:\n  - name: a\n  - name: b\nlinks:\n  - {link}\n"


def netqasm(fields):
    link = f"{{name: l, node_name1: a, node_name2: b, {fields}}}"
    return f"nodes:\n  - name: a\n  - name: b\nlinks:\n  - {link}\n"


def graphml(keys, body):
    return f'<graphml>{keys}<graph edgedefault="undirected">{body}</graph></graphml>'


def key(name, kind, default=""):
    default = default and f"<default>{default}</default>"
    return f'<key id="{name}" for="{kind}" attr.name="{name}">{default}</key>'


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def geojson(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


AB = '<node id="a"/><node id="b"/><edge source="a" target="b"/>'
FIBRE = {"node1": "a", "node2": "b", "distance": 30000, "attenuation": 0.0007}
LOSSY = {"length_km": 30, "loss_db_per_km": 0.7}
LOSSY_MAPS = [
    sequence(qconnections=[FIBRE]),
    squidasm("heralded", "length: 30, p_loss_length: 0.7"),
    "source,target,length_km,loss_db_per_km\na,b,30,0.7\n",
    "From;To;Attenuation (dB/km);Length (m)\na;b;0,7;30000\n",
    "source,target,length,loss\n,,km,dB/km\na,b,30,0.7\n",
    "source,target,length_km,loss_db_per_km\n,,km,dB/km\na,b,30,０．7\n",
    "source,target,km,loss_db_per_km\na,b,40,0.1\nb,a,30,0.7\na,b,50,0.3\n",
    "a b {'length_km': 30, 'loss_db_per_km': 0.7}\n",
    json.dumps([{"source": "a", "target": "b", **LOSSY}]),
    "graph { edge [loss_db_per_km=0.7]; a -- b [length=30] }",
    'graph [ loss_db_per_km 0.7 node [ id 0 label "a" ] node [ id 1 label "b" ]'
    " edge [ source 0 target 1 length 30 ] ]",
    graphml(key("length_km", "edge", "30") + key("loss_db_per_km", "all", "0.7"), AB),
    '<gexf><graph><attributes class="edge">'
    '<attribute id="0" title="length_km"><default>30</default></attribute>'
    '<attribute id="1" title="loss_db_per_km"><default>9</default></attribute></attributes>'
    '<nodes><node id="a"/><node id="b"/></nodes><edges><edge source="a" target="b"><attvalues>'
    '<attvalue for="1" value="0.7"/></attvalues></edge></edges></graph></gexf>',
]


@pytest.mark.parametrize("content", LOSSY_MAPS, ids=range(len(LOSSY_MAPS)))
def test_a_maps_loss_sets_the_rate(read, content):
    graph, _ = read(content)
    assert graph.edges["a", "b"].items() >= LOSSY.items()
    report = gs.simulate_network(PAIR, graph, shots=4000)
    assert report.rate_hz.value == pytest.approx(3.97, rel=0.05)
    assert report.from_map["loss_db_per_km"].startswith("0.7 on 1 fibre, from '")


TEMPLATES = {
    "a": {"MemoryArray": {"fidelity": 0.9, "efficiency": 0.5, "frequency": 2000}},
    "b": {"MemoryArray": {"fidelity": 0.8, "efficiency": 0.4, "coherence_time": 1}},
    "m": {"SingleAtomBSM": {"detectors": [{"efficiency": 0.9}, {"efficiency": 0.8}]}},
}
HALVES = [
    {"source": "a", "destination": "m", "distance": 1000, "attenuation": 0.0002},
    {"source": "b", "destination": "m", "distance": 3000, "attenuation": 0.0006},
]


@pytest.mark.parametrize(
    ("content", "expected", "ignored"),
    [
        (
            sequence(templates=TEMPLATES, qconnections=[FIBRE | {"template": "m"}]),
            LOSSY | {"pair_fidelity": 0.8, "attempt_ms": 0.5, "success": 0.072},
            ["memo_size", "coherence_time"],
        ),
        (
            sequence(
                nodes=[{"name": "a"}, {"name": "b"}, {"name": "m", "type": "BSMNode"}],
                qchannels=HALVES,
                cchannels=[{"delay": 5}],
            ),
            {"length_km": 4, "loss_db_per_km": 0.5},
            None,
        ),
        (
            squidasm("depolarise", "fidelity: 0.9, prob_success: 0.3, t_cycle: 2e6"),
            {"pair_fidelity": 0.9, "success": 0.3, "attempt_ms": 2, "loss_db_per_km": 0},
            None,
        ),
        (
            squidasm("heralded", "p_loss_init: 0.2, detector_efficiency: 0.5, visibility: 0.9"),
            {"success": 0.08},
            ["visibility"],
        ),
        (squidasm("perfect", ""), {"pair_fidelity": 1, "success": 1, "loss_db_per_km": 0}, None),
        (netqasm("noise_type: Depolarise, fidelity: 0.8"), {"pair_fidelity": 0.8}, None),
        (netqasm("noise_type: NoNoise, fidelity: 0.8"), {"pair_fidelity": 1}, None),
        (netqasm("noise_type: Bitflip, fidelity: 0.8"), {"pair_fidelity": 0.8}, ["noise_type"]),
        ("source,target,Fidelity (%),loss,owner\na,b,95,3,x\n", {"pair_fidelity": 0.95}, ["loss"]),
    ],
    ids=range(9),
)
def test_hardware_is_converted_and_the_rest_is_named(read, content, expected, ignored):
    graph, _ = read(content)
    own = {name: value for name, value in graph.edges["a", "b"].items() if name != "midpoint"}
    assert own == pytest.approx(expected)
    assert graph.graph.get("ignored_fields") == ignored


def test_own_values_win_over_the_map_and_the_map_over_common_ones():
    graph = nx.Graph([("a", "b", {"km": 0, "fidelity": 0.8, "dark_counts": 3})])
    with pytest.warns(gs.InputNote) as notes:
        report = gs.simulate_network(PAIR, graph, links=gs.LinkModel(pair_fidelity=0.5))
    assert report.fidelity.value == pytest.approx(0.8, abs=0.01)
    assert "ignored the map's 'dark_counts'" in str(notes[0].message)
    assert "common pair_fidelity is not used" in str(notes[1].message)
    links = gs.LinkModel(fibres={"b -- a": {"pair_fidelity": 1}})
    report = gs.simulate_network(PAIR, graph, links=links, shots=1000)
    assert (report.fidelity.value, report.from_map) == (1, {})


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("source,target,km,success\na,b,1,95\n", "fibre a -- b, success is 95.0; give a prob"),
        ("source,target,km,success\na,b,1,high\n", "success is 'high'"),
        ("a b 20\nb c 30\n", "first line 'source target length_km'"),
        ("source,target,weight\na,b,20\n", "'weight' holds lengths, call it length_km"),
    ],
)
def test_a_faulty_link_can_be_clustered_but_not_simulated(read, content, words):
    graph, _ = read(content)
    with pytest.raises(gs.InputError, match=words):
        gs.simulate_network(PAIR, graph)


def street(field, length):
    graph = nx.Graph([("a", "b", {field: length})], crs="epsg:4326")
    graph.add_nodes_from([("a", {"x": 4.36, "y": 52.01}), ("b", {"x": 4.361, "y": 52.0103})])
    return graph


def test_metres_are_told_by_the_coordinates(read):
    graph, notes = read("\n".join(nx.generate_graphml(street("length", 76.2))))
    assert (lengths(graph), "as metres" in notes) == ({"ab": pytest.approx(0.0762)}, True)
    for field, km, words in [("length", 0.0762, "as metres"), ("length_km", 76.2, "the unit")]:
        with pytest.warns(gs.InputNote, match=words):
            report = gs.simulate_network(PAIR, street(field, 76.2), shots=10)
        assert report.fibres[0].length_km == pytest.approx(km)
    assert lengths(read("\n".join(nx.generate_graphml(street("length", 0.1))))[0]) == {"ab": 0.1}


@pytest.mark.parametrize(
    "header",
    [
        "source,target,source_lat,source_lon,target_lat,target_lon",
        "node1,node2,lat1,lng1,lat2,lng2",
        "left,right,Left latitude,Left longitude,Right latitude,Right longitude",
    ],
)
def test_coordinates_in_a_table_of_links(read, header):
    graph, notes = read(f"{header}\na,b,52,4,53,4.5\nb,c,53.1,4.5,54,5\n", "map.csv")
    assert nx.get_node_attributes(graph, "pos") == {"a": (4, 52), "b": (4.5, 53), "c": (5, 54)}
    assert "several coordinates of 'b'" in notes


POINTS = [feature("Point", [0, north], name=name) for north, name in enumerate("abc")]
DEGREE_KM = 111.195


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([feature("LineString", [[0, 0], [0, 2]], source="a", target="c", km=5)], {"ac": 5}),
        ([feature("LineString", [[0, 0], [0, -1], [1e-4, 1]])], {"ab": 3 * DEGREE_KM}),
        ([feature("LineString", [[0, 0], [0, 1], [0, 2]])], {"ab": DEGREE_KM, "bc": DEGREE_KM}),
        (
            [feature("MultiLineString", [[[0, 1], [0, 1.5, 7]], [[0, 1.5], [0, 2]]])],
            {"bc": DEGREE_KM},
        ),
        ([feature("LineString", [[0, 2], [0, 3]])], {"(0, 3)c": DEGREE_KM}),
    ],
)
def test_geojson(read, lines, expected):
    graph, notes = read(geojson(*lines, *POINTS, feature("Polygon", [])), "map.geojson")
    assert lengths(graph) == pytest.approx(expected, rel=1e-4)
    assert graph.nodes["b"]["latitude"] == 1
    assert "skipped 1 'Polygon' feature" in notes


@pytest.mark.parametrize(
    ("content", "vertices", "edges"),
    [
        (
            graphml(
                key("name", "all"),
                '<node id="a"><port name="p"><data key="name">eth0</data></port>'
                '<data key="name">x</data></node><node id="b"><data key="name">y</data></node>'
                '<data key="name">net</data><edge source="a" target="b"/>',
            ),
            "xy",
            ["xy"],
        ),
        (
            'graph [ node [ id 0 label "a" gid 2 ] node [ id 1 label "b" gid 2 ]'
            ' node [ id 2 label "G" isGroup 1 ] edge [ source 0 target 1 ] ]',
            "ab",
            ["ab"],
        ),
        (
            '{"elements": {"nodes": [{"data": {"id": "g"}}, {"data": {"id": "a", "parent": "g"}},'
            ' {"data": {"id": "b"}}], "edges": [{"data": {"source": "a", "target": "b"}}]}}',
            "ab",
            ["ab"],
        ),
        ("graph { <a> -- b; a -- c }", "abc", ["ab", "ac"]),
        ("graph { subgraph s { a b } c -- subgraph s {} }", "abc", ["ac", "bc"]),
    ],
    ids=range(5),
)
def test_ports_boxes_and_spellings_add_no_vertex(read, content, vertices, edges):
    graph, _ = read(content)
    assert ("".join(graph), sorted(map("".join, graph.edges))) == (vertices, edges)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("city,country,lat,lon\nAsh,NL,52.01,4.36\nBirch,NL,52.16,4.49\n", "table of sites"),
        ("Ash,52.01,4.36\nBirch,52.16,4.49\n", "table of sites"),
        ("Ash,NL,52.01,4.36\nBirch,BE,52.16,4.49\n", "table of sites"),
        ("1,Ash\n2,Birch\n3,Cedar\n", "table of sites"),
        ("4\n5\n1 2 40\n2 3 25\n3 4 30\n4 1 35\n1 3 50\n", "numbers of vertices and edges"),
        ("3 2\n2 2\n1 2 1\n2 2\n1 0\n1 2\n2 0\n1 2 3 4\n", "different lengths"),
        ("100|010\n010|101\n001|010\n", "check matrix"),
        ("[1 0 | 0 1]\n[0 1 | 1 0]\n", "check matrix"),
        ("package networks;\nimport modules.*;\nnetwork Two\n{\n submodules:\n}\n", "NED"),
        (geojson(*POINTS), "no lines"),
        (geojson(feature("LineString", [[485000, 6800000], [0, 0]])), "WGS 84"),
    ],
    ids=range(11),
)
def test_what_holds_no_links_is_refused(refusal, content, words):
    assert words in refusal(content)


@pytest.mark.parametrize("content", ["+ XZ_\n+ ZXZ\n+ _ZX\n", '["XZI", "ZXZ", "IZX"]'])
def test_pauli_strings_are_a_state_and_no_edge_list(read, content):
    graph, _ = read(content)
    assert (list(graph.edges), graph.graph["file_format"]) == ([(0, 1), (1, 2)], "stabilizers")


def test_the_logical_state_reaches_the_reader_of_a_code(read):
    assert [len(read("+ZZI\n+IZZ\n", logical=state)[0].edges) > 0 for state in "0+"] == [
        False,
        True,
    ]


def test_a_vertex_keeps_its_numbers(read):
    graph, _ = read(
        'graph [ node [ id 0 label "a" x 1 y 2 Population 900 memories 4 kind "hub" ] ]'
    )
    assert graph.nodes["a"] == {"pos": (1, 2), "population": 900, "memories": 4}
