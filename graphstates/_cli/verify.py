"""`graphstates verify`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import stim
import typer

from graphstates._cli import options
from graphstates._cli.matching import renamed_as
from graphstates._cli.summary import cluster_lines, section, sets_json, verification_lines
from graphstates._cli.terminal import CHECK_FAILED, show, show_json
from graphstates._formats.sources import load_graph
from simulate import InputError, Protocol, Verification, verify_circuit
from simulate._support.graphs import Graph
from simulate._support.messages import source_name
from simulate._support.stim_text import parse_stim
from simulate._support.text import read_text
from simulate._support.vertex_names import encode_name


def verify(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A protocol or a stim circuit.")],
    target: Annotated[
        str | None, typer.Option("--target", metavar="GRAPH", help="The state it should make.")
    ] = None,
    as_json: options.Json = False,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
) -> None:
    """Check a saved protocol or a stim circuit, for every outcome and with signs."""
    text, name = read_text(file), source_name(file)
    graph = None
    if target is not None:
        graph = load_graph(target, format=format, encoding=encoding, header=header)
    is_protocol = text.lstrip().startswith(("{", "[")) or file.lower().endswith(".json")
    subject = Protocol._from_text(text, name) if is_protocol else parse_stim(text, name)
    try:
        result = _verified(subject, graph)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if as_json:
        show_json(_document(result))
    else:
        show(_lines(name, result, describe_state=not (result and (is_protocol or target))))
    if not result:
        raise typer.Exit(CHECK_FAILED)


def _verified(subject: Protocol | stim.Circuit, target: Graph | None) -> Verification:
    if not isinstance(subject, Protocol):
        return verify_circuit(subject, target)
    if target is not None:
        subject = replace(subject, target=renamed_as(target, subject.target))
    return subject.verify()


def _lines(name: str, result: Verification, describe_state: bool) -> Iterator[str]:
    yield f"{name}: {'verified' if result else 'rejected'}"
    yield from verification_lines(result)
    if result.graph is None:
        return
    yield from cluster_lines("Tensor factors", result.factors, result.graph)
    if describe_state:
        edges = [f"{u} - {v}" for u, v in result.graph.edges] or ["none"]
        yield from section("It makes the graph state with the edges", edges, len(edges))
        gates = (f"{gate} on {qubit}" for qubit, gate in result.gates.items())
        yield from section("followed by the gates", gates, len(result.gates))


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
    return document
