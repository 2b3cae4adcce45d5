"""Matrix Market: a square matrix, sparse or dense, whose entries other than 0 are the edges."""

import re
from collections.abc import Iterator

from graphstates._formats.listing import DIRECTIONS_NOTE, WEIGHTS_NOTE, Listing
from graphstates._formats.tables import numbered_lines
from graphstates._graphs.size_limits import check_graph_size
from simulate._support.errors import InputError
from simulate._support.messages import error_at, quoted

_BANNER = re.compile(
    r"(?im)^\s*+%+matrixmarket +matrix +(coordinate|array)"
    r"(?: +(?:pattern|real|double|(?:unsigned-)?integer) +(general|symmetric))? *+$"
)
_WHOLE, _VALUE = r"([0-9]{1,30})", r"([-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?)"
_SIZE = re.compile(rf"\s*+{_WHOLE}\s++\1(?:\s++{_WHOLE})?\s*+")
_SPARSE_ENTRY = re.compile(rf"\s*+{_WHOLE}\s++{_WHOLE}(?:\s++{_VALUE})?\s*+")
_DENSE_ENTRY = re.compile(rf"\s*+()(){_VALUE}\s*+")


def parse_mtx(text: str, source: str) -> Listing:
    """The vertices are 0 to n - 1, as for any matrix, though the file counts from 1."""
    if not (banner := _BANNER.search(text[:10_000].replace("\xa0", " "))):
        raise InputError(
            f"{source}: is no real, general or symmetric matrix of Matrix Market; start with "
            "'%%MatrixMarket matrix coordinate pattern symmetric'"
        )
    is_sparse, is_symmetric = banner[1].lower() == "coordinate", "symm" in banner[0].lower()
    lines = (item for item in numbered_lines(text) if not item[1].lstrip().startswith(("%", "#")))
    number, line = next(lines, (1, ""))
    if not (size := _SIZE.fullmatch(line)) or is_sparse != bool(size[2]):
        raise error_at(source, number, f"{quoted(line)} is not a square matrix's size; correct it")
    order = int(size[1])
    check_graph_size(source, vertices=order, edges=int(size[2] or 0))
    count = int(size[2]) if is_sparse else order * (order + 1) // 2 if is_symmetric else order**2
    places = _dense_places(order, is_symmetric)
    arcs: dict[tuple[int, int], float] = {}
    for number, line in lines:
        entry = (_SPARSE_ENTRY if is_sparse else _DENSE_ENTRY).fullmatch(line)
        count -= 1
        if not entry or count < 0:
            raise error_at(
                source, number, f"{quoted(line)} is no entry, or one too many; remove it"
            )
        row, column = (int(entry[1]) - 1, int(entry[2]) - 1) if is_sparse else next(places)
        if not (0 <= row < order and 0 <= column < order):
            raise error_at(source, number, f"{quoted(line)} is outside 1 to {order:,}; renumber it")
        if value := float(entry[3] or 1):
            arcs[row, column] = value
            check_graph_size(source, edges=len(arcs) // 2)
    if count:
        raise InputError(f"{source}: lacks {count:,} of its entries; fetch the whole file")
    is_directed = not is_symmetric and any((v, u) not in arcs for u, v in arcs)
    notes = [DIRECTIONS_NOTE] * is_directed + [WEIGHTS_NOTE] * bool(set(arcs.values()) - {1})
    return Listing(range(order), [(u, v) for u, v in arcs if u <= v or (v, u) not in arcs], notes)


def _dense_places(order: int, is_symmetric: bool) -> Iterator[tuple[int, int]]:
    """Column by column, and of a symmetric matrix only the lower triangle."""
    for column in range(order):
        yield from ((row, column) for row in range(column if is_symmetric else 0, order))
