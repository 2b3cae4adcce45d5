"""The experiment that tests a protocol's promised state on a device."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from simulate._hardware.circuit_list import CircuitList
from simulate._hardware.device_run import DeviceRun, submitted
from simulate._hardware.experiment_plan import ExperimentPlan, readout_errors
from simulate._hardware.experiment_result import ExperimentResult
from simulate._hardware.fitting import (
    BackendFit,
    FitOptions,
    check_protocol,
    fit_rows,
    fit_settings,
)
from simulate._hardware.qiskit_export import to_qiskit
from simulate._hardware.simulation import simulated_bits
from simulate._hardware.timing import runnable_by
from simulate._hardware.witness import colour_settings
from simulate._model.protocol_data import ProtocolData as Protocol
from simulate._support.arguments import check_seed
from simulate._support.backends import DEFAULT_DEVICE_SHOTS, MAX_DEVICE_SHOTS, BareTarget
from simulate._support.errors import InputError
from simulate._support.estimates import DEFAULT_CONFIDENCE, check_shots
from simulate._support.extras import require
from simulate._support.files import FilePath
from simulate._support.graphs import Vertex
from simulate._support.html_tables import html_table
from simulate._support.messages import counted
from simulate._support.progress import ProgressOption, Reporter


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Experiment:
    """The circuits that measure every stabilizer of a protocol's target.

    Attributes:
        protocol: The protocol under test.
        settings: For each circuit, the basis of every remaining qubit.
        circuits: A list with one `QuantumCircuit` for each setting, whose metadata has the plan's
            fingerprint. It can also be compared with a tuple, and joined to one.
        feed_forward: Whether the circuits apply the outcome-dependent Paulis. If not, the
            analysis does.
        fit: The deepest circuit's `BackendFit`, or None without a backend.
    """

    protocol: Protocol
    settings: tuple[Mapping[Vertex, str], ...]
    circuits: list[Any]
    feed_forward: bool
    fit: BackendFit | None

    def run(
        self,
        sampler: Any,
        *,
        shots: int = DEFAULT_DEVICE_SHOTS,
        confidence: float = DEFAULT_CONFIDENCE,
        mitigate_readout: bool = False,
    ) -> ExperimentResult:
        """Send the circuits to any Qiskit `SamplerV2` as one job, wait, and analyze the result.

        Nothing is saved. For a job that you pay for, use `submit`.

        Args:
            sampler: Such as `qiskit_ibm_runtime.Sampler(backend)`.
            shots: Shots for each setting.
            confidence: The level of the intervals.
            mitigate_readout: Whether to add figures with the calibrated readout errors undone.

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
        _check_sampler(sampler)
        self._check_job(shots)
        self._plan().check_options(confidence, mitigate_readout)
        job = sampler.run(runnable_by(sampler, self.circuits), shots=int(shots))
        return self.analyze(job.result(), confidence=confidence, mitigate_readout=mitigate_readout)

    def submit(
        self, sampler: Any = None, *, shots: int = DEFAULT_DEVICE_SHOTS, folder: FilePath = "."
    ) -> DeviceRun:
        """Send the circuits as one job, and save its id and this plan as job-ID.json at once.

        Args:
            sampler: Any Qiskit `SamplerV2`. None: IBM's, on the backend, at your account's cost.
            shots: Shots for each setting.
            folder: Where the run file goes.

        Returns:
            A `DeviceRun`, whose `result` waits for the job.

        Raises:
            InputError: If the job is too large or the folder is not writable, in which case
                nothing is sent; or if sending fails.

        Example:
            >>> import tempfile, networkx as nx, simulate, qiskit_aer.primitives as aer
            >>> pair = nx.path_graph(2)
            >>> experiment = simulate.stabilizer_experiment(simulate.Protocol(pair, {}, {}, pair))
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     run = experiment.submit(aer.SamplerV2(), shots=100, folder=folder)
            ...     run.result().clusters[0].entangled
            True
        """
        self._check_job(shots)
        if sampler is not None:
            _check_sampler(sampler)
        elif self.fit is None or isinstance(self.fit.backend, BareTarget):
            raise InputError("the experiment has no backend; make it with one, or give a sampler")
        else:
            sampler = require("qiskit_ibm_runtime", "qiskit").Sampler(self.fit.backend)
        circuits = runnable_by(sampler, self.circuits)
        return submitted(self._plan(), self.fit, sampler, circuits, int(shots), folder)

    def simulate(
        self,
        *,
        noise: bool = True,
        shots: int = DEFAULT_DEVICE_SHOTS,
        seed: int = 0,
        confidence: float = DEFAULT_CONFIDENCE,
        mitigate_readout: bool = False,
        progress: ProgressOption = None,
    ) -> ExperimentResult:
        """Run on this machine, with the backend's noise if it has any.

        That noise is the calibrated gate and readout error. It leaves out relaxation while idle.

        Args:
            noise: Whether to apply the backend's noise.
            shots: Shots for each setting.
            seed: The seed of the simulation.
            confidence: The level of the intervals.
            mitigate_readout: Whether to add figures with the calibrated readout errors undone.
            progress: A function to call with each `Progress`, or True to print them.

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
        plan = self._plan()
        check_shots(shots, MAX_DEVICE_SHOTS)
        check_seed(seed)
        if not noise:
            plan = replace(plan, readout_errors=[0.0] * len(self.protocol.resource))
        plan.check_options(confidence, mitigate_readout)
        noisy = self.fit.backend if self.fit and noise else None
        bits = simulated_bits(plan, self.circuits, noisy, int(shots), int(seed), Reporter(progress))
        return plan.analysis(bits, confidence, mitigate_readout)

    def analyze(
        self,
        results: Any,
        *,
        confidence: float = DEFAULT_CONFIDENCE,
        mitigate_readout: bool = False,
    ) -> ExperimentResult:
        """Analyze your own job of `circuits`, such as one fetched later.

        Args:
            results: The `job.result()` of a Sampler or of `backend.run` for all the circuits, in
                order; or a list with the counts of each, over all its registers. Counts carry no
                fingerprint, so they are taken on trust, with a note.
            confidence: The level of the intervals.
            mitigate_readout: Whether to add figures with the calibrated readout errors undone.

        Returns:
            The stabilizers, and a fidelity bound for each cluster.

        Raises:
            InputError: If the results hold no shots, or belong to another protocol, setting or
                form of feed-forward.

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
        plan = self._plan()
        plan.check_options(confidence, mitigate_readout)
        bits = plan.bits_in(results, same_layout=mitigate_readout)
        return plan.analysis(bits, confidence, mitigate_readout)

    def __repr__(self) -> str:
        return (
            f"Experiment(qubits={len(self.protocol.resource)}, settings={len(self.settings)}, "
            f"backend={self.fit and self.fit.backend.name!r}, feed_forward={self.feed_forward})"
        )

    def _repr_html_(self) -> str:
        rows = [("qubits", len(self.protocol.resource)), ("settings", len(self.settings))]
        if self.fit is None:
            form = ("feed-forward", "yes" if self.feed_forward else "no")
            return html_table("Experiment without a backend", [*rows, form])
        return html_table(f"Experiment on {self.fit.backend.name}", [*rows, *fit_rows(self.fit)])

    def _plan(self) -> ExperimentPlan:
        layout = list(self.fit.layout.values()) if self.fit else None
        errors = readout_errors(self.fit) if self.fit else None
        return ExperimentPlan(self.protocol, self.settings, self.feed_forward, layout, errors)

    def _check_job(self, shots: int) -> None:
        check_shots(shots, MAX_DEVICE_SHOTS)
        if shots > (most := MAX_DEVICE_SHOTS // len(self.circuits)):
            raise InputError(
                f"{counted(len(self.circuits), 'circuit')} of {shots:,} shots exceed IBM's limit "
                f"of {MAX_DEVICE_SHOTS:,} executions for a job; give at most {most:,} shots"
            )


def _check_sampler(sampler: object) -> None:
    if not isinstance(sampler, require("qiskit.primitives", "qiskit").BaseSamplerV2):
        raise InputError(
            f"the sampler is a {type(sampler).__name__}; give a Qiskit Sampler, "
            "such as qiskit_ibm_runtime.Sampler(backend)"
        )


def stabilizer_experiment(
    protocol: Protocol,
    backend: Any = None,
    *,
    feed_forward: bool | None = None,
    fast_measurement: bool = True,
    decoupling: bool = False,
    seed: int = 0,
    progress: ProgressOption = None,
) -> Experiment:
    """Circuits that run the protocol and measure every stabilizer of its target.

    There is one for each colour of a colouring of the target: two if it is bipartite.

    Args:
        protocol: The protocol to test. It is not verified here.
        backend: Whatever `fit_backend` takes, to fit the circuits as it does, or None.
        feed_forward: Whether the device applies the outcome-dependent Paulis. None: if it can.
        fast_measurement: Whether to use a faster mid-circuit measurement, as in `fit_backend`.
        decoupling: Whether to fill long waits with pairs of X pulses.
        seed: The seed of layout and routing.
        progress: A function to call with each `Progress`, or True to print them.

    Returns:
        An `Experiment`, ready to simulate or run.

    Raises:
        InputError: If the protocol leaves no qubit, or does not fit the backend.
        MissingExtraError: If Qiskit is not installed.

    See Also:
        `fit_backend` gives one fitted circuit, and `noisy_fidelity` a fidelity without a chip.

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
    reporter = Reporter(progress)
    if not protocol.target:
        raise InputError("the protocol measures every qubit, so it leaves no state to test")
    settings = colour_settings(protocol.target)
    if backend is None:
        if decoupling:
            raise InputError("decoupling needs the timing of a device; give a backend")
        fit, dynamic = None, feed_forward is not False
        circuits = CircuitList(to_qiskit(protocol, dynamic, bases) for bases in settings)
    else:
        options = FitOptions(feed_forward, fast_measurement, decoupling, int(seed), reporter)
        fits = fit_settings(protocol, backend, settings, options)
        fit = max(fits, key=lambda one: one.depth)
        circuits, dynamic = CircuitList(one.circuit for one in fits), fit.feed_forward
    experiment = Experiment(
        protocol=protocol, settings=settings, circuits=circuits, feed_forward=dynamic, fit=fit
    )
    experiment._plan().stamp(circuits)
    return experiment
