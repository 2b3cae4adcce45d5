"""The arrays in which the compiled searches keep their whole state, so that they can pause."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Words: TypeAlias = NDArray[np.int64]

PAUSED, FOUND, EXHAUSTED = range(3)

# The sets of a node of the cut search; each of the first three is followed by its right twin.
SIDE, PULLED, BORDER, FREE, FAR, NODE_SETS = 0, 2, 4, 6, 7, 8
# Its numbers: the pivots so far, and the placement that it has yet to make.
RANK, VERTEX, TO_SIDE, NODE_NUMBERS = range(4)
# The numbers of a whole cut search. CAPACITY is followed by that of the right side.
TOP, MAX_RANK, SHARD, SHARDS, MAX_CLUSTER, CAPACITY, CUT_NUMBERS = 0, 1, 2, 3, 4, 5, 7

# The sets of a level of the cluster search.
ALIVE, SWAPPED, TWINNED, INSIDE, LEVEL_SETS = range(5)
# Its numbers. STEP counts the measurements left to try on the cut INSIDE, of rank CUT_RANK.
BUDGET, CUT_RANK, STEP, FIRST_STAR, OWNS_CUTS, LEVEL_NUMBERS = range(6)
FRESH = -1  # The STEP of a level that is yet to be examined.
# The numbers of a whole cluster search.
DEPTH, LIMIT, BY_RANK, BALANCED, SEARCH_NUMBERS = range(5)

SEPARATOR = -1  # The bin of a deleted vertex.


class CutState(NamedTuple):
    """Stacks of pending nodes, one stack for each level of a cluster search."""

    sets: Words
    node_numbers: Words
    #: For each side, the row or column of the Schur complement at each pivot.
    pivots: Words
    numbers: Words
    scratch: Words
    #: The work left before a pause.
    fuel: Words


class ClusterState(NamedTuple):
    """One level for each ancilla spent."""

    rows: Words
    sets: Words
    level_numbers: Words
    #: A basis of the pending cut's rows, as seen from outside.
    boundary: Words
    numbers: Words
    scratch: Words


class AnnealingState(NamedTuple):
    """Vertices in bins, around a separator."""

    #: Vertex v has the neighbours `neighbours[starts[v]:starts[v + 1]]`.
    starts: Words
    neighbours: Words
    bin_of: Words
    room: Words
    separator: Words
    best: Words
    #: The sizes of `separator` and of `best`.
    counts: Words
    seed: Words


def balanced_capacity(vertices: int, limit: int) -> int:
    """Clusters of at most `limit` vertices can be grouped into two sides of at most this many."""
    return max(limit, min(2 * vertices // 3, (vertices + limit) // 2))


def word_count(vertices: int) -> int:
    """The words that a set of vertices takes."""
    return max(1, -(-vertices // 64))


def zeros(*shape: int) -> Words:
    """Pages that are never touched take no memory, which the deep stacks rely on."""
    return np.zeros(shape, dtype=np.int64)


def new_cut_state(vertices: int, max_rank: int, levels: int) -> CutState:
    """Room for cut searches on `levels` graphs at once."""
    words = word_count(vertices)
    numbers = zeros(levels, CUT_NUMBERS)
    numbers[:, SHARDS], numbers[:, MAX_CLUSTER] = 1, vertices
    return CutState(
        sets=zeros(levels, vertices + 1, NODE_SETS, words),
        node_numbers=zeros(levels, vertices + 1, NODE_NUMBERS),
        pivots=zeros(levels, 2, max_rank + 1, words),
        numbers=numbers,
        scratch=zeros(4, words),
        fuel=zeros(1),
    )


def new_cluster_state(vertices: int, budget: int, levels: int) -> ClusterState:
    """Room for a cluster search."""
    words = word_count(vertices)
    return ClusterState(
        rows=zeros(levels, vertices, words),
        sets=zeros(levels, LEVEL_SETS, words),
        level_numbers=zeros(levels, LEVEL_NUMBERS),
        boundary=zeros(levels, budget + 2, words),
        numbers=zeros(SEARCH_NUMBERS),
        scratch=zeros(vertices + 6, words),
    )


def pack(masks: Sequence[int], vertices: int) -> Words:
    """Integer bit rows as rows of words."""
    length = 8 * word_count(vertices)
    data = b"".join(mask.to_bytes(length, "little") for mask in masks)
    return np.frombuffer(data, dtype="<i8").astype(np.int64).reshape(len(masks), length // 8)


def unpack(words: Words) -> int:
    """One row of words as an integer."""
    return int.from_bytes(words.astype("<i8").tobytes(), "little")
