"""The protocol: one form for clustering, conversion and users' own schemes."""

from typing import Any, Self

import numpy as np
import stim
from numpy.typing import NDArray

from simulate._hardware.qiskit_export import Readout, readout_bases, readout_bits, to_qiskit
from simulate._model.instruction_sheets import InstructionSheet, instruction_sheets
from simulate._model.protocol_data import ProtocolData
from simulate._model.saved_format import protocol_fields, to_json
from simulate._model.stim_export import to_stim
from simulate._noise.noise_model import NoiseModel, local_models
from simulate._noise.noisy_circuit import NoisyCircuit
from simulate._support.errors import InputError
from simulate._support.files import FilePath, write_whole
from simulate._support.graphs import Vertex
from simulate._support.json_parsing import parse_json
from simulate._support.messages import source_name
from simulate._support.text import read_text
from simulate._verify.verification import Verification
from simulate._verify.verifier import verify


class Protocol(ProtocolData):
    """Prepare `resource`, hand it out, measure, correct, and so obtain the state of `target`.

    `measurements` maps qubits to "X", "Y" or "Z", in the order of the record; outcome 0 is
    eigenvalue +1. `corrections` maps remaining qubits to their `Correction`. `ancillas` are the
    qubits that the provider keeps. `clusters` are the claimed tensor factors, by default the
    components of `target`. Construction checks that the parts fit; `verify` checks the physics.

    >>> import networkx as nx
    >>> from simulate import Correction
    >>> fix = Correction("S_DAG", z_from=["b"])
    >>> swap = Protocol(nx.path_graph("abc"), {"b": "Y"}, {"a": fix, "c": fix}, nx.Graph(["ac"]))
    >>> swap.verify().ok
    True
    >>> print(swap.to_stim())
    RX 0 1 2
    CZ 0 1 1 2
    MY 1
    S_DAG 0 2
    CZ rec[-1] 0 rec[-1] 2
    """

    def verify(self) -> Verification:
        """Simulate the protocol in stim, for every outcome and with signs."""
        return verify(self)

    def to_stim(self, *, noise: NoiseModel | None = None) -> stim.Circuit:
        """The circuit, without noise or checks unless asked. Its qubit `i` is `qubits[i]`.

        With `noise`, it has that network's errors and ends in a perfect check: detector `i` fires
        if the stabilizer of the `i`-th vertex of `target` has flipped.
        """
        if noise is None:
            return to_stim(self)
        local = local_models(noise, self)
        return stim.Circuit(NoisyCircuit(self, self.target, held=True).text(local))

    def to_qiskit(self, *, feed_forward: bool = True, measure: Readout = None) -> Any:
        """A `QuantumCircuit` of fixed Cliffords and one flat `if_test` for each outcome in use.

        Its qubit `i` is `qubits[i]`, and its register "outcomes" follows `measurements`. `measure`
        is a basis for all remaining qubits, or maps some to bases; they are read into the register
        "readout" in the order of `qubits`. Without `feed_forward`, the outcome-dependent Paulis
        are left to `correct_readout`.
        """
        return to_qiskit(self, feed_forward, readout_bases(self, measure))

    def correct_readout(self, result: Any, *, measure: Readout) -> dict[Vertex, NDArray[np.bool_]]:
        """Each read qubit's bit in every shot, as if the Paulis had been applied on the device.

        `result` is a Sampler's result for one circuit without feed-forward, such as
        `job.result()[0]`, and `measure` is the one that the circuit was made with.
        """
        if not (bases := readout_bases(self, measure)):
            raise InputError("measure names no qubit; give the one that the circuit was made with")
        return readout_bits(self, result, bases, feed_forward=False)

    def instructions(self) -> dict[Vertex, InstructionSheet]:
        """For each qubit, what its holder measures, needs to hear, and applies."""
        return instruction_sheets(self)

    def save(self, path: FilePath) -> None:
        """Write the protocol as JSON, whole or not at all."""
        write_whole(path, to_json(self))

    @classmethod
    def load(cls, path: FilePath) -> Self:
        """Read a saved protocol. Loading does not verify it."""
        return cls._from_text(read_text(path), source_name(path))

    @classmethod
    def _from_text(cls, text: str, source: str) -> Self:
        document = parse_json(text, source)
        try:
            return cls(**protocol_fields(document))
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
