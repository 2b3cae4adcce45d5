"""A paid job that outlives its terminal: its id and plan are saved first, and then its bits."""

from __future__ import annotations

import os
import re
import signal
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from simulate._hardware.experiment_plan import ExperimentPlan, fingerprints_in
from simulate._hardware.experiment_result import ExperimentResult
from simulate._hardware.fitting import BackendFit, check_protocol
from simulate._hardware.qiskit_export import Bits, conditional_paulis
from simulate._hardware.result_forms import circuit_results
from simulate._hardware.run_file import RunRecord, read_run, run_text
from simulate._hardware.witness import colour_settings
from simulate._model.protocol_data import ProtocolData as Protocol
from simulate._support.backends import FIT_FIGURES, find_job, first_line
from simulate._support.errors import InputError, InputNote
from simulate._support.estimates import DEFAULT_CONFIDENCE
from simulate._support.extras import require
from simulate._support.files import FilePath, check_writable, write_whole
from simulate._support.graphs import Vertex
from simulate._support.html_tables import html_table
from simulate._support.messages import source_name
from simulate._support.progress import ProgressOption, Reporter
from simulate._support.signals import handled_by
from simulate._support.text import read_text

_NOT_IN_AN_ID = re.compile(r"[^A-Za-z0-9_-]")


@dataclass(eq=False, repr=False)
class DeviceRun:
    """A job that was sent, and the file that keeps it. `Experiment.submit` and `load` make one.

    Attributes:
        path: The run file. It holds the job's id and the plan, and the raw bits once they arrive.
    """

    path: Path
    _record: RunRecord
    _job: Any = None

    @property
    def job_id(self) -> str:
        """The id that the service gave the job."""
        return self._record.job_id

    @property
    def backend_name(self) -> str | None:
        """The device's name, if it is known."""
        return self._record.backend

    @property
    def protocol(self) -> Protocol:
        """The fields of the protocol under test. They compare equal to that `Protocol`."""
        return self._record.plan.protocol

    @property
    def settings(self) -> tuple[Mapping[Vertex, str], ...]:
        """For each circuit, the basis of every remaining qubit."""
        return tuple(self._record.plan.settings)

    @property
    def feed_forward(self) -> bool:
        """Whether the device applied the outcome-dependent Paulis."""
        return self._record.plan.feed_forward

    @property
    def layout(self) -> dict[Vertex, int] | None:
        """The physical qubit of each of the protocol's qubits, if it is known."""
        places = self._record.plan.layout
        return dict(zip(self.protocol.resource, places, strict=True)) if places else None

    @property
    def cost(self) -> Mapping[str, float]:
        """The figures of the `BackendFit` by name, such as "depth"; empty if they are unknown."""
        return self._record.cost

    @property
    def bits(self) -> Sequence[Bits] | None:
        """For each setting, every qubit's raw bit in each shot; None until `result` has them."""
        return self._record.bits

    @classmethod
    def load(
        cls,
        job: FilePath,
        protocol: Protocol | None = None,
        *,
        feed_forward: bool | None = None,
        folder: FilePath = ".",
        progress: ProgressOption = None,
    ) -> Self:
        """Pick a run up from its file, or failing that from your IBM account.

        Args:
            job: A run file, or a job's id.
            protocol: The protocol that was sent. It is needed only if there is no file: the call
                then waits for the job, and writes one.
            feed_forward: Whether the device applied the Paulis. It is needed only if there is no
                file, and the circuits carried no fingerprint.
            folder: Where to look for the file of an id.
            progress: A function to call with each `Progress`, or True to print them.

        Returns:
            The run. Nothing is submitted.

        Raises:
            InputError: If the file is damaged, the job is not found, or it ran another protocol.

        Example:
            >>> import tempfile, networkx as nx, simulate, qiskit_aer.primitives as aer
            >>> pair = nx.path_graph(2)
            >>> experiment = simulate.stabilizer_experiment(simulate.Protocol(pair, {}, {}, pair))
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     run = experiment.submit(aer.SamplerV2(), shots=100, folder=folder)
            ...     DeviceRun.load(run.job_id, folder=folder).path == run.path
            True
        """
        if protocol is not None:
            check_protocol(protocol)
        if not isinstance(job, str | os.PathLike) or not (name := os.fspath(job).strip()):
            raise InputError(f"the job is {job!r:.40}; give its id, or its run file")
        is_id = isinstance(job, str) and not _NOT_IN_AN_ID.search(name) and not os.path.isfile(name)  # noqa: PTH113
        path = _run_path(folder, name) if is_id else Path(job)
        if is_id and not path.exists():
            if protocol is None:
                raise InputError(
                    f"{path}: is not there; give the run file, or the protocol that the job ran"
                )
            run = cls(path, _recovered(name, protocol, feed_forward, Reporter(progress)))
            run._save()
            return run
        record = read_run(read_text(path), source_name(path))
        if protocol is not None and protocol != record.plan.protocol:
            raise InputError(
                f"{path}: this job ran another protocol; leave the protocol out, as the file has it"
            )
        return cls(path, record)

    def result(
        self,
        *,
        confidence: float = DEFAULT_CONFIDENCE,
        mitigate_readout: bool = False,
        progress: ProgressOption = None,
    ) -> ExperimentResult:
        """Wait for the job and save its bits. Once they are saved, this needs no connection.

        Args:
            confidence: The level of the intervals.
            mitigate_readout: Whether to add figures with the readout errors undone, by the
                calibration at the time of sending.
            progress: A function to call with each `Progress`, or True to print them.

        Returns:
            The stabilizers, and a fidelity bound for each cluster.

        Raises:
            InputError: If the job failed, its result is empty or cannot be decoded, or contact
                with it was lost. The message says which.

        Example:
            >>> import tempfile, networkx as nx, simulate, qiskit_aer.primitives as aer
            >>> pair = nx.path_graph(2)
            >>> experiment = simulate.stabilizer_experiment(simulate.Protocol(pair, {}, {}, pair))
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     run = experiment.submit(aer.SamplerV2(), shots=100, folder=folder)
            ...     run.result().shots, DeviceRun.load(run.path).result(confidence=0.99).shots
            (100, 100)
        """
        plan, reporter, bits = self._record.plan, Reporter(progress), self._record.bits
        plan.check_options(confidence, mitigate_readout)
        if bits is None:
            job = self._job or find_job(self.job_id)
            bits = plan.bits_in(_awaited(job, self.job_id, reporter))
            self._record = self._record._replace(bits=bits)
            self._save()
        return plan.analysis(bits, confidence, mitigate_readout)

    def _save(self) -> None:
        """The job is paid for by now, so a full disk must not end the run."""
        try:
            write_whole(self.path, run_text(self._record))
        except InputError as error:
            message = f"job {self.job_id} is not saved, so keep its id and its protocol: {error}"
            warnings.warn(message, InputNote, stacklevel=3)

    def __repr__(self) -> str:
        state = "waiting" if self.bits is None else "finished"
        return f"DeviceRun(job_id={self.job_id!r}, backend_name={self.backend_name!r}, {state})"

    def _repr_html_(self) -> str:
        bits = "not yet fetched" if self.bits is None else "fetched"
        rows = [("backend", self.backend_name), ("file", self.path), ("bits", bits)]
        return html_table(f"Job {self.job_id}", rows)


def submitted(
    plan: ExperimentPlan,
    fit: BackendFit | None,
    sampler: Any,
    circuits: list[Any],
    shots: int,
    folder: FilePath,
) -> DeviceRun:
    """Send the job and save it. Whatever could keep it from being saved is tried first."""
    cost = {name: getattr(fit, name) for name in FIT_FIGURES if fit}
    record = RunRecord("", fit.backend.name if fit else None, cost, plan, None)
    run_text(record)
    check_writable(_run_path(folder, "ID"))
    with _first_interrupt_held() as interrupts:
        try:
            job = sampler.run(circuits, shots=shots)
            job_id = str(job.job_id())
        except Exception as error:  # Accounts, transport and jobs share no base class.
            raise InputError(
                f"sending the job was not confirmed ({first_line(error)}); "
                "look for it in your IBM account before you send it again"
            ) from None
        run = DeviceRun(_run_path(folder, job_id), record._replace(job_id=job_id), job)
        run._save()
    if interrupts:
        warnings.warn(f"job {job_id} was sent all the same: {run.path}", InputNote, stacklevel=3)
        raise KeyboardInterrupt
    return run


@contextmanager
def _first_interrupt_held() -> Iterator[list[int]]:
    """Ctrl-C between sending and saving would lose the id. A second one is obeyed at once."""
    held: list[int] = []

    def hold(number: int, _frame: object) -> None:
        if held:
            raise KeyboardInterrupt
        held.append(number)

    with handled_by(hold, signal.SIGINT):
        yield held


def _run_path(folder: FilePath, job_id: str) -> Path:
    return Path(folder) / f"job-{_NOT_IN_AN_ID.sub('_', job_id)[:100]}.json"


def _recovered(
    job_id: str, protocol: Protocol, feed_forward: bool | None, reporter: Reporter
) -> RunRecord:
    """The fingerprints tell which form of the protocol's experiment the job ran."""
    results = _awaited(find_job(job_id), job_id, reporter)
    plan, found = (
        ExperimentPlan(protocol, colour_settings(protocol.target), True),
        fingerprints_in(results),
    )
    if any(found):
        feed_forward = found == plan.fingerprints()
    elif feed_forward is None and conditional_paulis(protocol):
        raise InputError(
            f"job {job_id} carries no fingerprint; say whether it ran with feed-forward or without"
        )
    plan = replace(plan, feed_forward=bool(feed_forward))
    return RunRecord(job_id, None, {}, plan, plan.bits_in(results))


def _awaited(job: Any, job_id: str, reporter: Reporter) -> list[Any]:
    """The Sampler's result for each circuit."""
    reporter.report(f"waiting for job {job_id}")
    try:
        answer = job.result()
    except Exception as error:  # Accounts, transport and jobs share no base class.
        raise _explained(job, job_id, error) from None
    # IBM's client gives None for an empty answer, and the answer itself if it cannot decode it.
    results = circuit_results(answer or [])
    if answer and not (results and all(hasattr(result, "data") for result in results)):
        raise _unusable(job_id, f"cannot be decoded (it is a {type(answer).__name__})")
    if not any(result.data for result in results):
        raise _unusable(job_id, "is empty")
    return results


def _explained(job: Any, job_id: str, error: Exception) -> InputError:
    """Only the service's own word shows that a job has ended."""
    ibm = require("qiskit_ibm_runtime.exceptions", "qiskit")
    ends = (ibm.RuntimeJobFailureError, ibm.RuntimeJobMaxTimeoutError, ibm.RuntimeInvalidStateError)
    status = "ERROR" if isinstance(error, ends) else _status(job)
    if status in ("ERROR", "CANCELLED"):
        return InputError(
            f"job {job_id} failed or was cancelled ({first_line(error)}); see your IBM account"
        )
    api = require("qiskit_ibm_runtime.api.exceptions", "qiskit")
    if status == "DONE" and not isinstance(error, (OSError, api.ApiError, ibm.IBMApiError)):
        return _unusable(job_id, f"cannot be decoded ({first_line(error)})")
    return InputError(
        f"lost contact with job {job_id} ({first_line(error)}); it goes on at IBM, so do not "
        f"send it again, but pick it up with --job {job_id}"
    )


def _status(job: Any) -> object:
    with suppress(Exception):
        status = job.status()
        return getattr(status, "name", status)
    return None


def _unusable(job_id: str, fault: str) -> InputError:
    return InputError(
        f"job {job_id} has finished, but its result {fault}; waiting will not help, so see the "
        "job in your IBM account, and check that qiskit-ibm-runtime is up to date"
    )
