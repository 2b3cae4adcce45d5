"""What the verifier reports."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from simulate._support.errors import VerificationError
from simulate._support.graphs import Graph, Vertex


@dataclass(frozen=True)
class Failure:
    """Why a protocol was rejected.

    `kind` is "non-local" (a gate on several qubits after distribution), "qubits" (the target has
    another size), "stabilizer" (one of the promised state's does not hold) or "clusters" (the
    state does not factor as claimed). `stabilizer` maps qubits to Paulis, and is not +1 when the
    measured qubits give `outcomes`.
    """

    kind: Literal["non-local", "qubits", "stabilizer", "clusters"]
    message: str
    qubits: tuple[Vertex, ...] = ()
    stabilizer: Mapping[Vertex, str] = field(default_factory=dict)
    outcomes: Mapping[Vertex, int] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, eq=False)
class Verification:
    """The verdict of the simulation, true exactly when `ok`.

    `checks` lists what was proved, in words. The simulated state is the graph state of `graph`
    followed by the one-qubit `gates`, and `factors` are its finest tensor factors, largest first.
    Where a faulty protocol makes different states on different outcomes, this is one of them;
    where it is also too large for a tableau, `graph` is None and `factors` is empty.
    """

    checks: tuple[str, ...]
    failure: Failure | None
    factors: tuple[frozenset[Vertex], ...] = field(repr=False)
    graph: Graph | None = field(repr=False)
    gates: Mapping[Vertex, str] = field(repr=False)

    @property
    def ok(self) -> bool:
        """Whether every check passed."""
        return self.failure is None

    def __bool__(self) -> bool:
        return self.ok

    def raise_if_failed(self) -> None:
        """Stop a program that must not go on with a faulty protocol.

        Raises:
            VerificationError: If a check failed. Its message is that of `failure`.

        Example:
            >>> import stim
            >>> from simulate import verify_circuit
            >>> verify_circuit(stim.Circuit("H 0")).raise_if_failed()
        """
        if self.failure is not None:
            raise VerificationError(f"the protocol fails its check: {self.failure}")
