"""`fewest_edges` beside the annealer of graphstate-opt, both on the same graphs.

    python -m benchmarks.fewest_edges [--peer PYTHON] [--qubits N ...] [FOLDER]

PYTHON has graphstate-opt and networkx installed. A FOLDER with fewest_edges.tsv is checked too.
Times are CPU seconds, without imports.
"""

import argparse
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import networkx as nx

import graphstates as gs
from benchmarks.conversion import numbered, read_table, scrambled
from benchmarks.measure import print_table

FAMILIES = {
    10: ["random:10,0.5", "grid:2x5"],
    30: ["random:30,0.5", "grid:5x6"],
    100: ["random:100,0.5", "grid:10x10"],
}
PEER_STEPS, PEER_TEMPERATURE = 1000, 100
PEER = f"""
import sys, time, networkx, numpy
from graphstate_opt import edm_sa
graph = networkx.from_graph6_bytes(sys.stdin.buffer.read().strip())
numpy.random.seed(0)
start = time.process_time()
best = edm_sa(graph, {PEER_STEPS}, {PEER_TEMPERATURE})[0]
print(best.number_of_edges(), time.process_time() - start)
"""


def solved(graph: nx.Graph) -> tuple[gs.FewestEdges, float]:
    start = time.process_time()
    return gs.fewest_edges(graph), time.process_time() - start


def rows(sizes: list[int], python: str) -> Iterator[list[object]]:
    for family in (family for size in sizes for family in FAMILIES[size]):
        graph = scrambled(numbered(family), random.Random(0))
        result, seconds = solved(graph)
        text = nx.to_graph6_bytes(graph, header=False)
        run = subprocess.run([python, "-c", PEER], input=text, capture_output=True, check=False)
        if run.returncode:
            sys.exit(f"{python} cannot run graphstate-opt: {run.stderr.decode().splitlines()[-1]}")
        edges, theirs = map(float, run.stdout.split())
        ours = [result.value, result.lower_bound, f"{seconds:.3f} s"]
        peer = [int(edges), f"{theirs:.2f} s", f"{theirs / seconds:.0f}x"]
        yield [f"`{family}`", len(graph.edges), *ours, *peer]


def check_table(folder: Path) -> None:
    table, rng, matching, slowest = read_table(folder / "fewest_edges.tsv"), random.Random(0), 0, 0
    for row in table:
        result, seconds = solved(scrambled(nx.from_graph6_bytes(row["graph6"].encode()), rng))
        matching += result.optimal and result.value == int(row["edges"])
        slowest = max(slowest, seconds)
    print_table(
        ["Classes", "Matching, proven", "Slowest"], [[len(table), matching, f"{slowest:.3f} s"]]
    )
    if matching < len(table):
        sys.exit("a reference answer differs")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--peer", default=sys.executable)
    parser.add_argument("--qubits", nargs="+", type=int, choices=FAMILIES, default=[*FAMILIES])
    options = parser.parse_args()
    solved(nx.cycle_graph(5))
    if options.folder:
        check_table(options.folder)
    header = [
        "Scrambled graph",
        "Edges",
        "Ours",
        "Bound",
        "Time",
        "graphstate-opt",
        "Time",
        "Ratio",
    ]
    print_table(header, rows(options.qubits, options.peer))


if __name__ == "__main__":
    main()
