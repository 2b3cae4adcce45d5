"""An experiment's circuits on this machine.

They are Clifford circuits, and a calibration gives Pauli noise, so stim samples them. Aer takes
over only for an AerSimulator with a noise model of its own, which can be anything.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
import stim

from simulate._circuit_import.qiskit_gates import GateReader
from simulate._hardware.experiment_plan import ExperimentPlan
from simulate._hardware.qiskit_export import OUTCOMES, READOUT, Bases, Bits, qubit_numbers, raw_bits
from simulate._hardware.timing import for_aer
from simulate._model.protocol_data import ProtocolData
from simulate._support.backends import error_rate, first_line
from simulate._support.cliffords import IDENTITY, NAMES, THEN, clifford_number
from simulate._support.errors import InputError
from simulate._support.extras import require
from simulate._support.progress import Reporter
from simulate._support.stim_text import instruction

#: From a number of shots to their raw bits.
_Sampler: TypeAlias = Callable[[int], Bits]

# Between two batches there is progress to show, and Ctrl-C is heard.
_STIM_BATCH, _AER_BATCH = 1 << 16, 1 << 8


def simulated_bits(
    plan: ExperimentPlan,
    circuits: Sequence[Any],
    noisy: Any,
    shots: int,
    seed: int,
    reporter: Reporter,
) -> list[Bits]:
    """The raw bits of each setting, with the noise of the backend `noisy` unless that is None."""
    model = getattr(getattr(noisy, "options", None), "noise_model", None)
    in_aer = model is not None and type(noisy).__module__.startswith("qiskit_aer")
    rng, batch = np.random.default_rng(seed), _AER_BATCH if in_aer else _STIM_BATCH
    bits: list[Bits] = []
    for circuit, bases in zip(circuits, plan.settings, strict=True):
        if in_aer:
            sample = _aer_sampler(plan.protocol, circuit, bases, model, rng)
        else:
            sample = _stim_sampler(plan.protocol, circuit, bases, noisy and noisy.target, rng)
        batches = []
        for done in range(0, shots, batch):
            reporter.report("simulating", share=(len(bits) + done / shots) / len(circuits))
            batches.append(sample(min(batch, shots - done)))
        bits.append({q: np.concatenate([part[q] for part in batches]) for q in batches[0]})
    return bits


def _stim_sampler(
    protocol: ProtocolData, circuit: Any, bases: Bases, target: Any, rng: np.random.Generator
) -> _Sampler:
    writer = _NoisyText(target)
    compiled = stim.Circuit("".join(writer.lines(circuit))).compile_sampler(seed=_seed(rng))
    registers = {register.name: register for register in circuit.cregs}
    columns = {
        qubit: writer.record[bit]
        for name, qubits in ((READOUT, bases), (OUTCOMES, protocol.measurements))
        for qubit, bit in zip(qubits, registers.get(name, ()), strict=True)
    }

    def sample(shots: int) -> Bits:
        table = compiled.sample(shots)
        return {qubit: table[:, column] for qubit, column in columns.items()}

    return sample


class _NoisyText:
    """A circuit of ours as stim text. Each gate depolarizes so as to have its calibrated error."""

    def __init__(self, target: Any) -> None:
        #: The place of each classical bit among the measurements.
        self.record: dict[Any, int] = {}
        self._target = target or {}
        self._reader = GateReader()
        self._matrix_gate = require("qiskit.circuit.library", "qiskit").UnitaryGate
        #: Each qubit's run of gates that is no Clifford yet: the first one's name, and the product.
        self._unfinished: dict[int, tuple[str, Any]] = {}

    def lines(self, circuit: Any) -> Iterator[str]:
        for step in circuit.data:
            qubits = qubit_numbers(circuit, step)
            if step.name.startswith("measure"):
                self._check_finished(qubits)
                self.record[step.clbits[0]] = len(self.record)
                yield instruction(f"M({error_rate(self._target, step.name, *qubits)})", qubits)
            elif step.name == "if_else":
                yield from self._branch(step.operation, qubits)
            elif step.name not in ("barrier", "delay"):
                for name, places in self._word(step, qubits):
                    yield instruction(name, (qubits[place] for place in places))
                yield self._noise(step.name, qubits, 1)

    def _branch(self, branch: Any, qubits: list[int]) -> Iterator[str]:
        """stim has no conditional noise, so a branch's gates get half of theirs in every shot."""
        self._check_finished(qubits)
        block, paulis = branch.blocks[0], dict.fromkeys(qubits, IDENTITY)
        for step in block.data:
            qubit = qubits[qubit_numbers(block, step)[0]]
            for name, _ in self._word(step, [qubit]):
                paulis[qubit] = THEN[paulis[qubit]][clifford_number(name)]
            yield self._noise(step.name, [qubit], 0.5)
        self._check_finished(qubits)
        back = self.record[branch.condition[0]] - len(self.record)
        for qubit, pauli in paulis.items():
            if pauli != IDENTITY:
                yield f"C{NAMES[pauli]} rec[{back}] {qubit}\n"

    def _word(self, step: Any, qubits: list[int]) -> list[tuple[str, tuple[int, ...]]]:
        """A native form of one Clifford may be several gates that are none, such as two `r`.

        Such a run counts at its last gate. Depolarizing noise commutes with it, so nothing changes.
        """
        gate, name = step.operation, step.name
        if len(qubits) > 1:
            self._check_finished(qubits)
        elif qubits[0] in self._unfinished:
            name, product = self._unfinished.pop(qubits[0])
            gate = self._matrix_gate(gate.to_matrix() @ product)
        if (word := self._reader.word(gate)) is None:
            if len(qubits) > 1 or not hasattr(gate, "__array__"):
                raise _no_clifford(name)
            self._unfinished[qubits[0]] = name, gate.to_matrix()
        return word or []

    def _check_finished(self, qubits: list[int]) -> None:
        for qubit in self._unfinished.keys() & qubits:
            raise _no_clifford(self._unfinished[qubit][0])

    def _noise(self, name: str, qubits: list[int], share: float) -> str:
        # Calibrations give the average infidelity. The chance of a Pauli is (d + 1) / d of that.
        size = 2 ** len(qubits)
        chance = error_rate(self._target, name, *qubits) * (size + 1) / size
        chance = share * min(chance, 1 - 1 / size**2)
        return instruction(f"DEPOLARIZE{len(qubits)}({chance})", qubits) if chance else ""


def _no_clifford(name: str) -> InputError:
    return InputError(
        f"the circuits hold a {name} that is no Clifford gate; "
        "give run() a Sampler that can simulate it"
    )


def _aer_sampler(
    protocol: ProtocolData, circuit: Any, bases: Bases, model: Any, rng: np.random.Generator
) -> _Sampler:
    kind = require("qiskit_aer.primitives", "qiskit").SamplerV2
    plain = for_aer(circuit)

    def sample(shots: int) -> Bits:
        sampler = kind(seed=_seed(rng), options={"backend_options": {"noise_model": model}})
        try:
            return raw_bits(protocol, sampler.run([plain], shots=shots).result()[0], bases)
        except require("qiskit", "qiskit").QiskitError as error:
            raise InputError(
                f"Aer cannot run these circuits ({first_line(error)}); "
                "give run() a Sampler that can"
            ) from None

    return sample


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(1 << 62))
