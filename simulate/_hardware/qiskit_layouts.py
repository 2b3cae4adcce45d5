"""The placements that Qiskit's layout passes suggest."""

import math
import random
from typing import Any

from simulate._hardware.chip import Chip
from simulate._model.cz_layers import QubitPair
from simulate._support.extras import require


class QiskitLayouts:
    """Qiskit's layout passes, on a target that has only the chip's sites and our costs."""

    def __init__(self, chip: Chip) -> None:
        self._qiskit = require("qiskit", "qiskit")
        self._passes = require("qiskit.transpiler.passes", "qiskit")
        gates = require("qiskit.circuit.library", "qiskit")

        def costing(cost: float) -> Any:
            return self._qiskit.transpiler.InstructionProperties(error=-math.expm1(-cost))

        # An H stands for a readout.
        readout = enumerate(chip.readout("measure"))
        singles = {(site,): costing(cost) for site, cost in readout}
        pairs = {(a, b): costing(c) for a, row in enumerate(chip.gate) for b, c in row.items()}
        self._target = self._qiskit.transpiler.Target(num_qubits=len(chip))
        self._target.add_instruction(gates.HGate(), singles)
        self._target.add_instruction(gates.CZGate(), pairs)

    def embedding(
        self, pairs: list[QubitPair], is_read: dict[int, bool], steps: int
    ) -> dict[int, int]:
        """A site for each key of `is_read`, with a coupler for every pair; empty if not found."""
        index = {key: number for number, key in enumerate(is_read)}
        circuit = self._circuit([(index[u], index[v]) for u, v in pairs], len(index))
        for key in filter(is_read.get, is_read):
            circuit.h(index[key])
        search = self._passes.VF2Layout(
            target=self._target, seed=-1, call_limit=steps, max_trials=0
        )
        search(circuit)
        layout = search.property_set["layout"]
        if layout is None:
            return {}
        return {key: layout[qubit] for key, qubit in zip(is_read, circuit.qubits, strict=True)}

    def sabre(self, edges: list[QubitPair], size: int, rng: random.Random) -> list[list[int]]:
        """Where SABRE starts and ends, for one order of the gates."""
        search = self._passes.SabreLayout(
            self._target, seed=rng.getrandbits(32), swap_trials=2, layout_trials=4
        )
        circuit = self._circuit(rng.sample(edges, len(edges)), size)
        layout = self._qiskit.transpiler.PassManager(search).run(circuit).layout
        return [layout.initial_index_layout(filter_ancillas=True), layout.final_index_layout()]

    def _circuit(self, pairs: list[QubitPair], size: int) -> Any:
        circuit = self._qiskit.QuantumCircuit(size)
        for pair in pairs:
            circuit.cz(*pair)
        return circuit
