"""Spanning trees of the sites, where each link carries the cut-rank of its two sides."""

import random
from collections import Counter
from itertools import pairwise

from graphstates._distribution.dismantling import Turn
from graphstates._distribution.links import Links
from graphstates._distribution.site_ranks import SiteRanks
from graphstates._graphs.gf2 import bits_of
from graphstates._search.racing import Search

ROOT = -1
_STEPS_PER_YIELD = 50


def cheapest_paths(links: Links, root: int) -> list[int]:
    """Each site's parent on its way to the root. Sites that cannot get there find another."""
    parents: dict[int, int] = {}
    for top in sorted(range(links.size), key=lambda site: site != root):
        if top not in parents:
            parents |= {s: ROOT if s == top else links.towards(top, s) for s in links.reached(top)}
    return [parents[site] for site in range(links.size)]


def leaves_first(parents: list[int]) -> list[int]:
    """The sites, each before its parent."""
    children = Counter(parents)
    order = [site for site in range(len(parents)) if not children[site]]
    for site in order:
        children[parents[site]] -= 1
        if parents[site] != ROOT and not children[parents[site]]:
            order.append(parents[site])
    return order


def subtrees(parents: list[int]) -> list[int]:
    """Each site with all that lie below it."""
    below = [1 << site for site in range(len(parents))]
    for site in leaves_first(parents):
        if parents[site] != ROOT:
            below[parents[site]] |= below[site]
    return below


def factory_site(links: Links, ranks: SiteRanks) -> int:
    """The site from which it is cheapest to teleport the qubits of the largest group."""
    if not ranks.busy:
        return 0
    group = bits_of(max(ranks.groups, key=int.bit_count))
    return links.centre({site: ranks.outward_qubits(site) for site in group})


class SpanningTree:
    """A tree for each part of the map, and its cost."""

    def __init__(self, parents: list[int], links: Links, ranks: SiteRanks) -> None:
        self._parents, self._links, self._ranks = parents, links, ranks
        self._below = subtrees(parents)
        self.cost = sum(map(self._cost_above, range(links.size), parents, self._below))

    def plan(self) -> list[Turn]:
        """The turns that cost no more than the tree. A site that only passes pairs on has none."""
        parents, busy = self._parents, self._ranks.busy
        used = [site for site in leaves_first(parents) if self._below[site] & busy]
        branches = Counter(parents[site] for site in used)
        stops = {s: None for s in used if busy >> s & 1 or branches[s] > 1 or parents[s] == ROOT}
        turns = []
        for site in stops:
            if (heir := parents[site]) != ROOT:
                while heir not in stops:
                    heir = parents[heir]
                turns.append(Turn(site, heir, self._links.distance(site, heir)))
        return turns

    def anneal(self, steps: int, heat: float, rng: random.Random) -> Search["SpanningTree"]:
        """Exchange one link at a time while the heat falls to 0, and return the best tree seen."""
        best, work = (self.cost, self._parents.copy()), -self._ranks.work
        for step in range(steps):
            changes = self._exchange(rng)
            rise = sum(
                self._cost_above(*new) - self._cost_above(new[0], self._parents[new[0]], old)
                for new, old in ((change, self._below[change[0]]) for change in changes)
            )
            if rise <= heat * (1 - step / steps) * rng.expovariate(1):
                self.cost += rise
                for site, parent, below in changes:
                    self._parents[site], self._below[site] = parent, below
                if self.cost < best[0]:
                    best = (self.cost, self._parents.copy())
            work += 6 + 5 * len(changes)
            if step % _STEPS_PER_YIELD == 0:
                yield work + self._ranks.work
                work = -self._ranks.work
        return SpanningTree(best[1], self._links, self._ranks)

    def _exchange(self, rng: random.Random) -> list[tuple[int, int, int]]:
        """A random link comes in, and one on its cycle goes: the new parents and subtrees."""
        parents, below = self._parents, self._below
        site = rng.randrange(len(parents))
        other = rng.choice(self._links.neighbours(site) or [site])
        if other == parents[site] or not (climb := self._climb(site, other)):
            return []
        count = rng.randint(1, len(climb))
        turned, moved = climb[:count], below[climb[count - 1]]
        changes = [(site, other, moved)]
        changes += [(up, down, moved ^ below[down]) for down, up in pairwise(turned)]
        others = climb[count:] + self._climb(other, site)
        return changes + [(each, parents[each], below[each] ^ moved) for each in others]

    def _climb(self, site: int, other: int) -> list[int]:
        """The site and its ancestors, as long as the other does not lie below them."""
        sites = []
        while not self._below[site] >> other & 1:
            sites.append(site)
            site = self._parents[site]
        return sites

    def _cost_above(self, site: int, parent: int, below: int) -> int:
        return 0 if parent == ROOT else self._links.cost(site, parent) * self._ranks.rank(below)
