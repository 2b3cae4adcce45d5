"""The protocol: one form for clustering, conversion and users' own schemes.

Every command loads this module, so the methods import their exporters and readers late.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import stim
from numpy.typing import NDArray

from simulate._model.protocol_data import ProtocolData
from simulate._model.saved_format import from_json, to_json
from simulate._model.stim_export import to_stim
from simulate._support.errors import InputError, InputNote, VerificationError
from simulate._support.files import FilePath, write_whole
from simulate._support.graphs import Vertex
from simulate._support.messages import source_name
from simulate._support.text import read_text
from simulate._verify.circuit_outline import Sites
from simulate._verify.target_states import GraphAndGates, TargetLike
from simulate._verify.verification import Verification
from simulate._verify.verifier import verify

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

    from simulate._hardware.qiskit_export import Readout
    from simulate._model.instruction_sheets import InstructionSheet
    from simulate._noise.noise_model import NoiseModel
    from simulate._verify.circuit_verifier import CircuitLike


class Protocol(ProtocolData):
    """Prepare `resource`, hand it out, measure, correct, and so obtain the state of `target`.

    Construction checks that the parts fit; `verify` checks the physics. The arguments become
    attributes of the same names, with the graphs as frozen copies.

    Args:
        resource: The graph of the state that is prepared first. Its vertices are the qubits.
        measurements: "X", "Y" or "Z" for each measured qubit, in the order of the record. Outcome
            0 is eigenvalue +1.
        corrections: The `Correction` of each remaining qubit that has one.
        target: The graph of the resulting state, on exactly the qubits that are not measured.
        ancillas: The qubits that the provider keeps.
        clusters: The claimed tensor factors, or None for the components of `target`.

    Raises:
        InputError: If a graph is not simple, or the parts do not fit together.

    Example:
        >>> import networkx as nx
        >>> from simulate import Correction
        >>> fix = Correction("S_DAG", z_from=["b"])
        >>> swap = Protocol(nx.path_graph("abc"), {"b": "Y"}, dict(a=fix, c=fix), nx.Graph(["ac"]))
        >>> swap
        Protocol(qubits=3, ancillas=0, measured=1, clusters=1)
    """

    @classmethod
    def from_circuit(
        cls,
        circuit: CircuitLike,
        target: TargetLike | None = None,
        *,
        up_to_local_cliffords: bool = False,
        sites: Sites = (),
        output_qubits: Iterable[int] | None = None,
        ancillas: Iterable[int] | None = None,
    ) -> Self:
        """Verify a circuit, and bring it into the form of a protocol.

        All gates on several qubits, also those within a site, become one resource graph state.
        One-qubit gates are added where the circuit's output is no graph state as it stands. Noise
        and exports then apply to this form and not to the circuit's own gates; an `InputNote`
        says so.

        Args:
            circuit: Any circuit that `verify_circuit` takes.
            target: The state that it should make, as for `verify_circuit`. Its graph becomes the
                protocol's target and names the output. Without one, qubits keep their numbers.
            up_to_local_cliffords: Whether fixed one-qubit Cliffords may be missing at the end.
            sites: The qubits that share a site; see `verify_circuit`.
            output_qubits: The qubits that hold the result; see `verify_circuit`.
            ancillas: The numbers of the qubits that the provider keeps. None means those that an
                exported file states, or else all that are no output.

        Returns:
            A verified protocol. A joint measurement, or a second use of a measured qubit, takes a
            further qubit named like "extra0".

        Raises:
            InputError: If `verify_circuit` refuses the input, or an ancilla is not in the circuit.
            VerificationError: If it rejects the circuit.

        Example:
            >>> teleport = stim.Circuit("RX 0 1 2 \\n CZ 0 1 1 2 \\n MX 1 \\n CX rec[-1] 2")
            >>> with warnings.catch_warnings(action="ignore"):
            ...     protocol = Protocol.from_circuit(teleport)
            >>> protocol.measurements, list(protocol.target.edges)
            ({1: 'X'}, [(0, 2)])
        """
        from simulate._circuit_import.loading import import_circuit
        from simulate._verify.circuit_protocol import conversion_note, protocol_arguments
        from simulate._verify.circuit_verifier import judge_circuit

        imported = import_circuit(circuit)
        run, result = judge_circuit(imported, target, up_to_local_cliffords, sites, output_qubits)
        if result.failure or result.graph is None:
            raise VerificationError(f"the circuit fails its check: {result.failure}")
        if ancillas is not None:
            ancillas = run.outline.checked_qubits(ancillas, "the ancillas")
        elif imported.promise:
            stated = set(imported.promise.ancillas)
            ancillas = [qubit for i, qubit in enumerate(run.outline.order) if i in stated]
        made = GraphAndGates(result.graph, result.gates)
        protocol = cls(**protocol_arguments(run, made, ancillas))
        protocol.verify().raise_if_failed()
        warnings.warn(conversion_note(protocol, made), InputNote, stacklevel=2)
        return protocol

    def verify(self) -> Verification:
        """Simulate the protocol in stim, for every outcome and with signs.

        Returns:
            A `Verification`, whose `failure` says what is wrong if anything is.

        Raises:
            InputError: If some stabilizers depend on more than 40,000 qubits.

        Example:
            >>> import networkx as nx
            >>> Protocol(nx.path_graph(2), {}, {}, nx.empty_graph(2)).verify().ok
            False
        """
        return verify(self)

    def to_stim(self, *, noise: NoiseModel | None = None) -> stim.Circuit:
        """The protocol as a stim circuit, without noise or checks unless asked.

        Args:
            noise: A model whose errors the circuit gets, or None. With one, the circuit ends in a
                perfect check: detector `i` fires if the stabilizer of the `i`-th vertex of
                `target` has flipped.

        Returns:
            A circuit whose qubit `i` is `qubits[i]`.

        Raises:
            InputError: If `noise` names a party that the protocol does not have.

        Example:
            >>> import networkx as nx
            >>> from simulate import Correction
            >>> fix = {"a": Correction(z_from=["b"])}
            >>> print(Protocol(nx.Graph(["ab"]), {"b": "Z"}, fix, nx.empty_graph("a")).to_stim())
            RX 0 1
            CZ 0 1
            M 1
            CZ rec[-1] 0
        """
        if noise is None:
            return to_stim(self)
        from simulate._noise.noise_model import local_models
        from simulate._noise.noisy_circuit import NoisyCircuit

        local = local_models(noise, self)
        return stim.Circuit(NoisyCircuit(self, self.target, held=True).text(local))

    def to_qiskit(self, *, feed_forward: bool = True, measure: Readout = None) -> QuantumCircuit:
        """The protocol in Qiskit: fixed Cliffords, and one flat `if_test` for each outcome in use.

        Args:
            feed_forward: Whether the circuit applies the outcome-dependent Paulis. If not, they
                are left to `correct_readout`.
            measure: A basis for all remaining qubits, a mapping from some of them to bases, or
                None. They are read into the register "readout", in the order of `qubits`.

        Returns:
            A circuit whose qubit `i` is `qubits[i]`. Its register "outcomes" follows
            `measurements`, and a barrier labelled "distribute" ends the preparation.

        Raises:
            InputError: If `measure` names an unknown or measured qubit, or no basis.
            MissingExtraError: If Qiskit is not installed.

        Example:
            >>> import networkx as nx
            >>> Protocol(nx.path_graph(3), {}, {}, nx.path_graph(3)).to_qiskit().count_ops()["cz"]
            2
        """
        from simulate._hardware.qiskit_export import readout_bases, to_qiskit

        circuit: QuantumCircuit = to_qiskit(self, feed_forward, readout_bases(self, measure))
        return circuit

    def correct_readout(self, result: Any, *, measure: Readout) -> dict[Vertex, NDArray[np.bool_]]:
        """Apply the outcome-dependent Paulis to the results of a circuit that left them out.

        Args:
            result: The result of one circuit without feed-forward: a Sampler's, such as
                `job.result()[0]`, that of `backend.run`, or its counts over all registers.
            measure: The `measure` that the circuit was made with.

        Returns:
            Each read qubit's bit in every shot, as if the device had applied the Paulis. From
            counts, equal shots come together.

        Raises:
            InputError: If `measure` names no qubit, or the result is of another circuit.

        Example:
            >>> import networkx as nx
            >>> from qiskit.primitives import StatevectorSampler
            >>> from simulate import Correction
            >>> fix = {"a": Correction(z_from=["b"])}
            >>> cut = Protocol(nx.Graph(["ab"]), {"b": "Z"}, fix, nx.empty_graph("a"))
            >>> job = StatevectorSampler().run([cut.to_qiskit(feed_forward=False, measure="X")])
            >>> int(cut.correct_readout(job.result()[0], measure="X")["a"].sum())
            0
        """
        from simulate._hardware.qiskit_export import readout_bases, readout_bits

        if not (bases := readout_bases(self, measure)):
            raise InputError("measure names no qubit; give the one that the circuit was made with")
        return readout_bits(self, result, bases, feed_forward=False)

    def instructions(self) -> dict[Vertex, InstructionSheet]:
        """What each holder of a qubit measures, needs to hear, and applies.

        Returns:
            An `InstructionSheet` for every qubit, in the order of `qubits`.

        Example:
            >>> import networkx as nx
            >>> print(Protocol(nx.Graph(["ab"]), {}, {}, nx.Graph(["ab"])).instructions()["b"])
            Party 'b' (qubit 1)
              1. Keep the qubit as it is.
        """
        from simulate._model.instruction_sheets import instruction_sheets

        return instruction_sheets(self)

    def save(self, path: FilePath) -> None:
        """Write the protocol as JSON, whole or not at all.

        Args:
            path: The file to write or replace.

        Raises:
            InputError: If the file cannot be written, or a qubit's name has no JSON form.

        Example:
            >>> import networkx as nx, tempfile
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     Protocol(nx.path_graph(2), {}, {}, nx.path_graph(2)).save(f"{folder}/p.json")
        """
        write_whole(path, to_json(self))

    @classmethod
    def load(cls, path: FilePath) -> Self:
        """Read a saved protocol. For a circuit file, use `from_circuit`.

        Args:
            path: The file, or "-" for standard input.

        Returns:
            The protocol. Loading checks its form and does not verify it.

        Raises:
            InputError: If the file is unreadable, faulty, or of a newer format version.

        Example:
            >>> import networkx as nx, tempfile
            >>> pair = Protocol(nx.path_graph(2), {}, {}, nx.path_graph(2))
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     pair.save(f"{folder}/p.json")
            ...     Protocol.load(f"{folder}/p.json") == pair
            True
        """
        return cls._from_text(read_text(path), source_name(path))

    @classmethod
    def _from_text(cls, text: str, source: str) -> Self:
        return from_json(cls, text, source)
