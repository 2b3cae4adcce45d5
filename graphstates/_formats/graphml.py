"""GraphML, streamed. networkx's parser holds the whole tree and invents undeclared vertices."""

from xml.parsers import expat

from graphstates._formats.declared_graph import DeclaredGraph
from graphstates._formats.listing import Listing
from simulate._support.errors import InputError
from simulate._support.messages import error_at, quoted
from simulate._support.text import MAX_NESTING

_PARENTS = {"graph": "graphml", "node": "graph", "edge": "graph"}


def parse_graphml(text: str, source: str) -> Listing:
    return _Reader(source).read(text)


class _Reader:
    def __init__(self, source: str) -> None:
        self.source = source
        self.declared = DeclaredGraph(source)
        self.parser = expat.ParserCreate()
        self.open_tags: list[str] = []
        self.key_names: dict[str, str] = {}
        self.has_graph = False
        self.blank_lines = 0
        self.node_id = ""
        self.ends = ("", "")
        self.edge_line = 0
        self.attributes: dict[str, object] = {}
        self.data_name = ""
        self.pieces: list[str] = []

    def read(self, text: str) -> Listing:
        body = text.lstrip()  # XML forbids the blank lines that pasting leaves at the top.
        self.blank_lines = text.count("\n", 0, len(text) - len(body))
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.pieces.append
        self.parser.EntityDeclHandler = self.refuse_entity
        try:
            self.parser.Parse(body, True)
        except expat.ExpatError as error:
            problem = expat.ErrorString(error.code)
            raise self.error(f"not valid XML ({problem}); correct it or export again") from None
        if not self.has_graph:
            raise InputError(f"{self.source}: has no <graph> element; export it again as GraphML")
        return self.declared.listing()

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.blank_lines

    def error(self, problem: str) -> InputError:
        return error_at(self.source, self.line, problem)

    def refuse_entity(self, *_: object) -> None:
        raise self.error("declares an XML entity, which can grow without limit; remove the DOCTYPE")

    def start(self, name: str, fields: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        self.check_place(tag)
        self.open_tags.append(tag)
        if tag in ("data", "NodeLabel"):
            self.pieces.clear()
        if "data" in self.open_tags[:-1]:
            if tag == "Geometry":  # yEd
                self.attributes["graphics"] = fields
        elif tag == "data":
            self.data_name = self.key_names.get(key := fields.get("key", ""), key).lower()
        elif tag == "edge":
            self.ends = self.field(fields, "source"), self.field(fields, "target")
            self.attributes, self.edge_line = {}, self.line
            self.declared.directed |= fields.get("directed") == "true"
        elif tag == "node":
            self.node_id, self.attributes = self.field(fields, "id"), dict(fields)
        elif tag == "key":
            key = self.field(fields, "id")
            self.key_names[key] = fields.get("attr.name", key)
        elif tag == "graph":
            self.has_graph = True
            self.declared.directed |= fields.get("edgedefault") == "directed"

    def check_place(self, tag: str) -> None:
        if len(self.open_tags) >= MAX_NESTING:
            raise self.error(f"is nested deeper than the limit of {MAX_NESTING} levels; flatten it")
        if not self.open_tags and tag != "graphml":
            raise self.error(f"is XML of the kind {quoted(tag)}; export it as GraphML")
        if "data" in self.open_tags:
            return
        if tag == "graph" and self.has_graph:
            raise self.error("a second or nested graph starts; keep one flat graph in a file")
        if tag == "hyperedge":
            raise self.error("a graph state has no hyperedges; replace this one by edges")
        if tag in _PARENTS and self.open_tags[-1] != _PARENTS[tag]:
            raise self.error(f"<{tag}> belongs directly in <{_PARENTS[tag]}>; move it there")

    def field(self, fields: dict[str, str], key: str) -> str:
        if not fields.get(key):
            raise self.error(f"<{self.open_tags[-1]}> has no {key}; add one")
        return fields[key]

    def end(self, _: str) -> None:
        tag = self.open_tags.pop()
        if tag == "node" and "data" not in self.open_tags:
            self.declared.add_vertex(self.node_id, self.attributes, f"line {self.line}")
        elif tag == "edge" and "data" not in self.open_tags:
            self.declared.add_edge(*self.ends, self.attributes, f"line {self.edge_line}")
        elif tag in ("data", "NodeLabel") and (value := "".join(self.pieces).strip()):
            self.attributes.setdefault(self.data_name if tag == "data" else "label", value)
        if "NodeLabel" not in self.open_tags:
            self.pieces.clear()
