"""The exact question: can this many ancillas leave clusters of at most this size?"""

from graphstates._cuts.placement_order import SearchOrder
from graphstates._graphs.gf2 import mask_of
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import induced_rows
from graphstates._graphs.sizes import Sizes
from graphstates._kernels.slices import fits_in_memory
from graphstates._search.clock import Clock

__all__ = ["Decision", "PackedState", "fits_in_memory"]


class PackedState:
    """A state in search order, as the kernel takes it."""

    def __init__(self, state: Lagrangian, sizes: Sizes | None = None) -> None:
        self._swapped, sizes = state.swapped, sizes or Sizes(len(state.rows))
        near = state.neighbours()
        for first, *others in (party.members for party in sizes.parties):
            near[first] = list({*near[first], *others})
            for other in others:
                near[other] = list({*near[other], first})
        self._order = order = SearchOrder(near)
        self.rows, self.sizes = (
            induced_rows(state.rows, order.vertices),
            sizes.within(order.vertices),
        )
        self.twinned = order.twinned
        if not sizes.is_plain:  # Only parties of one qubit and equal weight can trade places.
            lone = {p.members[0]: p.weight for p in self.sizes.parties if len(p.members) == 1}
            self.twinned &= mask_of(place for place in lone if lone.get(place - 1) == lone[place])

    def unpacked(self, reached: Lagrangian) -> Lagrangian:
        """A state that the kernel reached from this one, in the graph's own numbers."""
        *rows, swapped = (
            mask_of(self._order.original(m)) for m in (*reached.rows, reached.swapped)
        )
        by_vertex = sorted(zip(self._order.vertices, rows, strict=True))
        return Lagrangian([row for _, row in by_vertex], self._swapped ^ swapped)


class Decision:
    """A `ClusterDecision`, with the `found` state in the graph's own numbers."""

    def __init__(
        self,
        start: PackedState,
        budget: int,
        limit: int,
        clock: Clock,
        *,
        by_rank: bool,
        balanced: bool,
    ) -> None:
        from graphstates._kernels.cluster_decision import ClusterDecision

        self._start = start
        self._search = ClusterDecision(
            start.rows,
            start.twinned,
            budget,
            limit,
            clock,
            by_rank=by_rank,
            balanced=balanced,
            sizes=start.sizes,
        )
        self.found: Lagrangian | None = None
        self.refuted = False

    def advance(self) -> None:
        """Search for one slice."""
        self._search.advance()
        self._take_outcome()

    def resume(self) -> None:
        """Pass over the `found` state. From then on, `refuted` means that there are no more."""
        self._search.resume()
        self._take_outcome()

    def pass_over(self, counts: tuple[int, int]) -> None:
        """Skip the states that spend every ancilla and do not beat these (alone, clusters)."""
        self._search.pass_over(*counts)

    def tighten(self, budget: int, limit: int) -> None:
        """Ask for less, keeping what work can be kept."""
        self._search.tighten(budget, limit)
        self._take_outcome()

    def _take_outcome(self) -> None:
        found, self.refuted = self._search.found, self._search.refuted
        self.found = self._start.unpacked(found) if found else None
