"""Placing one vertex after another: every way to extend every state."""

from graphstates._kernels.dialect import PAUSED, inlined, kernel, lowest, ones
from graphstates._kernels.sweep import records as at
from graphstates._kernels.sweep.cores import colourings, cut_neighbours, floor_price, write_key
from graphstates._kernels.sweep.records import SweepState, Table, Trail, Vertices, Work
from graphstates._kernels.sweep.tally_lists import allocate, empty, find_key, is_news, lane

# In units of one comparison of two tallies.
_WORK_PER_MOVE, _WORK_PER_TALLY, _WORK_PER_FUEL = 25, 8, 4


@kernel
def place_vertices(state: SweepState) -> int:
    """Go on until `work.status` changes or the fuel is spent. The two layers swap roles."""
    work, vertices, layers = state.work[0], state.vertices, state.layers
    while work.status == PAUSED and state.fuel[0] > 0:
        source, target = layers[work.side], layers[1 - work.side]
        if work.key:
            before, work.colouring_work = work.layer_work, 0
            if _read_key(work, vertices, source):
                _extend(work, source, target, state.known, state.trail)
            work.key = source[work.key + at.NEXT_KEY]
            state.fuel[0] -= 1 + (work.layer_work - before + work.colouring_work) // _WORK_PER_FUEL
        elif not work.added:
            work.status = at.REFUTED
        elif work.place + 1 == len(vertices):
            work.status = at.SURVIVED
        else:
            _adjust_blur(work)
            work.place, work.side, work.key = work.place + 1, 1 - work.side, target[at.FIRST_KEY]
            work.added = 0
            empty(source, 4 * target[at.KEY_COUNT])
    return int(work.status)


@inlined
def _adjust_blur(work: Work) -> None:
    """Merge more states as a layer nears the work allowed, and fewer when it is far from it."""
    if 16 * work.layer_work > work.most_work:
        work.blur = min(2 * work.blur + 1, work.most_blur)
    elif 64 * work.layer_work < work.most_work:
        work.blur >>= 1
    work.layer_work = 0


@inlined
def _read_key(work: Work, vertices: Vertices, source: Table) -> bool:
    """Unpack the current key, and add the new vertex as a piece of its own."""
    count, place = source[work.key + at.LENGTH], work.place
    if count >= at.MOST_ENTRIES:
        work.status = at.FULL
        return False
    work.labels = work.frontier = work.may_cut = 0
    for entry in range(count + 1):
        vertex, label = place, work.labels + 1
        if entry < count:
            packed = source[work.key + at.ENTRIES + entry]
            vertex, label = packed >> at.LABEL_BITS, packed & (1 << at.LABEL_BITS) - 1
        if label > work.labels:
            work.labels, work.members[label] = label, 0
        work.members[label] |= 1 << entry
        work.vertex[entry], work.label[entry], work.adjacent[entry] = vertex, label, 0
        about = vertices[vertex]
        about.entry = entry
        work.frontier |= int(about.last > place) << entry
        work.may_cut |= int(about.last_on_cycle > place) << entry
        index = 0
        while about.earlier[index] >= 0:
            other = vertices[about.earlier[index]].entry
            if other < entry and work.vertex[other] == about.earlier[index]:
                work.adjacent[entry] |= 1 << other
                work.adjacent[other] |= 1 << entry
            index += 1
    work.count, work.needed, work.cheapest = count, vertices[place].needed, at.LANE_MOST
    work.deletable = vertices[place].deletable
    tally = source[work.key + at.ITEMS]
    while tally:
        work.cheapest = min(work.cheapest, lane(source, tally, 0))
        tally = source[tally + at.NEXT_ITEM]
    return True


@inlined
def _extend(work: Work, source: Table, target: Table, known: Table, trail: Trail) -> None:
    """Delete the new vertex; or join it to some of the pieces beside it, and cut off the rest."""
    new, beside = work.count, 0
    for entry in range(new):
        if work.adjacent[new] >> entry & 1:
            beside |= 1 << work.label[entry]
    chosen, deleting = beside, False
    while work.status == PAUSED and (work.deletable or not deleting):
        own = 0 if deleting else 1 << new
        for label in range(1, work.labels):
            if chosen >> label & 1:
                own |= work.members[label]
        for entry in range(new + 1):
            work.piece[entry] = own if own >> entry & 1 else work.members[work.label[entry]]
        work.alive = (1 << new) - 1 | own
        work.deleted = work.place if deleting else -1
        _move(work, source, target, known, trail)
        if deleting:
            return
        deleting = not (chosen and work.most_core)
        chosen = 0 if deleting else chosen - 1 & beside


@inlined
def _move(work: Work, source: Table, target: Table, known: Table, trail: Trail) -> None:
    """Carry the key's tallies over to the pieces in `work.piece`, and pay for finished cores."""
    work.layer_work += _WORK_PER_MOVE
    paid = at.ANCILLA if work.deleted >= 0 else 0
    spare = work.budget - work.cheapest - work.needed - paid
    core = _cut_ends(work) if spare >= 0 else -1
    if core < 0:
        return
    unfinished, reached = 0, core & work.frontier
    while reached:
        unfinished |= reached
        reached = cut_neighbours(work, reached) & ~unfinished
    finished = core & ~unfinished
    if max(ones(finished), ones(unfinished)) > work.most_core:
        return
    owed, floor = floor_price(work, unfinished, ~work.frontier), floor_price(work, finished, core)
    if owed + floor > spare:
        return
    work.kept, work.reserved = work.alive & work.frontier | unfinished, owed + work.needed
    work.early = not unfinished
    # Colouring a core is dear, so first see whether it would be of use at its lowest price.
    work.trial, work.colouring = finished != 0, 0
    if not _carry(work, source, target, trail, work.piece, paid + floor) or not finished:
        return
    work.trial, item = False, colourings(work, known, finished, floor)
    while item:
        work.colouring = item
        if owed + known[item + at.PRICE] <= spare and _join(work, known, item, finished):
            _carry(work, source, target, trail, work.joined, paid + known[item + at.PRICE])
        item = known[item + at.NEXT_ITEM]


@inlined
def _cut_ends(work: Work) -> int:
    """The entries with a cut edge, which go to `work.cut`; or -1 if these cannot be a core."""
    core, new = 0, work.count
    for entry in range(new + (work.deleted < 0)):
        around = work.adjacent[entry] & work.alive
        cut = work.cut[entry] = around & ~work.piece[entry]
        was_cut = around & ~work.members[work.label[entry]] & ~(1 << new) if entry < new else 0
        if was_cut & ~cut:
            return -1
        if cut:
            core |= 1 << entry
            if ones(cut) == 1 and not work.may_cut >> entry & 1:
                return -1
    return core


@inlined
def _join(work: Work, known: Table, item: int, finished: int) -> bool:
    """Unite the pieces of each colour in `work.joined`, unless a cut edge runs between them."""
    work.layer_work += _WORK_PER_MOVE
    joined = work.joined
    for entry in range(work.count + 1):
        joined[entry] = work.piece[entry]
    for piece in range(write_key(work, finished, work.piece)):
        first = work.first_entry[known[item + at.COLOURS + piece] + 1]
        rest = union = joined[first] | joined[work.first_entry[piece + 1]]
        while rest:
            if work.cut[lowest(rest)] & union:
                return False
            joined[lowest(rest)] = union
            rest &= rest - 1
    return True


@kernel
def _carry(
    work: Work, source: Table, target: Table, trail: Trail, pieces: Table, paid: int
) -> bool:
    """Add the key's tallies to the next layer. A trial only says whether one would be added."""
    work.layer_work += _WORK_PER_MOVE
    labels = every = write_key(work, work.kept, pieces)
    new_is_alive = work.deleted < 0
    for label in range(1, work.labels + new_is_alive):  # The pieces that end here come last.
        entry, goal = lowest(work.members[label]), 1
        while goal <= every and not pieces[entry] >> work.first_entry[goal] & 1:
            goal += 1
        if goal > every:
            every, work.first_entry[goal] = goal, entry
        work.target_label[label] = goal
    size, words, key = work.sizes, (labels >> 2) + 1, 0
    tally = source[work.key + at.ITEMS]
    while tally and work.status == PAUSED:
        current, tally = tally, source[tally + at.NEXT_ITEM]
        work.layer_work += _WORK_PER_TALLY
        if work.layer_work > work.most_work:
            work.status = at.FULL
        size[0] = lane(source, current, 0) + paid
        if size[0] + work.reserved > work.budget:
            continue
        for goal in range(1, every + 1):
            size[goal] = 0
        if new_is_alive:
            size[work.target_label[work.labels]] = 1
        largest = 0
        for label in range(1, work.labels):
            size[work.target_label[label]] += lane(source, current, label)
            largest = max(largest, size[work.target_label[label]])
        if largest > work.limit:
            continue
        for word in range(words):
            work.lanes[word] = 0
        for goal in range(labels + 1):
            work.lanes[goal >> 2] |= size[goal] << at.LANE_BITS * (goal & 3)
        key = key or find_key(work, target, work.early != 0)
        if key and is_news(work, target, key, words, work.trial != 0):
            if work.trial:
                return True
            _add_tally(work, target, key, words, _step(work, trail, source[current + at.LAST_STEP]))
    return False


@inlined
def _add_tally(work: Work, target: Table, key: int, words: int, step: int) -> None:
    tally = allocate(work, target, at.LANES + words)
    if tally:
        target[tally + at.NEXT_ITEM], target[key + at.ITEMS] = target[key + at.ITEMS], tally
        target[tally + at.LAST_STEP], work.added = step, 1
        for word in range(words):
            target[tally + at.LANES + word] = work.lanes[word]


@inlined
def _step(work: Work, trail: Trail, before: int) -> int:
    """Note what this move deletes and colours, from which the answer is read at the end."""
    if work.deleted < 0 and not work.colouring:
        return before
    if before == at.UNRECORDED or work.steps == work.most_steps:
        return at.UNRECORDED
    work.steps += 1
    step = trail[work.steps]
    step.before, step.deleted, step.colouring = before, work.deleted, work.colouring
    return int(work.steps)
