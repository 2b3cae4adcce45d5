"""The one-qubit gates between a user's state and its graph, as results carry them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from simulate import Protocol
from simulate._support.cliffords import inverse_gates
from simulate._support.graphs import Vertex


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class OfState:
    """A result about the graph of the state that was given.

    Attributes:
        gates_to_state: The one-qubit gates that turn the graph's state into the given state, signs
            included. Identities are left out, so a graph has none.
    """

    gates_to_state: Mapping[Vertex, str] = field(default_factory=dict)

    @property
    def gates_to_graph(self) -> dict[Vertex, str]:
        """The gates that turn the given state into that of its graph, where the protocols start."""
        return inverse_gates(self.gates_to_state)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Extraction(Protocol):
    """A `Protocol` between the graphs of two states, with the gates at both ends.

    A saved protocol does not hold these gates. Between two graphs there are none.

    Attributes:
        gates_before: They turn the given state into the graph state of `resource`.
        gates_after: They turn the graph state of `target` into the state that was asked for.

    Example:
        >>> import graphstates as gs
        >>> made = gs.extract_bell_pair(["XXX", "ZZI", "IZZ"], 1, 2)
        >>> made.gates_before, made.measurements
        ({1: 'H', 2: 'H'}, {0: 'Y'})
    """

    gates_before: Mapping[Vertex, str]
    gates_after: Mapping[Vertex, str]

    def __init__(
        self,
        *parts: Any,
        gates_before: Mapping[Vertex, str] | None = None,
        gates_after: Mapping[Vertex, str] | None = None,
        **named_parts: Any,
    ) -> None:
        super().__init__(*parts, **named_parts)
        object.__setattr__(self, "gates_before", dict(gates_before or {}))
        object.__setattr__(self, "gates_after", dict(gates_after or {}))


def between_states(
    protocol: Protocol, before: Mapping[Vertex, str], after: Mapping[Vertex, str]
) -> Extraction:
    """The protocol with these gates around it."""
    parts = {part.name: getattr(protocol, part.name) for part in fields(Protocol)}
    return Extraction(**parts, gates_before=before, gates_after=after)
