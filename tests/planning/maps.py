"""Small, asymmetric maps and protocols."""

import networkx as nx

import graphstates as gs


def fibres(*rows):
    graph = nx.Graph()
    graph.add_weighted_edges_from(rows, weight="length_km")
    return graph


def bare(edges):
    graph = nx.Graph(edges)
    return gs.Protocol(graph, {}, {}, graph)


def valley():
    return fibres(
        ("Ulm", "Ohm", 12),
        ("Ohm", "Aue", 31),
        ("Aue", "Zell", 9),
        ("Zell", "Ems", 22),
        ("Ems", "Ulm", 48),
        ("Ohm", "Zell", 55),
        ("Ems", "Rust", 17),
    )


def split():
    """Two ancillas that set three of the valley's towns apart."""
    groups = [["Ulm", "Ohm", "Aue"], ["Zell", "Ems", "Rust"]]
    return gs.ancillas_needed(nx.Graph(valley().edges), groups, whole=True).protocol


def hardware(name="ion", **changes):
    links, noise = gs.LinkModel.of_hardware(name, **changes), gs.NoiseModel.of_hardware(name)
    return {"links": links, "noise": noise}


def worst(report):
    return min((c.fidelity for c in report.clusters if len(c.qubits) > 1), key=lambda x: x.value)
