"""The paper's algorithms beside the fast solvers.

Given a folder that holds small_graphs.tsv, it checks them against that table instead, and counts
which steps of the XP algorithm those graphs exercise. That takes many minutes. The table has a
column graph6, and the reference values in columns such as ancilla1 and rank2.
"""

import argparse
import csv
import random
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from pathlib import Path

import networkx as nx

import graphstates as gs
from benchmarks.measure import print_table, timed
from graphstates import paper
from graphstates._search.clock import Clock
from graphstates.paper._ancilla import pivoted_graphs
from graphstates.paper._rank import all_runs
from graphstates.paper._roadmap import NamedNeighbours, Run, clashes, neighbour_sets

Table = list[tuple[nx.Graph, dict[str, str]]]

FAMILIES = ["random:{n}", "planted:5x{fifth}", "tree:{n}"]
SIZES = [10, 20, 40, 80]
XP_CASES = [(1, 8), (1, 16), (1, 32), (2, 6), (2, 8), (2, 10)]
STEPS = [
    "Places a vertex that is no representative",
    "Has a strong conflict with an edge at stake",
    "Balances a class with a choice of components",
    "Sets a class aside",
    "Solves a crossing",
]


def compared(slow: Callable[[], gs.Clustering], fast: Callable[[], gs.Clustering]) -> list[str]:
    fast()  # Loads whatever the fast solver imports late.
    theirs, their_time = timed(slow)
    ours, our_time = timed(fast)
    if not (ours.optimal and ours.value == theirs.value):
        raise SystemExit(f"the paper's algorithm gives {theirs}, the fast solver {ours}")
    return [f"{their_time:.3f} s", f"{our_time * 1000:.1f} ms", f"{their_time / our_time:,.0f}"]


def ratio_rows() -> Iterator[list[str]]:
    for spec in (family.format(n=n, fifth=n // 5) for family in FAMILIES for n in SIZES):
        graph = gs.graph_family(spec)
        slow = partial(paper.one_ancilla_integrity, graph, time_limit=None, verify=False)
        yield [f"`{spec}`", *compared(slow, partial(gs.ancilla_integrity, graph, 1, verify=False))]


def xp_rows() -> Iterator[list[object]]:
    for k, n in XP_CASES:
        graph = gs.graph_family(f"random:{n}")
        slow = partial(paper.rank_integrity, graph, k, time_limit=None, verify=False)
        fast = partial(gs.rank_integrity, graph, k, verify=False)
        yield [f"`random:{n}`", k, *compared(slow, fast)]


def random_graphs() -> Iterator[nx.Graph]:
    """Four of each size from 8 to 40: dense, sparse, a tree, and planted then complemented."""
    for n in range(8, 41):
        for spec in (f"random:{n},0.5", f"random:{n},2/{n}", f"tree:{n}"):
            yield gs.graph_family(f"{spec},seed={n}")
        clusters = 2 + n % 4
        state = gs.GraphState(gs.graph_family(f"planted:{clusters}x{n // clusters},seed={n}"))
        for vertex in random.Random(n).sample(state.qubits, n % 3):
            state.local_complement(vertex)
        yield state.graph


def read_table(path: Path) -> Table:
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    return [(nx.from_graph6_bytes(row["graph6"].encode()), row) for row in rows]


def through_pivots(graph: nx.Graph, k: int) -> int:
    """The reduction from ancilla to rank integrity, on top of the fast solver."""
    best = len(graph)
    for _, pivoted in pivoted_graphs(graph, k, Clock(None)):
        best = min(best, gs.rank_integrity(pivoted, k, time_limit=None, verify=False).value)
        if best == 1:
            break
    return best


def check_rows(table: Table) -> Iterator[list[object]]:
    def column(name: str, most: int) -> list[tuple[nx.Graph, int]]:
        return [(graph, int(row[name])) for graph, row in table if len(graph) <= most]

    def one(graph: nx.Graph) -> int:
        return paper.one_ancilla_integrity(graph, time_limit=None).value

    def xp(solver: Callable[..., gs.Clustering], k: int) -> Callable[[nx.Graph], int]:
        return lambda graph: solver(graph, k, time_limit=None).value

    fast = [(graph, gs.ancilla_integrity(graph, 1).value) for graph in random_graphs()]
    for label, solve, cases in [
        ("O(n⁶) against ancilla1, n ≤ 7", one, column("ancilla1", 7)),
        ("O(n⁶) against the fast solver, n ≤ 40", one, fast),
        ("XP against rank1, n ≤ 7", xp(paper.rank_integrity, 1), column("rank1", 7)),
        ("XP against rank2, n ≤ 6", xp(paper.rank_integrity, 2), column("rank2", 6)),
        ("XP against ancilla2, n ≤ 5", xp(paper.ancilla_integrity, 2), column("ancilla2", 5)),
        ("Pivots against ancilla2, n ≤ 7", partial(through_pivots, k=2), column("ancilla2", 7)),
        ("Pivots against ancilla3, n ≤ 7", partial(through_pivots, k=3), column("ancilla3", 7)),
    ]:
        wrong, seconds = timed(sum, (solve(graph) != value for graph, value in cases))
        yield [label, len(cases), wrong, f"{seconds:.0f} s"]


def steps_used(graph: NamedNeighbours, run: Run) -> list[bool]:
    pairs = (pair for part in run.classes for pair in combinations(part, 2))
    return [
        len(run.system.representatives) < len(graph),
        any(set(clashes(graph, run.system, run.compatibility, *pair)) == {True} for pair in pairs),
        any(len(run.eligible[part]) > 1 for part in run.classes if part not in run.set_aside),
        bool(run.set_aside),
        bool(run.solver),
    ]


def step_counts(table: Table, k: int, most: int) -> list[str]:
    """For each step, the graphs where some run uses it, and where every optimal run does."""
    used, needed = Counter[int](), Counter[int]()
    for graph in (graph for graph, _ in table if len(graph) <= most):
        neighbours = neighbour_sets(graph)
        found = [
            (run.width, steps_used(neighbours, run)) for run in all_runs(graph, k, Clock(None))
        ]
        best = min(width for width, _ in found)
        for step in range(len(STEPS)):
            used[step] += any(uses[step] for _, uses in found)
            needed[step] += all(uses[step] for width, uses in found if width == best)
    return [f"{used[step]} / {needed[step]}" for step in range(len(STEPS))]


def check(folder: Path) -> None:
    table, rows = read_table(folder / "small_graphs.tsv"), []
    kept = (rows.append(row) or row for row in check_rows(table))
    print_table(["Check", "Graphs", "Mismatches", "Time"], kept)
    print_table(
        ["Graphs where some run / every optimal run", "k = 1, n ≤ 7", "k = 2, n ≤ 6"],
        zip(STEPS, step_counts(table, 1, 7), step_counts(table, 2, 6), strict=True),
    )
    if any(wrong for _, _, wrong, _ in rows):
        raise SystemExit("some values differ from the reference")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="a folder with small_graphs.tsv")
    if folder := parser.parse_args().folder:
        check(folder)
    else:
        print_table(["One ancilla", "O(n⁶) algorithm", "Fast solver", "Ratio"], ratio_rows())
        print_table(["Rank integrity", "k", "XP algorithm", "Fast solver", "Ratio"], xp_rows())
