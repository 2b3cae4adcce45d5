"""The one place that turns a file into text."""

import codecs
import gzip
import io
import os
import re
import stat
import sys
import warnings
import zlib
from pathlib import Path
from typing import IO

from simulate._support.errors import InputError, InputNote
from simulate._support.files import FilePath
from simulate._support.messages import source_name

MAX_FILE_BYTES = 500_000_000
MAX_NESTING = 100

_CHUNK_BYTES = 1 << 20
# The little-endian mark of UTF-32 starts with that of UTF-16, so it goes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_BINARY_KINDS = {
    rb"PK\x03\x04": "a zip archive (or .xlsx, .ods, .npz); unpack it, or save the sheet as CSV",
    rb"\xd0\xcf\x11\xe0": "an Excel or Word file; save it as CSV or plain text",
    rb"BZh\d1AY&SY": "compressed with bzip2; unpack it, or use gzip",
    rb"\xfd7zXZ\x00": "compressed with xz; unpack it, or use gzip",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip",
    rb"(?s).{257}ustar(\x00|  \x00)": "a tar archive; unpack it",
    rb"\x80[\x02-\x05]": "a Python pickle, which could run code; save it in a text format",
    rb"MATLAB \d\.\d MAT": "a MATLAB file; save the matrix as CSV",
    rb"%PDF-|\x89PNG|\xff\xd8\xff": "a PDF or a picture; give a text file",
    rb"\{\\rtf": "rich text (RTF); save it as plain text",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,99}encoding\s*=\s*["']([\w.-]+)""")


def read_text(path: FilePath, *, encoding: str | None = None) -> str:
    """The text of a file ("-" is standard input), unpacked, with every line end a newline."""
    return decode_text(read_bytes(path), source_name(path), encoding=encoding)


def read_bytes(path: FilePath) -> bytes:
    """The content of a file ("-" is standard input), unpacked if it is gzip."""
    source = source_name(path)
    try:
        data = _read_standard_input() if os.fspath(path) == "-" else _read_file(Path(path), source)
    except FileNotFoundError:
        raise InputError(f"{source}: no such file; check the name and the folder") from None
    except OSError as error:
        raise InputError(
            f"{source}: cannot read ({error.strerror}); give a readable file"
        ) from None
    return _gunzip(data, source) if data.startswith(b"\x1f\x8b") else data


def _read_standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("standard input: is closed; give a file name")
    if not hasattr(sys.stdin, "buffer"):  # Notebooks and tests put a text stream in its place.
        return sys.stdin.read().encode()
    return _read_within_limit(sys.stdin.buffer, "standard input")


def _read_file(path: Path, source: str) -> bytes:
    if "\0" in str(path):
        raise FileNotFoundError
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise InputError(f"{source}: is a folder; give a file")
    _check_size(status.st_size, source)
    with path.open("rb") as stream:
        return _read_within_limit(stream, source)


def _read_within_limit(stream: IO[bytes], source: str) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK_BYTES):
        content.write(chunk)
        _check_size(content.tell(), source)
    return content.getvalue()


def _check_size(size: int, source: str) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{source}: holds more than the limit of {MAX_FILE_BYTES // 10**6} MB; "
            "give a smaller file"
        )


def _gunzip(data: bytes, source: str) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while stream.read(_CHUNK_BYTES):  # Measure first, so that a bomb takes no memory.
                _check_size(stream.tell(), source)
            stream.seek(0)
            return stream.read()
    except (OSError, EOFError, zlib.error):
        raise InputError(
            f"{source}: the gzip data is damaged or cut short; fetch it again"
        ) from None


def decode_text(
    data: bytes, source: str, *, encoding: str | None = None, notes: list[str] | None = None
) -> str:
    """Decode by the byte-order mark, else `encoding`, else what the bytes declare or suggest.

    A guess is added to `notes`, or without them is given as a warning.
    """
    for signature, kind in _BINARY_KINDS.items():
        if re.match(signature, data):
            raise InputError(f"{source}: is {kind}")
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    known = marked or encoding or _wide_encoding(data)
    text = _decode_as(data, known, source) if known else _decode_unmarked(data, source, notes)
    if "\0" in text:
        raise _not_text(source)
    # Joined files keep their marks inside, and DOS tools end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _without_fence(text)


def _without_fence(text: str) -> str:
    """Blank the ``` lines around text that was copied from Markdown; line numbers stay."""
    opening = re.match(r"(\s*)```[\w-]*[ \t]*(?=\n)", text)
    if opening and text.rstrip().endswith("\n```"):
        return opening[1] + text[opening.end() :].rstrip().removesuffix("```")
    return text


def _not_text(source: str) -> InputError:
    return InputError(f"{source}: is not text; give a text file, or name its --encoding")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, told by where the zero bytes of ASCII characters lie."""
    start = data[:4096]
    if b"\0" not in start:
        return None
    if not any(start[2::4]) and not any(start[3::4]):
        return "utf-32-le"
    if not any(start[0::4]) and not any(start[1::4]):
        return "utf-32-be"
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) < 8 * min(even, odd) or 16 * max(even, odd) < len(start):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode_as(data: bytes, encoding: str, source: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{source}, line {line}: is not {encoding} text; "
            "save it as UTF-8, or name its encoding with --encoding"
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"{source}: unknown encoding {encoding!r}; give --encoding a name like utf-8 or cp1252"
        ) from None


def _decode_unmarked(data: bytes, source: str, notes: list[str] | None) -> str:
    declared = _XML_ENCODING.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _decode_as(data, declared[1].decode(), source)
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        if b"\0" in data:
            raise _not_text(source) from None
        first_odd_byte = error.start
    readable = data.decode(errors="ignore")
    odd_bytes = len(data) - len(readable.encode())
    if len(readable) - len(readable.encode("ascii", errors="ignore")) > odd_bytes:
        return _decode_as(data, "utf-8", source)  # Damaged UTF-8: this names the line.
    return _decode_legacy(data, source, first_odd_byte, notes)


def _decode_legacy(data: bytes, source: str, first_odd_byte: int, notes: list[str] | None) -> str:
    """A code page leaves no mark, so take the commonest and show what came of it."""
    text = _decode_as(data, "cp1252", source)
    before = re.split(r"[\s,;\"<>]", text[max(first_odd_byte - 20, 0) : first_odd_byte])[-1]
    after = re.split(r"[\s,;\"<>]", text[first_odd_byte : first_odd_byte + 20])[0]
    note = (
        f"is not UTF-8, so it was read as Windows-1252, which gives {before + after!r}; "
        "if that is misspelt, name the encoding with --encoding"
    )
    if notes is None:
        warnings.warn(f"{source}: {note}", InputNote, stacklevel=2)
    else:
        notes.append(note)
    return text
