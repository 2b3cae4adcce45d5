"""The user's sites, links and costs: checked, and numbered for the searches."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

import networkx as nx

from graphstates._distribution.links import AllLinked, Link, Links
from simulate import InputError
from simulate._support.geography import arc_km, degrees_in, length_in, on_earth
from simulate._support.graphs import Edge, Graph, Vertex, positions, spelling
from simulate._support.messages import quoted
from simulate._support.vertex_names import find_parties

LinkCosts: TypeAlias = str | Mapping[Any, float] | None
#: The bound is an integer program, which HiGHS solves exactly only for moderate numbers.
_DIGITS = 6


class SiteMap(NamedTuple):
    """`links` numbers the sites as `names` does, and counts costs in units of 10^exponent."""

    names: list[Vertex]
    links: Links
    topology: Graph | None
    exponent: int = 0

    def numbers(self, sites: Iterable[Vertex], noun: str = "site") -> list[int]:
        """The number of the site that each name means."""
        known = nx.empty_graph(self.names)
        found = find_parties(sites, known, noun=noun, plural=f"{noun}s")
        return list(map(positions(self.names).__getitem__, found))

    def unknown(self, sites: Iterable[Vertex]) -> list[Vertex]:
        """The names that mean no site."""
        spelt = set(map(spelling, self.names))
        return [site for site in sites if spelling(site) not in spelt]

    def value(self, units: int) -> Any:
        """A cost as the user counts it: an int if it is whole."""
        cost = units * Fraction(10) ** self.exponent
        return int(cost) if cost.denominator == 1 else float(cost)

    def check_joined(self, pairs: Iterable[Link], reason: str) -> None:
        """Refuse two sites between which there is no path."""
        for first, second in pairs:
            if second not in self.links.reached(first):
                raise InputError(
                    f"no path joins the sites {self.names[first]!r} and {self.names[second]!r}, "
                    f"{reason}; add a link to the topology, or use other sites"
                )


def site_map(sites: Iterable[Vertex], topology: Graph | None, link_costs: LinkCosts) -> SiteMap:
    """The topology's sites, or without one these `sites`, all linked."""
    if topology is None:
        try:
            names = list(dict.fromkeys(sites))
        except TypeError:
            raise InputError("a site must be a name, such as 'Delft' or 3, and no list") from None
        if link_costs is None:
            return SiteMap(names, AllLinked(len(names)), None)
        if isinstance(link_costs, str):
            raise InputError(f"the link costs {link_costs!r} are an attribute; give a topology")
        topology = nx.complete_graph(names)
    if not isinstance(topology, nx.Graph):
        raise InputError(
            f"the topology is a {type(topology).__name__}, not a networkx graph; "
            "build one with networkx.Graph(edges) or read_graph(path)"
        )
    number = positions(topology)
    costs: dict[Link, float] = {}
    for (u, v), cost in _costs(topology, link_costs):  # Of parallel links the cheaper counts.
        link = (min(number[u], number[v]), max(number[u], number[v]))
        costs[link] = min(cost, costs.get(link, math.inf))
    exponent = _exponent(list(costs.values()))
    units = {link: round(cost / 10.0**exponent) for link, cost in costs.items()}
    return SiteMap(list(topology), Links(len(number), units), nx.Graph(topology), exponent)


def _costs(topology: Graph, link_costs: LinkCosts) -> Iterable[tuple[Edge, float]]:
    given = {} if isinstance(link_costs, str | None) else _by_link(link_costs, topology)
    for u, v, data in topology.edges(data=True):
        if u == v:
            continue
        cost = given.get(frozenset((u, v)), 1)
        if isinstance(link_costs, str):
            cost = data.get(link_costs)
            if cost is None and link_costs == "length_km":
                cost = _length_km(data, topology.nodes[u], topology.nodes[v])
        if not (isinstance(cost, Real) and 0 <= float(cost) < math.inf):
            fault = f"has no {link_costs!r}" if cost is None else f"has the cost {quoted(cost)}"
            raise InputError(f"the link {u!r} -- {v!r} {fault}; give a finite number, at least 0")
        yield (u, v), float(cost)


def _by_link(link_costs: object, topology: Graph) -> dict[frozenset[Vertex], object]:
    if not isinstance(link_costs, Mapping):
        raise InputError("link_costs must name an attribute of the links, or map links to costs")
    for link in link_costs:
        is_pair = isinstance(link, tuple | frozenset) and len(link) == 2
        if not (is_pair and any(topology.has_edge(*e) for e in (link, list(link)[::-1]))):
            raise InputError(
                f"link_costs: {quoted(link)} is no link; give two sites that share one"
            )
    return {frozenset(link): cost for link, cost in link_costs.items()}


def _length_km(link: Mapping[Any, object], *ends: Mapping[Any, object]) -> object:
    """A length under another name, or else the great circle."""
    if length := length_in(link):
        return length.km
    places = [place for end in ends if (place := degrees_in(end)) and on_earth(*place)]
    return arc_km(*places) if len(places) == 2 else None


def _exponent(costs: list[float]) -> int:
    """The largest power of ten, up to 1, in which the costs are whole; or the least allowed."""
    least = math.floor(math.log10(max(costs, default=0) or 1)) + 1 - _DIGITS
    for exponent in range(0, least, -1):
        if all(math.isclose(c / 10.0**exponent, round(c / 10.0**exponent)) for c in costs):
            return exponent
    return least
