"""Deciding whether some ancillas can leave clusters of at most LIMIT qubits.

Some union of the final clusters is a cut of known size, and an optimal solution may begin by
spending one ancilla for each unit of that cut's rank, each chosen from a short list. What is left
is the same problem on a smaller state. docs/proofs/many-ancillas.md has the proofs.

Each level holds a state. It either inherits a cut that is not severed yet, or enumerates its own.
"""

from graphstates._kernels import bitsets as w
from graphstates._kernels.bitsets import kernel
from graphstates._kernels.cut_enumeration import next_cut, start_cuts
from graphstates._kernels.measuring import defect, flip, grow, star, too_many_pieces
from graphstates._kernels.state_arrays import (
    ALIVE,
    BALANCED,
    BUDGET,
    BY_RANK,
    CAPACITY,
    CUT_RANK,
    DEPTH,
    EXHAUSTED,
    FIRST_STAR,
    FOUND,
    FRESH,
    INSIDE,
    LEVEL_SETS,
    LIMIT,
    MAX_CLUSTER,
    OWNS_CUTS,
    PAUSED,
    STEP,
    SWAPPED,
    TWINNED,
    ClusterState,
    CutState,
    Words,
    balanced_capacity,
)

_HOPELESS, _OPEN, _SOLVED = range(3)
# Beyond this rank the step counter would overflow; no search ever gets through so many steps.
_COUNTABLE = 61
_balanced_capacity = kernel(balanced_capacity)


@kernel
def search_clusters(state: ClusterState, cuts: CutState) -> int:
    """Go on until the fuel is spent. After FOUND, level DEPTH holds the final state."""
    numbers = state.numbers
    while numbers[DEPTH] >= 0 and cuts.fuel[0] > 0:
        depth = numbers[DEPTH]
        level, sets = state.level_numbers[depth], state.sets[depth]
        if level[STEP] == FRESH:
            cuts.fuel[0] -= state.rows.shape[1]
            verdict = _examine(state, cuts, depth)
            if verdict == _SOLVED:
                return FOUND
            if verdict == _HOPELESS:
                numbers[DEPTH] -= 1
        elif level[STEP] > 0:
            _descend(state, depth)
            level[STEP] -= 1
            numbers[DEPTH] += 1
        elif not level[OWNS_CUTS]:
            numbers[DEPTH] -= 1
        else:
            status = next_cut(cuts, depth, state.rows[depth], sets[TWINNED], sets[INSIDE])
            if status == FOUND:
                cuts.fuel[0] -= state.rows.shape[1]
                _prepare_steps(state, depth)
            elif status == EXHAUSTED:
                numbers[DEPTH] -= 1
    return EXHAUSTED if numbers[DEPTH] < 0 else PAUSED


@kernel
def _examine(state: ClusterState, cuts: CutState, depth: int) -> int:
    """Set up a new level: carry on with the cut above it, or else start enumerating cuts."""
    level, sets, limit = state.level_numbers[depth], state.sets[depth], state.numbers[LIMIT]
    level[OWNS_CUTS] = level[CUT_RANK] == 0
    if not level[OWNS_CUTS]:
        _prepare_steps(state, depth)
        return _OPEN
    level[STEP] = level[FIRST_STAR] = 0
    w.assign(state.scratch[0], sets[ALIVE])
    if too_many_pieces(
        state.rows[depth], state.scratch[0], limit, level[BUDGET], state.scratch[1:]
    ):
        return _HOPELESS
    components = _retire_small_components(state, depth)
    if components > level[BUDGET]:
        return _HOPELESS
    if components == 0:
        return _SOLVED
    start_cuts(cuts, depth, sets[ALIVE], level[BUDGET])
    cuts.numbers[depth, MAX_CLUSTER] = limit
    alive, capacity = w.size(sets[ALIVE]), cuts.numbers[depth, CAPACITY:]
    if state.numbers[BALANCED] if depth == 0 else components == 1 and alive <= 3 * limit:
        capacity[0] = capacity[1] = _balanced_capacity(alive, limit)
    else:
        capacity[0], capacity[1] = limit, alive
    return _OPEN


@kernel
def _retire_small_components(state: ClusterState, depth: int) -> int:
    """Drop the finished components, pay for their defects, and count the others."""
    rows, sets, scratch = state.rows[depth], state.sets[depth], state.scratch
    left, finished, piece = scratch[0], scratch[1], scratch[2]
    w.assign(left, sets[ALIVE])
    w.clear(finished)
    components = 0
    while w.least(left) >= 0:
        if grow(rows, left, len(rows), piece, scratch[3], scratch[4]) > state.numbers[LIMIT]:
            components += 1
        else:
            w.unite(finished, piece)
    w.subtract(sets[ALIVE], finished)
    if state.numbers[BY_RANK]:
        state.level_numbers[depth, BUDGET] -= defect(rows, sets[SWAPPED], finished, scratch[2:])
    return components


@kernel
def _prepare_steps(state: ClusterState, depth: int) -> None:
    """Find the cut's boundary and count its steps: none if severing it cannot be enough."""
    rows, sets, level = state.rows[depth], state.sets[depth], state.level_numbers[depth]
    boundary, outside, interior = state.boundary[depth], state.scratch[0], state.scratch[1]
    w.assign(outside, sets[ALIVE])
    w.subtract(outside, sets[INSIDE])
    w.assign(interior, sets[ALIVE])
    rank = 0
    for vertex in w.each(outside):
        if w.first_common(rows[vertex], sets[INSIDE]) >= 0:
            w.assign_common(boundary[rank], rows[vertex], sets[INSIDE])
            w.toggle(interior, vertex)
            w.subtract(interior, boundary[rank])
            rank = w.extend_basis(boundary, rank)
    level[CUT_RANK] = rank
    # However the cut is severed, the vertices with no edge across keep their connections.
    limit, spare = state.numbers[LIMIT], level[BUDGET] - rank
    if too_many_pieces(rows, interior, limit, spare, state.scratch[2:]):
        level[STEP] = 0
    else:
        level[STEP] = (2 << min(rank, _COUNTABLE)) - (1 << level[FIRST_STAR])


@kernel
def _descend(state: ClusterState, depth: int) -> None:
    """Make the next level by this level's current step."""
    level, child = state.level_numbers[depth], state.level_numbers[depth + 1]
    rows, sets = state.rows[depth + 1], state.sets[depth + 1]
    for vertex in range(len(rows)):
        w.assign(rows[vertex], state.rows[depth, vertex])
    for index in range(LEVEL_SETS):
        w.assign(sets[index], state.sets[depth, index])
    _part_twins(sets[TWINNED], sets[INSIDE])
    child[STEP], child[BUDGET], child[CUT_RANK] = FRESH, level[BUDGET], 0
    if level[CUT_RANK] == 0:
        return
    child[BUDGET], child[CUT_RANK] = level[BUDGET] - 1, level[CUT_RANK] - 1
    rank, boundary, joined = (
        min(level[CUT_RANK], _COUNTABLE),
        state.boundary[depth],
        state.scratch[0],
    )
    # Steps 1 to 2^rank cross the cut; the later ones are stars inside it.
    crosses = level[STEP] <= 1 << rank
    chosen = (
        level[STEP] - 1 if crosses else level[STEP] - 1 - (1 << rank) + (1 << level[FIRST_STAR])
    )
    hinge, hub = w.least(boundary[0]), -1
    w.clear(joined)
    if crosses:
        w.assign(joined, rows[hinge])
        w.subtract(joined, sets[INSIDE])
        hub = w.least(joined)
    for index in range(rank):
        if chosen >> index & 1:
            w.add(joined, boundary[index])
            child[FIRST_STAR] = index
    # Stars come first and in echelon order, so that each way to sever the cut is met once.
    if crosses:
        child[FIRST_STAR] = rank - 1
    if crosses and w.has(joined, hinge):
        flip(rows, joined)
    else:
        star(rows, sets[SWAPPED], joined, hub if crosses else w.least(joined), state.scratch[1])


@kernel
def _part_twins(twinned: Words, inside: Words) -> None:
    """Twins on different sides of the cut are no longer interchangeable."""
    for vertex in w.each(twinned):
        if w.has(inside, vertex) != w.has(inside, vertex - 1):
            w.toggle(twinned, vertex)
