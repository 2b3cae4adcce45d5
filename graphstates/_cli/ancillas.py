"""`graphstates ancillas`."""

from typing import Annotated, Any

import typer

from graphstates._cli import options
from graphstates._cli.matching import Names
from graphstates._cli.summary import deliver
from graphstates._cli.terminal import progress_display
from graphstates._clustering.ancillas_for_size import ancillas_for_size
from graphstates._clustering.ancillas_needed import ancillas_needed
from graphstates._formats.sources import load_graph
from graphstates._search.clock import DEFAULT_TIME_LIMIT
from simulate import InputError
from simulate._support.graphs import Graph, Vertex, check_known
from simulate._support.messages import source_name
from simulate._support.text import read_text


def ancillas(
    source: options.GraphSource,
    size: Annotated[
        int | None, typer.Option("--size", metavar="T", help="Leave clusters of at most T qubits.")
    ] = None,
    part: Annotated[
        list[str] | None,
        typer.Option("--part", metavar="A,B,C", help="Qubits to set apart; repeat for each part."),
    ] = None,
    partition: Annotated[
        str | None,
        typer.Option("--partition", metavar="FILE", help="The parts, as A,B,C on a line each."),
    ] = None,
    rest: Annotated[
        bool, typer.Option("--rest", help="All other qubits form one more part.")
    ] = False,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    output: options.ProtocolOutput = None,
    keep: options.KeepOutput = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
) -> None:
    """Find the fewest ancillas for a cluster size, or for given parts."""
    if (size is not None) + bool(part) + (partition is not None) != 1:
        raise InputError("say what to reach in exactly one way: --size, --part or --partition")
    graph = load_graph(source, format=format, encoding=encoding, header=header)
    with progress_display() as progress:
        search: dict[str, Any] = {"time_limit": time_limit, "seed": seed, "progress": progress}
        if size is not None:
            result = ancillas_for_size(graph, size, **search)
        else:
            parts = _parts(graph, part or [], partition, encoding)
            named = {qubit for qubits in parts for qubit in qubits}
            others = [qubit for qubit in graph if rest and qubit not in named]
            result = ancillas_needed(graph, [*parts, others], **search)
    deliver(source, graph, result, "Ancillas needed", as_json=as_json, output=output, keep=keep)


def _parts(
    graph: Graph, texts: list[str], file: str | None, encoding: str | None
) -> list[list[Vertex]]:
    places = [("--part", text) for text in texts]
    if file is not None:
        lines = enumerate(read_text(file, encoding=encoding).split("\n"), 1)
        places = [(f"{source_name(file)}, line {number}", line) for number, line in lines]
    parts, known = [], Names(graph)
    for place, text in places:
        names = _names(text, graph, known)
        if not text.lstrip(' "').startswith(("#", "sep=")) or all(name in graph for name in names):
            check_known(names, graph, place)
            parts.append(names)
    return parts


def _names(text: str, graph: Graph, known: Names) -> list[Vertex]:
    """Split at commas, or at what a spreadsheet uses instead if only that gives known names."""
    readings = [
        [name for name in known.listed_in(text, delimiter) if name != ""] for delimiter in ",;\t "
    ]
    return next((names for names in readings if all(n in graph for n in names)), readings[0])
