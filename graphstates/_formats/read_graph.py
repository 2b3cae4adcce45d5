"""Reading a graph from a file."""

import os
import re
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from graphstates._formats.adjacency_lists import NETWORKX_HEADER, parse_adjacency_list
from graphstates._formats.detection import canonical_format, choose_format, format_by_signature
from graphstates._formats.edge_lists import parse_edge_list
from graphstates._formats.listing import Listing, build_graph
from graphstates._formats.matrices import NPY_SIGNATURE, parse_matrix, parse_npy
from graphstates._formats.matrix_layout import find_layout
from graphstates._formats.stabilizer_files import parse_stabilizers
from graphstates._formats.tables import split_table
from simulate._circuit_import.signatures import QPY_SIGNATURE
from simulate._support.errors import InputError
from simulate._support.files import FilePath
from simulate._support.graphs import Graph
from simulate._support.messages import source_name
from simulate._support.text import decode_text, read_bytes

#: The module of each `parse_FORMAT`. A run loads only the one that it needs.
_PARSER_MODULES = {
    "graph6": "graph6",
    "gml": "gml",
    "graphml": "xml_graphs",
    "gexf": "xml_graphs",
    "dot": "dot",
    "pajek": "pajek",
    "mtx": "matrix_market",
    "dimacs": "dimacs",
    "circuit": "circuits",
}
_LITERALS = ("json", "python")
_FLAG = re.compile(
    r"(?<=[ (])--(?:format (edgelist|adjlist|matrix)|format|header|no-header|encoding)\b"
)
_KEYWORDS = {"--header": "header=True", "--no-header": "header=False"}


class ReadOptions(NamedTuple):
    """What a user may say about a graph file."""

    format: str | None = None
    encoding: str | None = None
    header: bool | None = None
    logical: str | None = None


def read_graph(
    path: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    logical: str | None = None,
) -> Graph:
    """The simple undirected graph in a file.

    Whatever is merged, dropped, renamed or guessed is reported as an `InputNote` warning. Time and
    memory grow in proportion to the size of the file.

    Args:
        path: The file, which may be gzip-compressed; "-" is standard input.
        format: One of "edgelist", "adjlist", "matrix", "graph6", "gml", "graphml", "gexf", "dot",
            "pajek", "mtx", "dimacs", "json", "yaml", "python", "stabilizers" and "circuit". By
            default a signature or the extension decides, and other text is read only if it is
            plainly a graph.
        encoding: The code page of a file that does not mark its own, such as "cp1250".
        header: Whether an edge list starts with a header. By default its rows tell.
        logical: For a file of a code's generators, the logical state, such as "0" or "+"; see
            `GraphState.from_stabilizers`.

    Returns:
        A `networkx.Graph` whose vertices are named by their labels. Where the file has them,
        vertices keep `pos`, `longitude` and `latitude`, and edges `length_km`. `graph.graph` holds
        the `file_format` that was read and, with lengths, their field and unit as `length_source`.
        Edges also keep a link's own settings, such as `loss_db_per_km`, for `simulate_network`.

    Raises:
        InputError: If the file is missing, faulty, ambiguous or too large.
        MissingExtraError: If YAML needs the `yaml` extra, or QPY the `qiskit` extra.

    See Also:
        `graph_family` makes a graph from a short description.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "links.csv")
        ...     _ = path.write_text("Source;Target\\nDelft;Leiden\\nLeiden;Den Haag\\n")
        ...     list(read_graph(path).edges)
        [('Delft', 'Leiden'), ('Leiden', 'Den Haag')]
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read_graph takes the path of a file, not a {type(path).__name__}")
    source = source_name(path)
    try:
        options = ReadOptions(
            None if format is None else canonical_format(format), encoding, header, logical
        )
        listing = _read_listing(read_bytes(path), source, options)
    except InputError as error:
        raise InputError(_with_keywords(str(error))) from None
    return build_graph(replace(listing, notes=list(map(_with_keywords, listing.notes))), source)


def _with_keywords(message: str) -> str:
    """The parsers' advice names the flags of the command line, which Python does not have."""

    def keyword(flag: re.Match[str]) -> str:
        return f'format="{flag[1]}"' if flag[1] else _KEYWORDS.get(flag[0], f"{flag[0][2:]}=...")

    return _FLAG.sub(keyword, f" {message}")[1:].replace("format=... '", "format='")


def graph_from_bytes(data: bytes, source: str, options: ReadOptions) -> Graph:
    """The graph in a file's content, with advice for the command line."""
    return build_graph(_read_listing(data, source, options), source)


def _read_listing(data: bytes, source: str, options: ReadOptions) -> Listing:
    if data.startswith(NPY_SIGNATURE):
        listing = parse_npy(data, source, options.format)
        return replace(listing, format=listing.format or "matrix")
    if data.startswith(QPY_SIGNATURE):
        from graphstates._formats.circuits import parse_qpy

        return replace(parse_qpy(data, source), format="circuit")
    notes: list[str] = []
    text = decode_text(data, source, encoding=options.encoding, notes=notes)
    if not text or text.isspace():
        raise InputError(f"{source}: is empty; give a file with a graph")
    format = choose_format(text, source, options.format, notes)
    format, listing = _parse(text, source, format, options)
    return replace(listing, notes=[*notes, *listing.notes], format=format)


def _parse(text: str, source: str, format: str | None, options: ReadOptions) -> tuple[str, Listing]:
    """The format that the text turned out to have, and its graph."""
    is_given = options.format is not None
    if format == "stabilizers":
        return format, parse_stabilizers(text, source, options.logical)
    if format in _PARSER_MODULES:
        module = import_module(f"graphstates._formats.{_PARSER_MODULES[format]}")
        return format, getattr(module, f"parse_{format}")(text, source)
    if format in ("yaml", *_LITERALS) or (is_given and format_by_signature(text) in _LITERALS):
        return _parse_nested(text, source, format)
    if format == "adjlist" or (format is None and NETWORKX_HEADER.match(text)):
        listing = parse_adjacency_list(text, source, options.header, is_given, format is not None)
        return "adjlist", listing
    table = split_table(text, source)
    may_be_matrix = format == "matrix" or (format is None and not table.attributes)
    if may_be_matrix and (layout := find_layout(table, is_given=format == "matrix")):
        return "matrix", parse_matrix(layout, is_given=is_given)
    return "edgelist", parse_edge_list(table, options.header, is_given, format is not None)


def _parse_nested(text: str, source: str, format: str | None) -> tuple[str, Listing]:
    """Lists and maps. A table's format settles whether a list of lists is a matrix."""
    from graphstates._formats.json_graphs import graph_in_value
    from graphstates._formats.python_literals import parse_literal
    from graphstates._formats.yaml_values import parse_yaml

    if format == "yaml":
        return format, graph_in_value(parse_yaml(text, source), source)
    language, value = parse_literal(text, source)
    return language, graph_in_value(value, source, format)
