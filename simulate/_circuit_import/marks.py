"""What a circuit says beside its gates: where distribution is, and which state it promises.

docs/reference/protocols.md describes both. The exporters write them, and the readers find them.
"""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from simulate._support.cliffords import NAMES
from simulate._support.errors import InputError
from simulate._support.graphs import Graph, Vertex, frozen_graph, positions

#: The tag of a stim TICK, the label of a Qiskit barrier, or the comment after an OpenQASM one.
DISTRIBUTION_MARK = "distribute"
PROMISE_KEY = "graphstates-promise"
_PROMISE_COMMENT = re.compile(rf"^[ \t]*(?:#|//)[ \t]*{PROMISE_KEY}:(.*)", re.MULTILINE)


class Promise(NamedTuple):
    """The state that a circuit file says it makes. It holds numbers only, never users' names."""

    #: Its vertices count the output qubits.
    target: Graph
    #: These count all qubits that are handed out or kept.
    ancillas: list[int]
    #: The basis in which the circuit reads its output at the end, if it does.
    readout: str | None
    #: The one-qubit gates that follow the target's graph state.
    gates: Mapping[Vertex, str]
    #: The circuit's qubits that share a site.
    sites: Sequence[Sequence[int]]
    #: The circuit's qubits that hold the target's vertices, or None for the usual rule.
    output_qubits: Sequence[int] | None


def is_mark(label: str | None) -> bool:
    """Whether a tag, label or comment marks distribution."""
    return (label or "").strip().lower() == DISTRIBUTION_MARK


def resembles_mark(label: str | None) -> bool:
    """Whether it was probably meant to. Ignoring it would move distribution without a word."""
    import difflib

    word = (label or "").strip().lower()[:40]
    similar = difflib.SequenceMatcher(None, word, DISTRIBUTION_MARK).ratio() >= 0.75
    return similar or word.startswith("distr") or word == "dist"


def promise_of(
    resource: Graph, target: Graph, ancillas: Iterable[Vertex], readout: str | None = None
) -> dict[str, object]:
    """A protocol's promise as JSON, which a QPY file keeps in the circuit's metadata."""
    number, output = positions(resource), positions(target)
    return {
        "outputs": len(target),
        "edges": sorted(sorted((output[u], output[v])) for u, v in target.edges),
        "ancillas": [number[ancilla] for ancilla in ancillas],
        "readout": readout and readout.upper(),
    }


def with_promise(text: str, promise: dict[str, object], comment: str) -> str:
    """The text of a circuit, and a last line that starts with the `comment` sign."""
    return f"{text.rstrip()}\n{comment} {PROMISE_KEY}: {json.dumps(promise)}\n"


def with_marked_barrier(text: str, circuit: Any) -> str:
    """OpenQASM drops a barrier's label, so the mark becomes a comment."""
    labels = iter([step.label for step in circuit.data if step.name == "barrier"])
    return re.sub(
        r"(?m)^barrier\b.*;$",
        lambda found: found[0] + f" // {DISTRIBUTION_MARK}" * is_mark(next(labels, None)),
        text,
    )


def promise_in(text: str) -> object:
    """The JSON in a text's promise comment, or None."""
    found = _PROMISE_COMMENT.search(text)
    try:
        return found and json.loads(found[1])
    except (ValueError, RecursionError):
        raise _damaged() from None


def read_promise(document: object, qubits: int) -> Promise | None:
    """The promise of a circuit on this many qubits."""
    if document is None:
        return None
    match document:
        case {
            "outputs": int(size),
            "edges": list(edges),
            "ancillas": list(ancillas),
            "readout": None | "X" | "Y" | "Z" as readout,
        } if (
            0 <= size <= qubits
            and _all_below(ancillas, qubits)
            and all(_all_below(edge, size) and len(set(edge)) == len(edge) == 2 for edge in edges)
        ):
            target = frozen_graph(range(size), edges)
            return Promise(target, ancillas, readout, *_optional_keys(document, size, qubits))
    raise _damaged()


def _optional_keys(
    document: Any, size: int, qubits: int
) -> tuple[dict[Vertex, str], list[list[int]], list[int] | None]:
    gates, sites = document.get("gates", ["I"] * size), document.get("sites", [])
    output = document.get("output_qubits")
    has_gates = isinstance(gates, list) and len(gates) == size and all(g in NAMES for g in gates)
    has_sites = isinstance(sites, list) and all(_all_below(site, qubits) for site in sites)
    has_output = output is None or (_all_below(output, qubits) and len(output) == size)
    if not (has_gates and has_sites and has_output):
        raise _damaged()
    return {place: gate for place, gate in enumerate(gates) if gate != "I"}, sites, output


def _all_below(numbers: object, limit: int) -> bool:
    return isinstance(numbers, list) and all(type(n) is int and 0 <= n < limit for n in numbers)


def _damaged() -> InputError:
    return InputError(
        f"its {PROMISE_KEY} is damaged or does not fit the circuit; remove it, or export again"
    )
