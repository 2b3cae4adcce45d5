"""Deliveries on real networks, and on a repeater chain beside SeQUeNCe.

    python -m benchmarks.network FOLDER [--sequence-python PYTHON]

FOLDER holds Surfnet.gml and Cogentco.gml of the Internet Topology Zoo. PYTHON is that of an
environment with `pip install sequence` (1.3, which needs Python 3.12); without it, the only
baseline is the tests' slow simulation.

Our time covers the whole call: verifying, choosing the scheme and provider, and sampling both in
advance and on demand. A baseline's covers only its event loop. Times are CPU seconds, on one core.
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
from tests.network.event_simulation import EventSimulation

MEMORIES = gs.LinkModel(lifetime_ms=100_000)
REPEATERS = replace(MEMORIES, repeater_km=100)
CASES = [
    ("Surfnet", "", MEMORIES, 100_000),
    ("Surfnet", "", MEMORIES, 1_000_000),
    ("Surfnet", "cut-off 200 ms", replace(MEMORIES, cutoff_ms=200), 100_000),
    ("Surfnet", "success 1e-9", gs.LinkModel(success=1e-9, lifetime_ms=5e13), 100_000),
    ("Cogentco", "repeaters every 100 km", REPEATERS, 10_000),
    ("Cogentco", "repeaters every 100 km", REPEATERS, 100_000),
]
CHAIN_LINKS, CHAIN_KM = 4, 25
CHAIN_SHOTS, SLOW_SHOTS, SEQUENCE_SECONDS = 1_000_000, 1000, 1


def cpu_timed(work, *arguments, **options):
    start = time.process_time()
    result = work(*arguments, **options)
    return result, time.process_time() - start


def read(folder: Path, name: str) -> nx.Graph:
    warnings.simplefilter("ignore", gs.InputNote)
    return gs.read_graph(folder / f"{name}.gml")


def clustering_protocol(folder: Path, name: str) -> gs.Protocol:
    return gs.ancilla_integrity(read(folder, name), 3, time_limit=10).protocol


def network_row(folder: Path, protocol: gs.Protocol, case: tuple) -> list[object]:
    name, remark, links, shots = case
    topology = read(folder, name)
    report, seconds = cpu_timed(gs.simulate_network, protocol, topology, links=links, shots=shots)
    size = sum(route.links for route in report.routes)
    figures = [f"{report.rate_hz.value:.3g}", f"{seconds:.2f}", f"{peak_megabytes():.0f}"]
    return [name, remark, report.scheme, f"{size:,}", f"{shots:,}", *figures]


def chain() -> tuple[gs.Protocol, nx.Graph]:
    topology = nx.path_graph(CHAIN_LINKS + 1)
    nx.set_edge_attributes(topology, CHAIN_KM, "length_km")
    pair = nx.Graph([(0, CHAIN_LINKS)])
    return gs.Protocol(pair, {}, {}, pair), topology


def compile_sampler() -> None:
    gs.simulate_network(*chain(), links=gs.LinkModel(swap_success=0.5), shots=1)


def chain_rows(sequence_python: str | None) -> Iterator[list[object]]:
    # The attempts of SeQUeNCe's links have the same chance: a half, times the transmission.
    links = gs.LinkModel(success=0.5, attempt_ms=0)
    options = {"links": links, "scheme": "edges", "provider": 0, "shots": CHAIN_SHOTS}
    report, seconds = cpu_timed(gs.simulate_network, *chain(), **options)
    runs = [("graphstates", CHAIN_SHOTS, report.rate_hz.value, seconds)]

    slow = EventSimulation(*chain(), report, links, gs.NoiseModel())
    times, seconds = cpu_timed(lambda: [slow.run()[0] for _ in range(SLOW_SHOTS)])
    runs.append(("The tests' slow simulation", SLOW_SHOTS, 1000 * SLOW_SHOTS / sum(times), seconds))

    for mode in ("barrett_kok", "single_heralded") if sequence_python else ():
        script = Path(__file__).with_name("sequence_chain.py")
        arguments = map(str, (script, mode, CHAIN_LINKS, CHAIN_KM, SEQUENCE_SECONDS))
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
    header = ["Chain of 4 × 25 km", "Deliveries", "Hz", "Seconds", "Time a delivery, ours = 1"]
    print_table(header, chain_rows(given.sequence_python))


if __name__ == "__main__":
    main()
