"""The bounds on dense graphs and lattices beside the search without them, and parties on a map."""

import random
from collections.abc import Iterator
from unittest import mock

import networkx as nx

import graphstates as gs
from benchmarks.many_ancillas import bounds
from benchmarks.measure import print_table, timed
from graphstates._clustering.size_bounds.raising import SizeBounds
from graphstates._kernels.loader import load_kernels
from graphstates._search.clock import Clock

FAMILIES = ["random:40,0.5", "random:100,0.5", "grid:30x30", "heavy-hex:20x20"]
K, BASELINE_SECONDS = 8, 20


def scrambled(graph: nx.Graph) -> nx.Graph:
    twin = nx.empty_graph(random.Random(0).sample(list(graph), len(graph)))
    twin.add_edges_from(graph.edges)
    return twin


def bound_rows() -> Iterator[list[object]]:
    for family in FAMILIES:
        graph, steps = scrambled(gs.graph_family(family)), list[gs.Progress]()
        result = gs.ancilla_integrity(graph, K, progress=steps.append)
        reached = next(step.seconds for step in steps if step.lower_bound == result.lower_bound)
        with mock.patch.object(SizeBounds, "job", lambda *_, **__: iter(())):
            without = gs.ancilla_integrity(graph, K, time_limit=BASELINE_SECONDS)
        yield [f"`{family}`", bounds(result), f"{reached:.1f} s", result.proved_by, bounds(without)]


def fibre_map(sites: int) -> nx.Graph:
    """A ring with chords, and a Bell pair on each fibre. A qubit is named (site, other end)."""
    fibres = nx.newman_watts_strogatz_graph(sites, 2, 0.4, seed=0)
    return nx.Graph(((u, v), (v, u)) for u, v in fibres.edges)


def party_rows() -> Iterator[list[object]]:
    for sites, k in [(50, 4), (100, 4), (50, 12)]:
        graph = fibre_map(sites)
        parties = {qubit: qubit[0] for qubit in graph}
        weights = {site: 1 + site % 5 for site in range(sites)}
        row: list[object] = [sites, len(graph), k]
        for options in ({}, {"weights": weights}):
            result, seconds = timed(
                gs.ancilla_integrity, graph, k, parties=parties, time_limit=10, **options
            )
            row += [bounds(result), f"{seconds:.1f} s"]
        yield row


if __name__ == "__main__":
    load_kernels(Clock(None))
    header = [
        "Graph",
        "Largest cluster",
        "Bound after",
        "Proved by",
        "Without windows or crossings",
    ]
    print_table(header, bound_rows())
    print_table(["Sites", "Qubits", "k", "Parties", "Time", "Weight", "Time"], party_rows())
