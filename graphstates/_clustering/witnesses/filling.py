"""Making the most of a budget and a size limit: absorb the qubits that are alone, or join them."""

import random
from collections.abc import Collection, Generator, Iterator
from functools import partial
from itertools import islice

from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.witnesses.joining import MOST_FLIPPED, joined
from graphstates._clustering.witnesses.regrouping import Divider, Regrouping
from graphstates._graphs.gf2 import bits_of, mask_of, rank
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import around, component_masks, induced_rows
from graphstates._graphs.sizes import Sizes
from graphstates._splits.best_splits import balanced_split_side
from graphstates._splits.subset_sum import fairest_subset

_PASSES_PER_GENERATOR = 12


def filled(
    problem: ClusteringProblem, state: Lagrangian, budget: int, limit: int
) -> Iterator[Lagrangian | None]:
    """States within the budget that leave few qubits alone, and None for each slice.

    No cluster grows past the limit. Absorbing comes first, as it is free. But it can fill every
    cluster and leave one qubit with nobody to join, so joining alone is tried too.
    """
    for divide in (_in_two, _in_one):
        regrouping = _regrouping(problem, state, budget, partial(divide, problem.sizes, limit))
        yield from islice(regrouping.merging(), regrouping.most_slices)
        reached, spare = regrouping.state, budget - regrouping.spent
        stars = reached.z_only_stabilizers() if problem.by_rank else []
        for part in _unions(problem, regrouping.clusters, limit, spare - len(stars), stars):
            reached = joined(reached, part, by_rank=problem.by_rank)
            yield None
        yield reached
        if not spare:
            return


def overfilled(
    problem: ClusteringProblem,
    state: Lagrangian,
    budget: int,
    limits: tuple[int, int],
    rng: random.Random,
) -> Iterator[Lagrangian | None]:
    """Like `filled`, but fill clusters up to the second limit, and then drain them to the first."""
    limit, brim = limits
    for reached in filled(problem, state, budget, brim):
        if reached and not problem.strands(component_masks(reached.rows)):
            reached = yield from evened(problem, reached, budget)
            reached = yield from _drained(problem, reached, budget, limit, rng)
            yield reached if problem.sizes.largest_in(reached.rows) <= limit else None
        yield None


def evened(
    problem: ClusteringProblem, state: Lagrangian, budget: int
) -> Generator[None, None, Lagrangian]:
    """Slide single ancillas to the most even split of the two clusters that they part."""
    regrouping, moved = _regrouping(problem, state, budget, lambda _: None), True
    while moved:
        moved = False
        for generator in regrouping.lost():
            sizes = [cluster.bit_count() for cluster in regrouping.disturbed(generator)]
            if len(sizes) >= 2 and 2 * max(sizes) > sum(sizes) + 1:
                members = bits_of(sum(regrouping.disturbed(generator)))
                fused = Lagrangian(induced_rows(regrouping.taken_back(generator).rows, members))
                side = [members[index] for index in balanced_split_side(fused.neighbours())]
                if len(members) - len(side) < max(sizes):
                    moved |= regrouping.move(generator, mask_of(side))
                yield
    return regrouping.state


def _drained(
    problem: ClusteringProblem, state: Lagrangian, budget: int, limit: int, rng: random.Random
) -> Generator[None, None, Lagrangian]:
    """Pass single qubits over the cuts at random, so that clusters above the limit drain."""
    regrouping = _regrouping(problem, state, budget, lambda _: None)
    lost = regrouping.lost()
    for _ in range(_PASSES_PER_GENERATOR * len(lost)):
        if all(cluster.bit_count() <= limit for cluster in regrouping.clusters):
            break
        generator = rng.choice(lost)
        if len(touched := regrouping.disturbed(generator)) == 2:
            giver, taker = rng.sample(touched, 2)
            if giver.bit_count() > 2 and (giver.bit_count() > limit or taker.bit_count() < limit):
                rows = regrouping.taken_back(generator).rows
                vertex = 1 << rng.choice(bits_of(around(rows, taker) & giver))
                is_split = rank(rows[v] & giver & ~vertex for v in bits_of(taker | vertex)) == 1
                if is_split and regrouping.move(generator, taker | vertex):
                    lost = regrouping.lost()
                yield
    return regrouping.state


def _regrouping(
    problem: ClusteringProblem, state: Lagrangian, budget: int, divide: Divider
) -> Regrouping:
    return Regrouping(problem.rows, state, divide, budget if problem.by_rank else None)


def _in_one(sizes: Sizes, limit: int, clusters: list[int]) -> int | None:
    return 0 if sizes.of_mask(sum(clusters)) <= limit else None


def _in_two(sizes: Sizes, limit: int, clusters: list[int]) -> int | None:
    both = sum(clusters)
    if len(clusters) == 2 or not limit < sizes.of_mask(both) <= 2 * limit:
        return _in_one(sizes, limit, clusters)
    side = sum(clusters[index] for index in fairest_subset(list(map(int.bit_count, clusters))))
    return side if max(sizes.of_mask(side), sizes.of_mask(both ^ side)) <= limit else None


def _unions(
    problem: ClusteringProblem, clusters: Collection[int], limit: int, spare: int, stars: list[int]
) -> Iterator[int]:
    """Unions of the smallest clusters, to be joined: one for each spare ancilla, and one for each
    cluster with a star, since a rank result pays to remove that anyway."""
    starred = 0
    for star in stars:
        starred |= star
    size = problem.sizes.of_mask
    guarded, most = problem.guarded, MOST_FLIPPED if problem.by_rank else limit
    left = sorted(clusters, key=lambda c: (c.bit_count(), not c & guarded, bool(c & starred), c))
    while left and (starred or spare > 0):
        union = next((cluster for cluster in left if cluster & starred), left[0])
        left.remove(union)
        taken, room = 0, limit - size(union)
        while taken < min(most, len(left)) and size(left[taken]) <= room:
            room -= size(left[taken])
            taken += 1
        lone = [cluster.bit_count() for cluster in left[taken : taken + 2]].count(1) == 1
        if lone and taken >= 2 and (spare > (not starred) or left[taken] & starred):
            taken -= 1  # Leave the last qubit a partner.
        if not (taken or starred):
            return
        union, left, spare = union + sum(left[:taken]), left[taken:], spare - (not starred)
        starred &= ~union
        yield union
