"""`graphstates network`."""

from dataclasses import replace
from typing import Annotated, Any, Literal

import typer

from graphstates._cli import options, protocols, sampling
from graphstates._cli.network_summary import report_json, report_lines, topology_line
from graphstates._cli.sampling import number_option
from graphstates._cli.terminal import progress_display, show, show_json
from graphstates._formats.sources import load_graph
from simulate import (
    InputError,
    LinkModel,
    NetworkSweep,
    NoiseModel,
    Protocol,
    network_sweep,
    simulate_network,
)
from simulate._support.estimates import DEFAULT_CONFIDENCE
from simulate._support.graphs import Vertex
from simulate._support.settings import by_party, setting_name, setting_names, with_value
from simulate._support.settings_file import SettingsFile
from simulate._support.vertex_names import encode_name, find_parties

_OF_LINKS, _OF_NOISE = setting_names(LinkModel), setting_names(NoiseModel)
_OF_A_FIBRE = (*_OF_LINKS, "length_km", "loss_db_per_km")
_Number = float | None


def _link_option(name: str, help: str) -> Any:
    return number_option(f"{help}; {getattr(LinkModel, name):g} by default.")


def network(
    context: typer.Context,
    file: protocols.ProtocolFile,
    source: Annotated[
        str, typer.Argument(metavar="TOPOLOGY", help="A graph file of sites and fibres.")
    ],
    provider: Annotated[
        str | None,
        typer.Option(metavar="SITE", help="The provider's site; by default a quick one."),
    ] = None,
    scheme: Annotated[
        Literal["factory", "edges"] | None,
        typer.Option(help="Teleport the resource, or make each edge; by default the quicker."),
    ] = None,
    site: Annotated[
        list[str] | None,
        typer.Option(metavar="QUBIT=SITE", help="Where a qubit lives. May be repeated."),
    ] = None,
    settings: sampling.Settings = None,
    success: Annotated[_Number, _link_option("success", "Chance of an attempt before loss")] = None,
    attempt_ms: Annotated[_Number, _link_option("attempt_ms", "Least time of an attempt")] = None,
    pair_fidelity: Annotated[_Number, _link_option("pair_fidelity", "Of a new pair")] = None,
    lifetime_ms: Annotated[_Number, _link_option("lifetime_ms", "Of a memory")] = None,
    swap_success: Annotated[_Number, _link_option("swap_success", "Chance of a swap")] = None,
    cutoff_ms: Annotated[_Number, number_option("Drop a pair that is older.")] = None,
    repeater_km: Annotated[_Number, number_option("Put repeaters in a longer fibre.")] = None,
    length_km: Annotated[_Number, number_option("Length of fibres that have none.")] = None,
    loss_db_per_km: sampling.Loss = None,
    speed_km_per_ms: sampling.Speed = None,
    gate_error: sampling.GateError = None,
    cz_error: sampling.CzError = None,
    measurement_error: sampling.MeasurementError = None,
    t2_ms: sampling.T2 = None,
    hold_ms: sampling.Hold = None,
    own: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="OWNER.NAME=X",
            help='The own value of a party, or of a fibre "A -- B". May be repeated.',
        ),
    ] = None,
    sweep: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUES",
            help="Vary [OWNER.]NAME over A,B,C or FROM:TO:COUNT. Several make a grid.",
        ),
    ] = None,
    csv: sampling.Csv = None,
    plot: options.Plot = None,
    shots: Annotated[
        int | None, typer.Option(help="Deliveries to sample; by default up to 100,000.")
    ] = None,
    confidence: protocols.Confidence = DEFAULT_CONFIDENCE,
    seed: options.Seed = 0,
    workers: sampling.Workers = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
) -> None:
    """Find a protocol's rate, response time and fidelity on a network of fibres and memories."""
    sampling.check_sweep_outputs(sweep, csv, None, "hold_ms=0:100:6")
    protocol = protocols.load_protocol(file)
    topology = load_graph(source, format=format, encoding=encoding, header=header)
    run = _models(settings, context.params, own or [], protocol)
    run["sites"] |= by_party(dict(map(_placement, site or [])), protocol.resource)
    run |= {"provider": provider, "scheme": scheme, "shots": shots, "seed": seed}
    run |= {"confidence": confidence, "workers": workers, "scheduler": scheduler}
    if sweep:
        (fibre, party, name, text), *others = (_assignment(x, "--sweep", protocol) for x in sweep)
        run["grid"] = sampling.further_sweeps([(f or p, n, rest) for f, p, n, rest in others])
        values = sampling.sweep_values(text)
        with progress_display() as progress:
            run |= {"fibre": fibre, "party": party, "progress": progress}
            result = network_sweep(protocol, topology, name, values, **run)
        sampling.write_sweep(result, csv, plot, _sweep_json(result, protocol) if as_json else None)
        return
    with progress_display() as progress:
        report = simulate_network(protocol, topology, progress=progress, **run)
    if plot:
        from graphstates._view.canvas import save_picture
        from graphstates._view.route_map import route_picture

        save_picture(route_picture(report), plot)
    if as_json:
        show_json(report_json(report, protocol))
    else:
        inputs = [protocols.protocol_line(file, protocol), topology_line(source, topology, report)]
        show([*inputs, *report_lines(report, protocol, run["links"])])


def _models(
    path: str | None, given: dict[str, Any], assignments: list[str], protocol: Protocol
) -> dict[str, Any]:
    """The links, noise and sites: from the file, then the options, then --set."""
    links, noise, sites = LinkModel(), NoiseModel(), {}
    if path is not None:
        file = SettingsFile(path, None)
        links, noise, sites = file.links(LinkModel), file.noise(NoiseModel), file.sites()
    common = {name: value for name, value in given.items() if value is not None}
    links = replace(links, **{name: common[name] for name in _OF_LINKS if name in common})
    noise = replace(noise, **{name: common[name] for name in _OF_NOISE if name in common})
    noise = replace(noise, parties=by_party(noise.parties, protocol.resource))
    for assignment in assignments:
        fibre, party, name, text = _assignment(assignment, "--set", protocol)
        value = sampling.typed_number(text, "--set")
        if fibre is not None or name in _OF_LINKS:
            links = with_value(links, name, value, fibre, "fibres")
        else:
            noise = with_value(noise, name, value, party)
    return {"links": links, "noise": noise, "sites": by_party(sites, protocol.resource)}


def _assignment(
    text: str, option: str, protocol: Protocol
) -> tuple[str | None, Vertex | None, str, str]:
    """The fibre or the party, the setting and the rest. The setting tells which kind is meant."""
    owner, typed, rest = sampling.split_assignment(text, option)
    name = setting_name(typed, [*_OF_LINKS, *_OF_NOISE], "network")
    if owner is None or name in _OF_A_FIBRE:
        return owner, None, name, rest
    return None, find_parties([owner], protocol.resource)[0], name, rest


def _placement(text: str) -> tuple[str, str]:
    qubit, equals, site = text.partition("=")
    if not equals:
        raise InputError(f"--site {text!r:.80}: has no =; write QUBIT=SITE")
    return qubit, site


def _sweep_json(sweep: NetworkSweep, protocol: Protocol) -> dict[str, object]:
    return {
        "parameter": sweep.parameter,
        "fibre": encode_name(sweep.fibre),
        "party": encode_name(sweep.party),
        "values": list(map(sampling.number_json, sweep.values)),
        **sampling.grid_json(sweep),
        "reports": [report_json(report, protocol) for report in sweep.reports],
        "endless": list(map(sampling.number_json, sweep.endless)),
    }
