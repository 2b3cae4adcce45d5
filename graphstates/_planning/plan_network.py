"""From a map, a wish and the hardware at hand to a state worth having."""

import math
import random
import warnings
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from graphstates._planning.concluding import concluded
from graphstates._planning.goals import Goal
from graphstates._planning.network_plan import NetworkPlan
from graphstates._planning.plan_search import PlanSearch
from graphstates._planning.posing import Menu, check_has_key, goal_of, has_clusters, posed
from graphstates._search.clock import Clock
from simulate import InputError, InputNote, LinkModel, NoiseModel
from simulate._support.arguments import seeded
from simulate._support.estimates import DEFAULT_CONFIDENCE, check_shots
from simulate._support.graphs import Graph, Vertex
from simulate._support.progress import ProgressOption

_REPORTED_SHOTS = 40_000
#: The search ends by itself, mostly within a minute. A busy machine should get the same plan.
PLANNING_SECONDS = 300.0


def plan_network(
    protocol: Menu,
    topology: Graph,
    *,
    links: LinkModel | None = None,
    noise: NoiseModel | None = None,
    memories: int | Mapping[Any, int] | None = None,
    goal: str = "fidelity",
    min_rate_hz: float | None = None,
    min_fidelity: float | None = None,
    max_purify: int | None = None,
    sites: Mapping[Any, Any] | None = None,
    provider: Vertex | None = None,
    request_hz: float | None = None,
    shares: Mapping[Any, float] | Sequence[float] | None = None,
    on_demand: bool = True,
    shots: int | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    time_limit: float | None = PLANNING_SECONDS,
    seed: int | None = 0,
    progress: ProgressOption = None,
) -> NetworkPlan:
    """Search for the best way to deliver a protocol's clusters with the hardware at hand.

    It chooses together the locally equivalent form of the resource, each ancilla's site, the
    scheme, the routes, each fibre's purification and repeaters, and the order of swaps. The search
    is a heuristic, with no bound. It keeps the choice of `simulate_network` unless it finds a
    clear gain. docs/guide/planning.md describes the method.

    Args:
        protocol: The protocol, or those of a menu as a list or by name. A menu gets one plan.
        topology: The sites and fibres, as for `simulate_network`.
        links: The hardware. Its `repeater_km` is the closest spacing that the plan may use.
        noise: Loss, the errors of gates and measurements, and `hold_ms`.
        memories: The most qubits that a site holds at once: one number, or a mapping for some.
        goal: "fidelity" of the worst cluster, "rate" of whole cycles, or "key" of the worst GHZ
            state. Qubits left alone do not count.
        min_rate_hz: The least rate. With None, a plan for fidelity keeps a tenth of the quickest's.
        min_fidelity: The least fidelity of the worst cluster.
        max_purify: The most rounds of purification on a link. With None, the `purify` of `links`
            if that is above 0, and else 3. A fibre's own `purify` is its own limit.
        sites: The site of each qubit that does not live at the site of its name. An ancilla that
            is listed stays there.
        provider: A site at which to keep all other ancillas, and the factory.
        request_hz: The rate of a stream of requests, which the plan must keep up with.
        shares: For a menu, how often each choice is asked for. With None, all are alike.
        on_demand: Whether to plan delivery after the request too, under the same goal and limits.
        shots: The deliveries behind the figures. With None 40,000, or fewer for a large one.
        confidence: The level of the intervals.
        time_limit: Seconds to search, of which the side on demand keeps half, or None. The search
            does a fixed amount of work. When time runs out first, or on Ctrl-C, the best plan so
            far is sampled and returned.
        seed: Fixes the search and the shots.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        A `NetworkPlan`. If the goal cannot be met it is the nearest, and has `obstacles`.

    Raises:
        InputError: As `simulate_network` does; if no plan delivers at all; or if the goal is
            unknown, or is the key of a protocol without a GHZ state.
        VerificationError: If the protocol is wrong even without noise.

    See Also:
        `simulate_network` samples one way of your own, and `hardware_needs` tells which better
        hardware would reach a goal.

    Example:
        >>> import networkx as nx
        >>> import graphstates as gs
        >>> ghz, line = nx.complete_graph("ABCD"), nx.path_graph("ABCD")
        >>> links, noise = gs.LinkModel(pair_fidelity=0.95), gs.NoiseModel(length_km=10)
        >>> wish = gs.Protocol(ghz, {}, {}, ghz)
        >>> plan = plan_network(wish, line, links=links, noise=noise, max_purify=0)
        >>> plan.baseline.link_pairs, plan.report.link_pairs, round(plan.fidelity.value, 2)
        (4, 3, 0.86)
    """
    rng = seeded(seed)
    seed = rng.getrandbits(32) if seed is None else int(seed)
    wanted = goal_of(goal, min_fidelity, min_rate_hz)
    if shots is not None:
        check_shots(shots)
    problem, refusal = posed(
        protocol,
        topology,
        links=links,
        noise=noise,
        memories=memories,
        max_purify=max_purify,
        sites=sites,
        provider=provider,
        request_hz=request_hz,
        shares=shares,
        confidence=confidence,
    )
    if wanted.name == "key":
        check_has_key(problem)
    # The first sample may have had to compile, which must not take the search's time.
    clock = Clock(time_limit, progress)
    clock.reserve(math.inf if on_demand else 0)
    search = PlanSearch(problem, wanted, rng, clock)
    if (winner := search.run()) is None:
        raise InputError(f"found no plan that delivers; without one, {refusal or 'time ran out'}")
    clock.report("sampling the plan")
    plan = concluded(search, winner, shots or problem.shots(_REPORTED_SHOTS), seed)
    if not on_demand:
        return plan
    clock.reserve(0)
    clock = Clock(0) if search.interrupted else clock
    later = dict(_on_demand(plan, search.goal, rng, seed, clock))
    plan = replace(plan, on_demand_plans=later)
    only = later.get(None)
    return replace(plan, report=replace(plan.report, on_demand=only.report if only else None))


def _on_demand(
    plan: NetworkPlan,
    goal: Goal,
    rng: random.Random,
    seed: int,
    clock: Clock,
) -> Iterator[tuple[Hashable, NetworkPlan]]:
    """The request tells which choice is wanted, so each gets a plan of its own."""
    for name in plan._problem.asked:
        problem = plan._problem.on_demand(name)
        if not has_clusters(problem):
            continue
        search = PlanSearch(problem, goal, rng, clock)
        winner = search.run()
        clock = Clock(0) if search.interrupted else clock
        if winner:
            clock.report("sampling the plan on demand")
            yield name, concluded(search, winner, plan.report.shots, seed)
        else:
            of_choice = f" for the choice {name!r}" * (name is not None)
            warnings.warn(f"found no plan that delivers on demand{of_choice}", InputNote, 3)
