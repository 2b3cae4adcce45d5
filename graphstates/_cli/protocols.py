"""What the commands that take a saved protocol share."""

from typing import Annotated

import typer

from simulate import Protocol, VerificationError
from simulate._circuit_import.imported import ImportedCircuit
from simulate._circuit_import.loading import naming_file, read_protocol_or_circuit
from simulate._support.messages import counted, source_name

ProtocolFile = Annotated[
    str,
    typer.Argument(
        metavar="PROTOCOL", help="A saved protocol or a circuit file, or - for standard input."
    ),
]
Backend = Annotated[
    str | None,
    typer.Option(
        "--backend",
        metavar="NAME",
        help="A fake backend such as fake_fez, or a real one (ibm_...) of your saved account.",
    ),
]
FeedForward = Annotated[
    bool | None,
    typer.Option(
        "--feed-forward/--no-feed-forward",
        help="Whether the device applies the Paulis. By default it does if it can.",
    ),
]
Confidence = Annotated[float, typer.Option("--confidence", help="The level of the intervals.")]


def load_protocol_or_circuit(file: str) -> Protocol | ImportedCircuit:
    """Whichever a file holds."""
    content = read_protocol_or_circuit(file)
    return Protocol._from_text(content, source_name(file)) if isinstance(content, str) else content


def load_protocol(file: str) -> Protocol:
    """The protocol that a PROTOCOL argument names. Only a circuit is verified on the way."""
    subject, name = load_protocol_or_circuit(file), source_name(file)
    if isinstance(subject, Protocol):
        return subject
    try:
        with naming_file(name):
            return Protocol.from_circuit(subject)
    except VerificationError as error:
        raise VerificationError(
            f"{name}: {error}. `graphstates verify` takes the options, and with -o saves a protocol"
        ) from None


def protocol_line(file: str, protocol: Protocol) -> str:
    """The protocol's name and size."""
    sizes = (
        counted(len(protocol.qubits) - len(protocol.ancillas), "qubit"),
        counted(len(protocol.ancillas), "ancilla"),
        counted(len(protocol.clusters), "cluster"),
    )
    return f"{source_name(file)}: {', '.join(sizes)}"
