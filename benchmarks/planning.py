"""What planning gains over the choice of `network`, on maps that the planner was not tuned on.

    python -m benchmarks.planning [--graphs FOLDER] [--plans FOLDER]

The maps are seeded towns, and from --graphs Abilene.gml, Geant2012.gml and germany50.gml. Beside
the plain choice stands a stronger one that takes no planner: `--scheme fewest_pairs`. With --plans,
a folder with metro and surfnet as .csv and .json, it times the cases that it was tuned on instead.
Fidelities are the worst cluster's, from fresh shots. Times are CPU seconds, on one core.
"""

import argparse
import math
import random
import statistics
import time
import warnings
from pathlib import Path

import networkx as nx

import graphstates as gs
from benchmarks.measure import print_table

TUNED_ON = [
    ("metro", "near-term", {"memories": 8}, 0),
    ("metro", "ion", {"memories": 8}, 0),
    ("metro", "near-term", {"memories": 8}, None),
    ("metro", "ion", {"memories": 8}, None),
    ("metro", "ion", {"memories": 8, "modes": 100}, None),
    ("surfnet", "near-term", {"memories": 10, "modes": 100}, None),
]


def towns(size, width_km, seed):
    """Random places, joined by their shortest tree and each to its two nearest neighbours."""
    rng = random.Random(seed)
    at = {f"town{i}": (rng.random() * width_km, rng.random() * width_km) for i in range(size)}
    every = nx.complete_graph(at)
    for u, v, data in every.edges(data=True):
        data["length_km"] = round(1.3 * math.dist(at[u], at[v]), 1)
    graph = nx.minimum_spanning_tree(every, "length_km")
    for site in at:
        nearest = sorted(every[site], key=lambda other: every[site][other]["length_km"])[:2]
        graph.add_edges_from((site, other, every[site][other]) for other in nearest)
    return graph


def clusters(k):
    return lambda graph: gs.ancilla_integrity(graph, k, keep_entangled=True).protocol


def state(family, size):
    def protocol(graph):
        made = family(random.Random(1).sample(list(graph), size))
        return gs.Protocol(made, {}, {}, made)

    return protocol


def extraction(graph):
    return gs.extract_ghz(graph, random.Random(2).sample(list(graph), 3))


def menu(graph):
    groups = [list(nx.bfs_tree(graph, site))[:3] for site in list(graph)[:2]]
    choices = [[group, [site for site in graph if site not in group]] for group in groups]
    return gs.clustering_menu(graph, choices, whole=True).protocols


def cases(folder):
    """The map's name, the map, the protocol's name, its maker, the hardware and other settings."""
    ghz, ring = nx.star_graph, nx.cycle_graph
    for seed, (size, km, *rest) in enumerate(
        [
            (8, 50, "1 ancilla", clusters(1), "ion", {"memories": 6}),
            (10, 80, "2 ancillas", clusters(2), "near-term", {"memories": 8}),
            (12, 60, "2 ancillas", clusters(2), "ion", {"modes": 30}),
            (16, 90, "3 ancillas", clusters(3), "near-term", {"modes": 100, "memories": 10}),
            (14, 70, "GHZ on 5", state(ghz, 5), "ion", {"memories": 4}),
            (9, 30, "GHZ on 3", state(ghz, 3), "siv", {"modes": 100}),
            (7, 20, "Bell pair", state(ghz, 2), "nv", {"modes": 100, "midpoint": True}),
            (15, 100, "ring of 6", state(ring, 6), "near-term", {}),
            (11, 60, "extracted GHZ", extraction, "ion", {"modes": 100, "memories": 12}),
            (9, 60, "menu of 2", menu, "near-term", {"memories": 8}),
        ]
    ):
        yield f"{size} towns", towns(size, km, 100 + seed), *rest
    far = {"modes": 1000, "repeater_km": 50}
    for name, *rest in [
        ("Abilene", "GHZ on 3", state(ghz, 3), "near-term", far),
        ("Geant2012", "GHZ on 4", state(ghz, 4), "near-term", far),
        ("germany50", "ring of 5", state(ring, 5), "near-term", far),
    ] * bool(folder):
        yield name, gs.read_graph(folder / f"{name}.gml"), *rest


def models(hardware, settings):
    links = gs.LinkModel.of_hardware(hardware, **settings)
    return {"links": links, "noise": gs.NoiseModel.of_hardware(hardware)}


def described(hardware, settings):
    return ", ".join([hardware, *(f"{name} {value}" for name, value in settings.items())])


def worst(report):
    return min(cluster.fidelity.value for cluster in report.clusters if len(cluster.qubits) > 1)


def figures(report):
    return f"{worst(report):.3f}, {report.cycle_rate_hz.value:.3g} Hz" if report else "refused"


def planned(*arguments, **options):
    start = time.process_time()
    plan = gs.plan_network(*arguments, time_limit=None, **options)
    return plan, f"{time.process_time() - start:.0f}"


def unseen_rows(folder, gains):
    for name, topology, wish, make, hardware, settings in cases(folder):
        protocol, given = make(nx.Graph(topology.edges)), models(hardware, settings)
        plan, seconds = planned(protocol, topology, on_demand=False, **given)
        try:
            options = {"scheme": "fewest_pairs", "only": "in_advance", "shots": 20_000}
            fewest = gs.simulate_network(protocol, topology, **options, **given)
        except gs.InputError:
            fewest = None
        for rival, report in (("network", plan.baseline), ("fewest_pairs", fewest)):
            if report:
                gains.setdefault(rival, []).append(plan.fidelity.value - worst(report))
        reports = map(figures, (plan.baseline, fewest, plan.report))
        yield name, wish, described(hardware, settings), *reports, plan.report.scheme, seconds


def tuned_rows(folder):
    for name, hardware, settings, rounds in TUNED_ON:
        protocol = gs.Protocol.load(folder / f"{name}.json")
        topology = gs.read_graph(folder / f"{name}.csv")
        plan, seconds = planned(protocol, topology, max_purify=rounds, **models(hardware, settings))
        setting = described(hardware, settings) + ", no purification" * (rounds == 0)
        reports = map(figures, (plan.baseline, plan.report, plan.on_demand.report))
        yield name, setting, *reports, seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphs", type=Path)
    parser.add_argument("--plans", type=Path)
    arguments, gains = parser.parse_args(), {}
    warnings.simplefilter("ignore", gs.InputNote)
    if arguments.plans:
        header = ["Map", "Hardware", "`network`", "Plan", "Plan on demand", "Seconds, both"]
        print_table(header, tuned_rows(arguments.plans))
        return
    header = ["Map", "Protocol", "Hardware", "`network`", "`fewest_pairs`", "Plan", "Its scheme"]
    print_table([*header, "Seconds"], unseen_rows(arguments.graphs, gains))
    for rival, own in gains.items():
        print(
            f"\nGain in fidelity over {rival}, in {len(own)} cases: median "
            f"{statistics.median(own):+.3f}, worst {min(own):+.3f}, best {max(own):+.3f}"
        )


if __name__ == "__main__":
    main()
