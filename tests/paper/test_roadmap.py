"""Each step of the XP algorithm against its definition, and each claim of its proof."""

import functools
import itertools
from collections import Counter

import networkx as nx
import pytest

from graphstates import paper
from graphstates._clustering.patterns import ancilla_count, protocol_of_patterns
from graphstates._graphs.gf2 import bits_of, mask_of, rank
from graphstates._search.clock import Clock
from graphstates.paper import _roadmap as steps
from graphstates.paper._guesses import System, guessed_quotients, guessed_systems
from graphstates.paper._looped_graphs import LoopedGraph
from graphstates.paper._right_guess import distinguished_outside, typical_system
from tests.helpers import edge_set, largest_component, named_graph, works_on_every_outcome
from tests.paper.oracles import (
    low_rank_matrices,
    matrix_rank,
    perturbed,
    planted,
    planted_with_weak_conflicts,
)

CLOCK = Clock(None)
SHAPES = [([9, 7], 2), ([12, 12], 3), ([4, 3, 3], 2), ([2] * 14, 1), ([3] * 4 + [1] * 20, 2)]
PLANTED = [planted(seed, *shape) for seed in range(4) for shape in SHAPES]
PLANTED += [planted_with_weak_conflicts(seed, 5, 8, 2 * seed) for seed in range(5)]


@functools.cache
def right_guess(index):
    """The graph, its simplest known perturbation, the run on it, and each vertex's component."""
    graph, looped = PLANTED[index]
    known = distinguished_outside(graph, LoopedGraph.from_networkx(graph, looped), CLOCK)
    _, typical = typical_system(graph, known)
    components = typical + [part for part in known.components(graph) if part not in typical]
    home = {vertex: i for i, part in enumerate(components) for vertex in part}
    return graph, known, paper.follow_guess(graph, looped), home


@pytest.fixture(params=range(len(PLANTED)))
def right(request):
    return right_guess(request.param)


@pytest.fixture(scope="module")
def arbitrary():
    """Guesses, right or wrong, that pass lines 2 and 4."""
    found = []
    for seed in range(3):
        graph = named_graph(seed, 7, 0.5)
        neighbours = steps.neighbour_sets(graph)
        for system in itertools.islice(guessed_systems(graph, 2, CLOCK), 0, None, 5):
            f = steps.compatibility(neighbours, system)
            if steps.is_faithful(f) and steps.is_functional(f):
                found.append((neighbours, system, f))
    return found


def weak_pairs(neighbours, system, f):
    pairs = itertools.combinations(neighbours, 2)
    return [p for p in pairs if len(set(steps.clashes(neighbours, system, f, *p))) == 2]


def every_family(vertices, types):
    """Every way to make some vertices representatives, up to renumbering the components."""
    if not vertices:
        yield {}
        return
    for family in every_family(vertices[1:], types):
        yield family
        for slot in itertools.product(range(len({i for i, _ in family}) + 1), range(types)):
            if slot not in family:
                yield {**family, slot: vertices[0]}


def components_of(system):
    slots = system.representatives
    return [{j: v for (i, j), v in slots.items() if i == c} for c in range(system.components)]


def unnumbered(system):
    return system.quotient, frozenset(frozenset(part.items()) for part in components_of(system))


@pytest.mark.parametrize("k", range(4))
def test_every_quotient_is_guessed(k):
    def canonical(rows):
        orders = itertools.permutations(range(len(rows)))
        return min(tuple(rows[a] >> b & 1 for a in order for b in order) for order in orders)

    matrices = (m for size in range(1, 5) for m in low_rank_matrices(size, k))
    expected = {canonical(m) for m in matrices if len(set(m)) == len(m)}
    guessed = [list(map(mask_of, quotient)) for quotient in guessed_quotients(k, 4, CLOCK)]
    assert set(map(canonical, guessed)) == expected


@pytest.mark.parametrize(
    ("graph", "k"),
    [(named_graph(1, 4, 0.5), 2), (named_graph(2, 6, 0.5), 1), (nx.complete_graph(5), 1)],
)
def test_early_rejection_loses_no_faithful_typical_system(graph, k):
    neighbours = steps.neighbour_sets(graph)

    def faithful(system):
        return steps.is_faithful(steps.compatibility(neighbours, system))

    expected = set()
    for quotient in guessed_quotients(k, len(graph), CLOCK):
        for family in every_family(list(graph), len(quotient)):
            system = System(family, quotient)
            if len({j for _, j in family}) == len(quotient) and steps.is_consistent(
                neighbours, system
            ):
                signatures = Counter(map(frozenset, components_of(system)))
                if max(signatures.values()) <= 3 and faithful(system):
                    expected.add(unnumbered(system))
    guessed = [unnumbered(s) for s in guessed_systems(graph, k, CLOCK) if faithful(s)]
    assert expected
    assert Counter(guessed) == Counter(expected)


def test_each_check_rejects_a_guess():
    path = steps.neighbour_sets(nx.path_graph("abcd"))
    flip = (frozenset([0]), frozenset())
    inconsistent = System({(0, 0): "a", (1, 0): "c", (1, 1): "d"}, flip)
    unfaithful = System({(0, 0): "a", (1, 0): "c"}, (frozenset(),))
    ambiguous = System({(0, 0): "a", (0, 1): "b"}, flip)
    good = System({(0, 0): "b", (0, 1): "a", (1, 0): "c", (1, 1): "d"}, flip)
    assert not steps.is_consistent(path, inconsistent)
    assert steps.is_consistent(path, unfaithful)
    assert not steps.is_faithful(steps.compatibility(path, unfaithful))
    assert not steps.is_functional(steps.compatibility(path, ambiguous))
    assert not [
        run for s in (inconsistent, unfaithful, ambiguous) for run in steps.runs(path, s, CLOCK)
    ]
    assert [run.width for run in steps.runs(path, good, CLOCK)] == [2]


@pytest.mark.parametrize(("graph", "looped"), PLANTED)
def test_the_quotient_describes_the_perturbation(graph, looped):
    typed = LoopedGraph.from_networkx(graph, looped)
    assert all(typed.joins(u, v) == looped.has_edge(u, v) for u in graph for v in graph)
    assert len(set(typed.quotient)) == len(typed.quotient) <= 2 ** matrix_rank(looped)
    assert typed.rank() == matrix_rank(looped) == ancilla_count(typed.patterns())
    assert edge_set(protocol_of_patterns(graph, typed.patterns()).target) == edge_set(
        perturbed(graph, looped)
    )


def test_types_of_one_component_differ_outside_it(right):
    graph, known, _, home = right
    for u, v in itertools.combinations(graph, 2):
        if home[u] == home[v] and known.types[u] != known.types[v]:
            assert any(known.joins(u, w) != known.joins(v, w) for w in graph if home[w] != home[u])


def test_a_needless_type_is_merged_away():
    graph = nx.Graph(["ab", "bc", "cd", "xy"])
    run = paper.follow_guess(graph, nx.Graph(["aa", "ac", "cc"]))
    assert [len(part) for part in components_of(run.system)] == [1, 1]
    assert run.width == 4


def test_the_typical_set_has_three_of_each_signature(right):
    graph, known, run, home = right
    everything = Counter(frozenset(known.by_type(part)) for part in known.components(graph))
    typical = Counter(map(frozenset, components_of(run.system)))
    assert typical == {signature: min(3, count) for signature, count in everything.items()}
    assert all((home[v], known.types[v]) == slot for slot, v in run.system.representatives.items())


def test_the_right_guess_is_consistent_faithful_and_functional(right):
    graph, known, run, home = right
    assert steps.is_consistent(steps.neighbour_sets(graph), run.system)
    assert steps.is_functional(run.compatibility)
    for vertex, j in known.types.items():
        of_type = {slot for slot in run.system.representatives if slot[1] == j}
        expected = {(home[vertex], j)} if home[vertex] < run.system.components else of_type
        assert expected
        assert expected <= run.compatibility[vertex]


def test_compatibility_matches_the_definition(arbitrary):
    for neighbours, system, f in arbitrary:
        slots = system.representatives
        for u, (slot, v) in itertools.product(neighbours, slots.items()):
            others = [w for (i, _), w in slots.items() if i != slot[0]]
            alike = all((w in neighbours[u]) == (w in neighbours[v]) for w in others)
            assert (slot in f[u]) == (u == v if u in slots.values() else alike)


def test_a_flag_is_unique(arbitrary):
    seen = Counter()
    for slots in (slots for _, _, f in arbitrary for slots in f.values()):
        repeated = [j for j, count in Counter(j for _, j in slots).items() if count >= 2]
        assert repeated == ([] if steps.flag(slots) is None else [steps.flag(slots)])
        seen[len(repeated)] += 1
    assert seen[0] and seen[1]


def test_strong_conflicts_stay_inside_a_component(right):
    _, _, run, home = right
    assert all(len({home[vertex] for vertex in part}) == 1 for part in run.classes)


def test_weak_conflicts_are_exactly_the_arcs_of_crossings(arbitrary):
    rights = map(right_guess, range(len(PLANTED)))
    cases = arbitrary + [
        (steps.neighbour_sets(g), r.system, r.compatibility) for g, _, r, _ in rights
    ]
    total = 0
    for neighbours, system, f in cases:
        found = steps.crossings(neighbours, system, f)
        arcs = [frozenset(arc) for crossing in found for arc in crossing.digraph.edges]
        assert Counter(arcs) == Counter(map(frozenset, weak_pairs(neighbours, system, f)))
        for crossing in found:
            ends = [crossing.first, crossing.second]
            assert all(sorted(i for i, _ in f[u]) == ends for u in crossing.digraph)
        total += len(arcs)
    assert total > 100


def test_the_crossing_solver_keeps_the_true_place_of_every_vertex(right):
    _, known, run, home = right
    for crossing in run.solver:
        arcs = crossing.digraph.edges
        assert all(
            home[head] == crossing.first for tail, head in arcs if home[tail] == crossing.first
        )
    updated = steps.updated_compatibility(run.compatibility, run.solver)
    typical = [vertex for vertex in home if home[vertex] < run.system.components]
    assert all((home[vertex], known.types[vertex]) in updated[vertex] for vertex in typical)


def test_a_class_that_is_not_set_aside_is_eligible_for_its_component(right):
    _, _, run, home = right
    for part in set(run.classes) - set(run.set_aside):
        assert {home[vertex] for vertex in part} <= run.eligible[part]


def test_the_partition_is_suitable_and_of_least_width(arbitrary):
    choices = 0
    for neighbours, system, _ in arbitrary:
        for run in steps.runs(neighbours, system, CLOCK):
            items = [part for part in run.classes if part not in run.set_aside]
            assert all(any(part <= run.partition[i] for i in run.eligible[part]) for part in items)
            assert all(v in run.partition[i] for (i, _), v in system.representatives.items())
            assert Counter(v for part in run.partition for v in part) == Counter(list(neighbours))
            widths = []
            for homes in itertools.product(*(run.eligible[part] for part in items)):
                loads = Counter(i for i, part in zip(homes, items, strict=True) for _ in part)
                widths.append(max([*loads.values(), *map(len, run.set_aside)]))
            assert run.width == min(widths)
            choices += len(set(widths)) > 1
    assert choices


def test_a_suitable_partition_is_always_realised(arbitrary):
    """The proof of the last claim holds for wrong guesses too, so line 11 never rejects."""
    for neighbours, system, f in arbitrary:
        classes = steps.strong_conflict_classes(neighbours, system, f, CLOCK)
        for solver in steps.guessed_solvers(steps.crossings(neighbours, system, f)):
            eligible = steps.eligibility(classes, steps.updated_compatibility(f, solver))
            run = steps.finish(neighbours, system, f, classes, solver, CLOCK)
            assert (run is not None) == all(eligible.values())


@pytest.mark.parametrize(("graph", "looped"), PLANTED)
def test_the_right_guess_reaches_the_planted_width(graph, looped):
    run = paper.follow_guess(graph, looped)
    assert run.result.value <= run.width <= largest_component(perturbed(graph, looped))
    assert matrix_rank(run.result.perturbation) <= matrix_rank(looped)
    assert all(any(part >= cluster for part in run.partition) for cluster in run.result.clusters)
    assert run.result.verification.ok


def test_the_planted_graphs_set_classes_aside_and_have_crossings():
    found = [right_guess(index)[2] for index in range(len(PLANTED))]
    assert sum(bool(run.set_aside) for run in found) >= 5
    assert sum(bool(run.solver) for run in found) >= 5
    assert {witness is None for run in found for witness in run.solver.values()} == {True, False}


def test_a_large_graph_needs_its_crossing_solver():
    graph, looped = planted_with_weak_conflicts(0, core=20, chain=40, cut=9)
    run = paper.follow_guess(graph, looped)
    neighbours, system, f = steps.neighbour_sets(graph), run.system, run.compatibility
    assert largest_component(perturbed(graph, looped)) == 51
    assert run.width <= 51
    assert works_on_every_outcome(run.result.protocol)

    class_of = {vertex: part for part in run.classes for vertex in part}
    open_conflicts = [
        (u, v)
        for u, v in weak_pairs(neighbours, system, f)
        if len(class_of[u]) == len(class_of[v]) == 1
    ]
    assert len(open_conflicts) == 20 * 20
    # Without witnesses the links are shared out blindly, and line 11 rejects the outcome.
    assert steps.finish(neighbours, system, f, run.classes, {}, CLOCK) is None
    # Trying every witness finds the even cut, which is better than the planted one.
    assert any(other.width == 40 for other in steps.runs(neighbours, system, CLOCK))


def test_the_enumeration_of_low_rank_matrices_is_complete():
    cells = list(itertools.combinations_with_replacement(range(4), 2))
    by_rank = [set() for _ in range(5)]
    for chosen in range(2 ** len(cells)):
        rows = [0] * 4
        for a, b in map(cells.__getitem__, bits_of(chosen)):
            rows[a] |= 1 << b
            rows[b] |= 1 << a
        by_rank[rank(rows)].add(tuple(rows))
    assert all(low_rank_matrices(4, k) == set().union(*by_rank[: k + 1]) for k in range(4))
