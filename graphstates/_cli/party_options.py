"""`--parties` and `--weights`, for every command that seeks a largest cluster."""

import os
import re
from collections.abc import Iterator
from typing import Annotated, TypedDict

import typer

from graphstates._cli.matching import Names
from graphstates._cli.partitions import Groups, read_named_groups
from graphstates._clustering.parties import attribute_name
from graphstates._formats.names import tidy
from graphstates._formats.tables import Row, TextTable, filled, split_table
from simulate import InputError
from simulate._support.graphs import Graph, Vertex
from simulate._support.messages import quoted, source_name
from simulate._support.text import read_text

PartiesFile = Annotated[
    str | None,
    typer.Option(
        "--parties",
        metavar="FILE",
        help="Qubits that stay together and count as one: A,B,C on a line each, a qubit,party "
        "table, or JSON.",
    ),
]
WeightsSource = Annotated[
    str | None,
    typer.Option(
        "--weights",
        metavar="ATTRIBUTE",
        help="Count this vertex attribute in a cluster's size, or a name,weight table in a file.",
    ),
]

# A column with a gap in it leaves pandas as floats. "1.000" may be a thousand, so it is refused.
_WHOLE_NUMBER = re.compile(r"\+?0*([1-9]\d{0,17})(\.0)?")
_WEIGHT_TITLE = re.compile(r"(?i)weights?")
_NAME_TITLE = re.compile(r"(?i)name|party|qubit|node|vertex|site|id")


class SizeOptions(TypedDict):
    """The solvers' keywords."""

    parties: Groups | None
    weights: dict[Vertex, int] | str | None


def size_options(
    graph: Graph, parties: str | None, weights: str | None, encoding: str | None
) -> SizeOptions:
    """What the two options say about this graph."""
    groups = None if parties is None else read_named_groups(parties, graph, encoding=encoding)
    if weights is None or attribute_name(graph, weights):
        return {"parties": groups, "weights": weights}
    if weights != "-" and not os.path.lexists(weights):
        known = sorted({str(name) for data in graph.nodes.values() for name in data} - {"pos"})
        others = f"; the vertices have {', '.join(map(quoted, known[:8]))}" if known else ""
        raise InputError(f"--weights {quoted(weights)} is no vertex attribute and no file{others}")
    return {"parties": groups, "weights": _read_weights(weights, graph, groups or {}, encoding)}


def _names_and_weights(table: TextTable) -> Iterator[tuple[int, Row]]:
    """The numbered rows. Below a header that names the weights, the other columns are left out."""
    columns = None
    for number, row in zip(table.line_numbers, table.rows, strict=True):
        if columns:
            yield number, tuple(row[column] if column < len(row) else "" for column in columns)
        elif len(filled(row)) > 1 and (weight := _column(row, _WEIGHT_TITLE)) is not None:
            name = _column(row, _NAME_TITLE)
            columns = int(weight == 0) if name is None else name, weight
        else:
            yield number, row


def _column(header: Row, title: re.Pattern[str]) -> int | None:
    return next((column for column, cell in enumerate(header) if title.fullmatch(cell)), None)


def _read_weights(
    file: str, graph: Graph, parties: Groups, encoding: str | None
) -> dict[Vertex, int]:
    source, known = source_name(file), Names(graph)
    table = split_table(read_text(file, encoding=encoding), source)
    weights: dict[Vertex, int] = {}
    for number, row in _names_and_weights(table):
        place, cells = f"{source}, line {number}", filled(row)
        label = tidy(row[0])
        (name,) = [label] if label in parties else known.find([label])
        is_known = name in parties or name in graph
        if not (weights or is_known or re.search(r"^[\d.,+-]+$", row[-1])):
            continue  # A title or a header.
        if not is_known:
            raise InputError(f"{place}: no party or qubit is named {quoted(label)}")
        if len(cells) != 2:
            raise InputError(f"{place}: give a name and its weight, and nothing else")
        if name in weights:
            raise InputError(f"{place}: {quoted(label)} has a weight already; list it once")
        if not (found := _WHOLE_NUMBER.fullmatch(tidy(cells[1]))):
            raise InputError(
                f"{place}: the weight of {quoted(label)} is {quoted(cells[1])}; give a whole "
                "number, at least 1"
            )
        weights[name] = int(found[1])
    if not weights:
        raise InputError(f"{source}: weighs no party or qubit; write NAME,WEIGHT on each line")
    return weights
