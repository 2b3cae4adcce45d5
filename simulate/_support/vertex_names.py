"""Vertex names outside Python: written as JSON, and typed in an option or a file."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable
from numbers import Integral
from typing import Any

from simulate._support.errors import InputError
from simulate._support.graphs import Graph, Vertex, name_some, positions, spelling


def encode_name(name: Vertex) -> Any:
    """A vertex name as JSON that a protocol file gives back equal."""
    if name is None or isinstance(name, str | bool):
        return name
    if isinstance(name, Integral):
        return int(name)
    if isinstance(name, float) and math.isfinite(name):
        return name
    if isinstance(name, tuple):
        return [encode_name(part) for part in name]
    if isinstance(name, frozenset):
        return {"set": sorted((encode_name(part) for part in name), key=json.dumps)}
    raise InputError(
        f"the vertex {name!r} has no JSON form; rename the vertices to strings, numbers or tuples"
    )


def sets_json(sets: Iterable[Iterable[Vertex]], vertices: Iterable[Vertex]) -> list[list[object]]:
    """Sets of vertices, each in the order of `vertices`."""
    order = positions(vertices)
    return [[encode_name(v) for v in sorted(part, key=order.__getitem__)] for part in sets]


def find_parties(
    names: Iterable[Vertex], resource: Graph, *, noun: str = "party", plural: str = "qubits"
) -> list[Vertex]:
    """The qubit that each name means. Files and options can only spell 7 or (0, 1) as text."""
    spelt: dict[str, list[Vertex]] = defaultdict(list)
    parties = []
    for name in names:
        if name in resource:
            parties.append(name)
            continue
        if not spelt:
            for qubit in resource:
                spelt[spelling(qubit)].append(qubit)
        matches = spelt.get(spelling(name), [])
        if len(matches) > 1:
            raise InputError(f"the {noun} {name!r} could be {name_some(matches)}; rename one")
        if not matches:
            import difflib

            close = difflib.get_close_matches(spelling(name), spelt, n=1)
            hint = f"did you mean {spelt[close[0]][0]!r}?" if close else None
            hint = hint or f"the {plural} are {name_some(resource)}"
            raise InputError(f"no {noun} is named {name!r:.80}; {hint}")
        parties.append(matches[0])
    return parties
