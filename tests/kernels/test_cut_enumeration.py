"""Every cut of low rank is met, also where sets take several words."""

import random

import networkx as nx
import pytest

from graphstates._graphs.numbered import bit_rows
from tests.clustering.cases import planted_graph, twinned_graph
from tests.kernels.cases import BORDERS, all_cuts, rank_of, rows_and_twins, with_twin

pytestmark = pytest.mark.usefixtures("compiled")


def has_twins_in_order(side, twinned):
    return side & twinned & ~side << 1 == 0


def test_the_cuts_are_those_of_the_definition():
    for seed in range(24):
        rows, twinned = rows_and_twins(twinned_graph(seed, 9))
        max_rank, width = 1 + seed % 3, 5 + seed % 4
        expected = [
            side
            for side in range(1, 1 << 9, 2)
            if 9 - width <= side.bit_count() <= width
            and has_twins_in_order(side, twinned)
            and rank_of(rows, side) <= max_rank
        ]
        assert all_cuts(rows, twinned, max_rank, width) == expected, seed


@pytest.mark.parametrize("size", [14, 20, 66])
def test_no_cut_exceeds_the_rank(size):
    for seed in range(4):
        rows = bit_rows(nx.random_regular_graph(3, size, seed))
        max_rank = 3 if size < 64 else 2
        ranks = {rank_of(rows, side) for side in all_cuts(rows, 0, max_rank, size)}
        assert max(ranks) == max_rank


@pytest.mark.parametrize("size", [32, 33, 64, 65])
@pytest.mark.parametrize("kinds", [["star", "flip"], ["pair"]])
def test_a_planted_cut_is_the_only_even_one(size, kinds):
    planted, order = planted_graph(size, kinds, 2, size), list(range(1, 2 * size))
    random.Random(size).shuffle(order)
    order.insert(0, 0)
    rows = [sum(planted.has_edge(u, v) << p for p, v in enumerate(order)) for u in order]
    assert all_cuts(rows, 0, 2, size) == [sum((v < size) << p for p, v in enumerate(order))]
    assert all_cuts(rows, 0, 1, size) == []


@pytest.mark.parametrize("border", BORDERS)
def test_the_even_cuts_of_a_cycle_are_its_arcs(border):
    size = border + 6
    half = (1 << size // 2) - 1
    arcs = {(half << turn | half << turn >> size) % (1 << size) for turn in range(size)}
    found = all_cuts(bit_rows(nx.cycle_graph(size)), 0, 2, size // 2)
    assert found == sorted(arc for arc in arcs if arc & 1)


@pytest.mark.parametrize("border", BORDERS)
def test_twins_on_both_sides_of_a_word_border_come_in_one_order(border):
    rows, twinned = with_twin(bit_rows(nx.path_graph(border + 3)), border - 1), 1 << border
    every = all_cuts(rows, 0, 1, len(rows))
    in_order = [side for side in every if has_twins_in_order(side, twinned)]
    assert len(in_order) < len(every)
    assert all_cuts(rows, twinned, 1, len(rows)) == in_order
