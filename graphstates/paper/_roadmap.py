"""Lines 2 to 12 of the roadmap for Theorem 1.3: what becomes of one guess.

`runs` is the roadmap, and the functions below it are its steps in the order of the proof.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from itertools import combinations, permutations, product
from typing import TypeAlias

import networkx as nx

from graphstates._graphs.gf2 import bits_of
from graphstates._graphs.numbered import component_masks
from graphstates._search.clock import Clock
from graphstates.paper._balancing import weighted_list_balancing
from graphstates.paper._guesses import COPIES, Slot, System
from graphstates.paper._looped_graphs import LoopedGraph
from simulate._support.graphs import Graph, Vertex

NamedNeighbours: TypeAlias = Mapping[Vertex, Set[Vertex]]
Compatibility: TypeAlias = Mapping[Vertex, frozenset[Slot]]
Part: TypeAlias = frozenset[Vertex]


@dataclass(frozen=True, eq=False)
class Crossing:
    """A crossing tuple x between the components `first` (i₁) and `second` (i₂).

    An arc of `digraph` (D_x) says: if the tail goes to `first`, so must the head.
    """

    first: int
    second: int
    digraph: "nx.DiGraph[Vertex]"


#: φ: a witness for each crossing, or None for ⊥.
Solver: TypeAlias = Mapping[Crossing, Vertex | None]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Run:
    """What each line computed for a guess that was not rejected. `Walkthrough` names the parts."""

    system: System
    compatibility: Compatibility
    classes: tuple[Part, ...]
    solver: Solver
    eligible: Mapping[Part, frozenset[int]]
    set_aside: tuple[Part, ...]
    partition: tuple[Part, ...]
    types: Mapping[Vertex, int]

    @property
    def width(self) -> int:
        """The size of the largest part."""
        return max(map(len, self.partition), default=0)


def neighbour_sets(graph: Graph) -> NamedNeighbours:
    return {vertex: set(around) for vertex, around in graph.adjacency()}


def runs(graph: NamedNeighbours, system: System, clock: Clock) -> Iterator[Run]:
    """The runs that survive with this system: at most one for each crossing solver."""
    if not is_consistent(graph, system):
        return
    f = compatibility(graph, system)
    if not (is_faithful(f) and is_functional(f)):
        return
    classes = strong_conflict_classes(graph, system, f, clock)
    for solver in guessed_solvers(crossings(graph, system, f)):
        if run := finish(graph, system, f, classes, solver, clock):
            yield run


def finish(
    graph: NamedNeighbours,
    system: System,
    f: Compatibility,
    classes: tuple[Part, ...],
    solver: Solver,
    clock: Clock,
) -> Run | None:
    """Lines 7 to 12, once the crossing solver is guessed too."""
    eligible = eligibility(classes, updated_compatibility(f, solver))
    set_aside = tuple(part for part in classes if is_set_aside(part, f, eligible[part]))
    partition = suitable_partition(system, eligible, set_aside, clock)
    if partition is None:
        return None
    perturbation = perturbation_for(system, f, partition)
    if not refines(graph, perturbation, partition, clock):
        return None
    return Run(
        system=system,
        compatibility=f,
        classes=classes,
        solver=solver,
        eligible=eligible,
        set_aside=set_aside,
        partition=partition,
        types=perturbation.types,
    )


def is_consistent(graph: NamedNeighbours, system: System) -> bool:
    """Whether representatives of different components are joined exactly as H joins their types."""
    return all(
        (v in graph[u]) == (j2 in system.quotient[j1])
        for ((i1, j1), u), ((i2, j2), v) in combinations(system.representatives.items(), 2)
        if i1 != i2
    )


def compatibility(graph: NamedNeighbours, system: System) -> Compatibility:
    """f: the representatives that a vertex resembles, as seen from all other components."""
    slots = system.representatives
    own = {vertex: frozenset([slot]) for slot, vertex in slots.items()}
    outside = {i: {v for (other, _), v in slots.items() if other != i} for i, _ in slots}
    views = {(i, j): graph[v] & outside[i] for (i, j), v in slots.items()}
    return {
        u: own.get(u) or frozenset(s for s in slots if graph[u] & outside[s[0]] == views[s])
        for u in graph
    }


def is_faithful(f: Compatibility) -> bool:
    """Whether every vertex has somewhere to go."""
    return all(f.values())


def is_functional(f: Compatibility) -> bool:
    """Whether the choice of a component always settles a vertex's type."""
    return all(len({i for i, _ in slots}) == len(slots) for slots in f.values())


def flag(slots: frozenset[Slot]) -> int | None:
    """The type that a flagged vertex has in several components; unique by Claim 4.8."""
    return next((j1 for (_, j1), (_, j2) in combinations(slots, 2) if j1 == j2), None)


def clashes(
    graph: NamedNeighbours, system: System, f: Compatibility, u: Vertex, v: Vertex
) -> Iterator[bool]:
    """For each way to put u and v in different components: would an edge be left between them?

    The two conflict if some way clashes, and strongly if all do, or if there is no way.
    """
    adjacent, representative = v in graph[u], system.representatives
    for mine, theirs in product(f[u], f[v]):
        if mine[0] != theirs[0]:
            yield (representative[theirs] in graph[representative[mine]]) != adjacent


def strong_conflict_classes(
    graph: NamedNeighbours, system: System, f: Compatibility, clock: Clock
) -> tuple[Part, ...]:
    """𝒰: the components of the graph of strong conflicts."""
    names = list(graph)
    rows = [0] * len(names)
    for a, u in enumerate(names):
        clock.check()
        for b, v in enumerate(names[:a]):
            if all(clashes(graph, system, f, u, v)):
                rows[a] |= 1 << b
                rows[b] |= 1 << a
    return tuple(frozenset(names[v] for v in bits_of(mask)) for mask in component_masks(rows))


def crossings(graph: NamedNeighbours, system: System, f: Compatibility) -> list[Crossing]:
    """The crossing tuples that hold weak conflicts: each pair from W_x × W′_x is one.

    The paper's X also has tuples with W_x or W′_x empty, and the mirror image of each tuple, with
    i₁ and i₂ exchanged. Correctness needs one tuple for each weak conflict, which these supply.
    """
    torn = defaultdict(list)
    for vertex, slots in f.items():
        if len(slots) == 2:
            torn[min(slots), max(slots)].append(vertex)
    found, v = [], system.representatives
    for ((one, two), group), ((one_primed, two_primed), primed) in permutations(torn.items(), 2):
        if (one[0], two[0]) != (one_primed[0], two_primed[0]):
            continue
        if v[two_primed] in graph[v[one]] and v[two] not in graph[v[one_primed]]:
            arcs = ((b, a) if b in graph[a] else (a, b) for a, b in product(group, primed))
            found.append(Crossing(one[0], two[0], nx.DiGraph(list(arcs))))
    return found


def guessed_solvers(found: Sequence[Crossing]) -> Iterator[Solver]:
    """Every choice of a witness or ⊥ for each crossing."""
    for witnesses in product(*([None, *crossing.digraph] for crossing in found)):
        yield dict(zip(found, witnesses, strict=True))


def updated_compatibility(f: Compatibility, solver: Solver) -> Compatibility:
    """f̂: what a witness reaches goes to the first component, what only reaches it to the second."""
    updated = dict(f)
    for crossing, witness in solver.items():
        digraph = crossing.digraph
        if witness is None:
            sent = dict.fromkeys(digraph, crossing.second)
        else:
            sent = dict.fromkeys(nx.ancestors(digraph, witness), crossing.second)
            sent |= dict.fromkeys([witness, *nx.descendants(digraph, witness)], crossing.first)
        for vertex, component in sent.items():
            updated[vertex] = frozenset(slot for slot in updated[vertex] if slot[0] == component)
    return updated


def eligibility(classes: Sequence[Part], updated: Compatibility) -> dict[Part, frozenset[int]]:
    """τ: the components that are open to every vertex of a class."""
    return {
        part: frozenset.intersection(*(frozenset(i for i, _ in updated[u]) for u in part))
        for part in classes
    }


def is_set_aside(part: Part, f: Compatibility, eligible: frozenset[int]) -> bool:
    """Whether a class may lie outside the guessed components (Claim 4.12)."""
    return len(eligible) >= COPIES and all(flag(f[u]) is not None for u in part)


def suitable_partition(
    system: System,
    eligible: Mapping[Part, frozenset[int]],
    set_aside: tuple[Part, ...],
    clock: Clock,
) -> tuple[Part, ...] | None:
    """𝒞: the t guessed components, filled by list balancing, then the classes set aside."""
    apart = set(set_aside)
    items = [part for part in eligible if part not in apart]
    lists = [sorted(eligible[part]) for part in items]
    parts: list[Part] = [frozenset()] * system.components
    assignment = weighted_list_balancing(len(parts), list(map(len, items)), lists, clock)
    if assignment is None:
        return None
    for item, i in zip(items, assignment, strict=True):
        parts[i] |= item
    return (*parts, *set_aside)


def perturbation_for(system: System, f: Compatibility, partition: Sequence[Part]) -> LoopedGraph:
    """ψ and Ĝ: a vertex has the type that its component offers it, or else that of its flag."""
    home = {vertex: i for i, part in enumerate(partition) for vertex in part}
    types = {}
    for vertex, slots in f.items():
        chosen = dict(slots).get(home[vertex], flag(slots))
        assert chosen is not None  # A class is placed where it is eligible, or is all flagged.
        types[vertex] = chosen
    return LoopedGraph(types, system.quotient)


def refines(
    graph: NamedNeighbours, perturbation: LoopedGraph, partition: Sequence[Part], clock: Clock
) -> bool:
    """Whether G + Ĝ has no edge between different parts."""
    for first, second in combinations(partition, 2):
        for u in first:
            clock.check()
            if any((v in graph[u]) != perturbation.joins(u, v) for v in second):
                return False
    return True
