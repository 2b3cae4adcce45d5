"""Writing files whole or not at all."""

import os
import shutil
from pathlib import Path

from simulate._support.errors import InputError

FilePath = str | os.PathLike[str]


def check_writable(path: FilePath) -> None:
    """Refuse an impossible destination, so that callers can fail before the work starts."""
    destination = Path(path)
    if destination.is_dir():
        raise InputError(f"{path}: is a folder; give a file name")
    if not destination.parent.is_dir():
        raise InputError(f"{path}: the folder {destination.parent} does not exist; create it first")
    if not os.access(destination if destination.exists() else destination.parent, os.W_OK):
        raise InputError(f"{path}: no permission to write; choose another place")


def write_whole(path: FilePath, content: str | bytes) -> None:
    """Replace the file in one step: a failure leaves the old content untouched."""
    data = content.encode() if isinstance(content, str) else content
    try:
        check_writable(path)
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # A device or pipe must not be replaced.
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(f"{path}: cannot write ({error.strerror}); choose another place") from None


def _replace(destination: Path, data: bytes) -> None:
    draft = destination.with_name(f".{os.urandom(8).hex()}.part")
    try:
        draft.write_bytes(data)
        if destination.exists():
            shutil.copymode(destination, draft)
        draft.replace(destination)
    finally:
        draft.unlink(missing_ok=True)
