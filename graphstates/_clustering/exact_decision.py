"""The exact question: can this many ancillas leave clusters of at most this size?"""

from graphstates._cuts.placement_order import SearchOrder
from graphstates._graphs.gf2 import mask_of
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._kernels import state_arrays as layout
from graphstates._kernels.loader import load_kernels
from graphstates._kernels.slices import run_shards, sharded_cut_states, slice_sizes
from graphstates._search.clock import Clock

# A level holds a matrix, and up to eight searches or shards are open at once.
_MOST_MATRIX_BYTES = 50_000_000


class PackedState:
    """A state in search order, as the kernel takes it."""

    def __init__(self, state: Lagrangian) -> None:
        self.size = size = len(state.rows)
        self._swapped = state.swapped
        self._order = order = SearchOrder(state.neighbours())
        loops = [(state.rows[v] >> v & 1) << p for p, v in enumerate(order.vertices)]
        self.rows = layout.pack([r | loop for r, loop in zip(order.rows, loops, strict=True)], size)
        self.everything, self.twinned = layout.pack([(1 << size) - 1, order.twinned], size)

    def unpacked(self, rows: layout.Words, swapped: layout.Words) -> Lagrangian:
        """A state that the kernel reached from this one, in the graph's own numbers."""
        masks = [mask_of(self._order.original(layout.unpack(row))) for row in (*rows, swapped)]
        by_vertex = sorted(zip(self._order.vertices, masks[:-1], strict=True))
        return Lagrangian([row for _, row in by_vertex], self._swapped ^ masks[-1])


def fits_in_memory(vertices: int, budget: int) -> bool:
    """Whether a search of this depth may be started."""
    return (budget + 2) * vertices * layout.word_count(vertices) * 8 <= _MOST_MATRIX_BYTES


class Decision:
    """A search that can pause. It ends with a `found` state, or `refuted`.

    With `balanced`, the first cut groups the clusters evenly, and such cuts are rare in most
    graphs. Otherwise it is one cluster, which is better when clusters are many.
    """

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
        self._kernels = load_kernels(clock)
        self._start, self._by_rank, self._balanced = start, by_rank, balanced
        self._restart(budget, limit)

    def _restart(self, budget: int, limit: int) -> None:
        start, levels = self._start, budget + 2
        self.budget, self.limit = budget, limit
        self.found: Lagrangian | None = None
        self.refuted = False
        self._fuel = slice_sizes(start.size)
        self._cuts = sharded_cut_states(start.size, budget, levels)
        self._states = [layout.new_cluster_state(start.size, budget, levels) for _ in self._cuts]
        for state in self._states:
            state.rows[0] = start.rows
            state.sets[0, [layout.ALIVE, layout.TWINNED]] = start.everything, start.twinned
            state.level_numbers[0, [layout.BUDGET, layout.STEP]] = budget, layout.FRESH
            state.numbers[[layout.LIMIT, layout.BY_RANK]] = limit, self._by_rank
            state.numbers[layout.BALANCED] = self._balanced

    def advance(self) -> None:
        """Search for one slice."""
        statuses = run_shards(self._run, self._cuts, next(self._fuel))
        self.refuted = set(statuses) == {layout.EXHAUSTED}
        if layout.FOUND in statuses:
            state = self._states[statuses.index(layout.FOUND)]
            depth = state.numbers[layout.DEPTH]
            self.found = self._start.unpacked(state.rows[depth], state.sets[depth, layout.SWAPPED])

    def _run(self, shard: int) -> int:
        return self._kernels.search_clusters(self._states[shard], self._cuts[shard])

    def tighten(self, budget: int, limit: int) -> None:
        """Ask for less. A first cut that has failed still fails, so the enumeration goes on."""
        if (budget, limit) == (self.budget, self.limit):
            return
        if budget != self.budget or not all(map(self._enumerates_everything, self._states)):
            self._restart(budget, limit)
            return
        self.limit, self.found = limit, None
        for state, cuts in zip(self._states, self._cuts, strict=True):
            level = state.level_numbers[0]
            state.numbers[layout.LIMIT] = cuts.numbers[0, layout.MAX_CLUSTER] = limit
            cuts.numbers[0, layout.CAPACITY] = limit
            if self._balanced:
                cuts.numbers[0, layout.CAPACITY :] = layout.balanced_capacity(
                    self._start.size, limit
                )
            if state.numbers[layout.DEPTH] > 0:  # Take the unfinished step again.
                state.numbers[layout.DEPTH] = 0
                level[layout.STEP] += 1

    def _enumerates_everything(self, state: layout.ClusterState) -> bool:
        """A component that was small enough for the old limit may not be for the new."""
        started = state.level_numbers[0, layout.STEP] != layout.FRESH
        return bool(started and (state.sets[0, layout.ALIVE] == self._start.everything).all())
