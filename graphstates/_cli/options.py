"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from graphstates._formats.detection import FORMATS
from simulate import InputError
from simulate._support.figures import check_picture_file
from simulate._support.files import check_writable

GRAPH_HELP = "A graph file, - for standard input, or a family such as grid:6x6."

GraphSource = Annotated[str, typer.Argument(metavar="GRAPH", help=GRAPH_HELP)]
Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        autocompletion=lambda: FORMATS,
        help=f"The graph file's format: {', '.join(FORMATS)}.",
    ),
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", help="The graph file's encoding, such as cp1250.")
]
Header = Annotated[
    bool | None, typer.Option("--header/--no-header", help="Whether a table starts with a header.")
]
Logical = Annotated[
    str | None,
    typer.Option(
        "--logical",
        metavar="STATE",
        help="For a file of a code's generators: 0, 1, +, -, r or l for each logical qubit, or "
        "the logical operators.",
    ),
]
TimeLimit = Annotated[
    float, typer.Option("--time-limit", metavar="S", help="Seconds to search; inf for no limit.")
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
]
Seed = Annotated[int, typer.Option("--seed", help="The seed of all random choices.")]
Json = Annotated[
    bool, typer.Option("--json", help="Print one JSON object, with nothing shortened.")
]


def writable(path: Path | None) -> Path | None:
    """A callback for output options: refuse a bad place before the work starts."""
    if str(path) == "-":
        raise InputError("- is no output file here; give a file name, or /dev/stdout")
    if path is not None:
        check_writable(path)
    return path


ProtocolOutput = Annotated[
    Path | None, typer.Option("--output", "-o", callback=writable, help="Save the protocol here.")
]
KeepOutput = Annotated[
    Path | None,
    typer.Option("--keep", callback=writable, help="Save the protocol that keeps the input state."),
]


def _picture_file(path: Path | None) -> Path | None:
    if path is not None:
        check_picture_file(path)
    return path


Plot = Annotated[
    Path | None,
    typer.Option("--plot", callback=_picture_file, help="Save a picture: .png, .svg or .pdf."),
]
