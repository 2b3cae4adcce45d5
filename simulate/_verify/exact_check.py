"""The exact check that a circuit leaves a graph state, for every outcome and with signs.

The circuit is followed by the inverse of the promised state's preparation and an X measurement
of each remaining qubit. That bit is the sign of the qubit's stabilizer, so it must be
deterministic (stim's detector analysis) and zero (stim's reference sample). Either half alone
accepts broken protocols.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, product

import numpy as np
import stim
from numpy.typing import NDArray

from simulate._model.protocol_data import ProtocolData
from simulate._model.stim_export import protocol_text, readout_text
from simulate._support.cliffords import clifford_number, is_diagonal
from simulate._support.errors import InputError
from simulate._support.graphs import Edge, Graph, Vertex, parts_by_label, positions
from simulate._support.stim_text import cz_text

#: The reference sample takes qubits²/2 bytes.
MAX_SAMPLED_QUBITS = 40_000
_SIGN_BATCH = 1024
# Detector analysis is quadratic in the number of detectors that pass through one hub, so batches
# are small, unless there are many qubits that each batch must repeat.
_DETECTOR_BATCHES, _READ_PER_REPEATED = (2048, 16_384), 8


@dataclass(frozen=True)
class Violation:
    """The stabilizer of `qubit` is not +1 after these outcomes; if `always`, it is always -1."""

    qubit: Vertex
    outcomes: list[int]
    always: bool


def check_circuit(undone: stim.Circuit, remaining: dict[Vertex, int]) -> Violation | None:
    """Check that `undone` leaves every remaining qubit in |+⟩."""
    checked = undone + stim.Circuit(readout_text(remaining.values()))
    return _first_violation(checked, list(remaining), checked)


def check_in_batches(protocol: ProtocolData) -> Violation | None:
    """The same check, on a few stabilizers and the qubits that they depend on at a time."""
    reduced = _ReducedProtocol(protocol)
    for group in _chunks(list(protocol.target), reduced.detector_batch):
        deterministic = _is_deterministic(reduced.surrounded(group))
        for batch in _chunks(group, _SIGN_BATCH):
            if deterministic and not reduced.cone(batch).reference_sample()[-len(batch) :].any():
                continue
            checked = None if deterministic else reduced.surrounded(batch)
            if violation := _first_violation(checked, batch, reduced.alone(batch)):
                return violation
    return None


class _ReducedProtocol:
    """Small circuits that give the same bits as the whole check, for some qubits at a time.

    A qubit that only gets diagonal gates commutes with every CZ. So a CZ between two such qubits
    cancels if the resource and the target share it; and while the qubit's own bit is not being
    read, it may as well be measured in Z at the start.
    """

    def __init__(self, protocol: ProtocolData) -> None:
        self._protocol = protocol
        self._off_diagonal = _off_diagonal_qubits(protocol)
        self._prepared = _uncancelled(protocol.resource, protocol.target, self._off_diagonal)
        self._promised = _uncancelled(protocol.target, protocol.resource, self._off_diagonal)
        self._twins = _twin_neighbours(self._off_diagonal, (self._prepared, self._promised))
        least, most = _DETECTOR_BATCHES
        repeated = len(self._off_diagonal) + len(self._twins)
        self.detector_batch = min(most, max(least, _READ_PER_REPEATED * repeated))

    def alone(self, read: list[Vertex]) -> stim.Circuit:
        """Its samples are valid samples: those in which that early Z gave 0 everywhere."""
        return self._circuit(_few_enough([*self._off_diagonal, *read]), read)

    def cone(self, read: list[Vertex]) -> stim.Circuit:
        """It gives the right bits if they are deterministic, though not the right outcomes.

        Traced back to the resource, their stabilizers hold only I and Z outside these qubits. So
        those may start in |0⟩, which removes them.
        """
        neighbours = (v for u in read for v in self._promised.get(u, ()))
        corrected = dict.fromkeys([*read, *(v for v in neighbours if v in self._off_diagonal)])
        corrections = filter(None, map(self._protocol.corrections.get, corrected))
        sources = set().union(*(c.x_from | c.z_from for c in corrections))
        return self._circuit(_few_enough([*corrected, *sources]), read)

    def surrounded(self, read: list[Vertex]) -> stim.Circuit:
        """It has exactly the right distribution: only neighbours can make the bits random.

        The early Zs of twins that touch no read qubit act through their parity, which is as random
        as one of them. So one stands for all, and a hub does not bring its leaves to every batch.
        """
        graphs = (self._prepared, self._promised)
        ordinary = (qubit for qubit in read if qubit not in self._off_diagonal)
        near = dict.fromkeys([*read, *(v for u in ordinary for g in graphs for v in g.get(u, ()))])
        far = (islice((v for v in twins if v not in near), 1) for twins in self._twins)
        return self._circuit([*self._off_diagonal, *near, *chain.from_iterable(far)], read)

    def _circuit(self, qubits: list[Vertex], read: list[Vertex]) -> stim.Circuit:
        number = positions(dict.fromkeys(qubits))
        return stim.Circuit(
            protocol_text(self._protocol, number, _edges_within(self._prepared, number))
            + cz_text(_edges_within(self._promised, number), number)
            + readout_text(number[qubit] for qubit in read)
        )


def _off_diagonal_qubits(protocol: ProtocolData) -> dict[Vertex, None]:
    qubits = dict.fromkeys(protocol.measurements)
    for qubit, correction in protocol.corrections.items():
        if correction.x_from or not is_diagonal(clifford_number(correction.gate)):
            qubits[qubit] = None
    return qubits


def _few_enough(qubits: list[Vertex]) -> list[Vertex]:
    if len(qubits) > MAX_SAMPLED_QUBITS:
        raise InputError(
            f"the check needs {len(qubits):,} qubits in one tableau, over the limit of "
            f"{MAX_SAMPLED_QUBITS:,}; verify the protocol in stages, or pass verify=False"
        )
    return qubits


def _uncancelled(
    graph: Graph, other: Graph, off_diagonal: dict[Vertex, None]
) -> dict[Vertex, dict[Vertex, None]]:
    """The neighbours along those edges of `graph` that do not cancel against `other`."""
    rows = {}
    other_rows = dict(other.adjacency())
    for qubit, row in graph.adjacency():
        shared = () if qubit in off_diagonal else other_rows[qubit]
        if kept := {v: None for v in row if v not in shared or v in off_diagonal}:
            rows[qubit] = kept
    return rows


def _twin_neighbours(
    hubs: dict[Vertex, None], graphs: Sequence[dict[Vertex, dict[Vertex, None]]]
) -> list[list[Vertex]]:
    """The hubs' other neighbours, grouped by the hubs that they are joined to in each graph."""
    joined: dict[Vertex, list[int]] = {}
    for number, (graph, hub) in enumerate(product(graphs, hubs)):
        for qubit in graph.get(hub, ()):
            if qubit not in hubs:
                joined.setdefault(qubit, []).append(number)
    return parts_by_label({qubit: tuple(numbers) for qubit, numbers in joined.items()})


def _edges_within(
    rows: dict[Vertex, dict[Vertex, None]], number: dict[Vertex, int]
) -> Iterator[Edge]:
    for u, position in number.items():
        if u in rows:  # The intersection walks the smaller side, which spares a hub's long row.
            yield from ((u, v) for v in rows[u].keys() & number.keys() if number[v] > position)


def _chunks(qubits: list[Vertex], size: int) -> Iterator[list[Vertex]]:
    return (qubits[start : start + size] for start in range(0, len(qubits), size))


def _first_violation(
    checked: stim.Circuit | None, read: Sequence[Vertex], sign_circuit: stim.Circuit
) -> Violation | None:
    """`sign_circuit` gives a valid sample of `checked`, which is None once found deterministic."""
    first_bit = sign_circuit.num_measurements - len(read)
    sample = sign_circuit.reference_sample()
    deterministic = checked is None or _is_deterministic(checked)
    if checked is not None and not deterministic and not sample[first_bit:].any():
        sample = sample ^ _flips_of_some_bit(checked, first_bit)
    wrong = np.flatnonzero(sample[first_bit:])
    if not wrong.size:
        return None
    return Violation(read[wrong[0]], sample[:first_bit].astype(int).tolist(), deterministic)


def _is_deterministic(checked: stim.Circuit) -> bool:
    try:
        checked.detector_error_model()
    except ValueError as error:
        if "non-deterministic" not in str(error):
            raise
        return False
    return True


def _flips_of_some_bit(checked: stim.Circuit, first_bit: int) -> NDArray[np.bool_]:
    """A difference between two samples that reaches a checked bit. Each draw does with p ≥ 1/2."""
    sampler = checked.compile_sampler(skip_reference_sample=True, seed=0)
    flips: NDArray[np.bool_] = sampler.sample(1)[0]
    while not flips[first_bit:].any():
        flips = sampler.sample(1)[0]
    return flips
