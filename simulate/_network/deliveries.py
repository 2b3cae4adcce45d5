"""Sampling deliveries: the waits decide each pair's error, and stim carries it to the target.

A channel is kept as the factors by which it shrinks X, Y and Z, since those multiply in a row.
On the pair |00⟩ + |11⟩ an error on either half, or on a pair swapped into it, acts alike.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import stim
from numpy.typing import NDArray

from simulate._network.delivery_plan import DeliveryPlan, PairRoute
from simulate._network.time_tally import TimeTally
from simulate._network.waiting import Chains, Floats, round_ends, sample_births, storage_times
from simulate._noise.noise_model import NoiseModel
from simulate._noise.noisy_circuit import Local, NoisyCircuit, RemoteCz, link_channel
from simulate._support.errors import InputError
from simulate._support.graphs import positions

_MOST_SHOTS_A_BATCH = 1 << 15
_PAIRS_A_BATCH = 1 << 21


class ShotRecipe(NamedTuple):
    """All that a worker needs to run shots of one plan."""

    chains: Chains
    pairs_per_shot: float
    decay_per_ms: Floats
    """For each link, 1 / lifetime."""
    dephasing_per_ms: Floats
    """For each link's first and second qubit, 1 / T2."""
    new_pair: Floats
    """For each route, the channel of all its errors that do not depend on the waits."""
    struck: list[tuple[int, int]]
    """For each route, the qubits that its pair's X and Z errors end up on."""
    teleports: bool
    outcomes_ms: Floats
    """For each round, how long its last outcome travels."""
    qubits: int
    preparation: str
    completion: str
    cluster_sizes: list[int]


class Batch(NamedTuple):
    """Some shots of one plan. Its seed does not depend on who runs it."""

    recipe: ShotRecipe
    shots: int
    seed: tuple[int, ...]


class Tally(NamedTuple):
    """What some shots showed, in a size that does not grow with their number."""

    delivery: TimeTally
    completion: TimeTally
    """Up to the arrival of the last outcome of the delivery itself."""
    failures: NDArray[np.int64]
    """The shots that spoil each cluster, and last those that spoil any."""
    storage: Floats
    """The time that halves of pairs were stored: in ms, in lifetimes, and in units of T2."""

    def merged(self, other: "Tally") -> "Tally":
        return Tally(
            self.delivery.merged(other.delivery),
            self.completion.merged(other.completion),
            self.failures + other.failures,
            self.storage + other.storage,
        )


def batches(plan: DeliveryPlan, shots: int, seed: tuple[int, ...]) -> Iterator[Batch]:
    """The shots in pieces of bounded time and memory."""
    recipe = _recipe(plan)
    work = recipe.pairs_per_shot + 4 * len(plan.routes) + recipe.qubits
    size = max(1, min(_MOST_SHOTS_A_BATCH, int(_PAIRS_A_BATCH / max(work, 1))))
    for index, start in enumerate(range(0, shots, size)):
        yield Batch(recipe, min(size, shots - start), (*seed, index))


def run_batch(batch: Batch) -> Tally:
    """Sample the waits, then the errors."""
    recipe, shots = batch.recipe, batch.shots
    rng = np.random.default_rng(batch.seed)
    most_pairs = int(100 * (shots + 10) * (recipe.pairs_per_shot + 1))
    births = sample_births(recipe.chains, shots, rng, most_pairs).times
    if births.shape[1] < shots:
        raise InputError("some deliveries practically never end; raise cutoff_ms or swap_success")
    ends = round_ends(recipe.chains, births)
    storage = _storage(recipe, births, ends)
    x_errors, z_errors = _pair_errors(recipe.new_pair, storage[1], storage[2], rng)
    return Tally(
        TimeTally.of(ends.max(axis=0, initial=0)),
        TimeTally.of((ends + recipe.outcomes_ms[:, None]).max(axis=0, initial=0)),
        _failures(recipe, x_errors, z_errors, rng),
        storage.sum(axis=(1, 2)),
    )


def _storage(recipe: ShotRecipe, births: Floats, ends: Floats) -> Floats:
    """The three sums of `Tally.storage`, for each route and shot."""
    starts = recipe.chains.route_starts
    storage = np.zeros((3, len(starts) - 1, births.shape[1]))
    dephases = recipe.dephasing_per_ms.any()
    for end, routes in zip(ends, pairwise(recipe.chains.round_starts), strict=True):
        for route in range(*routes):
            links = slice(starts[route], starts[route + 1])
            first, second = storage_times(births[links], end)
            if dephases:
                storage[2, route] = _weighted(recipe.dephasing_per_ms[links, 0], first)
                storage[2, route] += _weighted(recipe.dephasing_per_ms[links, 1], second)
            first += second
            storage[0, route] = first.sum(axis=0)
            storage[1, route] = _weighted(recipe.decay_per_ms[links], first)
    return storage


def _weighted(weights: Floats, rows: Floats) -> Floats:
    """A matrix product would start threads, whose number sways the rounding."""
    total: Floats = np.einsum("i,ij->j", weights, rows)
    return total


def _pair_errors(
    new_pair: Floats, lifetimes: Floats, dephasings: Floats, rng: np.random.Generator
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Whether each route's pair has an X error in each shot, and whether a Z error."""
    # Four times the unit interval is cut into X, Y, Z and no error, in this order.
    draws = 4 * rng.random(lifetimes.shape)
    # Most draws lie above the sum of the errors' chances, and need no exponential.
    suspects = np.nonzero(
        draws < (3 - new_pair.sum(axis=1))[:, None] + 3 * (lifetimes + dephasings)
    )
    draw, decay = draws[suspects], np.exp(-lifetimes[suspects])
    transverse = decay * np.exp(-dephasings[suspects])
    x, y, z = new_pair[suspects[0]].T * (transverse, transverse, decay)
    x_errors, z_errors = np.zeros((2, *draws.shape), dtype=bool)
    x_errors[suspects] = draw < 2 - 2 * z
    z_errors[suspects] = (draw >= 1 + x - y - z) & (draw < 3 - x - y - z)
    return x_errors, z_errors


def _failures(
    recipe: ShotRecipe,
    x_errors: NDArray[np.bool_],
    z_errors: NDArray[np.bool_],
    rng: np.random.Generator,
) -> NDArray[np.int64]:
    if not recipe.cluster_sizes:
        return np.zeros(1, dtype=np.int64)
    shots = x_errors.shape[1]
    x_flips, z_flips = np.zeros((2, recipe.qubits, shots), dtype=bool)
    for route, (by_x, by_z) in enumerate(recipe.struck):
        # Teleportation hands a pair's error on. A remote CZ turns either kind into a Z.
        (x_flips if recipe.teleports else z_flips)[by_x] ^= x_errors[route]
        z_flips[by_z] ^= z_errors[route]
    simulator = stim.FlipSimulator(
        batch_size=shots,
        disable_stabilizer_randomization=True,  # The protocol is verified for every outcome.
        seed=int(rng.integers(1 << 63)),
    )
    simulator.do(stim.Circuit(recipe.preparation))
    if recipe.teleports:
        simulator.broadcast_pauli_errors(pauli="X", mask=x_flips)
    simulator.broadcast_pauli_errors(pauli="Z", mask=z_flips)
    simulator.do(stim.Circuit(recipe.completion))
    starts = np.cumsum([0, *recipe.cluster_sizes[:-1]])
    spoilt = np.bitwise_or.reduceat(simulator.get_detector_flips(bit_packed=True), starts)
    spoilt = np.vstack([spoilt, np.bitwise_or.reduce(spoilt)])
    counts: NDArray[np.int64] = np.unpackbits(spoilt, 1, shots, "little").sum(1, dtype=np.int64)
    return counts


def _recipe(plan: DeliveryPlan) -> ShotRecipe:
    protocol, network = plan.protocol, plan.network
    noise, number = network.noise, positions(protocol.resource)
    local = plan.local
    read = [
        qubit for cluster in protocol.clusters for qubit in sorted(cluster, key=number.__getitem__)
    ]
    circuit = NoisyCircuit(protocol, read, held=not plan.on_demand)
    teleports = plan.scheme == "factory"
    stored = {
        qubit: _stored_channel(ms / network.links.lifetime_ms, ms / local[qubit].t2_ms)
        for qubit, ms in plan.ready_ms.items()
    }
    dephasing = np.full((plan.links, 2), 1 / noise.t2_ms)
    for route, (start, end) in zip(plan.routes, pairwise(plan.chains.route_starts), strict=True):
        dephasing[end - 1, 1] = 1 / local[route.qubits[-1]].t2_ms
        if not teleports:
            dephasing[start, 0] = 1 / local[route.qubits[0]].t2_ms
    return ShotRecipe(
        chains=plan.chains,
        pairs_per_shot=plan.trial.pairs_per_shot,
        decay_per_ms=np.array([1 / f.lifetime_ms for r in plan.routes for f, _ in r.each_link()]),
        dephasing_per_ms=dephasing,
        new_pair=np.array([_new_pair(r, noise, teleports) for r in plan.routes]).reshape(-1, 3),
        struck=[(number[route.qubits[-1]], number[route.qubits[0]]) for route in plan.routes],
        teleports=teleports,
        outcomes_ms=np.array([max(map(plan.outcomes_ms, routes)) for routes in plan.rounds]),
        qubits=len(number),
        preparation=circuit.preparation(local, None if teleports else _remote_cz(plan, local)),
        completion=circuit.completion(local, stored),
        cluster_sizes=[len(cluster) for cluster in protocol.clusters],
    )


def _new_pair(route: PairRoute, noise: NoiseModel, teleports: bool) -> Floats:
    """The links' own errors, and a Bell measurement for each swap and for the teleportation."""
    werner = math.prod(((4 * f.pair_fidelity - 1) / 3) ** f.links for f in route.fibres)
    x, y, z = link_channel(noise)
    link = 1 - 2 * np.array([y + z, x + z, x + y])
    outcome = 1 - 2 * noise.measurement_error
    bell = (1 - 16 / 15 * noise.cz_error) * np.array([outcome, outcome**2, outcome])
    channel: Floats = werner * link**route.links * bell ** (route.links - 1 + teleports)
    return channel


def _stored_channel(lifetimes: float, dephasings: float) -> tuple[float, float, float]:
    """The probabilities of X, Y and Z after so long in memory."""
    flip = -math.expm1(-lifetimes) / 4
    return flip, flip, flip - math.exp(-lifetimes) * math.expm1(-dephasings) / 2


def _remote_cz(plan: DeliveryPlan, local: Local) -> RemoteCz:
    """The gates that use up each pair, on two qubits of its own. Only their errors matter here."""
    number, error = positions(plan.protocol.resource), plan.network.noise.cz_error
    gates = {}
    for index, route in enumerate(plan.routes):
        u, v = (number[qubit] for qubit in route.qubits)
        wrong_u, wrong_v = (local[qubit].measurement_error for qubit in route.qubits)
        near = len(number) + 2 * index
        far = near + 1
        gates[u, v] = (
            f"CX {u} {near}\nCZ {far} {v}\nDEPOLARIZE2({error!r}) {u} {near} {far} {v}\n"
            f"M({wrong_u!r}) {near}\nMX({wrong_v!r}) {far}\nCZ rec[-2] {v} rec[-1] {u}\n"
        )
    return gates
