"""`graphstates cut`."""

from typing import Annotated

import typer

from graphstates._cli import options
from graphstates._cli.matching import load_alike
from graphstates._cli.summary import (
    cluster_lines,
    graph_json,
    graph_line,
    verdict,
)
from graphstates._cli.terminal import progress_display, show, show_json
from graphstates._cuts.most_balanced_cut import most_balanced_cut
from graphstates._search.clock import DEFAULT_TIME_LIMIT


def cut(
    source: options.GraphSource,
    k: Annotated[int, typer.Option("-k", help="The largest cut-rank allowed.")] = 1,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    logical: options.Logical = None,
) -> None:
    """Find the most balanced cut of rank at most k."""
    (graph,) = load_alike(
        [source], format=format, encoding=encoding, header=header, logical=logical
    )
    with progress_display() as progress:
        result = most_balanced_cut(graph, k, time_limit=time_limit, seed=seed, progress=progress)
    if as_json:
        show_json({"k": k} | graph_json(graph) | result.to_dict())
    else:
        headline = f"Width: {result.width:,} ({verdict(result)}), at rank {result.rank}"
        show([graph_line(source, graph), headline, *cluster_lines("Sides", result.sides, graph)])
