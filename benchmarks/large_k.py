"""Proofs at large k: the solvers with the sweep, beside the same solvers without it.

Given a folder, it runs the reference tables there: large_k.tsv and zoo_8.tsv, with the networks as
networks/NAME.g6. Without one it runs a few generated graphs and chips.
"""

import argparse
import contextlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import networkx as nx

import graphstates as gs
from benchmarks.many_ancillas import SOLVERS, load, table
from benchmarks.measure import in_new_process, peak_megabytes, print_table, timed
from graphstates._clustering.sweep.sweep_search import SweepSearch
from graphstates._kernels.loader import load_kernels
from graphstates._search.clock import Clock

GENERATED = [
    ("backend:fake_fez", 8),
    ("backend:fake_fez", 16),
    ("backend:fake_sherbrooke", 8),
    ("tree:5000", 50),
    ("grid:4x30", 12),
]
HARDEST = [("kdl", 8), ("kdl", 16), ("nighthawk_120", 8)]
HEADER = ["Graph", "Qubits", "k", "Reference", "Ancillas", "Time", "Memory"]
HEADER += ["Without the sweep", "Deletion", "Time"]


class Case(NamedTuple):
    name: str
    graph: nx.Graph
    k: int
    reference: dict[str, str]


class Outcome(NamedTuple):
    value: int
    lower_bound: int
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.value}" + (f" (≥ {self.lower_bound})" * (self.lower_bound < self.value))


def solve(solver: str, case: Case, seconds: float, sweep: bool = True) -> Outcome:
    """The time includes loading the compiled searches."""
    idle = dict.fromkeys(("job", "on_forest"), lambda _: iter(()))
    with contextlib.nullcontext() if sweep else patch.multiple(SweepSearch, **idle):
        result, spent = timed(SOLVERS[solver], case.graph, case.k, time_limit=seconds)
    return Outcome(result.value, result.lower_bound, spent, peak_megabytes())


def rows(cases: list[Case], seconds: float, without: float) -> Iterator[list[object]]:
    proven = 0
    for case in cases:
        found = in_new_process(solve, "ancilla", case, seconds)
        before = in_new_process(solve, "ancilla", case, without, False) if without else ""
        deletion = in_new_process(solve, "order", case, seconds)
        known = ""
        if reference := case.reference:
            least, most = int(reference["at_least"]), int(reference["at_most"])
            assert found.lower_bound <= most and least <= found.value, case.name
            assert deletion.lower_bound <= int(reference["order"]) <= deletion.value, case.name
            known = most if least == most else f"{most} (≥ {least})"
        proven += found.lower_bound == found.value
        cost = [f"{found.seconds:.1f} s", f"{found.megabytes:.0f} MB"]
        by_deletion = [deletion, f"{deletion.seconds:.1f} s"]
        yield [case.name, len(case.graph), case.k, known, found, *cost, before, *by_deletion]
    yield ["Proven", "", "", "", f"{proven} of {len(cases)}", *[""] * 5]


def reference_tables(folder: Path) -> Iterator[list[Case]]:
    def network(name: str, k: int, reference: dict[str, str]) -> Case:
        return Case(name, gs.read_graph(folder / "networks" / f"{name}.g6"), k, reference)

    yield [network(r["graph"], int(r["ancillas"]), r) for r in table(folder / "large_k.tsv")]
    yield [
        Case(row["name"], nx.from_graph6_bytes(row["graph6"].encode()), 8, row)
        for row in table(folder / "zoo_8.tsv")
    ]
    yield [network(name, k, {}) for name, k in HARDEST]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--seconds", type=float, default=60, help="the time limit")
    parser.add_argument("--without", type=float, default=5, help="the same without the sweep, or 0")
    parser.add_argument("--only", default="", help="a regular expression for the graphs' names")
    options = parser.parse_args()
    load_kernels(Clock(None))  # Compiles them, if this is the first run.
    if options.folder:
        tables = list(reference_tables(options.folder))
    else:
        tables = [[Case(f"`{source}`", load(source), k, {}) for source, k in GENERATED]]
    for cases in tables:
        if chosen := [case for case in cases if re.search(options.only, case.name)]:
            print_table(HEADER, rows(chosen, options.seconds, options.without))
