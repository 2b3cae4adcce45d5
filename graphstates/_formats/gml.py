"""GML. networkx's parser refuses repeated labels and edges, which published networks have."""

import html
import re
from collections.abc import Iterator

from graphstates._formats.declared_graph import DeclaredGraph, group_note
from graphstates._formats.listing import Listing
from simulate._support.errors import InputError
from simulate._support.messages import error_at, quoted
from simulate._support.text import MAX_NESTING

_GAP = r"(?:\s++|\#[^\n]*+)*+"
_ITEM = re.compile(
    rf"""{_GAP}(?:
        (?P<key>[^\W\d][\w.-]*+){_GAP}
        (?: (?P<open>\[) | "(?P<string>[^"]*+)" | (?P<word>[^\s\[\]"\#]++) )
        | (?P<close>\]) | (?P<end>\Z) | (?P<stray>\S++)
    )""",
    re.VERBOSE,
)
_BLOCK = re.compile(r"(?i)\b(?:node|edge)\s*+\[\s*+(?:id|source|target|label)\b")
_ENTITY = re.compile(r"&#?\w{1,10};")
_STRUCTURE = (("graph",), ("graph", "node"), ("graph", "edge"))
_ID_KEYS = frozenset({"id", "source", "target"})

Block = dict[str, object]


def parse_gml(text: str, source: str) -> Listing:
    declared = DeclaredGraph(source)
    graphs = groups = 0
    for path, block, line in _blocks(text, source):
        if path == ("graph", "node") and block.get("isgroup") == "1":
            groups += 1  # yEd draws a box around the group's members.
        elif path == ("graph", "node"):
            declared.add_vertex(_field(block, "id", source, line), block, f"line {line}")
        elif path == ("graph", "edge"):
            ends = _field(block, "source", source, line), _field(block, "target", source, line)
            declared.add_edge(*ends, block, f"line {line}")
        elif path == ("graph",):
            declared.directed = block.get("directed") == "1"
            declared.attributes = block
            graphs += 1
            if graphs > 1:
                raise error_at(source, line, "a second graph starts; keep one graph in a file")
        else:
            raise error_at(source, line, f"this {path[-1]} block is out of place; check brackets")
    if not graphs:
        raise InputError(f"{source}: has no 'graph [ ... ]', so is not GML; name its --format")
    declared.notes += [group_note(groups)] * bool(groups)
    return declared.listing()


def _field(block: Block, key: str, source: str, line: int) -> str:
    value = block.get(key)
    if not isinstance(value, str):
        raise error_at(source, line, f"this block needs exactly one {key}; correct it")
    return value


def _blocks(text: str, source: str) -> Iterator[tuple[tuple[str, ...], Block, int]]:
    """Each graph, node and edge block as it closes, with the keys that lead to it and its line."""
    stack: list[tuple[tuple[str, ...], Block, int]] = [((), {}, 1)]
    line, counted_to = 1, 0
    for item in _ITEM.finditer(text):
        kind = item.lastgroup or ""
        if kind in ("word", "string"):
            _store(stack[-1][1], item["key"].lower(), _unescape(item[kind]))
            if kind == "word" or "\n" not in item[kind] or not _BLOCK.search(item[kind]):
                continue
        line += text.count("\n", counted_to, item.start(kind))
        counted_to = item.start(kind)
        if kind == "open" and len(stack) <= MAX_NESTING:
            stack.append(((*stack[-1][0], item["key"].lower()), {}, line))
        elif kind == "close" and len(stack) > 1:
            path, block, _ = closed = stack.pop()
            if path in _STRUCTURE or (path[-1] in ("node", "edge") and _ID_KEYS & block.keys()):
                yield closed
            else:
                _store(stack[-1][1], path[-1], block)
        elif kind != "end" or len(stack) > 1:
            raise error_at(source, line, _problem(kind, item[kind]))


def _problem(kind: str, found: str) -> str:
    return {
        "open": f"is nested deeper than the limit of {MAX_NESTING} levels; flatten it",
        "end": "the file ends inside a '[' block; is it cut short?",
        "string": "a quotation runs on across blocks; close it",
    }.get(
        kind, f"expected a GML key and its value, found {quoted(found)}; check quotes and brackets"
    )


def _unescape(value: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), value) if "&" in value else value


def _store(block: Block, key: str, value: object) -> None:
    """GML writes a list by repeating its key."""
    earlier = block.get(key)
    if earlier is None:
        block[key] = value
    elif isinstance(earlier, list):
        earlier.append(value)
    else:
        block[key] = [earlier, value]
