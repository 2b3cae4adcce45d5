"""From what a sweep could not rule out to a protocol."""

import random
from collections import Counter
from collections.abc import Generator
from itertools import islice

from graphstates._clustering.groups.partition_search import PartitionSearch
from graphstates._clustering.patterns import Star
from graphstates._clustering.problem import ClusteringProblem, Solution
from graphstates._clustering.transitions import state_after
from graphstates._graphs.traversal import Neighbours, components
from graphstates._kernels.sweep.sweep import Candidate
from graphstates._search.clock import Clock

_PRICING_SLICES = 400


def colours_of(neighbours: Neighbours, candidate: Candidate) -> list[int]:
    """The number of each vertex's cluster. A deleted vertex is a cluster of its own."""
    links = _without(neighbours, candidate.deleted)
    for core in candidate.cores:
        for vertex, colour in core.items():
            links[vertex].difference_update(core)
            links[vertex].update(other for other in core if core[other] == colour)
    colours = [0] * len(links)
    for colour, cluster in enumerate(components(links)):
        for vertex in cluster:
            colours[vertex] = colour
    return colours


def solution_of(
    problem: ClusteringProblem, candidate: Candidate, rng: random.Random
) -> Generator[None, None, Solution]:
    """Patterns that leave the candidate's clusters. They may cost more than the sweep hoped."""
    if not candidate.cores:
        return problem.isolating(candidate.deleted)
    colours = colours_of(problem.neighbours, candidate)
    rest = _without(problem.neighbours, candidate.deleted)
    pricing = PartitionSearch(rest, colours, Clock(None), rng)
    yield from islice(pricing.job(), _PRICING_SLICES)
    pricing.collect()
    patterns = [*pricing.bounds.witness, *(Star([vertex]) for vertex in candidate.deleted)]
    if not problem.by_rank:
        return Solution(patterns, max(Counter(colours).values()))
    if not problem.has_rows:
        return problem.untouched
    return problem.reaching(state_after(problem.rows, patterns))


def _without(neighbours: Neighbours, deleted: list[int]) -> list[set[int]]:
    gone = set(deleted)
    return [set() if v in gone else set(around) - gone for v, around in enumerate(neighbours)]
