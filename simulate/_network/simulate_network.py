"""A protocol on a real network: its rate, response time and fidelity."""

from collections.abc import Iterable, Mapping
from typing import Any

from simulate._model.protocol_data import ProtocolData
from simulate._network.fibre_routes import EndlessDeliveryError
from simulate._network.link_model import FIBRE_SETTINGS, LINK_SETTINGS, LinkModel
from simulate._network.network_report import NetworkReport
from simulate._network.study import Study
from simulate._network.sweep_result import NetworkSweep
from simulate._network.topology import fibre_name
from simulate._noise.noise_model import PARAMETERS, NoiseModel, named_as_in
from simulate._support.errors import InputError
from simulate._support.estimates import DEFAULT_CONFIDENCE
from simulate._support.graphs import Graph, Vertex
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

_COMMON = (*LINK_SETTINGS, *PARAMETERS)


def simulate_network(
    protocol: ProtocolData,
    topology: Graph,
    *,
    provider: Vertex | None = None,
    links: LinkModel | None = None,
    noise: NoiseModel | None = None,
    scheme: str | None = None,
    sites: Mapping[Any, Any] | None = None,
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
        protocol: The protocol. It is verified first.
        topology: A networkx graph of sites and fibres. A fibre's length is its `length_km`, `dist`,
            `distance` or `length`, or else follows from the sites' `longitude` and `latitude`.
        provider: The provider's site. With None, the quickest of a few central sites.
        links: The links, memories and repeaters. With None, the defaults of `LinkModel`.
        noise: Loss and signal speed, gate, measurement and dephasing errors, and `hold_ms`. Its
            `length_km`, if above 0, is that of fibres whose length cannot be known otherwise.
        scheme: "factory": the provider teleports the resource to the parties. "edges": each edge
            is made with a pair of its own. With None, the quicker one.
        sites: The site of each qubit that does not live at the site of its name.
        shots: The number of deliveries to sample. With None it is 100,000, or fewer where each
            takes thousands of pairs. Memory does not grow with it.
        seed: The seed. The result does not depend on the workers.
        confidence: The level of the intervals.
        workers: The number of local processes, or None for one a core in a long run.
        scheduler: The address of a Dask cluster to run on instead.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        A `NetworkReport`, whose `on_demand` holds the same for distributing after the request.

    Raises:
        InputError: If a party has no site or no route, a length is unknown or negative, an argument
            is out of range, or delivery practically never ends.
        VerificationError: If the protocol is wrong even without noise.

    Example:
        >>> import networkx as nx
        >>> from simulate import Protocol
        >>> pair = Protocol(nx.Graph(["AB"]), {}, {}, nx.Graph(["AB"]))
        >>> topology = nx.Graph([("A", "B", {"length_km": 50})])
        >>> report = simulate_network(pair, topology, links=LinkModel(pair_fidelity=0.9))
        >>> round(report.rate_hz.value), round(report.fidelity.value, 2)
        (50, 0.9)
    """
    study = Study(protocol, topology, provider, scheme, sites, shots, seed, confidence, progress)
    setting = study.setting(*_models(protocol, links, noise))
    return study.reports([setting], workers, scheduler)[0]


def network_sweep(
    protocol: ProtocolData,
    topology: Graph,
    parameter: str,
    values: Iterable[float],
    *,
    fibre: tuple[Vertex, Vertex] | str | None = None,
    party: Vertex | None = None,
    grid: GridOption = None,
    provider: Vertex | None = None,
    links: LinkModel | None = None,
    noise: NoiseModel | None = None,
    scheme: str | None = None,
    sites: Mapping[Any, Any] | None = None,
    shots: int | None = None,
    seed: int = 0,
    confidence: float = DEFAULT_CONFIDENCE,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: ProgressOption = None,
) -> NetworkSweep:
    """`simulate_network` for each value of one setting, with the same seed each time.

    Args:
        protocol: The protocol. It is verified first.
        topology: The sites and fibres, as for `simulate_network`.
        parameter: The name of a setting of `LinkModel` or `NoiseModel`, such as "cutoff_ms".
        values: From 1 to 10,000 values for it.
        fibre: The one fibre whose value varies, as `(site, site)` or "site -- site".
        party: The one qubit whose value varies. With neither, the common value does.
        grid: Further settings to vary, each named `name` or `(fibre or party, name)`, with its
            values. Every combination is run, up to 10,000 in all.
        provider: The provider's site. With None, the quickest of a few central sites.
        links: The links, memories and repeaters. With None, the defaults of `LinkModel`.
        noise: Loss and signal speed, gate, measurement and dephasing errors, and `hold_ms`. Its
            `length_km`, if above 0, is that of fibres whose length cannot be known otherwise.
        scheme: "factory": the provider teleports the resource to the parties. "edges": each edge
            is made with a pair of its own. With None, the quicker one.
        sites: The site of each qubit that does not live at the site of its name.
        shots: The number of deliveries to sample. With None it is 100,000, or fewer where each
            takes thousands of pairs. Memory does not grow with it.
        seed: The seed. The result does not depend on the workers.
        confidence: The level of the intervals.
        workers: The number of local processes, or None for one a core in a long run.
        scheduler: The address of a Dask cluster to run on instead.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        A `NetworkSweep`. A value under which delivery practically never ends has no report; it is
        listed in `endless` and reported as an `InputNote` warning.

    Raises:
        InputError: As `simulate_network` does, if the setting is unknown, or if no value delivers.
        VerificationError: If the protocol is wrong even without noise.

    Example:
        >>> import networkx as nx
        >>> from simulate import Protocol
        >>> pair = Protocol(nx.Graph(["AB"]), {}, {}, nx.Graph(["AB"]))
        >>> topology = nx.Graph([("A", "B", {"length_km": 200})])
        >>> sweep = network_sweep(pair, topology, "repeater_km", [200, 100, 50])
        >>> [round(report.rate_hz.value, 1) for report in sweep.reports]
        [0.0, 3.3, 24.3]
    """
    study = Study(protocol, topology, provider, scheme, sites, shots, seed, confidence, progress)
    links, noise = _models(protocol, links, noise)
    if fibre is not None and party is not None:
        raise InputError("a sweep varies one value; give a fibre or a party, not both")
    axes, lists = [_axis(protocol, fibre, party, parameter)], [values]
    for owner, typed, further in further_axes(grid):
        is_of_fibre = setting_name(typed, _COMMON, "network") in FIBRE_SETTINGS
        of_fibre, of_party = (owner, None) if is_of_fibre else (None, owner)
        axes.append(_axis(protocol, of_fibre, of_party, typed))
        lists.append(further)
    points = grid_points(axes, lists)
    models = [_varied(links, noise, axes, point) for point in points]

    settings, reached, endless = [], [], {}
    for point, pair in zip(points, models, strict=True):
        try:
            settings.append(study.setting(*pair))
            reached.append(point)
        except EndlessDeliveryError as error:
            endless[point] = str(error)
    if endless:
        point, reason = list(endless.items())[-1]
        if not settings:
            raise InputError(f"at {point_name(axes, point)}, {reason}")
        *others, last = (" and ".join(f"{x:g}" for x in point) for point in endless)
        names = " and ".join(axis.label for axis in axes)
        study.note(f"left out {names} = {', '.join([*others, last]):.200}; at {last}, {reason}")
    plans = [setting.plans[0] for setting in settings]
    if len({(plan.scheme, plan.provider) for plan in plans}) > 1:
        study.note("the quickest scheme or provider changes along the sweep; give both to fix them")
    for name in (axis.name for axis in axes if axis.name in ("hold_ms", "cutoff_ms")):
        if all(plan.has_perfect_memories for plan in plans):
            study.note(f"with perfect memories, {name} leaves the fidelity alone; set lifetime_ms")
    return NetworkSweep(
        parameter=axes[0].name,
        fibre=None if fibre is None else plans[0].network.topology.fibre(fibre),
        party=None if party is None else axes[0].owner,
        values=tuple(float(point[0]) for point in reached),
        reports=tuple(study.reports(settings, workers, scheduler)),
        endless=tuple(float(point[0]) for point in endless),
        grid=grid_columns(axes, reached),
    )


class _FibreAxis(Axis):
    """A setting that varies at one fibre."""


def _axis(protocol: ProtocolData, fibre: Any, party: Vertex | None, typed: object) -> Axis:
    if fibre is not None:
        name = setting_name(typed, FIBRE_SETTINGS, "fibre")
        label = fibre_name(fibre) if isinstance(fibre, tuple) else fibre
        return _FibreAxis(name, fibre, f"{label}.{name}")
    if party is not None:
        name, (party,) = setting_name(typed, PARAMETERS), find_parties([party], protocol.resource)
        return Axis(name, party, f"{party}.{name}")
    name = setting_name(typed, _COMMON, "network")
    return Axis(name, None, name)


def _varied(
    links: LinkModel, noise: NoiseModel, axes: list[Axis], point: tuple[float, ...]
) -> tuple[LinkModel, NoiseModel]:
    for axis, value in zip(axes, point, strict=True):
        if isinstance(axis, _FibreAxis) or axis.name in LINK_SETTINGS:
            links = with_value(links, axis.name, value, axis.owner, "fibres")
        else:
            noise = with_value(noise, axis.name, value, axis.owner)
    return links, noise


def _models(
    protocol: ProtocolData, links: LinkModel | None, noise: NoiseModel | None
) -> tuple[LinkModel, NoiseModel]:
    if not isinstance(links, LinkModel | None):
        raise InputError("links must be a LinkModel; use LinkModel(...) or LinkModel.load")
    return links or LinkModel(), named_as_in(NoiseModel() if noise is None else noise, protocol)
