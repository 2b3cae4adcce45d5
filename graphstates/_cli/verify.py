"""`graphstates verify`."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

import simulate
from graphstates._cli import options
from graphstates._cli.matching import renamed_as
from graphstates._cli.protocols import load_protocol_or_circuit
from graphstates._cli.summary import cluster_lines, section, sets_json, verification_lines
from graphstates._cli.terminal import CHECK_FAILED, show, show_json
from graphstates._formats.sources import load_graph, read_as
from simulate import InputError, Protocol, Verification
from simulate._circuit_import.loading import naming_file
from simulate._support.graphs import Graph, Vertex, frozen_graph
from simulate._support.messages import quoted, source_name
from simulate._support.text import read_bytes
from simulate._support.vertex_names import encode_name

_PROTOCOL_SIGNATURE = b'"graphstates-protocol"'


def verify(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="A saved protocol, or a stim, OpenQASM or QPY circuit."
        ),
    ],
    target: Annotated[
        str | None,
        typer.Option(
            "--target", metavar="GRAPH", help="The state it should make: a graph or a protocol."
        ),
    ] = None,
    as_json: options.Json = False,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    up_to_local_cliffords: Annotated[
        bool,
        typer.Option("--up-to-local-cliffords", help="Allow, and list, missing one-qubit gates."),
    ] = False,
    sites: Annotated[
        list[str] | None,
        typer.Option(
            "--site", metavar="QUBITS", help="Qubits at one site, like 1,2. May be repeated."
        ),
    ] = None,
    output_qubits: Annotated[
        str | None,
        typer.Option(
            "--output-qubits", metavar="QUBITS", help="The qubits that hold the result, like 0,5."
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", callback=options.writable, help="Save the circuit as a protocol."
        ),
    ] = None,
) -> None:
    """Check a protocol or your own circuit, for every outcome and with signs."""
    if file == target == "-":
        raise InputError("standard input holds one file; give the target as a file")
    choices: dict[str, Any] = {
        "up_to_local_cliffords": up_to_local_cliffords,
        "sites": [_numbers(site, "--site") for site in sites or ()],
        "output_qubits": None
        if output_qubits is None
        else _numbers(output_qubits, "--output-qubits"),
    }
    subject, name = load_protocol_or_circuit(file), source_name(file)
    graph = None if target is None else _load_target(target, format, encoding, header)
    if isinstance(subject, Protocol):
        if output is not None:
            raise InputError(f"{name}: is a protocol already; leave out -o, which is for circuits")
        graph = None if graph is None else renamed_as(graph, subject.target)
    with naming_file(name):
        result = simulate.verify(subject, graph, **choices)
    if result and output is not None and not isinstance(subject, Protocol):
        Protocol.from_circuit(subject, graph, **choices).save(output)
    if as_json:
        show_json(_document(result))
    else:
        is_known = isinstance(subject, Protocol) or graph is not None
        lines = [f"{name}: {'verified' if result else 'rejected'}"]
        if target is not None and graph is not None:
            lines.append(f"  target: {source_name(target)}{read_as(graph)}")
        elif not isinstance(subject, Protocol):
            stated = subject.promise and output_qubits is None
            lines.append(f"  target: {'as the file states' if stated else 'none; see --target'}")
        show([*lines, *_lines(result, describe_state=not (result and is_known))])
    if not result:
        raise typer.Exit(CHECK_FAILED)


def _numbers(text: str, option: str) -> list[int]:
    if not re.fullmatch(r"[, ]*+(?:[0-9]{1,9}(?:[, ]++|\Z))++", text):
        raise InputError(f"{option} {quoted(text)}: give the circuit's qubit numbers, like 1,2")
    return [int(number) for number in re.findall("[0-9]+", text)]


def _load_target(
    source: str, format: str | None, encoding: str | None, header: bool | None
) -> Graph:
    with suppress(OSError):  # A family's name need not be a possible file name.
        if Path(source).is_file() and _PROTOCOL_SIGNATURE in read_bytes(source).replace(b"\0", b""):
            return Protocol.load(source).target
    return load_graph(source, format=format, encoding=encoding, header=header)


def _lines(result: Verification, describe_state: bool) -> Iterator[str]:
    yield f"  distribution: {result.distribution}"
    yield from verification_lines(result)
    if result.graph is None:
        return
    # A circuit's qubits go by its own numbers, which a target's numbers would be taken for.
    number = result.output_qubits
    is_numbered = bool(number) and any(str(vertex).isdigit() for vertex in number)
    shown: Mapping[Vertex, Vertex] = {v: number[v] if is_numbered else v for v in result.graph}
    if any(str(vertex) != str(qubit) for vertex, qubit in number.items()):
        matches = (f"qubit {qubit} is the target's {v}" for v, qubit in number.items())
        yield from section("Output", matches, len(number))
    factors = [frozenset(map(shown.__getitem__, factor)) for factor in result.factors]
    yield from cluster_lines("Tensor factors", factors, frozen_graph(shown.values(), ()))
    if describe_state:
        edges = [f"{shown[u]} - {shown[v]}" for u, v in result.graph.edges] or ["none"]
        subject = "On one outcome it" if result.varies else "It"
        yield from section(f"{subject} makes the graph state with the edges", edges, len(edges))
        yield from _gate_lines("followed by the gates", result.gates, shown)
    yield from _gate_lines("To reach the target, add at the end", result.missing_gates, shown)


def _gate_lines(
    title: str, gates: Mapping[Vertex, str], shown: Mapping[Vertex, Vertex]
) -> Iterable[str]:
    return section(title, (f"{gate} on {shown[v]}" for v, gate in gates.items()), len(gates))


def _document(result: Verification) -> dict[str, object]:
    document: dict[str, object] = {"verified": result.ok, "checks": result.checks, "failure": None}
    if failure := result.failure:
        document["failure"] = {
            "kind": failure.kind,
            "message": failure.message,
            "qubits": encode_name(failure.qubits),
            "stabilizer": encode_name(tuple(failure.stabilizer.items())),
            "outcomes": encode_name(tuple(failure.outcomes.items())),
        }
    if result.graph is not None:
        document["factors"] = sets_json(result.factors, result.graph)
        document["edges"] = sets_json(result.graph.edges, result.graph)
        document["gates"] = encode_name(tuple(result.gates.items()))
    return document | {
        "varies": result.varies,
        "missing_gates": encode_name(tuple(result.missing_gates.items())),
        "distribution": result.distribution,
        "output_qubits": encode_name(tuple(result.output_qubits.items())),
    }
