"""Adjacency matrices, as text or as a numpy file."""

import io
import warnings
from collections.abc import Callable, Sequence
from itertools import chain
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphstates._formats.listing import Listing
from graphstates._formats.matrix_layout import MatrixLayout, entry_value, find_layout, label_keys
from graphstates._formats.names import listing_of_pairs, unique_names
from graphstates._formats.tables import Row, TextTable
from graphstates._graphs.size_limits import check_graph_size
from simulate._support.errors import InputError
from simulate._support.graphs import Vertex
from simulate._support.messages import quoted

NPY_SIGNATURE = b"\x93NUMPY"


def parse_matrix(table: TextTable) -> Listing:
    layout = find_layout(table)
    table, entries, size = layout.table, layout.entries, len(layout.entries)
    notes = list(table.notes)
    labels = layout.row_labels or layout.column_labels
    if layout.row_labels and layout.column_labels and layout.row_labels != layout.column_labels:
        entries, labels = _match_labels(layout)
    names = unique_names(labels, notes) if labels else range(size)
    codes = {cell: _code(entry_value(cell)) for cell in set(chain.from_iterable(entries))}
    matrix = np.array([np.fromiter(map(codes.__getitem__, row), np.int8) for row in entries])
    if size == 2 and not labels and matrix.trace() and not matrix.max() > 1:
        raise table.error(0, "may start a matrix or an edge list; remove the loops")

    def describe(row: int, column: int) -> str:
        return quoted(entries[row][column])

    return _matrix_listing(matrix, names, table.source, notes, describe)


def _code(value: float) -> int:
    return int(value) if value in (0, 1) else 2


def _match_labels(layout: MatrixLayout) -> tuple[list[Row], Row]:
    """Put the columns in the order of the rows, or see that one side only counts."""
    rows, columns = layout.row_labels, layout.column_labels
    if label_keys(rows) == label_keys(columns):
        return layout.entries, rows
    if layout.labels_agree and len(set(rows)) == len(rows):
        place = {key: index for index, key in enumerate(label_keys(columns))}
        order = [place[key] for key in label_keys(rows)]
        return [tuple(row[index] for index in order) for row in layout.entries], rows
    for counting, naming in ((columns, rows), (rows, columns)):
        numbers = [label.lstrip("VX") for label in counting]
        if any(numbers == [str(first + step) for step in range(len(rows))] for first in (0, 1)):
            return layout.entries, naming
    index = next(index for index, label in enumerate(rows) if label != columns[index])
    raise layout.table.error(
        index,
        f"the row {quoted(rows[index])} meets the column {quoted(columns[index])} on the diagonal; "
        "give rows and columns the same labels",
    )


def _matrix_listing(
    matrix: NDArray[Any],
    names: Sequence[Vertex],
    source: str,
    notes: list[str],
    describe: Callable[[int, int], str],
) -> Listing:
    """Refuse the first entry that no graph has, naming it as `describe` spells it."""

    def entry(row: int, column: int) -> str:
        return (
            f"row {quoted(names[row])}, column {quoted(names[column])} is {describe(row, column)}"
        )

    edges = matrix == 1
    if (faulty := ~edges & (matrix != 0)).any():
        raise InputError(
            f"{source}: the matrix entry in {entry(*divmod(int(faulty.argmax()), len(matrix)))}; "
            "write 1 for an edge and 0 for none, or give --format edgelist"
        )
    if (one_way := edges & ~edges.T).any():
        row, column = divmod(int(one_way.argmax()), len(matrix))
        raise InputError(
            f"{source}: the matrix entry in {entry(row, column)} but {entry(column, row)}; "
            "make the matrix symmetric, or give --format edgelist"
        )
    check_graph_size(source, edges=int(np.count_nonzero(edges)) // 2)
    return Listing(names, np.argwhere(np.triu(edges)), notes)


def parse_npy(data: bytes, source: str, format: str | None) -> Listing:
    """A square matrix, or two columns of vertices."""
    array = _load_array(data, source)
    height, width = array.shape
    is_matrix = height == width and (width != 2 or bool(np.isin(array, (0, 1)).all()))
    is_matrix |= height == width == 2 and not array.diagonal().any() and array[0, 1] == array[1, 0]
    if height == width and (format == "matrix" or (is_matrix and format != "edgelist")):
        return _matrix_listing(array, range(height), source, [], lambda i, j: str(array[i, j]))
    check_graph_size(source, edges=height)
    if width != 2 or format == "matrix" or not (np.abs(array) < 2**53).all() or (array % 1).any():
        raise InputError(
            f"{source}: the array is {height:,} by {width:,}; "
            "save a square matrix, or two columns of whole numbers"
        )
    ends = list(map(str, array.astype(np.int64).ravel().tolist()))
    return listing_of_pairs(ends, ends, [])


def _load_array(data: bytes, source: str) -> NDArray[Any]:
    """Unlike numpy.load, this never allocates what the header claims."""
    stream = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            if np.lib.format.read_magic(stream) == (1, 0):
                shape, by_column, dtype = np.lib.format.read_array_header_1_0(stream)
            else:
                shape, by_column, dtype = np.lib.format.read_array_header_2_0(stream)
        if dtype.kind in "biuf" and len(shape) == 2 and min(shape) >= 0:
            flat = np.frombuffer(data, dtype=dtype, offset=stream.tell())
            return flat.reshape(shape, order="F" if by_column else "C")
    except (ValueError, TypeError, SyntaxError, TokenError, OverflowError, RecursionError):
        raise InputError(f"{source}: is not a whole .npy file; save it again") from None
    raise InputError(f"{source}: is not a two-dimensional array of real numbers; save one")
