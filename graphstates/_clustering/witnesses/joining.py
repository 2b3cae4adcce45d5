"""Spending ancillas to join clusters. docs/proofs/groups.md has the proofs."""

from collections.abc import Iterable

from graphstates._graphs.gf2 import lowest_bit
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import component_masks

#: A rank result joins clusters by a flip, whose edges grow with the square of their number.
MOST_FLIPPED = 256


def defects(state: Lagrangian, within: int) -> list[int]:
    """The Z-only stabilizers in a union of clusters. A rank result pays to remove each."""
    return [support for support in state.z_only_stabilizers() if support & within]


def joining_cost(state: Lagrangian, part: int, *, by_rank: bool) -> int:
    """The fewest ancillas that make a union of clusters one cluster."""
    broken = len(component_masks(state.rows, part)) > 1
    return max(broken, len(defects(state, part))) if by_rank else broken


def joined(state: Lagrangian, part: int, *, by_rank: bool) -> Lagrangian:
    """The state in which a union of clusters is one cluster, at its `joining_cost`."""
    state = state.copy()
    if by_rank and defects(state, part):
        while len(left := defects(state, part)) > 1:
            state.measure(1 << lowest_bit(left[0]), 0)
        return _rewired(state, 1 << lowest_bit(left[0]), part)
    firsts = _first_vertices(component_masks(state.rows, part))
    if firsts.bit_count() > 1:
        flipped = state.copy()
        state.star(firsts)
        if by_rank and defects(state, part):
            flipped.flip(firsts)
            return flipped
    return state


def _rewired(state: Lagrangian, vertex: int, part: int) -> Lagrangian:
    """Removing the last defect lets one of its qubits choose its neighbours: few, or else all."""

    def with_neighbours(neighbours: int) -> Lagrangian:
        after = state.copy()
        after.measure(vertex, neighbours)
        return after

    few = with_neighbours(_first_vertices(component_masks(with_neighbours(0).rows, part ^ vertex)))
    return few if len(component_masks(few.rows, part)) == 1 else with_neighbours(part ^ vertex)


def _first_vertices(clusters: Iterable[int]) -> int:
    return sum(cluster & -cluster for cluster in clusters)
