"""Preparing the resource state on a chip, with the best chance of no error that a search finds."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import chain, groupby
from numbers import Integral
from typing import Any, NamedTuple

import stim

from simulate._hardware.chip import Chip
from simulate._hardware.disentangling import Gate
from simulate._hardware.placement import Demand, best_placement
from simulate._hardware.qiskit_export import apply_clifford
from simulate._hardware.resource_forms import resource_forms
from simulate._model.cz_layers import QubitPair, cz_layers
from simulate._model.protocol_data import ProtocolData
from simulate._support.cliffords import IDENTITY, INVERSE, NAMES, THEN, clifford_number
from simulate._support.errors import VerificationError
from simulate._support.extras import require
from simulate._support.graphs import Graph, Vertex, frozen_graph, positions
from simulate._support.progress import Reporter
from simulate._support.stim_text import instruction

_H = clifford_number("H")


class Preparation(NamedTuple):
    """A circuit on the chip's qubits, and where each of the protocol's qubits ends up."""

    circuit: Any
    places: list[int]
    swaps: int


def route(
    protocol: ProtocolData,
    shares: list[tuple[Graph, list[Vertex]]],
    readouts: Mapping[Vertex, str],
    target: Any,
    seed: int,
    reporter: Reporter,
) -> Preparation:
    """The resource state, with each share of its qubits on one connected part of the `target`.

    `readouts` names the instruction that will read a qubit. Other qubits end in |0⟩.
    """
    place: dict[Vertex, int] = {}
    undoing: list[Gate] = []
    swaps = 0
    for couplers, qubits in shares:
        chip = Chip(couplers, target)
        found = best_placement(_demand(protocol, qubits, readouts), chip, seed, reporter)
        places = [chip.physical[site] for site in found.sites]
        place |= zip(qubits, places, strict=True)
        undoing += _renumbered(found.form.gates, places)
        undoing += _renumbered(found.route.gates, chip.physical)
        swaps += found.route.moves
    places = [place[qubit] for qubit in protocol.resource]
    circuit = _circuit(protocol, undoing, places, target, target.num_qubits)
    return Preparation(circuit, places, swaps)


def unrouted(protocol: ProtocolData, places: list[int], target: Any) -> Preparation:
    """The resource state where any pair can interact: one CZ for each edge of its sparsest form."""
    edges = _demand(protocol, list(protocol.resource), {}).edges
    form = resource_forms(len(places), edges)[-1]
    undoing = list(_renumbered([*form.gates, *(("CZ", u, v) for u, v in form.edges)], places))
    width = max(places) + 1  # A simulator may offer thousands of qubits.
    return Preparation(_circuit(protocol, undoing, places, target, width), places, 0)


def _circuit(
    protocol: ProtocolData, undoing: list[Gate], places: list[int], target: Any, width: int
) -> Any:
    place = dict(zip(protocol.resource, places, strict=True))
    edges = [(place[u], place[v]) for u, v in protocol.resource.edges]
    gates = list(_preparation(undoing, places))
    _check_state(gates, places, edges)
    couplers = target.build_coupling_map()
    directed = set(() if couplers is None else couplers.get_edges())
    circuit = require("qiskit", "qiskit").QuantumCircuit(width, name="protocol")
    for gate in gates:
        if len(gate) == 2:
            apply_clifford(circuit, *gate)
        else:  # Qiskit cannot turn every native gate round, such as iSWAP.
            _, u, v = gate
            circuit.cz(*((v, u) if (v, u) in directed and (u, v) not in directed else (u, v)))
    return circuit


def _demand(protocol: ProtocolData, qubits: list[Vertex], readouts: Mapping[Vertex, str]) -> Demand:
    number = positions(qubits)
    ends = ((number[u], number[v]) for u, v in protocol.resource.edges(qubits))
    return Demand(
        edges=sorted((min(pair), max(pair)) for pair in ends),
        readouts=[readouts.get(qubit) for qubit in qubits],
        ancillas=[number[qubit] for qubit in protocol.ancillas if qubit in number],
        homes=[int(qubit) if isinstance(qubit, Integral) else None for qubit in qubits],
    )


def _renumbered(gates: list[Gate], numbers: list[int]) -> Iterator[Gate]:
    for gate in gates:
        if len(gate) == 2:
            yield gate[0], numbers[gate[1]]
        else:
            yield gate[0], numbers[gate[1]], numbers[gate[2]]


def _preparation(undoing: list[Gate], places: list[int]) -> Iterator[Gate]:
    """The inverse of these gates from |0⟩ on, as CZ gates with one Clifford between any two."""
    used = {*places, *(qubit for gate in undoing for qubit in gate[1:])}
    waiting = dict.fromkeys(used, _H)
    for gate in reversed(_in_layers(undoing)):
        if len(gate) == 2:
            waiting[gate[1]] = THEN[waiting[gate[1]]][INVERSE[clifford_number(gate[0])]]
            continue
        name, control, target = gate
        turn = _H if name == "CX" else IDENTITY
        yield NAMES[waiting[control]], control
        yield NAMES[THEN[waiting[target]][turn]], target
        yield "CZ", control, target
        waiting[control], waiting[target] = IDENTITY, turn
    for qubit in sorted(used):
        yield NAMES[waiting[qubit] if qubit in places else THEN[waiting[qubit]][_H]], qubit


def _in_layers(gates: list[Gate]) -> list[Gate]:
    """The same product in less depth: CZ gates commute, so each joins the earliest run it can."""
    runs: dict[int, list[Gate]] = defaultdict(list)
    earliest: dict[int, int] = defaultdict(int)  # Even runs hold CZ gates, and odd ones the rest.
    latest: dict[int, int] = defaultdict(int)
    for gate in gates:
        qubits = gate[1:]
        if gate[0] == "CZ":
            run = max(earliest[qubit] for qubit in qubits)
        else:
            run = max(latest[qubit] for qubit in qubits) | 1
            earliest |= dict.fromkeys(qubits, run + 1)
        latest |= {qubit: max(latest[qubit], run) for qubit in qubits}
        runs[run].append(gate)
    return [
        gate for run in sorted(runs) for gate in (runs[run] if run % 2 else _coloured(runs[run]))
    ]


def _coloured(czs: list[Gate]) -> list[Gate]:
    pairs = sorted(sorted(gate[1:]) for gate in czs)
    odd = [(u, v) for (u, v), same in groupby(pairs) if len(list(same)) % 2]
    qubits = sorted(set(chain.from_iterable(odd)))
    layers = cz_layers(frozen_graph(qubits, odd))
    return [("CZ", qubits[u], qubits[v]) for u, v in chain.from_iterable(layers)]


def _check_state(gates: list[Gate], places: list[int], edges: list[QubitPair]) -> None:
    """Undo the resource in the plain way: every qubit must be back in |0⟩, sign included."""
    text = "".join(instruction(gate[0], gate[1:]) for gate in gates)
    text += instruction("CZ", chain.from_iterable(edges)) + instruction("H", places)
    simulator = stim.TableauSimulator()
    simulator.do(stim.Circuit(text))
    if any(simulator.peek_z(qubit) != 1 for qubit in range(simulator.num_qubits)):
        raise VerificationError(
            "the routed circuit does not prepare the resource; please report it"
        )
