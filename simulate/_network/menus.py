"""The protocols among which requests choose, and their shares."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from simulate._model.protocol_data import ProtocolData
from simulate._support.errors import InputError
from simulate._support.graphs import Graph, Vertex, name_some
from simulate._support.settings import checked_number

Menu = ProtocolData | Mapping[Any, ProtocolData] | Sequence[ProtocolData]
Shares = Mapping[Any, float] | Sequence[float] | None


class Choice(NamedTuple):
    """A protocol that is asked for. A protocol without a menu has no name."""

    name: Hashable
    protocol: ProtocolData
    share: float


def choices_of(menu: Menu, shares: Shares) -> list[Choice]:
    """The choices with a share above 0, the likeliest first. Their shares add up to 1."""
    if isinstance(menu, ProtocolData):
        if shares is not None:
            raise InputError("shares are for the choices of a menu; give several protocols")
        return [Choice(None, menu, 1.0)]
    protocols = _by_name(menu)
    if not protocols or not all(isinstance(one, ProtocolData) for one in protocols.values()):
        raise InputError("a network delivers a Protocol; give one, such as result.protocol")
    weights = dict.fromkeys(protocols, 1.0) if shares is None else _by_name(shares)
    if isinstance(shares, Sequence) and len(shares) != len(protocols):
        raise InputError(f"give one share for each of the {len(protocols):,} choices")
    for name in weights:
        if name not in protocols:
            raise InputError(f"no choice is named {name!r:.80}; they are {name_some(protocols)}")
        weights[name] = checked_number(f"the share of {name!r}", weights[name], "finite")
    if not (total := sum(weights.values())):
        raise InputError("no choice has a share; give one a number above 0")
    choices = [Choice(name, protocols[name], x / total) for name, x in weights.items() if x]
    for choice in choices:
        if _resource(choice.protocol) != _resource(choices[0].protocol):
            raise InputError(
                f"the choices {choices[0].name!r} and {choice.name!r} start from different "
                "resources; give the protocols of one menu"
            )
    return sorted(choices, key=lambda choice: -choice.share)


def _by_name(given: object) -> dict[Any, Any]:
    if isinstance(given, Mapping):
        return dict(given)
    return dict(enumerate(given)) if isinstance(given, Sequence) else {}


def _resource(protocol: ProtocolData) -> object:
    return adjacency(protocol.resource), set(protocol.ancillas)


def adjacency(graph: Graph) -> dict[Vertex, set[Vertex]]:
    """What two equal graphs share, in whatever order they were built."""
    return {qubit: set(others) for qubit, others in graph.adjacency()}
