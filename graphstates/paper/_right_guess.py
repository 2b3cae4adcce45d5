"""The run that the proof of Theorem 1.3 follows: the guesses read off a known perturbation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import networkx as nx

from graphstates._clustering.result import Clustering, integrity_result
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from graphstates.paper._guesses import COPIES, Slot, System
from graphstates.paper._looped_graphs import LoopedGraph
from graphstates.paper._results import limited
from graphstates.paper._roadmap import (
    Crossing,
    Run,
    Solver,
    compatibility,
    crossings,
    finish,
    neighbour_sets,
    strong_conflict_classes,
)
from simulate import VerificationError
from simulate._support.graphs import Graph, Vertex, name_some
from simulate._support.html_tables import html_table
from simulate._support.stabilizer_states import State, graph_of


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Walkthrough(Run):
    """What each line of the roadmap computed for one guess, and the `result` that it gives.

    Attributes:
        system: The guessed `representatives`, by (component, type), and the `quotient` H.
        compatibility: f, with each representative given as (component, type).
        classes: 𝒰, the classes of strong conflicts.
        solver: φ, with None for ⊥. Each key is a crossing, with its two components `first` and
            `second` and its `digraph`.
        eligible: τ, the components that each class may join.
        set_aside: The classes that become parts of their own.
        partition: 𝒞, a suitable partition of least `width`.
        types: ψ.
        result: The clustering. One guess proves no lower bound, so it gives 1.
    """

    result: Clustering

    def _repr_html_(self) -> str:
        rows = (
            (len(part), name_some(sorted(part, key=str)), part in self.set_aside)
            for part in self.partition
        )
        return html_table(repr(self), rows, ("Size", "Part", "Set aside"))

    def __repr__(self) -> str:
        return (
            f"Walkthrough(width={self.width}, representatives={len(self.system.representatives)}, "
            f"classes={len(self.classes)}, crossings={len(self.solver)})"
        )


def follow_guess(
    graph: State,
    perturbation: Graph,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    verify: bool = True,
) -> Walkthrough:
    """Run the XP algorithm on the one guess that describes a perturbation, a graph with loops.

    The roadmap sees only the representatives, the quotient and the witnesses. From them it builds
    a perturbation of no greater rank, whose largest component is no larger.

    Takes O(n⁴) time at worst, plus the list balancing. See Theorem 1.3.

    Args:
        graph: A simple undirected graph, or any state that `GraphState` takes. It is not changed.
        perturbation: A graph with loops on vertices of `graph`, such as the `perturbation` of a
            rank result.
        time_limit: Seconds to run, or None for no limit. There is no partial answer.
        verify: Whether to prove the protocol in stim.

    Returns:
        A `Walkthrough` with what each step computed.

    Raises:
        InputError: If the graph is not simple or has over 20,000 vertices, or lacks a vertex of the
            perturbation.
        TimeLimitError: If the time runs out.

    Example:
        >>> loops = nx.Graph([(v, v) for v in range(6)])
        >>> run = follow_guess(nx.complete_graph(6), nx.compose(loops, nx.complete_graph(6)))
        >>> run.width, len(run.system.representatives), len(run.set_aside)
        (1, 3, 3)
    """
    graph = graph_of(graph, form_matters=True)
    with limited(graph, time_limit, None, fast="rank_integrity") as clock:
        known = distinguished_outside(graph, LoopedGraph.from_networkx(graph, perturbation), clock)
        system, typical = typical_system(graph, known)
        neighbours = neighbour_sets(graph)
        f = compatibility(neighbours, system)
        classes = strong_conflict_classes(neighbours, system, f, clock)
        solver = crossing_solver(crossings(neighbours, system, f), typical, clock)
        run = finish(neighbours, system, f, classes, solver, clock)
    if run is None:
        raise VerificationError("the roadmap rejected the right guess")
    result = integrity_result(
        graph,
        LoopedGraph(run.types, system.quotient).patterns(),
        promised=run.width,
        lower_bound=min(1, len(graph)),
        verify=verify,
        by_rank=True,
    )
    return Walkthrough(**vars(run), result=result)


def distinguished_outside(graph: Graph, known: LoopedGraph, clock: Clock) -> LoopedGraph:
    """Merge types in a component until any two differ outside it (Lemma 4.4).

    That is all that the proof needs of being k-optimal. No merger raises the rank or joins
    components, and each one splits a component or lowers the score.
    """
    while merger := _merger(graph, known, clock):
        known = LoopedGraph({**known.types, **merger}, known.quotient).twin_free()
    return known


def _merger(graph: Graph, known: LoopedGraph, clock: Clock) -> dict[Vertex, int]:
    sizes = Counter(known.types.values())
    for component in known.components(graph):
        inside = known.by_type(component)
        confined = {j for j, members in inside.items() if len(members) == sizes[j]}
        for kept, dropped in combinations(inside, 2):
            clock.check()
            if known.quotient[kept] ^ known.quotient[dropped] <= confined:
                return dict.fromkeys(inside[dropped], kept)
    return {}


def typical_system(graph: Graph, known: LoopedGraph) -> tuple[System, list[list[Vertex]]]:
    """A typical system of representatives, and the typical set of components behind it."""
    seen: Counter[frozenset[int]] = Counter()
    typical: list[list[Vertex]] = []
    representatives: dict[Slot, Vertex] = {}
    for component in known.components(graph):
        inside = known.by_type(component)
        seen[frozenset(inside)] += 1
        if seen[frozenset(inside)] <= COPIES:
            representatives |= {(len(typical), j): members[0] for j, members in inside.items()}
            typical.append(component)
    return System(representatives, known.quotient), typical


def crossing_solver(
    found: Sequence[Crossing], typical: Sequence[Sequence[Vertex]], clock: Clock
) -> Solver:
    """φ*: the vertex of the first component that reaches most (Claim 4.11)."""
    solver: dict[Crossing, Vertex | None] = {}
    for crossing in found:
        reach = {}
        for vertex in typical[crossing.first]:
            clock.check()
            if vertex in crossing.digraph:
                reach[vertex] = len(nx.descendants(crossing.digraph, vertex))
        solver[crossing] = max(reach, key=reach.__getitem__, default=None)
    return solver
