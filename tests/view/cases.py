"""Results and graphs that several tests of pictures share."""

from itertools import pairwise

import networkx as nx

import graphstates as gs
from graphstates._clustering.patterns import Flip, Pair, Star
from graphstates._clustering.result import clustering_of, integrity_result

AWKWARD_NAMES = [
    "</script><b>",
    "<!--<script>",
    "$x^$",
    "a&b \"c'",
    "$title",
    "\x00\x1b\ud800",
    (1, 2),
]


def awkward_result():
    return gs.ancilla_integrity(nx.path_graph(AWKWARD_NAMES), 1)


def chip():
    """A heavy-hex map of 156 qubits without coordinates, and where each qubit belongs."""
    graph, places = nx.empty_graph(156), {}
    for row in range(8):
        places |= {20 * row + x: complex(x, 2 * row) for x in range(16)}
        graph.add_edges_from(pairwise(range(20 * row, 20 * row + 16)))
        for number, x in enumerate(range(1 if row % 2 else 3, 16 if row < 7 else 0, 4)):
            bridge = 20 * row + 16 + number
            places[bridge] = complex(x, 2 * row + 1)
            graph.add_edges_from([(20 * row + x, bridge), (bridge, 20 * row + 20 + x)])
    return graph, places


def wired(graph, patterns):
    options = {"promised": len(graph), "lower_bound": 1, "verify": True, "by_rank": False}
    return integrity_result(graph, patterns, **options)


def chip_result():
    return wired(chip()[0], [Star([76]), Flip([77, 85]), Flip([78, 89]), Star([79])])


def three_pattern_result(graph):
    return wired(graph, [Flip([0, 2, 3]), Pair([1, 4], [2, 5]), Star([6])])


def measured_result(graph, bases):
    state = gs.GraphState(graph, seed=0)
    for qubit, basis in bases.items():
        state.measure(qubit, basis)
    return clustering_of(graph, state.to_protocol(), value=len(bases), lower_bound=1, verify=True)
