"""`--fewest-gates`, and the hint to use it, for every command that makes a protocol."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple

import typer

from graphstates._cli.terminal import progress_display
from graphstates._conversion.fewest_edges.one_resource import Rewritable, resource_of
from graphstates._conversion.fewest_edges.quick_saving import edges_at_a_glance

FewestGates = Annotated[
    bool,
    typer.Option(
        "--fewest-gates", help="Move to an equivalent resource that takes the fewest CZ gates."
    ),
]


class GateCount(NamedTuple):
    """The resource's CZ gates: as solved, as delivered, and as few as are known to do."""

    solved: int
    delivered: int
    possible: int
    rewritten: bool

    def lines(self) -> Iterator[str]:
        """What the option saved, or what it would save if that is a fifth or more."""
        if self.rewritten:
            saving = f"down from {self.solved:,}" if self.delivered < self.solved else "none saved"
            yield f"CZ gates: {self.delivered:,} ({saving})"
        elif self._worth_a_hint:
            yield f"CZ gates: {self.solved:,}; --fewest-gates would need at most {self.possible:,}"

    def json(self) -> dict[str, object]:
        """The same for programs."""
        document: dict[str, object] = {"cz_gates": self.delivered}
        if self.rewritten:
            document["cz_gates_before"] = self.solved
        elif self._worth_a_hint:
            document["cz_gates_with_fewest_gates"] = self.possible
        return document

    @property
    def _worth_a_hint(self) -> bool:
        return 0 < 5 * self.possible <= 4 * self.solved


def counting_gates(result: Rewritable, fewest_gates: bool) -> tuple[Rewritable, GateCount]:
    """The protocol or result to save and show, rewritten if that was asked for, and its gates."""
    resource = resource_of(result)
    solved = resource.number_of_edges()
    if not fewest_gates:
        possible = edges_at_a_glance(resource, solved, goal=4 * solved // 5)
        return result, GateCount(solved, solved, possible, rewritten=False)
    from graphstates._conversion.fewest_edges.with_fewest_gates import with_fewest_gates

    with progress_display() as progress:
        result = with_fewest_gates(result, progress=progress)
    delivered = resource_of(result).number_of_edges()
    return result, GateCount(solved, delivered, delivered, rewritten=True)
