"""A moment's search, by which `graphstates network` can tell that planning would pay."""

import random
from typing import Any

from graphstates._planning.goals import Figures, figures_of
from graphstates._planning.plan_search import PlanSearch
from graphstates._planning.posing import Menu, goal_of, posed
from graphstates._planning.problem import without_notes
from graphstates._search.clock import Clock
from simulate import NetworkReport
from simulate._support.graphs import Graph

_EFFORT, _SECONDS = 0.04, 5.0
#: With more qubits, or with shots so dear that there are fewer, a look is not quick.
_MOST_QUBITS, _SHOTS = 100, 5000
_WORTH_TELLING = 0.02
_GIVEN = ("links", "noise", "sites", "provider", "request_hz", "shares")


def quick_look(
    menu: Menu, topology: Graph, run: dict[str, Any], report: NetworkReport
) -> Figures | None:
    """Fresh figures of a clearly better plan. None too if the run follows a plan of its own."""
    sizes = [len(cluster.qubits) for cluster in report.clusters]
    if run.get("scheme") or run.get("routes") or report.shots < _SHOTS or max(sizes, default=0) < 2:
        return None
    enough = figures_of(report, "high").fidelity + _WORTH_TELLING
    if sum(sizes) > _MOST_QUBITS or enough >= 1:
        return None
    with without_notes():
        # Purification would have to compile its sampler first.
        given = {name: run[name] for name in _GIVEN if name in run}
        problem, _ = posed(menu, topology, max_purify=min(3, run["links"].purify), **given)
    goal = goal_of("fidelity", None, None)
    search = PlanSearch(problem, goal, random.Random(0), Clock(_SECONDS), _EFFORT)
    winner = search.run(searched_schemes=False)
    fresh = winner and problem.attempt(winner.layout, _SHOTS, 0)
    return figures_of(fresh) if fresh and figures_of(fresh, "low").fidelity > enough else None
