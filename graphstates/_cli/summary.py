"""Results in words for people, with long lists shortened, and as JSON for programs."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from graphstates._cli.fewest_gates import GateSaving
from graphstates._cli.terminal import show, show_json
from graphstates._clustering.result import Clustering
from graphstates._formats.sources import read_as
from graphstates._search.bounds import Bounded
from graphstates._search.documents import state_json
from graphstates._view.captions import size_text
from simulate import Correction, Protocol, Verification
from simulate._support.graphs import Graph, Vertex, parts_by_label, positions
from simulate._support.messages import counted
from simulate._support.stabilizer_states import gates_of
from simulate._support.vertex_names import sets_json

_MOST_NAMES = 10
_MOST_LINES = 8


def listed(vertices: Collection[Vertex], order: dict[Vertex, int]) -> str:
    """The first few names in the graph's order. One with a comma is quoted."""
    first = map(str, sorted(vertices, key=order.__getitem__)[:_MOST_NAMES])
    text = ", ".join(f'"{name}"' if "," in name else name for name in first) or "nothing"
    more = len(vertices) - _MOST_NAMES
    return f"{text} and {more:,} more" if more > 0 else text


def section(title: str, lines: Iterable[str], total: int) -> Iterator[str]:
    """A title and the first few of `total` lines."""
    if total:
        yield from ("", title)
        yield from (f"  {line}" for line, _ in zip(lines, range(_MOST_LINES), strict=False))
        if total > _MOST_LINES:
            yield f"  ... and {total - _MOST_LINES:,} more"


def graph_line(name: str, graph: Graph) -> str:
    """The input's name and size."""
    sizes = f"{counted(len(graph), 'qubit')}, {counted(graph.number_of_edges(), 'edge')}"
    return f"{name}: {sizes}{read_as(graph)}"


def graph_json(graph: Graph) -> dict[str, object]:
    """The input's size and gates, and the format that it was read as."""
    return state_json(graph, gates_of(graph)) | {"file_format": graph.graph.get("file_format")}


def state_lines(name: str, graph: Graph) -> Iterator[str]:
    """The gates between a state and its graph, on which all protocols are run."""
    if gates := gates_of(graph):
        order = positions(graph)
        yield from ("", f"The state of {name} is its graph's state followed by")
        for qubits in parts_by_label(gates):
            yield f"  {gates[qubits[0]]} on {listed(qubits, order)}"


def verdict(result: Bounded) -> str:
    """Whether the value is proven."""
    return "optimal" if result.optimal else f"best found, lower bound {result.lower_bound:,}"


def bound_line(lower_bound: int, proved_by: str) -> str:
    """What the bound rests on."""
    return f"The bound {lower_bound:,} is proved by {proved_by}"


def cluster_lines(
    title: str, clusters: Sequence[Collection[Vertex]], graph: Graph
) -> Iterator[str]:
    """The clusters by size and name."""
    order = positions(graph)
    lines = (f"{counted(len(cluster), 'qubit')}: {listed(cluster, order)}" for cluster in clusters)
    return section(f"{title} ({len(clusters):,})", lines, len(clusters))


def protocol_lines(protocol: Protocol) -> Iterator[str]:
    """Who is measured and how, and who corrects what."""
    order = positions(protocol.resource)
    ancillas = set(protocol.ancillas)
    measurements = (
        f"measure {qubit} in {basis}"
        + (f"; it is joined to {listed(protocol.resource[qubit], order)}" * (qubit in ancillas))
        for qubit, basis in protocol.measurements.items()
    )
    yield from section("Measurements", measurements, len(protocol.measurements))
    groups = defaultdict(list)
    for qubit, correction in protocol.corrections.items():
        groups[correction].append(qubit)
    corrections = (f"{listed(qubits, order)}: {_steps(c, order)}" for c, qubits in groups.items())
    yield from section("Corrections", corrections, len(groups))


def _steps(correction: Correction, order: dict[Vertex, int]) -> str:
    steps = [] if correction.gate == "I" else [correction.gate]
    for pauli, sources in (("X", correction.x_from), ("Z", correction.z_from)):
        condition = "gives 1" if len(sources) == 1 else "have odd parity"
        if sources:
            steps.append(f"{pauli} if {listed(sources, order)} {condition}")
    return ", then ".join(steps)


def verification_lines(verification: Verification | None) -> Iterator[str]:
    """What the simulation proved, or why it rejects the protocol."""
    assert verification is not None  # The commands always verify.
    if verification:
        yield from section("Proved in stim", verification.checks, len(verification.checks))
    else:
        yield from ("", f"FAILED: {verification.failure}")


def broken_groups(
    groups: Mapping[str, Collection[Vertex]], clusters: Iterable[Collection[Vertex]]
) -> dict[str, list[Collection[Vertex]]]:
    """The clusters of each group that ends up in more than one."""
    group_of = {qubit: name for name, qubits in groups.items() for qubit in qubits}
    pieces: dict[str, list[Collection[Vertex]]] = {name: [] for name in groups}
    for cluster in clusters:
        pieces[group_of[next(iter(cluster))]].append(cluster)
    return {name: found for name, found in pieces.items() if len(found) > 1}


def group_lines(
    groups: Mapping[str, Collection[Vertex]], clusters: Iterable[Collection[Vertex]], graph: Graph
) -> Iterator[str]:
    """Which groups broke and how, and what --whole would do about it."""
    broken, order = broken_groups(groups, clusters), positions(graph)
    if not broken:
        yield "Every group stays whole, as one cluster"
        return
    lines = (
        f"{name} falls into {len(pieces):,} clusters; cut off from its largest: "
        f"{listed([qubit for piece in pieces[1:] for qubit in piece], order)}"
        for name, pieces in broken.items()
    )
    yield from section(f"Broken groups ({len(broken):,} of {len(groups):,})", lines, len(broken))
    extra = counted(len(broken), "more ancilla")
    yield f"  --whole leaves each group as one cluster, for at most {extra}"


def _clustering_lines(
    name: str, graph: Graph, result: Clustering, headline: str, remarks: Iterable[str]
) -> Iterator[str]:
    """The whole summary of a clustering."""
    yield graph_line(name, graph)
    yield f"{headline}: {result.value:,} ({verdict(result)}, verified)"
    yield bound_line(result.lower_bound, result.proved_by)
    unit = {"qubits": "", "parties": ", in parties", "weight": ", by weight"}[result.size_unit]
    before = max(result._sizes_before(graph), default=0)
    yield f"Largest cluster{unit}: {before:,} before, {result.largest_cluster:,} after"
    names = f" ({listed(result.alone, positions(graph))})" if result.alone else ""
    yield f"Left alone: {counted(len(result.alone), 'qubit')}{names}"
    yield from remarks
    yield from _party_lines(result) if unit else cluster_lines("Clusters", result.clusters, graph)
    flips, order = result.flips or (), positions(graph)
    yield from section("Flips", (listed(flip, order) for flip in flips), len(flips))
    yield from state_lines(name, graph)
    yield from protocol_lines(result.protocol)
    yield from verification_lines(result.verification)


def _party_lines(result: Clustering) -> Iterator[str]:
    lines = (
        f"{size_text(size, result.size_unit)}: {listed(names, positions(names))}"
        for size, names in zip(result.cluster_sizes, result.cluster_parties, strict=True)
    )
    return section(f"Clusters ({len(result.clusters):,})", lines, len(result.clusters))


def deliver(
    source: str,
    graph: Graph,
    result: Clustering,
    headline: str,
    *,
    as_json: bool,
    output: Path | None,
    saving: GateSaving,
    draw: Callable[[Clustering], None],
    keep: Path | None = None,
    question: Mapping[str, object] | None = None,
    groups: Mapping[str, Collection[Vertex]] | None = None,
    hint: str | None = None,
) -> None:
    """Save the protocols and pictures that were asked for, and print a clustering.

    `groups` are those that were asked for. `hint` is shown if an entangled qubit ends up alone.
    """
    result, gates = saving.counting(result)
    if output:
        result.protocol.save(output)
    if keep:
        result.keep_protocol.save(keep)
    draw(result)
    if as_json:
        document = {**(question or {}), **graph_json(graph), **result.to_dict(), **gates.json()}
        if groups is not None:
            document["groups"] = dict(zip(groups, sets_json(groups.values(), graph), strict=True))
            document["broken"] = list(broken_groups(groups, result.clusters))
        show_json(document)
        return
    remarks = [f"  {hint}"] if hint and any(graph[qubit] for qubit in result.alone) else []
    remarks += gates.lines()
    remarks += group_lines(groups, result.clusters, graph) if groups else []
    show(_clustering_lines(source, graph, result, headline, remarks))
