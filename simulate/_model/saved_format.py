"""The versioned JSON file of a protocol. docs/reference/protocols.md describes it."""

import json
from collections.abc import Iterable
from typing import Any, TypeVar

from simulate._model.protocol_data import Correction, ProtocolData
from simulate._support.errors import InputError
from simulate._support.graphs import Graph, Vertex, frozen_graph, positions
from simulate._support.json_parsing import parse_json
from simulate._support.vertex_names import encode_name

_FORMAT = "graphstates-protocol"
_VERSION = 1
_FIELDS = ("qubits", "ancillas", "resource", "measurements", "corrections", "target", "clusters")
_T = TypeVar("_T")
_P = TypeVar("_P", bound=ProtocolData)


def decode_name(value: Any) -> Vertex:
    """The inverse of `encode_name`."""
    if isinstance(value, list):
        return tuple(decode_name(part) for part in value)
    if isinstance(value, dict):
        _check_keys(value, "a qubit's name", ("set",))
        return frozenset(decode_name(part) for part in _typed(value["set"], list, "set"))
    return value  # type: ignore[no-any-return]


def to_json(protocol: ProtocolData) -> str:
    """The file's text: one field a line, with qubits named once and numbered elsewhere."""
    number = positions(protocol.resource)

    def numbers(qubits: Iterable[Vertex]) -> list[int]:
        return sorted(number[qubit] for qubit in qubits)

    document = {
        "format": _FORMAT,
        "version": _VERSION,
        "qubits": [encode_name(qubit) for qubit in protocol.resource],
        "ancillas": numbers(protocol.ancillas),
        "resource": sorted(numbers(edge) for edge in protocol.resource.edges),
        "measurements": [
            {"qubit": number[qubit], "basis": basis}
            for qubit, basis in protocol.measurements.items()
        ],
        "corrections": [
            {"qubit": number[qubit], "gate": correction.gate}
            | {"x_from": numbers(correction.x_from), "z_from": numbers(correction.z_from)}
            for qubit, correction in protocol.corrections.items()
        ],
        "target": sorted(numbers(edge) for edge in protocol.target.edges),
        "clusters": [numbers(cluster) for cluster in protocol.clusters],
    }
    lines = (f'  "{key}": {json.dumps(value)}' for key, value in document.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def from_json(kind: type[_P], text: str, source: str) -> _P:
    """The protocol in a file's text."""
    document = parse_json(text, source)
    try:
        return kind(**_protocol_fields(document))
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _protocol_fields(document: Any) -> dict[str, Any]:
    _check_version(document)
    _check_keys(document, "the file", ("format", "version", *_FIELDS))
    lists = {key: _typed(document[key], list, key) for key in _FIELDS}
    reader = _Reader([decode_name(name) for name in lists["qubits"]])
    measured = reader.by_qubit(lists["measurements"], "measurements", ("basis",))
    corrected = reader.by_qubit(lists["corrections"], "corrections", ("gate", "x_from", "z_from"))
    remaining = [qubit for qubit in reader.names if qubit not in measured]
    return {
        "resource": reader.graph(reader.names, lists["resource"], "resource"),
        "measurements": {qubit: entry["basis"] for qubit, entry in measured.items()},
        "corrections": {qubit: reader.correction(qubit, e) for qubit, e in corrected.items()},
        "target": reader.graph(remaining, lists["target"], "target"),
        "ancillas": reader.qubits(lists["ancillas"], "ancillas"),
        "clusters": [reader.qubits(c, f"clusters[{i}]") for i, c in enumerate(lists["clusters"])],
    }


class _Reader:
    """Turns qubit numbers into names, and says where the file is at fault."""

    def __init__(self, names: list[Vertex]) -> None:
        if None in names:
            raise InputError("qubits: null is no name; use a string or a number")
        _check_distinct(names, "qubits")
        self.names = names

    def qubits(self, numbers: Any, place: str) -> list[Vertex]:
        for number in _typed(numbers, list, place):
            if type(number) is not int or not 0 <= number < len(self.names):
                raise InputError(
                    f"{place}: {number!r:.40} is no qubit number; use 0 to {len(self.names) - 1}"
                )
        names = [self.names[number] for number in numbers]
        _check_distinct(names, place)
        return names

    def graph(self, vertices: list[Vertex], pairs: list[Any], place: str) -> Graph:
        edges = []
        for index, pair in enumerate(pairs):
            ends = self.qubits(pair, f"{place}[{index}]")
            if len(ends) != 2:
                raise InputError(f"{place}[{index}]: an edge is two qubit numbers")
            edges.append((ends[0], ends[1]))
        graph = frozen_graph(vertices, edges)
        if graph.number_of_edges() < len(edges):
            _check_distinct([tuple(sorted(pair)) for pair in pairs], place)
        return graph

    def by_qubit(self, entries: list[Any], place: str, keys: tuple[str, ...]) -> dict[Vertex, Any]:
        for index, entry in enumerate(entries):
            _check_keys(entry, f"{place}[{index}]", ("qubit", *keys))
        qubits = self.qubits([entry["qubit"] for entry in entries], place)
        return dict(zip(qubits, entries, strict=True))

    def correction(self, qubit: Vertex, entry: dict[str, Any]) -> Correction:
        try:
            sources = [self.qubits(entry[key], key) for key in ("x_from", "z_from")]
            return Correction(entry["gate"], *sources)
        except InputError as error:
            raise InputError(f"the correction of {qubit!r}: {error}") from None


def _check_version(document: Any) -> None:
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise InputError("not a graphstates protocol; save one with `graphstates cluster -o FILE`")
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise InputError(f"version: {version!r:.40} is no format version; write {_VERSION}")
    if version > _VERSION:
        raise InputError(
            f"format version {version} is newer than version {_VERSION}, the last that this "
            "release reads; upgrade graphstates"
        )


def _typed(value: Any, kind: type[_T], place: str) -> _T:
    if not isinstance(value, kind):
        wanted = "a list" if kind is list else "an object"
        raise InputError(f"{place}: found {value!r:.40}; write {wanted}")
    return value


def _check_keys(entry: Any, place: str, keys: tuple[str, ...]) -> None:
    # An unknown field may be a misspelt one, or a step that the check would silently skip.
    for key in _typed(entry, dict, place):
        if key not in keys:
            raise InputError(f"{place} has the unknown field {key!r:.40}; use {', '.join(keys)}")
    for key in keys:
        if key not in entry:
            raise InputError(f"{place} lacks the field {key!r}; add it")


def _check_distinct(items: list[Vertex], place: str) -> None:
    seen = set()
    for item in items:
        if item in seen:
            raise InputError(f"{place}: {item!r} is listed twice; list it once")
        seen.add(item)
