"""The fidelity of a protocol on a noisy network, beside that of direct distribution."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing

import numpy as np
from numpy.typing import NDArray

from simulate._model.protocol_data import ProtocolData as Protocol
from simulate._noise.failure_counts import Piece, count_failures, shot_pieces
from simulate._noise.noise_model import PARAMETERS, NoiseModel, local_models, named_as_in
from simulate._noise.noisy_circuit import NoisyCircuit
from simulate._noise.results import ClusterFidelity, NoiseReport, NoiseSweep
from simulate._support.arguments import check_seed
from simulate._support.errors import InputError
from simulate._support.estimates import (
    DEFAULT_CONFIDENCE,
    DEFAULT_SHOTS,
    check_confidence,
    check_shots,
    proportion,
)
from simulate._support.graphs import Vertex, positions
from simulate._support.progress import ProgressOption, Reporter
from simulate._support.settings import setting_name, with_value
from simulate._support.sweep_grid import Axis, GridOption, further_axes, grid_columns, grid_points
from simulate._support.vertex_names import find_parties
from simulate._support.workers.ordered_map import ordered_map
from simulate._verify.verifier import require_verified


def noisy_fidelity(
    protocol: Protocol,
    noise: NoiseModel,
    *,
    shots: int = DEFAULT_SHOTS,
    seed: int = 0,
    confidence: float = DEFAULT_CONFIDENCE,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: ProgressOption = None,
) -> NoiseReport:
    """Sample the fidelity with the target, overall and per cluster, given that no qubit is lost.

    Every qubit gets one try down its own link. For retries and a rate, see `simulate_network`.

    Args:
        protocol: The protocol. It is verified first.
        noise: The links' and devices' errors.
        shots: The number of runs to sample. Time is linear in it, and memory does not grow.
        seed: The seed. The result does not depend on the workers.
        confidence: The level of the intervals.
        workers: The number of local processes, or None for one a core.
        scheduler: The address of a Dask cluster to run on instead.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        A `NoiseReport`, with the figures of direct distribution beside the protocol's.

    Raises:
        InputError: If an argument is out of range, or `noise` names an unknown party.
        VerificationError: If the protocol is wrong even without noise.

    See Also:
        `noise_sweep` varies a setting, and `simulate_network` lets links retry on a map.

    Example:
        >>> import networkx as nx
        >>> from simulate import Protocol
        >>> pair = Protocol(nx.path_graph(2), {}, {}, nx.path_graph(2))
        >>> report = noisy_fidelity(pair, NoiseModel(length_km=25, pauli_z=0.1))
        >>> report.delivery_probability, round(report.fidelity.value, 2)
        (0.1, 0.81)
    """
    study = _Study(protocol, [noise], shots, seed, confidence)
    return study.reports(workers, scheduler, progress)[0]


def noise_sweep(
    protocol: Protocol,
    noise: NoiseModel,
    parameter: str,
    values: Iterable[float],
    *,
    party: Vertex | None = None,
    grid: GridOption = None,
    shots: int = DEFAULT_SHOTS,
    seed: int = 0,
    confidence: float = DEFAULT_CONFIDENCE,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: ProgressOption = None,
) -> NoiseSweep:
    """`noisy_fidelity` for each value of one parameter, with the same seed each time.

    Args:
        protocol: The protocol. It is verified first.
        noise: The values that stay fixed.
        parameter: The name of the setting to vary, such as "length_km".
        values: From 1 to 10,000 values for it.
        party: The qubit whose value varies. With None, that of all who have none of their own.
        grid: Further settings to vary, each named `name` or `(party, name)`, with its values.
            Every combination is run, up to 10,000 in all.
        shots: The number of runs to sample. Time is linear in it, and memory does not grow.
        seed: The seed. The result does not depend on the workers.
        confidence: The level of the intervals.
        workers: The number of local processes, or None for one a core.
        scheduler: The address of a Dask cluster to run on instead.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        A `NoiseSweep` with one report for each value.

    Raises:
        InputError: If the parameter or a party is unknown, or a value is out of range.
        VerificationError: If the protocol is wrong even without noise.

    See Also:
        `noisy_fidelity` gives one report, and `network_sweep` does the same on a map.

    Example:
        >>> import networkx as nx
        >>> from simulate import Protocol
        >>> pair = Protocol(nx.path_graph(2), {}, {}, nx.path_graph(2))
        >>> sweep = noise_sweep(pair, NoiseModel(), "length_km", [0, 25, 50])
        >>> [report.delivery_probability for report in sweep.reports]
        [1.0, 0.1, 0.01]
    """
    _check_arguments(protocol, [noise])
    noise = named_as_in(noise, protocol)
    typed = [(party, parameter, values), *further_axes(grid)]
    axes = [_axis(protocol, owner, name) for owner, name, _ in typed]
    points = grid_points(axes, [values for *_, values in typed])
    models = []
    for point in points:
        model = noise
        for axis, value in zip(axes, point, strict=True):
            model = with_value(model, axis.name, value, axis.owner)
        models.append(model)
    study = _Study(protocol, models, shots, seed, confidence)
    return NoiseSweep(
        parameter=axes[0].name,
        party=axes[0].owner,
        values=tuple(float(point[0]) for point in points),
        reports=tuple(study.reports(workers, scheduler, progress)),
        grid=grid_columns(axes, points),
    )


def _axis(protocol: Protocol, party: Vertex | None, typed: object) -> Axis:
    name = setting_name(typed, PARAMETERS)
    if party is None:
        return Axis(name, None, name)
    (party,) = find_parties([party], protocol.resource)
    return Axis(name, party, f"{party}.{name}")


def _check_arguments(protocol: Protocol, models: Iterable[NoiseModel]) -> None:
    if not isinstance(protocol, Protocol):
        raise InputError("noise acts on a Protocol; give one, such as result.protocol")
    for model in models:
        local_models(model, protocol)


class _Study:
    """The protocol and direct distribution, under each of several models."""

    def __init__(
        self,
        protocol: Protocol,
        models: Sequence[NoiseModel],
        shots: int,
        seed: int,
        confidence: float,
    ) -> None:
        check_shots(shots)
        check_seed(seed)
        check_confidence(confidence)
        _check_arguments(protocol, models)
        require_verified(protocol)  # Flips are counted against the noiseless run, right or wrong.
        self._protocol, self._models = protocol, models
        self._shots, self._seed, self._confidence = int(shots), int(seed), float(confidence)
        order = positions(protocol.target).__getitem__
        read = [qubit for cluster in protocol.clusters for qubit in sorted(cluster, key=order)]
        direct = Protocol(protocol.target, {}, {}, protocol.target)
        self._circuits = [
            NoisyCircuit(protocol, read, held=True),
            NoisyCircuit(direct, read, held=False),
        ]

    def reports(
        self, workers: int | None, scheduler: str | None, progress: ProgressOption
    ) -> list[NoiseReport]:
        reporter = Reporter(progress)
        shape = (len(self._models), len(self._circuits), len(self._protocol.clusters) + 1)
        failures = np.zeros(shape, dtype=np.int64)
        done, total = 0, self._shots * shape[0] * shape[1]
        counts = ordered_map(_run, self._pieces(), workers=workers, scheduler=scheduler)
        with closing(counts):
            for shots, counted in counts:
                failures[divmod(done // self._shots, shape[1])] += counted
                done += shots
                reporter.report("sampling", share=done / total)
        return [self._report(*point) for point in zip(self._models, failures, strict=True)]

    def _pieces(self) -> Iterator[Piece]:
        sizes = [len(cluster) for cluster in self._protocol.clusters]
        qubits = len(self._protocol.resource)
        for model in self._models:
            local = local_models(model, self._protocol)
            for index, circuit in enumerate(self._circuits):
                seed = (self._seed, index)
                yield from shot_pieces(circuit.text(local), qubits, sizes, self._shots, seed)

    def _report(self, model: NoiseModel, failures: NDArray[np.int64]) -> NoiseReport:
        late, direct = (
            [proportion(self._shots - count, self._shots, self._confidence) for count in row]
            for row in failures.tolist()
        )
        local = local_models(model, self._protocol)
        return NoiseReport(
            delivery_probability=self._circuits[0].delivery_probability(local),
            direct_delivery_probability=self._circuits[1].delivery_probability(local),
            fidelity=late[-1],
            direct_fidelity=direct[-1],
            clusters=tuple(
                ClusterFidelity(qubits=cluster, fidelity=late[i], direct_fidelity=direct[i])
                for i, cluster in enumerate(self._protocol.clusters)
            ),
            shots=self._shots,
            confidence=self._confidence,
            _qubits=self._protocol.qubits,
        )


def _run(piece: Piece) -> tuple[int, NDArray[np.int64]]:
    return piece.shots, count_failures(piece)
