"""The user's arguments as a checked problem and goal."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from graphstates._conversion.fewest_edges.one_resource import resource_of
from graphstates._planning.goals import GOALS, Figures, Goal
from graphstates._planning.problem import Problem, Protocols
from simulate import InputError, LinkModel, NoiseModel, Protocol, simulate_network
from simulate._support.arguments import whole_number
from simulate._support.estimates import DEFAULT_CONFIDENCE
from simulate._support.graphs import Graph, Vertex
from simulate._support.settings import by_party, checked_number, plain_name, with_value

Menu = Protocol | Mapping[Any, Protocol] | Sequence[Protocol]

#: Beyond three rounds, the errors of today's gates undo what a round gains.
_USUAL_ROUNDS = 3
MOST_ROUNDS = 8


def posed(
    protocol: Menu,
    topology: Graph,
    *,
    links: LinkModel | None = None,
    noise: NoiseModel | None = None,
    memories: int | Mapping[Any, int] | None = None,
    max_purify: int | None = None,
    sites: Mapping[Any, Any] | None = None,
    provider: Vertex | None = None,
    request_hz: float | None = None,
    shares: Mapping[Any, float] | Sequence[float] | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
) -> tuple[Problem, InputError | None]:
    """The problem, and why the choice of `simulate_network` does not deliver, if it does not."""
    refusal, pairs = None, 0
    try:  # This checks the arguments, and gives the notes on them.
        pairs = simulate_network(
            protocol,
            topology,
            links=links,
            noise=noise,
            memories=memories,
            sites=sites,
            provider=provider,
            request_hz=request_hz,
            shares=shares,
            confidence=confidence,
            only="in_advance",
            shots=100,
        ).link_pairs
    except InputError as error:
        # Its subclass tells of a lack of memories or of time, which another plan may mend.
        if type(error) is InputError:
            raise
        refusal = error
    links, noise = links or LinkModel(), noise or NoiseModel()
    for site, limit in memories.items() if isinstance(memories, Mapping) else [(None, memories)]:
        if (site, limit) != (None, None):
            links = with_value(links, "memories", limit, site, "sites")
    protocols: Protocols = {None: protocol} if isinstance(protocol, Protocol) else _named(protocol)
    resource = resource_of(list(protocols.values()))
    if None not in protocols:
        shares = dict.fromkeys(protocols, 1.0) if shares is None else _named(shares)
    if max_purify is None:
        max_purify = min(links.purify, MOST_ROUNDS) or _USUAL_ROUNDS
    problem = Problem(
        protocols=protocols,
        topology=topology,
        links=links,
        noise=replace(noise, parties=by_party(noise.parties, resource)),
        sites=by_party(sites or {}, resource),
        provider=provider,
        request_hz=request_hz,
        shares=shares if isinstance(shares, Mapping) else None,
        max_purify=whole_number(max_purify, "max_purify", 0, MOST_ROUNDS),
        confidence=confidence,
        plain_pairs=pairs,
    )
    if not has_clusters(problem):
        raise InputError("every qubit is left alone, so there is nothing to plan; give a cluster")
    return problem, refusal


def has_clusters(problem: Problem) -> bool:
    """Whether any cluster counts."""
    return any(len(part) > 1 for one in problem.asked.values() for part in one.clusters)


def _named(given: Any) -> dict[Any, Any]:
    return dict(given) if isinstance(given, Mapping) else dict(enumerate(given))


def goal_of(
    name: object, min_fidelity: object, min_rate_hz: object, min_key_bits_per_s: object = None
) -> Goal:
    """A limit that is None is none, but a plan for fidelity then keeps some rate."""
    if plain_name(name) not in GOALS:
        raise InputError(f"the goal is {name!r:.40}; choose from {', '.join(GOALS)}")
    least = Figures(
        checked_number("the least fidelity", _or_zero(min_fidelity), "probability"),
        checked_number("the least rate", _or_zero(min_rate_hz), "finite"),
        checked_number("the least key", _or_zero(min_key_bits_per_s), "finite"),
    )
    return Goal(plain_name(name), least, plain_name(name) == "fidelity" and min_rate_hz is None)


def _or_zero(limit: object) -> object:
    return 0.0 if limit is None else limit


def check_has_key(problem: Problem) -> None:
    """Only GHZ states give a key, and their graphs are the stars and the complete graphs."""
    for protocol in problem.asked.values():
        for part in (part for part in protocol.clusters if len(part) > 1):
            degrees, size = [len(protocol.target[qubit]) for qubit in part], len(part)
            if max(degrees) == size - 1 and sum(degrees) in (2 * size - 2, size * (size - 1)):
                return
    raise InputError(
        "no cluster is a GHZ state or a Bell pair, so there is no key; choose another goal, or "
        "extract such a state first"
    )
