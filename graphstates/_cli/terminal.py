"""Printing: results to standard output, notes and progress to standard error."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from graphstates._cli.streams import discard
from simulate._support.messages import printable

if TYPE_CHECKING:
    from simulate._support.progress import Progress

CHECK_FAILED, BAD_INPUT, OUT_OF_TIME, CRASHED, INTERRUPTED = 1, 2, 3, 4, 130
_QUIET_SECONDS = 0.5
_LOGGED_STEPS = 20


def show(lines: Iterable[str]) -> None:
    """Print a result."""
    _print_result("\n".join(map(printable, lines)))


def show_json(document: object) -> None:
    """Print a result as one JSON object."""
    _print_result(json.dumps(document))


def _print_result(text: str) -> None:
    try:
        print(text)
    except BrokenPipeError:  # The reader has left, but the files and the status are still due.
        discard(sys.stdout)


def note(message: str) -> None:
    """Print one line that is not part of the result. If that fails, there is nowhere to say so."""
    with suppress(OSError):
        print(printable(message), file=sys.stderr)


@contextmanager
def progress_display() -> Iterator[Callable[["Progress"], None]]:
    """A callback that keeps one live line on a terminal, and logs changes anywhere else."""
    # This module loads before Ctrl-C is answered, and these two would double that time.
    from dataclasses import replace

    from simulate._support.progress import print_progress

    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status("working") as status:
            yield lambda progress: status.update(Text(str(progress)))
        return
    last = ""

    def log(progress: "Progress") -> None:
        nonlocal last
        if progress.share is not None:
            progress = replace(progress, share=int(progress.share * _LOGGED_STEPS) / _LOGGED_STEPS)
        # Quick runs stay quiet, but a step without figures, such as compiling, is always news.
        is_news = progress.value is None and progress.share is None
        if str(progress) != last and (progress.seconds > _QUIET_SECONDS or is_news):
            last = str(progress)
            print_progress(progress)

    yield log
