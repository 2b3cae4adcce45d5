"""Two ways to list the states that a budget reaches within a size limit.

docs/proofs/groups.md says when each is complete.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from graphstates._clustering.exact_decision import Decision
from graphstates._clustering.partition_cost import severing_steps
from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.witnesses.joining import joined, joining_cost
from graphstates._graphs.gf2 import bits_of, rank
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import around, component_masks
from graphstates._search.clock import Clock
from graphstates._search.depth_first import DepthFirst

_STEPS_PER_SLICE, _FEW_CLUSTERS = 200, 4


class _Node(NamedTuple):
    """The `settled` clusters are finished. The next holds all of `inside` and none of `outside`."""

    state: Lagrangian
    budget: int
    settled: tuple[int, ...]
    inside: int = 0
    outside: int = 0


def kernel_outcomes(
    problem: ClusteringProblem, budget: int, limit: int, clock: Clock
) -> Iterator[Lagrangian | None]:
    """The states that the exact search ends in, and None for each slice. They are all there are,
    up to twins, if stars are allowed and one ancilla fewer is too few."""
    balanced = problem.untouched.largest <= _FEW_CLUSTERS * limit
    decision = Decision(
        problem.packed, budget, limit, clock, by_rank=problem.by_rank, balanced=balanced
    )
    while not decision.refuted:
        decision.advance()
        yield decision.found
        decision.resume()


def every_outcome(
    problem: ClusteringProblem, budget: int, limit: int, wanted: Callable[[tuple[int, int]], bool]
) -> Iterator[Lagrangian | None]:
    """States with clusters within the limit and no guarded qubit alone, and None for each slice.

    It is slow, but settles one cluster after another and pays for joining it, and so misses no
    partition. `wanted` prunes: it is asked about lower bounds on the qubits alone and the clusters.
    """
    everything = (1 << problem.size) - 1
    tree = DepthFirst(_Node(Lagrangian(problem.rows), budget, ()))
    for steps, node in enumerate(tree, 1):
        if steps % _STEPS_PER_SLICE == 0:
            yield None
        unsettled = everything ^ sum(node.settled)
        if node.inside and unsettled == node.inside | node.outside:
            tree.branch(_severing(node, problem.by_rank))
        elif node.inside:
            tree.branch(_growing(node, unsettled, limit))
        elif _may_do(problem, node.settled, unsettled.bit_count(), limit, wanted):
            if unsettled:
                tree.branch(_starting(node, unsettled, limit, problem.by_rank))
            else:
                yield node.state


def _may_do(
    problem: ClusteringProblem,
    settled: tuple[int, ...],
    unsettled: int,
    limit: int,
    wanted: Callable[[tuple[int, int]], bool],
) -> bool:
    alone = [cluster for cluster in settled if cluster.bit_count() == 1]
    fewest = len(settled) + -(-unsettled // limit)
    return not sum(alone) & problem.guarded and wanted((len(alone), fewest))


def _starting(node: _Node, unsettled: int, limit: int, by_rank: bool) -> Iterator[_Node]:
    """Open the next cluster. With no ancilla left, the clusters are what they are."""
    if node.budget:
        yield node._replace(inside=unsettled & -unsettled)
        return
    clusters = component_masks(node.state.rows, unsettled)
    if max(map(int.bit_count, clusters)) <= limit and not (
        by_rank and node.state.z_only_stabilizers()
    ):
        yield node._replace(settled=(*node.settled, *clusters))


def _growing(node: _Node, unsettled: int, limit: int) -> Iterator[_Node]:
    """Place one more vertex, a neighbour if there is one, while the cut stays affordable."""
    state, budget, _, inside, outside = node
    free = unsettled & ~inside & ~outside
    near = around(state.rows, inside) & free or free
    vertex = near & -near
    choices = [(inside | vertex, outside), (inside, outside | vertex)]
    for grown, rest in choices if inside.bit_count() < limit else [(inside, outside | free)]:
        if _cut_rank(state, grown, rest) <= budget:
            yield node._replace(inside=grown, outside=rest)


def _severing(node: _Node, by_rank: bool) -> Iterator[_Node]:
    """One step on the cluster's cut; or, once that is severed, join what it fell into."""
    state, budget, settled, inside, outside = node
    if _cut_rank(state, inside, outside):
        for after in severing_steps(state, inside):
            yield node._replace(state=after, budget=budget - 1)
    elif (cost := joining_cost(state, inside, by_rank=by_rank)) <= budget:
        state = joined(state, inside, by_rank=by_rank) if cost else state
        yield _Node(state, budget - cost, (*settled, inside))


def _cut_rank(state: Lagrangian, inside: int, outside: int) -> int:
    return rank(state.rows[vertex] & outside for vertex in bits_of(inside))
