"""This checkout beside another: python -m benchmarks.beside_release CHECKOUT [WORD ...]

The two take turns on each case. The ratio of their CPU times is the median over the rounds, so a
machine whose speed drifts matters little. Words select the cases whose names hold them.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.measure import print_table

LEAST_ROUNDS, LEAST_SECONDS = 7, 8
# Each answers a line of setup and a line of work with the CPU seconds of the work's best run.
TIMER = """
import gc, os, random, subprocess, sys, time
import networkx as nx
import graphstates as gs
F = gs.graph_family
def command(*words):
    subprocess.run([sys.executable, "-m", "graphstates", *words], check=True, capture_output=True)
def scrambled(graph):
    state, rng = gs.GraphState(graph), random.Random(1)
    for _ in graph:
        state.local_complement(rng.choice(list(graph)))
    return state.graph
def cpu():
    import resource
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime
for line in sys.stdin:
    setup, work = eval(line)
    exec(setup)
    gc.collect()
    runs = []
    while sum(runs) < 0.1:
        start = cpu()
        exec(work)
        runs.append(cpu() - start)
    print(min(runs), flush=True)
"""
CLUSTERINGS = [
    ("random:20", 1),
    ("grid:100x100", 1),
    ("tree:10000", 1),
    ("cycle:10000", 1),
    ("star:10000", 1),
    ("random:600,0.5", 1),
    ("cycle:30", 2),
    ("tree:40", 2),
    ("planted:5x8,2", 2),
    ("planted:4x6,3", 3),
    ("grid:5x5", 3),
    ("grid:6x6", 2),
    ("random:30,0.5", 2),
    ("random:24,0.15", 3),
    ("tree:200", 3),
    ("random:50,0.5", 5),
    ("grid:12x12", 4),
    ("grid:35x35", 2),
]
CASES = {
    "start-up: `cluster grid:6x6`": ("", "command('cluster', 'grid:6x6')"),
    **{
        f"`{family}`, k = {k}": (f"g = F({family!r})", f"gs.ancilla_integrity(g, {k})")
        for family, k in CLUSTERINGS
    },
    "rank: `random:8`, k = 2": ("g = F('random:8')", "gs.rank_integrity(g, 2)"),
    "rank: `random:32`, k = 1": ("g = F('random:32')", "gs.rank_integrity(g, 1)"),
    "1,000 local complementations": (
        "s = gs.GraphState(F('random:500'))",
        "for v in range(1000): s.local_complement(v % 500)",
    ),
    "measuring half of `grid:100x100`": (
        "g = F('grid:100x100')",
        "s = gs.GraphState(g)\nfor v in range(0, 10000, 2): s.measure(v, 'XYZZ'[v // 2 % 4])",
    ),
    "local equivalence: `random:200`": (
        "g = F('random:200'); h = scrambled(g)",
        "gs.local_equivalence(g, h)",
    ),
    "distance: two `random:12`": (
        "pairs = [(F(f'random:12,seed={s}'), F(f'random:12,seed={s + 9}')) for s in range(3)]",
        "for g, h in pairs: gs.distance(g, h)",
    ),
    "GHZ in `grid:8x8`": ("g = F('grid:8x8')", "gs.extract_ghz(g, [0, 7, 20, 35, 56, 63])"),
    "minimum rank: `random:20`": ("g = F('random:20')", "gs.minimum_rank(g)"),
    "orbit: `cycle:8`": ("g = F('cycle:8')", "list(gs.lc_orbit(g))"),
    "noise: a million shots": (
        "p = gs.ancilla_integrity(F('grid:12x13'), 1).protocol; n = gs.NoiseModel(cz_error=0.001)",
        "gs.noisy_fidelity(p, n, shots=10**6, workers=1)",
    ),
    "survey: 1,000 graphs, k = 1, 2, 3": (
        "graphs = (nx.gnp_random_graph(8, 0.5, seed) for seed in range(1000))\n"
        "open('g.g6', 'wb').write(b''.join(nx.to_graph6_bytes(g, header=False) for g in graphs))",
        "command('survey', 'g.g6', '--workers', '1', '-m', 'ancilla1,ancilla2,ancilla3')",
    ),
}


def timer(checkout: Path, folder: str) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, "-c", TIMER],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(checkout.resolve())},
    )


def row(name: str, timers: list[subprocess.Popen[str]]) -> list[str]:
    def seconds(process: subprocess.Popen[str]) -> float:
        assert process.stdin and process.stdout
        print(CASES[name], file=process.stdin, flush=True)
        return float(process.stdout.readline())

    rounds, end = [], time.monotonic() + LEAST_SECONDS
    while len(rounds) < LEAST_ROUNDS or time.monotonic() < end:
        rounds.append([seconds(process) for process in timers])
    theirs, ours = map(median, zip(*rounds, strict=True))
    ratio = median(now / before for before, now in rounds)
    return [name, f"{1000 * theirs:,.1f} ms", f"{1000 * ours:,.1f} ms", f"{ratio:.2f}"]


if __name__ == "__main__":
    other, *words = sys.argv[1:] or sys.exit(__doc__)
    names = [name for name in CASES if not words or any(word in name for word in words)]
    here = Path(__file__).parents[1]
    with tempfile.TemporaryDirectory() as d, timer(Path(other), d) as old, timer(here, d) as new:
        print_table(["Case", "Release", "Now", "Ratio"], (row(name, [old, new]) for name in names))
