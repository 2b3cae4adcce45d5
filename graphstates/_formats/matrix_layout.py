"""Finding the square of an adjacency matrix among titles and labels."""

import math
import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import chain

from graphstates._formats.headers import find_header, named_columns
from graphstates._formats.names import NUMBER
from graphstates._formats.tables import Row, TextTable, filled
from simulate._support.errors import InputError
from simulate._support.messages import quoted

_WORDS = {"": 0.0, "-": 0.0, "false": 0.0, "true": 1.0, "inf": 0.0, "∞": 0.0}
_MOST_ROWS_ABOVE = 5


@dataclass(frozen=True)
class MatrixLayout:
    """A table cut into a square of entries and the labels around it."""

    table: TextTable
    entries: list[Row]
    row_labels: Row
    column_labels: Row
    corner: str

    @property
    def labels_agree(self) -> bool:
        rows, columns = label_keys(self.row_labels), label_keys(self.column_labels)
        return bool(rows) and sorted(rows) == sorted(columns)


def entry_value(cell: str) -> float:
    is_number = NUMBER.fullmatch(cell)
    return float(cell.replace(",", ".")) if is_number else _WORDS.get(cell.lower(), math.nan)


def label_keys(labels: Row) -> list[str]:
    """Column titles get capitals and underscores that the rows lack."""
    loose = [re.sub(r"[ _.]", "", label.casefold()) for label in labels]
    return loose if len(set(loose)) == len(set(labels)) else list(labels)


def find_layout(table: TextTable, *, is_given: bool) -> MatrixLayout | None:
    """None if the table is not meant as a matrix, not even a faulty one, but as an edge list."""
    table = _normalised(table)
    layouts = [_layout(table, has_row_labels=labelled) for labelled in (False, True)]
    squares = sorted(filter(None, layouts), key=lambda layout: not layout.labels_agree)
    if layout := next(filter(_is_plausible, squares), None):
        size = len(layout.entries)
        # Under labels such as q0, q1, q2, three rows of bits are not one edge listed three times.
        is_evident = size > 3 or (size == 3 and all(map(_is_bit, chain(*layout.entries))))
        is_evident = is_evident or is_given or layout.labels_agree or find_header(table) is None
        return layout if is_evident else None
    rows = table.rows[1:] if len(table.rows) > 3 else table.rows
    is_wide = len(rows) > 1 and max(map(len, rows)) > 2
    # No edge list of several rows has the same two vertices throughout.
    has_bits = is_wide and all(_is_bit(cell) for row in rows for cell in row[:2])
    if not (is_given or has_bits or (is_wide and _has_row_of_labels(table))):
        return None
    if not squares:
        raise _not_square(table)
    return squares[0]


def _is_bit(cell: str) -> bool:
    return entry_value(cell) in (0, 1)


def _are_labels(cells: Row) -> bool:
    """Labels differ, except that a few words may repeat."""
    words = {cell for cell in set(cells) if math.isnan(entry_value(cell))}
    return "" not in cells and (len(set(cells)) == len(cells) or len(words) > 2)


def _normalised(table: TextTable) -> TextTable:
    rows = table.rows
    if all(len(row) == 1 and len(row[0]) == len(rows) and not row[0].strip("01") for row in rows):
        return replace(table, rows=[tuple(row[0]) for row in rows])  # Rows such as 0110.
    top = rows[0]
    if len(top) < 4 or len(rows) > len(top) + 2 or any(len(row) != len(top) for row in rows):
        return table
    labels_last = sorted(top[:-1]) == sorted(row[-1] for row in rows[1:])
    if labels_last and _are_labels(top[:-1]) and not NUMBER.fullmatch(top[-1]):
        return replace(table, rows=[row[-1:] + row[:-1] for row in rows])
    return table if NUMBER.fullmatch(top[0]) else _without_annotations(table)


def _without_annotations(table: TextTable) -> TextTable:
    """Drop totals and remarks: their labels are on one side only, and they hold no entries."""
    rows = table.rows
    across, down = label_keys(rows[0]), label_keys(tuple(row[0] for row in rows))
    shared = set(across[1:]) & set(down[1:])
    if len(shared) < max(3, len(across) - 4):
        return table

    inner = [j for j, key in enumerate(across) if j and key in shared]
    block = {rows[i][j] for i, key in enumerate(down) if i and key in shared for j in inner}
    fits = _is_bit if all(map(_is_bit, block)) else lambda cell: entry_value(cell) >= 0

    def is_annotation(key: str, cells: Row) -> bool:
        is_named = key in ("", "total", "sum", "degree")
        return key not in shared and (is_named or not all(map(fits, cells[1:])))

    kept = [i for i, row in enumerate(rows) if not i or not is_annotation(down[i], row)]
    columns = list(zip(*(rows[i] for i in kept), strict=True))
    extra = {j for j, column in enumerate(columns) if j and is_annotation(across[j], column)}
    notes = [f"skipped the row {quoted(rows[i][0])}" for i in set(range(len(rows))) - set(kept)]
    notes += [f"skipped the column {quoted(rows[0][j])}" for j in extra]
    rows = list(zip(*(column for j, column in enumerate(columns) if j not in extra), strict=True))
    line_numbers = [table.line_numbers[i] for i in kept]
    return replace(table, rows=rows, line_numbers=line_numbers, notes=table.notes + notes)


def _layout(table: TextTable, *, has_row_labels: bool) -> MatrixLayout | None:
    width = len(table.rows[-1])
    size = width - has_row_labels
    above = len(table.rows) - size
    if size < 1 or not 0 <= above <= _MOST_ROWS_ABOVE:
        return None
    body = table.rows[above:]
    row_labels = tuple(row[0] for row in body) if has_row_labels else ()
    if any(len(row) != width for row in body) or not _are_labels(row_labels):
        return None
    top = table.rows[above - 1] if above else ()
    has_corner = has_row_labels and len(top) == width
    column_labels = top[has_corner:]
    if len(column_labels) != size or not _are_labels(column_labels):
        column_labels = ()
    # Numbers around a tiny square are far more often a short edge list.
    is_marked = has_corner and not NUMBER.fullmatch(top[0])
    if size <= 2 and not is_marked and any(map(NUMBER.fullmatch, row_labels + column_labels)):
        return None
    titles = above - bool(column_labels)
    if not all(_is_title(filled(row), size, row_labels) for row in table.rows[:titles]):
        return None
    entries = [row[1:] for row in body] if has_row_labels else body
    # A symmetric matrix of lengths seems labelled by its own first row and column.
    if has_corner and top[0] not in ("", "-") and entry_value(top[0]) == 0:
        values = set(map(entry_value, set(chain(*entries))))
        if top[0].isalpha() or not (values == {0, 1} or (values == {0} and top[1] == "1")):
            return None
    rest = table.below(titles, "title").below(above - titles)
    return MatrixLayout(rest, entries, row_labels, column_labels, top[0] if has_corner else "")


def _is_title(cells: Row, size: int, row_labels: Row) -> bool:
    if not cells or len(set(cells).intersection(row_labels)) > 1 or sum(map(_is_bit, cells)) > 1:
        return False
    return math.isnan(entry_value(cells[0])) or (size > 2 and set(cells) == {str(size)})


def _is_plausible(layout: MatrixLayout) -> bool:
    entries, size = layout.entries, len(layout.entries)
    if size == 1:
        is_alone = layout.labels_agree or not (layout.row_labels or layout.column_labels)
        return is_alone and entry_value(entries[0][0]) == 0
    if layout.labels_agree:
        return True
    values = {cell: entry_value(cell) for cell in set(chain.from_iterable(entries))}
    if any(map(math.isnan, values.values())) or (size == 2 and "" in values):
        return False
    if set(values.values()) <= {0, 1}:
        return True
    is_hollow = not any(values[entries[index][index]] for index in range(size))
    is_symmetric = entries == list(zip(*entries, strict=True))
    # An edge list has no loops, as a rule, so its first two columns differ.
    if size == 2 or (size == 3 and all(row[0] != row[1] for row in entries)):
        is_laplacian = size == 3 and not any(sum(map(values.__getitem__, row)) for row in entries)
        return is_symmetric and (is_hollow or is_laplacian)
    return is_hollow or is_symmetric


def _has_row_of_labels(table: TextTable) -> bool:
    """Whether one of the first rows names three columns of zeros and ones, or more."""
    for index, row in enumerate(table.rows[:_MOST_ROWS_ABOVE]):
        below = table.rows[index + 1 : index + 50]
        if len(row) < 4 or not _are_labels(row[1:]) or named_columns(row):
            continue
        heads = {other[0] for other in below}
        cells = [cell for other in below for cell in other[1:3]]
        if (not row[0] or heads.issuperset(row[1:3])) and cells and all(map(_is_bit, cells)):
            return not NUMBER.fullmatch(row[0])
    return False


def _not_square(table: TextTable) -> InputError:
    widths = [len(row) for row in table.rows]
    usual = Counter(widths).most_common(1)[0][0]
    remedy = "keep only the matrix and its labels" + ", or give --format edgelist" * (
        max(widths) < 4
    )
    for index in (index for index, width in enumerate(widths) if width != usual):
        return table.error(index, f"has {widths[index]:,} entries, others have {usual:,}; {remedy}")
    return table.error(0, f"a matrix must be square, not {len(widths):,} by {usual:,}; {remedy}")
