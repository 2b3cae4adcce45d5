"""Pajek. networkx's parser needs a line for every vertex, and merges those that share a label."""

import re

from graphstates._formats.listing import DIRECTIONS_NOTE, WEIGHTS_NOTE, Listing, Position
from graphstates._formats.names import NUMBER, tidy, unique_names
from graphstates._formats.tables import numbered_lines
from graphstates._graphs.size_limits import check_graph_size
from simulate._support.errors import InputError
from simulate._support.geography import Length, length_in, point_of
from simulate._support.messages import error_at, quoted

_WORD = re.compile(r'"([^"]*+)"|(\S++)')
_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
# A project file adds data about the vertices, each under a *Vertices line of its own.
_OTHER_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


class _PajekError(Exception):
    """A fault in the current line."""


def parse_pajek(text: str, source: str) -> Listing:
    reader = _Reader(source)
    for number, line in numbered_lines(text):
        try:
            if not line.lstrip().startswith(("%", "#")):
                reader.take([inside or bare for inside, bare in _WORD.findall(line)])
        except _PajekError as error:
            raise error_at(source, number, f"{quoted(line.strip())} {error}") from None
    return reader.listing()


class _Reader:
    def __init__(self, source: str) -> None:
        self.source = source
        self.section = ""
        self.order: int | None = None
        self.matrix_rows = 0
        self.labels: dict[int, str] = {}
        self.positions: dict[int, Position] = {}
        self.ends: list[int] = []
        self.lengths: dict[int, Length] = {}
        self.notes: dict[str, None] = {}

    def take(self, words: list[str]) -> None:
        if words[0].startswith("*"):
            self.start_section(words[0].lower(), words[1:])
        elif self.section == "*vertices":
            self.add_vertex(words)
        elif self.section in ("*edges", "*arcs"):
            self.add_edge(words)
        elif self.section in ("*edgeslist", "*arcslist"):
            self.ends += (self.vertex(end) for other in words[1:] for end in (words[0], other))
        elif self.section == "*matrix":
            self.add_matrix_row(words)
        elif self.section not in _OTHER_SECTIONS:
            raise _PajekError("is outside Pajek's sections; start with '*Vertices N'")
        check_graph_size(self.source, edges=len(self.ends) // 2)

    def start_section(self, name: str, arguments: list[str]) -> None:
        if name == "*vertices" and self.section in _OTHER_SECTIONS:
            return
        if name in ("*network", "*vertices") and self.order is not None:
            raise _PajekError("starts a second graph; keep one graph in a file")
        if name not in ("*network", "*vertices", *_EDGE_SECTIONS, *_OTHER_SECTIONS):
            raise _PajekError("is no section of Pajek; use *Vertices and *Edges")
        if name == "*vertices":
            if not arguments or not re.fullmatch(r"[0-9]{1,30}", arguments[0]):
                raise _PajekError("does not count the vertices; write '*Vertices N'")
            self.order = int(arguments[0])
            check_graph_size(self.source, vertices=self.order)
        self.section = name

    def vertex(self, word: str) -> int:
        if not re.fullmatch(r"[0-9]{1,30}", word) or not 0 < int(word) <= (self.order or 0):
            raise _PajekError(f"needs vertices from 1 to {self.order or 0:,}; check '*Vertices'")
        return int(word) - 1

    def add_vertex(self, words: list[str]) -> None:
        if (index := self.vertex(words[0])) in self.labels:
            raise _PajekError("repeats a vertex; give each one line")
        if words[2:] and not NUMBER.fullmatch(words[2]) and not words[2].islower():
            raise _PajekError("has a label of several words; put double quotes around it")
        self.labels[index] = " ".join(tidy("".join(words[1:2])).split())
        if len(words) > 3 and (point := point_of(words[2], words[3])):
            self.positions[index] = point

    def add_edge(self, words: list[str]) -> None:
        first, second, *rest = [*words, ""] if len(words) == 1 else words
        if rest and NUMBER.fullmatch(rest[0]) and float(rest.pop(0).replace(",", ".")) != 1:
            self.notes[WEIGHTS_NOTE] = None
        if length := length_in(dict(zip(rest[::2], rest[1::2], strict=False))):
            self.lengths[len(self.ends) // 2] = length
        if self.section == "*arcs":
            self.notes[DIRECTIONS_NOTE] = None
        self.ends += (self.vertex(first), self.vertex(second))

    def add_matrix_row(self, words: list[str]) -> None:
        self.matrix_rows += 1
        if len(words) != self.order or not all(map(NUMBER.fullmatch, words)):
            raise _PajekError("is no row of the matrix; give a number for each vertex")
        row = self.vertex(str(self.matrix_rows))
        for column, word in enumerate(words):
            self.ends += (row, column) if float(word.replace(",", ".")) else ()

    def listing(self) -> Listing:
        if self.order is None or self.matrix_rows not in (0, self.order):
            raise InputError(f"{self.source}: is not a whole Pajek network; save it again")
        notes = list(self.notes)
        labels = [self.labels.get(index) or str(index + 1) for index in range(self.order)]
        # Writers that have no drawing put every vertex at one point.
        positions = self.positions if len(set(self.positions.values())) > 1 else {}
        return Listing(
            unique_names(labels, notes), self.ends, notes, positions, lengths=self.lengths
        )
