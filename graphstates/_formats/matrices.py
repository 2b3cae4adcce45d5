"""Adjacency matrices, as text or as a numpy file."""

import io
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphstates._formats.listing import Listing
from graphstates._formats.matrix_layout import MatrixLayout, entry_value, label_keys
from graphstates._formats.names import listing_of_pairs, unique_names
from graphstates._formats.tables import Row
from graphstates._graphs.size_limits import check_graph_size
from simulate._support.errors import InputError
from simulate._support.geography import UNITS_PER_KM, Length, unit_in
from simulate._support.graphs import Vertex
from simulate._support.messages import quoted

NPY_SIGNATURE = b"\x93NUMPY"


def parse_matrix(layout: MatrixLayout, *, is_given: bool) -> Listing:
    """`is_given` says that the user has named the format."""
    table, entries, size = layout.table, layout.entries, len(layout.entries)
    notes = list(table.notes)
    labels = layout.row_labels or layout.column_labels
    if layout.row_labels and layout.column_labels and layout.row_labels != layout.column_labels:
        entries, labels = _match_labels(layout)
    names = unique_names(labels, notes) if labels else range(size)
    values = {cell: entry_value(cell) for cell in set(chain.from_iterable(entries))}
    dtype = np.int8 if set(values.values()) <= {0, 1} else np.float64
    matrix = np.array([np.fromiter(map(values.__getitem__, row), dtype) for row in entries])
    if size == 2 and not labels and matrix.trace() and not matrix.max() > 1:
        raise table.error(0, "may start a matrix or an edge list; remove the loops")

    def describe(row: int, column: int) -> str:
        return quoted(entries[row][column])

    is_certain = is_given or layout.labels_agree
    return _matrix_listing(matrix, names, table.source, notes, describe, is_certain, layout.corner)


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
    is_certain: bool,
    corner: str = "",
) -> Listing:
    """A matrix of zeros and ones, or of link lengths. `describe` spells an entry for an error."""

    def entry(row: int, column: int) -> str:
        return (
            f"row {quoted(names[row])}, column {quoted(names[column])} is {describe(row, column)}"
        )

    def error(place: NDArray[np.bool_], remedy: str, *, mirrored: bool = False) -> InputError:
        row, column = divmod(int(place.argmax()), len(matrix))
        problem = entry(row, column) + f" but {entry(column, row)}" * mirrored
        # Only so narrow a table can be an edge list, with a weight.
        other = ", or give --format edgelist" * (len(matrix) < 4 and not is_certain)
        return InputError(f"{source}: the matrix entry in {problem}; {remedy}{other}")

    edges = (matrix != 0) & (matrix != np.inf)
    not_bits = edges & (matrix != 1)
    has_lengths = bool(not_bits.any())
    faulty = (
        not_bits & (~(matrix > 0) | np.eye(len(matrix), dtype=bool)) if has_lengths else not_bits
    )
    if faulty.any():
        raise error(faulty, "write 1 or a length for an edge, and 0 for none")
    if (one_way := edges & (matrix != matrix.T)).any():
        place = one_way & not_bits if (one_way & not_bits).any() else one_way
        raise error(place, "make the matrix symmetric", mirrored=True)
    # A few twos may count repeated edges, and a square of two may be an edge listed twice.
    is_doubtful = len(matrix) < 3 or (has_lengths and bool((matrix[not_bits] == 2).all()))
    if has_lengths and is_doubtful and not is_certain:
        raise error(not_bits, "write 1 for an edge, or give --format matrix if these are lengths")
    check_graph_size(source, edges=int(np.count_nonzero(edges)) // 2)
    pairs = np.argwhere(np.triu(edges))
    if not has_lengths:
        return Listing(names, pairs, notes)
    unit = unit_in(corner)
    origin = f"the entries of the matrix, {'in' if unit else 'taken as'} {unit or 'km'}"
    km = (matrix[tuple(pairs.T)] / UNITS_PER_KM[unit or "km"]).tolist()
    lengths = {place: Length(value, origin) for place, value in enumerate(km)}
    notes = [*notes, f"took the entries other than 0 as links, with lengths in {unit or 'km'}"]
    return Listing(names, pairs, notes, lengths=lengths)


def parse_npy(data: bytes, source: str, format: str | None) -> Listing:
    """A square matrix, or two columns of vertices."""
    array = _load_array(data, source)
    height, width = array.shape
    is_matrix = height == width and (width != 2 or bool(np.isin(array, (0, 1)).all()))
    is_matrix |= height == width == 2 and not array.diagonal().any() and array[0, 1] == array[1, 0]
    if height == width and (format == "matrix" or (is_matrix and format != "edgelist")):
        return _matrix_listing(
            array, range(height), source, [], lambda i, j: str(array[i, j]), format == "matrix"
        )
    check_graph_size(source, edges=height)
    if width != 2 or format == "matrix" or not (np.abs(array) < 2**53).all() or (array % 1).any():
        raise InputError(
            f"{source}: the array is {height:,} by {width:,}; "
            "save a square matrix, or two columns of whole numbers"
        )
    ends = list(map(str, array.astype(np.int64).ravel().tolist()))
    return replace(listing_of_pairs(ends, ends, []), format="edgelist")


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
