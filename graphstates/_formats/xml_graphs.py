"""GraphML and GEXF, streamed. networkx holds the whole tree and invents undeclared vertices."""

from abc import ABC, abstractmethod
from typing import ClassVar
from xml.parsers import expat

from graphstates._formats.declared_graph import DeclaredGraph
from graphstates._formats.listing import Listing
from simulate._support.errors import InputError
from simulate._support.messages import error_at, quoted
from simulate._support.text import MAX_NESTING


def parse_graphml(text: str, source: str) -> Listing:
    return _GraphmlReader(source).read(text)


def parse_gexf(text: str, source: str) -> Listing:
    return _GexfReader(source).read(text)


class _XmlReader(ABC):
    """The graph, its nodes and its edges. The formats differ in how they give attributes."""

    name: ClassVar[str]
    parents: ClassVar[dict[str, str]]

    def __init__(self, source: str) -> None:
        self.source = source
        self.declared = DeclaredGraph(source)
        self.parser = expat.ParserCreate()
        self.open_tags: list[str] = []
        self.key_names: dict[str, str] = {}
        self.has_graph = False
        self.blank_lines = 0
        self.ids = ("", "")
        self.place = ""
        self.attributes: dict[str, object] = {}
        self.graph_attributes: dict[str, object] = {}
        self.defaults: dict[str, dict[str, object]] = {"node": {}, "edge": {}, "graph": {}}
        self.last_key = ("", "")
        """What the key that is being declared is for, and its name."""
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
            raise InputError(
                f"{self.source}: has no <graph> element; export it again as {self.name}"
            )
        self.declared.attributes = self.defaults["graph"] | self.graph_attributes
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
        if tag not in ("node", "edge", "graph") or "data" in self.open_tags:
            self.start_attribute(tag, fields)
        elif tag == "graph":
            self.has_graph = True
            default = fields.get("edgedefault", fields.get("defaultedgetype"))
            self.declared.directed |= default == "directed"
        else:
            first, second = ("id", "id") if tag == "node" else ("source", "target")
            self.ids = self.field(fields, first), self.field(fields, second)
            self.place = f"line {self.line}"
            self.attributes = dict(fields) if tag == "node" or len(fields) > 2 else {}
            self.declared.directed |= fields.get("directed") == "true"

    @abstractmethod
    def start_attribute(self, tag: str, fields: dict[str, str]) -> None:
        """Take what an element other than the graph, a node or an edge has to say."""

    def check_place(self, tag: str) -> None:
        if len(self.open_tags) >= MAX_NESTING:
            raise self.error(f"is nested deeper than the limit of {MAX_NESTING} levels; flatten it")
        if not self.open_tags and tag != self.name.lower():
            raise self.error(f"is XML of the kind {quoted(tag)}; export it as {self.name}")
        if "data" in self.open_tags:
            return
        is_nested = tag in ("node", "edge") and (
            "node" in self.open_tags or "edge" in self.open_tags
        )
        if (tag == "graph" and self.has_graph) or is_nested:
            raise self.error("a second or nested graph starts; keep one flat graph in a file")
        if tag == "hyperedge":
            raise self.error("a graph state has no hyperedges; replace this one by edges")
        if tag in self.parents and self.open_tags[-1] != self.parents[tag]:
            raise self.error(f"<{tag}> belongs directly in <{self.parents[tag]}>; move it there")

    def field(self, fields: dict[str, str], key: str) -> str:
        if not fields.get(key):
            raise self.error(f"<{self.open_tags[-1]}> has no {key}; add one")
        return fields[key]

    def end(self, _: str) -> None:
        tag = self.open_tags.pop()
        if tag == "node" and "data" not in self.open_tags:
            self.declared.add_vertex(self.ids[0], self.defaults[tag] | self.attributes, self.place)
        elif tag == "edge" and "data" not in self.open_tags:
            self.declared.add_edge(*self.ids, self.defaults[tag] | self.attributes, self.place)
        elif tag == "default" and (value := "".join(self.pieces).strip()):
            self.take_default(value)
        elif tag in ("data", "NodeLabel") and (value := "".join(self.pieces).strip()):
            self.owner().setdefault(self.data_name if tag == "data" else "label", value)
        if "NodeLabel" not in self.open_tags:
            self.pieces.clear()

    def take_default(self, value: str) -> None:
        domain, name = self.last_key
        for kind, defaults in self.defaults.items():
            if domain in (kind, "all") and name not in ("label", "name"):  # Ids tell more.
                defaults[name] = value

    def owner(self) -> dict[str, object]:
        """The attributes of the element that the current data is about. A port's are not kept."""
        if "port" in self.open_tags:
            return {}
        is_part = "node" in self.open_tags or "edge" in self.open_tags
        return self.attributes if is_part else self.graph_attributes


class _GraphmlReader(_XmlReader):
    name = "GraphML"
    parents: ClassVar = {"graph": "graphml", "node": "graph", "edge": "graph"}

    def start_attribute(self, tag: str, fields: dict[str, str]) -> None:
        if tag in ("data", "NodeLabel", "default"):
            self.pieces.clear()
        if "data" in self.open_tags[:-1]:
            if tag == "Geometry":  # yEd
                self.owner()["graphics"] = fields
        elif tag == "data":
            self.data_name = self.key_names.get(key := fields.get("key", ""), key).lower()
        elif tag == "key":
            key = self.field(fields, "id")
            self.key_names[key] = fields.get("attr.name", key)
            self.last_key = fields.get("for", "all"), self.key_names[key].lower()


class _GexfReader(_XmlReader):
    name = "GEXF"
    parents: ClassVar = {"graph": "gexf", "node": "nodes", "edge": "edges"}

    def start_attribute(self, tag: str, fields: dict[str, str]) -> None:
        # Nodes and edges number their attributes separately.
        if tag == "attributes":
            self.data_name = fields.get("class", "node")
        elif tag == "attribute":
            key = self.field(fields, "id")
            self.key_names[f"{self.data_name} {key}"] = fields.get("title", key)
            self.last_key = self.data_name, fields.get("title", key).lower()
        elif tag == "attvalue":
            owner = "edge" if "edge" in self.open_tags else "node"
            key = fields.get("for", fields.get("id", ""))
            title = self.key_names.get(f"{owner} {key}", key)
            self.attributes.setdefault(title.lower(), fields.get("value"))
        elif tag == "position":
            self.attributes["position"] = fields
