"""`graphstates noise`."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from graphstates._cli import options, protocols
from graphstates._cli.summary import listed, section, sets_json
from graphstates._cli.terminal import progress_display, show, show_json
from simulate import (
    ClusterFidelity,
    InputError,
    NoiseModel,
    NoiseReport,
    NoiseSweep,
    Protocol,
    noise_sweep,
    noisy_fidelity,
)
from simulate._model.instruction_sheets import find_parties
from simulate._model.saved_format import encode_name
from simulate._noise.noise_model import PARAMETERS, named_as_in, parameter_name, with_value
from simulate._noise.noisy_fidelity import DEFAULT_SHOTS, MAX_SWEEP_VALUES
from simulate._support.estimates import DEFAULT_CONFIDENCE
from simulate._support.graphs import Vertex, positions
from simulate._support.messages import counted, printable

# Below this many shots times qubits, starting processes takes longer than the sampling.
_WORTH_PROCESSES = 2 * 10**9


def _number(help: str) -> Any:
    return typer.Option(metavar="X", help=help, show_default=False)


def _file(flag: str, help: str) -> Any:
    return typer.Option(flag, callback=options.writable, help=help)


def noise(
    context: typer.Context,
    file: protocols.ProtocolFile,
    settings: Annotated[
        str | None, typer.Option(metavar="FILE", help="A TOML file of values; options override it.")
    ] = None,
    length_km: Annotated[float | None, _number("Length of each link.")] = None,
    loss_db_per_km: Annotated[float | None, _number("Heralded loss; 0.2 by default.")] = None,
    speed_km_per_ms: Annotated[float | None, _number("Signal speed; 200 by default.")] = None,
    depolarizing: Annotated[float | None, _number("Chance of a random Pauli on a link.")] = None,
    pauli_x: Annotated[float | None, _number("Chance of X on a link.")] = None,
    pauli_y: Annotated[float | None, _number("Chance of Y on a link.")] = None,
    pauli_z: Annotated[float | None, _number("Chance of Z on a link.")] = None,
    gate_error: Annotated[float | None, _number("Error of a one-qubit gate.")] = None,
    cz_error: Annotated[float | None, _number("Error of a CZ gate.")] = None,
    measurement_error: Annotated[float | None, _number("Chance of a wrong outcome.")] = None,
    t2_ms: Annotated[float | None, _number("Dephasing time of a memory.")] = None,
    hold_ms: Annotated[float | None, _number("Wait between delivery and the choice.")] = None,
    own: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="PARTY.NAME=X", help="A party's own value. May be repeated."),
    ] = None,
    sweep: Annotated[
        str | None,
        typer.Option(metavar="NAME=VALUES", help="Vary [PARTY.]NAME over A,B,C or FROM:TO:COUNT."),
    ] = None,
    csv: Annotated[Path | None, _file("--csv", "Save the sweep here, not to the output.")] = None,
    plot: options.Plot = None,
    shots: Annotated[int, typer.Option(help="Shots for each fidelity.")] = DEFAULT_SHOTS,
    confidence: protocols.Confidence = DEFAULT_CONFIDENCE,
    seed: options.Seed = 0,
    workers: Annotated[
        int | None, typer.Option(help="Local processes; by default all cores for a long run.")
    ] = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
    encoding: Annotated[str | None, typer.Option(help="The settings file's encoding.")] = None,
) -> None:
    """Sample a protocol's fidelity on a noisy network, beside that of direct distribution."""
    _check_outputs(sweep, csv, plot)
    protocol = Protocol.load(file)
    model = NoiseModel() if settings is None else NoiseModel.load(settings, encoding=encoding)
    model = _overridden(model, context.params, own or [], protocol)
    party, name, text = (
        (None, "", "0") if sweep is None else _assignment(sweep, "--sweep", protocol)
    )
    values = _sweep_values(text)
    if workers is None and shots * len(values) * len(protocol.qubits) < _WORTH_PROCESSES:
        workers = 1
    run: dict[str, Any] = {"shots": shots, "seed": seed, "confidence": confidence}
    with progress_display() as progress:
        run |= {"workers": workers, "scheduler": scheduler, "progress": progress}
        result = (
            noisy_fidelity(protocol, model, **run)
            if sweep is None
            else noise_sweep(protocol, model, name, values, party=party, **run)
        )
    if isinstance(result, NoiseSweep):
        _write_sweep(result, protocol, csv, plot, as_json)
    elif as_json:
        show_json(_document(result, protocol))
    else:
        show([protocols.protocol_line(file, protocol), *_lines(result, protocol)])


def _check_outputs(sweep: str | None, csv: Path | None, plot: Path | None) -> None:
    if sweep is None and (csv or plot):
        raise InputError("--csv and --plot show a sweep; add one, such as --sweep length_km=0:50:6")


def _overridden(
    model: NoiseModel, given: dict[str, Any], assignments: list[str], protocol: Protocol
) -> NoiseModel:
    common = {name: given[name] for name in PARAMETERS if given[name] is not None}
    model = named_as_in(replace(model, **common), protocol)
    for assignment in assignments:
        party, name, text = _assignment(assignment, "--set", protocol)
        model = with_value(model, name, _parsed(text, "--set"), party)
    return model


def _assignment(text: str, option: str, protocol: Protocol) -> tuple[Vertex | None, str, str]:
    """The party, the parameter and the rest. A party's name may hold dots and equals signs."""
    left, equals, right = text.rpartition("=")
    if not equals:
        raise InputError(f"{option} {text!r:.80}: has no =; write NAME=... or PARTY.NAME=...")
    party, dot, name = left.rpartition(".")
    return find_parties([party], protocol)[0] if dot else None, parameter_name(name), right


def _parsed(text: str, option: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{option}: {text!r:.40} is no number; write it like 0.01") from None


def _sweep_values(text: str) -> list[float]:
    if ":" not in text:
        if re.search(r"(^|,)\s*0\d", text):
            raise InputError(f"--sweep: {text!r:.40} has decimal commas; write 0.01,0.02")
        return [_parsed(part, "--sweep") for part in text.split(",")]
    *ends, count = (_parsed(part, "--sweep") for part in text.split(":"))
    is_count = count.is_integer() and 2 <= count <= MAX_SWEEP_VALUES
    if len(ends) != 2 or not is_count or not all(map(math.isfinite, ends)):
        raise InputError(
            f"--sweep: {text!r:.40} is no range; write FROM:TO:COUNT, "
            f"with 2 to {MAX_SWEEP_VALUES:,} values"
        )
    shares = (step / (count - 1) for step in range(int(count)))
    return [float(f"{ends[0] * (1 - share) + ends[1] * share:.12g}") for share in shares]


def _write_sweep(
    sweep: NoiseSweep, protocol: Protocol, csv: Path | None, plot: Path | None, as_json: bool
) -> None:
    if csv:
        sweep.save_csv(csv)
    if plot:
        sweep.plot(plot)
    if as_json:
        reports = [_document(report, protocol) for report in sweep.reports]
        values = [value if math.isfinite(value) else "inf" for value in sweep.values]
        varied = {"parameter": sweep.parameter, "party": encode_name(sweep.party)}
        show_json(varied | {"values": values, "reports": reports})
    elif not csv:
        print("\n".join(map(printable, sweep.to_csv().rstrip("\n").split("\n"))))


def _lines(report: NoiseReport, protocol: Protocol) -> Iterator[str]:
    yield f"{counted(report.shots, 'shot')}; {100 * report.confidence:g}% intervals"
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


def _fidelities(part: NoiseReport | ClusterFidelity) -> dict[str, object]:
    return {
        "fidelity": protocols.estimate_json(part.fidelity),
        "direct_fidelity": protocols.estimate_json(part.direct_fidelity),
    }


def _document(report: NoiseReport, protocol: Protocol) -> dict[str, object]:
    members = sets_json(protocol.clusters, protocol.resource)
    return {
        "shots": report.shots,
        "confidence": report.confidence,
        "delivery_probability": report.delivery_probability,
        "direct_delivery_probability": report.direct_delivery_probability,
        **_fidelities(report),
        "clusters": [
            {"qubits": qubits, **_fidelities(cluster)}
            for qubits, cluster in zip(members, report.clusters, strict=True)
        ],
    }
