"""`graphstates curve`."""

from typing import Annotated, Literal

import typer

from graphstates._cli import options
from graphstates._cli.cluster import KeepEntangled
from graphstates._cli.summary import clustering_json, graph_json, graph_line, verdict
from graphstates._cli.terminal import progress_display, show, show_json
from graphstates._clustering.integrity_curve import integrity_curve
from graphstates._formats.sources import load_graph
from graphstates._search.clock import DEFAULT_TIME_LIMIT
from graphstates._view.drawing import draw_curve
from simulate._support.figures import save_figure, windowless_figure


def curve(
    source: options.GraphSource,
    k: Annotated[int, typer.Option("-k", help="The largest budget.")] = 3,
    by: Annotated[
        Literal["ancilla", "rank"], typer.Option("--by", help="What the budget counts.")
    ] = "ancilla",
    keep_entangled: KeepEntangled = False,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    plot: options.Plot = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
) -> None:
    """Show the largest cluster for each budget from 0 to k."""
    graph = load_graph(source, format=format, encoding=encoding, header=header)
    with progress_display() as progress:
        results = integrity_curve(
            graph,
            k,
            by=by,
            keep_entangled=keep_entangled,
            time_limit=time_limit,
            seed=seed,
            progress=progress,
        )
    if plot:
        figure = windowless_figure((7.5, 3.75), "constrained")
        draw_curve(results, ax=figure.add_subplot())
        save_figure(figure, plot)
    if as_json:
        points = [{"k": k} | clustering_json(graph, result) for k, result in enumerate(results)]
        show_json(
            {"by": by, "keep_entangled": keep_entangled} | graph_json(graph) | {"curve": points}
        )
    else:
        rows = (
            f"{k:>3}  {r.value:>15,}  {len(r.alone):>5,}  {verdict(r)}, verified"
            for k, r in enumerate(results)
        )
        show([graph_line(source, graph), "", "  k  Largest cluster  Alone", *rows])
