"""From a plan of removals, or from the bases alone, to the protocol."""

from collections.abc import Mapping

from graphstates._conversion.equivalence.local_equivalence import arrive_at
from graphstates._conversion.vertex_minor.minor_search import Plan
from graphstates._graphs.adjacency import adjacency_of
from graphstates._graphs.numbered import bit_rows, neighbour_lists
from graphstates._states.engine import Engine
from graphstates._states.engine_protocol import engine_protocol
from simulate import Protocol
from simulate._support.cliffords import Z
from simulate._support.graphs import Graph, Vertex, positions


def protocol_of_bases(g: Graph, h: Graph, bases: Mapping[Vertex, int]) -> Protocol:
    """The bases must leave a state that is locally equivalent to the target."""
    engine, number = Engine(adjacency_of(neighbour_lists(g))), positions(g)
    # Deletions come first, so that the graph stays sparse.
    for qubit in sorted(bases, key=lambda qubit: bases[qubit] != Z):
        engine.discard(number[qubit], bases[qubit])
    arrive_at(engine, bit_rows(h, (vertex for vertex in g if vertex in h)))
    return engine_protocol(engine, list(g))


def protocol_of_plan(g: Graph, h: Graph, plan: Plan, names: list[Vertex]) -> Protocol:
    """The plan's vertices are numbered as in `names`."""
    engine, number = Engine(adjacency_of(neighbour_lists(g))), positions(g)
    kept = [number[names[vertex]] for vertex in plan.kept]
    for qubit in sorted(set(number.values()).difference(kept)):
        _delete(engine, qubit)
    for complemented, vertex in plan.removals:
        for centre in complemented:
            engine.local_complement(kept[centre])
        _delete(engine, kept[vertex])
    for qubit in sorted(set(engine.remaining()).difference(kept[: len(h)])):
        _delete(engine, qubit)
    arrive_at(engine, bit_rows(h, (vertex for vertex in g if vertex in h)))
    return engine_protocol(engine, list(g))


def _delete(engine: Engine, qubit: int) -> None:
    """Measure in whichever basis reads Z on the current graph."""
    engine.correct(qubit)
    engine.discard(qubit, Z)
