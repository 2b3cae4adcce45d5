"""`graphstates instructions`."""

from collections.abc import Iterator, Sequence
from typing import Annotated

import typer

from graphstates._cli import options, protocols
from graphstates._cli.terminal import show, show_json
from simulate import InstructionSheet
from simulate._support.vertex_names import encode_name, find_parties


def instructions(
    file: protocols.ProtocolFile,
    parties: Annotated[
        list[str] | None,
        typer.Option("--party", metavar="NAME", help="Only this party's sheet. May be repeated."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Print each party's sheet: the outcome bits that it needs and the gates that it applies."""
    protocol = protocols.load_protocol(file)
    chosen = find_parties(parties, protocol.resource) if parties else protocol.qubits
    protocol.verify().raise_if_failed()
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
