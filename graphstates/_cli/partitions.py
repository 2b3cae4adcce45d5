"""Reading groups of qubits: a line for each, a `node,cluster` table, or JSON."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from graphstates._cli.matching import Names
from graphstates._formats.names import listing_of_pairs, tidy
from graphstates._formats.tables import Row, TextTable, filled, split_table
from simulate import InputError, InputNote
from simulate._support.graphs import Graph, Vertex, check_known, check_partition
from simulate._support.json_parsing import parse_json
from simulate._support.messages import quoted, source_name
from simulate._support.text import read_text

#: The qubits of each group, under the name that a summary calls it by.
Groups: TypeAlias = dict[str, list[Vertex]]

_NODE_TITLE = re.compile(r"(?i)(node|vertex|qubit|site)?[ _]?(id|name|label)?s?")
_GROUP_TITLE = re.compile(
    r"(?i)(cluster|group|part|partition|party|owner|community|membership"
    r"|modularity.class|region)[ _]?(id)?s?"
)
_JSON_LISTS = ("clusters", "groups", "parts", "partition", "communities", "parties")
_MOST_ROWS_ABOVE = 5


def read_groups(file: str, graph: Graph, *, rest: bool, encoding: str | None = None) -> Groups:
    """The partition in a file. With `rest`, the qubits that it misses form one more group."""
    groups = read_named_groups(file, graph, encoding=encoding)
    return _completed(groups, graph, source_name(file), rest=rest)


def read_named_groups(file: str, graph: Graph, *, encoding: str | None = None) -> Groups:
    """The groups in a file, which may miss or repeat qubits."""
    text, source, known = read_text(file, encoding=encoding), source_name(file), Names(graph)
    lines = [(f"{source}, line {number}", line) for number, line in enumerate(text.split("\n"), 1)]
    listed = _listed(lines, graph, known)
    members = [name for _, names in listed for name in names]
    groups = None
    if len(set(members)) < len(members) or not all(name in graph for name in members):
        if re.match(r"(\s*(//|#).*)*\s*[\[{]", text):
            groups = _from_json(parse_json(text, source), source, graph, known)
        else:
            groups = _from_table(split_table(text, source), graph, known)
    groups = _numbered(listed, graph) if groups is None else groups
    if not groups:
        raise InputError(f"{source}: names no group; list each group's qubits on a line")
    return groups


def typed_groups(texts: Iterable[str], graph: Graph, *, rest: bool) -> Groups:
    """The partition that the --part options give."""
    listed = _listed([(f"--part {text}"[:60], text) for text in texts], graph, Names(graph))
    return _completed(_numbered(listed, graph), graph, "the partition", rest=rest)


def _completed(groups: Groups, graph: Graph, role: str, *, rest: bool) -> Groups:
    named = {qubit for qubits in groups.values() for qubit in qubits}
    if rest and (others := [qubit for qubit in graph if qubit not in named]):
        groups["the other qubits" if "the rest" in groups else "the rest"] = others
    check_partition(groups.values(), graph, role)
    return groups


def _numbered(listed: Sequence[tuple[str, list[Vertex]]], graph: Graph) -> Groups:
    for place, names in listed:
        check_known(names, graph, place)
    return {f"part {number}": names for number, (_, names) in enumerate(listed, 1)}


def _listed(
    lines: Iterable[tuple[str, str]], graph: Graph, known: Names
) -> list[tuple[str, list[Vertex]]]:
    """The names on each line that is neither blank nor a comment, with its place."""
    listed = []
    for place, text in lines:
        names = _names(text, graph, known)
        is_remark = text.lstrip(' "').startswith(("#", "sep="))
        if names and (not is_remark or all(name in graph for name in names)):
            listed.append((place, names))
    return listed


def _names(text: str, graph: Graph, known: Names) -> list[Vertex]:
    """Split at commas, or at what a spreadsheet uses instead if only that gives known names."""
    readings = (
        [name for name in known.listed_in(text, delimiter) if name != ""] for delimiter in ",;\t ,"
    )
    for names in readings:
        if all(name in graph for name in names):
            break
    return names


def _from_table(table: TextTable, graph: Graph, known: Names) -> Groups | None:
    """The groups, or None if the rows do not look like a qubit and its group each."""

    def are_qubits(cells: Iterable[str]) -> list[bool]:
        return [name in graph for name in known.find(cells)]

    for index, row in enumerate(table.rows[:_MOST_ROWS_ABOVE]):
        if columns := _titled_columns(row, table.rows[index + 1 :], graph, known):
            return _by_columns(table.below(index + 1), *columns, graph, known)
    if not all(len(filled(row)) == len(filled(row[:2])) == 2 for row in table.rows):
        return None
    if len(table.rows) > 1 and not any(are_qubits(table.rows[0])):
        table = table.below(1)
    found = [are_qubits(row[column] for row in table.rows) for column in (0, 1)]
    node = int(all(found[1]) and not all(found[0]))
    # Labels that are also qubits' names make a table only if every qubit has its row.
    if any(found[1 - node]) and len({row[node] for row in table.rows}) < len(graph):
        return None
    return _by_columns(table, node, 1 - node, graph, known)


def _titled_columns(
    header: Row, rows: Sequence[Sequence[object]], graph: Graph, known: Names
) -> tuple[int, int] | None:
    """The columns of the qubits and of their groups, if this is a header that names the latter."""

    def fitness(column: int) -> tuple[bool, bool]:
        names = known.find(_hashable(row[column]) for row in rows if column < len(row))
        titled = header[column] and _NODE_TITLE.fullmatch(header[column])
        return any(name in graph for name in names), bool(titled)

    groups = [column for column, cell in enumerate(header) if _GROUP_TITLE.fullmatch(cell)]
    others = [column for column in range(len(header)) if column not in groups]
    return (max(others, key=fitness), groups[0]) if groups and others else None


def _by_columns(table: TextTable, node: int, group: int, graph: Graph, known: Names) -> Groups:
    entries = []
    for number, row in zip(table.line_numbers, table.rows, strict=True):
        cells = (*row, *[""] * max(node, group))
        entries.append((f"{table.source}, line {number}", cells[node], cells[group]))
    return _by_label(entries, graph, known)


def _by_label(entries: Iterable[tuple[str, object, object]], graph: Graph, known: Names) -> Groups:
    """The groups from a place, a qubit and its group's label each."""
    groups: Groups = defaultdict(list)
    for place, name, label in entries:
        (qubit,) = _qubits([name], place, graph, known)
        if label is None or label == "" or isinstance(label, list | dict):
            raise InputError(f"{place}: {quoted(name)} has no group; give it a name or a number")
        groups[tidy(str(label))].append(qubit)
    notes: list[str] = []
    listing_of_pairs(list(groups), [], notes)  # It notes "West" beside "west".
    for text in notes:
        warnings.warn(f"the groups: {text}", InputNote, stacklevel=2)
    return dict(groups)


def _from_json(document: object, source: str, graph: Graph, known: Names) -> Groups:
    if isinstance(document, dict):
        inner = [document[key] for key in _JSON_LISTS if isinstance(document.get(key), list | dict)]
        document = inner[0] if inner else document
    if isinstance(document, list) and all(isinstance(item, list) for item in document):
        document = {f"part {number}": names for number, names in enumerate(document, 1)}
    if isinstance(document, dict):
        if not any(isinstance(value, list) for value in document.values()):
            return _by_label(((source, *entry) for entry in document.items()), graph, known)
        if all(isinstance(value, list) for value in document.values()):
            return {
                label: _qubits(names, f"{source}, {label}", graph, known)
                for label, names in document.items()
                if names
            }
    elif isinstance(document, list) and all(isinstance(item, dict) for item in document):
        keys = tuple(document[0])
        rows = [[item.get(key) for key in keys] for item in document]
        if columns := _titled_columns(keys, rows, graph, known):
            node, group = (keys[column] for column in columns)
            entries = (
                (f"{source}, item {number}", item.get(node), item.get(group))
                for number, item in enumerate(document, 1)
            )
            return _by_label(entries, graph, known)
    raise InputError(
        f"{source}: this JSON holds no groups; give [[0, 1], [2, 3]], "
        '{"west": [0, 1], "east": [2, 3]} or {"0": "west", "1": "west", ...}'
    )


def _qubits(names: Iterable[object], place: str, graph: Graph, known: Names) -> list[Vertex]:
    qubits = known.find(map(_hashable, names))
    # A column with a gap in it leaves pandas as floats.
    qubits = known.find(q if q in graph else _without_point(q) for q in qubits)
    check_known(qubits, graph, place)
    return qubits


def _without_point(name: Vertex) -> Vertex:
    return re.sub(r"^(\d+)\.0$", r"\1", name) if isinstance(name, str) else name


def _hashable(name: object) -> Vertex:
    """JSON writes the vertex (0, 1) as a list."""
    if isinstance(name, list):
        return tuple(map(_hashable, name))
    return str(name) if isinstance(name, dict | bool) else name
