"""How long work tells its caller where it stands."""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias

from simulate._support.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Progress:
    """Where running work stands.

    Attributes:
        activity: What the work is doing.
        seconds: The time since the call began.
        value: A search's best value so far, else None.
        lower_bound: Its proven bound so far, else None.
        share: How much of a known amount of work is done, from 0 to 1, else None.
    """

    activity: str
    seconds: float
    value: int | None = None
    lower_bound: int | None = None
    share: float | None = None

    def __str__(self) -> str:
        if self.value is not None:
            return f"best {self.value}, lower bound {self.lower_bound}: {self.activity}"
        return self.activity if self.share is None else f"{self.activity}: {self.share:.0%}"


#: A callback, or True to print to standard error.
ProgressOption: TypeAlias = Callable[[Progress], object] | bool | None


class Reporter:
    """One call's channel for progress."""

    def __init__(self, progress: ProgressOption) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError(f"progress is {progress!r:.40}; give True, or a function to call")
        self._callback = print_progress if progress is True else progress
        self._start = time.monotonic()

    @property
    def seconds(self) -> float:
        """The time since the call began."""
        return time.monotonic() - self._start

    def report(
        self,
        activity: str,
        value: int | None = None,
        bound: int | None = None,
        *,
        share: float | None = None,
    ) -> None:
        """Tell the caller's callback, if there is one."""
        if self._callback:
            now = Progress(
                activity=activity, seconds=self.seconds, value=value, lower_bound=bound, share=share
            )
            self._callback(now)


def print_progress(progress: Progress) -> None:
    """One line on standard error. The work goes on if nobody can be told."""
    with suppress(OSError):
        print(f"{progress.seconds:6.1f} s  {progress}", file=sys.stderr)
