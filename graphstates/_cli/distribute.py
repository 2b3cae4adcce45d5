"""`graphstates distribute`."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from graphstates._cli import options
from graphstates._cli.matching import Names
from graphstates._cli.summary import (
    graph_json,
    graph_line,
    listed,
    section,
    verdict,
    verification_lines,
)
from graphstates._cli.terminal import note, progress_display, show, show_json
from graphstates._distribution.fewest_pairs import fewest_pairs
from graphstates._distribution.place_on_modules import place_on_modules
from graphstates._distribution.result import Distribution, circuit_writer, qubits_by_site
from graphstates._formats.sources import load_graph
from graphstates._formats.tables import filled, split_table
from simulate import InputError, Protocol
from simulate._support.graphs import Graph, Vertex, name_some, positions, spelling
from simulate._support.messages import counted, quoted, source_name
from simulate._support.text import read_text
from simulate._support.vertex_names import find_parties

_MOST_MODULES = 10_000
_HOW = "write two columns, and any titles as qubit,site"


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
        show_json(graph_json(graph) | made.to_dict())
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
    """The options override the table."""
    homes = {} if file is None else _sites_in(file, graph, encoding)
    for text in typed:
        qubit, equals, name = map(str.strip, text.partition("="))
        if not (equals and name):
            raise InputError(f"--site {quoted(text)}: names no site; write QUBIT=SITE")
        homes[find_parties([qubit], graph, noun="qubit")[0]] = name
    return homes


def _sites_in(file: str, graph: Graph, encoding: str | None) -> dict[Vertex, Vertex]:
    """Rows of a qubit and its site. With titles, the two may be any columns of a wider table."""
    table = split_table(read_text(file, encoding=encoding), source_name(file))
    rows = [filled(row) for row in table.rows]
    titles = [cell.lower().removesuffix("s").replace("module", "site") for cell in table.rows[0]]
    if "qubit" in titles and "site" in titles:
        table, columns = table.below(1), [titles.index("qubit"), titles.index("site")]
        rows = [filled(tuple(row[c] for c in columns if c < len(row))) for row in table.rows]
        if others := [title for title in titles if title not in ("qubit", "site", "")]:
            table.notes.append(f"did not use the columns {name_some(others)}")
    known, homes = Names(graph), dict[Vertex, Vertex]()
    for index, row in enumerate(rows):
        if len(row) != 2:
            raise table.error(index, f"{table.describe(index)} is not a qubit and its site; {_HOW}")
        if (qubit := known.find(row)[0]) not in graph:
            raise table.error(index, f"no qubit is named {quoted(row[0])}; {_HOW}")
        if homes.setdefault(qubit, row[1]) != row[1]:
            raise table.error(index, f"{quoted(row[0])} has a site already; give it one")
    for text in table.notes:
        note(f"note: {table.source}: {text}")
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


def _lines(made: Distribution, graph: Graph, link_costs: str | None) -> Iterator[str]:
    pairs, extra, order, members = (
        made.pairs,
        made.extra_qubits,
        positions(graph),
        qubits_by_site(made),
    )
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
