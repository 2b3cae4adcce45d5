"""Putting users' names, files and numbers into one-line messages."""

import os

from simulate._support.errors import InputError
from simulate._support.files import FilePath


def source_name(path: FilePath) -> str:
    """What messages call the file."""
    name = os.fspath(path)
    if name == "-":
        return "standard input"
    return name if name.isprintable() and name else repr(name)


def printable(text: object) -> str:
    """The text with control characters spelt out, so that it is one harmless line."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text))


def counted(number: int, one: str, many: str | None = None) -> str:
    """Such as "1 qubit" or "1,200 qubits"."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def quoted(value: object) -> str:
    """A piece of the user's file, short and on one line."""
    text = repr(value)
    return text if len(text) <= 50 else f"{text[:46]}...{text[-1]}"


def error_at(source: str, line: int, problem: str) -> InputError:
    return InputError(f"{source}, line {line}: {problem}")
