"""`graphstates experiment`."""

from collections.abc import Iterator
from typing import Annotated

import typer

from graphstates._cli import options, protocols
from graphstates._cli.export import Decoupling
from graphstates._cli.summary import listed, section
from graphstates._cli.terminal import note, progress_display, show, show_json
from simulate import (
    DeviceRun,
    Estimate,
    Experiment,
    ExperimentResult,
    InputError,
    Protocol,
    stabilizer_experiment,
)
from simulate._support.backends import (
    DEFAULT_DEVICE_SHOTS,
    FIT_FIGURES,
    MAX_DEVICE_SHOTS,
    is_real_name,
)
from simulate._support.estimates import DEFAULT_CONFIDENCE, check_confidence, check_shots
from simulate._support.graphs import positions
from simulate._support.messages import counted


def experiment(
    file: Annotated[
        str | None,
        typer.Argument(metavar="PROTOCOL", help="A saved protocol. --job seldom needs it."),
    ] = None,
    backend: protocols.Backend = None,
    shots: Annotated[
        int, typer.Option("--shots", help="Shots for each setting.")
    ] = DEFAULT_DEVICE_SHOTS,
    noise: Annotated[
        bool, typer.Option("--noise/--no-noise", help="Whether to simulate the backend's noise.")
    ] = True,
    submit: Annotated[
        bool, typer.Option("--submit", help="Run on the real device, at your account's cost.")
    ] = False,
    job: Annotated[
        str | None,
        typer.Option("--job", metavar="ID", help="Pick up a submitted run, by its id or its file."),
    ] = None,
    feed_forward: protocols.FeedForward = None,
    decoupling: Decoupling = False,
    mitigate: Annotated[
        bool, typer.Option("--mitigate-readout", help="Add figures without the readout errors.")
    ] = False,
    confidence: protocols.Confidence = DEFAULT_CONFIDENCE,
    seed: options.Seed = 0,
    plot: options.Plot = None,
    as_json: options.Json = False,
) -> None:
    """Bound each cluster's fidelity, in a simulation or on a device."""
    check_shots(shots, MAX_DEVICE_SHOTS)
    check_confidence(confidence)
    if submit and job is not None:
        raise InputError("--job picks up a run, and --submit would pay for another; give one")
    if submit and not (backend and is_real_name(backend) and noise):
        raise InputError(
            "--submit runs on a real device; give --backend ibm_NAME and no --no-noise"
        )
    protocol = None if file is None else protocols.load_protocol(file)
    lines = [protocols.protocol_line(file, protocol)] if file and protocol else []
    source: Experiment | DeviceRun
    if job is not None:
        with progress_display() as progress:
            source = DeviceRun.load(job, protocol, feed_forward=feed_forward, progress=progress)
    else:
        plan = _plan(protocol, backend, feed_forward, decoupling, seed)
        lines += [str(plan.fit)] if plan.fit else []
        source = _submitted(plan, shots) if submit else plan
    with progress_display() as progress:
        if isinstance(source, DeviceRun):
            where = f"run on {source.backend_name or 'a device'} as job {source.job_id}"
            result = source.result(
                confidence=confidence, mitigate_readout=mitigate, progress=progress
            )
        else:
            where = "simulated " + (
                "with the backend's noise" if noise and backend else "without noise"
            )
            result = source.simulate(
                noise=noise,
                shots=shots,
                seed=seed,
                confidence=confidence,
                mitigate_readout=mitigate,
                progress=progress,
            )
    if as_json:
        show_json(_origin_json(source) | result.to_dict())
    else:
        show([*lines, *_lines(source, result, where)])
    if plot:
        result.plot(plot)


def _plan(
    protocol: Protocol | None,
    backend: str | None,
    feed_forward: bool | None,
    decoupling: bool,
    seed: int,
) -> Experiment:
    if protocol is None:
        raise InputError("no PROTOCOL is given; name a saved one, or pick up a run with --job ID")
    protocol.verify().raise_if_failed()
    with progress_display() as progress:
        return stabilizer_experiment(
            protocol,
            backend,
            feed_forward=feed_forward,
            decoupling=decoupling,
            seed=seed,
            progress=progress,
        )


def _submitted(plan: Experiment, shots: int) -> DeviceRun:
    run = plan.submit(shots=shots)
    note(f"submitted job {run.job_id}; its run file is {run.path}")
    note(f"if you stop waiting, pick it up with: graphstates experiment --job {run.job_id}")
    return run


def _lines(source: Experiment | DeviceRun, result: ExperimentResult, where: str) -> Iterator[str]:
    yield (
        f"{counted(len(source.settings), 'setting')} of {counted(result.shots, 'shot')}, {where}; "
        f"{100 * result.confidence:g}% intervals"
    )
    mitigated = result.mitigated_stabilizers or {}
    if mitigated:
        yield "In [brackets]: readout-corrected by the calibration, which is no strict bound."
    order = positions(source.protocol.resource)
    clusters = (
        f"{_both(cluster.fidelity_bound, cluster.mitigated_bound)}  {cluster.verdict}: "
        f"{listed(cluster.qubits, order)}"
        for cluster in result.clusters
    )
    yield from section("Fidelity of each cluster, at least", clusters, len(result.clusters))
    weakest = sorted(result.stabilizers.items(), key=lambda item: item[1].value)
    rows = (f"{_both(estimate, mitigated.get(qubit))}  {qubit}" for qubit, estimate in weakest)
    yield from section("Stabilizers, weakest first", rows, len(weakest))


def _both(raw: Estimate, mitigated: Estimate | None) -> str:
    return f"{raw}  [{mitigated}]" if mitigated else str(raw)


def _origin_json(source: Experiment | DeviceRun) -> dict[str, object]:
    if isinstance(source, DeviceRun):
        backend, layout, job = source.backend_name, source.layout, source.job_id
        cost = {name: source.cost.get(name) for name in FIT_FIGURES}
    else:
        fit, job = source.fit, None
        backend, layout = (fit.backend.name, dict(fit.layout)) if fit else (None, None)
        cost = {name: getattr(fit, name, None) for name in FIT_FIGURES}
    return {
        "simulated": job is None,
        "job": job,
        "backend": backend,
        **cost,
        "layout": list(layout.values()) if layout else None,
        "feed_forward": source.feed_forward,
        "settings": len(source.settings),
    }
