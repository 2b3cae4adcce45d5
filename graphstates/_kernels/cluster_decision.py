"""Deciding whether some ancillas can leave clusters of at most `limit` qubits.

Some union of the final clusters is a cut of known size, and an optimal solution may begin by
spending one ancilla for each unit of that cut's rank, each chosen from a short list. What is left
is the same problem on a smaller state. docs/proofs/many-ancillas.md has the numbered results.

Each level holds a state. It either inherits a cut that is not severed yet, or enumerates its own.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.sizes import Sizes
from graphstates._kernels import bitsets as w
from graphstates._kernels.cut_enumeration import (
    CutStacks,
    limit_cuts,
    new_cut_stacks,
    next_cut,
    start_cuts,
)
from graphstates._kernels.dialect import (
    EXHAUSTED,
    FOUND,
    PAUSED,
    Record,
    Words,
    inlined,
    kernel,
    records,
    view,
    zeros,
)
from graphstates._kernels.loader import Kernel
from graphstates._kernels.measuring import UNLIMITED, Growth, defect, grow, too_many_pieces, weigh
from graphstates._kernels.severing import (
    IDLE,
    NO_STEP,
    PendingCut,
    SeveringStep,
    find_boundary,
    first_step,
    next_step,
    take_step,
)
from graphstates._kernels.slices import run_shards, shard_count, slice_sizes
from graphstates._search.clock import Clock


class ClusterDecision:
    """A search that can pause. It ends with a `found` state, or `refuted`.

    `rows` is a graph with loops, and `twinned` holds the vertices that are twins of the one
    before. With `balanced`, the first cut groups the clusters evenly, and such cuts are rare in
    most graphs. Otherwise it is one cluster, which is better when clusters are many. The limit
    is in `sizes`, and a twin must then be a party of its own, as heavy as the one before.
    """

    def __init__(
        self,
        rows: Sequence[int],
        twinned: int,
        budget: int,
        limit: int,
        clock: Clock,
        *,
        by_rank: bool,
        balanced: bool,
        sizes: Sizes | None = None,
        renumbering: Callable[[Lagrangian], Lagrangian] = lambda state: state,
    ) -> None:
        self._renumbering = renumbering
        self._size = size = len(rows)
        self._sizes = sizes or Sizes(size)
        self._rows, self._clock = w.pack(rows, size), clock
        self._everything, self._twinned = w.pack([(1 << size) - 1, twinned], size)
        self._by_rank, self._balanced = by_rank, balanced
        self._restart(budget, limit)

    def _restart(self, budget: int, limit: int) -> None:
        self.budget, self.limit = budget, limit
        self.found: Lagrangian | None = None
        self.refuted = False
        self._slice_sizes = slice_sizes(self._size)
        self._fuel = next(self._slice_sizes)
        shards = shard_count(self._size, budget)
        self._shards = [
            _new_shard(self._size, budget, number, shards, self._sizes) for number in range(shards)
        ]
        for shard in self._shards:
            shard.rows[0], shard.alive[0] = self._rows, self._everything
            shard.twinned[0], shard.status[0].budget = self._twinned, budget
            search = shard.search[0]
            search.limit, search.by_rank, search.balanced = limit, self._by_rank, self._balanced

    def advance(self) -> None:
        """Search for one slice."""
        statuses = run_shards(_KERNEL, self._shards, self._size, self._fuel, self._clock)
        if PAUSED in statuses:  # Only then, or listing many quick finds would start threads.
            self._fuel = next(self._slice_sizes)
        self.refuted = set(statuses) == {EXHAUSTED}
        if FOUND in statuses:
            shard = self._finder = self._shards[statuses.index(FOUND)]
            last = _level(shard, shard.search[0].depth)
            rows, swapped = list(map(w.unpack, last.rows)), w.unpack(last.swapped)
            self.found = self._renumbering(Lagrangian(rows, swapped))

    def resume(self) -> None:
        """Pass over the `found` state. From then on, `refuted` means that there are no more.

        If one ancilla fewer cannot do, and stars are allowed, the search meets every state that
        the budget reaches within the limit, up to exchanging twins. It may meet one twice.
        """
        if self.found:
            self.found = None
            _backtrack(self._finder.search[0], self._finder.step)

    def pass_over(self, alone: int, clusters: int) -> None:
        """Until the search restarts, find no state that takes a step for every ancilla and leaves
        more qubits alone than this, or just as many and at least this many clusters. It needs
        plain sizes."""
        for shard in self._shards:
            search = shard.search[0]
            search.is_choosy, search.alone, search.clusters = True, alone, clusters

    def tighten(self, budget: int, limit: int) -> None:
        """Ask for less. A first cut that has failed still fails, so the enumeration goes on."""
        if (budget, limit) == (self.budget, self.limit):
            return
        if budget != self.budget or not all(map(self._enumerates_everything, self._shards)):
            self._restart(budget, limit)
            return
        self.limit, self.found = limit, None
        for shard in self._shards:
            search = shard.search[0]
            search.limit = limit
            search.depth = min(search.depth, 0)  # The unfinished first step is taken again.
            _choose_family(shard.cuts, 0, self._sizes.total, limit, self._balanced)
            # A cut that has left the family need not be severed, which could take for ever.
            left, (most_left, most_right) = w.unpack(shard.inside[0]), shard.cuts.capacity[0]
            size = self._sizes.of_mask(left)
            if size > most_left or self._sizes.total - size > most_right:
                shard.step[0].kind = NO_STEP

    def _enumerates_everything(self, shard: "_Shard") -> bool:
        """A component that was small enough for the old limit may not be for the new."""
        return bool(shard.status[0].is_examined and (shard.alive[0] == self._everything).all())


class _Search(Record):
    depth: int
    limit: int
    by_rank: bool
    balanced: bool
    #: Whether a final state must have fewer qubits `alone`, or else fewer `clusters`.
    is_choosy: bool
    alone: int
    clusters: int


class _Status(Record):
    budget: int
    #: The part of the budget that went to defects, and not to steps.
    defects: int
    is_examined: bool
    inherits_cut: bool


class _Level(NamedTuple):
    """The state after some ancillas."""

    rows: Words
    swapped: Words
    #: The vertices of the components that are still too large.
    alive: Words
    twinned: Words
    cut: PendingCut
    status: _Status


class _Scratch(NamedTuple):
    finished: Words
    outside: Words
    joined: Words
    former: Words
    basis: Words


class _Shard(NamedTuple):
    """The parts of the levels, by depth, and what the levels share."""

    rows: Words
    swapped: Words
    alive: Words
    twinned: Words
    inside: Words
    boundary: Words
    step: Sequence[SeveringStep]
    status: Sequence[_Status]
    cuts: CutStacks
    search: Sequence[_Search]
    scratch: _Scratch
    fuel: Words


def _new_shard(
    vertices: int, budget: int, number: int, shards: int, sizes: Sizes | None = None
) -> _Shard:
    levels, words = budget + 2, w.word_count(vertices)
    swapped, alive, twinned, inside = zeros(4, levels, words)
    finished, outside, joined, former = zeros(4, words)
    return _Shard(
        rows=zeros(levels, vertices, words),
        swapped=swapped,
        alive=alive,
        twinned=twinned,
        inside=inside,
        boundary=zeros(levels, budget + 2, words),
        step=records(SeveringStep, levels),
        status=records(_Status, levels),
        cuts=new_cut_stacks(vertices, budget, levels, number, shards, sizes),
        search=records(_Search, 1),
        scratch=_Scratch(finished, outside, joined, former, basis=zeros(vertices + 1, words)),
        fuel=zeros(1),
    )


def _example() -> _Shard:
    return _new_shard(1, 1, 0, 1)


@view
def _level(shard: _Shard, at: int) -> _Level:
    cut = PendingCut(shard.inside[at], shard.boundary[at], shard.step[at])
    swapped, alive, twinned = shard.swapped[at], shard.alive[at], shard.twinned[at]
    return _Level(shard.rows[at], swapped, alive, twinned, cut, shard.status[at])


@kernel
def _decide(shard: _Shard) -> int:
    """Go on until the fuel is spent. After FOUND, the deepest level holds the final state."""
    search, cuts, scratch, fuel = shard.search[0], shard.cuts, shard.scratch, shard.fuel
    while search.depth >= 0 and fuel[0] > 0:
        depth = search.depth
        level = _level(shard, depth)
        status, has_new_cut, has_failed = level.status, False, False
        if not status.is_examined:
            fuel[0] -= len(level.rows)
            if status.inherits_cut:
                has_new_cut = True
            else:
                components = _large_components(level, search, cuts.growth, scratch)
                if components > status.budget:
                    has_failed = True
                elif components:
                    _start_own_cuts(cuts, level, search, components)
                elif search.is_choosy and _is_no_better(level, search, cuts.growth):
                    has_failed = True
                else:
                    return FOUND  # And again on every call, until the caller backtracks.
            status.is_examined = True
        elif level.cut.step.kind != NO_STEP:
            _descend(level, _level(shard, depth + 1), scratch)
            search.depth += 1
        elif status.inherits_cut:
            has_failed = True
        else:
            outcome = next_cut(cuts, depth, level.rows, level.twinned, level.cut.inside, fuel)
            has_new_cut, has_failed = outcome == FOUND, outcome == EXHAUSTED
            fuel[0] -= len(level.rows) * has_new_cut
        if has_new_cut:
            _start_severing(level, search.limit, cuts.growth, scratch.outside)
        if has_failed:
            _backtrack(search, shard.step)
    return EXHAUSTED if search.depth < 0 else PAUSED


@inlined
def _backtrack(search: _Search, steps: Sequence[SeveringStep]) -> None:
    search.depth -= 1
    if search.depth >= 0:
        next_step(steps[search.depth])


@kernel
def _large_components(level: _Level, search: _Search, growth: Growth, scratch: _Scratch) -> int:
    """Set aside the small components, pay for their defects (Lemma 6), and count the others.

    Each costs an ancilla. So does each large piece, and too many of those count as that many.
    """
    rows, finished, budget = level.rows, scratch.finished, level.status.budget
    w.assign(growth.unused, level.alive)
    if too_many_pieces(rows, search.limit, budget, growth):
        return budget + 1
    w.assign(growth.unused, level.alive)
    w.clear(finished)
    components = 0
    while w.least(growth.unused) >= 0:
        if grow(rows, UNLIMITED, growth) > search.limit:
            components += 1
        else:
            w.unite(finished, growth.piece)
    w.subtract(level.alive, finished)
    if search.by_rank:
        w.assign_common(finished, finished, level.swapped)
        defects = defect(rows, finished, scratch.basis)
        level.status.budget -= defects
        level.status.defects += defects
    return components


@kernel
def _is_no_better(level: _Level, search: _Search, growth: Growth) -> bool:
    """Whether a final state loses the tie. One with a spare ancilla may yet win it by joining."""
    if level.status.budget or level.status.defects:
        return False
    w.clear(growth.unused)
    for vertex in range(len(level.rows)):
        w.toggle(growth.unused, vertex)
    alone = clusters = 0
    while w.least(growth.unused) >= 0:
        alone += grow(level.rows, len(level.rows), growth) == 1
        clusters += 1
    return alone > search.alone or (alone == search.alone and clusters >= search.clusters)


@inlined
def _start_own_cuts(cuts: CutStacks, level: _Level, search: _Search, components: int) -> None:
    size, depth = weigh(level.alive, cuts.growth.digits), search.depth
    balanced = search.balanced if depth == 0 else components == 1 and size <= 3 * search.limit
    start_cuts(cuts, depth, level.alive, level.status.budget)
    _choose_family(cuts, depth, size, search.limit, balanced)
    level.cut.step.first_star = 0


@inlined
def _choose_family(cuts: CutStacks, depth: int, size: int, limit: int, balanced: bool) -> None:
    """Some union of clusters is a balanced cut (Lemma 4), and one is the first vertex's cluster."""
    half = max(limit, min(2 * size // 3, (size + limit) // 2))
    limit_cuts(cuts, depth, half if balanced else limit, half if balanced else size, limit)


@kernel
def _start_severing(level: _Level, limit: int, growth: Growth, outside: Words) -> None:
    """Begin the cut's steps, unless severing it cannot be enough."""
    w.assign(outside, level.alive)
    w.subtract(outside, level.cut.inside)
    # However the cut is severed, the vertices with no edge across keep their connections.
    find_boundary(level.rows, outside, level.cut, growth.unused)
    spare = level.status.budget - level.cut.step.cut_rank
    if not too_many_pieces(level.rows, limit, spare, growth):
        first_step(level.cut.step)


@kernel
def _descend(level: _Level, child: _Level, scratch: _Scratch) -> None:
    """Make the next level by this level's step."""
    for vertex in range(len(level.rows)):
        w.assign(child.rows[vertex], level.rows[vertex])
    w.assign(child.swapped, level.swapped)
    w.assign(child.alive, level.alive)
    w.assign(child.twinned, level.twinned)
    w.assign(child.cut.inside, level.cut.inside)
    _part_twins(child.twinned, child.cut.inside)
    child.status.budget, child.status.is_examined = level.status.budget, False
    child.status.defects = level.status.defects
    child.status.inherits_cut, child.cut.step.kind = level.cut.step.cut_rank > 1, NO_STEP
    if level.cut.step.kind != IDLE:
        child.status.budget -= 1
        child.cut.step.first_star = take_step(
            child.rows, child.swapped, level.cut, scratch.joined, scratch.former
        )


@inlined
def _part_twins(twinned: Words, inside: Words) -> None:
    """Twins on different sides of the cut are no longer interchangeable."""
    for vertex in w.each(twinned):
        if w.has(inside, vertex) != w.has(inside, vertex - 1):
            w.toggle(twinned, vertex)


_KERNEL = Kernel(_decide, _example)
