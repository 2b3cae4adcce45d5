"""YAML as plain lists and dicts. PyYAML only parses: its loaders put no limit on aliases."""

from dataclasses import dataclass, field
from typing import Any

from graphstates._formats.names import INTEGER
from simulate._support.errors import InputError
from simulate._support.extras import require
from simulate._support.messages import error_at, printable, quoted
from simulate._support.text import MAX_NESTING

#: The characters that all aliases of a file may stand for.
MAX_ALIASED = 20_000_000
_TOO_DEEP = f"is nested deeper than the limit of {MAX_NESTING} levels; flatten it"
# Only these words lose their spelling, so that a site may be called NO or 007.
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}


@dataclass
class _Node:
    """A value, with the size and depth that it would have without aliases."""

    value: Any = field(default_factory=list)
    size: int = 1
    depth: int = 0
    anchor: str | None = None


class _YamlError(Exception):
    """A fault at the current event."""


def parse_yaml(text: str, source: str) -> object:
    yaml = require("yaml", "yaml")
    builder, line = _Builder(), 1
    try:
        for event in yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
            line = event.start_mark.line + 1
            builder.take(type(event).__name__.removesuffix("Event"), event)
    except _YamlError as error:
        raise error_at(source, line, str(error)) from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = printable(getattr(error, "problem", None) or "a character is not allowed")[:100]
        line = mark.line + 1 if mark else line
        if "nesting depth" in problem:  # Its scanner looks ahead, and may get there first.
            raise error_at(source, line, _TOO_DEEP) from None
        raise error_at(source, line, f"not valid YAML ({problem}); correct it") from None
    documents = [document for document in builder.open[0].value if document is not None]
    if len(documents) > 1:
        raise InputError(f"{source}: holds several YAML documents; keep one graph in a file")
    return documents[0] if documents else None


class _Builder:
    def __init__(self) -> None:
        self.open = [_Node()]
        self.anchors: dict[str, _Node] = {}
        self.aliased = 0

    def take(self, kind: str, event: Any) -> None:
        tag = getattr(event, "tag", None) or ""
        if "python/" in tag and not tag.endswith("python/tuple"):
            raise _YamlError("holds a Python object, which could run code; save it as GraphML")
        if kind == "Scalar":
            self.add(_Node(_scalar(event), len(event.value) + 1, anchor=event.anchor))
        elif kind == "Alias":
            self.add(self.resolve(event.anchor))
        elif kind in ("SequenceStart", "MappingStart"):
            self.check_depth(1)
            self.open.append(_Node(depth=1, anchor=event.anchor))
        elif kind in ("SequenceEnd", "MappingEnd"):
            node = self.open.pop()
            node.value = _mapping(node.value) if kind == "MappingEnd" else node.value
            self.add(node)

    def resolve(self, anchor: str) -> _Node:
        if (node := self.anchors.get(anchor)) is None:
            raise _YamlError(f"the alias {quoted(anchor)} has no finished anchor above it; add one")
        self.check_depth(node.depth)
        self.aliased += node.size
        if self.aliased > MAX_ALIASED:
            raise _YamlError(f"aliases pass the limit of {MAX_ALIASED:,} characters; use fewer")
        return node

    def check_depth(self, more: int) -> None:
        if len(self.open) - 1 + more > MAX_NESTING:
            raise _YamlError(_TOO_DEEP)

    def add(self, node: _Node) -> None:
        parent = self.open[-1]
        parent.value.append(node.value)
        parent.size += node.size
        parent.depth = max(parent.depth, node.depth + 1)
        if node.anchor:
            self.anchors[node.anchor] = node


def _scalar(event: Any) -> object:
    text: str = event.value
    if event.style:  # In quotes.
        return text
    return int(text) if INTEGER.fullmatch(text) else _WORDS.get(text.lower(), text)


def _mapping(items: list[Any]) -> dict[str, Any]:
    """Keys and values in turn. The key `<<` merges other mappings, of which the first wins."""
    merged: dict[str, Any] = {}
    own: dict[str, Any] = {}
    for key, value in zip(items[::2], items[1::2], strict=True):
        if key == "<<":
            for other in reversed(value) if isinstance(value, list) else [value]:
                if not isinstance(other, dict):
                    raise _YamlError("'<<' merges something that is no mapping; correct it")
                merged |= other
            continue
        name = str(tuple(key) if isinstance(key, list) else key)
        if name in own:
            raise _YamlError(f"the mapping that ends here has {quoted(name)} twice; keep one")
        own[name] = value
    return merged | own
