"""graph6 and sparse6, the one-line formats of nauty."""

import re
from dataclasses import replace

import networkx as nx
import numpy as np

from graphstates._formats.listing import Listing, Pairs, build_graph
from graphstates._graphs.size_limits import check_graph_size
from simulate._support.errors import InputError
from simulate._support.graphs import Graph
from simulate._support.messages import quoted

_HEADER = re.compile(r"\A>>(?:graph6|sparse6|digraph6)<<")
_GRAPH_LINE = re.compile(r"^[^\S\n]*+(?!#|>>\w+<<[^\S\n]*$)(\S.*)", re.MULTILINE)


def decode_graph6(line: str, source: str) -> Graph:
    """The graph of one graph6 or sparse6 line, on the vertices 0 to n - 1.

    >>> list(decode_graph6("Bg", "line 1").edges)
    [(0, 1), (1, 2)]
    """
    return build_graph(replace(_decode(line, source), format="graph6"), source)


def parse_graph6(text: str, source: str) -> Listing:
    lines = _GRAPH_LINE.finditer(text)
    first = next(lines, None)
    listing = _decode(first[1] if first else "", source)
    if next(lines, None):
        raise InputError(
            f"{source}: holds several graphs, one a line; keep one, or use `graphstates survey`"
        )
    return listing


def looks_like_graph6(text: str) -> bool:
    first = _GRAPH_LINE.search(text)
    line = first[1].strip() if first else ""
    if _HEADER.match(text.lstrip()) or re.fullmatch(r"[:&][?-~]+|~[?-~]{3,}", line):
        return True
    if not re.fullmatch(r"[?-~]+", line):
        return False
    order, body = _split_order(line)
    # A short word can have the right length by chance, but then other lines give it away.
    return len(body) == _body_length(order) and not re.search(
        r"^[^#\n]*?[\w][ \t,;]+\w", text[:10_000], re.MULTILINE
    )


def _decode(line: str, source: str) -> Listing:
    line = _HEADER.sub("", line.strip())
    if line.startswith(("&", ";")):
        kind = "digraph6" if line[0] == "&" else "incremental sparse6"
        raise InputError(f"{source}: is {kind}, which is not read; write graph6 or sparse6")
    code = line.removeprefix(":")
    if stray := re.search(r"[^?-~]", code):
        raise InputError(
            f"{source}: graph6 has no character {quoted(stray[0])}; correct it or name the --format"
        )
    order, body = _split_order(code)
    if order < 0:
        raise InputError(f"{source}: the graph6 line is empty or cut short; write it again")
    check_graph_size(source, vertices=order)
    if line.startswith(":"):
        # Each step takes this many bits, and all but `order` of the steps add an edge.
        step_bits = 1 + max((order - 1).bit_length(), 1)
        check_graph_size(source, edges=6 * len(body) // step_bits - order)
        graph = nx.from_sparse6_bytes(line.encode())  # type: ignore[call-overload]
        return Listing(range(order), list(graph.edges()))
    if len(body) != _body_length(order):
        raise InputError(
            f"{source}: graph6 for {order:,} vertices has {_body_length(order):,} characters after "
            f"the size, not {len(body):,}; write it again, or name the --format"
        )
    return Listing(range(order), _dense_pairs(order, body, source))


def _split_order(code: str) -> tuple[int, str]:
    """The number of vertices (-1 if it is cut short) and the rest of the line."""
    start, stop = (2, 8) if code.startswith("~~") else (1, 4) if code.startswith("~") else (0, 1)
    if len(code) < stop:
        return -1, ""
    order = 0
    for character in code[start:stop]:
        order = 64 * order + ord(character) - 63
    return order, code[stop:]


def _body_length(order: int) -> int:
    return (order * (order - 1) // 2 + 5) // 6


def _dense_pairs(order: int, body: str, source: str) -> Pairs:
    """Only the set bits are visited: networkx's decoder takes a Python step for every pair."""
    sextets = np.frombuffer(body.encode(), dtype=np.uint8) - np.uint8(63)
    check_graph_size(source, edges=int(np.bitwise_count(sextets).sum()))
    occupied = np.flatnonzero(sextets)
    which, bit = np.nonzero(np.unpackbits(sextets[occupied, None], axis=1)[:, 2:])
    ranks = 6 * occupied[which] + bit
    return pairs_of_ranks(order, ranks[ranks < order * (order - 1) // 2])


def pairs_of_ranks(order: int, ranks: Pairs) -> Pairs:
    """The pairs at these places of the sequence 01, 02, 12, 03, 13, 23, ..."""
    vertices = np.arange(order, dtype=np.int64)
    pairs_before = vertices * (vertices - 1) // 2
    larger = np.searchsorted(pairs_before, ranks, side="right") - 1
    return np.column_stack([ranks - pairs_before[larger], larger])
