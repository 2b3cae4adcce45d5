"""The network model from its definition: attempt by attempt, with the real gates in stim.

It shares only the deliveries with the product. Times are compared exactly, so the delays of a test
must be exact in binary.
"""

import itertools
import math
import random
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import networkx as nx
import stim

from simulate._network.study import Models, Study

TWO_QUBIT = ("CX", "CZ")


def deliveries(protocol, topology, links, noise, **options):
    """What the product chooses: the delivery in advance, and those of the parts on demand."""
    given = dict.fromkeys(("provider", "scheme", "sites", "routes", "shares", "progress")) | options
    study = Study(protocol, topology, **given, shots=1, seed=0, confidence=0.95)
    setting = study.setting(Models(links, noise, None))
    runs = (setting.ahead[0], setting.later[0])
    return [[part.delivery for part in run.plan.schedule.parts] for run in runs]


@dataclass(eq=False)
class Memory:
    qubit: int
    site: object
    lifetime: float
    t2: float
    since: float | None


@dataclass(eq=False)
class Pair:
    near: Memory
    far: Memory
    expires: float
    links: list
    rounds: int = 0
    known: float = 0.0
    failed: bool = False


@dataclass(eq=False)
class Link:
    values: dict
    km: float
    channel: object
    ends: list
    """For each end: its site or None, its lifetime and its T2."""
    slot: float = 0.0
    flight: float = 0.0
    chance: float = 0.0
    started: float | None = None
    stored: list = field(default_factory=list)
    pair: Pair | None = None
    in_turn: bool = False


@dataclass(eq=False)
class Route:
    part: int
    halves: tuple
    path: tuple
    links: list
    keeps: bool
    claims: list = field(default_factory=list)
    state: str = "waiting"


@dataclass(eq=False)
class Claim:
    site: object
    size: int
    link: Link | None = None
    """The link that starts at the site, if that swaps."""
    granted: bool = False


class EventSimulation:
    """`run()` gives the delivery time, the response time and the stabilizers that are flipped."""

    def __init__(self, protocol, topology, parts, links, noise, *, on_demand=False, seed=0):
        self.protocol, self.topology, self.parts = protocol, topology, parts
        self.links, self.noise, self.on_demand = links, noise, on_demand
        self.rng, self.stim = random.Random(seed), stim.TableauSimulator(seed=seed)
        limits = {s: links.sites.get(s, {}).get("memories", links.memories) for s in topology}
        self.limits = {site: limit for site, limit in limits.items() if limit is not None}
        self.distance = dict(nx.all_pairs_dijkstra_path_length(topology, weight="length_km"))
        # A circuit qubit is named by its part and its number there.
        self.steps = [
            (step.gate, tuple((n, q) for q in step.qubits), step.path)
            for n, part in enumerate(parts)
            for step in part.steps
        ]
        self.site = {(n, q): s for n, p in enumerate(parts) for q, s in enumerate(p.circuit_sites)}
        self.output = {name: (n, q) for n, p in enumerate(parts) for name, q in p.outputs.items()}
        self.owner = {qubit: name for name, qubit in self.output.items()}
        self.maker = dict(self.owner)
        for gate, halves, _ in self.steps:
            for half in halves if gate == "PAIR" else ():
                gates = (on for name, on, _ in self.steps if name in TWO_QUBIT and half in on)
                for other in set(next(gates, ())) - {half}:
                    if other in self.output.values():
                        self.owner.setdefault(half, self.owner[other])
                    elif half == halves[0]:
                        self.maker[other] = self.owner.get(halves[1])

    def _own(self, party, name):
        return self.noise.parties.get(party, {}).get(name, getattr(self.noise, name))

    def _lifetime(self, site, usual):
        return self.links.sites.get(site, {}).get("lifetime_ms", usual)

    def _route(self, halves, path):
        links = []
        for u, v in itertools.pairwise(path):
            values = vars(self.links) | {"loss_db_per_km": self.noise.loss_db_per_km}
            values |= self.topology.edges[u, v]
            values |= self.links.fibres.get((u, v), self.links.fibres.get((v, u), {}))
            count = max(1, math.ceil(values["length_km"] / values["repeater_km"]))
            stops = [u, *[None] * (count - 1), v]
            for place, sites in enumerate(itertools.pairwise(stops)):
                ends = [
                    [s, self._lifetime(s, values["lifetime_ms"]), self.noise.t2_ms] for s in sites
                ]
                shared = frozenset({(u, place), (v, count - 1 - place)})
                link = Link(values, values["length_km"] / count, values["modes"] and shared, ends)
                link.channel = link.channel or link
                link.flight = link.km / self.noise.speed_km_per_ms * (2 - values["midpoint"])
                link.slot = max(values["attempt_ms"], link.flight)
                link.chance = values["success"] * 10 ** (-link.km * values["loss_db_per_km"] / 10)
                links.append(link)
        for half, end in zip(halves, (links[0].ends[0], links[-1].ends[1]), strict=True):
            end[2] = self._own(self.owner.get(half), "t2_ms")
        fails = len(links) > 1 and any(link.values["swap_success"] < 1 for link in links)
        expires = any(link.values["cutoff_ms"] < math.inf for link in links)
        return Route(halves[0][0], halves, path, links, not (fails or expires))

    # Qubits and their errors.

    def _new(self, site, lifetime, t2, since):
        qubit = self.free.pop() if self.free else next(self.numbers)
        self.stim.reset(qubit)
        self.held[site] += 1
        assert self.held[site] <= self.limits.get(site, math.inf)
        return Memory(qubit, site, lifetime, t2, since)

    def _discard(self, *memories):
        for memory in memories:
            self.free.append(memory.qubit)
            self.held[memory.site] -= 1

    def _pauli(self, memory, name):
        if name != "i":
            getattr(self.stim, name)(memory.qubit)

    def _depolarize(self, chance, *memories):
        if self.rng.random() < chance:
            names = self.rng.choice(list(itertools.product("ixyz", repeat=len(memories)))[1:])
            for memory, name in zip(memories, names, strict=True):
                self._pauli(memory, name)

    def _age(self, now, *memories):
        for memory in memories:
            waited, memory.since = 0 if memory.since is None else now - memory.since, now
            if self.rng.random() > math.exp(-waited / memory.lifetime):
                self._pauli(memory, self.rng.choice("ixyz"))
            if self.rng.random() < (1 - math.exp(-waited / memory.t2)) / 2:
                self._pauli(memory, "z")

    def _gate(self, name, first, second):
        getattr(self.stim, name.lower())(first.qubit, second.qubit)
        self._depolarize(self.noise.cz_error, first, second)

    def _measure(self, memory, basis, party=None):
        {"X": self.stim.h, "Y": self.stim.h_yz, "Z": lambda _: None}[basis](memory.qubit)
        self._discard(memory)
        wrong = self.rng.random() < self._own(party, "measurement_error")
        return self.stim.measure(memory.qubit) ^ wrong

    def _correct(self, memory, correction, outcome):
        self.stim.do(stim.CircuitInstruction(correction.gate, [memory.qubit]))
        for name, sources in (("x", correction.x_from), ("z", correction.z_from)):
            self._pauli(memory, name if sum(map(outcome, sources)) % 2 else "i")

    # Links.

    def _make_pair(self, link, now):
        near, far = (self._new(*end, now - link.flight) for end in link.ends)
        self.stim.h(near.qubit)
        self.stim.cx(near.qubit, far.qubit)
        self._depolarize(1 - link.values["pair_fidelity"], near)
        noise = self.noise
        chances = [
            p + noise.depolarizing / 3 for p in (noise.pauli_x, noise.pauli_y, noise.pauli_z)
        ]
        self._pauli(far, self.rng.choices("xyzi", [*chances, 1 - sum(chances)])[0])
        link.stored.append(Pair(near, far, now + link.values["cutoff_ms"], [link]))

    def _attempts(self, links, now):
        successes = sum(
            self.rng.random() < links[0].chance for _ in range(links[0].values["modes"] or 1)
        )
        for link in links:
            if link.started is not None and link.started <= now - link.slot:
                while successes and len(link.stored) <= link.values["purify"]:
                    self._make_pair(link, now)
                    successes -= 1
                self._purify(link, now)

    def _purify(self, link, now):
        while link.started is not None:
            self._drop_stored(link, lambda pair: pair.failed and pair.known <= now)
            known = [pair for pair in link.stored if pair.known <= now]
            if done := [pair for pair in known if pair.rounds == link.values["purify"]]:
                link.stored.remove(done[0])
                self._drop_stored(link, lambda _: True)
                link.pair, link.started = done[0], None
                return
            alike = ((a, b) for a, b in itertools.combinations(known, 2) if a.rounds == b.rounds)
            kept, other = next(alike, (None, None))
            if kept is None:
                return
            self._age(now, kept.near, kept.far, other.near, other.far)
            self.stim.sqrt_x(kept.near.qubit, other.near.qubit)
            self.stim.sqrt_x_dag(kept.far.qubit, other.far.qubit)
            self._gate("CX", kept.near, other.near)
            self._gate("CX", kept.far, other.far)
            kept.failed = self._measure(other.near, "Z") != self._measure(other.far, "Z")
            kept.rounds, kept.known = kept.rounds + 1, now + link.km / self.noise.speed_km_per_ms
            kept.expires = min(kept.expires, other.expires)
            link.stored.remove(other)

    def _drop_stored(self, link, is_lost):
        for pair in list(filter(is_lost, link.stored)):
            link.stored.remove(pair)
            self._discard(pair.near, pair.far)

    def _lose(self, pair, started):
        self._discard(pair.near, pair.far)
        for link in pair.links:
            link.pair, link.started = None, started

    def _swap(self, route, before, after, now):
        left, right = before.pair, after.pair
        self._age(now, left.far, right.near)
        self._gate("CX", left.far, right.near)
        self._pauli(right.far, "z" if self._measure(left.far, "X") else "i")
        self._pauli(right.far, "x" if self._measure(right.near, "Z") else "i")
        pair = Pair(
            left.near, right.far, min(left.expires, right.expires), left.links + right.links
        )
        for link in pair.links:
            link.pair = pair
        for claim in route.claims:
            claim.size *= not (route.keeps and claim.link is after)
        return self.rng.random() < min(link.values["swap_success"] for link in (before, after))

    def _swap_at_once(self, route, now):
        """A failure is known only after all swaps of this moment."""
        failed = [
            before
            for before, after in itertools.pairwise(route.links)
            if before.pair and after.pair and before.pair is not after.pair
            if not self._swap(route, before, after, now)
        ]
        for link in failed:
            if link.pair:
                self._lose(link.pair, now)

    def _swap_nested(self, route, links, now):
        """Whether these links hold one pair, after the swaps of each half and then their own."""
        if not (links[0].pair and links[-1] in links[0].pair.links) and len(links) > 1:
            half = len(links) // 2
            sides = [self._swap_nested(route, side, now) for side in (links[:half], links[half:])]
            if all(sides) and not self._swap(route, links[half - 1], links[half], now):
                self._lose(links[0].pair, now)
        return bool(links[0].pair and links[-1] in links[0].pair.links)

    # Sites.

    def _set_claims(self):
        self.claims, self.claim_of, held = defaultdict(list), {}, Counter()
        routes = iter(self.routes)
        for gate, qubits, path in self.steps:
            route = next(routes) if gate == "PAIR" else None
            for site in path:
                into = [x for x in route.links if x.ends[1][0] == site]
                out = [x for x in route.links if x.ends[0][0] == site]
                sizes = [link.values["purify"] + 1 for link in into + out]
                claim = Claim(site, sum(sizes), out[0] if into and out else None)
                if held[site] + claim.size > self.limits.get(site, math.inf):
                    claim.size, claim.link.in_turn = max(sizes[0], sizes[1] + 1), True
                route.claims.append(claim)
                self.claims[site].append(claim)
            if route:
                self.claim_of |= zip(qubits, (route.claims[0], route.claims[-1]), strict=True)
            if gate == "RX":
                self.claim_of[qubits[0]] = Claim(self.site[qubits[0]], 1)
                self.claims[self.site[qubits[0]]].append(self.claim_of[qubits[0]])
            for qubit in qubits:
                held[self.site[qubit]] += (gate in ("PAIR", "RX")) - gate.startswith("M")

    def _grant(self, now):
        for site, claims in self.claims.items():
            used = 0
            for claim in claims:
                used += claim.size
                if used > self.limits.get(site, math.inf):
                    break
                claim.granted = True
        for route in self.routes:
            if route.state == "waiting" and all(claim.granted for claim in route.claims):
                route.state = "trying"
                for link in route.links:
                    link.started = None if link.in_turn else now
            for before, link in itertools.pairwise(route.links):
                if link.in_turn and before.pair:
                    link.in_turn, link.started = False, now

    def _hand_over(self, route, now):
        pair, route.state = route.links[0].pair, "done"
        self._age(now, pair.near, pair.far)
        for half, memory in zip(route.halves, (pair.near, pair.far), strict=True):
            memory.lifetime = self._lifetime(memory.site, self.links.lifetime_ms)
            self.memory[half] = memory
        for claim in route.claims:
            claim.size = int(claim.link is None)
        self.ends[route.part] = now

    def _run_steps(self, now):
        """Each step whose qubits are there and have had their earlier steps."""
        blocked, left = set(), []
        for step in self.todo:
            gate, qubits, _ = step
            first = qubits[0]
            is_open = self.limits or all(
                r.state == "done" for r in self.routes if r.part == first[0]
            )
            is_there = (
                self.claim_of[first].granted if gate == "RX" else set(qubits) <= {*self.memory}
            )
            if not (is_open and is_there and blocked.isdisjoint(qubits)):
                blocked.update(qubits)
                left.append(step)
            elif gate == "RX":
                site = self.site[first]
                lifetime = self._lifetime(site, self.links.lifetime_ms)
                t2 = self._own(self.owner.get(first), "t2_ms")
                memory = self.memory[first] = self._new(site, lifetime, t2, None)
                self.stim.h(memory.qubit)
                self._depolarize(self._own(self.maker.get(first), "gate_error"), memory)
            elif gate in TWO_QUBIT or gate.startswith("M"):
                memories = [self.memory[qubit] for qubit in qubits]
                self._age(now, *memories)
                self.ends[first[0]] = now
                if gate in TWO_QUBIT:
                    self._gate(gate, *memories)
                else:
                    self.outcome[first] = self._measure(*memories, gate[1], self.owner.get(first))
                    self.claim_of[first].size = 0
            else:
                self.stim.do(stim.CircuitInstruction(gate, [self.memory[first].qubit]))
        has_run, self.todo = len(left) < len(self.todo), left
        return has_run

    def _distribute(self):
        self.routes = [self._route(on, path) for gate, on, path in self.steps if gate == "PAIR"]
        self.todo = [step for step in self.steps if step[0] != "PAIR"]
        self._set_claims()
        channels, now = defaultdict(list), 0.0
        for link in (link for route in self.routes for link in route.links):
            channels[link.channel].append(link)
        while True:
            self._grant(now)
            while self._run_steps(now):
                self._grant(now)
            active = [route for route in self.routes if route.state == "trying"]
            links = [link for route in active for link in route.links]
            if not links:
                assert not self.todo
                return
            for link in links:
                self._drop_stored(link, lambda pair, now=now: pair.expires <= now)
                if link.pair and link.pair.expires <= now:
                    self._lose(link.pair, -math.inf)  # The attempt under way counts.
            pairs = [pair for link in links for pair in (*link.stored, link.pair) if pair]
            times = [(now // link.slot + 1) * link.slot for link in links]
            now = min(times + [t for p in pairs for t in (p.known, p.expires) if t > now])
            for link in links:
                self._purify(link, now)
            for members in channels.values():
                if now % members[0].slot == 0 and any(x.started is not None for x in members):
                    self._attempts(members, now)
            self._grant(now)
            for route in active:
                if len(route.links) > 2 and any(x.values["nested_swaps"] for x in route.links):
                    self._swap_nested(route, route.links, now)
                else:
                    self._swap_at_once(route, now)
            spanning = [
                r for r in active if r.links[0].pair and r.links[0].pair is r.links[-1].pair
            ]
            for route in spanning:
                if self.limits or all(r in spanning for r in active if r.part == route.part):
                    self._hand_over(route, now)

    def _informed(self, name):
        """When a qubit has heard the outcomes of its delivery."""
        (part, _), speed = self.output[name], self.noise.speed_km_per_ms
        kms = [
            nx.path_weight(self.topology, route.path, "length_km")
            for route in self.routes
            if name in map(self.owner.get, route.halves)
        ]
        if correction := self.parts[part].corrections.get(name):
            self._correct(
                self.memory[self.output[name]], correction, lambda q: self.outcome[part, q]
            )
            sources = (self.site[part, q] for q in correction.x_from | correction.z_from)
            kms += (self.distance[site][self.site[self.output[name]]] for site in sources)
        return self.ends[part] + max(kms, default=0) / speed

    def run(self, request=None):
        """`request` is the time of the request in a stream, from the start of this delivery."""
        self.numbers, self.free, self.held = itertools.count(), [], Counter()
        self.memory, self.outcome, self.ends = {}, {}, [0.0] * len(self.parts)
        self._distribute()
        protocol, delivered = self.protocol, max(self.ends)
        held = {name: self.memory[qubit] for name, qubit in self.output.items()}
        for name, (part, _) in self.output.items():
            self._age(self.ends[part], held[name])
        informed = {name: self._informed(name) for name in held}
        choice = (
            delivered + self.noise.hold_ms if request is None else max(request, *informed.values())
        )
        if self.on_demand:
            choice, protocol = 0.0, type(protocol)(protocol.target, {}, {}, protocol.target)
        outcomes, last = {}, choice
        for name, basis in protocol.measurements.items():
            self._age(choice, held[name])
            outcomes[name] = self._measure(held[name], basis, name)
        for name in protocol.target:
            correction, ready = protocol.corrections.get(name), max(choice, informed[name])
            for source in correction.x_from | correction.z_from if correction else ():
                km = self.distance[held[source].site][held[name].site]
                ready = max(ready, max(choice, informed[source]) + km / self.noise.speed_km_per_ms)
            self._age(ready, held[name])
            last = max(last, ready)
            if correction:
                self._correct(held[name], correction, outcomes.get)
                self._depolarize(self._own(name, "gate_error"), held[name])
        flipped = {name for name in protocol.target if not self._holds(name, held)}
        return delivered, last - (choice if request is None else request), flipped

    def _holds(self, qubit, held):
        generator = stim.PauliString(self.stim.num_qubits)
        generator[held[qubit].qubit] = "X"
        for neighbour in self.protocol.target[qubit]:
            generator[held[neighbour].qubit] = "Z"
        sign = self.stim.peek_observable_expectation(generator)
        assert sign
        return sign == 1
