"""`graphstates export`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from graphstates._cli import options, protocols
from graphstates._cli.terminal import note
from simulate import InputError, Protocol, fit_backend
from simulate._hardware.circuit_files import qasm3_text, qpy_bytes
from simulate._hardware.qiskit_export import conditional_paulis
from simulate._support.files import write_whole
from simulate._verify.verifier import require_verified


class To(StrEnum):
    """A circuit format."""

    STIM = "stim"
    QASM3 = "qasm3"
    QPY = "qpy"


_BY_SUFFIX = {".stim": To.STIM, ".qasm": To.QASM3, ".qasm3": To.QASM3, ".qpy": To.QPY}


def export(
    file: protocols.ProtocolFile,
    to: Annotated[
        To | None,
        typer.Option("--to", case_sensitive=False, help="The format, if -o does not show it."),
    ] = None,
    backend: protocols.Backend = None,
    feed_forward: protocols.FeedForward = None,
    measure: Annotated[
        str | None,
        typer.Option("--measure", metavar="X|Y|Z", help="Read the remaining qubits at the end."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", callback=options.writable, help="Write the circuit here."),
    ] = None,
    verify: Annotated[
        bool, typer.Option("--verify/--no-verify", help="Whether to check the protocol first.")
    ] = True,
    seed: options.Seed = 0,
) -> None:
    """Write a protocol as a stim, OpenQASM 3 or QPY circuit, fitted to any --backend."""
    implied = _BY_SUFFIX.get(output.suffix.lower() if output else "")
    if to and implied not in (None, to):
        raise InputError(f"{output}: is named like {implied}, but --to is {to}; make them agree")
    to = to or implied
    if to is None:
        raise InputError("the format is not given; add --to stim, --to qasm3 or --to qpy")
    if to is To.STIM and (backend is not None or measure is not None or feed_forward is False):
        raise InputError(
            "--backend, --measure and --no-feed-forward are for Qiskit; use --to qasm3 or --to qpy"
        )
    if to is To.QPY and output is None and sys.stdout.isatty():
        raise InputError("QPY is binary and would garble the terminal; name a file with -o")
    protocol = Protocol.load(file)
    if verify:
        require_verified(protocol)
    if to is To.STIM:
        return _write(f"{protocol.to_stim()}\n", output)
    if backend is None:
        dynamic = feed_forward is not False
        circuit = protocol.to_qiskit(feed_forward=dynamic, measure=measure)
    else:
        fit = fit_backend(protocol, backend, feed_forward=feed_forward, measure=measure, seed=seed)
        circuit, dynamic = fit.circuit, fit.feed_forward
        note(protocols.fit_line(fit))
        note(f"qubits 0, 1, ... end on physical qubits {' '.join(map(str, fit.layout.values()))}")
    if not dynamic and conditional_paulis(protocol):
        note(
            "note: the circuit leaves out the outcome-dependent Paulis; apply them to the results "
            "with Protocol.correct_readout, or as `graphstates instructions` lists them"
        )
    return _write(qasm3_text(circuit) if to is To.QASM3 else qpy_bytes([circuit]), output)


def _write(content: str | bytes, output: Path | None) -> None:
    if output:
        write_whole(output, content)
    elif isinstance(content, str):
        sys.stdout.write(content)
    else:
        sys.stdout.buffer.write(content)
