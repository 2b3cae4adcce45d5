"""A state whose qubits have sites: the cut-rank of each set of sites."""

from collections.abc import Sequence
from functools import cached_property

from graphstates._graphs.gf2 import bits_of, mask_of, rank
from graphstates._graphs.numbered import around, component_masks

_MOST_RANKS_KEPT = 500_000


def held_by_sites(site_of: Sequence[int], sites: int) -> list[int]:
    """The qubits of each site."""
    held = [0] * sites
    for qubit, site in enumerate(site_of):
        held[site] |= 1 << qubit
    return held


def sites_of(qubits: int, site_of: Sequence[int], held: Sequence[int]) -> int:
    """The sites that hold any of the qubits."""
    sites = 0
    while qubits:
        site = site_of[qubits.bit_length() - 1]
        sites |= 1 << site
        qubits &= ~held[site]
    return sites


class SiteRanks:
    """The ranks are the same for all locally equivalent graphs."""

    def __init__(self, rows: Sequence[int], site_of: Sequence[int], sites: int) -> None:
        self._site_of, self._held = site_of, held_by_sites(site_of, sites)
        self._rows = [row & ~self._held[site] for row, site in zip(rows, site_of, strict=True)]
        self._outward = [
            [self._rows[q] for q in bits_of(own) if self._rows[q]] for own in self._held
        ]
        #: The sites that are entangled with others.
        self.busy = mask_of(site for site, outward in enumerate(self._outward) if outward)
        self._known: dict[int, int] = {}
        #: The work done so far, in microseconds.
        self.work = 0

    def rank(self, sites: int) -> int:
        """The cut-rank between these sites and the others."""
        sites = min(sites & self.busy, ~sites & self.busy, key=int.bit_count)
        if sites not in self._known:
            if len(self._known) >= _MOST_RANKS_KEPT:
                self._known.clear()
            members = bits_of(sites)
            outside = ~sum(self._held[site] for site in members)
            rows = [row & outside for site in members for row in self._outward[site]]
            self._known[sites] = found = rank(rows)
            self.work += 4 + len(rows) * (4 + min(found, 30)) // 8
        return self._known[sites]

    def outward_qubits(self, site: int) -> int:
        """How many of the site's qubits have a neighbour elsewhere."""
        return len(self._outward[site])

    @cached_property
    def groups(self) -> list[int]:
        """The finest division of the busy sites over which the state is a product."""
        reached = (around(self._rows, own) for own in self._held)
        return component_masks([sites_of(q, self._site_of, self._held) for q in reached], self.busy)
