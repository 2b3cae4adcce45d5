"""Shared resources that pass through common edges, or start from a clique of ancillas."""

import itertools
import random

import networkx as nx
import pytest

import graphstates as gs
from tests.helpers import edge_set, flipped, named_graph, works_on_every_outcome


def assert_serves(targets, most):
    result = gs.shared_resource(targets)
    assert result.lower_bound <= result.value <= most
    for protocol, target in zip(result.protocols, targets, strict=True):
        assert edge_set(protocol.target) == edge_set(target)
        assert works_on_every_outcome(protocol)
    assert edge_set(result.resource.subgraph(targets[0])) == edge_set(targets[0])
    assert set(result.protocols[0].measurements.values()) == {"Z"}


def test_any_one_bell_pair_among_five_takes_five():
    nobody = nx.empty_graph("edcba")
    assert_serves([flipped(nobody, pair) for pair in itertools.combinations(nobody, 2)], 5)


def test_any_ghz_state_takes_one_ancilla_a_party():
    nobody = nx.empty_graph("edcba")
    groups = (group for size in (3, 4, 5) for group in itertools.combinations(nobody, size))
    stars = [nx.compose(nobody, nx.star_graph(group)) for group in groups]
    assert_serves(stars, 5)


def test_one_of_several_separate_pairs_takes_one_ancilla_each():
    nobody = nx.empty_graph("abcdefgh")
    assert_serves([flipped(nobody, pair) for pair in ("ab", "cd", "ef", "gh")], 4)


@pytest.mark.parametrize("seed", range(6))
def test_a_switch_beside_a_network_and_a_target_that_it_misses(seed):
    network = named_graph(seed, 8, 0.4)
    parties = random.Random(seed).sample(list(network), 5)
    targets = [flipped(network, pair) for pair in itertools.combinations(parties, 2)]
    odd = flipped(targets[0], parties[2:4])
    assert_serves([odd, *targets] if seed % 2 else [*targets, odd], 6)
