"""`graphstates ancillas`."""

from typing import Annotated, Any

import typer

from graphstates._cli import options, pictures
from graphstates._cli.cluster import KeepEntangled
from graphstates._cli.fewest_gates import FewestGates, GateSaving
from graphstates._cli.matching import load_alike
from graphstates._cli.partitions import read_groups, typed_groups
from graphstates._cli.party_options import PartiesFile, WeightsSource, size_options
from graphstates._cli.summary import deliver
from graphstates._cli.terminal import progress_display
from graphstates._clustering.ancillas_for_size import ancillas_for_size
from graphstates._clustering.ancillas_needed import ancillas_needed
from graphstates._search.clock import DEFAULT_TIME_LIMIT
from simulate import InputError

_HINT = "--keep-entangled leaves none alone; that may take more ancillas"


def ancillas(
    source: options.GraphSource,
    size: Annotated[
        int | None, typer.Option("--size", metavar="T", help="Leave clusters of at most T qubits.")
    ] = None,
    part: Annotated[
        list[str] | None,
        typer.Option("--part", metavar="A,B,C", help="Qubits to set apart; repeat for each part."),
    ] = None,
    partition: Annotated[
        str | None,
        typer.Option(
            "--partition",
            metavar="FILE",
            help="The parts: A,B,C on a line each, a node,cluster table, or JSON.",
        ),
    ] = None,
    rest: Annotated[
        bool, typer.Option("--rest", help="All other qubits form one more part.")
    ] = False,
    whole: Annotated[
        bool, typer.Option("--whole", help="Leave each part as one cluster, whatever it costs.")
    ] = False,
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
    """Find the fewest ancillas for a cluster size, or for given parts."""
    saving = GateSaving(fewest_gates, time_limit)
    if (size is not None) + bool(part) + (partition is not None) != 1:
        raise InputError("say what to reach in exactly one way: --size, --part or --partition")
    if whole and size is not None:
        raise InputError("--whole needs given parts; with --size, try --keep-entangled")
    if keep_entangled and size is None:
        raise InputError("--keep-entangled needs --size; with given parts, try --whole")
    if size is None and (parties is not None or weights is not None):
        raise InputError("--parties and --weights need --size; given parts have no size to meet")
    drawing = pictures.Pictures(source, plot, panel, html)
    (graph,) = load_alike(
        [source], format=format, encoding=encoding, header=header, logical=logical
    )
    sizes = size_options(graph, parties, weights, encoding)
    groups = None
    if size is None:
        groups = (
            typed_groups(part or [], graph, rest=rest)
            if partition is None
            else read_groups(partition, graph, rest=rest, encoding=encoding)
        )
    with progress_display() as progress:
        search: dict[str, Any] = {
            "time_limit": saving.search_seconds,
            "seed": seed,
            "progress": progress,
        }
        if size is not None:
            result = ancillas_for_size(
                graph, size, keep_entangled=keep_entangled, **sizes, **search
            )
        else:
            result = ancillas_needed(graph, (groups or {}).values(), whole=whole, **search)
    deliver(
        source,
        graph,
        result,
        "Ancillas needed" + ", all kept entangled" * keep_entangled + ", every group whole" * whole,
        as_json=as_json,
        output=output,
        keep=keep,
        saving=saving,
        question={"whole": whole} if size is None else {"keep_entangled": keep_entangled},
        draw=drawing.save,
        groups=groups,
        hint=_HINT if size and size > 1 else None,
    )
