"""`graphstates vertex-minor`."""

from collections.abc import Iterator
from typing import Annotated

import typer

from graphstates._cli import options, pictures
from graphstates._cli.fewest_gates import FewestGates, GateCount, GateSaving
from graphstates._cli.matching import Names, load_alike
from graphstates._cli.summary import (
    graph_json,
    graph_line,
    protocol_lines,
    state_lines,
    verification_lines,
)
from graphstates._cli.terminal import note, progress_display, show, show_json
from graphstates._conversion.vertex_minor.extract_ghz import ghz_star
from graphstates._conversion.vertex_minor.vertex_minor import vertex_minor as find_protocol
from graphstates._search.clock import DEFAULT_TIME_LIMIT
from graphstates._search.documents import measurements_json
from graphstates._states.engine_protocol import proven
from simulate import InputError, Protocol, Verification
from simulate._support.graphs import Graph


def vertex_minor(
    source: options.GraphSource,
    target_source: Annotated[
        str | None, typer.Argument(metavar="[TARGET]", help="A graph on some of GRAPH's vertices.")
    ] = None,
    ghz: Annotated[
        str | None, typer.Option("--ghz", metavar="A,B,C", help="Make a GHZ state on these qubits.")
    ] = None,
    bell: Annotated[
        list[str] | None,
        typer.Option("--bell", metavar="A,B", help="Make a Bell pair; repeat it for several."),
    ] = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    output: options.ProtocolOutput = None,
    fewest_gates: FewestGates = False,
    plot: options.Plot = None,
    panel: pictures.Panel = None,
    html: pictures.Html = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    logical: options.Logical = None,
) -> None:
    """Make a smaller graph state by measuring the other qubits, or prove that impossible."""
    saving = GateSaving(fewest_gates, time_limit)
    if (target_source is not None) + (ghz is not None) + bool(bell) != 1:
        raise InputError("say what to make in exactly one way: a TARGET graph, --ghz or --bell")
    drawing = pictures.Pictures(source, plot, panel, html)
    sources = [source] if target_source is None else [source, target_source]
    graph, *given = load_alike(
        sources, format=format, encoding=encoding, header=header, logical=logical
    )
    if ghz is not None:
        target = ghz_star(graph, Names(graph).listed_in(ghz))
    else:
        target = _bell_pairs(graph, bell) if bell else given[0]
    with progress_display() as progress:
        protocol = find_protocol(
            graph, target, time_limit=time_limit, seed=seed, verify=False, progress=progress
        )
    gates = None
    if protocol:
        protocol, gates = saving.counting(protocol)
    verification = proven(protocol) if protocol else None
    if protocol:
        if output:
            protocol.save(output)
        drawing.save(protocol, graph)
    else:
        for path in filter(None, (output, plot, html)):
            note(f"note: there is no protocol, so {path} was not written")
    if as_json:
        document = _document(graph, protocol, verification) | {"target": graph_json(target)}
        show_json(document | (gates.json() if gates else {}))
    else:
        states = [*state_lines(source, graph), *state_lines("the target", target)]
        show([graph_line(source, graph), *_lines(target, protocol, verification, gates), *states])


def _bell_pairs(graph: Graph, texts: list[str]) -> Graph:
    pairs = list(map(Names(graph).listed_in, texts))
    for text, pair in zip(texts, pairs, strict=True):
        if len(pair) != 2:
            raise InputError(f"--bell {text}: is not two qubits; write a pair as A,B")
    target = ghz_star(graph, [qubit for pair in pairs for qubit in pair])
    target.clear_edges()
    target.add_edges_from((u, v) for u, v in pairs)
    return target


def _lines(
    target: Graph,
    protocol: Protocol | None,
    verification: Verification | None,
    gates: GateCount | None,
) -> Iterator[str]:
    yield graph_line("Target", target)
    if protocol is None:
        yield "Vertex-minor: no (proven)"
        return
    yield "Vertex-minor: yes (verified)"
    yield from gates.lines() if gates else ()
    yield from protocol_lines(protocol)
    yield from verification_lines(verification)


def _document(
    graph: Graph, protocol: Protocol | None, verification: Verification | None
) -> dict[str, object]:
    return {
        **graph_json(graph),
        "found": protocol is not None,
        "measurements": measurements_json(protocol) if protocol else [],
        "verified": bool(verification),
    }
