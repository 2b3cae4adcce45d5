"""Matching vertices by how they are written: one file's 7 is another file's "7"."""

import csv
from collections.abc import Iterable, Sequence

import networkx as nx

from graphstates._formats.names import tidy
from graphstates._formats.sources import load_graph
from simulate import InputError
from simulate._support.graphs import Graph, Vertex, spelling
from simulate._support.stabilizer_states import gates_of, with_gates


class Names:
    """One graph's vertices by how they are written. A name that fits none stays as it is."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._spelt = {spelling(vertex): vertex for vertex in graph}

    def find(self, names: Iterable[Vertex]) -> list[Vertex]:
        """The vertex that each name means."""
        return [n if n in self._graph else self._spelt.get(spelling(n), n) for n in names]

    def listed_in(self, text: str, delimiter: str = ",") -> list[Vertex]:
        """The vertices in a comma-separated list. A name with a comma is in double quotes."""
        line = " ".join(text.splitlines())
        names = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        return self.find(map(tidy, names))


def load_alike(
    sources: Sequence[str],
    *,
    format: str | None,
    encoding: str | None,
    header: bool | None,
    logical: str | None,
) -> list[Graph]:
    """The graphs, with the vertices that they share named as in the first."""
    if sources.count("-") > 1:
        raise InputError("standard input holds one graph; give the others as files")
    first, *others = (
        load_graph(source, format=format, encoding=encoding, header=header, logical=logical)
        for source in sources
    )
    formats = [graph.graph.get("file_format") for graph in (first, *others)]
    if logical is not None and "stabilizers" not in formats:
        raise InputError("--logical needs a file of a code's generators; leave it out for a graph")
    return [first, *(renamed_as(graph, first) for graph in others)]


def renamed_as(graph: Graph, model: Graph) -> Graph:
    """The graph with the model's names for the vertices that are written alike."""
    names = Names(model).find(graph)
    if names == list(graph) or len(set(names)) < len(names):
        return graph
    name = dict(zip(graph, names, strict=True))
    gates = {name[qubit]: gate for qubit, gate in gates_of(graph).items()}
    return with_gates(nx.relabel_nodes(graph, name), gates)
