"""The modules of a machine, and the sums of ranks by which the annealing judges a placement."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

from graphstates._distribution.links import AllLinked, Links
from graphstates._distribution.spanning_trees import ROOT, cheapest_paths, subtrees
from graphstates._graphs.gf2 import bits_of, mask_of

if TYPE_CHECKING:
    from graphstates._kernels.placement_annealing import Machine

# With more modules there are too many blocks between two of them, and then too many distances.
_MOST_MODULES_PAIRED, _MOST_MODULES = 200, 1000


class Modules(NamedTuple):
    """Some sites are modules. The others hold no qubit of the state, but pass pairs on."""

    links: Links
    #: For each site.
    capacities: Sequence[int]
    #: The site of each qubit that must stay there.
    pinned: Mapping[int, int]

    def in_order(self) -> list[int]:
        """The order in which to fill the modules: large ones first, and each next to the last."""
        distance = self.links.distance
        left = [site for site, capacity in enumerate(self.capacities) if capacity]
        if isinstance(self.links, AllLinked):
            return sorted(left, key=lambda site: -self.capacities[site])
        order = [max(left, key=lambda s: (self.capacities[s], max(distance(s, o) for o in left)))]
        left.remove(order[0])
        while left:
            order.append(min(left, key=lambda s: (distance(order[-1], s), -self.capacities[s])))
            left.remove(order[-1])
        return order

    def machines(self, order: list[int]) -> list["Machine"]:
        """The costs of a spanning tree, and of paying each block between two modules on its own.

        Either can be reached. The first is exact on a forest. Modules are numbered in `order`.
        """
        from graphstates._kernels.placement_annealing import Block, Machine

        if len(order) > _MOST_MODULES:
            return []
        links = self.links
        costs = [[links.distance(site, other) for other in order] for site in order]
        unit = sum(min(filter(None, row), default=1) for row in costs) / len(order)
        distances = [[cost / unit for cost in row] for row in costs]
        hub = links.centre({site: self.capacities[site] for site in order})
        parents, everything = cheapest_paths(links, hub), (1 << len(order)) - 1
        cuts: Counter[int] = Counter()
        for site, below in enumerate(subtrees(parents)):
            side = mask_of(index for index, module in enumerate(order) if below >> module & 1)
            if parents[site] != ROOT and 0 < side < everything:
                cuts[side] += links.cost(site, parents[site])
        kinds = [[Block(bits_of(s), bits_of(everything ^ s), c / unit) for s, c in cuts.items()]]
        if not links.is_forest and len(order) <= _MOST_MODULES_PAIRED:
            pairs = combinations(range(len(order)), 2)
            kinds.insert(0, [Block([a], [b], distances[a][b]) for a, b in pairs])
        capacities = [self.capacities[site] for site in order]
        return [Machine(capacities, blocks, distances) for blocks in kinds]
