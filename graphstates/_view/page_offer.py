"""What a page shows of any result: a network, and the protocols that its provider offers."""

import typing
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from graphstates._view.captions import cost_text, sizes_text, verdict_text
from graphstates._view.scenes import network_of
from graphstates._view.subjects import ChoicesLike, ClusteringLike
from simulate import InputError, Protocol
from simulate._support.graphs import Graph, largest_component
from simulate._support.messages import counted, printable

_KEEP = "Keep it whole"


PageSubject: TypeAlias = ClusteringLike | ChoicesLike | Protocol


@dataclass(frozen=True)
class Offer:
    """The `choices` change the `network`, and `keep` gives it back. All share one resource."""

    network: Graph
    choices: Sequence[tuple[str, Protocol]]
    keep: Protocol | None
    headline: str
    summary: str
    perturbation: Graph | None = None

    @property
    def all_choices(self) -> list[tuple[str, Protocol]]:
        """The choices, and last the one that keeps the network."""
        return [*self.choices, *([(_KEEP, self.keep)] if self.keep else [])]


def offer_of(result: PageSubject, names: Sequence[str] | None, graph: Graph | None) -> Offer:
    """The result's offer. The network's qubits take their attributes from `graph`."""
    if isinstance(result, Protocol):
        offer = _protocol_offer(result)
    elif hasattr(result, "protocols"):
        offer = _menu_offer(typing.cast(ChoicesLike, result))
    else:
        offer = _clustering_offer(result)
    if names is not None:
        offer = replace(offer, choices=_renamed(offer.choices, names))
    if graph is not None:
        network = offer.network.copy()
        network.add_nodes_from(item for item in graph.nodes.items() if item[0] in offer.network)
        network.graph.update(graph.graph)
        offer = replace(offer, network=network)
    return offer


def _clustering_offer(result: ClusteringLike) -> Offer:
    protocol, network = result.protocol, result.original
    summary, headline = (
        f"{_shrinking(network, protocol)} {verdict_text(result)}",
        _headline(protocol),
    )
    if (unit := result.size_unit) != "qubits":
        before = sizes_text(result._sizes_before(network), unit)
        headline = f"{sizes_text(result.cluster_sizes, unit)}, by measuring {cost_text(protocol)}"
        summary = f"Before: {before.lower()}. {verdict_text(result)} The steps below count qubits."
    choices, keep = [("Split it", protocol)], result.keep_protocol
    return Offer(network, choices, keep, headline, summary, result.perturbation)


def _protocol_offer(protocol: Protocol) -> Offer:
    network = network_of(protocol)
    proof = protocol.verify()
    check = "Verified in stim for every outcome." if proof.ok else f"It fails: {proof.failure}"
    summary = f"{_shrinking(network, protocol)} {check}".strip()
    return Offer(network, [("Convert it", protocol)], None, _headline(protocol), summary)


def _menu_offer(result: ChoicesLike) -> Offer:
    """A shared resource has no network of its own, so its first target stands in."""
    protocols, keep = result.protocols, getattr(result, "keep_protocol", None)
    network = getattr(result, "original", protocols[0].target)
    noun = "choice" if keep else "target"
    choices = [(f"{noun.title()} {i}", protocol) for i, protocol in enumerate(protocols, 1)]
    headline = f"{counted(len(choices), noun)} from one resource, by measuring "
    summary = [
        "The provider hands the qubits out first and chooses later.",
        "No resource has fewer ancillas."
        if result.optimal
        else f"Best found: {counted(result.value, 'ancilla')}; lower bound: {result.lower_bound}.",
        "Verified in stim for every outcome." if result.verifications else "Not simulated.",
    ]
    return Offer(network, choices, keep, headline + cost_text(protocols[0]), " ".join(summary))


def _headline(protocol: Protocol) -> str:
    return f"{sizes_text(list(map(len, protocol.clusters)))}, by measuring {cost_text(protocol)}"


def _shrinking(network: Graph, protocol: Protocol) -> str:
    before, after = largest_component(network), max(map(len, protocol.clusters), default=0)
    change = f"stays at {after:,}" if before == after else f"goes from {before:,} to {after:,}"
    return f"The largest entangled cluster {change}."


def _renamed(
    choices: Sequence[tuple[str, Protocol]], names: Sequence[str]
) -> list[tuple[str, Protocol]]:
    if isinstance(names, str) or len(names) != len(choices):
        raise InputError(
            f"names is {names!r}, but the result offers {counted(len(choices), 'choice')}; "
            "give a list with one name for each"
        )
    return [(printable(name), choice) for name, (_, choice) in zip(names, choices, strict=True)]
