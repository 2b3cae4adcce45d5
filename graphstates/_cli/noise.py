"""`graphstates noise`."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any

import typer

from graphstates._cli import options, protocols, sampling
from graphstates._cli.sampling import number_option
from graphstates._cli.summary import listed, section
from graphstates._cli.terminal import note, progress_display, show, show_json
from simulate import (
    NoiseModel,
    NoiseReport,
    NoiseSweep,
    Protocol,
    noise_sweep,
    noisy_fidelity,
)
from simulate._support.estimates import DEFAULT_CONFIDENCE, DEFAULT_SHOTS, sampling_line
from simulate._support.graphs import Vertex, positions
from simulate._support.messages import counted
from simulate._support.settings import by_party, setting_name, setting_names, with_value
from simulate._support.vertex_names import find_parties

_PARAMETERS = setting_names(NoiseModel)
# Below this many shots times qubits, starting processes takes longer than the sampling.
_WORTH_PROCESSES = 2 * 10**9
_HOPELESS_DELIVERY = 1e-6


def noise(
    context: typer.Context,
    file: protocols.ProtocolFile,
    settings: sampling.Settings = None,
    length_km: Annotated[float | None, number_option("Length of each link.")] = None,
    loss_db_per_km: sampling.Loss = None,
    speed_km_per_ms: sampling.Speed = None,
    depolarizing: Annotated[
        float | None, number_option("Chance of a random Pauli on a link.")
    ] = None,
    pauli_x: Annotated[float | None, number_option("Chance of X on a link.")] = None,
    pauli_y: Annotated[float | None, number_option("Chance of Y on a link.")] = None,
    pauli_z: Annotated[float | None, number_option("Chance of Z on a link.")] = None,
    gate_error: sampling.GateError = None,
    cz_error: sampling.CzError = None,
    measurement_error: sampling.MeasurementError = None,
    t2_ms: sampling.T2 = None,
    hold_ms: sampling.Hold = None,
    own: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="PARTY.NAME=X", help="A party's own value. May be repeated."),
    ] = None,
    sweep: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUES",
            help="Vary [PARTY.]NAME over A,B,C or FROM:TO:COUNT. Several make a grid.",
        ),
    ] = None,
    csv: sampling.Csv = None,
    plot: options.Plot = None,
    shots: Annotated[int, typer.Option(help="Shots for each fidelity.")] = DEFAULT_SHOTS,
    confidence: protocols.Confidence = DEFAULT_CONFIDENCE,
    seed: options.Seed = 0,
    workers: sampling.Workers = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
    encoding: Annotated[str | None, typer.Option(help="The settings file's encoding.")] = None,
) -> None:
    """Sample a protocol's fidelity on a noisy network, beside that of direct distribution."""
    sampling.check_sweep_outputs(sweep, csv, plot, "length_km=0:50:6")
    protocol = protocols.load_protocol(file)
    model = NoiseModel() if settings is None else NoiseModel.load(settings, encoding=encoding)
    model = _overridden(model, context.params, own or [], protocol)
    swept = [_assignment(text, "--sweep", protocol) for text in sweep or ()]
    party, name, text = swept[0] if swept else (None, "", "0")
    values, grid = sampling.sweep_values(text), sampling.further_sweeps(swept[1:])
    points = math.prod(map(len, [values, *grid.values()]))
    if workers is None and shots * points * len(protocol.qubits) < _WORTH_PROCESSES:
        workers = 1
    run: dict[str, Any] = {"shots": shots, "seed": seed, "confidence": confidence}
    with progress_display() as progress:
        run |= {"workers": workers, "scheduler": scheduler, "progress": progress}
        result = (
            noisy_fidelity(protocol, model, **run)
            if not sweep
            else noise_sweep(protocol, model, name, values, party=party, grid=grid, **run)
        )
    if isinstance(result, NoiseSweep):
        sampling.write_sweep(result, csv, plot, as_json)
    elif as_json:
        show_json(result.to_dict())
    else:
        show([protocols.protocol_line(file, protocol), *_lines(result, protocol)])
    reports = result.reports if isinstance(result, NoiseSweep) else [result]
    if min(report.delivery_probability for report in reports) < _HOPELESS_DELIVERY:
        note(
            "note: with one try a link, all qubits almost never arrive together; for retries, "
            "memories and a rate in hertz, run graphstates network PROTOCOL TOPOLOGY"
        )


def _overridden(
    model: NoiseModel, given: dict[str, Any], assignments: list[str], protocol: Protocol
) -> NoiseModel:
    common = {name: given[name] for name in _PARAMETERS if given[name] is not None}
    model = replace(model, **common, parties=by_party(model.parties, protocol.resource))
    for assignment in assignments:
        party, name, text = _assignment(assignment, "--set", protocol)
        model = with_value(model, name, sampling.typed_number(text, "--set"), party)
    return model


def _assignment(text: str, option: str, protocol: Protocol) -> tuple[Vertex | None, str, str]:
    typed, name, rest = sampling.split_assignment(text, option)
    party = None if typed is None else find_parties([typed], protocol.resource)[0]
    return party, setting_name(name, _PARAMETERS), rest


def _lines(report: NoiseReport, protocol: Protocol) -> Iterator[str]:
    yield sampling_line(report.shots, report.confidence)
    shown = [report.fidelity, *(cluster.fidelity for cluster in report.clusters)]
    width = max(len(str(estimate)) for estimate in shown) + 2
    delivery, direct = report.delivery_probability, report.direct_delivery_probability
    yield ""
    yield f"{'':22}{'Protocol':{width}}Direct distribution"
    yield f"{'Delivery probability':22}{delivery:<{width}.4g}{direct:.4g}"
    yield f"{'Fidelity':22}{report.fidelity!s:{width}}{report.direct_fidelity}"
    order = positions(protocol.resource)
    rows = (
        f"{counted(len(cluster.qubits), 'qubit'):20}{cluster.fidelity!s:{width}}"
        f"{cluster.direct_fidelity}  {listed(cluster.qubits, order)}"
        for cluster in report.clusters
    )
    yield from section("Fidelity of each cluster", rows, len(report.clusters))
