"""Taking a graph state apart, site by site. Run backwards, the moves are a delivery.

Edges within a site are free, and are dropped as soon as they arise. A site first adds its rows to
each other until only independent ones are left. Each of those then goes as a star, or is teleported
to another site. Stars alone give patterns along Steiner trees, and teleportations alone give a
spanning tree at its cut-ranks. docs/proofs/bell-pairs.md proves each move.
"""

import copy
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple, Self, TypeAlias

from graphstates._distribution.links import Links
from graphstates._distribution.site_ranks import held_by_sites, sites_of
from graphstates._graphs.gf2 import bits_of, combine, dependencies, lowest_bit, mask_of, rank
from graphstates._graphs.numbered import around, complement_at

#: Up to this many rows, the sums of two are tried as stars too.
_MOST_ROWS_PAIRED = 16


class Turn(NamedTuple):
    """A site's rows go as stars if that costs at most `limit` each, and otherwise to `heir`.

    The heir may be the site itself. With `flips`, a star becomes a flip if that sheds edges.
    """

    site: int
    heir: int
    limit: float = math.inf
    flips: bool = False


#: A number stands for a local complementation at that qubit.
Plan: TypeAlias = Sequence[Turn | int]


class FanOut(NamedTuple):
    """CX and then CZ from each of the controls, which share a site, to sets of qubits."""

    controls: int
    x: int
    z: int


class Teleport(NamedTuple):
    """The delivery sends the qubit to this site."""

    qubit: int
    site: int


class Complement(NamedTuple):
    """One-qubit gates that complement a qubit's neighbourhood."""

    qubit: int
    neighbours: int


Move: TypeAlias = FanOut | Teleport | Complement


class _Star(NamedTuple):
    """A sum of a site's rows. With the rows of `helpers` added, it reaches fewer sites."""

    price: int
    weight: int
    summed: int
    helpers: int


class Dismantling:
    """What is left of a graph, and the `moves` that have led there."""

    def __init__(self, rows: Sequence[int], site_of: Sequence[int], links: Links) -> None:
        self._rows, self._links = list(rows), links
        #: Where each qubit is now, which at the end is where the delivery makes it.
        self.site_of = list(site_of)
        self._held = held_by_sites(site_of, links.size)
        self.moves: list[Move] = []
        #: The links' costs, about the number of two-qubit gates, and microseconds of work.
        self.cost = self.gates = self.work = 0
        for qubit in range(len(rows)):
            self._drop_local_edges(qubit)

    def after(self, plan: Plan) -> Self:
        """A copy that has followed the plan. Whatever the plan leaves then goes as stars."""
        twin = copy.copy(self)
        twin._rows, twin._held = self._rows.copy(), self._held.copy()
        twin.site_of, twin.moves = self.site_of.copy(), self.moves.copy()
        twin.work = 20 + len(self._rows) // 8
        for step in plan:
            if isinstance(step, Turn):
                twin._take(step)
            else:
                twin._complement(step)
        for qubit, site in enumerate(twin.site_of):
            if twin._rows[qubit]:
                twin._take(Turn(site, site))
        return twin

    def _take(self, turn: Turn) -> None:
        site, rows = turn.site, self._rows
        if not (qubits := self._packed(site)):
            return
        stars = self._cheapest_basis(site, qubits, turn.limit)
        if len(stars) == len(qubits) and self._went_by_blocks(site, qubits, stars):
            return
        for _, summed, centre in stars:
            for other in bits_of(summed ^ 1 << centre):
                self._toggle(centre, rows[other])
            self._record(FanOut(1 << centre, summed ^ 1 << centre, 0))
        for star, _, centre in stars:
            if turn.flips and not star.helpers and self._flip_sheds_edges(centre):
                self._complement(centre)
            reached = (rows[centre] ^ combine(rows, star.helpers)) & ~(1 << centre)
            self._record(FanOut(1 << centre, star.helpers, reached))
            self.cost += self._price(site, star.helpers | reached)
            self._toggle(centre, rows[centre])
        if turn.heir != site:
            self._teleport([qubit for qubit in qubits if rows[qubit]], site, turn.heir)

    def _packed(self, site: int) -> list[int]:
        """Clear each row that is a sum of lighter ones, and return the qubits that are left."""
        rows = self._rows
        qubits = sorted(filter(rows.__getitem__, bits_of(self._held[site])), key=self._weight)
        self.work += 2 + 2 * len(qubits)
        for selection in dependencies([rows[qubit] for qubit in qubits]):
            *terms, cleared = (qubits[index] for index in bits_of(selection))
            self._record(FanOut(1 << cleared, mask_of(terms), 0))
            self._toggle(cleared, rows[cleared])
        return [qubit for qubit in qubits if rows[qubit]]

    def _cheapest_basis(
        self, site: int, qubits: list[int], limit: float
    ) -> list[tuple[_Star, int, int]]:
        """Independent stars within the limit, chosen greedily, which is best in a matroid.

        With each come the rows to add up once the earlier ones are changed, and where to put them.
        """
        chosen: list[tuple[_Star, int, int]] = []
        centres = 0
        for star in sorted(s for s in self._stars(site, qubits, limit) if s.price <= limit):
            summed = star.summed
            for _, earlier, centre in chosen:
                if summed >> centre & 1:
                    summed ^= earlier ^ 1 << centre
            self.work += 1 + len(chosen) // 8
            if free := summed & ~centres:
                centres |= free & -free
                chosen.append((star, summed, lowest_bit(free)))
                if len(chosen) == len(qubits):
                    break
        return chosen

    def _stars(self, site: int, qubits: list[int], limit: float) -> Iterator[_Star]:
        rows, held, dearest = self._rows, self._held, 0
        for qubit in qubits:
            dearest = max(dearest, price := self._price(site, rows[qubit]))
            yield _Star(price, self._weight(qubit), 1 << qubit, 0)
        if dearest <= self._links.cheapest or limit < self._links.cheapest:
            return
        for u, v in combinations(qubits if len(qubits) <= _MOST_ROWS_PAIRED else (), 2):
            if rows[u] & rows[v]:
                row = rows[u] ^ rows[v]
                yield _Star(self._price(site, row), row.bit_count() + 1, 1 << u | 1 << v, 0)
        near = around(rows, mask_of(qubits))
        for other in bits_of(self._sites_of(near | around(rows, near)) & ~(1 << site)):
            if (price := self._links.distance(site, other)) < dearest and price <= limit:
                both = [*qubits, *filter(rows.__getitem__, bits_of(held[other]))]
                outside = ~(held[site] | held[other])
                self.work += 4 + len(both)
                for selection in dependencies([rows[qubit] & outside for qubit in both]):
                    terms = mask_of(both[index] for index in bits_of(selection))
                    if summed := terms & held[site]:
                        weight = terms.bit_count() + combine(rows, terms).bit_count() - 1
                        self.work += 5
                        yield _Star(price, weight, summed, terms ^ summed)

    def _went_by_blocks(
        self, site: int, qubits: list[int], stars: list[tuple[_Star, int, int]]
    ) -> bool:
        """Pay the rank of the block towards each other site, if that is cheaper than the stars."""
        rows, links = self._rows, self._links
        budget = sum(star.price for star, _, _ in stars)
        if len(qubits) == 1 or budget == len(qubits) * links.cheapest:
            return False
        others = bits_of(self._sites_of(around(rows, mask_of(qubits))))
        blocks = [[rows[qubit] & self._held[other] for qubit in qubits] for other in others]
        cost = sum(rank(b) * links.distance(site, o) for o, b in zip(others, blocks, strict=True))
        self.work += len(others) * (2 + len(qubits) // 2)
        if cost >= budget:
            return False
        self.cost += cost
        for block in blocks:
            controls = {index: 1 << qubit for index, qubit in enumerate(qubits)}
            for selection in dependencies(block):
                *terms, dependent = bits_of(selection)
                for index in terms:
                    controls[index] |= 1 << qubits[dependent]
                del controls[dependent]
            for index, mask in controls.items():
                self._record(FanOut(mask, 0, block[index]))
        for qubit in qubits:
            self._toggle(qubit, rows[qubit])
        return True

    def _teleport(self, qubits: Iterable[int], site: int, heir: int) -> None:
        for qubit in qubits:
            self.moves.append(Teleport(qubit, site))
            self.cost += self._links.distance(site, heir)
            self.gates += 1
            self.site_of[qubit] = heir
            self._held[site] ^= 1 << qubit
            self._held[heir] ^= 1 << qubit
            self._drop_local_edges(qubit)

    def _flip_sheds_edges(self, centre: int) -> bool:
        ends, change = self._rows[centre], 0
        for end in bits_of(ends):
            elsewhere = ends & ~self._held[self.site_of[end]]
            change += elsewhere.bit_count() - 2 * (self._rows[end] & ends).bit_count()
        return change < 0

    def _complement(self, qubit: int) -> None:
        if (neighbours := self._rows[qubit]).bit_count() > 1:
            self.moves.append(Complement(qubit, neighbours))
            complement_at(self._rows, qubit)
            for neighbour in bits_of(neighbours):
                self._drop_local_edges(neighbour)

    def _drop_local_edges(self, qubit: int) -> None:
        self.work += 1
        if local := self._rows[qubit] & self._held[self.site_of[qubit]]:
            self._record(FanOut(1 << qubit, 0, local))
            self._toggle(qubit, local)

    def _toggle(self, qubit: int, others: int) -> None:
        rows, bit = self._rows, 1 << qubit
        rows[qubit] ^= others
        for other in bits_of(others):
            rows[other] ^= bit
        self.work += 2 + others.bit_count() // 3

    def _record(self, move: FanOut) -> None:
        if move.x or move.z:
            self.moves.append(move)
            self.gates += sum(map(int.bit_count, move)) - 1

    def _price(self, site: int, qubits: int) -> int:
        sites = self._sites_of(qubits) | 1 << site
        self.work += 2 + sites.bit_count() // 2
        return self._links.joining_cost(sites)

    def _sites_of(self, qubits: int) -> int:
        return sites_of(qubits, self.site_of, self._held)

    def _weight(self, qubit: int) -> int:
        return self._rows[qubit].bit_count()
