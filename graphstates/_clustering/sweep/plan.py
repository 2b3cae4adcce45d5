"""What the sweeps on one graph share: its orders, and the memory."""

import math
from collections.abc import Iterator
from functools import cached_property

from graphstates._clustering.sweep.narrow_order import (
    effort_of,
    frontier_sizes,
    narrow_order,
    renumbered_by,
    two_core,
)
from graphstates._graphs.traversal import Neighbours
from graphstates._kernels.sweep.sweep import MOST_FRONTIER

_BEAMS, _EFFORT_PER_BEAM = (30, 200, 600), 20_000
_MOST_VERTICES = 20_000
# In words. The sweeps of one call hold at most 3.5 times this, which is 470 MB.
_LEAST_ROOM, _MOST_ROOM = 1 << 12, 1 << 24


class SweepPlan:
    """The narrowest order known. There is none if the graph is too wide or too large."""

    def __init__(self, neighbours: Neighbours) -> None:
        self.neighbours = neighbours
        self.order: list[int] = []
        #: The largest frontier of the order.
        self.width = len(neighbours)
        #: How many other graphs are swept at the same time.
        self.rivals = 0
        self._sweeps = self._tried = 0
        self._effort = math.inf
        self._ordering = self._better_orders()

    @cached_property
    def is_forest(self) -> bool:
        return not two_core(self.neighbours)

    def enrol(self, sweeps: int) -> None:
        """Count so many more among the sweeps that share the memory."""
        self._sweeps += sweeps

    @property
    def most_room(self) -> int:
        """One sweep's share of the memory."""
        return max(_LEAST_ROOM, _MOST_ROOM // (self._sweeps * (1 + self.rivals)))

    def improve(self, tries: int) -> Iterator[None]:
        """Look for an order this many times, counting what other searches have done."""
        while not self.is_forest and self._tried < tries and next(self._ordering, False) is None:
            yield

    def improve_if_dear(self) -> Iterator[None]:
        """Go on for as long as a larger beam costs less than a sweep along the order would."""
        for tries, beam in enumerate(_BEAMS, 1):
            yield from self.improve(tries)
            if self._effort <= _EFFORT_PER_BEAM * beam:
                return

    def _better_orders(self) -> Iterator[None]:
        neighbours = self.neighbours
        # Each vertex has its earlier neighbours on the frontier.
        is_sparse = sum(map(len, neighbours)) <= 2 * MOST_FRONTIER * len(neighbours)
        for beam in _BEAMS if is_sparse and len(neighbours) <= _MOST_VERTICES else ():
            for from_rim in (True, False):
                order = yield from narrow_order(neighbours, beam, MOST_FRONTIER, from_rim=from_rim)
                ordered = renumbered_by(neighbours, order or [])
                if order and (effort := effort_of(ordered)) < self._effort:
                    self.order, self._effort = order, effort
                    self.width = max(frontier_sizes(ordered))
            if not self.order:
                return
            self._tried += 1
            yield
