"""The steps that sever a cut, one ancilla for each unit of its rank (Theorem 2 and Lemma 3)."""

from typing import NamedTuple

from graphstates._kernels import bitsets as w
from graphstates._kernels.dialect import Record, Words, inlined, kernel
from graphstates._kernels.measuring import flip, star

#: The kinds of step, in the order in which they are tried. A cut of rank 0 takes one idle step.
NO_STEP, STAR, CROSSING, IDLE = range(4)
# A combination of more vectors would not fit a word; no search ever gets through so many steps.
_COUNTABLE = 61


class SeveringStep(Record):
    """The measurement that is being tried on a cut."""

    kind: int
    #: The vectors of the boundary's basis that it adds up, as bits.
    combination: int
    cut_rank: int
    #: A star must use this vector of the basis or a later one.
    first_star: int


class PendingCut(NamedTuple):
    """A cut that is being severed."""

    inside: Words
    #: A basis of the cut's rows, as seen from outside.
    boundary: Words
    step: SeveringStep


@kernel
def find_boundary(rows: Words, outside: Words, cut: PendingCut, interior: Words) -> None:
    """Find the cut's basis and rank, and the `interior`: the vertices with no edge across."""
    w.assign(interior, outside)
    w.unite(interior, cut.inside)
    rank = 0
    for vertex in w.each(outside):
        if w.first_common(rows[vertex], cut.inside) >= 0:
            w.assign_common(cut.boundary[rank], rows[vertex], cut.inside)
            w.toggle(interior, vertex)
            w.subtract(interior, cut.boundary[rank])
            rank = w.extend_basis(cut.boundary, rank)
    cut.step.cut_rank = rank


@inlined
def _whole_basis(step: SeveringStep) -> int:
    return (1 << min(step.cut_rank, _COUNTABLE)) - 1


@inlined
def first_step(step: SeveringStep) -> None:
    """Begin with the stars inside the cut, if any are left to try."""
    step.combination = _whole_basis(step)
    if step.cut_rank == 0:
        step.kind = IDLE
    else:
        step.kind = STAR if step.combination >> step.first_star else CROSSING


@inlined
def next_step(step: SeveringStep) -> None:
    """The combinations count down, for the stars and then for the steps that cross the cut."""
    step.combination -= 1
    if step.kind == STAR and step.combination >> step.first_star == 0:
        step.kind, step.combination = CROSSING, _whole_basis(step)
    elif step.combination < 0:
        step.kind = NO_STEP


@kernel
def take_step(rows: Words, swapped: Words, cut: PendingCut, joined: Words, former: Words) -> int:
    """Measure, and return the next step's `first_star`. The last two arguments are scratch.

    Stars come first and in echelon order, so that each way to sever the cut is met once.
    """
    step, rank = cut.step, min(cut.step.cut_rank, _COUNTABLE)
    w.clear(joined)
    last_vector = 0
    for index in range(rank):
        if step.combination >> index & 1:
            w.add(joined, cut.boundary[index])
            last_vector = index
    if step.kind == STAR:
        star(rows, swapped, joined, w.least(joined), former)
        return last_vector
    # The one Pauli of the boundary that is not of Z type is X on the hinge.
    hinge, across = w.least(cut.boundary[0]), former
    w.assign(across, rows[hinge])
    w.subtract(across, cut.inside)
    w.unite(joined, across)
    if w.has(joined, hinge):
        flip(rows, joined)
    else:
        star(rows, swapped, joined, w.least(across), former)
    return rank - 1
