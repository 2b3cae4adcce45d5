"""The three ways to spend ancillas on clustering, and the protocol that a list of them makes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from graphstates._graphs.gf2 import bits_of, mask_of
from graphstates._graphs.size_limits import MAX_EDGES
from graphstates._graphs.symmetric_matrices import only_flips
from graphstates._states.graph_state import GraphState
from simulate import InputError, Protocol
from simulate._support.graphs import Graph, Vertex


class Star(NamedTuple):
    """One ancilla, joined to part of one cluster and measured in X."""

    joined: Sequence[int]


class Flip(NamedTuple):
    """One ancilla measured in Y: it toggles every pair of its neighbours."""

    joined: Sequence[int]


class Pair(NamedTuple):
    """Two adjacent ancillas measured in X: they toggle first × second, symmetrised."""

    first: Sequence[int]
    second: Sequence[int]


Pattern = Star | Flip | Pair


def ancilla_count(patterns: Iterable[Pattern]) -> int:
    """What the patterns cost: one ancilla for each neighbourhood."""
    return sum(map(len, patterns))


def protocol_of_patterns(graph: Graph, patterns: Sequence[Pattern]) -> Protocol:
    """The protocol. Without stars, its target is exactly the graph with the pairs toggled."""
    names = list(graph)
    state = GraphState._bare(graph)
    measurements: list[tuple[Vertex, str, Vertex | None]] = []
    # A star's pivot rewires the other ancillas, so the stars go last.
    for pattern in sorted(patterns, key=lambda pattern: isinstance(pattern, Star)):
        _check_size(pattern)
        ancilla = state.attach(names[vertex] for vertex in pattern[0])
        if isinstance(pattern, Pair):
            partner = state.attach([ancilla, *(names[vertex] for vertex in pattern.second)])
            measurements += [(ancilla, "X", partner), (partner, "X", None)]
        else:
            measurements.append((ancilla, "Y" if isinstance(pattern, Flip) else "X", None))
    for ancilla, basis, pivot in measurements:
        state.measure(ancilla, basis, partner=pivot)
    return state.to_protocol()


def measure_own(graph: Graph, bases: Mapping[int, str]) -> Protocol:
    """The protocol that uses no ancilla, and measures these vertices instead."""
    names = list(graph)
    state = GraphState._bare(graph)
    for vertex, basis in bases.items():
        state.measure(names[vertex], basis)
    return state.to_protocol()


def _check_size(pattern: Pattern) -> None:
    if isinstance(pattern, Star):
        return
    toggled = len(pattern[0]) * len(pattern[-1]) // (2 if isinstance(pattern, Flip) else 1)
    if toggled > MAX_EDGES:
        raise InputError(
            f"the best perturbation toggles about {toggled:,} pairs, over the limit of "
            f"{MAX_EDGES:,} edges; try ancilla integrity, which can avoid large flips"
        )


def as_flips(patterns: Sequence[Pattern]) -> list[list[int]]:
    """The sets whose flips have the same sum as these flips and pairs."""
    flips = (mask_of(p.joined) for p in patterns if isinstance(p, Flip))
    pairs = ((mask_of(p.first), mask_of(p.second)) for p in patterns if isinstance(p, Pair))
    return list(map(bits_of, only_flips(flips, pairs)))
