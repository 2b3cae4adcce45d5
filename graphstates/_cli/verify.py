"""`graphstates verify`."""

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import stim
import typer

import simulate
from graphstates._cli import options
from graphstates._cli.flags import with_flags
from graphstates._cli.matching import load_alike, renamed_as
from graphstates._cli.protocols import load_protocol_or_circuit
from graphstates._cli.summary import cluster_lines, section, verification_lines
from graphstates._cli.terminal import CHECK_FAILED, show, show_json
from graphstates._formats.sources import read_as
from simulate import InputError, Protocol, Verification
from simulate._circuit_import.loading import naming_file
from simulate._support.cliffords import PAULI_NAMES
from simulate._support.graphs import Graph, Vertex, frozen_graph, name_some
from simulate._support.messages import quoted, source_name
from simulate._support.text import read_bytes

_PROTOCOL_SIGNATURE = b'"graphstates-protocol"'
_MISSING = "To reach the target, add at the end"
# As many numbers as fit on one line.
_MOST_NAMED = 16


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
            "--target",
            metavar="GRAPH",
            help="The state it should make: a graph or a protocol. With --input-qubits, a gate "
            "such as CX, or a circuit file.",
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
    input_qubits: Annotated[
        str | None,
        typer.Option(
            "--input-qubits", metavar="QUBITS", help="Check a gate on every input of these qubits."
        ),
    ] = None,
    logical: options.Logical = None,
) -> None:
    """Check a protocol or your own circuit, for every outcome and with signs."""
    if file == target == "-":
        raise InputError("standard input holds one file; give the target as a file")
    if input_qubits is not None and output is not None:
        raise InputError("a protocol makes one state, so a gate cannot be saved; leave out -o")
    choices: dict[str, Any] = {
        "up_to_local_cliffords": up_to_local_cliffords,
        "sites": [_numbers(site, "--site") for site in sites or ()],
        "output_qubits": _numbers(output_qubits, "--output-qubits"),
    }
    inputs = _numbers(input_qubits, "--input-qubits")
    if logical is not None and (target is None or inputs is not None):
        raise InputError("--logical chooses the state of a code; give its generators as --target")
    subject, name = load_protocol_or_circuit(file), source_name(file)
    graph = None
    if target is not None and inputs is None:
        graph = _load_target(
            target, format=format, encoding=encoding, header=header, logical=logical
        )
    if isinstance(subject, Protocol):
        if output is not None:
            raise InputError(f"{name}: is a protocol already; leave out -o, which is for circuits")
        graph = None if graph is None else renamed_as(graph, subject.target)
    with naming_file(name):
        wanted = graph if inputs is None else target
        result = simulate.verify(subject, wanted, **choices, input_qubits=inputs)
    if failure := result.failure:
        result = replace(result, failure=replace(failure, message=with_flags(failure.message)))
    if result and output is not None and not isinstance(subject, Protocol):
        with warnings.catch_warnings():  # The check above has said which qubits are the result.
            warnings.filterwarnings("ignore", "the (final readout|output goes|target's vertices)")
            Protocol.from_circuit(subject, graph, **choices).save(output)
    if as_json:
        show_json(result.to_dict())
    else:
        lines = [f"{name}: {_verdict(result)}"]
        if target is not None:
            lines.append(
                f"  target: {source_name(target)}{'' if graph is None else read_as(graph)}"
            )
        elif not isinstance(subject, Protocol):
            lines.append(
                f"  target: {'as the file states' if result.compared else 'none; see --target'}"
            )
        is_known = isinstance(subject, Protocol) or target is not None
        show([*lines, *_lines(result, describe_state=not (result and is_known))])
    if not result:
        raise typer.Exit(CHECK_FAILED)


def _verdict(result: Verification) -> str:
    if result and not result.compared:
        return "the same on every outcome, but there was nothing to compare with"
    return "verified" if result else "rejected"


def _numbers(text: str | None, option: str) -> list[int] | None:
    if text is None:
        return None
    if not re.fullmatch(r"[, ]*+(?:[0-9]{1,9}(?:[, ]++|\Z))++", text):
        raise InputError(f"{option} {quoted(text)}: give the circuit's qubit numbers, like 1,2")
    return [int(number) for number in re.findall("[0-9]+", text)]


def _load_target(source: str, **reading: Any) -> Graph:
    with suppress(OSError):  # A family's name need not be a possible file name.
        if Path(source).is_file() and _PROTOCOL_SIGNATURE in read_bytes(source).replace(b"\0", b""):
            return Protocol.load(source).target
    return load_alike([source], **reading)[0]


def _lines(result: Verification, describe_state: bool) -> Iterator[str]:
    if result.input_qubits:
        yield f"  input: every state of the qubits {name_some(result.input_qubits, _MOST_NAMED)}"
    elif result.output_qubits:
        yield "  input: only |0…0⟩ was checked; see --input-qubits"
    if result.output_qubits:
        yield f"  output: qubits {name_some(result.output_qubits.values(), _MOST_NAMED)}"
    yield f"  distribution: {result.distribution}"
    yield from verification_lines(result)
    if result.operation is not None:
        yield from _operation_lines(result, result.operation) if describe_state else ()
        yield from _gate_lines(_MISSING, result.missing_gates, result.output_qubits)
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
    yield from _gate_lines(_MISSING, result.missing_gates, shown)


def _operation_lines(result: Verification, gate: stim.Tableau) -> Iterable[str]:
    output = list(result.output_qubits.values())

    def written(image: stim.PauliString) -> str:
        factors = (f"{PAULI_NAMES[image[i]]}{output[i]}" for i in image.pauli_indices())
        return "-" * (image.sign == -1) + " ".join(factors)

    flows = (
        f"X{qubit} to {written(gate.x_output(i))}, Z{qubit} to {written(gate.z_output(i))}"
        for i, qubit in enumerate(result.input_qubits)
    )
    return section("On one outcome it takes" if result.varies else "It takes", flows, len(gate))


def _gate_lines(
    title: str, gates: Mapping[Vertex, str], shown: Mapping[Vertex, Vertex]
) -> Iterable[str]:
    return section(title, (f"{gate} on {shown[v]}" for v, gate in gates.items()), len(gates))
