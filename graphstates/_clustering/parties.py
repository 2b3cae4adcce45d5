"""Checking the `parties` and `weights` that a user gives."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

from graphstates._graphs.sizes import Party, Sizes
from simulate import InputError
from simulate._support.arguments import whole_number
from simulate._support.graphs import (
    Graph,
    Vertex,
    check_known,
    name_some,
    parts_by_label,
    positions,
)

#: Each party's qubits, with or without its name, or the name of each qubit's party.
Parties: TypeAlias = Mapping[Any, Any] | Iterable[Iterable[Vertex]]
#: The weights of parties or qubits by name, or the vertex attribute that holds the qubits'.
Weights: TypeAlias = Mapping[Any, int] | str

# A kernel multiplies sizes by budgets, within one word.
_MOST_WEIGHT = 10**12


def sizes_of(graph: Graph, parties: Parties | None, weights: Weights | None) -> Sizes:
    """How to measure clusters. A qubit in no party is one of its own, under its own name."""
    if parties is None and weights is None:
        return Sizes(len(graph))
    members = {} if parties is None else _members(graph, parties)
    held = _holders(graph, members)
    for qubit in graph:
        if qubit not in held and members.setdefault(qubit, [qubit]) != [qubit]:
            raise InputError(
                f"{qubit!r} names both a party and a qubit in no party; put that qubit in a party"
            )
    weight_of, number = _weights(graph, members, weights), positions(graph)
    if sum(weight_of.values()) > _MOST_WEIGHT:
        raise InputError(f"the weights add up to more than {_MOST_WEIGHT:,}; take a larger unit")
    numbered = (
        Party(name, sorted(number[qubit] for qubit in qubits), weight_of[name])
        for name, qubits in members.items()
    )
    return Sizes(len(graph), sorted(numbered, key=lambda party: party.members[0]))


def check_limit(sizes: Sizes, limit: int) -> None:
    """Ancillas measure no qubit of a party, so each party must fit in a cluster."""
    if heavy := [party.name for party in sizes.parties if party.weight > limit]:
        raise InputError(
            f"the weight of {name_some(heavy)} is over the cluster size {limit:,}; allow clusters "
            f"of {sizes.heaviest:,}"
        )


def _members(graph: Graph, parties: Parties) -> dict[Hashable, list[Vertex]]:
    def is_list(name: Vertex, value: object) -> bool:
        is_label = isinstance(value, str) or (isinstance(value, tuple) and name in graph)
        return isinstance(value, Iterable) and not is_label

    try:
        if not isinstance(parties, Mapping):
            return {f"party {n}": list(qubits) for n, qubits in enumerate(_listed(parties), 1)}
        if any(is_list(*entry) for entry in parties.items()):
            return {name: list(_listed(qubits)) for name, qubits in parties.items()}
        return {parties[qubits[0]]: qubits for qubits in parts_by_label(parties)}
    except TypeError:
        raise InputError(
            "the parties must give a list of qubits for each name, such as {'Delft': ['d1', 'd2']}"
        ) from None


def _listed(items: Iterable[Any]) -> Iterable[Any]:
    if isinstance(items, str):
        raise TypeError
    return items


def _holders(graph: Graph, members: Mapping[Hashable, list[Vertex]]) -> dict[Vertex, Hashable]:
    holder: dict[Vertex, Hashable] = {}
    for name, qubits in members.items():
        check_known(qubits, graph, f"the party {name!r}")
        if not qubits:
            raise InputError(f"the party {name!r} has no qubit; give it one, or leave it out")
        for qubit in qubits:
            if qubit in holder:
                where = "twice in" if holder[qubit] == name else f"in both {holder[qubit]!r} and"
                raise InputError(f"the qubit {qubit!r} is {where} {name!r}; list it once")
            holder[qubit] = name
    return holder


def _weights(
    graph: Graph, members: Mapping[Hashable, list[Vertex]], weights: Weights | None
) -> dict[Hashable, int]:
    """A party has its own weight, or else the sum of its qubits' if one has any, or else 1."""
    if isinstance(weights, str):
        of_qubit = _attribute(graph, weights)
        return {name: sum(map(of_qubit.__getitem__, qubits)) for name, qubits in members.items()}
    if weights is not None and not isinstance(weights, Mapping):
        raise InputError("the weights must be like {'Delft': 3}, or name a vertex attribute")
    given = {k: whole_number(w, f"the weight of {k!r}", 1) for k, w in (weights or {}).items()}
    if unknown := [name for name in given if name not in members and name not in graph]:
        raise InputError(f"the weights: no party or qubit is named {name_some(unknown)}")
    weight_of = {}
    for name, qubits in members.items():
        weighed = [qubit for qubit in qubits if qubit in given and qubit not in members]
        if weighed and name in given:
            raise InputError(f"both {name!r} and its qubit {weighed[0]!r} have a weight; drop one")
        summed = sum(given[qubit] for qubit in weighed) + len(qubits) - len(weighed)
        weight_of[name] = summed if weighed else given.get(name, 1)
    return weight_of


def attribute_name(graph: Graph, name: str) -> str | None:
    """The vertex attribute of this name, if there is one. The readers spell them in lower case."""
    spellings = (name, name.lower())
    return next((s for s in spellings if any(s in data for data in graph.nodes.values())), None)


def _attribute(graph: Graph, attribute: str) -> dict[Vertex, int]:
    attribute = attribute_name(graph, attribute) or attribute
    if missing := [qubit for qubit, data in graph.nodes.items() if attribute not in data]:
        raise InputError(f"the attribute {attribute!r} is missing at {name_some(missing)}; add it")
    # Files often hold whole numbers as floats.
    values = ((qubit, data[attribute]) for qubit, data in graph.nodes.items())
    whole = ((q, int(w) if isinstance(w, float) and w.is_integer() else w) for q, w in values)
    return {qubit: whole_number(w, f"the weight of {qubit!r}", 1) for qubit, w in whole}
