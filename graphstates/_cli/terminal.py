"""Printing: results to standard output, notes and progress to standard error."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from simulate._support.messages import printable
from simulate._support.progress import Progress, print_progress

CHECK_FAILED, BAD_INPUT, OUT_OF_TIME, INTERRUPTED = 1, 2, 3, 130
_QUIET_SECONDS = 0.5
_LOGGED_STEPS = 20


def show(lines: Iterable[str]) -> None:
    """Print a result."""
    print("\n".join(map(printable, lines)))


def show_json(document: object) -> None:
    """Print a result as one JSON object."""
    print(json.dumps(document))


def note(message: str) -> None:
    """Print one line that is not part of the result."""
    print(printable(message), file=sys.stderr)


@contextmanager
def progress_display() -> Iterator[Callable[[Progress], None]]:
    """A callback that keeps one live line on a terminal, and logs changes anywhere else."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status("working") as status:
            yield lambda progress: status.update(Text(str(progress)))
        return
    last = ""

    def log(progress: Progress) -> None:
        nonlocal last
        if progress.share is not None:
            progress = replace(progress, share=int(progress.share * _LOGGED_STEPS) / _LOGGED_STEPS)
        # Quick runs stay quiet, but a step without figures, such as compiling, is always news.
        is_news = progress.value is None and progress.share is None
        if str(progress) != last and (progress.seconds > _QUIET_SECONDS or is_news):
            last = str(progress)
            print_progress(progress)

    yield log
