"""`graphstates experiment`."""

from collections.abc import Iterator
from typing import Annotated

import typer

from graphstates._cli import options, protocols
from graphstates._cli.summary import listed, section, sets_json
from graphstates._cli.terminal import note, progress_display, show, show_json
from simulate import (
    ClusterWitness,
    Experiment,
    ExperimentResult,
    InputError,
    stabilizer_experiment,
)
from simulate._support.backends import (
    DEFAULT_DEVICE_SHOTS,
    MAX_DEVICE_SHOTS,
    first_line,
    is_real_name,
)
from simulate._support.estimates import DEFAULT_CONFIDENCE, check_confidence, check_shots
from simulate._support.extras import require
from simulate._support.graphs import positions
from simulate._support.messages import counted
from simulate._support.progress import Reporter
from simulate._support.vertex_names import encode_name

_FIT_FIGURES = ("depth", "two_qubit_depth", "two_qubit_gates", "swaps", "cz_layers")


def experiment(
    file: protocols.ProtocolFile,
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
    feed_forward: protocols.FeedForward = None,
    confidence: protocols.Confidence = DEFAULT_CONFIDENCE,
    seed: options.Seed = 0,
    as_json: options.Json = False,
) -> None:
    """Measure the promised state's stabilizers, in Aer or on a device, and bound its fidelity."""
    check_shots(shots, MAX_DEVICE_SHOTS)
    check_confidence(confidence)
    if submit and not (backend and is_real_name(backend) and noise):
        raise InputError(
            "--submit runs on a real device; give --backend ibm_NAME and no --no-noise"
        )
    protocol = protocols.load_protocol(file)
    protocol.verify().raise_if_failed()
    plan = stabilizer_experiment(protocol, backend, feed_forward=feed_forward, seed=seed)
    if submit and plan.fit:
        where = f"run on {plan.fit.backend.name}"
        result = _on_device(plan, plan.fit.backend, shots, confidence)
    else:
        where = "simulated " + (
            "with the backend's noise" if noise and backend else "without noise"
        )
        with progress_display() as progress:
            Reporter(progress).report(f"simulating {counted(len(plan.circuits), 'setting')}")
            result = plan.simulate(noise=noise, shots=shots, seed=seed, confidence=confidence)
    if as_json:
        show_json({"simulated": not submit} | _document(plan, result))
    else:
        show([protocols.protocol_line(file, protocol), *_lines(plan, result, where)])


def _on_device(plan: Experiment, backend: object, shots: int, level: float) -> ExperimentResult:
    sampler = require("qiskit_ibm_runtime", "qiskit").Sampler
    try:
        job = sampler(backend).run(list(plan.circuits), shots=shots)
        note(f"submitted job {job.job_id()}; it stays with IBM if you stop waiting")
        results = job.result()
    except Exception as error:  # Accounts, transport and jobs share no base class.
        raise InputError(f"the job failed ({first_line(error)}); see your IBM account") from None
    return plan.analyze(results, confidence=level)


def _lines(plan: Experiment, result: ExperimentResult, where: str) -> Iterator[str]:
    if plan.fit:
        yield protocols.fit_line(plan.fit)
    yield (
        f"{counted(len(plan.settings), 'setting')} of {counted(result.shots, 'shot')}, {where}; "
        f"{100 * result.confidence:g}% intervals"
    )
    order = positions(plan.protocol.resource)
    clusters = (
        f"{cluster.fidelity_bound}  {_verdict(cluster)}: {listed(cluster.qubits, order)}"
        for cluster in result.clusters
    )
    yield from section("Fidelity of each cluster, at least", clusters, len(result.clusters))
    weakest = sorted(result.stabilizers.items(), key=lambda item: item[1].value)
    rows = (f"{estimate}  {qubit}" for qubit, estimate in weakest)
    yield from section("Stabilizers, weakest first", rows, len(weakest))


def _verdict(cluster: ClusterWitness) -> str:
    if len(cluster.qubits) == 1:
        return "one qubit"
    return "entangled" if cluster.entangled else "not witnessed"


def _document(plan: Experiment, result: ExperimentResult) -> dict[str, object]:
    members = sets_json((cluster.qubits for cluster in result.clusters), plan.protocol.resource)
    fit = plan.fit
    return {
        "backend": fit.backend.name if fit else None,
        **{name: getattr(fit, name, None) for name in _FIT_FIGURES},
        "layout": list(fit.layout.values()) if fit else None,
        "feed_forward": plan.feed_forward,
        "settings": len(plan.settings),
        "shots": result.shots,
        "confidence": result.confidence,
        "clusters": [
            {
                "qubits": qubits,
                "fidelity_bound": protocols.estimate_json(cluster.fidelity_bound),
                "entangled": cluster.entangled,
            }
            for qubits, cluster in zip(members, result.clusters, strict=True)
        ],
        "stabilizers": [
            {"qubit": encode_name(qubit), **protocols.estimate_json(estimate)}
            for qubit, estimate in result.stabilizers.items()
        ],
    }
