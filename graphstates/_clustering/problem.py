"""A graph in the forms that the clustering searches need, each made once."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from graphstates._clustering.exact_decision import PackedState
from graphstates._clustering.patterns import Flip, Pair, Pattern, Star, ancilla_count
from graphstates._clustering.transitions import patterns_to, state_after
from graphstates._cuts.vertex_separators import Packing
from graphstates._graphs.gf2 import bits_of, mask_of
from graphstates._graphs.lagrangian import Lagrangian
from graphstates._graphs.numbered import component_masks
from graphstates._graphs.sizes import Sizes, TiedGraph
from graphstates._graphs.traversal import Neighbours, components
from graphstates._kernels.slices import MAX_EXACT_VERTICES
from graphstates._splits.best_splits import best_ancilla, best_flip

if TYPE_CHECKING:
    from graphstates._clustering.sweep.plan import SweepPlan

_MOST_TIDYING_STEPS = 30_000


class Solution(NamedTuple):
    """Patterns, and a size that no cluster exceeds after them."""

    patterns: Sequence[Pattern]
    largest: int

    @property
    def ancillas(self) -> int:
        return ancilla_count(self.patterns)


class ClusteringProblem:
    """The graph to cluster. With `by_rank`, solutions may not use stars.

    With `keep_entangled`, the final answer may leave no vertex alone that has an edge. The
    unconstrained searches ignore that, and so serve as its lower bound. Clusters are measured by
    `sizes`.
    """

    def __init__(
        self,
        neighbours: Neighbours,
        *,
        by_rank: bool,
        keep_entangled: bool = False,
        sizes: Sizes | None = None,
    ) -> None:
        self.neighbours, self.by_rank, self.size = neighbours, by_rank, len(neighbours)
        self.keep_entangled, self.sizes = keep_entangled, sizes or Sizes(self.size)
        self.has_rows = self.size <= MAX_EXACT_VERTICES

    @cached_property
    def rows(self) -> list[int]:
        return [mask_of(around) for around in self.neighbours]

    @cached_property
    def guarded(self) -> int:
        """The vertices that may not end up alone."""
        return mask_of(v for v, row in enumerate(self.rows) if row) if self.keep_entangled else 0

    def strands(self, clusters: Iterable[int]) -> bool:
        """Whether a guarded vertex is alone."""
        return any(cluster.bit_count() == 1 and cluster & self.guarded for cluster in clusters)

    @cached_property
    def packed(self) -> PackedState:
        return PackedState(Lagrangian(self.rows), self.sizes)

    @property
    def has_met_kernel(self) -> bool:
        """Whether the exact search was needed so far. If not, it may not be worth loading."""
        return "packed" in vars(self)

    @cached_property
    def tied(self) -> TiedGraph:
        return self.sizes.tied(self.neighbours)

    @cached_property
    def packing(self) -> Packing:
        return Packing(self.tied)

    @cached_property
    def sweep_plan(self) -> "SweepPlan":
        from graphstates._clustering.sweep.plan import SweepPlan  # One ancilla never needs it.

        return SweepPlan(self.neighbours)

    @cached_property
    def untouched(self) -> Solution:
        """The solution without ancillas."""
        return Solution([], self.sizes.largest_without(self.neighbours, ()))

    @cached_property
    def one_ancilla(self) -> Solution:
        """The optimal solution for one ancilla if sizes are plain, and otherwise a fair one."""
        return self._measured(self._best_step(self.neighbours))

    @cached_property
    def one_entangling_ancilla(self) -> Solution:
        """The same among those that leave no entangled qubit alone."""
        return self._measured(self._best_step(self.neighbours, keep_entangled=True))

    def _measured(self, counted: Solution) -> Solution:
        """A solution whose size counts qubits, in the problem's own sizes."""
        if self.sizes.is_plain:
            return counted
        if not self.has_rows:
            return self.untouched
        largest = self.sizes.largest_in(state_after(self.rows, counted.patterns).rows)
        return (
            counted._replace(largest=largest)
            if largest < self.untouched.largest
            else self.untouched
        )

    def _best_step(self, neighbours: Neighbours, *, keep_entangled: bool = False) -> Solution:
        if self.by_rank:
            basis, (joined, largest) = "Y", best_flip(neighbours, keep_entangled=keep_entangled)
        else:
            joined, basis, largest = best_ancilla(neighbours, keep_entangled=keep_entangled)
        return Solution([(Flip if basis == "Y" else Star)(joined)] if joined else [], largest)

    def reaching(self, goal: Lagrangian) -> Solution:
        """The solution that leaves this state."""
        return Solution(
            patterns_to(self.rows, goal, by_rank=self.by_rank), self.sizes.largest_in(goal.rows)
        )

    def greedy_steps(self, start: Lagrangian) -> Iterator[Lagrangian]:
        """Spend one ancilla after another, each optimally on the largest cluster."""
        state = start.copy()
        while (part := max(component_masks(state.rows), key=int.bit_count)).bit_count() > 1:
            if state.rows == self.rows and self.one_ancilla.patterns:
                (pattern,) = self.one_ancilla.patterns
            else:
                rows = (r & ~(1 << v) if part >> v & 1 else 0 for v, r in enumerate(state.rows))
                (pattern,) = self._best_step([bits_of(row) for row in rows]).patterns
            (state.flip if isinstance(pattern, Flip) else state.star)(mask_of(pattern[0]))
            yield state

    def isolating(self, vertices: Sequence[int]) -> Solution:
        """Cut the network at these vertices: with a star each, or else with flips and pairs."""
        if not self.by_rank:
            largest = max(
                self.sizes.heaviest, self.sizes.largest_without(self.neighbours, vertices)
            )
            return Solution([Star([vertex]) for vertex in vertices], largest)
        parts = components(self.neighbours, vertices)
        part_of = {vertex: index for index, part in enumerate(parts) for vertex in part}
        patterns: list[Pattern] = []
        for vertex in vertices:  # Edges to vertices that come later are left to those.
            around = [other for other in self.neighbours[vertex] if other in part_of]
            touched = sorted({part_of[other] for other in around}, key=lambda i: len(parts[i]))
            if not 1 <= len(touched) <= 2:
                touched = [len(parts), *touched]
                parts.append([])
            part_of[vertex] = touched[0]
            parts[touched[0]].append(vertex)
            foreign = [other for other in around if part_of[other] != touched[0]]
            if foreign:
                # A flip also joins the neighbours, which is harmless inside one cluster.
                patterns.append(
                    Flip([vertex, *foreign]) if len(touched) == 2 else Pair([vertex], foreign)
                )
        return Solution(patterns, self.sizes.largest(parts))

    def without_idle_ancillas(self, solution: Solution) -> Solution:
        """Leave out each pattern that the largest cluster does not depend on."""
        patterns = list(solution.patterns)
        if len(patterns) < 2 or len(patterns) ** 2 * self.size > _MOST_TIDYING_STEPS:
            return solution
        for pattern in solution.patterns:
            others = [other for other in patterns if other is not pattern]
            rows = state_after(self.rows, others).rows
            fits = self.sizes.largest_in(rows) <= solution.largest
            if fits and not (self.guarded and self.strands(component_masks(rows))):
                patterns = others
        return Solution(patterns, solution.largest)
