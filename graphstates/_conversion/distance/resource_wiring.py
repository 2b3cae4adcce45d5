"""From frames between targets to one resource graph, and a protocol for each target."""

from collections.abc import Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import networkx as nx

from graphstates._conversion.clifford_frames import (
    CliffordFrame,
    Rows,
    generators,
    images,
    syndrome,
)
from graphstates._conversion.distance.switch import Wiring
from graphstates._conversion.equivalence.bouchet import complementations
from graphstates._conversion.equivalence.local_equivalence import arrive_at
from graphstates._graphs.adjacency import Adjacency, adjacency_of
from graphstates._graphs.gf2 import bits_of, dependencies, dot
from graphstates._graphs.numbered import complement_at, induced_rows
from graphstates._states.engine import Engine
from graphstates._states.engine_protocol import engine_protocol, named_graph
from simulate import Protocol
from simulate._support.cliffords import X, Y, Z
from simulate._support.graphs import Vertex, fresh_names

_AT_CENTRE, _AROUND = {X: X, Y: Z, Z: Y}, {X: Y, Y: X, Z: Z}


class TargetStep(NamedTuple):
    """A frame that maps the target `new` close to the target `served`."""

    served: int
    new: int
    frame: CliffordFrame


def protocols_on_one_resource(
    targets: Sequence[Rows], names: Sequence[Vertex], start: Wiring, steps: Sequence[TargetStep]
) -> tuple[Protocol, ...]:
    """A protocol for each target, all on one resource: the first target plus ancillas.

    Each step adds ancillas to a target that is served already. Z on them undoes that.
    """
    resource, bases = adjacency_of(list(map(bits_of, start.rows))), dict(start.bases)
    for served, new, frame in steps:
        engine = _making(targets[served], resource, bases[served])
        for qubit in range(len(names)):
            engine.correct(qubit)
        for ancilla, basis in _attach(engine, targets[served], targets[new], frame).items():
            engine.discard(ancilla, basis)
        resource, bases[new] = engine.resource, engine.bases()
    if start.ancillas:
        rows, bases = _around_first(resource.rows_on(range(len(resource))), targets[0], bases)
        resource = adjacency_of(list(map(bits_of, rows)))
    ancillas = list(islice(fresh_names("ancilla", set(names)), len(resource) - len(names)))
    qubits = [*names, *ancillas]
    graph = nx.freeze(named_graph(resource, qubits, range(len(qubits))))
    return tuple(
        engine_protocol(_making(target, resource, bases[index]), qubits, ancillas, graph)
        for index, target in enumerate(targets)
    )


def _around_first(
    resource: Rows, first: Rows, bases: Mapping[int, Mapping[int, int]]
) -> tuple[Rows, dict[int, Mapping[int, int]]]:
    """An equivalent resource in which Z on every ancilla leaves the first target as it stands."""
    rows, ancillas = list(resource), range(len(first), len(resource))
    turned = {target: {a: own.get(a, Z) for a in ancillas} for target, own in bases.items()}

    def complement(vertex: int) -> None:
        """That exchanges Y and Z on the vertex, and X and Y on its neighbours."""
        for own in turned.values():
            for ancilla, basis in own.items():
                if ancilla == vertex or rows[vertex] >> ancilla & 1:
                    own[ancilla] = (_AT_CENTRE if ancilla == vertex else _AROUND)[basis]
        complement_at(rows, vertex)

    for ancilla in ancillas:
        partners = [v for v in bits_of(rows[ancilla]) if not len(first) <= v < ancilla]
        if turned[0][ancilla] == X and partners:
            complement(partners[0])
        if turned[0][ancilla] == Y:
            complement(ancilla)
        turned[0][ancilla] = Z  # On an ancilla with no partner, X does what Z does.
    for vertex in complementations(induced_rows(rows, range(len(first))), first) or ():
        complement(vertex)
    return rows, dict(turned)


def _making(target: Rows, resource: Adjacency, bases: Mapping[int, int]) -> Engine:
    """The resource with its ancillas measured, in Z unless `bases` differs, and the target left."""
    engine = Engine(resource.copy())
    for ancilla in range(len(target), len(resource)):
        engine.discard(ancilla, bases.get(ancilla, Z))
    arrive_at(engine, target)
    return engine


def _attach(engine: Engine, served: Rows, new: Rows, frame: CliffordFrame) -> dict[int, int]:
    """Join one ancilla to each of a basis of the syndromes, and return how to measure them."""
    paulis = images(generators(new), frame)
    syndromes = [syndrome(pauli, served) for pauli in paulis]
    redundant = {relation.bit_length() - 1 for relation in dependencies(syndromes)}
    joined_to: dict[int, int] = {}
    bases = {}
    for index, ((x, _), joined) in enumerate(zip(paulis, syndromes, strict=True)):
        if index not in redundant:
            earlier = [ancilla for ancilla, theirs in joined_to.items() if dot(theirs, x)]
            ancilla = engine.attach([*bits_of(joined), *earlier])
            joined_to[ancilla], bases[ancilla] = joined, Y if dot(joined, x) else X
    return bases
