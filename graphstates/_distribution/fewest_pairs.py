"""The fewest Bell pairs that build a state whose qubits have given sites."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from graphstates._conversion.fewest_edges.fewest_edges import TimeOrAuto
from graphstates._distribution.pair_search import PairSearch, forms_of
from graphstates._distribution.result import Distribution
from graphstates._distribution.scheduling import run, sharing
from graphstates._distribution.site_map import LinkCosts, site_map
from graphstates._distribution.solving import StateOrProtocol, finished, started
from graphstates._graphs.numbered import neighbour_lists
from simulate import InputError
from simulate._support.arguments import seeded
from simulate._support.graphs import Graph, Vertex, name_some
from simulate._support.messages import counted
from simulate._support.progress import ProgressOption
from simulate._support.vertex_names import find_parties

# The work of "auto", in microseconds: for each qubit and entangled site, and at most.
_WORK_PER_QUBIT_AND_SITE, _MOST_WORK = 40_000, 5_000_000


def fewest_pairs(
    state: StateOrProtocol,
    sites: Mapping[Any, Vertex] | Sequence[Vertex] | None,
    topology: Graph | None = None,
    *,
    link_costs: LinkCosts = None,
    time_limit: TimeOrAuto = "auto",
    seed: int | None = 0,
    verify: bool = True,
    progress: ProgressOption = None,
) -> Distribution:
    """Build a state across sites from as few Bell pairs as possible. Gates within a site are free.

    The search mixes stars and flips along Steiner trees with teleportation along spanning trees.
    It is never worse than one pair an edge, or than making the state at one site. On a topology
    without a cycle, and so for two sites, the answer is optimal at once.

    Args:
        state: A simple undirected graph, any state that `GraphState` takes, or a `Protocol`, which
            stands for its resource. It is not changed.
        sites: The site of each qubit, as a mapping or as a list in the qubits' order. With None,
            each qubit lives at the site of its own name.
        topology: The sites and their links. A site without qubits may pass pairs on. With None,
            every two sites share a link.
        link_costs: What a pair costs on each link, in place of 1: the name of an attribute, such
            as "length_km", or a mapping from some links. They are rounded to six digits of the
            largest.
        time_limit: Seconds to search; None is 60. When they run out, or on Ctrl-C, the result is
            the best so far. "auto" does an amount of work that suits the input, at most about five
            seconds.
        seed: Fixes the random choices, and so the result of a search that finishes.
        verify: Whether to prove the circuit in stim.
        progress: True to print the bounds as they close, or a function that takes each `Progress`.

    Returns:
        A `Distribution` whose `value` is the number of pairs, each on one link, or their cost.

    Raises:
        InputError: If a qubit has no site, a site or a cost is unknown, or no path joins two sites
            that the state entangles.

    See Also:
        `place_on_modules` chooses the sites too, and `simulate_network` gives rate and fidelity.

    References:
        Trees at their cut-ranks are due to Yamasaki, Soeda and Murao, GHZ states along Steiner
        trees to Meignant, Markham and Grosshans, and flips to Sen, Goodenough and Towsley.

    Example:
        >>> import networkx as nx
        >>> made = fewest_pairs(nx.complete_graph(12), 6 * ["left"] + 6 * ["right"])
        >>> made.value, made.optimal, made.per_edge, made.pairs
        (1, True, 36, {('left', 'right'): 1})
    """
    graph, clock = started(state, time_limit, progress)
    rng, homes = seeded(seed), _homes(graph, sites)
    places = site_map(homes, topology, link_costs)
    if sites is None and topology is not None:
        _check_placed(places.unknown(graph))
    site_of, neighbours = places.numbers(homes), neighbour_lists(graph)
    crossing = {(site_of[u], site_of[v]) for u, around in enumerate(neighbours) for v in around}
    places.check_joined(sorted(crossing), "which the state entangles")

    def report(search: PairSearch) -> None:
        clock.report_change("Bell pairs", *map(places.value, (search.best.done.cost, search.lower)))

    forms = forms_of(neighbours, clock, rng)
    search = PairSearch(forms, site_of, places.links, rng, report)
    work = min(_MOST_WORK, _WORK_PER_QUBIT_AND_SITE * len(graph) * search.ranks.busy.bit_count())
    both = sharing((search.prove(clock), 1), (search.improve(), 1))
    run(both, clock, lambda: search.closed, work if time_limit == "auto" else math.inf)
    return finished(graph, forms, search, search.lower, places, clock, verify=verify)


def _homes(graph: Graph, sites: object) -> list[Vertex]:
    """The name of each qubit's site."""
    if sites is None:
        return list(graph)
    if isinstance(sites, Mapping):
        named = dict(zip(find_parties(sites, graph, noun="qubit"), sites.values(), strict=True))
        _check_placed([qubit for qubit in graph if named.get(qubit) is None])
        return [named[qubit] for qubit in graph]
    if isinstance(sites, Graph | set | frozenset) or not isinstance(sites, Iterable):
        raise InputError(
            f"sites is a {type(sites).__name__}; map qubits to sites, as in {{'Alice': 'Delft'}}, "
            "and give a topology as the third argument"
        )
    if len(listed := list(sites)) > len(graph):
        raise InputError(
            f"sites lists {len(listed):,} sites for {counted(len(graph), 'qubit')}; give one each"
        )
    return _homes(graph, dict(zip(graph, listed, strict=False)))


def _check_placed(homeless: list[Vertex]) -> None:
    if homeless:
        qubits = "the qubit" if len(homeless) == 1 else "the qubits"
        raise InputError(
            f"no site is given for {qubits} {name_some(homeless)}; give each one with sites="
        )
