"""Writing files whole or not at all, and streams from where they stand."""

import os
import re
import shutil
import sys
from pathlib import Path
from typing import IO

from simulate._support.errors import InputError

FilePath = str | os.PathLike[str]

_DESCRIPTOR = re.compile(
    r"(/dev|/proc/(?P<process>[0-9]+)(/task/[0-9]+)?)/fd/(?P<number>[0-9]{1,9})"
)
_MOST_LINKS = 40  # As in Linux.


def _descriptor_name(path: FilePath) -> re.Match[str] | None:
    """/dev/stdout and its kin are links to such a name, which is a link to the redirected file."""
    place = Path(path)
    for _ in range(_MOST_LINKS):
        place = Path(os.path.realpath(place.parent), place.name)
        if (name := _DESCRIPTOR.fullmatch(str(place))) or not place.is_symlink():
            return name
        place = place.parent / place.readlink()
    return None


def _own_descriptor(path: FilePath) -> int | None:
    name = _descriptor_name(path)
    is_own = name and name["process"] in (None, Path(os.path.realpath("/proc/self")).name)
    return int(name["number"]) if name and is_own else None


def is_stream(path: FilePath) -> bool:
    """Whether it is a device, a pipe or an open descriptor, which is never replaced or read."""
    return bool(_descriptor_name(path)) or (Path(path).exists() and not Path(path).is_file())


def open_stream(path: FilePath) -> IO[bytes]:
    """Open a stream so that the writing follows whatever it has been given before."""
    if (descriptor := _own_descriptor(path)) is None:
        return Path(path).open("ab" if Path(path).is_file() else "wb")
    if sys.stdout:
        sys.stdout.flush()
    # Opened anew by its name, it would have a position of its own in a redirected file.
    return os.fdopen(descriptor, "wb", closefd=False)


def _is_open_for_writing(descriptor: int) -> bool:
    import fcntl

    try:
        return fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY
    except OSError:
        return False


def try_lock(file: IO[bytes]) -> bool | None:
    """Lock it until it is closed. False if another holds it, and None where there are no locks."""
    if sys.platform == "win32":
        return None
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:  # Network file systems give ENOLCK, ENOSYS or EOPNOTSUPP.
        return None
    return True


def check_writable(path: FilePath) -> None:
    """Refuse an impossible destination, so that callers can fail before the work starts."""
    if (descriptor := _own_descriptor(path)) is not None:
        if not _is_open_for_writing(descriptor):
            raise InputError(f"{path}: is not open for writing; redirect it, or give a file name")
        return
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
        if is_stream(path):
            with open_stream(path) as stream:
                stream.write(data)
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
