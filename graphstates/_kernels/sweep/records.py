"""The sweep's arrays.

A *key* lists the placed vertices that still matter, each with the label of its piece. They are
its *entries*, and a set of entries is one word. A *tally* holds the price paid and the size of
each piece. Prices count half ancillas.
"""

import functools
import random
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from graphstates._kernels.dialect import EXHAUSTED, FOUND, Words

Table: TypeAlias = Words
#: One record of `WORK`, whose fields compiled code reads as attributes.
Work: TypeAlias = Any
#: A record of `VERTEX` for each place in the order.
Vertices: TypeAlias = Any
#: Records of `STEP`. Step 0 is the start, and `UNRECORDED` stands for any that found no room.
Trail: TypeAlias = Any

#: How a run ends.
SURVIVED, REFUTED, FULL = FOUND, EXHAUSTED, EXHAUSTED + 1
ANCILLA = 2
MOST_FRONTIER, MOST_ENTRIES, MOST_CORE = 16, 56, 32
LABEL_BITS = 6
UNRECORDED = -1
#: The list of a core that has been coloured, and has no colouring worth its price.
NO_ITEMS = -1

# A table has this header, then its buckets, then its records. The address 0 ends a list.
USED, BUCKETS, FIRST_KEY, LAST_KEY, KEY_COUNT, HEADER = range(6)
# A key; its entries follow. Its `ITEMS` are a list of tallies, or of colourings for a core.
SAME_BUCKET, NEXT_KEY, ITEMS, LENGTH, ENTRIES = range(5)
# A tally; its words follow. Lane 0 is the price, and lane i the size of the piece labelled i.
NEXT_ITEM, LAST_STEP, LANES = range(3)
# A colouring of a core's pieces. Each piece names the first piece of its colour.
PRICE, CORE, COLOURS = range(1, 4)

# Four lanes to a word. Each has a guard bit on top, so that one subtraction compares all four.
LANE_BITS, LANE_MOST = 15, (1 << 14) - 1
LANE_ONES = sum(1 << LANE_BITS * lane for lane in range(4))
GUARDS = LANE_ONES << LANE_BITS - 1

VERTEX = np.dtype(
    [
        ("earlier", np.int32, MOST_FRONTIER + 1),  # Its earlier neighbours, then -1.
        ("last", np.int64),  # The place of its last neighbour.
        ("last_on_cycle", np.int64),  # The same for the edges that a core can use.
        ("needed", np.int64),  # A bound on the price of the vertices after it.
        ("deletable", np.int64),
        ("entry", np.int64),  # Where it is in the current key, if it is there.
    ]
)
STEP = np.dtype([("before", np.int32), ("deleted", np.int32), ("colouring", np.int32)])

# The question, in prices and qubits, and what a run may spend on it.
_QUESTION = ["budget", "limit", "most_core"]
_ALLOWANCE = ["most_work", "most_colouring_work", "most_blur", "most_steps"]
# The vertex being placed, the layer being read, and the next key in it.
_POSITION = ["place", "deletable", "side", "key", "status"]
_SPENT = ["layer_work", "colouring_work", "blur", "added", "steps"]
# That key: its numbers of entries and labels, two sets of entries, and two prices.
_SOURCE_KEY = ["count", "labels", "frontier", "may_cut", "cheapest", "needed"]
_SOURCE_ROWS = ["vertex", "label", "adjacent", "members"]
# One way to extend it. `piece` holds each entry's piece, and `joined` that after colouring.
_MOVE = ["alive", "kept", "deleted", "colouring", "reserved", "early", "trial", "length"]
_MOVE_ROWS = ["piece", "joined", "cut"]
# The key and the tally that the move makes.
_TARGET_ROWS = ["entries", "first_entry", "target_label", "sizes", "lanes"]
_COLOURING_ROWS = ["colour", "row_entry", "row_colour"]
_NUMBERS = _QUESTION + _ALLOWANCE + _POSITION + _SPENT + _SOURCE_KEY + _MOVE
_ROWS = _SOURCE_ROWS + _MOVE_ROWS + _TARGET_ROWS + _COLOURING_ROWS
WORK = np.dtype(
    [
        *((name, np.int64) for name in _NUMBERS),
        *((name, np.int64, 64) for name in _ROWS),
        ("weight", np.uint8, (MOST_CORE, 4)),  # A 2×2 matrix over GF(256) for each colour.
        ("matrix", np.uint8, (2 * MOST_CORE, 2 * MOST_CORE)),
        ("product", np.uint8, (256, 256)),
        ("inverse", np.uint8, 256),
    ]
)


@functools.cache
def _blank_work() -> Any:
    powers = [1]
    while len(powers) < 255:
        powers.append(powers[-1] << 1 ^ (0x11D if powers[-1] & 128 else 0))
    power, logarithm = np.array(powers), np.argsort(powers)
    work = np.zeros(1, (np.record, WORK))
    work["product"][0, 1:, 1:] = power[np.add.outer(logarithm, logarithm) % 255]
    work["inverse"][0, 1:] = power[-logarithm % 255]
    work["weight"][0].flat = random.Random(0).sample(range(256), 4 * MOST_CORE)
    return work


class SweepState(NamedTuple):
    """All that a sweep reads and writes."""

    work: Any
    vertices: Vertices
    #: The states before and after the current vertex.
    layers: Words
    #: The cores met so far, with their colourings.
    known: Table
    trail: Trail
    fuel: Words


def new_state(size: int, room: int) -> SweepState:
    """Memory that is never touched takes no space, so an easy sweep stays small."""
    return SweepState(
        _blank_work().copy(),
        np.zeros(size, (np.record, VERTEX)),
        np.empty((2, room), np.int64),
        np.empty(room // 4, np.int64),
        np.empty(room // 3, (np.record, STEP)),
        np.zeros(1, np.int64),
    )
