"""What the verifier reports."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import stim

from simulate._support.errors import VerificationError
from simulate._support.graphs import Graph, Vertex, name_some
from simulate._support.html_tables import html_table
from simulate._support.vertex_names import encode_name, sets_json


@dataclass(frozen=True)
class Failure:
    """Why a protocol or a circuit was rejected. `str` gives the message.

    Attributes:
        kind: "non-local" (a gate on several sites after distribution), "qubits" (the target has
            another size), "stabilizer" (one of the promised state's does not hold), "clusters"
            (the state does not factor as claimed), "entangled" (an ancilla, or a qubit that is no
            output, stays entangled with the output), "inequivalent" (not even one-qubit
            Cliffords give the target) or "operation" (the circuit is not the gate on every input).
        message: The fault in words.
        qubits: The qubits at fault.
        stabilizer: For the kind "stabilizer", its Pauli on each qubit. For "operation", what a
            Pauli on the input should become.
        outcomes: For those kinds, a bit for each measured qubit. With these, `stabilizer` fails.
    """

    kind: Literal[
        "non-local", "qubits", "stabilizer", "clusters", "entangled", "inequivalent", "operation"
    ]
    message: str
    qubits: tuple[Vertex, ...] = ()
    stabilizer: Mapping[Vertex, str] = field(default_factory=dict)
    outcomes: Mapping[Vertex, int] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, eq=False, repr=False)
class Verification:
    """The verdict of the simulation, true exactly when `ok`.

    Attributes:
        checks: What was proved, in words.
        failure: Why it was rejected, or None.
        factors: The finest tensor factors of the simulated state, largest first.
        graph: The simulated state is the graph state of this graph, followed by `gates`. For a
            faulty protocol that is too large for a tableau, and for a gate, it is None, and
            `factors` is empty.
        gates: The stim name of each one-qubit gate in that form, identities left out.
        varies: Whether other outcomes were found to give other states. The fields above then
            describe the state on one outcome.
        missing_gates: If fixed one-qubit gates at the end are all that separates the state from
            the target, those gates; otherwise empty.
        distribution: Where distribution was taken to be, in words.
        output_qubits: For a circuit, the qubits that the verdict is about: the number in it of
            each vertex of `graph`.
        compared: Whether there was a target. Without one, `ok` only says that the circuit is local
            and does the same on every outcome.
        input_qubits: The qubits on which every input was checked. If there are none, the verdict
            is about one input, |0…0⟩.
        operation: With input qubits, the gate that the circuit applies, from them to the output.
    """

    checks: tuple[str, ...]
    failure: Failure | None
    factors: tuple[frozenset[Vertex], ...]
    graph: Graph | None
    gates: Mapping[Vertex, str]
    varies: bool = False
    missing_gates: Mapping[Vertex, str] = field(default_factory=dict)
    distribution: str = ""
    output_qubits: Mapping[Vertex, int] = field(default_factory=dict)
    compared: bool = True
    input_qubits: tuple[int, ...] = ()
    operation: stim.Tableau | None = None

    @property
    def ok(self) -> bool:
        """Whether every check passed."""
        return self.failure is None

    def raise_if_failed(self) -> None:
        """Stop a program that must not go on with a faulty protocol.

        Raises:
            VerificationError: If a check failed. It carries the message of `failure`.

        Example:
            >>> import stim
            >>> from simulate import verify
            >>> verify(stim.Circuit("H 0")).raise_if_failed()
        """
        if self.failure is not None:
            raise VerificationError(f"the protocol fails its check: {self.failure}")

    def to_dict(self) -> dict[str, Any]:
        """The verdict as plain data.

        Returns:
            What `graphstates verify --json` prints.

        Raises:
            InputError: If a qubit's name has no JSON form.

        Example:
            >>> from simulate import verify
            >>> verify(stim.Circuit("RX 0 1 \\n CZ 0 1")).to_dict()["edges"]
            [[0, 1]]
        """
        document: dict[str, Any] = {"verified": self.ok, "checks": [*self.checks], "failure": None}
        if failure := self.failure:
            document["failure"] = {
                "kind": failure.kind,
                "message": failure.message,
                "qubits": encode_name(failure.qubits),
                "stabilizer": _pairs(failure.stabilizer),
                "outcomes": _pairs(failure.outcomes),
            }
        if self.graph is not None:
            document["factors"] = sets_json(self.factors, self.graph)
            document["edges"] = sets_json(self.graph.edges, self.graph)
            document["gates"] = _pairs(self.gates)
        return document | {
            "varies": self.varies,
            "missing_gates": _pairs(self.missing_gates),
            "distribution": self.distribution,
            "output_qubits": _pairs(self.output_qubits),
            "compared": self.compared,
            "input_qubits": [*self.input_qubits],
        }

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        if self.failure:
            return f"Verification(ok=False, failure={self.failure.message!r})"
        missing = f", missing_gates={len(self.missing_gates)}" * bool(self.missing_gates)
        sizes = f"checks={len(self.checks)}, factors={len(self.factors)}"
        output = f", output_qubits=[{self._output}]" * bool(self.output_qubits)
        compared = ", compared=False" * (not self.compared)
        return f"Verification(ok=True{compared}, {sizes}{missing}{output})"

    @property
    def _output(self) -> str:
        return name_some(self.output_qubits.values())

    def _repr_html_(self) -> str:
        rows = [
            ("ok", str(self.ok)),
            ("failure", str(self.failure or "")),
            *(("proved", check) for check in self.checks),
            ("distribution", self.distribution),
            ("input qubits", name_some(self.input_qubits)),
            ("output qubits", self._output),
            ("missing gates", ", ".join(f"{g} on {q}" for q, g in self.missing_gates.items())),
            ("sizes of the tensor factors", ", ".join(str(len(part)) for part in self.factors)),
        ]
        passed = "Verified" if self.compared else "Consistent, with nothing to compare with"
        return html_table(passed if self else "Rejected", (row for row in rows if row[1]))


def _pairs(mapping: Mapping[Vertex, Hashable]) -> object:
    """A key of a JSON object must be text, and a qubit's name need not be."""
    return encode_name(tuple(mapping.items()))
