"""Whether rows of text are a graph. Almost any text can be cut into pairs of names."""

import re
from collections.abc import Collection

from graphstates._formats.names import NUMBER
from graphstates._formats.tables import SPACES, Row, TextTable, filled
from simulate._support.geography import degrees_in
from simulate._support.messages import quoted

_ONE_SEPARATOR = "use one separator throughout, one edge a line"
_FRAGMENT = r"--|[=:\]]|.*->.*|[(\[{][^)\]}]*"
# What programs, settings and markup are made of. Only the user or a header can vouch for it.
_SYNTAX = r"[][(){}<>=.:;]+|- .*|.*(?::|[({\[][^)\]}]*|(?: =|:) .*)|[^(\[{]*[)\]}]|</?\w.*>"
_PROSE = r"|(?:\S++ ){11}.*"
_WHOLE_EDGE = re.compile(r"\w+-+\w+|\d+ \d+")
_EDGES = re.compile(r"[\[({]*?(?:(?:\d++-\d++|[(\[]\d++, ?\d++[)\]])[][(){},; ]*?){2,}")


def check_names(table: TextTable, names: Collection[str], *, is_vouched_for: bool) -> None:
    """Refuse names that are pieces of syntax, or lists of other names."""
    odd = [name for name in names if not name.isalnum()]
    pieces = _FRAGMENT + "|.*[,;]" * (table.separator == SPACES)
    problem = f"seems a piece of a line, not a name; {_ONE_SEPARATOR}"
    _refuse_any(table, set(filter(re.compile(pieces).fullmatch, odd)), problem)
    if is_vouched_for:
        return
    parts = {name: re.findall(r"[^\s,;\[\]']+", name) for name in odd}
    lists = {n for n in odd if parts[n] != [n] and all(part in names for part in parts[n])}
    problem = "seems a list of vertices; write lines like 'a: b, c'"
    _refuse_any(table, lists if len(lists) > 1 else set(), problem)
    problem = "looks like syntax or prose, not a name; if this is a graph, name its --format"
    _refuse_any(table, set(filter(re.compile(_SYNTAX + _PROSE).fullmatch, odd)), problem)


def _refuse_any(table: TextTable, cells: set[str], problem: str) -> None:
    for index, row in enumerate(table.rows if cells else ()):
        for cell in filter(cells.__contains__, row):
            raise table.error(index, f"{quoted(cell)} {problem}")


def check_lone_names(table: TextTable, joined: set[str], lone_rows: dict[str, int]) -> None:
    """Refuse rows that were typed with another separator than the rest."""
    for name, index in lone_rows.items():
        parts = re.split(r"[\s,;|]+|-+>?", name)
        is_edge = not joined.isdisjoint(parts[:2]) or (
            " " not in name and (name[0].isdigit() or re.search(r"[,;|\t]", name))
        )
        if name not in joined and len(parts) > 1 and is_edge and len(table.rows[index]) == 1:
            problem = f"{quoted(name)} is separated unlike other lines; {_ONE_SEPARATOR}"
            raise table.error(index, problem)


def check_untitled_ends(table: TextTable, titles: Row, columns: tuple[int, int]) -> None:
    """Refuse a table of data, where no header says that two columns are the ends of edges."""
    others = {cell for row in table.rows[:200] for cell in row[max(columns) + 1 :]}
    problem = "is a graph of its own, so the rows are no edges; keep one graph in a file"
    _refuse_any(table, set(filter(_EDGES.fullmatch, others)), problem)
    left, right = (table.names_in([column]) for column in columns)
    if left and right and left.isdisjoint(right) and _describes_things(table, titles, left, right):
        first = quoted(titles[columns[0]]) if titles else "the first column"
        raise table.error(
            0,
            f"{first} and the next column hold unlike things, as in a table of sites and not of "
            "links; if they are the ends, call them 'source' and 'target' in a header",
        )


def _describes_things(table: TextTable, titles: Row, left: set[str], right: set[str]) -> bool:
    """Whether columns that share no name are things and their properties.

    A table has a key or measured values; in a bipartite graph, names recur on both sides.
    """
    kinds = {_kind(left), _kind(right)}
    if len(kinds) == 2 and "fractions" in kinds:
        return True
    rows = len(table.rows)
    if titles:
        is_placed = degrees_in(dict.fromkeys(titles, 0)) is not None
        return is_placed or (len(kinds) == 2 and rows in (len(left), len(right)))
    is_wide = min(len(filled(row)) for row in table.rows) > 3
    return len(left) == rows > 1 and (is_wide or (len(kinds) == 2 and len(right) > 1))


def _kind(cells: set[str]) -> str:
    if 2 * sum(bool(NUMBER.fullmatch(cell)) for cell in cells) <= len(cells):
        return "words"
    return "fractions" if any(re.search(r"[.,]\d*[1-9]\d*$", c) for c in cells) else "integers"


def check_rows_are_edges(table: TextTable, *, is_named: bool) -> None:
    """Refuse headless rows that fit another layout. `is_named` says that the extension vouches."""
    rows = table.rows
    is_row_of_edges = all(map(_WHOLE_EDGE.fullmatch, rows[0])) or (
        len(rows[0]) > 2 and all(cell.startswith("(") for cell in rows[0])
    )
    if len(rows) == 1 and not is_named and is_row_of_edges:
        raise table.error(0, "seems to hold several edges; put each on its own line")
    if not is_named and _is_metis(rows):
        raise table.error(
            0, "starts METIS, which is not read; an edge list needs --format edgelist"
        )
    wide = [index for index, row in enumerate(rows) if any(row[2:])]
    worded = [index for index in wide if not all(map(NUMBER.fullmatch, filled(rows[index][2:])))]
    if table.separator == SPACES and 0 < len(wide) < sum(len(row) > 1 for row in rows):
        is_mixed = len({bool(NUMBER.fullmatch(name)) for name in table.names_in((0, 1))}) > 1
        worded = wide if is_mixed else worded  # Where numbers are names too, none is a weight.
    if wide and not is_named and _may_be_neighbours(rows, wide):
        problem = "may be a vertex with its neighbours or an edge with its weight"
    elif (
        len(wide) == len(rows)
        and (worded or (rows[1:] and not is_named))
        and _has_constant_word(rows)
    ):
        raise table.error(
            0,
            "one of the first two columns never changes, so they may not be the ends; quote names "
            "that hold spaces, or add a header that names 'source' and 'target'",
        )
    elif not is_named and len({len(filled(row)) for row in rows} - {1}) > 2 and not worded:
        problem = "is one of many rows of different lengths, which edges do not have"
    elif worded and _may_be_cut_names(table, is_named):
        problem, wide = "has more than two names", worded
    else:
        return
    raise table.error(
        wide[0],
        f"{table.describe(wide[0])} {problem}; quote names that hold the separator, or else give "
        "--format adjlist (neighbours) or --format edgelist (the first two count)",
    )


def _is_metis(rows: list[Row]) -> bool:
    """The counts of vertices and edges, then the neighbours of vertex 1, 2, ..."""
    if len(rows[0]) < 2 or rows[0][0] != str(len(rows) - 1):
        return False
    arcs = {(str(vertex), cell) for vertex, row in enumerate(rows[1:], start=1) for cell in row}
    return rows[0][1] == str(len(arcs) // 2) and all((v, u) in arcs and u != v for u, v in arcs)


def _may_be_neighbours(rows: list[Row], wide: list[int]) -> bool:
    if len({row[0] for row in rows}) < len(rows):
        return False
    if len({len(filled(row)) for row in rows}) > 1:
        names = {re.sub(r"\d+", "0", cell) for row in rows for cell in row[:2]}
        return all(re.sub(r"\d+", "0", cell) in names for i in wide for cell in filled(rows[i][2:]))
    arcs = {(row[0], cell) for row in rows for cell in filled(row[1:])}
    return (len(rows) == 1 and len(rows[0]) > 3) or all((v, u) in arcs for u, v in arcs)


def _has_constant_word(rows: list[Row]) -> bool:
    """As in "e 1 2", "a knows b" and "node 1 node 2"."""
    constant = [rows[0][c] for c in (0, 1) if all(row[c] == rows[0][c] for row in rows)]
    ends = {cell for row in rows for cell in row[:2]}
    return not all(map(NUMBER.fullmatch, constant)) and any(row[2] in ends for row in rows)


def _may_be_cut_names(table: TextTable, is_named: bool) -> bool:
    """Whether words after the first two may be the rest of the names, and not attributes."""
    rows = [row for row in table.rows if len(row) > 1]
    is_ragged = len(set(map(len, rows))) > 1
    if table.separator != SPACES:
        return is_ragged and table.separator == "," and not is_named
    left, right = ({row[column] for row in rows} for column in (0, 1))
    if all(re.search(r"^.$|\d", name) for name in left | right):  # Letters and codes are whole.
        return is_ragged and not is_named
    words = {cell for row in rows for cell in row[2:] if not NUMBER.fullmatch(cell)}
    if is_ragged or not words.isdisjoint(left | right):
        return True
    if any(" " in name and name[0] != "(" for name in left | right):
        return False  # A writer that quotes one name with a space quotes them all.
    # The rest of a name always follows the same word, but a label follows different ends.
    follows_several_ends = len({row[1:3] for row in rows}) > len({row[2:3] for row in rows})
    ends_are_capitalized = all(name[:1].isupper() for name in right)
    if all(map(str.islower, words)) and (follows_several_ends or ends_are_capitalized):
        return False  # They are labels, such as "fibre".
    if not follows_several_ends and any(word.isalpha() and word.istitle() for word in words):
        return True  # They are parts of proper names.
    return left.isdisjoint(right)  # A vertex in both columns speaks for edges.
