"""One asymmetric network, as networkx, numpy and people write it in every format."""

import io
import json

import networkx as nx
import numpy as np

from tests.helpers import edge_set

NAMED = nx.Graph(
    [
        ("Zürich", "Genève"),
        ("Genève", "Den Haag"),
        ("Den Haag", "Köln"),
        ("Köln", "Genève"),
        ("Köln", "Paris"),
        ("Paris", "Lille"),
    ]
)
NUMBERED = nx.convert_node_labels_to_integers(NAMED)


def same_graph(graph, expected):
    return set(graph) == set(expected) and edge_set(graph) == edge_set(expected)


def lines(template, graph):
    return "".join(template.format(*edge) + "\n" for edge in graph.edges)


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def labelled_matrix(graph, separator=","):
    rows = [["", *graph]] + [[u, *(int(graph.has_edge(u, v)) for v in graph)] for u in graph]
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


MATRIX = nx.to_numpy_array(NUMBERED, dtype=int)
FROM_ONE = nx.convert_node_labels_to_integers(NAMED, first_label=1)
TEXT_SAMPLES = {
    "links.csv": ("Source,Target,km\n" + lines("{},{},1.5", NAMED), NAMED),
    "quoted.txt": (lines('"{}" "{}"', NAMED), NAMED),
    "numbers.txt": (lines("{} {}", NUMBERED), NUMBERED),
    "net.adjlist": ("\n".join(nx.generate_adjlist(NUMBERED)), NUMBERED),
    "labelled.csv": (labelled_matrix(NAMED), NAMED),
    "matrix.txt": ("\n".join(" ".join(map(str, row)) for row in MATRIX), NUMBERED),
    "net.g6": (nx.to_graph6_bytes(NUMBERED).decode(), NUMBERED),
    "net.s6": (nx.to_sparse6_bytes(NUMBERED, header=False).decode(), NUMBERED),
    "net.gml": ("\n".join(nx.generate_gml(NAMED)), NAMED),
    "net.graphml": ("\n".join(nx.generate_graphml(NAMED)), NAMED),
    "net.json": (
        json.dumps(nx.node_link_data(NAMED, edges="edges"), ensure_ascii=False, indent=1),
        NAMED,
    ),
    "pairs.json": (json.dumps(list(NUMBERED.edges)), NUMBERED),
    "neighbours.json": (json.dumps(nx.to_dict_of_lists(NAMED)), NAMED),
    "net.col": ("c a network\np edge 6 6\n" + lines("e {} {}", FROM_ONE), FROM_ONE),
    "net.gexf": ("\n".join(nx.generate_gexf(NAMED)), NAMED),
    "net.dot": ("graph net {\n" + lines('  "{}" -- "{}" [length=2.5];', NAMED) + "}\n", NAMED),
    "net.net": ("\n".join(nx.generate_pajek(NAMED)), NAMED),
    "net.mtx": (
        "%%MatrixMarket matrix coordinate pattern symmetric\n6 6 6\n" + lines("{1} {0}", FROM_ONE),
        NUMBERED,
    ),
    "net.yaml": (
        "fibre: &fibre\n  length: 2.5\nstacks:\n"
        + "".join(f"  - name: {name}\n" for name in NAMED)
        + "links:\n"
        + lines("  - stack1: {}\n    stack2: {}\n    cfg:\n      <<: *fibre", NAMED),
        NAMED,
    ),
    "sequence.json": (
        json.dumps(
            {
                "nodes": [{"name": name, "type": "QuantumRouter"} for name in NAMED],
                "qconnections": [{"node1": u, "node2": v, "distance": 9} for u, v in NAMED.edges],
            },
            indent=1,
        ),
        NAMED,
    ),
    "edges.py": (f"edges = {NAMED.edges!r}", NAMED),
    "array.txt": (repr(MATRIX.astype("float32")), NUMBERED),
    "net.gr": ("p tw 6 6\n" + lines("{} {}", FROM_ONE), FROM_ONE),
}
