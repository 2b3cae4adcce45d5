"""Graphviz's DOT. pydot is far slower, and has no limit on nesting."""

import re
from itertools import pairwise, product

from graphstates._formats.declared_graph import DeclaredGraph, label_in
from graphstates._formats.listing import Listing
from graphstates._formats.names import INTEGER, tidy
from graphstates._graphs.size_limits import check_graph_size
from simulate._support.errors import InputError
from simulate._support.messages import error_at, quoted
from simulate._support.text import MAX_NESTING

_TOKEN = re.compile(
    r"""(?:\s++|//.*+|\#.*+|/\*(?s:.*?)(?:\*/|\Z))*+(?:
        "(?P<string>(?:[^"\\]++|\\(?s:.))*+)"
        | (?P<html><(?:[^<>]++|<[^<>]*+>)*+>)
        | (?P<word>-?(?:\d*+\.\d++|\d++\.)(?:[eE][-+]?\d++)?|-?\d++(?!\w)|(?:\w|[^\s\x00-\x7f])++)
        | (?P<mark>--|->|\S) | (?P<end>\Z)
    )""",
    re.VERBOSE,
)
_KEYWORDS = frozenset({"strict", "graph", "digraph", "subgraph", "node", "edge"})
_Attributes = dict[str, object]


def parse_dot(text: str, source: str) -> Listing:
    return _Parser(text, source).read()


class _Parser:
    """Recursive descent. `kind` is the next token's mark or keyword, or "name" or "end"."""

    def __init__(self, text: str, source: str) -> None:
        self.source = source
        self.tokens = _TOKEN.finditer(text)
        self.declared = DeclaredGraph(source)
        self.nodes: dict[str, _Attributes] = {}
        self.edges: list[tuple[str, str, _Attributes]] = []
        self.subgraphs: dict[str, dict[str, None]] = {}
        self.token: re.Match[str]
        self.advance()

    def read(self) -> Listing:
        self.accept("strict")
        self.declared.directed = self.kind == "digraph"
        self.expect("graph", "digraph")
        self.accept("name")
        self.block({}, 1)
        if self.kind in ("strict", "graph", "digraph"):
            raise self.error("a second graph starts; keep one graph in a file")
        self.expect("end")
        # A drawing's labels are often captions, so they name the vertices only if all differ.
        labels = {label_in(attributes) for attributes in self.nodes.values()} - {""}
        hidden = {} if len(labels) == len(self.nodes) else {"label": "", "name": ""}
        are_numbers = all(map(INTEGER.fullmatch, self.nodes))
        for name in sorted(self.nodes, key=int) if are_numbers else self.nodes:
            self.declared.add_vertex(name, self.nodes[name] | hidden, "")
        for first, second, attributes in self.edges:
            self.declared.add_edge(first, second, attributes, "")
        return self.declared.listing()

    def block(self, edge_defaults: _Attributes, depth: int) -> list[str]:
        """Read statements in braces, and give the vertices that they mention."""
        if depth > MAX_NESTING:
            raise self.error(f"is nested deeper than the limit of {MAX_NESTING} levels; flatten it")
        self.expect("{")
        mentioned: dict[str, None] = {}
        while not self.accept("}"):
            if self.accept("edge"):
                edge_defaults = edge_defaults | self.attributes()
            elif self.accept("node", "graph"):
                self.attributes()
            elif not self.accept(";"):
                mentioned.update(dict.fromkeys(self.statement(edge_defaults, depth)))
        return list(mentioned)

    def statement(self, edge_defaults: _Attributes, depth: int) -> list[str]:
        groups = [self.group(edge_defaults, depth)]
        while self.accept("--", "->"):
            groups.append(self.group(edge_defaults, depth))
        own = self.attributes()
        for name in groups[0] if len(groups) == 1 else ():
            self.nodes[name].update(own)
        attributes = edge_defaults | own
        for left, right in pairwise(groups):
            check_graph_size(self.source, edges=len(self.edges) + len(left) * len(right))
            self.edges += ((first, second, attributes) for first, second in product(left, right))
        return [name for group in groups for name in group]

    def group(self, edge_defaults: _Attributes, depth: int) -> list[str]:
        """A subgraph, or vertices parted by commas. A setting such as `rankdir=LR` has none."""
        if self.accept("subgraph"):
            # A subgraph that is named again goes on, with the vertices that it had.
            members = self.subgraphs.setdefault(self.name(), {}) if self.kind == "name" else {}
            members.update(dict.fromkeys(self.block(edge_defaults, depth + 1)))
            return list(members)
        if self.kind == "{":
            return self.block(edge_defaults, depth + 1)
        names: list[str] = []
        while not names or self.accept(","):
            name = self.name()
            if self.accept("="):
                self.name()
                return names
            while self.accept(":"):  # A port.
                self.name()
            if not name:
                raise self.error("a vertex has an empty name; give it one")
            names.append(name)
            self.nodes.setdefault(name, {})
        return names

    def attributes(self) -> _Attributes:
        found: _Attributes = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.name().lower()
                has_value = self.accept("=")
                is_html = self.token.lastgroup == "html"
                value = self.name() if has_value else "true"
                is_markup = key == "label" and ((is_html and "<" in value) or value == r"\N")
                found[key] = "" if is_markup else re.sub(r"\\[nlr]", " ", value)
                self.accept(",", ";")
        return found

    def name(self) -> str:
        text = self.expect("name")
        while self.accept("+"):
            text += self.expect("name")
        return tidy(text.replace("\\\n", "").replace('\\"', '"'))

    def advance(self) -> None:
        if token := next(self.tokens, None):
            self.token = token
        group = self.token.lastgroup or "end"
        self.text = self.token[group][1:-1] if group == "html" else self.token[group]
        if group == "mark" or (group == "word" and self.text.lower() in _KEYWORDS):
            self.kind = self.text.lower()
        else:
            self.kind = "end" if group == "end" else "name"

    def accept(self, *kinds: str) -> bool:
        if found := self.kind in kinds:
            self.advance()
        return found

    def expect(self, *kinds: str) -> str:
        text = self.text
        if not self.accept(*kinds):
            wanted = {"name": "a name", "end": "the end"}.get(kinds[0], repr(kinds[0]))
            found = "the end" if self.kind == "end" else quoted(text)
            raise self.error(f"DOT needs {wanted} here, not {found}; check quotes and brackets")
        return text

    def error(self, problem: str) -> InputError:
        line = self.token.string.count("\n", 0, self.token.end()) + 1
        return error_at(self.source, line, problem)
