"""A survey's graphs, read lazily from graph6 streams, files and folders."""

import codecs
import gzip
import io
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any, NamedTuple

from graphstates._formats.graph6 import decode_graph6, looks_like_graph6
from graphstates._formats.read_graph import ReadOptions, graph_from_bytes
from simulate import InputError
from simulate._support.graphs import Graph
from simulate._support.messages import source_name
from simulate._support.text import read_bytes

#: A graph6 line of this length holds about 28,000 vertices.
MAX_LINE = 1 << 26
_LONGEST_LABEL = 100
_STREAM_SUFFIXES = (".g6", ".s6", ".graph6", ".sparse6")


class Entry(NamedTuple):
    """One graph, still undecoded, so that the worker does the parsing and needs no shared disk."""

    #: What the row calls it: its graph6 line, or its file's name.
    label: str
    place: str
    content: str | bytes
    error: str | None = None

    def graph(self, reading: ReadOptions) -> Graph:
        if self.error:
            raise InputError(self.error)
        if isinstance(self.content, str):
            return decode_graph6(self.content, self.place)
        return graph_from_bytes(self.content, self.place, reading)


def entries(sources: Iterable[str], format: str | None, skip: Path | None) -> Iterator[Entry]:
    """Every graph of the sources, in a fixed order. `skip` is the survey's own output."""
    for source in sources:
        if source != "-" and Path(source).is_dir():
            files = sorted(path for path in Path(source).iterdir() if path.is_file())
            for path in files:
                if not path.name.startswith(".") and not (
                    skip and path.resolve() == skip.resolve()
                ):
                    yield from _entries_of(str(path), format)
        else:
            yield from _entries_of(source, format)


def _entries_of(source: str, format: str | None) -> Iterator[Entry]:
    name, label = source_name(source), Path(source).name
    try:
        with ExitStack() as opened:
            binary = (
                sys.stdin.buffer if source == "-" else opened.enter_context(Path(source).open("rb"))
            )
            text, start = _decoded(binary)
            opened.callback(text.detach)
            named = label.lower().removesuffix(".gz").endswith(_STREAM_SUFFIXES)
            is_pipe = not Path(source).is_file()
            if named or is_pipe or format == "graph6" or looks_like_graph6(start):
                yield from _lines(text, name)
            else:
                yield Entry(label, name, read_bytes(source))
    except InputError as error:
        yield Entry(label, name, "", str(error))
    except (OSError, EOFError, zlib.error) as error:
        yield Entry(label, name, "", f"{name}: cannot be read to its end ({error}); fetch it again")


def _decoded(binary: Any) -> tuple[io.TextIOWrapper, str]:
    """The stream as text, and its first lines. PowerShell writes a redirected stream as UTF-16."""
    if binary.peek(2).startswith(b"\x1f\x8b"):
        binary = gzip.GzipFile(fileobj=binary)
    start = binary.peek(4096)
    wide = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encoding = "utf-16" if wide else "utf-8-sig"
    return io.TextIOWrapper(binary, encoding, "replace"), start.decode(encoding, "replace")


def _lines(text: IO[str], name: str) -> Iterator[Entry]:
    for number, raw in enumerate(iter(lambda: text.readline(MAX_LINE), ""), 1):
        place, line = f"{name}, line {number}", raw.strip().strip("\ufeff\x1a")
        label = line
        if len(line) > _LONGEST_LABEL:
            label = f"{line[:20]}...{zlib.crc32(line.encode()):08x}"
        if len(raw) == MAX_LINE and not raw.endswith("\n"):
            while (rest := text.readline(MAX_LINE)) and not rest.endswith("\n"):
                pass
            yield Entry(label, place, "", f"{place}: is over {MAX_LINE:,} characters; use sparse6")
        elif line and not line.startswith(("#", ">A ", ">Z ")):  # nauty's own remarks.
            yield Entry(label, place, line)
