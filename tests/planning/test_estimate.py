"""The fast estimate, against the sampler and against itself worked out anew."""

import math
import random

import pytest

import graphstates as gs
from graphstates._planning.annealing import Annealing
from graphstates._planning.draft import Draft
from graphstates._planning.plan_search import PlanSearch, _Family
from graphstates._planning.posing import goal_of, posed
from graphstates._planning.problem import Layout
from graphstates._search.clock import Clock
from tests.planning.maps import hardware, split, valley, worst


def searching(protocol, **options):
    problem, _ = posed(protocol, valley(), **options)
    return PlanSearch(problem, goal_of("fidelity", None, None), random.Random(0), Clock(None))


def drafted(search, scheme, seed, changes):
    """A draft after some random changes, none of which is undone."""
    draft = Draft(search.problem, search.terrain, scheme, seed % 6)
    draft.rebuild()
    annealing = Annealing(0.3, random.Random(seed))
    draft = annealing.run(draft, 1, {}, lambda: None).copy()
    for _ in range(changes):
        annealing._change(draft)
    return draft


@pytest.mark.parametrize("scheme", ["edges", "factory"])
@pytest.mark.parametrize("memories", [None, 4])
def test_changes_in_place_agree_with_a_new_estimate(scheme, memories):
    options = hardware(modes=7, repeater_km=15, swap_success=0.8)
    search = searching(split(), memories=memories, **options)
    for seed in range(10):
        draft = drafted(search, scheme, seed, 60)
        twin = draft.copy()
        twin.rebuild()
        assert draft.estimate() == pytest.approx(twin.estimate())
        assert (draft.lacks, draft.load) == (twin.lacks, twin.load)


@pytest.mark.parametrize("scheme", ["edges", "factory", "fewest_pairs"])
@pytest.mark.parametrize("seed", range(4))
def test_each_clusters_loss_is_the_sampled_one(scheme, seed):
    own = {ends: {"pair_fidelity": 0.997 - 0.0007 * i} for i, ends in enumerate(valley().edges)}
    search = searching(split(), links=gs.LinkModel(fibres=own), max_purify=0)
    draft = drafted(search, "factory" if scheme == "fewest_pairs" else scheme, seed, 40)
    family = _Family(draft, Layout(search.problem.protocols, scheme))
    if scheme == "fewest_pairs":
        family = search._fewest_pairs_family(search._placed(family.layout, draft))
    else:
        search._sample_draft(family, draft)
    draft, candidate = family.sampled[0]
    report = search.problem.sample(candidate.layout, 400_000, seed)
    # Two errors may cancel, so the first order is a little too gloomy.
    sampled = [-math.log(cluster.fidelity.value) for cluster in report.clusters]
    assert draft._loss == pytest.approx(sampled, rel=0.05)
    assert draft.estimate()[0] == pytest.approx(-math.log(worst(report).value), rel=0.1)
    assert draft.estimate()[1] == pytest.approx(report.delivery_ms.value, rel=0.25)
