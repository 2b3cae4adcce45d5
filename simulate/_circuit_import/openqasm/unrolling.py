"""The limit on what loops, calls and included files add to the text of a program."""

from collections.abc import Iterator
from contextlib import contextmanager

from simulate._support.errors import InputError

#: So many plain statements take a few seconds. Dearer steps count by the time that they take.
MAX_UNROLLED = 200_000
STATEMENTS_A_BIT = 1 / 16
STATEMENTS_A_NEW_GATE = 6
STATEMENTS_A_FILE = 16


class Unrolling:
    """Counts the work that may repeat. What the text spells out is bounded by its size."""

    def __init__(self) -> None:
        self._depth = 0
        self._statements = 0.0

    @contextmanager
    def repeating(self) -> Iterator[None]:
        """Within a loop, a call, or a file that is included once more."""
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def count(self, statements: float) -> None:
        """Take note of this much work."""
        self._statements += statements if self._depth else 0
        if self._statements > MAX_UNROLLED:
            raise InputError(
                f"loops and definitions unroll to more than {MAX_UNROLLED:,} statements; shorten "
                "them, or make them end"
            )
