"""`graphstates curve`."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from graphstates._cli import options
from graphstates._cli.cluster import KeepEntangled
from graphstates._cli.matching import load_alike
from graphstates._cli.party_options import PartiesFile, WeightsSource, size_options
from graphstates._cli.sampling import split_assignment, typed_number
from graphstates._cli.summary import graph_json, graph_line, state_lines, verdict
from graphstates._cli.terminal import progress_display, show, show_json
from graphstates._clustering.integrity_curve import integrity_curve
from graphstates._clustering.result import Clustering
from graphstates._search.clock import DEFAULT_TIME_LIMIT
from graphstates._view.curve_tables import curve_table
from simulate import Estimate, NoiseModel
from simulate._support.files import write_whole
from simulate._support.graphs import Graph
from simulate._support.settings import by_party, setting_name, setting_names, with_value
from simulate._support.vertex_names import find_parties


def curve(
    source: options.GraphSource,
    k: Annotated[int, typer.Option("-k", help="The largest budget.")] = 3,
    by: Annotated[
        Literal["ancilla", "rank", "order"], typer.Option("--by", help="What the budget counts.")
    ] = "ancilla",
    keep_entangled: KeepEntangled = False,
    alone: Annotated[
        bool, typer.Option("--alone", help="Add the qubits left alone to the plot and the files.")
    ] = False,
    settings: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Add each k's fidelity under this TOML file's noise."),
    ] = None,
    noise: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="[PARTY.]NAME=X",
            help="Add each k's fidelity under noise such as cz_error=0.01. May be repeated.",
        ),
    ] = None,
    parties: PartiesFile = None,
    weights: WeightsSource = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    plot: options.Plot = None,
    csv: Annotated[
        Path | None, typer.Option("--csv", callback=options.writable, help="Save a CSV table.")
    ] = None,
    latex: Annotated[
        Path | None, typer.Option("--latex", callback=options.writable, help="Save a LaTeX table.")
    ] = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    logical: options.Logical = None,
) -> None:
    """Show the largest cluster for each budget from 0 to k."""
    (graph,) = load_alike(
        [source], format=format, encoding=encoding, header=header, logical=logical
    )
    sizes = size_options(graph, parties, weights, encoding)
    model = _noise_model(settings, noise or [], graph) if settings or noise else None
    with progress_display() as progress:
        results = integrity_curve(
            graph,
            k,
            by=by,
            keep_entangled=keep_entangled,
            time_limit=time_limit,
            seed=seed,
            progress=progress,
            **sizes,
        )
    fidelities = _fidelities(results, model, seed) if model else None
    if plot:
        _save_chart(results, alone, fidelities, plot)
    if csv:
        write_whole(csv, curve_table(results, "csv", alone=alone, fidelities=fidelities))
    if latex:
        write_whole(latex, curve_table(results, "latex", alone=alone, fidelities=fidelities))
    if as_json:
        points = [
            {"k": k} | graph_json(graph) | result.to_dict() for k, result in enumerate(results)
        ]
        for point, fidelity in zip(points, fidelities or (), strict=False):
            point["fidelity"] = asdict(fidelity)
        show_json(
            {"by": by, "keep_entangled": keep_entangled} | graph_json(graph) | {"curve": points}
        )
    else:
        unit = results[0].size_unit
        units = [f"Sizes count {unit}"] * (unit != "qubits")
        table = _lines(results, fidelities)
        show([graph_line(source, graph), *units, "", *table, *state_lines(source, graph)])


def _noise_model(path: str | None, assignments: Sequence[str], graph: Graph) -> NoiseModel:
    """Only the network's qubits can have values of their own: the ancillas differ with k."""
    model = NoiseModel() if path is None else NoiseModel.load(path)
    model = replace(model, parties=by_party(model.parties, graph))
    for assignment in assignments:
        owner, name, text = split_assignment(assignment, "--set")
        party = None if owner is None else find_parties([owner], graph)[0]
        name = setting_name(name, setting_names(NoiseModel))
        model = with_value(model, name, typed_number(text, "--set"), party)
    return model


def _fidelities(results: Sequence[Clustering], model: NoiseModel, seed: int) -> list[Estimate]:
    from simulate import noisy_fidelity

    with progress_display() as progress:
        reports = [noisy_fidelity(r.protocol, model, seed=seed, progress=progress) for r in results]
    return [report.fidelity for report in reports]


def _save_chart(
    results: Sequence[Clustering], alone: bool, fidelities: list[Estimate] | None, path: Path
) -> None:
    from graphstates._view.curves import chart_inches, plot_curves
    from simulate._support.figures import save_figure, windowless_figure

    figure = windowless_figure(chart_inches(alone, bool(fidelities)), "constrained")
    plot_curves(figure.add_subplot(), {"": results}, alone, {"": fidelities} if fidelities else {})
    save_figure(figure, path)


def _lines(results: Sequence[Clustering], fidelities: list[Estimate] | None) -> Iterator[str]:
    yield "  k  Largest cluster  Alone" + "  Fidelity" * bool(fidelities)
    for k, result in enumerate(results):
        fidelity = f"  {fidelities[k]}" if fidelities else ""
        counts = f"{k:>3}  {result.value:>15,}  {len(result.alone):>5,}"
        yield f"{counts}{fidelity}  {verdict(result)}, verified"
