"""The exact question: can this many ancillas leave clusters of at most this size?"""

from typing import TYPE_CHECKING

from graphstates._cuts.placement_order import SearchOrder
from graphstates._graphs.gf2 import mask_of
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import induced_rows
from graphstates._graphs.sizes import Sizes
from graphstates._search.clock import Clock

if TYPE_CHECKING:
    from graphstates._kernels.cluster_decision import ClusterDecision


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

    def _unpacked(self, reached: Lagrangian) -> Lagrangian:
        """A state that the kernel reached from this one, in the graph's own numbers."""
        *rows, swapped = (
            mask_of(self._order.original(m)) for m in (*reached.rows, reached.swapped)
        )
        by_vertex = sorted(zip(self._order.vertices, rows, strict=True))
        return Lagrangian([row for _, row in by_vertex], self._swapped ^ swapped)

    def decision(
        self, budget: int, limit: int, clock: Clock, *, by_rank: bool, balanced: bool
    ) -> "ClusterDecision":
        """The search from this state. What it finds is in the graph's own numbers."""
        from graphstates._kernels.cluster_decision import ClusterDecision

        return ClusterDecision(
            self.rows,
            self.twinned,
            budget,
            limit,
            clock,
            by_rank=by_rank,
            balanced=balanced,
            sizes=self.sizes,
            renumbering=self._unpacked,
        )
