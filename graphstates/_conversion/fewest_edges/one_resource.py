"""The things that have one resource: a protocol, a list of them, or a solver's result."""

import typing
from collections.abc import Callable, Sequence
from typing import Any, Self, TypeVar

from simulate import InputError, Protocol
from simulate._support.graphs import Graph


@typing.runtime_checkable
class OnOneResource(typing.Protocol):
    """A result whose protocols share a resource: a clustering, a menu or a `SharedResource`."""

    def _rewritten(self, rewrite: Callable[[Protocol], Protocol], verify: bool) -> Self: ...


Rewritable = TypeVar("Rewritable", bound=Protocol | OnOneResource)


def resource_of(subject: object) -> Graph:
    """The one resource of a protocol, a list of protocols or a result."""
    if isinstance(subject, OnOneResource):
        subject = getattr(subject, "protocols", None) or getattr(subject, "protocol", None)
    protocols: Sequence[Any] = subject if isinstance(subject, Sequence) else [subject]
    if not protocols or not all(isinstance(protocol, Protocol) for protocol in protocols):
        raise InputError(
            f"there is no protocol in this {type(subject).__name__}; give a Protocol, a list of "
            "them, a Clustering, a menu or a SharedResource, or call fewest_edges for a graph"
        )
    resource: Graph = protocols[0].resource
    for number, other in enumerate((protocol.resource for protocol in protocols), 1):
        if other is not resource and (set(other) != set(resource) or _differ(other, resource)):
            raise InputError(
                f"protocols 1 and {number} have different resources; rewrite them one at a time"
            )
    return resource


def _differ(first: Graph, second: Graph) -> bool:
    return any(around.keys() != second[vertex].keys() for vertex, around in first.adjacency())
