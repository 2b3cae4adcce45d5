"""Qubits left alone: the first answer found, the tidied one, and the one with keep_entangled.

Given a folder of reference answers, it checks alone.tsv and groups.tsv, and runs the networks in
networks/NAME.g6 instead.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import networkx as nx

import graphstates as gs
from benchmarks.many_ancillas import bounds, table
from benchmarks.measure import print_table, timed
from graphstates._clustering.witness_effort import reading_values_only

FAMILIES = [("tree:40", 2), ("grid:5x5", 3), ("cycle:100", 4), ("tree:200", 8), ("grid:10x10", 16)]
NETWORKS = [("surfnet", 8), ("fez_156", 4), ("fez_156", 8), ("fez_156", 16), ("cogentco", 16)]
SECONDS = 10
HEADER = ["Graph", "k", "Largest cluster", "Alone at first", "Alone", "With `keep_entangled`"]


def row(name: str, graph: nx.Graph, k: int) -> list[object]:
    with reading_values_only():
        first, plain_seconds = timed(gs.ancilla_integrity, graph, k, time_limit=SECONDS)
    tidied, seconds = timed(gs.ancilla_integrity, graph, k, time_limit=SECONDS)
    kept = gs.ancilla_integrity(graph, k, keep_entangled=True, time_limit=SECONDS)
    before = f"{len(first.alone)} in {plain_seconds:.3f} s"
    return [
        name,
        k,
        bounds(tidied),
        before,
        f"{len(tidied.alone)} in {seconds:.3f} s",
        bounds(kept),
    ]


def alone_checks(graph: nx.Graph, expected: dict[str, str]) -> Iterator[tuple[str, bool]]:
    for k in (1, 2):
        plain = gs.ancilla_integrity(graph, k)
        kept = gs.ancilla_integrity(graph, k, keep_entangled=True)
        yield f"ancilla{k}", bounds(plain) == expected[f"ancilla{k}"]
        yield f"alone{k}", len(plain.alone) == int(expected[f"alone{k}"])
        yield f"entangled{k}", bounds(kept) == expected[f"entangled{k}"]


def group_checks(graph: nx.Graph, expected: dict[str, str]) -> Iterator[tuple[str, bool]]:
    parts = [list(map(int, part.split(","))) for part in expected["parts"].split("|")]
    plain, whole = (gs.ancillas_needed(graph, parts, whole=whole) for whole in (False, True))
    yield "ancillas", bounds(plain) == expected["ancillas"]
    yield "alone", len(plain.alone) == int(expected["alone"])
    yield "clusters", len(plain.clusters) == int(expected["clusters"])
    yield (
        "whole",
        whole.optimal and ("3+" if whole.value > 2 else bounds(whole)) == expected["whole"],
    )


def reference_rows(folder: Path) -> Iterator[list[object]]:
    for name, checks in (("alone", alone_checks), ("groups", group_checks)):
        rows, matched = table(folder / f"{name}.tsv"), Counter[str]()
        for expected in rows:
            matched.update(
                dict(checks(nx.from_graph6_bytes(expected["graph6"].encode()), expected))
            )
        yield from ([name, column, len(rows), int(count)] for column, count in matched.items())


if __name__ == "__main__":
    gs.ancilla_integrity(nx.grid_2d_graph(7, 7), 5, time_limit=None)  # Loads the compiled search.
    if sys.argv[1:]:
        folder = Path(sys.argv[1])
        print_table(["Table", "Column", "Rows", "Matched"], reference_rows(folder))
        paths = ((name, folder / "networks" / f"{name}.g6", k) for name, k in NETWORKS)
        print_table(HEADER, (row(name, gs.read_graph(path), k) for name, path, k in paths))
    else:
        print_table(HEADER, (row(f"`{name}`", gs.graph_family(name), k) for name, k in FAMILIES))
