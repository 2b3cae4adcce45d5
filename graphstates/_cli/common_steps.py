"""What comes before every command: the options of the program itself, and checks of the outputs."""

import functools
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from simulate import InputError
from simulate._support.files import is_stream


def root(
    context: typer.Context,
    show_version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Cluster and convert graph states with ancillas, and prove every answer in stim."""
    if show_version:
        from importlib.metadata import version

        print(version("graphstates"))
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    """The command, which now writes no file over another."""

    @functools.wraps(command)
    def checked(**arguments: object) -> None:
        _check_outputs_distinct(arguments.values())
        try:
            command(**arguments)
        except EOFError as error:  # typer would take it for the user's Ctrl-D.
            raise RuntimeError("a file ended early; this is a fault in graphstates") from error

    return checked


def _check_outputs_distinct(arguments: Iterable[object]) -> None:
    """Commands take their outputs as paths, and their inputs as text."""
    values = [v for value in arguments for v in (value if isinstance(value, list) else [value])]
    taken = {os.path.realpath(v): "an input" for v in values if type(v) is str and _is_file(v)}
    outputs = [v for v in values if isinstance(v, Path) and (v.is_file() or not v.exists())]
    for output in sorted(outputs, key=is_stream):
        place = os.path.realpath(output)
        if place in taken:
            raise InputError(f"{output}: is also {taken[place]}; choose another file")
        if not is_stream(output):  # Outputs to one stream follow each other.
            taken[place] = "another output"


def _is_file(text: str) -> bool:
    with suppress(OSError, ValueError):  # A long list of qubits is no file name.
        return Path(text).is_file()
    return False
