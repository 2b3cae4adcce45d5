"""Edge lists: one edge a row."""

import re
from dataclasses import replace

from graphstates._formats import evidence
from graphstates._formats.headers import Columns, named_columns, split_header
from graphstates._formats.link_details import LinkDetails, coordinate_fields
from graphstates._formats.listing import WEIGHTS_NOTE, Listing
from graphstates._formats.names import NUMBER, listing_of_pairs
from graphstates._formats.tables import Row, TextTable, filled
from simulate._support.errors import InputError
from simulate._support.geography import length_fields, unit_in
from simulate._support.link_fields import physical_fields, setting_fields
from simulate._support.messages import counted, quoted

_ATTRIBUTE = re.compile(r"""['"]([^'"]*+)['"]: (?:np\.\w+\()?['"]?([^'",})]*)""")
_TITLES = ("source", "target", "length_km")
_MISSING_VALUES = frozenset({"NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "-"})


def parse_edge_list(
    table: TextTable, header: bool | None, is_given: bool, is_named: bool
) -> Listing:
    """`is_given` and `is_named` say that the user or the extension has named the format."""
    starts_with_edge = header is None and table.line_numbers[0] in table.attributes
    table, titles, columns = split_header(table, False if starts_with_edge else header)
    units: Row = ()
    if titles and table.rows and not any(table.rows[0][min(columns) : max(columns) + 1]):
        units, table = table.rows[0], table.below(1, "row of units")
    table = _without_footer(table)
    if not (titles or is_given or len(table.attributes) >= len(table.rows)):
        evidence.check_rows_are_edges(table, is_named=is_named)
    mentions, ends, edge_rows, lone_rows = _ends(table, titles, columns)
    if not (is_given or is_named or (ends if not titles else mentions)):
        problem = "has no rows below its header" if titles else "no line holds two names"
        raise InputError(
            f"{table.source}: {problem}; put the two ends of an edge on each line, "
            "or give --format edgelist if the graph has no edges"
        )
    joined = set(ends)
    evidence.check_lone_names(table, joined, lone_rows)
    is_vouched_for = is_given or bool(named_columns(titles))
    evidence.check_names(table, joined | set(lone_rows), is_vouched_for=is_vouched_for)
    if not (is_vouched_for or is_named):
        evidence.check_untitled_ends(table, titles, columns)
    notes = table.notes + _column_notes(table, titles, columns)
    notes += _name_notes(table, titles, joined, lone_rows)
    details = _details(table, titles, units, edge_rows)
    listing = details.added_to(listing_of_pairs(mentions, ends, notes))
    remedy = None if details.lengths else _length_remedy(table, titles, columns)
    return replace(listing, graph_attributes={"length_remedy": remedy} if remedy else {})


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


def _ends(
    table: TextTable, titles: Row, columns: Columns
) -> tuple[list[str], list[str], list[int], dict[str, int]]:
    """Each name as it comes, the ends of the edges, their rows, and the rows with one name."""
    mentions: list[str] = []
    ends: list[str] = []
    edge_rows = []
    lone_rows: dict[str, int] = {}
    (left, right), needed = columns, max(columns) + 1
    # Joined files repeat their header. But below a header such as "0,1", that row is an edge.
    heads = {*titles[left : left + 1], *titles[right : right + 1]}
    is_repeated = bool(titles) and titles in table.rows and not any(map(NUMBER.fullmatch, heads))
    repeated = titles if is_repeated and not heads & table.names_in(columns, but=titles) else None
    for index, row in enumerate(table.rows):
        if row == repeated:
            continue
        if len(row) < needed:
            row += ("",) * needed
        elif len(row) > len(titles) > 1 and not all(
            map(NUMBER.fullmatch, filled(row[len(titles) :]))
        ):
            problem = "has more cells than the header; quote names that hold the separator"
            raise table.error(index, f"{table.describe(index)} {problem}")
        if row[left] and row[right]:
            ends += (row[left], row[right])
            mentions += ends[-2:]
            edge_rows.append(index)
        elif name := row[left] or row[right]:
            lone_rows.setdefault(name, index)
            mentions.append(name)
        else:
            raise table.error(
                index, f"{table.describe(index)} has no vertex; complete or remove it"
            )
    return mentions, ends, edge_rows, lone_rows


def _details(table: TextTable, titles: Row, units: Row, edge_rows: list[int]) -> LinkDetails:
    """From titled columns, or from the attributes that networkx prints after each edge."""
    details = LinkDetails()
    titles = tuple(_with_unit(title, units[c : c + 1]) for c, title in enumerate(titles))
    details.ignored = dict.fromkeys(physical_fields(titles, of_link=True))
    if length_fields(titles) or setting_fields(titles) or coordinate_fields(titles):
        for place, row in enumerate(edge_rows):
            cells = table.rows[row] + ("",) * len(titles)
            details.take(place, dict(zip(titles, cells, strict=False)))
    elif any(table.attributes.values()):
        for place, row in enumerate(edge_rows):
            text = table.attributes.get(table.line_numbers[row], "")
            details.take(place, dict(_ATTRIBUTE.findall(text)))
    return details


def _with_unit(title: str, unit: Row) -> str:
    """A title that states its unit, or needs none, is whole without the row below it."""
    is_whole = unit_in(title) or setting_fields((title,)) or re.search("(?i)lat|lon|lng", title)
    return title if is_whole and "%" not in unit else " ".join(filled((title, *unit)))


def _length_remedy(table: TextTable, titles: Row, columns: Columns) -> str | None:
    """How to say that a column of numbers holds lengths, for whoever misses them later."""
    column = max(columns) + 1
    cells = [row[column] for row in table.rows[:200] if len(row) > column]
    if not cells or not all(map(NUMBER.fullmatch, cells)):
        return None
    if not titles[column:]:
        header = (table.separator if table.separator in ",;|" else " ").join(_TITLES)
        return f"if the third column holds lengths, name it with a first line {header!r}"
    if setting_fields(titles[column : column + 1]) or coordinate_fields(titles):
        return None
    return f"if the column {quoted(titles[column])} holds lengths, call it length_km"


def _column_notes(table: TextTable, titles: Row, columns: Columns) -> list[str]:
    width = max(map(len, table.rows), default=0)
    if width <= 2:
        return [WEIGHTS_NOTE] * any("'weight'" in text for text in table.attributes.values())
    names = [quoted(titles[c]) if len(titles) == width else f"column {c + 1}" for c in columns]
    lengths = [f", {quoted(title)} as the length" for title in length_fields(titles)[:1]]
    settings = [f", {quoted(title)} as {name}" for title, name in setting_fields(titles)]
    places = [", 4 columns as their coordinates"] * bool(coordinate_fields(titles))
    note = f"took {' and '.join(names)} as the ends{''.join(places + lengths + settings)}"
    if others := width - 2 - len(lengths + settings) - 4 * len(places):
        note += f" and ignored {counted(others, 'other column')}"
    weight = max(columns) + 1
    is_weight = len(titles) <= weight or not (lengths or settings or places)
    cells = {row[weight] for row in table.rows if len(row) > weight and is_weight}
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
