"""A protocol on a real network: its rate, response time and fidelity."""

from collections.abc import Iterable, Mapping
from typing import Any

from simulate._model.protocol_data import ProtocolData
from simulate._network.fibre_routes import EndlessDeliveryError
from simulate._network.link_model import FIBRE_SETTINGS, LINK_SETTINGS, LinkModel
from simulate._network.network_report import NetworkReport
from simulate._network.study import Study
from simulate._network.sweep_result import NetworkSweep
from simulate._noise.noise_model import PARAMETERS, NoiseModel, named_as_in
from simulate._support.errors import InputError
from simulate._support.estimates import DEFAULT_CONFIDENCE
from simulate._support.graphs import Graph, Vertex
from simulate._support.progress import ProgressOption
from simulate._support.settings import setting_name, sweep_points, with_value
from simulate._support.vertex_names import find_parties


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
    if fibre is not None:
        parameter = setting_name(parameter, FIBRE_SETTINGS, "fibre")
    elif party is not None:
        parameter = setting_name(parameter, PARAMETERS)
        (party,) = find_parties([party], protocol.resource)
    else:
        parameter = setting_name(parameter, [*LINK_SETTINGS, *PARAMETERS], "network")
    points = sweep_points(values)
    if fibre is not None or parameter in LINK_SETTINGS:
        models = [(with_value(links, parameter, x, fibre, "fibres"), noise) for x in points]
    else:
        models = [(links, with_value(noise, parameter, x, party)) for x in points]

    settings, reached, endless = [], [], {}
    for value, pair in zip(map(float, points), models, strict=True):
        try:
            settings.append(study.setting(*pair))
            reached.append(value)
        except EndlessDeliveryError as error:
            endless[value] = str(error)
    if endless:
        value, reason = list(endless.items())[-1]
        if not settings:
            raise InputError(f"at {parameter} = {value:g}, {reason}")
        listed = ", ".join(f"{value:g}" for value in endless)
        study.note(f"left out {parameter} = {listed:.200}; at {value:g}, {reason}")
    plans = [setting.plans[0] for setting in settings]
    if len({(plan.scheme, plan.provider) for plan in plans}) > 1:
        study.note("the quickest scheme or provider changes along the sweep; give both to fix them")
    if parameter in ("hold_ms", "cutoff_ms") and plans[0].has_perfect_memories:
        study.note(f"with perfect memories, {parameter} leaves the fidelity alone; set lifetime_ms")
    return NetworkSweep(
        parameter=parameter,
        fibre=None if fibre is None else plans[0].network.topology.fibre(fibre),
        party=party,
        values=tuple(reached),
        reports=tuple(study.reports(settings, workers, scheduler)),
        endless=tuple(endless),
    )


def _models(
    protocol: ProtocolData, links: LinkModel | None, noise: NoiseModel | None
) -> tuple[LinkModel, NoiseModel]:
    if not isinstance(links, LinkModel | None):
        raise InputError("links must be a LinkModel; use LinkModel(...) or LinkModel.load")
    return links or LinkModel(), named_as_in(NoiseModel() if noise is None else noise, protocol)
