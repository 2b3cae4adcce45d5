"""`graphstates instructions`."""

from collections.abc import Iterator, Sequence
from typing import Annotated

import typer

from graphstates._cli import options, protocols
from graphstates._cli.terminal import show, show_json
from simulate import InstructionSheet, Protocol
from simulate._model.instruction_sheets import find_parties
from simulate._model.saved_format import encode_name
from simulate._verify.verifier import require_verified


def instructions(
    file: protocols.ProtocolFile,
    parties: Annotated[
        list[str] | None,
        typer.Option("--party", metavar="NAME", help="Only this party's sheet. May be repeated."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Print each party's sheet: the outcome bits that it needs and the gates that it applies."""
    protocol = Protocol.load(file)
    chosen = find_parties(parties, protocol) if parties else protocol.qubits
    require_verified(protocol)
    every = protocol.instructions()
    sheets = [every[party] for party in chosen]
    if as_json:
        rows = ({name: encode_name(value) for name, value in vars(s).items()} for s in sheets)
        show_json({"sheets": list(rows)})
    else:
        show([protocols.protocol_line(file, protocol), *_lines(sheets)])


def _lines(sheets: Sequence[InstructionSheet]) -> Iterator[str]:
    for sheet in sheets:
        yield from ("", *str(sheet).split("\n"))
