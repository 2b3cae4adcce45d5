"""`graphstates plan`."""

from pathlib import Path
from typing import Annotated

import typer

from graphstates._cli import network_options as shared
from graphstates._cli import options, protocols, sampling
from graphstates._cli.network_inputs import load_menu, run_arguments
from graphstates._cli.network_summary import subject_line, topology_line
from graphstates._cli.plan_summary import need_lines, plan_lines
from graphstates._cli.sampling import number_option
from graphstates._cli.terminal import note, progress_display, show, show_json
from graphstates._formats.sources import load_graph
from graphstates._planning.hardware_needs import hardware_needs
from graphstates._planning.network_plan import check_folder
from graphstates._planning.plan_network import PLANNING_SECONDS, plan_network
from graphstates._planning.posing import MOST_ROUNDS, goal_of
from simulate import InputError, Protocol
from simulate._support.arguments import whole_number
from simulate._support.estimates import DEFAULT_CONFIDENCE
from simulate._support.messages import source_name
from simulate._support.settings import plain_name

GOAL_NOT_MET = 1
_NEEDS = {"fidelity": "fidelity", "rate": "rate_hz", "key": "key_bits_per_s"}


def plan(
    context: typer.Context,
    file: shared.Protocols,
    source: shared.Topology,
    goal: Annotated[
        str, typer.Option(metavar="NAME", help="fidelity of the worst cluster, rate, or key.")
    ] = "fidelity",
    min_rate_hz: Annotated[
        float | None, number_option("Least rate; for fidelity, a tenth of the quickest by default.")
    ] = None,
    min_fidelity: Annotated[float | None, number_option("Least fidelity of a cluster.")] = None,
    need: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=X",
            help="Find the hardware that reaches a fidelity, rate or key. May be repeated.",
        ),
    ] = None,
    on_demand: Annotated[bool, typer.Option(help="Plan delivery after the request too.")] = True,
    folder: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FOLDER", help="Save the plan for `network`."),
    ] = None,
    plot: options.Plot = None,
    hardware: shared.Hardware = None,
    settings: sampling.Settings = None,
    limits: shared.Memories = None,
    modes: shared.Modes = None,
    purify: Annotated[
        int | None, typer.Option(metavar="R", help="Most rounds of purification; 3 by default.")
    ] = None,
    repeater_km: Annotated[float | None, number_option("Allow repeaters this close.")] = None,
    provider: Annotated[
        str | None, typer.Option(metavar="SITE", help="Keep the ancillas and the factory here.")
    ] = None,
    site: shared.Site = None,
    success: shared.Success = None,
    attempt_ms: shared.Attempt = None,
    pair_fidelity: shared.PairFidelity = None,
    lifetime_ms: shared.Lifetime = None,
    swap_success: shared.SwapSuccess = None,
    cutoff_ms: shared.Cutoff = None,
    midpoint: shared.Midpoint = None,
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
    shots: Annotated[
        int | None, typer.Option(help="Deliveries behind each figure; by default up to 40,000.")
    ] = None,
    confidence: protocols.Confidence = DEFAULT_CONFIDENCE,
    time_limit: options.TimeLimit = PLANNING_SECONDS,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
) -> None:
    """Search for the best way to deliver a protocol with the hardware at hand."""
    wanted = _needed(need or [])
    whole_number(purify or 0, "--purify", 0, MOST_ROUNDS)
    if folder:
        _check_output(folder, [file, source, settings])
    menu = load_menu(file)
    protocol = menu if isinstance(menu, Protocol) else next(iter(menu.values()))
    topology = load_graph(source, format=format, encoding=encoding, header=header)
    run, hardware = run_arguments(context.params, menu, protocol)
    for name in ("scheme", "routes"):
        if run.pop(name, None):
            note(f"note: ignored the {name} of the settings file, since the planner chooses")
    run |= {"goal": goal, "min_rate_hz": min_rate_hz, "min_fidelity": min_fidelity}
    run |= {"max_purify": purify, "on_demand": on_demand, "shots": shots, "confidence": confidence}
    with progress_display() as progress:
        found = plan_network(
            menu, topology, time_limit=time_limit, seed=seed, progress=progress, **run
        )
        if folder:
            found.save(folder)
        if plot:
            from graphstates._view.canvas import save_picture

            save_picture(found._picture(), plot)
        needs = hardware_needs(found, seed=seed, progress=progress, **wanted) if wanted else None
    if as_json:
        show_json(
            found.to_dict() | ({"needs": [one.to_dict() for one in needs or ()]} if wanted else {})
        )
    else:
        heading = subject_line(file, menu, found.report)
        lines = [heading, topology_line(source, topology, found.report)]
        lines += plan_lines(found, hardware, is_rate_kept=min_rate_hz is None)
        lines += need_lines(found, needs, wanted) if needs is not None else ()
        show(lines + _replay_lines(folder, source, menu))
    if not found.met or (needs and all(one.value is None for one in needs)):
        raise typer.Exit(GOAL_NOT_MET)


def _needed(texts: list[str]) -> dict[str, float]:
    wanted: dict[str, float] = {}
    for text in texts:
        typed, _, number = text.partition("=")
        name = _NEEDS.get(plain_name(typed), plain_name(typed))
        if name not in _NEEDS.values() or name in wanted or not number:
            raise InputError(f"--need {text!r:.80}: write fidelity=X, rate=X or key=X, each once")
        wanted[name] = sampling.typed_number(number, "--need")
    goal_of("rate", *map(wanted.get, _NEEDS.values()))  # To refuse a bad value before the search.
    return wanted


def _check_output(folder: Path, inputs: list[object]) -> None:
    check_folder(folder)
    written = [(folder / name).resolve() for name in ("protocol.json", "settings.toml", "menu")]
    for given in filter(None, inputs):
        path = Path(str(given)).resolve()
        if path in written or path.is_relative_to((folder / "on-demand").resolve()):
            raise InputError(f"{source_name(str(given))}: is also an input; choose another folder")


def _replay_lines(folder: Path | None, source: str, menu: object) -> list[str]:
    if not folder:
        return []
    import shlex

    saved = folder / ("protocol.json" if isinstance(menu, Protocol) else "menu")
    words = [str(saved), source, "--settings", str(folder / "settings.toml")]
    return ["", f"Saved. To replay it: graphstates network {shlex.join(words)}"]
