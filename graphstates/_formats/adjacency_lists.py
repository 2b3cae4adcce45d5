"""Adjacency lists: a vertex and its neighbours on each row, with or without a colon between."""

import re
from collections import Counter
from itertools import chain, pairwise

from graphstates._formats.evidence import check_names
from graphstates._formats.listing import Listing
from graphstates._formats.names import NUMBER, listing_of_neighbours
from graphstates._formats.tables import SPACES, Row, TextTable, filled, split_table
from graphstates._graphs.size_limits import check_graph_size
from simulate._support.messages import quoted

#: The comments with which networkx opens an adjacency list, in which every vertex has a row.
NETWORKX_HEADER = re.compile(r"\s*+#.*+\s++# GMT .*+\n")
_COLON_LINE = re.compile(r"(?m)^([^:\n#]*+):(.*)")


def parse_adjacency_list(
    text: str, source: str, header: bool | None, is_given: bool, is_named: bool
) -> Listing:
    """`is_given` says that the user has named the format, and `is_named` that the file has."""
    heads = {line.partition(":")[0].strip() for line in text.split("\n")} if ":" in text else set()
    plain = _COLON_LINE.sub(lambda line: _without_colon(line, heads), text)
    marks = ",;|\t" if NETWORKX_HEADER.match(text) else ",;|"  # People mix tabs and spaces.
    table = split_table(plain, source, list_marks=marks).below(1 if header else 0)
    rows = [filled(row) for row in table.rows]
    check_graph_size(source, edges=sum(map(len, rows)) - len(rows))
    is_wide = any(len(row) > 2 for row in rows)
    firsts = [row[0] for row in rows]
    for index, pair in enumerate(pairwise(firsts) if is_wide else ()):
        if index and pair == (firsts[0], firsts[1]) and pair[0] != pair[1]:
            raise table.error(index, "a second graph seems to start; keep one graph in a file")
    if not is_given and rows:
        check_names(table, set(chain(*rows)), is_vouched_for=False)
        problem = _settings_doubt(rows, source) if plain != text else _name_doubt(rows, table, text)
        if problem:
            raise table.error(0, f"{problem}; if the file is right, give --format adjlist")
    # Rows of at most two names are an edge list too, and their vertices are ordered as in one.
    mentions = firsts if is_named or is_wide else list(chain(*rows))
    return listing_of_neighbours(rows, mentions, table.notes)


def _without_colon(line: re.Match[str], heads: set[str]) -> str:
    head, neighbours = line[1].strip(), line[2]
    if heads.issuperset(cells := [head, *neighbours.rstrip().split(":")]):
        return ",".join(cells) + ","
    if neighbours[:1].strip("[{ \t") and not head.isdigit():
        return line[0]  # The colon is part of a name, as in an address.
    names = neighbours.partition("#")[0].strip().strip("[]{},")
    by_commas = "," in names or names in heads or (" " in head and heads.isdisjoint(names.split()))
    return ",".join([head, *(names.split(",") if by_commas else names.split())]) + ","


def _settings_doubt(rows: list[Row], source: str) -> str | None:
    keys, values = {row[0] for row in rows}, {value for row in rows for value in row[1:]}
    is_unlike = any(map(NUMBER.fullmatch, values)) and all(map(str.isidentifier, keys))
    is_doubtful = (is_unlike or source.endswith((".yaml", ".yml"))) and keys.isdisjoint(values)
    return "no value is a key, as in a file of settings" if is_doubtful else None


def _name_doubt(rows: list[Row], table: TextTable, text: str) -> str | None:
    """Names that were cut at their spaces leave words that have no row of their own."""
    heads = Counter(row[0] for row in rows)
    others = Counter(chain.from_iterable(row[1:] for row in rows))
    strays = [name for name in others if name not in heads]
    if not others and any(re.search(r"\w[^\w\s.'(),-]\w", name) for name in heads):
        return "no line holds two names; separate them with a comma or a space"
    if not strays and len(heads) == len(rows):
        is_multiline = NETWORKX_HEADER.match(text) and all(row[1:] == ("0",) for row in rows)
        return "may be a multiline adjacency list, which is not read" if is_multiline else None
    # The first word of a name is always followed by the second, or recurs within a row.
    worded = [row for row in rows if len(row) > 1 and not row[0].isdigit()]
    pairs: Counter[Row] = Counter(pair for row in rows for pair in pairwise(row))
    glued = {r[:2] for r in worded if r[0][1:] and pairs[r[:2]] == others[r[0]] + heads[r[0]]}
    is_cut = bool(glued) and any(len(row) == 1 and row[0] in others for row in rows)
    is_cut |= sum(pair[1] not in heads for pair in glued) > 1 < max(map(pairs.__getitem__, glued))
    is_cut |= any(row[0] in row[2:] and row[1] not in heads for row in worded)
    if NETWORKX_HEADER.match(text) or (table.separator == SPACES and is_cut):
        name = quoted(strays[0] if strays else heads.most_common(1)[0][0])
        return f"{name} seems part of a name; quote names that hold spaces, or save as GraphML"
    if table.separator == SPACES and rows[-1] in glued and pairs[rows[-1][:2]] > 1:
        table.notes.append(f"took {table.describe(-1)} as two names; quote it if it is one")
    return None
