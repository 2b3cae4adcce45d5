"""The `graphstates` command: its subcommands, and how errors become exit statuses."""

import functools
import gc
import io
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from graphstates._cli.help_pages import COMMANDS, CommandPage, Overview
from graphstates._cli.terminal import BAD_INPUT, CHECK_FAILED, INTERRUPTED, OUT_OF_TIME, note
from graphstates._search.clock import TimeLimitError
from simulate import InputError, MissingExtraError, VerificationError
from simulate._support.errors import InputNote

_STATUS_OF = {
    InputError: BAD_INPUT,
    MissingExtraError: BAD_INPUT,
    VerificationError: CHECK_FAILED,
    TimeLimitError: OUT_OF_TIME,
}


def _root(
    context: typer.Context,
    show_version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Cluster and convert graph states with ancillas, and prove every answer in stim."""
    if show_version:
        print(version("graphstates"))
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """What every command needs: no file is written over another, and a reader may stop early."""

    @functools.wraps(command)
    def guarded(**arguments: object) -> None:
        _check_outputs_distinct(arguments.values())
        try:
            command(**arguments)
            sys.stdout.flush()
        except BrokenPipeError:  # The reader, such as `head`, has seen enough.
            _discard_output()
        except EOFError as error:  # typer would take it for the user's Ctrl-D.
            raise RuntimeError("a file ended early; this is a fault in graphstates") from error

    return guarded


def _check_outputs_distinct(arguments: Iterable[object]) -> None:
    """Commands take their outputs as paths, and their inputs as text."""
    values = [v for value in arguments for v in (value if isinstance(value, list) else [value])]
    taken = {os.path.realpath(v): "an input" for v in values if type(v) is str and _is_file(v)}
    for output in values:
        if isinstance(output, Path) and (output.is_file() or not output.exists()):
            place = os.path.realpath(output)
            if place in taken:
                raise InputError(f"{output}: is also {taken[place]}; choose another file")
            taken[place] = "another output"


def _is_file(text: str) -> bool:
    with suppress(OSError, ValueError):  # A long list of qubits is no file name.
        return Path(text).is_file()
    return False


def _discard_output() -> None:
    """Or Python would try once more to write it, on its way out."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def build_app(commands: Iterable[str] = COMMANDS) -> typer.Typer:
    """The application with these commands."""
    app = typer.Typer(cls=Overview, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(invoke_without_command=True)(_root)
    for command in commands:
        name = command.replace("-", "_")
        function = getattr(import_module(f"graphstates._cli.{name}"), name)
        app.command(cls=CommandPage, short_help=COMMANDS[command].summary)(_guarded(function))
    return app


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    # Loading all commands to run one would add a quarter to a small run.
    app = build_app(arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS)
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputNote)
        warnings.showwarning = lambda message, *_, **__: note(f"note: {message}")
        try:
            return int(app(list(arguments), prog_name="graphstates", standalone_mode=False) or 0)
        except (InputError, MissingExtraError, VerificationError, TimeLimitError) as error:
            note(f"error: {error}")
            return next(status for kind, status in _STATUS_OF.items() if isinstance(error, kind))
        except typer.TyperException as error:
            note(f"error: {' '.join(error.format_message().split())} (see --help)")
            return BAD_INPUT
        except OSError as error:
            place = error.filename or "standard output"
            note(f"error: {place}: {error.strerror}; choose another place")
            return BAD_INPUT
        except (KeyboardInterrupt, typer.Abort):
            return INTERRUPTED


def main() -> None:
    """The console script."""
    gc.freeze()  # What the imports made lives to the end, so scanning it only costs time.
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name must not crash a narrow code page.
        sys.stdout.reconfigure(errors="backslashreplace")
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError:  # Reported already.
        _discard_output()
    sys.exit(status)
