"""What a page shows of any result: a network, and the protocols that its provider offers."""

import typing
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from graphstates._graphs.sizes import Sizes
from graphstates._search.question import Question
from graphstates._view.captions import cost_text, sizes_text
from graphstates._view.claims import (
    choices_task_text,
    proven_choices_text,
    proven_text,
    size_in,
    task_text,
)
from graphstates._view.scenes import network_of
from graphstates._view.subjects import ChoicesLike, ClusteringLike
from simulate import InputError, Protocol
from simulate._support.graphs import Graph, largest_component
from simulate._support.messages import counted, printable
from simulate._support.stabilizer_states import gates_of

_KEEP = "Keep the network"
_TIES = "The qubits of one party belong to one cluster, even where no lines connect them."
_OWN_GATES = (
    "The page shows graph states. It leaves out the one-qubit gates by which "
    "the input differs from one."
)


PageSubject: TypeAlias = ClusteringLike | ChoicesLike | Protocol


@dataclass(frozen=True)
class Task:
    """What the solver was asked and what it reached. The reader's designs are held against it."""

    text: str
    value: int
    optimal: bool
    #: One for each choice. A shared resource has none: it must give its very targets.
    questions: Sequence[Question]
    #: Whether one wiring must serve all choices.
    is_shared: bool = False


@dataclass(frozen=True)
class Offer:
    """The `choices` change the `network`, and `keep` gives it back. All share one resource."""

    network: Graph
    choices: Sequence[tuple[str, Protocol]]
    keep: Protocol | None
    headline: str
    summary: str
    perturbation: Graph | None = None
    task: Task | None = None
    #: What the size of a cluster counts. There are `sizes` unless that is qubits.
    unit: str = "qubits"
    sizes: Sizes | None = None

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
    own_gates = [getattr(result, "gates_to_state", {}), *getattr(result, "gates_to_states", ())]
    if any(own_gates) or (graph is not None and gates_of(graph)):
        offer = replace(offer, summary=f"{offer.summary} {_OWN_GATES}")
    if names is not None:
        offer = replace(offer, choices=_renamed(offer.choices, names))
    if graph is not None:
        network = offer.network.copy()
        network.add_nodes_from(item for item in graph.nodes.items() if item[0] in offer.network)
        network.graph.update(graph.graph)
        offer = replace(offer, network=network)
    return offer


def _clustering_offer(result: ClusteringLike) -> Offer:
    network, unit, question = result.original, result.size_unit, result._question
    protocol = result.protocol
    if unit != "qubits":
        protocol = replace(protocol, clusters=result.clusters)
    summary = [
        _shrinking(result._sizes_before(network), result.cluster_sizes, unit),
        _TIES * bool(result._sizes and result._sizes.has_ties),
        proven_text(result),
        _check_text(bool(result.verification)),
    ]
    task = None
    if question:
        task = Task(task_text(question, unit), result.value, result.optimal, [question])
    return Offer(
        network,
        [("Split it", protocol)],
        # Without a measurement, the provider has nothing to choose.
        result.keep_protocol if protocol.measurements else None,
        _headline(protocol, result.cluster_sizes, unit),
        " ".join(filter(None, summary)),
        result.perturbation,
        task,
        unit,
        None if unit == "qubits" else result._sizes,
    )


def _protocol_offer(protocol: Protocol) -> Offer:
    network, sizes = network_of(protocol), list(map(len, protocol.clusters))
    proof = protocol.verify()
    check = _check_text(True) if proof.ok else f"It fails: {proof.failure}"
    summary = f"{_shrinking([largest_component(network)], sizes)} {check}"
    return Offer(network, [("Convert it", protocol)], None, _headline(protocol, sizes), summary)


def _menu_offer(result: ChoicesLike) -> Offer:
    """A shared resource has no network of its own, so its first target stands in."""
    protocols, keep = result.protocols, getattr(result, "keep_protocol", None)
    network = getattr(result, "original", protocols[0].target)
    questions = getattr(result, "_questions", ())
    noun = "choice" if keep else "target"
    choices = [(f"{noun.title()} {i}", protocol) for i, protocol in enumerate(protocols, 1)]
    headline = f"{counted(len(choices), noun)} from one resource, by measuring "
    summary = [
        "The provider hands the qubits out first and chooses later.",
        *([] if keep else ["On this page, the first target is “the network”."]),
        proven_choices_text(result, questions),
        _check_text(bool(result.verifications)),
    ]
    task = Task(choices_task_text(questions), result.value, result.optimal, questions, True)
    headline += cost_text(protocols[0])
    return Offer(network, choices, keep, headline, " ".join(summary), task=task)


def _check_text(verified: bool) -> str:
    return "Verified in stim for every outcome." if verified else "Not simulated."


def _headline(protocol: Protocol, sizes: Sequence[int], unit: str = "qubits") -> str:
    return f"{sizes_text(sizes, unit)}, by measuring {cost_text(protocol)}"


def _shrinking(before: Sequence[int], after: Sequence[int], unit: str = "qubits") -> str:
    old, new = (size_in(max(sizes, default=0), unit) for sizes in (before, after))
    change = f"stays at {new}" if old == new else f"goes from {old} to {new}"
    return f"The largest cluster {change}."


def _renamed(
    choices: Sequence[tuple[str, Protocol]], names: Sequence[str]
) -> list[tuple[str, Protocol]]:
    if isinstance(names, str) or len(names) != len(choices):
        raise InputError(
            f"names is {names!r}, but the result offers {counted(len(choices), 'choice')}; "
            "give a list with one name for each"
        )
    return [(printable(name), choice) for name, (_, choice) in zip(names, choices, strict=True)]
