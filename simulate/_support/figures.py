"""Saving matplotlib figures, which is imported only then."""

import io
from pathlib import Path
from typing import Any

from simulate._support.errors import InputError
from simulate._support.extras import require
from simulate._support.files import FilePath, check_writable, write_whole

# Each format's metadata without the date, so that one picture always gives the same file.
_FORMATS: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def check_picture_file(path: FilePath) -> str:
    """The format of a file that `save_figure` can write."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise InputError(f"{path}: is no picture's name; end it with .png, .svg or .pdf")
    check_writable(path)
    require("matplotlib", "plot")
    return kind


def windowless_figure(inches: tuple[float, float], layout: str | None = None) -> Any:
    """A figure that pyplot does not know, so it needs no screen."""
    return require("matplotlib.figure", "plot").Figure(figsize=inches, layout=layout)


def save_figure(figure: Any, path: FilePath) -> None:
    """Write the figure whole or not at all."""
    kind, content = check_picture_file(path), io.BytesIO()
    with require("matplotlib", "plot").rc_context({"svg.hashsalt": "graphstates"}):
        figure.savefig(content, format=kind, dpi=160, metadata=_FORMATS[kind])
    write_whole(path, content.getvalue())
