"""Telling the title and the header of an edge list from its first edges."""

import re
from dataclasses import replace
from itertools import islice, pairwise

import networkx as nx

from graphstates._formats.names import INTEGER, NUMBER
from graphstates._formats.tables import SPACES, Row, TextTable, filled

Columns = tuple[int, int]

_MOST_TITLE_ROWS = 10
_THING = (
    "(?:node|vertex|qubit|site|city|station|router|host|endpoint|end|point|name|label|id|"
    "knoten|noeud|nodo|v|n|q)"
)
_STARTS = "source|src|from|start|origin|tail|parent|control|first|quelle|von|origen|origem|de"
_STOPS = "target|tgt|dst|dest|destination|sink|to|end|head|child|second|ziel|nach|cible|destino"
_COLUMN_PAIRS = (
    (f"{_THING}?(?:{_STARTS}){_THING}{{0,2}}", f"{_THING}?(?:{_STOPS}){_THING}{{0,2}}"),
    (f"{_THING}{{1,2}}[1aui]|[ui]", f"{_THING}{{1,2}}[2bvjz]|[vj]"),
)
_INDEX_COLUMN = re.compile(r"|id|index|no|nr|row|unnamed0|(?:edge|link)(?:id|no|name)?")
_NOT_AN_END = re.compile(
    "weight|cost|length|distance|capacity|lat|latitude|lon|longitude|label|name|type"
)
_USUAL_TITLES = (("source", "target"), ("from", "to"), ("src", "dst"))
_SETTLE = "say which with --header or --no-header"


def named_columns(row: Row) -> Columns | None:
    """The columns of the two ends, if the row names them in a usual way."""
    words = [_word(cell) for cell in row[:100]]
    for patterns in _COLUMN_PAIRS:
        first, second = (
            [column for column, word in enumerate(words) if re.fullmatch(pattern, word)]
            for pattern in patterns
        )
        if first and second and first[0] != second[0]:
            return first[0], second[0]
    return None


def _word(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.casefold())


def find_header(table: TextTable) -> int | None:
    """The row that names the columns in a usual way, unless those names are vertices."""
    for index, row in enumerate(table.rows[:_MOST_TITLE_ROWS]):
        columns = named_columns(row)
        is_sentence = table.separator == SPACES and len(row) > len(table.rows[-1]) + 1
        if columns and not is_sentence and not _names_vertices(table, index, columns):
            return index
    return None


def _names_vertices(table: TextTable, index: int, columns: Columns) -> bool:
    """Whether a row like "source,target" or "q1,q2" is an edge after all."""
    row = table.rows[index]
    ends = {row[column] for column in columns}
    others = table.names_in(columns, but=row)
    above, below = table.rows[:index], table.rows[index + 1 : 200]
    if any(map(NUMBER.fullmatch, row)):
        return True
    if ends & others:
        return not _tops_numbers(row, below)
    if len(table.rows) == 1:
        return not is_plainly_a_header(row)
    # Some other name may go on as these two do: q3 after q1 and q2, or w after u and v.
    stem, last = row[columns[0]][:-1], row[columns[0]][-1]
    ending = "[0-9]{1,2}" if last.isdigit() else "[A-Z]" if last.isupper() else "[a-z]"
    goes_on = re.compile(re.escape(stem) + ending).fullmatch
    if stem == row[columns[1]][:-1] and any(map(goes_on, others)):
        return True
    if is_plainly_a_header(row) or _tops_numbers(row, below):
        names = {name for other in below for name in filled(other[:2])}
        return any(len(filled(title)) == 2 and names.intersection(title[:2]) for title in above)
    return any(len(filled(title)) == len(filled(row)) for title in above)


def is_plainly_a_header(row: Row) -> bool:
    words = {_word(cell) for cell in row}
    return any(words.issuperset(pair) for pair in _USUAL_TITLES)


def split_header(table: TextTable, header: bool | None) -> tuple[TextTable, Row, Columns]:
    """The rows of data, the header (empty if there is none) and the columns of the two ends."""
    if header is False:
        return table, (), (0, 1)
    index = find_header(table)
    if index is not None:
        table = table.below(index, "title")
        is_certain = is_plainly_a_header(table.rows[0]) or _all_numbers(table.rows[1:200], 1)
        return _below_header(table, is_guess=not (header or is_certain))
    columns = named_columns(table.comment_above)
    if columns and not header and len(table.comment_above) == len(table.rows[0]):
        return table, table.comment_above, columns
    whole = table
    while len(whole.rows) - len(table.rows) < _MOST_TITLE_ROWS and _starts_with_title(table):
        table = table.below(1, "title")
    if _starts_with_header(table) or (header and (table is whole or _stands_apart(table))):
        return _below_header(table, is_guess=not header)
    return (table if header else _check_first_row(table)), (), (0, 1)


def _below_header(table: TextTable, *, is_guess: bool) -> tuple[TextTable, Row, Columns]:
    titles = table.rows[0]
    body = table.below(1, "header (--no-header keeps it)" if is_guess else None)
    has_index = len(titles) > 2 and _INDEX_COLUMN.fullmatch(_word(titles[0]))
    first, second = named_columns(titles) or ((1, 2) if has_index else (0, 1))
    for title in () if named_columns(titles) else titles[first : second + 1]:
        if _NOT_AN_END.fullmatch(_word(title)):
            problem = f"the column {title!r} is no end of an edge"
            raise table.error(0, f"{problem}; call the ends 'source' and 'target'")
    # R counts the rows from 1 and pandas prints them from 0, in a column without a title.
    is_wider = len(titles) > 1 and {*map(len, body.rows)} == {len(titles) + 1}
    for start in ((0, 1) if body.separator == SPACES else (1,)) if is_wider else ():
        if all(row[0] == str(number) for number, row in enumerate(body.rows, start)):
            body.notes.append("took the first column, which has no title, as row numbers")
            return body, ("", *titles), (first + 1, second + 1)
    return body, titles, (first, second)


def _stands_apart(table: TextTable) -> bool:
    """Whether the first row shares no name with the others."""
    ends = set(filled(table.rows[0][:2]))
    return all(ends.isdisjoint(row[:2]) for row in islice(table.rows, 1, None))


def _all_numbers(rows: list[Row], column: int) -> bool:
    cells = [row[column] for row in rows if column < len(row) and row[column]]
    return bool(cells) and all(map(NUMBER.fullmatch, cells))


def _starts_with_title(table: TextTable) -> bool:
    cells, rest = filled(table.rows[0]), table.rows[1:200]
    if not rest or all(map(NUMBER.fullmatch, cells)) or not _stands_apart(table):
        return False
    last = rest[min(len(rest) // 2, _MOST_TITLE_ROWS) :]  # Below any further titles.
    if len(cells) > 1:
        is_wider = len(cells) > max(map(len, last)) and not all(map(NUMBER.fullmatch, cells[2:]))
        # "Den Haag Leiden" is an edge whose first name lacks its quotes.
        ends_in_vertex = not NUMBER.fullmatch(cells[-1]) and any(cells[-1] in row for row in rest)
        return table.separator == SPACES and is_wider and not ends_in_vertex
    if _all_numbers(last, 0) and _all_numbers(last, 1):
        return True
    gaps = [after - before for before, after in pairwise(table.line_numbers[:3])]
    if gaps[0] > gaps[-1] and len(filled(rest[0])) > 1:
        return True  # A blank row sets it off.
    most_words = max(len(cell.split()) for row in last for cell in row[:2])
    return cells[0].endswith(":") or len(cells[0].split()) > most_words


def _starts_with_header(table: TextTable) -> bool:
    """Whether words stand above columns of numbers."""
    first, rest = table.rows[0], table.rows[1:200]
    if [_word(cell) for cell in first[:2]] in (["id", "label"], ["id", "name"]):
        return True  # A table of vertices.
    if len(first) > 2 and not first[0] and rest and all(row[0] for row in rest):
        return True  # pandas gives its index no title.
    if _numbers_columns(first) and rest and table.separator != SPACES and _stands_apart(table):
        return not any(NUMBER.fullmatch(name) for row in rest for name in row[:2])
    if len(filled(first)) < 2 or any(map(NUMBER.fullmatch, first[:2])) or not _stands_apart(table):
        return False
    return _tops_numbers(first, rest)


def _numbers_columns(row: Row) -> bool:
    """pandas calls columns without names 0, 1, 2, ..."""
    return len(row) > 1 and all(cell == str(number) for number, cell in enumerate(row))


def _tops_numbers(row: Row, below: list[Row]) -> bool:
    words = (i for i, cell in enumerate(row[:100]) if cell and not NUMBER.fullmatch(cell))
    return any(_all_numbers(below, column) for column in words)


def _check_first_row(table: TextTable) -> TextTable:
    """Refuse a first row that is as likely a header as an edge, and mention a doubtful one."""
    first, rest, is_apart = filled(table.rows[0]), table.rows[1:], _stands_apart(table)
    is_phrase = len(first) == 1 and " " in first[0] and not first[0][0].isdigit()
    are_words = bool(rest) and len(first) > 1 and not any(map(NUMBER.fullmatch, first))
    either, is_doubtful = "", False
    if _may_be_two_counts(table):
        problem = "and the next line seem the numbers of vertices and edges; remove both lines"
        raise table.error(0, f"{table.describe(0)} {problem}, or keep them with --no-header")
    if _may_be_counts(table):
        either = "the size of the graph or part of it"
    elif is_phrase and is_apart and all(len(filled(row)) > 1 for row in rest):
        either = "a title or an isolated vertex"
    elif rest and _numbers_columns(table.rows[0]):
        # 0 and 1 may be far from all other vertices, or 2 may top a column without integers.
        extras = [cell for row in rest[:200] for cell in filled(row[2:3]) if first[2:]]
        is_doubtful = is_apart and not any("2" in row[:2] for row in rest)
        is_doubtful |= bool(extras) and not any(map(INTEGER.fullmatch, extras))
    elif are_words and is_plainly_a_header(first):
        either = "a header or an edge"
    elif are_words and is_apart:
        others = nx.from_edgelist(row[:2] for row in rest if len(filled(row[:2])) == 2)
        is_only_stray = len(others) > 2 and nx.is_connected(others)
        all_short = all(len(name) < 3 for name in (*first[:2], *others))
        either = "a header or an edge apart from all others" * (is_only_stray and not all_short)
        # "u,v" is a plain edge above w, but may well be a header above a and b.
        goes_on = first[1][:-1] + chr((ord(first[1][-1]) + 1) % 128) in others
        is_doubtful = is_only_stray or not all_short or (bool(named_columns(first)) and not goes_on)
    if either:
        raise table.error(0, f"{table.describe(0)} may be {either}; {_SETTLE}")
    if is_doubtful:
        line = f"line {table.line_numbers[0]}, {table.describe(0)},"
        table.notes.append(f"took {line} as an edge (--header skips it)")
    return table


def _may_be_two_counts(table: TextTable) -> bool:
    """Whether the first two rows fit as "VERTICES" and "EDGES"."""
    counts = [filled(row) for row in table.rows[:2]]
    if [*map(len, counts)] != [1, 1] or not all(filled(row)[1:] for row in table.rows[2:]):
        return False
    return _may_be_counts(replace(table, rows=[counts[0] + counts[1], *table.rows[2:]]))


def _may_be_counts(table: TextTable) -> bool:
    """Whether the first row fits as "VERTICES EDGES", or as one of the two."""
    first, others = filled(table.rows[0]), len(table.rows) - 1
    if not others or len(first) > 3 or not all(map(INTEGER.fullmatch, first)):
        return False
    counts = [int(cell) for cell in first]
    if len(counts) > 1 and (counts[-1] != others or len(set(counts[:-1])) > 1):
        return False
    names = table.below(1).names_in((0, 1))
    numbers = [int(name) for name in names if INTEGER.fullmatch(name)]
    fits = len(names) <= counts[0] and all(0 <= number <= counts[0] for number in numbers)
    if len(counts) > 1:
        return fits
    return first[0] not in names and len(filled(table.rows[1])) > 1 and (fits or counts == [others])
