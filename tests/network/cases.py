"""Small networks of our own."""

import networkx as nx

import graphstates as gs

SURE = {"confidence": 0.9999, "seed": 1}


def fibres(*lengths):
    """A topology from triples (site, site, km)."""
    topology = nx.Graph()
    topology.add_weighted_edges_from(lengths, "length_km")
    return topology


def bare(edges):
    """The protocol that only hands out this graph state."""
    graph = nx.Graph(edges)
    return gs.Protocol(graph, {}, {}, graph)


def town():
    """The parties of `two_clusters`, and two sites that only swap. Delays are exact in binary."""
    return fibres(
        ("Ada", "Mill", 25),
        ("Mill", "Bo", 150),
        ("Bo", "Cy", 50),
        ("Mill", "Ford", 50),
        ("Ford", "Di", 200),
        ("Ed", "Di", 25),
        ("Cy", "Ford", 100),
    )


def holds(estimate, value):
    return estimate.low <= value <= estimate.high
