"""What the page's scripts need, as JSON. A qubit is its number in the resource."""

from collections.abc import Iterable, Mapping
from typing import Any

from graphstates._graphs.gf2 import basis_of, bits_of, dependencies
from graphstates._graphs.numbered import bit_rows, neighbour_lists
from graphstates._splits.best_splits import best_ancilla
from graphstates._view.captions import gate_symbol, label
from graphstates._view.page_offer import Offer
from graphstates._view.picture import PALETTE, ink_on, tint
from graphstates._view.positions import aspect, layout
from graphstates._view.scenes import touched
from graphstates._view.stage import WIDE_ALLOWANCE, Stage, set_stage, side_for
from simulate import Correction, Protocol
from simulate._support.graphs import Graph, Vertex, fresh_names, positions
from simulate._support.messages import printable


def page_data(offer: Offer) -> dict[str, Any]:
    """The protocol's steps, and the board on which the reader tries one ancilla."""
    protocol, network = offer.choices[0][1], offer.network
    protocols = [choice for _, choice in offer.all_choices]
    places = layout(network, protocol.clusters)
    # The page has a column for the drawing, so a wide layout gets no extra width.
    side = side_for(len(network), panels=1) / min(max(aspect(places), 1), WIDE_ALLOWANCE)
    stage = set_stage(
        places,
        [protocol.resource, *(choice.target for _, choice in offer.choices)],
        side=side,
        notable=touched(protocol),
        tags=_room_for_tags(protocols),
    )
    board = network.copy()
    board.add_node(next(fresh_names("ancilla", network)))
    joined, basis, value = best_ancilla(neighbour_lists(network))
    return {
        "palette": [{"fill": c, "ink": ink_on(c), "glow": tint(c, 0.16)} for c in PALETTE],
        "steps": _scene(stage, protocol.resource),
        "choices": [
            {"name": name, "keeps": choice is offer.keep, **_choice(choice)}
            for name, choice in offer.all_choices
        ],
        "board": _scene(set_stage(places, [board], side=side), board),
        "best": {"joined": joined, "basis": basis, "value": value},
    }


def _room_for_tags(protocols: Iterable[Protocol]) -> dict[Vertex, str]:
    """The longest text that each qubit may show: its measurement, or its correction."""
    texts: dict[Vertex, str] = {}
    for protocol in protocols:
        texts |= {qubit: f"{basis} → 0" for qubit, basis in protocol.measurements.items()}
        for qubit, correction in protocol.corrections.items():
            texts[qubit] = max(texts.get(qubit, ""), _all_gates(correction), key=len)
    return texts


def _all_gates(correction: Correction) -> str:
    paulis = " X" * bool(correction.x_from) + " Z" * bool(correction.z_from)
    return (gate_symbol(correction.gate) + paulis).strip()


def _scene(stage: Stage, graph: Graph) -> dict[str, Any]:
    def pair(point: complex) -> list[float]:
        return [round(point.real, 1), round(point.imag, 1)]

    ancillas = positions(qubit for qubit in graph if qubit in stage.ancillas)
    qubits = [
        {
            "name": printable(qubit),
            "label": f"a{ancillas[qubit]}" if qubit in ancillas else label(qubit),
            "at": pair(stage.points[qubit]),
            "ancilla": qubit in stage.ancillas,
            "labelAt": pair(stage.labels[qubit].at) if qubit in stage.labels else None,
            "tagAt": pair(stage.tags[qubit].at) if qubit in stage.tags else None,
        }
        for qubit in graph
    ]
    return {
        "size": pair(complex(stage.width, stage.height)),
        "radius": stage.radius,
        "ancillaRadius": stage.ancilla_radius,
        "inside": stage.inside,
        "qubits": qubits,
        "edges": _edges(graph, positions(graph)),
    }


def _edges(graph: Graph, number: Mapping[Vertex, int]) -> list[list[int]]:
    return [[number[u], number[v]] for u, v in graph.edges]


def _choice(protocol: Protocol) -> dict[str, Any]:
    number, fixed = positions(protocol.resource), _fixed_outcomes(protocol)
    return {
        "measurements": [
            {"qubit": number[qubit], "basis": basis, "fixed": fixed.get(qubit)}
            for qubit, basis in protocol.measurements.items()
        ],
        "corrections": [
            {
                "qubit": number[qubit],
                "gate": gate_symbol(correction.gate),
                "xFrom": sorted(number[source] for source in correction.x_from),
                "zFrom": sorted(number[source] for source in correction.z_from),
            }
            for qubit, correction in protocol.corrections.items()
        ],
        "edges": _edges(protocol.target, number),
    }


def _fixed_outcomes(protocol: Protocol) -> dict[Vertex, dict[str, Any]]:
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
        names[factors[-1]]: {
            "constant": int(sample[factors].sum() % 2),
            "from": [measured[factor][0] for factor in factors[:-1]],
        }
        for factors in products
    }
