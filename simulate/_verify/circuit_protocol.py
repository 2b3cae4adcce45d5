"""A verified circuit in the form of a protocol.

Every gate commutes to the front once the conditional Paulis are carried along as a frame. That
leaves one stabilizer state, which is a graph state up to one-qubit gates, and those become the
bases of the measurements and the fixed corrections. A qubit that is used again after a measurement
or a reset continues on a new wire.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import stim

from simulate._circuit_import.marks import is_mark
from simulate._model.protocol_data import Correction, ProtocolData
from simulate._support.cliffords import (
    IDENTITY,
    IMAGE,
    INVERSE,
    NAMES,
    PAULI_NAMES,
    THEN,
    X,
    Y,
    Z,
    clifford_number,
)
from simulate._support.errors import InputError
from simulate._support.graphs import Graph, Vertex, fresh_names, frozen_graph, name_some
from simulate._support.messages import counted
from simulate._support.stim_text import flat_steps, instruction
from simulate._verify.circuit_run import CircuitRun
from simulate._verify.target_states import GraphAndGates

#: A parity of outcomes as a mask: bit 0 is the constant 1, and bit i + 1 the outcome of wire i.
Parity = int

_H = clifford_number("H")
_TO_Z = {"X": _H, "Y": clifford_number("H_YZ"), "Z": IDENTITY}
_MOST_WIRES = 10_000


@dataclass(eq=False)
class _Wire:
    number: int
    #: The circuit's qubit, or None for a wire that only collects a joint measurement.
    qubit: int | None
    #: The gates since the last CZ. Held back, they leave the graph that the circuit drew.
    gate: int = IDENTITY
    x: Parity = 0
    z: Parity = 0

    def apply(self, clifford: int) -> None:
        self.gate = THEN[self.gate][clifford]
        x, z, self.x, self.z = self.x, self.z, 0, 0
        self.flip(IMAGE[clifford][X][0], x)
        self.flip(IMAGE[clifford][Z][0], z)

    def flip(self, pauli: int, when: Parity) -> None:
        self.x ^= when if pauli in (X, Y) else 0
        self.z ^= when if pauli in (Z, Y) else 0

    def outcome(self) -> Parity:
        """What a measurement in Z gives."""
        return 2 << self.number ^ self.x


class _Deferred:
    """The circuit as gates on wires that start in |0⟩. All but the output end measured in Z."""

    def __init__(self, circuit: stim.Circuit) -> None:
        self.wires: list[_Wire] = []
        self._current: dict[int, _Wire] = {}
        #: The Z value and the gate with which a measured qubit would go on.
        self._collapsed: dict[int, tuple[Parity, int]] = {}
        self._record: list[Parity] = []
        self._text: list[str] = []
        for step in flat_steps(circuit):
            if step.name == "TICK" and is_mark(step.tag):
                self._commit(self._current.values())
            for group in step.target_groups() if step.name not in ("I", "II") else ():
                self._add(step.name, group)

    def wire(self, qubit: int) -> _Wire:
        """The wire that holds the qubit now."""
        if qubit not in self._current:
            value, gate = self._collapsed.get(qubit, (0, IDENTITY))
            wire = self._current[qubit] = self._new_wire(qubit)
            wire.x = value
            wire.apply(gate)
        return self._current[qubit]

    def prepared(self) -> GraphAndGates:
        """The state of all wires before the gates that are held back."""
        simulator = stim.TableauSimulator()
        simulator.set_num_qubits(len(self.wires))
        simulator.do(stim.Circuit("".join(self._text)))
        generators = simulator.canonical_stabilizers()
        return GraphAndGates.from_generators(generators, range(len(self.wires)))

    def _new_wire(self, qubit: int | None) -> _Wire:
        if len(self.wires) == _MOST_WIRES:
            raise InputError(
                f"as a protocol the circuit needs over {_MOST_WIRES:,} qubits, one for each use of "
                "a qubit; shorten it"
            )
        self.wires.append(_Wire(len(self.wires), qubit))
        return self.wires[-1]

    def _add(self, name: str, group: Sequence[stim.GateTarget]) -> None:
        gate = stim.gate_data(name)
        inverted = sum(target.is_inverted_result_target for target in group) % 2
        if name == "MPAD":
            self._record.append(group[0].value)
        elif any(target.is_measurement_record_target for target in group):
            self._add_feedback(name, group)
        elif gate.is_unitary:
            self._add_unitary(name, group)
        elif gate.is_single_qubit_gate:
            self._collapse(gate, group[0].value, inverted)
        else:
            self._measure_jointly(name, group, inverted)

    def _add_feedback(self, name: str, group: Sequence[stim.GateTarget]) -> None:
        record, qubit = group if group[0].is_measurement_record_target else group[::-1]
        if qubit.is_qubit_target:
            pauli = name[-1] if name[0] == "C" else name[0]  # As in CX rec 1, and in XCZ 1 rec.
            self.wire(qubit.value).flip(PAULI_NAMES.index(pauli), self._record[record.value])

    def _add_unitary(self, name: str, group: Sequence[stim.GateTarget]) -> None:
        wires = [self.wire(target.value) for target in group]
        if name in NAMES:
            return wires[0].apply(clifford_number(name))
        if name == "CZ":
            return self._cz(*wires)
        marks = ["!" * t.is_inverted_result_target + t.pauli_type.strip("I") for t in group]
        joint = "*" if stim.gate_data(name).takes_pauli_targets else " "
        text = f"{name} {joint.join(f'{mark}{i}' for i, mark in enumerate(marks))}"
        for gate, places in _in_h_s_cx(text):
            last = wires[places[-1]]
            if gate == "CX":
                last.apply(_H)
                self._cz(wires[places[0]], last)
            last.apply(_H if gate == "CX" else clifford_number(gate))
        return None

    def _cz(self, first: _Wire, second: _Wire) -> None:
        self._commit((first, second))
        self._text.append(instruction("CZ", (first.number, second.number)))
        first.z ^= second.x
        second.z ^= first.x

    def _commit(self, wires: Iterable[_Wire]) -> None:
        for wire in wires:
            self._text.append(instruction(NAMES[wire.gate], [wire.number]))
            wire.gate = IDENTITY

    def _collapse(self, gate: stim.GateData, qubit: int, inverted: int) -> None:
        turn = _TO_Z[gate.name.lstrip("MR") or "Z"]
        value = 0
        if gate.produces_measurements:
            self.wire(qubit).apply(turn)
            value = self.wire(qubit).outcome()
            self._record.append(value ^ inverted)
        self._current.pop(qubit, None)
        self._collapsed[qubit] = (0 if gate.is_reset else value, INVERSE[turn])

    def _measure_jointly(self, name: str, group: Sequence[stim.GateTarget], inverted: int) -> None:
        collector = self._new_wire(None)
        collector.apply(_H)
        for target in group:
            wire = self.wire(target.value)
            turn = _TO_Z[target.pauli_type if name == "MPP" else name[-1]]
            wire.apply(turn)
            self._cz(collector, wire)
            wire.apply(INVERSE[turn])
        collector.apply(_H)
        self._record.append(collector.outcome() ^ inverted)


@cache
def _in_h_s_cx(text: str) -> list[tuple[str, list[int]]]:
    steps = flat_steps(stim.Circuit(text).decomposed())
    return [(s.name, [t.value for t in group]) for s in steps for group in s.target_groups()]


def protocol_arguments(
    run: CircuitRun, made: GraphAndGates, ancillas: Iterable[int] | None
) -> dict[str, Any]:
    """The arguments of `Protocol` for a circuit that makes `made` on every outcome.

    Without `ancillas`, the provider keeps every qubit that is measured.
    """
    deferred = _Deferred(run.outline.circuit)
    output = {deferred.wire(qubit): name for name, qubit in run.output.items()}
    absent = set(run.outline.order) - {wire.qubit for wire in deferred.wires}
    for qubit in sorted(absent):
        deferred.wire(qubit)
    prepared = deferred.prepared()
    names = _wire_names(deferred.wires, prepared.graph, output, run)
    bases, ones = {}, 1
    for wire in deferred.wires:
        wire.gate = THEN[prepared.clifford(wire.number)][wire.gate]
        if wire not in output:
            bases[wire], negated = IMAGE[INVERSE[wire.gate]][Z]
            ones |= negated << wire.number + 1
    # A wire without a name is entangled with nothing. Its outcome is 0 or a coin toss, and as all
    # outcomes give one state, it may be taken to be 0.
    measured = {wire: name for wire, name in names.items() if wire not in output}
    corrections = {}
    for wire, name in output.items():
        wire.apply(INVERSE[made.clifford(name)])
        corrections[name] = _correction(wire, ones, measured)
    held = None if ancillas is None else set(ancillas)
    name_of = {wire.number: name for wire, name in names.items()}
    edges = ((name_of[u], name_of[v]) for u, v in prepared.graph.edges)
    return {
        "resource": frozen_graph(names.values(), edges),
        "measurements": {name: PAULI_NAMES[bases[wire]] for wire, name in measured.items()},
        "corrections": corrections,
        "target": made.graph,
        "ancillas": [
            name
            for wire, name in names.items()
            if (wire in measured if held is None else wire.qubit in held)
        ],
    }


def _wire_names(
    wires: list[_Wire], graph: Graph, output: dict[_Wire, Vertex], run: CircuitRun
) -> dict[_Wire, Vertex]:
    """One wire of each qubit bears its name. Any other is kept only if it is entangled."""
    main: dict[int | None, _Wire] = {}
    for wire in sorted(wires, key=lambda w: (w not in output, not graph.degree[w.number])):
        main.setdefault(wire.qubit, wire)
    listed = dict.fromkeys([*run.outline.order, *run.output.values()])
    names = {main[qubit]: run.names[qubit] for qubit in listed}
    spare = fresh_names("extra", set(run.names.values()))
    for wire in wires:
        if wire not in names and graph.degree[wire.number]:
            qubit = wire.qubit
            names[wire] = (
                next(spare) if qubit is None or main[qubit] is not wire else run.names[qubit]
            )
    return names


def _correction(wire: _Wire, ones: Parity, measured: dict[_Wire, Vertex]) -> Correction:
    """`ones` holds the constant, and the wires whose outcome is the opposite of the protocol's."""
    gate, sources = wire.gate, []
    for pauli, parity in (("X", wire.x), ("Z", wire.z)):
        if (parity & ones).bit_count() % 2:
            gate = THEN[gate][clifford_number(pauli)]
        sources.append([name for other, name in measured.items() if parity >> other.number + 1 & 1])
    return Correction(NAMES[gate], *sources)


def conversion_note(protocol: ProtocolData, made: GraphAndGates) -> str:
    """What the user must know before reading a fidelity or a gate count."""
    edges, added = len(protocol.resource.edges), len(made.gates)
    return (
        f"the circuit became a protocol: a graph state of {counted(edges, 'CZ gate')}, then "
        f"{counted(len(protocol.measurements), 'measurement')} and corrections"
        + f", with {counted(added, 'one-qubit gate')} added to end in a graph state"
        * bool(added)
        + f"; the provider keeps {name_some(protocol.ancillas) or 'no qubit'}. Noise, rates and "
        "exports apply to this form, not to the circuit's own gates"
    )
