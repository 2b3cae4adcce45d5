"""Deliveries on real networks, and on a repeater chain beside SeQUeNCe.

    python -m benchmarks.network FOLDER [--sequence-python PYTHON]

FOLDER holds Surfnet.gml and Cogentco.gml of the Internet Topology Zoo. PYTHON is that of an
environment with `pip install sequence` (1.3, which needs Python 3.12); without it, the only
baseline is the tests' slow simulation.

Our time covers the whole call: verifying, choosing the scheme and provider, and sampling in
advance, on demand and for the pairwise key. A baseline's covers only its event loop. Times are CPU
seconds, on one core.
"""

import argparse
import json
import subprocess
import time
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import networkx as nx

import graphstates as gs
from benchmarks.measure import in_new_process, peak_megabytes, print_table
from tests.network.event_simulation import EventSimulation, deliveries

MEMORIES = gs.LinkModel(lifetime_ms=100_000)
REPEATERS = replace(MEMORIES, repeater_km=100)
TESTBED = gs.LinkModel.of_hardware("near-term", modes=100, purify=1, memories=12)
GRID = "grid:32x32"
CASES = [
    ("Surfnet", "", MEMORIES, 100_000),
    ("Surfnet", "", MEMORIES, 1_000_000),
    ("Surfnet", "cut-off 200 ms", replace(MEMORIES, cutoff_ms=200), 100_000),
    ("Surfnet", "success 1e-9", gs.LinkModel(success=1e-9, lifetime_ms=5e13), 100_000),
    ("Surfnet", "100 modes, purify 1, 12 memories", TESTBED, 10_000),
    ("Surfnet", "100 modes, purify 1, 12 memories", TESTBED, 100_000),
    ("Cogentco", "repeaters every 100 km", REPEATERS, 10_000),
    (GRID, "", MEMORIES, None),
    (GRID, "100 modes, purify 1, 12 memories", TESTBED, None),
]
CHAIN_LINKS, CHAIN_KM = 4, 25
CHAIN_SHOTS, SLOW_SHOTS, SEQUENCE_SECONDS = 1_000_000, 1000, 1


def cpu_timed(work, *arguments, **options):
    start = time.process_time()
    result = work(*arguments, **options)
    return result, time.process_time() - start


def read(folder: Path, name: str) -> nx.Graph:
    warnings.simplefilter("ignore", gs.InputNote)
    if name == GRID:
        grid = gs.graph_family(name)
        nx.set_edge_attributes(grid, 10, "length_km")
        return grid
    return gs.read_graph(folder / f"{name}.gml")


def clustering_protocol(folder: Path, name: str) -> gs.Protocol:
    return gs.ancilla_integrity(
        read(folder, name), 1 if name == GRID else 3, time_limit=10
    ).protocol


def network_row(folder: Path, protocol: gs.Protocol, case: tuple) -> list[object]:
    name, remark, links, shots = case
    topology = read(folder, name)
    report, seconds = cpu_timed(gs.simulate_network, protocol, topology, links=links, shots=shots)
    figures = [f"{report.rate_hz.value:.3g}", f"{seconds:.2f}", f"{peak_megabytes():.0f}"]
    return [name, remark, report.scheme, f"{report.link_pairs:,}", f"{report.shots:,}", *figures]


def chain() -> tuple[gs.Protocol, nx.Graph]:
    topology = nx.path_graph(CHAIN_LINKS + 1)
    nx.set_edge_attributes(topology, CHAIN_KM, "length_km")
    pair = nx.Graph([(0, CHAIN_LINKS)])
    return gs.Protocol(pair, {}, {}, pair), topology


def compile_sampler() -> None:
    for links in (gs.LinkModel(), gs.LinkModel(purify=1)):
        gs.simulate_network(*chain(), links=links, shots=1)


def chain_rows(sequence_python: str | None, purify: int) -> Iterator[list[object]]:
    # The attempts of SeQUeNCe's links have the same chance: a half, times the transmission.
    links = gs.LinkModel(
        success=0.5, attempt_ms=0, pair_fidelity=0.95 if purify else 0.999, purify=purify
    )
    options = {"scheme": "edges", "provider": 0}
    report, seconds = cpu_timed(
        gs.simulate_network, *chain(), links=links, shots=CHAIN_SHOTS, **options
    )
    runs = [("graphstates", CHAIN_SHOTS, report.rate_hz.value, seconds)]

    parts, _ = deliveries(*chain(), links, gs.NoiseModel(), **options)
    slow = EventSimulation(*chain(), parts, links, gs.NoiseModel())
    times, seconds = cpu_timed(lambda: [slow.run()[0] for _ in range(SLOW_SHOTS)])
    runs.append(("The tests' slow simulation", SLOW_SHOTS, 1000 * SLOW_SHOTS / sum(times), seconds))

    for mode in ("barrett_kok", "single_heralded") if sequence_python else ():
        script = Path(__file__).with_name("sequence_chain.py")
        arguments = map(str, (script, mode, CHAIN_LINKS, CHAIN_KM, SEQUENCE_SECONDS, purify))
        output = subprocess.check_output([sequence_python, "-P", *arguments], text=True)
        version, count, seconds = json.loads(output)
        runs.append((f"SeQUeNCe {version}, {mode}", count, count / SEQUENCE_SECONDS, seconds))

    ours = runs[0][3] / CHAIN_SHOTS
    for name, count, hz, seconds in runs:
        ratio = seconds / count / ours
        yield [name, f"{count:,}", f"{hz:.0f}", f"{seconds:.2f}", f"{ratio:,.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sequence-python")
    given = parser.parse_args()
    # A new process inherits its parent's peak, so this one does no heavy work before them.
    in_new_process(compile_sampler)
    names = dict.fromkeys(case[0] for case in CASES)
    protocols = {name: in_new_process(clustering_protocol, given.folder, name) for name in names}
    rows = (in_new_process(network_row, given.folder, protocols[case[0]], case) for case in CASES)
    header = ["Network", "Links", "Scheme", "Link pairs", "Shots", "Hz", "Seconds", "Peak MB"]
    print_table(header, rows)
    compile_sampler()
    for purify, title in enumerate(("Chain of 4 × 25 km", "The same with purification")):
        header = [title, "Deliveries", "Hz", "Seconds", "Time a delivery, ours = 1"]
        print_table(header, chain_rows(given.sequence_python, purify))


if __name__ == "__main__":
    main()
