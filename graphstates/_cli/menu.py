"""`graphstates menu`."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated

import typer

from graphstates._cli import options, pictures
from graphstates._cli.fewest_gates import FewestGates, GateSaving
from graphstates._cli.matching import load_alike
from graphstates._cli.partitions import Groups, read_groups
from graphstates._cli.summary import (
    bound_line,
    broken_groups,
    cluster_lines,
    graph_json,
    graph_line,
    group_lines,
    listed,
    section,
    state_lines,
    verdict,
)
from graphstates._cli.terminal import progress_display, show, show_json
from graphstates._clustering.menu.clustering_menu import ClusteringMenu, clustering_menu
from graphstates._search.clock import DEFAULT_TIME_LIMIT
from simulate import InputError, Protocol
from simulate._support.files import check_writable
from simulate._support.graphs import Graph, fresh_names, positions
from simulate._support.messages import counted

_KEEP = "keep"


def menu(
    source: options.GraphSource,
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="PARTITION_FILE",
            help="One for each choice: A,B,C on a line each, a node,cluster table, or JSON.",
        ),
    ],
    rest: Annotated[
        bool, typer.Option("--rest", help="The qubits that a file misses form one more group.")
    ] = False,
    whole: Annotated[
        bool, typer.Option("--whole", help="Leave each group as one cluster, whatever it costs.")
    ] = False,
    fewest_gates: FewestGates = False,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    folder: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FOLDER",
            help="Save a protocol here for each choice, named after its file, and keep.json.",
        ),
    ] = None,
    plot: options.Plot = None,
    panel: pictures.ChoicePanel = None,
    html: pictures.Html = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    logical: options.Logical = None,
) -> None:
    """Build one resource from which any of several groupings can be chosen later."""
    saving = GateSaving(fewest_gates, time_limit)
    names = _choice_names(files)
    paths = _output_paths(folder, [*names, _KEEP], [source, *files]) if folder else []
    drawing = pictures.Pictures(source, plot, panel, html, names, ("before", "resource"))
    (graph,) = load_alike(
        [source], format=format, encoding=encoding, header=header, logical=logical
    )
    choices = {
        name: read_groups(file, graph, rest=rest, encoding=encoding)
        for name, file in zip(names, files, strict=True)
    }
    with progress_display() as progress:
        result = clustering_menu(
            graph,
            [groups.values() for groups in choices.values()],
            whole=whole,
            time_limit=saving.search_seconds,
            seed=seed,
            progress=progress,
        )
    result, gates = saving.counting(result)
    if folder:
        folder.mkdir(exist_ok=True)
        for path, protocol in zip(paths, (*result.protocols, result.keep_protocol), strict=True):
            protocol.save(path)
    drawing.save(result)
    if as_json:
        show_json(_document(graph, choices, result, paths) | gates.json())
    else:
        show(_lines(source, graph, choices, result, gates.lines(), paths))


def _choice_names(files: Sequence[str]) -> list[str]:
    """Each file's own name, with a number where two would be saved under one."""
    names: list[str] = []
    for file in files:
        stem = "choice" if file == "-" else Path(file).stem
        taken = {name.casefold() for name in (*names, _KEEP)}
        free = stem.casefold() not in taken
        names.append(stem if free else next(fresh_names(f"{stem.casefold()}-", taken, 2)))
    return names


def _output_paths(folder: Path, names: Sequence[str], inputs: Sequence[str]) -> list[Path]:
    paths = [folder / f"{name}.json" for name in names]
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; a menu has several protocols, so give a folder")
    read = set(map(os.path.realpath, inputs))
    for path in paths if folder.exists() else [folder]:
        check_writable(path)
        if os.path.realpath(path) in read:
            raise InputError(f"{path}: is also an input; choose another folder")
    return paths


def _lines(
    source: str,
    graph: Graph,
    choices: Mapping[str, Groups],
    result: ClusteringMenu,
    gates: Iterable[str],
    paths: Sequence[Path],
) -> Iterator[str]:
    yield graph_line(source, graph)
    offered = counted(len(choices), "choice")
    yield f"Ancillas for {offered}: {result.value:,} ({verdict(result)}, verified)"
    yield bound_line(result.lower_bound, result.proved_by)
    yield from gates
    resource, order = result.resource, positions(result.resource)
    wiring = (f"{a} is joined to {listed(resource[a], order)}" for a in result.ancillas)
    yield from section(graph_line("Resource", resource), wiring, result.value)
    for (name, groups), protocol in zip(choices.items(), result.protocols, strict=True):
        yield from ("", f"To choose {name}: {_bases(protocol)}")
        details = (
            *cluster_lines("Clusters", protocol.clusters, graph),
            *group_lines(groups, protocol.clusters, graph),
        )
        yield from (f"  {line}" for line in details if line)
    yield from ("", f"To keep the network: {_bases(result.keep_protocol)}")
    yield from state_lines(source, graph)
    yield from section("Saved, with the corrections", map(str, paths), len(paths))


def _bases(protocol: Protocol) -> str:
    order, bases = positions(protocol.resource), protocol.measurements
    steps = [
        f"{listed(qubits, order)} in {basis}"
        for basis in "XYZ"
        if (qubits := [qubit for qubit in bases if bases[qubit] == basis])
    ]
    return f"measure {'; '.join(steps)}" if steps else "do nothing"


def _document(
    graph: Graph, choices: Mapping[str, Groups], result: ClusteringMenu, paths: Sequence[Path]
) -> dict[str, object]:
    data = result.to_dict()
    named = zip(choices.items(), data["choices"], result.protocols, strict=True)
    data["choices"] = [
        {"name": name, **choice, "broken": list(broken_groups(groups, protocol.clusters))}
        for (name, groups), choice, protocol in named
    ]
    return graph_json(graph) | data | {"saved": list(map(str, paths))}
