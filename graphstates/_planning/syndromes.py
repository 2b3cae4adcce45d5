"""Which stabilizers of the targets an error flips, as a bit mask. They add up by XOR."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from graphstates._planning.problem import Protocols
from simulate import Correction, Delivery
from simulate._support.cliffords import IMAGE, NAMES, X, Z, clifford_number, pauli_number
from simulate._support.graphs import Vertex, positions

#: The syndromes of an X and of a Z on one qubit.
Syndromes = tuple[int, int]


def resource_syndromes(protocols: Protocols) -> tuple[dict[Vertex, Syndromes], list[int]]:
    """Those of each qubit of the resource, and the masks of the clusters that count."""
    total: dict[Vertex, Syndromes] = {}
    clusters, offset = [], 0
    for protocol in protocols.values():
        target = protocol.target
        bit = {qubit: 1 << offset + number for qubit, number in positions(target).items()}
        final = {qubit: (sum(map(bit.__getitem__, target[qubit])), bit[qubit]) for qubit in target}
        own, outcomes = _before_corrections(final, protocol.corrections)
        own |= {q: _measured(basis, outcomes[q]) for q, basis in protocol.measurements.items()}
        for qubit, (x, z) in own.items():
            x_before, z_before = total.get(qubit, (0, 0))
            total[qubit] = x | x_before, z | z_before
        clusters += [sum(map(bit.__getitem__, part)) for part in protocol.clusters if len(part) > 1]
        offset += len(target)
    return total, clusters


def pair_syndromes(
    delivery: Delivery, of_resource: Mapping[Vertex, Syndromes]
) -> Iterator[tuple[tuple[Vertex, ...], Syndromes]]:
    """The path of each pair, and the syndromes of one half, found from the last step back."""
    final = {qubit: of_resource[qubit] for qubit in delivery.outputs}
    own, outcomes = _before_corrections(final, delivery.corrections)
    now = {number: own[qubit] for qubit, number in delivery.outputs.items()}
    for gate, qubits, path in reversed(delivery.steps):
        first, last = qubits[0], qubits[-1]
        if path:
            yield path, now[first]
        elif gate in ("MX", "MY", "MZ"):
            now[first] = _measured(gate[1], outcomes[first])
        elif gate in ("CX", "CZ"):
            (x, z), (other_x, other_z) = now[first], now[last]
            now[first] = x ^ (other_x if gate == "CX" else other_z), z
            now[last] = (other_x, other_z ^ z) if gate == "CX" else (other_x ^ z, other_z)
        elif gate in NAMES:
            now[first] = _before(gate, now[first])


def _before_corrections(
    final: Mapping[Vertex, Syndromes], corrections: Mapping[Vertex, Correction]
) -> tuple[dict[Vertex, Syndromes], defaultdict[Any, int]]:
    """The syndromes of the remaining qubits, and that of each wrong outcome."""
    own, outcomes = dict(final), defaultdict[Any, int](int)
    for qubit, correction in corrections.items():
        own[qubit] = _before(correction.gate, final[qubit])
        for flips, sources in zip(
            final[qubit], (correction.x_from, correction.z_from), strict=True
        ):
            for source in sources:
                outcomes[source] ^= flips
    return own, outcomes


def _before(gate: str, after: Syndromes) -> Syndromes:
    x, z = after
    images, of_pauli = IMAGE[clifford_number(gate)], (0, x, x ^ z, z)
    return of_pauli[images[X][0]], of_pauli[images[Z][0]]


def _measured(basis: str, outcome: int) -> Syndromes:
    return outcome * (pauli_number(basis) != X), outcome * (pauli_number(basis) != Z)
