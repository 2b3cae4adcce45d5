"""Edge lists and adjacency lists."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from graphstates._formats.headers import Columns, split_header
from graphstates._formats.listing import Listing
from graphstates._formats.names import NUMBER, listing_of_pairs
from graphstates._formats.tables import SPACES, Row, TextTable, filled, split_table
from graphstates._graphs.size_limits import check_graph_size
from simulate._support.errors import InputError
from simulate._support.geography import Length, length_fields, length_of
from simulate._support.messages import counted, quoted

_COLON_LINE = re.compile(r"(?m)^([^:\n#]*+):(.*)")
_WHOLE_EDGE = re.compile(r"\w+-+\w+|\d+ \d+")
_MISSING_VALUES = frozenset({"NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "-"})


def parse_edge_list(table: TextTable, header: bool | None, *, is_guess: bool) -> Listing:
    """One edge a row. `is_guess` says that nobody has named the format."""
    table, titles, columns = split_header(table, header)
    length_column, length_title = _length_column(table, titles, columns)
    table = _without_footer(_without_units(table, columns) if titles else table)
    lengths: dict[int, Length] = {}
    notes = list(table.notes)
    if not titles and is_guess:
        _check_not_another_layout(table)
    mentions: list[str] = []
    ends: list[str] = []
    lone_rows: dict[str, int] = {}
    for index, first, second in _row_ends(table, titles, columns):
        if first and second:
            cells = table.rows[index][length_column : length_column + 1] if length_title else ()
            if cells and (length := length_of(cells[0], length_title)):
                lengths[len(ends) // 2] = length
            ends += (first, second)
            mentions += (first, second)
        else:
            lone_rows.setdefault(first or second, index)
            mentions.append(first or second)
    joined = set(ends)
    if is_guess and not mentions:
        raise InputError(f"{table.source}: has no rows below its header; give a file with edges")
    if is_guess and not ends and not titles:
        raise InputError(
            f"{table.source}: no line holds two names; separate them with a comma or a space, "
            "or give --format edgelist if the graph has no edges"
        )
    _check_separators(table, joined, lone_rows)
    if is_guess:
        _check_no_lists(table, joined)
    notes += _column_notes(table, titles, columns) + _name_notes(table, titles, joined, lone_rows)
    return replace(listing_of_pairs(mentions, ends, notes), lengths=lengths)


def _length_column(table: TextTable, titles: Row, columns: Columns) -> tuple[int, str]:
    """The column of lengths and its title, with the unit if a row of units gives it."""
    for title in length_fields(titles):
        column = titles.index(title)
        has_unit = len(_without_units(table, columns).rows) < len(table.rows)
        unit = table.rows[0][column : column + 1] if has_unit else ()
        return column, " ".join((title, *unit)).strip()
    return 0, ""


def _without_units(table: TextTable, columns: Columns) -> TextTable:
    """A row of units below the header is empty under the ends."""
    has_units = any(not any(row[min(columns) : max(columns) + 1]) for row in table.rows[:1])
    return table.below(1, "row of units") if has_units else table


def _without_footer(table: TextTable) -> TextTable:
    """The last row may sum the weights, or be a sentence."""
    if len(table.rows) < 2:
        return table
    first, *others = filled(table.rows[-1])
    is_total = re.fullmatch(r"(?i)(?:grand )?(?:total|sum):?", first)
    is_sentence = not others and not first[0].isdigit() and first.count(" ") > 1
    if not (is_total or is_sentence) or not all(map(NUMBER.fullmatch, others)):
        return table
    names = {cell for row in table.rows[:-1] for cell in row}
    if first in names or (is_sentence and any(" " in name for name in names)):
        return table
    note = f"skipped line {table.line_numbers[-1]}, {table.describe(-1)}, as a footer"
    return replace(table, rows=table.rows[:-1], notes=[*table.notes, note])


def _row_ends(table: TextTable, titles: Row, columns: Columns) -> Iterator[tuple[int, str, str]]:
    left, right = columns
    needed = max(columns) + 1
    repeated = titles if _repeats_header(table, titles, columns) else None
    for index, row in enumerate(table.rows):
        if row == repeated:
            continue
        if len(row) < needed:
            row += ("",) * needed
        elif len(row) > len(titles) > 1:
            _check_overflow(table, index, titles)
        if not row[left] and not row[right]:
            raise table.error(
                index, f"{table.describe(index)} has no vertex; complete or remove it"
            )
        yield index, row[left], row[right]


def _repeats_header(table: TextTable, titles: Row, columns: Columns) -> bool:
    """Joined files repeat their header. But below a header such as "0,1", that row is an edge."""
    if titles not in table.rows:
        return False
    ends = {titles[column] for column in columns if column < len(titles)}
    names = (row[c] for row in table.rows if row != titles for c in columns if c < len(row))
    return not any(map(NUMBER.fullmatch, ends)) and ends.isdisjoint(names)


def _check_overflow(table: TextTable, index: int, titles: Row) -> None:
    """Words beyond the last title mean that a name was cut at a separator inside it."""
    if not all(map(NUMBER.fullmatch, filled(table.rows[index][len(titles) :]))):
        raise table.error(
            index,
            f"{table.describe(index)} has more cells than the header; "
            "put double quotes around names that hold the separator",
        )


def _check_not_another_layout(table: TextTable) -> None:
    rows = table.rows
    if len(rows) == 1 and (len(rows[0]) > 3 or all(map(_WHOLE_EDGE.fullmatch, rows[0]))):
        raise table.error(
            0, "seems to hold several edges; put each on its own line, or give --format edgelist"
        )
    if _is_metis(rows):
        raise InputError(
            f"{table.source}: is METIS, which is not read; "
            "save the graph as an edge list, or give --format edgelist if it is one"
        )
    wide = [index for index, row in enumerate(rows) if len(row) > 2 and any(row[2:])]
    if not wide:
        return
    if _may_be_adjacency_list(rows, wide):
        raise table.error(
            wide[0],
            f"{table.describe(wide[0])} may be a vertex with its neighbours or an edge with its "
            "weight; say which with --format adjlist or --format edgelist, or quote long names",
        )
    if len(wide) == len(rows) > 1 and _has_constant_word_among_ends(rows):
        raise table.error(
            0,
            "one of the first two columns never changes, so they may not be the ends; add a "
            "header that names 'source' and 'target', or give --format edgelist",
        )
    if table.separator in (SPACES, ",") and len({len(row) for row in rows if len(row) > 1}) > 1:
        for index in wide:
            _check_cut_name(table, index)


def _is_metis(rows: list[Row]) -> bool:
    """The counts of vertices and edges, then the neighbours of vertex 1, 2, ..."""
    if len(rows[0]) < 2 or rows[0][0] != str(len(rows) - 1):
        return False
    arcs = {(str(vertex), cell) for vertex, row in enumerate(rows[1:], start=1) for cell in row}
    return rows[0][1] == str(len(arcs) // 2) and all((v, u) in arcs and u != v for u, v in arcs)


def _check_cut_name(table: TextTable, index: int) -> None:
    if not all(map(NUMBER.fullmatch, filled(table.rows[index][2:]))):
        raise table.error(
            index,
            f"{table.describe(index)} has more than two names; quote names that hold the "
            "separator, or give --format edgelist (the first two count) or --format adjlist",
        )


def _may_be_adjacency_list(rows: list[Row], wide: list[int]) -> bool:
    heads = {row[0] for row in rows}
    if len(heads) < len(rows):
        return False
    if len(wide) < len(rows) or len({len(filled(row)) for row in rows}) > 1:
        names = heads.union(row[1] for row in rows if len(row) > 1)
        extras = {cell for index in wide for cell in filled(rows[index][2:])}
        return extras <= names or all(cell.isdigit() for cell in extras | names)
    arcs = {(row[0], cell) for row in rows for cell in filled(row[1:])}
    return all((second, first) in arcs for first, second in arcs)


def _has_constant_word_among_ends(rows: list[Row]) -> bool:
    """As in "e 1 2", "a knows b" and "node 1 node 2"."""
    for constant, other in ((0, 1), (1, 0)):
        if all(row[constant] == rows[0][constant] for row in rows):
            shares_names = {row[2] for row in rows} & {rows[0][constant], *(r[other] for r in rows)}
            return bool(shares_names) and not NUMBER.fullmatch(rows[0][constant])
    return False


def _check_separators(table: TextTable, joined: set[str], lone_rows: dict[str, int]) -> None:
    """Refuse rows that were typed with another separator than the rest."""
    remedy = "use one separator throughout, one edge a line"
    for name, index in lone_rows.items():
        parts = re.split(r"[\s,;|]+|-+>?", name)
        is_mixed = len(parts) > 1 and not (joined.isdisjoint(parts[:2]) and " " in name)
        is_edge = (
            not joined.isdisjoint(parts[:2]) or re.search(r"[,;|\t]", name) or name[0].isdigit()
        )
        if name not in joined and is_mixed and is_edge and len(table.rows[index]) == 1:
            raise table.error(index, f"{quoted(name)} is separated unlike other lines; {remedy}")
    suspects = {name for name in chain(joined, lone_rows) if _is_fragment(name, table.separator)}
    for index, row in enumerate(table.rows if suspects else ()):
        for name in suspects.intersection(row):
            raise table.error(
                index, f"{quoted(name)} seems a piece of a line, not a name; {remedy}"
            )


def _check_no_lists(table: TextTable, joined: set[str]) -> None:
    """Refuse a column of neighbours, whose cells are made of the names of other vertices."""
    lists = {
        name
        for name in joined
        if not name.isalnum()
        and (parts := re.findall(r"[^\s,;\[\]']+", name)) != [name]
        and joined.issuperset(parts)
    }
    for index, row in enumerate(table.rows if len(lists) > 1 else ()):
        for name in lists.intersection(row):
            raise table.error(
                index,
                f"{quoted(name)} seems a list of vertices; write lines like 'a: b, c', "
                "or give --format edgelist if it is one name",
            )


def _is_fragment(name: str, separator: str) -> bool:
    if name.isalnum():
        return False
    if (
        name in ("--", "=", ":", "]")
        or "->" in name
        or (name[0] in "([{" and not re.search(r"[)\]}]", name))
    ):
        return True
    return separator == SPACES and name[-1] in ",;"


def _column_notes(table: TextTable, titles: Row, columns: Columns) -> list[str]:
    width = max(map(len, table.rows), default=0)
    if width <= 2:
        return []
    if len(titles) == width:
        ends = " and ".join(quoted(titles[column]) for column in columns)
    else:
        ends = f"columns {columns[0] + 1} and {columns[1] + 1}"
    note = f"took {ends} as the ends and ignored {counted(width - 2, 'other column')}"
    weight = max(columns) + 1
    cells = {row[weight] for row in table.rows if len(row) > weight}
    if any(re.fullmatch(r"0(?:[.,]0*)?|(?i:false)", cell) for cell in cells):
        note += "; a row of weight 0 is an edge too"
    return [note]


def _name_notes(
    table: TextTable, titles: Row, joined: set[str], lone_rows: dict[str, int]
) -> list[str]:
    notes = []
    if lone := [(name, index) for name, index in lone_rows.items() if name not in joined]:
        hint = "; if that is a title, --header skips it" if lone[0][1] == 0 and not titles else ""
        notes.append(
            f"read {counted(len(lone), 'isolated vertex', 'isolated vertices')} from lines with "
            f"one name (line {table.line_numbers[lone[0][1]]}: {quoted(lone[0][0])}){hint}"
        )
    words = {name for name in joined if not NUMBER.fullmatch(name)}
    odd = words if len(words) <= 4 and 2 * len(words) < len(joined) else words & _MISSING_VALUES
    if joined and not words and all(re.search(r"[.,]\d*[1-9]\d*$", name) for name in joined):
        notes.append(f"took fractions such as {quoted(min(joined))} as names, not as coordinates")
    if odd:
        notes.append(f"took {quoted(min(odd))} as a vertex, though it is unlike the other names")
    return notes


def parse_adjacency_list(text: str, source: str, header: bool | None) -> Listing:
    """A vertex and its neighbours on each row, with or without a colon between."""
    heads = {line[1].strip() for line in _COLON_LINE.finditer(text)}
    text = _COLON_LINE.sub(lambda line: _without_colon(line, heads), text)
    table = split_table(text, source).below(1 if header else 0)
    rows = [filled(row) for row in table.rows]
    check_graph_size(source, edges=sum(map(len, rows)) - len(rows))
    return listing_of_neighbours(rows, list(table.notes))


def _without_colon(line: re.Match[str], heads: set[str]) -> str:
    head, neighbours = line[1].strip(), line[2]
    if neighbours[:1].strip("[{ \t") and not head.isdigit():
        return line[0]  # The colon is part of a name, as in an address.
    names = neighbours.partition("#")[0].strip().strip("[]{},")
    by_commas = "," in names or names in heads or (" " in head and heads.isdisjoint(names.split()))
    cells = [head, *(names.split(",") if by_commas else names.split())]
    return ",".join(cells) + ","


def listing_of_neighbours(rows: list[Row], notes: list[str]) -> Listing:
    """Each edge may be listed from one end or from both."""
    arcs = dict.fromkeys((row[0], neighbour) for row in rows for neighbour in row[1:])
    ends = [end for u, v in arcs if u <= v or (v, u) not in arcs for end in (u, v)]
    return listing_of_pairs(list(chain((row[0] for row in rows), ends)), ends, notes)
