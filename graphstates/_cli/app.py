"""The `graphstates` command as a process: its start, its end, and its exit status.

Whatever is slow to load is imported late, so that `main` is already there to answer Ctrl-C.
"""

import atexit
import gc
import os
import signal
import sys
import warnings
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from graphstates._cli.streams import discard, finish_streams, prepare_streams
from graphstates._cli.terminal import (
    BAD_INPUT,
    CHECK_FAILED,
    CRASHED,
    INTERRUPTED,
    OUT_OF_TIME,
    note,
)
from simulate._support.errors import InputError, InputNote, MissingExtraError, VerificationError
from simulate._support.signals import handled_by

if TYPE_CHECKING:
    import typer


def build_app(commands: Iterable[str] | None = None) -> "typer.Typer":
    """The application with these commands, or with all."""
    import typer

    from graphstates._cli.common_steps import guarded, root
    from graphstates._cli.help_pages import COMMANDS, CommandPage, Overview

    app = typer.Typer(cls=Overview, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(invoke_without_command=True)(root)
    for command in COMMANDS if commands is None else commands:
        name = command.replace("-", "_")
        function = getattr(import_module(f"graphstates._cli.{name}"), name)
        app.command(cls=CommandPage, short_help=COMMANDS[command].summary)(guarded(function))
    return app


def _app_for(arguments: Sequence[str]) -> "typer.Typer":
    """Loading all commands to run one would add a quarter to a small run."""
    from graphstates._cli.help_pages import COMMANDS

    return build_app(arguments[:1] if arguments and arguments[0] in COMMANDS else None)


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status. A fault of the program is raised."""
    return _status(_app_for(arguments), arguments)


def _status(app: "typer.Typer", arguments: Sequence[str]) -> int:
    import typer

    from graphstates._cli.flags import with_flags
    from graphstates._search.clock import TimeLimitError

    status_of = {
        InputError: BAD_INPUT,
        MissingExtraError: BAD_INPUT,
        VerificationError: CHECK_FAILED,
        TimeLimitError: OUT_OF_TIME,
    }
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputNote)
        warnings.showwarning = lambda message, *_, **__: note(f"note: {with_flags(str(message))}")
        try:
            return _printed_status(app, arguments)
        except (InputError, MissingExtraError, VerificationError, TimeLimitError) as error:
            if isinstance(error, MissingExtraError) and _came_of_ctrl_c(error):
                return INTERRUPTED
            note(f"error: {with_flags(str(error))}")
            return next(status for kind, status in status_of.items() if isinstance(error, kind))
        except typer.TyperException as error:
            note(f"error: {' '.join(error.format_message().split())} (see --help)")
            return BAD_INPUT
        except OSError as error:
            place = error.filename or "standard output"
            note(f"error: {place}: {error.strerror}; choose another place")
            return BAD_INPUT
        except (KeyboardInterrupt, typer.Abort):
            return INTERRUPTED


def _printed_status(app: "typer.Typer", arguments: Sequence[str]) -> int:
    """A status counts once all output is written, or its reader, such as `head`, has left."""
    status = 0
    try:
        status = int(app(list(arguments), prog_name="graphstates", standalone_mode=False) or 0)
        sys.stdout.flush()
    except (BrokenPipeError, SystemExit) as error:
        # typer answers a broken pipe by exiting with 1.
        if not any(isinstance(cause, BrokenPipeError) for cause in (error, error.__context__)):
            raise
        discard(sys.stdout)
    return status


def _came_of_ctrl_c(error: BaseException | None) -> bool:
    """Compiled libraries turn an interrupted import into errors of their own."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def _report_crash(error: BaseException) -> None:
    import traceback

    if sys.flags.dev_mode:
        for line in "".join(traceback.format_exception(error)).splitlines():
            note(line)
    if isinstance(error, MemoryError):
        note("error: out of memory; use a smaller input, or a machine with more")
    else:
        note(
            f"error: unexpected {type(error).__name__}: {str(error)[:200]}; please report it, "
            "with the traceback that PYTHONDEVMODE=1 adds"
        )


def main() -> None:
    """The console script."""
    # A job that a script starts in the background ignores Ctrl-C, and must go on doing so.
    interrupts = [signal.SIGINT] * (signal.getsignal(signal.SIGINT) is signal.default_int_handler)
    try:
        prepare_streams()
        # Nothing can be lost yet, and an import might swallow a KeyboardInterrupt.
        with handled_by(lambda *_: os._exit(INTERRUPTED), *interrupts):
            app = _app_for(sys.argv[1:])
        gc.freeze()  # What the imports made lives to the end, so scanning it only costs time.
        status = _status(app, sys.argv[1:])
    except SystemExit:
        raise
    except BaseException as error:  # Python would exit with 1. A panic in Qiskit is no Exception.
        status = INTERRUPTED if _came_of_ctrl_c(error) else CRASHED
        if status == CRASHED:
            _report_crash(error)
    for number in interrupts:  # Or one during the libraries' clean-up would print a traceback.
        atexit.register(signal.signal, number, signal.SIG_DFL)
    finish_streams()
    sys.exit(status)
