"""`graphstates cluster`."""

from typing import Annotated, Literal

import typer

from graphstates._cli import options, pictures
from graphstates._cli.fewest_gates import FewestGates, GateSaving
from graphstates._cli.matching import load_alike
from graphstates._cli.party_options import PartiesFile, WeightsSource, size_options
from graphstates._cli.summary import deliver
from graphstates._cli.terminal import progress_display
from graphstates._clustering.integrity import ancilla_integrity, rank_integrity
from graphstates._search.clock import DEFAULT_TIME_LIMIT
from simulate import InputError

KeepEntangled = Annotated[
    bool, typer.Option("--keep-entangled", help="Leave no qubit alone that was entangled.")
]


def cluster(
    source: options.GraphSource,
    k: Annotated[int, typer.Option("-k", help="The budget: ancillas, unless --by differs.")] = 1,
    by: Annotated[
        Literal["ancilla", "rank", "flip"], typer.Option("--by", help="What the budget counts.")
    ] = "ancilla",
    keep_entangled: KeepEntangled = False,
    fewest_gates: FewestGates = False,
    parties: PartiesFile = None,
    weights: WeightsSource = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    output: options.ProtocolOutput = None,
    keep: options.KeepOutput = None,
    plot: options.Plot = None,
    panel: pictures.Panel = None,
    html: pictures.Html = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    logical: options.Logical = None,
) -> None:
    """Break a graph state into the smallest clusters that k ancillas allow."""
    saving = GateSaving(fewest_gates, time_limit)
    if by == "flip" and k != 1:
        raise InputError(f"--by flip is one flip, but -k is {k}; use --by rank for a larger budget")
    drawing = pictures.Pictures(source, plot, panel, html)
    (graph,) = load_alike(
        [source], format=format, encoding=encoding, header=header, logical=logical
    )
    sizes = size_options(graph, parties, weights, encoding)
    solver = ancilla_integrity if by == "ancilla" else rank_integrity
    with progress_display() as progress:
        result = solver(
            graph,
            k,
            keep_entangled=keep_entangled,
            time_limit=saving.search_seconds,
            seed=seed,
            progress=progress,
            **sizes,
        )
    headline = "Flip integrity" if by == "flip" else f"{k}-{by} integrity"
    headline += ", all kept entangled" * keep_entangled
    question = {"by": by, "k": k, "keep_entangled": keep_entangled}
    deliver(
        source,
        graph,
        result,
        headline,
        as_json=as_json,
        output=output,
        keep=keep,
        saving=saving,
        draw=drawing.save,
        question=question,
        hint="--keep-entangled leaves none alone; the clusters may then be larger",
    )
