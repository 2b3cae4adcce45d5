"""Each bound alone, with no search beside it, against solutions that are planted or proven."""

import itertools
import random

import networkx as nx
import pytest

import graphstates as gs
from graphstates._clustering.size_bounds.crossings import (
    Crossings,
    _crossing_cells,
    _surviving_weight,
)
from graphstates._clustering.size_bounds.girth import only_deletion_helps
from graphstates._clustering.size_bounds.windows import Windows
from graphstates._graphs.numbered import bit_rows, neighbour_lists
from graphstates._search.clock import Clock
from tests.clustering import oracles
from tests.clustering.cases import decide
from tests.helpers import flipped, largest_component, named_graph


def scrambled(graph, seed):
    rng = random.Random(seed)
    twin = nx.empty_graph(rng.sample(list(graph), len(graph)))
    twin.add_edges_from(rng.sample(list(graph.edges), len(graph.edges)))
    return twin


def window_bound(graph, k, order=None, shares=None, slices=150):
    windows = Windows(bit_rows(graph), order or range(len(graph)), shares or [1] * len(graph))
    return max(itertools.islice(windows.bounds(k, Clock(None)), slices))


def crossing_bound(graph, k, shares=None, apart=True):
    crossings = Crossings(neighbour_lists(graph), shares or [1] * len(graph))
    return max(crossings.bounds(k, apart=apart))


def planted(seed, sizes, k):
    """Dense clusters, one after the other, which k flips have hidden."""
    rng = random.Random(seed)
    graph = nx.disjoint_union_all(named_graph(seed + i, size, 0.5) for i, size in enumerate(sizes))
    for _ in range(k):
        graph = flipped(graph, [v for v in graph if rng.random() < 0.5])
    return graph


@pytest.mark.parametrize("sizes", [(24, 24), (40, 8), (16, 16, 16), (30, 18), (42, 3, 3)])
@pytest.mark.parametrize("k", [1, 2, 3])
def test_windows_never_pass_a_planted_solution(sizes, k):
    graph, rng = planted(k, sizes, k), random.Random(k)
    assert 1 < window_bound(graph, k) <= sizes[0]
    assert window_bound(graph, k, rng.sample(range(48), 48)) <= sizes[0]
    shares = [rng.choice([0, 1, 9]) for _ in graph]
    ends = itertools.pairwise([0, *itertools.accumulate(sizes)])
    assert window_bound(graph, k, None, shares) <= max(sum(shares[a:b]) for a, b in ends)


def test_windows_say_much_on_a_random_graph():
    graph = named_graph(3, 60, 0.5)
    assert 48 <= window_bound(graph, 3) <= 57
    heavy = [100] * 3 + [1] * 57  # Three ancillas can cut the heavy qubits loose.
    assert window_bound(graph, 3, None, heavy) <= 100


@pytest.mark.parametrize("seed", range(12))
def test_crossings_find_a_grids_rows_in_any_order(seed):
    graph = scrambled(nx.grid_2d_graph(30, 30), seed)
    assert 644 <= crossing_bound(graph, 8) <= 864
    assert 836 <= crossing_bound(graph, 8, apart=False) <= 864


@pytest.mark.parametrize("family", ["grid:14x14", "grid:9x24", "heavy-hex:9x9", "triangles"])
@pytest.mark.parametrize("seed", range(4))
def test_crossings_never_pass_a_planted_solution(family, seed):
    """A cut through the lattice, of which only the edges at k vertices are left."""
    rng, k = random.Random(seed), 1 + seed
    is_triangles = family == "triangles"
    lattice = nx.triangular_lattice_graph(14, 26) if is_triangles else gs.graph_family(family)
    lattice = scrambled(lattice, seed)
    assert len(lattice) // 3 < crossing_bound(lattice, 1) <= gs.ancilla_integrity(lattice, 1).value
    ball = nx.ego_graph(lattice, rng.choice(list(lattice)), rng.randint(2, 7))
    cut = list(nx.edge_boundary(lattice, ball))
    hubs = {u for u, _ in rng.sample(cut, k)}
    lattice.remove_edges_from(edge for edge in cut if edge[0] not in hubs)
    rest = lattice.subgraph(set(lattice) - hubs)
    weight = {v: rng.choice([0, 1, 20 * (v in ball)]) for v in lattice}
    heaviest = max(sum(map(weight.get, part)) for part in nx.connected_components(rest))
    for apart in (True, False):
        assert crossing_bound(lattice, k, None, apart) <= largest_component(rest)
        assert crossing_bound(lattice, k, list(weight.values()), apart) <= max(20, heaviest)


def test_crossings_allow_for_one_ancilla_that_breaks_both_rows_of_a_ladder():
    ladder = nx.grid_2d_graph(2, 16)
    ladder.add_edges_from([((0, 7), (1, 8)), ((1, 7), (0, 8))])
    cells = _crossing_cells(*zip(*ladder, strict=True), [1] * 32)
    assert _surviving_weight(cells, 1, 2) <= gs.ancilla_integrity(ladder, 1).value <= 16
    assert _surviving_weight(cells, 1, 1) == gs.order_integrity(ladder, 1).value == 31
    assert crossing_bound(nx.grid_2d_graph(30, 30), 8) == 30**2 - 4 * 8**2


def test_the_solvers_use_the_bounds_and_name_them(work_limit, command):
    work_limit(1000)
    grid = gs.order_integrity(gs.graph_family("grid:30x30"), 8)
    assert grid.lower_bound >= 836 and "cross" in grid.proved_by
    work_limit(260)
    assert gs.ancillas_for_size(gs.graph_family("grid:30x30"), 640, verify=False).lower_bound >= 9
    out = command("cluster", "random:120,0.5", "-k", 6).out
    assert "is proved by the balanced cuts of small subgraphs" in out


def has_no_short_cycle(graph, k):
    search = only_deletion_helps(neighbour_lists(graph), k)
    with pytest.raises(StopIteration) as end:
        while True:
            next(search)
    return end.value.value


def stretched(seed, vertices, edges, longest):
    rng, graph = random.Random(seed), nx.Graph()
    for u, v in nx.gnm_random_graph(vertices, edges, seed).edges:
        nx.add_path(graph, [u, *((u, v, i) for i in range(rng.randint(0, longest))), v])
    return scrambled(graph, seed)


def test_the_girth_is_that_of_networkx():
    for seed, k in itertools.product(range(60), range(6)):
        graph = stretched(seed, 7, 8, 4)
        assert has_no_short_cycle(graph, k) == (nx.girth(graph) >= 2 * k + 3)


@pytest.mark.parametrize("seed", range(30))
def test_without_short_cycles_ancillas_only_delete(seed):
    graph = stretched(seed, 6, 8, 3)
    for k in range(1, min(3, (nx.girth(graph) - 3) // 2) + 1):
        value = max(1, oracles.order_integrity(graph, k))
        assert not decide(graph, k, value - 1, by_rank=False, balanced=True)
        assert gs.ancilla_integrity(graph, k).value == value


def test_one_edge_shorter_and_an_ancilla_does_better():
    square = nx.cycle_graph(4)
    assert gs.ancilla_integrity(square, 1).value < gs.order_integrity(square, 1).value


def test_a_cut_that_is_too_uneven_for_the_next_limit_is_not_severed(work_limit):
    """Severing it in all ways would take 2^28 steps, and the balanced cuts take a moment."""
    work_limit(400)
    result = gs.ancilla_integrity(gs.graph_family("random:28,0.5"), 7)
    assert result.optimal
    assert result.value == gs.most_balanced_cut(result.original, 7).value
