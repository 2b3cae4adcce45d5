"""Two ways to list the states that a budget reaches within a size limit.

docs/proofs/groups.md says when each is complete.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from graphstates._clustering.partition_cost import severing_steps
from graphstates._clustering.problem import ClusteringProblem
from graphstates._clustering.witnesses.joining import joined, joining_cost
from graphstates._graphs.gf2 import bits_of, rank
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import around, component_masks
from graphstates._graphs.sizes import Sizes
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
    #: Between `inside` and `outside`.
    cut_rank: int = 0


def kernel_outcomes(
    problem: ClusteringProblem,
    budget: int,
    limit: int,
    clock: Clock,
    to_beat: Callable[[], tuple[int, int]] | None = None,
) -> Iterator[Lagrangian | None]:
    """The states that the exact search ends in, and None for each slice.

    They are all there are, up to twins, if one ancilla fewer is too few even with stars. One that
    spends every ancilla is left out unless its qubits alone and clusters are below `to_beat`.
    """
    balanced = problem.untouched.largest <= _FEW_CLUSTERS * limit
    decision = problem.packed.decision(
        budget, limit, clock, by_rank=problem.by_rank, balanced=balanced
    )
    while not decision.refuted:
        if to_beat and problem.sizes.is_plain:
            decision.pass_over(*to_beat())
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

    def may_do(settled: tuple[int, ...], unsettled: int) -> bool:
        alone = [cluster for cluster in settled if cluster.bit_count() == 1]
        fewest = len(settled) + -(-sizes.of_mask(unsettled) // limit)
        return not sum(alone) & problem.guarded and wanted((len(alone), fewest))

    sizes, everything = problem.sizes, (1 << problem.size) - 1
    tree = DepthFirst(_Node(Lagrangian(problem.rows), budget, ()))
    for steps, node in enumerate(tree, 1):
        if steps % _STEPS_PER_SLICE == 0:
            yield None
        state, left, settled, inside, outside, _ = node
        unsettled = everything ^ sum(settled)
        if not (left and unsettled):  # With no ancilla left, the clusters are what they are.
            rest = component_masks(state.rows, unsettled)
            fits = sizes.largest_in(state.rows) <= limit
            is_wanted = fits and may_do((*settled, *rest), 0)
            if is_wanted and not (problem.by_rank and state.z_only_stabilizers()):
                yield state
        elif not inside:
            if may_do(settled, unsettled):
                tree.branch([_Node(state, left, settled, inside=unsettled & -unsettled)])
        elif unsettled != inside | outside:
            tree.branch(_growing(node, unsettled, limit, sizes))
        elif may_do((*settled, inside), outside):
            tree.branch(_severing(node, problem.by_rank))


def _growing(node: _Node, unsettled: int, limit: int, sizes: Sizes) -> Iterator[_Node]:
    """Place one more vertex, a neighbour if there is one, while the cut stays affordable."""
    state, budget, settled, inside, outside, _ = node
    free = unsettled & ~inside & ~outside
    near = around(state.rows, inside) & free or free
    vertex = near & -near
    choices = [(inside | vertex, outside), (inside, outside | vertex)]
    is_full = sizes.of_mask(inside) >= limit + sizes.has_ties  # A party's other qubits are free.
    for grown, rest in [(inside, outside | free)] if is_full else choices:
        if (cut_rank := rank([state.rows[v] & rest for v in bits_of(grown)])) <= budget:
            yield _Node(state, budget, settled, grown, rest, cut_rank)


def _severing(node: _Node, by_rank: bool) -> Iterator[_Node]:
    """One step on the cluster's cut; or, once that is severed, join what it fell into."""
    state, budget, settled, inside, outside, cut_rank = node
    if cut_rank:
        for after in severing_steps(state, inside):
            yield _Node(after, budget - 1, settled, inside, outside, cut_rank - 1)
    elif (cost := joining_cost(state, inside, by_rank=by_rank)) <= budget:
        state = joined(state, inside, by_rank=by_rank) if cost else state
        yield _Node(state, budget - cost, (*settled, inside))
