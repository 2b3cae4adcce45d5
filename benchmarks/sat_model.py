"""Ancilla integrity as a direct SAT model: the baseline, and a second opinion on optima.

Each vertex picks a bin, and a bit for each ancilla. Between bins, the adjacency matrix must equal
the sum of the ancillas' patterns (docs/proofs/many-ancillas.md).
"""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import combinations, product

import networkx as nx
from pysat.card import CardEnc, EncType
from pysat.solvers import Cadical195


class _Formula:
    def __init__(self) -> None:
        self.clauses: list[list[int]] = []
        self._used = 0

    def variables(self, number: int) -> list[int]:
        self._used += number
        return list(range(self._used - number + 1, self._used + 1))

    def one_hot(self, options: int) -> list[int]:
        choice = self.variables(options)
        self.clauses += [choice, *([-a, -b] for a, b in combinations(choice, 2))]
        return choice

    def all_of(self, *literals: int) -> int:
        (result,) = self.variables(1)
        self.clauses += [[result, *(-x for x in literals)], *([-result, x] for x in literals)]
        return result

    def same_choice(self, first: list[int], second: list[int]) -> int:
        (result,) = self.variables(1)
        for a, b in zip(first, second, strict=True):
            self.clauses += [[-a, -b, result], [-a, b, -result]]
        return result

    def at_most(self, literals: list[int], bound: int) -> None:
        encoded = CardEnc.atmost(literals, bound, top_id=self._used, encoding=EncType.totalizer)
        self.clauses += encoded.clauses
        self._used = max(self._used, encoded.nv)

    def parity_unless(self, excuse: int, terms: list[int], odd: bool) -> None:
        for signs in product((1, -1), repeat=len(terms)):
            if signs.count(-1) % 2 != odd:
                self.clauses.append([excuse, *(s * t for s, t in zip(signs, terms, strict=True))])


def _shapes(k: int, by_rank: bool) -> Iterator[tuple[int, bool]]:
    """The number of stars, and whether the rest are pairs. With one flip, pairs become flips."""
    for stars in [0] if by_rank else reversed(range(k + 1)):
        yield stars, False
        if stars < k and (k - stars) % 2 == 0:
            yield stars, True


def _satisfiable(graph: nx.Graph, k: int, limit: int, stars: int, paired: bool) -> bool:
    formula, vertices = _Formula(), list(graph)
    # Two bins of at most half the limit could be merged.
    bins = min(len(graph), 1 + (len(graph) - 1) // (limit // 2 + 1))
    bin_of = {v: formula.one_hot(bins) for v in vertices}
    for b in range(bins):
        formula.at_most([bin_of[v][b] for v in vertices], limit)
    for b, (place, v) in product(range(1, bins), enumerate(vertices)):  # Bins open in order.
        formula.clauses.append([-bin_of[v][b], *(bin_of[u][b - 1] for u in vertices[:place])])
    joined = {v: formula.variables(k) for v in vertices}
    hubs = [formula.one_hot(bins) for _ in range(stars)]
    in_hub = {v: [formula.same_choice(hub, bin_of[v]) for hub in hubs] for v in vertices}
    for u, v in combinations(vertices, 2):
        terms = []
        for a in range(k):
            partner = stars + ((a - stars) ^ 1) if paired and a >= stars else a
            at_hub = [-formula.all_of(-in_hub[u][a], -in_hub[v][a])] if a < stars else []
            terms.append(formula.all_of(joined[u][a], joined[v][partner], *at_hub))
        formula.parity_unless(
            formula.same_choice(bin_of[u], bin_of[v]), terms, graph.has_edge(u, v)
        )
    with Cadical195(bootstrap_with=formula.clauses) as solver:
        return bool(solver.solve())


def sat_integrity(graph: nx.Graph, k: int, *, by_rank: bool = False) -> int:
    """The optimum, by bisection on the size of the largest cluster."""

    def reachable(limit: int) -> bool:
        return any(_satisfiable(graph, k, limit, *shape) for shape in _shapes(k, by_rank))

    largest = max(map(len, nx.connected_components(graph)))
    return bisect_left(range(largest), True, lo=1, key=reachable)
