"""A protocol on a noisy network, as the text of a stim circuit."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

from simulate._model.cz_layers import cz_layers
from simulate._model.protocol_data import ProtocolData
from simulate._model.stim_export import corrections_text, readout_text
from simulate._noise.noise_model import NoiseModel
from simulate._support.graphs import Vertex, positions
from simulate._support.stim_text import cz_text, instruction

Local = Mapping[Vertex, NoiseModel]
#: The probabilities of X, Y and Z.
Channel = tuple[float, float, float]


class NoisyCircuit:
    """One protocol under any noise. Detector `i` fires if the stabilizer of `read[i]` is -1.

    `held` says whether the qubits wait for the provider's choice.
    """

    def __init__(self, protocol: ProtocolData, read: Iterable[Vertex], *, held: bool) -> None:
        self._protocol = protocol
        self._held = held
        self._number = number = positions(protocol.resource)
        self._layers = cz_layers(protocol.resource)
        self._corrections = corrections_text(protocol, number)
        undo = cz_text(protocol.target.edges, number)
        self._check = undo + readout_text(number[qubit] for qubit in read)

    def text(self, local: Local) -> str:
        """Noisy preparation, links, measurements and corrections, then a perfect check."""
        channels = {q: _link_then_memory(local[q], self._wait_ms(q, local)) for q in self._number}
        return self._preparation(local) + self._completion(local, channels)

    def _preparation(self, local: Local) -> str:
        """The resource's gates."""
        number = self._number
        lines = [instruction("RX", number.values())]
        # X leaves |+⟩ as it is, so depolarizing noise is a Z with two thirds of its probability.
        lines += self._noise("Z_ERROR", {q: (2 * local[q].gate_error / 3,) for q in number})
        cz_error = local[next(iter(number))].cz_error if number else 0
        for layer in self._layers:
            qubits = [qubit for pair in layer for qubit in pair]
            lines.append(instruction("CZ", qubits))
            lines.append(instruction(f"DEPOLARIZE2({cz_error!r})", qubits if cz_error else ()))
        return "".join(lines)

    def _completion(self, local: Local, channels: Mapping[Vertex, Channel]) -> str:
        """A Pauli channel on each qubit, then measurements, corrections and the check."""
        protocol, number = self._protocol, self._number
        lines = self._noise("PAULI_CHANNEL_1", channels)
        for qubit, basis in protocol.measurements.items():
            error = local[qubit].measurement_error
            lines.append(f"M{basis}{f'({error!r})' if error else ''} {number[qubit]}\n")
        lines.append(self._corrections)
        lines += self._noise(
            "DEPOLARIZE1", {q: (local[q].gate_error,) for q in protocol.corrections}
        )
        return "".join(lines) + self._check

    def delivery_probability(self, local: Local) -> float:
        """The chance that no link loses its qubit."""
        loss = sum(local[qubit].length_km * local[qubit].loss_db_per_km for qubit in self._number)
        return float(10 ** (-loss / 10))

    def _wait_ms(self, qubit: Vertex, local: Local) -> float:
        """From delivery to the choice, and on until the last outcome that the qubit needs."""
        wait = local[qubit].hold_ms if self._held else 0.0
        correction = self._protocol.corrections.get(qubit)
        if correction and (sources := correction.x_from | correction.z_from):
            wait += max(_travel_ms(local[source]) for source in sources) + _travel_ms(local[qubit])
        return wait

    def _noise(self, gate: str, arguments: Mapping[Vertex, tuple[float, ...]]) -> list[str]:
        groups = defaultdict(list)
        for qubit, values in arguments.items():
            if any(values):
                groups[values].append(self._number[qubit])
        return [
            instruction(f"{gate}({', '.join(map(repr, values))})", qubits)
            for values, qubits in groups.items()
        ]


def _travel_ms(link: NoiseModel) -> float:
    return link.length_km / link.speed_km_per_ms


def link_channel(own: NoiseModel) -> Channel:
    """The Pauli errors of one link."""
    third = own.depolarizing / 3
    return own.pauli_x + third, own.pauli_y + third, own.pauli_z + third


def _link_then_memory(own: NoiseModel, wait_ms: float) -> Channel:
    """The link's channel, then dephasing in memory."""
    x, y, z = link_channel(own)
    flip = 0.0 if own.t2_ms == math.inf else -math.expm1(-wait_ms / own.t2_ms) / 2
    none = max(0.0, 1 - x - y - z)
    return x + flip * (y - x), y + flip * (x - y), min(1.0, z + flip * (none - z))
