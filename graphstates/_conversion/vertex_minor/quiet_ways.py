"""Among the measurements that leave a target, those whose result depends on the fewest qubits."""

import heapq
import random
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from graphstates._conversion.clifford_frames import Rows
from graphstates._conversion.vertex_minor.minor_protocols import protocol_of_bases, protocol_of_plan
from graphstates._conversion.vertex_minor.minor_search import Plan, Removal, find_within
from graphstates._conversion.vertex_minor.obstructions import Target
from graphstates._conversion.vertex_minor.stabilizer_products import Products, factors_of
from graphstates._graphs.gf2 import bits_of
from graphstates._graphs.numbered import around, graph_of_rows, induced_rows, neighbour_lists
from graphstates._search.clock import STOPS, Clock
from graphstates._search.racing import Search, run_all, within
from simulate import Correction, Protocol
from simulate._support.graphs import Vertex, positions

#: The search tries so many corridors. Its work in microseconds is bounded by each outcome that the
#: first protocol reads, so that a small case stays quick, and in all.
_CORRIDORS, _WORK_PER_OUTCOME, _MOST_WORK = 24, 8000, 400_000


def quietest(
    first: Protocol,
    names: list[Vertex],
    rows: Rows,
    target: Target,
    rng: random.Random,
    clock: Clock,
) -> Protocol:
    """The first protocol, or one that reads fewer outcomes. When time is up, the best so far."""
    first = _without_idle_reads(first)
    if not (fewest := _outcomes_read(first)):
        return first
    neighbours, best = neighbour_lists(first.resource, names), dict[int, int]()

    def anneal(factors: dict[int, int]) -> Search[None]:
        nonlocal fewest, best
        products = Products(neighbours, target.size, factors)
        for work in products.quieten(rng):
            if products.heard < fewest:
                fewest, best = products.heard, products.bases()
            yield work

    def search() -> Search[None]:
        for attempt, kept in enumerate(_quiet_corridors(rows, target, rng)):
            yield 2 * len(rows)
            bases = "".join(rng.sample("XYZ", 3)) if attempt else "XYZ"
            if plan := (yield from find_within(rows, kept, target, bases)):
                plan = _with_x_along_paths(plan, rng.choice((1, 1, 0.5)) if attempt else 1, rng)
                yield 100 * len(kept)
                yield from anneal(_factors(plan, rows, target))
            if not attempt:
                yield from anneal(factors_of(first, positions(names)))

    with suppress(*STOPS):
        work = min(_MOST_WORK, _WORK_PER_OUTCOME * fewest)
        run_all([within(work, search())], clock.check, lambda: None)
    if not best:
        return first
    named = {names[qubit]: basis for qubit, basis in best.items()}
    found = _without_idle_reads(protocol_of_bases(first.resource, first.target, named))
    return min(first, found, key=_outcomes_read)


def _without_idle_reads(protocol: Protocol) -> Protocol:
    """An outcome that only calls for a stabilizer of the target need not be read."""
    flipped: defaultdict[Vertex, set[Vertex]] = defaultdict(set)
    for qubit, correction in protocol.corrections.items():
        for source in correction.z_from:
            flipped[source] ^= {qubit}
        for source in correction.x_from:
            flipped[source] ^= set(protocol.target[qubit])
    if not (idle := {source for source, stabilizers in flipped.items() if not stabilizers}):
        return protocol
    corrections = {
        qubit: Correction(c.gate, c.x_from - idle, c.z_from - idle)
        for qubit, c in protocol.corrections.items()
    }
    return replace(protocol, corrections=corrections)


def _outcomes_read(protocol: Protocol) -> int:
    return len({q for c in protocol.corrections.values() for q in c.x_from | c.z_from})


def _with_x_along_paths(plan: Plan, share: float, rng: random.Random) -> Plan:
    """Where a leaf takes its hub's place, measure the hub in X and not in Y: the graph is the same.

    Along a path of X measurements, a qubit beside two of them often drops out.
    """
    removals = [
        Removal((*steps, hub), hub)
        if len(steps) == 2 and rng.random() < share
        else Removal(steps, hub)
        for steps, hub in plan.removals
    ]
    return Plan(plan.kept, removals)


def _factors(plan: Plan, rows: Rows, target: Target) -> dict[int, int]:
    """Those of the plan's protocol. The qubits outside its corridor are no factors."""
    inside = graph_of_rows(induced_rows(rows, plan.kept), range(len(plan.kept)))
    wanted = graph_of_rows(target.rows, range(target.size))
    protocol = protocol_of_plan(inside, wanted, Plan(list(inside), plan.removals), list(inside))
    return factors_of(protocol, dict(enumerate(plan.kept)))


def _quiet_corridors(rows: Rows, target: Target, rng: random.Random) -> Iterator[list[int]]:
    """Trees through the target's components that pass few neighbours, each a little different."""
    for attempt in range(_CORRIDORS):
        kept = target.mask
        for component in target.components:
            first, *ends = rng.sample(bits_of(component), component.bit_count())
            tree = 1 << first
            for end in ends:
                tree |= _quiet_path(rows, end, tree, kept, rng, attempt % 3 / 2)
            kept |= tree
        if attempt % 4 == 3:  # A tree alone does not always hold the target.
            kept |= around(rows, kept) & rng.getrandbits(len(rows))
        yield bits_of(kept)


def _quiet_path(
    rows: Rows, start: int, goal: int, kept: int, rng: random.Random, noise: float
) -> int:
    """The path to the goal whose vertices bring the fewest new neighbours, as far as steps show."""
    queue, came_from = [(0.0, start, start)], dict[int, int]()
    while queue:
        cost, vertex, before = heapq.heappop(queue)
        if vertex in came_from:
            continue
        came_from[vertex] = before
        if goal >> vertex & 1:
            path = 1 << vertex
            while vertex != start:
                vertex = came_from[vertex]
                path |= 1 << vertex
            return path
        for other in bits_of(rows[vertex]):
            if other not in came_from:
                # A neighbour that is shared with the last but one drops out, and a vertex that
                # is in use already is hard to pass through.
                shared = (rows[other] & rows[before]).bit_count() - 1 if before != vertex else 0
                step = max(0.5, (rows[other] & ~rows[vertex]).bit_count() - 2 * shared)
                step += 4 * (kept >> other & 1)
                heapq.heappush(queue, (cost + step * (1 + noise * rng.random()), other, vertex))
    return 0
