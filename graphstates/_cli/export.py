"""`graphstates export`."""

import io
import sys
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from graphstates._cli import options, protocols
from graphstates._cli.terminal import note, progress_display
from simulate import InputError, fit_backend
from simulate._circuit_import.marks import (
    PROMISE_KEY,
    promise_of,
    with_marked_barrier,
    with_promise,
)
from simulate._support.extras import require
from simulate._support.files import write_whole


class To(StrEnum):
    """A circuit format."""

    STIM = "stim"
    QASM3 = "qasm3"
    QPY = "qpy"


Decoupling = Annotated[
    bool, typer.Option("--decoupling", help="Fill the device's long waits with pairs of X pulses.")
]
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
    decoupling: Decoupling = False,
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
    if decoupling and backend is None:
        raise InputError("--decoupling needs the timing of a device; add --backend")
    if to is To.QPY and output is None and sys.stdout.isatty():
        raise InputError("QPY is binary and would garble the terminal; name a file with -o")
    protocol = protocols.load_protocol(file)
    if verify:
        protocol.verify().raise_if_failed()
    promise = promise_of(protocol.resource, protocol.target, protocol.ancillas, measure)
    if to is To.STIM:
        return _write(with_promise(f"{protocol.to_stim()}\n", promise, "#"), output)
    if backend is None:
        dynamic = feed_forward is not False
        circuit = protocol.to_qiskit(feed_forward=dynamic, measure=measure)
    else:
        with progress_display() as progress:
            fit = fit_backend(
                protocol,
                backend,
                feed_forward=feed_forward,
                measure=measure,
                fast_measurement=to is To.QPY,  # Qiskit cannot write it as OpenQASM.
                decoupling=decoupling,
                seed=seed,
                progress=progress,
            )
        circuit, dynamic = fit.circuit, fit.feed_forward
        note(str(fit))
        note(f"qubits 0, 1, ... end on physical qubits {' '.join(map(str, fit.layout.values()))}")
    if not dynamic and any(fix.x_from or fix.z_from for fix in protocol.corrections.values()):
        note(
            "note: the circuit leaves out the outcome-dependent Paulis; apply them to the results "
            "with Protocol.correct_readout, or as `graphstates instructions` lists them"
        )
    if to is To.QPY:
        circuit.metadata = {**circuit.metadata, PROMISE_KEY: promise}
        return _write(qpy_bytes([circuit]), output)
    program = qasm3_text(circuit)
    if output or backend:
        program = with_promise(with_marked_barrier(program, circuit), promise, "//")
    return _write(program, output)


def qasm3_text(circuit: Any) -> str:
    """The program. A circuit that was fitted to a backend names physical qubits."""
    return str(require("qiskit.qasm3", "qiskit").dumps(circuit))


def qpy_bytes(circuits: Sequence[Any]) -> bytes:
    """One file with all the circuits, in the oldest version that any Qiskit 2 writes and reads."""
    qpy = require("qiskit.qpy", "qiskit")
    qpy.dump(list(circuits), stream := io.BytesIO(), version=qpy.QPY_COMPATIBILITY_VERSION)
    return stream.getvalue()


def _write(content: str | bytes, output: Path | None) -> None:
    if output:
        write_whole(output, content)
    elif isinstance(content, str):
        sys.stdout.write(content)
    else:
        sys.stdout.buffer.write(content)
