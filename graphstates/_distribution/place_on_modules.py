"""Splitting a state over the modules of a machine, for the fewest Bell pairs."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import networkx as nx

from graphstates._conversion.fewest_edges.fewest_edges import TimeOrAuto
from graphstates._distribution.module_search import ModuleSearch
from graphstates._distribution.modules import Modules
from graphstates._distribution.pair_search import forms_of
from graphstates._distribution.result import Distribution
from graphstates._distribution.scheduling import run
from graphstates._distribution.site_map import LinkCosts, SiteMap, site_map
from graphstates._distribution.solving import StateOrProtocol, finished, started
from graphstates._graphs.numbered import neighbour_lists
from simulate import InputError
from simulate._support.arguments import seeded, whole_number
from simulate._support.graphs import Graph, Vertex, name_some, positions
from simulate._support.messages import counted
from simulate._support.progress import ProgressOption
from simulate._support.vertex_names import find_parties

# The work of "auto", in microseconds. Up to 400 qubits it stays within the usual limit.
_LEAST_WORK, _WORK_PER_QUBIT_AND_MODULE = 1_000_000, 6000
_USUAL_LIMIT, _LIMIT_PER_SQUARED_QUBIT, _LAST_LIMIT = 4_000_000, 25, 25_000_000


def place_on_modules(
    state: StateOrProtocol,
    capacities: Mapping[Any, int] | Sequence[int],
    topology: Graph | None = None,
    *,
    pinned: Mapping[Any, Vertex] | None = None,
    link_costs: LinkCosts = None,
    time_limit: TimeOrAuto = "auto",
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Distribution:
    """Choose a module for each qubit so that the state takes few Bell pairs, and build it.

    The placement is annealed on cut-ranks, and its pairs are found as by `fewest_pairs`. The bound
    covers all placements. It is usually met up to about ten qubits, and is weak for large states.

    Args:
        state: A simple undirected graph, any state that `GraphState` takes, or a `Protocol`, which
            stands for its resource. It is not changed.
        capacities: How many of the state's qubits each module may hold; `extra_qubits` come on
            top. A list is for the modules 0, 1, …, or else for the topology's sites in their order.
        topology: The modules and their links. A site without a capacity only passes pairs on. With
            None, every two modules share a link.
        pinned: The module of some qubits.
        link_costs: What a pair costs on each link; see `fewest_pairs`.
        time_limit: Seconds to search; None is 60. When they run out, or on Ctrl-C, the result is
            the best so far. "auto" does an amount of work that suits the input: about five seconds
            for some hundreds of qubits, and never more than a minute.
        seed: Fixes the random choices, and so the result of a search that finishes.
        verify: Whether to prove the circuit in stim.
        progress: True to print the bounds as they close, or a function that takes each `Progress`.

    Returns:
        A `Distribution` whose `sites` are the placement, and whose `value` is the number of pairs,
        each on one link, or their cost.

    Raises:
        InputError: If the modules are too small for the state or for their pinned qubits, a name
            is unknown, or no path joins two modules.

    See Also:
        `fewest_pairs` takes the sites as given. `most_balanced_cut` fixes the rank of one cut.

    References:
        The greedy start is BURY, by Micciche and others (arXiv:2603.06387). Updating ranks in
        place is the idea of min-cutrank (arXiv:2601.06332).

    Example:
        >>> made = place_on_modules(nx.cycle_graph("abcdef"), [3, 3], pinned={"a": 1, "c": 1})
        >>> made.value, made.optimal, made.sites["a"]
        (2, True, 1)
    """
    graph, clock = started(state, time_limit, progress)
    rng, named = seeded(seed), _named_capacities(capacities, topology)
    places = site_map(named, topology, link_costs)
    modules = _modules(graph, named, pinned, places)
    forms = forms_of(neighbour_lists(graph), clock, rng)

    def report(value: int, lower: int) -> None:
        clock.report_change("Bell pairs", places.value(value), places.value(lower))

    search = ModuleSearch(forms, modules, rng, clock, report)
    work = _automatic_work(len(graph), len(named)) if time_limit == "auto" else math.inf
    run(search.search(), clock, lambda: search.closed, work)
    held = {places.names[s]: n for s, n in zip(places.numbers(named), named.values(), strict=True)}
    return finished(
        graph, forms, search.best, search.lower, places, clock, verify=verify, capacities=held
    )


def _automatic_work(qubits: int, modules: int) -> int:
    limit = min(_LAST_LIMIT, max(_USUAL_LIMIT, _LIMIT_PER_SQUARED_QUBIT * qubits**2))
    return min(limit, _LEAST_WORK + _WORK_PER_QUBIT_AND_MODULE * qubits * modules)


def _named_capacities(capacities: object, topology: Graph | None) -> dict[Vertex, int]:
    if isinstance(capacities, str) or not isinstance(capacities, Iterable):
        raise InputError(
            f"capacities is {capacities!r:.40}; give the qubits of each module, as in [25, 25]"
        )
    if not isinstance(capacities, Mapping):
        sizes = list(capacities)
        names: Iterable[Vertex] = range(len(sizes))
        if isinstance(topology, nx.Graph):
            if len(sizes) != len(topology):
                raise InputError(
                    f"{counted(len(sizes), 'capacity is', 'capacities are')} given for the "
                    f"topology's {counted(len(topology), 'site')}; give one each, or "
                    "name the modules"
                )
            names = names if all(number in topology for number in names) else topology
        capacities = dict(zip(names, sizes, strict=True))
    return {name: whole_number(n, f"the capacity of {name!r}") for name, n in capacities.items()}


def _modules(graph: Graph, named: dict[Vertex, int], pinned: object, places: SiteMap) -> Modules:
    capacities = [0] * len(places.names)
    for site, capacity in zip(places.numbers(named), named.values(), strict=True):
        capacities[site] = capacity
    if (room := sum(capacities)) < len(graph):
        raise InputError(
            f"the modules {name_some(named) or '(none)'} hold {counted(room, 'qubit')}, but the "
            f"state has {len(graph):,}; add capacity for {len(graph) - room:,} more"
        )
    used = [site for site, capacity in enumerate(capacities) if capacity]
    places.check_joined(((used[0], site) for site in used), "which are both modules")
    if not isinstance(pinned := {} if pinned is None else pinned, Mapping):
        raise InputError("pinned must map qubits to modules, as in {'Alice': 0}")
    qubits = find_parties(pinned, graph, noun="qubit")
    pins = dict(zip(qubits, places.numbers(pinned.values(), "module"), strict=True))
    for site, count in Counter(pins.values()).items():
        if count > capacities[site]:
            raise InputError(
                f"the module {places.names[site]!r} holds {counted(capacities[site], 'qubit')}, "
                f"too few for the pinned {name_some(q for q in pins if pins[q] == site)}; "
                "pin fewer, or add capacity"
            )
    number = positions(graph)
    # More room than qubits changes nothing, but would be set aside.
    room_of = [min(capacity, len(graph)) for capacity in capacities]
    return Modules(places.links, room_of, {number[qubit]: site for qubit, site in pins.items()})
