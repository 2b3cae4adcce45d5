"""A protocol on a delivered resource: who waits for which message, and where errors strike."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from simulate._delivery.delivery_data import MEASUREMENTS, PAIR, PREPARE, TWO_QUBIT_GATES
from simulate._model.protocol_data import Correction, ProtocolData
from simulate._network.fibre_routes import hazard
from simulate._network.kernels import records as r
from simulate._network.schedule_tables import per_ms
from simulate._network.waiting import Trial
from simulate._support.cliffords import IMAGE, X, Z, clifford_number, pauli_number
from simulate._support.graphs import Vertex, positions

#: The X bit and the Z bit of each of I, X, Y and Z.
_BITS = (0, 1, 3, 2)


class DeliveryPlan:
    """A schedule, and the protocol that follows it. On demand that is the bare target."""

    def __init__(self, protocol: ProtocolData, trial: Trial, *, on_demand: bool) -> None:
        self.protocol, self.trial, self.on_demand = protocol, trial, on_demand
        self.schedule, self.network = trial.schedule, trial.schedule.network
        self.site = {name: self.schedule.sites[q] for name, q in self.schedule.outputs.items()}
        order = positions(protocol.resource).__getitem__
        self.cluster_qubits = [sorted(cluster, key=order) for cluster in protocol.clusters]

    @property
    def has_perfect_memories(self) -> bool:
        """Whether waiting does no harm anywhere."""
        network = self.network
        times = [network.links.lifetime_ms, network.noise.t2_ms]
        times += (fibre.lifetime_ms for route in self.schedule.routes for fibre in route.fibres)
        times += (network.lifetime_ms(claim.site) for claim in self.schedule.claims)
        return min(times + [network.of_qubit(q, "t2_ms") for q in self.site]) == math.inf

    @cached_property
    def informed_ms(self) -> dict[Vertex, float]:
        """For each qubit, the time from its delivery until it has heard the delivery's outcomes."""
        schedule, network = self.schedule, self.network
        informed = dict.fromkeys(self.site, 0.0)
        heard = {qubit: {site} for qubit, site in self.site.items()}
        for route in schedule.routes:
            for qubit in schedule.served(route):
                travel = route.length_km / network.noise.speed_km_per_ms
                informed[qubit] = max(informed[qubit], travel)
                heard[qubit] |= {route.path[0], route.path[-1]}
        for part in schedule.parts:
            for qubit, correction in part.delivery.corrections.items():
                sources = {part.delivery.circuit_sites[q] for q in _sources(correction)}
                for site in sources - heard[qubit]:
                    informed[qubit] = max(
                        informed[qubit], network.message_ms(site, self.site[qubit])
                    )
        return informed

    @cached_property
    def waits(self) -> dict[Vertex, tuple[float, float]]:
        """When each qubit is measured or corrected: so long after the choice, and after delivery.

        The later of the two counts.
        """
        informed = self.informed_ms
        waits = {qubit: (0.0, ms) for qubit, ms in informed.items()}
        waits |= dict.fromkeys(self.protocol.measurements, (0.0, 0.0))
        for qubit, correction in self.protocol.corrections.items():
            # An outcome can be read only by one who knows the Paulis that delivery left behind.
            for source in _sources(correction):
                travel = self.network.message_ms(self.site[source], self.site[qubit])
                after_choice, after_delivery = waits[qubit]
                waits[qubit] = (
                    max(after_choice, travel),
                    max(after_delivery, informed[source] + travel),
                )
        return waits

    def response_ms(self, hold_ms: float) -> float:
        """From a choice that comes so long after delivery to the last correction."""
        return max((max(own, late - hold_ms) for own, late in self.waits.values()), default=0.0)

    @cached_property
    def program(self) -> Any:
        """The operations that carry errors to the stabilizers of `cluster_qubits`."""
        return _Program(self).array()


def _sources(correction: Correction) -> frozenset[Any]:
    return correction.x_from | correction.z_from


class _Program:
    """Writes the operations. `_since` is the column of the time up to which a qubit is aged."""

    def __init__(self, plan: DeliveryPlan) -> None:
        self._plan, self._schedule, self._network = plan, plan.schedule, plan.network
        self._rows: list[tuple[float, ...]] = []
        self._since: dict[int, int] = {}

    def array(self) -> Any:
        self._deliver()
        self._run_protocol()
        number = self._schedule.outputs
        for u, v in self._plan.protocol.target.edges:
            self._add(r.CZ, number[u], number[v])
        for column, qubit in enumerate(q for part in self._plan.cluster_qubits for q in part):
            self._add(r.READ, number[qubit], column)
        return np.array(self._rows, r.OPERATION)

    def _add(
        self, kind: int, qubit: int, other: int = 0, pauli: int = 0, chance: float = 0
    ) -> None:
        self._rows.append((kind, qubit, other, pauli, 0, 0, hazard(chance), 0, 0, 0))

    def _own(self, qubit: int, name: str) -> float:
        return self._network.of_qubit(self._schedule.owners.get(qubit), name)

    def _store(self, qubit: int, column: int, wait: tuple[float, float] | None = None) -> None:
        """Age a qubit up to a column's time, and then for a wait. A prepared one starts there."""
        start, self._since[qubit] = self._since.get(qubit, column), column
        if wait or start != column:
            decay = per_ms(self._network.lifetime_ms(self._schedule.sites[qubit]))
            rates = decay, per_ms(self._own(qubit, "t2_ms"))
            kind = r.HOLD if wait else r.AGE
            self._rows.append((kind, qubit, 0, 0, start, column, *rates, *(wait or (0, 0))))

    def _clifford(self, qubit: int, gate: str) -> None:
        images = IMAGE[clifford_number(gate)]
        if (images[X][0], images[Z][0]) != (X, Z):
            self._add(r.CLIFFORD, qubit, pauli=_BITS[images[X][0]] + 4 * _BITS[images[Z][0]])

    def _measure(self, qubit: int, basis: str) -> None:
        chance = self._own(qubit, "measurement_error")
        self._add(r.MEASURE, qubit, pauli=_BITS[pauli_number(basis)], chance=chance)

    def _correct(self, qubit: int, gate: str, x_from: list[int], z_from: list[int]) -> None:
        self._clifford(qubit, gate)
        for pauli, sources in ((X, x_from), (Z, z_from)):
            for source in sorted(sources):
                self._add(r.FEED, qubit, source, _BITS[pauli])

    def _depolarize(self, qubit: int, chance: float) -> None:
        if chance:
            self._add(r.DEPOLARIZE, qubit, chance=chance)

    def _deliver(self) -> None:
        """Without a limit on memories, all steps of a part run when it has all its pairs."""
        schedule, cz_error = self._schedule, self._network.noise.cz_error
        is_timed, first_route = bool(schedule.limits), len(schedule.parts)
        route, step = 0, first_route + len(schedule.routes)
        destination = self._destinations()
        for gate, qubits, number in schedule.operations:
            if gate == PAIR:
                self._add(r.PAIR, qubits[1], route)
                self._since |= dict.fromkeys(qubits, first_route + route if is_timed else number)
                route += 1
            elif gate == PREPARE:
                own = destination.get(qubits[0], qubits[0])
                self._depolarize(qubits[0], self._own(own, "gate_error"))
            elif gate in TWO_QUBIT_GATES or gate in MEASUREMENTS:
                for qubit in qubits:
                    self._store(qubit, step if is_timed else number)
                step += 1
                if gate in MEASUREMENTS:
                    self._measure(qubits[0], gate[1])
                else:
                    self._add(r.CX if gate == "CX" else r.CZ, qubits[0], qubits[1], chance=cz_error)
            else:
                self._clifford(qubits[0], gate)
        for number, (part, offset) in enumerate(zip(schedule.parts, schedule.offsets, strict=True)):
            for name, c in part.delivery.corrections.items():
                reads: tuple[frozenset[Any], ...] = c.x_from, c.z_from
                x_from, z_from = ([offset + q for q in read] for read in reads)
                self._correct(schedule.outputs[name], c.gate, x_from, z_from)
            for name in part.delivery.outputs:
                self._store(schedule.outputs[name], number, self._plan.waits[name])

    def _destinations(self) -> dict[int, int]:
        """Where each qubit that is teleported ends up, since its party's values hold for it."""
        far = {route.halves[0]: route.halves[1] for route in self._schedule.routes}
        gates = (qubits for gate, qubits, _ in self._schedule.operations if gate == "CX")
        return {q: far[half] for q, half in gates if half in far and q not in self._schedule.owners}

    def _run_protocol(self) -> None:
        protocol, number = self._plan.protocol, self._schedule.outputs
        for name, basis in protocol.measurements.items():
            self._measure(number[name], basis)
        for name, c in protocol.corrections.items():
            x_from, z_from = ([number[q] for q in read] for read in (c.x_from, c.z_from))
            self._correct(number[name], c.gate, x_from, z_from)
            self._depolarize(number[name], self._own(number[name], "gate_error"))
