"""Deliveries on a network: the route of each pair, and the memories that the sites set aside."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from simulate._delivery.delivery_data import MEASUREMENTS, PAIR, PREPARE, TWO_QUBIT_GATES
from simulate._network.fibre_routes import Fibre, Network, SitePath
from simulate._network.schemes import Part
from simulate._support.graphs import Edge, Vertex


class PairRoute(NamedTuple):
    """One pair, from end to end."""

    part: int
    halves: tuple[int, ...]
    path: SitePath
    edges: tuple[Edge, ...]
    fibres: tuple[Fibre, ...]

    @property
    def links(self) -> int:
        return sum(fibre.links for fibre in self.fibres)

    @property
    def length_km(self) -> float:
        return sum(fibre.length_km for fibre in self.fibres)

    @property
    def keeps_pairs(self) -> bool:
        """Whether a link that has its pair never has to start again."""
        can_fail = self.links > 1 and any(fibre.swap_success < 1 for fibre in self.fibres)
        return not can_fail and all(fibre.cutoff_ms == float("inf") for fibre in self.fibres)

    @property
    def nests(self) -> bool:
        return self.links > 2 and any(fibre.nested_swaps for fibre in self.fibres)


class Operation(NamedTuple):
    """A step of a part, on the qubits of the whole schedule."""

    gate: str
    qubits: tuple[int, ...]
    part: int


class Claim(NamedTuple):
    """Memories that a site sets aside: for a route at a place on its path, or else for a qubit."""

    site: Vertex
    size: int
    route: int | None
    place: int
    """The place on the route's path, or the qubit."""
    in_turn: bool = False
    """Whether the second link at a swap waits for the first, for lack of room for both."""


class Schedule:
    """Parts that are delivered at the same time. `taken` memories are not theirs to use.

    Each site grants its claims in the order of the steps. The earliest step that has not run then
    waits for no later one, so there is no deadlock if the steps fit when they run one by one.
    """

    def __init__(
        self, parts: Sequence[Part], network: Network, taken: Mapping[Vertex, int] | None = None
    ) -> None:
        self.parts, self.network = parts, network
        self.limits = {s: n - (taken or {}).get(s, 0) for s, n in network.memories.items()}
        self.sites: list[Vertex] = []
        """The site of each circuit qubit."""
        self.offsets: list[int] = []
        self.outputs: dict[Vertex, int] = {}
        self.operations: list[Operation] = []
        self.routes: list[PairRoute] = []
        for number, part in enumerate(parts):
            self._add(number, part)
        self.links = sum(route.links for route in self.routes)
        self.claims: list[Claim] = []
        self.least_memories: Counter[Vertex] = Counter()
        self._claim_memories()

    def _add(self, number: int, part: Part) -> None:
        offset = len(self.sites)
        self.offsets.append(offset)
        self.sites += part.delivery.circuit_sites
        self.outputs |= {name: offset + qubit for name, qubit in part.delivery.outputs.items()}
        for gate, own, path in part.delivery.steps:
            qubits = tuple(offset + qubit for qubit in own)
            self.operations.append(Operation(gate, qubits, number))
            if gate == PAIR:
                edges = tuple(self.network.along(path))
                fibres = tuple(map(self.network.fibres.__getitem__, edges))
                self.routes.append(PairRoute(number, qubits, path, edges, fibres))

    def _claim_memories(self) -> None:
        """Run the steps one by one. A link with r rounds of purification holds r + 1 pairs."""
        held, least = Counter[Vertex](), self.least_memories
        routes = iter(enumerate(self.routes))
        for gate, qubits, _ in self.operations:
            if gate == PAIR:
                number, route = next(routes)
                sizes, keeps = [0, *(f.purify + 1 for f in route.fibres), 0], route.keeps_pairs
                for place, site in enumerate(route.path):
                    before, after = sizes[place : place + 2]
                    tight = max(before, after + 1) if before and after and keeps else before + after
                    least[site] = max(least[site], held[site] + tight)
                    in_turn = held[site] + before + after > self.limits.get(site, float("inf"))
                    size = tight if in_turn else before + after
                    self.claims.append(Claim(site, size, number, place, in_turn))
            elif gate == PREPARE:
                self.claims.append(Claim(self.sites[qubits[0]], 1, None, qubits[0]))
            for site in map(self.sites.__getitem__, qubits):
                held[site] += (gate in (PAIR, PREPARE)) - (gate in MEASUREMENTS)
                least[site] = max(least[site], held[site])

    @property
    def shortages(self) -> dict[Vertex, int]:
        """The sites that have too few memories, with the number that each lacks."""
        lacks = ((site, self.least_memories[site] - limit) for site, limit in self.limits.items())
        return {site: count for site, count in lacks if count > 0}

    @cached_property
    def owners(self) -> dict[int, Vertex]:
        """The qubit of the state that a circuit qubit is, or that a half first has a gate with."""
        owners = {qubit: name for name, qubit in self.outputs.items()}
        outputs = set(owners)
        unused = {half for route in self.routes for half in route.halves} - outputs
        for gate, qubits, _ in self.operations:
            for half, other in (qubits, qubits[::-1]) if gate in TWO_QUBIT_GATES else ():
                if half in unused and other in outputs:
                    owners[half] = owners[other]
                unused.discard(half)
        return owners

    def served(self, route: PairRoute) -> tuple[Vertex, ...]:
        """The qubits of an edge, or the one that is teleported."""
        return tuple(self.owners[half] for half in route.halves if half in self.owners)

    @cached_property
    def timed_steps(self) -> list[Operation]:
        """With a limit on memories, the steps that run at times of their own."""
        kinds = (*TWO_QUBIT_GATES, *MEASUREMENTS) if self.limits else ()
        return [operation for operation in self.operations if operation.gate in kinds]

    @property
    def time_columns(self) -> int:
        """The times of a shot: of the parts, and with a limit of the routes and the steps."""
        return len(self.parts) + (len(self.routes) + len(self.timed_steps)) * bool(self.limits)

    @cached_property
    def is_independent(self) -> bool:
        """Whether each link's first pair counts, whatever the other links do."""
        crossings = Counter(edge for route in self.routes for edge in route.edges)
        fibres = ((self.network.fibres[edge], count) for edge, count in crossings.items())
        return (
            not self.limits
            and not any(fibre.purify or (fibre.modes and count > 1) for fibre, count in fibres)
            and all(route.keeps_pairs and not route.nests for route in self.routes)
        )
