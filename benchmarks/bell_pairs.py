"""`place_on_modules` beside METIS, and `fewest_pairs` beside one pair an edge and a factory.

    python -m benchmarks.bell_pairs [--only modules|maps|large] [FOLDER]

It needs pymetis. A FOLDER with modules.tsv and pairs.tsv takes the place of the built-in cases, and
its best known values are shown too. Times are CPU seconds, with verification but without compiling.
"""

import argparse
import random
import statistics
import time
from collections.abc import Callable, Iterator
from itertools import combinations
from pathlib import Path
from typing import Any

import networkx as nx

import graphstates as gs
from benchmarks.conversion import numbered, read_table, scrambled
from benchmarks.measure import in_new_process, peak_megabytes, print_table
from graphstates._kernels.loader import load_kernels
from graphstates._search.clock import Clock

LARGE_ITEMS = 100


def cpu_timed(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def qaoa_graph(items: int) -> nx.Graph:
    """Two twins for each item, and for each two items a vertex that is joined to their four."""
    pairs = combinations(range(items), 2)
    edges = [(pair, (item, twin)) for pair in pairs for item in pair for twin in "ab"]
    random.Random(0).shuffle(edges)
    return nx.convert_node_labels_to_integers(nx.Graph(edges))


def decoded(text: str) -> nx.Graph:
    return (nx.from_sparse6_bytes if text[0] == ":" else nx.from_graph6_bytes)(text.encode())


def metis(graph: nx.Graph, modules: int) -> list[int]:
    import pymetis

    neighbours = [list(graph[vertex]) for vertex in range(len(graph))]
    options = pymetis.Options(ufactor=1, ncuts=10, seed=0)
    return list(pymetis.part_graph(modules, neighbours, recursive=True, options=options)[1])


def metis_figures(graph: nx.Graph, modules: int) -> tuple[int, int, float]:
    """Its cut edges, the sum of the ranks between each two of its modules, and its seconds."""
    module_of, seconds = cpu_timed(metis, graph, modules)
    held = [[vertex for vertex in graph if module_of[vertex] == m] for m in range(modules)]
    ranks = sum(gs.cut_rank(graph.subgraph(a + b), a) for a, b in combinations(held, 2))
    return sum(module_of[u] != module_of[v] for u, v in graph.edges), ranks, seconds


def module_cases(folder: Path | None) -> Iterator[tuple[str, nx.Graph, int, int | None]]:
    if folder:
        for row in read_table(folder / "modules.tsv"):
            yield row["name"], decoded(row["graph6"]), int(row["modules"]), int(row["at_most"])
        return
    graphs = {
        "grid": numbered("grid:10x10"),
        "grid_scrambled": scrambled(numbered("grid:10x10"), random.Random(0)),
        "cubic": nx.random_regular_graph(3, 200, seed=0),
        "qaoa": qaoa_graph(20),
    }
    yield from ((name, graph, count, None) for name, graph in graphs.items() for count in (2, 4))


def compare_modules(folder: Path | None) -> None:
    to_metis, to_known = [], []

    def rows() -> Iterator[list[object]]:
        for name, graph, modules, known in module_cases(folder):
            capacities = [-(-len(graph) // modules)] * modules
            made, seconds = cpu_timed(gs.place_on_modules, graph, capacities)
            edges, ranks, theirs = metis_figures(graph, modules)
            to_metis.append(made.value / ranks)
            to_known.extend([made.value / known] if known else [])
            ours = [f"{made.value} (≥ {made.lower_bound})", f"{seconds:.1f} s"]
            yield [name, len(graph), modules, *ours, edges, ranks, f"{theirs:.3f} s", known or ""]

    peer = ["METIS's edges", "METIS's ranks", "Time"]
    print_table(["Graph", "Qubits", "Modules", "Pairs", "Time", *peer, "Best known"], rows())
    for name, ratios in (("METIS's ranks", to_metis), ("the best known", to_known)):
        if ratios:
            mean = statistics.geometric_mean(ratios)
            print(f"\nOver {name}: a geometric mean of {mean:.3f}, and at most {max(ratios):.3f}.")


def map_cases(folder: Path | None) -> Iterator[tuple[str, nx.Graph, list, nx.Graph, int | None]]:
    if folder:
        for row in read_table(folder / "pairs.tsv"):
            sites, topology = list(map(int, row["sites"].split(","))), decoded(row["topology"])
            yield row["name"], decoded(row["graph6"]), sites, topology, int(row["at_most"])
        return
    rhine = gs.graph_family("example:rhine")
    for family in ("complete:12", "cycle:12", "grid:3x4", "random:12,0.5"):
        yield f"`{family}` on the Rhine", numbered(family), list(rhine), rhine, None


def compare_maps(folder: Path | None) -> None:
    gains, proven = [], []

    def rows() -> Iterator[list[object]]:
        for name, graph, sites, topology, known in map_cases(folder):
            made, seconds = cpu_timed(gs.fewest_pairs, graph, sites, topology)
            hops = nx.all_pairs_shortest_path_length(topology)
            factory = min(sum(far[sites[v]] for v in graph if graph[v]) for _, far in hops)
            gains.extend([known - made.value] if known else [])
            proven.append(made.optimal)
            ours = [made.value, made.lower_bound, made.local_gates, f"{seconds:.2f} s"]
            yield [name, made.per_edge, factory, known or "", *ours]

    ways = ["One pair an edge", "Factory", "Best known"]
    print_table(["Case", *ways, "Pairs", "Bound", "Local gates", "Time"], rows())
    print(f"\nProven optimal: {sum(proven)} of {len(proven)}.")
    if gains:
        better, worse = sum(gain > 0 for gain in gains), sum(gain < 0 for gain in gains)
        print(f"Below the best known: {better}. Above it: {worse}.")


def large_row() -> list[object]:
    graph = qaoa_graph(LARGE_ITEMS)
    made, seconds = cpu_timed(gs.place_on_modules, graph, [len(graph) // 2] * 2)
    ours = [made.value, bool(made.verification), f"{seconds:.1f} s", f"{peak_megabytes():.0f} MB"]
    return [len(graph), *ours, *metis_figures(graph, 2)[:2]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--only", choices=["modules", "maps", "large"])
    options = parser.parse_args()
    if options.only != "maps":
        load_kernels(Clock(None))
    if options.only in (None, "maps"):
        compare_maps(options.folder)
    if options.only in (None, "modules"):
        compare_modules(options.folder)
    if options.only in (None, "large"):
        header = [
            "QAOA qubits",
            "Pairs",
            "Verified",
            "Time",
            "Memory",
            "METIS's edges",
            "Its ranks",
        ]
        print_table(header, [in_new_process(large_row)])


if __name__ == "__main__":
    main()
