"""Reading a graph from a file."""

import os

from graphstates._formats.detection import canonical_format, choose_format, is_json
from graphstates._formats.dimacs import parse_dimacs
from graphstates._formats.edge_lists import parse_adjacency_list, parse_edge_list
from graphstates._formats.gml import parse_gml
from graphstates._formats.graph6 import parse_graph6
from graphstates._formats.graphml import parse_graphml
from graphstates._formats.json_graphs import parse_json_graph
from graphstates._formats.listing import Listing, build_graph
from graphstates._formats.matrices import NPY_SIGNATURE, parse_matrix, parse_npy
from graphstates._formats.matrix_layout import looks_like_matrix
from graphstates._formats.tables import split_table
from simulate._support.errors import InputError
from simulate._support.files import FilePath
from simulate._support.graphs import Graph
from simulate._support.messages import source_name
from simulate._support.text import decode_text, read_bytes

_PARSERS = {
    "graph6": parse_graph6,
    "gml": parse_gml,
    "graphml": parse_graphml,
    "json": parse_json_graph,
    "dimacs": parse_dimacs,
}


def read_graph(
    path: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
) -> Graph:
    """The simple undirected graph in a file.

    Whatever is merged, dropped, renamed or guessed is reported as an `InputNote` warning. Time and
    memory grow in proportion to the size of the file.

    Args:
        path: The file, which may be gzip-compressed; "-" is standard input.
        format: One of "edgelist", "adjlist", "matrix", "graph6", "gml", "graphml", "json" and
            "dimacs". By default the content and the extension tell.
        encoding: The code page of a file that does not mark its own, such as "cp1250".
        header: Whether an edge list starts with a header. By default its rows tell.

    Returns:
        A `networkx.Graph` whose vertices are named by their labels. Coordinates are kept as the
        node attribute `pos`.

    Raises:
        InputError: If the file is missing, faulty, ambiguous or too large.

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
    format = None if format is None else canonical_format(format)
    return graph_from_bytes(read_bytes(path), source_name(path), format, encoding, header)


def graph_from_bytes(
    data: bytes,
    source: str,
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
) -> Graph:
    """The graph in a file's content."""
    return build_graph(_read_listing(data, source, format, encoding, header), source)


def _read_listing(
    data: bytes, source: str, format: str | None, encoding: str | None, header: bool | None
) -> Listing:
    if data.startswith(NPY_SIGNATURE):
        return parse_npy(data, source, format)
    text = decode_text(data, source, encoding=encoding)
    if not text or text.isspace():
        raise InputError(f"{source}: is empty; give a file with a graph")
    format = choose_format(text, source, format)
    if format in _PARSERS:
        return _PARSERS[format](text, source)
    if is_json(text):
        return parse_json_graph(text, source, format)
    if format == "adjlist":
        return parse_adjacency_list(text, source, header)
    table = split_table(text, source)
    if format == "matrix" or (format is None and looks_like_matrix(table)):
        return parse_matrix(table)
    return parse_edge_list(table, header, is_guess=format is None)
