"""`graphstates distance`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from graphstates._cli import options, pictures
from graphstates._cli.fewest_gates import FewestGates, GateCount, GateSaving
from graphstates._cli.matching import load_alike
from graphstates._cli.summary import (
    graph_json,
    graph_line,
    protocol_lines,
    state_lines,
    verdict,
    verification_lines,
)
from graphstates._cli.terminal import progress_display, show, show_json
from graphstates._conversion.distance.shared_resource import SharedResource, shared_resource
from graphstates._conversion.graph_checks import check_pair
from graphstates._search.clock import DEFAULT_TIME_LIMIT
from simulate import InputError
from simulate._support.graphs import Graph
from simulate._support.messages import counted, source_name


def distance(
    sources: Annotated[
        list[str], typer.Argument(metavar="GRAPH", help=f"Two or more. {options.GRAPH_HELP}")
    ],
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Save the protocol for the second graph; repeat it for each further graph.",
        ),
    ] = None,
    keep: Annotated[
        Path | None, typer.Option("--keep", help="Save the protocol for the first graph.")
    ] = None,
    fewest_gates: FewestGates = False,
    plot: options.Plot = None,
    panel: pictures.ChoicePanel = None,
    html: pictures.Html = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    logical: options.Logical = None,
) -> None:
    """Find the fewest ancillas in one resource that can make any of these graph states."""
    saving = GateSaving(fewest_gates, time_limit)
    if len(sources) < 2:
        raise InputError("a distance needs two graphs; give a second one")
    paths = [keep, *(outputs or ())]
    _check_paths(paths, len(sources))
    names = list(map(pictures.short_name, sources))
    drawing = pictures.Pictures(", ".join(names), plot, panel, html, names, ("resource",))
    graphs = load_alike(sources, format=format, encoding=encoding, header=header, logical=logical)
    for source, graph in zip(sources[1:], graphs[1:], strict=True):
        check_pair(graphs[0], graph, (source_name(sources[0]), source_name(source)))
    with progress_display() as progress:
        result = shared_resource(
            graphs, time_limit=saving.search_seconds, seed=seed, progress=progress
        )
    result, gates = saving.counting(result)
    for path, protocol in zip(paths, result.protocols, strict=False):
        if path:
            protocol.save(path)
    drawing.save(result, graphs[0])
    if as_json:
        show_json(_document(graphs, result) | gates.json())
    else:
        show(_lines(sources, graphs, result, gates))


def _check_paths(paths: Sequence[Path | None], graphs: int) -> None:
    if len(paths) not in (1, graphs):
        raise InputError(
            f"-o is given {counted(len(paths) - 1, 'time')} for {graphs} graphs; give it once "
            "for each graph after the first, and --keep for the first"
        )
    for path in paths:
        options.writable(path)


def _lines(
    sources: Sequence[str], graphs: Sequence[Graph], result: SharedResource, gates: GateCount
) -> Iterator[str]:
    yield from map(graph_line, sources, graphs)
    headline = "Distance" if len(graphs) == 2 else "Ancillas"
    yield f"{headline}: {result.value:,} ({verdict(result)}, verified)"
    if not result.value:
        yield "The states are locally equivalent."
    yield graph_line("Resource", result.resource)
    yield from gates.lines()
    for source, protocol in zip(sources, result.protocols, strict=True):
        yield from ("", f"To make {source}")
        steps = [f"  {line}" for line in protocol_lines(protocol) if line]
        yield from steps or ["  do nothing"]
    for source, graph in zip(sources, graphs, strict=True):
        yield from state_lines(source, graph)
    yield from verification_lines(result.verifications[-1] if result.verifications else None)


def _document(graphs: Sequence[Graph], result: SharedResource) -> dict[str, object]:
    document = graph_json(graphs[0]) | (data := result.to_dict())
    targets = zip(graphs, data["targets"], strict=True)
    return document | {"targets": [graph_json(graph) | target for graph, target in targets]}
