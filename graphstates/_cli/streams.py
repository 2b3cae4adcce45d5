"""The process's standard output and error, arranged so that no failed write goes unseen."""

import io
import os
import sys
from typing import TextIO


def prepare_streams() -> None:
    """Give the process both streams, whatever its caller did to them."""
    if sys.stdout is None:  # It was closed, so every write must fail.
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w", encoding="utf-8")
    if sys.stderr is None:  # `print` would put the notes among the results.
        sys.stderr = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w", encoding="utf-8")
    if isinstance(getattr(sys.stdout, "buffer", None), io.RawIOBase):
        # With PYTHONUNBUFFERED, Python drops the rest of a write that a full disk cuts short. A
        # buffer tries the rest, and so meets the error. Each line still goes out at once.
        descriptor, encoding = sys.stdout.fileno(), sys.stdout.encoding
        sys.stdout = os.fdopen(descriptor, "w", buffering=1, encoding=encoding, closefd=False)
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name must not crash a narrow code page.
        sys.stdout.reconfigure(errors="backslashreplace")


def discard(stream: TextIO) -> None:
    """Drop what the stream still holds, and all that follows."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, stream.fileno())
    os.close(nowhere)


def finish_streams() -> None:
    """Python would try a failed write once more on its way out, and then change the status."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            discard(stream)
