"""CSV that a spreadsheet shows and never runs."""

import unicodedata
from collections.abc import Iterable


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """One line a row. Numbers stay numbers, None is an empty cell, and the rest stays text.

    >>> print(csv_text([["=1+1", -0.5, None, "a,b"]]), end="")
    "'=1+1",-0.5,,"a,b"
    """
    return "".join(",".join(map(_cell, row)) + "\n" for row in rows)


def guarded(text: str) -> str:
    """The text with an apostrophe wherever a spreadsheet could start a formula.

    A spreadsheet set to semicolons or tabs starts a new cell there, quoted or not.
    """
    pieces, cell_starts = [], True
    for character in text:
        if cell_starts and unicodedata.normalize("NFKC", character) in ("=", "+", "-", "@"):
            pieces.append("'")
        pieces.append(character)
        is_padding = character.isspace() or character == '"' or not character.isprintable()
        cell_starts = character in ";\t\r\n" or (cell_starts and is_padding)
    return "".join(pieces)


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float):
        return str(value)
    text = guarded(str(value))
    if any(special in text for special in ",;\"'\t\r\n"):
        return '"' + text.replace('"', '""') + '"'
    return text
