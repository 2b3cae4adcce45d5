"""`--fewest-gates`, and the hint to use it, for every command that makes a protocol."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple, cast

import typer

from graphstates._cli.terminal import progress_display
from graphstates._conversion.fewest_edges.one_resource import Rewritable, resource_of
from graphstates._conversion.fewest_edges.quick_saving import edges_at_a_glance
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock

FewestGates = Annotated[
    bool,
    typer.Option(
        "--fewest-gates", help="Move to an equivalent resource that takes the fewest CZ gates."
    ),
]


# Most gates are shed in the first moments, so the search gets the larger part.
_SEARCH_SHARE, _LEAST_SECONDS = 0.6, 0.1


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


class GateSaving:
    """A command's time limit, shared by its search and the saving of gates. Make it first."""

    def __init__(self, is_wanted: bool, time_limit: float) -> None:
        self._is_wanted, self._clock = is_wanted, Clock(time_limit)

    @property
    def search_seconds(self) -> float:
        """The time limit for the command's own search."""
        return self._clock.seconds_left * (_SEARCH_SHARE if self._is_wanted else 1)

    def counting(self, result: Rewritable) -> tuple[Rewritable, GateCount]:
        """The protocol or result to save and show, rewritten if that was asked, and its gates."""
        resource = resource_of(result)
        solved = resource.number_of_edges()
        if not self._is_wanted:
            possible = edges_at_a_glance(resource, solved, goal=4 * solved // 5)
            return result, GateCount(solved, solved, possible, rewritten=False)
        from graphstates._conversion.fewest_edges.fewest_edges import sparsest
        from graphstates._conversion.fewest_edges.with_fewest_gates import moved_onto

        # The other half is for proving the moved protocols.
        seconds = min(max(self._clock.seconds_left / 2, _LEAST_SECONDS), DEFAULT_TIME_LIMIT)
        with progress_display() as progress:
            sparse = sparsest(resource, Clock(seconds, progress), 0, verify=False, brief=True)
        if sparse.value < solved:
            result = cast(Rewritable, moved_onto(sparse, result, verify=True))
        return result, GateCount(solved, sparse.value, sparse.value, rewritten=True)
