"""Preparing a graph state on a chip: where each qubit goes, and the swaps that it takes.

Qiskit's search seldom finds the place of a network that was cut from the chip once ancillas are
joined to it. So that placement is tried as well, and the cheaper route wins.
"""

from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

import networkx as nx

from simulate._hardware.qiskit_export import preparation
from simulate._model.cz_layers import QubitPair, cz_layers
from simulate._model.protocol_data import ProtocolData
from simulate._support.extras import require
from simulate._support.graphs import Graph, Vertex, positions

# Fixed numbers of trials keep the result independent of the machine's cores.
_TRIALS = 20
_EMBEDDING_STEPS = 300_000


class Route(NamedTuple):
    """A circuit on the chip's qubits, and where each of the protocol's qubits ends up."""

    circuit: Any
    places: list[int]
    swaps: int


def route(protocol: ProtocolData, chip: Graph, target: Any, seed: int) -> Route:
    """The resource state on the connected graph `chip`, a part of the Qiskit `target`."""
    router = _Router(chip, target, seed)
    pairs = list(chain.from_iterable(cz_layers(protocol.resource)))
    size = len(protocol.resource)
    if (perfect := router.embedding(size, pairs)) is not None:
        return router.run(pairs, size, perfect)
    routes = [router.run(pairs, size, None)]
    for start in _network_placements(protocol, router):
        routes += [router.run(order, size, start) for order in _gate_orders(pairs, start, chip)]
    return min(routes, key=lambda found: (found.swaps, found.circuit.depth()))


def _network_placements(protocol: ProtocolData, router: "_Router") -> Iterator[list[int]]:
    """The network on couplers of its own, and each ancilla on the free qubit nearest its work."""
    number, chip = positions(protocol.resource), router.chip
    network = [qubit for qubit in number if qubit not in protocol.ancillas]
    inner = protocol.resource.subgraph(network).edges
    places: list[Any] | None = network
    if not (all(q in chip for q in network) and all(chip.has_edge(*edge) for edge in inner)):
        index = positions(network)
        places = router.embedding(len(network), sorted((index[u], index[v]) for u, v in inner))
    if places is None:
        return
    place: dict[Vertex, int] = dict(zip(network, map(int, places), strict=True))
    for ancilla in protocol.ancillas:
        placed = [place[other] for other in protocol.resource[ancilla] if other in place]
        distances = [nx.single_source_shortest_path_length(chip, qubit) for qubit in placed]
        free = sorted(set(chip) - set(place.values()))
        place[ancilla] = min(free, key=lambda qubit: sum(row[qubit] for row in distances))
    yield [place[qubit] for qubit in number]


def _gate_orders(
    pairs: list[QubitPair], start: list[int], chip: Graph
) -> Iterator[list[QubitPair]]:
    """CZ gates commute, so those that need no swap go first, and the rest from near to far."""
    distance = {u: nx.single_source_shortest_path_length(chip, start[u]) for u, _ in pairs}
    yield sorted(pairs, key=lambda pair: distance[pair[0]][start[pair[1]]])
    yield sorted(pairs, key=lambda pair: (distance[pair[0]][start[pair[1]]] > 1) * pair[1])


class _Router:
    """Qiskit's layout and routing passes, on a target that has only the working qubits."""

    def __init__(self, chip: Graph, target: Any, seed: int) -> None:
        self.chip = chip
        self._qiskit = require("qiskit", "qiskit")
        self._passes = require("qiskit.transpiler.passes", "qiskit")
        self._seed = seed
        self._width = target.num_qubits
        self._physical = list(chip)
        self._index = index = positions(chip)
        transpiler = self._qiskit.transpiler
        gates = require("qiskit.circuit.library", "qiskit")
        couplers = {
            pair: transpiler.InstructionProperties(error=chip[u][v]["error"])
            for u, v in chip.edges
            for pair in ((index[u], index[v]), (index[v], index[u]))
        }
        # Every qubit gets one H and is read once, so the H carries the readout error.
        readout = target.get("measure", {})
        singles = {
            (index[qubit],): transpiler.InstructionProperties(
                error=getattr(readout.get((qubit,)), "error", None) or 0.0
            )
            for qubit in chip
        }
        self._target = transpiler.Target(num_qubits=len(chip))
        self._target.add_instruction(gates.HGate(), singles)
        self._target.add_instruction(gates.CZGate(), couplers)

    def embedding(self, size: int, pairs: list[QubitPair]) -> list[int] | None:
        """Places with a coupler for every pair and low errors, if a short search finds any."""
        if len(self.chip) == 1:
            return self._physical[:size]
        circuit = preparation(size, pairs)
        search = self._passes.VF2Layout(target=self._target, seed=-1, call_limit=_EMBEDDING_STEPS)
        search(circuit)
        layout = search.property_set["layout"]
        return None if layout is None else [self._physical[layout[q]] for q in circuit.qubits]

    def run(self, pairs: list[QubitPair], size: int, start: list[int] | None) -> Route:
        """Route from these places, or from places that Qiskit chooses."""
        if start is not None and all(self.chip.has_edge(start[u], start[v]) for u, v in pairs):
            return Route(self._on_chip(preparation(size, pairs), start), start, 0)
        manager = self._qiskit.transpiler.PassManager(self._stages(start))
        routed = manager.run(preparation(size, pairs))
        places = [self._physical[i] for i in routed.layout.final_index_layout()]
        swaps = routed.count_ops().get("swap", 0)
        return Route(self._on_chip(routed, self._physical), places, swaps)

    def _stages(self, start: list[int] | None) -> list[Any]:
        passes, target, seed = self._passes, self._target, self._seed
        if start is None:
            return [
                passes.SabreLayout(target, seed=seed, swap_trials=_TRIALS, layout_trials=_TRIALS)
            ]
        return [
            passes.SetLayout([self._index[qubit] for qubit in start]),
            passes.FullAncillaAllocation(target),
            passes.EnlargeWithAncilla(),
            passes.ApplyLayout(),
            passes.SabreSwap(target, heuristic="decay", seed=seed, trials=_TRIALS),
        ]

    def _on_chip(self, circuit: Any, places: list[int]) -> Any:
        return self._qiskit.QuantumCircuit(self._width, name=circuit.name).compose(circuit, places)
