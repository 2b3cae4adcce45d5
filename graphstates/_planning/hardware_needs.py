"""Which single improvement of the hardware reaches a goal, with a new plan."""

import math
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from graphstates._planning.concluding import fresh_plan
from graphstates._planning.goals import Goal
from graphstates._planning.network_plan import NetworkPlan
from graphstates._planning.plan_search import PlanSearch
from graphstates._planning.posing import check_has_key, goal_of
from graphstates._planning.problem import Layout, Problem
from graphstates._search.clock import Clock
from simulate import InputError
from simulate._support.arguments import seeded
from simulate._support.plain_data import plain_data
from simulate._support.progress import ProgressOption

#: Each value gets a short search, which starts from the plans that other values had.
_EFFORT = 0.2
_ROUND_FIGURES = (1, 1.5, 2, 3, 5, 7)
_OF_GATES = ("cz_error", "measurement_error", "gate_error")
_MOST_MODES = 100_000


@dataclass(frozen=True, kw_only=True)
class HardwareNeed:
    """What one part of the hardware must become, if the rest stays as it is.

    Attributes:
        setting: "pair_fidelity", "lifetime_ms", "modes" or "cz_error". The errors of measurements
            and of one-qubit gates fall in proportion to the last.
        now: Its common value today. None means that no modes are set.
        value: The least round figure with which a plan was found that reaches the goal, or None
            if none was found even at the best value.
        plan: That plan, or else the nearest with no such errors or decay, or 100,000 modes.
    """

    setting: str
    now: float | None
    value: float | None
    plan: NetworkPlan

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, with the figures of the plan in its place.

        Returns:
            An entry of the `needs` that `graphstates plan --need --json` prints.

        Example:
            >>> import graphstates as gs
            >>> pair, noise = gs.graph_family("path:2"), gs.NoiseModel(length_km=10)
            >>> wish = gs.Protocol(pair, {}, {}, pair)
            >>> plan = gs.plan_network(wish, pair, noise=noise, max_purify=0)
            >>> hardware_needs(plan, fidelity=0.9999)[0].to_dict()["setting"]
            'pair_fidelity'
        """
        return dict(plain_data(self, plan=self.plan._figures()))


class _Lever(NamedTuple):
    """A setting, its better values with the best last, and how to give a problem one of them."""

    setting: str
    now: float | None
    values: Sequence[float]
    apply: Callable[[float], Problem]


def hardware_needs(
    plan: NetworkPlan,
    *,
    fidelity: float | None = None,
    rate_hz: float | None = None,
    key_bits_per_s: float | None = None,
    seed: int | None = 0,
    progress: ProgressOption = None,
) -> tuple[HardwareNeed, ...]:
    """For pair fidelity, lifetime, modes and gate error: the value that alone reaches a goal.

    It bisects round figures, and plans anew at each. The planner is a heuristic, so a value is
    shown to suffice by fresh shots, but a lower one is not proven to fail. A fibre or site whose
    own value is worse is raised too.

    Args:
        plan: The result of `plan_network`, for the map, the protocol and today's hardware.
        fidelity: The worst cluster's fidelity to reach. With None, the plan's least fidelity.
        rate_hz: The rate to reach. With None, the plan's least rate.
        key_bits_per_s: The key to reach with every GHZ state.
        seed: Fixes the searches and the shots.
        progress: True to print progress, or a function that takes each `Progress`.

    Returns:
        A `HardwareNeed` for each of the four, or none if the present hardware reaches the goal.

    Raises:
        InputError: If `plan` is no plan, no figure is given, or one is out of range.

    See Also:
        `plan_network` makes the plan, and `network_sweep` varies a setting under one fixed plan.

    Example:
        >>> import networkx as nx
        >>> import graphstates as gs
        >>> pair, line = nx.Graph(["AC"]), nx.path_graph("ABC")
        >>> links, noise = gs.LinkModel(pair_fidelity=0.9), gs.NoiseModel(length_km=10)
        >>> wish = gs.Protocol(pair, {}, {}, pair)
        >>> plan = gs.plan_network(wish, line, links=links, noise=noise, max_purify=0)
        >>> [(need.setting, need.value) for need in hardware_needs(plan, fidelity=0.95)]
        [('pair_fidelity', 0.98), ('lifetime_ms', None), ('modes', None), ('cz_error', None)]
    """
    rng, clock = seeded(seed), Clock(None, progress)
    if not isinstance(plan, NetworkPlan):
        raise InputError(f"a {type(plan).__name__} is no plan; give the result of plan_network")
    if (fidelity, rate_hz, key_bits_per_s) == (None, None, None):
        raise InputError("say what is needed: a fidelity, a rate_hz or key_bits_per_s")
    goal = goal_of(
        "key" if key_bits_per_s is not None else "fidelity" if fidelity is not None else "rate",
        plan.min_fidelity if fidelity is None else fidelity,
        plan.min_rate_hz if rate_hz is None else rate_hz,
        key_bits_per_s,
    )
    if goal.name == "key":
        check_has_key(plan._problem)
    trials = _Trials(plan, goal, rng, clock)
    today = trials.plan(plan._problem)
    if today.met:
        return ()
    return tuple(trials.need(lever, today) for lever in _levers(plan))


class _Trials:
    """Short searches for one goal on varied hardware."""

    def __init__(self, plan: NetworkPlan, goal: Goal, rng: random.Random, clock: Clock) -> None:
        self._goal, self._rng, self._clock = goal, rng, clock
        self._shots, self._seed = plan.report.shots, self._rng.getrandbits(32)
        self._first = [plan._layout, *(other._layout for other in plan.alternatives)]
        self._today = plan

    def plan(self, problem: Problem, known: Sequence[Layout] = ()) -> NetworkPlan:
        search = PlanSearch(problem, self._goal, self._rng, self._clock.silent(), _EFFORT)
        winner = search.run([*known, *self._first])
        if not search.finished:  # A search that was cut short must not pass for a "cannot".
            raise KeyboardInterrupt
        layout = winner.layout if winner else self._today._layout
        return fresh_plan(problem, layout, self._goal, self._shots, self._seed)

    def need(self, lever: _Lever, today: NetworkPlan) -> HardwareNeed:
        self._clock.report(f"raising {lever.setting}")
        values = lever.values
        best = self.plan(lever.apply(values[-1])) if values else today
        low, high = 0, len(values) - 1
        while best.met and low < high:
            middle = (low + high) // 2
            if (trial := self.plan(lever.apply(values[middle]), [best._layout])).met:
                best, high = trial, middle
            else:
                low = middle + 1
        value = values[high] if best.met else None
        return HardwareNeed(setting=lever.setting, now=lever.now, value=value, plan=best)


def _round_figures(low: float, high: float) -> list[float]:
    """Those above `low` and up to `high`, rising."""
    figures = (float(f"{first}e{power}") for power in range(-9, 16) for first in _ROUND_FIGURES)
    return [figure for figure in figures if low * (1 + 1e-9) < figure <= high * (1 + 1e-9)]


def _falling(error: float) -> list[float]:
    """Smaller errors: down to a thousandth of this one, and then none."""
    return [*reversed(_round_figures(error / 1000, error * 0.999)), 0.0] if error else []


def _levers(plan: NetworkPlan) -> list[_Lever]:
    problem, report = plan._problem, plan.report
    links, noise = problem.links, problem.noise

    def worst(name: str) -> Any:
        own = [fibre.own_settings.get(name, getattr(links, name)) for fibre in report.fibres]
        own += [site.lifetime_ms for site in report.sites.values()] * (name == "lifetime_ms")
        return min((value or 0 for value in own), default=getattr(links, name))

    def raising(name: str) -> Callable[[float], Problem]:
        def apply(value: float) -> Problem:
            fibres, sites = dict(links.fibres), dict(links.sites)
            for fibre in report.fibres:
                if (fibre.own_settings.get(name, value) or 0) < value:
                    fibres[fibre.sites] = {**fibres.pop(fibre.sites, {}), name: value}
            for site, needs in report.sites.items() if name == "lifetime_ms" else ():
                if links.lifetime_ms != needs.lifetime_ms < value:
                    sites[site] = {**sites.pop(site, {}), name: value}
            common: dict[str, Any] = {name: max(value, getattr(links, name) or 0)}
            return replace(problem, links=replace(links, fibres=fibres, sites=sites, **common))

        return apply

    def with_gates(value: float) -> Problem:
        def scaled(values: Mapping[str, Any]) -> dict[str, Any]:
            return {n: x * value / gates for n, x in values.items() if n in _OF_GATES}

        parties = {party: {**own, **scaled(own)} for party, own in noise.parties.items()}
        return replace(problem, noise=replace(noise, parties=parties, **scaled(vars(noise))))

    gate_setting = next((name for name in _OF_GATES if getattr(noise, name)), "cz_error")
    gates, lifetime_ms = getattr(noise, gate_setting), worst("lifetime_ms")
    fidelities = [round(1 - error, 12) for error in _falling(1 - worst("pair_fidelity"))]
    lifetimes = [*_round_figures(lifetime_ms, 1000 * lifetime_ms), math.inf]
    modes = [int(m) for m in _round_figures(max(1, worst("modes") or 1), _MOST_MODES) if m != 1.5]
    return [
        _Lever("pair_fidelity", links.pair_fidelity, fidelities, raising("pair_fidelity")),
        _Lever(
            "lifetime_ms",
            links.lifetime_ms,
            lifetimes if lifetime_ms < math.inf else [],
            raising("lifetime_ms"),
        ),
        _Lever("modes", links.modes, modes, raising("modes")),
        _Lever(gate_setting, gates, _falling(gates), with_gates),
    ]
