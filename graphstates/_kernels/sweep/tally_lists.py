"""Hash tables of keys, each with a list of tallies of which none beats another."""

from graphstates._kernels.dialect import inlined, kernel
from graphstates._kernels.sweep import records as at
from graphstates._kernels.sweep.records import GUARDS, LANE_BITS, LANE_MOST, Table, Work


@kernel
def empty(table: Table, keys: int) -> None:
    """Start afresh, with buckets for about this many keys."""
    buckets = 16
    while buckets < keys and 32 * buckets < len(table):
        buckets *= 2
    for index in range(at.HEADER + buckets):
        table[index] = 0
    table[at.BUCKETS], table[at.USED] = buckets, at.HEADER + buckets


@inlined
def allocate(work: Work, table: Table, length: int) -> int:
    """The address of a new record; or 0, and then the sweep ends."""
    address = int(table[at.USED])
    if address + length > len(table):
        work.status = at.FULL
        return 0
    table[at.USED] += length
    return address


@kernel
def find_key(work: Work, table: Table, early: bool) -> int:
    """The key with `work.entries`. A new one goes first in the table's order if it is `early`."""
    length, entries, code = work.length, work.entries, 0
    for index in range(length):
        code = (code ^ entries[index]) * 0x5BD1E995
        code = (code ^ code >> 29) & 0x7FFFFFFF
    bucket = at.HEADER + (code & table[at.BUCKETS] - 1)
    key = int(table[bucket])
    while key:
        if table[key + at.LENGTH] == length:
            index = 0
            while index < length and table[key + at.ENTRIES + index] == entries[index]:
                index += 1
            if index == length:
                return key
        key = table[key + at.SAME_BUCKET]
    key = allocate(work, table, at.ENTRIES + length)
    if key:
        table[key + at.SAME_BUCKET], table[bucket] = table[bucket], key
        table[key + at.ITEMS], table[key + at.LENGTH] = 0, length
        for index in range(length):
            table[key + at.ENTRIES + index] = entries[index]
        _enlist(table, key, early)
    return key


@inlined
def _enlist(table: Table, key: int, early: bool) -> None:
    table[key + at.NEXT_KEY] = 0
    if not table[at.KEY_COUNT]:
        table[at.FIRST_KEY] = table[at.LAST_KEY] = key
    elif early:
        table[key + at.NEXT_KEY], table[at.FIRST_KEY] = table[at.FIRST_KEY], key
    else:
        table[table[at.LAST_KEY] + at.NEXT_KEY] = key
        table[at.LAST_KEY] = key
    table[at.KEY_COUNT] += 1


@inlined
def lane(table: Table, tally: int, index: int) -> int:
    return int(table[tally + at.LANES + (index >> 2)] >> LANE_BITS * (index & 3) & LANE_MOST)


@inlined
def is_news(work: Work, table: Table, key: int, words: int, trial: bool) -> bool:
    """Whether the tally in `work.lanes` needs a place of its own under the key.

    Unless this is a `trial`, it evicts the tallies that it beats. It merges into one that has the
    same price, and the same sizes but for the bits of `work.blur`.
    """
    lanes, link, seen = work.lanes, key + at.ITEMS, 0
    sharp = ~(work.blur * at.LANE_ONES)
    news = True
    while news and table[link]:
        other = table[link]
        seen += 1
        old = table[other + at.LANES]
        beaten, beats = (lanes[0] | GUARDS) - old, (old | GUARDS) - lanes[0]
        apart = (old ^ lanes[0]) & (sharp | LANE_MOST)
        for word in range(1, words):
            old = table[other + at.LANES + word]
            beaten &= (lanes[word] | GUARDS) - old
            beats &= (old | GUARDS) - lanes[word]
            apart |= (old ^ lanes[word]) & sharp
        if beaten & GUARDS == GUARDS:
            news = False
        elif beats & GUARDS == GUARDS and not trial:
            table[link] = table[other + at.NEXT_ITEM]
        elif not apart and not trial:
            for word in range(words):
                table[other + at.LANES + word] = _least(table[other + at.LANES + word], lanes[word])
            news = False
        else:
            link = other + at.NEXT_ITEM
    work.layer_work += seen
    return news


@inlined
def _least(first: int, second: int) -> int:
    """The minimum, lane by lane."""
    second_is_less = (((first | GUARDS) - second & GUARDS) >> LANE_BITS - 1) * LANE_MOST
    return second & second_is_less | first & ~second_is_less
