"""What `fewest_pairs` and `place_on_modules` share: the way in and the way out."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from graphstates._conversion.fewest_edges.fewest_edges import TimeOrAuto
from graphstates._distribution.assembly import assembled
from graphstates._distribution.pair_search import Form, PairSearch
from graphstates._distribution.result import Distribution
from graphstates._distribution.scheduling import run
from graphstates._distribution.site_map import SiteMap
from graphstates._search.clock import DEFAULT_TIME_LIMIT, Clock
from simulate import InputError, Protocol, VerificationError
from simulate._support.graphs import Graph, Vertex, positions
from simulate._support.progress import ProgressOption
from simulate._support.stabilizer_states import State, gates_of, graph_of

StateOrProtocol: TypeAlias = "State | Protocol"

#: The searches keep the adjacency matrix, and the verifier a tableau.
_MOST_QUBITS = 40_000
#: The work for fewer gates, in microseconds.
_MOST_WORK_FOR_GATES = 150_000
# What building and verifying a result costs, generously.
_SECONDS_AT_LEAST, _SECONDS_PER_EDGE, _SECONDS_PER_SQUARED_QUBIT = 0.1, 1e-4, 1e-7


def started(
    state: StateOrProtocol, time_limit: TimeOrAuto, progress: ProgressOption
) -> tuple[Graph, Clock]:
    """The state's graph, and a clock that leaves time to finish."""
    clock = Clock(DEFAULT_TIME_LIMIT if time_limit == "auto" else time_limit, progress)
    clock.ensure_limit()  # The bound may lie below the optimum, and then nothing ends the search.
    graph = state.resource if isinstance(state, Protocol) else graph_of(state, "the state")
    if len(graph) > _MOST_QUBITS:
        raise InputError(
            f"the state has {len(graph):,} qubits, over the limit of {_MOST_QUBITS:,}; "
            "distribute it in parts"
        )
    checking = _SECONDS_PER_SQUARED_QUBIT * len(graph) ** 2
    clock.reserve(_SECONDS_AT_LEAST + _SECONDS_PER_EDGE * graph.number_of_edges() + checking)
    return graph, clock


def finished(
    graph: Graph,
    forms: Sequence[Form],
    search: PairSearch,
    lower: int,
    sites: SiteMap,
    clock: Clock,
    *,
    verify: bool,
    capacities: Mapping[Vertex, int] | None = None,
) -> Distribution:
    """The search's best plan as a result, whose pairs are counted afresh in the circuit."""
    run(search.shed_gates(), clock, lambda: False, _MOST_WORK_FOR_GATES)
    links, names, best = sites.links, sites.names, search.best
    delivery = assembled(
        best.done, forms[best.form].cliffords, graph, gates_of(graph), links, names
    )
    number, home = positions(names), dict(zip(graph, search.site_of, strict=True))
    cost = sum(n * links.cost(number[u], number[v]) for (u, v), n in delivery.pairs.items())
    if not lower <= cost <= best.done.cost:
        raise VerificationError(f"the circuit costs {cost}, not {lower} to {best.done.cost}")
    if delivery.sites != {qubit: names[site] for qubit, site in home.items()}:
        raise VerificationError("the circuit leaves a qubit at another site than its own")
    verification = None
    if verify and not (verification := delivery.verify(sites.topology)):
        raise VerificationError(f"the simulation contradicts the answer: {verification.failure}")
    return Distribution(
        value=sites.value(cost),
        lower_bound=sites.value(lower),
        per_edge=sites.value(sum(links.distance(home[u], home[v]) for u, v in graph.edges)),
        delivery=delivery,
        verification=verification,
        topology=sites.topology,
        capacities=capacities,
    )
