"""`graphstates network`."""

from typing import Annotated

import typer

from graphstates._cli import network_options as shared
from graphstates._cli import options, protocols, sampling
from graphstates._cli.network_inputs import assignment, load_menu, run_arguments
from graphstates._cli.network_summary import report_lines, subject_line, topology_line
from graphstates._cli.sampling import number_option
from graphstates._cli.terminal import progress_display, show, show_json
from graphstates._formats.sources import load_graph
from graphstates._planning.quick_look import quick_look
from simulate import Protocol, network_sweep, simulate_network
from simulate._support.estimates import DEFAULT_CONFIDENCE

_Number = float | None
_Several = list[str] | None
_OWNER_KEYWORDS = {"fibres": "fibre", "sites": "site", "parties": "party"}


def network(
    context: typer.Context,
    file: shared.Protocols,
    source: shared.Topology,
    provider: Annotated[
        str | None,
        typer.Option(metavar="SITE", help="The provider's site; by default a quick one."),
    ] = None,
    scheme: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="factory, edges or fewest_pairs; by default the quicker of the first two.",
        ),
    ] = None,
    site: shared.Site = None,
    route: Annotated[
        _Several,
        typer.Option(metavar="SITES", help='The way of pairs, as "A -- B -- C". May be repeated.'),
    ] = None,
    hardware: shared.Hardware = None,
    settings: sampling.Settings = None,
    success: shared.Success = None,
    attempt_ms: shared.Attempt = None,
    pair_fidelity: shared.PairFidelity = None,
    lifetime_ms: shared.Lifetime = None,
    swap_success: shared.SwapSuccess = None,
    cutoff_ms: shared.Cutoff = None,
    repeater_km: Annotated[_Number, number_option("Put repeaters in a longer fibre.")] = None,
    modes: shared.Modes = None,
    purify: Annotated[
        int | None, typer.Option(metavar="R", help="Rounds of purification on each link.")
    ] = None,
    midpoint: shared.Midpoint = None,
    nested_swaps: Annotated[bool | None, typer.Option(help="Swap in a balanced order.")] = None,
    limits: shared.Memories = None,
    request_hz: shared.Requests = None,
    share: shared.Share = None,
    length_km: shared.Length = None,
    loss_db_per_km: sampling.Loss = None,
    speed_km_per_ms: sampling.Speed = None,
    gate_error: sampling.GateError = None,
    cz_error: sampling.CzError = None,
    measurement_error: sampling.MeasurementError = None,
    t2_ms: sampling.T2 = None,
    hold_ms: sampling.Hold = None,
    own: shared.Own = None,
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
    menu = load_menu(file)
    protocol = menu if isinstance(menu, Protocol) else next(iter(menu.values()))
    topology = load_graph(source, format=format, encoding=encoding, header=header)
    run, hardware = run_arguments(context.params, menu, protocol)
    run |= {"shots": shots, "seed": seed, "confidence": confidence}
    run |= {"workers": workers, "scheduler": scheduler}
    if sweep:
        first, *others = (assignment(text, "--sweep", protocol) for text in sweep)
        run["grid"] = sampling.further_sweeps([one[1:] for one in others])
        run |= {} if first.owner is None else {_OWNER_KEYWORDS[first.table]: first.owner}
        values = sampling.sweep_values(first.text)
        with progress_display() as progress:
            result = network_sweep(menu, topology, first.name, values, progress=progress, **run)
        sampling.write_sweep(result, csv, plot, as_json)
        return
    with progress_display() as progress:
        report = simulate_network(menu, topology, progress=progress, **run)
    if plot:
        from graphstates._view.canvas import save_picture
        from graphstates._view.route_map import route_picture

        save_picture(route_picture(report), plot)
    if as_json:
        show_json(report.to_dict())
        return
    heading = subject_line(file, menu, report)
    lines = report_lines(report, protocol, run["links"], run["noise"], hardware)
    show([heading, topology_line(source, topology, report), *lines])
    if better := quick_look(menu, topology, run, report):
        figures = f"{better.fidelity:.2f} for the worst cluster, at {better.rate_hz:.3g} Hz"
        show(["", f"`graphstates plan` does better: a quick look found a fidelity of {figures}."])
