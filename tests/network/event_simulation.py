"""The network model from its definition: attempt by attempt, with the real gates in stim.

It shares only the routes and the order of the CZ gates with the product.
"""

import heapq
import itertools
import math
import random
from dataclasses import dataclass, replace

import networkx as nx
import stim

from simulate._model.cz_layers import cz_layers

ATTEMPT, EXPIRY = 0, 1  # At one moment, attempts end before pairs are dropped.


@dataclass(eq=False)
class Memory:
    qubit: int
    lifetime: float
    t2: float
    since: float = 0.0


@dataclass(eq=False)
class Link:
    values: dict
    duration: float
    chance: float
    left: Memory
    right: Memory
    pair: "Pair | None" = None


@dataclass(eq=False)
class Pair:
    links: list
    expires: float


class EventSimulation:
    """`run()` gives the delivery time, the response time and whether each cluster is right."""

    def __init__(self, protocol, topology, report, links, noise, seed=0):
        self.protocol, self.topology, self.report = protocol, topology, report
        self.links, self.noise, self.rng = links, noise, random.Random(seed)
        self.site = {q: site for site, needs in report.sites.items() for q in needs.qubits}
        self.numbers = itertools.count()
        self.prepared = {q: self._memory(links.lifetime_ms, q) for q in protocol.resource}
        self.chains = {route.qubits: self._chain(route) for route in report.routes}
        self.layers = [
            (protocol.qubits[u], protocol.qubits[v])
            for layer in cz_layers(protocol.resource)
            for u, v in layer
        ]
        self.distance = dict(nx.all_pairs_dijkstra_path_length(topology, weight="length_km"))
        self.stim = stim.TableauSimulator(seed=seed)
        self.size = next(self.numbers)

    def _own(self, qubit, name):
        return self.noise.parties.get(qubit, {}).get(name, getattr(self.noise, name))

    def _memory(self, lifetime, holder=None):
        return Memory(next(self.numbers), lifetime, self._own(holder, "t2_ms"))

    def _chain(self, route):
        chain = []
        for u, v in itertools.pairwise(route.sites):
            values = vars(self.links) | {"loss_db_per_km": self.noise.loss_db_per_km}
            values |= self.topology.edges[u, v]
            values |= self.links.fibres.get((u, v), self.links.fibres.get((v, u), {}))
            parts = max(1, math.ceil(values["length_km"] / values["repeater_km"]))
            km = values["length_km"] / parts
            duration = max(values["attempt_ms"], 2 * km / self.noise.speed_km_per_ms)
            chance = values["success"] * 10 ** (-km * values["loss_db_per_km"] / 10)
            for _ in range(parts):
                memories = [self._memory(values["lifetime_ms"]) for _ in "lr"]
                chain.append(Link(values, duration, chance, *memories))
        chain[-1].right.t2 = self._own(route.qubits[-1], "t2_ms")
        if self.report.scheme == "edges":
            chain[0].left.t2 = self._own(route.qubits[0], "t2_ms")
        return chain

    def _pauli(self, qubit, name):
        if name != "i":
            getattr(self.stim, name)(qubit)

    def _depolarize(self, chance, *qubits):
        if self.rng.random() < chance:
            names = self.rng.choice(list(itertools.product("ixyz", repeat=len(qubits)))[1:])
            for qubit, name in zip(qubits, names, strict=True):
                self._pauli(qubit, name)

    def _age(self, memory, now):
        waited, memory.since = now - memory.since, now
        if self.rng.random() > math.exp(-waited / memory.lifetime):
            self._pauli(memory.qubit, self.rng.choice("ixyz"))
        if self.rng.random() < (1 - math.exp(-waited / memory.t2)) / 2:
            self.stim.z(memory.qubit)

    def _gate(self, name, first, second):
        getattr(self.stim, name)(first, second)
        self._depolarize(self.noise.cz_error, first, second)

    def _measure(self, qubit, basis, holder=None):
        {"X": self.stim.h, "Y": self.stim.h_yz, "Z": lambda _: None}[basis](qubit)
        wrong = self.rng.random() < self._own(holder, "measurement_error")
        return self.stim.measure(qubit) ^ wrong

    def _teleport(self, source, half, destination):
        self._gate("cx", source, half)
        self._pauli(destination, "z" if self._measure(source, "X") else "i")
        self._pauli(destination, "x" if self._measure(half, "Z") else "i")

    def _schedule(self, time, kind, subject):
        heapq.heappush(self.events, (time, kind, next(self.numbers), subject))

    def _hold(self, links, expires):
        pair = Pair(links, expires)
        for link in links:
            link.pair = pair
        if expires < math.inf:
            self._schedule(expires, EXPIRY, pair)

    def _restart(self, links, now):
        for link in links:
            link.pair = None
            self._schedule(now + link.duration, ATTEMPT, link)

    def _attempt(self, link, now):
        if self.rng.random() >= link.chance:
            return self._restart([link], now)
        left, right = link.left.qubit, link.right.qubit
        self.stim.reset(left, right)
        self.stim.h(left)
        self.stim.cx(left, right)
        self._depolarize(1 - link.values["pair_fidelity"], left)
        self._depolarize_link(right)
        link.left.since = link.right.since = now
        return self._hold([link], now + link.values["cutoff_ms"])

    def _depolarize_link(self, qubit):
        noise = self.noise
        chances = [
            p + noise.depolarizing / 3 for p in (noise.pauli_x, noise.pauli_y, noise.pauli_z)
        ]
        self._pauli(qubit, self.rng.choices("xyzi", [*chances, 1 - sum(chances)])[0])

    def _swap_everywhere(self, chain, now):
        """A failure is known only after all swaps of this moment."""
        failed = []
        for before, after in itertools.pairwise(chain):
            if before.pair and after.pair and before.pair is not after.pair:
                self._age(before.right, now)
                self._age(after.left, now)
                far = after.pair.links[-1].right
                self._teleport(before.right.qubit, after.left.qubit, far.qubit)
                expires = min(before.pair.expires, after.pair.expires)
                self._hold(before.pair.links + after.pair.links, expires)
                chance = min(link.values["swap_success"] for link in (before, after))
                failed += [before] * (self.rng.random() >= chance)
        for link in failed:
            if link.pair:
                self._restart(link.pair.links, now)

    def _distribute(self):
        self.events, now, chains = [], 0.0, self.chains.values()
        self._restart([link for chain in chains for link in chain], now)
        while not all(chain[0].pair and chain[0].pair is chain[-1].pair for chain in chains):
            now, kind, _, subject = heapq.heappop(self.events)
            if kind == EXPIRY:
                if subject.links[0].pair is subject:
                    self._restart(subject.links, now)
                continue
            self._attempt(subject, now)
            while self.events and self.events[0][:2] == (now, ATTEMPT):
                self._attempt(heapq.heappop(self.events)[3], now)
            for chain in chains:
                self._swap_everywhere(chain, now)
        for chain in chains:
            self._age(chain[0].left, now)
            self._age(chain[-1].right, now)
        return now

    def _remote_cz(self, u, v):
        chain = self.chains[u, v]
        near, far = chain[0].left.qubit, chain[-1].right.qubit
        self._gate("cx", self.prepared[u].qubit, near)
        self._pauli(far, "x" if self._measure(near, "Z", u) else "i")
        self._gate("cz", far, self.prepared[v].qubit)
        self._pauli(self.prepared[u].qubit, "z" if self._measure(far, "X", v) else "i")

    def _make_resource(self, now):
        held = {}
        for qubit, memory in self.prepared.items():
            self.stim.reset_x(memory.qubit)
            self._depolarize(self._own(qubit, "gate_error"), memory.qubit)
            held[qubit] = replace(memory, since=now)
        for u, v in self.layers:
            if (u, v) in self.chains:
                self._remote_cz(u, v)
            else:
                self._gate("cz", held[u].qubit, held[v].qubit)
        for qubit, memory in held.items():
            if chain := self.chains.get((qubit,)):
                self._teleport(memory.qubit, chain[0].left.qubit, chain[-1].right.qubit)
                memory.qubit = chain[-1].right.qubit
        return held

    def run(self):
        protocol, speed = self.protocol, self.noise.speed_km_per_ms
        delivered = self._distribute()
        held = self._make_resource(delivered)
        choice = delivered + self.noise.hold_ms
        informed = dict.fromkeys(held, choice)
        for route in self.report.routes:
            km = nx.path_weight(self.topology, route.sites, "length_km")
            for qubit in route.qubits:
                informed[qubit] = max(informed[qubit], delivered + km / speed)

        outcomes = {}
        for qubit, basis in protocol.measurements.items():
            self._age(held[qubit], choice)
            outcomes[qubit] = self._measure(held[qubit].qubit, basis, qubit)
        last = choice
        for qubit in protocol.target:
            correction, number = protocol.corrections.get(qubit), held[qubit].qubit
            ready = informed[qubit]
            for source in correction.x_from | correction.z_from if correction else ():
                km = self.distance[self.site[source]][self.site[qubit]]
                ready = max(ready, informed[source] + km / speed)
            self._age(held[qubit], ready)
            last = max(last, ready)
            if correction:
                self.stim.do(stim.CircuitInstruction(correction.gate, [number]))
                for name, sources in (("x", correction.x_from), ("z", correction.z_from)):
                    self._pauli(number, name if sum(map(outcomes.get, sources)) % 2 else "i")
                self._depolarize(self._own(qubit, "gate_error"), number)
        right = [all(self._holds(q, held) for q in cluster) for cluster in protocol.clusters]
        return delivered, last - choice, right

    def _holds(self, qubit, held):
        generator = stim.PauliString(self.size)
        generator[held[qubit].qubit] = "X"
        for neighbour in self.protocol.target[qubit]:
            generator[held[neighbour].qubit] = "Z"
        return self.stim.peek_observable_expectation(generator) == 1
