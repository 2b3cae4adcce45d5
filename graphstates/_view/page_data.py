"""What the page's scripts need, as JSON. Qubits are numbered: the network's, then the ancillas."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from graphstates._graphs.gf2 import basis_of, bits_of, dependencies
from graphstates._graphs.numbered import bit_rows, neighbour_lists
from graphstates._graphs.sizes import Sizes
from graphstates._search.question import Question
from graphstates._splits.best_splits import best_ancilla
from graphstates._view.captions import label
from graphstates._view.page_gates import gate_table, possible_symbols
from graphstates._view.page_offer import Offer, Task
from graphstates._view.picture import PALETTE, ink_on, tint
from graphstates._view.positions import aspect, layout
from graphstates._view.scenes import touched
from graphstates._view.stage import WIDE_ALLOWANCE, Stage, set_stage, side_for
from simulate import Protocol
from simulate._support.cliffords import clifford_number
from simulate._support.graphs import Graph, Vertex, fresh_names, positions
from simulate._support.messages import printable

_SPARE_ANCILLAS = 16


def page_data(offer: Offer) -> dict[str, Any]:
    """The scene, the provider's choices, and what the reader's own attempts are compared with."""
    network, resource = offer.network, offer.choices[0][1].resource
    ancillas = [qubit for qubit in resource if qubit not in network]
    number = positions([*network, *ancillas])
    names, bench = list(map(printable, network)), _bench(network, ancillas)
    edges = _edges(network, number)
    problem = {
        "size": len(network),
        "network": edges,
        "resource": _edges(resource, number),
        "choices": [
            {"name": name, "keeps": choice is offer.keep, **_choice(choice, number)}
            for name, choice in offer.all_choices
        ],
        "task": offer.task and _task(offer.task, number),
        "unit": offer.unit,
        "parties": offer.sizes and _parties(offer.sizes),
    }
    return problem | {
        "fingerprints": {"network": _fingerprint([names, edges]), "page": _fingerprint(problem)},
        "palette": [{"fill": c, "ink": ink_on(c), "glow": tint(c, 0.16)} for c in PALETTE],
        "gates": gate_table(),
        "ancillas": bench,
        "protocolNames": list(map(printable, ancillas)),
        "scene": _scene(_stage(offer), number, bench),
        "best": _best(offer),
    }


def _fingerprint(content: object) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:8]


def _bench(network: Graph, ancillas: Sequence[Vertex]) -> list[str]:
    """A name that fits in its square for each ancilla: the protocol's, then those to be added."""
    names = fresh_names("a", set(map(label, network)))
    return list(islice(names, len(ancillas) + _SPARE_ANCILLAS))


def _task(task: Task, number: Mapping[Vertex, int]) -> dict[str, Any]:
    """The questions of a menu differ only in their groups."""
    first = task.questions[0] if task.questions else Question()
    return {
        "text": task.text,
        "value": task.value,
        "optimal": task.optimal,
        "isShared": task.is_shared,
        "spends": first.spends,
        "budget": first.budget,
        "limit": first.limit,
        "whole": first.whole,
        "keepEntangled": first.keep_entangled,
        "groupings": [
            [sorted(number[qubit] for qubit in group) for group in question.groups]
            for question in task.questions
            if question.groups is not None
        ],
    }


def _parties(sizes: Sizes) -> list[dict[str, Any]]:
    return [
        {"name": printable(name), "qubits": list(members), "weight": weight}
        for name, members, weight in sizes.parties
    ]


def _best(offer: Offer) -> dict[str, Any] | None:
    """The best that one ancilla can do. The fast method knows neither parties nor weights."""
    if offer.sizes:
        return None
    entangled = bool(offer.task and any(q.keep_entangled for q in offer.task.questions))
    joined, basis, value = best_ancilla(neighbour_lists(offer.network), keep_entangled=entangled)
    return {"joined": joined, "basis": basis, "value": value}


def _stage(offer: Offer) -> Stage:
    protocols = [protocol for _, protocol in offer.choices]
    places = layout(offer.network, protocols[0].clusters)
    # The page has a column for the drawing, so a wide layout gets no extra width.
    side = side_for(len(places), panels=1) / min(max(aspect(places), 1), WIDE_ALLOWANCE)
    return set_stage(
        places,
        [protocols[0].resource, *(protocol.target for protocol in protocols)],
        side=side,
        notable=touched(protocols[0]),
        tags=_room_for_tags(protocol for _, protocol in offer.all_choices),
    )


def _room_for_tags(protocols: Iterable[Protocol]) -> dict[Vertex, str]:
    """The longest text that each qubit may show: its measurement, or its correction."""
    texts: dict[Vertex, str] = {}
    for protocol in protocols:
        texts |= {qubit: f"{basis} → 0" for qubit, basis in protocol.measurements.items()}
        for qubit, correction in protocol.corrections.items():
            texts[qubit] = max(texts.get(qubit, ""), *possible_symbols(correction), key=len)
    return texts


def _scene(stage: Stage, number: Mapping[Vertex, int], bench: Sequence[str]) -> dict[str, Any]:
    def pair(point: complex) -> list[float]:
        return [round(point.real, 1), round(point.imag, 1)]

    short = dict(zip((q for q in number if q in stage.ancillas), bench, strict=False))
    return {
        "corner": [0, 0],
        "size": pair(complex(stage.width, stage.height)),
        "radius": stage.radius,
        "ancillaRadius": stage.ancilla_radius,
        "inside": stage.inside,
        "qubits": [
            {
                "name": short.get(qubit, printable(qubit)),
                "label": short.get(qubit, label(qubit)),
                "at": pair(stage.points[qubit]),
                "ancilla": qubit in stage.ancillas,
                "labelAt": pair(stage.labels[qubit].at) if qubit in stage.labels else None,
                "leader": list(map(pair, stage.leaders.get(qubit, ()))) or None,
                "tagAt": pair(stage.tags[qubit].at) if qubit in stage.tags else None,
            }
            for qubit in number
        ],
        "bends": {
            "{} {}".format(*sorted(number[end] for end in edge)): pair(bend)
            for edge, bend in stage.bends.items()
        },
    }


def _edges(graph: Graph, number: Mapping[Vertex, int]) -> list[list[int]]:
    return sorted(sorted((number[u], number[v])) for u, v in graph.edges)


def _choice(protocol: Protocol, number: Mapping[Vertex, int]) -> dict[str, Any]:
    fixed = {
        qubit: {"constant": constant, "from": [number[source] for source in sources]}
        for qubit, (constant, sources) in _fixed_outcomes(protocol).items()
    }
    return {
        "measurements": [
            {"qubit": number[qubit], "basis": basis, "fixed": fixed.get(qubit)}
            for qubit, basis in protocol.measurements.items()
        ],
        "corrections": [
            {
                "qubit": number[qubit],
                "gate": clifford_number(correction.gate),
                "xFrom": sorted(number[source] for source in correction.x_from),
                "zFrom": sorted(number[source] for source in correction.z_from),
            }
            for qubit, correction in protocol.corrections.items()
        ],
        "edges": _edges(protocol.target, number),
    }


def _fixed_outcomes(protocol: Protocol) -> dict[Vertex, tuple[int, list[Vertex]]]:
    """The outcomes that are no coin toss: each is a constant plus the parity of earlier ones.

    A product of measured Paulis is certain when it commutes with every stabilizer of the resource.
    """
    number, rows = positions(protocol.resource), bit_rows(protocol.resource)
    measured = [(number[qubit], basis) for qubit, basis in protocol.measurements.items()]
    anticommuting = [rows[q] * (basis != "Z") ^ (basis != "X") << q for q, basis in measured]
    products = [bits_of(product) for product in basis_of(dependencies(anticommuting))]
    if not products:
        return {}
    sample, names = protocol.to_stim().reference_sample(), list(protocol.measurements)
    return {
        names[factors[-1]]: (int(sample[factors].sum() % 2), [names[f] for f in factors[:-1]])
        for factors in products
    }
