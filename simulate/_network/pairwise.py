"""The baseline of a key: BB84 along the best tree of the parties, who relay one key by XOR."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations

import networkx as nx

from simulate._model.protocol_data import ProtocolData
from simulate._network.choosing import quickest
from simulate._network.delivery_plan import DeliveryPlan
from simulate._network.fibre_routes import EndlessDeliveryError, Network
from simulate._network.keys import key_bits, per_second
from simulate._network.schedule import Schedule
from simulate._network.schemes import Builders, Part, Sites
from simulate._network.shots import Run, Tally, Timing, batches, run_batch, work_per_shot
from simulate._support.estimates import DEFAULT_CONFIDENCE, Estimate
from simulate._support.graphs import Graph, Vertex

#: Among more sites than this, only neighbours are tried as links of the tree.
_MOST_SITES_FOR_ALL_PAIRS = 8
#: The work is that of all candidates together, and keeps each within one batch.
_TRIAL_SHOTS, _TRIAL_WORK = 2000, 1 << 23
_NO_KEY = Estimate(0.0, 0.0, 0.0)


def best_tree(
    qubits: Sequence[Vertex], sites: Sites, network: Network
) -> list[DeliveryPlan] | None:
    """A Bell pair for each link of the tree whose slowest key is quickest, if there is one."""
    holder = {sites[qubit]: qubit for qubit in reversed(qubits)}
    places = list(holder)
    few = len(places) <= _MOST_SITES_FOR_ALL_PAIRS
    pairs = list(combinations(places, 2)) if few else network.neighbouring(places)
    graph: Graph = nx.empty_graph(places)
    for ends in pairs:
        if plan := _bell_pair({holder[site]: site for site in ends}, network):
            graph.add_edge(
                *ends, plan=plan, weight=_trial_key(plan, len(pairs)) if pairs[1:] else 0
            )
    if not nx.is_connected(graph):
        return None
    return [data["plan"] for *_, data in nx.maximum_spanning_edges(graph)]


def _bell_pair(sites: Sites, network: Network) -> DeliveryPlan | None:
    pair: Graph = nx.path_graph(sites)
    near = next(iter(sites.values()))
    delivery = next(Builders().deliveries("edges", pair, sites, near, network))
    try:
        trial = quickest([Schedule([Part(delivery, "edges", near)], network)])
    except EndlessDeliveryError:
        return None
    protocol = ProtocolData(pair, {}, {}, pair)
    return DeliveryPlan(protocol, trial, on_demand=True) if trial.ends else None


def _trial_key(plan: DeliveryPlan, candidates: int) -> float:
    shots = max(1, min(_TRIAL_SHOTS, int(_TRIAL_WORK / candidates / work_per_shot(plan))))
    (batch,) = batches(Run(plan, Timing(0.0), shots, 0), seed=0)
    return _key(run_batch(batch), 1.0, math.inf, DEFAULT_CONFIDENCE).value


def _key(tally: Tally, share: float, most_hz: float, confidence: float) -> Estimate:
    bits = key_bits(tally.flips[0], tally.differing[0], tally.cycle.shots, confidence)
    hz = tally.cycle.rate_hz(confidence)
    return per_second(
        bits, Estimate(*(min(x * share, most_hz) for x in (hz.value, hz.low, hz.high)))
    )


def pairwise_key(
    tree: Sequence[DeliveryPlan] | None,
    tallies: Mapping[DeliveryPlan, Tally],
    most_hz: float,
    confidence: float,
) -> Estimate:
    """The key of the tree's slowest link. Links that share modes or lack memories take turns."""
    if tree is None:
        return _NO_KEY
    crossings = Counter(edge for plan in tree for edge in plan.schedule.routes[0].edges)
    claimed: Counter[Vertex] = Counter()
    for claim in (claim for plan in tree for claim in plan.schedule.claims):
        claimed[claim.site] += claim.size
    keys = [Estimate(most_hz, most_hz, most_hz)]
    for plan in tree:
        (route,), network = plan.schedule.routes, plan.network
        shares = [1 / crossings[edge] for edge in route.edges if network.fibres[edge].modes]
        shares += (network.memories[s] / claimed[s] for s in route.path if s in network.memories)
        keys.append(_key(tallies[plan], min([1.0, *shares]), most_hz, confidence))
    return Estimate(*(min(getattr(key, end) for key in keys) for end in ("value", "low", "high")))
