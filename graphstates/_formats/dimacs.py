"""DIMACS and PACE: a line `p KIND VERTICES EDGES`, then edges on the vertices 1 to n."""

import re

from graphstates._formats.listing import DIRECTIONS_NOTE, WEIGHTS_NOTE, Listing
from graphstates._graphs.size_limits import check_graph_size
from simulate._support.errors import InputError
from simulate._support.messages import error_at, quoted

# Lines that start with c, n, v, x or d are comments and data about vertices.
_CONTENT_LINE = re.compile(r"^[^\S\n]*+(?![cC#%]|[nvxd]\s)(\S[^#\n]*)", re.MULTILINE)
_PROBLEM = re.compile(r"(?i)p\s+(?:([a-z][\w-]*)\s+)?([0-9]{1,30})\s+([0-9]{1,30})\s*")
_EDGE = re.compile(r"(?i)(?:([ea])\s+)?([0-9]{1,30})\s+([0-9]{1,30})((?:\s+[-+.,e0-9]++)*+)\s*")
_NOT_GRAPHS = ("cnf", "wcnf", "hs", "htd")


def parse_dimacs(text: str, source: str) -> Listing:
    lines = _CONTENT_LINE.finditer(text)
    order, size = _read_problem(next(lines, None), source)
    ends: list[int] = []
    directed = weighted = False
    for line in lines:
        edge = _EDGE.fullmatch(line[1])
        if not edge:
            raise _error(source, line, f"{quoted(line[1])} is no edge; write 'e 1 2' or '1 2'")
        first, second = int(edge[2]), int(edge[3])
        if not (0 < first <= order and 0 < second <= order):
            raise _error(source, line, f"{quoted(line[1])} is outside 1 to {order:,}; renumber it")
        ends += (first - 1, second - 1)
        directed |= edge[1] == "a"
        weighted |= bool(edge[4])
        if len(ends) > 4 * size:
            break
    notes = [DIRECTIONS_NOTE] * directed + [WEIGHTS_NOTE] * weighted
    return Listing(range(1, order + 1), ends, notes + _count_notes(ends, size, source))


def _read_problem(line: re.Match[str] | None, source: str) -> tuple[int, int]:
    remedy = "start with 'p edge VERTICES EDGES', or name the --format"
    if line is None:
        raise InputError(f"{source}: has no DIMACS problem line; {remedy}")
    problem = _PROBLEM.fullmatch(line[1])
    if not problem or (problem[1] or "").lower() in _NOT_GRAPHS:
        raise _error(source, line, f"{quoted(line[1])} does not announce a DIMACS graph; {remedy}")
    check_graph_size(source, vertices=int(problem[2]), edges=int(problem[3]))
    return int(problem[2]), int(problem[3])


def _count_notes(ends: list[int], size: int, source: str) -> list[str]:
    """Published files disagree on whether an edge counts once or once in each direction."""
    listed = len(ends) // 2
    if listed == size:
        return []
    if 2 * listed == size:
        return [f"lists {listed:,} edges, half of the {size:,} announced; check that it is whole"]
    if (
        listed <= 2 * size
        and len(set(map(frozenset, zip(ends[::2], ends[1::2], strict=True)))) == size
    ):
        return []
    found = f"only {listed:,}" if listed < size else "more"
    raise InputError(
        f"{source}: the 'p' line announces {size:,} edges but the file lists {found}; "
        "fetch the whole file, or correct that line"
    )


def _error(source: str, line: re.Match[str], problem: str) -> InputError:
    return error_at(source, line.string.count("\n", 0, line.start()) + 1, problem)
