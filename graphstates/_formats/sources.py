"""What the command line means by a GRAPH argument."""

import difflib
import os
import re
from contextlib import suppress
from pathlib import Path

from graphstates._formats.graph_family import FAMILIES, family_key, graph_family, suggest_family
from simulate._support.errors import InputError
from simulate._support.graphs import Graph
from simulate._support.messages import source_name
from simulate._support.text import read_bytes


def load_graph(
    source: str,
    *,
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    logical: str | None = None,
) -> Graph:
    """The graph in a file, on standard input ("-"), of a family or of a backend, in that order."""
    if source == "-" or os.path.lexists(source):
        from graphstates._formats.detection import canonical_format
        from graphstates._formats.read_graph import ReadOptions, graph_from_bytes

        options = ReadOptions(
            None if format is None else canonical_format(format), encoding, header, logical
        )
        return graph_from_bytes(read_bytes(source), source_name(source), options)
    name, colon, rest = source.partition(":")
    if family_key(name) in FAMILIES:
        return graph_family(source)
    if colon and name.strip().lower() == "backend":
        from graphstates._formats.backend_graph import backend_source

        return backend_source(rest)
    if re.match(r"\w+://", source):
        raise InputError(f"{source_name(source)}: is a web address; download the file first")
    if colon and re.fullmatch(r"[\w -]{2,}", name):  # One letter is a Windows drive.
        raise InputError(f"{source_name(source)}: no such file or family; {suggest_family(name)}")
    raise InputError(f"{source_name(source)}: no such file; {_suggest_file(Path(source))}")


def read_as(graph: Graph) -> str:
    """What a summary adds to the name of a graph, such as ", read as gml"; nothing for a family."""
    format = graph.graph.get("file_format")
    return f", read as {format}" if format else ""


def _suggest_file(path: Path) -> str:
    with suppress(OSError, ValueError):
        names = {entry.name.lower(): entry for entry in path.parent.iterdir()}
        for close in difflib.get_close_matches(path.name.lower(), names, n=1, cutoff=0.8):
            return f"did you mean {source_name(names[close])}?"
    return "give a graph file, - for standard input, or a family such as grid:6x6"
