"""`graphstates measure`."""

from typing import Annotated, Any

import typer

from graphstates._cli import options, pictures
from graphstates._cli.fewest_gates import FewestGates, GateSaving
from graphstates._cli.matching import load_alike
from graphstates._cli.party_options import PartiesFile, WeightsSource, size_options
from graphstates._cli.summary import deliver
from graphstates._cli.terminal import progress_display
from graphstates._clustering.order_integrity import order_integrity
from graphstates._clustering.pauli_persistency import pauli_persistency
from graphstates._search.clock import DEFAULT_TIME_LIMIT
from simulate import InputError


def measure(
    source: options.GraphSource,
    size: Annotated[
        int | None,
        typer.Option("--size", metavar="T", help="Leave clusters of at most T qubits; default 1."),
    ] = None,
    k: Annotated[
        int | None, typer.Option("-k", help="Instead, measure k qubits in Z: order integrity.")
    ] = None,
    fewest_gates: FewestGates = False,
    parties: PartiesFile = None,
    weights: WeightsSource = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    output: options.ProtocolOutput = None,
    plot: options.Plot = None,
    panel: pictures.Panel = None,
    html: pictures.Html = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    logical: options.Logical = None,
) -> None:
    """Cluster without ancillas, by measuring the network's own qubits: Pauli persistency."""
    saving = GateSaving(fewest_gates, time_limit)
    if size is not None and k is not None:
        raise InputError("--size and -k ask opposite questions; give one of them")
    drawing = pictures.Pictures(source, plot, panel, html)
    (graph,) = load_alike(
        [source], format=format, encoding=encoding, header=header, logical=logical
    )
    sizes = size_options(graph, parties, weights, encoding)
    with progress_display() as progress:
        search: dict[str, Any] = {
            "time_limit": saving.search_seconds,
            "seed": seed,
            "progress": progress,
        }
        if k is None:
            headline = "Measurements needed"
            result = pauli_persistency(graph, 1 if size is None else size, **sizes, **search)
        else:
            headline, result = f"{k}-order integrity", order_integrity(graph, k, **sizes, **search)
    deliver(
        source,
        graph,
        result,
        headline,
        as_json=as_json,
        output=output,
        saving=saving,
        draw=drawing.save,
    )
