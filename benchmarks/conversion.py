"""Local equivalence, distance, vertex-minors, minimum rank and orbits, beside plain baselines.

Give a folder that holds distances.tsv and lc_classes.tsv to check those tables too.
"""

import csv
import itertools
import random
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import networkx as nx

import graphstates as gs
from benchmarks.measure import print_table, timed
from graphstates._conversion.clifford_frames import CODES, commutation_matrix
from graphstates._graphs.gf2 import basis_of, rank
from graphstates._graphs.numbered import bit_rows

Rows = Iterator[list[object]]
PLANTED_FAMILIES = ["random:60,0.5", "random:60,0.08", "grid:6x10", "tree:60", "cycle:60"]
TWELVE_QUBITS = ["cycle:12", "grid:3x4", "tree:12", "star:12", "multipartite:4,4,4"]


def numbered(family: str) -> nx.Graph:
    return nx.convert_node_labels_to_integers(gs.graph_family(family))


def scrambled(graph: nx.Graph, rng: random.Random) -> nx.Graph:
    state = gs.GraphState(graph)
    for vertex in rng.choices(list(graph), k=3 * len(graph)):
        state.local_complement(vertex)
    return state.graph


def shuffled(graph: nx.Graph, rng: random.Random) -> nx.Graph:
    names = list(graph)
    return nx.relabel_nodes(graph, dict(zip(names, rng.sample(names, len(names)), strict=True)))


def planted(graph: nx.Graph, k: int, degree: int, rng: random.Random) -> nx.Graph:
    """What k ancillas with random neighbours leave, scrambled. Its distance is at most k."""
    state = gs.GraphState(graph, seed=0)
    for ancilla in [state.attach(rng.sample(state.qubits, degree)) for _ in range(k)]:
        state.measure(ancilla, rng.choice("XY"))
    return scrambled(state.graph, rng)


def eliminate_every_equation(g: nx.Graph, h: nx.Graph) -> None:
    """The baseline: all n² of Bouchet's equations, with no witness and no simulation."""
    n = len(g)
    left = [(1 << v | row << n) * (1 | 1 << 2 * n) for v, row in enumerate(bit_rows(g))]
    right = [(row | 1 << v + 2 * n) * (1 | 1 << n) for v, row in enumerate(bit_rows(h, g))]
    assert len(basis_of(a & b for a in left for b in right)) < 4 * n


def equivalence_rows() -> Rows:
    for family in ["random:200,0.5", "random:1000,0.5", "grid:30x30", "star:1000"]:
        g = numbered(family)
        h = scrambled(g, random.Random(0))
        witness, seconds = timed(gs.local_equivalence, g, h)
        assert witness.verification
        baseline = f"{timed(eliminate_every_equation, g, h)[1]:.2f} s" if len(g) <= 200 else ""
        yield [f"`{family}`", f"{seconds:.2f} s", baseline]


def distance_row(name: str, pairs: list[tuple[nx.Graph, nx.Graph]]) -> list[object]:
    results, times = zip(*(timed(gs.distance, *pair) for pair in pairs), strict=True)
    assert all(all(result.verifications) for result in results)
    values = [result.value for result in results]
    proven = f"{sum(result.optimal for result in results)} of {len(pairs)}"
    median = sorted(times)[len(times) // 2]
    return [
        name,
        f"{min(values)} to {max(values)}",
        proven,
        f"{median:.2f} s",
        f"{max(times):.2f} s",
    ]


def distance_rows() -> Rows:
    rng = random.Random(0)

    def dense() -> nx.Graph:
        return nx.gnp_random_graph(12, 0.5, rng)

    yield distance_row("12 qubits, both random", [(dense(), dense()) for _ in range(20)])
    special = [*map(numbered, TWELVE_QUBITS), nx.empty_graph(12), nx.icosahedral_graph()]
    special += [nx.circulant_graph(12, [1, 3, 6]), dense()]
    pairs = itertools.combinations_with_replacement(special, 2)
    yield distance_row("12 qubits, structured", [(g, shuffled(h, rng)) for g, h in pairs])
    for family in PLANTED_FAMILIES:
        g = numbered(family)
        pairs = [(g, planted(g, k, degree, rng)) for k in (1, 2, 3) for degree in (3, 30)]
        yield distance_row(f"`{family}`, 1 to 3 planted", pairs)
    g = numbered("random:60,0.5")
    yield distance_row("`random:60,0.5`, 6 planted", [(g, planted(g, 6, 30, rng))])


def seconds_for_all_frames(size: int) -> float:
    """The baseline, extrapolated from a sample: the rank of each of the 6^n frames."""
    rng, sample = random.Random(0), 5000
    first, second = (bit_rows(nx.gnp_random_graph(size, 0.5, rng)) for _ in range(2))
    start = time.perf_counter()
    for _ in range(sample):
        rank(commutation_matrix(first, second, rng.choices(CODES, k=size)))
    return (time.perf_counter() - start) / sample * 6**size


def minor_row(name: str, graph: nx.Graph, targets: list[nx.Graph]) -> list[object]:
    answers, times = [], []
    for target in targets:
        start = time.perf_counter()
        try:
            answers.append("yes" if gs.vertex_minor(graph, target, time_limit=10) else "no")
        except gs.TimeLimitError:
            answers.append("open")
        times.append(time.perf_counter() - start)
    counts = map(answers.count, ("yes", "no", "open"))
    return [name, *counts, f"{sorted(times)[len(times) // 2]:.3f} s", f"{max(times):.2f} s"]


def minor_rows() -> Rows:
    rng = random.Random(0)
    for family, size, count in [("grid:6x6", 4, 300), ("grid:8x8", 6, 10), ("grid:50x50", 4, 3)]:
        graph = numbered(family)
        stars = [nx.star_graph(rng.sample(list(graph), size)) for _ in range(count)]
        yield minor_row(f"GHZ on {size} random qubits of `{family}`", graph, stars)
    grid = nx.grid_2d_graph(6, 6)
    corner = itertools.combinations(itertools.product(range(3), repeat=2), 4)
    yield minor_row(
        "GHZ on any 4 of a corner's 9 in `grid:6x6`", grid, [*map(nx.star_graph, corner)]
    )
    for family in ["grid:6x6", "cycle:60"]:
        graph = numbered(family)
        ends = [rng.sample(list(graph), 4) for _ in range(20)]
        pairs = [nx.Graph([(a, b), (c, d)]) for a, b, c, d in ends]
        yield minor_row(f"two Bell pairs in `{family}`", graph, pairs)


def other_rows() -> Rows:
    for family in ["random:20,0.5", "grid:10x10", "tree:200"]:
        result, seconds = timed(gs.minimum_rank, gs.graph_family(family), time_limit=20)
        answer = result.value if result.optimal else f"{result.lower_bound} to {result.value}"
        yield [f"minimum rank of `{family}`", answer, f"{seconds:.2f} s"]
    for unlabelled, words in [(False, "labelled"), (True, "up to isomorphism")]:
        members, seconds = timed(list, gs.lc_orbit(nx.cycle_graph(8), unlabelled))
        yield [f"orbit of `cycle:8`, {words}", len(members), f"{seconds:.2f} s"]


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def distance_matches(row: dict[str, str]) -> bool:
    g, h = (nx.from_graph6_bytes(row[column].encode()) for column in ("first", "second"))
    result, expected = gs.distance(g, h), int(row["distance"])
    equivalent = gs.local_equivalence(g, h) is not None
    return result.optimal and result.value == expected and equivalent == (expected == 0)


def orbit_matches(row: dict[str, str]) -> bool:
    orbit = gs.lc_orbit(nx.from_graph6_bytes(row["graph6"].encode()), up_to_isomorphism=True)
    return sum(1 for _ in orbit) == int(row["orbit_size"])


def check_tables(folder: Path) -> None:
    checks = {"distances.tsv": distance_matches, "lc_classes.tsv": orbit_matches}
    matches = {name: [*map(check, read_table(folder / name))] for name, check in checks.items()}
    print_table(["Table", "Rows", "Matching"], ([n, len(m), sum(m)] for n, m in matches.items()))
    if not all(map(all, matches.values())):
        sys.exit("a reference answer differs")


def main() -> None:
    for folder in sys.argv[1:]:
        check_tables(Path(folder))
    header = ["Local equivalence to a scrambled copy", "Solved and verified", "All n² equations"]
    print_table(header, equivalence_rows())
    print_table(["Distance", "Values", "Proven", "Median", "Slowest"], distance_rows())
    hours = seconds_for_all_frames(12) / 3600
    print(f"\nTrying all 6^12 frames of one pair would take {hours:.0f} hours, from a sample.")
    print_table(["Vertex-minor", "Yes", "No", "Open after 10 s", "Median", "Slowest"], minor_rows())
    print_table(["Task", "Answer", "Time"], other_rows())


if __name__ == "__main__":
    main()
