"""A bound for dense graphs, from the most balanced cuts of small subgraphs, the *windows*.

If each cut of rank k leaves most of a window on one side, and the edges between two windows have a
high rank, then that side is the same for both. docs/proofs/size-bounds.md has the proof.
"""

from collections.abc import Generator, Iterator, Sequence

from graphstates._cuts.placement_order import SearchOrder
from graphstates._graphs.gf2 import mask_of, rank
from graphstates._graphs.numbered import induced_rows
from graphstates._kernels.narrow_cuts import NarrowCuts
from graphstates._search.clock import Clock

# Each round's windows take about this many times as long as those of the round before.
_GROWTH = 3.0
# A window that none of the first few vouches for is seldom tied to a later one.
_MOST_LINKS = 4


class Windows:
    """The bounds on one graph, whose vertices count for their `shares`."""

    def __init__(self, rows: Sequence[int], order: Sequence[int], shares: Sequence[int]) -> None:
        self._rows, self._order, self._shares = rows, order, shares
        #: False while even the largest window so far could be cut into fair parts.
        self.is_promising = True

    def bounds(self, k: int, clock: Clock) -> Iterator[int]:
        """A bound on the largest cluster that `k` ancillas leave, after each slice of work."""
        for size, count in _rounds(len(self._rows), k):
            linked: list[tuple[Sequence[int], int]] = []
            total = minority = 0
            for start in range(0, min(size * count, len(self._rows)), size):
                window = self._order[start : start + size]
                smaller = yield from self._largest_smaller_side(window, k, clock)
                is_lopsided = 3 * smaller < len(window)
                if not linked:  # Random cuts of a smaller window are balanced by chance.
                    self.is_promising = is_lopsided or size < 4 * k + 4
                if not linked or any(
                    self._agree(k, window, smaller, *other) for other in linked[:_MOST_LINKS]
                ):
                    linked.append((window, smaller))
                    weights = sorted((self._shares[vertex] for vertex in window), reverse=True)
                    total, minority = total + sum(weights), minority + sum(weights[:smaller])
                    yield _largest_cluster(total, total - minority)
                if not is_lopsided and not start:
                    break

    def _largest_smaller_side(
        self, window: Sequence[int], k: int, clock: Clock
    ) -> Generator[int, None, int]:
        rows, size = induced_rows(self._rows, window), len(window)
        order = SearchOrder([[v for v in range(size) if row >> v & 1] for row in rows])
        cuts, smaller = NarrowCuts(order.rows, order.twinned, k, clock), min(k, size // 2)
        while smaller < size // 2 and not cuts.exhausted:
            for side in map(int.bit_count, cuts.advance(size - smaller - 1)):
                smaller = max(smaller, min(side, size - side))
            yield 0
        return smaller

    def _agree(
        self, k: int, first: Sequence[int], few: int, second: Sequence[int], others: int
    ) -> bool:
        """Whether the two windows' larger sides cannot lie on different sides of a cut."""
        columns = mask_of(second)
        return rank(self._rows[vertex] & columns for vertex in first) > k + few + others


def _rounds(vertices: int, k: int) -> Iterator[tuple[int, int]]:
    """The size and number of the windows. They cover the graph where a size near the aim does."""
    aim, last = 2.0 * k + 4, 0
    while aim < vertices:
        count = -(-vertices // int(aim))
        size = -(-vertices // count)
        if size <= last or size * _GROWTH ** (1 / k) < aim:
            size, count = int(aim), vertices // int(aim)
        if size > last:
            yield (last := size), count
        aim *= _GROWTH ** (1 / max(k, 2))


def _largest_cluster(total: int, width: int) -> int:
    """Lemma 4, read backwards: the bound if each cut has a side of at least `width`."""
    return width if 3 * width > 2 * total else 2 * width - total
