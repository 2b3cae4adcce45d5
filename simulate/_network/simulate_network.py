"""A protocol on a real network: its rate, response time and fidelity."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from simulate._delivery.delivery import Delivery
from simulate._model.protocol_data import ProtocolData as Protocol
from simulate._network.advice import advice
from simulate._network.fibre_routes import EndlessDeliveryError
from simulate._network.link_model import LINK_SETTINGS, LinkModel
from simulate._network.menus import Menu, Shares
from simulate._network.network_report import NetworkReport
from simulate._network.study import Models, Setting, Study
from simulate._network.sweep_result import NetworkSweep
from simulate._network.topology import fibre_name
from simulate._noise.noise_model import PARAMETERS, NoiseModel, named_as_in
from simulate._support.errors import InputError
from simulate._support.estimates import DEFAULT_CONFIDENCE
from simulate._support.graphs import Graph, Vertex
from simulate._support.network_settings import FIBRE_SETTINGS, SITE_SETTINGS, owners_table
from simulate._support.progress import ProgressOption
from simulate._support.settings import setting_name, with_value
from simulate._support.sweep_grid import (
    Axis,
    GridOption,
    further_axes,
    grid_columns,
    grid_points,
    point_name,
)
from simulate._support.vertex_names import find_parties

_COMMON = (*LINK_SETTINGS, *PARAMETERS, "request_hz")
_Point = tuple[float, ...]


def simulate_network(
    protocol: Menu,
    topology: Graph,
    *,
    provider: Vertex | None = None,
    links: LinkModel | None = None,
    noise: NoiseModel | None = None,
    scheme: str | Delivery | None = None,
    sites: Mapping[Any, Any] | None = None,
    routes: Iterable[Sequence[Any]] | None = None,
    memories: int | Mapping[Any, int] | None = None,
    request_hz: float | None = None,
    shares: Shares = None,
    only: str | None = None,
    shots: int | None = None,
    seed: int = 0,
    confidence: float = DEFAULT_CONFIDENCE,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: ProgressOption = None,
) -> NetworkReport:
    """Sample how often, how soon and how well a network of fibres delivers a protocol's clusters.

    Links retry until they succeed, and pairs wait in memories for each other. Failed attempts cost
    nothing to simulate. docs/reference/network-model.md defines the model. Lengths that had to be
    guessed are reported as `InputNote` warnings.

    Args:
        protocol: The protocol, or those of a menu as a list or by name. Each is verified first.
        topology: A networkx graph of sites and fibres. A fibre's length is its `length_km`, `dist`,
            `distance` or `length`, or else follows from the sites' `longitude` and `latitude`.
        provider: The provider's site. With None, the quickest of a few central sites.
        links: The links, memories and repeaters. With None, the defaults of `LinkModel`.
        noise: Loss and signal speed, gate, measurement and dephasing errors, and `hold_ms`. Its
            `length_km`, if above 0, is that of fibres whose length cannot be known otherwise.
        scheme: "factory": the provider teleports the resource to the parties. "edges": each edge
            is made with a pair of its own. With None, the quicker of these two. "fewest_pairs": the
            delivery that `fewest_pairs` finds. A `Delivery` of the resource is taken as it is.
        sites: The site of each qubit that does not live at the site of its name, and of each
            ancilla that does not stay with the provider.
        routes: Paths of sites. Every pair between the ends of one takes it.
        memories: The most qubits that a site holds at once: one number, or a mapping for some
            sites. It replaces the same value of `links`.
        request_hz: The rate of a Poisson stream of requests, which queue. It replaces `hold_ms`.
        shares: For a menu, how often each choice is asked for. With None, all are alike.
        only: "in_advance" or "on_demand", to report that side alone and without the pairwise key,
            which is quicker.
        shots: The number of deliveries to sample. With None it is 100,000, or fewer where each
            takes much work. Memory does not grow with it.
        seed: The seed. The result does not depend on the workers.
        confidence: The level of the intervals.
        workers: The number of local processes, or None for one a core in a long run.
        scheduler: The address of a Dask cluster to run on instead.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        A `NetworkReport`, whose `on_demand` holds the same for distributing after the request.

    Raises:
        InputError: If a party has no site or no route, a length is unknown or negative, an argument
            is out of range, a site has too few memories, delivery practically never ends, or it
            cannot keep up with the requests.
        VerificationError: If the protocol is wrong even without noise.

    See Also:
        `network_sweep` varies a setting, `draw_network` draws the routes, and `fewest_pairs` finds
        deliveries.

    References:
        The factory is that of Avis, Rozpędek and Wehner (arXiv:2203.05517), and the key that of
        Grasselli, Kampermann and Bruß (2018).

    Example:
        >>> import networkx as nx
        >>> from simulate import Protocol
        >>> pair = Protocol(nx.Graph(["AB"]), {}, {}, nx.Graph(["AB"]))
        >>> topology = nx.Graph([("A", "B", {"length_km": 50})])
        >>> report = simulate_network(pair, topology, links=LinkModel(pair_fidelity=0.9))
        >>> round(report.rate_hz.value), round(report.fidelity.value, 2)
        (50, 0.9)
    """
    study = Study(
        protocol,
        topology,
        provider=provider,
        scheme=scheme,
        sites=sites,
        routes=routes,
        shares=shares,
        shots=shots,
        seed=seed,
        confidence=confidence,
        progress=progress,
        only=only,
    )
    setting = study.setting(_models(study.protocol, links, noise, memories, request_hz))
    (report,) = study.reports([setting], workers, scheduler)
    if isinstance(report, EndlessDeliveryError):
        raise report
    if only:
        return report
    return replace(
        report, advice=tuple(advice(setting.ahead[0].plan, report, study.attempt(setting)))
    )


def network_sweep(
    protocol: Menu,
    topology: Graph,
    parameter: str,
    values: Iterable[float],
    *,
    fibre: tuple[Vertex, Vertex] | str | None = None,
    party: Vertex | None = None,
    site: Vertex | None = None,
    grid: GridOption = None,
    provider: Vertex | None = None,
    links: LinkModel | None = None,
    noise: NoiseModel | None = None,
    scheme: str | Delivery | None = None,
    sites: Mapping[Any, Any] | None = None,
    routes: Iterable[Sequence[Any]] | None = None,
    memories: int | Mapping[Any, int] | None = None,
    request_hz: float | None = None,
    shares: Shares = None,
    shots: int | None = None,
    seed: int = 0,
    confidence: float = DEFAULT_CONFIDENCE,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: ProgressOption = None,
) -> NetworkSweep:
    """`simulate_network` for each value of one setting, with the same seed each time.

    Args:
        protocol: The protocol, or those of a menu as a list or by name. Each is verified first.
        topology: The sites and fibres, as for `simulate_network`.
        parameter: The name of a setting of `LinkModel` or `NoiseModel`, or "request_hz".
        values: From 1 to 10,000 values for it.
        fibre: The one fibre whose value varies, as `(site, site)` or "site -- site".
        party: The one qubit whose value varies.
        site: The one site whose value varies. With none of the three, the common value does.
        grid: Further settings to vary, each named `name` or `(owner, name)`, with its
            values. Every combination is run, up to 10,000 in all.
        provider: The provider's site. With None, the quickest of a few central sites.
        links: The links, memories and repeaters. With None, the defaults of `LinkModel`.
        noise: Loss and signal speed, gate, measurement and dephasing errors, and `hold_ms`. Its
            `length_km`, if above 0, is that of fibres whose length cannot be known otherwise.
        scheme: "factory": the provider teleports the resource to the parties. "edges": each edge
            is made with a pair of its own. With None, the quicker of these two. "fewest_pairs": the
            delivery that `fewest_pairs` finds. A `Delivery` of the resource is taken as it is.
        sites: The site of each qubit that does not live at the site of its name, and of each
            ancilla that does not stay with the provider.
        routes: Paths of sites. Every pair between the ends of one takes it.
        memories: The most qubits that a site holds at once: one number, or a mapping for some
            sites. It replaces the same value of `links`.
        request_hz: The rate of a Poisson stream of requests, which queue. It replaces `hold_ms`.
        shares: For a menu, how often each choice is asked for. With None, all are alike.
        shots: The number of deliveries to sample. With None it is 100,000, or fewer where each
            takes much work. Memory does not grow with it.
        seed: The seed. The result does not depend on the workers.
        confidence: The level of the intervals.
        workers: The number of local processes, or None for one a core in a long run.
        scheduler: The address of a Dask cluster to run on instead.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        A `NetworkSweep`. A value under which nothing can be delivered in time has no report; it is
        listed in `endless` and reported as an `InputNote` warning.

    Raises:
        InputError: As `simulate_network` does, if the setting is unknown, or if no value delivers.
        VerificationError: If the protocol is wrong even without noise.

    See Also:
        `simulate_network` gives one report, and `noise_sweep` does the same with one try a link.

    Example:
        >>> import networkx as nx
        >>> from simulate import Protocol
        >>> pair = Protocol(nx.Graph(["AB"]), {}, {}, nx.Graph(["AB"]))
        >>> topology = nx.Graph([("A", "B", {"length_km": 200})])
        >>> sweep = network_sweep(pair, topology, "repeater_km", [200, 100, 50])
        >>> [round(report.rate_hz.value, 1) for report in sweep.reports]
        [0.0, 3.3, 24.3]
    """
    study = Study(
        protocol,
        topology,
        provider=provider,
        scheme=scheme,
        sites=sites,
        routes=routes,
        shares=shares,
        shots=shots,
        seed=seed,
        confidence=confidence,
        progress=progress,
    )
    models = _models(study.protocol, links, noise, memories, request_hz)
    owners = {"fibres": fibre, "parties": party, "sites": site}
    given = [(table, owner) for table, owner in owners.items() if owner is not None]
    if given[1:]:
        raise InputError("a sweep varies one value; give a fibre or a party or a site, not several")
    axes, lists = [_axis(study.protocol, parameter, *(given[0] if given else ("", None)))], [values]
    for owner, typed, further in further_axes(grid):
        table = (
            "" if owner is None else owners_table(setting_name(typed, _COMMON, "network"), owner)
        )
        axes.append(_axis(study.protocol, typed, table, owner))
        lists.append(further)
    points = grid_points(axes, lists)

    settings, endless = {}, {}
    for index, varied in enumerate([_varied(models, axes, point) for point in points]):
        try:
            settings[index] = study.setting(varied)
        except EndlessDeliveryError as error:
            endless[index] = str(error)
    results = dict(
        zip(settings, study.reports([*settings.values()], workers, scheduler), strict=True)
    )
    reports = {index: one for index, one in results.items() if isinstance(one, NetworkReport)}
    endless |= {index: str(one) for index, one in results.items() if index not in reports}
    left_out = [(points[index], endless[index]) for index in sorted(endless)]
    if not reports:
        raise InputError(f"at {point_name(axes, left_out[-1][0])}, {left_out[-1][1]}")
    for message in _sweep_notes(axes, [*settings.values()], [*reports.values()], left_out):
        study.note(message)
    known = next(iter(settings.values())).ahead[0].plan.network.topology
    return NetworkSweep(
        parameter=axes[0].name,
        fibre=None if fibre is None else known.fibre(fibre),
        party=None if party is None else axes[0].owner,
        site=None if site is None else known.sites([site])[0],
        values=tuple(float(points[index][0]) for index in reports),
        reports=tuple(reports.values()),
        endless=tuple(float(point[0]) for point, _ in left_out),
        grid=grid_columns(axes, [points[index] for index in reports]),
    )


def _sweep_notes(
    axes: list[Axis],
    settings: list[Setting],
    reports: list[NetworkReport],
    left_out: list[tuple[_Point, str]],
) -> Iterator[str]:
    if left_out:
        listed = [" and ".join(f"{x:g}" for x in point) for point, _ in left_out]
        names = " and ".join(axis.label for axis in axes)
        yield f"left out {names} = {', '.join(listed):.200}; at {listed[-1]}, {left_out[-1][1]}"
    if len({(report.scheme, report.provider) for report in reports}) > 1:
        yield "the quickest scheme or provider changes along the sweep; give both to fix them"
    for name in (axis.name for axis in axes if axis.name in ("hold_ms", "cutoff_ms")):
        if all(setting.ahead[0].plan.has_perfect_memories for setting in settings):
            yield f"with perfect memories, {name} leaves the fidelity alone; set lifetime_ms"


def _axis(protocol: Protocol, typed: object, table: str, owner: Any) -> Axis:
    known, kind = {
        "fibres": (FIBRE_SETTINGS, "fibre"),
        "sites": (SITE_SETTINGS, "site"),
        "parties": (PARAMETERS, "noise"),
        "": (_COMMON, "network"),
    }[table]
    name = setting_name(typed, known, kind)
    if table == "parties":
        (owner,) = find_parties([owner], protocol.resource)
    label = fibre_name(owner) if table == "fibres" and isinstance(owner, tuple) else owner
    return Axis(name, owner, name if owner is None else f"{label}.{name}", table)


def _varied(models: Models, axes: list[Axis], point: _Point) -> Models:
    for (name, owner, _, table), value in zip(axes, point, strict=True):
        if name == "request_hz":
            models = replace(models, request_hz=value)
        elif table in ("fibres", "sites") or name in LINK_SETTINGS:
            models = replace(models, links=with_value(models.links, name, value, owner, table))
        else:
            models = replace(models, noise=with_value(models.noise, name, value, owner))
    return models


def _models(
    protocol: Protocol,
    links: LinkModel | None,
    noise: NoiseModel | None,
    memories: int | Mapping[Any, int] | None,
    request_hz: float | None,
) -> Models:
    if not isinstance(links, LinkModel | None):
        raise InputError("links must be a LinkModel; use LinkModel(...) or LinkModel.load")
    links = links or LinkModel()
    if isinstance(memories, Mapping):
        sites = {site: dict(own) for site, own in links.sites.items()}
        for site, limit in memories.items():
            sites[site] = sites.pop(site, {}) | {"memories": limit}
        links = replace(links, sites=sites)
    elif memories is not None:
        links = replace(links, memories=memories)
    return Models(
        links, named_as_in(NoiseModel() if noise is None else noise, protocol), request_hz
    )
