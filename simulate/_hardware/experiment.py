"""The experiment that tests a protocol's promised state on a device."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from simulate._hardware.fitting import BackendFit, check_protocol, fit_settings
from simulate._hardware.qiskit_export import readout_bits, to_qiskit
from simulate._hardware.witness import ExperimentResult, analysis, colour_settings
from simulate._model.protocol_data import ProtocolData
from simulate._support.arguments import check_seed
from simulate._support.backends import DEFAULT_DEVICE_SHOTS, MAX_DEVICE_SHOTS, first_line
from simulate._support.errors import InputError
from simulate._support.estimates import DEFAULT_CONFIDENCE, check_confidence, check_shots
from simulate._support.extras import require
from simulate._support.graphs import Vertex


@dataclass(frozen=True, kw_only=True, eq=False)
class Experiment:
    """The circuits that measure every stabilizer of a protocol's target.

    Attributes:
        protocol: The protocol under test.
        settings: For each circuit, the basis of every remaining qubit.
        circuits: One `QuantumCircuit` for each setting.
        feed_forward: Whether the circuits apply the outcome-dependent Paulis. If not, the
            analysis does.
        fit: The deepest circuit's `BackendFit`, or None without a backend.
    """

    protocol: ProtocolData
    settings: tuple[Mapping[Vertex, str], ...] = field(repr=False)
    circuits: tuple[Any, ...] = field(repr=False)
    feed_forward: bool
    fit: BackendFit | None

    def run(
        self,
        sampler: Any,
        *,
        shots: int = DEFAULT_DEVICE_SHOTS,
        confidence: float = DEFAULT_CONFIDENCE,
    ) -> ExperimentResult:
        """Send the circuits to any Qiskit `SamplerV2` as one job, wait, and analyze the result.

        Args:
            sampler: Such as `qiskit_ibm_runtime.Sampler(backend)`.
            shots: Shots for each setting.
            confidence: The level of the intervals.

        Returns:
            The stabilizers, and a fidelity bound for each cluster.

        Raises:
            InputError: If `sampler` is no Sampler or an option is out of range. Nothing is sent.

        Example:
            >>> from qiskit.primitives import StatevectorSampler
            >>> import networkx as nx
            >>> from simulate import Protocol
            >>> pair = nx.path_graph(2)
            >>> experiment = stabilizer_experiment(Protocol(pair, {}, {}, pair))
            >>> experiment.run(StatevectorSampler(), shots=50).stabilizers[0].value
            1.0
        """
        check_run(shots, confidence)
        if not isinstance(sampler, require("qiskit.primitives", "qiskit").BaseSamplerV2):
            raise InputError(
                f"the sampler is a {type(sampler).__name__}; give a Qiskit Sampler, "
                "such as qiskit_ibm_runtime.Sampler(backend)"
            )
        job = sampler.run(list(self.circuits), shots=int(shots))
        return self.analyze(job.result(), confidence=confidence)

    def simulate(
        self,
        *,
        noise: bool = True,
        shots: int = DEFAULT_DEVICE_SHOTS,
        seed: int = 0,
        confidence: float = DEFAULT_CONFIDENCE,
    ) -> ExperimentResult:
        """Run on this machine in Aer, with the backend's noise if it has any.

        That noise is the calibrated gate and readout error. It leaves out relaxation while idle.

        Args:
            noise: Whether to apply the backend's noise.
            shots: Shots for each setting.
            seed: The seed of the simulation.
            confidence: The level of the intervals.

        Returns:
            The stabilizers, and a fidelity bound for each cluster.

        Raises:
            InputError: If an option is out of range, or the circuits cannot be simulated.

        Example:
            >>> import networkx as nx
            >>> from simulate import Protocol
            >>> pair = nx.path_graph(2)
            >>> experiment = stabilizer_experiment(Protocol(pair, {}, {}, pair))
            >>> experiment.simulate(shots=50).clusters[0].entangled
            True
        """
        check_run(shots, confidence)
        check_seed(seed)
        options = _aer_options(self.fit.backend if self.fit and noise else None, self.circuits)
        sampler = require("qiskit_aer.primitives", "qiskit").SamplerV2(
            seed=int(seed), options={"backend_options": options}
        )
        try:
            return self.run(sampler, shots=shots, confidence=confidence)
        except require("qiskit", "qiskit").QiskitError as error:
            raise InputError(
                f"Aer cannot run these circuits ({first_line(error)}); "
                "give run() a Sampler that can"
            ) from None

    def analyze(
        self, results: Iterable[Any], *, confidence: float = DEFAULT_CONFIDENCE
    ) -> ExperimentResult:
        """Analyze a Sampler's `job.result()` for `circuits`, such as one fetched later.

        Args:
            results: The result of a job with all the circuits, in order.
            confidence: The level of the intervals.

        Returns:
            The stabilizers, and a fidelity bound for each cluster.

        Raises:
            InputError: If the results are not those of these circuits.

        Example:
            >>> from qiskit.primitives import StatevectorSampler
            >>> import networkx as nx
            >>> from simulate import Protocol
            >>> pair = nx.path_graph(2)
            >>> experiment = stabilizer_experiment(Protocol(pair, {}, {}, pair))
            >>> job = StatevectorSampler().run(experiment.circuits, shots=50)
            >>> experiment.analyze(job.result()).shots
            50
        """
        check_confidence(confidence)
        each = list(results) if hasattr(results, "__iter__") else []
        if len(each) != len(self.settings):
            raise InputError(
                f"the experiment has {len(self.settings)} circuits, but there are {len(each)} "
                "results; give job.result() of a job with all its circuits, in order"
            )
        bits = [
            readout_bits(self.protocol, result, bases, self.feed_forward)
            for result, bases in zip(each, self.settings, strict=True)
        ]
        return analysis(self.protocol.target, self.settings, bits, float(confidence))


def stabilizer_experiment(
    protocol: ProtocolData, backend: Any = None, *, feed_forward: bool | None = None, seed: int = 0
) -> Experiment:
    """Circuits that run the protocol and measure every stabilizer of its target.

    There is one for each colour of a colouring of the target: two if it is bipartite.

    Args:
        protocol: The protocol to test. It is not verified here.
        backend: A Qiskit backend or its name, to fit the circuits as `fit_backend` does, or None.
        feed_forward: Whether the device applies the outcome-dependent Paulis. None: if it can.
        seed: The seed of layout and routing.

    Returns:
        An `Experiment`, ready to simulate or run.

    Raises:
        InputError: If the protocol leaves no qubit, or does not fit the backend.
        MissingExtraError: If Qiskit is not installed.

    Example:
        >>> import networkx as nx
        >>> from simulate import Protocol
        >>> path = nx.path_graph(3)
        >>> experiment = stabilizer_experiment(Protocol(path, {}, {}, path))
        >>> len(experiment.circuits), experiment.simulate(shots=100).clusters[0].entangled
        (2, True)
    """
    check_protocol(protocol)
    check_seed(seed)
    if not protocol.target:
        raise InputError("the protocol measures every qubit, so it leaves no state to test")
    settings = colour_settings(protocol.target)
    if backend is None:
        fit, dynamic = None, feed_forward is not False
        circuits = tuple(to_qiskit(protocol, dynamic, bases) for bases in settings)
    else:
        fits = fit_settings(protocol, backend, feed_forward, settings, seed)
        fit = max(fits, key=lambda one: one.depth)
        circuits, dynamic = tuple(one.circuit for one in fits), fit.feed_forward
    return Experiment(
        protocol=protocol, settings=settings, circuits=circuits, feed_forward=dynamic, fit=fit
    )


def check_run(shots: object, confidence: object) -> None:
    """Refuse options before any shot is paid for."""
    check_shots(shots, MAX_DEVICE_SHOTS)
    check_confidence(confidence)


def _aer_options(noisy: Any, circuits: Iterable[Any]) -> dict[str, Any]:
    """The stabilizer method where the gates and noise allow it; Aer would not always pick it."""
    aer = require("qiskit_aer", "qiskit")
    if isinstance(noisy, aer.AerSimulator) and noisy.options.noise_model:
        return {"noise_model": noisy.options.noise_model}
    known = {"barrier", *aer.AerSimulator(method="stabilizer").operation_names}
    is_clifford = all(known.issuperset(circuit.count_ops()) for circuit in circuits)
    options = {"method": "stabilizer" if is_clifford else "automatic"}
    if noisy is not None and noisy.target.qubit_properties:
        # Relaxation is no Pauli channel, so the stabilizer method cannot take it.
        options["noise_model"] = aer.noise.NoiseModel.from_backend(noisy, thermal_relaxation=False)
    return options
