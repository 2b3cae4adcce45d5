"""`graphstates distribute`."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from graphstates._cli import options
from graphstates._cli.partitions import read_groups
from graphstates._cli.summary import (
    bounds_json,
    graph_json,
    graph_line,
    listed,
    section,
    verdict,
    verification_lines,
)
from graphstates._cli.terminal import progress_display, show, show_json
from graphstates._distribution.fewest_pairs import fewest_pairs
from graphstates._distribution.place_on_modules import place_on_modules
from graphstates._distribution.result import Distribution, circuit_writer
from graphstates._formats.sources import load_graph
from simulate import InputError, Protocol
from simulate._support.graphs import Graph, Vertex, parts_by_label, positions, spelling
from simulate._support.messages import counted, quoted
from simulate._support.vertex_names import encode_name, find_parties

_MOST_MODULES = 10_000


def distribute(
    source: Annotated[
        str, typer.Argument(metavar="GRAPH", help=f"{options.GRAPH_HELP} Or a saved protocol.")
    ],
    modules: Annotated[
        str | None,
        typer.Option(
            metavar="SIZES",
            help="Choose the sites, on modules such as 4x25, 30,30,40 or A=50,B=50; 4 is four "
            "equal ones.",
        ),
    ] = None,
    topology: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="The sites and their links; by default all are linked."),
    ] = None,
    site: Annotated[
        list[str] | None,
        typer.Option(
            metavar="QUBIT=SITE",
            help="A qubit's site or module. Without --modules it is by default that of its name.",
        ),
    ] = None,
    sites: Annotated[
        str | None, typer.Option(metavar="FILE", help="The same for many: a table of qubit,site.")
    ] = None,
    link_costs: Annotated[
        str | None,
        typer.Option(metavar="ATTRIBUTE", help="What a pair costs on a link, such as length_km."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            callback=options.writable,
            help="Save the circuit: .stim, .qasm, .qpy.",
        ),
    ] = None,
    plot: options.Plot = None,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="S", help="Seconds to search; by default what suits the input."),
    ] = None,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    logical: options.Logical = None,
) -> None:
    """Build a state from the fewest Bell pairs, on a map or across the modules of a machine."""
    if modules is None and topology is None and not site and sites is None:
        raise InputError("the sites are not given; add --modules 4x25, --topology FILE or --sites")
    if output:
        circuit_writer(output)
    if _is_protocol(source):
        graph = Protocol.load(source).resource
    else:
        graph = load_graph(source, format=format, encoding=encoding, header=header, logical=logical)
    links = None if topology is None else load_graph(topology)
    homes = _given_sites(graph, sites, site or [], encoding)
    limit = "auto" if time_limit is None else time_limit
    with progress_display() as progress:
        common: dict[str, Any] = {"time_limit": limit, "seed": seed, "progress": progress}
        if modules is None:
            known = set(map(spelling, links or ()))
            homes = {qubit: qubit for qubit in graph if spelling(qubit) in known} | homes
            made = fewest_pairs(graph, homes, links, link_costs=link_costs, **common)
        else:
            sizes = _capacities(modules, len(graph))
            made = place_on_modules(
                graph, sizes, links, pinned=homes, link_costs=link_costs, **common
            )
    if output:
        made.save(output)
    if as_json:
        show_json(graph_json(graph) | bounds_json(made) | _json(made))
    else:
        show([graph_line(source, graph), *_lines(made, graph, link_costs)])
    if plot:  # Last, so that a map that is too large does not cost the answer.
        from graphstates._view.canvas import save_picture
        from graphstates._view.pair_map import pair_picture

        save_picture(pair_picture(made), plot)


def _is_protocol(source: str) -> bool:
    if not (source.lower().endswith(".json") and Path(source).is_file()):
        return False
    with Path(source).open("rb") as file:
        return bool(re.search(rb'"format"\s*:\s*"[^"]*protocol', file.read(1000)))


def _given_sites(
    graph: Graph, file: str | None, typed: list[str], encoding: str | None
) -> dict[Vertex, Vertex]:
    groups = {} if file is None else read_groups(file, graph, rest=True, encoding=encoding)
    groups.pop("the rest", None)
    homes: dict[Vertex, Vertex] = {q: name for name, qubits in groups.items() for q in qubits}
    for text in typed:
        qubit, equals, name = map(str.strip, text.partition("="))
        if not (equals and name):
            raise InputError(f"--site {quoted(text)}: names no site; write QUBIT=SITE")
        homes[find_parties([qubit], graph, noun="qubit")[0]] = name
    return homes


def _capacities(text: str, qubits: int) -> list[int] | dict[str, int]:
    parts = [part.strip() for part in text.split(",")]
    named = [re.fullmatch(r"(.+?)\s*=\s*(\d{1,9})", part) for part in parts]
    if len(by_name := {found[1]: int(found[2]) for found in named if found}) == len(parts):
        return by_name
    runs = [re.fullmatch(r"(?:(\d{1,9})\s*[x×]\s*)?(\d{1,9})", part) for part in parts]
    counts = [(int(found[1] or 1), int(found[2])) for found in runs if found]
    if re.fullmatch(r"[1-9]\d{0,8}", text.strip()):
        counts = [(int(text), -(-qubits // int(text)))]
    if len(counts) < len(parts) or sum(count for count, _ in counts) > _MOST_MODULES:
        raise InputError(
            f"--modules {quoted(text)}: give up to {_MOST_MODULES:,} modules as 4x25, 30,30,40 or "
            "A=50,B=50 with each name once, or their number alone"
        )
    return [size for count, size in counts for _ in range(count)]


def _members(made: Distribution) -> dict[Vertex, list[Vertex]]:
    """The qubits of each site that has any, is a module or passes pairs on."""
    sites = made.sites
    members: dict[Vertex, list[Vertex]] = {module: [] for module in made.capacities or ()}
    members |= {sites[qubits[0]]: qubits for qubits in parts_by_label(sites)}
    return members | {site: [] for site in made.extra_qubits if site not in members}


def _lines(made: Distribution, graph: Graph, link_costs: str | None) -> Iterator[str]:
    pairs, extra, order, members = made.pairs, made.extra_qubits, positions(graph), _members(made)
    if link_costs is None:
        yield f"Bell pairs: {made.value:,} ({verdict(made)})"
    else:
        total = counted(sum(pairs.values()), "Bell pair")
        yield f"Total {link_costs} of {total}: {made.value:,} ({verdict(made)})"
    yield f"With one pair an edge, on the same sites: {made.per_edge:,}"
    yield f"Two-qubit gates within sites: {made.local_gates:,}"
    yield f"Most extra qubits at a site: {max(extra.values(), default=0):,}"
    busiest = sorted(pairs, key=lambda link: -pairs[link])
    on_links = (f"{u} -- {v}: {pairs[u, v]:,}" for u, v in busiest)
    yield from section(f"Pairs on each link ({len(pairs):,})", on_links, len(pairs))
    at_sites = (
        f"{site}: {counted(len(qubits), 'qubit')}"
        + f" and {extra.get(site, 0):,} extra" * bool(extra.get(site))
        + f" ({listed(qubits, order)})" * bool(qubits)
        for site, qubits in members.items()
    )
    title = "Sites" if made.capacities is None else "Modules"
    yield from section(f"{title} ({len(members):,})", at_sites, len(members))
    yield from verification_lines(made.verification)


def _json(made: Distribution) -> dict[str, object]:
    extra, capacities = made.extra_qubits, made.capacities or {}
    return {
        "per_edge": made.per_edge,
        "bell_pairs": sum(made.pairs.values()),
        "local_gates": made.local_gates,
        "links": [{"sites": encode_name(link), "pairs": n} for link, n in made.pairs.items()],
        "sites": [
            {
                "site": encode_name(site),
                "qubits": list(map(encode_name, qubits)),
                "capacity": capacities.get(site),
                "extra_qubits": extra.get(site, 0),
            }
            for site, qubits in _members(made).items()
        ],
        "outputs": [{"qubit": encode_name(q), "circuit_qubit": n} for q, n in made.outputs.items()],
        "verified": bool(made.verification),
    }
