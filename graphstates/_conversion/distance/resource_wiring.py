"""From frames between targets to one resource graph, and a protocol for each target."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from graphstates._conversion.clifford_frames import (
    CliffordFrame,
    Rows,
    generators,
    images,
    syndrome,
)
from graphstates._conversion.equivalence.local_equivalence import complement_into
from graphstates._graphs.gf2 import bits_of, dependencies, dot
from graphstates._graphs.numbered import bit_rows
from graphstates._states.graph_state import GraphState
from simulate import Protocol
from simulate._support.graphs import Graph, Vertex


class TargetStep(NamedTuple):
    """A frame that maps the target `new` close to the target `served`."""

    served: int
    new: int
    frame: CliffordFrame


def protocols_on_one_resource(
    targets: Sequence[Graph], links: Sequence[TargetStep]
) -> tuple[Protocol, ...]:
    """A protocol for each target, all on one resource: the first target plus ancillas.

    Each link adds ancillas to a target that is served already. Z on them undoes that.
    """
    names, resource = list(targets[0]), targets[0]
    bases: dict[int, Mapping[Vertex, str]] = {0: {}}
    for served, new, frame in links:
        state = _measured(resource, bases[served], targets[served])
        if served:
            complement_into(state, targets[served])
            state.correct()
        rows = bit_rows(targets[served], names), bit_rows(targets[new], names)
        for ancilla, basis in _attach(state, *rows, frame).items():
            state.measure(ancilla, basis)
        grown = state.to_protocol()
        resource, bases[new] = grown.resource, grown.measurements
    ancillas = tuple(resource)[len(names) :]
    return tuple(
        replace(
            complement_into(_measured(resource, bases[index], target), target), ancillas=ancillas
        )
        for index, target in enumerate(targets)
    )


def _measured(resource: Graph, bases: Mapping[Vertex, str], target: Graph) -> GraphState:
    state = GraphState(resource, seed=0)
    for qubit in resource:
        if qubit not in target:
            state.measure(qubit, bases.get(qubit, "Z"))
    return state


def _attach(state: GraphState, served: Rows, new: Rows, frame: CliffordFrame) -> dict[Vertex, str]:
    """Join one ancilla to each of a basis of the syndromes, and return how to measure them."""
    names = state.qubits
    paulis = images(generators(new), frame)
    syndromes = [syndrome(pauli, served) for pauli in paulis]
    redundant = {relation.bit_length() - 1 for relation in dependencies(syndromes)}
    joined_to: dict[Vertex, int] = {}
    bases = {}
    for index, ((x, _), joined) in enumerate(zip(paulis, syndromes, strict=True)):
        if index not in redundant:
            earlier = [ancilla for ancilla, theirs in joined_to.items() if dot(theirs, x)]
            ancilla = state.attach([*(names[v] for v in bits_of(joined)), *earlier])
            joined_to[ancilla], bases[ancilla] = joined, "XY"[dot(joined, x)]
    return bases
